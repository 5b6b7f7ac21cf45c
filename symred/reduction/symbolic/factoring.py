"""Polynomials in α and its like, in factors."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from symred.algebra.gaussian import Polynomial, polynomial_ring
from symred.expressions.text import sum_text
from symred.reduction.symbolic.products import (
    IMAGINARY,
    Powers,
    Product,
    Rank,
    content,
    number,
)

#: Σ (x + i y) · powers with whole x and y, sorted. The variables are α and its like.
Monomials = tuple[tuple[Powers, int, int], ...]

#: Powers of iα, 1 + iα and 1 − iα.
_COMMON = fmpz_poly([0, 1, 0, -1]) ** 6


@lru_cache(maxsize=65536)
def factored(monomials: Monomials) -> Product:
    """As a product: real factors, powers of 1 ± iα, and what is left. It is not zero."""
    size = math.gcd(*[n for _, x, y in monomials for n in (x, y)])
    size *= 1 if (monomials[0][1] or monomials[0][2]) > 0 else -1
    if size != 1:  # one factorisation serves all multiples
        unit = factored(tuple([(powers, x // size, y // size) for powers, x, y in monomials]))
        return Product(unit.number * size, unit.factors)
    names = sorted({name for powers, *_ in monomials for name, _ in powers})
    ring = polynomial_ring(len(names))
    keys = [tuple([dict(p).get(name, 0) for name in names]) or (0,) for p, *_ in monomials]
    x = ring.from_dict({key: x for key, (_, x, _) in zip(keys, monomials, strict=True)})
    y = ring.from_dict({key: y for key, (_, _, y) in zip(keys, monomials, strict=True)})
    shared = x.gcd(y)
    scale, factors = shared.factor()
    result = number(scale)
    for factor, exponent in factors:
        result = result.times(*[_bracket(Polynomial(factor, 0 * factor), names)] * int(exponent))
    x, y = x / shared, y / shared
    for name, variable in zip(names, ring.gens(), strict=False):
        for sign, linear in (("+", variable), ("-", -variable)):
            # x + iy = (1 + i · linear)(a + ib) for a = (x + linear · y) / (1 + linear²), if whole.
            while not (quotient := divmod(x + linear * y, 1 + linear * linear))[1]:
                x, y = quotient[0], y - linear * quotient[0]
                result = result.times(Product.of(Rank.BRACKET, f"(1 {sign} I*{name})"))
    return result.times(_bracket(Polynomial(x, y), names))


def real_factored(monomials: Monomials) -> Product:
    """As `factored`, but with 1 − α² in the place of (1 + α)(1 − α)."""
    product = factored(monomials)
    for _, text in product.factors:
        if pair := re.fullmatch(r"\((1|[^\W\d]\w*) \+ ([^\W\d]\w*)\)", text):
            both = [(Rank.BRACKET, text), (Rank.BRACKET, text.replace("+", "-"))]
            e = min(product.factors.get(factor, 0) for factor in both)
            squares = " - ".join(name if name == "1" else f"{name}**2" for name in pair.groups())
            exponents = dict.fromkeys(both, -e) | {(Rank.BRACKET, f"({squares})"): e}
            product = product.times(Product(fmpq(1), exponents))
    return product


def factored_in_i(polynomial: fmpq_poly, name: str) -> Product:
    """polynomial(i · name), in factors over the rationals but for 1 + name², which stays whole."""
    common = polynomial.numer().gcd(_COMMON)  # FLINT is quicker without them
    scale, exponents = _irreducible(polynomial.numer() // common)
    sign, others = _common_factors(tuple(common.coeffs()))
    exponents |= {key: e + exponents.get(key, 0) for key, e in others.items()}
    lowest = exponents.pop((0, 1), 0)
    pairs = min(exponents.get((1, 1), 0), exponents.get((1, -1), 0))
    factors = {(Rank.BRACKET, f"(1 + {name}**2)"): pairs}
    for key in sorted(exponents, key=lambda key: (len(key), key)):
        text = sum_text([_term(c, n, name) for n, c in enumerate(key) if c])
        factors[Rank.LISTED, f"({text})"] = exponents[key] - pairs * (key in ((1, 1), (1, -1)))
    return _i_times(name, lowest)[0].times(Product(fmpq(sign * scale, polynomial.denom()), factors))


def _irreducible(polynomial: fmpz_poly) -> tuple[fmpz, dict[tuple[int, ...], int]]:
    """A number, and the exponent of each factor by its coefficients, led by a positive one."""
    scale, found = polynomial.factor()
    exponents = {}
    for factor, exponent in found:
        sign = -1 if factor[0] < 0 else 1
        exponents[tuple(map(int, (sign * factor).coeffs()))] = exponent
        scale *= sign**exponent
    return scale, exponents


@lru_cache(maxsize=1024)
def _common_factors(numbers: tuple[fmpz, ...]) -> tuple[fmpz, dict[tuple[int, ...], int]]:
    return _irreducible(fmpz_poly(list(numbers)))


@lru_cache(maxsize=256)
def _i_times(name: str, n: int) -> tuple[Product, str]:
    """(i · name)ⁿ, and its text without the sign."""
    powers = {(Rank.UNIT, "I"): n % 2, (Rank.BRACKET, name): n}
    product = number((-1) ** (n // 2)).times(Product(fmpq(1), powers))
    return product, product.text().removeprefix("-")


def _term(c: int, n: int, name: str) -> str:
    """c · (i · name)ⁿ"""
    c, text = -c if n & 2 else c, _i_times(name, n)[1]
    return str(c) if n == 0 else text if c == 1 else f"-{text}" if c == -1 else f"{c}*{text}"


def _bracket(polynomial: Polynomial, names: Sequence[str]) -> Product:
    """Whole coefficients, rising powers, and a first term that is real and positive."""
    terms = sorted(
        (sum(exponents), [-int(e) for e in exponents], part, coefficient)
        for part, half in enumerate((polynomial.re, polynomial.im))
        for exponents, coefficient in half.terms()
    )
    *_, is_imaginary, lead = terms[0]
    if is_imaginary:
        return IMAGINARY.times(_bracket(polynomial.times(-1j), names))
    scale = content(term[-1] for term in terms) * (1 if lead > 0 else -1)
    products = []
    for _, falling, part, coefficient in terms:
        factors = {(Rank.BRACKET, name): -e for name, e in zip(names, falling, strict=False) if e}
        products.append(
            Product(coefficient / scale, {**IMAGINARY.factors, **factors} if part else factors)
        )
    if len(products) == 1:
        return products[0].times(number(scale))
    text = sum_text(product.text() for product in products)
    return Product(scale, {(Rank.BRACKET, f"({text})"): 1})
