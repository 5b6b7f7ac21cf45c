"""Read graphs that are already in memory: networkx graphs, arrays and sparse matrices.

The readers of files end here too, once a library has parsed them. Objects are recognised by their
methods, so that no library is imported unless the caller has used it.
"""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from numbers import Number, Real
from typing import TYPE_CHECKING, Any, TypeAlias

from sympy import Expr, I, S

from symred.expressions.python_values import as_list, as_tree, described
from symred.expressions.syntax import Tree
from symred.graphs.graph import Edge, Graph, missing_delay, node_order, note_direction, numbered
from symred.graphs.libraries import NUMERIC_KINDS, Matrix
from symred.graphs.options import END_OPTIONS, UNWEIGHTED, GraphOptions
from symred.graphs.weights import choose_weight, default_weight, note_weight
from symred.support import limits
from symred.support.errors import InputError
from symred.support.messages import located, quoted, shortened

if TYPE_CHECKING:
    import networkx

#: The refusal of a weight that is not real.
COMPLEX_WEIGHT = "a weight must be real; a phase belongs in the lag, beta or beta_j_k"

#: An edge's source, its target, its attributes, and whether it is directed.
AttributedEdge: TypeAlias = tuple[Hashable, Hashable, Mapping[Any, object], bool | None]
#: The size of a square matrix, and the row, column and value of its entries. Zeros may be absent.
_Entries: TypeAlias = tuple[int, Iterable[tuple[int, int, object]]]


def graph_from_object(source: Any, options: GraphOptions) -> Graph:
    """Return the graph of a networkx graph, an array, a sparse matrix or nested lists."""
    if hasattr(source, "is_directed") and hasattr(source, "edges"):
        return _from_networkx(source, options)
    if hasattr(source, "to_csv"):  # a data frame, whose labels an array would lose
        raise InputError("for a data frame, pass networkx.from_pandas_adjacency(frame) or the like")
    has_rows = bool(source.shape) if hasattr(source, "shape") else as_list(source) is not None
    if not has_rows:
        raise InputError(
            "a network is a family, a path, a dictionary, a networkx graph or a matrix, "
            f"not {described(source)}"
        )
    return from_matrix(source, options)


def _from_networkx(graph: "networkx.Graph", options: GraphOptions) -> Graph:
    options.refuse_end_columns("a networkx graph")
    limits.check_count(len(graph), limits.NODES, "nodes")
    limits.check_count(graph.number_of_edges(), limits.LINKS, "links")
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
    """Return the graph of edges with named attributes, one of which may be the weight.

    `labels` gives the label of each node, by the key that the edges use for it.
    """
    places = {node: place for place, node in enumerate(labels)}
    chosen, keys = _weight_attribute(edges, options)
    default = S.Zero if options.for_delays else default_weight(chosen)
    result, missing = [], 0
    for j, k, data, directed in edges:
        values = [data[key] for key in keys if key in data]
        if not values:
            missing += 1
            if default:
                result.append(Edge(places[j], places[k], default, directed))
            continue
        try:
            result.append(Edge(places[j], places[k], _weight(values[0], options), directed))
        except InputError as error:
            raise located(f"edge {shortened(labels[j])} -> {shortened(labels[k])}", error) from None
    if missing and chosen is not None:
        outcome = "took 1" if default else "left them out"
        options.note(f"{missing:,} of {len(edges):,} edges have no {quoted(chosen)}; {outcome}")
    return Graph(list(labels.values()), result)


def _weight_attribute(
    edges: Sequence[AttributedEdge], options: GraphOptions
) -> tuple[str | None, list[Hashable]]:
    """Return the name of the weights, and the keys that spell it in one letter case or another."""
    keys = {str(key): key for _, _, data, _ in edges for key in data}
    not_numeric = {
        str(key) for _, _, data, _ in edges for key, value in data.items() if not _is_number(value)
    }
    numeric = [name for name in keys if name not in not_numeric]
    chosen = choose_weight(keys, numeric, options)
    note_weight(chosen, numeric, options)
    if chosen is None:
        return None, []
    spellings = [key for name, key in keys.items() if name.lower() == chosen.lower()]
    if any(sum(key in data for key in spellings) > 1 for _, _, data, _ in edges):
        return chosen, [keys[chosen]]  # they are two attributes, and not one spelt two ways
    return chosen, spellings


