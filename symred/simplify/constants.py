"""The constants of a network, which are SymPy expressions, as products."""

from functools import lru_cache

from flint import fmpq
from sympy import Add, Expr, Mul, Pow, Rational, Symbol

from symred.expressions.names import natural_order, python_name
from symred.expressions.products import Atom, Product, Rank, total
from symred.expressions.sympy_text import to_text


@lru_cache(maxsize=4096)
def monomial(value: Expr) -> Product:
    """Convert a real expression to a product whose factors all rank as strengths."""
    coefficient, rest = value.as_coeff_Mul()
    assert isinstance(coefficient, Rational)
    factors = {}
    for factor in Mul.make_args(rest) if rest != 1 else ():
        base, exponent = factor, 1
        if isinstance(factor, Pow) and isinstance(factor.exp, Rational) and factor.exp.q <= 2:
            exponent = factor.exp.p  # x**(3/2) is the cube of the atom sqrt(x)
            base = factor.base ** Rational(1, factor.exp.q)
        factors[Rank.STRENGTH, enclosed(base)] = exponent
    return Product(fmpq(coefficient.p, coefficient.q), factors)


def enclosed(value: Expr) -> Atom:
    """Convert an expression to one atom, which has brackets unless it is a name or a call."""
    if isinstance(value, Symbol):
        return Atom.made_of(python_name(value.name), "", ())
    is_root = isinstance(value, Pow) and 2 * value.exp == 1
    needs_no_brackets = value.is_NumberSymbol or value.is_Function or is_root
    return Atom(to_text(value) if needs_no_brackets else f"({to_text(value)})")


@lru_cache(maxsize=4096)
def linear_terms(value: Expr) -> tuple[Product, ...]:
    """Return the terms of an angle or of a frequency difference, the positive ones first."""
    terms = {term.text(): term for term in map(monomial, Add.make_args(value))}
    ordered = (terms[text] for text in natural_order(terms))
    return tuple(sorted(ordered, key=lambda term: bool(term.number < 0)))


def linear_sum(value: Expr, rank: Rank = Rank.SUM) -> Product:
    """Return the sum of the `linear_terms`."""
    return total(linear_terms(value), rank)
