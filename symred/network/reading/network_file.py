"""Read a network file, or a dictionary of the same shape, into a `Specification`.

A new key goes into `_KEYS`, and is read in `read_document`.
"""

import os
from collections.abc import Mapping
from typing import Any

from symred.expressions.python_values import as_list, as_path, described, is_integer
from symred.graphs.graph import numbered
from symred.network.reading.define import check_defined_names, read_vocabulary
from symred.network.reading.entries import (
    as_label,
    as_table,
    read_column,
    read_values,
    require,
    with_known_keys,
)
from symred.network.reading.equations import (
    finish_equations,
    read_equations,
    read_interaction,
    with_node_quantities,
)
from symred.network.reading.graph_links import read_graph_table
from symred.network.reading.links import read_links
from symred.network.reading.xppaut.merge import with_cell
from symred.network.specification import AMPLITUDE, Specification
from symred.network.vocabulary import Vocabulary
from symred.support.errors import InputError
from symred.support.messages import at, unknown

_KEYS = (
    *("nodes", "oscillators", "dimensional", "link", "graph", "coupling", "values", "node_table"),
    *("model", "initial", "radial", "time", "epsilon", "define", "interaction", "angles"),
)
_STUART_LANDAU_KEYS = ("omega", "alpha", "mu")
_DIMENSIONAL_KEYS = ("mu", "nu", "beta", "gamma")
#: Pairs of tables that describe the oscillators in different ways.
_EXCLUSIVE = (
    ("oscillators", "dimensional"),
    ("model", "dimensional"),
    ("radial", "dimensional"),
    ("model", "radial"),
)
#: The keys that only a file with a [model] can have, as messages write them.
_FOR_MODELS = {"initial": "[initial]", "interaction": "[interaction]", "angles": "'angles'"}


def read_document(document: Mapping[Any, Any], path: str = "") -> Specification:
    """Return the specification of a network file. Files that it names are found beside `path`."""
    prefix = f"{path}: " if path else ""
    with at(path):
        tables = with_known_keys(document, _KEYS)
        _check_combination(tables)
    tables, spellings, inherited, cell_values, place_of_time = with_cell(tables, path)
    vocabulary = read_vocabulary(
        tables.get("define", {}), f"{prefix}[define]", "model" in tables, spellings, inherited
    )
    with at(path):
        folder = os.path.dirname(path)
        spec = _read_nodes_and_graph(tables, folder, vocabulary)
        if "node_table" in tables:
            with at("node_table"):
                spec.node_table = os.path.join(folder, as_path(tables["node_table"]))
    spec.cell_values, spec.place_of_time = cell_values, place_of_time
    if "model" in tables or "radial" in tables:
        read_equations(spec, tables, prefix)
    else:
        _read_stuart_landau(spec, tables, prefix)
    if "time" in tables:
        with at(f"{prefix}time"):
            spec.time = _read_free_name(tables["time"], spec, example="t")
    if "epsilon" in tables:
        with at(f"{prefix}epsilon"):
            spec.epsilon = _read_free_name(tables["epsilon"], spec, example="eps")
    with at(f"{prefix}[values]"):
        values = as_table(tables.get("values", {}))
    spec.values = read_values(values, spec, f"{prefix}[values]")
    check_defined_names(spec)
    if "interaction" in tables:
        read_interaction(spec, tables["interaction"], f"{prefix}[interaction]")
    read_links(spec, tables.get("link", []), f"{prefix}[[link]]")
    _read_coupling(spec, tables.get("coupling", {}), f"{prefix}[coupling]")
    if spec.equations:
        finish_equations(spec)
    return spec


def _check_combination(tables: Mapping[str, object]) -> None:
    """Refuse tables that exclude one another, and those that lack another."""
    for first, second in _EXCLUSIVE:
        if first in tables and second in tables:
            raise InputError(f"[{first}] and [{second}] cannot be used together")
    for key, written in _FOR_MODELS.items():
        if key in tables and "model" not in tables:
            raise InputError(f"{written} needs a [model]")
    if "model" in tables and "interaction" not in tables and tables.keys() & {"link", "graph"}:
        raise InputError(
            "the links of a [model] need an [interaction], which says what each link adds"
        )


