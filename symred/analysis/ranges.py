"""The values of a parameter for which one slow angle locks.

A flow on a circle has a stable zero exactly if its least rate is negative and its greatest
positive. So a range ends where one of the two changes its sign.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebfit, chebpts2, chebval
from scipy.optimize import brentq

from symred.analysis.flow import SlowFlow
from symred.analysis.records import LockingRange
from symred.numeric.field import Array
from symred.support.errors import InputError
from symred.support.feedback import progress

_DERIVING = "deriving along the range"
_SECANT_STEPS, _DOUBLINGS = 30, 12
#: Without a resonance to start from, the search reaches ten times the start's size each way.
_SPREAD = np.sinh(np.linspace(-3, 3, 48))
#: Nested numbers of Chebyshev points, and the share of the coupling that they must resolve.
_POINTS, _RESOLVED = (5, 9, 17), 1e-9


class _End(NamedTuple):
    value: float
    #: 0 for the least rate, and 1 for the greatest.
    extreme: int
    #: The step in which it lies, if the rate changes its sign through infinity.
    pole: tuple[float, float] | None


class Tongue:
    """The locking ranges of one parameter, up to these ε. `flow` derives at one of its values."""

    def __init__(
        self, flow: Callable[[float], SlowFlow], start: float, epsilons: Sequence[float]
    ) -> None:
        self.flow, self._start, self._size = cache(flow), start, abs(start)
        self._strongest, self._between = max(map(abs, epsilons)), cache(self._interpolant)
        #: All ranges that were found at an ε.
        self.ranges = cache(self._ranges)
        #: The value at which the slow angle stands still without coupling, and dΔ/dp there.
        self.tip, self._slope = self._resonance()
        spread = (start + self._size * _SPREAD).tolist()
        #: The values between which changes of sign are sought.
        self.values = spread if self.tip is None else sorted(self._outwards(self.tip, epsilons))
        self._whole = self._interpolant(self.values[0], self.values[-1])
        if self._whole is None:
            tried = progress(self.values, _DERIVING, len(self.values))
            self.values = list(filter(self.exists, tried)) or [start]

    def _ranges(self, epsilon: float) -> list[LockingRange]:
        harmonics = self._whole or self._derived
        rates = np.array([_extremes(harmonics(value), epsilon) for value in self.values])
        ends = [
            end
            for i in (0, 1)
            for j in np.flatnonzero(_may_vanish(rates[:, i]))
            for end in self._ends(self.values[j], self.values[j + 1], i, epsilon)
        ]
        positive, found = (rates[0] > 0).tolist(), []
        low: float | None = None
        last_pole = None
        for end, i, pole in sorted(ends, key=lambda end: end[:2]):
            # Both rates jump at a pole of the detuning, and nothing locks between the two jumps.
            if positive == [False, True] and end != low and not (pole and pole == last_pole):
                found.append(LockingRange(epsilon, low, end))
            low, last_pole, positive[i] = end, pole, not positive[i]
        return found + [LockingRange(epsilon, low, None)] * (positive == [False, True])

    def exists(self, value: float) -> bool:
        """Whether the network takes this value."""
        try:
            self.flow(value)
        except InputError:
            return False
        return True

    def _ends(self, low: float, high: float, i: int, epsilon: float) -> Iterator[_End]:
        """Where the least rate (i = 0) or the greatest (1) changes its sign."""
        harmonics = self._whole or self._between(low, high) or self._derived

        @cache
        def rate(value: float) -> float:
            return float(_extremes(harmonics(value), epsilon)[i])

        for a, b in pairwise(np.linspace(low, high, 17).tolist()):
            if (rate(a) > 0) != (rate(b) > 0):
                end = brentq(rate, a, b, xtol=1e-12 * (b - a))
                is_pole = abs(rate(end)) > max(abs(rate(a)), abs(rate(b)))
                yield _End(end, i, (a, b) if is_pole else None)

    def _derived(self, value: float) -> Array:
        """The c[k, n] of dψ/dt = Re Σ c[k, n] εⁿ exp(ikψ)."""
        flow = self.flow(value)
        k = np.rint(flow.modes @ flow.angles.lift[:, 0]).astype(int)
        phasors = np.transpose([flow.angles.matrix[0] @ each for each in flow.phasors])
        harmonics = np.zeros((abs(k).max() + 1, flow.order + 1), complex)
        np.add.at(harmonics, abs(k), np.where(k[:, None] < 0, phasors.conj(), phasors))
        harmonics[0, 0] = flow.angles.detunings[0]
        return harmonics

    def _interpolant(self, low: float, high: float) -> Callable[[float], Array] | None:
        """A polynomial for `_derived`, if a few derivations give one to within their own noise."""
        middle, half = (high + low) / 2, (high - low) / 2
        for count in progress(_POINTS, _DERIVING, len(_POINTS)):
            points = chebpts2(_POINTS[-1])[:: (_POINTS[-1] - 1) // (count - 1)]
            values = [low, *(middle + half * points[1:-1]), high]
            if not all(map(self.exists, values)):
                return None
            tables = list(map(self._derived, values))
            longest = max(map(len, tables))
            rows = np.array([np.pad(t, ((0, longest - len(t)), (0, 0))) for t in tables])
            fit = chebfit(points, rows.reshape(count, -1), count - 1).reshape(rows.shape)
            noise = self.flow(low).noise.sum(axis=1)
            powers = self._strongest ** np.arange(len(noise))
            sizes = (abs(fit) @ powers).sum(axis=1)
            if sizes[-2:].sum() <= max(_RESOLVED * sizes.sum(), powers @ noise):
                break
        else:
            return None
        return lambda value: np.asarray(chebval((value - middle) / half, fit))

    def _outwards(self, tip: float, epsilons: Sequence[float]) -> Iterator[float]:
        """From the tip each way, in growing steps, until the detuning outweighs the coupling."""

        def extremes(value: float) -> Array:
            return np.array([_extremes(self._derived(value), epsilon) for epsilon in epsilons])

        yield tip
        width = 1.3 * abs(extremes(tip) / self._slope).max() or 1e-6 * self._size
        for side in (-1, 1):
            value, step = tip, side * width
            for _ in range(_DOUBLINGS):
                if not self.exists(value + step):
                    step /= 2
                    continue
                yield (value := value + step)
                if (side * self._slope * extremes(value) > 0).all():
                    break
                step = value - tip

    def _resonance(self) -> tuple[float | None, float]:
        """By the secant method."""

        def detuning(value: float) -> float:
            return float(self.flow(value).angles.detunings[0])

        last, step, slope = self._start, self._size / 97, 0.0
        for _ in range(_SECANT_STEPS):
            if not self.exists(value := last + step):
                step /= -2 if not slope else 2
                continue
            if abs(step) > 1e-6 * self._size:
                if slope and abs(detuning(value)) > abs(detuning(last)):  # far too long a step
                    step /= 2
                    continue
                slope = (detuning(value) - detuning(last)) / step
            if not slope:
                break
            last, step = value, -detuning(value) / slope
            if abs(step) <= 1e-12 * max(abs(value), self._size):
                return value, slope
        return None, 0.0


def _may_vanish(samples: Array) -> Array:
    """For each step: whether the sign changes, or a dip towards 0 might hide two zeros."""
    padded = np.pad(abs(samples), 1, mode="edge")
    sides = np.array([padded[:-2], padded[2:]])
    dips = (abs(samples) <= sides.min(axis=0)) & (1.2 * abs(samples) < sides.max(axis=0))
    dips[[0, -1]] = True  # they have no neighbour to tell
    doubtful: Array = np.diff(samples > 0) | dips[:-1] | dips[1:]
    return doubtful


def _extremes(harmonics: Array, epsilon: float) -> Array:
    """The least and the greatest rate, by Newton's method from a grid."""
    k, phasors = np.arange(len(harmonics)), harmonics @ epsilon ** np.arange(harmonics.shape[1])
    psi, spacing = np.linspace(0, 2 * np.pi, 8 * len(k), retstep=True)
    for _ in range(6):
        waves = np.exp(1j * np.outer(psi, k)) * phasors
        slope, bend = (waves @ (1j * k)).real, -(waves @ k**2).real
        psi = psi - np.clip(slope / np.where(bend, bend, np.inf), -spacing, spacing)
    rates = (np.exp(1j * np.outer(psi, k)) @ phasors).real
    return np.array([rates.min(), rates.max()])
