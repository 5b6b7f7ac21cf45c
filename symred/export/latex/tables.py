"""A result's coefficients, modes and hypergraph as bare tables."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from symred.algebra.modes import Mode
from symred.export.latex import names
from symred.export.latex.breaks import BEST, fits
from symred.export.latex.displays import Row, fits_table, tabular
from symred.export.latex.notation import Notation
from symred.export.options import Options
from symred.export.result import selection
from symred.export.result.classify import classifier, hyperedges
from symred.export.result.selection import Section
from symred.results.expansion import FourierTerm

#: In ems. A longer name of a coefficient would leave its formula too little room.
_LONGEST_NAME = 6


class _Entry(NamedTuple):
    """A row, and the kind of its term, which is empty unless kinds were asked for."""

    cells: Row
    kind: str


def tables(sections: list[Section], notation: Notation, options: Options) -> Iterator[str]:
    """Yield the table of this content, or one for each quantity."""
    kind = classifier(notation.expansion, options)
    if options.content == "hypergraph":
        yield _hypergraph(notation, options)
    elif options.content == "modes":
        groups = [
            [
                _Entry(_mode_row(node, orders, modes, notation), name)
                for orders, name, modes in selection.mode_groups(terms, kind)
            ]
            for _, node, terms, _ in sections
        ]
        yield _table(["k", "n", notation.modes], groups, options)
    else:
        for quantity, group in groupby(sections, lambda section: section.quantity):
            nodes = [[(t, kind(t) if quantity == "phase" else "") for t in s.terms] for s in group]
            yield _coefficients(nodes, quantity, notation, options)


def _mode_row(node: int, orders: Sequence[int], modes: list[Mode], notation: Notation) -> Row:
    listed = f", {BEST}".join(map(notation.mode, modes))
    return [notation.indices[node], notation.orders(orders), listed]


def _coefficients(
    nodes: list[list[tuple[FourierTerm, str]]],
    quantity: selection.Quantity,
    notation: Notation,
    options: Options,
) -> str:
    """Return the table of one quantity. `nodes` has each node's terms, with their kinds.

    The two floats of a term share a row if there is room. Otherwise each coefficient has its own.
    """
    letters = selection.letters(quantity)
    # The variables of a state share their letters, so the head says which one is meant.
    left = notation.sides(quantity)[0]
    of = f"({left})" if quantity.startswith("state") else ""
    if notation.floats:
        head = ["k", "n", notation.modes, *(rf"\phantom{{-}}{a}{of}" for a in letters[:2])]
        groups = [[_Entry(_numbers(term, notation), kind) for term, kind in node] for node in nodes]
        if fits_table([head, *(cells for group in groups for cells, _ in group)], options):
            return _table(head, groups, options)
    groups = [
        [
            _Entry(pair, kind)
            for term, kind in node
            for pair in notation.coefficients(term, quantity)
        ]
        for node in nodes
    ]
    coefficient = names.words("Coefficient of ") + left if of else names.words("Coefficient")
    if all(fits(cells[0], _LONGEST_NAME) for group in groups for cells, _ in group):
        return _table([names.words("Term"), coefficient], groups, options)
    groups = [[_Entry([f" {BEST}= ".join(cells)], kind) for cells, kind in g] for g in groups]
    return _table([coefficient], groups, options)


def _numbers(term: FourierTerm, notation: Notation) -> Row:
    parts = (notation.value(term.cos), notation.value(term.sin))
    signed = (tex if tex.startswith("-") else rf"\phantom{{-}}{tex}" for tex in parts)
    return [notation.indices[term.node], str(term.order), notation.mode(term.mode), *signed]


def _hypergraph(notation: Notation, options: Options) -> str:
    weighted = notation.expansion.form == "numbers"
    groups = [
        [
            _Entry(
                [str(order), notation.hyperedge(edge), str(len(edge.modes))]
                + ([notation.weight(edge)] if weighted else []),
                edge.kind,
            )
            for edge in edges
        ]
        for order, edges in groupby(hyperedges(notation.expansion), lambda edge: edge.order)
    ]
    head = map(names.words, ["Hyperedge", "Modes", *(["Weight"] if weighted else [])])
    return _table(["n", *head], groups, options)


def _table(head: Row, groups: list[list[_Entry]], options: Options) -> str:
    """Give the kinds a column if there is room, and otherwise gather the rows under them."""
    kinds: dict[str, list[Row]] = {}
    for cells, kind in (entry for group in groups for entry in group):
        kinds.setdefault(kind, [[rf"\textit{{{kind}}}"]]).append(cells)
    if not any(kinds):
        return tabular(head, [[cells for cells, _ in group] for group in groups if group], options)
    longer = [*head, names.words("Kind")]
    rows = [[[*cells, names.words(kind)] for cells, kind in group] for group in groups if group]
    if fits_table([longer, *(row for group in rows for row in group)], options):
        return tabular(longer, rows, options)
    return tabular(head, list(kinds.values()), options)
