"""The values of a network's parameters: the record that binding hands to building."""

from collections.abc import Mapping
from typing import NamedTuple

from sympy import Expr, Symbol


class ValueTable(NamedTuple):
    """The value of every name that has one, and where it was given."""

    values: Mapping[str, Expr]
    places: Mapping[str, str]

    def __call__(self, name: str) -> Expr:
        """Return the value of a name; a name without a value stays a symbol."""
        value = self.values.get(name)
        return Symbol(name) if value is None else value

    def has(self, name: str) -> bool:
        """Return whether the name was given a value."""
        return name in self.values
