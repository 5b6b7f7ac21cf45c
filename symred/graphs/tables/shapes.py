"""Tests on rows of cells, which tell labels from numbers and a matrix from an edge list."""

from collections.abc import Sequence

from symred.graphs.tables.cells import Row, usual_width
from symred.graphs.tables.numerals import integer_text, is_numeric


def folded(labels: Sequence[str]) -> list[str]:
    """Return labels in a form that ignores their order and their letter case."""
    return sorted(label.casefold() for label in labels)


def numberings(count: int) -> list[list[str]]:
    """Return the two usual ways to number `count` rows or columns: from 0, and from 1."""
    return [[str(first + k) for k in range(count)] for first in (0, 1)]


def all_numbers(rows: Sequence[Row], columns: slice = slice(None)) -> bool:
    """Return whether every cell in these columns is a number or is blank."""
    return all(is_numeric(cell) or not cell for row in rows for cell in row.cells[columns])


def labels_columns(row: Row, rest: list[Row]) -> bool:
    """Return whether the row names the same nodes as the first column of the `rest` below it."""
    names = row.cells[-len(rest) :]
    fits = len(row.cells) - len(rest) in (0, 1) and usual_width(rest) == len(rest) + 1
    return fits and folded(names) == folded([other.cells[0] for other in rest])


def is_matrix_without_loops(rows: list[Row]) -> bool:
    """Return whether the diagonal is zero, and the rows are not those of an edge list."""
    is_zero = all(integer_text(row.cell(k)) == "0" for k, row in enumerate(rows))
    return is_zero and not could_be_numbered_edges(rows)


def could_be_numbered_edges(rows: list[Row]) -> bool:
    """Return whether each row is two different integers, and perhaps a weight other than 0."""
    for _, cells in rows:
        ends = {integer_text(cell) for cell in cells[:2]}
        if len(cells) not in (2, 3) or None in ends or len(ends) == 1:
            return False
        if cells[2:] and integer_text(cells[2]) == "0":
            return False
    return True


def could_be_edges(rows: list[Row]) -> bool:
    """Return whether to suggest an edge list: the first two columns are labels that differ."""
    ends = [row.cells[:2] for row in rows]
    labels = all(not is_numeric(c) or integer_text(c) is not None for pair in ends for c in pair)
    loops = sum(len(set(pair)) < 2 for pair in ends)
    narrow = max(len(row.cells) for row in rows) <= 3 or len(rows) > len(rows[0].cells) + 1
    return labels and narrow and 2 * loops < len(rows)
