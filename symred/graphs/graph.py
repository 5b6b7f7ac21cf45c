"""What every graph reader gives, and the rules of direction, repeats and node order."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from sympy import Rational, S

from symred.expressions.numbers import check_fraction
from symred.expressions.syntax import Call, Tree
from symred.graphs.options import UNWEIGHTED, GraphOptions
from symred.support import limits
from symred.support.errors import InputError
from symred.support.messages import listed, quoted, unknown

#: Names of a column or an attribute that holds the weights, the likeliest first.
WEIGHT_NAMES = ("weight", "weights", "strength", "w", "value", "coupling", "synapses", "count")
_NOT_WEIGHTS = re.compile(
    r"|(edge.?)?id|key|index|label|name|type|kind|time(stamp)?|date|year|lag|beta|phase|delay"
    r"|length|dist(ance)?|colou?r|layer|unnamed.*"
)
_LENGTHS = re.compile("delay|length|dist|^tau$")
#: Words that make any name that of an identifier or a time, as in `contact.ID` or `startTime`.
_IDENTIFYING = re.compile(r"[gu]?u?ids?|[efo]id|osmid|idx|key|time(stamp)?|date|year|no|nr|row")
_WORD = re.compile("[A-Z]?[a-z]+|[A-Z]+(?![a-z])")
_WHOLE = re.compile("[-+]?[0-9]{1,100}")

#: The head of the tree that `missing_delay` returns.
MISSING_DELAY = "missing delay"


class Edge(NamedTuple):
    """One row or entry as it was listed. `directed` is None where the file does not say."""

    source: int
    target: int
    weight: Tree
    directed: bool | None


@dataclass(frozen=True)
class Graph:
    """Nodes in the file's order, and edges as listed."""

    nodes: Sequence[str]
    edges: Sequence[Edge]
    #: False for a matrix whose nodes were only numbered.
    labelled: bool = True
    #: Whether `nodes` are the rows of a labelled matrix, whose order a second one may share.
    are_rows: bool = False

    @property
    def is_matrix(self) -> bool:
        """Whether the graph came as a matrix, where a pair that is not listed has the entry 0."""
        return self.are_rows or not self.labelled


def missing_delay(where: str) -> Tree:
    """Return what stands for a blank or NaN among delays, which matters only if there is a link.

    `where` finishes the sentence "the link has no delay", as in "on line 3".
    """
    return Call(MISSING_DELAY, (where,))


def numbered(count: int) -> tuple[str, ...]:
    """The labels 1..count."""
    limits.check_count(count, limits.NODES, "nodes")
    return tuple(map(str, range(1, count + 1)))


def node_order(labels: Sequence[str]) -> tuple[str, ...]:
    """Whole numbers sort by value; other labels stay as they came."""
    if all(map(_WHOLE.fullmatch, labels)):
        return tuple(sorted(labels, key=int))
    return tuple(labels)


def choose_weight(
    names: Iterable[str], numeric: Iterable[str], options: GraphOptions
) -> str | None:
    """Which of the edges' columns or attributes holds the weights."""
    names = list(names)
    by_case = {name.casefold(): name for name in names} | {n: n for n in names if n.islower()}
    if options.weight is not None:
        if options.weight in names:
            return options.weight
        if options.weight.casefold() in by_case:
            return by_case[options.weight.casefold()]
        if options.weight == UNWEIGHTED:
            return None
        raise InputError(f"--weight: {unknown('name', options.weight, by_case.values())}")
    numbers = list(numeric)
    if options.for_delays:
        named = [name for name in by_case.values() if _LENGTHS.search(name.casefold())]
        if len(named or numbers) != 1:
            raise InputError("expected one column or attribute of numbers, or one named 'delay'")
        return (named or numbers)[0]
    chosen = next((by_case[name] for name in WEIGHT_NAMES if name in by_case), None)
    if chosen is None:
        candidates = [name for name in numbers if _could_weigh(name)]
        if len(candidates) > 1:
            raise InputError(
                f"the weights could be any of {listed(candidates)}; "
                f"choose with --weight NAME, or --weight {UNWEIGHTED}"
            )
        chosen = candidates[0] if candidates else None
    if chosen is not None and chosen.casefold() != "weight":
        options.note(f"took {quoted(chosen)} as the weights (--weight chooses)")
    elif unused := [name for name in numbers if name and name != chosen]:
        options.note(f"did not use {listed(unused)} (--weight chooses the weights)")
    return chosen


