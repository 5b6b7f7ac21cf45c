"""The search for a stable periodic orbit: follow the flow until it repeats, then use Newton."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import sympy
from scipy.integrate import DOP853, solve_ivp
from scipy.optimize import brentq

from symred.numeric.field import Array, VectorField, coordinates
from symred.numeric.integrate import advance
from symred.support.errors import InputError

PRECISION = 1e-13
_SEARCH_STEPS = 20_000
_MOST_PEAKS = 64  # maxima of the first variable in one period
_REPEATS = 1e-4
_NEUTRAL = 1e-4


@dataclass(frozen=True, eq=False)
class Orbit:
    """A periodic solution, which starts where its first variable is largest."""

    start: Array
    period: float
    #: The linearised map over one period.
    monodromy: Array
    #: The range of each variable.
    scale: Array


class _Hopeless(InputError):
    """The search would end in the same way from another start."""


class _Peak(NamedTuple):
    time: float
    state: Array
    #: The extremes of each variable since the peak before.
    low: Array
    high: Array


@lru_cache(maxsize=1024)
def find_orbit(
    field: VectorField, initial: tuple[float, ...] | None, names: tuple[str, ...] = ()
) -> Orbit:
    """The stable cycle that attracts `initial` or, without it, one of a few generic states.

    Messages call the variables by their `names`.
    """
    if conserved := _conserved(field, names):
        raise InputError(
            f"{conserved} is a conserved quantity, so no cycle is isolated; "
            "give it a value, and eliminate one variable"
        )
    generic = 1 / np.sqrt(np.arange(2, len(field.rates) + 2))
    starts = [np.array(initial)] if initial else [size * generic for size in (1, 0.1, 5, -1)]
    causes = []
    for start in starts:
        try:
            with np.errstate(all="ignore"):
                return _stable(_refine(field, *_recurrence(field, start)))
        except _Hopeless as error:
            causes.append(str(error))
            break
        except InputError as error:
            causes.append(f"{error}; if there is a cycle, point to it with [initial]")
    raise InputError(f"no stable limit cycle was found: {causes[0]}")


def _conserved(field: VectorField, names: tuple[str, ...]) -> sympy.Expr | None:
    """A weighted sum of the variables that never changes."""
    rates = [sympy.expand_mul(rate).as_coefficients_dict() for rate in field.rates]
    terms = list(dict.fromkeys(term for rate in rates for term in rate))
    weights = sympy.Matrix([[rate.get(term, 0) for rate in rates] for term in terms]).nullspace()
    variables = [sympy.Symbol(name) for name in names] or coordinates(len(rates))
    return weights[0].dot(variables) if weights else None


def _place(state: Array) -> str:
    return "(" + ", ".join(f"{value:.4g}" for value in state.round(6) + 0.0) + ")"


def _peaks(field: VectorField, start: Array) -> Iterator[_Peak]:
    """The maxima of the first variable along one solution."""
    if not np.isfinite(field(start)).all():
        raise InputError(f"the equations are not finite at the start, {_place(start)}")
    least = abs(start[start != 0]).min(initial=1)
    solver = DOP853(field.for_scipy(), 0, start, np.inf, rtol=1e-9, atol=1e-12 * least)
    low, high, rising, fastest = start, start, False, 0.0
    for _ in range(_SEARCH_STEPS):
        solver.step()
        failed = solver.status == "failed"
        if not abs(solver.y).max() < (10 + 10 * abs(start).max() if failed else 1e12):
            raise InputError("the solution blows up")
        if failed:
            raise InputError(f"the equations are singular or not finite near {_place(solver.y)}")
        rates = field(solver.y)
        fastest = max(fastest, abs(rates).max())
        if abs(rates).max() <= 1e-8 * fastest:
            raise InputError(f"the solution comes to rest at the fixed point {_place(solver.y)}")
        low, high = np.minimum(low, solver.y), np.maximum(high, solver.y)
        if rising and rates[0] < 0:
            time, state = _summit(field, solver)
            yield _Peak(time, state, low, high)
            low = high = state
        rising = rates[0] >= 0


def _summit(field: VectorField, solver: DOP853) -> tuple[float, Array]:
    path = solver.dense_output()
    try:
        time = brentq(lambda t: field(path(t))[0], solver.t_old, solver.t, xtol=1e-300, disp=False)
    except ValueError:  # round-off has moved the maximum just past an end of the step
        time = solver.t
    return time, path(time)


def _recurrence(field: VectorField, start: Array) -> tuple[Array, float, Array]:
    """A rough start, period and scale."""
    peaks: list[_Peak] = []
    for peak in _peaks(field, start):
        low, high, top = peak.low, peak.high, peak.state
        for earlier in reversed(peaks[-_MOST_PEAKS:]):
            scale, change = _floored(high - low), abs(peak.state - earlier.state)
            if (change < _REPEATS * scale).all():
                period = peak.time - earlier.time
                scale = _units(field, np.array([low, high, top]), change, period)
                if (change < _REPEATS * scale).all():
                    return top, period, scale
            low, high = np.minimum(low, earlier.low), np.maximum(high, earlier.high)
            top = earlier.state if earlier.state[0] > top[0] else top
        peaks.append(peak)
    if len(peaks) < 3:
        raise _Hopeless("the first variable does not oscillate, or the model is too stiff")
    raise _Hopeless("the solution does not repeat: it is chaotic, or it settles very slowly")


def _floored(ranges: Array) -> Array:
    floored: Array = np.maximum(ranges, 1e-3 * ranges.max())
    return floored


def _units(field: VectorField, states: Array, change: Array, period: float) -> Array:
    """Each variable's range, however small, unless it is constant on the cycle.

    A constant one is still settling, or moves far less than the others could drive it.
    """
    ranges = np.ptp(states, axis=0)
    slopes = np.fmax.reduce([abs(field.jacobian(state)) for state in states])
    driven = (slopes - np.diag(slopes.diagonal())) @ ranges / (slopes.diagonal() + 1 / period)
    return np.where((change < 0.1 * ranges) & (ranges > 1e-5 * driven), ranges, _floored(ranges))


def _refine(field: VectorField, start: Array, period: float, scale: Array) -> Orbit:
    """Newton's method for y(T) = y(0) with f₁(y(0)) = 0."""
    size = len(start)
    for _ in range(12):
        end, monodromy = _linearised(field, start, period, scale)
        orbit = Orbit(start, period, monodromy, scale)
        if np.sort(abs(np.linalg.eigvals(monodromy) - 1))[:2].max() < _NEUTRAL:
            raise _Hopeless(
                "its cycles are neutral, as when a quantity is conserved: they do not attract or "
                "do so too weakly to tell"
            )
        matrix = np.zeros((size + 1, size + 1))
        matrix[:size, :size], matrix[:size, size] = monodromy - np.eye(size), field(end)
        matrix[size, :size] = field.jacobian(start)[0]
        rows, columns = np.append(scale, scale[0] / period), np.append(scale, period)
        miss = np.append(start - end, -field(start)[0]) / rows
        step = np.linalg.lstsq(matrix * columns / rows[:, None], miss, rcond=1e-14)[0]
        step, change = step * columns, abs(step).max()
        if not change < 0.3:
            break
        start, period = start + step[:size], period + step[size]
        if change < 1e-8:  # the next step would be about its square
            monodromy = _linearised(field, start, period, scale)[1] if change > 1e-12 else monodromy
            return _shortest(field, replace(orbit, start=start, period=period, monodromy=monodromy))
    raise InputError("the oscillation drifts, and no cycle lies near it")


