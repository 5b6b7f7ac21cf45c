"""Which modes a normal form keeps, and what it divides the others by."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from symred.algebra.modes import Mode
from symred.results.columns import TermColumns
from symred.support.arrays import FloatArray, IntArray

#: l·ω counts as zero below this fraction of Σ |l_j| ω_j. Frequencies are far more accurate.
RESONANT = 1e-11
#: The likely relative error of a frequency.
_FREQUENCY_ERROR = 1e-14
#: A mode is in the span of the slow angles if its product with `normal` is below this, for each
#: unit of its indices. That is a few hundred times the round-off.
_IN_SPAN = 1e-13


class Resonances:
    """Tells slow modes from fast ones, given the frequencies by node and the slow angles.

    Exact resonances are always slow. If `slow` is None, there is no normal form, and every mode is
    kept.
    """

    def __init__(self, omega: Mapping[int, float], slow: Sequence[Mode] | None) -> None:
        self.keeps_all = slow is None
        count = 1 + max([*omega, *(j for mode in slow or () for j, _ in mode)])
        self.omega = np.array([omega.get(j, 0.0) for j in range(count)])
        #: A random vector that is orthogonal to all slow angles. A mode is orthogonal to it if it
        #: is a combination of those angles and, with probability 1, only then.
        self.normal = np.random.default_rng(0).uniform(1, 2, count)
        self._has_angles = bool(slow)
        if slow:
            angles = np.array([[dict(mode).get(j, 0) for j in range(count)] for mode in slow])
            self.normal -= np.linalg.pinv(angles) @ (angles @ self.normal)

    def divisors(self, pairs: Iterable[tuple[int | IntArray, IntArray]]) -> FloatArray:
        """Return l·ω, or 0 for a slow mode. Modes are pairs (node, index) that broadcast."""
        # The sums grow by broadcasting, so they cannot be added to in place.
        rate = rate_tolerance = projection = projection_tolerance = np.zeros(())
        for j, index in pairs:
            rate = rate + index * self.omega[j]
            rate_tolerance = rate_tolerance + RESONANT * abs(index) * self.omega[j]
            if self._has_angles:
                projection = projection + index * self.normal[j]
                projection_tolerance = projection_tolerance + _IN_SPAN * abs(index)
        is_slow = abs(rate) <= rate_tolerance
        if self._has_angles:
            is_slow |= abs(projection) <= projection_tolerance
        return np.where(is_slow, 0.0, rate)

    def divisors_of(self, terms: TermColumns) -> FloatArray:
        """Return l·ω for each term, or 0 if it is kept."""
        rates = np.zeros(len(terms))
        if not self.keeps_all:
            rates += self.divisors(zip(terms.axes.T, terms.indices.T, strict=True))
        return rates

    def relative_errors(self, terms: TermColumns) -> FloatArray:
        """Return the relative error of each term's divisor. It is large near a resonance."""
        parts = terms.indices * self.omega[terms.axes]
        return np.asarray(_FREQUENCY_ERROR * abs(parts).sum(axis=1) / abs(parts.sum(axis=1)))
