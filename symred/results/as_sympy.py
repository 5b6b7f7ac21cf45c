"""The formulas of a result as SymPy expressions.

Complex abbreviations are split into their parts on the way, so that an expression is real and
free of `re`, `im` and `I`. It then differentiates, substitutes and compiles like any other.
"""

from collections.abc import Callable
from typing import NamedTuple

import sympy
from sympy import Expr, S

from symred.expressions.text import interpret, names_in
from symred.results.expansion import Expansion, Value
from symred.support.errors import InputError

#: SymPy walks an expression as a tree, however much of it is shared.
_LARGEST_TREE = 3_000_000


class _Parts:
    """x + i y, for real expressions x and y."""

    def __init__(self, x: Expr, y: Expr = S.Zero) -> None:
        self.x, self.y = x, y

    def __neg__(self) -> "_Parts":
        return _Parts(-self.x, -self.y)

    def __add__(self, other: "_Parts") -> "_Parts":
        return _Parts(self.x + other.x, self.y + other.y)

    def __sub__(self, other: "_Parts") -> "_Parts":
        return self + -other

    def __mul__(self, other: "_Parts") -> "_Parts":
        x = _times(self.x, other.x) - _times(self.y, other.y)
        return _Parts(x, _times(self.x, other.y) + _times(self.y, other.x))

    def __truediv__(self, other: "_Parts") -> "_Parts":
        if other.y == 0:
            return self * _Parts(1 / other.x)
        return self * _Parts(other.x, -other.y) * _Parts(1 / (other.x**2 + other.y**2))

    def __pow__(self, other: "_Parts") -> "_Parts":
        if self.y == 0 == other.y:
            return _Parts(self.x**other.x)
        if other.y != 0 or not other.x.is_Integer:
            size = sympy.log(self.x**2 + self.y**2) / 2
            return _exp(other * _Parts(size, sympy.atan2(self.y, self.x)))
        if other.x < 0:
            return _Parts(S.One) / self**-other
        result = _Parts(S.One)
        for bit in bin(int(other.x))[2:]:
            result = result * result * self if bit == "1" else result * result
        return result


def _times(a: Expr, b: Expr) -> Expr:
    # SymPy would first search the other factor for an infinity.
    return S.Zero if a is S.Zero or b is S.Zero else a * b


def _exp(z: _Parts) -> _Parts:
    return _Parts(sympy.exp(z.x)) * _Parts(sympy.cos(z.y), sympy.sin(z.y))


_FUNCTIONS: dict[str, Callable[[_Parts], _Parts]] = {
    "sqrt": lambda z: z ** _Parts(S.Half),
    "exp": _exp,
    "sin": lambda z: _Parts(sympy.sin(z.x) * sympy.cosh(z.y), sympy.cos(z.x) * sympy.sinh(z.y)),
    "cos": lambda z: _Parts(sympy.cos(z.x) * sympy.cosh(z.y), -sympy.sin(z.x) * sympy.sinh(z.y)),
    "re": lambda z: _Parts(z.x),
    "im": lambda z: _Parts(z.y),
    "conj": lambda z: _Parts(z.x, -z.y),
}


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
        self._values = {name: _Parts(sympy.Symbol(name)) for name in expansion.parameters}
        self._values |= {"I": _Parts(S.Zero, S.One), "pi": _Parts(S.Pi)}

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

    def _interpret(self, text: str) -> _Parts:
        return interpret(text, self._values, _FUNCTIONS, self._number)

    def _number(self, digits: str) -> _Parts:
        if digits.isdigit():
            return _Parts(sympy.Integer(digits))
        return _Parts(sympy.Float(digits, self._digits or 15))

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