def from_matrix(matrix: Matrix, options: GraphOptions) -> Graph:
    """Return the graph in which entry [source, target] is the weight of a link."""
    if options.layout == "edges":
        return _from_rows(matrix, options)
    options.refuse_end_columns("a matrix")
    if options.weight not in (None, UNWEIGHTED):
        raise located(
            options.spell("weight"), f"a matrix has no columns to choose; give only {UNWEIGHTED}"
        )
    count, entries = (_sparse if hasattr(matrix, "tocoo") else _dense)(matrix, options)
    edges = []
    for j, k, value in _without_undefined_diagonal(list(entries), count, options):
        try:
            weight = _weight(value, options)
        except InputError as error:
            raise located(f"row {j + 1}, column {k + 1}", error) from None
        if weight is not S.Zero:
            edges.append(Edge(j, k, S.One if options.is_unweighted else weight, True))
    note_direction(edges, options)
    return Graph(numbered(count), edges, labelled=False)


def _without_undefined_diagonal(
    entries: list[tuple[int, int, object]], count: int, options: GraphOptions
) -> list[tuple[int, int, object]]:
    """Drop NaN and infinity from the diagonal, where they usually stand for "does not apply".

    A matrix with no number anywhere is left as it is, to be refused at its first entry.
    """
    kept = [(j, k, value) for j, k, value in entries if j != k or not _is_undefined(value)]
    if len(kept) == len(entries):
        return entries
    if len(entries) == count**2 and all(_is_undefined(value) for _, _, value in entries):
        return entries
    options.note("took NaN or infinity on the diagonal as 0")
    return kept


def check_square(shape: Sequence[int], hint: str = "") -> int:
    """Return the number of nodes of a matrix with this shape. `hint` ends a refusal."""
    if len(shape) != 2 or shape[0] != shape[1]:
        if len(shape) == 3:
            hint = "; of a stack of matrices, pass one slice"
        raise InputError(f"the matrix is {' by '.join(map(str, shape))}, not square{hint}")
    limits.check_count(shape[0], limits.NODES, "nodes")
    return int(shape[0])


def _size(shape: Sequence[int], options: GraphOptions) -> int:
    """Return the number of nodes of a matrix, or refuse a shape that may be an edge list's."""
    is_narrow = tuple(shape[1:]) in ((2,), (3,))
    hint = f"; for an edge list, use {options.spell('layout', 'edges')}" if is_narrow else ""
    return check_square(shape, hint)


def _sparse(matrix: Matrix, options: GraphOptions) -> _Entries:
    count = _size(matrix.shape, options)
    limits.check_count(matrix.nnz, limits.LINKS, "links")
    entries = matrix.tocoo()
    return count, zip(entries.row.tolist(), entries.col.tolist(), _items(entries.data), strict=True)


def _dense(matrix: Matrix, options: GraphOptions) -> _Entries:
    import numpy as np

    if not isinstance(matrix, np.ndarray):
        rows = _rows(matrix)
        count = _size((len(rows), len(rows[0]) if rows else 0), options)
        entries = (
            (j, k, value)
            for j, row in enumerate(rows)
            for k, value in enumerate(row)
            if not (isinstance(value, int | float) and value == 0)
        )
        return count, entries
    array = np.asarray(np.ma.filled(matrix, 0))
    count = _size(array.shape, options)
    if array.dtype.kind in "OU":  # Python objects or text
        return _dense(array.tolist(), options)
    if array.dtype.kind not in NUMERIC_KINDS:
        raise InputError(f"the matrix holds {shortened(array.dtype)}, not numbers")
    limits.check_count(int(np.count_nonzero(array)), limits.LINKS, "links")
    j, k = np.nonzero(array)
    return count, zip(j.tolist(), k.tolist(), _items(array[j, k]), strict=True)


