"""Evaluate real Fourier series in floats. `analysis` and `plots` both use this one evaluator.

`validation` deliberately has its own, so that its checks share no code with what they check.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from symred.results.columns import TermColumns
from symred.support.arrays import ComplexArray, FloatArray, InexactArray, IntArray

Matrix: TypeAlias = InexactArray | IntArray | sparse.csr_array

#: The most exponentials that `along` stores at once, which is 16 MB. A spike can have 10⁵ modes.
_MOST_EXPONENTIALS = 1_000_000


@dataclass(frozen=True, eq=False)
class FourierSeries:
    """The real functions f(θ) = Re[phasors @ exp(i modes @ θ)] of several angles θ.

    Attributes
    ----------
    phasors : dense or sparse array of shape (functions, modes), or dense of shape (modes,)
        The coefficients cos − i·sin. With one dimension, results have no axis for the functions.
    modes : dense or sparse array of shape (modes, angles)
        One integer vector in each row.

    Examples
    --------
    >>> f = FourierSeries.of_harmonics([1, 2, -3j])  # 1 + 2 cos θ + 3 sin 2θ
    >>> f.along([0, np.pi]).round(12), f.derivative().along([0.0])
    (array([ 3., -1.]), array([6.]))
    """

    phasors: Matrix
    modes: Matrix

    @classmethod
    def of_harmonics(cls, phasors: ArrayLike) -> "FourierSeries":
        """Return the series in one angle whose last axis lists the harmonics 0, 1, 2 and so on."""
        table = np.asarray(phasors, dtype=complex)
        return cls(table, np.arange(table.shape[-1])[:, None])

    @classmethod
    def of_terms(cls, terms: TermColumns, nodes: Sequence[int]) -> "FourierSeries":
        """Return the sum of all these terms, as one function of the phases of `nodes`.

        Select the node and the order first: no power of ε is applied.
        """
        return cls(terms.phasors(), terms.dense_modes(nodes))

    def __call__(self, angles: FloatArray, weights: ComplexArray | None = None) -> FloatArray:
        """Return the values at angles of shape (angles,), or (angles, points).

        `weights` of shape (modes, points) multiply the coefficients, so that each point can have a
        series of its own, as in a sweep of parameters.
        """
        exponentials = self._exponentials(angles)
        if weights is not None:
            exponentials = weights * exponentials
        return np.asarray((self.phasors @ exponentials).real)

    def jacobian(self, angles: FloatArray) -> FloatArray:
        """Return the derivatives at one point, as a dense array of shape (functions, angles)."""
        slopes = ((self.phasors * (1j * self._exponentials(angles))) @ self.modes).real
        return np.asarray(slopes if isinstance(slopes, np.ndarray) else slopes.toarray())

    def derivative(self, angle: int = 0) -> "FourierSeries":
        """Return the series of the partial derivatives with respect to one angle."""
        unit = np.zeros(self.modes.shape[1])
        unit[angle] = 1
        return FourierSeries(self.phasors * (1j * (self.modes @ unit)), self.modes)

    def along(self, angle: ArrayLike) -> FloatArray:
        """Return the values of a series in a single angle, at each of these points."""
        points = np.asarray(angle, dtype=float)
        batches = points.size * self.modes.shape[0] // _MOST_EXPONENTIALS
        if points.ndim != 1 or not batches:
            return self(points[None])
        return np.hstack([self(part[None]) for part in np.array_split(points, batches + 1)])

    def around(self, count: int) -> FloatArray:
        """Return a dense series in a single angle at `count` evenly spaced points, by an FFT."""
        phasors = np.asarray(self.phasors)
        folded = np.zeros((count, *phasors.shape[:-1]), dtype=complex)
        np.add.at(folded, np.asarray(self.modes, dtype=int)[:, 0] % count, phasors.T)
        return np.asarray(np.fft.ifft(folded, axis=0, norm="forward").real.T)

    def on_grid(self, first: FloatArray, second: FloatArray) -> FloatArray:
        """Return one function of two angles, with a row for each of `first`.

        The sum separates into two matrix products, so no array has an entry for every pair of a
        mode and a grid point. `phasors` and `modes` must be dense.
        """
        modes = np.asarray(self.modes, dtype=int)
        highest = int(abs(modes).max(initial=0))
        harmonics = np.arange(-highest, highest + 1)
        table = np.zeros((len(harmonics), len(harmonics)), dtype=complex)
        np.add.at(table, tuple(modes.T + highest), self.phasors)
        rows, columns = (np.exp(1j * np.outer(points, harmonics)) for points in (first, second))
        return np.asarray((rows @ table @ columns.T).real)

    def _exponentials(self, angles: FloatArray) -> ComplexArray:
        return np.asarray(np.exp(1j * (self.modes @ angles)))
