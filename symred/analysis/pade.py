"""The ε at which stability changes, from the series of the eigenvalues' real parts.

A series converges only up to its nearest singularity, which may lie at a negative or complex ε.
Its Padé approximants reach further, so their zeros are sought in the place of its own.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial
from scipy.linalg import toeplitz

from symred.analysis.records import Critical
from symred.numeric.field import Array

#: A zero and a pole this near, for their size, are a spurious pair.
_DOUBLET = 1e-3


class Resummed(NamedTuple):
    """ε^power · top(ε) / bottom(ε)."""

    power: int
    top: Polynomial
    bottom: Polynomial

    def __call__(self, epsilon: Array) -> Array:
        values: Array = epsilon**self.power * self.top(epsilon) / self.bottom(epsilon)
        return values

    def reach(self, side: int) -> float:
        """How far from 0 the first pole on this side is. Beyond it, nothing is approximated."""
        return min(self._roots(side)[1], default=np.inf)

    def crossings(self, side: int) -> list[float]:
        """How far from 0 each zero before that pole is."""
        return [zero for zero in self._roots(side)[0] if zero < self.reach(side)]

    def _roots(self, side: int) -> list[list[float]]:
        """The distances of the real zeros, and those of the real poles, without spurious pairs."""
        zeros, poles = self.top.roots().tolist(), []
        for pole in self.bottom.roots().tolist():
            gaps = [abs(zero - pole) for zero in zeros]
            if gaps and min(gaps) < _DOUBLET * abs(pole):
                del zeros[int(np.argmin(gaps))]
            else:
                poles.append(pole)
        return [
            [side * z.real for z in roots if not z.imag and side * z.real > 0]
            for roots in (zeros, poles)
        ]


def resummed(series: Array, noise: Array, tilt: int = 0) -> Resummed:
    """The Padé approximant nearest the diagonal, with `tilt` degrees moved to the numerator.

    Degrees that the coefficients do not determine above their noise are dropped, after Gonnet,
    Güttel and Trefethen, "Robust Padé approximation via SVD". The series is not zero.
    """
    present = np.flatnonzero(series)
    power, tail = int(present[0]), present[1:]
    # In this unit of ε no coefficient is larger than the first.
    unit = min(abs(series[power] / series[tail]) ** (1 / (tail - power)), default=1.0)
    scales = unit ** np.arange(len(series) - power)
    c, tolerance = series[power:] * scales, np.linalg.norm(noise[power:] * scales)
    n = int(np.clip((len(c) - 1) // 2 - tilt, 0, len(c) - 1))
    m, bottom = len(c) - 1 - n, np.ones(1)
    while n:
        _, values, vectors = np.linalg.svd(toeplitz(c, np.zeros(n + 1))[m + 1 : m + n + 1])
        if not (missing := int(np.sum(values <= tolerance))):
            bottom = vectors[-1]
            break
        m, n = max(m - missing, 0), n - missing
    if abs(bottom[0]) <= 1e-12:  # none of this shape matches every order, as for 1 + ε²
        return resummed(series, noise, tilt + 1)
    top = np.convolve(c, bottom)[: m + 1]
    pair = (Polynomial(p, [-unit, unit]).trim(1e-12 * abs(p).max()) for p in (top, bottom))
    return Resummed(power, *pair)


def critical(rates: Array, noise: Array) -> tuple[Critical, ...]:
    """The nearest change of stability on each side of 0. A row of `rates` is a series of Re λ.

    The error follows the largest shift of the estimate when the approximants change shape, lose
    one or two orders, or see other noise. It is |ε| itself if one of them finds no change.
    """
    rates, order = np.unique(rates, axis=0), len(noise) - 1
    shaken = np.where(rates, rates + noise * (-1) ** (np.arange(order + 1) // 2), 0)
    rivals = [(rates, 1), (rates, -1), (shaken, 0), (rates[:, :-1], 0), (rates[:, :-2], 0)]
    approximants = [
        [resummed(row, noise[: len(row)], tilt) for row in rows if row.any()]
        for rows, tilt in [(rates, 0), *rivals]
    ]
    found = []
    for side in (1, -1):
        (best, gap), *others = (_first_change(each, side) for each in approximants)
        if best < np.inf:
            error = min(best, 1.5 * max(abs(other[0] - best) for other in others))
            # Zeros and poles alternate along a branch cut, and creep as the order grows.
            on_cut = gap < min(best, 30 * error)
            found.append(Critical(float(side * best), float(best if on_cut else error)))
    return tuple(found)


def _first_change(rates: Sequence[Resummed], side: int) -> tuple[float, float]:
    """How far from 0 the largest rate changes its sign, and how far before a pole that is."""
    growing = [side**rate.power * rate.top(0) * rate.bottom(0) > 0 for rate in rates]
    was_unstable = any(growing)
    events = [(zero, k) for k, rate in enumerate(rates) for zero in rate.crossings(side)]
    for zero, k in sorted(events):
        growing[k] = not growing[k]
        if any(growing) != was_unstable:
            return zero, rates[k].reach(side) - zero
    return np.inf, np.inf
