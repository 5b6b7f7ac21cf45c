"""Factoring polynomials in α and in similar variables, on FLINT."""

import math
from collections.abc import Sequence
from functools import lru_cache

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from symred.algebra.gaussian import Polynomial, polynomial_ring
from symred.expressions.products import (
    IMAGINARY,
    ONE,
    Atom,
    Powers,
    Product,
    Rank,
    as_atom,
    number,
    total,
)
from symred.simplify.sums import content

#: The polynomial Σ (x + i y) · powers, as sorted triples with integer x and y.
Monomials = tuple[tuple[Powers, int, int], ...]

#: The polynomial (t (1 + t)(1 − t))⁶. Its factors occur in most polynomials of `factored_in_i`,
#: seldom to a higher power, and a gcd finds them faster than factoring does.
_USUAL_FACTORS = fmpz_poly([0, 1, 0, -1]) ** 6


@lru_cache(maxsize=65536)
def factored(monomials: Monomials) -> Product:
    """Factor a non-zero polynomial into real factors, powers of 1 ± iα, and what is left."""
    size = math.gcd(*[n for _, x, y in monomials for n in (x, y)])
    size *= 1 if (monomials[0][1] or monomials[0][2]) > 0 else -1
    if size != 1:  # one factorisation serves all multiples
        unit = tuple([(powers, x // size, y // size) for powers, x, y in monomials])
        return factored(unit).scaled(size)
    variables = sorted({as_atom(atom) for powers, *_ in monomials for atom, _ in powers})
    ring = polynomial_ring(len(variables))
    keys = [tuple([dict(p).get(atom, 0) for atom in variables]) or (0,) for p, *_ in monomials]
    x = ring.from_dict({key: x for key, (_, x, _) in zip(keys, monomials, strict=True)})
    y = ring.from_dict({key: y for key, (_, _, y) in zip(keys, monomials, strict=True)})
    shared = x.gcd(y)  # the real factors of x + iy
    scale, factors = shared.factor()
    found = [_bracket(Polynomial(f, 0 * f), variables).power(int(e)) for f, e in factors]
    x, y = x / shared, y / shared
    for atom, variable in zip(variables, ring.gens(), strict=False):
        for sign in (1, -1) if x and y else ():
            # With t = ±variable, x + iy = (1 + it)(a + ib) if a = (x + ty) / (1 + t²) is exact.
            t = sign * variable
            while not (quotient := divmod(x + t * y, 1 + t * t))[1]:
                x, y = quotient[0], y - t * quotient[0]
                found.append(_shear_factor(atom, sign))
    return number(scale).times(*found, _bracket(Polynomial(x, y), variables))


@lru_cache(maxsize=16384)
def real_factored(monomials: Monomials) -> Product:
    """Factor as `factored` does, but keep a difference of squares such as 1 − α² whole."""
    product = factored(monomials)
    for (rank, atom), exponent in product.factors.items():
        if atom.head == "+" and len(atom.parts) == 2 and all(map(_is_plain, atom.parts)):
            a, b = atom.parts  # look for a − b beside the factor a + b
            difference = total([a, b.scaled(-1)], rank)
            pairs = min(exponent, product.factors.get(next(iter(difference.factors)), 0))
            if pairs > 0:
                squares = total([a.power(2), b.power(2).scaled(-1)], rank)
                both = Product.of(rank, atom).times(difference)
                product = product.times(squares.over(both).power(pairs))
    return product


def factored_in_i(polynomial: fmpq_poly, variable: str) -> Product:
    """Factor polynomial(i · variable) over the rationals, but keep 1 + variable² whole."""
    usual = polynomial.numer().gcd(_USUAL_FACTORS)
    scale, exponents = _irreducible(polynomial.numer() // usual)
    sign, others = _irreducible_usual(tuple(usual.coeffs()))
    exponents |= {key: e + exponents.get(key, 0) for key, e in others.items()}
    # The keys are coefficients in t = i · variable: (0, 1) is t, and (1, ±1) is 1 ± t.
    lowest = exponents.pop((0, 1), 0)
    pairs = min(exponents.get((1, 1), 0), exponents.get((1, -1), 0))
    factors = [_i_times(variable, lowest), _squared_modulus(variable).power(pairs)]
    for key in sorted(exponents, key=lambda key: (len(key), key)):
        exponent = exponents[key] - (pairs if key in ((1, 1), (1, -1)) else 0)
        factors.append(_polynomial_in_i(key, variable).power(exponent))
    return number(fmpq(sign * scale, polynomial.denom())).times(*factors)


def _is_plain(term: Product) -> bool:
    """Tell whether a term is 1 or a single name."""
    atom = term.lone_atom()
    return term == ONE or (atom is not None and not atom.head)


@lru_cache(maxsize=256)
def _shear_factor(variable: Atom, sign: int) -> Product:
    """Return 1 ± i · variable."""
    return total([ONE, _i_times(variable, 1).scaled(sign)], Rank.BRACKET)


@lru_cache(maxsize=256)
def _squared_modulus(variable: str) -> Product:
    return total([ONE, Product.of(Rank.BRACKET, variable, 2)], Rank.BRACKET)


@lru_cache(maxsize=4096)
def _polynomial_in_i(coefficients: tuple[int, ...], variable: str) -> Product:
    terms = [_i_times(variable, n).scaled(c) for n, c in enumerate(coefficients) if c]
    return total(terms, Rank.LISTED)


@lru_cache(maxsize=256)
def _i_times(variable: str, n: int) -> Product:
    """Return (i · variable)ⁿ."""
    power = Product.of(Rank.BRACKET, variable).power(n)
    return IMAGINARY.power(n % 2).times(power).scaled((-1) ** (n // 2))


def _irreducible(polynomial: fmpz_poly) -> tuple[fmpz, dict[tuple[int, ...], int]]:
    """Factor a polynomial into a number and a map from irreducible factors to their exponents.

    A factor is the tuple of its coefficients, with a constant term that is not negative.
    """
    scale, found = polynomial.factor()
    exponents = {}
    for factor, exponent in found:
        sign = -1 if factor[0] < 0 else 1
        exponents[tuple(map(int, (sign * factor).coeffs()))] = exponent
        scale *= sign**exponent
    return scale, exponents


@lru_cache(maxsize=1024)
def _irreducible_usual(coefficients: tuple[fmpz, ...]) -> tuple[fmpz, dict[tuple[int, ...], int]]:
    return _irreducible(fmpz_poly(list(coefficients)))


def _bracket(polynomial: Polynomial, variables: Sequence[Atom]) -> Product:
    """Write a polynomial with integer coefficients, rising powers and a positive first term."""
    terms = sorted(
        (sum(exponents), [-int(e) for e in exponents], is_imaginary, coefficient)
        for is_imaginary, half in enumerate((polynomial.re, polynomial.im))
        for exponents, coefficient in half.terms()
    )
    *_, starts_imaginary, lead = terms[0]
    if starts_imaginary:
        return IMAGINARY.times(_bracket(polynomial.times(-1j), variables))
    scale = content(term[-1] for term in terms) * (1 if lead > 0 else -1)
    products = []
    for _, negated, is_imaginary, coefficient in terms:
        powers = zip(variables, negated, strict=False)
        factors = {(Rank.BRACKET, atom): -e for atom, e in powers if e}
        if is_imaginary:
            factors = {**IMAGINARY.factors, **factors}
        products.append(Product(coefficient / scale, factors))
    return total(products, Rank.BRACKET).scaled(scale)
