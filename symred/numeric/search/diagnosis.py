"""Establish why a solution finds no cycle. No cause is named without evidence for it."""

from itertools import compress

import numpy as np
import sympy
from scipy.linalg import matrix_balance, solve_continuous_lyapunov

from symred.numeric.field import VectorField
from symred.numeric.search.angles import is_periodic
from symred.numeric.search.oscillator import Oscillator
from symred.numeric.search.trajectory import Trajectory
from symred.support.arrays import FloatArray
from symred.support.errors import InputError

#: Newton's method for a fixed point converges in a few steps, or else it is not near one.
_MOST_NEWTON_STEPS = 12
#: A state within this fraction of a fixed point's own size is at that point, for the integrator.
_AT_FIXED_POINT = 1e-7
#: The last so many steps of a solution must all head for a fixed point, if it is to be at rest.
_STEPS_AT_REST = 50
#: Chaos is established if deviations grow by e to this power in each quarter of a trajectory.
#: Near a stable cycle they may grow as much once, but not again and again.
_CHAOTIC_GROWTH = 3
#: A variable that advances by this many turns of 2π is probably meant as an angle.
_TURNS_OF_AN_ANGLE = 5
#: A solution blows up if the solver gets stuck after it has grown by this factor.
_BLOW_UP = 1e3


class HopelessError(InputError):
    """The search would end in the same way from another start."""


def check_not_conserved(oscillator: Oscillator) -> None:
    """Refuse equations in which a weighted sum of the variables never changes."""
    rates = [sympy.expand_mul(rate).as_coefficients_dict() for rate in oscillator.flow]
    terms = list(dict.fromkeys(term for rate in rates for term in rate))
    weights = sympy.Matrix([[rate.get(term, 0) for rate in rates] for term in terms]).nullspace()
    if weights:
        conserved = weights[0].dot([sympy.Symbol(name) for name in oscillator.variables])
        raise InputError(
            f"{conserved} is a conserved quantity, so no cycle is isolated; "
            "give it a value, and eliminate one variable"
        )


def check_bounded(path: Trajectory, largest: FloatArray) -> None:
    """Refuse a solution that the solver could not continue."""
    first, last = abs(path.states[[0, -1]]).max(axis=1)
    if path.ending == "unbounded" or (path.ending == "stuck" and last > _BLOW_UP * first):
        raise InputError("the solution blows up")
    if path.ending == "stuck":
        place = as_point(path.states[-1], 1e-6 * largest)
        raise InputError(f"the equations are singular or not finite near {place}")


def check_not_rotating(oscillator: Oscillator, path: Trajectory) -> None:
    """Refuse a variable that rotates like an angle, but was not declared as one."""
    advance = abs(path.states[-1] - path.states[0])
    # It must hardly ever turn back, or it could be part of a large oscillation.
    is_steady = advance > 0.9 * np.ptp(path.states, axis=0)
    is_rotating = (advance > 2 * np.pi * _TURNS_OF_AN_ANGLE) & is_steady & ~oscillator.is_angle
    for name in compress(oscillator.variables, is_rotating):
        is_used = any(rate.has(sympy.Symbol(name)) for rate in oscillator.flow)
        if all(is_periodic(rate, sympy.Symbol(name)) for rate in oscillator.flow):
            clue = "the equations repeat when it gains 2π" if is_used else "no equation uses it"
            raise HopelessError(
                f"{name} keeps moving in one direction, and {clue}. "
                f'If it is an angle, say so with angles = ["{name}"]'
            )


def check_not_at_rest(path: Trajectory, largest: FloatArray) -> None:
    """Refuse a solution that has entered the linear neighbourhood of a stable fixed point.

    The evidence is a quadratic Lyapunov function of the linearised equations. It must decrease
    in the full equations too, along the last steps and between those and the fixed point.
    """
    point = _fixed_point_near(path.field, path.states[-1], largest)
    if point is None or not np.isfinite(jacobian := path.field.jacobian(point)).all():
        return
    balanced, (units, _) = matrix_balance(jacobian, permute=False, separate=True)
    rates = np.linalg.eigvals(balanced)
    if not (rates.real < -1e-9 * abs(rates) - 1e-13 * abs(rates).max()).all():
        return
    offsets = path.states[-_STEPS_AT_REST:] - point
    offsets = np.vstack([fraction * offsets for fraction in (1, 0.5, 0.1)])
    noise = _AT_FIXED_POINT * abs(point / units).max() + 1e-30 * (largest / units).max()
    offsets = offsets[abs(offsets / units).max(axis=1) > noise]
    if len(offsets):
        form = solve_continuous_lyapunov(balanced.T, -np.eye(len(point)))
        scaled, velocities = offsets / units, path.field(point + offsets) / units
        # This is −(dV/dt)/|x|² for the Lyapunov function V, and 1 in the linearised equations.
        decrease = -2 * (scaled @ form * velocities).sum(axis=1) / (scaled**2).sum(axis=1)
        if not (abs(decrease - 1) < 0.5).all():
            return
    place = as_point(point, 1e-14 * largest)
    raise InputError(f"the solution comes to rest at the fixed point {place}")


def _fixed_point_near(
    field: VectorField, state: FloatArray, largest: FloatArray
) -> FloatArray | None:
    """Return the fixed point that Newton's method finds from a state, if any."""
    for _ in range(_MOST_NEWTON_STEPS):
        try:
            step = np.linalg.solve(field.jacobian(state), field(state))
        except np.linalg.LinAlgError:
            return None
        state = state - step
        if (abs(step) <= 1e-10 * abs(state) + 1e-16 * largest).all():
            return state
    return None


def check_not_chaotic(path: Trajectory, scale: FloatArray) -> None:
    """Refuse a recurrent solution whose largest Lyapunov exponent is clearly positive."""
    halves = np.array_split(path.states, 2)
    if (abs(halves[1].mean(axis=0) - halves[0].mean(axis=0)) > 0.1 * scale).any():
        return  # it is still on its way somewhere
    deviation = np.random.default_rng(0).normal(size=len(scale))
    growth = []
    for matrix in path.transfer_matrices(0, path.times[-1], scale):
        deviation = matrix @ deviation
        length = np.linalg.norm(deviation)
        deviation /= length
        growth.append(np.log(length))
    if all(quarter.sum() > _CHAOTIC_GROWTH for quarter in np.array_split(np.array(growth), 4)):
        exponent = float(f"{sum(growth) / path.times[-1]:.1g}")
        raise HopelessError(
            f"the solution is chaotic, with a largest Lyapunov exponent of about {exponent:g}; "
            "if there is a cycle as well, point to it with [initial]"
        )


def as_point(state: FloatArray, negligible: FloatArray | float = 0) -> str:
    """Return a state as text, with 0 for each value that is negligible."""
    values = np.where(abs(state) > negligible, state, 0.0)
    return "(" + ", ".join(f"{value:.4g}" for value in values) + ")"
