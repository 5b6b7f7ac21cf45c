"""Three kinds of number on a regular grid over the torus: floats, balls and residues.

The first axis of an array runs over lanes, which are versions of one function that are computed
side by side. Each arithmetic says what its lanes are. One axis for each angle follows. Only real
functions are ever transformed.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from flint import acb
from numpy.typing import NDArray
from sympy import Expr

from symred.algebra.balls import Balls
from symred.algebra.residues import Residues, inverses, remainders

#: Floats, balls or residues, depending on the arithmetic that made the array.
GridArray: TypeAlias = NDArray[Any]
#: A sum must be reduced after this many products, or residues could overflow.
PRODUCTS_PER_REDUCTION = 1000


class Arithmetic(ABC):
    """One kind of number on a grid with `size` points along each of `dimension` angles."""

    def __init__(self, dimension: int, size: int) -> None:
        self.dimension = dimension
        self.size = size
        self.shape = (size,) * dimension
        self._axes = tuple(range(1, dimension + 1))
        self._balls = Balls()

    @abstractmethod
    def number(self, value: Expr) -> GridArray:
        """Return a constant, with one entry for each lane."""

    @abstractmethod
    def harmonic(self, winding: int) -> GridArray:
        """Return exp(i · winding · φ) along one angle, with one row for each lane."""

    @abstractmethod
    def real(self, values: GridArray) -> GridArray:
        """Return the real part."""

    @abstractmethod
    def analyse(self, values: GridArray) -> GridArray:
        """Return the Fourier coefficients of these values, in the order of `numpy.fft`."""

    @abstractmethod
    def synthesise(self, spectrum: GridArray) -> GridArray:
        """Return the values that have these Fourier coefficients."""

    def detuning(
        self, frequencies: Iterable[tuple[GridArray, Expr]], exactly: bool = False
    ) -> GridArray:
        """Return l·ω for every mode, from each node's indices and frequency, without lanes.

        With `exactly`, floats are rounded only after the sum, which is slower.
        """
        parts = [self.number(omega)[:1] * indices for indices, omega in frequencies]
        return self.reduce(sum(parts[1:], parts[0]))

    def reciprocal(self, values: GridArray) -> GridArray:
        """Return 1 / values."""
        return 1 / values

    def reduce(self, values: GridArray) -> GridArray:
        """Bring the values back into range after arithmetic. Only residues need that."""
        return values

    def _full(self, values: GridArray) -> GridArray:
        """Broadcast values that are constant along some angles to the whole grid."""
        return np.broadcast_to(values, (len(values), *self.shape))


class FloatArithmetic(Arithmetic):
    """Floats, in two lanes on grids that are offset. Their difference measures the round-off."""

    #: The offset of the second grid, in radians. Any value that is not a grid point will do.
    SHIFT = math.sqrt(0.5)

    def number(self, value: Expr) -> GridArray:
        """Return the nearest float, once for each lane."""
        z = complex(self._balls.value(value))
        return np.full(2, z if z.imag else z.real)

    def harmonic(self, winding: int) -> GridArray:
        """Return exp(i · winding · φ) on both grids."""
        roots = np.exp(2j * np.pi * (winding * np.arange(self.size) % self.size) / self.size)
        return np.stack([roots, roots * np.exp(1j * winding * self.SHIFT)])

    def detuning(
        self, frequencies: Iterable[tuple[GridArray, Expr]], exactly: bool = False
    ) -> GridArray:
        """Return l·ω for every mode; with `exactly`, summed in balls and then rounded."""
        if not exactly:
            return super().detuning(frequencies)
        return BallArithmetic(self.dimension, self.size).detuning(frequencies).astype(float)

    def real(self, values: GridArray) -> GridArray:
        """Return the real part."""
        return np.ascontiguousarray(values.real)

    def analyse(self, values: GridArray) -> GridArray:
        """Return the Fourier coefficients of each lane."""
        return np.fft.fftn(self._full(values), axes=self._axes, norm="forward")

    def synthesise(self, spectrum: GridArray) -> GridArray:
        """Return the values of a real function in each lane."""
        half = spectrum[..., : self.size // 2 + 1]
        return np.fft.irfftn(half, s=self.shape, axes=self._axes, norm="forward")


class BallArithmetic(Arithmetic):
    """Balls, in one lane. Use it inside a `balls.precision` block."""

    def number(self, value: Expr) -> GridArray:
        """Return the ball around a constant, as a real ball if it is real."""
        ball = self._balls.value(value)
        return _objects([ball.real if ball.imag.is_zero() else ball])

    def harmonic(self, winding: int) -> GridArray:
        """Return exp(i · winding · φ) at the points of the grid."""
        angles = (acb(2 * winding * point) / self.size for point in range(self.size))
        return _objects(angle.exp_pi_i() for angle in angles)[np.newaxis]

    def real(self, values: GridArray) -> GridArray:
        """Return the real part."""
        return _objects(value.real for value in values.flat).reshape(values.shape)

    def analyse(self, values: GridArray) -> GridArray:
        """Return the Fourier coefficients."""
        return self._transform(self._full(values), inverse=False) / math.prod(self.shape)

    def synthesise(self, spectrum: GridArray) -> GridArray:
        """Return the values of a real function."""
        return self.real(self._transform(spectrum, inverse=True)) * math.prod(self.shape)

    def _transform(self, values: GridArray, inverse: bool) -> GridArray:
        for axis in self._axes:
            values = np.apply_along_axis(lambda row: _objects(acb.dft(row, inverse)), axis, values)
        return values


class ResidueArithmetic(Arithmetic):
    """Exact arithmetic modulo a prime. The two lanes are a function and its conjugate.

    A ZeroDivisionError means that the prime was unlucky, and that another must be tried.
    """

    #: The largest prime for which `PRODUCTS_PER_REDUCTION` products add up within 64 bits.
    PRIME_LIMIT = 2**26
    #: Half of a residue's bits. Products with half a residue are exact in floats.
    _HALF_BITS = 13

    def __init__(self, dimension: int, size: int, residues: Residues) -> None:
        super().__init__(dimension, size)
        self._residues, self.prime = residues, residues.prime
        root = residues.root_of_unity(Fraction(1, size))
        self._roots = np.array([pow(root, point, self.prime) for point in range(size)], np.int64)
        exponents = np.outer(np.arange(size), np.arange(size))
        # The matrices of the discrete Fourier transform and of its inverse.
        self._backward = self._roots[exponents % size]
        self._forward = self._roots[-exponents % size] * pow(size, -1, self.prime) % self.prime

    def number(self, value: Expr) -> GridArray:
        """Return the residues of a constant and of its conjugate."""
        return np.array([self._residues.of(value, sign) for sign in (1, -1)], np.int64)

    def harmonic(self, winding: int) -> GridArray:
        """Return exp(± i · winding · φ) as powers of a root of unity."""
        return self._roots[np.outer([winding, -winding], np.arange(self.size)) % self.size]

    def real(self, values: GridArray) -> GridArray:
        """Return the mean of the two lanes, as one lane that broadcasts."""
        half = (self.prime + 1) // 2  # the residue of 1/2
        return self.reduce((values[:1] + values[-1:]) * half)

    def analyse(self, values: GridArray) -> GridArray:
        """Return the Fourier coefficients of a real function."""
        return self._transform(self._full(values[:1]), self._forward)

    def synthesise(self, spectrum: GridArray) -> GridArray:
        """Return the values of a real function."""
        return self._transform(spectrum[:1], self._backward)

    def reciprocal(self, values: GridArray) -> GridArray:
        """Return the inverses modulo the prime."""
        return inverses(values, self.prime)

    def reduce(self, values: GridArray) -> GridArray:
        """Return the remainders modulo the prime."""
        return remainders(values, self.prime)

    def _transform(self, values: GridArray, matrix: GridArray) -> GridArray:
        """Apply the matrix along each angle. It is split in two so that BLAS can multiply it."""
        high, low = (half.astype(float) for half in np.divmod(matrix, 2**self._HALF_BITS))
        for _ in self._axes:
            rows = np.moveaxis(values, 1, -1).astype(float)
            upper = self.reduce((rows @ high).astype(np.int64)) << self._HALF_BITS
            values = self.reduce(upper + (rows @ low).astype(np.int64))
        return values


def _objects(items: Iterable[object]) -> GridArray:
    return np.fromiter(items, dtype=object)
