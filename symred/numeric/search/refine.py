"""Refine a nearly closed lap to a cycle that is right to round-off.

Newton's method solves ω dγ/dφ = f(γ) by collocation, for the cycle γ and its frequency ω. The mesh
is then refined where γ is sharp, and the two steps repeat.
"""

from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

from symred.numeric.collocation import Mesh, chained, solve_elements, truncation_errors
from symred.numeric.orbit import Orbit
from symred.numeric.search.oscillator import Oscillator
from symred.numeric.search.shooting import NEUTRAL_MARGIN, Lap
from symred.support.arrays import BoolArray, FloatArray

#: The highest coefficients of each element's polynomial, as a fraction of the variable's size.
#: This is a few times their round-off.
_TOLERANCE = 1e-14
#: Below this error, a mesh that no longer gains from refinement has reached the noise of f.
_NOISY = 1e-11
#: Each round halves the elements at a corner of abs(x), which needs about twenty.
_MOST_ROUNDS = 30
#: Far more than the sharpest relaxation oscillators need, and still only seconds of work.
_MOST_ELEMENTS = 5000
#: From a lap that nearly closes, Newton's method needs only a few steps.
_MOST_NEWTON_STEPS = 10
#: A step above this fraction of a variable's range means that Newton's method has left the cycle.
_DIVERGED = 0.3
#: A last step below this is accepted without convergence: at a corner, only a finer mesh helps.
_NEARLY_CONVERGED = 1e-3
#: After a step of Newton's method below this, the next would be below round-off.
_CONVERGED = 1e-9
#: Steps that stop shrinking below this are round-off, amplified by a multiplier near 1.
_STALLED = 1e-6
#: A solution that spirals around its cycle may first repeat after up to so many periods.
_MOST_REPEATS = 64


def refined_orbit(oscillator: Oscillator, lap: Lap, largest: FloatArray) -> Orbit | None:
    """Return the cycle near a lap, or None if there is none or it is not stable."""
    mesh, period = lap.path.mesh(lap.start, lap.stop), lap.stop - lap.start
    states = lap.path.at(lap.start + period * mesh.phases / (2 * np.pi))
    turns = (states[-1, -1] - lap.path.at(np.array(lap.start))) / (2 * np.pi)
    winding = np.rint(turns * oscillator.is_angle).astype(int)
    values = states - winding * mesh.phases[..., None]
    no_monodromy = np.empty((0, 0))  # Newton's method supplies it
    orbit = _newton(oscillator, Orbit(mesh, values, winding, period, no_monodromy, lap.scale))
    if orbit is None:
        return None
    states = orbit.states().reshape(-1, len(winding))
    is_still = np.ptp(states, axis=0) < _NOISY * lap.scale
    times = mesh.phases.ravel() / orbit.omega
    scale, varies = oscillator.scales(times, states, largest, is_still)
    if not varies.any():
        return None
    orbit = _resolved(oscillator, _one_period(replace(orbit, scale=scale)))
    if orbit is None or not _is_stable(orbit):
        return None
    return _from_origin(oscillator, orbit, varies)


def _newton(oscillator: Oscillator, orbit: Orbit) -> Orbit | None:
    """Return the orbit that solves the equations at the stages of its mesh, with its monodromy."""
    mesh, scale, size, previous = orbit.mesh, orbit.scale, len(orbit.scale), np.inf
    for _ in range(_MOST_NEWTON_STEPS):
        states, tangent = orbit.states(), orbit.tangents() / scale
        jacobians = oscillator.field.jacobian(states) * scale / scale[:, None]
        residual = oscillator.field(states) / scale / orbit.omega - tangent
        # The step depends linearly on its start, on the relative change of ω, and on the residual.
        right = np.stack([-tangent, residual], axis=-1)
        parts = chained(solve_elements(mesh.widths, -jacobians / orbit.omega, right))
        end = parts[-1, -1]
        if not np.isfinite(end).all():
            return None
        # It must be periodic, and not slide along the cycle.
        closing = np.vstack([end[:, :-1] - np.eye(size, size + 1), np.append(tangent[-1, -1], 0)])
        unknowns = np.linalg.solve(closing, np.append(-end[:, -1], 0))
        step = parts @ np.append(unknowns, 1)
        change = max(abs(step).max(), abs(unknowns[-1]))
        if not change < _DIVERGED:
            return None
        orbit = replace(
            orbit,
            values=orbit.values + step * scale,
            period=orbit.period / (1 + unknowns[-1]),
            monodromy=end[:, :size] * scale[:, None] / scale,
        )
        if change < _CONVERGED or previous / 2 < change < _STALLED:
            return orbit
        previous = change
    return orbit if change < _NEARLY_CONVERGED else None


