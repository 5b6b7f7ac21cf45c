"""Sum the coupling functions of identical oscillators over a network, by products with K.

The indices of every mode sum to zero. So a term of a tree is a product of one factor
K[j, k] exp(i s (theta_j - theta_k)) for each link, where the link's harmonic s sums the indices of
all vertices upstream of it. The sum over nodes then goes from the leaves to the root, link by link.
"""

import functools
import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from symred.export.runtime.checks import _checked_phases, _number
from symred.export.runtime.formula.matrices import Matrix, _matrix, _point_by_point, _sparse
from symred.support.arrays import ComplexArray, FloatArray, IntArray

#: A directional derivative: the vertex whose phase is varied, and D directions in the shape (N, D).
Motion: TypeAlias = tuple[int, FloatArray]

# No array of a call has many more numbers than this, which is 64 MB.
_MAX_NUMBERS = 2**22


class _MotifSum:
    """The sum of all motifs up to some order, on one network."""

    def __init__(
        self, tables: Mapping[tuple[int, ...], str], epsilon: float, K: Matrix, order: int
    ) -> None:
        K, self.order = _matrix(K), order
        self.size, self.is_sparse = K.shape[0], hasattr(K, "tocsr")
        if (K.data if self.is_sparse else K).imag.any():
            raise TypeError("K must be real: these links have no lag")
        into = _number("epsilon", epsilon) * K.T.real
        self.into = _sparse().csr_array(into) if self.is_sparse else np.ascontiguousarray(into)
        self.motifs = [
            part
            for targets, table in tables.items()
            if len(targets) <= order and table
            for part in _motif_parts(targets, table, self.size)
        ]

    def vector_field(self, omega: float) -> Callable[[float, ArrayLike], FloatArray]:
        """Return f(t, theta)."""

        def f(t: float, theta: ArrayLike) -> FloatArray:
            phases = _checked_phases(theta, self.size, "theta")
            points = phases.reshape(self.size, -1)
            velocity = np.full(points.shape, omega)
            for motif in self.motifs:
                for block in _blocks(points.shape[1], self.size * motif.width):
                    velocity[:, block] += motif.summed(self.into, points[:, block])
            return velocity.reshape(phases.shape)

        return f

    def jacobian(self) -> Callable[[float, ArrayLike], Matrix]:
        """Return J(t, theta). Columns that share no row are differentiated together."""
        if self.is_sparse:
            pattern, groups = _independent_columns(self.into, self.order)
        else:
            groups = np.arange(self.size)
        count = int(groups.max()) + 1

        def at(theta: FloatArray) -> Matrix:
            slopes = np.zeros((self.size, count))
            for motif in self.motifs:
                for block in _blocks(count, self.size * motif.width):
                    directions = np.equal.outer(groups, np.arange(count)[block]).astype(float)
                    for vertex in range(len(motif.inputs)):
                        slopes[:, block] += motif.summed(
                            self.into, theta[:, None], (vertex, directions)
                        )
            if not self.is_sparse:
                return slopes
            entries = slopes[pattern.row, groups[pattern.col]]
            return _sparse().csr_array((entries, (pattern.row, pattern.col)), shape=pattern.shape)

        def J(t: float, theta: ArrayLike) -> Matrix:
            return _point_by_point(at, _checked_phases(theta, self.size, "theta"), self.is_sparse)

        return J


