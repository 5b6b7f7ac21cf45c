"""Expand the eigenvalues of a matrix that is itself a power series in ε.

This is degenerate perturbation theory for matrices that need not be symmetric. The leading matrix
sorts the eigenvalues into groups of equal ones. A change of basis decouples the groups at all
orders. Within a group the next order leads, and the same step repeats.
"""

import numpy as np
from scipy.sparse.csgraph import connected_components

from symred.support.arrays import BoolArray, ComplexArray, FloatArray, InexactArray, IntArray

#: Eigenvalues count as equal if they differ by less than this fraction of the matrix's norm.
_EQUAL_FRACTION = 1e-9
#: With a worse conditioned basis of eigenvectors, the matrix counts as having a Jordan block. In
#: floats such a block has a condition number of about 1e8, and this leaves a margin.
_MAX_CONDITION = 1e5


class NoSeries(Exception):
    """The matrix has a Jordan block, so its eigenvalues may go with fractional powers of ε."""


def eigenvalue_series(matrices: InexactArray, noise: FloatArray) -> InexactArray:
    """Return a row of coefficients for each eigenvalue of Σ εⁿ matrices[n].

    `noise[n]` is how far the entries of `matrices[n]` may be off.
    """
    if matrices.shape[1] == 1 or not len(matrices):
        return matrices.diagonal(axis1=1, axis2=2).T
    groups = _components(np.asarray((np.abs(matrices) > noise[:, None, None]).any(axis=0)))
    if len(groups) > 1:  # block triangular, as where links run one way
        return np.vstack([eigenvalue_series(matrices[:, g][:, :, g], noise) for g in groups])
    values = np.linalg.eigvals(matrices[0])
    tolerance = max(_EQUAL_FRACTION * np.linalg.norm(matrices[0]), 10 * noise[0])
    groups = _components(abs(values[:, None] - values) <= tolerance)
    means = [values[group].mean() for group in groups]
    sizes = [len(group) for group in groups]
    basis = np.hstack(
        [_eigenvectors(matrices[0], *pair, tolerance) for pair in zip(means, sizes, strict=True)]
    )
    condition = np.linalg.cond(basis)
    if condition > _MAX_CONDITION:
        raise NoSeries
    leading = np.repeat(means, sizes)
    blocks = _decoupled(np.linalg.solve(basis, matrices @ basis), leading)
    noise = condition * noise + 1e-14 * abs(blocks).sum(axis=2).max(axis=1)
    rest = [
        eigenvalue_series(blocks[1:, end - size : end, end - size : end], noise[1:])
        for size, end in zip(sizes, np.cumsum(sizes), strict=True)
    ]
    return np.column_stack([leading, np.vstack(rest)])


def _components(links: BoolArray) -> list[IntArray]:
    """Return the strongly connected components of the graph with this adjacency matrix."""
    count, labels = connected_components(links, connection="strong")
    return [np.flatnonzero(labels == label) for label in range(count)]


def _eigenvectors(
    matrix: InexactArray, value: complex, size: int, tolerance: float
) -> InexactArray:
    """Return `size` independent eigenvectors of one eigenvalue, as columns."""
    _, lengths, vectors = np.linalg.svd(matrix - value * np.eye(len(matrix)))
    if lengths[-size] > 10 * tolerance:
        raise NoSeries
    return np.asarray(vectors[-size:].conj().T)


def _decoupled(a: InexactArray, leading: InexactArray) -> ComplexArray:
    """Return the block-diagonal B with A T = T B, where A⁽⁰⁾ = diag(leading) and T⁽⁰⁾ = 1."""
    gaps = leading[:, None] - leading
    within = gaps == 0
    b, t = np.zeros(a.shape, complex), np.zeros(a.shape, complex)
    for n in range(1, len(a)):
        rest = a[n] + sum(a[m] @ t[n - m] - t[m] @ b[n - m] for m in range(1, n))
        b[n], t[n] = rest * within, -rest * ~within / (gaps + within)
    return b
