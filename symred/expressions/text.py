"""The language of formulas in a result: a small part of Python's expressions.

It has numbers, names, `+ - * / **`, `I`, `pi` and `sqrt exp sin cos re im conj`. Text keeps
the grouping that was chosen for readers, which SymPy would undo, and it is what JSON and
generated code need. It is parsed and walked, never executed.
"""

import ast
import operator
import re
from collections.abc import Callable, Container, Mapping
from functools import lru_cache
from typing import Any, TypeVar

from sympy import Expr, S
from sympy.printing.str import StrPrinter

from symred.expressions.names import CONSTANTS, FUNCTIONS, python_name
from symred.support.errors import InputError

T = TypeVar("T")

_NAME = re.compile(r"(?<![\w.])[^\W\d]\w*")
_ALPHABET = re.compile(r"[\w .+\-*/()]*")
_OPERATORS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}


@lru_cache(maxsize=4096)
def to_text(value: Expr) -> str:
    """A value of a network, as a formula."""
    return str(_Printer().doprint(value))


def names_in(text: str) -> list[str]:
    """Every name in a formula, functions and constants included, in order of appearance."""
    return _NAME.findall(text)


def check(text: str, known: Container[str]) -> None:
    """Raise an InputError unless the text is a formula in the known names."""
    if not _ALPHABET.fullmatch(text):
        raise InputError(f"{text[:60]!r} is not a formula")
    for name in names_in(text):
        if name not in known and name not in FUNCTIONS and name not in CONSTANTS:
            raise InputError(f"unknown name {name!r}")
    try:
        pending = [parse(text)]
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise InputError(f"{text[:60]!r} is not a formula") from None
    while pending:
        match pending.pop():
            case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
                pending += (left, right)
            case ast.UnaryOp(ast.USub() | ast.UAdd(), operand):
                pending.append(operand)
            case ast.Call(ast.Name(function), [argument], []) if function in FUNCTIONS:
                pending.append(argument)
            case ast.Name(name) if name not in FUNCTIONS:
                pass
            case ast.Constant(number) if type(number) in (int, float):
                pass
            case _:
                raise InputError(f"{text[:60]!r} is not a formula")


def summands(formula: str) -> list[str]:
    """The terms of the outermost sum, without their signs."""
    parts: list[str] = []
    depth = start = 0
    for match in re.finditer(r"[()]| [-+] ", formula):
        depth += {"(": 1, ")": -1}.get(match[0], 0)
        if depth == 0 and match[0] != ")":
            parts.append(formula[start : match.start()])
            start = match.end()
    return [*parts, formula[start:]]


def parse(text: str) -> ast.expr:
    """The syntax tree of a formula."""
    return ast.parse(text.strip(), mode="eval").body


def interpret(
    text: str,
    names: Mapping[str, T],
    functions: Mapping[str, Callable[[T], T]],
    number: Callable[[str], T],
) -> T:
    """The value of a formula in any arithmetic. `names` includes `I` and `pi`."""
    source = text.strip().encode()

    def value(node: ast.expr) -> Any:
        # A long sum is a deep tree that leans left: walk down it without recursion.
        spine = []
        while isinstance(node, ast.BinOp):
            spine.append(node)
            node = node.left
        match node:
            case ast.Name(name):
                result: Any = names[name]
            case ast.UnaryOp(op, operand):
                result = -value(operand) if isinstance(op, ast.USub) else value(operand)
            case ast.Call(ast.Name(function), [argument]):
                result = functions[function](value(argument))
            case _:  # the digits as written, since Python's float would round them
                result = number(source[node.col_offset : node.end_col_offset].decode())
        for step in reversed(spine):
            result = _OPERATORS[type(step.op)](result, value(step.right))
        return result

    result: T = value(parse(text))
    return result


class _Printer(StrPrinter):  # type: ignore[misc]
    def _print_Symbol(self, symbol: Expr) -> str:
        return python_name(symbol.name)

    def _print_Exp1(self, _: Expr) -> str:
        return "exp(1)"

    def _print_conjugate(self, value: Expr) -> str:
        return f"conj({self._print(value.args[0])})"

    # SymPy turns the sine and cosine of an imaginary number into these.
    def _print_sinh(self, value: Expr) -> str:
        return f"im(sin({self._print(S.ImaginaryUnit * value.args[0])}))"

    def _print_cosh(self, value: Expr) -> str:
        return f"re(cos({self._print(S.ImaginaryUnit * value.args[0])}))"
