"""Read an edge list from rows of cells, with one row for each link."""

import re
import unicodedata
from collections.abc import Iterable

from sympy import Integer, S

from symred.expressions.syntax import Tree
from symred.graphs.graph import Edge, Graph, missing_delay
from symred.graphs.options import END_OPTIONS, UNWEIGHTED, GraphOptions
from symred.graphs.tables.cells import Row, first_line, usual_width
from symred.graphs.tables.delimiter import SPACE
from symred.graphs.tables.direction import row_directions
from symred.graphs.tables.ends import Ends, choose_ends
from symred.graphs.tables.headers import normalised
from symred.graphs.tables.numerals import (
    decimal_mark,
    integer_text,
    is_missing,
    is_numeric,
    weight_in,
)
from symred.graphs.weights import WEIGHT_NAMES, choose_weight, default_weight
from symred.support import limits
from symred.support.errors import InputError
from symred.support.messages import listed, located, quoted
from symred.support.spelling import option

_STARTS_AS_NUMBER = re.compile(r"[-+−]?(?:[.,]?\d|nan$|inf$)", re.IGNORECASE)
_ARROW = re.compile(r"<?[-=]+>|<[-=]+|--|[→←↔]")
_COMPLEX = re.compile(r"\(?[-+]?[0-9.]+(?:e[-+]?[0-9]+)?[-+][0-9.]+(?:e[-+]?[0-9]+)?[ij]\)?")
#: Fewer weights than this may be consecutive, or all very large, by chance.
_FEWEST_SUSPECT_WEIGHTS = 6
#: The Unix times, in seconds, of the years 1985 to 2065.
_UNIX_TIMES = (5e8, 3e9)


def read_edges(
    header: Row | None, rows: list[Row], delimiter: str, stated: bool | None, options: GraphOptions
) -> Graph:
    """Return the graph of these rows. `stated` is what the comments say of its direction."""
    limits.check_count(len(rows), limits.LINKS, "links")
    names = _column_names(header, rows)
    ends = choose_ends(names, rows, options)
    _check_rows(rows, names, ends, delimiter)
    if not names and options.layout is None and ends.source == 0:
        _check_ends(rows, options)
    labels = _labels(rows, ends, options)
    column = _weight_column(names, rows, ends, options)
    weights = _weights(rows, column, names, delimiter, options)
    _note_header(names, rows, ends, labels, options)
    _note_columns(names, rows, ends, column, options)
    directions = row_directions(names, rows, ends, stated, options)
    places = {label: place for place, label in enumerate(dict.fromkeys(labels))}
    _note_similar_labels(places, options)
    edges = [
        Edge(places[source], places[target], weight, directed)
        for source, target, weight, directed in zip(
            labels[::2], labels[1::2], weights, directions, strict=True
        )
    ]
    return Graph(list(places), edges)


def _column_names(header: Row | None, rows: list[Row]) -> list[str]:
    """Return a heading for each column, or none at all."""
    if header is None:
        return []
    # R writes row names, but no heading for them.
    counted = all(row.cells[0] == str(k) for k, row in enumerate(rows, start=1))
    if counted and usual_width(rows) == len(header.cells) + 1:
        if len(header.cells) == 2 and all(is_numeric(row.cells[-1]) for row in rows):
            raise InputError(f"line {header.line}: 2 headings for 3 columns; name each column")
        return ["", *header.cells]
    return header.cells


def _check_rows(rows: list[Row], names: list[str], ends: Ends, delimiter: str) -> None:
    """Refuse a row that lacks an end, or that has too many cells."""
    # Spaces cannot mark an empty cell, so there a row with more cells hides a label with a space.
    width = usual_width(rows)
    allowed = len(names) or max(width, 3)
    for row in rows:
        if not row.cell(ends.source) or not row.cell(ends.target):
            text = quoted(delimiter.join(row.cells))
            raise InputError(f"line {row.line}: expected a source and a target, but found {text}")
        has_stray_word = len(row.cells) == 3 and width != 3 and not is_numeric(row.cells[2])
        if len(row.cells) > allowed or (has_stray_word and not names and delimiter == SPACE):
            culprit = "space" if delimiter == SPACE else "delimiter"
            raise InputError(
                f"line {row.line}: {len(row.cells)} cells are more than "
                f"{'the header has' if names else 'other rows have'}; "
                f"put quotes around a label or a number that holds a {culprit}"
            )


