"""Jacobians ∂(dθ_k/dt)/∂θ_j in sparse form, and the eigenvalues that follow from them."""

from typing import NamedTuple

import numpy as np

from symred.analysis.angles import SlowAngles
from symred.support.arrays import BoolArray, ComplexArray, FloatArray, IntArray


class Jacobians(NamedTuple):
    """Several Jacobians with one pattern of entries, such as one for each order of ε."""

    angles: SlowAngles
    #: The k and the j of each entry. No pair occurs twice.
    rows: IntArray
    columns: IntArray
    #: Shape (Jacobians, entries).
    values: FloatArray

    def of_slow_angles(self) -> FloatArray:
        """Return the Jacobians of dψ/dt, in the shape (Jacobians, angles, angles)."""
        size = len(self.angles.nodes)
        dense = np.zeros((len(self.values), size, size))
        dense[:, self.rows, self.columns] = self.values
        return np.asarray(self.angles.matrix.toarray() @ dense @ self.angles.lift.toarray())

    def are_circulant(self, tolerance: FloatArray) -> BoolArray:
        """Return for each Jacobian whether every oscillator sees what the first one sees.

        Twisted states of rings are like that. Their eigenmodes are exp(2πi q k/N).
        """
        count = self.angles.oscillators
        if not self.angles.are_all_differences or self.angles.drives > 1:
            return np.zeros(len(self.values), dtype=bool)
        offsets, values, first_row = self._by_offset()
        mismatch = abs(values - first_row[:, offsets]).max(axis=1, initial=0)
        is_incomplete = np.bincount(offsets, minlength=count) < count
        unmatched = abs(first_row[:, is_incomplete]).max(axis=1, initial=0)
        return np.asarray(np.maximum(mismatch, unmatched) <= tolerance)

    def circulant_eigenvalues(self) -> ComplexArray:
        """Return the eigenvalues of circulant Jacobians, in the shape (Jacobians, angles).

        They are sorted by q. Without a drive, q = 0 is the common phase shift and is left out.
        """
        first_row = self._by_offset()[2]
        return np.fft.ifft(first_row, norm="forward")[:, -len(self.angles) :]

    def _by_offset(self) -> tuple[IntArray, FloatArray, FloatArray]:
        """Return j − k and the value of each entry among the oscillators, and the first rows."""
        count = self.angles.oscillators
        is_inner = (self.rows < count) & (self.columns < count)
        rows, values = self.rows[is_inner], self.values[:, is_inner]
        offsets = (self.columns[is_inner] - rows) % count
        first_row = np.zeros((len(values), count))
        first_row[:, offsets[rows == 0]] = values[:, rows == 0]
        return offsets, values, first_row
