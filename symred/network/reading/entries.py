"""Check and parse the kinds of value that a network file or `--set` can have."""

from collections.abc import Collection, Mapping
from typing import Any

from symred.expressions.python_values import as_list, described, is_integer
from symred.network.specification import Specification
from symred.network.vocabulary import Entry
from symred.support.errors import InputError
from symred.support.messages import at, quoted, unknown


def as_table(value: object) -> Mapping[Any, Any]:
    """Return a table with keys of the user's choice, or refuse a value that is no table."""
    if not isinstance(value, Mapping):
        raise InputError(f"expected a table, not {described(value)}")
    return value


def with_known_keys(value: object, keys: Collection[str]) -> dict[str, Any]:
    """Return a table with its keys in lower case, and refuse any key that is not listed."""
    found: dict[str, Any] = {}
    for written, entry in as_table(value).items():
        key = str(written).strip().lower()
        if key not in keys:
            raise unknown("key", str(written), keys)
        if key == "link" and isinstance(entry, list) and isinstance(found.get(key), list):
            entry = found[key] + entry  # TOML keeps [[link]] and [[Link]] apart
        elif key in found:
            raise InputError(f"{quoted(key)} is given twice")
        found[key] = entry
    return found


def require(table: Mapping[str, object], *keys: str) -> None:
    """Refuse a table that lacks one of the keys."""
    for key in keys:
        if key not in table:
            raise InputError(f"{quoted(key)} is missing")


def is_true(table: Mapping[str, Any], key: str) -> bool:
    """Return the boolean under a key; False if the key is absent."""
    value = table.get(key)
    if getattr(value, "shape", None) == ():  # such as numpy.bool_
        value = table[key].item()
    if value is not None and not isinstance(value, bool):
        raise InputError(f"{key}: expected true or false, without quotes, not {described(value)}")
    return bool(value)


def as_label(value: object) -> str:
    """Return a node's label as text."""
    if not isinstance(value, str) and not is_integer(value):
        raise InputError(f"a node's label is text or an integer, not {described(value)}")
    return str(value).strip()


def read_column(value: object, spec: Specification, place: str) -> list[Entry]:
    """Return an entry for each node, from one value for all of them or from a list."""
    items, count = _as_vector(value), len(spec.nodes)
    if items is None:
        return [spec.vocabulary.entry(value, place)] * count
    with at(place):
        if len(items) != count:
            raise InputError(f"{len(items)} entries for {count} nodes; give one, or one per node")
    return [
        spec.vocabulary.entry(item, f"{place}, entry {k}") for k, item in enumerate(items, start=1)
    ]


def read_values(values: Mapping[Any, Any], spec: Specification, place: str) -> dict[str, Entry]:
    """Parse values by name. A stem with a list, or a table by label, gives one to each node."""
    single, by_node = {}, {}
    for key, value in values.items():
        where = f"{place} {key}".strip()
        with at(where):
            name = spec.vocabulary.name(key)
            items = _items_by_node(value, spec)
        if items is None:
            single[name] = spec.vocabulary.entry(value, where)
        for k, item in items or ():
            own = f"{name}_{spec.tags[k]}"
            by_node[own] = spec.vocabulary.entry(item, f"{place} {own}".strip())
    return by_node | single


def _as_vector(value: Any) -> list[Any] | None:
    """Return the items of a list, or of one row or column of a matrix; None for a single value."""
    if isinstance(value, Entry):
        return None
    shape = getattr(value, "shape", ())
    if len(shape) == 2 and 1 in shape:
        import numpy as np

        return list(np.asarray(value.toarray() if hasattr(value, "toarray") else value).flat)
    return as_list(value)


def _items_by_node(value: Any, spec: Specification) -> list[tuple[int, Any]] | None:
    """Return pairs (node, item) of a list or of a table by label; None for a single value."""
    if hasattr(value, "items") and len(getattr(value, "shape", ())) < 2:
        return [(spec.position(str(label)), item) for label, item in value.items()]
    items = _as_vector(value)
    if items is not None and len(items) != len(spec.nodes):
        raise InputError(f"{len(items):,} values for {len(spec.nodes):,} nodes")
    return None if items is None else list(enumerate(items))
