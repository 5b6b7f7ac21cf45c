"""The kinds of entry that a network file or `--set` can have, each checked and parsed."""

from collections.abc import Collection, Mapping
from typing import Any

from symred.expressions.names import check_name
from symred.expressions.python_values import as_list, as_tree, described, is_integer
from symred.network.specification import Entry, Specification
from symred.support.errors import InputError
from symred.support.messages import at, quoted, unknown


def table(value: Any) -> Mapping[Any, Any]:
    """A table with keys of the user's choice."""
    if not isinstance(value, Mapping):
        raise InputError(f"expected a table, not {described(value)}")
    return value


def keyed(value: Any, keys: Collection[str]) -> dict[str, Any]:
    """A table with these keys at most, in any letter case."""
    found: dict[str, Any] = {}
    for written, entry in table(value).items():
        key = str(written).strip().lower()
        if key not in keys:
            raise unknown("key", str(written), keys)
        if key == "link" and isinstance(entry, list) and isinstance(found.get(key), list):
            entry = found[key] + entry
        elif key in found:
            raise InputError(f"{quoted(key)} is given twice")
        found[key] = entry
    return found


def require(entries: Mapping[str, Any], *keys: str) -> None:
    """Refuse a table that lacks one of the keys."""
    for key in keys:
        if key not in entries:
            raise InputError(f"{quoted(key)} is missing")


def switch(entries: Mapping[str, Any], key: str) -> bool | None:
    """True or false; None if the key is absent."""
    value = entries.get(key)
    if getattr(value, "shape", None) == ():  # such as numpy.bool_
        value = entries[key].item()
    if value is not None and not isinstance(value, bool):
        raise InputError(f"{key}: expected true or false, without quotes, not {described(value)}")
    return value


def label(value: Any) -> str:
    """A node's label."""
    if not isinstance(value, str) and not is_integer(value):
        raise InputError(f"a node's label is text or a whole number, not {described(value)}")
    return str(value).strip()


def written(value: Any, place: str) -> Entry:
    """One number or expression."""
    with at(place):
        return Entry(as_tree(value), place)


def per_node(value: Any, count: int, place: str) -> list[Entry]:
    """One entry for all nodes, or a list with one for each."""
    items = _vector(value)
    if items is None:
        return [written(value, place)] * count
    with at(place):
        if len(items) != count:
            raise InputError(f"{len(items)} entries for {count} nodes; give one, or one per node")
    return [written(item, f"{place}, entry {k}") for k, item in enumerate(items, start=1)]


def read_layer(values: Mapping[Any, Any], spec: Specification, place: str) -> dict[str, Entry]:
    """Parsed values. A stem with a list, or a table by label, gives one to each node."""
    single, by_node = {}, {}
    for key, value in values.items():
        name = str(key)
        where = f"{place} {name}".strip()
        with at(where):
            check_name(name)
            items = _by_node(value, spec)
            if items is None:
                single[name] = Entry(as_tree(value), where)
        for k, item in items or ():
            own = f"{name}_{spec.tags[k]}"
            by_node[own] = written(item, f"{place} {own}".strip())
    return by_node | single


def _vector(value: Any) -> list[Any] | None:
    """As `as_list`, but an array may also be one row or one column of a matrix."""
    shape = getattr(value, "shape", ())
    if len(shape) == 2 and 1 in shape:
        import numpy as np

        return list(np.asarray(value.toarray() if hasattr(value, "toarray") else value).flat)
    return as_list(value)


def _by_node(value: Any, spec: Specification) -> list[tuple[int, Any]] | None:
    if hasattr(value, "items") and len(getattr(value, "shape", ())) < 2:
        return [(spec.position(str(label)), item) for label, item in value.items()]
    items = _vector(value)
    if items is not None and len(items) != len(spec.nodes):
        raise InputError(f"{len(items):,} values for {len(spec.nodes):,} nodes")
    return None if items is None else list(enumerate(items))
