"""Chooses the parts of a result that an output shows, and gathers them into groups."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from symred.algebra.modes import Mode
from symred.export.options import Options
from symred.expressions.products import product_of, total
from symred.expressions.text import needed
from symred.results.differences import differences
from symred.results.expansion import Definition, Expansion, FourierTerm, Value
from symred.results.terms import Terms
from symred.simplify.sums import positive_first
from symred.support.errors import InputError
from symred.support.spelling import option

#: A key of `Expansion.series`, such as "phase" or "shift".
Quantity = str

#: The names of a term's cosine coefficient, sine coefficient and phasor, one letter each.
_LETTERS: dict[Quantity, Sequence[str]] = {"phase": "abz", "shift": "fgv", "amplitude": "pqw"}
#: A [model] has thousands of terms. Tables and LaTeX show this many of each node and order, which
#: keeps an order on one screen.
_MOST_TERMS_SHOWN = 12


class Section(NamedTuple):
    """The terms that a reader sees of one quantity of one node."""

    quantity: Quantity
    node: int
    terms: Sequence[FourierTerm]
    #: How many terms of each order are too small to be shown.
    left_out: Counter[int]


def prepare(expansion: Expansion, options: Options) -> Expansion:
    """Return the record that the writers get, or refuse what the result does not contain."""
    if options.content == "amplitudes" and not quantities(expansion, "amplitudes"):
        raise InputError(
            f"this result has no amplitudes; derive it with {option('amplitudes', True)}"
        )
    if options.no_shift and expansion.shift is None:
        raise InputError(
            f"{option('no_shift', True)} is for a normal form; "
            f"derive one with {option('normal_form', True)}"
        )
    needs_model = options.classify or options.content in ("equations", "hypergraph", "differences")
    if needs_model and not expansion.model:
        raise InputError("this result does not describe its network; derive it again")
    for terms in expansion.series().values():
        if (term := terms.first_overflow()) is not None:
            raise InputError(f"order {term.order} overflows floats; use {option('digits')}")
    return differences(expansion) if options.content == "differences" else expansion


def quantities(expansion: Expansion, content: str, no_shift: bool = False) -> dict[Quantity, Terms]:
    """Return the series whose coefficients are shown: those that some derived node has."""
    hidden = ("phase", "shift") if content == "amplitudes" else ("shift",) if no_shift else ()
    series = {q: terms for q, terms in expansion.series().items() if q not in hidden}
    return {q: terms for q, terms in series.items() if expansion.nodes_with(q)}


def sections(expansion: Expansion, options: Options) -> Iterator[Section]:
    """Yield what is shown, quantity by quantity and node by node, even a node without terms."""
    lists_modes = options.content in ("modes", "hypergraph")
    shown = quantities(expansion, options.content, options.no_shift)
    for quantity, series in ({"phase": expansion.phase} if lists_modes else shown).items():
        for node in expansion.nodes_with(quantity):
            terms = series.select(node)
            if expansion.is_of_model and not lists_modes:
                yield Section(quantity, node, *_largest(terms))
            elif terms or expansion.model or expansion.omega(node) is not None:
                yield Section(quantity, node, terms, Counter())


def frequency(expansion: Expansion, node: int) -> Value | None:
    """Return a node's frequency as an equation starts with it: `nu - g`, and not `-g + nu`."""
    omega = expansion.omega(node)
    if isinstance(omega, str) and omega.startswith("-"):
        terms = product_of(omega).terms()
        if len(terms) > 1:
            return total(positive_first(terms).parts).formula()
    return omega


def letters(quantity: Quantity) -> Sequence[str]:
    """Return the letters of the cosine coefficient, the sine coefficient and the phasor."""
    return _LETTERS.get(quantity, _LETTERS["amplitude"])


def values_of(term: FourierTerm, phasors: bool) -> tuple[Value, ...]:
    """Return what is printed of a term: its phasor, or its cosine and sine coefficients."""
    return (term.phasor or "0",) if phasors else (term.cos, term.sin)


def lettered(term: FourierTerm, quantity: Quantity, phasors: bool) -> Iterator[tuple[str, Value]]:
    """Yield the letter and the value of each printed part of a term that does not vanish."""
    cos, sin, phasor = letters(quantity)
    pairs = zip([phasor] if phasors else [cos, sin], values_of(term, phasors), strict=True)
    return ((letter, value) for letter, value in pairs if value not in (0, "0"))


def formulas_of(terms: Iterable[FourierTerm], phasors: bool) -> Iterator[str]:
    """Yield every formula that is printed of these terms."""
    return (value for term in terms for value in values_of(term, phasors) if isinstance(value, str))


def shown_definitions(expansion: Expansion, options: Options) -> list[Definition]:
    """Return the definitions that the coefficients which are shown need."""
    shown = quantities(expansion, options.content, options.no_shift)
    terms = (term for series in shown.values() for term in series)
    return needed(expansion.definitions, formulas_of(terms, expansion.has_phasors))


def by_order(terms: Iterable[FourierTerm]) -> Iterator[tuple[int, list[FourierTerm]]]:
    """Yield the terms of one node, order by order."""
    return ((order, list(group)) for order, group in groupby(terms, attrgetter("order")))


def first_appearances(terms: Iterable[FourierTerm]) -> Iterator[tuple[FourierTerm, list[int]]]:
    """Yield each mode of each node once, as its first term and all the orders that have it."""
    for _, group in groupby(terms, attrgetter("node")):
        modes: dict[Mode, tuple[FourierTerm, list[int]]] = {}
        for term in group:
            modes.setdefault(term.mode, (term, []))[1].append(term.order)
        yield from modes.values()


def mode_groups(
    terms: Iterable[FourierTerm], kind: Callable[[FourierTerm], str]
) -> Iterator[tuple[tuple[int, ...], str, list[Mode]]]:
    """Yield the modes of one node, gathered by the orders that have them and by their kind."""
    groups: dict[tuple[tuple[int, ...], str], list[Mode]] = {}
    for term, orders in first_appearances(terms):
        groups.setdefault((tuple(orders), kind(term)), []).append(term.mode)
    return ((orders, name, modes) for (orders, name), modes in groups.items())


def _largest(terms: Sequence[FourierTerm]) -> tuple[list[FourierTerm], Counter[int]]:
    """Return the largest terms of each order, and how many others each order has."""
    import numpy as np

    from symred.results.columns import TermColumns

    columns = TermColumns.of(terms)
    size = columns.moduli().astype(np.float32)  # so that round-off does not break ties
    places = np.lexsort((-size, columns.order))
    orders = columns.order[places]
    place_in_order = np.arange(len(places)) - np.searchsorted(orders, orders)
    is_kept = place_in_order < _MOST_TERMS_SHOWN
    return list(columns.take(np.sort(places[is_kept]))), Counter(orders[~is_kept].tolist())
