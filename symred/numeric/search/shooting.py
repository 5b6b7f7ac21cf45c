"""Skip the rest of a solution's approach to its cycle, however slow that is.

The return map P takes a state on a Poincaré section to the next. Newton's method for P(x) = x
could leap to another cycle than the one that attracts x. So each step instead skips a number of
periods, by the implicit Euler method for dx/dn = P(x) − x. That number grows, until the step is
Newton's (pseudo-transient continuation).
"""

from dataclasses import dataclass
from functools import reduce

import numpy as np

from symred.numeric.search.diagnosis import HopelessError
from symred.numeric.search.oscillator import Oscillator
from symred.numeric.search.returns import crossings
from symred.numeric.search.trajectory import Trajectory, follow_solution
from symred.support.arrays import BoolArray, FloatArray

#: A Floquet multiplier this close to 1 cannot be told from 1, given the errors of a simulation.
NEUTRAL_MARGIN = 1e-5
#: The cycle is reached when it is nearer than this, in units of each variable's range. From there,
#: `refine.py` converges even at a spike.
_CLOSE = 1e-6
#: A lap that closes to this fraction closes as well as the integrator can tell.
_INTEGRATION_NOISE = 1e-7
#: The periods that the first step skips, and the factor by which that changes after each.
_FIRST_SKIP = 32
_SKIP_GROWTH = 4
#: Enough to skip a million periods, to retreat a few times, and to converge.
_MOST_LAPS = 20
#: Near a cycle with a larger multiplier, the solution leaves so soon that it is simply followed.
_FAST_GROWTH = 1.05
#: Periods simulated for one lap: one to reach the section, the lap itself, and some to spare.
_PERIODS_SIMULATED = 2.7
#: A variable is still settling if it changes by this fraction of its range in one lap.
_SETTLING = 0.1


@dataclass(frozen=True, eq=False)
class Lap:
    """The part of a trajectory from a crossing of a section until its return, a period later."""

    path: Trajectory
    start: float
    stop: float
    #: The variable whose value defines the section.
    section: int
    #: The unit of each variable, and whether it oscillates.
    scale: FloatArray
    varies: BoolArray


def closed_lap(
    oscillator: Oscillator, path: Trajectory, period: float, scale: FloatArray, largest: FloatArray
) -> Lap | None:
    """Return a lap of the stable cycle that the path approaches, or None if none is in sight.

    `period` is a rough guess, and `largest` the largest size that each variable has had.
    """
    steps = int(np.count_nonzero(path.times > path.times[-1] - period))

    def lap_from(state: FloatArray, period: float, scale: FloatArray) -> Lap | None:
        duration = _PERIODS_SIMULATED * period
        path = follow_solution(oscillator, state, scale, 1000 + 10 * steps, duration)
        return _lap_of(oscillator, path, period, largest) if path.ending == "time" else None

    if path.times[-1] > _PERIODS_SIMULATED * period:
        lap = _lap_of(oscillator, path, period, largest)
    else:
        lap = lap_from(path.states[-1], period, scale)
    skip = float(_FIRST_SKIP)
    misses: list[float] = []
    was_settled = False
    for _ in range(_MOST_LAPS):
        if lap is None:
            return None
        first, last = lap.path.at(np.array([lap.start, lap.stop]))
        free = np.arange(len(first)) != lap.section
        miss = (oscillator.difference(last, first) / lap.scale)[free]
        misses.append(abs(miss).max(initial=0))
        # Unless a variable is still settling, the laps must close better and better.
        if lap.varies.all() and was_settled and misses[-1] > misses[-2]:
            return None
        was_settled = bool(lap.varies.all()) and len(misses) > 1
        if misses[-1] < 10 * _CLOSE:
            oscillator.check_switches(lap.path.between(lap.start, lap.stop)[1])
        jacobian = _return_jacobian(lap, last)[free][:, free]
        if not np.isfinite(jacobian).all():
            return None
        multipliers = np.linalg.eigvals(jacobian)
        growth = abs(multipliers).max(initial=0)
        if growth > _FAST_GROWTH:
            return None
        is_closed = misses[-1] < _INTEGRATION_NOISE
        if abs(growth - 1) < NEUTRAL_MARGIN:
            if not is_closed:  # as on a torus
                return None
            raise HopelessError(
                "its cycles are neutral, as when a quantity is conserved: they do not attract or "
                "do so too weakly to tell"
            )
        identity = np.eye(len(miss))
        if is_closed or abs(np.linalg.solve(identity - jacobian, miss)).max() < _CLOSE:
            return lap if growth < 1 else None
        if growth > 1:  # a longer step would turn the growth into decay
            skip = min(skip, 0.5 / (growth - 1))
        step = np.zeros(len(first))
        step[free] = np.linalg.solve(identity * (1 + 1 / skip) - jacobian, miss)
        following = lap_from(first + step * lap.scale, lap.stop - lap.start, lap.scale)
        if following is not None:
            lap, skip = following, skip * _SKIP_GROWTH
        elif (skip := skip / _SKIP_GROWTH**2) < 1:
            return None
    return None


def _lap_of(
    oscillator: Oscillator, path: Trajectory, period: float, largest: FloatArray
) -> Lap | None:
    """Return a lap from the last few periods of a path, if it returns at all."""
    end = path.times[-1]
    times, states = path.between(end - period, end)
    # The section is that of the variable with the fewest crossings in a period, since those are
    # the hardest to mistake for each other. A variable that only drifts is no candidate.
    comes_back = ~_is_settling(oscillator, states, 0.9)
    scale, varies = oscillator.scales(times, states, largest, ~comes_back)
    laps = []
    for variable in np.flatnonzero(varies).tolist():
        times = crossings(oscillator, path, variable, end - period)
        times = times[times > end - (_PERIODS_SIMULATED - 0.1) * period]
        later = times[abs(times - times[:1] - period) < period / 2] if len(times) else times
        if len(later):
            misses = oscillator.difference(path.at(later), path.at(times[:1])) / scale
            stop = later[abs(misses[:, varies]).max(axis=1).argmin()]
            count = np.count_nonzero(times < stop)
            laps.append((count, abs(stop - times[0] - period), times[0], stop, variable))
    if not laps:
        return None
    *_, start, stop, section = min(laps)
    times, states = path.between(start, stop)
    settling = _is_settling(oscillator, states, _SETTLING)
    scale, varies = oscillator.scales(times, states, largest, settling)
    return Lap(path, start, stop, section, scale, varies) if varies[section] else None


def _is_settling(oscillator: Oscillator, states: FloatArray, fraction: float) -> BoolArray:
    """Return which variables end more than this fraction of their range from where they began."""
    changes = abs(oscillator.difference(states[-1], states[0]))
    return np.asarray(changes > fraction * np.ptp(states, axis=0))


def _return_jacobian(lap: Lap, last: FloatArray) -> FloatArray:
    """Return the Jacobian of the return map, in units of the lap's scale."""
    transfers = lap.path.transfer_matrices(lap.start, lap.stop, lap.scale)
    monodromy = reduce(np.matmul, transfers[::-1])
    velocity = lap.path.field(last) / lap.scale
    # A neighbouring solution moves on along the flow until it meets the section.
    return np.asarray(
        monodromy - np.outer(velocity / velocity[lap.section], monodromy[lap.section])
    )
