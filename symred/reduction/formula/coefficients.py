"""Coefficients as readers see them: factored, in the language of `symred.expressions.text`."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import lru_cache, reduce
from typing import NamedTuple

from flint import fmpq_poly

#: The formulas of the factors of a product, with their exponents. Sums come in brackets.
Powers = tuple[tuple[str, int], ...]


class Coefficient(NamedTuple):
    """scale · Π factor^exponent; `str` gives it as one formula."""

    scale: Fraction
    factors: Powers = ()

    def __str__(self) -> str:
        top, bottom = abs(self.scale.numerator), self.scale.denominator
        above = (((str(top), 1),) if top != 1 else ()) + self.factors
        return "-" * (self.scale < 0) + product_text(above) + f"/{bottom}" * (bottom != 1)


def product_text(factors: Iterable[tuple[str, int]]) -> str:
    """Π factor^exponent as a formula."""
    return "*".join([f if n == 1 else f"{f}**{n}" for f, n in factors if n]) or "1"


def sum_text(terms: Iterable[object]) -> str:
    """The sum of these products as a formula."""
    return " + ".join(map(str, terms)).replace("+ -", "- ")


def factored(summands: Mapping[tuple[str, ...], fmpq_poly]) -> Coefficient:
    """Σ polynomial(iα) · Π resolvents, with what the summands share pulled out."""
    if len(summands) == 1:
        ((resolvents, polynomial),) = summands.items()
        return _times(_polynomial(polynomial), _powers(resolvents))
    divisor = reduce(fmpq_poly.gcd, summands.values())
    shared = [name for name in min(summands) if all(name in names for names in summands)]
    groups: dict[Powers, list[Coefficient]] = {}
    for names, polynomial in sorted(summands.items()):
        scale, factors = _polynomial(polynomial // divisor)
        rest = _powers(name for name in names if name not in shared)
        groups.setdefault(factors, []).append(Coefficient(scale, rest))
    inner = _bracketed([_times(_bracketed(groups[key]), key) for key in sorted(groups, key=len)])
    scale, factors = _polynomial(divisor)
    return Coefficient(scale * inner.scale, factors + _powers(shared) + inner.factors)


def _bracketed(terms: list[Coefficient]) -> Coefficient:
    """The sum, with whole numbers inside the brackets and a positive one first."""
    if len(terms) == 1:
        return terms[0]
    scale = Fraction(
        math.gcd(*(term.scale.numerator for term in terms)) * (1 if terms[0].scale > 0 else -1),
        math.lcm(*(term.scale.denominator for term in terms)),
    )
    inside = sum_text(Coefficient(term.scale / scale, term.factors) for term in terms)
    return Coefficient(scale, ((f"({inside})", 1),))


def _times(coefficient: Coefficient, factors: Powers) -> Coefficient:
    """With the factors in α before those with resolvents."""
    both = sorted(coefficient.factors + factors, key=lambda factor: "rho" in factor[0])
    return Coefficient(coefficient.scale, tuple(both))


def _powers(names: Iterable[str]) -> Powers:
    return tuple([(name, 1) for name in names])


def _polynomial(polynomial: fmpq_poly) -> Coefficient:
    scale, factors = _factor(tuple(map(int, polynomial.numer().coeffs())))
    return Coefficient(scale / int(polynomial.denom()), factors)


@lru_cache(maxsize=65536)
def _factor(numbers: tuple[int, ...]) -> Coefficient:
    """Σ numbers[n] (iα)ⁿ, factored over the rationals but for 1 + α², which stays whole."""
    lowest = next(n for n, number in enumerate(numbers) if number)
    scale = Fraction(numbers[lowest])
    exponents: Counter[tuple[int, ...]] = Counter()
    for factor, exponent in fmpq_poly(list(numbers[lowest:])).factor()[1]:
        whole = [int(number) for number in factor.numer().coeffs()]
        exponents[tuple([n if whole[0] > 0 else -n for n in whole])] = exponent
        scale /= abs(whole[0]) ** exponent
    pairs = min(exponents[1, 1], exponents[1, -1])
    exponents -= Counter({(1, 1): pairs, (1, -1): pairs})
    unit = _monomial(scale, lowest)
    factors = [("(1 + alpha**2)", pairs)] if pairs else []
    for key in sorted(exponents, key=lambda key: (len(key), key)):
        inside = sum_text(_monomial(Fraction(number), n) for n, number in enumerate(key) if number)
        factors.append((f"({inside})", exponents[key]))
    return _times(unit, tuple(factors))


def _monomial(number: Fraction, n: int) -> Coefficient:
    """number · (iα)ⁿ"""
    factors = (("I", n % 2), ("alpha", n))
    return Coefficient(number * (-1) ** (n // 2), tuple([f for f in factors if f[1]]))
