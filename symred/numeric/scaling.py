"""With which power of ε a quantity grows."""

import numpy as np

from symred.numeric.field import Array

_POINTS = 3


def powers(epsilons: Array, sizes: Array, noise: Array) -> Array:
    """Log-log slopes along the first axis, or NaN for what is below the noise.

    A slope comes from the three smallest ε from which on the size stays above the noise: there
    the next order disturbs least. Two values are enough.
    """
    values, chosen = np.unique(abs(epsilons), return_index=True)
    chosen, x = chosen[values > 0], np.log(values[values > 0]).reshape(-1, *[1] * (sizes.ndim - 1))
    clear = np.logical_and.accumulate((sizes > noise)[chosen][::-1], axis=0)[::-1]
    used = clear & (clear.cumsum(axis=0) <= _POINTS)
    y = np.log(np.where(used, sizes[chosen], 1))
    count = used.sum(axis=0)
    with np.errstate(invalid="ignore", divide="ignore"):
        centred = used * (x - (used * x).sum(axis=0) / count)
        slopes = (centred * y).sum(axis=0) / (centred**2).sum(axis=0)
    return np.where(count > 1, slopes, np.nan)
