"""Choose the two columns of an edge list that hold a link's source and target.

The first rule that applies decides:

1. The user names the columns.
2. The headings do: `from_bus, to_bus`, or a numbered pair such as `node1, node2`.
3. The ends are the first two columns that are not an identifier, an index, a time or a weight.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from symred.graphs.options import END_OPTIONS, GraphOptions
from symred.graphs.tables.cells import Row
from symred.graphs.tables.headers import (
    HeadingPair,
    count_numbered,
    end_columns,
    heading_pairs,
    names_direction,
    normalised,
)
from symred.graphs.tables.numerals import integer_text, is_numeric
from symred.graphs.tables.shapes import numberings
from symred.support.errors import InputError
from symred.support.messages import listed, located, unknown

#: Headings of a column that identifies or dates each row, or gives a property of its link.
_NOT_AN_END = re.compile(
    r"(?:edge|link|line|arc|branch|row|record|connection|synapse)?"
    r"(?:id|index|idx|key|no|nr|num|number|name|label)?|(?:e|f|o|uu)id|unnamed[0-9]*"
    r"|t|time|timestamp|date|year|weights?|strength|value|count|type|kind|length|distance|delay"
)
#: Words that make a pair of headings, such as `start_time, end_time`, a property of the ends.
_PROPERTY = re.compile(
    r"^[txyzw]$|time|date|year|lat|lon|lng|type|class|kind|weight|score|count|value|degree"
)


class Ends(NamedTuple):
    """The columns of the sources and the targets, and whether their headings name a direction."""

    source: int
    target: int
    is_directed: bool


def choose_ends(names: Sequence[str], rows: Sequence[Row], options: GraphOptions) -> Ends:
    """Return the columns with the links' ends. `names` are the headings, if there are any."""
    width = len(names) or max(2, *(len(row.cells) for row in rows))
    source, target = (_named_column(name, names, width, options) for name in END_OPTIONS)
    if source is not None and source == target:
        raise InputError(f"{options.spell_ends()} name the same column")
    if source is None or target is None:
        free = _free_columns(names, rows, width, options)
        headed = _headed_ends(names, rows, free, options)
        source, target = _completed(source, target, headed, free, names, options)
    pair = [names[end] for end in (source, target) if end < len(names)]
    is_directed = names_direction(pair) or any(p.is_directed for p in heading_pairs(pair))
    return Ends(source, target, is_directed)


def _named_column(
    option: str, names: Sequence[str], width: int, options: GraphOptions
) -> int | None:
    """Return the column that an option names by its heading or, failing that, by its number."""
    value = getattr(options, option)
    if value is None:
        return None
    if isinstance(value, str):
        for headings, wanted in ((names, value), ([n.casefold() for n in names], value.casefold())):
            if wanted in headings:
                return headings.index(wanted)
    numbers = [str(column + 1) for column in range(width)]
    if str(value) in numbers:
        return numbers.index(str(value))
    if options.for_delays:
        return None  # the option was meant for the file of weights
    if names and not str(value).lstrip("-").isdecimal():
        raise located(options.spell(option), unknown("column", str(value), filter(None, names)))
    reason = "" if names else "there is no header, so "
    raise located(options.spell(option), f"{reason}give a column's number, from 1 to {width}")


def _completed(
    source: int | None,
    target: int | None,
    headed: tuple[int | None, int | None],
    free: Sequence[int],
    names: Sequence[str],
    options: GraphOptions,
) -> tuple[int, int]:
    """Fill in the ends that the user did not name: from the headings, and else from `free`."""
    ends = [source, target]
    # If the user made the headed target the source, the headed source becomes the target.
    for place, column in (*enumerate(headed), *enumerate(reversed(headed))):
        if ends[place] is None and column not in ends:
            ends[place] = column
    remaining = (column for column in free if column not in ends)
    source, target = (next(remaining, None) if end is None else end for end in ends)
    if source is None or target is None:
        raise InputError(
            f"cannot tell which two of the columns {listed(filter(None, names))} hold a link's "
            f"ends; choose them with {options.spell_ends()}"
        )
    return source, target


