"""Tables that could be read as an edge list, and are none."""

import re
from itertools import pairwise

from symred.graphs.tables.cells import Row, Table
from symred.graphs.tables.headers import is_header, names_direction, normalised
from symred.graphs.tables.numerals import integer_text, is_numeric
from symred.support.errors import InputError
from symred.support.messages import quoted

_OF_NODES = re.compile(r"(nodes?|vertices|bus(es)?)\b", re.IGNORECASE)
_OF_LINKS = re.compile(r"(edges|links|lines|arcs|branch(es)?)\b", re.IGNORECASE)


def refuse_lookalike(table: Table, header: Row | None, rows: list[Row]) -> None:
    """Raise an InputError that says what the rows are, if they are neither edges nor a matrix."""
    _two_tables(table, header, rows)
    line, cells = rows[0]
    if len(rows) == 1 and header is None and len(cells) > 2 and not any(map(is_numeric, cells)):
        raise InputError(f"line {line} is a row of labels, with no links below it")
    if header is None:
        _hyperedges(rows)
    elif not is_header(header.cells, ()):
        _node_table(header, rows)


def could_be_edges(rows: list[Row]) -> bool:
    """Whether `--as edges` makes sense: the first two columns are labels, and mostly differ."""
    ends = [row.cells[:2] for row in rows]
    labels = all(not is_numeric(c) or integer_text(c) is not None for pair in ends for c in pair)
    loops = sum(len(set(pair)) < 2 for pair in ends)
    narrow = max(len(row.cells) for row in rows) <= 3 or len(rows) > len(rows[0].cells) + 1
    return labels and narrow and 2 * loops < len(rows)


def _node_table(header: Row, rows: list[Row]) -> None:
    first, second = ([cell for row in rows for cell in row.cells[k : k + 1]] for k in (0, 1))
    is_keyed = len(set(first)) == len(first) > 2 and set(first).isdisjoint(second)
    is_square = len(header.cells) in (len(rows), len(rows) + 1)
    if (
        is_keyed
        and not is_square
        and normalised(header.cells[0]) in ("id", "node", "name", "label")
    ):
        raise InputError(
            f"line {header.line}: this is a table of nodes, one a row, and not of links; "
            "such a table goes with --node-table"
        )


def _two_tables(table: Table, header: Row | None, rows: list[Row]) -> None:
    titles = {line: " ".join(cells) for line, cells in (*table.comments, *table.remarks)}
    has_nodes = any(_OF_NODES.match(t) for line, t in titles.items() if line < rows[0].line)

    def start(line: int) -> str:
        title = f" ({quoted(titles[line - 1])})" if line - 1 in titles else ""
        return f"from line {line}{title}"

    for place, (above, row) in enumerate(pairwise(rows), start=1):
        is_new = _is_heading(row)
        if not is_new and row.line > above.line + 1:
            between = [titles[n] for n in range(above.line + 1, row.line) if n in titles]
            is_announced = has_nodes and any(map(_OF_LINKS.match, between))
            is_new = is_announced or _changes_width(rows, place)
        if is_new:
            raise InputError(
                f"the file holds two tables, {start((header or rows[0]).line)} and "
                f"{start(row.line)}; save the links on their own"
            )


def _is_heading(row: Row) -> bool:
    first, last = row.cells[0], row.cells[-1]
    has_words = len(first) > 3 and not is_numeric(first) and not is_numeric(last)
    return has_words and names_direction(row.cells[:2])


def _changes_width(rows: list[Row], place: int) -> bool:
    """Whether the rows from here on are unlike all earlier ones, by more than a weight."""
    widths = {len(rows[place - 1].cells), len(rows[place].cells)}
    if len(widths) == 1 or widths == {2, 3}:
        return False
    return {len(row.cells) for row in rows[:place]}.isdisjoint(len(r.cells) for r in rows[place:])


def _hyperedges(rows: list[Row]) -> None:
    """Rows of distinct nodes, some longer than a pair. Weights would not all be nodes too."""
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
        weights = (
            ", or if its third cell is a weight, use --as edges"
            if cells[0].isdecimal() and widest == 3
            else ""
        )
        raise InputError(
            f"line {longer[0].line}: rows such as {quoted(' '.join(longer[0].cells))} look like "
            f"hyperedges or an adjacency list, which are not read; "
            f"write such terms in [coupling]{weights}"
        )
