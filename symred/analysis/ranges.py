"""The values of a parameter for which one slow angle locks.

A flow on a circle has a stable zero exactly if its least rate is negative and its greatest
positive. So a range ends where one of the two changes its sign.
"""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq

from symred.analysis.flow import FlowAt, SlowFlow
from symred.analysis.records import LockingRange
from symred.numeric.field import Array
from symred.support.errors import InputError

_SECANT_STEPS, _DOUBLINGS = 20, 12
#: Without a resonance to start from, the search reaches ten times the start's size each way.
_SPREAD = np.sinh(np.linspace(-3, 3, 48))


class Tongue:
    """The locking ranges of one parameter. `flow` derives the equations at one of its values."""

    def __init__(self, flow: Callable[[float], SlowFlow], start: float) -> None:
        self._flow = cache(flow)
        self._start, self._size = start, abs(start) or 1.0
        #: The value at which the slow angle stands still without coupling, and dΔ/dp there.
        self.tip, self._slope = self._resonance()

    @property
    def flow(self) -> SlowFlow:
        """The equations at the tip, or else at the start."""
        return self._flow(self._start if self.tip is None else self.tip)

    @property
    def window(self) -> tuple[float, float]:
        """What is searched where there is no `tip`."""
        return self._start + self._size * _SPREAD[0], self._start + self._size * _SPREAD[-1]

    def ranges(self, epsilon: float, tolerance: float = 1e-12) -> list[LockingRange]:
        """All that were found at this ε. The ends are good to this share of the search's step."""

        @cache
        def extremes(value: float) -> Array:
            return _extremes(FlowAt(self._flow(value), epsilon))

        values = sorted(self._samples(extremes))
        ends = [
            (brentq(lambda p, i=i: extremes(p)[i], a, b, xtol=tolerance * (b - a)), i)
            for a, b in pairwise(values)
            for i in (0, 1)
            if (extremes(a)[i] > 0) != (extremes(b)[i] > 0)
        ]
        positive, found = (extremes(values[0]) > 0).tolist(), []
        low: float | None = None
        for end, i in sorted(ends):
            if positive == [False, True] and end != low:
                found.append(LockingRange(epsilon, low, end))
            low, positive[i] = end, not positive[i]
        return found + [LockingRange(epsilon, low, None)] * (positive == [False, True])

    def _samples(self, extremes: Callable[[float], Array]) -> Iterator[float]:
        if self.tip is None:
            yield self._start
            yield from filter(self._exists, (self._start + self._size * _SPREAD).tolist())
            return
        yield self.tip
        width = 1.3 * abs(extremes(self.tip)).max() / abs(self._slope)
        for side in (-1, 1):
            value, step = self.tip, side * width
            for _ in range(_DOUBLINGS):
                if not self._exists(value + step):
                    step /= 2
                    continue
                yield (value := value + step)
                if (side * self._slope * extremes(value) > 0).all():  # the detuning has won
                    break
                step *= 2

    def _resonance(self) -> tuple[float | None, float]:
        """By the secant method."""

        def detuning(value: float) -> float:
            return float(self._flow(value).angles.detunings[0])

        last, step, slope = self._start, self._size / 97, 0.0
        for _ in range(_SECANT_STEPS):
            if not self._exists(value := last + step):
                step /= -2 if not slope else 2
                continue
            if abs(step) > 1e-6 * self._size:
                slope = (detuning(value) - detuning(last)) / step
            if not slope:
                break
            last, step = value, -detuning(value) / slope
            if abs(step) <= 1e-12 * max(abs(value), self._size):
                return value, slope
        return None, 0.0

    def _exists(self, value: float) -> bool:
        try:
            self._flow(value)
        except InputError:
            return False
        return True


def _extremes(flow: FlowAt) -> Array:
    """The least and the greatest rate, by Newton's method from a grid."""
    k, phasors = flow.modes[:, 0], flow.phasors[0]
    psi, spacing = np.linspace(0, 2 * np.pi, 8 * int(abs(k).max()) + 1, retstep=True)
    for _ in range(6 if k.any() else 0):
        waves = np.exp(1j * np.outer(psi, k)) * phasors
        slope, bend = (waves @ (1j * k)).real, -(waves @ k**2).real
        psi = psi - np.clip(slope / np.where(bend, bend, np.inf), -spacing, spacing)
    rates = flow.detuning[0] + (np.exp(1j * np.outer(psi, k)) @ phasors).real
    return np.array([rates.min(), rates.max()])
