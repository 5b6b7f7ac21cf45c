"""The formulas of a result as SymPy expressions.

Complex abbreviations are split into their parts on the way, so that an expression is real and
free of `re`, `im` and `I`. It then differentiates, substitutes and compiles like any other.
"""

from typing import NamedTuple

import sympy
from sympy import Expr, S

from symred.expressions.parts import PARTS, Parts
from symred.expressions.text import interpret, names_in
from symred.results.expansion import Expansion, Value
from symred.support.errors import InputError

#: SymPy walks an expression as a tree, however much of it is shared.
_LARGEST_TREE = 3_000_000


class _Definition(NamedTuple):
    place: int
    text: str


class Expressions:
    """Converts values of one result, with its definitions put in."""

    def __init__(self, expansion: Expansion) -> None:
        self._digits = expansion.digits
        self._definitions = {
            name: _Definition(place, text)
            for place, (name, text) in enumerate(expansion.definitions)
        }
        self._values = {name: Parts(sympy.Symbol(name)) for name in expansion.parameters}
        self._values |= {"I": Parts(S.Zero, S.One), "pi": Parts(S.Pi)}

    def __call__(self, value: Value) -> Expr:
        """The value as an expression in plain symbols."""
        if not isinstance(value, str):
            return sympy.Float(value) if value else S.Zero
        needed = self._needed(value)
        if self._tree_size(value, needed) > _LARGEST_TREE:
            raise InputError(
                "this coefficient is too long to write out as one SymPy expression; use "
                "evaluate() or module(), give more parameters a value, or derive with form='real'"
            )
        for name in needed:
            if name not in self._values:
                self._values[name] = self._interpret(self._definitions[name].text)
        return self._interpret(value).x

    def _interpret(self, text: str) -> Parts:
        return interpret(text, self._values, PARTS, self._number)

    def _number(self, digits: str) -> Parts:
        if digits.isdigit():
            return Parts(sympy.Integer(digits))
        return Parts(sympy.Float(digits, self._digits or 15))

    def _needed(self, text: str) -> list[str]:
        found: set[str] = set()
        pending = [text]
        while pending:
            new = {name for name in names_in(pending.pop()) if name in self._definitions} - found
            found |= new
            pending += (self._definitions[name].text for name in new)
        return sorted(found, key=self._definitions.__getitem__)

    def _tree_size(self, text: str, needed: list[str]) -> int:
        sizes: dict[str, int] = {}
        for name in needed:
            # Each part of a complex product holds both parts of its factors.
            sizes[name] = 2 * sum(sizes.get(n, 1) for n in names_in(self._definitions[name].text))
        return sum(sizes.get(name, 1) for name in names_in(text))
