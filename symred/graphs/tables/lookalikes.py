"""Refuse tables that could be misread as an edge list, and say what they are instead.

These are a table of nodes, two tables in one file, a row of labels or of sums, and hyperedges.
"""

import re
from itertools import pairwise

from symred.graphs.options import GraphOptions
from symred.graphs.tables.cells import Row, Table
from symred.graphs.tables.headers import heading_pairs, is_header, names_direction, normalised
from symred.graphs.tables.numerals import TRUTH_VALUES, is_numeric
from symred.support.errors import InputError
from symred.support.messages import quoted
from symred.support.spelling import option

_TITLE_OF_NODES = re.compile(r"(nodes?|vertices|bus(es)?)\b", re.IGNORECASE)
_TITLE_OF_LINKS = re.compile(r"(edges|links|lines|arcs|branch(es)?)\b", re.IGNORECASE)


def refuse_lookalike(
    table: Table, header: Row | None, rows: list[Row], options: GraphOptions
) -> None:
    """Raise an InputError that says what the rows are, if they are neither edges nor a matrix."""
    _refuse_two_tables(table, header, rows)
    _refuse_total(rows)
    if all(cell.casefold() in TRUTH_VALUES for row in rows for cell in row.cells[:2]):
        raise InputError("TRUE and FALSE are the entries of a matrix, but this one is not square")
    line, cells = rows[0]
    if len(rows) == 1 and header is None and len(cells) > 2 and not any(map(is_numeric, cells)):
        raise InputError(f"line {line} is a row of labels, with no links below it")
    if header is None:
        _refuse_hyperedges(rows, options)
    elif not is_header(header.cells, ()) and not _has_column_pair(header, rows):
        _refuse_node_table(header, rows, options)


def _refuse_total(rows: list[Row]) -> None:
    """Refuse the row of sums that often ends a spreadsheet."""
    line, (first, *others) = rows[-1]
    is_total = normalised(first) in ("total", "totals", "grandtotal", "sum")
    has_only_numbers = all(is_numeric(cell) or not cell for cell in others)
    if is_total and has_only_numbers and not any(first in row.cells for row in rows[:-1]):
        raise InputError(f"line {line}: {quoted(first)} starts a row of sums; delete that row")


def _has_column_pair(header: Row, rows: list[Row]) -> bool:
    """Return whether two columns with paired headings, as `port_a, port_b`, share labels."""
    for first, second, _, _ in heading_pairs(header.cells):
        shared = {row.cell(first) for row in rows} & {row.cell(second) for row in rows}
        if any(cell.isdecimal() or (cell and not is_numeric(cell)) for cell in shared):
            return True
    return False


def _refuse_node_table(header: Row, rows: list[Row], options: GraphOptions) -> None:
    """Refuse a table whose first column names each row once, and never occurs in the second."""
    first, second = ([cell for row in rows for cell in row.cells[k : k + 1]] for k in (0, 1))
    is_keyed = len(set(first)) == len(first) > 2 and set(first).isdisjoint(second)
    is_square = len(header.cells) in (len(rows), len(rows) + 1)
    is_headed_as_key = normalised(header.cells[0]) in ("id", "node", "name", "label")
    if is_keyed and is_headed_as_key and not is_square:
        raise InputError(
            f"line {header.line}: this is a table of nodes, one a row, and not of links; "
            f"such a table goes with {option('node_table')}, and if it does list links, "
            f"choose their ends with {options.spell_ends()}"
        )


def _refuse_two_tables(table: Table, header: Row | None, rows: list[Row]) -> None:
    """Refuse rows in which a new header, a title or a change of width starts a second table."""
    titles = {line: " ".join(cells) for line, cells in (*table.comments, *table.later_comments)}
    has_nodes = any(_TITLE_OF_NODES.match(t) for line, t in titles.items() if line < rows[0].line)

    def start(line: int) -> str:
        title = f" ({quoted(titles[line - 1])})" if line - 1 in titles else ""
        return f"from line {line}{title}"

    for place, (above, row) in enumerate(pairwise(rows), start=1):
        is_new = _is_heading(row)
        if not is_new and row.line > above.line + 1:
            between = [titles[n] for n in range(above.line + 1, row.line) if n in titles]
            is_announced = has_nodes and any(map(_TITLE_OF_LINKS.match, between))
            is_new = is_announced or _changes_width(rows, place)
        if is_new:
            raise InputError(
                f"the file holds two tables, {start((header or rows[0]).line)} and "
                f"{start(row.line)}; save the links on their own"
            )


def _is_heading(row: Row) -> bool:
    """Return whether a row in the middle of the data is the header of an edge list."""
    first, last = row.cells[0], row.cells[-1]
    has_words = len(first) > 3 and not is_numeric(first) and not is_numeric(last)
    return has_words and names_direction(row.cells[:2])


def _changes_width(rows: list[Row], place: int) -> bool:
    """Return whether the rows from here on are unlike all earlier ones, by more than a weight."""
    widths = {len(rows[place - 1].cells), len(rows[place].cells)}
    if len(widths) == 1 or widths == {2, 3}:
        return False
    return {len(row.cells) for row in rows[:place]}.isdisjoint(len(r.cells) for r in rows[place:])


def _refuse_hyperedges(rows: list[Row], options: GraphOptions) -> None:
    """Refuse rows that each list distinct nodes, some of them more than two.

    A third column holds nodes, and not weights, if its cells also occur in the first two.
    """
    longer = [row for row in rows if len(row.cells) > 2]
    nodes = {cell for row in rows for cell in row.cells[:2]}
    widest = max((len(row.cells) for row in longer), default=0)
    if not longer or any(len(set(row.cells)) < len(row.cells) for row in longer):
        return
    is_ragged = len({len(row.cells) for row in rows}) > 1
    cells = [cell for row in longer for cell in row.cells[2:]]
    if all(cell.isdecimal() for cell in (*cells, *nodes)):
        suspect = is_ragged and (widest > 3 or nodes.issuperset(cells))
    else:
        # Else the middle cell may be a relation, or half of a label with a space.
        middle = {row.cells[1] for row in longer} & {row.cells[0] for row in rows}
        suspect = not any(map(is_numeric, cells)) and bool(middle and nodes & set(cells))
    if suspect:
        weights = ""
        if cells[0].isdecimal() and widest == 3:
            weights = f", or if its third cell is a weight, use {options.spell('layout', 'edges')}"
        raise InputError(
            f"line {longer[0].line}: rows such as {quoted(' '.join(longer[0].cells))} look like "
            f"hyperedges or an adjacency list, which are not read; "
            f"write such terms in [coupling]{weights}"
        )
