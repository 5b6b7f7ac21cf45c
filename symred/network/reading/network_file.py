"""Network files: from TOML, or from a dictionary of the same shape, to a spec."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from sympy import S

from symred.expressions.names import check_name
from symred.expressions.python_values import as_list, as_path, described, is_integer
from symred.expressions.syntax import names_of
from symred.graphs.graph import numbered
from symred.network.reading.entries import (
    keyed,
    label,
    per_node,
    read_layer,
    require,
    switch,
    table,
    written,
)
from symred.network.reading.graph_links import read_graph_table
from symred.network.specification import LinkEntry, Specification
from symred.support.errors import InputError
from symred.support.feedback import note
from symred.support.messages import at, located, shortened, unknown

_KEYS = (
    *("nodes", "oscillators", "dimensional", "link", "graph", "coupling"),
    *("values", "node_table", "model", "initial", "radial", "time"),
)
_LINK_KEYS = ("from", "to", "strength", "lag", "delay", "both", "diffusive")
_DIMENSIONAL_KEYS = ("mu", "nu", "beta", "gamma")
_EXCLUSIVE = (
    ("oscillators", "dimensional"),
    ("model", "dimensional"),
    ("radial", "dimensional"),
    ("model", "radial"),
    ("model", "link"),
    ("model", "graph"),
)


def read_document(document: Mapping[Any, Any], path: str = "") -> Specification:
    """The spec of a network file. Other files that it names are found beside `path`."""
    with at(path):
        tables = keyed(document, _KEYS)
        for first, second in _EXCLUSIVE:
            if first in tables and second in tables:
                raise InputError(f"[{first}] and [{second}] cannot be used together")
        if "initial" in tables and "model" not in tables:
            raise InputError("[initial] needs a [model]")
        folder = os.path.dirname(path)
        spec = _nodes_and_graph(tables, folder)
        if "node_table" in tables:
            with at("node_table"):
                spec.node_table = os.path.join(folder, as_path(tables["node_table"]))
    prefix = f"{path}: " if path else ""
    (_equations if "model" in tables or "radial" in tables else _oscillators)(spec, tables, prefix)
    if "time" in tables:
        with at(f"{prefix}time"):
            spec.time = _time(tables["time"], spec)
    _links(spec, tables.get("link", []), f"{prefix}[[link]]")
    _coupling(spec, tables.get("coupling", {}), f"{prefix}[coupling]")
    if spec.equations:
        _check_defined_names(spec)
    with at(f"{prefix}[values]"):
        values = table(tables.get("values", {}))
    spec.values = read_layer(values, spec, f"{prefix}[values]")
    return spec


def _nodes_and_graph(tables: Mapping[str, Any], folder: str) -> Specification:
    nodes = _nodes(tables["nodes"]) if "nodes" in tables else None
    if "graph" in tables:
        with at("[graph]"):
            return read_graph_table(tables["graph"], nodes, folder)
    if nodes is None:
        raise InputError("'nodes' is missing: give their number or labels, above the first table")
    return Specification(nodes)


def _nodes(value: Any) -> tuple[str, ...]:
    with at("nodes"):
        if (labels := as_list(value)) is not None:
            return tuple(map(label, labels))
        if not is_integer(value, 1):
            raise InputError(
                f"expected a number from 1 up or a list of labels, not {described(value)}"
            )
        return numbered(int(value))


def _time(value: Any, spec: Specification) -> str:
    if not isinstance(value, str):
        raise InputError(f'expected a name, such as "t", not {described(value)}')
    name = check_name(value.strip())
    taken = {*spec.model, *spec.oscillators, *"R" * bool(spec.radial)}
    if name in taken or name.rpartition("_")[0] in spec.state:
        raise InputError(f"{name} means something else here; choose a free name")
    return name


def _oscillators(spec: Specification, tables: Mapping[str, Any], prefix: str) -> None:
    spec.dimensional = "dimensional" in tables
    name = "dimensional" if spec.dimensional else "oscillators"
    place = f"{prefix}[{name}]"
    with at(place):
        if spec.dimensional:
            entries = keyed(tables[name], _DIMENSIONAL_KEYS)
            require(entries, *_DIMENSIONAL_KEYS)
        else:
            entries = keyed(tables.get(name, {}), ("omega", "alpha", "mu"))
    for key, value in entries.items():
        spec.oscillators[key] = per_node(value, len(spec.nodes), f"{place} {key}")
    if not spec.dimensional:
        spec.use_default_oscillators(place)


def _equations(spec: Specification, tables: Mapping[str, Any], prefix: str) -> None:
    """[model] or [radial], and the names that [oscillators] defines for it."""
    columns = {"model": spec.model, "radial": spec.radial}
    columns |= {"oscillators": spec.oscillators, "initial": spec.initial}
    for name in filter(tables.__contains__, columns):
        with at(place := f"{prefix}[{name}]"):
            if name == "radial":
                entries = keyed(tables[name], ("growth", "frequency", "radius"))
                require(entries, "growth", "frequency")
            else:
                entries = {check_name(str(k)): v for k, v in table(tables[name]).items()}
        for key, value in entries.items():
            columns[name][key] = per_node(value, len(spec.nodes), f"{place} {key}")
    if not spec.equations:
        raise located(f"{prefix}[model]", "give one equation for each variable")
    for variable in spec.model:
        head, _, tag = variable.rpartition("_")
        if head in spec.model and tag in spec.tag_positions:
            raise located(f"{prefix}[model]", f"{variable} also means {head} of a node; rename it")
    for variable in spec.initial:
        if variable not in spec.model:
            raise located(f"{prefix}[initial]", unknown("variable", variable, spec.model))
    spec.settable = tuple(spec.oscillators)


def _check_defined_names(spec: Specification) -> None:
    """Refuse an entry of [oscillators] that nothing uses: it is likely misspelt."""
    trees = dict.fromkeys(tree for tree, _ in replace(spec, oscillators={}).entries())
    used = dict.fromkeys(n for tree in trees for n in names_of(tree) if not spec.is_variable(n))
    for key, column in spec.oscillators.items():
        if key not in used:
            raise located(column[0].place, unknown("parameter", key, used))


def _links(spec: Specification, tables: Any, heading: str) -> None:
    entries = [tables] if isinstance(tables, Mapping) else as_list(tables)
    if entries is None:
        raise located(heading, f"expected tables, not {described(tables)}")
    seen = {(link.source, link.target) for link in spec.links}
    for number, entry in enumerate(entries, start=1):
        place = f"{heading} {number}"
        for link in _link(spec, entry, place):
            if (link.source, link.target) in seen:
                ends = spec.arrow(link.source, link.target)
                note(f"there is a link {shortened(ends)} already; they add up", place)
            seen.add((link.source, link.target))
            spec.links.append(link)


def _link(spec: Specification, entry: Any, place: str) -> list[LinkEntry]:
    with at(place):
        entry = keyed(entry, _LINK_KEYS)
        require(entry, "from", "to")
        ends = tuple(spec.position(label(entry[key])) for key in ("from", "to"))
        given = {k: written(entry[k], k).tree for k in ("strength", "lag", "delay") if k in entry}
        both, diffusive = (bool(switch(entry, key)) for key in ("both", "diffusive"))
    return [
        LinkEntry(
            j,
            k,
            given.get("strength", spec.link_name("c", j, k)),
            given.get("lag", spec.link_name("beta", j, k)),
            diffusive,
            place,
            given.get("delay", S.Zero),
        )
        for j, k in dict.fromkeys([ends, ends[::-1]] if both else [ends])
    ]


def _coupling(spec: Specification, entries: Any, heading: str) -> None:
    with at(heading):
        entries = table(entries)
    for key, entry in entries.items():
        with at(heading):
            k = spec.position(label(key))
        place = f"{heading} {spec.nodes[k]}"
        with at(place):
            if spec.model and not isinstance(entry, Mapping):
                example = f'{{ {spec.state[-1]} = "{spec.state[0]}_{spec.tags[0]}" }}'
                raise InputError(f"name the variable that is driven, as in {example}")
            terms = entry if spec.model else {"": entry}
            for variable in map(str, terms):
                if spec.model and variable not in spec.model:
                    raise unknown("variable", variable, spec.model)
                if (k, variable) in spec.coupling:
                    raise InputError("this node is given twice")
        for variable, term in terms.items():
            spec.coupling[k, str(variable)] = written(term, f"{place} {variable}".rstrip())
