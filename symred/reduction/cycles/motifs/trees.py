"""With like nodes and like links, each order is a sum over rooted trees of links.

If g_k = Σ_j K_jk g(x_k, x_j), then order n of any quantity of node k is a polynomial of degree n in
the weights. It is the sum, over all trees of n links and all ways to lay them on the network with
the root at k, of the product of the links' weights and one function of the tree's phases.

To get that function, we derive the tree itself as a small network with weights of 1. The result
also has terms that use one link twice and another not at all. Such a term misses some leaf, so
inclusion and exclusion over the trees without some of their leaves removes it. What is left counts
each symmetry of the tree once.
"""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cache
from itertools import combinations
from typing import TypeAlias

from sympy import Add, Expr

from symred.reduction.cycles.cycle import FourierCycle
from symred.reduction.cycles.motifs.placing import MotifTerms
from symred.reduction.cycles.motifs.twins import generic_symbols
from symred.reduction.cycles.neighbourhood import Node, parts_by_support, with_smooth_inputs
from symred.reduction.cycles.spectrum import collected
from symred.results.columns import TermColumns

#: A tree, as the vertex that each link points to. The root is vertex 0, link i starts at vertex
#: i + 1, and vertices are numbered depth first.
Tree: TypeAlias = tuple[int, ...]
#: A tree as the sorted tuple of the trees at the sources of its root. Each tree has one such shape.
_Shape: TypeAlias = tuple["_Shape", ...]
#: K_jk, as weights[k][j].
Weights: TypeAlias = Mapping[int, Mapping[int, float]]

#: A tree of more links has more than six phases. No grid over those fits in memory.
MOST_LINKS = 5


class Forest:
    """A small network that consists of one copy of every tree with up to `order` links."""

    def __init__(self, cycle: FourierCycle, interaction: Sequence[Expr], order: int) -> None:
        self.trees = [tree for n in range(1, order + 1) for tree in trees_with(n)]
        #: The node at each vertex of each tree.
        self._vertices: dict[Tree, range] = {}
        count = 0
        for tree in self.trees:
            self._vertices[tree] = range(count, count + len(tree) + 1)
            count += len(tree) + 1
        self.roots = tuple(vertices[0] for vertices in self._vertices.values())
        sources: list[list[int]] = [[] for _ in range(count)]
        for tree, vertices in self._vertices.items():
            for source, target in enumerate(tree, start=1):
                sources[vertices[target]].append(vertices[source])
        self.nodes = _nodes(cycle, interaction, sources)

    def function(self, terms: TermColumns, tree: Tree) -> TermColumns:
        """Extract a tree's function from the terms of the roots, with its vertices as nodes.

        This is the inclusion and exclusion over the leaves that the top of this file describes.
        """
        leaves = [vertex for vertex in range(1, len(tree) + 1) if vertex not in tree]
        symmetries, parts = _symmetries(_shape(tree, 0, ())[0]), []
        for count in range(len(leaves) + 1):
            for removed in combinations(leaves, count):
                shape, kept = _shape(tree, 0, removed)
                if shape:
                    nodes = self._vertices[_tree(shape)]
                    smaller = MotifTerms(terms.select(nodes[0], len(tree)), nodes)
                    parts.append(smaller.placed(kept, (-1) ** count / symmetries))
        return collected(parts)

    def functions(self, terms: TermColumns) -> dict[Tree, MotifTerms]:
        """Return the function of every tree, ready to be laid on a network."""
        return {
            tree: MotifTerms(self.function(terms, tree), range(len(tree) + 1))
            for tree in self.trees
        }


def summed_at(k: int, functions: Mapping[Tree, MotifTerms], weights: Weights) -> TermColumns:
    """Return the terms of node k: the sum of all functions over all their placements."""
    return collected(
        function.placed(nodes, weight)
        for tree, function in functions.items()
        for nodes, weight in placements(tree, k, weights)
    )


def placements(tree: Tree, root: int, weights: Weights) -> Iterator[tuple[tuple[int, ...], float]]:
    """Yield each way to lay a tree on a network: its nodes, and the product of its weights."""
    if not tree:
        yield (root,), 1.0
        return
    for nodes, product in placements(tree[:-1], root, weights):
        for source, weight in weights.get(nodes[tree[-1]], {}).items():
            yield (*nodes, source), product * weight


def count_placements(tree: Tree, roots: Collection[int], weights: Weights) -> int:
    """Count the `placements` at these roots, without listing them."""

    @cache
    def count(shape: _Shape, k: int) -> int:
        return math.prod(sum(count(branch, j) for j in weights.get(k, ())) for branch in shape)

    return sum(count(_shape(tree, 0, ())[0], k) for k in roots)


@cache
def trees_with(links: int) -> list[Tree]:
    """List the rooted trees with so many links, from the path to the star."""
    if links == 0:
        return [()]
    grown = ((*tree, vertex) for tree in trees_with(links - 1) for vertex in range(links))
    trees = {_tree(_shape(tree, 0, ())[0]) for tree in grown}
    return sorted(trees, reverse=True)


def _shape(tree: Tree, vertex: int, removed: Collection[int]) -> tuple[_Shape, list[int]]:
    """Return the shape behind a vertex, without the `removed` leaves, and its vertices in order."""
    sources = (i + 1 for i, target in enumerate(tree) if target == vertex and i + 1 not in removed)
    branches = sorted(_shape(tree, source, removed) for source in sources)
    vertices = [vertex, *(each for _, behind in branches for each in behind)]
    return tuple(shape for shape, _ in branches), vertices


def _tree(shape: _Shape, root: int = 0) -> Tree:
    """Return the links of a shape, for a root with this number."""
    targets: list[int] = []
    for branch in shape:
        targets += [root, *_tree(branch, root + len(targets) + 1)]
    return tuple(targets)


def _symmetries(shape: _Shape) -> int:
    """Count the ways to permute the vertices that leave the tree as it is."""
    repeats = Counter(shape).items()
    return math.prod(math.factorial(n) * _symmetries(branch) ** n for branch, n in repeats)


def _nodes(
    cycle: FourierCycle, interaction: Sequence[Expr], sources: Sequence[Sequence[int]]
) -> dict[int, Node]:
    """Return the nodes of a network in which each one has these sources, with weights of 1."""
    symbols = [generic_symbols(k, len(interaction)) for k in range(len(sources))]
    owners = {symbol: k for k, row in enumerate(symbols) for symbol in row}

    def link(g: Expr, j: int, k: int) -> Expr:
        renaming = dict(zip(symbols[0] + symbols[1], symbols[k] + symbols[j], strict=True))
        renamed: Expr = g.xreplace(renaming)
        return renamed

    nodes = {}
    for k, row in enumerate(sources):
        couplings = (Add(*(link(g, j, k) for j in row)) for g in interaction)
        nodes[k] = Node(cycle, symbols[k], tuple(parts_by_support(g, owners) for g in couplings))
    return {k: with_smooth_inputs(node, nodes) for k, node in nodes.items()}
