"""Tell a matrix from an edge list, and the header and titles from the data.

No mark in a plain table says which is which, so the shape and the cells decide. Headings such as
`source` are known by name. Any other first row is a header if it differs in kind from the rows
below it, and a title if it does not fit them. A table that fits two readings equally is refused.
"""

from collections.abc import Sequence
from dataclasses import replace

from symred.graphs.graph import Graph
from symred.graphs.options import END_OPTIONS, GraphOptions
from symred.graphs.tables.cells import (
    MOST_TITLE_LINES,
    Row,
    Table,
    first_line,
    read_table,
    usual_width,
)
from symred.graphs.tables.edge_list import read_edges
from symred.graphs.tables.gaps import folded, matrix_with_gaps
from symred.graphs.tables.headers import is_header, is_konect, names_direction, stated_direction
from symred.graphs.tables.lookalikes import refuse_lookalike
from symred.graphs.tables.matrix import read_matrix
from symred.graphs.tables.numerals import integer_text, is_numeric
from symred.support.errors import InputError
from symred.support.messages import quoted

#: Rows below a possible header that are searched for one as wide as it. Rows may end early.
_ROWS_COMPARED = 50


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
    titles, header, rows = _divide(table, options)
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


def _divide(table: Table, options: GraphOptions) -> tuple[list[Row], Row | None, list[Row]]:
    """Divide the rows into titles, a header if there is one, and data."""
    rows = table.rows
    if options.header is False:
        start = next((k for k, row in enumerate(rows) if len(row.cells) > 1), 0)
        return rows[:start], None, rows[start:]
    width = usual_width(rows)
    if found := _known_header(rows, width, options):
        start, header = found
        # Files that were joined repeat their header.
        return rows[:start], header, [r for r in rows[start + 1 :] if r.cells != header.cells]
    start = 0
    while start < min(MOST_TITLE_LINES, len(rows) - 1) and _is_title(rows[start:], width, options):
        start += 1
    titles, rows = rows[:start], rows[start:]
    if options.header or _starts_with_header(rows, options):
        return titles, rows[0], rows[1:]
    for comment in table.comments[-1:]:  # numpy.savetxt writes its header as a comment
        words = _words(comment, width)
        if len(words.cells) == width and _is_known_header(words.cells, rows, options):
            return titles, words, rows
    return titles, None, rows


def _known_header(rows: list[Row], width: int, options: GraphOptions) -> tuple[int, Row] | None:
    """Return the last leading row with headings such as source and target, and its position."""
    found = None
    for start, row in enumerate(rows[:MOST_TITLE_LINES] if options.layout != "matrix" else []):
        words = _words(row, width)
        below = rows[start + 1 :]
        widest = max(2, width, *(len(other.cells) for other in below[:_ROWS_COMPARED]))
        plausible = len(words.cells) <= widest or names_direction(words.cells[:2])
        if plausible and _is_known_header(words.cells, below, options):
            if found is None or words.cells != found[1].cells:
                found = start, words
        # Below a row of data, such words are labels.
        elif len(row.cells) == width and (found or not _has_foreign_labels(row, below)):
            break
    return found


def _is_known_header(names: list[str], rows: list[Row], options: GraphOptions) -> bool:
    """Return whether these are usual headings, or hold one that the user named as an end."""
    chosen = (getattr(options, option) for option in END_OPTIONS)
    words = {name.casefold() for name in chosen if isinstance(name, str) and not is_numeric(name)}
    is_named = bool(words) and words <= {name.casefold() for name in names}
    return is_named or is_header(names, rows)


def _words(row: Row, width: int) -> Row:
    """Split a possible header at its spaces, which it may use although the data do not."""
    words = row.cells[0].replace(",", " ").split() if len(row.cells) == 1 else []
    return Row(row.line, words) if len(words) == width else row


def _has_foreign_labels(row: Row, others: Sequence[Row]) -> bool:
    """Return whether the row starts with words that do not occur as labels in the others."""
    labels = {cell for other in others for cell in other.cells[:2]}
    return not is_numeric(row.cells[0]) and labels.isdisjoint(row.cells[:2])


def _all_numbers(rows: Sequence[Row], columns: slice = slice(None)) -> bool:
    return all(is_numeric(cell) or not cell for row in rows for cell in row.cells[columns])


