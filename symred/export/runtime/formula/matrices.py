"""Coupling matrices, dense or sparse. SciPy is imported only when a sparse one is needed."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from symred.support.arrays import FloatArray

#: A numpy array or any of SciPy's sparse matrices, which share no base class.
Matrix: TypeAlias = Any


def _sparse() -> Any:
    """Return the module scipy.sparse."""
    import scipy.sparse

    return scipy.sparse


def _matrix(K: Matrix) -> Matrix:
    """Return a complex copy of K: an array, or a sparse matrix in the coordinate format."""
    if hasattr(K, "tocoo"):
        K = K.tocoo(copy=True)
        K.data = entries = K.data.astype(complex)  # before repeated entries are added up
    else:
        try:
            K = entries = np.array(K, dtype=complex)
        except (TypeError, ValueError):
            raise TypeError("K must be a matrix of numbers, dense or scipy-sparse") from None
    if K.ndim != 2 or K.shape[0] != K.shape[1] or not K.shape[0]:
        raise ValueError(f"K must be a square matrix, but its shape is {K.shape}")
    if not np.isfinite(entries).all():
        raise ValueError("K must be finite")
    return K


def _point_by_point(
    jacobian_at: Callable[[FloatArray], Matrix], phi: FloatArray, is_sparse: bool
) -> Matrix:
    """Return the Jacobian at one point, or those at M points in the shape (N, N, M)."""
    if phi.ndim == 1:
        return jacobian_at(phi)
    if is_sparse:
        raise ValueError("for a sparse K, the Jacobian takes one point: phi of shape (N,)")
    jacobians = np.array([jacobian_at(point) for point in phi.T])
    return jacobians.reshape(-1, len(phi), len(phi)).transpose(1, 2, 0)