def _rows(matrix: Matrix) -> list[list[object]]:
    """Return the rows of an array or of nested lists, which must be equally long."""
    rows = []
    for number, item in enumerate(matrix.tolist() if hasattr(matrix, "tolist") else matrix, 1):
        row = as_list(item)
        if row is None:
            raise InputError(f"row {number} of the matrix is not a list")
        rows.append(row)
        if len(row) != len(rows[0]):
            raise InputError(f"row {number} has {len(row)} entries, but row 1 has {len(rows[0])}")
    return rows


def _from_rows(table: Matrix, options: GraphOptions) -> Graph:
    """Return the graph of an array with a row for each edge: two ends, and perhaps a weight."""
    if hasattr(table, "shape"):
        limits.check_count(table.shape[0], limits.LINKS, "links")
    is_sparse_and_narrow = hasattr(table, "tocoo") and table.shape[1] <= 3
    rows = _rows(table.toarray() if is_sparse_and_narrow else table)
    if not rows or len(rows[0]) not in (2, 3):
        raise InputError("an edge list has two or three columns: source, target and weight")
    source, target, *rest = _column_order(len(rows[0]), options)
    edges: list[AttributedEdge] = [
        (_label(row[source]), _label(row[target]), {"weight": row[rest[0]]} if rest else {}, None)
        for row in rows
    ]
    if rest:
        weight = "" if options.weight == UNWEIGHTED else f", and column {rest[0] + 1} as the weight"
        options.note(f"took columns {source + 1} and {target + 1} as source and target{weight}")
    return from_attributes({end: str(end) for edge in edges for end in edge[:2]}, edges, options)


def _column_order(width: int, options: GraphOptions) -> list[int]:
    """Return the columns of an array of edges in the order source, target, weight."""
    free = [str(column + 1) for column in range(width)]
    chosen = {}
    for name in END_OPTIONS:
        if (value := getattr(options, name)) is not None:
            if str(value) not in free:
                raise located(options.spell(name), f"give one of the columns {', '.join(free)}")
            free.remove(str(value))
            chosen[name] = str(value)
    ends = [chosen.get(name) or free.pop(0) for name in END_OPTIONS]
    return [int(number) - 1 for number in ends + free]


def _label(value: object) -> str:
    """Return the label of a node that an array may hold as a float, such as 3.0."""
    if isinstance(value, float) and not value.is_integer():
        raise InputError(f"{value} is not a node's label")
    return str(int(value) if isinstance(value, float) else value)


def _items(values: Matrix) -> list[object]:
    """Return an array's items as Python numbers.

    Floats of fewer than 64 bits are kept as they are, since their 0.1 would become 0.10000000149.
    """
    return list(values) if values.dtype.name in ("float16", "float32") else list(values.tolist())


def _is_number(value: object) -> bool:
    return isinstance(value, Number | Expr) and not isinstance(value, bool)


def _is_undefined(value: object) -> bool:
    """Return whether the value is NaN or infinite."""
    if isinstance(value, Decimal):
        return not value.is_finite()
    return isinstance(value, Real) and (value != value or abs(value) == math.inf)


def _weight(value: Any, options: GraphOptions) -> Tree:
    """Return the exact weight, or delay, that a number or an expression stands for."""
    if options.for_delays and _is_undefined(value):
        return missing_delay(f"but {value}")
    is_truth_value = type(value).__name__ in ("bool", "bool_")  # Python's or numpy's
    weight = as_tree(int(value) if is_truth_value else value)
    if isinstance(weight, Expr) and not weight.is_Rational and weight.has(I):
        raise InputError(COMPLEX_WEIGHT)
    return weight