def _linearised(
    field: VectorField, start: Array, period: float, scale: Array
) -> tuple[Array, Array]:
    size = len(start)
    pairs = np.hstack([np.tile(start, (size, 1)), np.diag(scale)])
    try:
        pairs = advance(field.tangent, pairs, period, PRECISION, np.tile(scale, 2))
    except InputError:
        raise InputError("nearby solutions fly apart: it is chaotic, or not smooth") from None
    return pairs[0, :size], pairs[:, size:].T / scale


def _shortest(field: VectorField, orbit: Orbit) -> Orbit:
    """A solution that spirals around its cycle may first repeat after several periods."""
    path = solve_ivp(
        field.for_scipy(),
        (0, 0.51 * orbit.period),
        orbit.start,
        "DOP853",
        rtol=1e-10,
        atol=1e-10 * orbit.scale,
        dense_output=True,
    ).sol
    for turns in range(_MOST_PEAKS, 1, -1):
        if (abs(path(orbit.period / turns) - orbit.start) < 1e-7 * orbit.scale).all():
            return _refine(field, orbit.start, orbit.period / turns, orbit.scale)
    return orbit


def _stable(orbit: Orbit) -> Orbit:
    multipliers: Array = np.linalg.eigvals(orbit.monodromy)
    largest = abs(np.delete(multipliers, abs(multipliers - 1).argmin())).max()
    if largest > 1 - _NEUTRAL:
        raise InputError(f"the cycle that it meets has a Floquet multiplier of size {largest:.3g}")
    return orbit
