"""How well an expansion satisfies the original complex equations, order by order.

At random angles, the amplitudes and dφ/dt are power series in ε. With R = |A|, they go into

    dA/dt − (g(R) + i f(R)) A − ε G

which must vanish through the order of the expansion. Nothing here is shared with the derivation.
"""

from typing import NamedTuple

import numpy as np

from symred.network.model import Network
from symred.numeric.field import Array
from symred.numeric.stuart_landau import StuartLandau
from symred.results.expansion import Expansion
from symred.validation.motion import Motion
from symred.validation.past import Past
from symred.validation.power_series import PowerSeries
from symred.validation.waves import Waves

#: Relative residuals of a right expansion stay below this, also when saved with 13 digits.
TOLERANCE = 1e-11


class Substitution(NamedTuple):
    """What putting an expansion of order n into the equations shows."""

    #: By order 1..n and node: the residual over the size of the terms that should cancel.
    residual: Array
    #: By order 1..n and node: that size.
    size: Array
    #: dφ/dt − ω by order 0..n+1, node and point. The last is what the equations still ask for.
    velocity: Array


def residuals(network: Network, expansion: Expansion, seed: int = 0) -> Array:
    """The largest relative residual of each order 1..n.

    The network has no symbols, and the expansion has numbers, amplitudes and all nodes.
    """
    system = StuartLandau(network)
    worst: Array = substitute(system, expansion, Motion(system, expansion), seed).residual.max(1)
    return worst


def substitute(
    system: StuartLandau, expansion: Expansion, motion: Motion, seed: int = 0
) -> Substitution:
    """Put the expansion into the equations, at seeded random angles."""
    if expansion.amplitude is None:
        raise ValueError("the residual needs an expansion with amplitudes")
    orders, torus = expansion.order + 2, _Torus(system, expansion, motion)
    past = Past(system, motion, torus.waves)
    angles = motion.random_angles(sum(each.count for each in torus.waves), seed, len(past.times))
    flow, velocity = motion.rates(angles, orders)
    state, defect = torus.uncoupled(angles, flow, velocity)
    coupling = _coupling(system, state[:-1])
    if system.max_delay:
        coupling += past.arriving(angles, torus.state)
    defect.value[1:] -= coupling.value
    defect.size[1:] += coupling.size

    size = np.maximum(defect.size[:, :, 0], _least_size(system, orders))
    residual = abs(defect.value).max(axis=2) / np.maximum(size, np.finfo(float).tiny)
    missing = -defect.value[-1] * state.value[0].conj()
    following = velocity.value[-1] + missing.imag - system.alpha[:, None] * missing.real
    velocity.value[-1] = np.where(abs(following) > TOLERANCE * size[-1, :, None], following, 0)
    return Substitution(np.nan_to_num(residual[1:-1], nan=np.inf), size[1:-1], velocity.value)


class _Torus:
    """A = R exp(iφ + iΦ(R)) with R = 1 + r for a node with a phase, and Z for a damped one."""

    def __init__(self, system: StuartLandau, expansion: Expansion, motion: Motion) -> None:
        self.system, self.shift = system, motion.shift
        tables = expansion.amplitude, expansion.state.get("re"), expansion.state.get("im")
        self.waves = self.r, self.re, self.im = [Waves(terms, len(system.mu)) for terms in tables]
        #: Taylor coefficients in r, by power and node: of g + i(f − ω), and of dΦ/dR.
        self.law, self.slope = _taylor(system, expansion.order + 2)

    def state(self, angles: Array, orders: int, drift: PowerSeries | None = None) -> PowerSeries:
        """The amplitudes, at angles that a series may displace."""
        r, turn, damped = self._parts(angles, orders, drift)
        return r.plus(1) * turn + damped

    def uncoupled(
        self, angles: Array, flow: PowerSeries, velocity: PowerSeries
    ) -> tuple[PowerSeries, PowerSeries]:
        """The amplitudes, and their time derivative less what the nodes do alone."""
        r, turn, z = self._parts(angles, len(flow.value), None)
        radius, growth = r.plus(1), self.r.rate(angles, flow)
        # By the chain rule, and without iωA, which may be far larger than the rest.
        turning = (velocity + r.into(self.slope) * growth).times(1j)
        defect = turn * (growth + radius * (turning - r.into(self.law)))
        system = self.system
        defect += self.re.rate(angles, flow) + self.im.rate(angles, flow).times(1j)
        defect -= z.times((system.mu + 1j * system.omega)[:, None])
        return radius * turn + z, defect + (z * z.conj() * z).times(system.cubic[:, None])

    def _parts(
        self, angles: Array, orders: int, drift: PowerSeries | None
    ) -> tuple[PowerSeries, PowerSeries, PowerSeries]:
        r, re, im, shift = (each.at(angles, orders, drift) for each in (*self.waves, self.shift))
        isochron = r * r.into(self.slope / np.arange(1, len(self.slope) + 1)[:, None])
        angle = shift + isochron if drift is None else shift + isochron + drift
        turn = angle.times(1j).exp().times(np.exp(1j * angles) * (self.system.mu > 0)[:, None])
        return r, turn, re + im.times(1j)


def _taylor(system: StuartLandau, terms: int) -> tuple[Array, Array]:
    law = np.zeros((terms + 1, len(system.mu)), dtype=complex)
    law[1], law[2] = -2 * system.linear, -system.linear
    for k, radial in system.radial.items():
        law[:, k] = radial.taylor(terms + 1)
    # dΦ/dR = (f − ω)/(R g), by long division
    divisor, slope = law[1:].real.copy(), law[1:].imag.copy()
    divisor[1:] += law[1:-1].real
    for m in range(terms):
        slope[m] = (slope[m] - (slope[:m] * divisor[m:0:-1]).sum(axis=0)) / divisor[0]
    return law, slope


def _coupling(system: StuartLandau, state: PowerSeries) -> PowerSeries:
    """G(A, Ā), without the delayed links."""
    sizes = system.couplings[1].instant.matrix(
        abs(system.couplings[1].instant.weight), len(system.mu)
    )
    total = state.mixed(system.couplings[1].matrix, sizes)
    for k, coefficient, powers in system.couplings[1].monomials:
        term = state[:, k : k + 1].times(0).plus(coefficient)
        for j, p, q in powers:
            for factor in [state[:, j : j + 1]] * p + [state[:, j : j + 1].conj()] * q:
                term *= factor
        total.value[:, k] += term.value[:, 0]
        total.size[:, k] += term.size[:, 0]
    return total


def _least_size(system: StuartLandau, orders: int) -> Array:
    """A floor under the size of each order, for orders that vanish and leave only round-off."""
    strength = system.coupling_bounds
    response = strength / (system.decay_rates + 2 * abs(system.omega).max())
    least: Array = (
        strength
        * system.amplitude_sizes
        * response ** np.maximum(np.arange(orders) - 1, 0)[:, None]
    )
    return least
