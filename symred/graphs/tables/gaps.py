"""Recognise a matrix that has cells other than numbers: blanks, NA, or TRUE and FALSE.

Elsewhere, empty cells at the edge of a table are padding, and words are labels. So such a matrix
has to be found first, by its shape: a square block, with or without labels above and beside it.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from symred.graphs.options import GraphOptions
from symred.graphs.tables.cells import MOST_TITLE_LINES, Row, is_comment, split_all
from symred.graphs.tables.delimiter import DELIMITERS, SPACE
from symred.graphs.tables.headers import is_header
from symred.graphs.tables.numerals import TRUTH_VALUES, integer_text, is_missing, is_numeric
from symred.graphs.tables.shapes import folded, numberings
from symred.support.errors import InputError

#: Some sign of such a cell. Most files have none, and are spared the search.
_SIGN_OF_GAP = re.compile(
    r'(?:^|[,;|\t]) *(?:"")?[,;|\t]|[,;|\t] *$|[-–—](?![\d.,])|n/?a|null|none|inf|true|false',
    re.I | re.M,
)


class MatrixBlock(NamedTuple):
    """A matrix, with its blank cells kept, and what stands around it."""

    titles: list[Row]
    header: Row | None
    rows: list[Row]
    has_row_labels: bool
    delimiter: str


def matrix_with_gaps(text: str, options: GraphOptions) -> MatrixBlock | None:
    """Return the matrix in this text if it has such cells, and otherwise None."""
    if options.layout == "edges" or not _SIGN_OF_GAP.search(text.lower()):
        return None
    numbered = enumerate(text.split("\n"), start=1)
    lines = [
        (number, line) for number, line in numbered if line.strip(" ") and not is_comment(line)
    ]
    filled = [line for _, line in lines if line.strip(DELIMITERS + SPACE)]
    for delimiter in DELIMITERS + SPACE:
        width = len(split_all(filled[-1], delimiter)) if filled else 0
        if width < 2 or len(filled) > width + MOST_TITLE_LINES + 1:
            continue  # too many lines for a square of this width
        rows = [Row(number, split_all(line, delimiter)) for number, line in lines]
        for block in _candidates(rows, delimiter, options):
            entries = [row.cells[block.has_row_labels :] for row in block.rows]
            # With the same labels on two sides it is a matrix, whose reader reports any bad cell.
            is_sure = block.header is not None and block.has_row_labels
            if is_sure or all(_is_entry(cell) for row in entries for cell in row):
                return block if _has_gaps(block, entries, options) else None
    return None


def _candidates(rows: list[Row], delimiter: str, options: GraphOptions) -> Iterator[MatrixBlock]:
    """Yield the ways to see the rows as titles and a square block, the surest first."""
    filled = [row for row in rows if any(row.cells)]
    if not filled:
        return
    if options.header is not False:
        for start in range(min(MOST_TITLE_LINES, len(filled) - 2)):
            found = _labelled_twice(filled[start], filled[start + 1 :])
            if found and (options.header or _are_labels(*found, options)):
                yield MatrixBlock(filled[:start], *found, has_row_labels=True, delimiter=delimiter)
    yield from _labelled_at_most_once(rows, delimiter, options)
    if not any(row.cells[-1] for row in filled):  # each line ends in a delimiter
        shortened = [Row(line, cells[:-1] or cells) for line, cells in rows]
        yield from _labelled_at_most_once(shortened, delimiter, options)


def _labelled_at_most_once(
    rows: list[Row], delimiter: str, options: GraphOptions
) -> Iterator[MatrixBlock]:
    """Yield the square blocks with labels only above them, only beside them, or nowhere."""
    width = next(len(row.cells) for row in reversed(rows) if any(row.cells))
    for start, first in enumerate(rows[:MOST_TITLE_LINES]):
        titles = [row for row in rows[:start] if any(row.cells)]
        if any(all(map(_is_entry, title.cells[1:])) and any(title.cells[1:]) for title in titles):
            return  # that was a row of data
        is_labels = len(first.cells) == width and all(first.cells)
        is_labels = is_labels and (options.header or not any(map(_is_entry, first.cells)))
        if is_labels and options.header is not False:
            body = _square(rows[start + 1 :], width, width)
            if body and not is_header(first.cells, body):
                yield MatrixBlock(titles, first, body, has_row_labels=False, delimiter=delimiter)
        if options.header or any(title.cells[-1] and len(title.cells) == width for title in titles):
            continue  # headings, which a block below them must not drop
        if body := _square(rows[start:], width, width):
            yield MatrixBlock(titles, None, body, has_row_labels=False, delimiter=delimiter)
        body = _square(rows[start:], width - 1, width)
        if body and not any(_is_entry(row.cells[0]) for row in body):
            yield MatrixBlock(titles, None, body, has_row_labels=True, delimiter=delimiter)


def _labelled_twice(header: Row, rows: list[Row]) -> tuple[Row, list[Row]] | None:
    """Return the header and rows without their padding, if both name the same nodes."""
    count = len(rows)
    margin = next(k for k, cell in enumerate(rows[-1].cells) if cell)
    end = margin + 1 + count
    above = [cell for cell in header.cells if cell]
    if len(above) not in (count, count + 1):
        return None
    if any(len(cells) < end or any(cells[:margin] + cells[end:]) for _, cells in rows):
        return None
    if folded(above[-count:]) != folded([row.cells[margin] for row in rows]):
        return None
    return Row(header.line, above), [Row(line, cells[margin:end]) for line, cells in rows]


def _are_labels(header: Row, rows: list[Row], options: GraphOptions) -> bool:
    """Return whether a first row and column that agree are labels.

    They also agree in a symmetric matrix without labels, whose corner is part of a blank diagonal.
    """
    labels = [row.cells[0] for row in rows]
    corner = header.cells[0] if len(header.cells) > len(rows) else ""
    if not all(map(_is_entry, [corner, *labels])):
        return True
    if corner or len(set(labels)) < len(labels) or not all(map(str.isdecimal, labels)):
        return False
    has_diagonal = any(row.cells[j] for j, row in enumerate(rows, start=1))
    if has_diagonal or set(labels) in map(set, numberings(len(rows))):
        return True
    raise InputError(
        f"line {header.line}: these numbers could be labels or weights; "
        f"say which with {options.spell('header', True)} or {options.spell('header', False)}"
    )


def _square(rows: list[Row], count: int, width: int) -> list[Row]:
    """Return the first `count` rows if all have this width and only blanks follow, or else none."""
    body, rest = rows[:count], rows[count:]
    is_square = len(body) == count > 1 and all(len(row.cells) == width for row in body)
    return body if is_square and not any(any(row.cells) for row in rest) else []


def _is_entry(cell: str) -> bool:
    """Return whether the cell could stand within a matrix, as opposed to being a label."""
    return is_numeric(cell) or _is_gap(cell)


def _is_gap(cell: str) -> bool:
    return is_missing(cell) or cell.casefold() in TRUTH_VALUES


def _has_gaps(block: MatrixBlock, entries: list[list[str]], options: GraphOptions) -> bool:
    """Return whether the block has gaps that cannot be explained in a more usual way."""
    gaps = {(j, k) for j, row in enumerate(entries) for k, cell in enumerate(row) if _is_gap(cell)}
    if (block.header and block.has_row_labels) or options.layout == "matrix":
        return bool(gaps)
    # A blank corner marks a header, and a blank last column is padding or an optional weight.
    last = len(entries) - 1
    if not any(k != last and (j, k) != (0, 0) for j, k in gaps):
        return False
    diagonal = [row[j] for j, row in enumerate(entries)]
    return all(_is_gap(cell) or integer_text(cell) in ("0", "1") for cell in diagonal)
