"""Graphs that are already in memory: networkx graphs, arrays and sparse matrices."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from numbers import Number
from typing import Any

from sympy import Expr, I, S

from symred.expressions.python_values import as_list, as_tree, described
from symred.expressions.syntax import Tree
from symred.graphs.graph import (
    Edge,
    Graph,
    choose_weight,
    default_weight,
    node_order,
    note_direction,
    numbered,
)
from symred.graphs.options import UNWEIGHTED, GraphOptions
from symred.support import limits
from symred.support.errors import InputError
from symred.support.messages import located, quoted, shortened

#: Source, target, attributes, and whether it is directed.
AttributedEdge = tuple[Hashable, Hashable, Mapping[Any, Any], bool | None]


def graph_from_object(source: Any, options: GraphOptions) -> Graph:
    """A networkx graph, or a matrix."""
    if hasattr(source, "is_directed") and hasattr(source, "edges"):
        return _from_networkx(source, options)
    if hasattr(source, "to_csv"):  # a data frame, whose labels an array would lose
        raise InputError("for a data frame, pass networkx.from_pandas_adjacency(frame) or the like")
    if as_list(source) is None if not hasattr(source, "shape") else not source.shape:
        raise InputError(
            "a network is a family, a path, a dictionary, a networkx graph or a matrix, "
            f"not {described(source)}"
        )
    return from_matrix(source, options)


def _from_networkx(graph: Any, options: GraphOptions) -> Graph:
    directed = graph.is_directed()
    if options.directed and not directed:
        raise InputError("an undirected networkx graph keeps no directions; pass a DiGraph")
    labels = {node: str(node) for node in graph}
    if node_order(list(labels.values())) != tuple(labels.values()):
        options.note("sorted the nodes by value, which is not the graph's own order")
    edges = [(j, k, data, directed) for j, k, data in graph.edges(data=True)]
    return from_attributes(labels, edges, options)


def from_attributes(
    labels: Mapping[Any, str], edges: Sequence[AttributedEdge], options: GraphOptions
) -> Graph:
    """A graph whose edges carry named attributes, one of which may be the weight."""
    places = {node: place for place, node in enumerate(labels)}
    names = {str(name): name for _, _, data, _ in edges for name in data}
    texts = {str(n) for _, _, data, _ in edges for n, v in data.items() if not _is_number(v)}
    chosen = choose_weight(names, (name for name in names if name not in texts), options)
    spellings = [name for text, name in names.items() if text.lower() == str(chosen).lower()]
    if any(sum(name in data for name in spellings) > 1 for _, _, data, _ in edges):
        spellings = [names[str(chosen)]]  # then they are two attributes, not one spelt two ways
    result, missing, default = [], 0, S.Zero if options.for_delays else default_weight(chosen)
    for j, k, data, directed in edges:
        values = [data[name] for name in spellings if name in data]
        missing += not values
        try:
            if values or default:
                weight = _weight(values[0]) if values else default
                result.append(Edge(places[j], places[k], weight, directed))
        except InputError as error:
            raise located(f"edge {shortened(labels[j])} -> {shortened(labels[k])}", error) from None
    if missing and chosen is not None:
        outcome = "took 1" if default else "left them out"
        options.note(f"{missing:,} of {len(edges):,} edges have no {quoted(chosen)}; {outcome}")
    return Graph(list(labels.values()), result)


def from_matrix(matrix: Any, options: GraphOptions) -> Graph:
    """Entry [source, target] is the weight of a link."""
    if options.layout == "edges":
        return _from_rows(matrix, options)
    if options.weight not in (None, UNWEIGHTED):
        raise InputError(f"--weight: a matrix has no columns to choose from, but {UNWEIGHTED}")
    count, entries = _sparse(matrix) if hasattr(matrix, "tocoo") else _dense(matrix)
    edges = []
    for j, k, value in entries:
        try:
            weight = _weight(value)
        except InputError as error:
            raise located(f"row {j + 1}, column {k + 1}", error) from None
        if weight is not S.Zero:
            edges.append(Edge(j, k, S.One if options.weight else weight, True))
    note_direction(edges, options)
    return Graph(numbered(count), edges, labelled=False)


def check_square(shape: Sequence[int]) -> int:
    """The number of nodes of a matrix with this shape."""
    if len(shape) != 2 or shape[0] != shape[1]:
        hint = "; for an edge list, use --as edges" if tuple(shape[1:]) in ((2,), (3,)) else ""
        if len(shape) == 3:
            hint = "; of a stack of matrices, pass one slice"
        raise InputError(f"the matrix is {' by '.join(map(str, shape))}, not square{hint}")
    limits.check_count(shape[0], limits.NODES, "nodes")
    return int(shape[0])


def _sparse(matrix: Any) -> tuple[int, Iterable[tuple[int, int, Any]]]:
    count = check_square(matrix.shape)
    limits.check_count(matrix.nnz, limits.LINKS, "links")
    entries = matrix.tocoo()
    return count, zip(entries.row.tolist(), entries.col.tolist(), _items(entries.data), strict=True)


def _dense(matrix: Any) -> tuple[int, Iterable[tuple[int, int, Any]]]:
    import numpy as np

    if not isinstance(matrix, np.ndarray):
        rows = _rows(matrix)
        return check_square((len(rows), len(rows[0]) if rows else 0)), (
            (j, k, value) for j, row in enumerate(rows) for k, value in enumerate(row)
        )
    array = np.asarray(np.ma.filled(matrix, 0))
    count = check_square(array.shape)
    if array.dtype.kind in "OU":
        return _dense(array.tolist())
    if array.dtype.kind not in "biufc":
        raise InputError(f"the matrix holds {shortened(array.dtype)}, not numbers")
    limits.check_count(int(np.count_nonzero(array)), limits.LINKS, "links")
    j, k = np.nonzero(array)
    return count, zip(j.tolist(), k.tolist(), _items(array[j, k]), strict=True)


def _rows(matrix: Any) -> list[list[Any]]:
    rows = []
    for number, item in enumerate(matrix.tolist() if hasattr(matrix, "tolist") else matrix, 1):
        row = as_list(item)
        if row is None:
            raise InputError(f"row {number} of the matrix is not a list")
        rows.append(row)
        if len(row) != len(rows[0]):
            raise InputError(f"row {number} has {len(row)} entries, but row 1 has {len(rows[0])}")
    return rows


def _from_rows(table: Any, options: GraphOptions) -> Graph:
    rows = _rows(table.toarray() if hasattr(table, "tocoo") and table.shape[1] < 4 else table)
    if not rows or len(rows[0]) not in (2, 3):
        raise InputError("an edge list has two or three columns: source, target and weight")
    edges: list[AttributedEdge] = [
        (_label(j), _label(k), {"weight": rest[0]} if rest else {}, None) for j, k, *rest in rows
    ]
    return from_attributes({end: str(end) for edge in edges for end in edge[:2]}, edges, options)


def _label(value: Any) -> str:
    if isinstance(value, float) and not value.is_integer():
        raise InputError(f"{value} is not a node's label")
    return str(int(value) if isinstance(value, float) else value)


def _items(values: Any) -> list[Any]:
    """Python's own numbers, but for short floats, whose 0.1 would gain digits on the way."""
    return list(values) if values.dtype.name in ("float16", "float32") else list(values.tolist())


def _is_number(value: Any) -> bool:
    return isinstance(value, Number | Expr) and not isinstance(value, bool)


def _weight(value: Any) -> Tree:
    weight = as_tree(int(value) if type(value).__name__ in ("bool", "bool_") else value)
    if isinstance(weight, Expr) and not weight.is_Rational and weight.has(I):
        raise InputError("a weight must be real; a phase belongs in the lag, beta or beta_j_k")
    return weight
