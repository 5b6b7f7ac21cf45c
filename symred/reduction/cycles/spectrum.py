"""From values on grids to Fourier terms, and sums of such terms."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

import numpy as np
from scipy import fft

from symred.reduction.cycles.blocks import Blocks, Support, mode_indices
from symred.reduction.cycles.resonances import Resonances
from symred.results.columns import TermColumns
from symred.support.arrays import ComplexArray, FloatArray, IntArray
from symred.support.errors import InputError

#: Harmonics from this fraction of a grid's size on are its tail. They show if it is too coarse.
TAIL_START = 0.35
#: A mode is simple if no index exceeds this. Resonances of higher order hardly ever lock.
SIMPLE_INDEX = 4


class Spectrum(NamedTuple):
    """The terms of one function, and the sizes of all its modes, whether they are listed or not."""

    terms: TermColumns
    #: The largest amplitude.
    peak: float
    #: For each node, the largest amplitude in the tail along its phase.
    tails: dict[int, float]


def spectrum_of(
    function: Blocks, k: int, n: int, floor: float, only_slow: Resonances | None = None
) -> Spectrum:
    """Return the terms of node k and order n above the fraction `floor` of their block's peak.

    With `only_slow`, the modes that this normal form removes are not listed. Exceptions are the
    simple ones and those that a small divisor makes large, which show if an angle should be slow.
    """
    parts, peak = [], 0.0
    tails: dict[int, float] = {}
    for support, values in function:
        harmonics, indices = fft.rfftn(values, norm="forward"), mode_indices(values.shape)
        amplitudes = abs(harmonics)
        amplitudes[..., 1:] *= 2  # the transform holds both l and −l only where the last index is 0
        if not np.isfinite(top := amplitudes.max()):
            raise not_finite(n)
        peak = max(peak, float(top))
        for axis, (j, index) in enumerate(zip(support, indices, strict=True)):
            in_tail = abs(index.ravel()) >= TAIL_START * values.shape[axis]
            tails[j] = max(tails.get(j, 0), amplitudes.compress(in_tail, axis).max(initial=0))
        is_listed = amplitudes > floor * top
        if only_slow is not None:
            rates = only_slow.divisors(zip(support, indices, strict=True))
            is_simple = reduce(np.logical_and, (abs(index) <= SIMPLE_INDEX for index in indices))
            is_listed &= (amplitudes > abs(rates)) | is_simple
        places = np.nonzero(is_listed)
        modes = [index.ravel()[place] for index, place in zip(indices, places, strict=True)]
        parts.append(terms_of(support, modes, harmonics[places], k, n))
    terms = collected(parts)
    return Spectrum(terms, max(peak, terms.moduli().max(initial=0)), tails)


def not_finite(n: int) -> InputError:
    """Return the error for an order that has overflowed, or has divided by zero."""
    return InputError(f"order {n} is not finite: the equations are singular, or too large")


def terms_of(
    support: Support, indices: Sequence[IntArray], harmonics: ComplexArray, k: int, n: int
) -> TermColumns:
    """Return entries of a block's `rfftn` as terms of node k and order n.

    `indices` has an array for each phase of the support. The last one is never negative.

    The modes l and −l are the same term. As in every result, the sign is chosen that makes the
    node's own index negative or, if that is 0, makes the first index that is not 0 positive.
    """
    modes = np.stack(indices, axis=1, dtype=np.int32)
    phasors = harmonics * np.where(modes[:, -1] > 0, 2, 1)
    own = modes[:, support.index(k)].copy() if k in support else 0
    axes = np.tile(np.array(support, np.int32), (len(modes), 1))
    # A term lists its zero indices last.
    gapped = np.flatnonzero((modes[:, :-1] == 0).any(axis=1))
    packing = np.argsort(modes[gapped] == 0, axis=1, kind="stable")
    modes[gapped] = np.take_along_axis(modes[gapped], packing, axis=1)
    axes[gapped] = np.array(support)[packing]
    signs = np.where(own, -np.sign(own), np.sign(modes[:, 0]))
    node, order = np.full(len(modes), k, np.int32), np.full(len(modes), n, np.int16)
    return TermColumns(
        node,
        order,
        axes * (modes != 0),
        modes * signs[:, None],
        phasors.real,
        -phasors.imag * signs,
    )


def collected(parts: Iterable[TermColumns]) -> TermColumns:
    """Return the sum, sorted as a result is: by node, by order, and from simple modes on."""
    terms = TermColumns.joined(parts)
    if not len(terms):
        return terms
    indices = list(terms.indices.T)
    count = sum((index != 0 for index in indices), np.zeros(len(terms), int))
    length = sum((abs(index) for index in indices), np.zeros(len(terms), int))
    pairs = (column for pair in zip(terms.axes.T, indices, strict=True) for column in pair)
    # `count` is the number of phases in a mode, and `length` the sum of its indices' sizes.
    keys = _packed([terms.node, terms.order, count, length, *pairs])
    rows = np.lexsort(keys[::-1])
    is_new = np.any([np.diff(key[rows]) != 0 for key in keys], axis=0)
    starts = np.flatnonzero(np.append(True, is_new))
    cos, sin = (np.add.reduceat(part[rows], starts) for part in (terms.cos, terms.sin))
    return replace(terms.take(rows[starts]), cos=cos, sin=sin)


def _packed(columns: Iterable[IntArray]) -> list[IntArray]:
    """Return the fewest integer keys that sort like these columns, which is much faster."""
    keys: list[IntArray] = []
    free_bits = 0
    for column in columns:
        lowest = int(column.min())
        bits = (int(column.max()) - lowest).bit_length()
        if not keys or bits > free_bits:
            keys.append(np.zeros(len(column), np.int64))
            free_bits = 63
        if bits:
            keys[-1] <<= bits
            keys[-1] += column - lowest
            free_bits -= bits
    return keys


def difference(first: TermColumns, second: TermColumns) -> TermColumns:
    """Return first − second. It works node by node, which keeps the sorts short."""
    return TermColumns.joined(
        collected([first.select(k), scaled(second.select(k), -1)])
        for k in np.union1d(first.node, second.node).tolist()
    )


def scaled(terms: TermColumns, factor: complex | FloatArray | ComplexArray) -> TermColumns:
    """Return the terms with each exp(i l·φ) multiplied by its factor."""
    phasors = terms.phasors() * factor
    return replace(terms, cos=phasors.real + 0.0, sin=0.0 - phasors.imag)  # without any −0.0


def largest(terms: TermColumns, order: int) -> FloatArray:
    """Return the largest amplitude at each order, from 0."""
    amplitudes = terms.moduli()
    return np.array([amplitudes.max(initial=0, where=terms.order == n) for n in range(order + 1)])


def without_offset(terms: TermColumns) -> TermColumns:
    """Return the terms without the mean of a cycle, which says nothing about its size."""
    is_offset = terms.order == 0
    if not is_offset.any():
        return terms
    return terms.take(~is_offset | terms.indices.any(axis=1))


def peaks(terms: TermColumns, by_node: bool) -> FloatArray:
    """Return for each term the largest amplitude of its order, which is what a cutoff refers to.

    With `by_node`, only the terms of the same node count.
    """
    varying = without_offset(terms)
    tops = np.zeros((terms.order.max(initial=0) + 1, terms.node.max(initial=0) + 1))
    # Without `by_node`, all terms go to column 0.
    np.maximum.at(tops, (varying.order, varying.node * by_node), varying.moduli())
    return np.asarray(tops[terms.order, terms.node * by_node])
