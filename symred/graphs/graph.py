"""The graph that every reader returns, and the rules for direction, repeats and node order."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from sympy import Rational, S

from symred.expressions.numbers import check_fraction
from symred.expressions.syntax import Call, Tree
from symred.graphs.options import GraphOptions
from symred.support import limits
from symred.support.messages import quoted

#: The digits are bounded because Python refuses to convert very long integers.
_INTEGER = re.compile("[-+]?[0-9]{1,100}")

#: The function's name in the expression that `missing_delay` returns.
MISSING_DELAY = "missing delay"


class Edge(NamedTuple):
    """One row of an edge list or entry of a matrix, as it was listed.

    The ends are positions in `Graph.nodes`. `directed` is None if the file does not say.
    """

    source: int
    target: int
    weight: Tree
    directed: bool | None


@dataclass(frozen=True)
class Graph:
    """The labels of the nodes in the file's order, and the edges as they were listed."""

    nodes: Sequence[str]
    edges: Sequence[Edge]
    #: False for a matrix whose nodes were only numbered.
    labelled: bool = True
    #: Whether `nodes` label the rows of a matrix. A matrix of delays may then omit the labels.
    is_labelled_matrix: bool = False

    @property
    def is_matrix(self) -> bool:
        """Whether the graph came as a matrix, where a pair that is not listed has the entry 0."""
        return self.is_labelled_matrix or not self.labelled


def missing_delay(where: str) -> Tree:
    """Return what stands for a blank or NaN among delays, which matters only if there is a link.

    `where` finishes the sentence "the link has no delay", as in "on line 3".
    """
    return Call(MISSING_DELAY, (where,))


def numbered(count: int) -> tuple[str, ...]:
    """Return the labels "1" to `count`."""
    limits.check_count(count, limits.NODES, "nodes")
    return tuple(map(str, range(1, count + 1)))


def node_order(labels: Sequence[str]) -> tuple[str, ...]:
    """Return the labels sorted by value if all are integers, and else in their own order."""
    if all(map(_INTEGER.fullmatch, labels)):
        return tuple(sorted(labels, key=int))
    return tuple(labels)


def note_direction(
    edges: Sequence[Edge], options: GraphOptions, of: str = "", is_guess: bool = False
) -> None:
    """Say which way a matrix was read if it is asymmetric, since fields differ in their habit.

    `of` follows the word "matrix" in the note. `is_guess` says that the table was only guessed to
    be a matrix, in which case the note is always given.
    """
    weights = {edge[:2]: edge.weight for edge in edges}
    if is_guess or any(weights.get((k, j)) != weight for (j, k), weight in weights.items()):
        rows = "targets" if options.transpose else "sources"
        flag = options.spell("transpose", True)
        options.note(f"read as a matrix{of}, with rows as {rows} ({flag} flips)")
    if len({j < k for j, k in weights if j != k}) == 1 and options.directed is None:
        flag = options.spell("directed", False)
        options.note(f"the matrix is triangular, so links go one way ({flag} mirrors them)")


def weighted_links(graph: Graph, options: GraphOptions) -> dict[tuple[int, int], Tree]:
    """Return the weight of each directed link (source, target). Repeated edges add up."""
    links = {}
    for (j, k), weights in _directed_weights(graph, options).items():
        weight = weights[0] if len(weights) == 1 else _total(weights)
        if weight is not S.Zero:
            links[(k, j) if options.transpose else (j, k)] = weight
    limits.check_count(len(links), limits.LINKS, "links")
    return links


def _directed_weights(graph: Graph, options: GraphOptions) -> dict[tuple[int, int], list[Tree]]:
    """Return the listed weights of each directed link. An undirected edge goes both ways."""
    unstated = options.directed is None and any(edge.directed is None for edge in graph.edges)
    guessed = unstated and _guess_direction(graph, options)
    arcs: dict[tuple[int, int], list[Tree]] = {}
    edges: dict[tuple[int, int], list[Tree]] = {}
    for j, k, weight, stated in graph.edges:
        directed = stated if options.directed is None else options.directed
        one_way = j == k or (guessed if directed is None else directed)
        (arcs if one_way else edges).setdefault((j, k), []).append(weight)
    twice = [(j, k) for j, k in edges if j < k and (k, j) in edges]
    if options.directed is False:  # a pair with equal weights is one edge, listed from each end
        for j, k in twice:
            if len(edges[j, k]) == 1 and edges[j, k] == edges[k, j]:
                del edges[k, j]
    elif twice:
        options.note(
            f"undirected, yet {len(twice):,} pairs are listed both ways; their weights add up "
            f"({options.spell('directed', False)} counts an equal pair once, "
            f"{options.spell('directed', True)} keeps the directions)"
        )
    for (j, k), weights in edges.items():
        arcs.setdefault((j, k), []).extend(weights)
        arcs.setdefault((k, j), []).extend(weights)
    return arcs


def _guess_direction(graph: Graph, options: GraphOptions) -> bool:
    """Return whether the graph is directed, which it is if some pair is listed both ways."""
    pairs = dict.fromkeys((edge.source, edge.target) for edge in graph.edges)
    for j, k in pairs:
        if j != k and (k, j) in pairs:
            ends = f"{quoted(graph.nodes[j])} and {quoted(graph.nodes[k])}"
            flag = options.spell("directed", False)
            options.note(f"read as directed: {ends} are listed both ways ({flag} overrules)")
            return True
    flag = options.spell("directed", True)
    options.note(f"read as undirected: no pair is listed both ways ({flag} overrules)")
    return False


def _total(weights: list[Tree]) -> Tree:
    """Return the sum of the weights: a number if all are numbers, and else an expression."""
    numbers = [weight for weight in weights if isinstance(weight, Rational)]
    if len(numbers) < len(weights):
        return Call("+", tuple(weights))
    total: Rational = S.Zero
    for number in numbers:
        total += number
        check_fraction(total.p, total.q)
    return total
