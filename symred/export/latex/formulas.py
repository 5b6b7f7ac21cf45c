"""Formulas as LaTeX, printed from the syntax tree: order and grouping stay as they are.

Fractions, roots, bars and exponents cannot break, so long ones are written along the line.
"""

import re
from collections import Counter
from collections.abc import Mapping
from itertools import pairwise

from symred.export.latex.breaks import BEST, FAIR, POOR, UNBREAKABLE, WORST, fits, unbroken
from symred.export.latex.names import symbol
from symred.export.style import LATEX_DIGITS
from symred.expressions import products
from symred.expressions.syntax import Call, Tree, is_numeral, is_sum
from symred.results.expansion import Value
from symred.simplify.node_sums import SUM_OVER_NODES, is_phase

#: One Latin or Greek letter, and its numeric subscript if it has one.
_LETTER = re.compile(r"(\\[A-Za-z]+|[A-Za-z])((?:_\{[0-9,]+\})?)")
_LAST_SINE = re.compile(
    rf"(\\(?:sin|cos|arctan)(?:\^\{{[0-9]+\}})?)\(((?:[0-9]+ ?)?{_LETTER.pattern})\)$"
)
#: The end of a number such as 2×10⁻⁵, perhaps with closing brackets.
_POWER_OF_TEN = re.compile(r"\\times.{0,14}$")
_CONSTANTS = {"I": r"\mathrm{i}", "pi": r"\pi"}
_FUNCTIONS = {"re": r"\operatorname{Re}", "im": r"\operatorname{Im}"}
_FUNCTIONS |= {"meancos": r"\langle\cos\rangle", "meansin": r"\langle\sin\rangle"}
_FUNCTIONS |= {"log": r"\ln", "asin": r"\arcsin", "acos": r"\arccos", "atan": r"\arctan"}
#: The digits of a long number come in pieces of this many, between which a line may break.
_DIGITS_A_PIECE = 10
#: A number with more digits can break. At half an em each, these leave room for a power of ten.
_MOST_UNBROKEN_DIGITS = 2 * UNBREAKABLE - 6


def formula(value: Value | Tree, symbols: Mapping[str, str] | None = None) -> str:
    """Print a number or a formula for math mode, with the places to break of `breaks`.

    `symbols` gives the LaTeX of names that are not to be printed by `names.symbol`.
    """
    return _Printer(symbols or {}).sum(tree_of(value), BEST)


def factor(value: Value | Tree, symbols: Mapping[str, str] | None = None) -> tuple[bool, str]:
    """Return whether a formula has a minus sign, and the rest as LaTeX that can be a factor."""
    return _Printer(symbols or {}).product(tree_of(value))


def tree_of(value: Value | Tree) -> Tree:
    """Return the tree of a formula, or of a float with the digits that are printed."""
    # A placeholder for a phase starts with @, and one for a set of nodes or for ε with #.
    if isinstance(value, Call) or (isinstance(value, str) and value[0] in "@#"):
        return value
    return products.tree_of(value if isinstance(value, str) else f"{value or 0:.{LATEX_DIGITS}g}")


def number(digits: str) -> str:
    """Print a decimal number with all the digits that it was written with."""
    mantissa, _, exponent = digits.lower().partition("e")
    if len(mantissa) > _MOST_UNBROKEN_DIGITS:
        mantissa = WORST.join(re.findall(f".{{1,{_DIGITS_A_PIECE}}}", mantissa))
    return rf"{mantissa}\times10^{{{int(exponent)}}}" if exponent else mantissa


def brackets(tex: str) -> str:
    """Enclose in round brackets that are large enough, and within which a line can break."""
    tex = unbroken(tex) if fits(tex, UNBREAKABLE - 2) else tex.replace(BEST, FAIR)
    if r"\sum" in tex:
        return rf"\Bigl\{{{tex}\Bigr\}}"
    if r"\frac" in tex or r"\bigl" in tex:
        return rf"\Bigl({tex}\Bigr)"
    return rf"\bigl({tex}\bigr)" if "(" in tex else f"({tex})"


def square_brackets(tex: str) -> str:
    """Enclose a sum of terms in square brackets that are large enough."""
    is_tall = any(word in tex for word in (r"\frac", r"\bigl", r"\Bigl", r"\sum"))
    size = "bigg" if r"\sum" in tex and "Bigl[" in tex else "Big" if is_tall else "big"
    return rf"\{size}l[{tex}\{size}r]"


