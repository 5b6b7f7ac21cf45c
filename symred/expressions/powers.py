"""Split an expression into the powers of one symbol."""

from collections import defaultdict

from sympy import Expr, Pow, S, Symbol

from symred.expressions.arithmetic import TOO_MANY_TERMS, add, multiply, operands
from symred.support import limits
from symred.support.errors import InputError
from symred.support.messages import quoted


def powers_of(symbol: Symbol, value: Expr) -> dict[int, Expr]:
    """Return the coefficient of each power of the symbol, or refuse what is no polynomial in it.

    Only what contains the symbol is multiplied out, so the coefficients stay as they were written.
    """
    if value == symbol:
        return {1: S.One}
    if not value.has(symbol):
        return {} if value is S.Zero else {0: value}
    if value.is_Add:
        parts = [powers_of(symbol, term) for term in operands(value)]
        return _collected([term for part in parts for term in part.items()])
    if value.is_Mul:
        factors = [powers_of(symbol, factor) for factor in operands(value)]
    elif isinstance(value, Pow) and value.exp.is_Integer and value.exp > 0:
        factors = [powers_of(symbol, value.base)] * int(value.exp)
    else:
        raise InputError(f"{quoted(value)} is not a polynomial in {symbol}")
    if sum(max(factor, default=0) for factor in factors) > limits.DEGREE:
        raise InputError(f"a term has a degree above {limits.DEGREE} in {symbol}")
    product, terms_formed = factors[0], 0
    for factor in factors[1:]:
        terms_formed += len(product) * len(factor)
        if terms_formed > limits.TERMS:
            raise InputError(TOO_MANY_TERMS)
        terms = [(m + n, multiply([a, b])) for m, a in product.items() for n, b in factor.items()]
        product = _collected(terms)
    return product


def _collected(terms: list[tuple[int, Expr]]) -> dict[int, Expr]:
    """Add up the terms (power, coefficient) that have the same power."""
    like = defaultdict(list)
    for power, coefficient in terms:
        like[power].append(coefficient)
    sums = {power: add(like[power]) for power in sorted(like)}
    return {power: total for power, total in sums.items() if total is not S.Zero}
