"""Network files: from TOML, or from a dictionary of the same shape, to a draft."""

import os
import re
import tomllib
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from symred.network import fields, limits
from symred.network.draft import Draft, WrittenLink, numbered
from symred.network.messages import at, located, shortened, unknown
from symred.network.objects import as_list, kind_of
from symred.network.syntax import check_name, names_in
from symred.network.values import read_layer
from symred.support.errors import InputError
from symred.support.feedback import note

_KEYS = (
    *("nodes", "oscillators", "dimensional", "link", "graph", "coupling"),
    *("values", "node_table", "model", "initial"),
)
_LINK_KEYS = ("from", "to", "strength", "lag", "both", "diffusive")
_DIMENSIONAL_KEYS = ("mu", "nu", "beta", "gamma")
_EXCLUSIVE = (
    ("oscillators", "dimensional"),
    ("model", "dimensional"),
    ("model", "link"),
    ("model", "graph"),
)


def parse_toml(text: str) -> dict[str, Any]:
    """The tables of a file, with decimals kept exact."""
    limits.check_count(len(text), limits.NETWORK_FILE_BYTES, "characters in a network file")
    try:
        return tomllib.loads(text, parse_float=Decimal)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"not valid TOML: {error}{_hint(text, str(error))}") from None
    except RecursionError:
        raise InputError("not valid TOML: lists or tables are nested too deeply") from None
    except (ValueError, ArithmeticError):
        raise InputError("a number is beyond the range of floats") from None


def _hint(text: str, message: str) -> str:
    place = re.search(r"at line (\d+)", message)
    line = text.split("\n")[int(place[1]) - 1].strip() if place else ""
    if not line:
        return ""
    advice = ""
    if re.search("[“”‘’„]", line):
        advice = "; use straight quotes"
    elif re.search(r"=\s*[-+]?\d+,\d", line):
        advice = "; decimals take a point"
    elif "=" not in line and not line.startswith("["):
        advice = "; a title or a comment starts with #"
    elif re.search(r"=\s*(True|False|TRUE|FALSE)", line):
        advice = "; true and false are in lower case"
    elif re.search(r"=\s*[^\s\"'\[{]", line) and message.startswith(("Invalid v", "Expected n")):
        advice = "; put an expression or a label in quotes"
    return f": {shortened(line)}{advice}"


def read_document(document: Mapping[Any, Any], path: str = "") -> Draft:
    """The draft of a network file. Other files that it names are found beside `path`."""
    with at(path):
        tables = fields.keyed(document, _KEYS)
        for first, second in _EXCLUSIVE:
            if first in tables and second in tables:
                raise InputError(f"[{first}] and [{second}] cannot be used together")
        if "initial" in tables and "model" not in tables:
            raise InputError("[initial] needs a [model]")
        draft = _nodes_and_graph(tables, path)
        if (name := fields.text(tables, "node_table")) is not None:
            draft.node_table = os.path.join(os.path.dirname(path), name)
    prefix = f"{path}: " if path else ""
    if "model" in tables:
        _model(draft, tables, prefix)
    else:
        _oscillators(draft, tables, prefix)
        _links(draft, tables.get("link", []), f"{prefix}[[link]]")
    _coupling(draft, tables.get("coupling", {}), f"{prefix}[coupling]")
    with at(f"{prefix}[values]"):
        values = fields.table(tables.get("values", {}))
    draft.values = read_layer(values, draft.tags, f"{prefix}[values]")
    return draft


def _nodes_and_graph(tables: Mapping[str, Any], path: str) -> Draft:
    if "nodes" not in tables:
        raise InputError("'nodes' is missing: give their number or labels, above the first table")
    return Draft(_nodes(tables["nodes"]))


def _nodes(value: Any) -> tuple[str, ...]:
    with at("nodes"):
        if (labels := as_list(value)) is not None:
            return tuple(map(fields.label, labels))
        if not fields.is_whole(value) or value < 1:
            raise InputError(
                f"expected a number from 1 up or a list of labels, not {kind_of(value)}"
            )
        return numbered(int(value))


def _oscillators(draft: Draft, tables: Mapping[str, Any], prefix: str) -> None:
    draft.dimensional = "dimensional" in tables
    name = "dimensional" if draft.dimensional else "oscillators"
    place = f"{prefix}[{name}]"
    with at(place):
        if draft.dimensional:
            entries = fields.keyed(tables[name], _DIMENSIONAL_KEYS)
            fields.require(entries, *_DIMENSIONAL_KEYS)
        else:
            entries = fields.keyed(tables.get(name, {}), ("omega", "alpha", "mu"))
    for key, value in entries.items():
        draft.oscillators[key] = fields.per_node(value, len(draft.nodes), f"{place} {key}")
    if not draft.dimensional:
        draft.use_default_oscillators(place)


