"""Read [graph]: links from a graph file or a ring, and their delays from a second file."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from sympy import Rational, S, Symbol

from symred.expressions import syntax
from symred.expressions.exact import Evaluator, real, sign
from symred.expressions.python_values import as_list, as_path, is_integer
from symred.expressions.syntax import Call, Tree, names_of
from symred.graphs.detect import read_file
from symred.graphs.graph import MISSING_DELAY, Edge, Graph, node_order, weighted_links
from symred.graphs.in_memory import graph_from_object
from symred.graphs.options import END_OPTIONS, GraphOptions
from symred.network.reading.entries import is_true, require, with_known_keys
from symred.network.reading.links import refuse_lags_and_delays
from symred.network.specification import LinkEntry, Specification
from symred.network.vocabulary import Vocabulary
from symred.support import limits
from symred.support.errors import InputError
from symred.support.messages import at

#: The keys of [graph] that say how to read its file, and the field of `GraphOptions` for each.
_READING_KEYS = {"as": "layout"} | {
    key: key
    for key in ("directed", "transpose", "header", "weight", "decimal", "encoding", *END_OPTIONS)
}
#: The keys whose one expression serves all links.
_SHARED = ("strength", "lag", "delay")
_KEYS = ("file", "ring", *_SHARED, "diffusive", "delays", "speed", *_READING_KEYS)


def read_graph_table(
    value: object,
    nodes: tuple[str, ...] | None,
    folder: str,
    vocabulary: Vocabulary,
    is_model: bool,
) -> Specification:
    """Return a specification with the nodes and the links of [graph].

    `nodes` are those that the file lists, if it does. In a dictionary, a graph or a matrix may
    stand in the place of a file's path.
    """
    table = with_known_keys(value, _KEYS) if isinstance(value, Mapping) else {"file": value}
    if is_model:
        refuse_lags_and_delays(table)
    _check_combination(table)
    shared = {key: vocabulary.entry(table[key], key).tree for key in _SHARED if key in table}
    if is_model:
        shared["lag"] = S.Zero
    diffusive = is_true(table, "diffusive")
    if "ring" in table:
        with at("ring"):
            graph, options = _ring(table["ring"], nodes, diffusive, vocabulary), GraphOptions()
    else:
        graph, options = _read_graph(table["file"], _reading_options(table), folder)
    with at(options.path):
        spec = Specification(node_order(graph.nodes) if nodes is None else nodes, vocabulary)
        add_graph(spec, graph, options, diffusive, **shared)
    if "delays" in table:
        with at("delays"):
            options = replace(options, weight=None, for_delays=True)
            delays, options = _read_graph(table["delays"], options, folder)
            _add_delays(spec, _with_labels(delays, graph, options), options)
    if "speed" in table:
        _divide_delays(spec, vocabulary.entry(table["speed"], "speed").tree)
    return spec


def _check_combination(table: Mapping[str, object]) -> None:
    """Refuse keys that exclude one another, and those that lack another."""
    if "ring" not in table:
        require(table, "file")
    elif other := next((key for key in ("file", *_READING_KEYS) if key in table), None):
        raise InputError(f"'{other}' is for a graph file, and cannot be used with 'ring'")
    if "delay" in table and "delays" in table:
        raise InputError("give either 'delay' for all links, or a file of 'delays'")
    if "speed" in table and "delay" not in table and "delays" not in table:
        raise InputError("'speed' divides the delays, but there are none; add 'delays'")


def _reading_options(table: Mapping[str, Any]) -> GraphOptions:
    given = {name: table[key] for key, name in _READING_KEYS.items() if key in table}
    if is_integer(given.get("weight")):  # the number of a column
        given["weight"] = str(given["weight"])
    return GraphOptions(**given, in_network_file=True)


def _divide_delays(spec: Specification, speed: Tree) -> None:
    if not any(names_of(speed)) and sign(real(Evaluator(Symbol)(speed))) != 1:
        raise InputError("speed: must be positive")
    inverse = Call("/", (speed,))
    spec.links = [link._replace(delay=Call("*", (link.delay, inverse))) for link in spec.links]


def add_graph(
    spec: Specification,
    graph: Graph,
    options: GraphOptions,
    diffusive: bool,
    strength: Tree = S.One,
    lag: Tree = "beta",
    delay: Tree = S.Zero,
) -> None:
    """Add one link for each ordered pair with a weight, sorted by source and target."""
    place = options.path or "the graph"
    for (j, k), weight in sorted(_by_position(spec, graph, options).items()):
        scaled = weight if strength is S.One else Call("*", (strength, weight))
        spec.links.append(LinkEntry(j, k, scaled, lag, diffusive, place, delay))


def _read_graph(source: object, options: GraphOptions, folder: str) -> tuple[Graph, GraphOptions]:
    """Return a graph from a file or from memory, and the options with its path filled in."""
    is_file = isinstance(source, str | os.PathLike)
    options = replace(options, path=os.path.join(folder, as_path(source)) if is_file else "")
    with at(options.path):
        graph = read_file(options) if is_file else graph_from_object(source, options)
        if not isinstance(graph, Graph):
            raise InputError("this is a network file, not a graph file")
    return graph, options


def _ring(
    weights: object, nodes: tuple[str, ...] | None, diffusive: bool, vocabulary: Vocabulary
) -> Graph:
    """Make a ring from the weights at the distances 1, 2 and so on, or from a kernel in x."""
    if nodes is None:
        raise InputError("give 'nodes' too, above the first table")
    count = len(nodes)
    steps = range(-((count - 1) // 2), count // 2 + 1)
    if (listed := as_list(weights)) is None:
        kernel = vocabulary.tree(weights)
        limits.check_count(count * (count - 1 if diffusive else count), limits.LINKS, "links")
        angles = {step: 2 * S.Pi * step / count for step in steps if step or not diffusive}
        by_step = {
            step: syntax.replace(kernel, {vocabulary.name("x"): x}) for step, x in angles.items()
        }
    elif len(listed) > count // 2:
        raise InputError(f"{len(listed)} weights, but no node is more than {count // 2} away")
    else:
        limits.check_count(count * min(2 * len(listed), count - 1), limits.LINKS, "links")
        by_step = {
            s: vocabulary.tree(listed[abs(s) - 1]) for s in steps if 0 < abs(s) <= len(listed)
        }
    edges = [Edge((k + s) % count, k, w, True) for k in range(count) for s, w in by_step.items()]
    return Graph(nodes, edges)


def _by_position(
    spec: Specification, graph: Graph, options: GraphOptions
) -> dict[tuple[int, int], Tree]:
    """Return the weights by (source, target). An unlabelled matrix takes the nodes in order."""
    is_renumbered = not graph.labelled and set(graph.nodes) != set(spec.nodes)
    if is_renumbered and len(graph.nodes) == len(spec.nodes):
        places = list(range(len(spec.nodes)))
    else:
        places = [spec.position(label) for label in graph.nodes]
    return {(places[j], places[k]): w for (j, k), w in weighted_links(graph, options).items()}


def _with_labels(delays: Graph, weights: Graph, options: GraphOptions) -> Graph:
    """Give an unlabelled matrix of delays the labels of a labelled matrix of weights."""
    if delays.labelled or not weights.is_labelled_matrix or len(delays.nodes) != len(weights.nodes):
        return delays
    options.note("it has no labels, so took its rows in the order of the weights' rows")
    return replace(delays, nodes=weights.nodes, labelled=True)


def _add_delays(spec: Specification, graph: Graph, options: GraphOptions) -> None:
    """Give each link its delay from a second graph. Entries for pairs without a link are unused."""
    # As the only term of a sum, a listed 0 is not dropped, and repeats are not added up.
    edges = [edge._replace(weight=Call("+", (edge.weight,))) for edge in graph.edges]
    undelayed = []
    with at(options.path):
        sums = _by_position(spec, replace(graph, edges=edges), options)
        entries = {pair: _terms(total) for pair, total in sums.items()}
        for place, link in enumerate(spec.links):
            pair = link.source, link.target
            listed = entries.pop(pair, [])
            if link.source == link.target and all(map(_is_missing, listed)):
                listed = [S.Zero]  # a node's distance to itself
            elif graph.is_matrix and not listed:
                listed = [S.Zero]
                undelayed.append(pair)
            spec.links[place] = link._replace(delay=_only_delay(listed, spec.arrow(*pair)))
    if undelayed:
        first = spec.arrow(*undelayed[0])
        options.note(f"links of length 0 have no delay: {first}, {len(undelayed):,} in all")
    if unused := [pair for pair, listed in entries.items() if not all(map(_is_missing, listed))]:
        first = spec.arrow(*min(unused))
        options.note(
            f"left out the delays of pairs without a link: {first}, {len(unused):,} in all"
        )


def _terms(tree: Tree) -> list[Tree]:
    """Return the entries that a pair's total was made of: a sum of one, or a sum of such sums."""
    assert isinstance(tree, Call)
    if len(tree.arguments) == 1:
        return [tree.arguments[0]]
    return [entry for part in tree.arguments for entry in _terms(part)]


def _is_missing(entry: Tree) -> bool:
    return isinstance(entry, Call) and entry.head == MISSING_DELAY


def _only_delay(listed: list[Tree], link: str) -> Tree:
    """Return the one delay among a link's entries, or refuse them."""
    delays = {entry for entry in listed if not _is_missing(entry)}
    if not delays:
        where = f" {listed[0].arguments[0]}" if listed and isinstance(listed[0], Call) else ""
        raise InputError(f"the link {link} has no delay{where}; write 0 if there is none")
    if len(delays) > 1:
        raise InputError(f"the link {link} has several delays")
    delay = delays.pop()
    if isinstance(delay, Rational) and delay < 0:
        raise InputError(f"the link {link} has a negative delay")
    return delay
