"""Examine formulas as text, which is how results store them.

Text keeps the grouping that was chosen for readers, which SymPy would undo. A result's formulas
use `**` for powers, and only the functions and constants of `names`.
"""

import re
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from typing import TypeVar

from symred.expressions import syntax
from symred.expressions.names import (
    CONSTANTS,
    FUNCTIONS,
    MEANS,
    REAL_FUNCTIONS,
    SWITCHES,
)
from symred.expressions.products import tree_of
from symred.support.errors import InputError

T = TypeVar("T")
D = TypeVar("D", bound=tuple[str, str])

_NAME = re.compile(r"(?<![\w.])[^\W\d]\w*")
#: A name that is not called.
_VARIABLE = re.compile(r"(?<![\w.])([^\W\d]\w*+)(?! *\()")
#: Captures a name, with its opening bracket if it is called, and skips numerals.
_WORD = re.compile(rf"{syntax.NUMERAL}|(\w+ *\(?)")
_SWITCH_CALL = re.compile(r"\b(?:min|max|heav|if) *\(")
_ALPHABET = re.compile(r"[\w .,+\-*/()<>=]*")


def names_in(text: str) -> list[str]:
    """Return every name in a formula, functions and constants included, in order of appearance."""
    return _NAME.findall(text)


def has_switch(text: str) -> bool:
    """Return whether a formula calls min, max, heav or if."""
    return _SWITCH_CALL.search(text) is not None


def sum_text(terms: Iterable[str]) -> str:
    """Join terms into a sum: "a" and "-b" give "a - b", and no terms give "0"."""
    first, *rest = list(terms) or ["0"]
    return "".join([first, *(f" - {t[1:]}" if t[0] == "-" else f" + {t}" for t in rest)])


def shape_of(text: str) -> tuple[str, list[str]]:
    """Return the formula with `x` for each name that is not called, and those names in order."""
    parts = _VARIABLE.split(text)
    return "x".join(parts[::2]), parts[1::2]


def needed(definitions: Sequence[D], formulas: Iterable[str]) -> list[D]:
    """Return the definitions, each a pair (name, formula), on which the formulas depend.

    A definition may use those before it. Their order is kept.
    """
    names = {name for formula in formulas for name in names_in(formula)} if definitions else set()
    kept = []
    for definition in reversed(definitions):
        if definition[0] in names:
            names.update(names_in(definition[1]))
            kept.append(definition)
    return kept[::-1]


def check(text: str, known: Container[str], past: bool = False, switches: bool = False) -> None:
    """Raise an InputError unless the text is a formula in the known names.

    With `past`, it may have a delayed amplitude, `past(A_2, tau)`. With `switches`, it may
    have abs, min, max, heav and if, as the equations of a [model] do.
    """
    functions = [*FUNCTIONS, *REAL_FUNCTIONS, *MEANS]
    if past:
        functions.append("past")
    if switches:
        functions.extend(SWITCHES)
    try:
        tree = syntax.parse(text if _ALPHABET.fullmatch(text) else "")
        if "," in text or "<" in text or ">" in text:  # otherwise every call has one argument
            _check_argument_counts(tree)
    except InputError:
        raise InputError(f"{text[:60]!r} is not a formula") from None
    for word in filter(None, dict.fromkeys(_WORD.findall(text))):
        name = word.rstrip(" (")
        if not (name in functions if word[-1] == "(" else name in known or name in CONSTANTS):
            raise InputError(f"unknown name {name!r}")


def _check_argument_counts(tree: syntax.Tree) -> None:
    if isinstance(tree, syntax.Call):
        if tree.head.isidentifier():
            syntax.check_argument_count(tree)
        for argument in tree.arguments:
            _check_argument_counts(argument)


def interpret(
    text: str,
    names: Mapping[str, T],
    functions: syntax.Operations,
    number: Callable[[str], T],
) -> T:
    """Evaluate a formula in any type that has Python's operators.

    `names` gives the value of each name, `I` and `pi` included, and `number` converts a numeral.
    """

    def leaf(word: str) -> T:
        return number(word) if syntax.is_numeral(word) else names[word]

    return syntax.walk(tree_of(text), leaf, {**syntax.OPERATORS, **functions})
