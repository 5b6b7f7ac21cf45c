"""Truncated power series in ε whose coefficients are arrays of numbers."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from symred.numeric.field import Array


@dataclass(frozen=True)
class PowerSeries:
    """`value[n, node, point]` multiplies εⁿ.

    `size[n, node, 0]` is what the value would be if nothing cancelled. Round-off is
    proportional to it, so it tells a small residual from a vanishing one.
    """

    value: Array
    size: Array

    @classmethod
    def zero(cls, orders: int, nodes: int, points: int) -> "PowerSeries":
        return cls(np.zeros((orders, nodes, points)), np.zeros((orders, nodes, 1)))

    def __add__(self, other: "PowerSeries") -> "PowerSeries":
        return PowerSeries(self.value + other.value, self.size + other.size)

    def __sub__(self, other: "PowerSeries") -> "PowerSeries":
        return PowerSeries(self.value - other.value, self.size + other.size)

    def __mul__(self, other: "PowerSeries") -> "PowerSeries":
        return PowerSeries(_cauchy(self.value, other.value), _cauchy(self.size, other.size))

    def __getitem__(self, places: Any) -> "PowerSeries":
        """Some orders, or some nodes of them."""
        return PowerSeries(self.value[places], self.size[places])

    def times(self, factor: Array | complex) -> "PowerSeries":
        """The product with something that does not depend on ε."""
        size = np.abs(np.atleast_1d(factor)).max(axis=-1, keepdims=True)
        return PowerSeries(self.value * factor, self.size * size)

    def plus(self, constant: Array | complex) -> "PowerSeries":
        """The sum with something that does not depend on ε, nor on the point."""
        first = np.arange(len(self.value))[:, None, None] == 0
        return PowerSeries(self.value + first * constant, self.size + first * abs(constant))

    def mixed(self, matrix: Any, sizes: Any) -> "PowerSeries":
        """A matrix times the nodes. `sizes` holds its entries if nothing cancelled."""
        value, size = [matrix @ row for row in self.value], [sizes @ row for row in self.size]
        return PowerSeries(np.array(value), np.array(size))

    def conj(self) -> "PowerSeries":
        return PowerSeries(self.value.conj(), self.size)

    def exp(self) -> "PowerSeries":
        """F = exp(X) for a series X that starts with 0, from F′ = X′ F."""
        result = self.times(0).plus(1)
        for n in range(1, len(self.value)):
            for m in range(1, n + 1):
                result.value[n] += m / n * self.value[m] * result.value[n - m]
                result.size[n] += m / n * self.size[m] * result.size[n - m]
        return result

    def into(self, coefficients: Array) -> "PowerSeries":
        """Σ coefficients[m] Xᵐ for a series X that starts with 0. They are by power and node."""
        result = self.times(0)
        for row in coefficients[: len(self.value)][::-1]:
            result = (result * self).plus(row[:, None])
        return result


def _cauchy(first: Array, second: Array) -> Array:
    return np.array([(first[: n + 1] * second[n::-1]).sum(axis=0) for n in range(len(first))])
