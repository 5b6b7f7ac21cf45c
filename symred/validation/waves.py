"""The terms of an expansion as arrays, to be summed at given phases."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from symred.numeric.field import Array
from symred.results.columns import TermColumns
from symred.results.expansion import FourierTerm
from symred.validation.power_series import PowerSeries

_SPREAD = 1e-3


class OrderWaves:
    """The terms of one order."""

    def __init__(self, terms: TermColumns, nodes: int) -> None:
        count, places = len(terms), terms.indices.nonzero()
        #: One row l for each term.
        self.modes = sparse.csr_array(
            (terms.indices[places].astype(float), (places[0], terms.axes[places])), (count, nodes)
        )
        self.spans = abs(self.modes)
        #: Each term is Re[phasor · exp(i l·φ)].
        self.phasors = (terms.cos - 1j * terms.sin)[:, None]
        #: Sums the terms of each node.
        self.total = sparse.csr_array(
            (np.ones(count), (terms.node, np.arange(count))), (nodes, count)
        )
        self._node = terms.node

    def each(self, phases: Array) -> Array:
        """phasor · exp(i l·φ), by term and point."""
        waves: Array = self.phasors * np.exp(1j * (self.modes @ phases))
        return waves

    def norm(self, by_term: Array) -> Array:
        """The typical size of each node's sum, when its terms have unrelated phases."""
        size = abs(by_term)
        unit = self.total @ size  # squares of very high orders would leave the range of floats
        shares = size / np.maximum(unit[self._node], np.finfo(float).tiny)
        norm: Array = np.sqrt(self.total @ shares**2) * unit
        return norm


class Waves:
    """Terms with numbers as coefficients."""

    def __init__(self, terms: Sequence[FourierTerm] | None, nodes: int) -> None:
        columns = TermColumns.of(terms or ())
        self.count = len(columns)
        self.orders = {
            n: OrderWaves(columns.select(order=n), nodes) for n in np.unique(columns.order).tolist()
        }

    def at(self, phases: Array, orders: int, drift: PowerSeries | None = None) -> PowerSeries:
        """The first so many orders of the sum, at phases that a series may displace."""
        result = PowerSeries.zero(orders, *phases.shape)
        for n, terms in self.orders.items():
            if n >= orders:
                break
            waves = PowerSeries(terms.each(phases)[None], abs(terms.phasors)[None])
            if drift is not None and n + 1 < orders:
                turn = drift[: orders - n].mixed(terms.modes, terms.spans).times(1j).exp()
                waves = PowerSeries(turn.value * waves.value, turn.size * waves.size)
            for m, (value, size) in enumerate(zip(waves.value, waves.size, strict=True), n):
                result.value[m] += terms.total @ value.real
                result.size[m] += terms.norm(size)
        return result

    def rate(self, phases: Array, flow: PowerSeries) -> PowerSeries:
        """The time derivative of the sum, when the phases move at `flow`."""
        result = PowerSeries.zero(*flow.value.shape)
        for n, terms in self.orders.items():
            slopes = -terms.each(phases).imag
            for m in range(len(flow.value) - n):
                result.value[n + m] += terms.total @ (slopes * (terms.modes @ flow.value[m]))
                result.size[n + m] += terms.norm(terms.phasors * (terms.spans @ flow.size[m]))
            # Round-off in the largest coefficient of an order also reaches its fastest modes.
            fastest = terms.norm(terms.spans @ flow.size[0])
            result.size[n] += _SPREAD * terms.norm(terms.phasors) * fastest
        return result
