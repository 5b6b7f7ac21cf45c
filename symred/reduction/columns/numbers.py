"""A column of complex floats that knows its round-off and its exact zeros.

Each number carries two things besides its float. Its error scale is what its modulus would be if
nothing had cancelled, and the round-off is proportional to that. Its residue modulo a prime is
exact, and tells a zero from a small number (see `algebra.residues`).
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from sympy import Expr, S

from symred.algebra.balls import GUARD_BITS, Balls, precision
from symred.algebra.residues import Residues, inverses, remainders
from symred.support.arrays import BoolArray, ComplexArray, FloatArray, IntArray

#: The residues of all columns: modulo `PRIME`, so that a product of two fits in 64 bits.
RESIDUES = Residues()

#: The error of a number is taken to be at most this fraction of its error scale: a few roundings.
ROUND_OFF = 1e-15
#: A number whose residue is zero must be below this fraction of its scale. Else that is by chance.
_LARGEST_ZERO = 1e-11
#: Any other number must be above this fraction of its scale, or it has no right digit.
_SMALLEST_NONZERO = 10 * ROUND_OFF
#: Added to the scale of a product, to cover what underflow takes from it.
_UNDERFLOW = 1e-280
#: `ROUND_OFF` covers a sum of this many terms. The scale of a longer sum grows in proportion.
_SHORT_SUM = 32


@dataclass(frozen=True)
class Numbers:
    """A column of complex numbers, each with its error scale and its residues."""

    value: ComplexArray
    #: What the modulus would be if nothing had cancelled.
    error_scale: FloatArray
    #: Shape (2, count): the residues of the numbers, and those of their conjugates.
    residues: IntArray

    @classmethod
    def of(cls, values: Iterable[Expr]) -> "Numbers":
        """Round exact values. Raise ArithmeticError for a fraction with no float or no residue."""
        places: dict[Expr, int] = {}
        rows = np.array([places.setdefault(value, len(places)) for value in values], dtype=np.intp)
        # Each value is a fraction times a rest, such as exp(iβ). Rests are slow to evaluate, but
        # few of them differ: links differ in their weights far more often than in their lags.
        weights, rests = zip(*(value.as_coeff_Mul() for value in places or [S.One]), strict=True)
        value = np.array([weight.p / weight.q for weight in weights], dtype=complex)
        residues = np.array([[RESIDUES.of(weight) for weight in weights]] * 2, np.int64)
        fractions = cls(value, np.abs(value) + _UNDERFLOW, residues)
        distinct = {rest: place for place, rest in enumerate(dict.fromkeys(rests))}
        with precision(GUARD_BITS):
            balls = list(map(Balls().value, distinct))
            value = np.array([complex(ball) for ball in balls])
            radius = np.array([float(ball.rad()) for ball in balls]) / ROUND_OFF
        residues = np.array(
            [[RESIDUES.of(v, sign) for v in distinct] for sign in (1, -1)], np.int64
        )
        others = cls(value, np.abs(value) + radius + _UNDERFLOW, residues)
        return (fractions * others[np.array([distinct[rest] for rest in rests])])[rows]

    @classmethod
    def of_integers(cls, integers: IntArray) -> "Numbers":
        """Convert small integers."""
        residues = np.tile(remainders(integers.astype(np.int64)), (2, 1))
        return cls(integers.astype(complex), np.abs(integers, dtype=float), residues)

    @classmethod
    def joined(cls, parts: Sequence["Numbers"]) -> "Numbers":
        """Concatenate columns."""
        columns = zip(
            *((part.value, part.error_scale, part.residues) for part in parts), strict=True
        )
        return cls(*(np.concatenate(column, axis=-1) for column in columns))

    def __getitem__(self, rows: IntArray) -> "Numbers":
        return Numbers(
            self.value.take(rows), self.error_scale.take(rows), self.residues.take(rows, axis=1)
        )

    def __add__(self, other: "Numbers") -> "Numbers":
        residues = remainders(self.residues + other.residues)
        return Numbers(self.value + other.value, self.error_scale + other.error_scale, residues)

    def __neg__(self) -> "Numbers":
        return Numbers(-self.value, self.error_scale, remainders(-self.residues))

    def __mul__(self, other: "Numbers") -> "Numbers":
        residues = remainders(self.residues * other.residues)
        return Numbers(
            self.value * other.value, self.error_scale * other.error_scale + _UNDERFLOW, residues
        )

    def conj(self, where: BoolArray | bool = True) -> "Numbers":
        """Conjugate all numbers, or those in the marked rows."""
        value = self.value.copy()
        value.imag *= 1.0 - 2 * where
        return Numbers(
            value, self.error_scale, self.residues + where * (self.residues[::-1] - self.residues)
        )

    def inverse(self) -> "Numbers":
        """Return one over each number.

        Where a residue is zero by chance, the scale becomes NaN, which marks all that is computed
        from that number as unreliable.
        """
        unlucky = self.residues == 0
        residues = inverses(self.residues + unlucky)
        value = 1 / self.value
        scale = self.error_scale * np.abs(value) * np.abs(value)
        return Numbers(value, np.where(unlucky.any(axis=0), np.nan, scale), residues)

    def sums(self, groups: IntArray, count: int) -> "Numbers":
        """Add up the rows of each of `count` groups, given each row's group."""
        columns = self.value.real, self.value.imag, self.error_scale, *self.residues
        totals = (np.bincount(groups, column, count) for column in columns)
        re, im, scale, *residues = (np.asarray(total, dtype=float) for total in totals)
        scale *= np.maximum(1, np.bincount(groups, minlength=count) / _SHORT_SUM)
        return Numbers(re + 1j * im, scale, remainders(np.array(residues, dtype=np.int64)))

    @cached_property
    def nonzero_parts(self) -> BoolArray:
        """Shape (2, count): which numbers have a real part, and which an imaginary part."""
        ours, conjugate = self.residues
        return np.array([remainders(ours + conjugate) != 0, ours != conjugate])

    def are_resolved(self) -> BoolArray:
        """Mark the numbers whose floats agree with `nonzero_parts` on which parts are zero."""
        fraction = np.abs([self.value.real, self.value.imag]) / self.error_scale
        agree = np.where(
            self.nonzero_parts, fraction > _SMALLEST_NONZERO, fraction <= _LARGEST_ZERO
        ).all(axis=0)
        clear: BoolArray = agree & (self.error_scale < 1 / _UNDERFLOW)
        return clear

    def are_one(self) -> bool:
        """Return whether all numbers are 1, so that a product can be skipped."""
        return bool((self.value == 1).all() and (self.residues == 1).all())

    def vanish(self) -> BoolArray:
        """Mark the numbers that are zero."""
        zero: BoolArray = (self.residues[0] | self.residues[1]) == 0
        zero[zero] = np.abs(self.value[zero]) <= _LARGEST_ZERO * self.error_scale[zero]
        return zero


@lru_cache(maxsize=256)
def number(value: Expr) -> Numbers:
    """Return a column with one row, which broadcasts against any other."""
    return Numbers.of([value])
