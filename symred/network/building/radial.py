"""Find the stable radius of a radial law, exactly wherever there is a formula for it.

The radius is a root of growth(R) with a negative slope. Candidates come from formulas or, if
growth has no symbols, from a search for changes of sign. SymPy can seldom decide the sign of an
expression with symbols, so each candidate is classified numerically, in high precision, at sample
values of the symbols.
"""

import random
from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from itertools import pairwise
from typing import Any, Literal

import mpmath
import sympy
from sympy import Expr, Rational

from symred.expressions.arithmetic import checked
from symred.expressions.exact import real
from symred.expressions.names import FUNCTIONS, REAL_FUNCTIONS
from symred.expressions.python_values import as_tree
from symred.expressions.roots import as_polynomial, root_formulas, tidy
from symred.expressions.sympy_text import to_text
from symred.expressions.syntax import OPERATORS, Tree, walk
from symred.network.model import RADIUS, RadialLaw
from symred.support.errors import InputError
from symred.support.feedback import note
from symred.support.messages import listed, shortened

#: Digits of a radius that has no formula: three times those of a float.
_DIGITS = 48
#: Such a radius is sought from 10^-12 to 10^12, which covers any sensible choice of units.
_SEARCHED_DECADES = 12
#: Points in a decade of that search. Two roots less than 2% apart may be missed.
_POINTS_PER_DECADE = 100
#: A decimal this close to an irrational root, relatively, stands for it, as 1.414 does for √2.
_MAX_ROUNDING_ERROR = 1e-3
#: Random values of the symbols at which a root is tried, enough to meet a narrow stable range.
_SAMPLES = 60
#: A root that was found numerically is tested for being a fraction with a denominator up to this.
_MAX_EXACT_DENOMINATOR = 10**12
#: A radius with a longer denominator than this was rounded by us, since no user types one.
_MIN_ROUNDED_DENOMINATOR = 10**20
#: Relative departure from a straight line, next to a root, beyond which growth has no slope there.
_MAX_NONLINEARITY = 1e-6
#: Larger arguments give NaN: exp(exp(R)) at the end of the search would take forever.
_MAX_ARGUMENT = 1e300

_mp = mpmath.MPContext()
_mp.dps = 2 * _DIGITS

#: An mpmath number for each symbol.
Point = Mapping[str, Any]
#: The groups of sample points for a growth without symbols: one point that assigns nothing.
_NO_SYMBOLS: list[list[Point]] = [[{}]]
#: What a candidate is at one point. It is "outside" if it is not positive or growth is not real.
_Kind = Literal["outside", "no root", "flat", "stable", "unstable"]


def nearest_stuart_landau(law: RadialLaw, radius: Expr) -> tuple[Expr, Expr, Expr]:
    """Return ω, α and μ of the oscillator with the same cycle and the same linearisation."""
    slope = law.growth.diff(RADIUS)

    def on_cycle(function: Expr) -> Expr:
        value = function.xreplace({RADIUS: radius})
        if value.has(sympy.nan, sympy.zoo):
            raise InputError("growth and frequency must be smooth at the radius")
        if _is_rounded(law.growth, radius):  # more digits would be noise
            value = value.evalf(_DIGITS)
            value = value.xreplace({x: Rational(str(x)) for x in value.atoms(sympy.Float)})
        return tidy(real(checked(value)))

    shear = as_polynomial(sympy.cancel, law.frequency.diff(RADIUS) / slope)
    return on_cycle(law.frequency), on_cycle(shear), on_cycle(-RADIUS * slope / 2)


def stable_radius(growth: Expr, given: Expr | None, defaults: tuple[tuple[str, Expr], ...]) -> Expr:
    """Return the `given` radius if it is a stable root or, if none is given, the only such root.

    Where stability depends on symbols, their `defaults` decide.
    """
    if not growth.has(RADIUS):
        raise InputError("growth does not depend on R, so there is no limit cycle")
    symbols = (growth.free_symbols | (given or RADIUS).free_symbols) - {RADIUS}
    points = list(_sample_points(sorted(map(str, symbols)), dict(defaults)))
    if given is not None:
        return _confirmed(growth, given, points)
    formulas, complete = root_formulas(growth, RADIUS)
    if symbols and not complete:
        raise InputError("found no formula for the root of growth; give radius, or more values")
    found = _stable(growth, formulas, points) if complete else _search(growth, formulas)
    if len(found) > 1:
        raise InputError(f"growth has several stable roots, {_shown(found)}; choose with radius")
    if not found:
        where = "" if complete else f" from 1e-{_SEARCHED_DECADES} to 1e{_SEARCHED_DECADES}"
        raise InputError(
            f"growth has no stable root{where}: it must pass from positive to negative, with a "
            "slope, at some R > 0"
        )
    return _with_note_if_rounded(growth, found[0])


def _confirmed(growth: Expr, radius: Expr, points: list[list[Point]]) -> Expr:
    """Return the user's radius, or the root that it rounds; otherwise say what is wrong."""
    kinds = {_classify(growth, radius, point) for group in points for point in group}
    if "stable" in kinds and "no root" not in kinds:
        return radius
    formulas, complete = root_formulas(growth, RADIUS)
    if growth.free_symbols == {RADIUS} and not complete:
        others = _search(growth, formulas)
    else:
        others = _stable(growth, formulas, points)
    for root in others if radius.is_Rational and "no root" in kinds else ():
        is_irrational = root.is_number and (not root.is_Rational or _is_rounded(growth, root))
        if is_irrational and abs(radius / root - 1) < _MAX_ROUNDING_ERROR:
            note(f"[radial]: took the radius {float(radius):g} for the root {_shown([root])}")
            return _with_note_if_rounded(growth, root)
    fault = "is an unstable root of growth"
    if "flat" in kinds:
        fault = "is not a stable root of growth: the slope there must be negative"
    if "no root" in kinds or kinds == {"outside"}:
        fault = "is not a root of growth"
    hint = f"; it is stable at {_shown(others)}" if others else ""
    raise InputError(f"the radius {_shown([radius])} {fault}{hint}")


