"""Convert the formulas of a result to SymPy expressions.

Complex abbreviations are split into their parts on the way, so that an expression is real and
free of `re`, `im` and `I`. It then differentiates, substitutes and compiles like any other.
"""

import sympy
from sympy import Expr, S

from symred.expressions.parts import PARTS, Parts
from symred.expressions.text import interpret, names_in, needed
from symred.results.expansion import Expansion, Value
from symred.support.errors import InputError

#: SymPy walks an expression as a tree, however much of it is shared, so one with more nodes than
#: this would take minutes to print or to differentiate.
_MAX_TREE_NODES = 3_000_000
#: SymPy's own precision for a float.
_FLOAT_DIGITS = 15


class Expressions:
    """Converts the values of one result to SymPy, with all its abbreviations written out."""

    def __init__(self, expansion: Expansion) -> None:
        self._digits = expansion.digits
        self._definitions = expansion.definitions
        self._values = {name: Parts(sympy.Symbol(name)) for name in expansion.parameters}
        self._values |= {"I": Parts(S.Zero, S.One), "pi": Parts(S.Pi)}

    def __call__(self, value: Value) -> Expr:
        """Return the value as an expression in plain symbols."""
        if not isinstance(value, str):
            return sympy.Float(value) if value else S.Zero
        definitions = needed(self._definitions, [value])
        sizes: dict[str, int] = {}
        for name, text in (*definitions, ("", value)):
            # Each part of a complex product contains both parts of its factors.
            sizes[name] = 2 * sum(sizes.get(used, 1) for used in names_in(text))
        if sizes[""] > 2 * _MAX_TREE_NODES:
            raise InputError(
                "this coefficient is too long to write out as one SymPy expression; use "
                "evaluate() or module(), give more parameters a value, or derive with form='real'"
            )
        for name, text in definitions:
            if name not in self._values:
                self._values[name] = self._interpret(text)
        return self._interpret(value).x

    def _interpret(self, text: str) -> Parts:
        return interpret(text, self._values, PARTS, self._number)

    def _number(self, digits: str) -> Parts:
        if digits.isdigit():
            return Parts(sympy.Integer(digits))
        return Parts(sympy.Float(digits, self._digits or _FLOAT_DIGITS))
