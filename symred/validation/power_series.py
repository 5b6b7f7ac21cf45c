"""Truncated power series in ε whose coefficients are arrays of numbers.

A residual is a sum of large terms that should cancel, so it is never exactly zero in floats. Each
series therefore carries a second one, its *size*: what it would be if nothing cancelled.
Round-off is proportional to the size, so the ratio of the two tells a fault from round-off.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from symred.support.arrays import FloatArray, InexactArray


@dataclass(frozen=True)
class PowerSeries:
    """A series in which `value[n, node, point]` multiplies εⁿ.

    `size[n, node, 0]` is what that value would be if nothing cancelled.
    """

    value: InexactArray
    size: FloatArray

    @classmethod
    def zero(cls, orders: int, nodes: int, points: int) -> "PowerSeries":
        """Return the series 0, with room for the orders 0 to `orders` − 1."""
        return cls(np.zeros((orders, nodes, points)), np.zeros((orders, nodes, 1)))

    def __add__(self, other: "PowerSeries") -> "PowerSeries":
        """Return the sum."""
        return PowerSeries(self.value + other.value, self.size + other.size)

    def __sub__(self, other: "PowerSeries") -> "PowerSeries":
        """Return the difference. The sizes still add."""
        return PowerSeries(self.value - other.value, self.size + other.size)

    def __mul__(self, other: "PowerSeries") -> "PowerSeries":
        """Return the product, truncated at the same order."""
        size = _cauchy_product(self.size, other.size).astype(float, copy=False)
        return PowerSeries(_cauchy_product(self.value, other.value), size)

    def __getitem__(self, places: int | slice | tuple[slice, slice]) -> "PowerSeries":
        """Return some orders, or some nodes of them."""
        return PowerSeries(self.value[places], self.size[places])

    def times(self, factor: InexactArray | complex) -> "PowerSeries":
        """Return the product with something that does not depend on ε."""
        size = np.abs(np.atleast_1d(factor)).max(axis=-1, keepdims=True)
        return PowerSeries(self.value * factor, self.size * size)

    def times_epsilon(self, power: int) -> "PowerSeries":
        """Return the product with a power of ε, truncated at the same order."""
        padding, orders = ((power, 0), (0, 0), (0, 0)), len(self.value)
        return PowerSeries(np.pad(self.value, padding), np.pad(self.size, padding))[:orders]

    def plus(self, constant: InexactArray | complex) -> "PowerSeries":
        """Return the sum with something that depends neither on ε nor on the point."""
        first = np.arange(len(self.value))[:, None, None] == 0
        return PowerSeries(self.value + first * constant, self.size + first * np.abs(constant))

    def combined(self, matrix: sparse.csr_array, sizes: sparse.csr_array) -> "PowerSeries":
        """Return `matrix` times the nodes. `sizes` is that matrix if nothing had cancelled."""
        value, size = [matrix @ row for row in self.value], [sizes @ row for row in self.size]
        return PowerSeries(np.array(value), np.array(size))

    def conj(self) -> "PowerSeries":
        """Return the complex conjugate, for real ε."""
        return PowerSeries(self.value.conj(), self.size)

    def exp(self) -> "PowerSeries":
        """Return F = exp(X) for a series X without a constant term, from F′ = X′ F."""
        result = self.times(0).plus(1)
        for n in range(1, len(self.value)):
            for m in range(1, n + 1):
                result.value[n] += m / n * self.value[m] * result.value[n - m]
                result.size[n] += m / n * self.size[m] * result.size[n - m]
        return result

    def polynomial(self, coefficients: InexactArray) -> "PowerSeries":
        """Return Σ coefficients[m, node] Xᵐ for a series X without a constant term."""
        result = self.times(0)
        for row in coefficients[: len(self.value)][::-1]:
            result = (result * self).plus(row[:, None])
        return result


def _cauchy_product(first: InexactArray, second: InexactArray) -> InexactArray:
    return np.array([(first[: n + 1] * second[n::-1]).sum(axis=0) for n in range(len(first))])
