"""The eigenvalues of a matrix that is a series in ε, as series of their own."""

import numpy as np
from scipy.sparse.csgraph import connected_components

from symred.numeric.field import Array

#: Eigenvalues that are nearer than this share of the matrix are one, and eigenvectors that are
#: nearer than that to being dependent do not span.
_SAME, _DEPENDENT = 1e-9, 1e-5


class NoSeries(Exception):
    """A Jordan block: the eigenvalues may go with fractional powers of ε."""


def eigenvalue_series(matrices: Array, noise: Array) -> Array:
    """A row of coefficients for each eigenvalue of Σ εⁿ matrices[n], whose errors are `noise`.

    The leading matrix sorts the eigenvalues into groups, which a change of basis decouples at
    all orders. Within a group the next order leads, and so on.
    """
    if matrices.shape[1] == 1 or not len(matrices):
        return matrices.diagonal(axis1=1, axis2=2).T
    groups = _components((abs(matrices) > noise[:, None, None]).sum(axis=0))
    if len(groups) > 1:  # block triangular, as where links run one way
        return np.vstack([eigenvalue_series(matrices[:, g][:, :, g], noise) for g in groups])
    values = np.linalg.eigvals(matrices[0])
    tolerance = max(_SAME * np.linalg.norm(matrices[0]), 10 * noise[0])
    groups = _components(abs(values[:, None] - values) <= tolerance)
    means = [values[group].mean() for group in groups]
    sizes = [len(group) for group in groups]
    basis = np.hstack(
        [_kernel(matrices[0], *pair, tolerance) for pair in zip(means, sizes, strict=True)]
    )
    if (condition := np.linalg.cond(basis)) * _DEPENDENT > 1:
        raise NoSeries
    leading = np.repeat(means, sizes)
    blocks = _decoupled(np.linalg.solve(basis, matrices @ basis), leading)
    noise = condition * noise + 1e-14 * abs(blocks).sum(axis=2).max(axis=1)
    rest = [
        eigenvalue_series(blocks[1:, end - size : end, end - size : end], noise[1:])
        for size, end in zip(sizes, np.cumsum(sizes), strict=True)
    ]
    return np.column_stack([leading, np.vstack(rest)])


def _components(links: Array) -> list[Array]:
    count, labels = connected_components(links, connection="strong")
    return [np.flatnonzero(labels == label) for label in range(count)]


def _kernel(matrix: Array, value: complex, size: int, tolerance: float) -> Array:
    _, lengths, vectors = np.linalg.svd(matrix - value * np.eye(len(matrix)))
    if lengths[-size] > 10 * tolerance:
        raise NoSeries
    return np.asarray(vectors[-size:].conj().T)


def _decoupled(a: Array, leading: Array) -> Array:
    """The block-diagonal B with A T = T B, where A⁽⁰⁾ = diag(leading) and T⁽⁰⁾ = 1."""
    gaps = leading[:, None] - leading
    within = gaps == 0
    b, t = np.zeros(a.shape, complex), np.zeros(a.shape, complex)
    for n in range(1, len(a)):
        rest = a[n] + sum(a[m] @ t[n - m] - t[m] @ b[n - m] for m in range(1, n))
        b[n], t[n] = rest * within, -rest * ~within / (gaps + within)
    return b
