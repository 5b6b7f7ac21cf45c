"""Multiply out an expression as a polynomial in some of its symbols.

Only what contains those symbols is multiplied out, so the coefficients stay as they were written.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Generic, TypeVar

from sympy import Expr, Pow, S, Symbol

from symred.expressions.arithmetic import TOO_MANY_TERMS, add, approximate, multiply, operands
from symred.support import limits
from symred.support.errors import InputError
from symred.support.messages import quoted

#: A monomial without its coefficient. For a single variable, that is an exponent.
M = TypeVar("M")


class NotPolynomialError(InputError):
    """A variable stands in a function, a root or a divisor."""


@dataclass(frozen=True)
class Polynomials(Generic[M]):
    """The polynomials in some variables, with monomials in a form that the caller chooses."""

    #: Each variable as a monomial.
    variables: Mapping[Expr, M]
    #: The monomial 1.
    one: M
    #: Multiplies two monomials, and raises InputError if the degree is too high.
    times: Callable[[M, M], M]
    #: What a message calls the variables.
    description: str

    def terms(self, value: Expr) -> dict[M, Expr]:
        """Return the coefficient of each monomial, or raise NotPolynomialError."""
        if value in self.variables:
            return {self.variables[value]: S.One}
        if not any(symbol in self.variables for symbol in value.free_symbols):
            return _collected([(self.one, value)])
        if value.is_Add:
            summands = map(self.terms, operands(value))
            return _collected(term for summand in summands for term in summand.items())
        if value.is_Mul:
            factors = [self.terms(factor) for factor in operands(value)]
        elif isinstance(value, Pow) and value.exp.is_Integer and value.exp > 0:
            factors = [self.terms(value.base)] * int(value.exp)
        else:
            raise NotPolynomialError(f"{quoted(value)} is not a polynomial in {self.description}")
        product, terms_formed = factors[0], 0
        for factor in factors[1:]:
            terms_formed += len(product) * len(factor)
            if terms_formed > limits.TERMS:
                raise InputError(TOO_MANY_TERMS)
            product = _collected(
                (self.times(left, right), multiply([a, b]))
                for left, a in product.items()
                for right, b in factor.items()
            )
        return product


def powers_of(symbol: Symbol, value: Expr) -> dict[int, Expr]:
    """Return the coefficient of each power of one symbol, from the lowest power up."""
    if not value.has(symbol):  # the quick answer for most links of a large graph
        return {} if value is S.Zero else {0: value}

    def times(m: int, n: int) -> int:
        if m + n > limits.DEGREE:
            raise InputError(f"a term has a degree above {limits.DEGREE} in {symbol}")
        return m + n

    terms = Polynomials({symbol: 1}, 0, times, str(symbol)).terms(value)
    return {power: terms[power] for power in sorted(terms)}


def _collected(terms: Iterable[tuple[M, Expr]]) -> dict[M, Expr]:
    """Add up the coefficients of equal monomials, and drop those that cancel."""
    like: dict[M, list[Expr]] = {}
    for monomial, coefficient in terms:
        like.setdefault(monomial, []).append(coefficient)
    sums = {monomial: add(parts) for monomial, parts in like.items()}
    return {m: total for m, total in sums.items() if not total.is_number or approximate(total) != 0}
