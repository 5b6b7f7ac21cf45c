"""How the phases move by an expansion: dθ/dt = ω + Σ εⁿ N⁽ⁿ⁾(θ), and φ = θ + Σ εⁿ ξ⁽ⁿ⁾(θ).

Outside a normal form, ξ is 0 and N is Ψ.
"""

import numpy as np

from symred.numeric.field import Array
from symred.numeric.system import System
from symred.results.expansion import Expansion
from symred.support.errors import InputError
from symred.validation.power_series import PowerSeries
from symred.validation.waves import Waves

_ITERATIONS = 200


class Motion:
    """Angles are by node and point, and those of damped nodes mean nothing."""

    def __init__(self, system: System, expansion: Expansion) -> None:
        self.omega, self.phased, self.order = system.omega, system.phase_nodes, expansion.order
        self.phase, self.shift = (
            Waves(terms, len(self.omega)) for terms in (expansion.phase, expansion.shift)
        )
        self._accuracy = system.accuracy / 10
        #: By order 1..n: a bound on the slope of ξ. Small divisors make it large.
        self._slopes = np.zeros(self.order)
        for n, terms in self.shift.orders.items():
            slopes = abs(terms.phasors[:, 0]) * terms.spans.sum(axis=1)
            self._slopes[n - 1] = (terms.total @ slopes).max()

    def random_angles(self, others: int, seed: int, repeats: int = 1) -> Array:
        """As many points as are quick to evaluate, with so many other terms and so often."""
        orders = self.order + 2
        work = self.phase.count + self.shift.count + others + len(self.omega) * orders
        points = int(np.clip(2_000_000 // (work * orders * repeats), 8, 512))
        return np.random.default_rng(seed).uniform(0, 2 * np.pi, (len(self.omega), points))

    def rates(self, angles: Array, orders: int) -> tuple[PowerSeries, PowerSeries]:
        """dθ/dt, and dφ/dt − ω."""
        psi = self.phase.at(angles, orders)
        flow = psi.plus(self.omega[:, None])
        return flow, psi + self.shift.rate(angles, flow)

    def invertible(self, epsilon: float) -> Array:
        """By order 1..n: whether θ is sure to be a function of φ."""
        with np.errstate(all="ignore"):
            slopes = self._slopes * epsilon ** np.arange(1.0, self.order + 1)
        return np.where(self._slopes, slopes, 0).cumsum() < 1

    def misses(self, phases: Array, velocities: Array, epsilon: float) -> Array:
        """Measured dφ/dt less that of the orders up to 0, 1, ..., n, by node with a phase."""
        powers = epsilon ** np.arange(self.order + 1)[:, None, None]
        measured = np.zeros((len(self.omega), phases.shape[1]))
        measured[self.phased] = phases
        angles, orders = measured, 1 + self.invertible(epsilon).sum()
        for _ in range(_ITERATIONS):
            last = angles
            angles = measured - (self.shift.at(angles, orders).value * powers[:orders]).sum(axis=0)
            if abs(angles - last).max() < self._accuracy:
                break
        else:
            raise InputError("the change of variables of the normal form cannot be undone")
        models = (self.rates(angles, self.order + 1)[1].value * powers).cumsum(axis=0)
        misses: Array = velocities - self.omega[self.phased, None] - models[:, self.phased]
        return misses
