"""How well an expansion satisfies the original complex equations, order by order.

At random phases, A = R^(1 + iα) exp(iφ) and dφ/dt are power series in ε. They go into

    dA/dt − iωA − μ (1 + iα)(1 − |A|²) A − ε G(A, Ā)

which must vanish through the order of the expansion. Nothing here is shared with the derivation.
"""

from typing import NamedTuple

import numpy as np

from symred.network.model import Network
from symred.numeric.field import Array
from symred.numeric.stuart_landau import StuartLandau
from symred.results.expansion import Expansion
from symred.validation.power_series import PowerSeries
from symred.validation.waves import Waves

#: Relative residuals of a right expansion stay below this, also when saved with 13 digits.
TOLERANCE = 1e-11
_SPREAD = 1e-3


class Substitution(NamedTuple):
    """What putting an expansion of order n into the equations shows."""

    #: By order 1..n and node: the residual over the size of the terms that should cancel.
    residual: Array
    #: By order 1..n and node: that size.
    size: Array
    #: Ψ by order 0..n+1, node and point. The last order is what the equations still ask for.
    velocity: Array


def residuals(network: Network, expansion: Expansion, seed: int = 0) -> Array:
    """The largest relative residual of each order 1..n.

    The network has no symbols, and the expansion has numbers, amplitudes and all nodes.
    """
    worst: Array = substitute(StuartLandau(network), expansion, seed).residual.max(axis=1)
    return worst


def substitute(model: StuartLandau, expansion: Expansion, seed: int = 0) -> Substitution:
    """Put the expansion into the equations, at seeded random phases."""
    if expansion.amplitude is None:
        raise ValueError("the residual needs an expansion with amplitudes")
    nodes, orders = len(expansion.nodes), expansion.order + 2
    work = len(expansion.phase) + len(expansion.amplitude) + nodes * orders
    points = int(np.clip(2_000_000 // (work * orders), 8, 512))
    phases = np.random.default_rng(seed).uniform(0, 2 * np.pi, (nodes, points))
    alpha, mu = model.alpha[:, None], model.mu[:, None]

    psi = _sum(Waves(expansion.phase, nodes, orders), phases)
    corrections = Waves(expansion.amplitude, nodes, orders)
    radius = psi.one() + _sum(corrections, phases)
    turn = radius.power(1j * alpha).times(np.exp(1j * phases))
    state = radius * turn
    growth = _time_derivative(corrections, phases, model.omega, psi)
    # dA/dt − iωA, by the chain rule
    change = turn * (growth.times(1 + 1j * alpha) + (radius * psi).times(1j))
    own = ((state.one() - state * state.conj()) * state).times(mu * (1 + 1j * alpha))
    defect = change - own - _coupling(model, state)

    size = np.maximum(defect.size[:, :, 0], _least_size(model, orders))
    residual = abs(defect.value).max(axis=2) / np.maximum(size, np.finfo(float).tiny)
    missing = -defect.value[-1] * np.exp(-1j * phases)
    following = missing.imag - alpha * missing.real
    psi.value[-1] = np.where(abs(following) > TOLERANCE * size[-1, :, None], following, 0)
    return Substitution(np.nan_to_num(residual[1:-1], nan=np.inf), size[1:-1], psi.value)


def _sum(waves: Waves, phases: Array) -> PowerSeries:
    return PowerSeries(waves.total(waves.each(phases).real), waves.norm(waves.phasors))


def _time_derivative(waves: Waves, phases: Array, omega: Array, psi: PowerSeries) -> PowerSeries:
    """Each wave turns at the rate l·(ω + Σ εᵐ Ψ⁽ᵐ⁾)."""
    slopes = -waves.each(phases).imag
    orders = len(psi.value)
    result = PowerSeries(np.zeros_like(psi.value), np.zeros_like(psi.size))
    for m in range(orders):
        rate, size = (psi.value[m], psi.size[m]) if m else (omega[:, None], abs(omega)[:, None])
        result.value[m:] += waves.total(slopes * (waves.modes @ rate))[: orders - m]
        rates = abs(waves.modes) @ size
        result.size[m:] += waves.norm(waves.phasors * rates)[: orders - m]
    # Round-off in the largest coefficient of an order also reaches its fastest modes.
    fastest = waves.norm(abs(waves.modes) @ abs(omega)[:, None])
    result.size[:] += _SPREAD * waves.norm(waves.phasors) * fastest
    return result


def _coupling(model: StuartLandau, state: PowerSeries) -> PowerSeries:
    """ε G(A, Ā)"""
    total = PowerSeries(np.zeros_like(state.value), np.zeros_like(state.size))
    for n in range(1, len(state.value)):
        total.value[n] = model.links @ state.value[n - 1]
        total.size[n] = abs(model.links) @ state.size[n - 1]
    for k, coefficient, powers in model.monomials:
        term = state.node(k).one().times(coefficient)
        for j, p, q in powers:
            for factor in [state.node(j)] * p + [state.node(j).conj()] * q:
                term *= factor
        total.value[1:, k] += term.value[:-1, 0]
        total.size[1:, k] += term.size[:-1, 0]
    return total


def _least_size(model: StuartLandau, orders: int) -> Array:
    """A floor under the size of each order, for orders that vanish and leave only round-off."""
    response = model.strength / (2 * model.mu + 2 * abs(model.omega).max())
    least: Array = model.strength * response ** np.maximum(np.arange(orders) - 1, 0)[:, None]
    return least
