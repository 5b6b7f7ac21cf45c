"""An edge list as text: one row for each link."""

import re
import unicodedata
from collections.abc import Iterable

from sympy import Expr, S

from symred.graphs.graph import WEIGHT_NAMES, Edge, Graph, choose_weight, default_weight
from symred.graphs.options import UNWEIGHTED, GraphOptions
from symred.graphs.tables.cells import Row, first_line, usual_width
from symred.graphs.tables.delimiter import SPACE
from symred.graphs.tables.headers import end_columns, names_direction, normalised
from symred.graphs.tables.numerals import decimal_mark, integer_text, is_numeric, number
from symred.support import limits
from symred.support.errors import InputError
from symred.support.messages import listed, located, quoted

_STARTS_AS_NUMBER = re.compile(r"[-+−]?(?:[.,]?\d|nan$|inf$)", re.IGNORECASE)
_ARROW = re.compile(r"<?[-=]+>|<[-=]+|--|[→←↔]")
_COMPLEX = re.compile(r"\(?[-+]?[0-9.]+(?:e[-+]?[0-9]+)?[-+][0-9.]+(?:e[-+]?[0-9]+)?[ij]\)?")
_KINDS = {"directed": True, "undirected": False, "mutual": False}
_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def read_edges(
    header: Row | None, rows: list[Row], delimiter: str, stated: bool | None, options: GraphOptions
) -> Graph:
    """The graph of these rows. `stated` is what the comments say of its direction."""
    limits.check_count(len(rows), limits.LINKS, "links")
    names = _names(header, rows)
    ends = _ends(names)
    _check_rows(rows, names, ends, delimiter)
    if names and not names_direction(names):
        options.note(f"took {listed(filter(None, names))} as headings (--no-header overrules)")
    elif names and stated is None:
        stated = True
        if options.directed is None and not _direction_columns(names, rows):
            heading = " and ".join(quoted(names[end]) for end in ends)
            options.note(f"read as directed: the header says {heading} (--undirected overrules)")
    if not names and options.layout is None:
        _check_ends(rows)
    labels = _labels(rows, ends, strict=not names_direction(names) and options.layout is None)
    if not names and options.header is None:
        _note_lone_first_row(rows[0], labels, options)
    places = {label: place for place, label in enumerate(dict.fromkeys(labels))}
    _note_look_alikes(places, options)
    column = _weight_column(names, rows, ends, options)
    name = names[column] if names and column is not None else ""
    weights = _weights(rows, column, default_weight(name or None), delimiter, options)
    is_meant = options.weight is not None or options.for_delays or normalised(name) in WEIGHT_NAMES
    if column is not None and not is_meant:
        _check_weights(weights, column)
    directions = next(iter(_direction_columns(names, rows)), [stated] * len(rows))
    edges = [
        Edge(places[source], places[target], weight, directed)
        for source, target, weight, directed in zip(
            labels[::2], labels[1::2], weights, directions, strict=True
        )
    ]
    return Graph(list(places), edges)


def _names(header: Row | None, rows: list[Row]) -> list[str]:
    if header is None:
        return []
    # R writes row names, but no heading for them.
    counted = all(row.cells[0] == str(k) for k, row in enumerate(rows, start=1))
    if counted and usual_width(rows) == len(header.cells) + 1:
        if len(header.cells) == 2 and all(is_numeric(row.cells[-1]) for row in rows):
            raise InputError(f"line {header.line}: 2 headings for 3 columns; name each column")
        return ["", *header.cells]
    return header.cells


def _ends(names: list[str]) -> tuple[int, int]:
    source, target = end_columns(names)
    skipped = {
        k for k, name in enumerate(names[:1]) if normalised(name) in ("", "id", "index", "edge")
    }
    skipped = skipped if len(names) > 2 else set()
    skipped |= {k for k, name in enumerate(names) if normalised(name) == "weight"}
    free = (k for k in range(len(names) + 2) if k not in (source, target, *skipped))
    return next(free) if source is None else source, next(free) if target is None else target


def _check_rows(rows: list[Row], names: list[str], ends: tuple[int, int], delimiter: str) -> None:
    # Spaces cannot mark an empty cell, so there a row with more cells hides a label with a space.
    width = usual_width(rows)
    allowed = len(names) or max(width, 3)
    source, target = ends
    for row in rows:
        if not row.cell(source) or not row.cell(target):
            text = quoted(delimiter.join(row.cells))
            raise InputError(f"line {row.line}: expected a source and a target, but found {text}")
        uneven = len(row.cells) == 3 != width and not is_numeric(row.cells[2])
        if len(row.cells) > allowed or (uneven and not names and delimiter == SPACE):
            culprit = "space" if delimiter == SPACE else "delimiter"
            raise InputError(
                f"line {row.line}: {len(row.cells)} cells are more than "
                f"{'the header has' if names else 'other rows have'}; "
                f"put quotes around a label or a number that holds a {culprit}"
            )


def _check_ends(rows: list[Row]) -> None:
    """Without a header, refuse first columns that are unlikely to hold sources and targets."""
    first, second, third = ({row.cell(k) for row in rows} for k in range(3))
    # `a -> b`, or Cytoscape's `a binds b`
    relation = first.isdisjoint(second) and not all(map(is_numeric, first & third))
    for line, cells in rows:
        if _COMPLEX.fullmatch(cells[0]) or _COMPLEX.fullmatch(cells[1]):
            raise InputError(
                f"line {line}: weights must be real; for a lag on each link, "
                "use [[link]] in a network file"
            )
        if len(cells) > 2 and (relation or _ARROW.fullmatch(cells[1])):
            raise InputError(
                f"line {line}: {quoted(cells[1])} seems to stand between the source and the "
                "target; add the header 'source type target', or use --as edges if it is a node"
            )


