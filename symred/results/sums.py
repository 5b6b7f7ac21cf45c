"""Whole multiples of a result's values, added up so that what cancels is gone."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from decimal import Decimal, localcontext

import sympy

from symred.algebra.residues import LARGE_PRIME, Residues
from symred.expressions import syntax
from symred.expressions.text import check, names_in, needed, sum_text, to_text
from symred.results.as_sympy import Expressions
from symred.results.expansion import Expansion, Value
from symred.support.errors import InputError

#: The pairs (multiple, value).
Summands = Sequence[tuple[int, Value]]

#: SymPy factors in a blink while characters · (1 + parameters)² stays below this.
_SIMPLIFIED = 20_000
_CONSTANTS: dict[str, sympy.Expr] = {"I": sympy.I, "pi": sympy.pi}
_OPERATIONS: dict[str, Callable[..., sympy.Expr]] = {
    "+": sympy.Add,
    "*": sympy.Mul,
    "^": sympy.Pow,
    "exp": sympy.exp,
    "cos": sympy.cos,
    "sin": sympy.sin,
    "re": sympy.re,
    "im": sympy.im,
    "conj": sympy.conjugate,
}


def number_sum(summands: Summands, digits: int | None, noise: float = 0) -> Value:
    """The sum of floats, or of texts with these digits; 0 unless it exceeds `noise` times them."""
    with localcontext(prec=(digits or 17) + 30):
        parts = [n * Decimal(str(value)) for n, value in summands if value]
        total = sum(parts, Decimal(0))
        if abs(total) <= Decimal(noise) * sum(map(abs, parts)):
            return 0
        if digits is None:
            return float(total)
        # Keep the places that all parts have right, less those that their errors add up to.
        spoilt = math.ceil(math.log10(sum(abs(n) for n, value in summands if value)))
        last = max(Decimal(value).adjusted() for _, value in summands if value) + 1 - digits
        return str(total.quantize(Decimal(1).scaleb(last + spoilt)) or "") or 0


class FormulaSums:
    """Adds formulas of one result."""

    def __init__(self, expansion: Expansion) -> None:
        self._expansion = expansion
        self._expression = Expressions(expansion)
        self._zero_test = _ZeroTest(expansion)

    def __call__(self, summands: Summands, simplify: bool = True) -> Value:
        """The sum, as the shorter of what was given and what SymPy makes of it."""
        multiples: Counter[str] = Counter()
        for n, value in summands:
            multiples[str(value or 0).strip()] += n
        parts = [multiple(n, text) for text, n in multiples.items() if n and text != "0"]
        text = sum_text(parts)
        if len(summands) > 1 and self._zero_test.vanishes(text):
            return 0
        if len(summands) > 1 and simplify:
            text = self._simplified(text)
        return 0 if text == "0" else text

    def vanishes(self, formula: str) -> bool:
        """Return whether a formula is zero for all values of the parameters."""
        return self._zero_test.vanishes(formula)

    def _simplified(self, text: str) -> str:
        parameters = self._expansion.parameters
        whole = " ".join([text, *dict(needed(self._expansion.definitions, [text])).values()])
        degrees = 1 + len(set(names_in(whole)).intersection(parameters))
        if len(whole) * degrees**2 > _SIMPLIFIED:
            return text
        try:
            simplified = to_text(sympy.factor(self._expression(text)))
            check(simplified, parameters)
        except InputError:  # SymPy chose a function that results lack
            return text
        # Abbreviations read better than what they stand for, unless that is much shorter.
        return simplified if len(simplified) * (1 if whole == text else 2) <= len(text) else text


def multiple(n: int, text: str) -> str:
    """The formula times n, with no needless sign or bracket."""
    if syntax.is_sum(syntax.parse(text)) and n != 1:
        text = f"({text})"
    elif text.startswith("-") and n != 1:
        n, text = -n, text[1:]
    return {1: "", -1: "-"}.get(n, f"{n}*") + text


class _ZeroTest:
    """Tells whether a formula of one result is zero for all values, by its residue."""

    def __init__(self, expansion: Expansion) -> None:
        self._residues = Residues(LARGE_PRIME)
        for name, text in expansion.definitions:
            self._residues.define(sympy.Symbol(name), _unsimplified(syntax.parse(text)))

    def vanishes(self, text: str) -> bool:
        return self._residues.of(_unsimplified(syntax.parse(text))) == 0


def _unsimplified(tree: syntax.Tree) -> sympy.Expr:
    """Convert a formula to SymPy as it stands, which is far quicker than letting SymPy sort it."""
    if not isinstance(tree, syntax.Call):
        word = str(tree)
        if syntax.is_numeral(word):
            return sympy.Rational(word)
        return _CONSTANTS[word] if word in _CONSTANTS else sympy.Symbol(word)
    arguments = [_unsimplified(argument) for argument in tree.arguments]
    if tree.head == "-":
        return sympy.Mul(-1, *arguments, evaluate=False)
    if tree.head == "/":
        return sympy.Pow(arguments[0], -1, evaluate=False)
    if tree.head in ("^", "exp", "cos", "sin"):  # exponents and angles must be in standard form
        arguments[-1] = arguments[-1].doit()
    operation = _OPERATIONS.get(tree.head) or sympy.Function(tree.head)
    result: sympy.Expr = operation(*arguments, evaluate=False)
    return result
