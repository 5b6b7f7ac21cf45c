"""A network of any limit-cycle oscillators, compiled."""

from functools import cached_property
from itertools import chain

import numpy as np
import sympy

from symred.network.model import GeneralNetwork
from symred.numeric.cycle import Cycle, cycle_around
from symred.numeric.field import EPSILON, Array, VectorField, coordinates
from symred.numeric.orbit import Orbit, find_orbit
from symred.numeric.removable import regular
from symred.support.errors import InputError
from symred.support.messages import at


class General:
    """A network without symbols. A state is a row: the variables of one node after another."""

    symmetric, costly, frame, memory = False, True, 0.0, 0.0
    #: The relative accuracy of simulated phase velocities.
    accuracy = 1e-10

    def __init__(self, network: GeneralNetwork) -> None:
        size = len(network.variables)
        self.cycles = [_cycle(network, k) for k in range(len(network.nodes))]
        self.omega = np.array([cycle.omega for cycle in self.cycles])
        self.phased = np.arange(len(self.cycles))
        self.rate = min(cycle.rate for cycle in self.cycles)
        self.extent = np.concatenate([cycle.scale for cycle in self.cycles])
        state = dict(zip(chain(*network.symbols), coordinates(len(self.extent)), strict=True))
        self._coupling = VectorField(
            tuple(regular(g.xreplace(state)) for row in network.coupling for g in row)
        )
        flow = [
            rate.xreplace(dict(zip(coordinates(size), coordinates(size, k * size), strict=True)))
            for k, cycle in enumerate(self.cycles)
            for rate in cycle.field.rates
        ]
        pairs = zip(flow, self._coupling.rates, strict=True)
        #: The coupled equations. They have no symmetry, and so no rotating frame.
        self.field = self.corotating = VectorField(tuple(f + EPSILON * g for f, g in pairs))

    @cached_property
    def pull(self) -> float:
        """How fast the coupling moves a state, in phase or against the size of its cycle."""
        phases = np.random.default_rng(0).uniform(0, 2 * np.pi, (len(self.cycles), 1000))
        shifts = self.first_order(phases, 1) - self.omega[:, None]
        pushes = self._pushes(self.on_cycles(phases), 1)
        return float(max(abs(shifts).max(), 2 * abs(pushes / self.extent).max()))

    def on_cycles(self, phases: Array) -> Array:
        """The uncoupled states with these phases."""
        return np.hstack([cycle.at(row)[0] for cycle, row in zip(self.cycles, phases, strict=True)])

    def first_order(self, phases: Array, epsilon: float) -> Array:
        """dφ/dt on the uncoupled cycles, where the gradient of the phase is tabulated."""
        tables = [cycle.at(row) for cycle, row in zip(self.cycles, phases, strict=True)]
        states, gradients = map(np.hstack, zip(*tables, strict=True))
        shifts = (gradients * self._pushes(states, epsilon)).reshape(len(states), len(tables), -1)
        velocities: Array = (self.omega + shifts.sum(axis=2)).T
        return velocities

    def measure(self, states: Array, epsilon: float) -> tuple[Array, Array]:
        """The phases and their velocities, each by node and state."""
        pushes, count = self._pushes(states, epsilon), len(self.cycles)
        nodes = zip(self.cycles, np.hsplit(states, count), np.hsplit(pushes, count), strict=True)
        phases, velocities = zip(*(cycle.phases(y, push) for cycle, y, push in nodes), strict=True)
        return np.array(phases), np.array(velocities)

    def _pushes(self, states: Array, epsilon: float) -> Array:
        pushes = epsilon * self._coupling(states)
        if not np.isfinite(pushes).all():
            raise InputError("the coupling is not finite at one of the states")
        return pushes


def orbit_of(network: GeneralNetwork, k: int) -> tuple[VectorField, Orbit]:
    """One node alone: its field and its cycle."""
    if len(network.variables) < 2:
        raise InputError("[model]: a limit cycle needs two variables or more")
    names = map(sympy.Symbol, network.variables)
    state = dict(zip(names, coordinates(len(network.variables)), strict=True))
    field = VectorField(tuple(regular(rate.xreplace(state)) for rate in network.flow[k]))
    initial = tuple(map(float, network.initial[k])) if network.initial else None
    with at(f"[model], node {network.nodes[k]!r}"):
        return field, find_orbit(field, initial, network.variables)


def _cycle(network: GeneralNetwork, k: int) -> Cycle:
    field, orbit = orbit_of(network, k)
    with at(f"[model], node {network.nodes[k]!r}"):
        return cycle_around(field, orbit)
