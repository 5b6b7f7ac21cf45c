"""Read a node table, which has one row for each node and one column for each parameter.

Such tables come from spreadsheets and from other programs, so the headings, the column of labels
and the decimal mark may all have to be guessed. Every guess is stated in a note. A column's
heading is a stem: the cell under `omega` in the row of node 2 is the value of `omega_2`.
"""

import math
import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain
from typing import Any

from symred.expressions.syntax import Tree
from symred.graphs.detect import text_of
from symred.graphs.formats.arrays import arrays_in
from symred.graphs.input_file import InputFile
from symred.graphs.options import GraphOptions
from symred.graphs.tables.cells import Row, Table, read_table, usual_width
from symred.graphs.tables.delimiter import SPACE
from symred.graphs.tables.headers import normalised
from symred.graphs.tables.numerals import decimal_mark, integer_text, is_numeric, number
from symred.network.reading.entries import read_values
from symred.network.specification import Specification, names_of_entries, stem_of
from symred.network.vocabulary import Entry, Vocabulary
from symred.support.errors import InputError
from symred.support.messages import at, listed, located, quoted, suggestion, unknown

#: Headings of the column of labels, the most telling first.
_LABELS = ("node", "nodes", "nodeid", "label", "id", "name", "oscillator", "vertex", "index", "")
#: Other headings for the constants of an oscillator.
_ALIASES = {"ω": "omega", "α": "alpha", "μ": "mu", "frequency": "omega", "freq": "omega"}
#: What programs write for a missing value.
_MISSING = ("", "na", "n/a", "null", "none", "-")
#: Rows that are searched for the headings. Titles and remarks above a table take fewer.
_MAX_HEADER_ROWS = 20


def read_node_table(spec: Specification, options: GraphOptions) -> dict[str, Entry]:
    """Return the values in the table at `options.path`, by names such as `omega_2`."""
    stems = _stems(spec)
    with at(options.path):
        file = InputFile(options)
        if (arrays := arrays_in(file)) is not None:
            return read_values(_vectors(arrays, stems, len(spec.nodes), file), spec, "")
        table = _table(text_of(file), spec, options)
        file.finish()
        return _values_in_table(table, stems, spec, options)


def _values_in_table(
    table: Table, stems: list[str], spec: Specification, options: GraphOptions
) -> dict[str, Entry]:
    """Match the columns with parameters and the rows with nodes, and parse the cells."""
    if len(table.rows) == 1 and usual_width(table.rows) == len(spec.nodes) + 1:
        (line, only), *_ = table.rows  # a single row that starts with its heading
        table = replace(table, rows=[Row(line, [cell]) for cell in only])
    headings, rows = _headings(table, stems, spec, options)
    columns = {k: stem for k, name in enumerate(headings) if (stem := _stem_for(name, stems))}
    if len(set(columns.values())) < len(columns):
        raise InputError("two columns are for the same parameter")
    labels = _label_column(headings, columns, rows, spec)
    _note_unused(headings, {*columns, labels}, stems, options)
    nodes = _nodes_of_rows(rows, labels, spec, options)
    cells = ((row.line, row.cell(k)) for row in rows for k in columns)
    mark = decimal_mark(cells, table.delimiter, options)
    values = {}
    for row, node in zip(rows, nodes, strict=True):
        for k, stem in columns.items():
            try:
                tree = _value(row.cell(k), mark, spec.vocabulary)
            except InputError as error:
                raise located(f"line {row.line}: {stem}", error) from None
            values[f"{stem}_{spec.tags[node]}"] = Entry(tree, f"{options.path}: line {row.line}")
    return values


def _vectors(
    arrays: dict[str, Any], stems: list[str], count: int, file: InputFile
) -> dict[str, Any]:
    """Choose the vectors of a file of arrays: those named like parameters, or the only one."""
    vectors = {
        name: (array.toarray() if hasattr(array, "toarray") else array).ravel()
        for name, array in arrays.items()
        if array is not None and math.prod(array.shape) == max(array.shape) == count
    }
    if not vectors:
        shapes = (
            f"{n} {' by '.join(map(str, a.shape))}".strip()
            for n, a in arrays.items()
            if a is not None
        )
        raise InputError(
            f"expected a row or a column of {count:,} values, "
            f"but found {listed(shapes) or 'no numbers'}"
        )
    stem_of_vector = {name: _stem_for(name.rpartition(".")[2], stems) for name in vectors}
    chosen = file.part("vector", vectors)
    names = [chosen] if chosen is not None else [name for name in vectors if stem_of_vector[name]]
    if not names or len({stem_of_vector[name] for name in names}) < len(names):
        names = [file.choose("vector", vectors, names)]
    elif unused := [name for name in arrays if name not in names and chosen is None]:
        file.options.note(f"did not use {listed(unused)}")
    file.finish()
    return {stem_of_vector[name] or _unnamed(stems, file.options): vectors[name] for name in names}


def _stems(spec: Specification) -> list[str]:
    """Return the parameters that can have one value per node."""
    entries = chain(*spec.oscillators.values(), *spec.equations.values())
    names = (stem_of(name, spec.tag_positions) or name for name in names_of_entries(entries))
    return [name for name in dict.fromkeys((*names, *spec.settable)) if not spec.is_variable(name)]


def _stem_for(heading: str, stems: list[str]) -> str | None:
    """Return the parameter that a heading names, in any letter case; None if it names none."""
    if heading in stems:
        return heading
    if heading == "i":  # far more often an index than the current I
        return None
    word = heading.casefold()
    return next((s for s in stems if s.casefold() in (word, _ALIASES.get(word))), None)


