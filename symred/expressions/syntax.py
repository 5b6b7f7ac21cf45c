"""The parser, its tree, and the walk that evaluates a tree. No text is ever executed.

sum     = product {("+" | "-") product}
product = signed {("*" | "/") signed}
signed  = ("+" | "-") signed | atom [("^" | "**") signed]
atom    = number | name | name "(" sum {"," sum} ")" | "(" sum ")"
"""

import math
import operator
import re
from collections.abc import Callable, Iterator, Mapping
from functools import reduce
from itertools import islice
from typing import Any, NamedTuple, TypeAlias, TypeVar

from sympy import Expr

from symred.expressions.names import MEANS
from symred.support import limits
from symred.support.errors import InputError
from symred.support.messages import quoted, unknown

T = TypeVar("T")


class Call(NamedTuple):
    """A function or an operator, with its arguments.

    `+` and `*` take any number, so a long sum is not deep, and `^` takes two. `-` negates one, and
    `/` inverts one, as a later factor of a product.
    """

    head: str
    arguments: tuple["Tree", ...]


#: A leaf is a name, a numeral as it was written, or an exact constant.
Tree: TypeAlias = str | Expr | Call
#: An arithmetic: the function for each head.
Operations: TypeAlias = Mapping[str, Any]

#: For values that have Python's operators.
OPERATORS: Operations = {
    "+": lambda *terms: reduce(operator.add, terms),
    "*": lambda *factors: reduce(operator.mul, factors),
    "-": operator.neg,
    "/": lambda divisor: 1 / divisor,
    "^": operator.pow,
}
NUMERAL = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
TOO_DEEP = f"the expression is nested more than {limits.NESTING} deep"
TOO_LARGE = f"the expression has more than {limits.SIZE:,} parts"

_TOKEN = re.compile(rf"{NUMERAL}|\w+|\*\*|\S")
_END = " "
_OF_SEVERAL = (*MEANS, "past")


def parse(text: str, size: float = math.inf, nesting: int = 3 * limits.NESTING) -> Tree:
    """The tree of an expression, with names and numerals as its leaves."""
    parser = _Parser(text)
    if len(parser.ahead) > size:
        raise InputError(TOO_LARGE)
    if len(parser.ahead) == 1:
        raise InputError("the expression is empty")
    return parser.closed(_END, nesting)


def walk(tree: Tree, leaf: Callable[[Any], T], operations: Operations) -> T:
    """The value of a tree in any arithmetic."""
    if type(tree) is not Call:
        return leaf(tree)
    head, arguments = tree
    if head not in operations:
        raise unknown("function", head, filter(str.isalpha, operations))
    value: T = operations[head](*[walk(argument, leaf, operations) for argument in arguments])
    return value


def with_leaves(tree: Tree, leaf: Callable[[str], Tree]) -> Tree:
    """The tree with other trees in the place of its names and numerals."""
    if isinstance(tree, Call):
        return Call(tree.head, tuple(with_leaves(part, leaf) for part in tree.arguments))
    return leaf(tree) if isinstance(tree, str) else tree


def replace(tree: Tree, trees: Mapping[str, Tree]) -> Tree:
    """The tree with other trees in the place of some names."""
    return with_leaves(tree, lambda name: trees.get(name, name)) if trees else tree


def names_of(tree: Tree) -> Iterator[str]:
    """The parameters of a tree whose constants are exact, from left to right."""
    if isinstance(tree, str):
        yield tree
    elif isinstance(tree, Call):
        for argument in tree.arguments:
            yield from names_of(argument)


def is_numeral(leaf: str) -> bool:
    """Whether a leaf is a number and not a name."""
    return leaf[0] in "0123456789."


def is_sum(tree: Tree) -> bool:
    """Whether the tree needs brackets as a factor."""
    return isinstance(tree, Call) and tree.head == "+"


class _Parser:
    """Each method takes the number of levels that may still be nested."""

    def __init__(self, text: str) -> None:
        self.text = text.replace("−", "-")
        #: The next token is the last.
        self.ahead: list[str] = [_END, *reversed(_TOKEN.findall(self.text))]
        self.count, self.last = len(self.ahead), ""

    def arguments(self, function: str, levels: int) -> tuple[Tree, ...]:
        found = [self.closed(",)" if function in _OF_SEVERAL else ")", levels)]
        while self.last == ",":
            found.append(self.closed(",)", levels))
        return tuple(found)

    def closed(self, closing: str, levels: int) -> Tree:
        """A sum, and one of the characters that may end it."""
        terms, sign = [], "+"
        while sign in "+-":
            factors = [self.signed(levels)]
            while (joint := self.ahead.pop()) in ("*", "/"):
                factor = self.signed(levels)
                factors.append(factor if joint == "*" else Call("/", (factor,)))
            term = factors[0] if len(factors) == 1 else Call("*", tuple(factors))
            terms.append(term if sign == "+" else Call("-", (term,)))
            sign = joint
        if sign == _END != closing:
            raise InputError(f"a ')' is missing in {quoted(self.text)}")
        if sign not in closing:
            raise self._unexpected(sign)
        self.last = sign
        return terms[0] if len(terms) == 1 else Call("+", tuple(terms))

    def signed(self, levels: int) -> Tree:
        if levels < 0:
            raise InputError(TOO_DEEP)
        ahead = self.ahead
        tree: Tree = (token := ahead.pop())
        if token[0].isalnum() or token[0] == "_" or (token[0] == "." != token):
            if ahead[-1] == "(" and not is_numeral(token):
                ahead.pop()
                tree = Call(token, self.arguments(token, levels - 1))
        elif token == "(":
            tree = self.closed(")", levels - 1)
        elif token in "+-":
            tree = self.signed(levels - 1)
            return tree if token == "+" else Call("-", (tree,))
        else:
            raise self._unexpected(token)
        if ahead[-1] in ("**", "^"):
            ahead.pop()
            return Call("^", (tree, self.signed(levels - 1)))
        return tree

    def _unexpected(self, token: str) -> InputError:
        if token == _END:
            return InputError(f"{quoted(self.text)} ends too soon")
        hint = ""
        if token == ",":
            hint = "; decimals take a point, and functions one argument"
        elif token in ("i", "j"):
            hint = "; the imaginary unit is I, as in 2*I"
        elif re.match(r"\.?\w|\(", token):
            hint = "; write * for a product"
        match = next(islice(_TOKEN.finditer(self.text), self.count - len(self.ahead) - 1, None))
        place = f"at character {match.start() + 1} of {quoted(self.text)}"
        return InputError(f"unexpected {quoted(token)} {place}{hint}")
