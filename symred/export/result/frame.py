"""The terms of a result as a pandas `DataFrame`."""

from typing import TYPE_CHECKING

from sympy import Expr

from symred.export.result.selection import quantities
from symred.results.as_sympy import Expressions
from symred.results.evaluate import evaluate
from symred.results.expansion import Expansion, Value
from symred.support.tables import data_frame

if TYPE_CHECKING:
    from pandas import DataFrame


def terms_frame(expansion: Expansion) -> "DataFrame":
    """Return a row for each term, with the columns of the CSV format."""
    if not expansion.parameters and not expansion.has_floats:
        expansion = evaluate(expansion, {})
    labels, expression = expansion.nodes, Expressions(expansion)

    def cell(value: Value) -> float | Expr:
        if not isinstance(value, str):
            return float(value)
        formula = expression(value)
        return float(formula) if formula.is_number else formula

    series = quantities(expansion, "coefficients")
    terms = [term for quantity in series for term in series[quantity]]
    return data_frame(
        {
            "quantity": [quantity for quantity in series for _ in range(len(series[quantity]))],
            "node": [labels[term.node] for term in terms],
            "order": [term.order for term in terms],
            "mode": [tuple((labels[j], index) for j, index in term.mode) for term in terms],
            "cos": [cell(term.cos) for term in terms],
            "sin": [cell(term.sin) for term in terms],
        }
    )
