"""Modes: integer vectors l, stored sparsely so that their size does not grow with the torus."""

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


def in_span(mode: Mode, basis: tuple[Mode, ...]) -> bool:
    """Whether the mode is a rational combination of those of the basis."""
    return not _remainder(mode, _echelon(basis))


#: Rows by their pivot axis, where they are 1. No row holds the pivot of an earlier one.
_Echelon = dict[int, dict[int, Fraction]]


@lru_cache(maxsize=16)
def _echelon(basis: tuple[Mode, ...]) -> _Echelon:
    rows: _Echelon = {}
    for mode in basis:
        if rest := _remainder(mode, rows):
            rows[min(rest)] = {axis: index / rest[min(rest)] for axis, index in rest.items()}
    return rows


def _remainder(mode: Mode, rows: _Echelon) -> dict[int, Fraction]:
    rest = {axis: Fraction(index) for axis, index in mode}
    for pivot, row in rows.items():
        if share := rest.get(pivot):
            for axis, index in row.items():
                rest[axis] = rest.get(axis, 0) - share * index
    return {axis: index for axis, index in rest.items() if index}
