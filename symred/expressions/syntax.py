"""The expression parser. It builds a tree and computes nothing, so no text is ever executed.

sum     = product {("+" | "-") product}
product = signed {("*" | "/") signed}
signed  = ("+" | "-") signed | atom [("^" | "**") signed]
atom    = number | name | name "(" sum ")" | "(" sum ")"
"""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from typing import NamedTuple, TypeAlias

from sympy import Expr, I, S, pi

from symred.expressions.numbers import decimal
from symred.support import limits
from symred.support.errors import InputError
from symred.support.messages import quoted


class Call(NamedTuple):
    """An operation (`+`, `*`, `^`) or a function, with its arguments."""

    head: str
    arguments: tuple["Tree", ...]


#: A parameter's name, a constant, or a call.
Tree: TypeAlias = str | Expr | Call

NUMERAL = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
TOO_DEEP = f"the expression is nested more than {limits.NESTING} deep"
TOO_LARGE = f"the expression has more than {limits.SIZE:,} parts"

_TOKEN = re.compile(rf"(?P<number>{NUMERAL})|(?P<name>\w+)|(?P<sign>\*\*|\S)")
_CONSTANTS = {"I": I, "pi": pi, "π": pi}
_NOT_FINITE = ("nan", "inf", "infinity")


def parse(text: str) -> Tree:
    """The tree of an expression."""
    return _Parser(text).whole()


def check_name(name: str) -> str:
    """The name, if a parameter can have it."""
    limits.check_count(len(name), limits.NAME, "characters in a name")
    if name in _CONSTANTS:
        raise InputError(f"{name} is a constant, so nothing else can have that name")
    if name.casefold() in _NOT_FINITE:
        raise InputError(f"{quoted(name)} is not a finite number")
    if not name.isidentifier():
        raise InputError(f"{quoted(name)} is not a name: use letters, digits and underscores")
    # Python would read both spellings as one name in generated code.
    plain = unicodedata.normalize("NFKC", name)
    if plain != name:
        raise InputError(f"{quoted(name)} holds a look-alike letter; write {quoted(plain)}")
    return name


def names_in(tree: Tree) -> Iterator[str]:
    """The parameters of a tree, from left to right."""
    if isinstance(tree, str):
        yield tree
    elif isinstance(tree, Call):
        for argument in tree.arguments:
            yield from names_in(argument)


def replace(tree: Tree, trees: Mapping[str, Tree]) -> Tree:
    """The tree with other trees in the place of some names."""
    if isinstance(tree, str):
        return trees.get(tree, tree)
    if isinstance(tree, Call) and trees:
        return Call(tree.head, tuple(replace(argument, trees) for argument in tree.arguments))
    return tree


class _Token(NamedTuple):
    kind: str | None
    text: str
    start: int


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        self.matches = _TOKEN.finditer(text.replace("−", "-"))
        self.count = self.depth = 0
        self.token = self._scan()

    def whole(self) -> Tree:
        if self.token.kind == "end":
            raise InputError("the expression is empty")
        tree = self.sum()
        if self.token.kind != "end":
            raise self._unexpected()
        return tree

    def sum(self) -> Tree:
        terms = [self.product()]
        while sign := self._take("+", "-"):
            terms.append(self.product() if sign == "+" else _negative(self.product()))
        return terms[0] if len(terms) == 1 else Call("+", tuple(terms))

    def product(self) -> Tree:
        factors = [self.signed()]
        while sign := self._take("*", "/"):
            factor = self.signed()
            factors.append(factor if sign == "*" else Call("^", (factor, S.NegativeOne)))
        return factors[0] if len(factors) == 1 else Call("*", tuple(factors))

    def signed(self) -> Tree:
        if self.depth > limits.NESTING:
            raise InputError(TOO_DEEP)
        self.depth += 1
        if sign := self._take("+", "-"):
            tree = self.signed() if sign == "+" else _negative(self.signed())
        else:
            tree = self.atom()
            if self._take("^", "**"):
                tree = Call("^", (tree, self.signed()))
        self.depth -= 1
        return tree

    def atom(self) -> Tree:
        if self._take("("):
            return self._bracketed()
        kind, text, _ = self.token
        if kind not in ("number", "name"):
            raise self._unexpected()
        self.token = self._scan()
        if kind == "number":
            return decimal(text)
        if self._take("("):
            return Call(text, (self._bracketed(),))
        return _CONSTANTS[text] if text in _CONSTANTS else check_name(text)

    def _bracketed(self) -> Tree:
        tree = self.sum()
        if not self._take(")"):
            if self.token.kind == "end":
                raise InputError(f"a ')' is missing in {quoted(self.text)}")
            raise self._unexpected()
        return tree

    def _take(self, *signs: str) -> str | None:
        text = self.token.text
        if text not in signs:
            return None
        self.token = self._scan()
        return text

    def _scan(self) -> _Token:
        self.count += 1
        if self.count > limits.SIZE:
            raise InputError(TOO_LARGE)
        match = next(self.matches, None)
        return _Token(match.lastgroup, match[0], match.start()) if match else _Token("end", "", 0)

    def _unexpected(self) -> InputError:
        kind, text, start = self.token
        if kind == "end":
            return InputError(f"{quoted(self.text)} ends too soon")
        hint = ""
        if text == ",":
            hint = "; decimals take a point, and functions one argument"
        elif text in ("i", "j"):
            hint = "; the imaginary unit is I, as in 2*I"
        elif kind != "sign" or text == "(":
            hint = "; write * for a product"
        place = f"at character {start + 1} of {quoted(self.text)}"
        return InputError(f"unexpected {quoted(text)} {place}{hint}")


def _negative(tree: Tree) -> Tree:
    return Call("*", (S.NegativeOne, tree))