def _resolved(oscillator: Oscillator, guess: Orbit) -> Orbit | None:
    """Return the orbit on a mesh that is fine enough."""
    previous = np.inf
    for _ in range(_MOST_ROUNDS):
        orbit = _newton(oscillator, guess)
        if orbit is None:
            return None
        sizes = orbit.scale + abs(orbit.values).max(axis=(0, 1))
        errors = (truncation_errors(orbit.values) / sizes).max(axis=1)
        worst = errors.max()
        if worst < _TOLERANCE or previous / 2 < worst < _NOISY or len(errors) > _MOST_ELEMENTS:
            break
        mesh, previous = orbit.mesh.split(errors > _TOLERANCE), worst
        guess = replace(orbit, mesh=mesh, values=orbit.mesh.interpolate(orbit.values, mesh.phases))
    return orbit


def _one_period(orbit: Orbit) -> Orbit:
    """Return one period of an orbit that may run through its cycle several times."""
    for repeats in range(_MOST_REPEATS, 1, -1):
        if (orbit.winding % repeats).any():
            continue
        first, later = orbit.mesh.interpolate(orbit.values, np.array([0, 2 * np.pi / repeats]))
        if (abs(later - first) < 1e-7 * orbit.scale).all():
            edges = repeats * orbit.mesh.edges
            mesh = Mesh(np.append(edges[edges < 2 * np.pi * (1 - 1e-3)], 2 * np.pi))
            values = orbit.mesh.interpolate(orbit.values, mesh.phases / repeats)
            winding, period = orbit.winding // repeats, orbit.period / repeats
            return replace(orbit, mesh=mesh, values=values, winding=winding, period=period)
    return orbit


def _is_stable(orbit: Orbit) -> bool:
    """Return whether all Floquet multipliers but the trivial one lie inside the unit circle."""
    multipliers = np.linalg.eigvals(orbit.monodromy)
    others = np.delete(multipliers, abs(multipliers - 1).argmin())
    return bool(np.abs(others).max(initial=0) < 1 - NEUTRAL_MARGIN / 2)


def _from_origin(oscillator: Oscillator, orbit: Orbit, varies: BoolArray) -> Orbit:
    """Return the orbit with its phase counted from the origin that `Orbit` defines."""
    origin_name = oscillator.origin or oscillator.variables[varies.argmax()]
    first = oscillator.variables.index(origin_name)
    phases, states = orbit.mesh.phases.ravel(), orbit.states().reshape(-1, len(varies))
    phases = np.hstack([phases[-1] - 2 * np.pi, phases, phases[0] + 2 * np.pi])
    if orbit.winding[first]:
        angles = np.append(orbit.at(phases[0])[first], states[:, first])
        turns = np.floor(angles / (2 * np.pi))
        place = int(np.flatnonzero(np.diff(turns) * orbit.winding[first] > 0)[0])
        level = 2 * np.pi * turns[place : place + 2].max()
        low, high = phases[place : place + 2]

        def miss(phase: float) -> float:
            return float(orbit.at(phase)[first] - level)
    else:
        place = int(states[:, first].argmax()) + 1
        low, high = phases[place - 1], phases[place + 1]

        def miss(phase: float) -> float:
            return float(oscillator.field(orbit.at(phase))[first])

    # On a maximum that is flat to round-off, any point will do.
    origin = brentq(miss, low, high, xtol=1e-16) if miss(low) * miss(high) < 0 else phases[place]
    whole_turns = np.rint(orbit.at(origin) / (2 * np.pi)) * oscillator.is_angle
    values = orbit.values + orbit.winding * origin - 2 * np.pi * whole_turns
    shifted = replace(orbit, mesh=Mesh(orbit.mesh.edges - origin), values=values)
    return replace(shifted, monodromy=_monodromy(oscillator, shifted))


def _monodromy(oscillator: Oscillator, orbit: Orbit) -> FloatArray:
    """Return the linearised map over one period, from the phase 0."""
    mesh = Mesh(np.unique(np.hstack([0, orbit.mesh.edges % (2 * np.pi), 2 * np.pi]).round(14)))
    scale = orbit.scale
    jacobians = oscillator.field.jacobian(orbit.at(mesh.phases)) * scale / scale[:, None]
    scaled = chained(solve_elements(mesh.widths, -jacobians / orbit.omega))[-1, -1]
    return np.asarray(scaled * scale[:, None] / scale)
