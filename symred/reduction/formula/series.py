"""Sums of motifs whose coefficients are polynomials in iα.

Every quantity of the recursion is such a sum or i times one, so rational numbers suffice.
"""

from abc import abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from typing import Generic, Self, TypeVar

from flint import fmpq, fmpq_poly
from sympy import Expr, I, Poly, Symbol

from symred.reduction.representation import Representation

#: A motif: a product of links and waves, in a canonical form.
M = TypeVar("M", bound=Hashable)

ALPHA = Symbol("alpha")
_MINUS_X = fmpq_poly([0, -1])


@dataclass(frozen=True)
class MotifSeries(Generic[M]):
    """Σ polynomial(iα) · motif, times i if `imaginary`."""

    space: "MotifSpace[M]"
    terms: dict[M, fmpq_poly]
    imaginary: bool = False

    def __add__(self, other: Self) -> "MotifSeries[M]":
        return self.space.total((self, other))

    def __sub__(self, other: Self) -> "MotifSeries[M]":
        return self.space.total((self, other.scaled(-1)))

    def __mul__(self, other: Self) -> "MotifSeries[M]":
        product = self.space.product
        sign = -1 if self.imaginary and other.imaginary else 1
        return self.space.collect(
            ((product(a, b), p * q) for a, p in self.scaled(sign) for b, q in other),
            self.imaginary != other.imaginary,
        )

    def __iter__(self) -> Iterator[tuple[M, fmpq_poly]]:
        return iter(self.terms.items())

    def scaled(self, factor: int | fmpq) -> "MotifSeries[M]":
        """Times a non-zero rational number."""
        if factor == 1:
            return self
        return MotifSeries(self.space, {a: p * factor for a, p in self}, self.imaginary)

    def conjugate(self) -> "MotifSeries[M]":
        """The complex conjugate."""
        terms = {self.space.conjugate(a): p(_MINUS_X) for a, p in self}
        return MotifSeries(self.space, terms, self.imaginary).scaled(-1 if self.imaginary else 1)

    def real(self) -> "MotifSeries[M]":
        """The real part."""
        return (self + self.conjugate()).scaled(fmpq(1, 2))


class MotifSpace(Representation[MotifSeries[M]]):
    """What the representations by trees and by mean fields have in common."""

    #: The motif that stands for the number 1.
    one: M

    @abstractmethod
    def product(self, first: M, second: M) -> M:
        """The motif of a product."""

    @abstractmethod
    def conjugate(self, motif: M) -> M:
        """The motif of the complex conjugate."""

    @abstractmethod
    def advance(self, motif: M, velocity: M) -> Iterable[tuple[M, int]]:
        """−i Σ_j velocity_j ∂motif/∂φ_j, as motifs with whole-number weights."""

    def constant(self, value: Expr) -> MotifSeries[M]:
        polynomial = Poly(value.subs(ALPHA, -I * ALPHA), ALPHA)  # ALPHA now stands for iα
        imaginary = not polynomial.LC().is_real
        numbers = [c / I if imaginary else c for c in reversed(polynomial.all_coeffs())]
        return self.collect([(self.one, fmpq_poly([fmpq(c.p, c.q) for c in numbers]))], imaginary)

    def dot(self, pairs: Iterable[tuple[MotifSeries[M], MotifSeries[M]]]) -> MotifSeries[M]:
        return self.total(f * g for f, g in pairs)

    def transport(
        self, pairs: Iterable[tuple[Callable[[int], MotifSeries[M]], MotifSeries[M]]]
    ) -> MotifSeries[M]:
        # One generic node stands for all, so each has the velocity of node 0.
        return self.total(self._along(self.constant(I) * velocity(0), f) for velocity, f in pairs)

    def solve(self, k: int, forcing: MotifSeries[M]) -> MotifSeries[M]:
        # For identical oscillators l·ω = 0, as the indices of every mode sum to zero.
        return forcing.scaled(fmpq(1, 2))

    def total(self, parts: Iterable[MotifSeries[M]]) -> MotifSeries[M]:
        """The sum of series that all have, or all lack, the factor i."""
        series = [part for part in parts if part.terms]
        (imaginary,) = {part.imaginary for part in series} or {False}
        return self.collect((term for part in series for term in part), imaginary)

    def collect(
        self, terms: Iterable[tuple[M, fmpq_poly]], imaginary: bool = False
    ) -> MotifSeries[M]:
        """The series of these terms: equal motifs merged, and zeros left out."""
        merged: dict[M, fmpq_poly] = {}
        for motif, polynomial in terms:
            known = merged.get(motif)
            merged[motif] = polynomial if known is None else known + polynomial
        return MotifSeries(self, {a: p for a, p in merged.items() if p}, imaginary)

    def _along(self, velocity: MotifSeries[M], f: MotifSeries[M]) -> MotifSeries[M]:
        products = ((a, b, p * q) for a, p in f for b, q in velocity)
        return self.collect(
            (motif, weight * pq) for a, b, pq in products for motif, weight in self.advance(a, b)
        )
