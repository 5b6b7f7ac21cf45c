"""Turn a formula of XPPAUT into a tree of symred's own expressions.

The text cannot go to `expressions.syntax.parse` as it is, because XPPAUT groups some operators in
its own way. It has three levels, each of which groups from the left:

1. `+`, `-` and `|`, which bind least;
2. `*`, `/` and `&`, and also a leading minus and `not`;
3. `^`, `**` and the comparisons.

So `a^b^c` is `(a^b)^c`, and `x>a+b` is `(x>a)+b`. A comparison has the value 1 or 0, and any value
but 0 is true. The functions that symred lacks are written in terms of those that it has.
"""

import re
from collections.abc import Callable, Mapping
from functools import partial

from sympy import Integer, S

from symred.expressions.numbers import decimal
from symred.expressions.syntax import COMPARISONS, NUMERAL, TOO_DEEP, TOO_LARGE, Call, Tree
from symred.network.reading.xppaut.statements import NAME, not_read
from symred.support import limits
from symred.support.errors import InputError
from symred.support.messages import quoted, unknown

_TOKEN = re.compile(rf"{NUMERAL}|{NAME}|\*\*|[<>=!]=|.")
_END = ""
_RELATIONS = (*COMPARISONS, "==", "!=")

_SAME_FUNCTIONS = (
    *("sqrt", "exp", "log", "abs", "heav"),
    *("sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh"),
)
#: The features behind the functions that are refused.
_REFUSED_FUNCTIONS = {
    **dict.fromkeys(("delay", "del_shft"), "a delay"),
    **dict.fromkeys(("ran", "normal", "poisson"), "noise"),
    **dict.fromkeys(("sum", "shift", "ishift"), "an array operation"),
}
_MISSING_FUNCTIONS = (
    "mod",
    "flr",
    "ceil",
    "erf",
    "erfc",
    "besselj",
    "bessely",
    "besseli",
    "lgamma",
)


def _call(head: str, *arguments: Tree) -> Call:
    return Call(head, arguments)


def _quotient(numerator: Tree, denominator: Tree) -> Tree:
    return _call("*", numerator, _call("/", denominator))


def _choice(condition: Tree, if_true: Tree, if_false: Tree) -> Tree:
    """Return `if(condition)then(if_true)else(if_false)`, where any value but 0 is true."""
    if isinstance(condition, Call) and condition.head == "if":
        comparison, *values = condition.arguments
        if values == [S.One, S.Zero]:
            return _call("if", comparison, if_true, if_false)
    return _call("if", _call(">", _call("abs", condition), S.Zero), if_true, if_false)


def _comparison(relation: str, left: Tree, right: Tree) -> Tree:
    """Return 1 where the relation holds, and 0 elsewhere."""
    if relation in COMPARISONS:
        return _call("if", _call(relation, left, right), S.One, S.Zero)
    difference = _call("+", left, _call("-", right))
    values = (S.One, S.Zero) if relation == "!=" else (S.Zero, S.One)
    return _choice(difference, *values)


def _sign(x: Tree) -> Tree:
    return _call("+", _comparison(">", x, S.Zero), _call("-", _comparison("<", x, S.Zero)))


def _atan2(y: Tree, x: Tree) -> Tree:
    """Return the angle by the half-angle formula, which is smooth wherever the angle is."""
    two = Integer(2)
    radius = _call("sqrt", _call("+", _call("^", x, two), _call("^", y, two)))
    return _call("*", two, _call("atan", _quotient(y, _call("+", radius, x))))


#: For each other built-in function, the number of its arguments and how to write it.
_REWRITTEN_FUNCTIONS: dict[str, tuple[int, Callable[..., Tree]]] = {
    "ln": (1, lambda x: _call("log", x)),
    "log10": (1, lambda x: _quotient(_call("log", x), _call("log", Integer(10)))),
    "sign": (1, _sign),
    "atan2": (2, _atan2),
    "min": (2, lambda a, b: _call("min", a, b)),
    "max": (2, lambda a, b: _call("max", a, b)),
}
#: The names that a file cannot declare.
RESERVED = frozenset((*_SAME_FUNCTIONS, *_REWRITTEN_FUNCTIONS, "if", "then", "else", "not", "t"))


