"""Polynomials in α and its like, in factors."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

from flint import fmpq, fmpq_poly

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


@lru_cache(maxsize=65536)
def factored(monomials: Monomials) -> Product:
    """As a product: real factors, powers of 1 ± iα, and what is left. It is not zero."""
    size = math.gcd(*[n for _, x, y in monomials for n in (x, y)])
    if size > 1:  # one factorisation serves all multiples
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
    product = _factored_in_i(tuple(map(int, polynomial.numer().coeffs())), name)
    return Product(product.number / polynomial.denom(), product.factors)


@lru_cache(maxsize=65536)
def _factored_in_i(numbers: tuple[int, ...], name: str) -> Product:
    lowest = next(n for n, c in enumerate(numbers) if c)
    scale, exponents = fmpq(numbers[lowest]), Counter[tuple[int, ...]]()
    for factor, exponent in fmpq_poly(list(numbers[lowest:])).factor()[1]:
        whole = [int(c) for c in factor.numer().coeffs()]
        exponents[tuple([c if whole[0] > 0 else -c for c in whole])] = exponent
        scale /= abs(whole[0]) ** exponent
    pairs = min(exponents[1, 1], exponents[1, -1])
    exponents -= Counter({(1, 1): pairs, (1, -1): pairs})
    factors = {(Rank.BRACKET, f"(1 + {name}**2)"): pairs}
    for key in sorted(exponents, key=lambda key: (len(key), key)):
        text = sum_text([_term(c, n, name) for n, c in enumerate(key) if c])
        factors[Rank.LISTED, f"({text})"] = exponents[key]
    return _i_times(name, lowest).times(Product(scale, factors))


@lru_cache(maxsize=256)
def _i_times(name: str, n: int) -> Product:
    """(i · name)ⁿ"""
    powers = {(Rank.UNIT, "I"): n % 2, (Rank.BRACKET, name): n}
    return number((-1) ** (n // 2)).times(Product(fmpq(1), powers))


def _term(c: int, n: int, name: str) -> str:
    sign, factors = _i_times(name, n)
    return Product(c * sign, factors).text()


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
