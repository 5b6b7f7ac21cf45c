"""An adjacency matrix as text, with labels above it, beside it, both or neither."""

import re
from collections.abc import Iterable

from sympy import S

from symred.graphs.graph import Edge, Graph, note_direction, numbered
from symred.graphs.options import UNWEIGHTED, GraphOptions
from symred.graphs.tables.cells import Row, usual_width
from symred.graphs.tables.headers import end_columns
from symred.graphs.tables.lookalikes import could_be_edges
from symred.graphs.tables.numerals import decimal_mark, is_numeric, number
from symred.support import limits
from symred.support.errors import InputError
from symred.support.messages import listed, located, quoted

_OR_EDGES = "; if this is an edge list, use --as edges"


def read_matrix(
    header: Row | None, rows: list[Row], delimiter: str, options: GraphOptions
) -> Graph:
    """Entry [source, target] is the weight of a link."""
    hint = _OR_EDGES if not options.layout and could_be_edges(rows) else ""
    if options.weight not in (None, UNWEIGHTED):
        raise InputError(f"--weight: this is a matrix, which has no column of weights{hint}")
    count = len(rows)
    beside = _has_row_labels(header, rows)
    _check_shape(rows, beside, hint)
    labels, columns = _labels(header, [row.cells[0] for row in rows] if beside else None, count)
    cells = ((line, cell) for line, row in rows for cell in row[beside:])
    mark = decimal_mark(cells, delimiter, options)
    edges = []
    for j, (line, row) in enumerate(rows):
        for place, cell in enumerate(row[beside:]):
            try:
                weight = S.Zero if cell == "0" else number(cell, mark)
            except InputError as error:
                raise located(f"line {line}, column {place + beside + 1}", error) from None
            if weight is not S.Zero:
                edges.append(Edge(j, columns[place], S.One if options.weight else weight, True))
        limits.check_count(len(edges), limits.LINKS, "links")
    _state_guesses(header, labels, edges, options)
    return Graph(
        labels or numbered(count), edges, labelled=labels is not None, are_rows=bool(labels)
    )


def folded(labels: Iterable[str]) -> list[str]:
    """Labels without their order and their letter case."""
    return sorted(label.casefold() for label in labels)


def _has_row_labels(header: Row | None, rows: list[Row]) -> bool:
    if not any(is_numeric(row.cells[0]) for row in rows):
        return True
    if header is not None and not header.cells[0]:
        return True
    named = header is not None or not all(is_numeric(row.cells[0]) for row in rows)
    return named and usual_width(rows) == len(rows) + 1


def _check_shape(rows: list[Row], beside: bool, hint: str) -> None:
    widths = [len(row.cells) - beside for row in rows]
    width = len(rows) if len(rows) in widths else usual_width(rows) - beside
    for row, found in zip(rows, widths, strict=True):
        if found != width:
            raise InputError(
                f"line {row.line}: the matrix is ragged: this row has {found} entries, "
                f"but others have {width}{hint}"
            )
    if width != len(rows):
        if len(rows) == width + 1 and not beside and len(set(rows[0].cells)) == width > 3:
            hint = "; if the first row holds labels, use --header"
        raise InputError(f"the matrix is not square: {len(rows)} rows of {width} entries{hint}")


def _labels(
    header: Row | None, beside: list[str] | None, count: int
) -> tuple[list[str] | None, list[int]]:
    """The nodes in the order of the rows, and the node of each column."""
    in_order = list(range(count))
    if header is None:
        return beside, in_order
    if len(header.cells) not in (count, count + (beside is not None)):
        raise InputError(f"line {header.line}: {len(header.cells)} headings for {count} columns")
    above = header.cells[-count:]
    if beside is None:
        return above, in_order
    places = {label: j for j, label in enumerate(beside)}
    if sorted(above) == sorted(beside):
        return beside, [places[label] for label in above]
    by_case = {label.casefold(): j for j, label in enumerate(beside)}
    if folded(above) == sorted(by_case):
        return beside, [by_case[label.casefold()] for label in above]
    # R and pandas make up headings where a matrix has none.
    made_up = [re.sub("^[VX]", "", label) for label in above]
    counting = [[str(k + first) for k in in_order] for first in (0, 1)]
    if made_up == beside or (made_up in counting and places.keys().isdisjoint(above)):
        return beside, in_order
    if beside in counting and places.keys().isdisjoint(above):
        return above, in_order
    stray = next((label for label in above if label not in places), None)
    cause = "a label is repeated" if stray is None else f"no row is labelled {quoted(stray)}"
    raise InputError(f"line {header.line}: rows and columns must name the same nodes, but {cause}")


def _state_guesses(
    header: Row | None, labels: list[str] | None, edges: list[Edge], options: GraphOptions
) -> None:
    named = f" of {listed(labels, 3)}" if labels else ""
    note_direction(edges, options, named, is_guess=options.layout is None)
    if header and labels and len(header.cells) > len(labels) and not options.transpose:
        corner = header.cells[0]
        if end_columns(re.split(r"[\\/]", corner))[1] == 0:
            options.note(f"the corner {quoted(corner)} hints that rows are targets: --transpose?")
