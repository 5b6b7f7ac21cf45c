"""How well the torus of a [model] satisfies the original equations, order by order.

At random angles, the state X and its time derivative are polynomials in ε. The orders of
f(X) + ε g(X) come from its values on a circle of complex ε, by Cauchy's formula. So the user's
expressions are only ever evaluated, and no Taylor arithmetic is shared with the derivation.
"""

from itertools import chain

import numpy as np
import symengine
import sympy

from symred.network.model import GeneralNetwork
from symred.numeric.field import Array
from symred.numeric.general import General
from symred.results.expansion import Expansion
from symred.support.errors import InputError
from symred.validation.motion import Motion
from symred.validation.residual import Substitution
from symred.validation.waves import Waves

#: Relative residuals of a right expansion stay below this, besides its stated errors.
TOLERANCE = 1e-6
#: Shares of its cycle's size by which a circle moves a variable. A large circle keeps round-off
#: small, and a small one keeps clear of singularities.
_EXCURSIONS = (0.1, 0.02, 0.004)


def substitute(
    network: GeneralNetwork, system: General, expansion: Expansion, motion: Motion, seed: int
) -> Substitution:
    """Put the expansion into the equations, at seeded random angles."""
    nodes, orders = len(network.nodes), expansion.order + 2
    waves = [Waves(expansion.state[variable], nodes) for variable in network.variables]
    angles = motion.random_angles(sum(each.count for each in waves), seed)
    flow, velocity = motion.rates(angles, orders)
    # All are by order, node, variable and point, in units of the cycles' size.
    units = system.variable_sizes.reshape(nodes, -1, 1)
    state = np.stack([each.at(angles, orders).value for each in waves], axis=2) / units
    change = np.stack([each.rate(angles, flow).value for each in waves], axis=2) / units

    sizes = abs(state).max(axis=(1, 2, 3))
    sizes[1] = max(sizes[1], 1e-3 * system.coupling_bound / system.decay_rate) or 1
    radii = [1 / ((sizes[1:] / s) ** (1 / np.arange(1, orders))).max() for s in _EXCURSIONS]
    rates = _rates(network)
    defects = [_orders(rates, state * units, radius) / units - change for radius in radii]
    worst = np.nan_to_num(np.abs(defects).max(axis=(3, 4)), nan=np.inf).min(axis=0)

    # Modes are cut off against the largest of their order, whichever node has that.
    size = np.maximum(abs(change).max(axis=(1, 2, 3)), system.decay_rate * sizes)
    size = np.maximum(size, 1e-7 * size[0] / radii[0] ** np.arange(orders))[:, None]
    residual = worst / size
    residual[1] = np.maximum(residual[0], residual[1])
    state *= units
    state[0] = system.on_cycles(angles).T.reshape(state.shape[1:])  # also of nodes not derived
    velocity.value[-1] = _following(system, state, velocity.value, radii[0] / 2)
    return Substitution(residual[1:-1], size[1:-1] * np.ones(nodes), velocity.value)


def _following(system: General, state: Array, velocity: Array, epsilon: float) -> Array:
    """The next order of dφ/dt. It is ε times a function of the state, so the torus decides it."""
    powers, last = np.arange(len(state)), np.zeros(velocity.shape[1:])
    for value in (epsilon, -epsilon):
        rows = np.tensordot(value**powers, state, axes=1).reshape(-1, state.shape[-1]).T
        try:
            measured = system.measure(rows.copy(), value)[1] - system.omega[:, None]
        except InputError:  # this is no torus around the cycles
            return last + np.inf
        rest = measured - np.tensordot(value ** powers[:-1], velocity[:-1], axes=1)
        last += (abs(rest) > 1e-9 * abs(measured).max()) * rest / value ** powers[-1] / 2
    return last


def _rates(network: GeneralNetwork) -> symengine.Lambdify:
    """f + ε g for complex values, of the variables of one node after another and then ε."""
    plain, epsilon = list(map(sympy.Symbol, network.variables)), sympy.Symbol("ε of the coupling")
    rates = [
        f.xreplace(dict(zip(plain, own, strict=True))) + epsilon * g
        for own, flow, coupling in zip(network.symbols, network.flow, network.coupling, strict=True)
        for f, g in zip(flow, coupling, strict=True)
    ]
    inputs = [*chain(*network.symbols), epsilon]
    return symengine.Lambdify(inputs, rates, real=False, backend="lambda", cse=True)


def _orders(rates: symengine.Lambdify, state: Array, radius: float) -> Array:
    """The Taylor coefficients of the rates along the state."""
    count, powers = 2 * len(state) + 16, np.arange(len(state))
    total = np.zeros(state.shape)
    # Conjugate values of ε give conjugate rates, so half of the circle will do.
    for epsilon in radius * np.exp(1j * np.pi * (2 * np.arange(count // 2) + 1) / count):
        rows = np.tensordot(epsilon**powers, state, axes=1).reshape(-1, state.shape[-1]).T
        values = rates(np.column_stack([rows, np.full(len(rows), epsilon)]).copy())
        values = values.reshape(len(rows), -1).T.reshape(state.shape[1:])
        total += np.multiply.outer(epsilon**-powers, values).real
    return total * 2 / count
