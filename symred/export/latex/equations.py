"""The equations of a result as LaTeX, each with its left side and its label."""

import re

from symred.export.latex.displays import Equation
from symred.export.latex.notation import Notation
from symred.export.latex.series import Bracket, bracket_of, series
from symred.export.result.equations import Series
from symred.results.differences import Differences


def equation(written: Series, notation: Notation) -> tuple[Equation, list[Bracket]]:
    """Return the equation of one section, and its orders for a template that sets them itself."""
    (quantity, node, *_), orders = written
    expansion, is_real = notation.expansion, not notation.phasors
    left, start = notation.sides(quantity, node)
    brackets = [bracket_of(order, notation.style, notation.symbols, is_real) for order in orders]
    remainder = expansion.order + 1 if notation.options.remainder else None
    name = "difference" if isinstance(expansion, Differences) else quantity
    label = re.sub("[^A-Za-z0-9]", "-", f"{name}-{notation.tags[node]}")
    return Equation(left, series(start, brackets, is_real, remainder), label), brackets
