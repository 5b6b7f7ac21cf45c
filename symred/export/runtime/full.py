"""The original equations of a network, for a module's `full_field`."""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from symred.export.runtime.series import _ProductSums, _TermArrays
from symred.support.arrays import ComplexArray, FloatArray

#: From ε and the state of all nodes to its rate of change, in the same shape.
_Rates: TypeAlias = Callable[[float, Any], Any]


def _amplitude_rates(rates: _Rates, scales: Sequence[Any], epsilon: float, Z: ArrayLike) -> Any:
    """Return dZ/dt for Z = scale * A, where `rates` gives dA/dt."""
    amplitudes = np.asarray(Z, dtype=complex)
    if amplitudes.ndim not in (1, 2) or len(amplitudes) != len(scales):
        raise ValueError(
            f"the amplitudes must have shape (N,) or (N, M), N = {len(scales)}, "
            f"not {amplitudes.shape}"
        )
    return (rates(epsilon, (amplitudes.T / scales).T).T * scales).T


def _model_rates(rates: _Rates, shape: tuple[int, int], epsilon: float, x: ArrayLike) -> Any:
    """Return dx/dt in the shape of x, whose first two axes, nodes and variables, may be merged."""
    state = np.asarray(x, dtype=float)
    if state.shape[:2] == shape and state.ndim <= 3:
        points = state.shape[2:]
    elif state.shape[:1] == (shape[0] * shape[1],) and state.ndim <= 2:
        points = state.shape[1:]
    else:
        raise ValueError(
            f"x must have shape {shape} or ({shape[0] * shape[1]},), perhaps with one more axis "
            f"for several points, not {state.shape}"
        )
    # A steep logistic function divides by an infinite exp, and np.where computes both branches.
    with np.errstate(all="ignore"):
        return rates(epsilon, state.reshape(*shape, *points)).reshape(state.shape)


def _linear_network(oscillators: FloatArray, links: _TermArrays) -> tuple[_Rates, FloatArray]:
    """Return dA/dt and the scales of Stuart-Landau nodes with G_k = sum of z_jk A_j."""
    omega, alpha, mu, scales = oscillators.T[:, :, None]
    target, source, _, z = links
    coupling = _ProductSums(len(oscillators), target, source, z)

    def rates(epsilon: float, A: ComplexArray) -> Any:
        columns = A[:, None] if A.ndim == 1 else A
        own = 1j * omega + mu * (1 + 1j * alpha) * (1 - abs(columns) ** 2)
        return (own * columns + epsilon * coupling(columns)).reshape(A.shape)

    return rates, scales[:, 0]