def _read_nodes_and_graph(
    tables: Mapping[str, object], folder: str, vocabulary: Vocabulary
) -> Specification:
    """Start the specification from the keys that say which nodes there are."""
    nodes = _read_nodes(tables["nodes"]) if "nodes" in tables else None
    if "graph" in tables:
        with at("[graph]"):
            return read_graph_table(tables["graph"], nodes, folder, vocabulary, "model" in tables)
    if nodes is not None:
        return Specification(nodes, vocabulary)
    if "model" in tables and not tables.keys() & {"link", "coupling"}:  # one oscillator alone
        return Specification(numbered(1), vocabulary)
    raise InputError("'nodes' is missing: give their number or labels, above the first table")


def _read_nodes(value: Any) -> tuple[str, ...]:
    with at("nodes"):
        if (labels := as_list(value)) is not None:
            return tuple(map(as_label, labels))
        if not is_integer(value, 1):
            raise InputError(
                f"expected a number from 1 up or a list of labels, not {described(value)}"
            )
        return numbered(int(value))


def _read_free_name(value: object, spec: Specification, example: str) -> str:
    """Read the name that the file declares for the time or for the small parameter."""
    if not isinstance(value, str):
        raise InputError(f'expected a name, such as "{example}", not {described(value)}')
    name = spec.vocabulary.name(value.strip())
    is_taken = name in spec.model or name in spec.oscillators or (spec.radial and name == "R")
    if is_taken or name == spec.time or name.rpartition("_")[0] in spec.variables:
        raise InputError(f"{name} means something else here; choose a free name")
    return name


def _read_stuart_landau(spec: Specification, tables: Mapping[str, object], prefix: str) -> None:
    """Read the constants of Stuart-Landau oscillators, from [oscillators] or [dimensional]."""
    spec.is_dimensional = "dimensional" in tables
    name = "dimensional" if spec.is_dimensional else "oscillators"
    place = f"{prefix}[{name}]"
    with at(place):
        if spec.is_dimensional:
            table = with_known_keys(tables[name], _DIMENSIONAL_KEYS)
            require(table, *_DIMENSIONAL_KEYS)
        else:
            table = with_known_keys(tables.get(name, {}), _STUART_LANDAU_KEYS)
    for key, value in table.items():
        spec.oscillators[key] = read_column(value, spec, f"{place} {key}")
    if not spec.is_dimensional:
        spec.use_default_oscillators(place)


def _read_coupling(spec: Specification, value: object, heading: str) -> None:
    with at(heading):
        table = as_table(value)
    declared = spec.values | spec.oscillators
    for label, written in table.items():
        with at(heading):
            k = spec.position(as_label(label))
        place = f"{heading} {spec.nodes[k]}"
        with at(place):
            terms = _terms_by_variable(written, spec)
            if any((k, variable) in spec.coupling for variable in terms):
                raise InputError("this node is given twice")
        for variable, term in terms.items():
            entry = spec.vocabulary.entry(term, f"{place} {variable}".rstrip())
            if spec.model:
                entry = with_node_quantities(entry, spec, declared)
            spec.coupling[k, variable] = entry


def _terms_by_variable(written: object, spec: Specification) -> dict[str, object]:
    """Return one node's coupling by the variable that is driven."""
    if not spec.model:
        return {AMPLITUDE: written}
    if not isinstance(written, Mapping):
        example = f'{{ {spec.variables[-1]} = "{spec.variables[0]}_{spec.tags[0]}" }}'
        raise InputError(f"name the variable that is driven, as in {example}")
    for variable in map(str, written):
        if variable not in spec.model:
            raise unknown("variable", variable, spec.model)
    return {str(variable): term for variable, term in written.items()}
