"""Measure how well the torus of a [model] satisfies the original equations, order by order.

At random angles, the state X and its time derivative are polynomials in ε. The orders of
f(X) + ε g(X) come from its values on a circle of complex ε, by Cauchy's formula. So the user's
expressions are only ever evaluated, and no Taylor arithmetic is shared with the derivation.
"""

from itertools import chain

import numpy as np
import symengine
import sympy

from symred.expressions.switches import on_branch
from symred.network.model import GeneralNetwork
from symred.numeric.general import General
from symred.results.expansion import Expansion
from symred.results.nodes import CycleNode
from symred.support.arrays import FloatArray, InexactArray
from symred.support.errors import InputError
from symred.validation.fourier_sums import FourierSum
from symred.validation.phase_flow import PhaseFlow
from symred.validation.residual import Substitution

#: Relative residuals of a right expansion stay below this, besides its stated errors.
TOLERANCE = 1e-6
#: How far each circle of ε moves a variable, relative to its range. A large circle keeps round-off
#: small, and a small one keeps clear of the poles of a steep synapse. The best of them counts.
_EXCURSIONS = (0.1, 0.02, 0.004, 0.0008, 0.00016)
#: The modes that a cutoff omits are estimated from the listed ones within this factor of the
#: smallest.
_LAST_MODES = 4
#: Only modes below this fraction of the largest count, so that a short series gets no allowance.
_LARGEST_OMITTED = 1e-3
#: The allowance for omitted modes is subtracted only above this. Below it, the reported residual
#: is the measured one.
_NOTICEABLE = TOLERANCE
#: Points on a circle beyond twice the number of orders, so that higher orders hardly alias.
_EXTRA_POINTS = 16
#: Order 1 of the torus counts as at least this fraction of its bound, so that circles stay finite.
_LEAST_RESPONSE = 1e-3
#: On the largest circle, each order counts as at least this fraction of order 0, above round-off.
_LEAST_RELATIVE_SIZE = 1e-7
#: An order that vanishes, as all but the first do for one variable, leaves only noise. So each
#: counts as at least this fraction of what it would be if the series went on as it starts.
_LEAST_EXPECTED_SIZE = 1e-2
#: Measuring a phase is slow for a stiff cycle, or one that takes so many periods to attract.
_MANY_PERIODS = 1000
#: The points for such a cycle. They take seconds, and find the largest error to about a third.
_POINTS_IF_SLOW = 24
#: Nodes times points. A model's error has narrow peaks: with 8 points for three Brusselators, the
#: largest value found was a quarter of that with 128 points.
_LEAST_VALUES = 384
#: The relative error of a measured dφ/dt, with a margin. Smaller differences are noise.
_MEASUREMENT_NOISE = 1e-9


