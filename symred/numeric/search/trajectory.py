"""Follow one solution with LSODA, which turns to an implicit method where the model is stiff."""

import math
import threading
import warnings
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.integrate import LSODA, DenseOutput, OdeSolution

from symred.numeric.collocation import Mesh, solve_elements
from symred.numeric.field import VectorField, compiled
from symred.numeric.search.oscillator import Oscillator
from symred.support.arrays import FloatArray

#: The relative error of one step. The cycle gets its last digits from Newton's method.
_TOLERANCE = 1e-9
#: A variable is followed to that tolerance down to this fraction of its scale, since relaxation
#: oscillators keep their timing in variables that are nearly 0.
_SMALLEST_FOLLOWED = 1e-3
#: A solution that passes this value, or this time, is taken to go on for ever. Products of a few
#: such numbers are still finite.
_LARGEST_VALUE = 1e60
#: Stands for a rate that is not finite. LSODA would accept NaN, but retries a step that has this.
_REJECTED_RATE = 1e100
#: So many steps in a row that leave the time unchanged mean that the solver is stuck.
_MOST_IDLE_STEPS = 20
#: A failure after a step above this fraction of the elapsed time is not due to a singularity,
#: towards which the steps would shrink.
_LONG_STEP = 1e-6
#: Steps of LSODA in one element of a mesh. Its polynomials then are about as accurate as the steps.
_STEPS_PER_ELEMENT = 16
#: A step may turn an angle by at most this many radians, or crossings would be missed.
_LARGEST_TURN = 0.5
#: If one does, the step size is limited to about this many radians, or a hundred steps in a turn.
_USUAL_TURN = 0.06

#: Before SciPy 1.17, LSODA keeps its state in global variables.
_LSODA_LOCK = threading.Lock()

#: Why a trajectory ends: its steps are used up, its time is over, it has left every bound, or the
#: solver is stuck.
Ending = Literal["steps", "time", "unbounded", "stuck"]


@dataclass(frozen=True, eq=False)
class Trajectory:
    """A solution from the time 0, with a row of `states` for each step of the solver."""

    field: VectorField
    times: FloatArray
    states: FloatArray
    ending: Ending
    _solution: OdeSolution

    def at(self, times: FloatArray) -> FloatArray:
        """Return the states at any times, with the variables along a new last axis."""
        return np.reshape(self._solution(times.ravel()).T, (*times.shape, -1))

    def between(self, start: float, stop: float) -> tuple[FloatArray, FloatArray]:
        """Return the times and states at `start`, at the steps in between, and at `stop`."""
        first, last = self.at(np.array([start, stop]))
        inside = (start < self.times) & (self.times < stop)
        times = np.hstack([start, self.times[inside], stop])
        return times, np.vstack([first, self.states[inside], last])

    def mesh(self, start: float, stop: float) -> Mesh:
        """Return a mesh that maps this interval to [0, 2π], and is fine where the steps are."""
        steps = self.between(start, stop)[0]
        count = 2 + len(steps) // _STEPS_PER_ELEMENT
        edges = np.interp(np.linspace(0, len(steps) - 1, count + 1), range(len(steps)), steps)
        return Mesh(2 * np.pi * (edges - start) / (stop - start))

    def transfer_matrices(self, start: float, stop: float, scale: FloatArray) -> FloatArray:
        """Return the matrices that carry a small deviation through the interval, piece by piece.

        Deviations are in units of `scale`.
        """
        mesh, time_per_radian = self.mesh(start, stop), (stop - start) / (2 * np.pi)
        jacobians = self.field.jacobian(self.at(start + time_per_radian * mesh.phases))
        scaled = jacobians * scale / scale[:, None]
        return solve_elements(mesh.widths, -time_per_radian * scaled)[:, -1]


def follow_solution(
    oscillator: Oscillator,
    start: FloatArray,
    scale: FloatArray,
    most_steps: int,
    duration: float = _LARGEST_VALUE,
) -> Trajectory:
    """Integrate for at most so many steps and so long. `scale` is the unit of each variable."""
    times, states = [0.0], [start]
    pieces: list[DenseOutput] = []
    ending: Ending = "steps"
    angles, idle = np.flatnonzero(oscillator.is_angle), 0
    with _LSODA_LOCK, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "lsoda")  # a failure is reported by `ending`
        solver = _solver(oscillator.field, (0, duration), start, scale)
        while ending == "steps" and len(pieces) < most_steps:
            solver.step()
            idle = 0 if solver.t > times[-1] else idle + 1
            turn = abs(solver.y - states[-1])[angles].max() if len(angles) else 0
            if solver.status == "failed" or idle > _MOST_IDLE_STEPS:
                # After a long step it is no singularity, and the caller can start again.
                if len(times) > 1 and times[-1] - times[-2] > _LONG_STEP * times[-1]:
                    break
                ending = "stuck"
            elif _LARGEST_TURN < turn < np.inf and not idle:
                # A uniform rotation has no error that would limit the step, so it is done again.
                span, step = (times[-1], duration), (solver.t - times[-1]) * _USUAL_TURN / turn
                solver = _solver(oscillator.field, span, states[-1], scale, step)
            elif not sum(map(abs, solver.y.tolist())) < _LARGEST_VALUE:
                ending = "unbounded"
            elif not idle:
                times.append(solver.t)
                states.append(solver.y)
                pieces.append(solver.dense_output())
                ending = "time" if solver.status == "finished" else "steps"
    solution = OdeSolution(times, pieces) if pieces else None
    return Trajectory(oscillator.field, np.array(times), np.array(states), ending, solution)


def _solver(
    field: VectorField,
    span: tuple[float, float],
    start: FloatArray,
    scale: FloatArray,
    longest_step: float = np.inf,
) -> LSODA:
    function = compiled(field.rates).unsafe_real

    def rates(_: float, state: FloatArray) -> FloatArray:
        found = np.empty(len(state))
        function(np.array(state), found)
        return found if math.isfinite(sum(found.tolist())) else np.full(len(state), _REJECTED_RATE)

    return LSODA(
        rates,
        span[0],
        start,
        span[1],
        first_step=min(span[1] - span[0], _first_step(field, start, scale)),
        max_step=longest_step,
        # A variable that oscillates about a large mean needs more digits.
        rtol=_TOLERANCE * np.clip(scale / np.maximum(abs(start), scale), 1e-4, 1),
        atol=_TOLERANCE * _SMALLEST_FOLLOWED * scale,
        jac=lambda _, state: np.nan_to_num(field.jacobian(state)),
    )


def _first_step(field: VectorField, start: FloatArray, scale: FloatArray) -> float:
    """Return a step well below the fastest time scale at the start.

    LSODA starts with an explicit method, and its own guess fails on the slow part of a stiff cycle.
    """
    relaxation = abs(np.linalg.eigvals(np.nan_to_num(field.jacobian(start), posinf=0, neginf=0)))
    fastest = max(relaxation.max(), abs(field(start) / scale).max())
    return 1e-5 / fastest if 0 < fastest < np.inf else 1e-5
