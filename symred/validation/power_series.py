"""Truncated power series in ε whose coefficients are arrays of numbers."""

from dataclasses import dataclass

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

    def __add__(self, other: "PowerSeries") -> "PowerSeries":
        return PowerSeries(self.value + other.value, self.size + other.size)

    def __sub__(self, other: "PowerSeries") -> "PowerSeries":
        return PowerSeries(self.value - other.value, self.size + other.size)

    def __mul__(self, other: "PowerSeries") -> "PowerSeries":
        return PowerSeries(_cauchy(self.value, other.value), _cauchy(self.size, other.size))

    def times(self, factor: Array | complex) -> "PowerSeries":
        """The product with something that does not depend on ε."""
        size = np.abs(np.atleast_1d(factor)).max(axis=-1, keepdims=True)
        return PowerSeries(self.value * factor, self.size * size)

    def conj(self) -> "PowerSeries":
        return PowerSeries(self.value.conj(), self.size)

    def node(self, k: int) -> "PowerSeries":
        return PowerSeries(self.value[:, k : k + 1], self.size[:, k : k + 1])

    def one(self) -> "PowerSeries":
        """The number 1, in the shape of this series."""
        one = PowerSeries(np.zeros_like(self.value), np.zeros_like(self.size))
        one.value[0] = one.size[0] = 1
        return one

    def power(self, exponent: Array) -> "PowerSeries":
        """F = Rᵖ for a series R that starts with 1, from R F′ = p R′ F."""
        result = self.one().times(1 + 0j)
        for n in range(1, len(self.value)):
            for m in range(1, n + 1):
                weight = (exponent * m - (n - m)) / n
                result.value[n] += weight * self.value[m] * result.value[n - m]
                result.size[n] += abs(weight) * self.size[m] * result.size[n - m]
        return result


def _cauchy(first: Array, second: Array) -> Array:
    return np.array([(first[: n + 1] * second[n::-1]).sum(axis=0) for n in range(len(first))])
