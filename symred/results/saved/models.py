"""Read the entries of a saved result's `model`, which describe one node each."""

from typing import Any

from symred.expressions import text
from symred.expressions.names import node_tags, python_name
from symred.results.nodes import CONSTANT_FIELDS, KINDS, CycleNode, Harmonics, NodeModel
from symred.results.saved.fields import Scope, by_variable, each, field, is_number
from symred.support.errors import InputError
from symred.support.messages import unknown


class ModelReader:
    """Reads the nodes of one file. `variables` is empty unless the file is of a [model]."""

    def __init__(self, scope: Scope, version: int, variables: tuple[str, ...]) -> None:
        self.scope, self.version, self.variables = scope, version, variables
        tags = node_tags(list(scope.positions))
        # Without a [model], the variables are the amplitudes and the R of a radial law.
        tagged = {f"{variable}_{tag}" for variable in variables or ("A", "Z") for tag in tags}
        #: The names that a node's equations may use.
        self.known = scope.known | tagged | set(map(python_name, variables or ("R",)))
        if version >= 3:
            self.known.add("epsilon")  # in the coupling of a network that depends on ε

    def __call__(self, entry: Any) -> tuple[int, NodeModel]:
        """Return the position of the entry's node, and its record."""
        node = self.scope.node(field(entry, "node", str))
        word = field(entry, "kind", str) if self.version > 1 else "stuart-landau"
        if word not in KINDS:
            raise unknown("kind", word, KINDS)
        kind = KINDS[word]
        if (kind is CycleNode) != bool(self.variables):
            raise InputError("the kind is 'cycle' exactly if the file has 'variables'")
        if kind is CycleNode and not is_number(entry.get("omega")):
            raise InputError("'omega' must be a finite number")
        return node, kind(*(self._part(entry, key) for key in kind._fields))

    def _part(self, entry: dict[str, Any], key: str) -> Any:
        """Read one field of a node's record."""
        if key in CONSTANT_FIELDS:
            return self.scope.value(entry.get(key), key)
        if key == "sources":
            return tuple(map(self.scope.node, field(entry, key, list)))
        if key == "isochron":
            field(entry, key, list)  # `each` alone would accept a missing key
            return each(entry, key, lambda value: self.scope.value(value, key))
        if key == "winding":
            return self._winding(entry.get(key, {}))
        if key == "floquet":
            return each(entry, key, lambda value: _pair(value, "[real part, imaginary part]"))
        if not self.variables:
            return self._text(entry, key)
        table = by_variable(entry, key, self.variables)
        if key in ("cycle", "response"):
            return _harmonics(table)
        return {variable: self._text(table, variable) for variable in table}

    def _winding(self, table: Any) -> dict[str, int]:
        if not isinstance(table, dict) or not set(table) <= set(self.variables):
            raise InputError("'winding' must give the turns of some variables")
        return {variable: field(table, variable, int) for variable in table}

    def _text(self, entry: dict[str, Any], key: str) -> str:
        formula: str = field(entry, key, str)
        text.check(formula, self.known, past=self.version > 1, switches=bool(self.variables))
        return formula


def _harmonics(table: dict[str, Any]) -> Harmonics:
    return {name: each(table, name, lambda entry: _pair(entry, "[cos, sin]")) for name in table}


def _pair(entry: Any, expected: str) -> tuple[float, float]:
    if not (isinstance(entry, list) and len(entry) == 2 and all(map(is_number, entry))):
        raise InputError(f"expected {expected}")
    return entry[0], entry[1]
