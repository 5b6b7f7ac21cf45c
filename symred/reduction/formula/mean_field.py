"""Functions of the phases under all-to-all coupling, where trees collapse into products.

They are polynomials in α, K, the order parameters Z_m = mean(exp(imφ)) and their conjugates,
times powers of exp(iφ_k). That holds for every N.

Like the trees, each is a rational polynomial in iα, or i times one. It is held twice, with a huge
whole number and with its negative in the place of iα: the digits of a coefficient are then a whole
polynomial in iα (Kronecker substitution), and complex conjugation swaps the two.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from flint import fmpq_mpoly, fmpq_poly
from sympy import Expr, I, S

from symred.algebra.gaussian import Packed, exponents, integer_terms, polynomial_ring, total
from symred.reduction.formula.series import in_i_alpha
from symred.reduction.representation import Representation

#: A winding, and the sign that iα has.
_Part = tuple[int, int]
_SIGNS = (1, -1)


class FieldProduct(NamedTuple):
    """K^plain · conj(K)^conjugated · Π Z_m · exp(i · winding · φ_k)"""

    plain: int
    conjugated: int
    #: The m of each factor Z_m, sorted. Z_−m is the conjugate of Z_m.
    fields: tuple[int, ...]
    winding: int

    def conjugate(self) -> "FieldProduct":
        """The complex conjugate."""
        fields = tuple([-m for m in reversed(self.fields)])
        return FieldProduct(self.conjugated, self.plain, fields, -self.winding)


@dataclass(frozen=True)
class FieldSeries:
    """Σ polynomial · exp(i · winding · φ_k), times i if `imaginary`."""

    space: "MeanField"
    parts: dict[_Part, fmpq_mpoly]
    imaginary: bool = False

    def __add__(self, other: "FieldSeries") -> "FieldSeries":
        imaginary = self.imaginary if self.parts else other.imaginary
        return self.space.collect([*self.parts.items(), *other.parts.items()], imaginary)

    def __sub__(self, other: "FieldSeries") -> "FieldSeries":
        return self + self.space.constant(-S.One) * other

    def __mul__(self, other: "FieldSeries") -> "FieldSeries":
        return self.space.dot([(self, other)])

    def real(self) -> "FieldSeries":
        """The real part."""
        return self.space.constant(S.Half) * (self + self.space.conj(self))


class MeanField(Representation[FieldSeries]):
    """The representation by Kuramoto-Daido order parameters, up to some order."""

    def __init__(self, order: int) -> None:
        # A majorant of the recursion bounds all coefficients by (20 · order)^order, and they are
        # whole multiples of 1 / denominator. Even and odd powers are read apart, in base (iα)².
        self._denominator = 4**order * math.factorial(order)
        self._i_alpha = math.isqrt(4 * self._denominator * (20 * order) ** order) + 1
        # The variables are K, conj(K), Z_1, Z_−1, Z_2, Z_−2, …
        self._harmonics = dict(enumerate([s * m for m in range(1, order + 1) for s in _SIGNS], 2))
        ring = polynomial_ring(2 * order + 2)
        variables = ring.gens()
        self._link = variables[0]
        self._mirror = [variables[place ^ 1] for place in range(len(variables))]
        self._Z = {0: ring.constant(1)} | {m: variables[p] for p, m in self._harmonics.items()}

    def constant(self, value: Expr) -> FieldSeries:
        p, imaginary = in_i_alpha(value)
        parts = (((0, s), self._Z[0] * p(s * self._i_alpha)) for s in _SIGNS)
        return self.collect(parts, imaginary)

    def harmonic(self, k: int, winding: int) -> FieldSeries:
        return FieldSeries(self, {(winding, s): self._Z[0] for s in _SIGNS})

    def dot(self, pairs: Iterable[tuple[FieldSeries, FieldSeries]]) -> FieldSeries:
        products, imaginary = [], False
        for f, g in pairs:
            for ((v, s), p), ((w, t), q) in product(f.parts.items(), g.parts.items()):
                if s == t:
                    products.append(((v + w, s), (-p if f.imaginary and g.imaginary else p) * q))
                    imaginary = f.imaginary != g.imaginary
        return self.collect(products, imaginary)

    def couple(self, inputs: Iterable[tuple[Expr, FieldSeries]]) -> FieldSeries:
        """Σ coefficient · K · mean(f)"""
        return self.dot((self.constant(c), self._mean(f, 0, self._link)) for c, f in inputs)

    def transport(
        self, pairs: Iterable[tuple[Callable[[int], FieldSeries], FieldSeries]]
    ) -> FieldSeries:
        """φ_k moves with the velocity, and Z_m with i m mean(velocity · exp(imφ)).

        The velocity and f are real, so negative windings and harmonics only add the conjugate.
        """
        products = []
        for velocity, f in pairs:
            along = (((w, s), w * p) for (w, s), p in f.parts.items() if w > 0)
            products.append((velocity(0), self.collect(along, f.imaginary)))
            for place, m in list(self._harmonics.items())[::2]:
                slopes = ((part, p.derivative(place)) for part, p in f.parts.items())
                if (slope := self.collect(slopes, f.imaginary)).parts:
                    products.append((self._mean(velocity(0), m, m), slope))
        return (self.constant(2 * I) * self.dot(products)).real()

    def solve(self, k: int, forcing: FieldSeries) -> FieldSeries:
        return self.constant(S.Half) * forcing  # the frequencies of every term cancel

    def conj(self, f: FieldSeries) -> FieldSeries:
        sign = -1 if f.imaginary else 1
        parts = {(-w, -s): sign * p.compose(*self._mirror) for (w, s), p in f.parts.items()}
        return FieldSeries(self, parts, f.imaginary)

    def collect(self, parts: Iterable[tuple[_Part, fmpq_mpoly]], imaginary: bool) -> FieldSeries:
        """The series of these parts: like ones added up, and zeros left out."""
        found = defaultdict(list)
        for part, p in parts:
            found[part].append(p)
        sums = {part: p for part in found if (p := total(found[part]))}
        return FieldSeries(self, sums, imaginary)

    def halved(self, f: FieldSeries) -> dict[FieldProduct, fmpq_poly]:
        """One of each two conjugate terms of a real f = Σ polynomial(iα) · product.

        f is the real part of their sum, or, if it is `imaginary`, the imaginary part. The one
        that is kept has φ_k with a minus sign. Simple ones come first.
        """
        values: dict[tuple[Packed, int], dict[int, int]] = defaultdict(lambda: {1: 0, -1: 0})
        for (winding, s), p in f.parts.items():
            for monomial, n in integer_terms(p * self._denominator) if winding <= 0 else ():
                values[monomial, winding][s] = -n if f.imaginary else n
        found: dict[FieldProduct, fmpq_poly] = {}
        for (monomial, winding), at in values.items():
            term = self._product(monomial, winding)
            if winding or _rank(term) <= _rank(term.conjugate()):
                times = 2 if winding or term != term.conjugate() else 1
                found[term] = times * self._polynomial(at[1], at[-1])
        return {term: found[term] for term in sorted(found, key=_rank)}

    def _polynomial(self, plus: int, minus: int) -> fmpq_poly:
        """The one that has these values, over the denominator, for the two signs of iα."""
        even, odd = (plus + minus) // 2, (plus - minus) // (2 * self._i_alpha)
        base, digits = self._i_alpha**2, []
        while even or odd:
            rest, digit = divmod(even + base // 2, base)
            digits.append(digit - base // 2)
            even, odd = odd, rest
        return fmpq_poly(digits, self._denominator)

    def _product(self, monomial: Packed, winding: int) -> FieldProduct:
        powers = dict(exponents(monomial))
        plain, conjugated = powers.pop(0, 0), powers.pop(1, 0)
        fields = [self._harmonics[place] for place, e in powers.items() for _ in range(e)]
        return FieldProduct(plain, conjugated, tuple(sorted(fields)), winding)

    def _mean(self, f: FieldSeries, m: int, factor: fmpq_mpoly | int) -> FieldSeries:
        """The mean over the nodes of factor · f · exp(imφ)."""
        parts = (((0, s), factor * self._Z[m + w] * p) for (w, s), p in f.parts.items())
        return self.collect(parts, f.imaginary)


def _rank(a: FieldProduct) -> tuple[object, ...]:
    return -a.winding, len(a.fields), [-m for m in a.fields[::-1]], a.conjugated
