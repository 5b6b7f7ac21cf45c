"""Measure how well a Stuart-Landau network's expansion satisfies its equations, order by order.

At random angles, the amplitudes and dφ/dt are power series in ε. With R = |A|, they go into

    dA/dt − (g(R) + i f(R)) A − ε G

where g is a node's growth rate, f its frequency and G the coupling. This *defect* must vanish
through the order of the expansion. What is left at the next order gives that order of dφ/dt for
free. Nothing here is shared with the derivation.
"""

from typing import NamedTuple

import numpy as np

from symred.network.model import Network
from symred.numeric.coupling import Coupling
from symred.numeric.stuart_landau import StuartLandau
from symred.results.expansion import Expansion
from symred.support.arrays import ComplexArray, FloatArray
from symred.validation.fourier_sums import FourierSum
from symred.validation.past import Past
from symred.validation.phase_flow import PhaseFlow
from symred.validation.power_series import PowerSeries

#: Relative residuals of a right expansion stay below this, also when it is saved with 13 digits.
TOLERANCE = 1e-11


class Substitution(NamedTuple):
    """What putting an expansion of order n into the equations shows."""

    #: By order 1..n and node: the residual over the size of the terms that should cancel.
    residual: FloatArray
    #: By order 1..n and node: that size.
    size: FloatArray
    #: dφ/dt − ω by order 0..n+1, node and point. The last order is the first omitted one.
    velocity: FloatArray


def residuals(network: Network, expansion: Expansion, seed: int = 0) -> FloatArray:
    """Return the largest relative residual of each order 1..n.

    The network has no symbols, and the expansion has numbers, amplitudes and all nodes.
    """
    system = StuartLandau(network)
    found = substitute(system, expansion, PhaseFlow(system, expansion), seed)
    return np.asarray(found.residual.max(axis=1))


def substitute(
    system: StuartLandau, expansion: Expansion, flow: PhaseFlow, seed: int = 0
) -> Substitution:
    """Put the expansion into the equations, at seeded random angles."""
    if expansion.amplitude is None:
        raise ValueError("the residual needs an expansion with amplitudes")
    orders, torus = expansion.order + 2, _Torus(system, expansion, flow)
    past = Past(system, flow, torus.sums)
    angles = flow.random_angles(sum(each.count for each in torus.sums), seed, len(past.times))
    angle_rates, velocity = flow.rates(angles, orders)
    amplitudes, defect = torus.uncoupled_defect(angles, angle_rates, velocity)
    for power, coupling in system.couplings.items():
        terms = _instant_terms(coupling, amplitudes[:-1])
        if len(coupling.delayed.delay):
            terms += past.delayed_terms(angles, coupling.delayed, torus.amplitudes)
        terms = terms.times_epsilon(power - 1)  # the last factor ε is the shift to [1:]
        defect.value[1:] = defect.value[1:] - terms.value
        defect.size[1:] += terms.size

    size = np.maximum(defect.size[:, :, 0], _least_size(system, orders))
    residual = np.abs(defect.value).max(axis=2) / np.maximum(size, np.finfo(float).tiny)
    # The defect of order n + 1 acts like a perturbation, and moves the phase as any other does.
    missing = -defect.value[-1] * amplitudes.value[0].conj()
    omitted = velocity.value[-1] + missing.imag - system.alpha[:, None] * missing.real
    velocity.value[-1] = np.where(abs(omitted) > TOLERANCE * size[-1, :, None], omitted, 0)
    return Substitution(np.nan_to_num(residual[1:-1], nan=np.inf), size[1:-1], velocity.value.real)


