"""Choose the interval of a parameter in which locking ranges are sought.

If the parameter tunes a frequency, ranges lie near *resonances*: the values at which a slow angle
stands still without coupling, or at which a damped node is driven at its own frequency. The
interval then spans all resonances that were found, and extends beyond them until the detuning
outweighs the coupling. Any other parameter is searched far around its starting value.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from symred.analysis.families import Family
from symred.analysis.margins import rate_bounds
from symred.results.expansion import Mode
from symred.support.arrays import FloatArray

#: The default interval extends this many times the size of the starting value each way.
_HALF_WIDTH = float(np.sinh(3))
#: Values at which formulas for the frequencies are scanned for resonances.
_SCANNED_VALUES = 2001
#: Steps of the secant method. A smooth detuning needs fewer than ten.
_MAX_SECANT_STEPS = 30
#: Steps away from a resonance, each twice as long as the last.
_MAX_OUTWARD_STEPS = 12
#: The first of them is this many times the half-width that the range would have at order 1.
_FIRST_STEP_MARGIN = 1.3
#: A trial step is the starting value divided by this. A prime is unlikely to hit a round number.
_TRIAL_STEP_DIVISOR = 97
#: Values that differ by less than this fraction of their scale are one, apart from round-off.
_SAME_VALUE = 1e-9


class Interval(NamedTuple):
    """Where to search."""

    low: float
    high: float
    #: The resonances within it, starting with the nearest to the starting value.
    resonances: tuple[float, ...]


def search_interval(
    family: Family, start: float, epsilons: Sequence[float], given: tuple[float, float] | None
) -> Interval:
    """Return the interval around `start`, or the `given` one, with its resonances."""
    size = abs(start)
    low, high = given or (start - _HALF_WIDTH * size, start + _HALF_WIDTH * size)
    # The resonances of the slow angles, and then those of the damped nodes.
    locking = list(_secant_zero(_detuning_of(family, start), start))
    damped: list[float] = []
    if family.is_cheap:
        locking += (x for _, x in _zeros(partial(_detunings, family), low, high))
        damped += (
            x for _, x in _zeros(partial(_damped_mismatches, family, start=start), low, high)
        )
    resonances = _distinct([*locking, *damped], start)
    if given or not locking:
        return Interval(low, high, tuple(x for x in resonances if low < x < high))
    low, high = (
        _outwards(family, value, side, epsilons, size)
        for value, side in ((min(resonances), -1), (max(resonances), 1))
    )
    return Interval(low, high, tuple(resonances))


def other_resonances(family: Family, low: float, high: float) -> list[tuple[float, Mode]]:
    """Return each value in an interval at which an averaged angle stands still, with that angle.

    The simplest angles come first, as their ranges tend to be the widest.
    """
    if not family.divisors:
        return []
    modes = sorted(family.divisors, key=lambda mode: sum(abs(index) for _, index in mode))
    indices = np.zeros((len(family.equations.expansion.nodes), len(modes)))
    for column, mode in enumerate(modes):
        for node, index in mode:
            indices[node, column] = index

    def rates(values: FloatArray) -> FloatArray:
        return family.frequencies(values[:, None]) @ indices

    found: dict[float, Mode] = {}
    for column, value in sorted(_zeros(rates, low, high)):
        found.setdefault(value if abs(value) > _SAME_VALUE * (high - low) else 0.0, modes[column])
    return list(found.items())


def _detunings(family: Family, values: FloatArray) -> FloatArray:
    """Return the rate of each slow angle without coupling, in the shape (values, angles)."""
    angles, omega = family.equations.angles, family.frequencies(values[:, None])
    if family.is_cheap:
        omega = omega[:, angles.nodes]
    return np.asarray((angles.matrix @ omega.T).T)


def _detuning_of(family: Family, start: float) -> Callable[[float], float]:
    """Return the detuning of the slow angle that the parameter changes most."""
    step = abs(start) / _TRIAL_STEP_DIVISOR
    here, nearby = _detunings(family, np.array([start, start + step]))
    angle = np.nan_to_num(abs(nearby - here)).argmax()
    return lambda value: float(_detunings(family, np.array([value]))[0, angle])


def _damped_mismatches(family: Family, values: FloatArray, start: float) -> FloatArray:
    """Return |ν| − |ω| for each pair of a damped node and another, where ω keeps its sense."""
    expansion = family.equations.expansion
    # Two more rows, near and at the start, show which nodes are alike and how each one turns.
    omega = family.frequencies(np.concatenate([values, start * np.array([1.1, 1])])[:, None])

    def distinct(nodes: Sequence[int]) -> FloatArray:
        """Return the frequencies of these nodes, once for all that agree near the start."""
        firsts = {tuple(omega[-2:, k]): k for k in nodes}
        return omega[:, list(firsts.values())]

    own, driving = abs(distinct(expansion.damped)[:-2]), distinct(expansion.phase_nodes)
    driving = driving[:-2] * np.where(driving[-1] < 0, -1, 1)
    return np.asarray((own[:, :, None] - driving[:, None, :]).reshape(len(values), -1))


def _zeros(
    function: Callable[[FloatArray], FloatArray], low: float, high: float
) -> list[tuple[int, float]]:
    """Return (column, value) wherever a column of the function changes sign, but not by a pole."""
    values = np.linspace(low, high, _SCANNED_VALUES)
    table = function(values)
    if not table.size:
        return []
    distinct = np.unique(table, axis=1, return_index=True)[1]
    found = []
    for column in distinct:
        rates = table[:, column]

        def rate(value: float, column: int = column) -> float:
            return float(np.nan_to_num(function(np.array([value]))[0, column], nan=np.inf))

        changes = np.diff(rates > 0) & np.isfinite(rates[:-1] + rates[1:])
        for k in np.flatnonzero(changes):
            zero = brentq(rate, values[k], values[k + 1], xtol=1e-14 * (high - low), disp=False)
            if abs(rate(zero)) < 1e-3 * abs(rates[k : k + 2]).max():  # at a pole it has grown
                found.append((int(column), float(zero)))
    return found


def _secant_zero(detuning: Callable[[float], float], start: float) -> Iterator[float]:
    """Yield the zero that the secant method finds, if any. It may lie far from the start."""
    size = abs(start)
    last, step, slope = start, size / _TRIAL_STEP_DIVISOR, 0.0
    for _ in range(_MAX_SECANT_STEPS):
        value = last + step
        if not np.isfinite(detuning(value)):
            step /= 2 if slope else -2
            continue
        if abs(step) > 1e-6 * size:  # shorter steps would give a slope that is mostly noise
            if slope and abs(detuning(value)) > abs(detuning(last)):  # far too long a step
                step /= 2
                continue
            slope = (detuning(value) - detuning(last)) / step
        if not slope or not np.isfinite(slope):
            return
        last, step = value, -detuning(value) / slope
        if abs(step) <= 1e-12 * max(abs(value), size):
            yield value
            return


def _distinct(values: Sequence[float], start: float) -> list[float]:
    """Return the values without near duplicates, sorted by their distance from the start."""
    kept: list[float] = []
    for value in sorted(values, key=lambda x: abs(x - start)):
        if all(abs(value - other) > _SAME_VALUE * max(abs(value), abs(start)) for other in kept):
            kept.append(value)
    return kept


def _outwards(
    family: Family, resonance: float, side: int, epsilons: Sequence[float], size: float
) -> float:
    """Walk away from a resonance until some slow angle drifts at every ε, in its detuned sense."""
    nudge = 1e-4 * size
    here, nearby = _detunings(family, np.array([resonance, resonance + side * nudge]))
    slope = np.nan_to_num(abs(nearby - here)).max() / nudge
    least, greatest = rate_bounds(family.flow(np.array([[resonance]])).at(epsilons))
    coupling = np.nan_to_num(np.maximum(abs(least - here), abs(greatest - here))).max()
    width = float(_FIRST_STEP_MARGIN * coupling / slope) if slope else 0.0
    value, step = resonance, side * (width or 1e-6 * size)
    for _ in range(_MAX_OUTWARD_STEPS):
        flow = family.flow(np.array([[value + step]]))
        if not flow.exists[0]:
            step /= 2
            continue
        value += step
        least, greatest = rate_bounds(flow.at(epsilons))
        drifts = np.where(flow.detuning > 0, least > 0, greatest < 0)
        if drifts.any(axis=1).all():
            break
        step = value - resonance
    return value
