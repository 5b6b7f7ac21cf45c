"""Sum trees over a network with unequal frequencies.

A resolvent depends on the frequencies of several vertices at once, so the sum does not factor. It
runs over every placement: a way to lay the tree's links on links of the network. The outline of a
tree lists the vertex that each link points to. The root is vertex 0, and link i starts at i + 1.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from symred.export.runtime.checks import _real
from symred.export.runtime.formula.common import Term
from symred.export.runtime.formula.dual import Values
from symred.export.runtime.formula.matrices import Matrix, _sparse
from symred.support.arrays import ComplexArray, FloatArray, IntArray

Outline: TypeAlias = tuple[int, ...]

# Weights are computed for this many placements at a time, which stay in the processor's cache.
_CACHED_PLACEMENTS = 2**14


class _DetunedNetwork:
    """Sums trees over a network placement by placement, as resolvents tie their nodes together."""

    def __init__(self, K: Matrix, diffusive: bool) -> None:
        self.size = K.shape[0]
        if hasattr(K, "tocoo"):
            source, target, weight = K.row, K.col, K.data
        else:
            source, target = K.nonzero()
            weight = K[source, target]
        if diffusive:  # the term -A_k is one more link, from k to itself
            nodes, in_strength = np.arange(self.size), np.zeros(self.size, dtype=complex)
            np.add.at(in_strength, target, weight)
            source, target = np.r_[source, nodes], np.r_[target, nodes]
            weight = np.r_[weight, -in_strength]
        links = np.flatnonzero(weight)
        links = links[np.argsort(target[links], kind="stable")]
        self.source, self.target = source[links].astype(np.intp), target[links].astype(np.intp)
        self.weight = weight[links, None]
        self.degree = np.bincount(self.target, minlength=self.size)

    def memory(self, terms: list[Term], order: int) -> float:
        """Return the bytes that the weights, the placements and a call take."""
        outlines = [_outline_and_signs(tree)[0] for tree in {words[0] for words, _ in terms}]
        counts = {
            outline: max(self.count(outline[: n + 1]) for n in range(len(outline)))
            for outline in set(outlines)
        }
        # A complex number takes 16 bytes, and an index 8.
        weights = 16 * sum(counts[outline] for outline in outlines)
        placements = 8 * sum(len(outline) * count for outline, count in counts.items())
        scratch = 16 * (order + 4) * max(len(self.source), *counts.values(), 0)
        return float(weights + placements + scratch + 16 * self.size * (3 * order + 4))

    def count(self, outline: Outline) -> float:
        """Return the number of placements of a tree."""
        ways = np.ones((len(outline) + 1, self.size))
        for vertex in range(len(outline), 0, -1):
            inputs = np.bincount(self.target, ways[vertex][self.source], self.size)
            ways[outline[vertex - 1]] *= inputs
        return float(ways[0].sum())

    def place(self, outline: Outline) -> list[IntArray]:
        """List all placements, sorted by root. Row i has the network's link under link i."""
        first_input = np.cumsum(self.degree) - self.degree
        rows: list[IntArray] = [np.arange(len(self.source))]
        for vertex in outline[1:]:
            # Each placement so far continues with every input of the node under this vertex.
            node = self.source[rows[vertex - 1]] if vertex else self.target[rows[0]]
            degree = self.degree[node]
            offsets = np.repeat(first_input[node] - np.cumsum(degree) + degree, degree)
            rows = [*(np.repeat(row, degree) for row in rows), offsets + np.arange(len(offsets))]
        return rows

    def prepare(
        self, terms: list[Term], order: int, omega: FloatArray
    ) -> Callable[[Values], tuple[Any, ...]]:
        """Return the function from exp(i phi) to the last arguments of `_relative_input`."""
        detuning = omega[self.source, 0] - omega[self.target, 0]
        summands: dict[str, list[Term]] = {}
        for (tree, *resolvents), coefficient in terms:
            summands.setdefault(tree, []).append((resolvents, coefficient))
        placements, trees = {}, []
        for tree, listed in summands.items():
            outline, signs = _outline_and_signs(tree)
            if outline not in placements:
                rows = self.place(outline)
                placements[outline] = rows, _summation(self.target[rows[0]], self.size)
            rows, by_root = placements[outline]
            trees.append((signs, rows, _weights(listed, signs, rows, detuning), by_root))
        by_target = _summation(self.target, self.size)

        def expand(exp_iphi: Values) -> tuple[Any, ...]:
            plain = self.weight * exp_iphi[self.source] * exp_iphi.conj()[self.target]
            factors: dict[int, Values] = {1: plain, -1: plain.conj() if order > 2 else None}
            u: dict[int, Values] = dict.fromkeys(range(1, order), 0)
            for signs, rows, product, by_root in trees:
                for sign, row in zip(signs, rows, strict=True):
                    product = product * factors[sign][row]
                u[len(rows)] += by_root(product).real
            return lambda x: by_target(plain * x[self.source]), by_target(plain), u

        return expand


def _outline_and_signs(tree: str) -> tuple[Outline, list[int]]:
    """For each link, return the vertex that it points to, and -1 if it is conjugated, else 1."""
    outline, signs, path = [], [], [0]
    for bracket in tree:
        if bracket in "([":
            outline.append(path[-1])
            signs.append(1 if bracket == "(" else -1)
            path.append(len(outline))
        else:
            path.pop()
    return tuple(outline), signs


def _weights(
    summands: list[Term], signs: list[int], rows: list[IntArray], detuning: FloatArray
) -> ComplexArray:
    """Return a tree's coefficient in each of its placements, as a column."""
    weights = np.zeros((len(rows[0]), 1), dtype=complex)
    for start in range(0, len(weights), _CACHED_PLACEMENTS):
        block = slice(start, start + _CACHED_PLACEMENTS)
        shifts = [sign * detuning[row[block]] for sign, row in zip(signs, rows, strict=True)]
        rho: dict[str, Values] = {}
        for resolvents, product in summands:
            for links in resolvents:
                if links not in rho:
                    rho[links] = 1 / (2 + 1j * sum(shifts[int(link)] for link in links))
                product = product * rho[links]
            weights[block, 0] += product
    return weights


def _summation(nodes: IntArray, size: int) -> Callable[[Values], Values]:
    """Return the function that adds up the rows that belong to each node; `nodes` is sorted."""
    starts = np.flatnonzero(np.diff(nodes, prepend=-1))
    present = nodes[starts]

    def add(rows: Values) -> Values:
        if hasattr(rows, "slope"):  # a dual number, which takes only a matrix product
            entries = np.ones(len(nodes)), (nodes, np.arange(len(nodes)))
            return _sparse().csr_array(entries, shape=(size, len(nodes))) @ rows
        total = np.zeros((size, rows.shape[1]), dtype=complex)
        total[present] = np.add.reduceat(rows, starts)
        return total

    return add


def _frequencies(omega: ArrayLike, size: int) -> FloatArray:
    """Return one frequency for each node, as a column."""
    given = _real("omega", omega)
    if given.shape not in ((), (size,)):
        raise ValueError(f"omega must have shape ({size},), one for each node, not {given.shape}")
    return np.broadcast_to(given, size)[:, None]
