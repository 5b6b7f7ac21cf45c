"""Formulas as text, which is how results hold them, and SymPy values as such text.

Text keeps the grouping that was chosen for readers, which SymPy would undo. A result's formulas
use `**` for powers, and only the functions and constants of `names`.
"""

import re
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from decimal import Context, Inexact
from functools import lru_cache
from typing import TypeVar

from sympy import Expr, Mul, S, Symbol, default_sort_key, exp
from sympy.printing.str import StrPrinter

from symred.expressions import syntax
from symred.expressions.names import (
    CONSTANTS,
    FUNCTIONS,
    MEANS,
    RADIUS_NAME,
    REAL_FUNCTIONS,
    python_name,
)
from symred.support.errors import InputError

T = TypeVar("T")
D = TypeVar("D", bound=tuple[str, str])

_NAME = re.compile(r"(?<![\w.])[^\W\d]\w*")
_VARIABLE = re.compile(r"(?<![\w.])([^\W\d]\w*+)(?! *\()")
_WORD = re.compile(rf"{syntax.NUMERAL}|(\w+ *\(?)")
_ALPHABET = re.compile(r"[\w .,+\-*/()]*")
_LONG_SUM = 50
_EXACTLY = Context(prec=50, traps=[Inexact])


def names_in(text: str) -> list[str]:
    """Every name in a formula, functions and constants included, in order of appearance."""
    return _NAME.findall(text)


def sum_text(terms: Iterable[str]) -> str:
    """`a`, `-b` as `a - b`; no terms as `0`."""
    first, *rest = list(terms) or ["0"]
    return "".join([first, *(f" - {t[1:]}" if t[0] == "-" else f" + {t}" for t in rest)])


def shape_of(text: str) -> tuple[str, list[str]]:
    """The formula with `x` for each name that is not called, and those names from left to right."""
    parts = _VARIABLE.split(text)
    return "x".join(parts[::2]), parts[1::2]


def needed(definitions: Sequence[D], formulas: Iterable[str]) -> list[D]:
    """The pairs (name, formula) on which the formulas depend, in their order."""
    names = {name for formula in formulas for name in names_in(formula)} if definitions else set()
    kept = []
    for definition in reversed(definitions):
        if definition[0] in names:
            names.update(names_in(definition[1]))
            kept.append(definition)
    return kept[::-1]


def check(text: str, known: Container[str], past: bool = False) -> None:
    """Raise an InputError unless the text is a formula in the known names.

    With `past`, it may have a delayed amplitude, `past(A_2, tau)`.
    """
    functions = (*FUNCTIONS, *REAL_FUNCTIONS, *MEANS, *["past"] * past)
    try:
        syntax.parse(text if _ALPHABET.fullmatch(text) else "")
    except InputError:
        raise InputError(f"{text[:60]!r} is not a formula") from None
    for word in filter(None, dict.fromkeys(_WORD.findall(text))):
        name = word.rstrip(" (")
        if not (name in functions if word[-1] == "(" else name in known or name in CONSTANTS):
            raise InputError(f"unknown name {name!r}")


def interpret(
    text: str,
    names: Mapping[str, T],
    functions: syntax.Operations,
    number: Callable[[str], T],
) -> T:
    """The value of a formula, in values with Python's operators. `names` includes `I` and `pi`."""

    def leaf(word: str) -> T:
        return number(word) if syntax.is_numeral(word) else names[word]

    return syntax.walk(syntax.parse(text), leaf, {**syntax.OPERATORS, **functions})


@lru_cache(maxsize=4096)
def to_text(value: Expr, decimals: bool = False, python: bool = True) -> str:
    """A value of a network as a formula of a result or, without `python`, of a network file.

    With `decimals`, a fraction is the decimal that it came from, if there is one.
    """
    if value.is_Symbol:
        name = "R" if value.name == RADIUS_NAME else str(value.name)
        return python_name(name) if python else name
    text = str(_Printer(decimals, python).doprint(value))
    return text if python else text.replace("**", "^")


class _Printer(StrPrinter):  # type: ignore[misc]
    def __init__(self, decimals: bool, python: bool) -> None:
        super().__init__()
        self.decimals, self.python = decimals, python

    def _print_Symbol(self, symbol: Expr) -> str:
        return to_text(symbol, python=self.python)

    def _as_ordered_terms(self, total: Expr, order: str | None = None) -> list[Expr]:
        """SymPy's own order, which it finds in a time that grows as the square of the length."""
        if len(total.args) < _LONG_SUM:
            return list(total.as_ordered_terms(order))
        parts = {term: term.as_terms() for term in total.args}
        bases = sorted({base for _, own in parts.values() for base in own}, key=default_sort_key)
        places = {base: place for place, base in enumerate(bases)}

        def key(term: Expr) -> tuple[object, ...]:
            ((_, ((real, imaginary), powers, _)),), own = parts[term]
            # Lexicographic, without the zeros: they lie between positive and negative powers.
            pairs = sorted(zip([places[base] for base in own], powers, strict=True))
            ranks = [(0, place, -n) if n > 0 else (2, -place, -n) for place, n in pairs]
            return [*ranks, (1,)], bool(imaginary), imaginary, real

        return sorted(parts, key=key)

    def _print_exp(self, value: Expr) -> str:
        return f"exp({self._print(value.args[0])})"

    def _print_Exp1(self, _: Expr) -> str:
        return "exp(1)"

    def _print_Abs(self, value: Expr) -> str:
        return f"abs({self._print(value.args[0])})"

    def _print_conjugate(self, value: Expr) -> str:
        return f"conj({self._print(value.args[0])})"

    def _print_Rational(self, value: Expr) -> str:
        return self._decimal(value) or str(super()._print_Rational(value))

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
        if not self.decimals or number.q <= 12 or not (digits := self._decimal(abs(number))):
            return str(super()._print_Mul(value))
        product = Mul(Symbol(digits), *Mul.make_args(rest), evaluate=False)
        return "-" * bool(number < 0) + str(StrPrinter({"order": "none"})._print_Mul(product))

    def _decimal(self, value: Expr) -> str | None:
        try:
            return f"{_EXACTLY.divide(int(value.p), int(value.q)):g}" if self.decimals else None
        except Inexact:
            return None