def _unnamed(stems: list[str], options: GraphOptions) -> str:
    """Return the parameter that a column without a heading is taken for."""
    if "omega" not in stems:
        raise InputError(f"add a header that names the parameter: {listed(stems)}")
    options.note("no header, so took the values as omega")
    return "omega"


def _table(text: str, spec: Specification, options: GraphOptions) -> Table:
    """Split the text into cells."""
    table = read_table(text, options)
    rows = table.rows[-len(spec.nodes) :]
    # One column with decimal commas looks like two columns of integers.
    if table.delimiter == "," and all(re.fullmatch(r"-?\d+(,\d+)?", ",".join(c)) for _, c in rows):
        above = table.rows[: -len(spec.nodes)]
        labelled = sorted(cells[0] for _, cells in rows) == sorted(spec.nodes)
        is_one_column = len(above[-1].cells) == 1 if above else len(rows) > 1 and not labelled
        if is_one_column:
            return read_table(text, options, SPACE)
    return table


def _headings(
    table: Table, stems: list[str], spec: Specification, options: GraphOptions
) -> tuple[list[str], list[Row]]:
    """Return the heading of each column, and the rows below the headings."""
    rows, width = table.rows, usual_width(table.rows)
    # Each candidate for the row of headings, with the index at which the data would then start.
    above = [(k + 1, row) for k, row in enumerate(rows[:_MAX_HEADER_ROWS])]
    commented = [(0, comment) for comment in table.comments[-1:]]  # as numpy's savetxt writes it
    for start, row in (*above, *commented):
        names = row.cells[0].split() if len(row.cells) == 1 < width else row.cells
        fits = table.delimiter != SPACE or len(names) in (width, width - 1)
        named = any(_stem_for(name, stems) for name in names) and not any(map(is_numeric, names))
        is_title = len(names) == 1 < width and start != len(rows) - len(spec.nodes)
        if fits and named and not is_title:
            lacks_corner = width == len(names) + 1  # R gives the column of labels no heading
            return ["", *names] if lacks_corner else names, rows[start:]
    first = rows[0]  # no heading names a parameter: it is misspelt, or there is no header
    if not is_numeric(first.cells[-1]):
        header = next((row for row in rows if len(row.cells) == width), first)
        name = next((n for n in header.cells if suggestion(n, stems)), header.cells[-1])
        raise located(f"line {header.line}", unknown("parameter", name, stems))
    if len(rows) == 1 and width == len(spec.nodes):
        rows, width = [Row(first.line, [cell]) for cell in first.cells], 1
    if width > 2:
        raise InputError(f"add a header that names the columns, such as: node, {listed(stems)}")
    stem = _unnamed(stems, options)
    return ["node", stem] if width == 2 else [stem], rows


def _label_column(
    names: list[str], columns: dict[int, str], rows: list[Row], spec: Specification
) -> int | None:
    """Return the column with the labels of the nodes; None if there is none."""
    for row in rows:
        if len(row.cells) > len(names):
            raise InputError(f"line {row.line}: {len(row.cells)} cells for {len(names)} columns")
    others = [k for k in range(len(names)) if k not in columns]
    named = sorted(
        (k for k in others if normalised(names[k]) in _LABELS),
        key=lambda k: _LABELS.index(normalised(names[k])),
    )
    nodes = set(spec.nodes)
    fitting = [k for k in (*named, *others) if all(row.cell(k) in nodes for row in rows)]
    # As a last resort, a first column that is no parameter counts as the labels. Ignoring it could
    # silently give rows that are in another order to the wrong nodes.
    return next(iter([*fitting, *named, *(k for k in others if k == 0)]), None)


def _note_unused(
    names: list[str], used: set[int | None], stems: list[str], options: GraphOptions
) -> None:
    for name in (name for k, name in enumerate(names) if name and k not in used):
        options.note(f"did not use the column {quoted(name)}{suggestion(name, stems)}")


def _nodes_of_rows(
    rows: list[Row], labels: int | None, spec: Specification, options: GraphOptions
) -> Iterable[int]:
    """Return the node of each row. `labels` is the column of labels."""
    if labels is None:
        if len(rows) != len(spec.nodes):
            raise InputError(f"{len(rows):,} rows for {len(spec.nodes):,} nodes")
        options.note(f"no column of labels, so took the rows as nodes {listed(spec.nodes)}")
        return range(len(rows))
    places: dict[int, None] = {}
    nodes = set(spec.nodes)
    for row in rows:
        label = row.cell(labels)
        try:
            place = spec.position(label if label in nodes else integer_text(label) or label)
        except InputError as error:
            raise located(f"line {row.line}", error) from None
        if place in places:
            raise InputError(f"line {row.line}: node {quoted(label)} is listed twice")
        places[place] = None
    if missing := [label for k, label in enumerate(spec.nodes) if k not in places]:
        raise InputError(f"no row for node {listed(missing)}")
    return places


def _value(cell: str, mark: str, vocabulary: Vocabulary) -> Tree:
    if cell.casefold() in _MISSING:
        raise InputError("the value is missing")
    if cell.startswith("(") and is_numeric(cell.strip("()")):
        raise InputError(f"{quoted(cell)} may be an accountant's minus; write it without brackets")
    return number(cell, mark) if is_numeric(cell) else vocabulary.tree(cell)
