"""Find formulas for the positive roots of a function of one variable.

SymPy's `solve` may run for hours, so only two methods that are always quick are tried on each
factor: the quadratic formula in a power of x, and undoing the operations around a single x.
"""

from collections.abc import Callable

import sympy
from sympy import Expr, Pow, S

from symred.expressions.arithmetic import checked, operands, power
from symred.support.errors import InputError

_INVERSES: dict[type, Callable[[Expr], Expr]] = {
    sympy.exp: sympy.log,
    sympy.log: sympy.exp,
    sympy.atan: sympy.tan,
    sympy.tanh: lambda y: sympy.log((1 + y) / (1 - y)) / 2,
}


def as_polynomial(step: Callable[[Expr], Expr], value: Expr) -> Expr:
    """Apply a step such as `factor`, treating functions and non-square roots as unknowns.

    Otherwise SymPy would take exp(0.123456789) for a power of exp(1e-9), and never finish.
    """
    other_roots = (p for p in value.atoms(sympy.Pow) if not (2 * p.exp).is_Integer)
    opaque = sorted((*value.atoms(sympy.Function), *other_roots), key=sympy.default_sort_key)
    unknowns = {part: sympy.Dummy() for part in opaque}
    originals = {unknown: part for part, unknown in unknowns.items()}
    result: Expr = step(value.xreplace(unknowns)).xreplace(originals)
    return result


def tidy(value: Expr) -> Expr:
    """Return the value multiplied out or factored, whichever is shorter."""
    if value.is_number:
        return as_polynomial(lambda x: sympy.expand(sympy.radsimp(x)), value)
    forms = (as_polynomial(step, value) for step in (sympy.expand, sympy.factor))
    return min(forms, key=sympy.count_ops)


def root_formulas(function: Expr, x: Expr) -> tuple[list[Expr], bool]:
    """Return candidates for the positive roots, and whether no other positive root can exist."""
    numerator = sympy.together(function).as_numer_denom()[0].as_independent(x, as_Add=False)[1]
    # Each entry has the roots of one factor, or None if they were not found. Factoring is slow,
    # so the whole numerator is tried first.
    solutions = [_solved(numerator, x, _by_radicals)]
    if solutions == [None]:
        factors = sympy.Mul.make_args(as_polynomial(sympy.factor, numerator))
        bases = (factor.base if isinstance(factor, Pow) else factor for factor in factors)
        solutions = [_solved(base, x, _by_radicals, _by_inversion) for base in bases if base.has(x)]
    return [root for roots in solutions for root in roots or ()], None not in solutions


def _solved(
    value: Expr, x: Expr, *methods: Callable[[Expr, Expr], list[Expr] | None]
) -> list[Expr] | None:
    """Return the roots from the first method that applies; None if none does."""
    for method in methods:
        try:
            if (roots := method(value, x)) is not None:
                return [checked(r) for r in roots if not r.has(S.ImaginaryUnit, S.ComplexInfinity)]
        except InputError:  # too long to keep exact
            continue
    return None


def _by_radicals(value: Expr, x: Expr) -> list[Expr] | None:
    """Solve xᵐ (a y² + b y + c) = 0, where y is a power of x; None for any other form."""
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
                return None  # the discriminant is a square, so the caller should factor instead
            roots = [(-b + root) / (2 * a), (-b - root) / (2 * a)]
        case _:
            return None
    real = (tidy(y) for y in roots if not y.has(S.ImaginaryUnit))
    return [power(y, 1 / (powers[1] - powers[0])) for y in real]


def _by_inversion(value: Expr, x: Expr, target: Expr = S.Zero) -> list[Expr] | None:
    """Solve value = target by undoing each operation around x; None unless x occurs once."""
    if value == x:
        return [target]
    if value.count(x) > 1:
        return None
    (inner,) = (part for part in operands(value) if part.has(x))
    if value.is_Add or value.is_Mul:
        rest = value.as_independent(x, as_Add=value.is_Add)[0]
        targets = [target - rest if value.is_Add else target / rest]
    elif isinstance(value, Pow) and inner is value.base:
        root = power(target, 1 / value.exp)
        targets = [root, -root, -power(-target, 1 / value.exp)]
    elif type(value) in _INVERSES:
        targets = [_INVERSES[type(value)](target)]
    else:
        return None
    solutions = [_by_inversion(inner, x, y) for y in targets if not y.has(S.ImaginaryUnit)]
    return None if None in solutions else [root for roots in solutions for root in roots or ()]
