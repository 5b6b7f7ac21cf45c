"""Polynomials whose coefficients are Gaussian rationals x + iy, built on FLINT's real ones."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache, reduce
from typing import TypeVar

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

#: A monomial as one integer, whose digits in base 2^32 are the exponents of the variables.
Packed = int
#: Far more than any exponent needs, so that adding two monomials never carries.
_EXPONENT_BITS = 32
#: Digits come in multiples of this many bits, so that equal polynomials are mostly equal integers.
_DIGIT_STEP = 16


@dataclass(frozen=True, slots=True)
class Polynomial:
    """The polynomial re + i·im, as a pair since FLINT has no complex rationals."""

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
        """Return the product with a Gaussian integer."""
        x, y = int(weight.real), int(weight.imag)
        if y == 0:
            return self if x == 1 else Polynomial(self.re * x, self.im * x)
        return Polynomial(self.re * x - self.im * y, self.re * y + self.im * x)

    def as_digits(self, place: int | None) -> tuple[int, int, Iterator[tuple[Packed, int]]]:
        """Collect the terms in one variable, with each polynomial in it as a single integer.

        Reading a term from FLINT is slow, and this leaves several times fewer to read.

        Returns
        -------
        denominator : int
            The multiple that makes all coefficients integers.
        bits : int
            The size of a digit. `from_digits` needs it.
        terms : iterator
            Each monomial in the other variables, with an integer whose signed digits are the real
            and imaginary parts of the coefficients of the powers 0, 1, ... of the one in `place`.
        """
        coefficients = self.re.coeffs() + self.im.coeffs()
        denominator = int(reduce(fmpq.gcd, coefficients, fmpq(1)).q)
        bits = max(map(fmpq.height_bits, coefficients), default=0) + denominator.bit_length() + 1
        bits += -bits % _DIGIT_STEP
        whole = self.re * denominator + self.im * (denominator << bits)
        if place is not None:
            whole = whole.subs({place: 1 << 2 * bits})
        return denominator, bits, integer_terms(whole)


def from_digits(number: int, bits: int) -> Iterator[tuple[int, int, int]]:
    """Yield (n, x, y) for each term (x + iy) · variableⁿ of an integer from `as_digits`."""
    half, n = 1 << bits - 1, 0
    while number:
        number, x = divmod(number + half, 2 * half)
        number, y = divmod(number + half, 2 * half)
        if x != half or y != half:
            yield n, x - half, y - half
        n += 1


P = TypeVar("P", Polynomial, fmpq_mpoly)


def integer_terms(polynomial: fmpq_mpoly) -> Iterator[tuple[Packed, int]]:
    """Yield (monomial, coefficient) for each term of a polynomial with integer coefficients."""
    # FLINT's text leaves out exponents that are zero, so it is four times as fast as its tuples.
    texts = str(polynomial).removeprefix("-").replace(" - ", " + ").split(" + ")
    for text, c in zip(texts, polynomial.coeffs(), strict=False):
        yield sum(map(_pack, text.split("*"))), int(c.p)


def polynomial_ring(variables: int) -> fmpq_mpoly_ctx:
    """Return FLINT's context for polynomials in this many variables."""
    return fmpq_mpoly_ctx.get(("x", max(variables, 1)), "lex")


def total(parts: Iterable[P]) -> P:
    """Add up one or more polynomials, pairwise since each addition copies both operands."""
    rest = sorted(parts, key=len)
    while len(rest) > 1:
        odd = rest[-1:] if len(rest) % 2 else []
        rest = [f + g for f, g in zip(rest[::2], rest[1::2], strict=False)] + odd
    return rest[0]


def mask(places: Iterable[int]) -> Packed:
    """Return the bits for which `monomial & bits` keeps only the variables in these places."""
    return sum(((1 << _EXPONENT_BITS) - 1) << (_EXPONENT_BITS * place) for place in places)


def exponents(monomial: Packed) -> list[tuple[int, int]]:
    """Return (place, exponent) for each variable of the monomial, by place."""
    found = []
    while monomial:
        place = (monomial.bit_length() - 1) // _EXPONENT_BITS
        found.append((place, monomial >> _EXPONENT_BITS * place))
        monomial &= (1 << _EXPONENT_BITS * place) - 1
    return found[::-1]


@lru_cache(maxsize=4096)
def _pack(factor: str) -> Packed:
    """Return the monomial for one factor of FLINT's text, such as `x3^2`."""
    name, _, exponent = factor.partition("^")
    if name[0] != "x":  # the term's coefficient
        return 0
    return int(exponent or 1) << (_EXPONENT_BITS * int(name[1:]))