class _Torus:
    """The amplitudes as functions of the angles.

    A node with a phase has A = R exp(iφ + iΦ(R)), where R = 1 + r. A damped node has A = re + i im.
    """

    def __init__(self, system: StuartLandau, expansion: Expansion, flow: PhaseFlow) -> None:
        self.system, self.shift = system, flow.shift
        tables = expansion.amplitude, expansion.state.get("re"), expansion.state.get("im")
        self.sums = [FourierSum(terms, len(system.mu)) for terms in tables]
        self.r, self.re, self.im = self.sums
        self.law, self.shear = _taylor_coefficients(system, expansion.order + 2)

    def amplitudes(self, angles: FloatArray, orders: int, drift: PowerSeries) -> PowerSeries:
        """Return the amplitudes at the angles plus the series `drift`."""
        r, rotation, damped = self._parts(angles, orders, drift)
        return r.plus(1) * rotation + damped

    def uncoupled_defect(
        self, angles: FloatArray, angle_rates: PowerSeries, velocity: PowerSeries
    ) -> tuple[PowerSeries, PowerSeries]:
        """Return the amplitudes, and their time derivative minus that of uncoupled nodes.

        `angle_rates` is dθ/dt, and `velocity` is dφ/dt − ω.
        """
        r, rotation, damped = self._parts(angles, len(angle_rates.value), None)
        r_rate, re_rate, im_rate = (x.time_derivative(angles, angle_rates) for x in self.sums)
        # By the chain rule, and without iωA, which may be far larger than the rest.
        radius, argument_rate = r.plus(1), velocity + r.polynomial(self.shear) * r_rate
        defect = rotation * (r_rate + radius * (argument_rate.times(1j) - r.polynomial(self.law)))

        system = self.system
        defect += re_rate + im_rate.times(1j)
        defect -= damped.times((system.mu + 1j * system.omega)[:, None])
        defect += (damped * damped.conj() * damped).times(system.cubic[:, None])
        return radius * rotation + damped, defect

    def _parts(
        self, angles: FloatArray, orders: int, drift: PowerSeries | None
    ) -> tuple[PowerSeries, PowerSeries, PowerSeries]:
        """Return r and exp(i arg A) of the nodes with a phase, and A of the damped ones."""
        r, re, im, shift = (each.at(angles, orders, drift) for each in (*self.sums, self.shift))
        isochron = r * r.polynomial(self.shear / np.arange(1, len(self.shear) + 1)[:, None])
        offset = shift + isochron if drift is None else shift + isochron + drift
        has_phase = (self.system.mu > 0)[:, None]
        rotation = offset.times(1j).exp().times(np.exp(1j * angles) * has_phase)
        return r, rotation, re + im.times(1j)


def _taylor_coefficients(system: StuartLandau, terms: int) -> tuple[ComplexArray, FloatArray]:
    """Return g + i(f − ω) and dΦ/dR in powers of r = R − 1, by power and node."""
    law = np.zeros((terms + 1, len(system.mu)), dtype=complex)
    law[1], law[2] = -2 * system.linear, -system.linear
    for k, radial in system.radial.items():
        law[:, k] = radial.taylor(terms + 1)
    # dΦ/dR = (f − ω)/(R g), by long division after cancelling one factor r.
    divisor, shear = law[1:].real.copy(), law[1:].imag.copy()
    divisor[1:] += law[1:-1].real
    for m in range(terms):
        shear[m] = (shear[m] - (shear[:m] * divisor[m:0:-1]).sum(axis=0)) / divisor[0]
    return law, shear


def _instant_terms(coupling: Coupling, amplitudes: PowerSeries) -> PowerSeries:
    """Return G(A, Ā) without its delayed links."""
    sizes = coupling.instant.matrix(abs(coupling.instant.weight), amplitudes.value.shape[1])
    total = amplitudes.combined(coupling.matrix, sizes)
    for k, coefficient, powers in coupling.monomials:
        term = amplitudes[:, k : k + 1].times(0).plus(coefficient)
        for j, p, q in powers:
            amplitude = amplitudes[:, j : j + 1]
            for factor in [amplitude] * p + [amplitude.conj()] * q:
                term *= factor
        total.value[:, k] = total.value[:, k] + term.value[:, 0]
        total.size[:, k] += term.size[:, 0]
    return total


def _least_size(system: StuartLandau, orders: int) -> FloatArray:
    """Return a floor under the size of each order, for those that vanish and leave round-off."""
    bounds = system.coupling_bounds
    gain_per_order = bounds / (system.decay_rates + 2 * abs(system.omega).max())
    exponents = np.maximum(np.arange(orders) - 1, 0)[:, None]
    return np.asarray(bounds * system.amplitude_sizes * gain_per_order**exponents)
