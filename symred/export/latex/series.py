"""A series in ε as the right side of an equation."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from symred.export.latex.breaks import BEST, FAIR, POOR
from symred.export.latex.formulas import factor, square_brackets, without_last_brackets
from symred.export.orders import Order
from symred.export.style import Style
from symred.expressions.products import ONE, Product, Rank, name

#: The placeholder for ε, which no parameter can be named.
_EPSILON = "#epsilon"


class Bracket(NamedTuple):
    """One order in LaTeX: the sign, then εⁿ with what the terms share, then the terms."""

    power: int
    is_negative: bool
    head: str
    #: Each starts with its sign. Empty if the head is all there is.
    terms: list[str]

    def signed_terms(self) -> list[str]:
        """Return the terms with the order's own sign multiplied in."""
        opposite = {"+": "-", "-": "+"}
        terms = self.terms or ["+ 1"]
        return [opposite[term[0]] + term[1:] for term in terms] if self.is_negative else terms


def bracket_of(order: Order, style: Style, symbols: Mapping[str, str], is_real: bool) -> Bracket:
    """Print an order. Of a single real term, all but the sine or the sum stands with εⁿ."""
    symbols = {**symbols, _EPSILON: r"\varepsilon"}
    head, terms = order.head, order.terms
    if len(terms) == 1 and is_real and not order.is_cut:
        number, factors = terms[0]
        waves = {factor: e for factor, e in factors.items() if factor[0] == Rank.WAVE}
        head = head.times(Product(number, factors).over(Product(ONE.number, waves)))
        terms = [Product(ONE.number, waves)] if waves else []
    # Numbers such as √2 and floats stand before εⁿ, and all other factors after it.
    numbers = {factor: e for factor, e in head.factors.items() if factor[0] == Rank.UNIT}
    front = Product(ONE.number, numbers).ranked(Rank.LISTED)
    rest = head.over(Product(ONE.number, numbers)).ranked(Rank.LISTED)
    front = front.times(name(_EPSILON, Rank.LISTED).power(order.power), rest)
    is_negative, head_tex = factor(style.tree(front), symbols)
    printed = []
    for term in terms:
        minus, tex = factor(style.tree(term), symbols)
        printed.append(f"{'-' if minus else '+'} {without_last_brackets(tex)}")
    if order.is_cut:
        printed.append(r"+ \dots")
    if not terms:
        head_tex = without_last_brackets(head_tex)
    return Bracket(order.power, is_negative, head_tex, printed)


def series(
    start: str, brackets: Iterable[Bracket], is_real: bool = True, remainder: int | None = None
) -> str:
    """Join the value without coupling, the orders, and O(ε^remainder).

    Unless the terms are real, each order is the real part of its bracket.
    """
    parts = [] if start == "0" else [f"- {start[1:]}" if start[0] == "-" else f"+ {start}"]
    parts += (_summand(bracket, is_real) for bracket in brackets)
    if remainder is not None:
        parts.append(rf"+ O(\varepsilon^{{{remainder}}})")
    return _joined(parts, BEST) or "0"


def _summand(bracket: Bracket, is_real: bool) -> str:
    _, is_negative, head, terms = bracket
    sign = "-" if is_negative else "+"
    if not terms:
        return f"{sign} {head}"
    if head == "1" and is_real:
        return f" {BEST}".join(bracket.signed_terms())
    if len(terms) == 1 and is_real:
        return f"{sign} {head} {POOR}{terms[0][2:]}"
    operator = "" if is_real else r"\operatorname{Re}"
    return f"{sign} {head} {POOR}{operator}{square_brackets(_joined(terms, FAIR))}"


def _joined(terms: list[str], mark: str) -> str:
    """Join signed terms. The first loses its plus sign."""
    tex = f" {mark}".join(terms)
    return "-" + tex[2:] if tex.startswith("-") else tex[2:]
