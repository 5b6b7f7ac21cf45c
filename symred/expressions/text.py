"""Examine formulas as text, which is how results store them, and print SymPy values as such.

Text keeps the grouping that was chosen for readers, which SymPy would undo. A result's formulas
use `**` for powers, and only the functions and constants of `names`.
"""

import re
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from decimal import Context, Inexact
from functools import lru_cache
from typing import TypeVar

from sympy import Add, Expr, Mul, Rational, S, Symbol, default_sort_key, exp
from sympy.printing.str import StrPrinter

from symred.expressions import syntax
from symred.expressions.arithmetic import operands
from symred.expressions.names import (
    CONSTANTS,
    FUNCTIONS,
    MEANS,
    RADIUS_NAME,
    REAL_FUNCTIONS,
    SWITCHES,
    python_name,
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
#: From this many terms on, ordering a sum ourselves is quicker than leaving it to SymPy.
_LONG_SUM = 50
#: A factor with a denominator up to this reads better as a fraction: x/4, and not 0.25*x.
_MAX_PLAIN_DENOMINATOR = 12
#: Division that raises `Inexact` unless the quotient is a decimal that a person could have typed.
_EXACTLY = Context(prec=50, traps=[Inexact])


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


@lru_cache(maxsize=4096)
def to_text(value: Expr, decimals: bool = False, python: bool = True) -> str:
    """Print a SymPy value as a result spells it or, without `python`, as a network file does.

    With `decimals`, a fraction is the decimal that it came from, if there is one.
    """
    if isinstance(value, Symbol):
        name = "R" if value.name == RADIUS_NAME else str(value.name)
        return python_name(name) if python else name
    printer: StrPrinter = _Printer(decimals, python)
    text = str(printer.doprint(value))
    return text if python else text.replace("**", "^")


class _Printer(StrPrinter):
    """SymPy's printer, with our spellings. SymPy finds each method by the name of a class."""

    def __init__(self, decimals: bool, python: bool) -> None:
        StrPrinter.__init__(self)
        self.decimals, self.python = decimals, python

    def _print_Symbol(self, symbol: Expr) -> str:
        return to_text(symbol, python=self.python)

    def _print_Add(self, value: Expr, order: str | None = None) -> str:
        if len(value.args) >= _LONG_SUM:
            value, order = Add(*_ordered_terms(value), evaluate=False), "none"
        return str(StrPrinter._print_Add(self, value, order))

    def _print_exp(self, value: Expr) -> str:
        return f"exp({self._print(value.args[0])})"

    def _print_Exp1(self, _: Expr) -> str:
        return "exp(1)"

    def _print_Abs(self, value: Expr) -> str:
        return f"abs({self._print(value.args[0])})"

    def _print_conjugate(self, value: Expr) -> str:
        return f"conj({self._print(value.args[0])})"

    def _print_Rational(self, value: Rational) -> str:
        return self._decimal(value) or str(StrPrinter._print_Rational(self, value))

    def _print_Mul(self, value: Expr) -> str:
        match value.args:  # a hub has thousands of these, for which SymPy's printer is slow
            case (S.NegativeOne, Symbol() as weight, exp() as wave):
                return f"-{self._print(weight)}*{self._print(wave)}"
            case (Symbol() as first, exp() as second) | (
                S.ImaginaryUnit as first,
                Symbol() as second,
            ):
                return f"{self._print(first)}*{self._print(second)}"
        number, rest = value.as_coeff_Mul()
        is_plain = not isinstance(number, Rational) or number.q <= _MAX_PLAIN_DENOMINATOR
        digits = None if is_plain else self._decimal(Rational(abs(number)))
        if digits is None:
            return str(StrPrinter._print_Mul(self, value))
        product = Mul(Symbol(digits), *Mul.make_args(rest), evaluate=False)
        return ("-" if number < 0 else "") + str(StrPrinter({"order": "none"}).doprint(product))

    def _decimal(self, value: Rational) -> str | None:
        """Return a fraction as a decimal, if decimals are wanted and it has a finite one."""
        try:
            return f"{_EXACTLY.divide(int(value.p), int(value.q)):g}" if self.decimals else None
        except Inexact:
            return None


def _ordered_terms(total: Expr) -> list[Expr]:
    """Return the terms of a sum in SymPy's order, which SymPy takes quadratic time to find."""
    parts = {term: term.as_terms() for term in operands(total)}
    bases = sorted({base for _, own in parts.values() for base in own}, key=default_sort_key)
    places = {base: place for place, base in enumerate(bases)}

    def key(term: Expr) -> tuple[object, ...]:
        # `as_terms` gives [(term, (coefficient, exponents, _))] and the bases of those exponents.
        ((_, ((real, imaginary), powers, _)),), own = parts[term]
        # SymPy compares the exponents of all bases lexicographically. Listing only those of this
        # term gives the same order, if a missing base (1) sorts between a positive power (0) and
        # a negative one (2).
        pairs = sorted(zip([places[base] for base in own], powers, strict=True))
        ranks = [(0, place, -n) if n > 0 else (2, -place, -n) for place, n in pairs]
        return [*ranks, (1,)], bool(imaginary), imaginary, real

    return sorted(parts, key=key)
