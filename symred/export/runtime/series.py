"""Sum a Fourier series for every node of a network, at one point or at many.

A term is Re[z exp(i l·φ)]. Its mode l involves only a few nodes, so its exponential is a product of
a few entries from one table of exp(i m φ_j). That table needs far fewer sines and cosines than the
terms would, and the rest is gathering, multiplying and adding.
"""

import functools
from typing import TypeAlias

import numpy as np

from symred.support.arrays import ComplexArray, FloatArray, IntArray

#: Terms as the arrays (node, axis, index, z); see `_Series`.
_TermArrays: TypeAlias = tuple[IntArray, IntArray, IntArray, ComplexArray]

# Many points are taken in blocks, so that no array has more entries than this (16 MB).
_MAX_BLOCK_ENTRIES = 2**20


class _Series:
    """For each of `size` nodes, the sum of its terms Re[z exp(i l.phi)].

    Term t belongs to node[t], which must be sorted. Its mode l has the index index[i, t] at the
    node axis[i, t], for each row i; short modes are padded with the index 0.
    """

    def __init__(
        self, size: int, node: IntArray, axis: IntArray, index: IntArray, z: ComplexArray
    ) -> None:
        self.size, self.node, self.axis, self.index = size, node, axis, index
        lowest, highest = int(index.min(initial=0)), int(index.max(initial=0))
        self.harmonics = 1j * np.arange(lowest, highest + 1)[:, None, None]
        self.table_rows = len(self.harmonics) * size
        self.sums = _ProductSums(size, node, (index - lowest) * size + axis, z)
        self.block = max(1, _MAX_BLOCK_ENTRIES // max(len(z), self.table_rows))

    def __call__(self, phi: FloatArray) -> FloatArray:
        """Return the sums for phi of shape (size, M), in the same shape."""
        if phi.shape[1] > self.block:
            return np.hstack([self(half) for half in np.array_split(phi, 2, axis=1)])
        return self.sums(self.exponentials(phi)).real

    def derivatives(self, phi: FloatArray) -> FloatArray:
        """Return the derivative of sum k by phi_j at [k, j], in the shape (size, size, M)."""
        points = phi.shape[1]
        if points > self.block:
            return np.dstack([self.derivatives(half) for half in np.array_split(phi, 2, axis=1)])
        slopes = self.index[:, :, None] * self.sums.terms(self.exponentials(phi)).imag
        cells = self.cells if points == 1 else self.cells[:, None] * points + np.arange(points)
        matrix = np.bincount(cells.ravel(), slopes.ravel(), self.size**2 * points)
        # Unlike a minus sign, this gives floats even without terms, and never -0.0.
        return np.subtract(0.0, matrix).reshape(self.size, self.size, points)

    @functools.cached_property
    def cells(self) -> IntArray:
        """For each entry of `index`, the place of its derivative in the flattened matrix."""
        return (self.node * self.size + self.axis).ravel()

    def exponentials(self, phi: FloatArray) -> ComplexArray:
        """Return exp(i m phi_j), with a row for each pair (m, j) and a column for each point."""
        table: ComplexArray = np.exp(self.harmonics * phi)
        return table.reshape(self.table_rows, phi.shape[1])


class _ProductSums:
    """For each node, the sum over its terms t of z[t] * table[rows[0, t]] * table[rows[1, t]]..."""

    def __init__(self, size: int, node: IntArray, rows: IntArray, z: ComplexArray) -> None:
        self.size, self.z = size, z[:, None]
        self.rows = list(np.ascontiguousarray(rows, dtype=np.intp))
        self.starts = np.flatnonzero(np.diff(node, prepend=-1))
        self.nodes = node[self.starts]

    def __call__(self, table: ComplexArray) -> ComplexArray:
        """Return the sums, with a column for each column of the table."""
        if table.shape[1] > 1 and table.shape[1] * len(self.z) > _MAX_BLOCK_ENTRIES:
            return np.hstack([self(half) for half in np.array_split(table, 2, axis=1)])
        sums: ComplexArray = np.add.reduceat(self.terms(table), self.starts)
        if len(sums) == self.size and self.rows:
            return sums
        total = np.zeros((self.size, table.shape[1]), dtype=complex)
        total[self.nodes] = sums
        return total

    def terms(self, table: ComplexArray) -> ComplexArray:
        """Return the products, with a row for each term."""
        product = self.z
        for row in self.rows:
            product = product * table.take(row, axis=0)
        return product