def substitute(
    network: GeneralNetwork, system: General, expansion: Expansion, flow: PhaseFlow, seed: int
) -> Substitution:
    """Put the expansion into the equations, at seeded random angles."""
    nodes, orders = len(network.nodes), expansion.order + 2
    sums = [FourierSum(expansion.state[variable], nodes) for variable in network.variables]
    terms = sum(each.count for each in sums)
    angles = flow.random_angles(terms, seed, least=_LEAST_VALUES // nodes)
    if system.is_stiff or system.transient_periods > _MANY_PERIODS:
        angles = angles[:, :_POINTS_IF_SLOW]
    angle_rates, velocity = flow.rates(angles, orders)
    # The torus and its time derivative, by order, node, variable and point.
    state = np.stack([each.at(angles, orders).value.real for each in sums], axis=2)
    change = np.stack([x.time_derivative(angles, angle_rates).value.real for x in sums], axis=2)
    units = system.variable_sizes.reshape(nodes, -1, 1)

    sizes = abs(state / units).max(axis=(1, 2, 3))
    sizes[1] = max(sizes[1], _LEAST_RESPONSE * system.coupling_bound / system.decay_rate) or 1
    # On each circle, no order of the torus moves a variable by more than the excursion.
    radii = [1 / ((sizes[1:] / s) ** (1 / np.arange(1, orders))).max() for s in _EXCURSIONS]
    # An angle that rotates also has a part that grows with the phase. It is no measure of size.
    winding = _winding(network, expansion)[:, :, None]
    state[0] += winding * angles[:, None]
    change += winding * angle_rates.value.real[:, :, None]
    rates = _complex_rates(network, system.on_cycles(angles)[0])
    defects = [(_taylor_coefficients(rates, state, radius) - change) / units for radius in radii]
    by_variable = np.nan_to_num(np.abs(defects).max(axis=4), nan=np.inf).min(axis=0)
    omitted = _omitted_modes(network, system, expansion) / units[..., 0]
    defect = np.maximum(by_variable - omitted * (omitted > _NOTICEABLE), 0).max(axis=2)

    # Modes are cut off against the largest of their order, whichever node has that.
    size = np.maximum(abs(change / units).max(axis=(1, 2, 3)), system.decay_rate * sizes)
    first = max(size[1], abs(velocity.value[1]).max() / (2 * np.pi))
    size = np.maximum(size, _LEAST_EXPECTED_SIZE * size[0] * (first / size[0]) ** np.arange(orders))
    size = np.maximum(size, _LEAST_RELATIVE_SIZE * size[0] / radii[0] ** np.arange(orders))[:, None]
    residual = defect / size
    residual[1] = np.maximum(residual[0], residual[1])  # a wrong cycle is reported at order 1

    state[0] = system.on_cycles(angles).T.reshape(state.shape[1:])  # also of nodes not derived
    velocities = velocity.value.real
    velocities[-1] = _omitted_order(system, state, velocities, radii[0] / 2)
    return Substitution(residual[1:-1], size[1:-1] * np.ones(nodes), velocities)


def _winding(network: GeneralNetwork, expansion: Expansion) -> FloatArray:
    """Return the turns that each variable of each node makes in a period, by the result."""
    winding = np.zeros(network.state_shape)
    for k, node in expansion.model.items():
        if isinstance(node, CycleNode):
            winding[k] = [node.winding.get(variable, 0) for variable in network.variables]
    return winding


def _omitted_modes(network: GeneralNetwork, system: General, expansion: Expansion) -> FloatArray:
    """Return what the torus's omitted modes may add to dx/dt, by order, node and variable.

    A variable with a sharp edge has thousands of them, each too small to list. They add up to
    about as much as the smallest modes that are listed.
    """
    bounds = np.zeros((expansion.order + 2, *network.state_shape))
    for i, variable in enumerate(network.variables):
        terms = expansion.columns(f"state_{variable}")
        sizes, places = terms.moduli(), (terms.order, terms.node)
        least, largest = np.full(bounds.shape[:2], np.inf), np.zeros(bounds.shape[:2])
        np.minimum.at(least, places, sizes)
        np.maximum.at(largest, places, sizes)
        is_last = sizes < np.minimum(_LAST_MODES * least, _LARGEST_OMITTED * largest)[places]
        rates = (abs(terms.indices) * system.omega[terms.axes]).sum(axis=1)
        np.add.at(bounds[..., i], places, is_last * sizes * rates)
    return bounds


def _omitted_order(
    system: General, state: FloatArray, velocity: FloatArray, epsilon: float
) -> FloatArray:
    """Return order n + 1 of dφ/dt, from measurements on the torus at ±ε.

    dφ/dt − ω is ε times a function of the state, so n orders of the torus decide n + 1 of it.
    """
    powers, omitted = np.arange(len(state)), np.zeros(velocity.shape[1:])
    for value in (epsilon, -epsilon):
        try:
            measured = system.measure(_summed(state, value).real.copy(), value)[1]
        except InputError:  # the result is so wrong that its states have no phase
            return omitted + np.inf
        measured -= system.omega[:, None]
        rest = measured - np.tensordot(value ** powers[:-1], velocity[:-1], axes=1)
        is_clear = abs(rest) > _MEASUREMENT_NOISE * abs(measured).max()
        omitted += is_clear * rest / value ** powers[-1] / 2
    return omitted


def _complex_rates(network: GeneralNetwork, on_cycles: FloatArray) -> symengine.Lambdify:
    """Compile f + ε g for complex values of the variables, node after node, and then of ε.

    Cauchy's formula needs analytic functions. So each switch is replaced by the branch that it has
    in one state `on_cycles`, which is its branch on all of them if the network can be reduced.
    """
    plain = list(map(sympy.Symbol, network.variables))
    epsilon = sympy.Symbol("ε of the coupling") if network.epsilon is None else network.epsilon
    rates = [
        f.xreplace(dict(zip(plain, own, strict=True))) + epsilon * g
        for own, flow, coupling in zip(network.symbols, network.flow, network.coupling, strict=True)
        for f, g in zip(flow, coupling, strict=True)
    ]
    inputs = [*chain(*network.symbols), epsilon]
    point = dict(zip(inputs[:-1], map(sympy.Float, on_cycles), strict=True))
    rates = [on_branch(rate, lambda _, margin: bool(margin.xreplace(point) >= 0)) for rate in rates]
    return symengine.Lambdify(inputs, rates, real=False, backend="lambda", cse=True)


def _taylor_coefficients(rates: symengine.Lambdify, state: FloatArray, radius: float) -> FloatArray:
    """Return the orders in ε of the rates along the torus, from a circle of this radius."""
    count, powers = 2 * len(state) + _EXTRA_POINTS, np.arange(len(state))
    total = np.zeros(state.shape)
    # Conjugate values of ε give conjugate rates, so half of the circle will do.
    for epsilon in radius * np.exp(1j * np.pi * (2 * np.arange(count // 2) + 1) / count):
        rows = _summed(state, epsilon)
        values = rates(np.column_stack([rows, np.full(len(rows), epsilon)]).copy())
        values = values.reshape(len(rows), -1).T.reshape(state.shape[1:])
        total += np.multiply.outer(epsilon**-powers, values).real
    return total * 2 / count


def _summed(state: FloatArray, epsilon: complex) -> InexactArray:
    """Return the states on the torus at one ε, with a row for each point."""
    total = np.tensordot(epsilon ** np.arange(len(state)), state, axes=1)
    return np.asarray(total.reshape(-1, state.shape[-1]).T)
