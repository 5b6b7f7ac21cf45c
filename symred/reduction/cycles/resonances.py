"""Which modes a normal form keeps, and what it divides the others by."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from symred.algebra.modes import Mode
from symred.results.columns import Array, TermColumns

#: l·ω counts as zero below this share of Σ |l_j| ω_j. Frequencies are a hundred times as accurate.
RESONANT = 1e-11
#: The likely error of a frequency, as a share of it.
_ACCURACY = 1e-14


class Resonances:
    """ω by node, and the slow angles: None if every mode is kept."""

    def __init__(self, omega: Mapping[int, float], slow: Sequence[Mode] | None) -> None:
        self.keeps_all = slow is None
        count = 1 + max([*omega, *(j for mode in slow or () for j, _ in mode)])
        self.omega = np.array([omega.get(j, 0.0) for j in range(count)])
        # The span of the angles is what is at right angles to a random vector that they all are.
        angles = np.array([[dict(mode).get(j, 0) for j in range(count)] for mode in slow or ()])
        self.across = np.random.default_rng(0).uniform(1, 2, count)
        if slow:
            self.across -= np.linalg.pinv(angles) @ (angles @ self.across)

    def divisors(self, pairs: Iterable[tuple[Any, Array]]) -> Array:
        """l·ω, but 0 for a kept mode. Modes are pairs (node, index), of arrays that broadcast."""
        rate = size = across = length = np.zeros(())
        for j, index in pairs:
            rate, size = rate + index * self.omega[j], size + abs(index) * self.omega[j]
            across, length = across + index * self.across[j], length + abs(index)
        is_kept = (abs(rate) <= RESONANT * size) | (abs(across) <= 1e-13 * length)
        return np.where(is_kept, 0, rate)

    def doubt(self, terms: TermColumns) -> Array:
        """The error of each term's divisor, as a share of it. It is large near a resonance."""
        parts = terms.indices * self.omega[terms.axes]
        return np.asarray(_ACCURACY * abs(parts).sum(axis=1) / abs(parts.sum(axis=1)))