class _Motif:
    """A tree, and the coefficient cos - i sin of each combination of its links' harmonics.

    Vertices are numbered depth first, and the link from vertex v has axis v - 1. The arrays of
    `summed` have the axes (node, point or direction, harmonics of several links in one).
    """

    def __init__(
        self, targets: tuple[int, ...], harmonics: list[IntArray], coefficients: ComplexArray
    ) -> None:
        self.harmonics, self.coefficients = harmonics, coefficients
        # The sources of the links into each vertex.
        self.inputs = [
            [i + 1 for i, target in enumerate(targets) if target == vertex]
            for vertex in range(len(targets) + 1)
        ]
        self.width = max(math.prod(coefficients.shape[:-1]), coefficients.shape[-1])

    def summed(self, into: Matrix, theta: FloatArray, motion: Motion | None = None) -> FloatArray:
        """Return the sum over the network at each node, or its derivative along a motion."""
        size, (moved, directions) = len(theta), motion or (None, theta)
        coefficients = self.coefficients if moved is None else self.derivative(moved)

        def link(vertex: int, values: ComplexArray) -> ComplexArray:
            """Carry values over the link from this vertex. Their last axis is its harmonic."""
            rotation = np.exp(1j * theta[:, :, None, None] * self.harmonics[vertex - 1])
            sent = rotation * values
            if vertex == moved:
                sent = sent * directions[:, :, None, None]
            # K is real, so real and imaginary parts go through one real product.
            arrived = into @ np.ascontiguousarray(sent).reshape(size, -1).view(float)
            return np.asarray(arrived.view(complex).reshape(sent.shape) * rotation.conj())

        def branch(vertex: int) -> ComplexArray:
            """Return the product of this vertex's link and all upstream, for all harmonics."""
            product = np.ones((size, 1, 1), dtype=complex)
            for source in self.inputs[vertex]:
                product = _merged(product[..., None] * branch(source)[:, :, None])
            return _merged(link(vertex, product[..., None]).swapaxes(2, 3))

        def contracted(vertex: int) -> ComplexArray:
            """Return the coefficients, summed over the harmonics of all links upstream."""
            *others, last = self.inputs[vertex]
            count = len(self.harmonics[last - 1])
            if self.inputs[last]:
                total = link(last, _parted(contracted(last), count)).sum(axis=3)
            else:
                leaf = branch(last)
                total = leaf.reshape(-1, count) @ coefficients.reshape(-1, count).T
                total = total.reshape(size, leaf.shape[1], -1)
            for values in map(branch, reversed(others)):
                total = (_parted(total, values.shape[2]) @ values[..., None])[..., 0]
            return np.asarray(total)

        total = contracted(0)[:, :, 0].real
        return total * directions if moved == 0 else total

    def derivative(self, vertex: int) -> ComplexArray:
        """Return the coefficients of the derivative by the phase of one vertex."""
        harmonics: list[Any] = [0, *np.ix_(*self.harmonics)]
        index = harmonics[vertex] - sum(harmonics[source] for source in self.inputs[vertex])
        return np.asarray(1j * index * self.coefficients)


def _motif_parts(targets: tuple[int, ...], table: str, size: int) -> Iterator[_Motif]:
    """Split a motif by the harmonic of its first link, until each part's arrays are small."""
    (first, *others), coefficients = _read_motif(targets, table)
    for block in _blocks(len(first), size * math.prod(coefficients.shape[1:-1])):
        yield _Motif(targets, [first[block], *others], coefficients[block])


@functools.cache
def _read_motif(targets: tuple[int, ...], table: str) -> tuple[list[IntArray], ComplexArray]:
    """Return the harmonics that occur on each link, and the coefficient of each combination."""
    rows = np.array(table.split(), dtype=float).reshape(-1, len(targets) + 2)
    by_link, phasors = rows[:, :-2].T.astype(int), rows[:, -2] - 1j * rows[:, -1]
    for link in reversed(range(len(targets))):
        if targets[link]:
            by_link[targets[link] - 1] += by_link[link]
    # Only the real part counts, so conjugating can make the first link's harmonic nonnegative.
    is_negative = by_link[0] < 0
    by_link[:, is_negative] *= -1
    phasors[is_negative] = phasors[is_negative].conj()
    harmonics, places = zip(*(np.unique(s, return_inverse=True) for s in by_link), strict=True)
    coefficients = np.zeros(tuple(map(len, harmonics)), dtype=complex)
    np.add.at(coefficients, places, phasors)
    return list(harmonics), coefficients


def _independent_columns(into: Matrix, order: int) -> tuple[Any, IntArray]:
    """Return where a sparse Jacobian has entries, and a group for each column.

    Two columns of one group never have an entry in the same row.
    """
    pattern = _sparse().csr_array(_sparse().identity(into.shape[0], dtype=bool))
    for _ in range(order):
        pattern = pattern + pattern @ into.astype(bool)
    conflicts = (pattern.T @ pattern).tocsr()
    groups = np.full(into.shape[0], -1)
    for column, (start, end) in enumerate(
        zip(conflicts.indptr, conflicts.indptr[1:], strict=False)
    ):
        taken = set(groups[conflicts.indices[start:end]].tolist())
        groups[column] = next(group for group in range(len(taken) + 1) if group not in taken)
    return pattern.tocoo(), groups


def _blocks(count: int, numbers_each: int) -> list[slice]:
    """Cut a range into slices that keep an array within its bound."""
    step = max(1, _MAX_NUMBERS // numbers_each)
    return [slice(start, start + step) for start in range(0, count, step)]


def _merged(array: ComplexArray) -> ComplexArray:
    """Merge the last two of four axes."""
    return array.reshape(*array.shape[:2], -1)


def _parted(array: ComplexArray, length: int) -> ComplexArray:
    """Split an axis of this length off the last of three."""
    return array.reshape(*array.shape[:2], -1, length)
