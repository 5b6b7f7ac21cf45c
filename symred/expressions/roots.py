"""Formulas for the positive roots of a function. Unlike SymPy's `solve`, this always ends soon."""

from collections.abc import Callable

import sympy
from sympy import Expr, S

from symred.expressions.arithmetic import checked, power
from symred.support.errors import InputError

_INVERSES: dict[type, Callable[[Expr], Expr]] = {
    sympy.exp: sympy.log,
    sympy.log: sympy.exp,
    sympy.atan: sympy.tan,
    sympy.tanh: lambda y: sympy.log((1 + y) / (1 - y)) / 2,
}


def as_polynomial(step: Callable[[Expr], Expr], value: Expr) -> Expr:
    """A step such as `factor`, with functions and roots other than square ones as unknowns.

    SymPy would take exp(0.123456789) for a power of exp(1e-9), and never finish.
    """
    odd = (p for p in value.atoms(sympy.Pow) if not (2 * p.exp).is_Integer)
    whole = sorted((*value.atoms(sympy.Function), *odd), key=sympy.default_sort_key)
    unknowns = {part: sympy.Dummy() for part in whole}
    return step(value.xreplace(unknowns)).xreplace({x: part for part, x in unknowns.items()})


def tidy(value: Expr) -> Expr:
    """Multiplied out or factored, whichever is shorter."""
    if value.is_number:
        return as_polynomial(lambda x: sympy.expand(sympy.radsimp(x)), value)
    forms = (as_polynomial(step, value) for step in (sympy.expand, sympy.factor))
    return min(forms, key=sympy.count_ops)


def root_formulas(function: Expr, x: Expr) -> tuple[list[Expr], bool]:
    """Formulas of which some may be positive roots, and whether there can be no other such root."""
    numerator = sympy.together(function).as_numer_denom()[0].as_independent(x, as_Add=False)[1]
    each = [_solved(numerator, x, _by_radicals)]
    if each == [None]:
        factors = sympy.Mul.make_args(as_polynomial(sympy.factor, numerator))
        bases = (factor.base if factor.is_Pow else factor for factor in factors)
        each = [_solved(base, x, _by_radicals, _by_inversion) for base in bases if base.has(x)]
    return [root for roots in each for root in roots or ()], None not in each


def _solved(
    value: Expr, x: Expr, *methods: Callable[[Expr, Expr], list[Expr] | None]
) -> list[Expr] | None:
    for method in methods:
        try:
            if (roots := method(value, x)) is not None:
                return [checked(r) for r in roots if not r.has(S.ImaginaryUnit, S.ComplexInfinity)]
        except InputError:  # too long to keep exact
            continue
    return None


def _by_radicals(value: Expr, x: Expr) -> list[Expr] | None:
    """For xᵐ (a y² + b y + c), where y is a power of x."""
    terms: dict[Expr, Expr] = {}
    for term in sympy.Add.make_args(as_polynomial(sympy.expand, value)):
        coefficient, exponent = term.as_coeff_exponent(x)
        if coefficient.has(x) or not exponent.is_Rational:
            return None
        terms[exponent] = terms.get(exponent, 0) + coefficient
    powers = sorted(terms)
    match [terms[exponent] for exponent in powers]:
        case [_]:
            return []
        case [c, b]:
            roots = [-c / b]
        case [c, b, a] if powers[0] + powers[2] == 2 * powers[1]:
            root = sympy.sqrt(as_polynomial(sympy.factor, b**2 - 4 * a * c))
            if root.is_Pow and root.base.is_Pow and root.base.exp.is_even:
                return None  # it has factors
            roots = [(-b + root) / (2 * a), (-b - root) / (2 * a)]
        case _:
            return None
    real = (tidy(y) for y in roots if not y.has(S.ImaginaryUnit))
    return [power(y, 1 / (powers[1] - powers[0])) for y in real]


def _by_inversion(value: Expr, x: Expr, target: Expr = S.Zero) -> list[Expr] | None:
    """Where x stands once, by undoing each operation around it."""
    if value == x:
        return [target]
    if value.count(x) > 1:
        return None
    (inner,) = (part for part in value.args if part.has(x))
    if value.is_Add or value.is_Mul:
        rest = value.as_independent(x, as_Add=value.is_Add)[0]
        targets = [target - rest if value.is_Add else target / rest]
    elif value.is_Pow and inner is value.base:
        size = power(target, 1 / value.exp)
        targets = [size, -size, -power(-target, 1 / value.exp)]
    elif type(value) in _INVERSES:
        targets = [_INVERSES[type(value)](target)]
    else:
        return None
    each = [_by_inversion(inner, x, y) for y in targets if not y.has(S.ImaginaryUnit)]
    return None if None in each else [root for roots in each for root in roots or ()]
