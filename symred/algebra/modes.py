"""Modes: integer vectors l, stored sparsely so that their size does not grow with the torus."""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

#: The pairs (axis, index) with index ≠ 0, sorted by axis. The empty mode is the constant.
Mode = tuple[tuple[int, int], ...]


def add(first: Mode, second: Mode) -> Mode:
    """The mode of the product of two waves."""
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
    """The mode of the conjugate wave."""
    return tuple([(axis, -index) for axis, index in mode])


def is_listed(mode: Mode, own: int | None = None) -> bool:
    """Picks one of l and −l: index `own` negative or, if it is zero, the first index positive."""
    for axis, index in mode:
        if axis == own:
            return index < 0
    return not mode or mode[0][1] > 0


def complexity(mode: Mode) -> tuple[int, int, Mode]:
    """A sort key: few axes first, then low harmonics."""
    return len(mode), sum([abs(index) for _, index in mode]), mode


def primitive(mode: Mode) -> Mode:
    """The shortest mode of which this is a whole multiple, with its first index positive."""
    unit = math.gcd(*(index for _, index in mode)) * (1 if mode[0][1] > 0 else -1)
    return tuple((axis, index // unit) for axis, index in mode)


def in_span(mode: Mode, basis: tuple[Mode, ...]) -> bool:
    """Whether the mode is a rational combination of those of the basis."""
    return _span(basis).coordinates(mode) is not None


class Span:
    """The rational combinations of some modes."""

    def __init__(self, basis: Iterable[Mode]) -> None:
        #: Combinations by their last axis. The share of the a-th mode is carried at axis ~a.
        self._rows: dict[int, dict[int, Fraction]] = {}
        #: The modes that follow from those before them.
        self.redundant: list[Mode] = []
        for place, mode in enumerate(basis):
            row = self._remainder((*mode, (~place, -1)))
            if max(row) < 0:
                self.redundant.append(mode)
            else:
                self._rows[max(row)] = row

    def coordinates(self, mode: Mode) -> dict[int, Fraction] | None:
        """How much the mode has of each one of the basis, by place. None if it lies outside."""
        rest = self._remainder(mode)
        return None if max(rest, default=-1) >= 0 else {~axis: rest[axis] for axis in rest}

    def _remainder(self, mode: Mode) -> dict[int, Fraction]:
        rest = {axis: Fraction(index) for axis, index in mode}
        while rest and (row := self._rows.get(last := max(rest))):
            share = rest[last] / row[last]
            rest |= {axis: rest.get(axis, 0) - share * index for axis, index in row.items()}
            rest = {axis: index for axis, index in rest.items() if index}
        return rest


_span = lru_cache(maxsize=16)(Span)
