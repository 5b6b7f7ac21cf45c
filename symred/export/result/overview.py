"""The text tables without coefficients: the list of modes, and the effective hypergraph."""

import textwrap
from collections.abc import Iterator
from itertools import groupby

from symred.export.options import Options
from symred.export.plain import GREEK, WIDTH, angle, columns, hanging, order_list, phase_names
from symred.export.result.classify import KIND_WIDTH, classifier, hyperedges
from symred.export.result.selection import mode_groups, sections
from symred.results.expansion import Expansion
from symred.support.messages import printable

#: A longer list of orders, or of a hyperedge's nodes, sticks out instead of widening its column.
_WIDEST_ORDERS = 30
_WIDEST_HYPEREDGE = 50


def modes_table(expansion: Expansion, options: Options) -> Iterator[str]:
    """Yield the lines that list each mode of each node once."""
    kind = classifier(expansion, options)
    letter = GREEK[expansion.letter]
    phases = phase_names(expansion.nodes, letter)
    yield f"Modes l·{letter} to order {expansion.order}, after the orders at which they appear"
    for _, node, terms, _ in sections(expansion, options):
        yield ""
        yield from hanging("Node ", printable(expansion.nodes[node]))
        if not terms:
            yield "  no terms"
        groups = list(mode_groups(terms, kind))
        width = min(max((len(order_list(group[0])) for group in groups), default=0), _WIDEST_ORDERS)
        for orders, name, modes in groups:
            # No-break spaces keep each mode on one line.
            listed = ",  ".join(angle(mode, phases).replace(" ", "\xa0") for mode in modes)
            text = f"{name}: {listed}" if name else listed
            head, indent = f"  {order_list(orders):{width}}  ", " " * (width + 4)
            for line in textwrap.wrap(text, WIDTH, initial_indent=head, subsequent_indent=indent):
                yield line.replace("\xa0", " ")


def hypergraph_table(expansion: Expansion, options: Options) -> Iterator[str]:
    """Yield the lines that list the hyperedges of each order."""
    labels = [printable(label) for label in expansion.nodes]
    whose = "" if expansion.shift is None else " of the normal form"
    yield f"Effective hypergraph{whose} to order {expansion.order}: whose phases act on whom"
    for order, edges in groupby(hyperedges(expansion), lambda edge: edge.order):
        yield f"\nOrder {order}"
        rows = [
            (
                ", ".join(labels[j] for j in sources) + " → " + labels[target],
                f"{kind:{KIND_WIDTH}} {len(modes):3} mode{'s' if len(modes) > 1 else ' '}",
                "" if weight is None else f"weight {weight:.{options.round or 6}g}",
            )
            for _, target, sources, kind, modes, weight in edges
        ]
        for line in columns(rows, "<<<", widest=_WIDEST_HYPEREDGE):
            yield from hanging("  ", line.removeprefix("  "))
