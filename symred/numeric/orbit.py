"""A limit cycle as a piecewise polynomial of its phase. `numeric.search` finds it."""

from dataclasses import dataclass

import numpy as np

from symred.numeric.collocation import Mesh
from symred.support.arrays import FloatArray, IntArray


@dataclass(frozen=True, eq=False)
class Orbit:
    """A periodic solution γ(φ) = winding · φ + a periodic part, where φ grows by 2π in a period.

    The first variable that is not constant fixes the origin of the phase: φ = 0 where it is
    largest or, if it is an angle that rotates, where it passes 0.
    """

    mesh: Mesh
    #: The periodic part at the stages of the mesh, with the variables along the last axis.
    values: FloatArray
    #: How many turns each variable makes in one period. Only angles make any.
    winding: IntArray
    period: float
    #: The linearised map over one period, from `start`.
    monodromy: FloatArray
    #: The range of each variable or, if it is constant, a typical size.
    scale: FloatArray

    @property
    def omega(self) -> float:
        """The angular frequency."""
        return 2 * np.pi / self.period

    @property
    def start(self) -> FloatArray:
        """The state at the phase 0."""
        return self.at(0.0)

    def at(self, phases: FloatArray | float) -> FloatArray:
        """Return the states at any phases, with the variables along a new last axis."""
        points = np.asarray(phases, dtype=float)
        periodic = self.mesh.interpolate(self.values, points)
        return np.asarray(periodic + self.winding * points[..., None])

    def states(self) -> FloatArray:
        """Return γ at the stages of the mesh."""
        return np.asarray(self.values + self.winding * self.mesh.phases[..., None])

    def tangents(self) -> FloatArray:
        """Return dγ/dφ at the stages of the mesh."""
        return np.asarray(self.mesh.derivative(self.values) + self.winding)
