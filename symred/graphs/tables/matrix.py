"""Read an adjacency matrix from rows of cells, with labels above it, beside it, both or neither."""

import re

from sympy import S

from symred.graphs.graph import Edge, Graph, missing_delay, note_direction, numbered
from symred.graphs.options import UNWEIGHTED, GraphOptions
from symred.graphs.tables.cells import Row, usual_width
from symred.graphs.tables.headers import end_columns
from symred.graphs.tables.numerals import decimal_mark, is_missing, is_numeric, weight_in
from symred.graphs.tables.shapes import could_be_edges, folded, numberings
from symred.support import limits
from symred.support.errors import InputError
from symred.support.messages import listed, located, quoted


def read_matrix(
    header: Row | None,
    rows: list[Row],
    delimiter: str,
    options: GraphOptions,
    has_row_labels: bool | None = None,
) -> Graph:
    """Return the graph in which entry [source, target] is the weight of a link.

    `has_row_labels` says whether each row starts with its label, if that is known already.
    """
    hint = ""
    if not options.layout and could_be_edges(rows):
        hint = f"; if this is an edge list, use {options.spell('layout', 'edges')}"
    if options.weight not in (None, UNWEIGHTED):
        raise located(
            options.spell("weight"), f"this is a matrix, which has no column of weights{hint}"
        )
    options.refuse_end_columns("a matrix")
    if has_row_labels is None:
        has_row_labels = _has_row_labels(header, rows)
    first = int(has_row_labels)
    _check_shape(rows, first, hint, options)
    row_labels = [row.cells[0] for row in rows] if has_row_labels else None
    labels, targets = _labels(header, row_labels, len(rows))
    edges = _edges(rows, first, targets, delimiter, options)
    _note_guesses(header, labels, edges, options)
    return Graph(
        labels or numbered(len(rows)),
        edges,
        labelled=labels is not None,
        is_labelled_matrix=bool(labels),
    )


def _edges(
    rows: list[Row], first: int, targets: list[int], delimiter: str, options: GraphOptions
) -> list[Edge]:
    """Return an edge for each entry but zeros. The entries start in the column `first`."""
    cells = ((line, cell) for line, row in rows for cell in row[first:])
    mark = decimal_mark(cells, delimiter, options)
    edges: list[Edge] = []
    blanks, on_diagonal = 0, ""
    for source, (line, row) in enumerate(rows):
        for column, (target, cell) in enumerate(zip(targets, row[first:], strict=True), first + 1):
            if cell == "0":
                continue
            if not cell:
                blanks += 1
            elif options.for_delays and is_missing(cell):
                where = f"on line {line}, column {column}, but {quoted(cell)}"
                edges.append(Edge(source, target, missing_delay(where), True))
            elif source == target and is_missing(cell):
                on_diagonal = cell
            else:
                try:
                    weight = weight_in(cell, mark)
                except InputError as error:
                    raise located(f"line {line}, column {column}", error) from None
                if weight is not S.Zero:
                    edges.append(
                        Edge(source, target, S.One if options.is_unweighted else weight, True)
                    )
        limits.check_count(len(edges), limits.LINKS, "links")
    if blanks:
        options.note(f"took blank cells as 0: {blanks:,} in all")
    if on_diagonal:
        options.note(f"took {quoted(on_diagonal)} on the diagonal as no link")
    return edges


def _has_row_labels(header: Row | None, rows: list[Row]) -> bool:
    """Return whether the first column holds labels, and not entries."""
    if not any(is_numeric(row.cells[0]) for row in rows):
        return True
    if header is not None and not header.cells[0]:
        return True
    has_names = header is not None or not all(is_numeric(row.cells[0]) for row in rows)
    return has_names and usual_width(rows) == len(rows) + 1


def _check_shape(rows: list[Row], first: int, hint: str, options: GraphOptions) -> None:
    """Refuse entries that do not form a square. `hint` ends the message."""
    widths = [len(row.cells) - first for row in rows]
    width = len(rows) if len(rows) in widths else usual_width(rows) - first
    for row, found in zip(rows, widths, strict=True):
        if found != width:
            raise InputError(
                f"line {row.line}: the matrix is ragged: this row has {found} entries, "
                f"but others have {width}{hint}"
            )
    if width != len(rows):
        has_spare_row = len(rows) == width + 1 and first == 0
        if has_spare_row and width > 3 and len(set(rows[0].cells)) == width:
            hint = f"; if the first row holds labels, use {options.spell('header', True)}"
        raise InputError(f"the matrix is not square: {len(rows)} rows of {width} entries{hint}")


def _labels(
    header: Row | None, beside: list[str] | None, count: int
) -> tuple[list[str] | None, list[int]]:
    """Return the labels in the order of the rows, and the position of each column's node."""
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
    # R and pandas make up headings where a matrix has none: V1, X1, or plain numbers.
    made_up = [re.sub("^[VX]", "", label) for label in above]
    counting = numberings(count)
    if made_up == beside or (made_up in counting and places.keys().isdisjoint(above)):
        return beside, in_order
    if beside in counting and places.keys().isdisjoint(above):
        return above, in_order
    stray = next((label for label in above if label not in places), None)
    cause = "a label is repeated" if stray is None else f"no row is labelled {quoted(stray)}"
    raise InputError(f"line {header.line}: rows and columns must name the same nodes, but {cause}")


def _note_guesses(
    header: Row | None, labels: list[str] | None, edges: list[Edge], options: GraphOptions
) -> None:
    """Say how the matrix was read, and whether its corner, as in `to/from`, says otherwise."""
    named = f" of {listed(labels, 3)}" if labels else ""
    note_direction(edges, options, named, is_guess=options.layout is None)
    if header and labels and len(header.cells) > len(labels) and not options.transpose:
        corner = header.cells[0]
        _, target = end_columns(re.split(r"[\\/]", corner))
        if target == 0:
            options.note(
                f"the corner {quoted(corner)} hints that rows are targets; "
                f"if so, use {options.spell('transpose', True)}"
            )
