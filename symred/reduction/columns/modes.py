"""Many modes in one array of shape (width, rows), as `algebra.modes` has them one by one.

Down a column go the pairs (axis, index) of one mode, each packed into a whole number that sorts
as the pair does. Blanks fill the rest. Modes are compared whole, so no two can be confused.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from symred.results.columns import Array

_BITS = 6
_ZERO = 1 << (_BITS - 1)
LARGEST_INDEX = _ZERO - 1
#: The index 0, on an axis beyond all others.
_BLANK = np.int32((1 << 30) + _ZERO)


def axes(modes: Array) -> Array:
    """The axis of each pair; that of a blank is 0."""
    return (modes & (1 << 30) - 1) >> _BITS


def indices(modes: Array) -> Array:
    """The index of each pair; that of a blank is 0."""
    return (modes & (1 << _BITS) - 1) - _ZERO


def single(axis: Array, index: int) -> Array:
    """The modes index · φ_axis."""
    return ((axis.astype(np.int32) << _BITS) + (_ZERO + index))[None][: index != 0]


def joined(parts: Sequence[Array]) -> Array:
    """One after another."""
    ends = np.cumsum([part.shape[1] for part in parts])
    modes = np.full((max(map(len, parts)), ends[-1]), _BLANK)
    for part, end in zip(parts, ends, strict=True):
        modes[: len(part), end - part.shape[1] : end] = part
    return modes


def add(first: Array, second: Array) -> Array:
    """The modes of the products of waves."""
    if not len(first) or not len(second):
        return first if len(first) else second
    modes = np.concatenate([first, second])
    ours = modes[: len(first)]
    for pair in modes[len(first) :]:
        same_axis = (ours ^ pair) < (1 << _BITS)
        ours += same_axis * indices(pair)
        np.maximum(pair, same_axis.any(axis=0) * _BLANK, out=pair)
    np.maximum(ours, (indices(ours) == 0) * _BLANK, out=ours)
    for last in range(1, len(modes)):  # an insertion sort, of all columns at once
        for place in range(last, 0, -1):
            above, below = modes[place - 1], modes[place]
            above[:], below[:] = np.minimum(above, below), np.maximum(above, below)
    return modes[: np.count_nonzero(modes.min(axis=1, initial=_BLANK) < _BLANK)]


def negate(modes: Array, where: Array | bool = True) -> Array:
    """The modes of the conjugate waves, in all rows or in some."""
    negated: Array = modes - 2 * indices(modes) * where
    return negated


def is_listed(modes: Array, own: Array) -> Array:
    """Picks one of l and −l: index `own` negative or, if it is zero, the first index positive."""
    index = indices(modes)
    of_own = (index * (axes(modes) == own)).sum(axis=0, dtype=np.int32)
    listed: Array = (of_own < 0) | ((of_own == 0) & (index[:1] >= 0).all(axis=0))
    return listed


def grouped(node: Array, modes: Array) -> tuple[Array, Array]:
    """Numbers each distinct (node, mode), simple modes first. Gives those, and a row for each."""
    index, count = indices(modes), len(node)
    length, harmonics = (x.sum(axis=0, dtype=np.int32) for x in (index != 0, np.abs(index)))
    row_bits, rows = count.bit_length(), np.arange(count)
    words = list(_packed([*(modes[::-1] * (index[::-1] != 0)), harmonics, length, node], row_bits))
    order = rows
    for word in words:  # numpy sorts numbers far faster than it argsorts, so they carry their row
        order = order.take(np.sort(word.take(order) | rows) & (1 << row_bits) - 1)
    is_new = np.zeros(count, dtype=bool)
    is_new[:1] = True
    for word in words:
        is_new[1:] |= np.diff(word.take(order)) != 0
    groups = np.empty(count, dtype=np.intp)
    groups[order] = is_new.cumsum() - 1
    return groups, order.compress(is_new)


def _packed(digits: Sequence[Array], spare: int) -> Iterator[Array]:
    """The bits of the digits, lowest first, in words of 63 whose lowest bits are spare."""
    word, filled = np.zeros(len(digits[0]), dtype=np.int64), spare
    for digit in digits:
        bits = int(digit.max(initial=0)).bit_length()
        word |= np.left_shift(digit, filled, dtype=np.int64)
        if (filled := filled + bits) > 63:
            yield word & (1 << 63) - 1
            rest = filled - 63
            word, filled = np.left_shift(digit >> bits - rest, spare, dtype=np.int64), spare + rest
    yield word
