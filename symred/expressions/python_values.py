"""Values that come as Python objects: text, numbers, arrays and SymPy expressions."""

import os
from collections.abc import Sequence
from decimal import Decimal
from numbers import Complex, Integral, Rational, Real
from typing import Any

import sympy

from symred.expressions.names import check_name
from symred.expressions.numbers import decimal, fraction
from symred.expressions.syntax import (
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
_OPERATORS = {"Add": "+", "Mul": "*", "Pow": "^"}


def as_tree(value: Any) -> Tree:
    """One number or expression, with exact constants: every other leaf is a parameter."""
    if isinstance(value, str):
        return with_leaves(parse(value, limits.SIZE, limits.NESTING), _leaf)
    if isinstance(value, float):
        return decimal(str(value))
    if isinstance(value, sympy.Expr):
        return _from_sympy(value, 0, [0])
    if isinstance(value, bool):
        raise InputError(f"expected a number or an expression, not {str(value).lower()}")
    if isinstance(value, Rational):
        return fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, Real | Decimal):
        return decimal(str(value))
    if isinstance(value, Complex):
        return decimal(str(value.real)) + sympy.I * decimal(str(value.imag))
    if getattr(value, "shape", None) == () and value.dtype != object:
        return as_tree(value.item())
    raise InputError(f"expected a number or an expression, not {described(value)}")


def as_list(value: Any) -> list[Any] | None:
    """The items of a list, tuple or array; None for a single value."""
    if isinstance(value, str | bytes):
        return None
    if isinstance(value, Sequence) or getattr(value, "shape", None):
        return list(value)
    return None


def is_integer(value: Any, least: float = -(10**99), most: float = 10**99) -> bool:
    """Whether it is an integer within these bounds, and not true or false."""
    is_integral = isinstance(value, Integral) and not isinstance(value, bool)
    return is_integral and least <= int(value) <= most


is_whole = is_integer


def as_path(value: Any) -> str:
    """A path, as text."""
    path = os.fspath(value) if isinstance(value, os.PathLike) else value
    if not isinstance(path, str) or not path or "\0" in path:
        raise InputError(f"expected the path of a file, not {described(value)}")
    return path


def described(value: object) -> str:
    """What a value is, in the words of a network file."""
    if isinstance(value, dict):
        return "a table"
    if as_list(value) is not None:
        return "a list"
    return "a huge number" if isinstance(value, int) and abs(value) > 10**99 else quoted(value)


def _leaf(word: str) -> Tree:
    return decimal(word) if is_numeral(word) else _CONSTANTS.get(word) or check_name(word)


def _from_sympy(value: sympy.Basic, depth: int, count: list[int]) -> Tree:
    count[0] += 1
    if count[0] > limits.SIZE or depth > 2 * limits.NESTING:
        raise InputError(TOO_LARGE if count[0] > limits.SIZE else TOO_DEEP)
    if value.is_Symbol:
        return check_name(value.name)
    if value.is_Rational:
        return fraction(value.p, value.q)
    if value.is_Float:
        # A Float made from 0.1 means 0.1; one with more digits means all of them.
        double = float(value)
        return decimal(repr(double) if sympy.Float(double) == value else str(value))
    if value in (sympy.I, sympy.pi):
        return value
    if value is sympy.E:
        return Call("exp", (sympy.S.One,))
    if value is sympy.GoldenRatio:
        return as_tree("(1 + sqrt(5))/2")
    if not value.args:
        raise InputError(f"{quoted(value)} is not a finite number or a symbol")
    head = type(value).__name__
    if head not in _OPERATORS and len(value.args) > 1:
        raise InputError(f"unknown function {quoted(head)}; functions take one argument")
    arguments = tuple(_from_sympy(part, depth + 1, count) for part in value.args)
    return Call(_OPERATORS.get(head, head), arguments)
