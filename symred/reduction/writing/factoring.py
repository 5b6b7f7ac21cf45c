"""Polynomials in α and its like, in factors."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import lru_cache, reduce

from flint import fmpq, fmpq_mpoly

from symred.algebra.polynomials import Polynomial, polynomial_ring
from symred.reduction.writing.groups import Powers
from symred.reduction.writing.products import IMAGINARY, Product, Rank, content, joined, number

Terms = tuple[tuple[Powers, Fraction], ...]


def factored(x: Mapping[Powers, Fraction], y: Mapping[Powers, Fraction] | None = None) -> Product:
    """x + i y as a product: real factors, powers of 1 ± iα, and what is left. It is not zero."""
    return _factored(tuple(sorted(x.items())), tuple(sorted((y or {}).items())))


@lru_cache(maxsize=16384)
def _factored(x: Terms, y: Terms) -> Product:
    names = sorted({name for powers, _ in x + y for name, _ in powers})
    re, im = _to_flint(x, names), _to_flint(y, names)
    shared = re.gcd(im)
    scale, factors = shared.factor()
    result = number(_fraction(scale))
    for factor, exponent in factors:
        result = result.times(*[_bracket(Polynomial(factor, 0 * factor), names)] * int(exponent))
    rest = Polynomial(re / shared, im / shared)
    for variable in rest.re.context().gens()[: len(names)]:
        norm = 1 + variable**2
        for sign in (1, -1):
            linear = Polynomial(variable**0, sign * variable)
            while (
                (wide := rest * Polynomial(linear.re, -linear.im)).re % norm == 0 == wide.im % norm
            ):
                rest = Polynomial(wide.re / norm, wide.im / norm)
                result = result.times(_bracket(linear, names))
    return result.times(_bracket(rest, names))


def _bracket(polynomial: Polynomial, names: Sequence[str]) -> Product:
    """Whole coefficients, rising powers, and a first term that is real and positive."""
    terms = sorted(
        (sum(exponents), [-int(e) for e in exponents], part, _fraction(coefficient))
        for part, half in enumerate((polynomial.re, polynomial.im))
        for exponents, coefficient in half.terms()
    )
    *_, is_imaginary, lead = terms[0]
    if is_imaginary:
        return IMAGINARY.times(_bracket(polynomial.times(-1j), names))
    scale = content(term[-1] for term in terms) * (1 if lead > 0 else -1)
    products = [
        Product(
            coefficient / scale,
            {(Rank.BRACKET, name): -e for name, e in zip(names, falling, strict=False) if e},
        ).times(*[IMAGINARY] * part)
        for _, falling, part, coefficient in terms
    ]
    if len(products) == 1:
        return products[0].times(number(scale))
    text = joined(product.text() for product in products)
    return Product(scale, {(Rank.BRACKET, f"({text})"): 1})


def _to_flint(terms: Terms, names: Sequence[str]) -> fmpq_mpoly:
    ring = polynomial_ring(len(names))
    total = ring.constant(0)
    for powers, coefficient in terms:
        factors = (ring.gen(names.index(name)) ** e for name, e in powers)
        total += reduce(fmpq_mpoly.__mul__, factors, ring.constant(1)) * fmpq(
            *coefficient.as_integer_ratio()
        )
    return total


def _fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))
