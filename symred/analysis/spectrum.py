"""The leading eigenvalue of linear equations with delays, dx/dt = now x + Σ past[τ] x(t − τ).

The eigenvalues are the roots of det(λ − now − Σ past[τ] exp(−λτ)). They are found by the
pseudospectral method of Breda, Maset and Vermiglio: the history of x becomes a polynomial on
Chebyshev points, and the equations become one ordinary matrix.
"""

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.interpolate import BarycentricInterpolator

from symred.support.arrays import FloatArray, InexactArray

#: Chebyshev points for a history that hardly varies. Each radian that it can turn adds one.
_MIN_HISTORY_POINTS = 14


class LinearSystems(NamedTuple):
    """Independent linear systems of one size. Each matrix has the shape (systems, size, size)."""

    now: InexactArray
    #: By delay.
    past: Mapping[float, InexactArray]

    @property
    def cost(self) -> int:
        """The number of matrix entries in all the eigenvalue problems."""
        count, size, _ = self.now.shape
        return int(count * (size * self._history_points()) ** 2)

    def leading_eigenvalue(self, skip_zero: bool) -> complex:
        """Return the eigenvalue with the largest real part, with Im λ ≥ 0.

        With `skip_zero`, the first system's eigenvalue nearest to 0 is left out.
        """
        values = np.linalg.eigvals(self._with_history() if self.past else self.now).astype(complex)
        if skip_zero:
            values[0, abs(values[0]).argmin()] = -np.inf
        leading = values.flat[values.real.argmax()]
        return complex(leading.real, abs(leading.imag))

    def _history_points(self) -> int:
        """Return enough points to resolve every root whose real part is not negative."""
        if not self.past:
            return 1
        delayed = np.sum([np.abs(matrices) for matrices in self.past.values()], axis=0)
        fastest = abs(np.linalg.eigvals(self.now).imag).max() + delayed.sum(axis=2).max()
        return _MIN_HISTORY_POINTS + int(fastest * max(self.past))

    def _with_history(self) -> InexactArray:
        """Return the matrices that act on x at all the Chebyshev points, starting from now."""
        count, size, _ = self.now.shape
        longest, points = max(self.past), self._history_points()
        basis, derivatives = _chebyshev_basis(points)
        shape = count, points * size, points * size
        matrices = np.zeros(shape, dtype=self.now.dtype)
        matrices[:, :size, :size] = self.now
        for delay, past in self.past.items():
            matrices[:, :size] += np.kron(basis(-delay / longest), past)
        matrices[:, size:] = np.kron(derivatives / longest, np.eye(size))
        return matrices


@lru_cache(maxsize=8)
def _chebyshev_basis(count: int) -> tuple[BarycentricInterpolator, FloatArray]:
    """Return the Lagrange polynomials on [−1, 0], and their slopes at every point but 0."""
    times = (np.cos(np.linspace(0, np.pi, count)) - 1) / 2
    weights = (-1.0) ** np.arange(count) * np.r_[0.5, np.ones(count - 2), 0.5]
    basis = BarycentricInterpolator(times, np.eye(count), wi=weights)
    return basis, basis.derivative(times[1:])
