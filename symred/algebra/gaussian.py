"""Polynomials over ℚ(i), on FLINT."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeVar

from flint import fmpq_mpoly, fmpq_mpoly_ctx

#: A monomial as one whole number, whose digits in base 2^32 are the exponents of the variables.
Packed = int
_BITS = 32


@dataclass(frozen=True, slots=True)
class Polynomial:
    """re + i·im. FLINT has no Gaussian rationals, and a part that is zero costs nothing."""

    re: fmpq_mpoly
    im: fmpq_mpoly

    def __add__(self, other: "Polynomial") -> "Polynomial":
        return Polynomial(self.re + other.re, self.im + other.im)

    def __mul__(self, other: "Polynomial") -> "Polynomial":
        if self.im.is_zero():  # FLINT would copy the products in order to add nothing
            return Polynomial(self.re * other.re, self.re * other.im)
        return Polynomial(
            self.re * other.re - self.im * other.im, self.re * other.im + self.im * other.re
        )

    def __len__(self) -> int:
        return len(self.re) + len(self.im)

    def times(self, weight: complex) -> "Polynomial":
        """The multiple by a Gaussian integer."""
        x, y = int(weight.real), int(weight.imag)
        if y == 0:
            return self if x == 1 else Polynomial(self.re * x, self.im * x)
        return Polynomial(self.re * x - self.im * y, self.re * y + self.im * x)

    def denominator(self) -> int:
        """The least multiple that has whole coefficients."""
        return math.lcm(*{int(c.q) for half in (self.re, self.im) for c in half.coeffs()})

    def terms(self, multiple: int) -> Iterator[tuple[Packed, int, int]]:
        """(monomial, x, y) for each term x or iy of a multiple that has whole coefficients."""
        for part, half in enumerate((self.re, self.im)):
            for monomial, n in integer_terms(half * multiple):
                yield (monomial, 0, n) if part else (monomial, n, 0)


P = TypeVar("P", Polynomial, fmpq_mpoly)


def integer_terms(polynomial: fmpq_mpoly) -> Iterator[tuple[Packed, int]]:
    """The terms of a polynomial that has whole coefficients."""
    # FLINT's text skips the exponents that are zero: four times as fast as its tuples.
    texts = str(polynomial).removeprefix("-").replace(" - ", " + ").split(" + ")
    for text, c in zip(texts, polynomial.coeffs(), strict=False):
        yield sum(map(_pack, text.split("*"))), int(c.p)


def polynomial_ring(variables: int) -> fmpq_mpoly_ctx:
    """FLINT's context for this many variables."""
    return fmpq_mpoly_ctx.get(("x", max(variables, 1)), "lex")


def total(parts: Iterable[P]) -> P:
    """The sum of one or more. It goes pairwise, since each addition copies both operands."""
    rest = sorted(parts, key=len)
    while len(rest) > 1:
        odd = rest[-1:] if len(rest) % 2 else []
        rest = [f + g for f, g in zip(rest[::2], rest[1::2], strict=False)] + odd
    return rest[0]


def mask(places: Iterable[int]) -> Packed:
    """`monomial & mask` keeps the variables in these places."""
    return sum((1 << _BITS) - 1 << _BITS * place for place in places)


def exponents(monomial: Packed) -> list[tuple[int, int]]:
    """The place and the exponent of each variable that is present."""
    found = []
    while monomial:
        place = (monomial.bit_length() - 1) // _BITS
        found.append((place, monomial >> _BITS * place))
        monomial &= (1 << _BITS * place) - 1
    return found[::-1]


@lru_cache(maxsize=4096)
def _pack(factor: str) -> Packed:
    name, _, exponent = factor.partition("^")
    return int(exponent or 1) << _BITS * int(name[1:]) if name[0] == "x" else 0
