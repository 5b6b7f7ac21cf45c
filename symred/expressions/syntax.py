"""The parser, its tree, and the walk that evaluates a tree. No text is ever executed.

The grammar is::

    sum        = product {("+" | "-") product}
    product    = signed {("*" | "/") signed}
    signed     = ("+" | "-") signed | atom [("^" | "**") signed]
    atom       = number | name | "(" sum ")" | name "(" sum {"," sum} ")"
                 | "if" "(" comparison "," sum "," sum ")"
    comparison = sum ("<" | "<=" | ">" | ">=") sum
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
    `/` inverts one, as a later factor of a product. The first argument of `if` is a comparison.
    """

    head: str
    arguments: tuple["Tree", ...]


#: A leaf is a name, a numeral as it was written, or an exact constant.
Tree: TypeAlias = str | Expr | Call
#: An arithmetic: the function for each head.
Operations: TypeAlias = Mapping[str, Callable[..., Any]]

#: The arithmetic of values that have Python's operators.
OPERATORS: Operations = {
    "+": lambda *terms: reduce(operator.add, terms),
    "*": lambda *factors: reduce(operator.mul, factors),
    "-": operator.neg,
    "/": lambda divisor: 1 / divisor,
    "^": operator.pow,
}
COMPARISONS = ("<", "<=", ">", ">=")
NUMERAL = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
TOO_DEEP = f"the expression is nested more than {limits.NESTING} deep"
TOO_LARGE = f"the expression has more than {limits.SIZE:,} parts"

_TOKEN = re.compile(rf"{NUMERAL}|\w+|\*\*|[<>]=|\S")
#: Signs that come with text copied from a paper or a word processor.
_TYPESET_SIGNS = str.maketrans({"−": "-", "–": "-", "×": "*", "·": "*", "≤": "<=", "≥": ">="})
#: The token after the last one. No real token is a space.
_END = " "
#: The least and the greatest number of arguments, for the functions that take more than one.
#: `past(A_2, tau)` is a delayed amplitude, in the coupling that a result records.
_ARGUMENT_COUNTS = {
    **dict.fromkeys(MEANS, (1, math.inf)),
    **dict.fromkeys(("min", "max"), (2, math.inf)),
    "past": (2, 2),
    "if": (3, 3),
}


def parse(text: str, size: float = math.inf, nesting: int = 3 * limits.NESTING) -> Tree:
    """Return the tree of an expression, with names and numerals as its leaves.

    `size` limits the number of tokens, and `nesting` the levels of brackets, signs and powers.
    """
    parser = _Parser(text)
    if len(parser.ahead) > size:
        raise InputError(TOO_LARGE)
    if len(parser.ahead) == 1:
        raise InputError("the expression is empty")
    return parser.sum_until((_END,), nesting)


def check_argument_count(call: Call) -> None:
    """Refuse a call of a built-in function with too many or too few arguments."""
    least, most = _ARGUMENT_COUNTS.get(call.head, (1, 1))
    if least <= len(call.arguments) <= most:
        return
    if most == 1:
        raise InputError(f"{call.head} takes one argument; decimals take a point")
    raise InputError(f"{call.head} takes {least} arguments{' or more' if most > least else ''}")


def walk(tree: Tree, leaf: Callable[[Any], T], operations: Operations) -> T:
    """Return the value of a tree in any arithmetic, given a function for its leaves."""
    if type(tree) is not Call:
        return leaf(tree)
    head, arguments = tree
    if head not in operations:
        raise unknown("function", head, filter(str.isalpha, operations))
    value: T = operations[head](*[walk(argument, leaf, operations) for argument in arguments])
    return value


def with_leaves(tree: Tree, leaf: Callable[[str], Tree]) -> Tree:
    """Return the tree with `leaf(word)` in the place of each name and numeral."""
    if isinstance(tree, Call):
        return Call(tree.head, tuple(with_leaves(part, leaf) for part in tree.arguments))
    return leaf(tree) if isinstance(tree, str) else tree


def replace(tree: Tree, trees: Mapping[str, Tree]) -> Tree:
    """Return the tree with other trees in the place of some names."""
    return with_leaves(tree, lambda name: trees.get(name, name)) if trees else tree


