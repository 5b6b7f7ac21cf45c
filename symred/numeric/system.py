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
from symred.support.feedback import progress

#: Phases and their velocities dφ/dt, each of the shape (nodes, points).
Measurement: TypeAlias = tuple[FloatArray, FloatArray]
#: The states at given times t ≤ 0. Without delays, only that at t = 0 is asked for.
History: TypeAlias = Callable[[FloatArray], FloatArray]

#: The loosest tolerance of a step early in a transient. It still keeps the steps stable.
_LOOSEST_TOLERANCE = 1e-6
#: LSODA takes more steps than DOP853, so each must be this much more accurate.
_LSODA_MARGIN = 1e-2
#: Below this tolerance, round-off makes LSODA slower and no better.
_LSODA_TIGHTEST = 1e-13
#: Up to this many variables, one long run repays the time to compile its Runge-Kutta step.
_MAX_COMPILED_VARIABLES = 16
#: Numbers in one block of a trajectory. This bounds its memory, and gives progress to report.
_BLOCK_SIZE = 1 << 20
#: The most states in one block, so that a small network reports progress too.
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
    #: Whether the equations need an implicit method, which follows only one state at a time.
    is_stiff = False
    #: Whether a cycle is very sharp or attracts very weakly.
    has_extreme_cycle = False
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

    @property
    def transient(self) -> float:
        """The time in which the amplitudes forget their start, to the system's accuracy."""
        return float(-np.log(self.accuracy) / self.decay_rate)

    @property
    def transient_periods(self) -> float:
        """The periods of the fastest motion in that time, which is what a settled run costs."""
        return self.transient * self.fastest_rate / (2 * np.pi)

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
            states = self.advance(states, time / 3, epsilon, tolerance)
        return self.measure(states, epsilon)

    def advance(
        self, states: FloatArray, time: float, epsilon: float, tolerance: float
    ) -> FloatArray:
        """Return where these states are after `time` under `field`, to a relative tolerance."""
        if not self.is_stiff:
            return advance(self.field, states, time, tolerance, self.variable_sizes, epsilon)
        runs, times = progress(states, "stiff runs", len(states)), np.array([0, time])
        return np.array([self._sample(state, times, epsilon, tolerance)[-1] for state in runs])

    def trajectory(
        self, history: History, interval: float, count: int, epsilon: float
    ) -> Iterator[FloatArray]:
        """Yield the states of one run at the times `interval` × (1, ..., `count`), in blocks."""
        state, sizes = history(np.zeros(1))[0], self.variable_sizes
        for length in self.block_lengths(count):
            if self._repays_compiling():
                block = follow(self.field, state, interval, length, self.accuracy, sizes, epsilon)
            else:
                times = interval * np.arange(length + 1, dtype=np.float64)
                block = self._sample(state, times, epsilon, self.accuracy)[1:]
            state = block[-1].copy()
            yield block

    def block_lengths(self, count: int) -> list[int]:
        """Return the number of states in each block that `trajectory` yields."""
        length = int(np.clip(_BLOCK_SIZE // len(self.variable_sizes), 1, _MAX_BLOCK_STATES))
        return [min(length, count - start) for start in range(0, count, length)]

    def _repays_compiling(self) -> bool:
        """Return whether one long run is quicker with compiled steps than with SciPy's LSODA."""
        return not self.is_stiff and len(self.variable_sizes) <= _MAX_COMPILED_VARIABLES

    def _sample(
        self, state: FloatArray, times: FloatArray, epsilon: float, tolerance: float
    ) -> FloatArray:
        """Return one solution at these times, by LSODA."""
        sizes = self.variable_sizes
        errors = max(tolerance * _LSODA_MARGIN, _LSODA_TIGHTEST) * sizes
        return sample(self._rates(epsilon), state, times, errors, len(sizes) // len(self.omega))

    @abstractmethod
    def _rates(self, epsilon: float) -> Rates:
        """Return `field` as a function of time and one state."""
