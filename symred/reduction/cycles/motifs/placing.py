"""Move Fourier terms from the vertices of a motif to nodes of a network."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from symred.reduction.cycles.spectrum import collected
from symred.results.columns import TermColumns
from symred.support.arrays import IntArray


class MotifTerms:
    """The terms of a motif's root, which is vertex 0, as functions of the phases of its vertices.

    Parameters
    ----------
    terms : TermColumns
        The terms of one node.
    vertices : sequence of int
        The node that plays each vertex in those terms, from the root on.
    """

    def __init__(self, terms: TermColumns, vertices: Sequence[int]) -> None:
        numbers = np.zeros(max(vertices) + 1, dtype=np.int32)
        numbers[list(vertices)] = range(len(vertices))
        self._terms = replace(terms, axes=numbers[terms.axes])
        self._by_ranks: dict[bytes, TermColumns] = {}

    def __len__(self) -> int:
        """Return the number of terms."""
        return len(self._terms)

    def placed(self, nodes: Sequence[int], weight: float = 1.0) -> TermColumns:
        """Return the terms times a weight, with each vertex at its node. Nodes may coincide.

        The terms come merged and sorted. That work depends only on how the nodes rank among each
        other, so it is done once for all placements with the same ranks.
        """
        distinct, ranks = np.unique(np.array(nodes, dtype=np.int32), return_inverse=True)
        key = ranks.tobytes()
        if key not in self._by_ranks:
            self._by_ranks[key] = _renumbered(self._terms, ranks.astype(np.int32))
        terms = self._by_ranks[key]
        return replace(
            terms,
            node=np.full_like(terms.node, nodes[0]),
            axes=distinct[terms.axes] * (terms.indices != 0),  # unused entries stay 0
            cos=weight * terms.cos + 0.0,  # adding 0 turns −0.0 into 0.0
            sin=weight * terms.sin + 0.0,
        )


def _renumbered(terms: TermColumns, numbers: IntArray) -> TermColumns:
    """Give each vertex a new number, and restore the conventions for modes and for their signs."""
    if not terms.indices.size:
        return terms
    axes, indices = _sorted_rows(numbers[terms.axes], terms.indices)
    # Vertices that fell on one node are neighbours now, and their indices add up.
    for column in range(axes.shape[1] - 1, 0, -1):
        is_repeated = axes[:, column] == axes[:, column - 1]
        indices[is_repeated, column - 1] += indices[is_repeated, column]
        indices[is_repeated, column] = 0
    axes, indices = _sorted_rows(axes, indices)
    # Of l and −l, keep that whose index of the root is negative, or else whose first is positive.
    own = (indices * (axes == numbers[0])).sum(axis=1)
    signs = np.where(own, -np.sign(own), np.sign(indices[:, 0])).astype(indices.dtype)
    axes, indices = axes * (indices != 0), indices * signs[:, None]
    return collected([replace(terms, axes=axes, indices=indices, sin=terms.sin * signs)])


def _sorted_rows(axes: IntArray, indices: IntArray) -> tuple[IntArray, IntArray]:
    """Sort the pairs (node, index) of each mode by node, with the indices of zero last."""
    places = np.argsort(np.where(indices, axes, np.iinfo(axes.dtype).max), axis=1, kind="stable")
    return np.take_along_axis(axes, places, axis=1), np.take_along_axis(indices, places, axis=1)
