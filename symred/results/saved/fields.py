"""Read single fields of a saved result, and check each one."""

import re
import sys
import unicodedata
from collections.abc import Callable, Container
from typing import Any, TypeGuard, TypeVar

from symred.expressions import text
from symred.expressions.names import CONSTANTS, python_name
from symred.results.expansion import Mode, Value
from symred.support.errors import InputError
from symred.support.messages import suggestion

T = TypeVar("T")

#: JSON can contain half of a surrogate pair, which cannot be written as UTF-8.
_SURROGATE = re.compile("[\ud800-\udfff]")
#: `TermColumns` stores the indices of modes in 32 bits.
_MAX_INDEX = 2**31 - 1
#: How a message names each type of JSON.
_TYPES = {
    list: "a list",
    dict: "an object",
    str: "text",
    int: "an integer",
    bool: "true or false",
}


def field(entry: Any, key: str, kind: type, default: Any = None) -> Any:
    """Return the value of a key, which must have this type."""
    if not isinstance(entry, dict):
        raise InputError("expected an object, {...}")
    value = entry.get(key, default)
    if type(value) is not kind:
        raise InputError(f"{key!r} must be {_TYPES[kind]}" if key in entry else f"no {key!r}")
    return value


def each(entry: Any, key: str, read: Callable[[Any], T]) -> tuple[T, ...]:
    """Apply `read` to each entry of a list. A missing list counts as empty."""
    results = []
    for place, item in enumerate(field(entry, key, list, []), start=1):
        try:
            results.append(read(item))
        except InputError as error:
            raise InputError(f"entry {place} of {key!r}: {error}") from None
    return tuple(results)


def by_variable(entry: Any, key: str, variables: tuple[str, ...]) -> dict[str, Any]:
    """Return an object that has exactly these variables as its keys, in their order."""
    table = field(entry, key, dict)
    if table.keys() != set(variables):
        raise InputError(f"{key!r} must have the variables {', '.join(variables)}")
    return {variable: table[variable] for variable in variables}


def is_number(value: Any) -> TypeGuard[float]:
    """Return whether the value is a number that fits in a float."""
    return type(value) in (int, float) and abs(value) <= sys.float_info.max


def formula(entry: object, known: Container[str]) -> str:
    """Return the entry, which must be a formula that uses only the known names."""
    if not isinstance(entry, str):
        raise InputError("expected a formula")
    text.check(entry, known)
    return entry


def variable_name(entry: object) -> str:
    """Return the name of a [model]'s variable. It may be a keyword, since code only quotes it."""
    _name(python_name(entry) if isinstance(entry, str) else entry)
    return str(entry)


def _name(entry: object) -> str:
    """Return the entry, which must be a name that is safe in generated code."""
    # Python reads some distinct letters as one, so only their normal form is a safe name.
    if not (
        isinstance(entry, str)
        and entry.isidentifier()
        and text.names_in(entry) == [entry] == [unicodedata.normalize("NFKC", entry)]
        and python_name(entry) == entry
        and entry not in CONSTANTS
    ):
        raise InputError(f"{entry!r:.60} cannot be a name")
    return entry


class Scope:
    """The labels and names that later parts of the file may use."""

    def __init__(self) -> None:
        self.positions: dict[str, int] = {}
        self.known: set[str] = set()

    def new_label(self, label: object) -> str:
        """Add a node, and return its label."""
        if not isinstance(label, str) or _SURROGATE.search(label):
            raise InputError("a label must be text")
        if label in self.positions:
            raise InputError(f"the label {label!r} appears twice")
        self.positions[label] = len(self.positions)
        return label

    def new_name(self, entry: object) -> str:
        """Add a parameter or a definition, and return its name."""
        if (new := _name(entry)) in self.known:
            raise InputError(f"the name {new!r} appears twice")
        self.known.add(new)
        return new

    def node(self, label: object) -> int:
        """Return the position of the node with this label."""
        if not isinstance(label, str):
            raise InputError("a label must be text")
        if label not in self.positions:
            raise InputError(f"unknown node {label!r}{suggestion(label, self.positions)}")
        return self.positions[label]

    def mode(self, indices: object) -> Mode:
        """Convert ``{label: index}`` to a mode."""
        if not isinstance(indices, dict) or not all(
            type(index) is int and 0 < abs(index) <= _MAX_INDEX for index in indices.values()
        ):
            raise InputError("the indices of 'mode' must be integers other than 0")
        return tuple(sorted((self.node(label), index) for label, index in indices.items()))

    def value(self, entry: object, key: str) -> Value:
        """Return a number or a formula. `key` names the entry in a message."""
        if isinstance(entry, str):
            return formula(entry, self.known)
        if not is_number(entry):
            raise InputError(f"{key!r} must be a finite number or a formula")
        return entry
