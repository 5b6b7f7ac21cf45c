"""Turn the series of the recursion into terms for readers, in the form and with the values asked.

The recursion runs at μ = 1. At any other μ, Ψ⁽ⁿ⁾ is μ¹⁻ⁿ times that result, with ω/μ in the place
of ω and μτ in that of τ.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cache, lru_cache
from typing import NamedTuple

from flint import fmpq_poly
from sympy import Expr, I, S, exp

from symred.expressions.products import (
    IMAGINARY,
    ONE,
    Atom,
    Powers,
    Product,
    Rank,
    bracket,
    call,
    name,
)
from symred.reduction.formula.coefficients import (
    Weighted,
    complex_sum,
    named_parts,
    real_parts,
    with_resolvents,
)
from symred.reduction.formula.mean_field import FieldProduct
from symred.reduction.formula.series import Trees
from symred.reduction.formula.trees import (
    ByResolvents,
    LinkTree,
    branches,
    conjugate,
    without_conjugate_loss,
)
from symred.results.formula.terms import MotifLink, MotifTerm, multiples
from symred.results.formula.variant import INDICES, Constants, FormulaVariant
from symred.simplify.constants import linear_terms, monomial

#: Pairs of an index and its multiple in an angle.
_Multiples = tuple[tuple[str, int], ...]


class _Angle(NamedTuple):
    """A sum of multiples of the phases φ, of the Θ_m and of the β_jk, and of a common lag."""

    mode: _Multiples
    lag: Expr
    #: The Θ_m, which are the angles of the order parameters.
    fields: _Multiples = ()
    link_lags: _Multiples = ()

    @property
    def is_zero(self) -> bool:
        """Whether the sum is empty."""
        return not (self.mode or self.fields or self.link_lags) and self.lag is S.Zero


class _Motif(NamedTuple):
    """All of a term but its polynomial in α. Terms that agree in this are merged."""

    #: The links, or the powers of K and the order parameters.
    factors: Powers
    angle: _Angle
    links: tuple[MotifLink, ...]
    #: Whether it is known to be real, once it has been summed over the nodes.
    is_real: bool
    #: The power of μτ. A number for the delay goes into the polynomial instead.
    delay_power: int = 0


class TermWriter:
    """Writes the terms of one variant."""

    def __init__(self, variant: FormulaVariant) -> None:
        self.variant, self.constants = variant, variant.constants
        delay = S.Zero if variant.delay is None else variant.delay
        self._delay_lag, self._delay = self.constants.omega * delay, self.constants.mu * delay

    def of_trees(
        self, n: int, trees: Mapping[LinkTree, ByResolvents], space: Trees
    ) -> Iterator[MotifTerm]:
        """Yield the terms of Ψ⁽ⁿ⁾ = Re[i Σ coefficient · tree]."""
        merged: dict[_Motif, list[tuple[fmpq_poly, Expr]]] = defaultdict(list)
        for tree, summands in trees.items():
            motif, weight = self._tree_motif(tree)
            if any(summands):  # some key lists a resolvent
                yield from self._merged_terms(n, merged)  # to keep the order of the trees
                merged.clear()
                yield from self._with_resolvents(n, motif, weight, summands)
                continue
            for power, polynomial in space.by_delay_power(summands[()]).items():
                key, scaled = self._with_delay_power(motif, weight, power)
                merged[key].append((-polynomial, scaled))  # Re[iz] = Im[−z]
        yield from self._merged_terms(n, merged)

    def of_field(self, n: int, monomials: Mapping[FieldProduct, fmpq_poly]) -> Iterator[MotifTerm]:
        """Yield the terms of Ψ⁽ⁿ⁾ = Im Σ polynomial · monomial. Values let some of them merge."""
        is_real_form = self.variant.is_real
        merged: dict[_Motif, list[tuple[fmpq_poly, Expr]]] = defaultdict(list)
        for term, polynomial in monomials.items():
            weight, powers, lag = _coupling(
                self.constants,
                is_real_form,
                term.plain,
                term.conjugated,
                self._delay_lag,
                term.delay_lags,
            )
            mode = ((INDICES[0], term.winding),) if term.winding else ()
            moduli, angles = _order_parameters(term.fields, is_real_form)
            angle = _Angle(mode, lag, fields=angles)
            is_real = angle.is_zero and not powers and term.fields == term.conjugate().fields
            motif = _Motif((*powers, *moduli), angle, (), is_real)
            key, scaled = self._with_delay_power(motif, weight, term.delay_power)
            merged[key].append((polynomial, scaled))
        return self._merged_terms(n, merged)

    def _tree_motif(self, tree: LinkTree) -> tuple[_Motif, Expr]:
        """Return the motif of a tree, and the power of i that its lags may come to."""
        beta = self.constants.beta
        lag: Expr = S.Zero
        if self.variant.delay is not None:
            lag -= sum(branch.winding for branch in branches(tree)) * self._delay_lag
        if beta is not None:
            lag += sum(-1 if branch.conjugated else 1 for branch in branches(tree)) * beta
        weight, lag = _rotation(lag)
        is_real = False
        if beta is not None and self.variant.diffusive and self.variant.delay is not None:
            tree = without_conjugate_loss(tree)  # a loss is real now, so more terms can merge
            is_real = lag == 0 and tree == without_conjugate_loss(conjugate(tree))
        links = tuple(_links(tree, iter(INDICES[1:]), INDICES[0]))
        pairs = [(f"{link.source}{link.target}", link.conjugated) for link in links]
        is_polar = beta is not None or self.variant.is_real
        if is_polar:
            factors = [_symbol(f"c_{pair}") for pair, _ in pairs]
        else:
            factors = [_symbol(f"{self.variant.matrix}_{pair}", bar) for pair, bar in pairs]
        angle = _Angle(_mode(links), lag)
        if is_polar and beta is None:
            angle = angle._replace(link_lags=tuple((pair, -1 if bar else 1) for pair, bar in pairs))
        return _Motif(tuple([(factor, 1) for factor in factors]), angle, links, is_real), weight

    def _with_delay_power(self, motif: _Motif, weight: Expr, power: int) -> tuple[_Motif, Expr]:
        """Put (μτ)^power into the motif, or into the weight if it is a number."""
        if not power:
            return motif, weight
        if self._delay.is_number:
            return motif, weight * self._delay**power
        return motif._replace(delay_power=power), weight

    def _merged_terms(self, n: int, merged: Mapping[_Motif, Weighted]) -> Iterator[MotifTerm]:
        """Yield the terms of each motif, with all its summands in one coefficient."""
        alpha = self.constants.alpha
        for motif, summands in merged.items():
            parts: Iterable[Product | None]
            if motif.is_real:
                # Of a real motif, Im keeps only the imaginary part of the coefficient.
                _, y = real_parts(summands, alpha)
                parts = [None, y] if self.variant.is_real else [y and y.times(IMAGINARY)]
            elif self.variant.is_real:
                parts = real_parts(summands, alpha)
            else:
                parts = [complex_sum(summands, alpha)]
            yield from self._terms(n, motif, parts)

    def _with_resolvents(
        self, n: int, motif: _Motif, weight: Expr, summands: ByResolvents
    ) -> Iterator[MotifTerm]:
        """Yield the terms of a motif whose coefficient has resolvents."""
        named = {
            tuple(
                [_resolvent_name(motif.links[place] for place in subtree) for subtree in rhos]
            ): -p
            for rhos, p in summands.items()
        }
        if coefficient := with_resolvents(named, weight, self.constants.alpha, self.constants.mu):
            parts = named_parts(coefficient) if self.variant.is_real else [coefficient]
            yield from self._terms(n, motif, parts)

    def _terms(self, n: int, motif: _Motif, parts: Iterable[Product | None]) -> Iterator[MotifTerm]:
        """Yield a term for each part that is not zero: Im[(x + iy) e^{iθ}] = x sin θ + y cos θ."""
        scale = _scale(self.constants.mu, n, self._delay, motif.delay_power)
        functions = ("sin", "cos") if self.variant.is_real else ("exp",)
        for part, function in zip(parts, functions, strict=True):
            if not part or (function == "sin" and motif.angle.is_zero):
                continue
            phases = () if motif.angle.is_zero else ((_function_of(function, motif.angle), 1),)
            coefficient = part if scale == ONE else part.times(scale)
            factors = (*motif.factors, *phases)
            yield MotifTerm(n, coefficient, factors, motif.angle.mode, motif.links)


def _resolvent_name(links: Iterable[MotifLink]) -> str:
    """Name the resolvent of some links: rho_jj_kl is 1 / (2μ + i (ω_j + ω_j − ω_k − ω_l))."""
    mode = _mode(links)
    added = "".join([j * n for j, n in mode if n > 0])
    subtracted = "".join([j * -n for j, n in mode if n < 0])
    return f"rho_{added}_{subtracted}"


@lru_cache(maxsize=256)
def _scale(mu: Expr, n: int, delay: Expr, delay_power: int) -> Product:
    """Return μ¹⁻ⁿ (μτ)^delay_power, which restores μ in a term of order n."""
    return monomial(mu ** (1 - n) * delay**delay_power)


@lru_cache(maxsize=1024)
def _coupling(
    constants: Constants, is_real: bool, p: int, q: int, delay_lag: Expr, delay_lags: int
) -> tuple[Expr, Powers, Expr]:
    """Split Kᵖ conj(K)^q exp(−i · delay_lags · delay_lag) into a weight, factors and a lag."""
    weight: Expr = S.One
    powers: Powers = ()
    lag = -delay_lags * delay_lag
    if (K := constants.K) is not None:
        weight = K**p * K.xreplace({I: -I}) ** q
    elif is_real or constants.is_polar:
        c, beta = constants.polar
        weight, lag = c ** (p + q), lag + (p - q) * beta
    else:
        powers = tuple((_symbol("K", bar), n) for bar, n in ((False, p), (True, q)) if n)
    unit, lag = _rotation(lag)
    return unit * weight, powers, lag


@lru_cache(maxsize=256)
def _rotation(lag: Expr) -> tuple[Expr, Expr]:
    """Split exp(i · lag) into a power of i and the lag that is left. One of the two is trivial."""
    unit = exp(I * lag)
    return (unit, S.Zero) if unit in (1, I, -1, -I) else (S.One, lag)


@lru_cache(maxsize=65536)
def _function_of(function: str, angle: _Angle) -> Atom:
    """Return the sine or the cosine of an angle, or exp(i · angle)."""
    summands = [
        _multiple(stem, index, n)
        for stem, pairs in (("Theta", angle.fields), ("phi", angle.mode), ("beta", angle.link_lags))
        for index, n in sorted(pairs, key=lambda pair: pair[1] < 0)
    ]
    summands += _lag_summands(angle.lag)
    terms, texts = zip(*summands, strict=True)
    argument = Product.of(Rank.SUM, bracket(terms, texts)) if terms[1:] else terms[0]
    if function == "exp":
        argument = IMAGINARY.times(argument)
    [(_, atom)] = call(function, argument).factors
    return atom


@cache
def _multiple(stem: str, index: str, n: int) -> tuple[Product, str]:
    """Return one summand of an angle, with its text. A few of them make up all angles."""
    [term] = multiples([(index, n)], stem)
    return term, term.text()


@lru_cache(maxsize=256)
def _lag_summands(lag: Expr) -> list[tuple[Product, str]]:
    """Return the summands that a lag adds to an angle, each with its text."""
    terms = [] if lag is S.Zero else map(_omega_first, linear_terms(lag))
    return [(term, term.bare_text()) for term in terms]


def _omega_first(term: Product) -> Product:
    """Write the lag of a delay as ωτ, and not as τω."""
    factors = {(Rank.UNIT if f == "omega" else rank, f): e for (rank, f), e in term.factors.items()}
    return Product(term.number, factors)


def _order_parameters(fields: tuple[int, ...], is_real: bool) -> tuple[Powers, _Multiples]:
    """Write Π Z_m as factors and as multiples of Θ_m. In real form, Z_m is R_m exp(iΘ_m)."""
    if not is_real:
        counts = Counter(sorted(fields, key=lambda m: (m < 0, abs(m))))
        return tuple([(_symbol(f"Z_{abs(m)}", m < 0), n) for m, n in counts.items()]), ()
    counts, harmonics = Counter(fields), sorted(set(map(abs, fields)))
    moduli = [(_symbol(f"R_{m}"), counts[m] + counts[-m]) for m in harmonics]
    angles = [(str(m), n) for m in reversed(harmonics) if (n := counts[m] - counts[-m])]
    return tuple(moduli), tuple(angles)


@cache
def _symbol(text: str, conjugated: bool = False) -> Atom:
    """Return a name, or its complex conjugate, as a factor."""
    [(atom, _)] = (call("conj", name(text)) if conjugated else name(text)).powers()
    return atom


def _links(tree: LinkTree, names: Iterator[str], target: str) -> Iterator[MotifLink]:
    """Yield the links of a tree, giving each source the next of the names."""
    for branch in tree:
        source = next(names)
        yield MotifLink(source, target, branch.conjugated, branch.is_loss)
        yield from _links(branch.tree, names, source)


def _mode(links: Iterable[MotifLink]) -> tuple[tuple[str, int], ...]:
    """Return the Fourier mode of a product of links."""
    mode = dict.fromkeys(INDICES, 0)
    for source, target, conjugated, is_loss in links:
        if not is_loss:
            mode[source] += -1 if conjugated else 1
            mode[target] -= -1 if conjugated else 1
    return tuple([(index, mode[index]) for index in sorted(mode) if mode[index]])
