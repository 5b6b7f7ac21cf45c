"""The last order of a normal form of like oscillators, without its largest arrays.

Like oscillators have one frequency, so their normal form is the mean of the velocity along the
diagonal, on which all phases advance together. The velocity of order n depends on n + 1 phases,
but it is a sum of products of two functions of fewer. Take one phase that both factors have, and
measure all others from it. The mean of their product over that phase is then a matrix product, and
the result depends on only n differences.
"""

from collections.abc import Iterable
from itertools import product

import numpy as np
from scipy import fft

from symred.reduction.cycles.blocks import Blocks, Support, mode_indices, widened
from symred.reduction.cycles.spectrum import TAIL_START, Spectrum, collected, not_finite, terms_of
from symred.results.columns import TermColumns
from symred.support.arrays import FloatArray

#: A mean that vanishes leaves round-off in proportion to its factors. Reporting this fraction of
#: their size as the least peak keeps such noise out of the result.
_LEAST_PEAK = 1e-3


def averaged_spectrum(
    pairs: Iterable[tuple[Blocks, Blocks]], k: int, n: int, floor: float
) -> Spectrum:
    """Return the slow terms of the sum of these products, as terms of node k and order n.

    All phases must have one grid. Terms below the fraction `floor` of the largest are left out.
    """
    means: dict[tuple[Support, int], FloatArray] = {}
    peak = 0.0
    for left, right in pairs:
        for first, second in product(left, right):
            support, origin, mean = _mean_of_product(first, second)
            known = means.get((support, origin))
            means[support, origin] = mean if known is None else known + mean
            least_peak = _LEAST_PEAK * _root_mean_square(first[1]) * _root_mean_square(second[1])
            peak = max(peak, least_peak)
    if not all(np.isfinite(mean).all() for mean in means.values()):
        raise not_finite(n)
    terms = collected(_terms(*key, mean, k, n, floor) for key, mean in means.items())
    amplitudes = terms.moduli()
    # The tails, as `spectrum_of` finds them: by node, the largest of the highest harmonics.
    size = max((mean.shape[0] for mean in means.values() if mean.ndim), default=np.inf)
    rows, columns = np.nonzero(abs(terms.indices) >= TAIL_START * size)
    tails = np.zeros(terms.axes.max(initial=0) + 1)
    np.maximum.at(tails, terms.axes[rows, columns], amplitudes[rows])
    by_node = {int(j): float(tails[j]) for j in np.flatnonzero(tails)}
    return Spectrum(terms, max(peak, amplitudes.max(initial=0)), by_node)


def _mean_of_product(
    first: tuple[Support, FloatArray], second: tuple[Support, FloatArray]
) -> tuple[Support, int, FloatArray]:
    """Average the product of two blocks along the diagonal.

    Returns the nodes of both, the node whose phase is the origin, and the mean. That has an axis
    for the phase of each other node, measured from the origin.
    """
    (large, a), (small, b) = sorted((first, second), key=lambda block: -len(block[0]))
    if not large:
        return (), 0, a * b
    origin = min(set(large) & set(small) or large)
    if origin not in small:  # the blocks share no phase, so give the smaller one that axis
        wider = tuple(sorted((*small, origin)))
        b, small = np.broadcast_to(widened(b, small, wider), [len(a)] * len(wider)), wider
    size, shared = len(a), [j for j in small if j in large and j != origin]
    only_large = [j for j in large if j not in small]
    only_small = [j for j in small if j not in large]
    left = _from_origin(a, large, origin, [*shared, *only_large, origin])
    right = _from_origin(b, small, origin, [*shared, origin, *only_small])
    batches = size ** len(shared)
    mean = left.reshape(batches, -1, size) @ right.reshape(batches, size, -1)
    mean /= size
    others = [*shared, *only_large, *only_small]
    in_order = mean.reshape([size] * len(others)).transpose(np.argsort(others))
    return tuple(sorted([origin, *others])), origin, in_order


def _from_origin(values: FloatArray, support: Support, origin: int, axes: list[int]) -> FloatArray:
    """Return a block with its axes in this order, and its other phases measured from the origin."""
    size = len(values)
    steps = dict(zip(axes, np.indices([size] * len(axes), sparse=True), strict=True))
    places = (steps[j] if j == origin else (steps[j] + steps[origin]) % size for j in support)
    return np.asarray(values[tuple(places)])


def _terms(
    support: Support, origin: int, mean: FloatArray, k: int, n: int, floor: float
) -> TermColumns:
    """Return the terms of a function of the phase differences to the origin."""
    if not mean.ndim:
        return terms_of((k,), [np.zeros(1, int)], mean.reshape(1).astype(complex), k, n)
    harmonics = fft.rfftn(mean, norm="forward")
    harmonics[..., 1:] *= 2  # the transform holds both l and −l only where the last index is 0
    amplitudes = abs(harmonics)
    places = np.nonzero(amplitudes > floor * amplitudes.max())
    modes = [index.ravel()[at] for index, at in zip(mode_indices(mean.shape), places, strict=True)]
    # The indices of a slow mode add up to 0, which gives that of the origin.
    modes.insert(support.index(origin), -np.sum(modes, axis=0))
    # `terms_of` expects the transform over all phases, whose last index is never negative.
    signs = np.where(modes[-1] < 0, -1, 1)
    phasors = np.where(signs < 0, harmonics[places].conj(), harmonics[places])
    phasors[modes[-1] != 0] /= 2
    return terms_of(support, [signs * index for index in modes], phasors, k, n)


def _root_mean_square(values: FloatArray) -> float:
    return float(np.linalg.norm(values.ravel("K")) / np.sqrt(values.size))
