"""Convert what a user passes, from TOML or from Python, to a tree, a list or a path."""

import os
from collections.abc import Sequence
from decimal import Decimal
from numbers import Complex, Integral, Rational, Real
from typing import Any

import sympy

from symred.expressions.names import check_name
from symred.expressions.numbers import decimal, fraction
from symred.expressions.switches import Conditional, Switch
from symred.expressions.syntax import (
    COMPARISONS,
    TOO_DEEP,
    TOO_LARGE,
    Call,
    Tree,
    is_numeral,
    parse,
    with_leaves,
)
from symred.support import limits
from symred.support.errors import InputError
from symred.support.messages import quoted

_CONSTANTS = {"I": sympy.I, "pi": sympy.pi, "π": sympy.pi}
#: The heads of SymPy's classes that take several arguments.
_HEADS = {"Add": "+", "Mul": "*", "Pow": "^", "Min": "min", "Max": "max"}
#: Larger than any count, and still short enough to print in a message.
_HUGE = 10**99


def as_tree(value: Any, i_is_name: bool = False) -> Tree:
    """Return the tree of a number, or of an expression as text or from SymPy.

    Its constants are exact SymPy numbers, so every leaf that is text is a name. With `i_is_name`,
    I is a name too, and not the imaginary unit.
    """
    if isinstance(value, str):
        tree = parse(value, limits.SIZE, limits.NESTING)
        return with_leaves(tree, lambda word: _leaf(word, i_is_name))
    if isinstance(value, float):
        return decimal(str(value))
    if isinstance(value, sympy.Expr):
        return _SympyReader(i_is_name).tree(value)
    if isinstance(value, bool):
        raise InputError(f"expected a number or an expression, not {str(value).lower()}")
    if isinstance(value, Rational):
        return fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, Real | Decimal):
        return decimal(str(value))
    if isinstance(value, Complex):
        return sympy.Add(decimal(str(value.real)), sympy.I * decimal(str(value.imag)))
    if getattr(value, "shape", None) == () and value.dtype != object:
        return as_tree(value.item(), i_is_name)
    raise InputError(f"expected a number or an expression, not {described(value)}")


def as_list(value: Any) -> list[Any] | None:
    """Return the items of a list, tuple or array; None for a single value."""
    if isinstance(value, str | bytes):
        return None
    if isinstance(value, Sequence) or getattr(value, "shape", None):
        return list(value)
    return None


def is_integer(value: object, least: float = -_HUGE, most: float = _HUGE) -> bool:
    """Return whether a value is an integer within these bounds, and not a boolean."""
    if not isinstance(value, Integral) or isinstance(value, bool):
        return False
    return least <= int(value) <= most


def as_path(value: object) -> str:
    """Return a path as text, or raise InputError if the value is no path."""
    path = os.fspath(value) if isinstance(value, os.PathLike) else value
    if not isinstance(path, str) or not path or "\0" in path:
        raise InputError(f"expected the path of a file, not {described(value)}")
    return path


def described(value: object) -> str:
    """Return a short description of a value for a message, in the words of a network file."""
    if isinstance(value, dict):
        return "a table"
    if as_list(value) is not None:
        return "a list"
    return "a huge number" if isinstance(value, int) and abs(value) > _HUGE else quoted(value)


def _leaf(word: str, i_is_name: bool) -> Tree:
    if is_numeral(word):
        return decimal(word)
    if word in _CONSTANTS and not (i_is_name and word == "I"):
        constant: sympy.Expr = _CONSTANTS[word]
        return constant
    return check_name(word, i_is_name)


class _SympyReader:
    """Converts one SymPy expression to a tree, within the limits that apply to text."""

    def __init__(self, i_is_name: bool) -> None:
        self.i_is_name = i_is_name
        self.parts = 0

    def tree(self, value: sympy.Basic, depth: int = 0) -> Tree:
        """Return the tree of a subexpression at this depth."""
        self.parts += 1
        if self.parts > limits.SIZE:
            raise InputError(TOO_LARGE)
        if depth > 2 * limits.NESTING:  # each bracket of a text is a sum and a product
            raise InputError(TOO_DEEP)
        if not value.args:
            return self._atom(value)
        if isinstance(value, sympy.Piecewise):
            return self._piecewise(value, depth)
        if isinstance(value, sympy.Heaviside):  # its second argument is only its value at 0
            return Call("heav", (self.tree(value.args[0], depth + 1),))
        name = value.word if isinstance(value, Switch) else type(value).__name__
        arguments = tuple(self.tree(part, depth + 1) for part in value.args)
        if isinstance(value, Conditional):
            arguments = (Call(">=", arguments[:2]), *arguments[2:])
        return Call(_HEADS.get(name, name), arguments)

    def _atom(self, value: sympy.Basic) -> Tree:
        if isinstance(value, sympy.Symbol):
            return check_name(value.name, self.i_is_name)
        if isinstance(value, sympy.Rational):
            return fraction(value.p, value.q)
        if isinstance(value, sympy.Float):
            # A Float made from 0.1 means 0.1; one with more digits means all of them.
            double = float(value)
            return decimal(repr(double) if sympy.Float(double) == value else str(value))
        if isinstance(value, sympy.Expr) and value in (sympy.I, sympy.pi):
            return value
        if value is sympy.E:
            return Call("exp", (sympy.S.One,))
        if value is sympy.GoldenRatio:
            return as_tree("(1 + sqrt(5))/2")
        raise InputError(f"{quoted(value)} is not a finite number or a symbol")

    def _piecewise(self, value: sympy.Piecewise, depth: int) -> Tree:
        *cases, (otherwise, rest) = (pair.args for pair in value.args)
        relations = [getattr(condition, "rel_op", "") for _, condition in cases]
        if rest is not sympy.true or not set(relations) <= set(COMPARISONS):
            raise InputError("each condition of a Piecewise must be one inequality, the last True")
        depth += len(cases)
        tree = self.tree(otherwise, depth)
        for (branch, condition), relation in zip(cases[::-1], relations[::-1], strict=True):
            comparison = Call(relation, tuple(self.tree(side, depth) for side in condition.args))
            tree = Call("if", (comparison, self.tree(branch, depth), tree))
        return tree
