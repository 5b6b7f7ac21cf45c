"""Simulate a network of any limit-cycle oscillators, as a [model] describes it."""

from functools import cached_property
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike

from symred.network.model import GeneralNetwork
from symred.numeric.checks import checked_array
from symred.numeric.cycle import EXTRAPOLATION_ERROR, Cycle, cycle_around
from symred.numeric.field import EPSILON, VectorField, coordinates
from symred.numeric.integrate import Rates
from symred.numeric.removable import regular
from symred.numeric.search.angles import check_periodic_coupling
from symred.numeric.search.find import orbit_of
from symred.numeric.system import Measurement, System
from symred.support.arrays import FloatArray
from symred.support.errors import InputError
from symred.support.feedback import note
from symred.support.messages import at

#: Random points on the cycles at which the size of the coupling is estimated.
_BOUND_SAMPLES = 1000
#: A coupling that depends on ε is sized at several values, since its orders may cancel at one.
_BOUND_EPSILONS = (1, -1, 0.01)
#: Equal nodes are measured together up to this many states, to save calls from Python.
_STATES_PER_BATCH = 4096


class General(System):
    """A network with a [model], in floats. Every node has a cycle, and so a phase."""

    is_costly = True
    accuracy = 1e-10  # that of a measured phase; see `cycle.py`

    def __init__(self, network: GeneralNetwork) -> None:
        self.cycles = [_cycle_of(network, k) for k in range(len(network.nodes))]
        nodes = range(len(network.nodes))
        check_periodic_coupling(network, nodes, {k: self.cycles[k].winding for k in nodes})
        self.omega = np.array([cycle.omega for cycle in self.cycles])
        self.phase_nodes = np.arange(len(self.cycles))
        self.decay_rate = min(cycle.decay_rate for cycle in self.cycles)
        self.variable_sizes = np.concatenate([cycle.scale for cycle in self.cycles])
        self.is_stiff = any(cycle.is_stiff for cycle in self.cycles)
        self.has_extreme_cycle = any(cycle.is_sharp or cycle.is_weak for cycle in self.cycles)
        if any(cycle.is_weak for cycle in self.cycles):
            note(
                "a cycle attracts weakly, so measured phases are extrapolated, with an estimated "
                f"error of up to {EXTRAPOLATION_ERROR:g} rad"
            )
        variables = coordinates(len(self.variable_sizes))
        renamed = dict(zip(chain(*network.symbols), variables, strict=True))
        self._has_epsilon = network.epsilon is not None
        if network.epsilon is not None:
            renamed[network.epsilon] = EPSILON
        couplings = [regular(g.xreplace(renamed)) for row in network.coupling for g in row]
        #: What the coupling adds to dy/dt, with its factor ε.
        self.perturbation = VectorField(tuple(EPSILON * g for g in couplings))

    @cached_property
    def field(self) -> VectorField:
        """The coupled equations."""
        uncoupled = []
        for k, cycle in enumerate(self.cycles):
            own = coordinates(cycle.size, start=k * cycle.size)
            renamed = dict(zip(coordinates(cycle.size), own, strict=True))
            uncoupled += [rate.xreplace(renamed) for rate in cycle.field.rates]
        pairs = zip(uncoupled, self.perturbation.rates, strict=True)
        return VectorField(tuple(f + g for f, g in pairs))

    @cached_property
    def coupling_bound(self) -> float:
        """How fast the coupling can move a phase, or a variable relative to its range."""
        shape = len(self.cycles), _BOUND_SAMPLES
        phases = np.random.default_rng(0).uniform(0, 2 * np.pi, shape)
        states, bound = self.on_cycles(phases), 0.0
        for epsilon in _BOUND_EPSILONS if self._has_epsilon else (1,):
            shifts = self.first_order(phases, epsilon) - self.omega[:, None]
            relative = self._perturbations(states, epsilon) / self.variable_sizes
            bound = max(bound, max(abs(shifts).max(), 2 * abs(relative).max()) / abs(epsilon))
        return float(bound)

    def from_user(self, states: ArrayLike) -> FloatArray:
        """Check states of the shape (nodes, variables, points), and convert them."""
        rows = checked_array("states", states).reshape(len(self.variable_sizes), -1).T
        return np.ascontiguousarray(rows)

    def to_user(self, states: FloatArray) -> FloatArray:
        """Convert states to the shape (nodes, variables, points)."""
        return states.T.reshape(len(self.cycles), -1, len(states))

    def on_cycles(self, phases: FloatArray) -> FloatArray:
        """Return the states on the uncoupled cycles that have these phases."""
        return np.hstack([cycle.at(row)[0] for cycle, row in zip(self.cycles, phases, strict=True)])

    def first_order(self, phases: FloatArray, epsilon: float) -> FloatArray:
        """Return dφ/dt on the uncoupled cycles, where the phase response is tabulated."""
        tables = [cycle.at(row) for cycle, row in zip(self.cycles, phases, strict=True)]
        states, responses = map(np.hstack, zip(*tables, strict=True))
        products = responses * self._perturbations(states, epsilon)
        shifts = products.reshape(len(states), len(self.cycles), -1).sum(axis=2)
        return np.asarray((self.omega + shifts).T)

    def measure(self, states: FloatArray, epsilon: float) -> Measurement:
        """Return the true phases in [0, 2π), and their velocities."""
        count, points = len(self.cycles), len(states)
        by_node = [
            rows.reshape(points, count, -1).swapaxes(0, 1)
            for rows in (states, self._perturbations(states, epsilon))
        ]
        measured = np.empty((2, count, points))
        together = max(1, _STATES_PER_BATCH // points)
        for cycle in dict.fromkeys(self.cycles):  # equal nodes share theirs
            equal = [k for k in range(count) if self.cycles[k] is cycle]
            for start in range(0, len(equal), together):
                nodes = equal[start : start + together]
                found = cycle.phases(*(rows[nodes].reshape(-1, cycle.size) for rows in by_node))
                measured[:, nodes] = np.reshape(found, (2, len(nodes), points))
        return measured[0], measured[1]

    def _perturbations(self, states: FloatArray, epsilon: float) -> FloatArray:
        perturbations = self.perturbation.at(states, epsilon)
        if not np.isfinite(perturbations).all():
            raise InputError("the coupling is not finite at one of the states")
        return perturbations

    def _repays_compiling(self) -> bool:
        # The compiled steps bound the relative error, which would grow with a rotating angle.
        rotates = any(cycle.winding.any() for cycle in self.cycles)
        return not rotates and super()._repays_compiling()

    def _rates(self, epsilon: float) -> Rates:
        return self.field.for_lsoda(epsilon)


def _cycle_of(network: GeneralNetwork, k: int) -> Cycle:
    field, orbit = orbit_of(network, k)
    with at(f"[model], node {network.nodes[k]!r}"):
        return cycle_around(field, orbit)
