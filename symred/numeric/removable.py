"""Removable singularities, such as that of x/(1 − exp(−x)) in the rates of a neuron.

Floats give 0/0 at one point only, but around it they lose digits, and derivatives lose more. So
near such a point, the singular part of an expression gives way to its Taylor polynomial.
"""

from collections.abc import Iterator
from functools import lru_cache

import symengine
import sympy
from sympy import Expr, Symbol

_KEPT, _KNOWN = 12, 18  # terms of the polynomial, and of the series that judges it
_MARGIN = 8  # symengine's last terms are wrong, one for each power of zero that cancels
_OFFSET = Symbol("offset from the singularity", real=True)


@lru_cache(maxsize=256)
def regular(expression: Expr) -> Expr:
    """The same function, in a form that floats evaluate well where its denominators vanish."""
    for variable, root in dict.fromkeys(_suspects(expression)):
        expression = _patched(expression, variable, root)
    return expression


def _suspects(expression: Expr) -> Iterator[tuple[Symbol, Expr]]:
    """Where a denominator vanishes together with a part that is linear in one of its variables."""
    for denominator in _denominators(expression):
        for variable in sympy.ordered(denominator.free_symbols):
            for part in sympy.preorder_traversal(expression):
                if part.has(variable) and not (slope := part.diff(variable)).has(variable):
                    root = sympy.expand(variable - part / slope) if slope else variable
                    if not root.has(variable) and _vanishes(denominator, variable, root):
                        yield variable, root


def _denominators(expression: Expr) -> Iterator[Expr]:
    if expression.is_Pow and expression.exp.is_negative:
        yield expression.base
    if not expression.is_Piecewise:
        for part in expression.args:
            yield from _denominators(part)


def _vanishes(expression: Expr, variable: Symbol, root: Expr) -> bool:
    return bool(sympy.expand(expression.xreplace({variable: root})) == 0)


def _patched(expression: Expr, variable: Symbol, root: Expr) -> Expr:
    """From the inside out: the poles of a sum may cancel, and zeros cancel those of a product."""

    def is_singular(part: Expr) -> bool:
        return any(_vanishes(denominator, variable, root) for denominator in _denominators(part))

    if not is_singular(expression):
        return expression
    expression = expression.func(*(_patched(part, variable, root) for part in expression.args))
    if not (expression.is_Add or expression.is_Mul) or not is_singular(expression):
        return expression
    group, rest = sympy.sift(
        expression.args,
        lambda part: is_singular(part) or (expression.is_Mul and _vanishes(part, variable, root)),
        binary=True,
    )
    return expression.func(_bridged(expression.func(*group), variable, root), *rest)


def _bridged(part: Expr, variable: Symbol, root: Expr) -> Expr:
    """The part, with its polynomial as far as that is exact in floats. A true pole stays."""
    unbridged = part.replace(sympy.Piecewise, lambda near, far: far[0])  # for nested ones
    shifted = unbridged.xreplace({variable: root + _OFFSET})
    if shifted.has(sympy.Abs):
        return part
    try:
        series = symengine.series(shifted, symengine.sympify(_OFFSET), n=_KNOWN + _MARGIN)
        names = {Symbol(symbol.name): symbol for symbol in shifted.free_symbols}
        terms = sympy.Poly(sympy.sympify(series).xreplace(names), _OFFSET).all_coeffs()[::-1]
    except (RuntimeError, NotImplementedError, sympy.PolynomialError):
        return part
    typical = dict.fromkeys(shifted.free_symbols, sympy.Float(0.7))
    sizes = [abs(complex(term.xreplace(typical))) for term in terms[:_KNOWN]]
    widths = [
        max((1e-16 * size / omitted) ** (1 / (m - n)) for n, size in enumerate(sizes[:_KEPT]))
        for m, omitted in enumerate(sizes)
        if m >= _KEPT and omitted
    ]
    polynomial = sympy.S.Zero
    for term in terms[:_KEPT][::-1]:
        polynomial = polynomial * (variable - root) + term.evalf(17)
    near = (variable - root) ** 2 < min(widths, default=1e-2) ** 2
    return sympy.Piecewise((polynomial, near), (part, True))
