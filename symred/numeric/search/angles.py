"""Check that equations repeat when an angle gains 2π."""

import cmath
from collections.abc import Iterable, Mapping

import numpy as np
import sympy
from sympy import Expr

from symred.network.model import GeneralNetwork
from symred.support.arrays import IntArray
from symred.support.errors import InputError
from symred.support.messages import at, quoted

#: Where SymPy does not see the period at once, so many random points decide.
_TRIALS = 3


def is_periodic(expression: Expr, angle: Expr) -> bool:
    """Return whether an expression stays the same when the angle gains 2π."""
    turned = expression.xreplace({angle: angle + 2 * sympy.pi})
    if turned == expression:
        return True
    symbols = list(sympy.ordered(expression.free_symbols))
    for values in np.random.default_rng(0).uniform(0.1, 1, (_TRIALS, len(symbols))).tolist():
        point = dict(zip(symbols, map(sympy.Float, values), strict=True))
        before, after = (complex(form.xreplace(point)) for form in (expression, turned))
        if not cmath.isclose(before, after, rel_tol=1e-10):
            return False
    return True


def check_periodic(expressions: Iterable[Expr], angles: Iterable[Expr]) -> None:
    """Refuse the first expression that changes when one of the angles gains 2π."""
    wanted = set(angles)
    for expression in expressions:
        for angle in sympy.ordered(wanted & expression.free_symbols):
            if not is_periodic(expression, angle):
                raise InputError(
                    f"{quoted(expression)} changes when the angle {angle} gains 2π. Use it only "
                    f"in periodic functions, such as sin({angle})"
                )


def check_periodic_coupling(
    network: GeneralNetwork, targets: Iterable[int], windings: Mapping[int, IntArray]
) -> None:
    """Refuse a coupling of these nodes that is not periodic in an angle that rotates."""
    rotating = {
        network.symbols[j][i] for j, turns in windings.items() for i in np.flatnonzero(turns)
    }
    for k in targets if rotating else ():
        with at(f"[coupling], node {network.nodes[k]!r}"):
            check_periodic(network.coupling[k], rotating)
