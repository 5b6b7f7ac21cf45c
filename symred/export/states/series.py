"""The series of a locked state, grouped as both the text table and LaTeX show them."""

from typing import NamedTuple

from symred.analysis.records import Coefficients, Findings, StateSeries
from symred.export.options import Options
from symred.export.orders import Order, as_written
from symred.export.style import Printable, Style
from symred.expressions.products import ONE, Product, product_of
from symred.results.vocabulary import vocabulary_of
from symred.simplify.simplifier import Simplifier, shortest

_Orders = dict[Coefficients, list[Order]]


class WrittenSeries(NamedTuple):
    """The orders from ε¹ on of every series of a state, and the definitions that they need."""

    orders: _Orders
    definitions: dict[str, Printable]

    def style(self, found: Findings, options: Options, digits: int) -> Style:
        """Return the style in which these series are printed."""
        expansion = found.expansion
        return Style(options, expansion.parameters, self.definitions, digits, expansion.has_floats)


def written_series(found: Findings, series: StateSeries, options: Options) -> WrittenSeries:
    """Simplify the frequencies and the eigenvalues together, so that they share one notation."""
    parts = (part for value in series.eigenvalues for part in (value.re, value.im))
    rows = list(dict.fromkeys([*series.frequencies, *parts]))

    def written(simplifier: Simplifier | None) -> tuple[_Orders, list[Product]]:
        def order(n: int, value: float | str) -> Order:
            if simplifier is None or not isinstance(value, str):
                return Order(n, ONE, [as_written(value, options.round)])
            return Order.factored(n, simplifier.terms(product_of(value)))

        every = {
            row: [order(n, value) for n, value in enumerate(row) if n and value] for row in rows
        }
        orders = {
            row: [each for each in row_orders if each.terms] for row, row_orders in every.items()
        }
        return orders, [each.coefficient() for row in orders.values() for each in row]

    if options.notation == "plain" or found.expansion.form != "real":
        return WrittenSeries(written(None)[0], dict(found.definitions))
    orders, _, definitions = shortest(vocabulary_of(found.expansion), written)
    return WrittenSeries(orders, dict(definitions))
