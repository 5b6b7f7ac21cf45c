"""Refusing equations that have no Taylor series somewhere on the cycles."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np
import sympy
from sympy import Expr

from symred.reduction.cycles.taylor import Variable, denominators, taylor
from symred.results.columns import Array
from symred.support.errors import InputError
from symred.support.messages import quoted

_TOUCHES, _TOWERS = 1e-5, 10


def refuse_kinks(expressions: Iterable[Expr], variables: Mapping[Expr, Variable]) -> None:
    """The variables hold some thousand samples of the cycles."""

    def values(expression: Expr) -> Array:
        return np.asarray(taylor(expression, variables, 0)[()])

    for expression in expressions:
        for part, argument in _branches(expression):
            if _vanishes(values(argument)):
                raise InputError(
                    f"{quoted(part)} is not smooth on the cycle, where {quoted(argument)} reaches "
                    "0. Round the corner off, as sqrt(x^2 + 0.1) does for abs(x), or use "
                    "'reconstruct'"
                )
        tangents = (sympy.cos(part.args[0]) for part in sympy.ordered(expression.atoms(sympy.tan)))
        for denominator in (*denominators(expression), *tangents):
            if _vanishes(distances := values(denominator)):
                # Towards a pole the values grow, and towards 0/0 they do not.
                sizes = abs(values(expression))[abs(distances).argsort()]
                count = len(sizes) // 1000
                if not sizes[:count].max() <= _TOWERS * sizes[25 * count : 100 * count].max():
                    raise InputError(
                        f"{quoted(expression)} is not finite on the cycle, where "
                        f"{quoted(denominator)} reaches 0. Keep that divisor away from 0"
                    )


def _branches(expression: Expr) -> Iterator[tuple[Expr, Expr]]:
    """Each part that has a corner or a branch point, and what vanishes there."""
    for part in sympy.postorder_traversal(expression):
        if not part.free_symbols:
            continue
        if isinstance(part, sympy.Abs | sympy.log) or (part.is_Pow and not part.exp.is_Integer):
            yield part, part.args[0]
        elif isinstance(part, sympy.asin | sympy.acos):
            yield part, 1 - part.args[0] ** 2


def _vanishes(values: Array) -> bool:
    sizes = abs(values)
    return bool(values.min() < 0 < values.max() or sizes.min() <= _TOUCHES * np.median(sizes))