def _could_weigh(name: str) -> bool:
    words = (word.lower() for word in _WORD.findall(name)[-1:])
    return not _NOT_WEIGHTS.fullmatch(name.casefold()) and not any(
        map(_IDENTIFYING.fullmatch, words)
    )


def default_weight(name: str | None) -> Tree:
    """Of an edge that lacks the chosen attribute. A layer such as `chem` has no such link."""
    return S.One if name is None or name.casefold() == "weight" else S.Zero


def note_direction(
    edges: Sequence[Edge], options: GraphOptions, of: str = "", is_guess: bool = False
) -> None:
    """Say which way a matrix was read, wherever that matters: fields differ in their habit."""
    weights = {edge[:2]: edge.weight for edge in edges}
    if is_guess or any(weights.get((k, j)) != weight for (j, k), weight in weights.items()):
        rows = "targets" if options.transpose else "sources"
        options.note(f"read as a matrix{of}, with rows as {rows} (--transpose flips)")
    if len({j < k for j, k in weights if j != k}) == 1 and options.directed is None:
        options.note("the matrix is triangular, so links go one way (--undirected mirrors them)")


def weighted_links(graph: Graph, options: GraphOptions) -> dict[tuple[int, int], Tree]:
    """The weight of each ordered pair (source, target) that has one."""
    links = {}
    for (j, k), weights in _directed(graph, options).items():
        weight = weights[0] if len(weights) == 1 else _total(weights)
        if weight is not S.Zero:
            links[(k, j) if options.transpose else (j, k)] = weight
    limits.check_count(len(links), limits.LINKS, "links")
    return links


def _directed(graph: Graph, options: GraphOptions) -> dict[tuple[int, int], list[Tree]]:
    """The weights of each directed link, with every undirected edge going both ways."""
    unstated = options.directed is None and any(edge.directed is None for edge in graph.edges)
    guessed = unstated and _guess_direction(graph, options)
    arcs: dict[tuple[int, int], list[Tree]] = {}
    edges: dict[tuple[int, int], list[Tree]] = {}
    for j, k, weight, stated in graph.edges:
        directed = stated if options.directed is None else options.directed
        one_way = j == k or (guessed if directed is None else directed)
        (arcs if one_way else edges).setdefault((j, k), []).append(weight)
    twice = [(j, k) for j, k in edges if j < k and (k, j) in edges]
    if options.directed is False:
        for j, k in twice:
            if len(edges[j, k]) == 1 and edges[j, k] == edges[k, j]:
                del edges[k, j]
    elif twice:
        options.note(
            f"undirected, yet {len(twice):,} pairs are listed both ways; their weights add up "
            "(--undirected counts an equal pair once, --directed keeps the directions)"
        )
    for (j, k), weights in edges.items():
        arcs.setdefault((j, k), []).extend(weights)
        arcs.setdefault((k, j), []).extend(weights)
    return arcs


def _guess_direction(graph: Graph, options: GraphOptions) -> bool:
    pairs = dict.fromkeys((edge.source, edge.target) for edge in graph.edges)
    for j, k in pairs:
        if j != k and (k, j) in pairs:
            ends = f"{quoted(graph.nodes[j])} and {quoted(graph.nodes[k])}"
            options.note(f"read as directed: {ends} are listed both ways (--undirected overrules)")
            return True
    options.note("read as undirected: no pair is listed both ways (--directed overrules)")
    return False


def _total(weights: list[Tree]) -> Tree:
    if not all(isinstance(weight, Rational) for weight in weights):
        return Call("+", tuple(weights))
    total = S.Zero
    for weight in weights:
        total += weight
        check_fraction(total.p, total.q)
    return total