def terms_of(tree: Tree) -> tuple[Tree, ...]:
    """Return the terms of a sum, or else the tree alone."""
    return tree.arguments if isinstance(tree, Call) and tree.head == "+" else (tree,)


def argument(tex: str) -> str:
    """Enclose the argument of a function, within which a line should not break."""
    tex = re.sub(r"\\frac(\{\d+\}\{\d+\})", r"\\tfrac\1", tex)
    return brackets(tex.replace(BEST, WORST).replace(FAIR, WORST))


def without_last_brackets(term: str) -> str:
    """Write sin(2β) as sin 2β at the end of a term, where no factor follows."""
    return _LAST_SINE.sub(r"\1 \2", term)


def _factors_and_divisors(tree: Tree) -> tuple[bool, list[Tree], list[Tree]]:
    """Return whether a product has a minus sign, its factors, and its divisors."""
    negative = False
    above: list[Tree] = []
    below: list[Tree] = []
    pending = [(False, tree)]
    while pending:
        divides, part = pending.pop()
        if isinstance(part, Call) and part.head in ("*", "/", "-"):
            negative ^= part.head == "-"
            pending += [(divides != (part.head == "/"), inner) for inner in part.arguments[::-1]]
        else:
            (below if divides else above).append(part)
    return negative, above, below


class _Printer:
    """Has a method for each kind of node. `symbols` spells the names that need it."""

    def __init__(self, symbols: Mapping[str, str]) -> None:
        self.symbols = symbols

    def sum(self, node: Tree, place: str = FAIR) -> str:
        parts: list[str] = []
        for term in terms_of(node):
            negative, tex = self.product(term)
            tex = without_last_brackets(tex)
            if parts:
                parts.append(f" {place}{'-' if negative else '+'} {tex}")
            else:
                parts.append(f"-{tex}" if negative else tex)
        return "".join(parts)

    def product(self, node: Tree) -> tuple[bool, str]:
        """Return whether the product has a minus sign, and the rest of it."""
        negative, above, below = _factors_and_divisors(node)
        above, below = _gathered(above), _gathered(below)
        match above:
            case ["I", str(multiple), *rest] if is_numeral(multiple):
                above = [multiple, "I", *rest]  # 2iβ, not i·2β
        factors = [self.atom(part) for part in above]
        if len(above) == 2 and isinstance(above[1], str) and is_phase(above[1]) and not below:
            return negative, "".join(factors)
        if not below:
            return negative, _side_by_side(factors)
        return negative, self.quotient(above, factors, below)

    def quotient(self, above: list[Tree], factors: list[str], below: list[Tree]) -> str:
        """Print a quotient. `factors` is the LaTeX of the trees `above` the bar."""
        divisors = [self.atom(part) for part in below]
        top, bottom = _fraction_part(above, factors), _fraction_part(below, divisors)
        if not fits(bottom, UNBREAKABLE + 2):
            return f"{_side_by_side(factors)}{WORST}/{brackets(bottom)}"
        bottom = unbroken(bottom)
        tall = r"\frac" in top or (bottom.isdigit() and any(map(_has_function, above)))
        # The waves of an equation stand on the line, so that they can be compared at a glance.
        if fits(top) and not tall and not any(map(_has_phase, above)):
            return rf"\frac{{{unbroken(top)}}}{{{bottom}}}"
        # What stands before the first function may still fit above the bar.
        count = next((n for n, part in enumerate(above) if _has_function(part)), 0)
        top = _fraction_part(above[:count], factors[:count])
        if count and not bottom.isdigit() and fits(top) and r"\frac" not in top:
            return _side_by_side([rf"\frac{{{unbroken(top)}}}{{{bottom}}}", *factors[count:]])
        # The leading number goes above the bar, and the rest after the fraction.
        leading = factors.pop(0) if factors[0].isdigit() else "1"
        return _side_by_side([rf"\frac{{{leading}}}{{{bottom}}}", *factors])

    def atom(self, node: Tree) -> str:
        match node:
            case str(digits) if is_numeral(digits):
                return number(digits)
            case str(name):
                return _CONSTANTS.get(name) or self.symbols.get(name) or symbol(name)
            case Call("^", (base, exponent)):
                return self.power(base, exponent)
            case Call(head, (str(nodes), summand)) if head == SUM_OVER_NODES:
                tex = self.sum(summand)
                return rf"\sum_{{{self.symbols[nodes]}}} " + (
                    square_brackets(tex) if is_sum(summand) else tex
                )
            case Call(function, arguments) if function.isalpha():
                return self.call(function, f", {WORST}".join(map(self.sum, arguments)))
        return brackets(self.sum(node))

    def power(self, base: Tree, exponent: Tree) -> str:
        match base, exponent:
            case Call("-", (positive,)), "2":
                base = positive
        low, high = self.atom(base), _as_exponent(self.sum(exponent))
        head = base.head if isinstance(base, Call) else ""
        if head in ("sin", "cos") and high.isdigit():
            return low.replace(head, f"{head}^{{{high}}}", 1)  # sin²(x)
        called = head.isalpha() and not low.startswith(r"\bar")
        if called or head == "^" or ("^" in low and not low.endswith(")")):
            low = brackets(low)
        if not fits(high):
            return rf"{low}\mathbin{{\hat{{}}}}{WORST}{brackets(self.sum(exponent))}"
        return f"{low}^{{{high}}}"

    def call(self, function: str, inside: str) -> str:
        short = fits(inside, UNBREAKABLE - 1)
        if function == "conj" and (letter := _LETTER.fullmatch(inside)):
            return rf"\bar{{{letter[1]}}}{letter[2]}"  # the long bars of neighbours would merge
        if function == "conj":
            return rf"\overline{{{unbroken(inside)}}}" if short else brackets(inside) + "^{*}"
        if function == "sqrt":
            return rf"\sqrt{{{unbroken(inside)}}}" if short else brackets(inside) + "^{1/2}"
        if function == "exp" and short:
            return rf"\mathrm{{e}}^{{{_as_exponent(inside)}}}"
        return _FUNCTIONS.get(function, "\\" + function) + argument(inside)


