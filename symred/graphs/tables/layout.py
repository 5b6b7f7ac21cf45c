"""Read a plain table as a matrix or as an edge list, whichever it is.

No mark in the table says which, so the header, the shape and the cells decide. A table that fits
both readings equally is refused.
"""

from dataclasses import replace

from symred.graphs.graph import Graph
from symred.graphs.options import GraphOptions
from symred.graphs.tables.cells import Row, first_line, read_table, usual_width
from symred.graphs.tables.direction import is_konect, stated_direction
from symred.graphs.tables.edge_list import read_edges
from symred.graphs.tables.gaps import matrix_with_gaps
from symred.graphs.tables.lookalikes import refuse_lookalike
from symred.graphs.tables.matrix import read_matrix
from symred.graphs.tables.numerals import integer_text, is_numeric
from symred.graphs.tables.shapes import (
    all_numbers,
    could_be_numbered_edges,
    is_matrix_without_loops,
    labels_columns,
)
from symred.graphs.tables.titles import divide, is_known_header
from symred.support.errors import InputError
from symred.support.messages import quoted


def read_text_graph(text: str, options: GraphOptions, directed: bool | None = None) -> Graph:
    """Return the graph of an edge list or an adjacency matrix.

    `directed` is what another file says about the direction, if one does.
    """
    if options.chooses_ends and options.layout is None and not options.for_delays:
        options = replace(options, layout="edges")
    if (block := matrix_with_gaps(text, options)) is not None:
        _note_titles(block.titles, options)
        return read_matrix(block.header, block.rows, block.delimiter, options, block.has_row_labels)
    table = read_table(text, options)
    titles, header, rows = divide(table, options)
    if not rows:
        raise InputError("there is a header, but no row below it")
    _note_titles(titles, options)
    layout = options.layout or ("edges" if is_konect(table.comments) else None)
    if layout is None:
        refuse_lookalike(table, header, rows, options)
        layout = _layout(header, rows, options)
    if layout == "matrix":
        return read_matrix(header, rows, table.delimiter, options)
    if directed is None:
        directed = stated_direction([*table.comments, *titles])
    return read_edges(header, rows, table.delimiter, directed, options)


def _note_titles(titles: list[Row], options: GraphOptions) -> None:
    if titles:
        where = first_line([title.line for title in titles])
        options.note(f"skipped {where} as a title: {quoted(' '.join(titles[0].cells).strip())}")


def _layout(header: Row | None, rows: list[Row], options: GraphOptions) -> str:
    """Return "matrix" or "edges", or refuse a table that could be either."""
    count, width = len(rows), usual_width(rows)
    if header is not None:
        if labels_columns(header, rows):
            return "matrix"
        if is_known_header(header.cells, rows, options):
            return "edges"
        if not header.cells[0] and not _is_indexed(header, rows):
            return "matrix"
    if _mostly_numbers(rows, slice(None)):
        return _layout_of_numbers(header, rows, options)
    # Labels beside numbers: a matrix, unless there is room for just a target and a weight.
    labelled = not any(is_numeric(row.cells[0]) for row in rows)
    if labelled and width > 2 and _mostly_numbers(rows, slice(1, None)):
        if width == 3 and count == 2 and header is None:
            raise _ambiguous(options)
        if width > 3 or count == 2:
            return "matrix"
    return "edges"


def _layout_of_numbers(header: Row | None, rows: list[Row], options: GraphOptions) -> str:
    """Return the layout of rows of numbers, where an edge list has two or three columns."""
    count, width = len(rows), usual_width(rows)
    widths = {len(row.cells) for row in rows}
    if widths == {count}:
        if could_be_numbered_edges(rows):
            raise _ambiguous(options)
        return "matrix"
    if header is not None:
        return "matrix" if count == width else "edges"
    has_spare_row = widths == {count - 1} and width > 2
    if has_spare_row and len(set(rows[0].cells)) == width and is_matrix_without_loops(rows[1:]):
        raise InputError(
            f"line {rows[0].line}: this row seems to label the columns of a matrix; "
            f"say so with {options.spell('header', True)}"
        )
    if max(widths) > 3 or width == 1:
        return "matrix"
    if count <= 3 and (len(widths) > 1 or _has_zero_weight(rows)):
        return "matrix"  # whose reader says what is wrong, and how to ask for an edge list
    return "edges"


def _ambiguous(options: GraphOptions) -> InputError:
    return InputError(
        "this table could be a matrix or an edge list; say which with "
        f"{options.spell('layout', 'matrix')} or {options.spell('layout', 'edges')}"
    )


def _is_indexed(header: Row, rows: list[Row]) -> bool:
    """Return whether a first column without a heading only numbers the rows of an edge list."""
    numbered = all(row.cells[0].isdecimal() for row in rows)
    return numbered and len(header.cells) in (3, 4) and len(rows) != len(header.cells) - 1


def _mostly_numbers(rows: list[Row], columns: slice) -> bool:
    """Return whether these columns hold numbers, but for a few typing errors in a square table."""
    if all_numbers(rows, columns):
        return True
    cells = [cell for row in rows for cell in row.cells[columns]]
    square = len(rows) == len(rows[0].cells[columns]) > 2
    return square and sum(not is_numeric(cell) for cell in cells) < len(rows) - 1


def _has_zero_weight(rows: list[Row]) -> bool:
    return any(integer_text(cell) == "0" for row in rows for cell in row.cells[2:])