def _headed_ends(
    names: Sequence[str], rows: Sequence[Row], free: Sequence[int], options: GraphOptions
) -> tuple[int | None, int | None]:
    """Return the columns that the headings point to, the surest evidence first."""
    pairs = sorted(heading_pairs(names), key=lambda pair: (not pair.is_directed, len(pair.stem)))
    source, target = end_columns(names)
    # A bare `start` and `end` may be times, so any other pair of nodes comes before them.
    sure = [p for p in pairs if p.names_nodes and (p.stem, p.word) != ("", "start")]
    if sure and sure[0].is_directed:
        return _in_order(sure[0])
    is_weak = source is None or target is None or normalised(names[source]) == "start"
    if None not in (source, target) and not (sure and is_weak):
        return source, target
    if sure:
        _refuse_hyperedges(sure[0], names, options)
        return _in_order(sure[0])
    # Weaker evidence does not overrule two leading columns that plainly hold the same nodes.
    if len(free) > 1 and _share_labels(rows, free[0], free[1]):
        pairs = [pair for pair in pairs if {pair.first, pair.second} == set(free[:2])]
        source, target = (end if end in free[:2] else None for end in (source, target))
    for pair in pairs:
        if _could_be_ends(pair, names, rows):
            return _in_order(pair)
    return source, target


def _in_order(pair: HeadingPair) -> tuple[int, int]:
    """Return the source and the target. If the headings name neither, the source is on the left."""
    if pair.is_directed or pair.first < pair.second:
        return pair.first, pair.second
    return pair.second, pair.first


def _refuse_hyperedges(pair: HeadingPair, names: Sequence[str], options: GraphOptions) -> None:
    """Refuse headings such as `node1, node2, node3`. R heads any table `V1, V2, V3`."""
    if len(pair.stem) > 1 and count_numbered(names, pair.stem) > 2 and not options.chooses_ends:
        raise InputError(
            f"the headings {listed(names)} name more than two nodes a row; write hyperedges in "
            f"[coupling], or choose two columns with {options.spell_ends()}"
        )


def _could_be_ends(pair: HeadingPair, names: Sequence[str], rows: Sequence[Row]) -> bool:
    """Return whether two columns with an unfamiliar stem, as in `port_a, port_b`, hold nodes."""
    if _PROPERTY.search(pair.stem) or count_numbered(names, pair.stem) > 2:
        return False
    cells = _labels(rows, pair.first) | _labels(rows, pair.second)
    if any(is_numeric(cell) and integer_text(cell) is None for cell in cells):
        return False
    return pair.is_directed or _share_labels(rows, pair.first, pair.second)


def _free_columns(
    names: Sequence[str], rows: Sequence[Row], width: int, options: GraphOptions
) -> list[int]:
    """Return the columns that could hold an end, from left to right."""
    if width <= 2:
        return [k for k in range(2) if k >= len(names) or normalised(names[k]) != "weight"]
    free = list(range(width))
    if names:
        free = [k for k in free if not _is_headed_otherwise(k, names, rows, options)]
    has_weights = any(normalised(name) == "weight" for name in names)
    if len(free) > 2 and _identifies_rows(rows, *free[:3], has_weights=has_weights):
        return free[1:]
    return free


def _is_headed_otherwise(
    column: int, names: Sequence[str], rows: Sequence[Row], options: GraphOptions
) -> bool:
    """Return whether a column's heading says that it holds something other than nodes."""
    heading = normalised(names[column])
    if options.weight in (names[column], str(column + 1)):
        return True
    # A heading in symbols, such as #, is empty once it is normalised.
    if not _NOT_AN_END.fullmatch(heading):
        return False
    labels = _labels(rows, column)
    if heading in ("name", "label") and len(labels) < len(rows):
        return False  # an identifier does not repeat
    words = {label for label in labels if not is_numeric(label)}
    # In `name, friend`, the names are nodes: they turn up in another column too.
    others = (k for k in range(len(names)) if k != column)
    return not words or all(words.isdisjoint(_labels(rows, k)) for k in others)


def _identifies_rows(
    rows: Sequence[Row], first: int, second: int, third: int, *, has_weights: bool
) -> bool:
    """Return whether the first column only identifies rows, so that the next two hold the ends.

    Numbers in the third could be weights, unless the table `has_weights` elsewhere.
    """
    if not has_weights and any(is_numeric(row.cell(k)) for row in rows for k in (second, third)):
        return False
    labels = _labels(rows, first)
    if not labels.isdisjoint(_labels(rows, second) | _labels(rows, third)):
        return False
    if not all(row.cell(third) for row in rows):
        return False
    is_index = len(rows) > 1 and [row.cell(first) for row in rows] in numberings(len(rows))
    return is_index or _share_labels(rows, second, third)


def _labels(rows: Sequence[Row], column: int) -> set[str]:
    return {row.cell(column) for row in rows} - {""}


def _share_labels(rows: Sequence[Row], first: int, second: int) -> bool:
    return not _labels(rows, first).isdisjoint(_labels(rows, second))
