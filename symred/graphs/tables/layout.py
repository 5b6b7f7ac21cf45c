"""Tells a matrix from an edge list, and the header and titles from the data."""

from collections.abc import Sequence

from symred.graphs.graph import Graph
from symred.graphs.options import GraphOptions
from symred.graphs.tables.cells import Row, Table, first_line, read_table, usual_width
from symred.graphs.tables.edge_list import read_edges
from symred.graphs.tables.headers import is_header, is_konect, names_direction, stated_direction
from symred.graphs.tables.lookalikes import refuse_lookalike
from symred.graphs.tables.matrix import folded, read_matrix
from symred.graphs.tables.numerals import integer_text, is_numeric
from symred.support.errors import InputError
from symred.support.messages import quoted

_TITLE_LINES = 20
_ASK = "say which with --as matrix or --as edges"


def read_text_graph(text: str, options: GraphOptions) -> Graph:
    """An edge list or an adjacency matrix."""
    table = read_table(text, options)
    titles, header, rows = _divide(table, options)
    if not rows:
        raise InputError("there is a header, but no row below it")
    if titles:
        where, text = first_line([title.line for title in titles]), " ".join(titles[0].cells)
        options.note(f"skipped {where} as a title: {quoted(text)}")
    if options.layout is None and not is_konect(table.comments):
        refuse_lookalike(table, header, rows)
    layout = options.layout or ("edges" if is_konect(table.comments) else _layout(header, rows))
    if layout == "matrix":
        return read_matrix(header, rows, table.delimiter, options)
    stated = stated_direction([*table.comments, *titles])
    return read_edges(header, rows, table.delimiter, stated, options)


def _divide(table: Table, options: GraphOptions) -> tuple[list[Row], Row | None, list[Row]]:
    """Titles, header and data."""
    rows = table.rows
    if options.header is False:
        start = next((k for k, row in enumerate(rows) if len(row.cells) > 1), 0)
        return rows[:start], None, rows[start:]
    width = usual_width(rows)
    if found := _known_header(rows, width, options):
        start, header = found
        return rows[:start], header, [r for r in rows[start + 1 :] if r.cells != header.cells]
    start = 0
    while start < min(_TITLE_LINES, len(rows) - 1) and _is_title(rows[start:], width, options):
        start += 1
    titles, rows = rows[:start], rows[start:]
    if options.header or _heads(rows, options):
        return titles, rows[0], rows[1:]
    for comment in table.comments[-1:]:  # numpy.savetxt writes its header as a comment
        words = _words(comment, width)
        if len(words.cells) == width and is_header(words.cells, _labels(rows)):
            return titles, words, rows
    return titles, None, rows


def _known_header(rows: list[Row], width: int, options: GraphOptions) -> tuple[int, Row] | None:
    """The last of the leading rows that has headings such as source, target and weight."""
    found = None
    for start, row in enumerate(rows[:_TITLE_LINES] if options.layout != "matrix" else []):
        words = _words(row, width)
        fits = len(words.cells) <= max(width, *(len(r.cells) for r in rows[start + 1 :][:50]), 2)
        plausible = fits or names_direction(words.cells[:2])
        if plausible and is_header(words.cells, _labels(rows[start + 1 :])):
            if found is None or words.cells != found[1].cells:
                found = start, words
        # Below a row of data, such words are labels.
        elif len(row.cells) == width and (found or not _is_alone(row, rows[start + 1 :])):
            break
    return found


def _words(row: Row, width: int) -> Row:
    """Headings may be set with spaces, though the data are not."""
    words = row.cells[0].replace(",", " ").split() if len(row.cells) == 1 else []
    return Row(row.line, words) if len(words) == width else row


def _labels(rows: Sequence[Row]) -> list[str]:
    return [cell for row in rows for cell in row.cells[:2]]


def _is_alone(row: Row, others: Sequence[Row]) -> bool:
    """Whether the row starts with words that are no labels of the others."""
    labels = set(_labels(others))
    return not is_numeric(row.cells[0]) and labels.isdisjoint(row.cells[:2])


def _all_numbers(rows: Sequence[Row], columns: slice = slice(None)) -> bool:
    return all(is_numeric(cell) or not cell for row in rows for cell in row.cells[columns])


def _is_title(rows: list[Row], width: int, options: GraphOptions) -> bool:
    row, rest = rows[0], rows[1:]
    cells = [cell for cell in row.cells if cell]
    if _all_numbers([row]) or width == 1 or _heads_matrix(row, rest):
        return False
    if len(cells) == 1:
        return True
    if len(row.cells) == width:  # unless the true header is still to come
        return len(rest) > 1 and _is_alone(row, rest) and _heads(rest, options)
    if _heads(rest, options) or (_all_numbers(rest, slice(2)) and not is_numeric(cells[0])):
        return True
    if options.header or not _is_alone(row, rest):
        return False
    if len(cells) == 2 or (len(cells) == 3 and is_numeric(cells[2])):
        raise InputError(
            f"line {row.line}: {quoted(' '.join(cells))} could be a heading or an edge; "
            "say which with --header or --no-header"
        )
    return True


