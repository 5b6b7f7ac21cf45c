"""Reading the entries of `model`, for each kind of node."""

from typing import Any

from symred.expressions import text
from symred.expressions.names import node_tags, python_name
from symred.results.nodes import CONSTANTS, KINDS, CycleNode, Harmonics, NodeModel
from symred.results.saved.fields import Scope, each, field, is_number, variable_name
from symred.support.errors import InputError
from symred.support.messages import unknown


class ModelReader:
    """Call it with an entry, for the node and its model."""

    def __init__(self, scope: Scope, version: int) -> None:
        self.scope, self.version = scope, version
        self.tags = node_tags(list(scope.positions))
        self.names: dict[tuple[str, ...], set[str]] = {}

    def __call__(self, entry: Any) -> tuple[int, NodeModel]:
        node = self.scope.node(field(entry, "node", str))
        word = field(entry, "kind", str) if self.version > 1 else "stuart-landau"
        if word not in KINDS:
            raise unknown("kind", word, KINDS)
        kind = KINDS[word]
        if kind is CycleNode and not is_number(entry.get("omega")):
            raise InputError("'omega' must be a finite number")
        return node, kind(*(self._part(entry, key, kind is CycleNode) for key in kind._fields))

    def _part(self, entry: dict[str, Any], key: str, by_variable: bool) -> Any:
        if key in CONSTANTS:
            return self.scope.value(entry.get(key), key)
        if key == "sources":
            return tuple(map(self.scope.node, field(entry, key, list)))
        if key == "isochron":
            field(entry, key, list)
            return each(entry, key, lambda value: self.scope.value(value, key))
        if not by_variable:
            return self._text(entry, key, ("A", "Z", "R"))
        variables, table = (
            tuple(map(variable_name, field(entry, "flow", dict))),
            field(entry, key, dict),
        )
        if not variables or tuple(table) != variables:
            raise InputError(f"{key!r} must have the variables of 'flow', which must have some")
        if key in ("cycle", "response"):
            return _harmonics(table)
        return {variable: self._text(table, variable, variables) for variable in variables}

    def _text(self, entry: dict[str, Any], key: str, variables: tuple[str, ...]) -> str:
        """A formula for readers, in the parameters and in the variables of any node."""
        if variables not in self.names:
            tagged = {f"{v}_{tag}" for v in variables for tag in self.tags}
            self.names[variables] = self.scope.known | tagged | set(map(python_name, variables))
        formula: str = field(entry, key, str)
        text.check(formula, self.names[variables], past=self.version > 1)
        return formula


def _harmonics(table: dict[str, Any]) -> Harmonics:
    def pair(entry: Any) -> tuple[float, float]:
        if not (isinstance(entry, list) and len(entry) == 2 and all(map(is_number, entry))):
            raise InputError("expected [cos, sin]")
        return entry[0], entry[1]

    return {variable: each(table, variable, pair) for variable in table}
