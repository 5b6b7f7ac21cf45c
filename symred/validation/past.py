"""What arrives through delayed links, as a series in ε.

The phase equations are integrated backwards on Chebyshev points, one order after another. The
amplitudes along that path are then interpolated at each link's delay.
"""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.polynomial.chebyshev import chebint, chebpts1, chebvander

from symred.numeric.field import Array
from symred.numeric.stuart_landau import StuartLandau
from symred.support.errors import InputError
from symred.validation.motion import Motion
from symred.validation.power_series import PowerSeries
from symred.validation.waves import Waves

_MOST_TIMES = 2000


class Past:
    """The times back to the longest delay: enough for the fastest wave of the highest order."""

    def __init__(self, system: StuartLandau, motion: Motion, others: Sequence[Waves]) -> None:
        self.system, self.motion = system, motion
        speeds = [
            abs(terms.modes @ system.omega).max() / n
            for waves in (motion.phase, motion.shift, *others)
            for n, terms in waves.orders.items()
        ]
        turn = max(speeds, default=0) * motion.order * system.max_delay / 2
        count = int(turn + 11 * turn ** (1 / 3)) + motion.order + 4 if system.max_delay else 1
        if count > _MOST_TIMES:
            turns = f"{turn / np.pi:,.0f} turns"
            raise InputError(f"the delays are too long to check: they span {turns} of a wave")
        self._places = chebpts1(count)
        self.times = (self._places - 1) * system.max_delay / 2
        self._to_series = np.linalg.inv(chebvander(self._places, count - 1))

    def arriving(
        self, angles: Array, state: Callable[[Array, int, PowerSeries], PowerSeries]
    ) -> PowerSeries:
        """Orders 0..n of the delayed links' share of G. `state` gives the amplitudes."""
        system, links, orders = self.system, self.system.couplings[1].delayed, self.motion.order + 1
        nodes, own = len(system.mu), np.where(system.mu > 0, system.omega, 0)
        path = [angles + system.omega[:, None] * time for time in self.times]
        shares = chebvander(1 - 2 * links.delay / system.max_delay, len(path) - 1) @ self._to_series
        total = PowerSeries.zero(orders, *angles.shape)
        # A float holds the angle ωτ only to its own round-off.
        sizes = abs(links.weight) * (1 + 1e-3 * abs(system.omega).max() * system.max_delay)
        for time, free, drift, share in zip(
            self.times, path, self._drifts(path), shares.T, strict=True
        ):
            # A node's own rotation is exact, and only the rest is interpolated.
            weights = links.weight * share * np.exp(-1j * own[links.source] * (links.delay + time))
            part = state(free, orders, drift).mixed(
                links.matrix(weights, nodes), links.matrix(sizes, nodes)
            )
            total = PowerSeries(total.value + part.value, np.maximum(total.size, part.size))
        return total

    def _drifts(self, path: list[Array]) -> list[PowerSeries]:
        """At each time, how far the angles are from their uncoupled path."""
        count, orders = len(path), self.motion.order + 1
        integrals = chebint(self._to_series, lbnd=1, scl=self.system.max_delay / 2)
        integrate = chebvander(self._places, count) @ integrals
        drifts = [PowerSeries.zero(orders, *path[0].shape) for _ in path]
        for n in range(1, orders):
            pairs = zip(path, drifts, strict=True)
            rates = [self.motion.phase.at(free, n + 1, drift)[n] for free, drift in pairs]
            values = np.tensordot(integrate, [rate.value for rate in rates], axes=1)
            # Waves that turn fast add up to little, so the size follows the values.
            size = np.max([rate.size for rate in rates], axis=0) * self.system.max_delay
            size = 1e-2 * size + abs(values).max(axis=(0, 2))[:, None]
            for drift, value in zip(drifts, values, strict=True):
                drift.value[n], drift.size[n] = value, size
        return drifts
