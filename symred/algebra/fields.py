"""Arithmetic on a regular grid over the torus: in floats and in balls.

An array has one leading axis of lanes, and then one axis for each angle. Only real functions
are transformed.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Any

import numpy as np
from flint import acb
from numpy.typing import NDArray
from sympy import Expr

from symred.algebra.balls import Balls

Array = NDArray[Any]


class Field(ABC):
    """One kind of number on the grid. `size` is the number of points along each angle."""

    def __init__(self, dimension: int, size: int) -> None:
        self.dimension = dimension
        self.size = size
        self.shape = (size,) * dimension
        self._axes = tuple(range(1, dimension + 1))
        self._balls = Balls()

    @abstractmethod
    def number(self, value: Expr) -> Array:
        """A constant, with one entry for each lane."""

    @abstractmethod
    def wave(self, winding: int) -> Array:
        """exp(i · winding · φ) along one angle, with one row for each lane."""

    @abstractmethod
    def real(self, values: Array) -> Array:
        """The real part."""

    @abstractmethod
    def analyse(self, values: Array) -> Array:
        """From values to Fourier coefficients, in the order of `numpy.fft`."""

    @abstractmethod
    def synthesise(self, spectrum: Array) -> Array:
        """From Fourier coefficients to values."""

    def detuning(
        self, frequencies: Iterable[tuple[Array, Expr]], round_last: bool = False
    ) -> Array:
        """Σ indices · frequency, without the axis of lanes. Only floats are ever rounded."""
        parts = [self.number(omega)[:1] * indices for indices, omega in frequencies]
        return self.reduce(sum(parts[1:], parts[0]))

    def reciprocal(self, values: Array) -> Array:
        """1 / values."""
        return 1 / values

    def reduce(self, values: Array) -> Array:
        """Called after arithmetic, and at least every thousand products of a sum."""
        return values

    def _full(self, values: Array) -> Array:
        return np.broadcast_to(values, (len(values), *self.shape))


class FloatField(Field):
    """Two lanes, on grids that are shifted against each other. They differ by their round-off."""

    SHIFT = math.sqrt(0.5)

    def number(self, value: Expr) -> Array:
        z = complex(self._balls.value(value))
        return np.full(2, z if z.imag else z.real)

    def wave(self, winding: int) -> Array:
        roots = np.exp(2j * np.pi * (winding * np.arange(self.size) % self.size) / self.size)
        return np.stack([roots, roots * np.exp(1j * winding * self.SHIFT)])

    def detuning(
        self, frequencies: Iterable[tuple[Array, Expr]], round_last: bool = False
    ) -> Array:
        if not round_last:
            return super().detuning(frequencies)
        return BallField(self.dimension, self.size).detuning(frequencies).astype(float)

    def real(self, values: Array) -> Array:
        return np.ascontiguousarray(values.real)

    def analyse(self, values: Array) -> Array:
        return np.fft.fftn(self._full(values), axes=self._axes, norm="forward")

    def synthesise(self, spectrum: Array) -> Array:
        half = spectrum[..., : self.size // 2 + 1]
        return np.fft.irfftn(half, s=self.shape, axes=self._axes, norm="forward")


class BallField(Field):
    """One lane of balls, for use under `balls.precision`."""

    def number(self, value: Expr) -> Array:
        ball = self._balls.value(value)
        return _objects([ball.real if ball.imag.is_zero() else ball])

    def wave(self, winding: int) -> Array:
        angles = (acb(2 * winding * point) / self.size for point in range(self.size))
        return _objects(angle.exp_pi_i() for angle in angles)[np.newaxis]

    def real(self, values: Array) -> Array:
        return _objects(value.real for value in values.flat).reshape(values.shape)

    def analyse(self, values: Array) -> Array:
        return self._transform(self._full(values), inverse=False) / math.prod(self.shape)

    def synthesise(self, spectrum: Array) -> Array:
        return self.real(self._transform(spectrum, inverse=True)) * math.prod(self.shape)

    def _transform(self, values: Array, inverse: bool) -> Array:
        for axis in self._axes:
            values = np.apply_along_axis(lambda row: _objects(acb.dft(row, inverse)), axis, values)
        return values


def _objects(items: Iterable[Any]) -> Array:
    return np.fromiter(items, dtype=object)
