"""Formulas as LaTeX, printed from the syntax tree: order and grouping stay as they are.

Fractions, roots, bars and exponents cannot break, so long ones are written along the line.
"""

import ast
import re
from collections.abc import Iterator, Mapping
from itertools import pairwise

from symred.export.latex.breaks import BEST, FAIR, POOR, UNBREAKABLE, fits, unbroken
from symred.export.latex.names import symbol
from symred.expressions.text import parse
from symred.results.expansion import Value

_NUMBER = re.compile(r"(?<![\w.])(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_LETTER = re.compile(r"(\\[A-Za-z]+|[A-Za-z])((?:_\{[0-9,]+\})?)")
_CONSTANTS = {"I": r"\mathrm{i}", "pi": r"\pi"}
_FUNCTIONS = {"re": r"\operatorname{Re}", "im": r"\operatorname{Im}"}
_FLOAT_DIGITS = 7


def formula(value: Value, symbols: Mapping[str, str] | None = None) -> str:
    """A number or a formula, for math mode, with the places to break of `breaks`.

    `symbols` gives the LaTeX of names that are not to be printed by `names.symbol`.
    """
    if not isinstance(value, str):
        return number(f"{value:.{_FLOAT_DIGITS}g}" if value else "0")
    return _Printer(symbols or {}).sum(_tree(value), BEST)


def factor(value: Value, symbols: Mapping[str, str] | None = None) -> tuple[bool, str]:
    """Whether there is a minus sign, and LaTeX that can be followed by another factor."""
    tex = formula(value, symbols)
    if isinstance(value, str) and _is_sum(_tree(value)):
        return False, brackets(tex)
    return tex.startswith("-"), tex.removeprefix("-")


def number(digits: str) -> str:
    """A decimal number with all the digits that it was written with."""
    mantissa, _, exponent = digits.lower().partition("e")
    if len(mantissa) > UNBREAKABLE - 6:
        mantissa = POOR.join(re.findall(".{1,10}", mantissa))
    return rf"{mantissa}\times10^{{{int(exponent)}}}" if exponent else mantissa


def brackets(tex: str) -> str:
    """In brackets that are large enough, and within which a line can break."""
    tex = unbroken(tex) if fits(tex, UNBREAKABLE - 10) else tex.replace(BEST, FAIR)
    if r"\frac" in tex or r"\bigl" in tex:
        return rf"\Bigl({tex}\Bigr)"
    return rf"\bigl({tex}\bigr)" if "(" in tex else f"({tex})"


def _tree(text: str) -> ast.expr:
    # In quotes, numbers keep the digits that Python's floats would lose.
    return parse(_NUMBER.sub(r'"\g<0>"', text))


def _is_sum(node: ast.expr) -> bool:
    return isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub)


def _chain(node: ast.expr, plain: type, inverse: type) -> Iterator[tuple[bool, ast.expr]]:
    """The operands of a sum or product, and whether each is inverted. Long ones are deep trees."""
    operands = []
    while isinstance(node, ast.BinOp) and type(node.op) in (plain, inverse):
        operands.append((type(node.op) is inverse, node.right))
        node = node.left
    return reversed([*operands, (False, node)])


