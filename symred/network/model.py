"""What a user describes: a Stuart-Landau network, or a network of any other oscillator.

Every value is an exact SymPy expression: 0.1 is the fraction 1/10, never a `Float`. Symbols
carry no assumptions but stand for real numbers, so conjugation is `I -> -I`. Nodes are
positions 0..N-1 here, and labels only where a user sees them.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import chain
from typing import ClassVar, NamedTuple

import sympy
from sympy import Expr, S

from symred.expressions.names import RADIUS_NAME, natural_order, node_tags


class Link(NamedTuple):
    """Adds `strength * exp(I*lag) * A_source` to G_target; diffusive, `A_source - A_target`."""

    source: int
    target: int
    strength: Expr
    lag: Expr
    diffusive: bool = False

    @property
    def delay(self) -> Expr:
        """Zero. It is no field, since programs unpack a link into five values."""
        return S.Zero


class DelayedLink(NamedTuple):
    """A `Link` whose A_source is taken some time ago. A_target never is."""

    source: int
    target: int
    strength: Expr
    lag: Expr
    diffusive: bool
    delay: Expr


AnyLink = Link | DelayedLink


def with_delay(link: Link, delay: Expr) -> AnyLink:
    """The link itself, if the delay is zero."""
    return link if delay is S.Zero else DelayedLink(*link, delay)


class Monomial(NamedTuple):
    """`coefficient * A_j**p * conj(A_j)**q * ...`, with one `(j, p, q)` per node, sorted."""

    coefficient: Expr
    powers: tuple[tuple[int, int, int], ...]

    def factors(self, letter: str, tags: Sequence[str], power: str = "**") -> list[str]:
        """The amplitudes as text, such as `A_1**2` and `conj(A_2)`."""
        return [
            name if n == 1 else f"{name}{power}{n}"
            for j, p, q in self.powers
            for name, n in ((f"{letter}_{tags[j]}", p), (f"conj({letter}_{tags[j]})", q))
            if n
        ]


#: R = |Z| in a radial law.
RADIUS = sympy.Symbol(RADIUS_NAME)


class RadialLaw(NamedTuple):
    """dZ/dt = (growth + i · frequency) Z, both in `RADIUS`."""

    growth: Expr
    frequency: Expr


class BaseNetwork(ABC):
    """What every kind of network can tell about itself.

    Ask these attributes instead of testing for `Network` or `GeneralNetwork`. Only code that
    reads the equations themselves needs to know which of the two it has.
    """

    #: Whether the oscillators are described by a [model], and so are reduced in floats.
    is_general: ClassVar[bool]
    #: The labels of the nodes. Everywhere else, a node is its position in this tuple.
    nodes: tuple[str, ...]
    #: How many nodes, at the end of `nodes`, stand for the frequencies of a periodic forcing.
    drives: int
    #: The file's values for the parameters that were kept as symbols.
    defaults: Mapping[str, Expr]
    #: The value that was put in for each name that had one.
    bound: Mapping[str, Expr]

    @cached_property
    def tags(self) -> tuple[str, ...]:
        """The suffix that stands for each node in names such as `omega_2` and `A_2`."""
        return node_tags(self.nodes)

    @property
    @abstractmethod
    def parameters(self) -> tuple[str, ...]:
        """The names of the parameters that have no value, in natural order."""

    @property
    @abstractmethod
    def inputs(self) -> tuple[frozenset[int], ...]:
        """For each node, the nodes whose state occurs in its coupling, itself included if so."""

    @property
    @abstractmethod
    def state_shape(self) -> tuple[int, ...]:
        """The shape of one state: (N,) complex amplitudes, or (N, variables) real numbers."""

    @property
    def damped_nodes(self) -> frozenset[int]:
        """The nodes that come to rest when uncoupled, and so have no phase."""
        return frozenset()

    @property
    def has_delays(self) -> bool:
        """Whether any link has a delay."""
        return False

    @property
    def exact_frequencies(self) -> tuple[Expr, ...] | None:
        """The frequency of each uncoupled node; None if it can only be found numerically."""
        return None


@dataclass(frozen=True)
class Network(BaseNetwork):
    """dA_k/dt = i ω_k A_k + μ_k (1 + i α_k)(1 − |A_k|²) A_k + ε G_k(A, Ā).

    Values are built from numbers, symbols, I, pi, powers, exp, sin and cos alone.
    """

    nodes: tuple[str, ...]
    omega: tuple[Expr, ...]
    alpha: tuple[Expr, ...]
    mu: tuple[Expr, ...]
    links: tuple[AnyLink, ...] = ()
    #: The rest of G_k, by target node.
    coupling: Mapping[int, tuple[Monomial, ...]] = field(default_factory=dict)
    #: For the dimensional form, Z_k / A_k. Links and coupling then speak of Z.
    scale: tuple[Expr, ...] | None = None
    #: Numbers for symbols that were kept although the file gives them a value.
    defaults: Mapping[str, Expr] = field(default_factory=dict)
    #: Nodes with another law. Their `scale` is its stable radius R₀, and their ω, α and μ are
    #: those of the nearest Stuart-Landau oscillator: f(R₀), f′(R₀)/g′(R₀) and −R₀ g′(R₀)/2.
    radial: Mapping[int, RadialLaw] = field(default_factory=dict)
    #: (β, γ) of the nodes with dZ/dt = (μ + iω) Z − (β + iγ)|Z|² Z + ε G and μ < 0. They have no
    #: phase; their α is 0 and their `scale` 1.
    damped: Mapping[int, tuple[Expr, Expr]] = field(default_factory=dict)
    #: The last so many nodes stand for the frequencies of a periodic forcing.
    drives: int = 0
    #: What each name that was given a value stands for.
    bound: Mapping[str, Expr] = field(default_factory=dict, compare=False, repr=False)

    is_general: ClassVar[bool] = False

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
        """The names of the symbols that are left."""
        rows = chain(
            (self.omega, self.alpha, self.mu, self.scale or ()),
            ((link.strength, link.lag, link.delay) for link in self.links),
            ((term.coefficient for term in terms) for terms in self.coupling.values()),
            self.radial.values(),
            self.damped.values(),
        )
        values = {value for row in rows for value in row if not value.is_Rational}
        names = {symbol.name for value in values for symbol in value.free_symbols}
        return natural_order(names - {RADIUS.name})

    def monomials(self, k: int) -> tuple[Monomial, ...]:
        """G_k in the dimensionless amplitudes A: links and coupling, like terms merged.

        What arrives with a delay is not among them, but in `delayed`.
        """
        if k not in self._monomials:
            merged: dict[tuple[tuple[int, int, int], ...], list[Expr]] = {}
            for coefficient, powers in self._written(k):
                merged.setdefault(powers, []).append(self._in_units(coefficient, powers, k))
            terms = (Monomial(sympy.Add(*parts), key) for key, parts in sorted(merged.items()))
            self._monomials[k] = tuple(term for term in terms if term.coefficient is not S.Zero)
        return self._monomials[k]

    def delayed(self, k: int) -> Iterator[tuple[Expr, int, Expr]]:
        """The rest of G_k: (coefficient, j, delay) for each coefficient · A_j(t − delay)."""
        for link in self._links_into.get(k, ()):
            if link.delay is not S.Zero and link.strength is not S.Zero:
                weight = _weight(link.strength, link.lag)
                yield self._in_units(weight, ((link.source, 1, 0),), k), link.source, link.delay

    def _written(self, k: int) -> Iterator[Monomial]:
        outflow: dict[Expr, list[Expr]] = {}
        for source, _, strength, lag, diffusive, *delay in self._links_into.get(k, ()):
            if not delay:
                yield Monomial(_weight(strength, lag), ((source, 1, 0),))
            if diffusive and strength.is_Rational:
                outflow.setdefault(lag, []).append(strength)
            elif diffusive:
                yield Monomial(-_weight(strength, lag), ((k, 1, 0),))
        for lag, strengths in outflow.items():
            total = sum(Fraction(strength.p, strength.q) for strength in strengths)
            yield Monomial(_weight(-sympy.Rational(total), lag), ((k, 1, 0),))
        yield from self.coupling.get(k, ())

    def _in_units(self, coefficient: Expr, powers: Iterable[tuple[int, int, int]], k: int) -> Expr:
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


def _weight(strength: Expr, lag: Expr) -> Expr:
    """strength · exp(i lag). The usual factors skip SymPy's slow search for like ones."""
    wave = _wave(lag)
    if strength is S.One or wave is S.One:
        return wave if strength is S.One else strength
    if isinstance(wave, sympy.exp) and (
        strength.is_Symbol or (strength.is_Rational and strength.p)
    ):
        return sympy.Mul(strength, wave, evaluate=False)
    return strength * wave


