"""The one way in: from whatever describes a network to a `Network` or a `GeneralNetwork`."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Literal

from symred.expressions.python_values import as_path, described
from symred.graphs.detect import read_file
from symred.graphs.graph import Graph, node_order
from symred.graphs.in_memory import graph_from_object
from symred.graphs.options import END_OPTIONS, GraphOptions
from symred.network.binding.matching import Binding
from symred.network.binding.values import Layer
from symred.network.building.assemble import build
from symred.network.model import AnyNetwork
from symred.network.reading.entries import read_layer, written
from symred.network.reading.families import family, is_family
from symred.network.reading.graph_links import add_graph
from symred.network.reading.network_file import read_document
from symred.network.reading.node_table import read_node_table
from symred.network.sources import NetworkLike, NetworkSource, ParameterValues
from symred.network.specification import Specification
from symred.network.substitute import bind_remaining
from symred.support.errors import InputError
from symred.support.messages import at


def load_network(
    source: NetworkSource,
    values: ParameterValues | None = None,
    *,
    symbolic: bool = False,
    diffusive: bool = False,
    delay: Any = None,
    node_table: str | os.PathLike[str] | None = None,
    directed: bool | None = None,
    transpose: bool = False,
    layout: Literal["matrix", "edges"] | None = None,
    header: bool | None = None,
    weight: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    encoding: str | None = None,
    source_column: str | int | None = None,
    target_column: str | int | None = None,
) -> AnyNetwork:
    """Read a network, and put in the values of its parameters.

    Args:
        source: A family such as `"chain:3"`; the path of a network file or a graph file; a
            networkx graph; a matrix `[source, target]` as an array, a sparse matrix or nested
            lists; or a dictionary shaped like a network file, which may hold SymPy expressions.
        values: Numbers or expressions by name, as with `--set`. A stem such as `"omega"` sets
            its whole family, to one value, to a list in node order, or to a dictionary by label.
        symbolic: Keep the symbols to which the file gives values; these become `defaults`.
        diffusive: Make every link of a family or a graph diffusive.
        delay: A number or an expression: the delay of every link of a family or a graph.
        node_table: The path of a table with a row for each node and a column for each parameter.
        directed: Overrule what a graph says, or what is guessed, about its direction.
        transpose: Reverse every link of a graph.
        layout: Whether a table is a matrix or an edge list, as with `--as`.
        header: Whether a table's first row holds headings.
        weight: The column, attribute or MATLAB variable with the weights, or `"none"`.
        decimal: The decimal mark in tables.
        encoding: The encoding of a text file that has no byte-order mark.
        source_column: The column of an edge list that holds the sources: a heading, or a number
            from 1. By default the headings decide, or else the first two columns are the ends.
        target_column: The same for the targets.

    Returns:
        A `GeneralNetwork` if the source has a `[model]`, and otherwise a `Network`.

    Raises:
        InputError: The input is faulty or ambiguous. The message names the place and the cause.
    """
    if values is not None and not isinstance(values, Mapping):
        raise InputError(f"values: expected a dictionary by name, not {described(values)}")
    options = GraphOptions(
        directed, transpose, layout, header, weight, decimal, encoding, source_column, target_column
    )
    spec = _read(source, options, diffusive, delay)
    given = [read_layer(values or {}, spec, "--set"), _table(node_table, spec, options)]
    stored = [spec.values, _table(spec.node_table, spec, options)]
    return build(Binding(spec, given, stored), symbolic)


def as_network(network: NetworkLike, values: ParameterValues | None = None) -> AnyNetwork:
    """Return the network that a public function was given, loading it if necessary.

    `values` does what `--set` does. A network that is loaded already takes values only for the
    parameters that it has left.
    """
    if not isinstance(network, AnyNetwork):
        return load_network(network, values)
    return network if values is None else bind_remaining(network, values)


def _read(source: Any, options: GraphOptions, diffusive: bool, delay: Any) -> Specification:
    wait = written(0 if delay is None else delay, "--delay").tree
    if isinstance(source, str) and is_family(source) and not os.path.exists(source):
        _refuse_graph_options(options, f"{source} is a family")
        return family(source, diffusive, wait)
    if isinstance(source, str | os.PathLike):
        options = replace(options, path=as_path(source))
    with at(options.path):
        if options.path:
            source = read_file(options)
        elif not isinstance(source, Mapping):
            source = graph_from_object(source, options)
        if isinstance(source, Graph):
            spec = Specification(node_order(source.nodes))
            spec.use_default_oscillators(options.path)
            add_graph(spec, source, options, diffusive, delay=wait)
            return spec
        flags = {"--diffusive": diffusive, "--delay": delay is not None}
        if flag := next(filter(flags.get, flags), None):
            entry = "diffusive = true" if diffusive else "delay = ..."
            raise InputError(
                f"{flag} is for families and graphs; "
                f"in a network file, write {entry} in each [[link]]"
            )
        _refuse_graph_options(options, "a network file sets its own in [graph]")
    return read_document(source, options.path)


def _refuse_graph_options(options: GraphOptions, reason: str) -> None:
    """Refuse any option for graph files, since the source is none. `reason` says what it is."""
    for name in ("directed", "transpose", "layout", "header", "weight", *END_OPTIONS):
        value = getattr(options, name)
        if value != getattr(GraphOptions, name):
            spelt = options.spell(name, value if isinstance(value, bool) else None)
            raise InputError(f"{spelt} is an option for graph files; {reason}")


def _table(
    path: str | os.PathLike[str] | None, spec: Specification, options: GraphOptions
) -> Layer:
    return {} if path is None else read_node_table(spec, replace(options, path=as_path(path)))