class _Printer:
    def __init__(self, symbols: Mapping[str, str]) -> None:
        self.symbols = symbols

    def sum(self, node: ast.expr, place: str = FAIR) -> str:
        parts: list[str] = []
        for subtracted, term in _chain(node, ast.Add, ast.Sub):
            negative, tex = self.product(term)
            sign = "-" if negative != subtracted else "+"
            parts.append(f" {place}{sign} {tex}" if parts else sign.strip("+") + tex)
        return "".join(parts)

    def product(self, node: ast.expr) -> tuple[bool, str]:
        """Whether the product has a minus sign, and the rest of it."""
        negative = False
        above: list[ast.expr] = []
        below: list[ast.expr] = []
        pending = [(False, node)]
        while pending:
            divides, part = pending.pop()
            if isinstance(part, ast.UnaryOp):
                negative ^= isinstance(part.op, ast.USub)
                pending.append((divides, part.operand))
            elif isinstance(part, ast.BinOp) and isinstance(part.op, ast.Mult | ast.Div):
                operands = list(_chain(part, ast.Mult, ast.Div))
                pending += [(divides != inverted, operand) for inverted, operand in operands[::-1]]
            else:
                (below if divides else above).append(part)
        above, below = _gathered(above), _gathered(below)
        match above:
            case [ast.Name("I") as unit, ast.Constant() as multiple, *rest]:
                above = [multiple, unit, *rest]  # 2iβ, not i·2β
        factors = [self.atom(part) for part in above]
        if not below:
            return negative, _side_by_side(factors)
        return negative, self.quotient(above, factors, below)

    def quotient(self, above: list[ast.expr], factors: list[str], below: list[ast.expr]) -> str:
        divisors = [self.atom(part) for part in below]
        top, bottom = _whole(above, factors), _whole(below, divisors)
        if not fits(bottom, UNBREAKABLE + 2):
            return f"{_side_by_side(factors)}{POOR}/{brackets(bottom)}"
        bottom = unbroken(bottom)
        calls = (node for part in above for node in ast.walk(part) if isinstance(node, ast.Call))
        if fits(top) and not (bottom.isdigit() and any(calls)):
            return rf"\frac{{{unbroken(top)}}}{{{bottom}}}"
        # The leading number goes above the bar, and the rest after the fraction.
        leading = factors.pop(0) if factors[0].isdigit() else "1"
        return _side_by_side([rf"\frac{{{leading}}}{{{bottom}}}", *factors])

    def atom(self, node: ast.expr) -> str:
        match node:
            case ast.Name(name):
                return _CONSTANTS.get(name) or self.symbols.get(name) or symbol(name)
            case ast.Constant(digits):
                return number(str(digits))
            case ast.BinOp(base, ast.Pow(), exponent):
                return self.power(base, exponent)
            case ast.Call(ast.Name(function), [argument]):
                return self.call(function, argument)
        return brackets(self.sum(node))

    def power(self, base: ast.expr, exponent: ast.expr) -> str:
        low, high = self.atom(base), _small(self.sum(exponent))
        barred = low.startswith(r"\bar")
        if (isinstance(base, ast.Call) and not barred) or ("^" in low and not low.endswith(")")):
            low = brackets(low)
        if not fits(high):
            return rf"{low}\mathbin{{\hat{{}}}}{POOR}{brackets(self.sum(exponent))}"
        return f"{low}^{{{high}}}"

    def call(self, function: str, argument: ast.expr) -> str:
        inside = self.sum(argument)
        short = fits(inside, UNBREAKABLE - 4)
        if function == "conj" and (letter := _LETTER.fullmatch(inside)):
            return rf"\bar{{{letter[1]}}}{letter[2]}"  # the long bars of neighbours would merge
        if function == "conj":
            return rf"\overline{{{unbroken(inside)}}}" if short else brackets(inside) + "^{*}"
        if function == "sqrt":
            return rf"\sqrt{{{unbroken(inside)}}}" if short else brackets(inside) + "^{1/2}"
        if function == "exp" and short:
            return rf"\mathrm{{e}}^{{{_small(inside)}}}"
        head = _FUNCTIONS.get(function, "\\" + function)
        return head + brackets(re.sub(r"\\frac(\{\d+\}\{\d+\})", r"\\tfrac\1", inside))


def _gathered(factors: list[ast.expr]) -> list[ast.expr]:
    """The factors, with the powers of each name in one: β³, not ββ²."""
    powers: dict[str | ast.expr, int] = {}
    for node in factors:
        match node:
            case ast.Name(name):
                powers[name] = powers.get(name, 0) + 1
            case ast.BinOp(ast.Name(name), ast.Pow(), ast.Constant(str(n))) if n.isdigit():
                powers[name] = powers.get(name, 0) + int(n)
            case _:
                powers[node] = 1
    bases = (ast.Name(base) if isinstance(base, str) else base for base in powers)
    return [
        base if n == 1 else ast.BinOp(base, ast.Pow(), ast.Constant(str(n)))
        for base, n in zip(bases, powers.values(), strict=True)
    ]


def _whole(nodes: list[ast.expr], factors: list[str]) -> str:
    """One side of a fraction, where a lone sum needs no brackets."""
    if len(nodes) == 1 and _is_sum(nodes[0]):
        return re.sub(r"^(\\[bB]igl)?\(|(\\[bB]igr)?\)$", "", factors[0])
    return _side_by_side(factors)


def _small(tex: str) -> str:
    """For an exponent, where fractions are slashed and brackets do not grow."""
    tex = re.sub(r"\\[bB]ig[lr]", "", unbroken(tex))
    return re.sub(r"^(-?)\\frac\{(\d+)\}\{(\d+)\}$", r"\1\2/\3", tex)


def _side_by_side(factors: list[str]) -> str:
    gap = " " if fits(" ".join(factors)) else f" {POOR}"
    parts = factors[:1]
    for previous, tex in pairwise(factors):
        if tex[0] in "0123456789." or r"\times" in previous[-20:]:
            parts.append(rf"{gap}\cdot {tex}")
        elif tex.startswith((r"\mathit", r"\texttt")) or previous.startswith(r"\mathit"):
            parts.append(rf"{gap}\,{tex}")
        else:
            parts.append(gap + tex)
    return "".join(parts)