@lru_cache(maxsize=4096)
def _wave(lag: Expr) -> Expr:
    if lag.is_Symbol:
        return sympy.exp(sympy.Mul(sympy.I, lag, evaluate=False), evaluate=False)
    return sympy.exp(sympy.I * lag)


@dataclass(frozen=True)
class GeneralNetwork(BaseNetwork):
    """dy_k/dt = f_k(y_k) + ε g_k(y_1, ..., y_N), for any limit-cycle oscillator."""

    nodes: tuple[str, ...]
    #: The names of one oscillator's variables, such as ("x", "v").
    variables: tuple[str, ...]
    #: f_k for each node, one expression per variable, in the symbols `x`, `v`.
    flow: tuple[tuple[Expr, ...], ...]
    #: g_k for each node, one expression per variable, in the symbols `x_<tag>`, `v_<tag>`.
    coupling: tuple[tuple[Expr, ...], ...]
    #: For each node, where to start looking for its cycle.
    initial: tuple[tuple[Expr, ...], ...] | None = None
    #: The last so many nodes stand for a forcing: their first two variables are cos νt and sin νt.
    drives: int = 0
    #: Both as in `Network`.
    defaults: Mapping[str, Expr] = field(default_factory=dict)
    bound: Mapping[str, Expr] = field(default_factory=dict, compare=False, repr=False)

    is_general: ClassVar[bool] = True

    @cached_property
    def inputs(self) -> tuple[frozenset[int], ...]:
        """For each node, the nodes whose variables occur in its coupling."""
        owners: dict[object, int] = {x: j for j, own in enumerate(self.symbols) for x in own}
        return tuple(
            frozenset(owners[x] for term in row for x in term.free_symbols if x in owners)
            for row in self.coupling
        )

    @property
    def state_shape(self) -> tuple[int, ...]:
        """The shape of one state: a row of real variables for each node."""
        return len(self.nodes), len(self.variables)

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        """The names of the symbols that are left, besides the variables."""
        rows = (*self.flow, *self.coupling, *(self.initial or ()))
        names = {symbol.name for row in rows for value in row for symbol in value.free_symbols}
        state = {symbol.name for row in self.symbols for symbol in row}
        return natural_order(names - state - set(self.variables))

    @cached_property
    def symbols(self) -> tuple[tuple[Expr, ...], ...]:
        """What the couplings call the variables, by node."""
        return tuple(tuple(sympy.Symbol(f"{v}_{tag}") for v in self.variables) for tag in self.tags)


#: Either kind of network. Unlike `BaseNetwork`, `isinstance` narrows this to the other kind.
AnyNetwork = Network | GeneralNetwork
