"""From values on grids to Fourier terms, and sums of such terms."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from scipy import fft

from symred.reduction.cycles.blocks import Blocks, Support, indices
from symred.results.columns import Array, TermColumns
from symred.support.errors import InputError


def terms_of(series: Blocks, k: int, n: int, share: float) -> TermColumns:
    """The terms of node k and order n, but for those below a share of their block's largest."""
    return collected(_block_terms(support, values, k, n, share) for support, values in series)


def collected(parts: Iterable[TermColumns]) -> TermColumns:
    """The sum, in the order of a result: by node, by order, and from simple modes on."""
    terms = TermColumns.joined(parts)
    if not len(terms):
        return terms
    # Few and narrow keys sort fastest. An index has 16 bits.
    rank = (np.count_nonzero(terms.indices, axis=1) << 20) + abs(terms.indices).sum(axis=1)
    place = (terms.node.astype(np.int64) << 36) + (terms.order.astype(np.int64) << 26) + rank
    keys = np.vstack([((terms.axes.astype(np.int64) << 16) + terms.indices).T[::-1], place])
    rows = np.lexsort(keys)
    starts = np.flatnonzero(np.append(True, np.diff(keys[:, rows]).any(axis=0)))
    cos, sin = (np.add.reduceat(part[rows], starts) for part in (terms.cos, terms.sin))
    return replace(terms.take(rows[starts]), cos=cos, sin=sin)


def difference(first: TermColumns, second: TermColumns) -> TermColumns:
    """first − second, node by node to keep the sorts short."""
    return TermColumns.joined(
        collected([first.select(k), scaled(second.select(k), -1)])
        for k in np.union1d(first.node, second.node).tolist()
    )


def scaled(terms: TermColumns, factor: complex | Array) -> TermColumns:
    """Each wave exp(i l·φ) times its factor."""
    phasors = (terms.cos - 1j * terms.sin) * factor
    return replace(terms, cos=phasors.real + 0.0, sin=0.0 - phasors.imag)


def largest(terms: TermColumns, order: int) -> Array:
    """The largest amplitude at each order, from 0."""
    amplitudes = terms.moduli()
    return np.array([amplitudes[terms.order == n].max(initial=0) for n in range(order + 1)])


def without_offset(terms: TermColumns) -> TermColumns:
    """The mean of a cycle says nothing about its size."""
    return terms.take((terms.order > 0) | terms.indices.any(axis=1))


def peaks(terms: TermColumns, by_node: bool) -> Array:
    """What a cutoff is a share of: for each term, the largest of its order, perhaps at its node."""
    waves = without_offset(terms)
    tops = np.zeros((terms.order.max(initial=0) + 1, terms.node.max(initial=0) + 1))
    np.maximum.at(tops, (waves.order, waves.node * by_node), waves.moduli())
    return np.asarray(tops[terms.order, terms.node * by_node])


def _block_terms(support: Support, values: Array, k: int, n: int, share: float) -> TermColumns:
    harmonics = fft.rfftn(values, norm="forward")
    sizes = abs(harmonics)
    if not np.isfinite(top := sizes.max()):
        raise InputError(f"order {n} is not finite: the equations are singular, or too large")
    places = np.nonzero(sizes > share * top)
    along = zip(indices(values.shape), places, strict=True)
    modes = np.stack([axis.ravel()[place] for axis, place in along], axis=1).astype(np.int16)
    # The transform holds both l and −l only where the last index is 0.
    phasors = harmonics[places] * np.where(modes[:, -1] > 0, 2, 1)
    own = modes[:, support.index(k)] if k in support else 0
    packing = np.argsort(modes == 0, axis=1, kind="stable")
    modes = np.take_along_axis(modes, packing, axis=1)
    signs = np.where(own, -np.sign(own), np.sign(modes[:, 0])).astype(np.int16)
    axes = np.array(support, np.int32)[packing] * (modes != 0)
    node, order = np.full(len(modes), k, np.int32), np.full(len(modes), n, np.int16)
    return TermColumns(
        node, order, axes, modes * signs[:, None], phasors.real, -phasors.imag * signs
    )
