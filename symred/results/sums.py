"""Add integer multiples of a result's values, and recognise the sums that cancel."""

import math
from collections.abc import Callable, Sequence
from decimal import Decimal, localcontext

import sympy

from symred.algebra.residues import LARGE_PRIME, Residues
from symred.expressions import syntax
from symred.expressions.products import Rank, product_of, total, tree_of
from symred.results.expansion import Expansion, Value
from symred.results.vocabulary import vocabulary_of
from symred.simplify.grouping import length
from symred.simplify.simplifier import Simplifier
from symred.simplify.sums import like_terms_merged

#: The pairs (multiple, value).
Summands = Sequence[tuple[int, Value]]

#: Significant digits that determine a float.
_FLOAT_DIGITS = 17
#: Further digits with which numbers are added, so that the addition itself loses none that matter.
_GUARD_DIGITS = 30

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
    """Add floats, or decimals with these digits. A sum below `noise` times its parts is 0."""
    with localcontext(prec=(digits or _FLOAT_DIGITS) + _GUARD_DIGITS):
        parts = [n * Decimal(str(value)) for n, value in summands if value]
        result = sum(parts, Decimal(0))
        if abs(result) <= Decimal(noise) * sum(map(abs, parts)):
            return 0
        if digits is None:
            return float(result)
        # Round to the last decimal place that is right in every part. Their rounding errors add
        # up, which spoils a few more places.
        spoilt = math.ceil(math.log10(sum(abs(n) for n, value in summands if value)))
        last = max(Decimal(value).adjusted() for _, value in summands if value) + 1 - digits
        rounded = result.quantize(Decimal(1).scaleb(last + spoilt))
        return str(rounded) if rounded else 0


class FormulaSums:
    """Adds formulas of one result."""

    def __init__(self, expansion: Expansion) -> None:
        self._zero_test = _ZeroTest(expansion)
        self._simplifier = Simplifier(vocabulary_of(expansion), shears=())

    def __call__(self, summands: Summands, simplify: bool = True) -> Value:
        """Return the sum, or 0 if it vanishes. It must be real to be simplified."""
        terms = like_terms_merged(
            term.scaled(n)
            for n, value in summands
            for term in product_of(value).ranked(Rank.LISTED).terms()
        )
        result = total(terms)
        if not terms or (len(summands) > 1 and self.vanishes(result.formula())):
            return 0
        if len(summands) > 1 and simplify:
            result = min(result, self._simplifier.formula(result), key=length)
        return result.formula()

    def vanishes(self, formula: str) -> bool:
        """Return whether a formula is zero for all values of the parameters."""
        return self._zero_test.vanishes(formula)


def multiple(n: int, formula: str) -> str:
    """Return n times a formula."""
    return product_of(formula).scaled(n).formula()


class _ZeroTest:
    """Tells whether a formula of one result is zero for all values of the parameters.

    It evaluates the formula at one pseudo-random point, modulo a large prime.
    """

    def __init__(self, expansion: Expansion) -> None:
        self._residues = Residues(LARGE_PRIME)
        for name, text in expansion.definitions:
            self._residues.define(sympy.Symbol(name), _unsimplified(tree_of(text)))

    def vanishes(self, text: str) -> bool:
        return self._residues.of(_unsimplified(tree_of(text))) == 0


def _unsimplified(tree: syntax.Tree) -> sympy.Expr:
    """Convert a formula to SymPy as it stands, which is far quicker than letting SymPy sort it."""
    result: sympy.Expr
    if not isinstance(tree, syntax.Call):
        word = str(tree)
        result = sympy.Rational(word) if syntax.is_numeral(word) else sympy.Symbol(word)
        return _CONSTANTS.get(word, result)
    arguments = [_unsimplified(argument) for argument in tree.arguments]
    if tree.head == "-":
        return sympy.Mul(-1, *arguments, evaluate=False)
    if tree.head == "/":
        inverse: sympy.Expr = sympy.Pow(arguments[0], -1, evaluate=False)
        return inverse
    if tree.head in ("^", "exp", "cos", "sin"):  # exponents and angles must be in standard form
        arguments[-1] = arguments[-1].doit()
    operation = _OPERATIONS.get(tree.head) or sympy.Function(tree.head)
    result = operation(*arguments, evaluate=False)
    return result
