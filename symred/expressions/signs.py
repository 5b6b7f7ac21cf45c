"""Tell from its form that an expression in real symbols is never 0.

SymPy's own assumptions can do this too, but take a tenth of a second for the rates of a neuron.
"""

import sympy
from sympy import Expr

from symred.expressions.arithmetic import operands


def never_vanishes(expression: Expr) -> bool:
    """Return whether an expression plainly keeps away from 0, as 1 + exp(x) and 1 + x² do."""
    return _sign(expression)[1]


def _sign(expression: Expr) -> tuple[int, bool]:
    """Return the sign that an expression keeps, or 0 if none is plain, and whether it is strict."""
    if expression.is_number:
        value = complex(expression)
        sign = 0 if value.imag else (value.real > 0) - (value.real < 0)
        return sign, bool(sign)
    if isinstance(expression, sympy.exp | sympy.cosh):
        return 1, True
    if isinstance(expression, sympy.Pow):
        sign, is_strict = _sign(expression.base)
        if sign > 0 or expression.exp.is_even:
            return 1, is_strict
        return (sign, is_strict) if expression.exp.is_Integer else (0, False)
    if not (expression.is_Add or expression.is_Mul):
        return 0, False
    signs, strictness = zip(*map(_sign, operands(expression)), strict=True)
    if 0 in signs:
        return 0, False
    if expression.is_Mul:
        return -1 if signs.count(-1) % 2 else 1, all(strictness)
    return (signs[0], any(strictness)) if len(set(signs)) == 1 else (0, False)
