"""What every network offers once it is ready to be simulated.

A *system* is a network with numbers for all its parameters. Code outside `stuart_landau.py` and
`general.py` uses only the interface here, and so works for both kinds.

Two layouts are used throughout. *States* are real arrays of the shape (points, variables), with
the variables of one node after another in each row. *Phases* and their velocities have the shape
(nodes, points), and leave out the nodes that have no phase.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from symred.numeric.field import VectorField
from symred.numeric.integrate import Rates, advance, follow, sample
from symred.support.arrays import FloatArray, InexactArray, IntArray

#: Phases and their velocities dφ/dt, each of the shape (nodes, points).
Measurement: TypeAlias = tuple[FloatArray, FloatArray]
#: The states at given times t ≤ 0. Without delays, only that at t = 0 is asked for.
History: TypeAlias = Callable[[FloatArray], FloatArray]

#: The loosest tolerance of a step early in a transient. It still keeps the steps stable.
_LOOSEST_TOLERANCE = 1e-6
#: Up to this many variables, one long run repays the time to compile its Runge-Kutta step.
_MAX_COMPILED_VARIABLES = 16
#: Numbers in one block of a trajectory. This bounds its memory, and gives progress to report.
_BLOCK_SIZE = 1 << 20
_MAX_BLOCK_STATES = 2048


class System(ABC):
    """A network in floats, which can be integrated and whose true phases can be measured."""

    #: The natural frequency of every node, including those without a phase.
    omega: FloatArray
    #: The positions of the nodes that have a phase.
    phase_nodes: IntArray
    #: The typical size of each variable of a state.
    variable_sizes: FloatArray
    #: The slowest rate at which a disturbance of the amplitudes decays.
    decay_rate: float
    #: The relative accuracy of simulated phase velocities.
    accuracy: float
    #: Whether simulations are so slow that a check should make do with few samples.
    is_costly: bool
    #: Whether a common shift of all phases leaves the equations unchanged.
    is_symmetric = False
    #: The longest delay.
    max_delay = 0.0
    #: The highest harmonic of any one phase in dφ/dt at first order; 1 if that is not known.
    first_order_harmonics = 1

    @property
    @abstractmethod
    def field(self) -> VectorField:
        """The coupled equations without their delayed links, perhaps in a rotating frame."""

    @property
    @abstractmethod
    def coupling_bound(self) -> float:
        """How fast the coupling can move a phase or an amplitude, per unit of ε."""

    @property
    def fastest_rate(self) -> float:
        """The angular frequency that sets the length of an integrator's steps."""
        return float(abs(self.omega).max())

    @abstractmethod
    def on_cycles(self, phases: FloatArray) -> FloatArray:
        """Return the states on the uncoupled cycles that have these phases."""

    @abstractmethod
    def first_order(self, phases: FloatArray, epsilon: float) -> FloatArray:
        """Return dφ/dt on the uncoupled cycles, which is the first-order phase model."""

    @abstractmethod
    def measure(self, states: FloatArray, epsilon: float) -> Measurement:
        """Return the true phases in [0, 2π), and their velocities without any delayed links."""

    @abstractmethod
    def from_user(self, states: ArrayLike) -> FloatArray:
        """Check states in a user's layout, (*network.state_shape, points), and convert them."""

    @abstractmethod
    def to_user(self, states: FloatArray) -> InexactArray:
        """Convert states to a user's layout; the inverse of `from_user`."""

    def settle(self, phases: FloatArray, time: float, epsilon: float) -> Measurement:
        """Run from each of these points on the uncoupled cycles, and measure after `time`."""
        states = self.on_cycles(phases)
        # The flow damps an early error as it damps the start, so early steps can be coarse.
        for remaining in (2 / 3, 1 / 3, 0):
            damping = np.exp(-self.decay_rate * time * remaining)
            tolerance = min(self.accuracy / damping, _LOOSEST_TOLERANCE)
            states = advance(self.field, states, time / 3, tolerance, self.variable_sizes, epsilon)
        return self.measure(states, epsilon)

    def trajectory(
        self, history: History, interval: float, count: int, epsilon: float
    ) -> Iterator[FloatArray]:
        """Yield the states of one run at the times `interval` × (1, ..., `count`), in blocks."""
        state, sizes = history(np.zeros(1))[0], self.variable_sizes
        rates = None if self._repays_compiling() else self._rates(epsilon)
        for length in self.block_lengths(count):
            if rates is None:
                block = follow(self.field, state, interval, length, self.accuracy, sizes, epsilon)
            else:
                times = interval * np.arange(length + 1)
                block = sample(
                    rates, state, times, self.accuracy * sizes, len(sizes) // len(self.omega)
                )[1:]
            state = block[-1].copy()
            yield block

    def block_lengths(self, count: int) -> list[int]:
        """Return the number of states in each block that `trajectory` yields."""
        length = int(np.clip(_BLOCK_SIZE // len(self.variable_sizes), 1, _MAX_BLOCK_STATES))
        return [min(length, count - start) for start in range(0, count, length)]

    def _repays_compiling(self) -> bool:
        """Return whether one long run is quicker with compiled steps than with SciPy's LSODA."""
        return len(self.variable_sizes) <= _MAX_COMPILED_VARIABLES

    @abstractmethod
    def _rates(self, epsilon: float) -> Rates:
        """Return `field` as a function of time and one state."""