def names_of(tree: Tree) -> Iterator[str]:
    """Yield the names in a tree, from left to right.

    Every leaf that is text counts as a name, so the tree should come from `as_tree`. One from
    `parse` would yield its numerals too.
    """
    if isinstance(tree, str):
        yield tree
    elif isinstance(tree, Call):
        for argument in tree.arguments:
            yield from names_of(argument)


def is_numeral(leaf: str) -> bool:
    """Return whether a leaf is a number and not a name."""
    return leaf[0] in "0123456789."


def is_sum(tree: Tree) -> bool:
    """Return whether the tree is a sum, and so needs brackets as a factor."""
    return isinstance(tree, Call) and tree.head == "+"


class _Parser:
    """A recursive-descent parser. Each method takes the levels that may still be nested."""

    def __init__(self, text: str) -> None:
        self.text = text if text.isascii() else text.translate(_TYPESET_SIGNS)
        #: The tokens that are left, in reverse, so that `pop` gives the next one.
        self.ahead: list[str] = [_END, *reversed(_TOKEN.findall(self.text))]
        self.token_count = len(self.ahead)
        #: The token that ended the latest sum.
        self.closer = ""

    def arguments(self, function: str, levels: int) -> tuple[Tree, ...]:
        """Read the arguments of a call, and its closing bracket."""
        found = [self.comparison(levels) if function == "if" else self.argument(levels)]
        while self.closer == ",":
            found.append(self.argument(levels))
        return tuple(found)

    def argument(self, levels: int) -> Tree:
        """Read one argument, and the comma or the bracket after it."""
        return self.sum_until((",", ")"), levels)

    def comparison(self, levels: int) -> Tree:
        """Read the first argument of `if`, and the comma or the bracket after it."""
        left = self.sum_until((*COMPARISONS, ",", ")"), levels)
        relation = self.closer
        if relation not in COMPARISONS:
            raise InputError("if needs a comparison first, as in if(x > 0, a, b)")
        return Call(relation, (left, self.argument(levels)))

    def sum_until(self, closers: tuple[str, ...], levels: int) -> Tree:
        """Read a sum, and one of the tokens that may end it."""
        terms, sign = [], "+"
        while sign in "+-":
            factors = [self.signed(levels)]
            while (token := self.ahead.pop()) in ("*", "/"):
                factor = self.signed(levels)
                factors.append(factor if token == "*" else Call("/", (factor,)))
            term = factors[0] if len(factors) == 1 else Call("*", tuple(factors))
            terms.append(term if sign == "+" else Call("-", (term,)))
            sign = token
        if sign == _END and _END not in closers:
            raise InputError(f"a ')' is missing in {quoted(self.text)}")
        if sign not in closers:
            raise self._unexpected(sign)
        self.closer = sign
        return terms[0] if len(terms) == 1 else Call("+", tuple(terms))

    def signed(self, levels: int) -> Tree:
        """Read an atom with its signs and its exponent."""
        if levels < 0:
            raise InputError(TOO_DEEP)
        ahead = self.ahead
        tree: Tree = (token := ahead.pop())
        if token[0].isalnum() or token[0] == "_" or (token[0] == "." and token != "."):
            if ahead[-1] == "(" and not is_numeral(token):
                ahead.pop()
                tree = Call(token, self.arguments(token, levels - 1))
        elif token == "(":
            tree = self.sum_until((")",), levels - 1)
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
            hint = "; decimals take a point"
        elif token in (*COMPARISONS, "="):
            hint = "; compare with <, <=, > or >=, and only as in if(x > 0, a, b)"
        elif token in ("i", "j"):
            hint = "; the imaginary unit is I, as in 2*I"
        elif re.match(r"\.?\w|\(", token):
            hint = "; write * for a product"
        index = self.token_count - len(self.ahead) - 1
        match = next(islice(_TOKEN.finditer(self.text), index, None))
        place = f"at character {match.start() + 1} of {quoted(self.text)}"
        return InputError(f"unexpected {quoted(token)} {place}{hint}")
