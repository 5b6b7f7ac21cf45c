"""Refuse equations that have no Taylor series somewhere on the cycles."""

from collections.abc import Iterator, Mapping

import numpy as np
import sympy
from sympy import Expr

from symred.expressions.arithmetic import operands
from symred.expressions.signs import never_vanishes
from symred.numeric.smooth import corner_error, smooth_branch
from symred.reduction.cycles.taylor import Variable, denominators, float_values
from symred.support.arrays import FloatArray
from symred.support.errors import InputError
from symred.support.messages import quoted

#: Samples that come within this fraction of their median may touch 0 between two of them.
_TOUCHING = 1e-5
#: An expression has a pole if it is this much larger very near a zero of its denominator than a
#: little further away. Towards 0/0 it does not grow.
_POLE_GROWTH = 10


def smooth_on_cycles(expression: Expr, variables: Mapping[Expr, Variable]) -> Expr:
    """Return the expression without switches, or refuse a jump, a corner or a pole on the cycles.

    The variables must have over a thousand samples of the cycles, unless it is a polynomial.
    """

    def values(part: Expr) -> FloatArray:
        return float_values(part, variables)

    expression = smooth_branch(expression, values)
    for part, argument in _branch_points(expression):
        if _reaches_zero(values(argument)):
            raise corner_error(part, argument)
    cosines = (sympy.cos(part.args[0]) for part in sympy.ordered(expression.atoms(sympy.tan)))
    for denominator in (*denominators(expression), *cosines):
        distances = values(denominator)
        if _reaches_zero(distances) and _has_pole(abs(values(expression)), abs(distances)):
            raise InputError(
                f"{quoted(expression)} is not finite on the cycle, where {quoted(denominator)} "
                "reaches 0. Keep that divisor away from 0"
            )
    return expression


def _branch_points(expression: Expr) -> Iterator[tuple[Expr, Expr]]:
    """Yield each part that has a branch point, and what vanishes there."""
    for part in sympy.postorder_traversal(expression):
        if not part.free_symbols:
            continue
        is_root = isinstance(part, sympy.Pow) and not part.exp.is_Integer
        if (is_root or isinstance(part, sympy.log)) and not never_vanishes(operands(part)[0]):
            yield part, operands(part)[0]
        elif isinstance(part, sympy.asin | sympy.acos):
            yield part, 1 - operands(part)[0] ** 2


def _reaches_zero(values: FloatArray) -> bool:
    """Return whether samples change their sign, or come so near 0 that they may touch it."""
    sizes = abs(values)
    return bool(values.min() < 0 < values.max() or sizes.min() <= _TOUCHING * np.median(sizes))


def _has_pole(sizes: FloatArray, distances: FloatArray) -> bool:
    """Return whether an expression's sizes grow as its denominator's `distances` from 0 shrink.

    It compares the 0.1% of the samples that are nearest to 0 with those from 2.5% to 10%.
    """
    by_distance = np.nan_to_num(sizes[distances.argsort()], nan=0, posinf=np.inf)
    thousandth = len(sizes) // 1000
    nearest, near = by_distance[:thousandth], by_distance[25 * thousandth : 100 * thousandth]
    return not nearest.max() <= _POLE_GROWTH * near.max()