class Formula:
    """One right-hand side, parsed.

    Parameters
    ----------
    text : str
        The formula.
    names : mapping
        The tree that each name stands for, by the name in lower case.
    functions : mapping
        The spelling of each function that the file defines, by its name in lower case.

    Attributes
    ----------
    tree : Tree
        The formula in symred's expressions.
    has_surprising_grouping : bool
        Whether arithmetic touches a comparison without brackets, as in `x>a+b`.
    """

    def __init__(self, text: str, names: Mapping[str, Tree], functions: Mapping[str, str]) -> None:
        self._text, self._names, self._functions = text.strip(), names, functions
        # XPPAUT removes all spaces before it reads a formula.
        tokens = _TOKEN.findall("".join(text.split()))
        if not tokens:
            raise InputError("the formula is empty")
        if len(tokens) > limits.SIZE:
            raise InputError(TOO_LARGE)
        #: The tokens that are left, in reverse, so that `pop` gives the next one.
        self._ahead: list[str] = [_END, *reversed(tokens)]
        self._previous = _END
        self.has_surprising_grouping = False
        self.tree = self._sum(limits.NESTING)
        self._expect(_END)

    def _take(self, *tokens: str) -> str | None:
        """Remove and return the next token, in lower case, if it is one of these."""
        if self._ahead[-1].lower() not in tokens:
            return None
        self._previous = self._ahead.pop().lower()
        return self._previous

    def _expect(self, token: str) -> None:
        if self._take(token) is None:
            raise self._unexpected(f"; expected {quoted(token)}" if token else "")

    def _unexpected(self, hint: str = "") -> InputError:
        if self._ahead[-1] == _END:
            return InputError(f"{quoted(self._text)} ends too soon{hint}")
        return InputError(f"unexpected {quoted(self._ahead[-1])} in {quoted(self._text)}{hint}")

    # Each of the following methods takes the number of levels that may still be nested.

    def _sum(self, levels: int) -> Tree:
        terms = [self._product(levels)]
        while operator := self._take("+", "-", "|"):
            term = self._product(levels)
            if operator == "|":
                levels -= 1
                terms = [_choice(_joined("+", terms), S.One, _choice(term, S.One, S.Zero))]
            else:
                terms.append(term if operator == "+" else _call("-", term))
        return _joined("+", terms)

    def _product(self, levels: int) -> Tree:
        factors = [self._signed(levels, self._power)]
        while operator := self._take("*", "/", "&"):
            factor = self._signed(levels, self._power)
            if operator == "&":
                levels -= 1
                factors = [_choice(_joined("*", factors), _choice(factor, S.One, S.Zero), S.Zero)]
            else:
                factors.append(factor if operator == "*" else _call("/", factor))
        return _joined("*", factors)

    def _signed(self, levels: int, read_operand: Callable[[int], Tree]) -> Tree:
        """Read an operand with any signs and `not` in front of it."""
        if levels < 0:
            raise InputError(TOO_DEEP)
        operator = self._take("-", "+", "not")
        if operator is None:
            return read_operand(levels)
        operand = self._signed(levels - 1, read_operand)
        if operator == "not":
            return _choice(operand, S.Zero, S.One)
        return _call("-", operand) if operator == "-" else operand

    def _power(self, levels: int) -> Tree:
        operators = [self._previous]
        tree = self._atom(levels)
        while operator := self._take("^", "**", *_RELATIONS):
            levels -= 1
            operators.append(operator)
            right = self._signed(levels, self._atom)
            is_comparison = operator in _RELATIONS
            tree = _comparison(operator, tree, right) if is_comparison else _call("^", tree, right)
        operators.append(self._ahead[-1])
        # Powers before a comparison, as in `x^2>1`, are grouped as anyone would expect.
        first = next((k for k, operator in enumerate(operators) if operator in _RELATIONS), None)
        if first is not None:
            neighbours = {operators[0], *operators[first + 1 :]}
            self.has_surprising_grouping |= not neighbours.isdisjoint(("**", *"+-*/^"))
        return tree

    def _atom(self, levels: int) -> Tree:
        token = self._ahead[-1]
        if token == "(":
            return self._bracketed(levels)
        if not re.fullmatch(f"{NUMERAL}|{NAME}", token):
            raise self._unexpected()
        word = token.lower()
        self._take(word)
        if not re.fullmatch(NAME, token):
            return decimal(token)
        if word == "if":
            return self._conditional(levels)
        if self._ahead[-1] == "(":
            return self._function_call(token, levels)
        if word not in self._names:
            raise unknown("name", token, self._names)
        return self._names[word]

    def _bracketed(self, levels: int) -> Tree:
        self._expect("(")
        tree = self._sum(levels - 1)
        self._expect(")")
        return tree

    def _conditional(self, levels: int) -> Tree:
        condition = self._bracketed(levels)
        self._expect("then")
        if_true = self._bracketed(levels)
        self._expect("else")
        return _choice(condition, if_true, self._bracketed(levels))

    def _function_call(self, token: str, levels: int) -> Tree:
        name = token.lower()
        if name not in self._functions:
            _check_built_in(name, token, self._functions)
        self._expect("(")
        arguments = [self._sum(levels - 1)]
        while self._take(","):
            arguments.append(self._sum(levels - 1))
        self._expect(")")
        if name in self._functions:
            return _call(self._functions[name], *arguments)
        count, write = _REWRITTEN_FUNCTIONS.get(name) or (1, partial(_call, name))
        if len(arguments) != count:
            raise InputError(f"{name} takes {count} argument{'s' if count > 1 else ''}")
        return write(*arguments)


def _check_built_in(name: str, written: str, defined: Mapping[str, str]) -> None:
    """Refuse a function that XPPAUT does not have, or that symred cannot use."""
    if name in _REFUSED_FUNCTIONS:
        raise not_read(f"{_REFUSED_FUNCTIONS[name]} ({name})")
    if name in _MISSING_FUNCTIONS:
        raise InputError(f"the function {name} is not supported")
    if name not in _SAME_FUNCTIONS and name not in _REWRITTEN_FUNCTIONS:
        valid = (*defined.values(), *_SAME_FUNCTIONS, *_REWRITTEN_FUNCTIONS)
        raise unknown("function", written, valid)


def _joined(head: str, parts: list[Tree]) -> Tree:
    return parts[0] if len(parts) == 1 else Call(head, tuple(parts))
