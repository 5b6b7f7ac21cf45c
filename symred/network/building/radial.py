"""A radial law's stable radius, exactly wherever there is a formula for it."""

import random
from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from itertools import pairwise
from typing import Any

import mpmath
import sympy
from sympy import Expr, Rational

from symred.expressions.arithmetic import checked
from symred.expressions.exact import real
from symred.expressions.names import FUNCTIONS, REAL_FUNCTIONS
from symred.expressions.python_values import as_tree
from symred.expressions.roots import as_polynomial, root_formulas, tidy
from symred.expressions.syntax import OPERATORS, Tree, walk
from symred.expressions.text import to_text
from symred.network.model import RADIUS, RadialLaw
from symred.support.errors import InputError
from symred.support.feedback import note
from symred.support.messages import listed, shortened

#: Of a radius that has no formula.
_DIGITS = 48
#: Such a radius is sought from 10^-_DECADES to 10^_DECADES, at so many points a decade.
_DECADES, _STEPS = 12, 100
#: A decimal within this relative distance of an irrational root stands for it.
_NEAR = 1e-3
_SAMPLES = 60

_mp = mpmath.MPContext()
_mp.dps = 2 * _DIGITS

Point = Mapping[str, Any]


def nearest_stuart_landau(law: RadialLaw, radius: Expr) -> tuple[Expr, Expr, Expr]:
    """ω, α and μ of the oscillator with the same cycle, and the same linearisation about it."""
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
    """The given radius if it is a stable root, or else the only one. Defaults settle a choice."""
    if not growth.has(RADIUS):
        raise InputError("growth does not depend on R, so there is no limit cycle")
    symbols = (growth.free_symbols | (given or RADIUS).free_symbols) - {RADIUS}
    points = list(_points(sorted(map(str, symbols)), dict(defaults)))
    if given is not None:
        return _confirmed(growth, given, points)
    formulas, complete = root_formulas(growth, RADIUS)
    if symbols and not complete:
        raise InputError("found no formula for the root of growth; give radius, or more values")
    found = _stable(growth, formulas, points) if complete else _search(growth, formulas)
    if len(found) > 1:
        raise InputError(f"growth has several stable roots, {_shown(found)}; choose with radius")
    if not found:
        where = "" if complete else f" from 1e-{_DECADES} to 1e{_DECADES}"
        raise InputError(
            f"growth has no stable root{where}: it must pass from positive to negative, with a "
            "slope, at some R > 0"
        )
    return _announced(growth, found[0])


def _confirmed(growth: Expr, radius: Expr, points: list[list[Point]]) -> Expr:
    verdicts = {_verdict(growth, radius, point) for group in points for point in group}
    if "stable" in verdicts and "no root" not in verdicts:
        return radius
    formulas, complete = root_formulas(growth, RADIUS)
    if growth.free_symbols == {RADIUS} and not complete:
        others = _search(growth, formulas)
    else:
        others = _stable(growth, formulas, points)
    for root in others if radius.is_Rational and "no root" in verdicts else ():
        is_irrational = root.is_number and (not root.is_Rational or _is_rounded(growth, root))
        if is_irrational and abs(radius / root - 1) < _NEAR:
            note(f"[radial]: took the radius {float(radius):g} for the root {_shown([root])}")
            return _announced(growth, root)
    fault = "is an unstable root of growth"
    if "flat" in verdicts:
        fault = "is not a stable root of growth: the slope there must be negative"
    if "no root" in verdicts or verdicts == {"outside"}:
        fault = "is not a root of growth"
    hint = f"; it is stable at {_shown(others)}" if others else ""
    raise InputError(f"the radius {_shown([radius])} {fault}{hint}")