def _links(draft: Draft, tables: Any, heading: str) -> None:
    entries = [tables] if isinstance(tables, Mapping) else as_list(tables)
    if entries is None:
        raise located(heading, f"expected tables, not {kind_of(tables)}")
    seen = {(link.source, link.target) for link in draft.links}
    for number, entry in enumerate(entries, start=1):
        place = f"{heading} {number}"
        for link in _link(draft, entry, place):
            if (link.source, link.target) in seen:
                ends = f"{draft.nodes[link.source]} -> {draft.nodes[link.target]}"
                note(str(located(place, f"there is a link {shortened(ends)} already; they add up")))
            seen.add((link.source, link.target))
            draft.links.append(link)


def _link(draft: Draft, entry: Any, place: str) -> list[WrittenLink]:
    with at(place):
        entry = fields.keyed(entry, _LINK_KEYS)
        fields.require(entry, "from", "to")
        ends = tuple(draft.position(fields.label(entry[key])) for key in ("from", "to"))
        given = {k: fields.written(entry[k], k).tree for k in ("strength", "lag") if k in entry}
        both, diffusive = (bool(fields.switch(entry, key)) for key in ("both", "diffusive"))
    return [
        WrittenLink(
            j,
            k,
            given.get("strength", draft.link_name("c", j, k)),
            given.get("lag", draft.link_name("beta", j, k)),
            diffusive,
            place,
        )
        for j, k in dict.fromkeys([ends, ends[::-1]] if both else [ends])
    ]


def _coupling(draft: Draft, entries: Any, heading: str) -> None:
    with at(heading):
        entries = fields.table(entries)
    for key, entry in entries.items():
        with at(heading):
            k = draft.position(fields.label(key))
        place = f"{heading} {draft.nodes[k]}"
        with at(place):
            if draft.model and not isinstance(entry, Mapping):
                example = f'{{ {draft.state[-1]} = "{draft.state[0]}_{draft.tags[0]}" }}'
                raise InputError(f"name the variable that is driven, as in {example}")
            terms = entry if draft.model else {"": entry}
            for variable in map(str, terms):
                if draft.model and variable not in draft.model:
                    raise unknown("variable", variable, draft.model)
                if (k, variable) in draft.coupling:
                    raise InputError("this node is given twice")
        for variable, term in terms.items():
            draft.coupling[k, str(variable)] = fields.written(term, f"{place} {variable}".rstrip())


def _model(draft: Draft, tables: Mapping[str, Any], prefix: str) -> None:
    columns = {"model": draft.model, "oscillators": draft.oscillators, "initial": draft.initial}
    for name, column in columns.items():
        place = f"{prefix}[{name}]"
        with at(place):
            entries = {check_name(str(k)): v for k, v in fields.table(tables.get(name, {})).items()}
        for key, value in entries.items():
            column[key] = fields.per_node(value, len(draft.nodes), f"{place} {key}")
    if not draft.model:
        raise located(f"{prefix}[model]", "give one equation for each variable")
    for variable in draft.model:
        head, _, tag = variable.rpartition("_")
        if head in draft.model and tag in draft.tags:
            raise located(f"{prefix}[model]", f"{variable} also means {head} of a node; rename it")
    for variable in draft.initial:
        if variable not in draft.model:
            raise located(f"{prefix}[initial]", unknown("variable", variable, draft.model))
    entries_used = [*draft.model.values(), *draft.initial.values()]
    trees = dict.fromkeys(entry.tree for column in entries_used for entry in column)
    used = dict.fromkeys(n for tree in trees for n in names_in(tree) if n not in draft.model)
    coupled = {n for text in _leaves(tables.get("coupling")) for n in re.findall(r"\w+", text)}
    for key in draft.oscillators:
        if key in draft.model or (key not in used and key not in coupled):
            raise located(f"{prefix}[oscillators]", unknown("parameter", key, used))
    draft.settable = tuple(draft.oscillators)


def _leaves(value: Any) -> list[str]:
    if isinstance(value, Mapping):
        return [text for item in value.values() for text in _leaves(item)]
    return [str(value)]
