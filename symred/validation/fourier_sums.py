"""Sum the Fourier terms of an expansion at given phases, as a power series in ε."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from symred.results.columns import TermColumns
from symred.results.terms import FourierTerm
from symred.support.arrays import ComplexArray, FloatArray, InexactArray
from symred.validation.power_series import PowerSeries

#: Round-off in the largest coefficient of an order also reaches its fastest modes. To allow for
#: that, each counts as at least this fraction of the order's size.
_LEAST_RELATIVE_SIZE = 1e-3


class _OrderTerms:
    """The terms of one order, as matrices."""

    def __init__(self, terms: TermColumns, nodes: int) -> None:
        count, places = len(terms), terms.indices.nonzero()
        #: The mode l of each term, one in each row.
        self.modes = sparse.csr_array(
            (terms.indices[places].astype(float), (places[0], terms.axes[places])), (count, nodes)
        )
        self.absolute_modes = abs(self.modes)
        #: Each term is Re[phasor · exp(i l·φ)]. The shape is (terms, 1).
        self.phasors = (terms.cos - 1j * terms.sin)[:, None]
        self.moduli = terms.moduli()[:, None]
        #: The matrix that sums the terms of each node.
        self.by_node = sparse.csr_array(
            (np.ones(count), (terms.node, np.arange(count))), (nodes, count)
        )
        self._node = terms.node

    def values(self, phases: FloatArray) -> ComplexArray:
        """Return phasor · exp(i l·φ), by term and point."""
        return np.asarray(self.phasors * np.exp(1j * (self.modes @ phases)))

    def norm(self, by_term: InexactArray) -> FloatArray:
        """Return the typical size of each node's sum, when its terms have unrelated phases."""
        size = np.abs(by_term)
        unit = self.by_node @ size  # squares of very high orders would leave the range of floats
        fractions = size / np.maximum(unit[self._node], np.finfo(float).tiny)
        return np.asarray(np.sqrt(self.by_node @ fractions**2) * unit)


class FourierSum:
    """One quantity of an expansion in floats, such as Σ εⁿ Ψ⁽ⁿ⁾(φ), for all nodes.

    Phases have the shape (nodes, points).
    """

    def __init__(self, terms: Sequence[FourierTerm] | None, nodes: int) -> None:
        columns = TermColumns.of(terms or ())
        #: The number of terms.
        self.count = len(columns)
        orders = np.unique(columns.order).tolist()
        #: The terms of each order that has any.
        self.orders = {n: _OrderTerms(columns.select(order=n), nodes) for n in orders}

    def at(self, phases: FloatArray, orders: int, drift: PowerSeries | None = None) -> PowerSeries:
        """Return the orders below `orders`, at the phases plus an optional series `drift`."""
        result = PowerSeries.zero(orders, *phases.shape)
        for n, terms in self.orders.items():
            if n >= orders:
                break
            by_term = PowerSeries(terms.values(phases)[None], terms.moduli[None])
            if drift is not None and n + 1 < orders:
                angles = drift[: orders - n].combined(terms.modes, terms.absolute_modes)
                rotation = angles.times(1j).exp()
                by_term = PowerSeries(rotation.value * by_term.value, rotation.size * by_term.size)
            for m, (value, size) in enumerate(zip(by_term.value, by_term.size, strict=True), n):
                result.value[m] += terms.by_node @ value.real
                result.size[m] += terms.norm(size)
        return result

    def time_derivative(self, phases: FloatArray, rates: PowerSeries) -> PowerSeries:
        """Return the time derivative of the sum, when the phases move at these rates."""
        result = PowerSeries.zero(*rates.value.shape)
        for n, terms in self.orders.items():
            slopes = -terms.values(phases).imag
            for m in range(len(rates.value) - n):
                frequencies = terms.modes @ rates.value[m]
                frequency_sizes = terms.absolute_modes @ rates.size[m]
                result.value[n + m] += terms.by_node @ (slopes * frequencies)
                result.size[n + m] += terms.norm(terms.phasors * frequency_sizes)
            fastest = terms.norm(terms.absolute_modes @ rates.size[0])
            result.size[n] += _LEAST_RELATIVE_SIZE * terms.norm(terms.phasors) * fastest
        return result
