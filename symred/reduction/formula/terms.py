"""The terms of a formula as plain records, in the form and with the values that were asked for."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from flint import fmpq_poly
from sympy import Add, Expr, I, S, exp

from symred.expressions.text import sum_text, to_text
from symred.reduction.formula.coefficients import (
    Weighted,
    complex_sum,
    named_parts,
    real_parts,
    with_resolvents,
)
from symred.reduction.formula.constants import Constants
from symred.reduction.formula.mean_field import FieldProduct
from symred.reduction.formula.trees import ByResolvents, LinkTree
from symred.reduction.symbolic.products import IMAGINARY, Powers, Product, monomial

#: The names of a tree's vertices: the root, then the source of each link in turn.
INDICES = "kjlmpqsvwxyz"
#: Σ number · name
Combination = Iterable[tuple[str, int]]
#: Powers of K, lags, the m of each Z_m, and the winding.
_FieldMotif = tuple[Powers, tuple[str, ...], tuple[int, ...], int]


class MotifLink(NamedTuple):
    """A link of a motif, between two node indices."""

    source: str
    target: str
    conjugated: bool


class MotifTerm(NamedTuple):
    """ε^order · Σ coefficient · motif over the sources of the links; in complex form, Im of that.

    The motif is a product of links or of order parameters, and last a wave.
    """

    order: int
    coefficient: Product
    motif: Powers
    #: The mode l, as pairs of a node index and a non-zero whole number.
    mode: tuple[tuple[str, int], ...]
    links: tuple[MotifLink, ...] = ()


class TermWriter(NamedTuple):
    """Reads terms off the series. Ψ⁽ⁿ⁾ at any μ is μ¹⁻ⁿ times that at μ = 1, in ω/μ."""

    constants: Constants
    is_real: bool
    #: The name of the coupling matrix.
    matrix: str

    def of_tree(self, tree: LinkTree, summands: ByResolvents) -> Iterator[MotifTerm]:
        """The terms of Re[i · summands · tree]."""
        alpha, mu, beta, *_ = self.constants
        links = tuple(_links(tree, iter(INDICES[1:]), INDICES[0]))
        named = {
            tuple([_resolvent_name(links[place] for place in part) for part in parts]): -p
            for parts, p in summands.items()
        }
        mode, signs = _mode(links), [(f"beta_{j}{k}", -1 if bar else 1) for j, k, bar in links]
        angle, weight = _multiples(mode, "phi"), S.One
        factors = [f"c_{j}{k}" for j, k, _ in links]
        if beta is not None:
            weight, lags = _turn(sum(sign for _, sign in signs) * beta)
            angle += lags
        elif self.is_real:
            angle += _multiples(signs)
        else:
            factors = [_conjugated(f"{self.matrix}_{j}{k}", bar) for j, k, bar in links]
        if any(named):
            whole = with_resolvents(named, weight, alpha, mu)
            parts = named_parts(whole) if whole and self.is_real else (whole,)
            waves = self._waves(parts, angle)
        else:
            waves = self._without_resolvents([(named[()], weight)], angle)
        for coefficient, wave in waves:
            motif = (*[(factor, 1) for factor in factors], *wave)
            yield MotifTerm(len(links), self._scaled(coefficient, len(links)), motif, mode, links)

    def of_field(self, n: int, monomials: Mapping[FieldProduct, fmpq_poly]) -> Iterator[MotifTerm]:
        """The terms of Im Σ polynomial · monomial. A value for K or β lets some of them merge."""
        merged: dict[_FieldMotif, list[tuple[fmpq_poly, Expr]]] = defaultdict(list)
        for (plain, conjugated, fields, winding), polynomial in monomials.items():
            weight, powers, lags = _coupling(self.constants, self.is_real, plain, conjugated)
            merged[powers, lags, fields, winding].append((polynomial, weight))
        for (powers, lags, fields, winding), summands in merged.items():
            mode = ((INDICES[0], winding),) if winding else ()
            moduli, angles = _order_parameters(fields, self.is_real)
            angle = [*angles, *_multiples(mode, "phi"), *lags]
            if not (self.is_real or angle or powers) and fields == tuple(-m for m in fields[::-1]):
                # The motif is real, so only the imaginary part of the coefficient counts.
                y = real_parts(summands, self.constants.alpha)[1]
                waves = self._waves([y and y.times(IMAGINARY)], angle)
            else:
                waves = self._without_resolvents(summands, angle)
            for coefficient, wave in waves:
                yield MotifTerm(n, self._scaled(coefficient, n), (*powers, *moduli, *wave), mode)

    def _without_resolvents(
        self, summands: Weighted, angle: list[str]
    ) -> Iterator[tuple[Product, Powers]]:
        alpha = self.constants.alpha
        parts = real_parts(summands, alpha) if self.is_real else [complex_sum(summands, alpha)]
        return self._waves(parts, angle)

    def _waves(
        self, parts: Iterable[Product | None], angle: list[str]
    ) -> Iterator[tuple[Product, Powers]]:
        """The parts but for zeros, with their waves: Im[(x + iy) e^{iθ}] = x sin θ + y cos θ."""
        functions = ("sin", "cos") if self.is_real else ("exp",)
        for part, function in zip(parts, functions, strict=True):
            if part and angle:
                yield part, ((_wave(function, angle), 1),)
            elif part and function != "sin":
                yield part, ()

    def _scaled(self, coefficient: Product, n: int) -> Product:
        mu = self.constants.mu
        return coefficient if mu is S.One else coefficient.times(monomial(mu ** (1 - n)))


def resolvent_text(name: str, mu: Expr) -> str:
    """The formula of a resolvent, from its name."""
    _, added, subtracted = name.split("_")
    mode = [*Counter(added).items(), *((j, -n) for j, n in Counter(subtracted).items())]
    return f"1/({to_text(2 * mu)} + I*({sum_text(_multiples(mode, 'omega'))}))"


def _multiples(combination: Combination, stem: str = "") -> list[str]:
    """The terms of an angle such as l·φ, the positive ones first."""
    ordered = sorted(combination, key=lambda pair: pair[1] < 0)
    factors, head = {1: "", -1: "-"}, stem and f"{stem}_"
    return [f"{factors.get(n, f'{n}*')}{head}{name}" for name, n in ordered if n]


@lru_cache(maxsize=256)
def _coupling(
    constants: Constants, is_real: bool, p: int, q: int
) -> tuple[Expr, Powers, tuple[str, ...]]:
    """The mean field's Kᵖ · conj(K)^q as a weight, factors of the motif, and lags."""
    if (K := constants.K) is not None:
        return K**p * K.xreplace({I: -I}) ** q, (), ()
    if not (is_real or constants.is_polar):
        return S.One, tuple(power for power in (("K", p), ("conj(K)", q)) if power[1]), ()
    c, beta = constants.polar
    turn, lags = _turn((p - q) * beta)
    return turn * c ** (p + q), (), lags


