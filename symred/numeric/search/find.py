"""The search for a stable limit cycle: follow a solution until it nearly repeats, then refine."""

from functools import lru_cache

import numpy as np
from sympy import Symbol

from symred.network.model import GeneralNetwork
from symred.numeric.field import VectorField
from symred.numeric.orbit import Orbit
from symred.numeric.search import diagnosis
from symred.numeric.search.angles import check_periodic
from symred.numeric.search.diagnosis import HopelessError, as_point
from symred.numeric.search.oscillator import Oscillator
from symred.numeric.search.refine import refined_orbit
from symred.numeric.search.returns import count_swings, likely_periods
from symred.numeric.search.shooting import closed_lap
from symred.numeric.search.trajectory import Trajectory, follow_solution
from symred.numeric.smooth import NotSmoothError
from symred.support.arrays import FloatArray
from symred.support.errors import InputError
from symred.support.feedback import stage
from symred.support.messages import at

#: The solution is followed in legs of these many steps, and examined after each. A smooth cycle
#: takes about a hundred steps and a burst some thousands; all legs together take a few seconds.
_LEGS = (500, 1000, 2000, 4000, 8000, 16_000, 32_000, 64_000)
#: A solution that still stops moving in a leg this long is not nudged again.
_STEPS_FOR_REST = 2000
#: Chaos is looked for only in legs this long, so that a chaotic transient has time to end.
_STEPS_FOR_CHAOS = 16_000
#: The longest legs are for long bursts. They are skipped once every variable oscillates this many
#: times in a leg.
_ENOUGH_SWINGS = 16
#: Without [initial], the search starts at these multiples of a generic state. The later ones are
#: for variables in very small or very large units.
_START_SIZES = (1, 0.1, 5, -1, 1e-3, 1e3, 1e-6, 1e6, 1e-9)
#: A solution that sits on an unstable fixed point is moved by this fraction of its size.
_NUDGE = 1e-4
#: A solution may be caught in an unstable subspace, as by a symmetry. After the leg of this
#: length, each is therefore moved by up to this fraction of its unit.
_STEPS_BEFORE_NUDGE = 4000
_SMALL_NUDGE = 1e-6


def orbit_of(network: GeneralNetwork, k: int) -> tuple[VectorField, Orbit]:
    """Return the field of node k without its coupling, and its stable periodic orbit."""
    if len(network.variables) < 2 and not network.angles:
        raise InputError(
            "[model]: a limit cycle needs two variables or more, or one that is listed in angles"
        )
    initial = tuple(map(float, network.initial[k])) if network.initial else None
    # The phase of a drive is νt, which is its first angle if the model has any.
    is_drive = k >= len(network.nodes) - network.drives
    origin = network.angles[0] if is_drive and network.angles else None
    oscillator = Oscillator(network.variables, network.flow[k], initial, network.angles, origin)
    with at(f"[model], node {network.nodes[k]!r}"):
        return _field_and_orbit(oscillator)


@lru_cache(maxsize=1024)
def _field_and_orbit(oscillator: Oscillator) -> tuple[VectorField, Orbit]:
    return oscillator.field, find_orbit(oscillator)


@stage("finding the cycle")
def find_orbit(oscillator: Oscillator) -> Orbit:
    """Return the stable cycle that attracts the initial state, or one of a few generic ones."""
    check_periodic(oscillator.flow, map(Symbol, oscillator.angles))
    diagnosis.check_not_conserved(oscillator)
    if oscillator.initial:
        starts = [np.array(oscillator.initial)]
    else:
        generic = 1 / np.sqrt(np.arange(2, len(oscillator.variables) + 2))
        starts = [size * generic for size in _START_SIZES]
    causes = []
    for start in starts:
        try:
            with np.errstate(all="ignore"):
                return _search_from(oscillator, start)
        except NotSmoothError:
            raise
        except HopelessError as error:
            causes.append(str(error))
            break
        except InputError as error:
            causes.append(
                f"{error}; check the parameters or, if there is a cycle, "
                "give a point near it in [initial] (in an .ode file, with init)"
            )
    raise InputError(f"no stable limit cycle was found: {causes[0]}")


def _search_from(oscillator: Oscillator, state: FloatArray) -> Orbit:
    """Return the cycle that attracts one state, or raise the reason why there is none."""
    if not np.isfinite(oscillator.field(state)).all():
        raise InputError(f"the equations are not finite at the start, {as_point(state)}")
    largest, elapsed = abs(state), 0.0
    scale = np.where(state != 0, largest, largest[state != 0].min(initial=1))
    for steps in _LEGS:
        path = follow_solution(oscillator, state, scale, steps)
        largest = np.maximum(largest, abs(path.states).max(axis=0))
        if path.ending == "stuck":  # as when the solution slides along a switch
            oscillator.check_switches(path.states[len(path.states) // 2 :])
        diagnosis.check_not_rotating(oscillator, path)
        diagnosis.check_bounded(path, largest)
        diagnosis.check_not_at_rest(path, largest)
        half, settling = len(path.times) // 2 - 1, np.zeros(len(state), bool)
        scale, varies = oscillator.scales(path.times[half:], path.states[half:], largest, settling)
        if path.ending == "time":  # only a solution at rest takes steps that long
            state = _off_fixed_point(oscillator, path, largest, is_last=steps >= _STEPS_FOR_REST)
            continue
        for period in likely_periods(oscillator, path, scale, varies):
            lap = closed_lap(oscillator, path, period, scale, largest)
            if lap is not None and (orbit := refined_orbit(oscillator, lap, largest)) is not None:
                return orbit
        state = oscillator.difference(path.states[-1], np.zeros(len(state)))  # wraps the angles
        elapsed += path.times[-1]
        if steps == _STEPS_BEFORE_NUDGE:
            state = state + _SMALL_NUDGE * scale / np.arange(1, len(state) + 1)
        if steps >= _STEPS_FOR_CHAOS:
            oscillator.check_switches(path.states[half:])
            diagnosis.check_not_chaotic(path, scale)
        if steps > _STEPS_FOR_CHAOS and count_swings(oscillator, path, varies) > _ENOUGH_SWINGS:
            break
    raise HopelessError(
        f"the solution has not repeated by the time {elapsed:.3g}. It may be quasiperiodic, or "
        "still on its way; [initial] can start it nearer to a cycle"
    )


def _off_fixed_point(
    oscillator: Oscillator, path: Trajectory, largest: FloatArray, is_last: bool
) -> FloatArray:
    """Return a state next to the unstable fixed point at which a solution has stopped.

    Refuse if the point is not unstable, or if this was the last attempt (`is_last`).
    """
    state = path.states[-1]
    rates, directions = np.linalg.eig(np.nan_to_num(oscillator.field.jacobian(state)))
    if is_last or not rates.real.max() > 1e-9 * abs(rates).max():
        raise InputError(f"the solution stops moving near {as_point(state, 1e-9 * largest)}")
    direction = directions[:, rates.real.argmax()].real
    size = abs(state @ direction) or 1.0
    return np.asarray(state + _NUDGE * size * direction)
