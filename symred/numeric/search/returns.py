"""Find where a trajectory comes back to an earlier state.

States are compared where one variable rises through the middle of its range: a Poincaré section.
Every variable is tried, so their order does not matter.
"""

import numpy as np

from symred.numeric.search.oscillator import Oscillator
from symred.numeric.search.trajectory import Trajectory
from symred.support.arrays import BoolArray, FloatArray

#: A trajectory nearly repeats if no variable changes by more than this fraction of its range.
_NEAR_RETURN = 1e-2
#: A variable that drifts or decays steadily counts as repeating after this many periods.
_DRIFTING_PERIODS = 20
#: The most crossings of a section in one period, such as the spikes of a burst.
_MOST_CROSSINGS = 256
#: Chord iterations for the time of a crossing. Each gains a digit or two.
_CORRECTIONS = 6


def likely_periods(
    oscillator: Oscillator, path: Trajectory, scale: FloatArray, varies: BoolArray
) -> list[float]:
    """Return the times after which the end of the path nearly repeats an earlier part.

    There are at most two: the shortest, and one that fits far better. The latter is the period
    just after a period doubling.
    """
    drift = abs(path.states[-1] - path.states[0]) * ~oscillator.is_angle
    is_drifting = drift > 0.9 * np.ptp(path.states, axis=0)
    scale = np.maximum(scale, is_drifting * drift / (_DRIFTING_PERIODS * _NEAR_RETURN))
    returns: list[tuple[float, float]] = []  # (period, distance by which the return misses)
    for variable in np.flatnonzero(varies).tolist():
        halfway = path.times[len(path.times) // 2]
        times = crossings(oscillator, path, variable, since=halfway, corrections=1)
        if len(times) > 1:
            states = path.at(times)
            misses = abs(oscillator.difference(states[:-1], states[-1]) / scale).max(axis=1)
            returns += zip((times[-1] - times[:-1]).tolist(), misses.tolist(), strict=True)
    near = sorted((period, miss) for period, miss in returns if miss < _NEAR_RETURN)
    if not near:
        return []
    shortest, its_miss = near[0]
    better = (period for period, miss in near if period > 1.5 * shortest and miss < its_miss / 10)
    return [shortest, *list(better)[:1]]


def count_swings(oscillator: Oscillator, path: Trajectory, varies: BoolArray) -> int:
    """Return how often the slowest of the varying variables rises through its middle."""
    variables = np.flatnonzero(varies).tolist()
    counts = (len(crossings(oscillator, path, i, since=0, corrections=0)) for i in variables)
    return min(counts, default=0)


def crossings(
    oscillator: Oscillator,
    path: Trajectory,
    variable: int,
    since: float,
    corrections: int = _CORRECTIONS,
) -> FloatArray:
    """Return the last times at which a variable rises through the middle of its recent range.

    The range is taken from the time `since` on. An angle that rotates crosses once in each turn.
    """
    values = path.states[:, variable]
    recent = values[path.times >= since]
    level = (recent.min() + recent.max()) / 2
    if oscillator.is_angle[variable] and np.ptp(values) > 2 * np.pi:
        turns = np.floor((values - level) / (2 * np.pi))
        steps = np.flatnonzero(np.diff(turns) * (values[-1] - values[0]) > 0)[-_MOST_CROSSINGS:]
        levels = level + 2 * np.pi * np.maximum(turns[steps], turns[steps + 1])
    else:
        steps = np.flatnonzero((values[:-1] < level) & (level <= values[1:]))[-_MOST_CROSSINGS:]
        levels = np.full(len(steps), level)
    before, after = path.times[steps], path.times[steps + 1]
    slopes = (values[steps + 1] - values[steps]) / (after - before)
    times: FloatArray = before + (levels - values[steps]) / slopes
    for _ in range(corrections if len(steps) else 0):
        times = np.clip(times + (levels - path.at(times)[:, variable]) / slopes, before, after)
    return times
