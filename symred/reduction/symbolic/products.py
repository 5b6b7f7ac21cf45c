"""Products of named factors, and their sums, as text."""

from collections.abc import Iterable, Mapping
from enum import IntEnum
from functools import lru_cache, reduce
from typing import NamedTuple

from flint import fmpq
from sympy import Add, Expr, Mul

from symred.expressions.names import natural_order, python_name
from symred.expressions.text import sum_text, to_text


class Rank(IntEnum):
    """Where a factor stands in a product."""

    UNIT = 0
    BRACKET = 1
    #: Factors of this rank keep the order in which they came.
    LISTED = 2
    STRENGTH = 3
    ABBREVIATION = 4
    #: Real functions of the frequencies: the divisors of a normal form, and the means of delays.
    DETUNING = 5
    SUM = 6
    WAVE = 7


#: A factor. Its text can take a power as it stands: a name, a call, or something in brackets.
Ranked = tuple[Rank, str]
#: Π factor^exponent, in the order in which it is written.
Powers = tuple[tuple[str, int], ...]


class Product(NamedTuple):
    """number · Π factor^exponent"""

    number: fmpq
    factors: Mapping[Ranked, int]

    @classmethod
    def of(cls, rank: Rank, text: str) -> "Product":
        """One factor."""
        return cls(fmpq(1), {(rank, text): 1})

    def times(self, *others: "Product") -> "Product":
        """The product with the others."""
        number, factors = self.number, dict(self.factors)
        for other in others:
            number *= other.number
            for factor, exponent in other.factors.items():
                factors[factor] = factors.get(factor, 0) + exponent
        return Product(number, {factor: e for factor, e in factors.items() if e})

    def over(self, other: "Product") -> "Product":
        """The quotient."""
        factors = dict(self.factors)
        for factor, exponent in other.factors.items():
            if factors.get(factor) == exponent:
                del factors[factor]
            else:
                factors[factor] = factors.get(factor, 0) - exponent
        return Product(self.number / other.number, factors)

    def divides(self, other: "Product") -> bool:
        """Whether the other has all these factors."""
        return all(0 < e <= other.factors.get(factor, 0) for factor, e in self.factors.items())

    def powers(self) -> Powers:
        """The factors in their order."""
        return tuple([(f[1], self.factors[f]) for f in sorted(self.factors, key=_place)])

    def text(self) -> str:
        """Such as `-3*c**2*sin(beta)/(8*mu)`."""
        above, below = _written(tuple(self.factors.items()))
        top, _, bottom = str(self.number).partition("/")
        if above:
            top = top[:-1] + above if top in ("1", "-1") else f"{top}*{above}"
        below = (bottom, *below) if bottom else below
        if len(below) > 1:
            return f"{top}/({'*'.join(below)})"
        return f"{top}/{below[0]}" if below else top

    def __str__(self) -> str:
        return self.text()

    def bare_text(self) -> str:
        """The text, without the brackets of a sum that stands alone."""
        if len(self.factors) == 1 and self.number == 1:
            [((rank, text), exponent)] = self.factors.items()
            if exponent == 1 and text[0] == "(" and rank in (Rank.SUM, Rank.BRACKET):
                return text[1:-1]
        return self.text()


def number(value: int | fmpq) -> Product:
    """A product with no factors."""
    return Product(fmpq(value), {})


ONE = number(1)
IMAGINARY = Product.of(Rank.UNIT, "I")


@lru_cache(maxsize=4096)
def monomial(value: Expr) -> Product:
    """A real expression as a product of strengths."""
    coefficient, rest = value.as_coeff_Mul()
    factors = {}
    for factor in Mul.make_args(rest) if rest != 1 else ():
        base, exponent = factor.args if factor.is_Pow and factor.exp.is_Integer else (factor, 1)
        if factor.is_Pow and factor.exp.is_Rational and factor.exp.q == 2:
            base, exponent = factor.base ** (factor.exp / factor.exp.p), factor.exp.p
        factors[Rank.STRENGTH, enclosed(base)] = int(exponent)
    return Product(fmpq(coefficient.p, coefficient.q), factors)


def enclosed(value: Expr) -> str:
    """The text of an expression, in brackets unless it is a name or a call."""
    text = python_name(value.name) if value.is_Symbol else to_text(value)
    is_call = value.is_Function or (value.is_Pow and 2 * value.exp == 1)
    return text if value.is_Symbol or value.is_NumberSymbol or is_call else f"({text})"


def content(numbers: Iterable[fmpq]) -> fmpq:
    """The largest fraction of which all are whole multiples."""
    return reduce(fmpq.gcd, numbers, fmpq(0))


def product_text(powers: Iterable[tuple[str, int]]) -> str:
    """Such as `K**2*Z_1`."""
    return "*".join([_power(*power) for power in powers]) or "1"


@lru_cache(maxsize=4096)
def linear_text(value: Expr) -> str:
    """An angle or a frequency difference, with its positive terms first."""
    terms = [monomial(term).text() for term in Add.make_args(value)]
    return sum_text(sorted(natural_order(terms), key=lambda term: term[0] == "-"))


@lru_cache(maxsize=16384)
def _written(factors: tuple[tuple[Ranked, int], ...]) -> tuple[str, tuple[str, ...]]:
    """The numerator, and the factors of the denominator."""
    powers = Product(ONE.number, dict(factors)).powers()
    above = "*".join([_power(text, e) for text, e in powers if e > 0])
    return above, tuple([_power(text, -e) for text, e in powers if e < 0])


@lru_cache(maxsize=4096)
def _place(factor: Ranked) -> tuple[Rank, bool, int, str]:
    rank, text = factor[0], factor[1] * (factor[0] != Rank.LISTED)
    return rank, not text.startswith("sqrt("), len(text), text


def _power(text: str, exponent: int) -> str:
    return text if exponent == 1 else f"{text}**{exponent}"
