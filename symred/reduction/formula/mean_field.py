"""Functions of the phases under all-to-all coupling, where trees collapse into products.

Each sum over a node is then a mean. So every function is a polynomial in α, K, the order parameters
Z_m = mean(exp(imφ)) and their conjugates, times powers of exp(iφ_k). That holds for every N.

As with trees, each coefficient is a rational polynomial in iα, or i times one. To spare FLINT a
variable, we put a huge integer in the place of iα, and read the polynomial off the digits at the
end (Kronecker substitution). Each function is stored twice, for that integer and for its negative,
so that complex conjugation only has to swap the two.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from flint import fmpq_mpoly, fmpq_poly
from sympy import Expr, I, S

from symred.algebra.gaussian import Packed, exponents, integer_terms, polynomial_ring, total
from symred.reduction.formula.delay import CommonDelay
from symred.reduction.formula.series import in_i_alpha

#: Names one polynomial of a series: its winding, which is the power of exp(iφ_k) that multiplies
#: it, and the sign that iα has in it.
_Part = tuple[int, int]
_SIGNS = (1, -1)


class FieldProduct(NamedTuple):
    """K^plain · conj(K)^conjugated · Π Z_m · exp(i · winding · φ_k), and the factors of a delay."""

    plain: int
    conjugated: int
    #: The m of each factor Z_m, sorted. Z_−m is the conjugate of Z_m.
    fields: tuple[int, ...]
    winding: int
    #: The product also has the factors exp(−i · delay_lags · ωτ) and τ^delay_power.
    delay_lags: int = 0
    delay_power: int = 0

    def conjugate(self) -> "FieldProduct":
        """Return the complex conjugate."""
        fields = tuple([-m for m in reversed(self.fields)])
        return FieldProduct(
            self.conjugated, self.plain, fields, -self.winding, -self.delay_lags, self.delay_power
        )


@dataclass(frozen=True)
class FieldSeries:
    """Σ polynomial · exp(i · winding · φ_k), times i if `imaginary`."""

    space: "MeanField"
    parts: dict[_Part, fmpq_mpoly]
    imaginary: bool = False

    def __add__(self, other: "FieldSeries") -> "FieldSeries":
        """Return the sum."""
        imaginary = self.imaginary if self.parts else other.imaginary
        return self.space.collect([*self.parts.items(), *other.parts.items()], imaginary)

    def __sub__(self, other: "FieldSeries") -> "FieldSeries":
        """Return the difference."""
        return self + self.space.constant(-S.One) * other

    def __mul__(self, other: "FieldSeries") -> "FieldSeries":
        """Return the product."""
        return self.space.dot([(self, other)])

    def real(self) -> "FieldSeries":
        """Return the real part."""
        return self.space.constant(S.Half) * (self + self.space.conj(self))


class MeanField(CommonDelay[FieldSeries]):
    """The representation by Kuramoto-Daido order parameters, up to some order.

    FLINT's variables are K, conj(K), Z_1, Z_−1, Z_2, Z_−2, …, so that conjugates are neighbours.
    With a delay, exp(−iωτ), exp(iωτ) and τ follow.
    """

    def __init__(self, order: int, is_delayed: bool = False) -> None:
        # Every coefficient is an integer multiple of 1 / denominator, and a majorant of the
        # recursion bounds it by (20 · order)^order. A delay adds an integral over the past to
        # each order, which is as large as the drift. Squaring both leaves ample room for it.
        exponent = 2 if is_delayed else 1
        self._denominator: int = (4**order * math.factorial(order)) ** exponent
        largest = self._denominator * (20 * order) ** (exponent * order)
        # Even and odd powers are read apart, so the base of the digits is (iα)².
        self._i_alpha = math.isqrt(4 * largest) + 1
        harmonics = [sign * m for m in range(1, order + 1) for sign in _SIGNS]
        #: The m of each Z_m, by the place of its variable.
        self._harmonics = dict(enumerate(harmonics, start=2))
        self._delay_place = 2 + len(harmonics)
        ring = polynomial_ring(self._delay_place + (3 if is_delayed else 0))
        self._variables = ring.gens()
        # Each variable's conjugate is its neighbour, but τ, which has none, is real.
        paired = len(self._variables) // 2 * 2
        self._conjugates = [self._variables[place ^ 1] for place in range(paired)]
        self._conjugates += self._variables[paired:]
        self._one, self._K = ring.constant(1), self._variables[0]
        self._Z = {0: self._one} | {m: self._variables[p] for p, m in self._harmonics.items()}

    def constant(self, value: Expr) -> FieldSeries:
        """Return a polynomial in α."""
        polynomial, imaginary = in_i_alpha(value)
        parts = (((0, sign), self._one * polynomial(sign * self._i_alpha)) for sign in _SIGNS)
        return self.collect(parts, imaginary)

    def harmonic(self, k: int, winding: int) -> FieldSeries:
        """Return exp(i · winding · φ_k)."""
        return FieldSeries(self, {(winding, sign): self._one for sign in _SIGNS})

    def dot(self, pairs: Iterable[tuple[FieldSeries, FieldSeries]]) -> FieldSeries:
        """Return the sum of the products."""
        products, imaginary = [], False
        for f, g in pairs:
            has_i_squared = f.imaginary and g.imaginary
            for ((v, sign), p), ((w, other_sign), q) in product(f.parts.items(), g.parts.items()):
                if sign == other_sign:
                    products.append(((v + w, sign), (-p if has_i_squared else p) * q))
                    imaginary = f.imaginary != g.imaginary
        return self.collect(products, imaginary)

    def couple(self, inputs: Iterable[tuple[Expr, FieldSeries]]) -> FieldSeries:
        """Return Σ coefficient · K · mean(f)."""
        return self.dot((self.constant(c), self._mean(f, 0, self._K)) for c, f in inputs)

    def transport(
        self, pairs: Iterable[tuple[Callable[[int], FieldSeries], FieldSeries]]
    ) -> FieldSeries:
        """Return Σ Σ_j velocity_j ∂_j f.

        The velocity and f are real, so negative windings and harmonics only add the conjugate.
        """
        products = (pair for v, f in pairs for pair in self._chain_rule(v(0), f, signs=(1,)))
        return (self.constant(2 * I) * self.dot(products)).real()

    def solve(self, k: int, forcing: FieldSeries) -> FieldSeries:
        """Halve the forcing, since the frequencies of every term cancel."""
        return self.constant(S.Half) * forcing

    def conj(self, f: FieldSeries) -> FieldSeries:
        """Return the complex conjugate."""
        factor = -1 if f.imaginary else 1
        parts = {(-w, -s): factor * p.compose(*self._conjugates) for (w, s), p in f.parts.items()}
        return FieldSeries(self, parts, f.imaginary)

    def minus_delay(self) -> FieldSeries:
        """Return the constant −τ."""
        return FieldSeries(self, {(0, sign): -self._variables[-1] for sign in _SIGNS})

    def amplitude_drift(self, velocity: FieldSeries, amplitude: FieldSeries) -> FieldSeries:
        """Return Σ_j velocity_j ∂_j amplitude."""
        return self.constant(I) * self.dot(self._chain_rule(velocity, amplitude, _SIGNS))

    def delayed_input(self, amplitude: FieldSeries) -> FieldSeries:
        """Return K exp(−iωτ) mean(amplitude)."""
        return self._mean(amplitude, 0, self._K * self._variables[self._delay_place])

    def collect(self, parts: Iterable[tuple[_Part, fmpq_mpoly]], imaginary: bool) -> FieldSeries:
        """Make a series of these parts, with like ones added up and zeros left out."""
        found = defaultdict(list)
        for part, p in parts:
            found[part].append(p)
        sums = {part: p for part in found if (p := total(found[part]))}
        return FieldSeries(self, sums, imaginary)

    def halved(self, f: FieldSeries) -> dict[FieldProduct, fmpq_poly]:
        """Keep one of each two conjugate terms of a real f = Σ polynomial(iα) · product, doubled.

        Then f is the real part of their sum or, if it is `imaginary`, the imaginary part. The term
        that is kept has φ_k with a minus sign. Simple ones come first.
        """
        # Each term's coefficient times the denominator, for the two signs of iα.
        packed: dict[tuple[Packed, int], dict[int, int]] = defaultdict(lambda: {1: 0, -1: 0})
        for (winding, sign), p in f.parts.items():
            if winding <= 0:
                for monomial, n in integer_terms(p * self._denominator):
                    packed[monomial, winding][sign] = -n if f.imaginary else n
        found: dict[FieldProduct, fmpq_poly] = defaultdict(fmpq_poly)
        for (monomial, winding), values in packed.items():
            term = self._unpacked(monomial, winding)
            if winding or _simplest_first(term) <= _simplest_first(term.conjugate()):
                times = 2 if winding or term != term.conjugate() else 1
                found[term] += times * self._from_digits(values[1], values[-1])
        return {term: found[term] for term in sorted(found, key=_simplest_first) if found[term]}

    def _chain_rule(
        self, velocity: FieldSeries, f: FieldSeries, signs: tuple[int, ...]
    ) -> Iterator[tuple[FieldSeries, FieldSeries]]:
        """Yield pairs whose products sum to −i Σ_j velocity_j ∂_j f.

        The phase φ_k moves with the velocity, and Z_m with i m mean(velocity · exp(imφ)). Only
        windings and harmonics of the given signs are differentiated.
        """
        own = (
            ((w, s), w * p) for (w, s), p in f.parts.items() if any(w * sign > 0 for sign in signs)
        )
        yield velocity, self.collect(own, f.imaginary)
        for place, m in self._harmonics.items():
            if m // abs(m) in signs:
                slopes = ((part, p.derivative(place)) for part, p in f.parts.items())
                if (slope := self.collect(slopes, f.imaginary)).parts:
                    yield self._mean(velocity, m, m), slope

    def _from_digits(self, plus: int, minus: int) -> fmpq_poly:
        """Return the polynomial that has these values, over the denominator, at ±iα.

        The coefficients are the digits, of either sign, of its even and its odd part in turn.
        """
        even, odd = (plus + minus) // 2, (plus - minus) // (2 * self._i_alpha)
        base, digits = self._i_alpha**2, []
        while even or odd:
            rest, digit = divmod(even + base // 2, base)
            digits.append(digit - base // 2)
            even, odd = odd, rest
        return fmpq_poly(digits, self._denominator)

    def _unpacked(self, monomial: Packed, winding: int) -> FieldProduct:
        """Return the product that a monomial in FLINT's variables stands for."""
        powers = dict(exponents(monomial))
        plain, conjugated = powers.pop(0, 0), powers.pop(1, 0)
        lag, conjugate_lag, delay_power = (powers.pop(self._delay_place + n, 0) for n in range(3))
        fields = sorted(self._harmonics[place] for place, e in powers.items() for _ in range(e))
        return FieldProduct(
            plain, conjugated, tuple(fields), winding, lag - conjugate_lag, delay_power
        )

    def _mean(self, f: FieldSeries, m: int, factor: fmpq_mpoly | int) -> FieldSeries:
        """Return the mean over the nodes of factor · f · exp(imφ)."""
        parts = (((0, s), factor * self._Z[m + w] * p) for (w, s), p in f.parts.items())
        return self.collect(parts, f.imaginary)


def _simplest_first(term: FieldProduct) -> tuple[int, int, list[int], int, int, int]:
    """Return a sort key: low harmonics of φ_k first, and then few and low order parameters."""
    harmonics = [-m for m in reversed(term.fields)]
    delay = -term.delay_lags, term.delay_power
    return -term.winding, len(harmonics), harmonics, term.conjugated, *delay