def _search(growth: Expr, formulas: list[Expr]) -> list[Expr]:
    """Return the stable roots of a growth without symbols, by bisection where its sign changes."""
    tree, found = _tree(growth), _stable(growth, formulas, _NO_SYMBOLS)
    steps = _SEARCHED_DECADES * _POINTS_PER_DECADE
    # Half steps keep the points away from round numbers, which are often roots.
    grid = (_mp.mpf(10 ** ((k + 0.5) / _POINTS_PER_DECADE)) for k in range(-steps, steps))
    for (low, before), (high, after) in pairwise((r, _value_at(tree, {"R": r})) for r in grid):
        if before > 0 > after and not any(low < float(root) < high for root in found):
            for _ in range(4 * _DIGITS):  # four halvings gain over a digit
                middle = (low + high) / 2
                low, high = (middle, high) if _value_at(tree, {"R": middle}) > 0 else (low, middle)
            root = Rational(_mp.nstr(low, _DIGITS))
            simple = root.limit_denominator(_MAX_EXACT_DENOMINATOR)
            found.append(simple if growth.xreplace({RADIUS: simple}) == 0 else root)
    return sorted(_stable(growth, found, _NO_SYMBOLS))


def _stable(growth: Expr, roots: list[Expr], points: list[list[Point]]) -> list[Expr]:
    """Return the roots that are stable at some point of the first group in which any root is."""
    for group in points:
        found = [r for r in roots if any(_classify(growth, r, p) == "stable" for p in group)]
        if found:
            return list(dict.fromkeys(found))
    return []


def _sample_points(names: list[str], defaults: Mapping[str, Expr]) -> Iterator[list[Point]]:
    """Yield groups of values for the symbols: the file's, then positive ones, then any."""
    generator = random.Random(0)
    if all(name in defaults for name in names):
        yield [{name: _value_at(as_tree(defaults[name]), {}) for name in names}]
    for signs in ((1,), (1, -1)) if names else ():
        yield [
            {
                name: _mp.mpf(generator.choice(signs) * generator.lognormvariate(0, 2))
                for name in names
            }
            for _ in range(_SAMPLES)
        ]


def _classify(growth: Expr, root: Expr, point: Point) -> _Kind:
    """Return what kind of point a candidate is for growth, at these values of the symbols."""
    radius = _value_at(_tree(root), point)
    if not radius > 0:
        return "outside"
    # Compare values next to the root. A derivative could mistake a pole or a kink for a slope.
    step, tree = _mp.mpf(10) ** (-_DIGITS // 3), _tree(growth)
    far, near, here, beyond = (
        _value_at(tree, {**point, "R": radius * (1 + k * step)}) for k in (-2, -1, 0, 1)
    )
    if _mp.isnan(near + beyond):
        return "outside"
    if not abs(here) <= step * abs(near):
        return "no root"
    if not abs(far - 2 * near) + abs(near + beyond) < _MAX_NONLINEARITY * abs(near):
        return "flat"
    return "stable" if near > 0 else "unstable"


@lru_cache(maxsize=1024)
def _tree(value: Expr) -> Tree:
    return as_tree(value.xreplace({RADIUS: sympy.Symbol("R")}))


def _bounded(function: Callable[..., Any]) -> Callable[..., Any]:
    """Return the function, giving NaN for arguments that are too large."""
    return lambda *arguments: (
        function(*arguments) if abs(arguments[-1]) < _MAX_ARGUMENT else _mp.nan
    )


#: The operations with which `walk` evaluates a tree in mpmath.
_MPMATH_OPERATIONS = {**OPERATORS, "^": _bounded(pow)} | {
    name: _bounded(getattr(_mp, name)) for name in (*FUNCTIONS, *REAL_FUNCTIONS)
}


def _value_at(tree: Tree, point: Point) -> Any:
    """Return the value of a tree in high precision; NaN where it is not real."""

    def leaf(x: str | Expr) -> Any:
        if isinstance(x, str):
            return point[x]
        return _mp.mpf(x.p) / x.q if isinstance(x, Rational) else +_mp.pi

    try:
        value = walk(tree, leaf, _MPMATH_OPERATIONS)
    except ArithmeticError:
        return _mp.nan
    return _mp.nan if value.imag else value.real


def _is_rounded(growth: Expr, radius: Expr) -> bool:
    """Return whether a radius is our decimal for a root that has no formula."""
    is_long = isinstance(radius, Rational) and radius.q > _MIN_ROUNDED_DENOMINATOR
    return bool(is_long and growth.xreplace({RADIUS: radius}) != 0)


def _with_note_if_rounded(growth: Expr, radius: Expr) -> Expr:
    if _is_rounded(growth, radius):
        note(f"[radial]: the radius {float(radius):.10g} has no formula; took {_DIGITS} digits")
    return checked(radius)


def _shown(radii: list[Expr]) -> str:
    radii = sorted(radii) if all(radius.is_number for radius in radii) else radii
    return listed(f"{float(r):.6g}" if r.is_number else shortened(to_text(r)) for r in radii)