def _is_title(rows: list[Row], width: int, options: GraphOptions) -> bool:
    """Return whether the first row is a title. `width` is the usual number of cells in a row."""
    row, rest = rows[0], rows[1:]
    cells = [cell for cell in row.cells if cell]
    if _all_numbers([row]) or width == 1 or _labels_columns(row, rest):
        return False
    if len(cells) == 1:
        return True
    if len(row.cells) == width:  # unless the true header is still to come
        return (
            len(rest) > 1 and _has_foreign_labels(row, rest) and _starts_with_header(rest, options)
        )
    if _starts_with_header(rest, options) or (
        _all_numbers(rest, slice(2)) and not is_numeric(cells[0])
    ):
        return True
    if options.header or not _has_foreign_labels(row, rest):
        return False
    if len(cells) == 2 or (len(cells) == 3 and is_numeric(cells[2])):
        raise InputError(
            f"line {row.line}: {quoted(' '.join(cells))} could be a heading or an edge; "
            f"say which with {options.spell('header', True)} or {options.spell('header', False)}"
        )
    return True


def _labels_columns(row: Row, rest: list[Row]) -> bool:
    """Return whether the row names the same nodes as the first column."""
    names = row.cells[-len(rest) :]
    fits = len(row.cells) - len(rest) in (0, 1) and usual_width(rest) == len(rest) + 1
    return fits and folded(names) == folded([other.cells[0] for other in rest])


def _starts_with_header(rows: list[Row], options: GraphOptions) -> bool:
    """Return whether the first row is a header, by how it differs from the rest."""
    row, rest = rows[0], rows[1:]
    if not rest:
        return False
    cells, width = row.cells, usual_width(rest)
    if not cells[0]:
        return True
    if _all_numbers([row]):
        if len(cells) < width:
            return _labels_columns(row, rest)
        # A data frame's columns are numbered unless it has labels.
        counting = [[str(k + first) for k in range(len(rest))] for first in (0, 1)]
        if cells not in counting or width != len(rest) or options.layout == "edges":
            return False
        return width > 3 or options.layout == "matrix" or (width == 3 and _is_hollow(rest))
    if _labels_columns(row, rest) and _all_numbers(rest, slice(1, None)):
        return True
    if len(cells) != width or any(map(is_numeric, cells)) or not _has_foreign_labels(row, rest):
        return False
    # Over text labels, a word in a column of numbers may as well be a faulty weight.
    return any(_all_numbers(rest, slice(k, k + 1)) for k in range(width))


def _is_hollow(rows: list[Row]) -> bool:
    """Return whether the diagonal is zero, and the rows are not those of an edge list."""
    diagonal = [row.cell(k) for k, row in enumerate(rows)]
    return all(integer_text(cell) == "0" for cell in diagonal) and not _could_be_numbered_edges(
        rows
    )


def _could_be_numbered_edges(rows: list[Row]) -> bool:
    """Return whether each row is two different integers, and perhaps a weight other than 0."""
    for _, cells in rows:
        ends = {integer_text(cell) for cell in cells[:2]}
        if len(cells) not in (2, 3) or None in ends or len(ends) == 1:
            return False
        if cells[2:] and integer_text(cells[2]) == "0":
            return False
    return True


def _layout(header: Row | None, rows: list[Row], options: GraphOptions) -> str:
    """Return "matrix" or "edges", or refuse a table that could be either."""
    count, widths = len(rows), {len(row.cells) for row in rows}
    width = usual_width(rows)
    if header is not None:
        if _labels_columns(header, rows):
            return "matrix"
        if _is_known_header(header.cells, rows, options):
            return "edges"
        if not header.cells[0] and not _is_indexed(header, rows):
            return "matrix"
    if _mostly_numbers(rows, slice(None)):
        if widths == {count}:
            if _could_be_numbered_edges(rows):
                raise _ambiguous(options)
            return "matrix"
        if header is not None:
            return "matrix" if count == width else "edges"
        if widths == {count - 1} and len(set(rows[0].cells)) == width > 2 and _is_hollow(rows[1:]):
            raise InputError(
                f"line {rows[0].line}: this row seems to label the columns of a matrix; "
                f"say so with {options.spell('header', True)}"
            )
        if max(widths) > 3 or width == 1:
            return "matrix"
        if count <= 3 and (len(widths) > 1 or _has_zero_weight(rows)):
            return "matrix"  # whose reader says what is wrong, and how to ask for an edge list
        return "edges"
    labelled = not any(is_numeric(row.cells[0]) for row in rows)
    if labelled and width > 2 and _mostly_numbers(rows, slice(1, None)):
        if width == 3 and count == 2 and header is None:
            raise _ambiguous(options)
        if width > 3 or count == 2:
            return "matrix"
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
    if _all_numbers(rows, columns):
        return True
    cells = [cell for row in rows for cell in row.cells[columns]]
    square = len(rows) == len(rows[0].cells[columns]) > 2
    return square and sum(not is_numeric(cell) for cell in cells) < len(rows) - 1


def _has_zero_weight(rows: list[Row]) -> bool:
    return any(integer_text(cell) == "0" for row in rows for cell in row.cells[2:])
