"""The frequencies of the nodes, and the rate l·ω at which a mode turns."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from sympy import Expr

from symred.algebra.balls import GUARD_BITS, Balls, precision
from symred.reduction.columns import modes
from symred.reduction.columns.numbers import ANGLES, PRIME, Numbers, image, reduced
from symred.results.columns import Array


@dataclass(frozen=True)
class Frequencies:
    """ω = coarse + fine. Sums of coarse parts are exact, so a common frequency costs nothing."""

    coarse: Array
    fine: Array
    #: Modulo `PRIME`, and modulo `ANGLES` for use in an exponent.
    image: Array
    angle: Array

    @classmethod
    def of(cls, omega: Sequence[Expr]) -> "Frequencies":
        """From exact values."""
        with precision(GUARD_BITS):
            balls = [ball.real for ball in map(Balls().value, omega)]
            rounded = np.array([float(ball) for ball in balls])
            rest = [float(ball - near) for ball, near in zip(balls, rounded.tolist(), strict=True)]
        shift = 256 * np.abs(rounded).max()  # adding it rounds off the last 8 bits of the largest
        coarse = rounded + shift - shift
        images = (np.array([image(w, p) for w in omega], np.int64) for p in (PRIME, ANGLES))
        return cls(coarse, rounded - coarse + rest, *images)

    def __getitem__(self, nodes: Array) -> "Frequencies":
        return Frequencies(*(lane[nodes] for lane in vars(self).values()))

    def rates(self, of: Array) -> Numbers:
        """l·ω of each mode."""
        axis, index = modes.axes(of).astype(np.intp), modes.indices(of)
        fine = index * self.fine.take(axis)
        rate = (index * self.coarse.take(axis)).sum(axis=0) + fine.sum(axis=0)
        images = np.tile(reduced((index * self.image.take(axis)).sum(axis=0)), (2, 1))
        return Numbers(rate + 0j, np.abs(rate) + np.abs(fine).sum(axis=0), images)

    def angles(self, of: Array) -> Array:
        """l·ω of each mode, modulo `ANGLES`."""
        return reduced((modes.indices(of) * self.angle[modes.axes(of)]).sum(axis=0), ANGLES)
