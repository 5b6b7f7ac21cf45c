"""The one way in: from whatever describes a network to a `Network` or a `GeneralNetwork`."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Literal

from symred.expressions.python_values import as_path, described
from symred.graphs.options import GraphOptions
from symred.network.binding.bind import bind
from symred.network.binding.values import Layer
from symred.network.building.assemble import build
from symred.network.model import AnyNetwork
from symred.network.reading.entries import read_values
from symred.network.reading.node_table import read_node_table
from symred.network.reading.source import read_source
from symred.network.reading.xppaut.merge import needed_cell_values, refuse_time
from symred.network.sources import NetworkLike, NetworkSource, ParameterValues, Value
from symred.network.substitute import bind_remaining
from symred.support.errors import InputError
from symred.support.spelling import option_name


def load_network(
    source: NetworkSource,
    values: ParameterValues | None = None,
    *,
    symbolic: bool = False,
    diffusive: bool = False,
    delay: Value | None = None,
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

    Every function that takes a network also takes its source. Call this one to use the options
    below, to look at the network, or to read a large one only once.

    Parameters
    ----------
    source : str, path, dict, networkx graph or matrix
        A family such as ``"chain:3"``; the path of a network file, a graph file or an XPPAUT file;
        a dictionary shaped like a network file, which may contain SymPy expressions; a networkx
        graph; or an N × N matrix of weights indexed by ``[source, target]``, as an array, a sparse
        matrix or nested lists.
    values : dict, optional
        Numbers or expressions by name; they win over the file's values. A stem such as
        ``"omega"`` sets its whole family: to one value, to a list in node order, or to a
        dictionary by label. Parameters without a value stay symbols.
    symbolic : bool, optional
        Keep the symbols to which the file gives values. Those values become ``defaults``.
    diffusive : bool, optional
        Make every link of a family or a graph carry the source's amplitude minus the target's.
    delay : number or str, optional
        The delay of every link of a family or a graph. By default there is none.
    node_table : path, optional
        A table of values with a row for each node and a column for each parameter.
    directed : bool, optional
        Whether a graph's links act in one direction only. By default the file says so, or a note
        says what was assumed.
    transpose : bool, optional
        Reverse every link of a graph.
    layout : {"matrix", "edges"}, optional
        Whether a table is a matrix or an edge list. By default this is detected.
    header : bool, optional
        Whether a table's first row contains headings. By default this is detected.
    weight : str, optional
        The column, attribute or MATLAB variable with the weights, or ``"none"`` for weights of 1.
    decimal : {"point", "comma"}, optional
        The decimal mark in tables. By default this is detected.
    encoding : str, optional
        The encoding of a text file that has no byte-order mark. By default this is detected.
    source_column, target_column : str or int, optional
        The columns of an edge list with the two ends of each link, by heading or by number from 1.
        By default the headings decide, or else the first two columns are the ends.

    Returns
    -------
    Network or GeneralNetwork
        A ``GeneralNetwork`` if the source has a ``[model]``, and otherwise a ``Network``. Both
        have ``nodes``, the N labels; ``parameters``, the names that are left without a value;
        ``links``, whose ends are positions in ``nodes``; and ``to_frame``. Jupyter shows either
        as tables.

    Raises
    ------
    InputError
        If the input is faulty or ambiguous. The message names the place and the cause.

    Examples
    --------
    >>> import symred
    >>> network = symred.load_network("chain:2", {"omega": [1, 1.1], "beta": 0})
    >>> network.nodes, network.omega, network.parameters
    (('1', '2'), (1, 11/10), ('alpha', 'c_1_2', 'c_2_1'))
    """
    _check_is_dictionary(values)
    options = GraphOptions(
        directed, transpose, layout, header, weight, decimal, encoding, source_column, target_column
    )
    spec = read_source(source, options, diffusive, delay, given_names=values or ())

    def table_at(path: str | os.PathLike[str] | None) -> Layer:
        return {} if path is None else read_node_table(spec, replace(options, path=as_path(path)))

    # The caller's layers of values, and then the file's. An earlier layer overrides a later one.
    given = [read_values(values or {}, spec, option_name("values")), table_at(node_table)]
    stored = [spec.values, table_at(spec.node_table)]
    stored.append(needed_cell_values(spec, [*given, *stored]))
    network = build(bind(spec, given, stored, symbolic))
    refuse_time(spec, network)
    return network


def as_network(network: NetworkLike, values: ParameterValues | None = None) -> AnyNetwork:
    """Return the network that a public function was given, loading it if necessary.

    `values` does what `--set` does. A network that is loaded already takes values only for the
    parameters that it has left.
    """
    if not isinstance(network, AnyNetwork):
        return load_network(network, values)
    _check_is_dictionary(values)
    return bind_remaining(network, values) if values else network


def _check_is_dictionary(values: object) -> None:
    if values is not None and not isinstance(values, Mapping):
        raise InputError(f"values: expected a dictionary by name, not {described(values)}")
