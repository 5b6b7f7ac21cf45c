"""Many modes in one array of shape (width, count): the array version of `algebra.modes`.

Each column is one mode. Its entries are the pairs (axis, index), each packed into one integer that
sorts as the pair does, and blanks pad it to the common width. Modes are compared entry by entry and
never by a hash, so no two can be confused.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from symred.support.arrays import BoolArray, IntArray

#: The low bits of an entry contain its index. Six leave 24 bits of an int32 for the axis.
_INDEX_BITS = 6
#: Added to each index, so that negative ones sort before positive ones.
_INDEX_OFFSET = 1 << (_INDEX_BITS - 1)
LARGEST_INDEX = _INDEX_OFFSET - 1
#: A blank has this bit set, which no axis reaches.
_BLANK_BIT = 1 << 30
#: The entry that pads a short mode: the index 0, on an axis that sorts after all others.
_BLANK = np.int32(_BLANK_BIT + _INDEX_OFFSET)


def axes(modes: IntArray) -> IntArray:
    """Return the axis of each entry, and 0 for a blank."""
    return (modes & (_BLANK_BIT - 1)) >> _INDEX_BITS


def indices(modes: IntArray) -> IntArray:
    """Return the index of each entry, and 0 for a blank."""
    return (modes & ((1 << _INDEX_BITS) - 1)) - _INDEX_OFFSET


def single(axis: IntArray, index: int) -> IntArray:
    """Return the mode index · φ_axis for each of these axes."""
    if index == 0:
        return np.empty((0, len(axis)), dtype=np.int32)
    return ((axis.astype(np.int32) << _INDEX_BITS) + (_INDEX_OFFSET + index))[np.newaxis]


def joined(parts: Sequence[IntArray]) -> IntArray:
    """Concatenate arrays of modes, whose widths may differ."""
    ends = np.cumsum([part.shape[1] for part in parts])
    modes = np.full((max(map(len, parts)), ends[-1]), _BLANK)
    for part, end in zip(parts, ends, strict=True):
        modes[: len(part), end - part.shape[1] : end] = part
    return modes


def add(first: IntArray, second: IntArray) -> IntArray:
    """Add two arrays of modes, column by column."""
    if not len(first) or not len(second):
        return first if len(first) else second
    modes = np.concatenate([first, second])
    ours = modes[: len(first)]
    # An entry of the second mode is added to ours on the same axis, if there is one, and is then
    # blanked. A maximum with mask · _BLANK blanks the entries that the mask marks.
    for pair in modes[len(first) :]:
        same_axis = (ours ^ pair) < (1 << _INDEX_BITS)
        ours += same_axis * indices(pair)
        np.maximum(pair, same_axis.any(axis=0) * _BLANK, out=pair)
    np.maximum(ours, (indices(ours) == 0) * _BLANK, out=ours)
    for last in range(1, len(modes)):  # an insertion sort, of all columns at once
        for place in range(last, 0, -1):
            above, below = modes[place - 1], modes[place]
            above[:], below[:] = np.minimum(above, below), np.maximum(above, below)
    width = np.count_nonzero(modes.min(axis=1, initial=_BLANK) < _BLANK)
    return modes[:width]  # the rest is blank in every column


def negate(modes: IntArray, where: BoolArray | bool = True) -> IntArray:
    """Negate all modes, or the marked ones."""
    negated: IntArray = modes - 2 * indices(modes) * where
    return negated


def is_listed(modes: IntArray, own: IntArray) -> BoolArray:
    """Mark the modes that tables list, by the rule of `algebra.modes.is_listed`."""
    index = indices(modes)
    of_own = (index * (axes(modes) == own)).sum(axis=0, dtype=np.int32)
    listed: BoolArray = (of_own < 0) | ((of_own == 0) & (index[:1] >= 0).all(axis=0))
    return listed


def grouped(node: IntArray, modes: IntArray) -> tuple[IntArray, IntArray]:
    """Group equal pairs (node, mode), sorted by node and then with simple modes first.

    Return the number of each pair's group, and the place of one pair of each group.
    """
    index, count = indices(modes), len(node)
    length, harmonics = (x.sum(axis=0, dtype=np.int32) for x in (index != 0, np.abs(index)))
    row_bits, rows = count.bit_length(), np.arange(count)
    entries = modes[::-1] * (index[::-1] != 0)
    words = list(_packed([*entries, harmonics, length, node], row_bits))  # the last key counts most
    order = rows
    # numpy sorts far faster than it argsorts, so each word carries its row in the spare bits.
    for word in words:
        order = order.take(np.sort(word.take(order) | rows) & ((1 << row_bits) - 1))
    is_new = np.zeros(count, dtype=bool)
    is_new[:1] = True
    for word in words:
        is_new[1:] |= np.diff(word.take(order)) != 0
    groups = np.empty(count, dtype=np.intp)
    groups[order] = is_new.cumsum() - 1
    return groups, order.compress(is_new)


def _packed(keys: Sequence[IntArray], spare: int) -> Iterator[IntArray]:
    """Pack sort keys into 63-bit words, least significant first, leaving `spare` low bits free."""
    word, filled = np.zeros(len(keys[0]), dtype=np.int64), spare
    for key in keys:
        bits = int(key.max(initial=0)).bit_length()
        word |= np.left_shift(key, filled, dtype=np.int64)
        if (filled := filled + bits) > 63:
            yield word & ((1 << 63) - 1)
            rest = filled - 63  # the key's high bits, which start the next word
            word, filled = (
                np.left_shift(key >> (bits - rest), spare, dtype=np.int64),
                spare + rest,
            )
    yield word
