"""Compare angles, which are the same after a full turn."""

import numpy as np

from symred.support.arrays import FloatArray

#: Between neighbouring values of a parameter, a state moves at most this angle. A state that is
#: further away is another one.
MAX_JUMP = 0.6


def wrapped(angles: FloatArray) -> FloatArray:
    """Return the angles in (−π, π], such that round-off does not move π to the other end."""
    return np.asarray(angles - 2 * np.pi * np.ceil(angles / (2 * np.pi) - 0.5 - 1e-12))


def distance(first: FloatArray, second: FloatArray) -> FloatArray:
    """Return the largest difference of any angle, along the last axis."""
    return np.asarray(abs(wrapped(first - second)).max(axis=-1))