def _labels(rows: list[Row], ends: tuple[int, int], strict: bool) -> list[str]:
    """Each row's source and target, in turn. If strict, fractions are no labels."""
    labels = [row.cells[end] for row in rows for end in ends]
    distinct = dict.fromkeys(labels)
    whole = {label: integer_text(label) for label in distinct}
    if None not in whole.values():
        return [label if label.isdecimal() else str(whole[label]) for label in labels]
    broken = [label for label in distinct if not re.fullmatch("[-+]?[0-9]+", label)]
    # Whole columns of fractions are coordinates or values, whatever stands beside them.
    has_words = not all(map(is_numeric, distinct))
    for column in (labels[::2], labels[1::2]) if strict and has_words else ():
        if all(map(is_numeric, column)) and any("." in c and whole[c] is None for c in column):
            raise InputError(
                f"line {rows[0].line}: a column of numbers such as {quoted(column[0])} holds no "
                "nodes, so this is no edge list; a table of nodes goes with --node-table"
            )
    if strict and broken and not has_words:
        label = next(label for label in broken if whole[label] is None or label is broken[-1])
        raise InputError(
            f"line {rows[labels.index(label) // 2].line}: this is not a square matrix, and "
            f"{quoted(label)} is an odd label for an edge list (--as edges accepts it)"
        )
    return labels


def _note_lone_first_row(row: Row, labels: list[str], options: GraphOptions) -> None:
    lone = set(labels[:2]).isdisjoint(labels[2:]) and len(labels) > 2
    if lone and not any(map(is_numeric, row.cells)):
        text = quoted(" ".join(row.cells))
        options.note(f"took line {row.line}, {text}, as an edge (--header overrules)")


def _note_look_alikes(labels: Iterable[str], options: GraphOptions) -> None:
    seen: dict[str, str] = {}
    for label in labels:
        key = unicodedata.normalize("NFKC", label).casefold().rstrip(".").lstrip("0")
        if seen.setdefault(key, label) != label:
            options.note(f"took {quoted(seen[key])} and {quoted(label)} as two different nodes")
            return


def _is_numeric_column(rows: list[Row], column: int) -> bool:
    """By the majority, so that a slip in a column of weights is reported, not skipped."""
    cells = [cell for row in rows if (cell := row.cell(column))]
    numbers = len(list(filter(_STARTS_AS_NUMBER.match, cells)))
    return 2 * numbers >= len(cells) > 0


def _weight_column(
    names: list[str], rows: list[Row], ends: tuple[int, int], options: GraphOptions
) -> int | None:
    width = len(names) or max(len(row.cells) for row in rows)
    others = [k for k in range(width) if k not in ends]
    numeric = [k for k in others if _is_numeric_column(rows, k)]
    if options.weight in [str(k + 1) for k in others]:
        return int(str(options.weight)) - 1
    if names:
        columns = {names[k]: k for k in others}
        alike = [names[k] for k in others if names[k].casefold() == "weight"]
        if len(alike) > 1 and alike.count(options.weight or "") != 1:
            raise InputError("two columns are headed weight; choose one with --weight NUMBER")
        chosen = choose_weight(columns, (names[k] for k in numeric), options)
        return None if chosen is None else columns[chosen]
    if options.weight == UNWEIGHTED:
        return None
    if options.weight is not None:
        raise InputError("--weight: without a header, give the number of a column from 3 up")
    if others and not numeric:
        options.note("found no numbers after the second column, so every weight is 1")
    elif numeric and others != [2]:
        options.note(f"took column {numeric[0] + 1} as the weights (--weight chooses)")
    return numeric[0] if numeric else None


def _weights(
    rows: list[Row], column: int | None, default: Expr, delimiter: str, options: GraphOptions
) -> list[Expr]:
    if column is None:
        return [S.One] * len(rows)
    cells = [(row.line, row.cell(column)) for row in rows]
    mark = decimal_mark(cells, delimiter, options)
    weights = []
    for line, cell in cells:
        try:
            weights.append(number(cell, mark) if cell else default)
        except InputError as error:
            raise located(f"line {line}: weight", error) from None
    if missing := [line for line, cell in cells if not cell]:
        if options.for_delays:
            raise InputError(f"no delay on {first_line(missing)}; write 0 if there is none")
        options.note(f"no weight on {first_line(missing)}; took {default or 'no link'}")
    return weights


def _check_weights(weights: list[Expr], column: int) -> None:
    """Refuse a column without a telling name that numbers the rows, or dates them."""
    if len(weights) > 5 and all(weight.is_Integer for weight in weights):
        numbers = [int(weight) for weight in weights]
        counts = numbers == list(range(numbers[0], numbers[0] + len(numbers)))
        if counts or any(all(5e8 < n / unit < 3e9 for n in numbers) for unit in (1, 1000)):
            raise InputError(
                f"column {column + 1} looks like {'row numbers' if counts else 'Unix times'}, not "
                f"weights; say which with --weight {UNWEIGHTED} or --weight {column + 1}"
            )


def _direction_columns(names: list[str], rows: list[Row]) -> list[list[bool | None]]:
    """Columns that say of each edge whether it is directed, as Gephi's `Type` does."""
    found: list[list[bool | None]] = []
    for column, name in enumerate(map(normalised, names)):
        words = _KINDS | _TRUTHS if name == "directed" else _KINDS
        if name in ("type", "directed", "direction"):
            directions = [words.get(row.cell(column).casefold()) for row in rows]
            if None not in directions:
                found.append(directions)
    return found
