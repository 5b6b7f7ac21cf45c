"""Links from a graph, and their delays from a second one."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from sympy import Rational, S, Symbol

from symred.expressions import syntax
from symred.expressions.exact import Evaluator, real, sign
from symred.expressions.python_values import as_list, as_path, as_tree, is_integer
from symred.expressions.syntax import Call, Tree, names_of
from symred.graphs.detect import read_file
from symred.graphs.graph import Edge, Graph, node_order, weighted_links
from symred.graphs.in_memory import graph_from_object
from symred.graphs.reading import Reading
from symred.network.reading.entries import keyed, require, switch, written
from symred.network.specification import LinkEntry, Specification
from symred.support import limits
from symred.support.errors import InputError
from symred.support.messages import at

_READING_KEYS = {"as": "layout"} | {
    key: key for key in ("directed", "transpose", "header", "weight", "decimal", "encoding")
}
_SHARED = ("strength", "lag", "delay")
_KEYS = ("file", "ring", *_SHARED, "diffusive", "delays", "speed", *_READING_KEYS)


def read_graph_table(table: Any, nodes: tuple[str, ...] | None, folder: str) -> Specification:
    """The spec of [graph]. In a dictionary, a graph or a matrix may stand for a file."""
    entries = keyed(table, _KEYS) if isinstance(table, Mapping) else {"file": table}
    if "ring" not in entries:
        require(entries, "file")
    elif other := next((key for key in ("file", *_READING_KEYS) if key in entries), None):
        raise InputError(f"'{other}' is for a graph file, and cannot be used with 'ring'")
    if "delay" in entries and "delays" in entries:
        raise InputError("give either 'delay' for all links, or a file of 'delays'")
    if "speed" in entries and "delay" not in entries and "delays" not in entries:
        raise InputError("'speed' divides the delays, but there are none; add 'delays'")
    options = {name: entries[key] for key, name in _READING_KEYS.items() if key in entries}
    if is_integer(options.get("weight")):
        options["weight"] = str(options["weight"])
    shared = {key: written(entries[key], key).tree for key in _SHARED if key in entries}
    diffusive = bool(switch(entries, "diffusive"))
    if "ring" in entries:
        with at("ring"):
            graph, reading = _ring(entries["ring"], nodes, diffusive), Reading()
    else:
        graph, reading = _read(entries["file"], Reading(**options), folder)
    with at(reading.path):
        spec = Specification(node_order(graph.nodes) if nodes is None else nodes)
        add_graph(spec, graph, reading, diffusive, **shared)
    if "delays" in entries:
        with at("delays"):
            lengths = replace(reading, weight=None, lengths=True)
            delays, lengths = _read(entries["delays"], lengths, folder)
            _add_delays(spec, _with_labels(delays, graph, lengths), lengths)
    if "speed" in entries:
        speed = written(entries["speed"], "speed").tree
        if not any(names_of(speed)) and sign(real(Evaluator(Symbol)(speed))) != 1:
            raise InputError("speed: must be positive")
        slowness = Call("/", (speed,))
        spec.links = [x._replace(delay=Call("*", (x.delay, slowness))) for x in spec.links]
    return spec


def add_graph(
    spec: Specification,
    graph: Graph,
    reading: Reading,
    diffusive: bool,
    strength: Tree = S.One,
    lag: Tree = "beta",
    delay: Tree = S.Zero,
) -> None:
    """One link for each ordered pair with a weight, sorted by source and target."""
    place = reading.path or "the graph"
    for (j, k), weight in sorted(_by_position(spec, graph, reading).items()):
        scaled = weight if strength is S.One else Call("*", (strength, weight))
        spec.links.append(LinkEntry(j, k, scaled, lag, diffusive, place, delay))


def _read(source: Any, reading: Reading, folder: str) -> tuple[Graph, Reading]:
    is_file = isinstance(source, str | os.PathLike)
    reading = replace(reading, path=os.path.join(folder, as_path(source)) if is_file else "")
    with at(reading.path):
        graph = read_file(reading) if is_file else graph_from_object(source, reading)
        if not isinstance(graph, Graph):
            raise InputError("this is a network file, not a graph file")
    return graph, reading


def _ring(weights: Any, nodes: tuple[str, ...] | None, diffusive: bool) -> Graph:
    """From the weights at the distances 1, 2 and so on, or from a kernel in the angle x."""
    if nodes is None:
        raise InputError("give 'nodes' too, above the first table")
    count = len(nodes)
    steps = range(-((count - 1) // 2), count // 2 + 1)
    if (listed := as_list(weights)) is None:
        kernel = as_tree(weights)
        angles = {step: 2 * S.Pi * step / count for step in steps if step or not diffusive}
        by_step = {step: syntax.replace(kernel, {"x": x}) for step, x in angles.items()}
    elif len(listed) > count // 2:
        raise InputError(f"{len(listed)} weights, but no node is more than {count // 2} away")
    else:
        by_step = {s: as_tree(listed[abs(s) - 1]) for s in steps if 0 < abs(s) <= len(listed)}
    limits.check_count(count * len(by_step), limits.LINKS, "links")
    edges = [Edge((k + s) % count, k, w, True) for k in range(count) for s, w in by_step.items()]
    return Graph(nodes, edges)


def _by_position(
    spec: Specification, graph: Graph, reading: Reading
) -> dict[tuple[int, int], Tree]:
    is_renumbered = not graph.labelled and set(graph.nodes) != set(spec.nodes)
    if is_renumbered and len(graph.nodes) == len(spec.nodes):
        places = list(range(len(spec.nodes)))
    else:
        places = [spec.position(label) for label in graph.nodes]
    return {(places[j], places[k]): w for (j, k), w in weighted_links(graph, reading).items()}


def _with_labels(delays: Graph, weights: Graph, reading: Reading) -> Graph:
    """A matrix of delays without labels is laid out like a labelled one of weights."""
    if delays.labelled or not weights.are_rows or len(delays.nodes) != len(weights.nodes):
        return delays
    reading.guess("it has no labels, so took its rows in the order of the weights' rows")
    return replace(delays, nodes=weights.nodes, labelled=True)


def _add_delays(spec: Specification, graph: Graph, reading: Reading) -> None:
    # As the only term of a sum, a listed 0 is not dropped, and repeats are not added up.
    edges = [edge._replace(weight=Call("+", (edge.weight,))) for edge in graph.edges]
    with at(reading.path):
        sums = _by_position(spec, replace(graph, edges=edges), reading)
        for place, link in enumerate(spec.links):
            # A matrix cannot tell 0 from nothing, and a node's distance to itself is 0.
            absent = (S.Zero,) if link.source == link.target else ()
            _, listed = sums.pop(link[:2], ("+", absent))
            if len(set(listed)) != 1:
                fault = "several delays" if listed else "no delay"
                raise InputError(f"the link {spec.arrow(*link[:2])} has {fault}")
            if isinstance(listed[0], Rational) and listed[0] < 0:
                raise InputError(f"the link {spec.arrow(*link[:2])} has a negative delay")
            spec.links[place] = link._replace(delay=listed[0])
    if sums:
        first = spec.arrow(*min(sums))
        reading.guess(f"left out the delays of pairs without a link: {first}, {len(sums):,} in all")