def _gathered(factors: list[Tree]) -> list[Tree]:
    """Combine the powers of each name, to print β³ and not ββ²."""
    powers = Counter[str | int]()  # by name, or else by place
    for place, node in enumerate(factors):
        match node:
            case str(name) if not is_numeral(name):
                powers[name] += 1
            case Call("^", (str(name), str(n))) if n.isdigit() and not is_numeral(name):
                powers[name] += int(n)
            case _:
                powers[place] = 1
    bases = ((factors[key] if isinstance(key, int) else key, n) for key, n in powers.items())
    return [base if n == 1 else Call("^", (base, str(n))) for base, n in bases]


def _has_function(node: Tree) -> bool:
    return isinstance(node, Call) and (
        (node.head.isalpha() and node.head != "sqrt") or any(map(_has_function, node.arguments))
    )


def _has_phase(node: Tree) -> bool:
    if isinstance(node, Call):
        return any(map(_has_phase, node.arguments))
    return isinstance(node, str) and is_phase(node)


def _fraction_part(nodes: list[Tree], factors: list[str]) -> str:
    """Print one side of a fraction, where a lone sum needs no brackets."""
    if len(nodes) == 1 and is_sum(nodes[0]) and r"\sum" not in factors[0]:
        return re.sub(r"^(\\[bB]igl)?\(|(\\[bB]igr)?\)$", "", factors[0])
    return _side_by_side(factors)


def _as_exponent(tex: str) -> str:
    """Adapt LaTeX to an exponent, where fractions are slashed and brackets do not grow."""
    tex = re.sub(r"\\[bB]ig[lr]", "", unbroken(tex))
    return re.sub(r"^(-?)\\frac\{(\d+)\}\{(\d+)\}$", r"\1\2/\3", tex)


def _side_by_side(factors: list[str]) -> str:
    """Join factors, with a dot before a number and a thin space around a word."""
    gap = " " if fits(" ".join(factors)) else f" {POOR}"
    parts = factors[:1]
    for previous, tex in pairwise(factors):
        if tex[0] in "0123456789." or _POWER_OF_TEN.search(previous):
            parts.append(rf"{gap}\cdot {tex}")
        elif tex.startswith((r"\mathit", r"\texttt")) or previous.startswith(r"\mathit"):
            parts.append(rf"{gap}\,{tex}")
        else:
            parts.append(gap + tex)
    return "".join(parts)