def _check_ends(rows: list[Row], options: GraphOptions) -> None:
    """Without a header, refuse first columns that are unlikely to hold sources and targets."""
    first, second, third = ({row.cell(k) for row in rows} for k in range(3))
    # The second column may name a relation, as in Cytoscape's `a binds b`. Its words are then no
    # sources, while the third column has some.
    has_relations = first.isdisjoint(second) and not all(map(is_numeric, first & third))
    for line, cells in rows:
        if _COMPLEX.fullmatch(cells[0]) or _COMPLEX.fullmatch(cells[1]):
            raise InputError(
                f"line {line}: weights must be real; for a lag on each link, "
                "use [[link]] in a network file"
            )
        if len(cells) > 2 and (has_relations or _ARROW.fullmatch(cells[1])):
            raise InputError(
                f"line {line}: {quoted(cells[1])} seems to stand between the source and the "
                "target; add the header 'source type target', or use "
                f"{options.spell('layout', 'edges')} if it is a node"
            )


def _labels(rows: list[Row], ends: Ends, options: GraphOptions) -> list[str]:
    """Return each row's source and target, in turn. Numbers such as 1.0e+00 become integers."""
    labels = [row.cells[end] for row in rows for end in (ends.source, ends.target)]
    integers = {label: integer_text(label) for label in dict.fromkeys(labels)}
    if None not in integers.values():
        return [label if label.isdecimal() else str(integers[label]) for label in labels]
    if not ends.is_directed and options.layout is None:
        _refuse_fractions(rows, labels, integers, options)
    return labels


def _refuse_fractions(
    rows: list[Row], labels: list[str], integers: dict[str, str | None], options: GraphOptions
) -> None:
    """Refuse labels that are fractions, which are more likely coordinates or a matrix's entries.

    `integers` has the `integer_text` of each distinct label.
    """
    if not all(map(is_numeric, integers)):
        for column in (labels[::2], labels[1::2]):
            has_fractions = any("." in label and integers[label] is None for label in column)
            if has_fractions and all(map(is_numeric, column)):
                raise InputError(
                    f"line {rows[0].line}: a column of numbers such as {quoted(column[0])} holds "
                    "no nodes, so this is no edge list; a table of nodes goes with "
                    f"{option('node_table')}"
                )
    elif odd := [label for label in integers if not re.fullmatch("[-+]?[0-9]+", label)]:
        label = next((label for label in odd if integers[label] is None), odd[-1])
        raise InputError(
            f"line {rows[labels.index(label) // 2].line}: this is not a square matrix, and "
            f"{quoted(label)} is an odd label for an edge list "
            f"({options.spell('layout', 'edges')} accepts it)"
        )


def _note_header(
    names: list[str], rows: list[Row], ends: Ends, labels: list[str], options: GraphOptions
) -> None:
    """Say what was made of the first row, if it could be either a header or an edge."""
    if names and not ends.is_directed:
        headings = listed(filter(None, names))
        options.note(f"took {headings} as headings ({options.spell('header', False)} overrules)")
    elif not names and options.header is None:
        line, cells = rows[0]
        stands_alone = len(rows) > 1 and set(labels[:2]).isdisjoint(labels[2:])
        if stands_alone and not any(map(is_numeric, cells)):
            options.note(
                f"took line {line}, {quoted(' '.join(cells))}, as an edge "
                f"({options.spell('header', True)} overrules)"
            )


def _note_columns(
    names: list[str], rows: list[Row], ends: Ends, weights: int | None, options: GraphOptions
) -> None:
    """Say which columns were used, whenever there are more than two."""
    if max(len(names), *(len(row.cells) for row in rows)) <= 2:
        return

    def named(column: int) -> str:
        return quoted(names[column]) if names and names[column] else f"column {column + 1}"

    source, target = f"{named(ends.source)} as the source", f"{named(ends.target)} as the target"
    if weights is None:
        used = f"{source} and {target}; every weight is 1"
    else:
        quantity = "delay" if options.for_delays else "weight"
        used = f"{source}, {target} and {named(weights)} as the {quantity}"
    flags = ", ".join(map(options.spell, END_OPTIONS))
    remedy = "" if options.for_delays else f" ({flags} and {options.spell('weight')} choose)"
    options.note(f"took {used}{remedy}")


