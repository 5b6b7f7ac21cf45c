"""The Fourier modes of a fit, and sums of them over many samples.

The modes l with |l_j| ≤ m fill a box. Since l and −l give the same real functions, only the *half
box* with l_1 ≥ 0 is stored.

exp(i l·φ) is a product over the axes. With the axes split into two groups, the sum over the
samples for every l in the box is one matrix product, so no table of samples by modes is needed.
"""

from collections.abc import Iterator
from itertools import product
from math import comb

import numpy as np

from symred.support.arrays import ComplexArray, FloatArray, IntArray
from symred.support.errors import InputError

#: The most coefficients for one node. The matrix of the normal equations then takes 200 MB.
_MAX_UNKNOWNS = 5000
#: Complex numbers in one block of exponentials: 1 MB, which stays in the processor's cache.
_BLOCK_SIZE = 1 << 16


class Basis:
    """The functions 1, √2 cos(l·φ) and √2 sin(l·φ), which are orthonormal on the torus.

    The indices obey |l_j| ≤ `harmonics` and, if `zero_sum`, also Σ l_j = 0. Phases and signals
    have a column for each sample. Coefficients have a row for each function: the constant, then the
    cosines, then the sines.
    """

    def __init__(self, nodes: int, harmonics: int, zero_sum: bool) -> None:
        self.harmonics, self.zero_sum = harmonics, zero_sum
        #: The number of independent angles. Zero-sum modes depend only on differences of phases.
        self.axes = nodes - zero_sum
        self.unknowns = count_unknowns(nodes, harmonics, zero_sum)
        if self.unknowns > _MAX_UNKNOWNS:
            raise _too_many_unknowns(nodes, harmonics, zero_sum)
        box = np.array(list(product(range(-harmonics, harmonics + 1), repeat=self.axes)), dtype=int)
        self._indices = box[len(box) // 2 :]  # the constant, then one of each l and −l
        #: One row l for each mode.
        self.modes = self._indices
        if zero_sum:
            self._indices = self._indices[abs(self._indices.sum(axis=1)) <= harmonics]
            self.modes = np.column_stack([self._indices, -self._indices.sum(axis=1)])

    def gram(self, phases: FloatArray, weights: FloatArray) -> FloatArray:
        """Return the weighted products of all pairs of functions, which depend only on l ± l′."""
        sums = self._sums(phases, weights[None], 2 * self.harmonics)[0]
        places = self._places(2 * self.harmonics)
        # Mirror the half box into a whole one, with l = 0 in its middle.
        sums = np.append(sums[: places[0] : -1].conj(), sums[places[0] :])
        places = places - places[0]
        middle = len(sums) // 2
        minus, plus = (sums[middle + places[:, None] + sign * places] for sign in (-1, 1))
        mixed = (plus.imag - minus.imag)[:, 1:]
        gram = np.block(
            [[minus.real + plus.real, mixed], [mixed.T, (minus.real - plus.real)[1:, 1:]]]
        )
        gram[0] /= np.sqrt(2)
        gram[:, 0] /= np.sqrt(2)
        return gram

    def project(self, phases: FloatArray, signals: FloatArray) -> FloatArray:
        """Return the products of the functions (rows) with the signals (columns)."""
        sums = self._sums(phases, signals, self.harmonics)[:, self._places(self.harmonics)].T
        return np.vstack([sums[:1].real, np.sqrt(2) * sums[1:].real, np.sqrt(2) * sums[1:].imag])

    def phasors(self, coefficients: FloatArray) -> ComplexArray:
        """Return cos − i·sin by signal and mode, from the coefficients of the functions."""
        cos, sin = np.split(np.sqrt(2) * coefficients[1:], 2)
        return np.vstack([coefficients[:1], cos - 1j * sin]).T

    def evaluate(self, phases: FloatArray, coefficients: FloatArray) -> FloatArray:
        """Return the signals that have these coefficients."""
        count = coefficients.shape[1]
        box = np.zeros((count, self._volume(self.harmonics)), dtype=complex)
        box[:, self._places(self.harmonics)] = self.phasors(coefficients)
        signals = np.empty((count, phases.shape[1]))
        for part, left, right in self._exponentials(phases, self.harmonics):
            table = box.reshape(count, len(left), len(right)).swapaxes(1, 2).reshape(-1, len(left))
            partial = (table @ left).reshape(count, len(right), -1)
            signals[:, part] = (partial * right).sum(axis=1).real
        return signals

    def _volume(self, highest: int) -> int:
        """Return the number of modes in the half box |l_j| ≤ highest, l_1 ≥ 0."""
        return int((highest + 1) * (2 * highest + 1) ** (self.axes - 1)) if self.axes else 1

    def _places(self, highest: int) -> IntArray:
        """Return where the modes lie in the flattened half box."""
        corner = highest * (np.arange(self.axes) > 0)
        strides = (2 * highest + 1) ** np.arange(self.axes)[::-1]
        places: IntArray = (self._indices + corner) @ strides
        return places

    def _sums(self, phases: FloatArray, signals: FloatArray, highest: int) -> ComplexArray:
        """Return Σ signal · exp(i l·φ), for each signal and each l in the half box."""
        total = np.zeros((len(signals), self._volume(highest)), dtype=complex)
        for part, left, right in self._exponentials(phases, highest):
            weighted = (signals[:, None, part] * right).reshape(-1, right.shape[1])
            sums = (left @ weighted.T).reshape(len(left), len(signals), -1)
            total += sums.swapaxes(0, 1).reshape(total.shape)
        return total

    def _exponentials(
        self, phases: FloatArray, highest: int
    ) -> Iterator[tuple[slice, ComplexArray, ComplexArray]]:
        """Yield each block of samples, with exp(i l·φ) for the first axes and for the others."""
        split = (self.axes + 1) // 2
        length = max(64, _BLOCK_SIZE // (2 * highest + 1) ** split)
        for start in range(0, phases.shape[1], length):
            part = slice(start, start + length)
            phasors = np.exp(1j * phases[:, part])
            phasors = phasors[:-1] * phasors[-1].conj() if self.zero_sum else phasors
            yield (
                part,
                _products(phasors[:split], highest, 0),
                _products(phasors[split:], highest, -highest),
            )


def count_unknowns(nodes: int, harmonics: int, zero_sum: bool) -> int:
    """Return the number of real coefficients for each node, or a lower bound if that is huge."""
    # The caps keep the sum quick. A count that they change is far above every limit anyway.
    nodes, harmonics = min(nodes, 24), min(harmonics, 10**12)
    width = 2 * harmonics + 1
    if not zero_sum:
        return int(width**nodes)
    # Count by inclusion and exclusion over the indices that would leave the box.
    return sum(
        (-1) ** j * comb(nodes, j) * comb(nodes * harmonics - j * width + nodes - 1, nodes - 1)
        for j in range(nodes * harmonics // width + 1)
    )


def _too_many_unknowns(nodes: int, harmonics: int, zero_sum: bool) -> InputError:
    unknowns = count_unknowns(nodes, harmonics, zero_sum)
    count = f"{unknowns:,}" if unknowns < 10**9 else "over a billion"
    fewer = [m for m in range(1, 40) if count_unknowns(nodes, m, zero_sum) <= _MAX_UNKNOWNS]
    advice = f"use harmonics up to {max(fewer)}" if fewer else "a fit needs fewer nodes"
    return InputError(
        f"too many unknowns: {nodes:,} nodes with {harmonics} harmonics have {count}, "
        f"and the limit is {_MAX_UNKNOWNS:,}; {advice if nodes > 2 else 'use fewer'}"
    )


def _products(phasors: ComplexArray, highest: int, lowest: int) -> ComplexArray:
    """Return Π phasors[j] ** l_j for each l with |l_j| ≤ `highest` and l_1 ≥ `lowest`, as rows."""
    exponentials = np.ones((1, phasors.shape[1]), dtype=complex)
    for axis, phasor in enumerate(phasors):
        powers = np.ones((2 * highest + 1, len(phasor)), dtype=complex)
        for n in range(highest, 2 * highest):
            np.multiply(powers[n], phasor, out=powers[n + 1])
        powers[:highest] = powers[:highest:-1].conj()
        exponentials = (
            (exponentials[:, None] * powers).reshape(-1, len(phasor))
            if axis
            else powers[highest + lowest :]
        )
    return exponentials
