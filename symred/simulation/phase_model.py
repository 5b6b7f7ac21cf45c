"""Integrate the phase equations of one order, at one ε.

A normal form moves the angles θ, and the true phases are φ = θ + ξ(θ). Without one, ξ is 0.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from symred.numeric.integrate import Rates, sample
from symred.numeric.system import System
from symred.results.columns import TermColumns
from symred.results.expansion import Expansion
from symred.results.fourier import FourierSeries
from symred.simulation.rates import rates_of
from symred.support.arrays import FloatArray
from symred.support.errors import InputError
from symred.support.spelling import option

#: Exponentials that are evaluated at once (16 MB), when a series is summed at many points.
_BLOCK_SIZE = 1 << 20
#: Fixed-point iterations for θ(φ). They suffice while the slope of ξ is below about 0.97.
_MAX_ITERATIONS = 1000


class PhaseModel:
    """The equations dθ/dt = ω + Σ εⁿ N⁽ⁿ⁾(θ), through one order.

    Angles and phases have a row for each node with a phase, and perhaps a column for each time.
    """

    def __init__(self, system: System, expansion: Expansion, order: int, epsilon: float) -> None:
        self._system, self._expansion = system, expansion
        self.order, self.epsilon = order, epsilon
        self._omega = system.omega[system.phase_nodes]
        coupling = self.series("phase")
        self._coupling = FourierSeries(coupling.phasors[system.phase_nodes], coupling.modes)
        self._shift = None if expansion.shift is None else self.series("shift")
        # LSODA's errors add up faster than those of the full equations, but it stalls at round-off.
        self._tolerance = max(system.accuracy / 10, 1e-13)

    def series(self, quantity: str) -> FourierSeries:
        """Return one quantity of the expansion summed over the orders, with a row for each node."""
        terms = self._expansion.columns(quantity).up_to(self.order)
        return _summed(terms, self.epsilon, self._system)

    def phases(self, angles: FloatArray) -> FloatArray:
        """Return the true phases φ at these angles, both of the shape (nodes, times)."""
        if self._shift is None:
            return angles
        return angles + evaluate(self._shift, angles)[self._system.phase_nodes]

    def angles(self, phases: FloatArray) -> FloatArray:
        """Return the angles θ of one point, from its true phases."""
        angles = phases
        for _ in range(_MAX_ITERATIONS):
            excess = self.phases(angles[:, None])[:, 0] - phases
            angles = angles - excess
            if (abs(excess) < self._tolerance * (1 + abs(phases))).all():
                return angles
        raise InputError(
            f"the normal form of order {self.order} cannot start from these phases: its change of "
            f"variables is too large at this ε; keep the angle of its small divisor with "
            f"{option('slow')}, or do not use a normal form"
        )

    def solve(self, start: FloatArray, times: FloatArray) -> FloatArray:
        """Return the angles at these times, which run forwards or backwards from `start` at 0."""
        rates = self._rates(start)
        errors = np.full(len(start), self._tolerance)
        deviations = sample(rates, np.zeros(len(start)), np.append(0, times), errors)[1:]
        return np.asarray(start[:, None] + np.outer(self._omega, times) + deviations.T)

    def trajectory(
        self, start: FloatArray, interval: float, block_lengths: list[int]
    ) -> Iterator[FloatArray]:
        """Yield the angles at the times `interval` × (1, 2, ...), in blocks of these lengths."""
        for length in block_lengths:
            block = self.solve(start, interval * np.arange(1.0, length + 1))
            start = block[:, -1]
            yield block

    def _rates(self, start: FloatArray) -> Rates:
        """Return the rate of change of θ − start − ωt, which stays small."""
        return rates_of(self._coupling, self._omega, start)


class TabulatedModel(PhaseModel):
    """The first order dφ/dt = ω + ε Z·g, from the tables of the cycles and without a derivation.

    For a sharp cycle, the Fourier series of the same function has too many terms to integrate.
    """

    def __init__(self, system: System, epsilon: float) -> None:
        self._system, self._omega, self._shift = system, system.omega, None
        self.order, self.epsilon, self._tolerance = 1, epsilon, system.accuracy

    def _rates(self, start: FloatArray) -> Rates:
        def rates(time: float, deviations: FloatArray) -> FloatArray:
            phases = start + self._omega * time + deviations
            return self._system.first_order(phases[:, None], self.epsilon)[:, 0] - self._omega

        return rates


def evaluate(series: FourierSeries, angles: FloatArray) -> FloatArray:
    """Return a series at many points, without storing every mode at every point."""
    length = max(1, _BLOCK_SIZE // max(series.modes.shape[0], 1))
    blocks = np.split(angles, range(length, angles.shape[1], length), axis=1)
    return np.hstack([series(block) for block in blocks])


def _summed(terms: TermColumns, epsilon: float, system: System) -> FourierSeries:
    """Return Σ εⁿ × terms as a function of the phases. Each mode is evaluated only once."""
    with np.errstate(all="ignore"):
        phasors = terms.phasors() * epsilon ** terms.order.astype(float)
    if not np.isfinite(phasors).all():
        raise InputError("the series overflows; try a smaller ε")
    # A mode is a row of nodes (`axes`) and their indices. Terms with equal rows share a column.
    distinct, columns = np.unique(
        np.hstack([terms.axes, terms.indices]), axis=0, return_inverse=True
    )
    axes, indices = np.hsplit(distinct, 2)
    rows, slots = indices.nonzero()
    angles = system.phase_nodes.searchsorted(axes[rows, slots])
    shape = len(distinct), len(system.phase_nodes)
    modes = sparse.csr_array((indices[rows, slots].astype(float), (rows, angles)), shape)
    table = sparse.csr_array(
        (phasors, (terms.node, columns.ravel())), (len(system.omega), len(distinct))
    )
    return FourierSeries(table, modes)