def _note_similar_labels(labels: Iterable[str], options: GraphOptions) -> None:
    """Point out the first two labels that may be one node spelt two ways, as Bern and BERN."""
    seen: dict[str, str] = {}
    for label in labels:
        key = unicodedata.normalize("NFKC", label).casefold().rstrip(".").lstrip("0")
        if seen.setdefault(key, label) != label:
            options.note(f"took {quoted(seen[key])} and {quoted(label)} as two different nodes")
            return


def _is_numeric_column(rows: list[Row], column: int) -> bool:
    """Return whether most cells are numbers, so that a faulty weight is reported, not skipped."""
    cells = [cell for row in rows if (cell := row.cell(column))]
    numbers = len(list(filter(_STARTS_AS_NUMBER.match, cells)))
    return 2 * numbers >= len(cells) > 0


def _weight_column(
    names: list[str], rows: list[Row], ends: Ends, options: GraphOptions
) -> int | None:
    """Return the column of the weights, or None if every weight is 1."""
    width = len(names) or max(len(row.cells) for row in rows)
    others = [k for k in range(width) if k not in (ends.source, ends.target)]
    numeric = [k for k in others if _is_numeric_column(rows, k)]
    if options.weight in [str(k + 1) for k in others]:
        return int(str(options.weight)) - 1
    flag = options.spell("weight")
    if names:
        columns = {names[k]: k for k in others}
        alike = [names[k] for k in others if names[k].casefold() == "weight"]
        if len(alike) > 1 and alike.count(options.weight or "") != 1:
            raise InputError(f"two columns are headed weight; give the number of one with {flag}")
        chosen = choose_weight(columns, [names[k] for k in numeric], options)
        return None if chosen is None else columns[chosen]
    if options.weight == UNWEIGHTED:
        return None
    if options.weight is not None:
        raise located(flag, "without a header, give the number of a column that holds no end")
    # Numbers to the left of the ends count the rows, or date them.
    return next((k for k in numeric if k > min(ends.source, ends.target)), None)


def _weights(
    rows: list[Row], column: int | None, names: list[str], delimiter: str, options: GraphOptions
) -> list[Tree]:
    """Return the weight of each row."""
    if column is None:
        return [S.One] * len(rows)
    name = names[column] if names else ""
    default = default_weight(name or None)
    cells = [(row.line, row.cell(column)) for row in rows]
    mark = decimal_mark(cells, delimiter, options)
    weights: list[Tree] = []
    for line, cell in cells:
        if options.for_delays and is_missing(cell):
            weights.append(missing_delay(f"on line {line}"))
            continue
        try:
            weights.append(weight_in(cell, mark) if cell else default)
        except InputError as error:
            raise located(f"line {line}: weight", error) from None
    if options.for_delays:
        return weights
    if missing := [line for line, cell in cells if not cell]:
        options.note(f"no weight on {first_line(missing)}; took {default or 'no link'}")
    if options.weight is None and normalised(name) not in WEIGHT_NAMES:
        _refuse_counts_and_times(weights, column, options)
    return weights


def _refuse_counts_and_times(weights: list[Tree], column: int, options: GraphOptions) -> None:
    """Refuse a column that was only guessed to hold weights, if it numbers or dates the rows."""
    numbers = [int(weight) for weight in weights if isinstance(weight, Integer)]
    if len(numbers) < max(len(weights), _FEWEST_SUSPECT_WEIGHTS):
        return
    earliest, latest = _UNIX_TIMES
    if numbers == list(range(numbers[0], numbers[0] + len(numbers))):
        what = "row numbers"
    elif any(all(earliest < n // per_second < latest for n in numbers) for per_second in (1, 1000)):
        what = "Unix times"
    else:
        return
    raise InputError(
        f"column {column + 1} looks like {what}, not weights; say which with "
        f"{options.spell('weight', UNWEIGHTED)} or {options.spell('weight', str(column + 1))}"
    )
