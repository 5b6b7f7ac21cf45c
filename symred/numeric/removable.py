"""Removable singularities, such as that of x/(1 − exp(−x)) in the rates of a neuron.

Floats give 0/0 at one point only, but around it they lose digits, and derivatives lose more. So
near such a point, the singular part of an expression is replaced by its Taylor polynomial.
"""

from collections.abc import Iterator
from functools import lru_cache

import symengine
import sympy
from sympy import Expr, Symbol

from symred.expressions.arithmetic import operands
from symred.expressions.overflow import without_overflow
from symred.expressions.signs import never_vanishes
from symred.expressions.switches import Switch

#: Terms of the polynomial. With these it holds far enough out that the quotient has its digits.
_POLYNOMIAL_TERMS = 12
#: Terms of the series from which the polynomial's error is estimated.
_SERIES_TERMS = 18
#: SymEngine's last terms are wrong, one for each power of zero that cancels, so it makes more.
_SPARE_TERMS = 8
#: The half-width of the patch if the series ends, and so gives no estimate.
_DEFAULT_WIDTH = 1e-2
_OFFSET = Symbol("offset from the singularity", real=True)


@lru_cache(maxsize=256)
def regular(expression: Expr) -> Expr:
    """Return the same function, ready to be compiled and evaluated in floats.

    It keeps its digits at a removable singularity, and a steep logistic function does not overflow.
    """
    for variable, root in dict.fromkeys(_possible_singularities(expression)):
        expression = _patched(expression, variable, root)
    return without_overflow(expression)


def _possible_singularities(expression: Expr) -> Iterator[tuple[Expr, Expr]]:
    """Yield each (variable, value) at which a denominator vanishes together with a linear part."""
    for denominator in dict.fromkeys(_denominators(expression)):
        if never_vanishes(denominator):
            continue
        for variable in sympy.ordered(denominator.free_symbols):
            for root in _roots_of_linear_parts(expression, variable):
                if _vanishes(denominator, variable, root):
                    yield variable, root


@lru_cache(maxsize=256)
def _roots_of_linear_parts(expression: Expr, variable: Expr) -> tuple[Expr, ...]:
    """Return where each part of an expression that is linear in the variable vanishes."""
    roots = []
    for part in dict.fromkeys(sympy.preorder_traversal(expression)):
        if isinstance(part, Expr) and part.has(variable) and part.is_polynomial(variable):
            slope = part.diff(variable)
            if slope != 0 and not slope.has(variable):
                roots.append(sympy.expand(variable - part / slope))
    return tuple(root for root in dict.fromkeys(roots) if not root.has(variable))


def _denominators(expression: Expr) -> Iterator[Expr]:
    """Yield what the expression divides by, outside the parts that are patched already."""
    if isinstance(expression, sympy.Pow) and expression.exp.is_negative:
        yield expression.base
    if not expression.is_Piecewise:
        for part in operands(expression):
            yield from _denominators(part)


@lru_cache(maxsize=4096)
def _vanishes(expression: Expr, variable: Expr, root: Expr) -> bool:
    if not expression.has(variable) or never_vanishes(expression):
        return False
    return bool(sympy.expand(expression.xreplace({variable: root})) == 0)


def _patched(expression: Expr, variable: Expr, root: Expr) -> Expr:
    """Return the expression with each part patched that is 0/0 or ∞ − ∞ at the root.

    It works from the inside out. The poles of a sum may cancel, as may a product's zero and pole.
    """

    def is_singular(part: Expr) -> bool:
        return any(_vanishes(denominator, variable, root) for denominator in _denominators(part))

    def takes_part(part: Expr) -> bool:
        return is_singular(part) or (expression.is_Mul and _vanishes(part, variable, root))

    if not is_singular(expression):
        return expression
    expression = expression.func(*(_patched(part, variable, root) for part in operands(expression)))
    if not (expression.is_Add or expression.is_Mul) or not is_singular(expression):
        return expression
    group, rest = sympy.sift(expression.args, takes_part, binary=True)
    singular_part = _with_polynomial(expression.func(*group), variable, root)
    patched: Expr = expression.func(singular_part, *rest)
    return patched


def _with_polynomial(part: Expr, variable: Expr, root: Expr) -> Expr:
    """Return the part, with its Taylor polynomial as far out as that is exact in floats.

    A true pole has no such polynomial, and stays as it is.
    """
    unpatched = part.replace(sympy.Piecewise, lambda near, far: far[0])
    shifted = unpatched.xreplace({variable: root + _OFFSET})
    if shifted.has(sympy.Abs, Switch):
        return part
    try:
        count = _SERIES_TERMS + _SPARE_TERMS
        series = symengine.series(shifted, symengine.sympify(_OFFSET), n=count)
        # SymEngine's symbols come back without their assumptions.
        names = {Symbol(symbol.name): symbol for symbol in shifted.free_symbols}
        terms = sympy.Poly(sympy.sympify(series).xreplace(names), _OFFSET).all_coeffs()[::-1]
    except (RuntimeError, NotImplementedError, sympy.PolynomialError):
        return part
    typical = dict.fromkeys(shifted.free_symbols, sympy.Float(0.7))
    sizes = [abs(complex(term.xreplace(typical))) for term in terms[:_SERIES_TERMS]]
    polynomial: Expr = sympy.S.Zero
    for term in reversed(terms[:_POLYNOMIAL_TERMS]):
        polynomial = polynomial * (variable - root) + term.evalf(17)
    is_near = (variable - root) ** 2 < _exact_width(sizes) ** 2
    return sympy.Piecewise((polynomial, is_near), (part, True))


def _exact_width(sizes: list[float]) -> float:
    """Return the offset up to which each omitted term is below the round-off of a kept one."""
    kept = sizes[:_POLYNOMIAL_TERMS]
    widths = [
        max((1e-16 * size / omitted) ** (1 / (m - n)) for n, size in enumerate(kept))
        for m, omitted in enumerate(sizes)
        if m >= _POLYNOMIAL_TERMS and omitted
    ]
    return float(min(widths, default=_DEFAULT_WIDTH))
