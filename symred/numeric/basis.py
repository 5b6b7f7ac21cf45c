"""The modes of a fit, and sums of their waves over many samples.

exp(i l·φ) is a product over the axes. With the axes in two groups, a sum over the samples for
every l in a box is one matrix product, and no table of samples by modes is ever held.
"""

from collections.abc import Iterator
from itertools import product
from math import comb

import numpy as np

from symred.numeric.field import Array
from symred.support.errors import InputError

MOST_UNKNOWNS = 5000
_BLOCK = 1 << 16  # complex numbers in one block of waves


class Basis:
    """1, √2 cos(l·φ) and √2 sin(l·φ) for |l_j| ≤ m: orthonormal on the torus."""

    def __init__(self, nodes: int, harmonics: int, zero_sum: bool) -> None:
        self.harmonics, self.zero_sum = harmonics, zero_sum
        #: Zero-sum modes depend only on the differences from the last phase.
        self.axes = nodes - zero_sum
        self.unknowns = count_unknowns(nodes, harmonics, zero_sum)
        if self.unknowns > MOST_UNKNOWNS:
            count = f"{self.unknowns:,}" if self.unknowns < 10**9 else "over a billion"
            fewer = [m for m in range(1, 40) if count_unknowns(nodes, m, zero_sum) <= MOST_UNKNOWNS]
            advice = f"use harmonics up to {max(fewer)}" if fewer else "a fit needs fewer nodes"
            raise InputError(
                f"too many unknowns: {nodes:,} nodes with {harmonics} harmonics have {count}, "
                f"and the limit is {MOST_UNKNOWNS:,}; {advice if nodes > 2 else 'use fewer'}"
            )
        box = np.array(list(product(range(-harmonics, harmonics + 1), repeat=self.axes)), dtype=int)
        self._indices = box[len(box) // 2 :]  # the constant, then one of each l and −l
        #: One row l for each mode.
        self.modes = self._indices
        if zero_sum:
            self._indices = self._indices[abs(self._indices.sum(axis=1)) <= harmonics]
            self.modes = np.column_stack([self._indices, -self._indices.sum(axis=1)])

    def gram(self, phases: Array, weights: Array) -> Array:
        """The weighted products of all pairs of functions. They depend only on l ± l′."""
        sums = self._sums(phases, weights[None], 2 * self.harmonics)[0]
        places = self._places(2 * self.harmonics)
        # Mirror the half box into a whole one, with l = 0 in its middle.
        sums, places = (
            np.append(sums[: places[0] : -1].conj(), sums[places[0] :]),
            places - places[0],
        )
        middle = len(sums) // 2
        minus, plus = (sums[middle + places[:, None] + sign * places] for sign in (-1, 1))
        mixed = (plus.imag - minus.imag)[:, 1:]
        gram = np.block(
            [[minus.real + plus.real, mixed], [mixed.T, (minus.real - plus.real)[1:, 1:]]]
        )
        gram[0] /= np.sqrt(2)
        gram[:, 0] /= np.sqrt(2)
        return gram

    def project(self, phases: Array, signals: Array) -> Array:
        """The products of the functions (rows) with the signals (columns)."""
        sums = self._sums(phases, signals, self.harmonics)[:, self._places(self.harmonics)].T
        return np.vstack([sums[:1].real, np.sqrt(2) * sums[1:].real, np.sqrt(2) * sums[1:].imag])

    def phasors(self, coefficients: Array) -> Array:
        """cos − i·sin by signal and mode, from the coefficients of the functions."""
        cos, sin = np.split(np.sqrt(2) * coefficients[1:], 2)
        return np.vstack([coefficients[:1], cos - 1j * sin]).T

    def evaluate(self, phases: Array, coefficients: Array) -> Array:
        """The signals that have these coefficients."""
        count = coefficients.shape[1]
        box = np.zeros((count, self._volume(self.harmonics)), dtype=complex)
        box[:, self._places(self.harmonics)] = self.phasors(coefficients)
        signals = np.empty((count, phases.shape[1]))
        for part, left, right in self._waves(phases, self.harmonics):
            table = box.reshape(count, len(left), len(right)).swapaxes(1, 2).reshape(-1, len(left))
            partial = (table @ left).reshape(count, len(right), -1)
            signals[:, part] = (partial * right).sum(axis=1).real
        return signals

    def _volume(self, reach: int) -> int:
        """The number of modes in the half box |l_j| ≤ reach, l_1 ≥ 0."""
        return int((reach + 1) * (2 * reach + 1) ** (self.axes - 1)) if self.axes else 1

    def _places(self, reach: int) -> Array:
        """Where the modes lie in the flattened half box."""
        corner = reach * (np.arange(self.axes) > 0)
        places: Array = (self._indices + corner) @ (2 * reach + 1) ** np.arange(self.axes)[::-1]
        return places

    def _sums(self, phases: Array, signals: Array, reach: int) -> Array:
        """Σ signal · exp(i l·φ), for each signal and each l in the half box."""
        total = np.zeros((len(signals), self._volume(reach)), dtype=complex)
        for part, left, right in self._waves(phases, reach):
            weighted = (signals[:, None, part] * right).reshape(-1, right.shape[1])
            sums = (left @ weighted.T).reshape(len(left), len(signals), -1)
            total += sums.swapaxes(0, 1).reshape(total.shape)
        return total

    def _waves(self, phases: Array, reach: int) -> Iterator[tuple[slice, Array, Array]]:
        """For each block of samples, the waves of the first axes and those of the others."""
        split = (self.axes + 1) // 2
        length = max(64, _BLOCK // (2 * reach + 1) ** split)
        for start in range(0, phases.shape[1], length):
            part = slice(start, start + length)
            turns = np.exp(1j * phases[:, part])
            turns = turns[:-1] * turns[-1].conj() if self.zero_sum else turns
            yield part, _products(turns[:split], reach, 0), _products(turns[split:], reach, -reach)


def count_unknowns(nodes: int, harmonics: int, zero_sum: bool) -> int:
    """The number of real coefficients for each node; a lower bound where it is far too large."""
    nodes, harmonics = min(nodes, 24), min(harmonics, 10**12)
    width = 2 * harmonics + 1
    if not zero_sum:
        return int(width**nodes)
    # Inclusion and exclusion over the indices that would leave the box
    return sum(
        (-1) ** j * comb(nodes, j) * comb(nodes * harmonics - j * width + nodes - 1, nodes - 1)
        for j in range(nodes * harmonics // width + 1)
    )


def _products(turns: Array, reach: int, lowest: int) -> Array:
    """All products of powers up to ±reach, but with the first exponent from `lowest` on."""
    waves = np.ones((1, turns.shape[1]), dtype=complex)
    for axis, turn in enumerate(turns):
        powers = np.ones((2 * reach + 1, len(turn)), dtype=complex)
        for n in range(reach, 2 * reach):
            np.multiply(powers[n], turn, out=powers[n + 1])
        powers[:reach] = powers[:reach:-1].conj()
        waves = (
            (waves[:, None] * powers).reshape(-1, len(turn)) if axis else powers[reach + lowest :]
        )
    return waves
