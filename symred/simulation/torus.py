"""Find states of the full equations on the derived invariant torus.

A run that starts there has almost no transient. One that started on the uncoupled cycles would
first relax to the torus, and that would shift its phases by O(ε²), whatever the order.
"""

import numpy as np

from symred.numeric.stuart_landau import StuartLandau
from symred.numeric.system import History, System
from symred.results.expansion import Expansion
from symred.results.nodes import CycleNode
from symred.simulation.phase_model import PhaseModel, evaluate
from symred.support.arrays import FloatArray
from symred.support.errors import InputError
from symred.support.feedback import note

#: Corrections of the starting point. Each gains a factor of the order of εⁿ⁺¹.
_MAX_CORRECTIONS = 12
#: A start that is further off, in radians, gets a note. Less can be the noise of a measured phase.
_NOTICEABLE_MISS = 1e-6


class Torus:
    """The state of the network as a function of the angles of a phase model."""

    def __init__(self, system: System, expansion: Expansion, model: PhaseModel) -> None:
        self._system, self._model = system, model
        self._radius = None if expansion.amplitude is None else model.series("amplitude")
        self._variables = {name: model.series(f"state_{name}") for name in expansion.state}
        #: The variables of a [model] that grow with the phase: (node, name, turns in a period).
        self._rotations = [
            (k, name, turns)
            for k, node in expansion.model.items()
            if isinstance(node, CycleNode)
            for name, turns in node.winding.items()
        ]

    def states(self, angles: FloatArray) -> FloatArray:
        """Return the states, one in each row, at angles of the shape (nodes, points)."""
        system = self._system
        variables = {name: evaluate(series, angles) for name, series in self._variables.items()}
        if not isinstance(system, StuartLandau):
            for k, name, turns in self._rotations:
                variables[name][k] += turns * angles[k]
            return system.from_user(np.stack(list(variables.values()), axis=1))
        assert self._radius is not None  # it was derived with its amplitudes
        radii = 1 + evaluate(self._radius, angles)
        if not radii.min() > 0:
            raise InputError(
                f"the series of order {self._model.order} gives a negative amplitude, so there is "
                "no torus to start from; try a smaller ε"
            )
        damped = variables["re"] + 1j * variables["im"] if variables else 0
        return system.with_radii(self._model.phases(angles), radii, damped)

    def start(self, phases: FloatArray) -> tuple[History, FloatArray]:
        """Return the history of the point on the torus with these true phases, and its phases.

        The truncated torus of a [model] misses the true phase by O(εⁿ⁺¹), which is corrected here.
        Only if that fails do the returned phases differ from the given ones.
        """
        angles = self._model.angles(phases)
        excess = self._excess(angles, phases)
        for _ in range(_MAX_CORRECTIONS):
            if abs(excess).max() < self._system.accuracy:
                break
            remaining = self._excess(angles - excess, phases)
            if not abs(remaining).max() < abs(excess).max():
                break
            angles, excess = angles - excess, remaining
        miss = abs(excess).max()
        if miss >= self._system.accuracy:
            phases = phases + excess
        if miss > _NOTICEABLE_MISS:
            note(
                f"the torus of order {self._model.order} is poor at this ε, so every run starts "
                f"up to {miss:.1g} rad from the given phases"
            )

        def history(times: FloatArray) -> FloatArray:
            return self.states(self._model.solve(angles, times) if times.any() else angles[:, None])

        return history, phases

    def _excess(self, angles: FloatArray, phases: FloatArray) -> FloatArray:
        """Return how far the true phases of the state at these angles are ahead of `phases`."""
        return wrapped(self._system.measure(self.states(angles[:, None]), 0)[0][:, 0] - phases)


def wrapped(angles: FloatArray) -> FloatArray:
    """Return the equivalent angles between −π and π."""
    return np.asarray((angles + np.pi) % (2 * np.pi) - np.pi)
