"""Divide the rows of a table into titles, a header and data.

Headings such as `source` are known by name. Any other first row is a header if it differs in kind
from the rows below it, and a title if it does not fit them.
"""

from collections.abc import Sequence

from symred.graphs.options import END_OPTIONS, GraphOptions
from symred.graphs.tables.cells import MOST_TITLE_LINES, Row, Table, usual_width
from symred.graphs.tables.headers import is_header, names_direction
from symred.graphs.tables.numerals import is_numeric
from symred.graphs.tables.shapes import (
    all_numbers,
    is_matrix_without_loops,
    labels_columns,
    numberings,
)
from symred.support.errors import InputError
from symred.support.messages import quoted

#: Rows below a possible header that are searched for one as wide as it. Rows may end early.
_ROWS_COMPARED = 50


def divide(table: Table, options: GraphOptions) -> tuple[list[Row], Row | None, list[Row]]:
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
        words = _split_at_spaces(comment, width)
        if len(words.cells) == width and is_known_header(words.cells, rows, options):
            return titles, words, rows
    return titles, None, rows


def _known_header(rows: list[Row], width: int, options: GraphOptions) -> tuple[int, Row] | None:
    """Return the last leading row with headings such as source and target, and its position."""
    found = None
    for start, row in enumerate(rows[:MOST_TITLE_LINES] if options.layout != "matrix" else []):
        words = _split_at_spaces(row, width)
        below = rows[start + 1 :]
        widest = max(2, width, *(len(other.cells) for other in below[:_ROWS_COMPARED]))
        plausible = len(words.cells) <= widest or names_direction(words.cells[:2])
        if plausible and is_known_header(words.cells, below, options):
            if found is None or words.cells != found[1].cells:
                found = start, words
        # Below a row of data, such words are labels.
        elif len(row.cells) == width and (found or not _has_unused_labels(row, below)):
            break
    return found


def is_known_header(names: list[str], rows: list[Row], options: GraphOptions) -> bool:
    """Return whether these are usual headings, or hold one that the user named as an end."""
    chosen = (getattr(options, option) for option in END_OPTIONS)
    words = {name.casefold() for name in chosen if isinstance(name, str) and not is_numeric(name)}
    is_named = bool(words) and words <= {name.casefold() for name in names}
    return is_named or is_header(names, rows)


def _split_at_spaces(row: Row, width: int) -> Row:
    """Split a possible header at its spaces, which it may use although the data do not."""
    words = row.cells[0].replace(",", " ").split() if len(row.cells) == 1 else []
    return Row(row.line, words) if len(words) == width else row


def _has_unused_labels(row: Row, others: Sequence[Row]) -> bool:
    """Return whether the row starts with words that do not occur as labels in the others."""
    labels = {cell for other in others for cell in other.cells[:2]}
    return not is_numeric(row.cells[0]) and labels.isdisjoint(row.cells[:2])


def _is_title(rows: list[Row], width: int, options: GraphOptions) -> bool:
    """Return whether the first row is a title. `width` is the usual number of cells in a row."""
    row, rest = rows[0], rows[1:]
    cells = [cell for cell in row.cells if cell]
    if all_numbers([row]) or width == 1 or labels_columns(row, rest):
        return False
    if len(cells) == 1:
        return True
    if len(row.cells) == width:  # unless the true header is still to come
        return (
            len(rest) > 1 and _has_unused_labels(row, rest) and _starts_with_header(rest, options)
        )
    if _starts_with_header(rest, options):
        return True
    if all_numbers(rest, slice(2)) and not is_numeric(cells[0]):
        return True  # words above numbered nodes
    if options.header or not _has_unused_labels(row, rest):
        return False
    if len(cells) == 2 or (len(cells) == 3 and is_numeric(cells[2])):
        raise InputError(
            f"line {row.line}: {quoted(' '.join(cells))} could be a heading or an edge; "
            f"say which with {options.spell('header', True)} or {options.spell('header', False)}"
        )
    return True


def _starts_with_header(rows: list[Row], options: GraphOptions) -> bool:
    """Return whether the first row is a header, by how it differs from the rest."""
    row, rest = rows[0], rows[1:]
    if not rest:
        return False
    cells, width = row.cells, usual_width(rest)
    if not cells[0]:
        return True  # the blank corner of a matrix, or of a table with an index
    if all_numbers([row]):
        if len(cells) < width:
            return labels_columns(row, rest)
        # A data frame's columns are numbered unless it has labels.
        if cells not in numberings(len(rest)) or width != len(rest) or options.layout == "edges":
            return False
        if width > 3 or options.layout == "matrix":
            return True
        return width == 3 and is_matrix_without_loops(rest)  # `0 1 2` may also be an edge
    if labels_columns(row, rest) and all_numbers(rest, slice(1, None)):
        return True
    if len(cells) != width or any(map(is_numeric, cells)) or not _has_unused_labels(row, rest):
        return False
    # Over text labels, a word in a column of numbers may as well be a faulty weight.
    return any(all_numbers(rest, slice(k, k + 1)) for k in range(width))
