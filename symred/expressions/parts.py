"""Complex arithmetic on real and imaginary parts, each a real SymPy expression.

SymPy's own `re` and `im` would need symbols with assumptions, and multiply everything out.
"""

from collections.abc import Callable
from functools import partial, reduce
from typing import NamedTuple

import sympy
from sympy import Expr, S

from symred.expressions.means import meancos, meansin
from symred.expressions.names import REAL_FUNCTIONS
from symred.expressions.syntax import Operations


class Parts(NamedTuple):
    """The complex number x + iy."""

    x: Expr
    y: Expr = S.Zero


def _times(a: Expr, b: Expr) -> Expr:
    # SymPy would first search the other factor for an infinity.
    return S.Zero if a is S.Zero or b is S.Zero else a * b


def _product(z: Parts, w: Parts) -> Parts:
    return Parts(_times(z.x, w.x) - _times(z.y, w.y), _times(z.x, w.y) + _times(z.y, w.x))


def _inverse(z: Parts) -> Parts:
    if z.y == 0:
        return Parts(1 / z.x)
    return _product(Parts(z.x, -z.y), Parts(1 / (z.x**2 + z.y**2)))


def _power(z: Parts, exponent: Parts) -> Parts:
    if z.y == 0 == exponent.y:
        return Parts(z.x**exponent.x)
    if exponent.y != 0 or not exponent.x.is_Integer:
        logarithm = Parts(sympy.log(z.x**2 + z.y**2) / 2, sympy.atan2(z.y, z.x))
        return _exp(_product(exponent, logarithm))
    result = Parts(S.One)  # by repeated squaring
    for bit in f"{abs(int(exponent.x)):b}":
        result = _product(result, result)
        result = _product(result, z) if bit == "1" else result
    return _inverse(result) if exponent.x < 0 else result


def _exp(z: Parts) -> Parts:
    return _product(Parts(sympy.exp(z.x)), Parts(sympy.cos(z.y), sympy.sin(z.y)))


def _of_reals(function: Callable[..., Expr], *arguments: Parts) -> Parts:
    return Parts(function(*(z.x for z in arguments)))


#: The operations with which `syntax.walk` computes the parts of a tree.
PARTS: Operations = {
    "+": lambda *terms: Parts(sympy.Add(*(z.x for z in terms)), sympy.Add(*(z.y for z in terms))),
    "*": lambda *factors: reduce(_product, factors),
    "-": lambda z: Parts(-z.x, -z.y),
    "/": _inverse,
    "^": _power,
    "sqrt": lambda z: _power(z, Parts(S.Half)),
    "exp": _exp,
    "sin": lambda z: Parts(sympy.sin(z.x) * sympy.cosh(z.y), sympy.cos(z.x) * sympy.sinh(z.y)),
    "cos": lambda z: Parts(sympy.cos(z.x) * sympy.cosh(z.y), -sympy.sin(z.x) * sympy.sinh(z.y)),
    "re": lambda z: Parts(z.x),
    "im": lambda z: Parts(z.y),
    "conj": lambda z: Parts(z.x, -z.y),
    "meancos": partial(_of_reals, meancos),
    "meansin": partial(_of_reals, meansin),
    **{name: partial(_of_reals, getattr(sympy, name)) for name in REAL_FUNCTIONS},
}
