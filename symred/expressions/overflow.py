"""Rewrite steep logistic functions, so that floats can evaluate them and their derivatives.

Where u is large, exp(u) overflows although 1/(1 + exp(u)) is harmless, and its derivative becomes
∞/∞. There the same function is written with exp(−u). The two forms are equal everywhere, so the
switch between them is no corner.
"""

from functools import lru_cache

import sympy
from sympy import Expr, S

from symred.expressions.switches import Conditional

#: The form with exp(−u) is used from this u on. Below it, exp(u) to the power 30 is still finite.
_LARGE_EXPONENT = sympy.Integer(20)


@lru_cache(maxsize=4096)
def without_overflow(expression: Expr) -> Expr:
    """Return the same function, with a second form for each (a + b·exp(u))⁻ᵖ and its logarithm."""
    if not expression.has(sympy.exp):
        return expression
    if isinstance(expression, sympy.Piecewise):
        pieces = ((without_overflow(piece.args[0]), piece.args[1]) for piece in expression.args)
        return sympy.Piecewise(*pieces, evaluate=False)
    if isinstance(expression, sympy.log) and (split := _split(expression.args[0])):
        exponent, reduced = split
        large = exponent + sympy.log(reduced)
        both: Expr = Conditional(exponent, _LARGE_EXPONENT, large, expression)
        return both
    if expression.is_Mul or expression.is_Pow:
        factors = sympy.Mul.make_args(expression)
        for base, power in (factor.as_base_exp() for factor in factors):
            if power.is_negative and (split := _split(base)):
                return _with_second_form(factors, split[0])
    rewritten: Expr = expression.func(*map(without_overflow, expression.args))
    return rewritten


def _split(total: Expr) -> tuple[Expr, Expr] | None:
    """Return u and a·exp(−u) + b, if the expression is a sum a + b·exp(u)."""
    growing = [part for part in total.atoms(sympy.exp) if part.free_symbols]
    if not total.is_Add or len(growing) != 1:
        return None
    a, rest = total.as_independent(growing[0], as_Add=True)
    b = rest.coeff(growing[0])
    if b * growing[0] != rest:
        return None
    exponent = growing[0].args[0]
    return exponent, a * sympy.exp(-exponent) + b


def _with_second_form(factors: tuple[Expr, ...], exponent: Expr) -> Expr:
    """Return a product in which all factors that grow like exp(u) have that growth taken out."""
    # The growing factors as they stand, the same without their growth, and all other factors.
    first, second, others = [], [], []
    growth: Expr = S.Zero
    for factor in factors:
        base, power = factor.as_base_exp()
        if power.is_number and (split := _split(base)) and split[0] == exponent:
            second.append(split[1] ** power)
            growth += power * exponent
        elif isinstance(factor, sympy.exp) and factor.free_symbols == exponent.free_symbols:
            growth += factor.args[0]
        else:
            others.append(factor)
            continue
        first.append(factor)
    large = sympy.Mul(sympy.exp(sympy.expand_mul(growth)), *second)
    both = Conditional(exponent, _LARGE_EXPONENT, large, sympy.Mul(*first))
    product: Expr = both * without_overflow(sympy.Mul(*others))
    return product
