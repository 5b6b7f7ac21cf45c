"""Combine the cell of `model = "cell.ode"` with the rest of its network file.

The cell supplies [model], [initial], `angles` and definitions, and the values of its parameters.
Wherever the network file or the caller gives one of these too, that overrides the cell's.
"""

import os
from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

from symred.expressions.definitions import Definition
from symred.expressions.python_values import as_list, as_path
from symred.network.model import AnyNetwork
from symred.network.reading.entries import as_table
from symred.network.reading.xppaut.cell import TIME, Cell, read_cell
from symred.network.specification import Specification, names_of_entries
from symred.network.vocabulary import Entry, Spellings
from symred.support.errors import InputError
from symred.support.messages import at, located
from symred.support.spelling import option

#: A file with this suffix is read as one uncoupled oscillator when it is the whole network.
XPPAUT_SUFFIX = ".ode"


class Merged(NamedTuple):
    """The tables of a network file with its cell put in, and what no table can hold."""

    tables: dict[str, Any]
    spellings: Spellings
    definitions: Mapping[str, Definition]
    values: dict[str, Entry]
    #: Where the cell's formulas first use the time; empty if they never do.
    place_of_time: str


def with_cell(tables: Mapping[str, Any], path: str) -> Merged:
    """Put in the cell that the key `model` names, if it does. `path` is the network file's."""
    if not isinstance(tables.get("model"), str | os.PathLike):
        return Merged(dict(tables), Spellings(), {}, {}, "")
    prefix = f"{path}: " if path else ""
    with at(f"{prefix}model"):
        cell_path = os.path.join(os.path.dirname(path), as_path(tables["model"]))
    cell = read_cell(cell_path)
    replaced = _replaced_names(tables, prefix)
    unusable = {name: why for name, why in cell.unusable.items() if name.lower() not in replaced}
    spellings = Spellings(cell.spellings, frozenset(cell.equations), unusable)
    definitions = {n: d for n, d in cell.definitions.items() if n.lower() not in replaced}
    # A message should point to a formula that the equations need, if one of those has the time.
    places = cell.time_dependent
    with_time = (places[name] for name in (*cell.needed_by_equations(), *places) if name in places)
    return Merged(
        _merged_tables(tables, cell, spellings, prefix),
        spellings,
        definitions,
        cell.parameters,
        next(with_time, ""),
    )


def _replaced_names(tables: Mapping[str, Any], prefix: str) -> set[str]:
    """Return, in lower case, the names to which the network file gives a meaning of its own."""
    names = set()
    for heading in ("define", "oscillators", "values"):
        with at(f"{prefix}[{heading}]"):
            keys = as_table(tables.get(heading, {}))
        names |= {str(key).partition("(")[0].strip().lower() for key in keys}
    return names


def _merged_tables(
    tables: Mapping[str, Any], cell: Cell, spellings: Spellings, prefix: str
) -> dict[str, Any]:
    """Return the tables with the cell's own, and with every variable spelt as the cell has it."""

    def respelt(table: object, place: str) -> object:
        if not isinstance(table, Mapping):
            return table  # the reader of that table will refuse it
        with at(prefix + place):
            found = {spellings.of(str(key)): value for key, value in table.items()}
            if len(found) < len(table):
                raise InputError("a name is given twice; XPPAUT ignores the case of letters")
        return found

    merged = {**tables, "model": cell.equations}
    for heading in ("initial", "interaction", "oscillators", "values"):
        if heading in tables:
            merged[heading] = respelt(tables[heading], f"[{heading}]")
    if isinstance(coupling := tables.get("coupling"), Mapping):
        merged["coupling"] = {k: respelt(terms, f"[coupling] {k}") for k, terms in coupling.items()}
    if cell.initial and isinstance(own := merged.get("initial", {}), Mapping):
        merged["initial"] = {**cell.initial, **own}
    angles = tables.get("angles", cell.angles)
    if isinstance(angles, str):
        angles = [angles]
    if (names := as_list(angles)) is not None:
        merged["angles"] = [spellings.of(name) if isinstance(name, str) else name for name in names]
    return merged


def needed_cell_values(
    spec: Specification, layers: Sequence[Mapping[str, Entry]]
) -> dict[str, Entry]:
    """Return the values of the cell's parameters that the network or the other `layers` use.

    The others serve the file's plots, and would be refused as misspelt.
    """
    if not spec.cell_values:
        return {}
    used = spec.names() | names_of_entries(chain.from_iterable(layer.values() for layer in layers))
    return {name: entry for name, entry in spec.cell_values.items() if name in used}


def refuse_time(spec: Specification, network: AnyNetwork) -> None:
    """Refuse a cell that depends on the time. A stimulus whose amplitude is 0 has dropped out."""
    if spec.place_of_time and TIME in network.parameters:
        raise located(
            spec.place_of_time,
            "the cell depends on the time t; set the amplitude of its stimulus to 0 "
            f"with {option('values')}. A periodic force belongs in [coupling]",
        )