def _search(growth: Expr, formulas: list[Expr]) -> list[Expr]:
    """The stable roots of a growth without symbols, from where its sign changes."""
    tree, found = _tree(growth), _stable(growth, formulas, [[{}]])
    grid = (
        _mp.mpf(10 ** ((k + 0.5) / _STEPS)) for k in range(-_DECADES * _STEPS, _DECADES * _STEPS)
    )
    for (low, before), (high, after) in pairwise((r, _at(tree, {"R": r})) for r in grid):
        if before > 0 > after and not any(low < float(root) < high for root in found):
            for _ in range(4 * _DIGITS):
                middle = (low + high) / 2
                low, high = (middle, high) if _at(tree, {"R": middle}) > 0 else (low, middle)
            root = Rational(_mp.nstr(low, _DIGITS))
            simple = root.limit_denominator(10**12)
            found.append(simple if growth.xreplace({RADIUS: simple}) == 0 else root)
    return sorted(_stable(growth, found, [[{}]]))


def _stable(growth: Expr, roots: list[Expr], points: list[list[Point]]) -> list[Expr]:
    """Those that are stable somewhere in the first group of points that has any."""
    for group in points:
        found = [r for r in roots if any(_verdict(growth, r, p) == "stable" for p in group)]
        if found:
            return list(dict.fromkeys(found))
    return []


def _points(names: list[str], defaults: Mapping[str, Expr]) -> Iterator[list[Point]]:
    """Values for the symbols, the likeliest first: the file's, positive ones, and any."""
    chance = random.Random(0)
    if all(name in defaults for name in names):
        yield [{name: _at(as_tree(defaults[name]), {}) for name in names}]
    for signs in ((1,), (1, -1)) if names else ():
        yield [
            {name: _mp.mpf(chance.choice(signs) * chance.lognormvariate(0, 2)) for name in names}
            for _ in range(_SAMPLES)
        ]


def _verdict(growth: Expr, root: Expr, point: Point) -> str:
    radius = _at(_tree(root), point)
    if not radius > 0:
        return "outside"
    # Beside the root, and not by a derivative: so a pole or a kink cannot pass for a slope.
    step, tree = _mp.mpf(10) ** (-_DIGITS // 3), _tree(growth)
    far, near, here, beyond = (
        _at(tree, {**point, "R": radius * (1 + k * step)}) for k in (-2, -1, 0, 1)
    )
    if _mp.isnan(near + beyond):
        return "outside"
    if not abs(here) <= step * abs(near):
        return "no root"
    if not abs(far - 2 * near) + abs(near + beyond) < 1e-6 * abs(near):
        return "flat"
    return "stable" if near > 0 else "unstable"


@lru_cache(maxsize=1024)
def _tree(value: Expr) -> Tree:
    return as_tree(value.xreplace({RADIUS: sympy.Symbol("R")}))


def _bounded(function: Callable[..., Any]) -> Callable[..., Any]:
    """exp(exp(R)) at the end of the search would take forever."""
    return lambda *arguments: function(*arguments) if abs(arguments[-1]) < 1e300 else _mp.nan


_REALS = {**OPERATORS, "^": _bounded(pow)} | {
    name: _bounded(getattr(_mp, name)) for name in (*FUNCTIONS, *REAL_FUNCTIONS)
}


def _at(tree: Tree, point: Point) -> Any:
    """The value in high precision; NaN where it is not real."""

    def leaf(x: str | Expr) -> Any:
        if isinstance(x, str):
            return point[x]
        return _mp.mpf(x.p) / x.q if x.is_Rational else +_mp.pi

    try:
        value = walk(tree, leaf, _REALS)
    except ArithmeticError:
        return _mp.nan
    return _mp.nan if value.imag else value.real


def _is_rounded(growth: Expr, radius: Expr) -> bool:
    is_long = radius.is_Rational and radius.q > 10**20
    return bool(is_long and growth.xreplace({RADIUS: radius}) != 0)


def _announced(growth: Expr, radius: Expr) -> Expr:
    if _is_rounded(growth, radius):
        note(f"[radial]: the radius {float(radius):.10g} has no formula; took {_DIGITS} digits")
    return checked(radius)


def _shown(radii: list[Expr]) -> str:
    radii = sorted(radii) if all(radius.is_number for radius in radii) else radii
    return listed(f"{float(r):.6g}" if r.is_number else shortened(to_text(r)) for r in radii)