def _heads_matrix(row: Row, rest: list[Row]) -> bool:
    """Whether the row names the same nodes as the first column."""
    names = row.cells[-len(rest) :]
    fits = len(row.cells) - len(rest) in (0, 1) and usual_width(rest) == len(rest) + 1
    return fits and folded(names) == folded(other.cells[0] for other in rest)


def _heads(rows: list[Row], options: GraphOptions) -> bool:
    """Whether the first row is a header, by how it differs from the rest."""
    row, rest = rows[0], rows[1:]
    if not rest:
        return False
    cells, width = row.cells, usual_width(rest)
    if not cells[0]:
        return True
    if _all_numbers([row]):
        if len(cells) < width:
            return _heads_matrix(row, rest)
        # A data frame's columns are numbered unless it has labels.
        counting = [[str(k + first) for k in range(len(rest))] for first in (0, 1)]
        if cells not in counting or width != len(rest) or options.layout == "edges":
            return False
        return width > 3 or options.layout == "matrix" or (width == 3 and _is_hollow(rest))
    if _heads_matrix(row, rest) and _all_numbers(rest, slice(1, None)):
        return True
    if len(cells) != width or any(map(is_numeric, cells)) or not _is_alone(row, rest):
        return False
    # Over text labels, a word in a column of numbers may as well be a faulty weight.
    return any(_all_numbers(rest, slice(k, k + 1)) for k in range(width))


def _is_hollow(rows: list[Row]) -> bool:
    """Whether the diagonal is zero, and the rows are not those of an edge list."""
    diagonal = [row.cell(k) for k, row in enumerate(rows)]
    return all(integer_text(cell) == "0" for cell in diagonal) and not _sensible_edges(rows)


def _sensible_edges(rows: list[Row]) -> bool:
    """Two or three columns, whole-number labels, no zero weight and no self-link."""
    for _, cells in rows:
        ends = {integer_text(cell) for cell in cells[:2]}
        if len(cells) not in (2, 3) or None in ends or len(ends) == 1:
            return False
        if cells[2:] and integer_text(cells[2]) == "0":
            return False
    return True


def _layout(header: Row | None, rows: list[Row]) -> str:
    count, widths = len(rows), {len(row.cells) for row in rows}
    width = usual_width(rows)
    if header is not None:
        if _heads_matrix(header, rows):
            return "matrix"
        if is_header(header.cells, _labels(rows)):
            return "edges"
        if not header.cells[0] and not _is_indexed(header, rows):
            return "matrix"
    if _mostly_numbers(rows, slice(None)):
        if widths == {count}:
            if _sensible_edges(rows):
                raise InputError(f"this table could be a matrix or an edge list; {_ASK}")
            return "matrix"
        if header is not None:
            return "matrix" if count == width else "edges"
        if widths == {count - 1} and len(set(rows[0].cells)) == width > 2 and _is_hollow(rows[1:]):
            raise InputError(
                f"line {rows[0].line}: this row seems to label the columns of a matrix; "
                "say so with --header"
            )
        if max(widths) > 3 or width == 1:
            return "matrix"
        if count <= 3 and (len(widths) > 1 or _has_zero_weight(rows)):
            return "matrix"  # whose reader says what is amiss, and names --as edges
        return "edges"
    labelled = not any(is_numeric(row.cells[0]) for row in rows)
    if labelled and width > 2 and _mostly_numbers(rows, slice(1, None)):
        if width == 3 and count == 2 and header is None:
            raise InputError(f"this table could be a matrix or an edge list; {_ASK}")
        if width > 3 or count == 2:
            return "matrix"
    return "edges"


def _is_indexed(header: Row, rows: list[Row]) -> bool:
    """Whether a first column without a heading only numbers the rows of an edge list."""
    numbered = all(row.cells[0].isdecimal() for row in rows)
    return numbered and len(header.cells) in (3, 4) and len(rows) != len(header.cells) - 1


def _mostly_numbers(rows: list[Row], columns: slice) -> bool:
    """All numbers or, in a wide table, all but some slips that deserve their own message."""
    if _all_numbers(rows, columns):
        return True
    cells = [cell for row in rows for cell in row.cells[columns]]
    square = len(rows) == len(rows[0].cells[columns]) > 2
    return square and sum(not is_numeric(cell) for cell in cells) < len(rows) - 1


def _has_zero_weight(rows: list[Row]) -> bool:
    return any(integer_text(cell) == "0" for row in rows for cell in row.cells[2:])
