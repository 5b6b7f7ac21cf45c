"""A result's series written out as equations, order by order."""

import re
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from symred.export.latex import products
from symred.export.latex.breaks import BEST, FAIR, POOR, WORST, fits, unbroken
from symred.export.latex.displays import Equation
from symred.export.latex.formulas import argument, ended, factor, formula
from symred.export.latex.notation import Notation
from symred.export.latex.products import SignedProduct, Summand
from symred.export.result import selection
from symred.export.result.selection import Section
from symred.expressions.syntax import Call, Tree, is_numeral


class Bracket(NamedTuple):
    """head · [the sum of the terms], where the head is εⁿ and what the terms share."""

    order: int
    head: str
    #: Each starts with its sign.
    terms: list[str]


def equation(section: Section, notation: Notation) -> tuple[Equation, list[Bracket]]:
    """The equation of a section, and the orders in it."""
    left, start = notation.sides(section.quantity, section.node)
    orders = list(_orders(section, notation))
    parts = [_signed(start)] * (start != "0") + [_bracket(n, notation.phasors) for n in orders]
    name = section.quantity if notation.network is notation else "difference"
    label = re.sub("[^A-Za-z0-9]", "-", f"{name}-{notation.tags[section.node]}")
    return Equation(left, _joined(parts, BEST) or "0", label), orders


def _orders(section: Section, notation: Notation) -> Iterator[Bracket]:
    real = {*notation.expansion.parameters, "pi"}
    symbols = notation.symbols | {"epsilon": r"\varepsilon"}
    for n, group in selection.by_order(section.terms):
        waves = (selection.waves(term, notation.phasors) for term in group)
        summands = [summand for wave in waves for summand in products.summands(wave)]
        if not summands:
            continue
        common = products.shared(
            [summand.coefficient for summand in summands],
            lambda tree: not notation.phasors or _is_real(tree, real),  # it leaves Re[...]
        )
        power = SignedProduct(Fraction(1), Counter({"epsilon": n}), Counter())
        rests = (s._replace(coefficient=s.coefficient.without(common)) for s in summands)
        head = factor(power.times(common).tree(), symbols)[1]
        terms = [_summand(rest, notation) for rest in rests]
        yield Bracket(n, head, terms + [r"+ \dots"] * (n in section.left_out))


def _bracket(bracket: Bracket, phasors: bool) -> str:
    _, head, terms = bracket
    inside = _joined(terms, FAIR)
    if head == "1" and not phasors:
        return f" {BEST}".join(terms)
    sign, rest = terms[0][0], terms[0][2:]
    if len(terms) == 1 and not phasors and (rest == "1" or rest.startswith((r"\sin", r"\cos"))):
        return f"{sign} {head}" if rest == "1" else f"{sign} {head} {POOR}{rest}"
    size = "Big" if r"\frac" in inside or r"\bigl" in inside or r"\Bigl" in inside else "big"
    real = r"\operatorname{Re}" * phasors
    return rf"+ {head} {POOR}{real}\{size}l[{inside}\{size}r]"


def _joined(terms: list[str], mark: str) -> str:
    tex = f" {mark}".join(terms)
    return "-" + tex[2:] if tex.startswith("-") else tex[2:]


def _summand(summand: Summand, notation: Notation) -> str:
    coefficient, function, mode, lags = summand
    sign, tree = "-" if coefficient.number < 0 else "+", coefficient.tree()
    if not function:
        constant = tree if sign == "+" else Call("-", (tree,))
        return _signed(formula(constant, notation.symbols).replace(BEST, FAIR))
    angle = notation.angle(mode)
    if lags:
        angle += f" {WORST}{_signed(formula(Call('+', lags), notation.symbols))}"
    wave = ended(f"\\{function}{argument(angle)}")
    if function == "exp" and fits(angle):
        wave = rf"\mathrm{{e}}^{{\mathrm{{i}}({unbroken(angle)})}}"
    elif function == "exp":
        wave = r"\exp" + argument(r"\mathrm{i}" + argument(angle))
    tex = factor(tree, notation.symbols)[1]
    return f"{sign} {wave}" if tex == "1" else f"{sign} {tex} {POOR}{wave}"


def _signed(tex: str) -> str:
    return f"- {tex[1:]}" if tex.startswith("-") else f"+ {tex}"


def _is_real(tree: Tree, names: set[str]) -> bool:
    match tree:
        case Call("^", (base, str(n))) if n.isdigit():
            return _is_real(base, names)
        case Call("+" | "-" | "*" | "/" | "cos" | "sin", arguments):
            return all(_is_real(part, names) for part in arguments)
    return isinstance(tree, str) and (is_numeral(tree) or tree in names)
