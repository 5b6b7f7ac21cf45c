"""A network of any limit-cycle oscillators, compiled."""

import numpy as np
import sympy

from symred.network.model import GeneralNetwork
from symred.numeric.cycle import Cycle, find_cycle
from symred.numeric.field import EPSILON, Array, VectorField, coordinates
from symred.numeric.removable import regular
from symred.support.errors import InputError


class General:
    """A network without symbols. A state is a row: the variables of one node after another."""

    symmetric = False
    #: The relative accuracy of simulated phase velocities.
    accuracy = 1e-10

    def __init__(self, network: GeneralNetwork) -> None:
        size = len(network.variables)
        self.cycles = [_cycle(network, k) for k in range(len(network.nodes))]
        self.omega = np.array([cycle.omega for cycle in self.cycles])
        self.rate = min(cycle.rate for cycle in self.cycles)
        self.extent = np.concatenate([cycle.scale for cycle in self.cycles])
        names = [f"{variable}_{tag}" for tag in network.tags for variable in network.variables]
        state = dict(zip(map(sympy.Symbol, names), coordinates(len(names)), strict=True))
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


def _cycle(network: GeneralNetwork, k: int) -> Cycle:
    if len(network.variables) < 2:
        raise InputError("[model]: a limit cycle needs two variables or more")
    names = map(sympy.Symbol, network.variables)
    state = dict(zip(names, coordinates(len(network.variables)), strict=True))
    field = VectorField(tuple(regular(rate.xreplace(state)) for rate in network.flow[k]))
    try:
        initial = tuple(map(float, network.initial[k])) if network.initial else None
        return find_cycle(field, initial, network.variables)
    except InputError as error:
        raise InputError(f"[model], node {network.nodes[k]!r}: {error}") from None
