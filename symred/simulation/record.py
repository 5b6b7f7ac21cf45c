"""The result of a simulation: a plain record, which the writers and the plot read."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from symred.support.arrays import FloatArray, InexactArray


@dataclass(frozen=True, eq=False)
class Run:
    """Unwrapped true phases, by node and time. `symred.Simulation` is its public face."""

    #: The labels of the nodes that have a phase.
    nodes: tuple[str, ...]
    #: How many of those, at the end, stand for a periodic forcing.
    drives: int
    #: The natural frequency of each of `nodes`.
    omega: FloatArray
    epsilon: float
    times: FloatArray
    #: The phases of the full equations, and those of the phase equations of each order.
    full: FloatArray
    orders: Mapping[int, FloatArray]
    #: The states of the full equations, for all nodes, with the time as the last axis.
    states: InexactArray

    @property
    def halfway(self) -> int:
        """The sample from which frequencies are measured. The first half is left to transients."""
        return (len(self.times) - 1) // 2

    def frequencies(self, phases: FloatArray) -> FloatArray:
        """Return each node's mean dφ/dt over the second half of the run."""
        advance = phases[:, -1] - phases[:, self.halfway]
        return np.asarray(advance / (self.times[-1] - self.times[self.halfway]))

    def phase_error(self, order: int) -> float:
        """Return the largest difference from the full equations, over all nodes and samples."""
        return float(abs(self.orders[order] - self.full).max())

    def frequency_error(self, order: int) -> float:
        """Return the largest difference from a mean frequency of the full equations."""
        return float(abs(self.frequencies(self.orders[order] - self.full)).max())
