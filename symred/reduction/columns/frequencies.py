"""The frequencies ω of the nodes, and the frequency l·ω of a mode."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from sympy import Expr

from symred.algebra.balls import GUARD_BITS, Balls, precision
from symred.algebra.residues import ANGLE_PRIME, remainders
from symred.reduction.columns import modes
from symred.reduction.columns.numbers import RESIDUES, Numbers
from symred.support.arrays import FloatArray, IntArray

#: A coarse frequency leaves this many of a float's bits unused, so that l·ω is summed exactly.
_SPARE_BITS = 8


@dataclass(frozen=True)
class Frequencies:
    """The frequencies, each split into a coarse and a fine part.

    The coarse parts have so few bits that their sums are exact. So l·ω keeps its accuracy even if
    the frequencies are large and nearly equal.
    """

    coarse: FloatArray
    fine: FloatArray
    #: The residue modulo `PRIME`; see `algebra.residues`.
    residue: IntArray
    #: The residue modulo `ANGLE_PRIME`, for use in an exponent.
    angle: IntArray

    @classmethod
    def of(cls, omega: Sequence[Expr]) -> "Frequencies":
        """Convert exact values."""
        with precision(GUARD_BITS):
            balls = [ball.real for ball in map(Balls().value, omega)]
            rounded = np.array([float(ball) for ball in balls])
            rest = [float(ball - near) for ball, near in zip(balls, rounded.tolist(), strict=True)]
        shift = 2**_SPARE_BITS * np.abs(rounded).max()
        coarse = rounded + shift - shift  # the sum rounds off the spare bits
        residues = np.array([RESIDUES.of(value) for value in omega], np.int64)
        angles = np.array([RESIDUES.angle(value) for value in omega], np.int64)
        return cls(coarse, rounded - coarse + rest, residues, angles)

    def __getitem__(self, nodes: IntArray) -> "Frequencies":
        return Frequencies(*(column[nodes] for column in vars(self).values()))

    def rates(self, packed: IntArray) -> Numbers:
        """Return l·ω for each of these modes."""
        axis, index = modes.axes(packed).astype(np.intp), modes.indices(packed)
        fine = index * self.fine.take(axis)
        rate = (index * self.coarse.take(axis)).sum(axis=0) + fine.sum(axis=0)
        residues = np.tile(remainders((index * self.residue.take(axis)).sum(axis=0)), (2, 1))
        return Numbers(rate.astype(complex), np.abs(rate) + np.abs(fine).sum(axis=0), residues)

    def angles(self, packed: IntArray) -> IntArray:
        """Return l·ω for each of these modes, modulo `ANGLE_PRIME`."""
        terms = modes.indices(packed) * self.angle[modes.axes(packed)]
        return remainders(terms.sum(axis=0), ANGLE_PRIME)
