"""A network of Stuart-Landau oscillators, or of others with a rotational symmetry."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache, cached_property, lru_cache, partial
from itertools import chain
from typing import ClassVar, NamedTuple

import sympy
from sympy import Expr, Rational, S

from symred.expressions.names import RADIUS_NAME, natural_order
from symred.expressions.powers import powers_of
from symred.expressions.sympy_text import to_text
from symred.expressions.text import sum_text
from symred.network.model.base import BaseNetwork, Cell, Table, symbol_names

#: The factors A_j**p * conj(A_j)**q of a monomial: one (j, p, q) for each node, sorted by node.
Powers = tuple[tuple[int, int, int], ...]


class Link(NamedTuple):
    """Adds `strength * exp(I*lag) * A_source` to G_target.

    A diffusive link has `A_source - A_target` in the place of `A_source`.
    """

    source: int
    target: int
    strength: Expr
    lag: Expr
    diffusive: bool = False

    @property
    def delay(self) -> Expr:
        """The delay, which is zero. It is not a field, since users unpack a link into five."""
        return S.Zero


class DelayedLink(NamedTuple):
    """A `Link` that carries A_source(t − delay). The A_target of a diffusive link has no delay."""

    source: int
    target: int
    strength: Expr
    lag: Expr
    diffusive: bool
    delay: Expr


AnyLink = Link | DelayedLink


def with_delay(link: Link, delay: Expr) -> AnyLink:
    """Return a link with a delay; the link itself if the delay is zero."""
    return link if delay is S.Zero else DelayedLink(*link, delay)


class Monomial(NamedTuple):
    """One term of a coupling: a coefficient times powers of amplitudes and their conjugates."""

    coefficient: Expr
    powers: Powers

    def factors(self, letter: str, tags: Sequence[str], power: str = "**") -> list[str]:
        """Return the factors with amplitudes as text, such as `A_1**2` and `conj(A_2)`."""
        return [
            name if n == 1 else f"{name}{power}{n}"
            for j, p, q in self.powers
            for name, n in ((f"{letter}_{tags[j]}", p), (f"conj({letter}_{tags[j]})", q))
            if n
        ]


#: R = |Z| in a radial law.
RADIUS = sympy.Symbol(RADIUS_NAME)


class RadialLaw(NamedTuple):
    """The oscillator dZ/dt = (growth + i · frequency) Z, with both as functions of `RADIUS`."""

    growth: Expr
    frequency: Expr


@dataclass(frozen=True, repr=False)
class Network(BaseNetwork):
    """A network of Stuart-Landau oscillators, or of others with a rotational symmetry.

    Its equations are::

        dA_k/dt = i ω_k A_k + μ_k (1 + i α_k)(1 − |A_k|²) A_k + ε G_k(A, Ā)

    ω is the frequency, α the non-isochronicity and μ the rate of attraction to the cycle. The
    tuples ``omega``, ``alpha`` and ``mu`` have a SymPy expression for each node. Values are built
    from numbers, symbols, I, pi, powers, exp, sin and cos alone.

    Attributes
    ----------
    nodes : tuple of str
        The labels of the N nodes.
    parameters : tuple of str
        The names that have no value.
    links : tuple
        Each has a ``source`` and a ``target``, which are positions in `nodes`, and a ``strength``,
        a ``lag``, a ``delay`` and the flag ``diffusive``.

    Examples
    --------
    >>> import symred
    >>> symred.load_network("chain:2").links[0]
    Link(source=0, target=1, strength=c_1_2, lag=beta_1_2, diffusive=False)
    """

    is_general: ClassVar[bool] = False

    nodes: tuple[str, ...]
    omega: tuple[Expr, ...]
    alpha: tuple[Expr, ...]
    mu: tuple[Expr, ...]
    links: tuple[AnyLink, ...] = ()
    #: The terms of G_k that are not from links, by target node.
    coupling: Mapping[int, tuple[Monomial, ...]] = field(default_factory=dict)
    #: For the dimensional form, Z_k / A_k. Links and coupling are then written in Z.
    scale: tuple[Expr, ...] | None = None
    defaults: Mapping[str, Expr] = field(default_factory=dict)
    #: Nodes with another law. Their `scale` is its stable radius R₀, and their ω, α and μ are
    #: those of the nearest Stuart-Landau oscillator: f(R₀), f′(R₀)/g′(R₀) and −R₀ g′(R₀)/2.
    radial: Mapping[int, RadialLaw] = field(default_factory=dict)
    #: (β, γ) of the nodes with dZ/dt = (μ + iω) Z − (β + iγ)|Z|² Z + ε G and μ < 0. They have no
    #: phase; their α is 0 and their `scale` 1.
    damped: Mapping[int, tuple[Expr, Expr]] = field(default_factory=dict)
    drives: int = 0
    bound: Mapping[str, Expr] = field(default_factory=dict, compare=False)
    #: The symbol for ε, if the file declares one. Strengths and the coefficients of the coupling
    #: may be polynomials in it, so whatever computes with them must use `coupling_orders`.
    epsilon: sympy.Symbol | None = None

    @cached_property
    def inputs(self) -> tuple[frozenset[int], ...]:
        """For each node, the nodes whose amplitude occurs in its links or its coupling."""
        found: list[set[int]] = [set() for _ in self.nodes]
        for link in self.links:
            found[link.target].add(link.source)
            if link.diffusive:
                found[link.target].add(link.target)
        for k, terms in self.coupling.items():
            found[k].update(j for term in terms for j, _, _ in term.powers)
        return tuple(map(frozenset, found))

    @property
    def state_shape(self) -> tuple[int, ...]:
        """The shape of one state: a complex amplitude for each node."""
        return (len(self.nodes),)

    @property
    def damped_nodes(self) -> frozenset[int]:
        """The nodes that come to rest when uncoupled, and so have no phase."""
        return frozenset(self.damped)

    @cached_property
    def has_delays(self) -> bool:
        """Whether any link has a delay."""
        return any(link.delay is not S.Zero for link in self.links)

    @property
    def exact_frequencies(self) -> tuple[Expr, ...]:
        """The frequency of each uncoupled node."""
        return self.omega

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        """The names of the parameters that have no value, in natural order."""
        rows = chain(
            (self.omega, self.alpha, self.mu, self.scale or ()),
            ((link.strength, link.lag, link.delay) for link in self.links),
            ((term.coefficient for term in terms) for terms in self.coupling.values()),
            self.radial.values(),
            self.damped.values(),
        )
        variables = {symbol.name for symbol in (RADIUS, self.epsilon) if symbol is not None}
        return natural_order(symbol_names(chain.from_iterable(rows)) - variables)

    @property
    def coupling_orders(self) -> tuple["Network", ...]:
        """The networks with the couplings G₀, G₁, …, where G = G₀ + εG₁ + …. None contains ε."""
        return (self,) if self.epsilon is None else self._split_by_epsilon

    @cached_property
    def _split_by_epsilon(self) -> tuple["Network", ...]:
        assert self.epsilon is not None
        split = cache(partial(powers_of, self.epsilon))
        links: dict[int, list[AnyLink]] = defaultdict(list)
        for link in self.links:
            for m, strength in split(link.strength).items():
                links[m].append(link._replace(strength=strength))
        couplings: dict[int, dict[int, tuple[Monomial, ...]]] = defaultdict(dict)
        for k, terms in self.coupling.items():
            for term in terms:
                for m, coefficient in split(term.coefficient).items():
                    couplings[m][k] = (*couplings[m].get(k, ()), Monomial(coefficient, term.powers))
        return tuple(
            replace(self, links=tuple(links[m]), coupling=couplings[m], epsilon=None)
            for m in range(1 + max([0, *links, *couplings]))
        )

    def monomials(self, k: int) -> tuple[Monomial, ...]:
        """Return G_k in the dimensionless amplitudes A: links and coupling, like terms merged.

        The terms with a delay are left out; `delayed` yields those.
        """
        if k not in self._monomials:
            merged: dict[Powers, list[Expr]] = {}
            for coefficient, powers in self._undelayed_terms(k):
                merged.setdefault(powers, []).append(self._in_units(coefficient, powers, k))
            terms = (Monomial(sympy.Add(*parts), key) for key, parts in sorted(merged.items()))
            self._monomials[k] = tuple(term for term in terms if term.coefficient is not S.Zero)
        return self._monomials[k]

    def delayed(self, k: int) -> Iterator[tuple[Expr, int, Expr]]:
        """Yield (coefficient, j, delay) for each term coefficient · A_j(t − delay) of G_k."""
        for link in self._links_into.get(k, ()):
            if link.delay is not S.Zero and link.strength is not S.Zero:
                weight = _complex_weight(link.strength, link.lag)
                yield self._in_units(weight, ((link.source, 1, 0),), k), link.source, link.delay

    def _undelayed_terms(self, k: int) -> Iterator[Monomial]:
        """Yield the terms of G_k without a delay, in the amplitudes that they were written in."""
        # The numeric strengths of diffusive links, by lag. Python sums them faster than SymPy.
        diffusive_strengths: dict[Expr, list[Rational]] = {}
        for source, _, strength, lag, diffusive, *delay in self._links_into.get(k, ()):
            if not delay:
                yield Monomial(_complex_weight(strength, lag), ((source, 1, 0),))
            if diffusive and isinstance(strength, Rational):
                diffusive_strengths.setdefault(lag, []).append(strength)
            elif diffusive:
                yield Monomial(-_complex_weight(strength, lag), ((k, 1, 0),))
        for lag, strengths in diffusive_strengths.items():
            total = sum(Fraction(strength.p, strength.q) for strength in strengths)
            yield Monomial(_complex_weight(-sympy.Rational(total), lag), ((k, 1, 0),))
        yield from self.coupling.get(k, ())

    def _in_units(self, coefficient: Expr, powers: Iterable[tuple[int, int, int]], k: int) -> Expr:
        """Convert the coefficient of a term of G_k from the amplitudes Z to the amplitudes A."""
        if self.scale is None:
            return coefficient
        units = sympy.Mul(*(self.scale[j] ** (p + q) for j, p, q in powers)) / self.scale[k]
        return coefficient if units is S.One else coefficient * units

    @cached_property
    def _monomials(self) -> dict[int, tuple[Monomial, ...]]:
        return {}

    @cached_property
    def _links_into(self) -> dict[int, list[AnyLink]]:
        links: dict[int, list[AnyLink]] = {}
        for link in self.links:
            links.setdefault(link.target, []).append(link)
        return links

    def _node_table(self) -> Table:
        columns: dict[str, Iterable[Cell]] = {"node": self.nodes}
        columns |= {"omega": self.omega, "alpha": self.alpha, "mu": self.mu}
        nodes = range(len(self.nodes))
        if self.scale is not None:
            columns["scale"] = self.scale
        for names, pairs in ((RadialLaw._fields, self.radial), (("beta", "gamma"), self.damped)):
            for i, name in enumerate(names if pairs else ()):
                columns[name] = [pairs[k][i] if k in pairs else None for k in nodes]
        if self.coupling:
            columns["coupling"] = map(self._coupling_text, nodes)
        return Table(list(columns), zip(*columns.values(), strict=True), len(self.nodes))

    def _coupling_text(self, k: int) -> str:
        letter = amplitude_letter(self)
        terms = (
            sympy.Mul(term.coefficient, *map(sympy.Symbol, term.factors(letter, self.tags)))
            for term in self.coupling.get(k, ())
        )
        return sum_text(to_text(term, decimals=True, python=False) for term in terms)

    def _link_table(self) -> Table:
        headings = ["source", "target", "strength", "lag", "diffusive"]
        if self.has_delays:
            headings.append("delay")
        rows = (
            (self.nodes[x.source], self.nodes[x.target], x.strength, x.lag, x.diffusive, x.delay)
            for x in self.links
        )
        return Table(headings, (row[: len(headings)] for row in rows), len(self.links))


def amplitude_letter(network: Network) -> str:
    """Return the letter of the amplitudes: A if they are scaled to radius 1, and else Z."""
    return "A" if network.scale is None else "Z"


def _complex_weight(strength: Expr, lag: Expr) -> Expr:
    """Return strength · exp(i lag).

    A symbol or a fraction cannot combine with an exponential, so that product is built
    unevaluated. This is much faster, which matters for a large graph.
    """
    factor = _phase_factor(lag)
    if strength is S.One or factor is S.One:
        return factor if strength is S.One else strength
    is_plain = strength.is_Symbol or (strength.is_Rational and strength is not S.Zero)
    return sympy.Mul(strength, factor, evaluate=not (is_plain and isinstance(factor, sympy.exp)))


@lru_cache(maxsize=4096)
def _phase_factor(lag: Expr) -> Expr:
    """Return exp(i lag). With a plain symbol there is nothing for SymPy to simplify."""
    evaluate = not lag.is_Symbol
    factor: Expr = sympy.exp(sympy.Mul(sympy.I, lag, evaluate=evaluate), evaluate=evaluate)
    return factor
