"""Modes: the integer vectors l of the terms exp(i l·φ) of a Fourier series.

An axis is the number of one angle, and its index is that angle's entry in l. Only indices that are
not zero are stored, so a mode stays small in a network of any size.
"""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

#: The pairs (axis, index) with index ≠ 0, sorted by axis. The empty mode is the constant.
Mode = tuple[tuple[int, int], ...]


def add(first: Mode, second: Mode) -> Mode:
    """Return the sum of two modes, which is the mode of the product of their terms."""
    if not first or not second:
        return first or second
    if first[-1][0] < second[0][0]:
        return first + second
    indices = dict(first)
    for axis, index in second:
        if total := indices.get(axis, 0) + index:
            indices[axis] = total
        else:
            del indices[axis]
    return tuple(sorted(indices.items()))


def negate(mode: Mode) -> Mode:
    """Return −l, the mode of the conjugate term."""
    return tuple([(axis, -index) for axis, index in mode])


def is_listed(mode: Mode, own: int | None = None) -> bool:
    """Return whether this is the one of l and −l that tables list.

    That is the one whose index on the axis `own` is negative. If that index is zero, it is the one
    whose first index is positive.
    """
    for axis, index in mode:
        if axis == own:
            return index < 0
    return not mode or mode[0][1] > 0


def complexity(mode: Mode) -> tuple[int, int, Mode]:
    """Return a sort key that puts modes with few axes first, and then those with low indices."""
    return len(mode), sum([abs(index) for _, index in mode]), mode


def primitive(mode: Mode) -> Mode:
    """Return the shortest mode that this is an integer multiple of, its first index positive."""
    unit = math.gcd(*(index for _, index in mode)) * (1 if mode[0][1] > 0 else -1)
    return tuple((axis, index // unit) for axis, index in mode)


def in_span(mode: Mode, basis: tuple[Mode, ...]) -> bool:
    """Return whether the mode is a rational combination of the basis modes."""
    return _span(basis).coordinates(mode) is not None


class Span:
    """All rational combinations of some basis modes, found by Gaussian elimination."""

    def __init__(self, basis: Iterable[Mode]) -> None:
        #: The rows of an echelon form, by their last axis. The negative axes record how a row was
        #: made: its multiple of the basis mode at `place` is stored at the axis ~place.
        self._rows: dict[int, dict[int, Fraction]] = {}
        #: The basis modes that are combinations of earlier ones.
        self.redundant: list[Mode] = []
        for place, mode in enumerate(basis):
            row = self._remainder((*mode, (~place, -1)))
            if max(row) < 0:
                self.redundant.append(mode)
            else:
                self._rows[max(row)] = row

    def coordinates(self, mode: Mode) -> dict[int, Fraction] | None:
        """Return the mode's multiple of each basis mode, by place; None if outside the span."""
        rest = self._remainder(mode)
        if max(rest, default=-1) >= 0:
            return None
        return {~axis: multiple for axis, multiple in rest.items()}

    def _remainder(self, mode: Mode) -> dict[int, Fraction]:
        """Return what is left of the mode after subtracting the rows found so far."""
        rest = {axis: Fraction(index) for axis, index in mode}
        while rest and (row := self._rows.get(last := max(rest))):
            multiple = rest[last] / row[last]
            rest |= {axis: rest.get(axis, 0) - multiple * index for axis, index in row.items()}
            rest = {axis: index for axis, index in rest.items() if index}
        return rest


_span = lru_cache(maxsize=16)(Span)