@lru_cache(maxsize=256)
def _turn(lag: Expr) -> tuple[Expr, tuple[str, ...]]:
    """exp(i · lag) as a power of i, or else as terms of an angle."""
    if (unit := exp(I * lag)) in (1, I, -1, -I):
        return unit, ()
    return S.One, tuple(monomial(term).text() for term in Add.make_args(lag))


def _wave(function: str, angle: list[str]) -> str:
    if function != "exp":
        return f"{function}({sum_text(angle)})"
    if len(angle) == 1 and "phi_" in angle[0]:
        return f"exp({angle[0].replace('phi_', 'I*phi_')})"
    return f"exp(I*({sum_text(angle)}))"


def _order_parameters(fields: tuple[int, ...], is_real: bool) -> tuple[Powers, list[str]]:
    """Π Z_m as factors and terms of an angle. In real form, Z_m is R_m exp(iΘ_m)."""
    counts = Counter(sorted(fields, key=lambda m: (m < 0 and not is_real, abs(m))))
    if not is_real:
        return tuple([(_conjugated(f"Z_{abs(m)}", m < 0), n) for m, n in counts.items()]), []
    sizes = dict.fromkeys(map(abs, counts))
    angles = _multiples([(str(m), counts[m] - counts[-m]) for m in reversed(sizes)], "Theta")
    return tuple([(f"R_{m}", counts[m] + counts[-m]) for m in sizes]), angles


def _conjugated(name: str, conjugated: bool) -> str:
    return f"conj({name})" if conjugated else name


def _links(tree: LinkTree, names: Iterator[str], target: str) -> Iterator[MotifLink]:
    for branch in tree:
        source = next(names)
        yield MotifLink(source, target, branch.conjugated)
        yield from _links(branch.tree, names, source)


def _mode(links: Iterable[MotifLink]) -> tuple[tuple[str, int], ...]:
    mode = dict.fromkeys(INDICES, 0)
    for source, target, conjugated in links:
        mode[source] += -1 if conjugated else 1
        mode[target] -= -1 if conjugated else 1
    return tuple([(index, mode[index]) for index in sorted(mode) if mode[index]])


def _resolvent_name(links: Iterable[MotifLink]) -> str:
    """rho_jj_kl is 1 / (2μ + i (ω_j + ω_j − ω_k − ω_l))."""
    mode = _mode(links)
    return "rho_" + "_".join("".join([j * (sign * n) for j, n in mode]) for sign in (1, -1))
