"""Find what delayed links add to dA/dt on the torus, as a series in ε.

On the torus, the past follows from the present through the phase equations. They are integrated
backwards, one order after another, on Chebyshev points between the longest delay and now. The
amplitudes along that path are then interpolated at each link's delay.
"""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.polynomial.chebyshev import chebint, chebpts1, chebvander

from symred.numeric.coupling import Links
from symred.numeric.stuart_landau import StuartLandau
from symred.support.arrays import FloatArray
from symred.support.errors import InputError
from symred.validation.fourier_sums import FourierSum
from symred.validation.phase_flow import PhaseFlow
from symred.validation.power_series import PowerSeries

#: The most Chebyshev points. The work grows with their square, and passes a minute beyond this.
_MAX_TIMES = 2000
#: exp(ixt) on [−1, 1] needs x points, and this many times ∛x more to reach round-off.
_EXTRA_POINTS = 11
#: A float knows the angle ωτ only to its own round-off, so a link's size grows by this per radian.
_SIZE_PER_RADIAN = 1e-3
#: Oscillating terms integrate to little. Only this fraction of their bound counts as size.
_INTEGRATED_FRACTION = 1e-2

#: Gives the amplitudes from angles, the number of orders, and a series that is added to the angles.
Amplitudes = Callable[[FloatArray, int, PowerSeries], PowerSeries]


class Past:
    """Times back to the longest delay, dense enough for the fastest mode of the highest order.

    `others` are the sums besides those of `flow` that will be evaluated along the path.
    """

    def __init__(self, system: StuartLandau, flow: PhaseFlow, others: Sequence[FourierSum]) -> None:
        self.system, self.flow = system, flow
        frequencies_per_order = [
            abs(terms.modes @ system.omega).max() / n
            for each in (flow.phase, flow.shift, *others)
            for n, terms in each.orders.items()
        ]
        radians = max(frequencies_per_order, default=0) * flow.order * system.max_delay / 2
        count = int(radians + _EXTRA_POINTS * radians ** (1 / 3)) + flow.order + 4
        if count > _MAX_TIMES:
            raise InputError(
                f"the delays are too long to check: they span {radians / np.pi:,.0f} periods of "
                "the fastest Fourier mode"
            )
        self._points = chebpts1(count if system.max_delay else 1)
        self.times = (self._points - 1) * system.max_delay / 2
        self._to_coefficients = np.linalg.inv(chebvander(self._points, len(self._points) - 1))

    def delayed_terms(
        self, angles: FloatArray, links: Links, amplitudes: Amplitudes
    ) -> PowerSeries:
        """Return the orders 0..n of Σ weight · A_source(t − delay), over these links."""
        system, orders = self.system, self.flow.order + 1
        nodes, own_rotation = len(system.mu), np.where(system.mu > 0, system.omega, 0)
        path = [angles + system.omega[:, None] * time for time in self.times]
        places = 1 - 2 * links.delay / system.max_delay
        interpolation = chebvander(places, len(path) - 1) @ self._to_coefficients
        radians = abs(system.omega).max() * system.max_delay
        sizes = links.matrix(abs(links.weight) * (1 + _SIZE_PER_RADIAN * radians), nodes)
        total = PowerSeries.zero(orders, *angles.shape)
        for time, uncoupled, drift, weights in zip(
            self.times, path, self._drifts(path), interpolation.T, strict=True
        ):
            # A node's own rotation is exact, and only the rest is interpolated.
            rotation = np.exp(-1j * own_rotation[links.source] * (links.delay + time))
            matrix = links.matrix(links.weight * weights * rotation, nodes)
            part = amplitudes(uncoupled, orders, drift).combined(matrix, sizes)
            total = PowerSeries(total.value + part.value, np.maximum(total.size, part.size))
        return total

    def _drifts(self, path: list[FloatArray]) -> list[PowerSeries]:
        """Return, at each time, how far the angles are from their uncoupled path."""
        count, orders, span = len(path), self.flow.order + 1, self.system.max_delay
        integrals = chebint(self._to_coefficients, lbnd=1, scl=span / 2)
        integration = chebvander(self._points, count) @ integrals
        drifts = [PowerSeries.zero(orders, *path[0].shape) for _ in path]
        for n in range(1, orders):
            pairs = zip(path, drifts, strict=True)
            rates = [self.flow.phase.at(uncoupled, n + 1, drift)[n] for uncoupled, drift in pairs]
            values = np.tensordot(integration, [rate.value for rate in rates], axes=1)
            bound = np.max([rate.size for rate in rates], axis=0) * span
            size = _INTEGRATED_FRACTION * bound + abs(values).max(axis=(0, 2))[:, None]
            for drift, value in zip(drifts, values, strict=True):
                drift.value[n], drift.size[n] = value, size
        return drifts
