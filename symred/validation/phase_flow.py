"""How the phases move according to an expansion.

A normal form has dθ/dt = ω + Σ εⁿ N⁽ⁿ⁾(θ), and the true phases are φ = θ + Σ εⁿ ξ⁽ⁿ⁾(θ). Any other
result is the special case in which ξ is 0 and N is Ψ.
"""

import numpy as np

from symred.numeric.system import System
from symred.results.expansion import Expansion
from symred.support.arrays import BoolArray, FloatArray
from symred.support.errors import InputError
from symred.validation.fourier_sums import FourierSum
from symred.validation.power_series import PowerSeries

#: Fixed-point iterations for θ(φ). They suffice while the slope of ξ is below about 0.85.
_MAX_ITERATIONS = 200
#: Evaluations of a term in one residual, which take about a second.
_TERM_EVALUATIONS = 2_000_000
#: Terms times points that are held at once. A [model] has so many terms that all the points of a
#: simulation together would need gigabytes.
_BATCH_ENTRIES = 1_000_000
#: One random point would show a wrong term. More points give the largest error on the torus too.
_MIN_POINTS = 8
_MAX_POINTS = 512


class PhaseFlow:
    """The phase equations of an expansion in floats.

    *Angles* θ have the shape (nodes, points). The rows of damped nodes mean nothing.
    """

    def __init__(self, system: System, expansion: Expansion) -> None:
        self.omega, self.phase_nodes, self.order = system.omega, system.phase_nodes, expansion.order
        self.phase = FourierSum(expansion.phase, len(self.omega))
        self.shift = FourierSum(expansion.shift, len(self.omega))
        self._accuracy = system.accuracy / 10
        #: A bound on the slope of ξ⁽ⁿ⁾, for n = 1, 2, ... Small divisors make it large.
        self._slopes = np.zeros(self.order)
        for n, terms in self.shift.orders.items():
            slopes = abs(terms.phasors[:, 0]) * terms.absolute_modes.sum(axis=1)
            self._slopes[n - 1] = (terms.by_node @ slopes).max()

    def random_angles(
        self, other_terms: int, seed: int, repeats: int = 1, least: int = _MIN_POINTS
    ) -> FloatArray:
        """Return as many random points as are quick to evaluate, but no fewer than `least`.

        The caller will sum `other_terms` terms besides those here, and do it all `repeats` times.
        """
        orders = self.order + 2
        terms = self.phase.count + self.shift.count + other_terms + len(self.omega) * orders
        affordable = _TERM_EVALUATIONS // (terms * orders * repeats)
        points = int(np.clip(affordable, max(least, _MIN_POINTS), _MAX_POINTS))
        return np.random.default_rng(seed).uniform(0, 2 * np.pi, (len(self.omega), points))

    def rates(self, angles: FloatArray, orders: int) -> tuple[PowerSeries, PowerSeries]:
        """Return dθ/dt and dφ/dt − ω, with the orders below `orders`."""
        coupling = self.phase.at(angles, orders)
        angle_rates = coupling.plus(self.omega[:, None])
        return angle_rates, coupling + self.shift.time_derivative(angles, angle_rates)

    def is_invertible(self, epsilon: float) -> BoolArray:
        """Return, for each order 1..n, whether θ is sure to be a function of φ."""
        with np.errstate(all="ignore"):
            slopes = self._slopes * epsilon ** np.arange(1.0, self.order + 1)
        return np.where(self._slopes, slopes, 0).cumsum() < 1

    def errors(self, phases: FloatArray, velocities: FloatArray, epsilon: float) -> FloatArray:
        """Return measured velocities dφ/dt minus those of the series, truncated at 0, 1, ..., n.

        The arguments have a row for each node with a phase. So does each order of the result.
        """
        step = max(1, _BATCH_ENTRIES // (self.phase.count + self.shift.count + 1))
        batches = (slice(start, start + step) for start in range(0, phases.shape[1], step))
        parts = [self._errors(phases[:, at], velocities[:, at], epsilon) for at in batches]
        return np.concatenate(parts, axis=2)

    def _errors(self, phases: FloatArray, velocities: FloatArray, epsilon: float) -> FloatArray:
        """Return the `errors` at one batch of points."""
        powers = epsilon ** np.arange(self.order + 1)[:, None, None]
        measured = np.zeros((len(self.omega), phases.shape[1]))
        measured[self.phase_nodes] = phases
        angles, orders = measured, 1 + int(self.is_invertible(epsilon).sum())
        for _ in range(_MAX_ITERATIONS):
            previous = angles
            angles = measured - (self.shift.at(angles, orders).value * powers[:orders]).sum(axis=0)
            if abs(angles - previous).max() < self._accuracy:
                break
        else:
            raise InputError("the change of variables of the normal form cannot be undone")
        truncations = (self.rates(angles, self.order + 1)[1].value * powers).cumsum(axis=0)
        rows = self.phase_nodes
        return np.asarray(velocities - self.omega[rows, None] - truncations[:, rows])
