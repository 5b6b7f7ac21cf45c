"""Which parts of a result an output shows, and in which groups."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from symred.algebra.modes import Mode
from symred.export.options import Options
from symred.expressions.text import needed
from symred.results.differences import differences
from symred.results.expansion import Definition, Expansion, FourierTerm, Value
from symred.results.terms import Terms
from symred.support.errors import InputError
from symred.support.spelling import option

#: A key of `Expansion.series`.
Quantity = str

_LETTERS: dict[Quantity, Sequence[str]] = {"phase": "abz", "shift": "fgv", "amplitude": "pqw"}
#: Of a [model], readers see so many terms of each node and order.
_LARGEST = 12


class Wave(NamedTuple):
    """One summand of an equation: ± value · function(mode·φ). A constant has no function."""

    negated: bool
    value: Value
    function: str
    mode: Mode


class Section(NamedTuple):
    """The terms that readers see of one quantity of one node."""

    quantity: Quantity
    node: int
    terms: Sequence[FourierTerm]
    #: How many terms of each order are too small to be shown.
    left_out: Counter[int]


def prepare(expansion: Expansion, options: Options) -> Expansion:
    """The record that the writers get. What the result does not hold is refused."""
    if options.content == "amplitudes" and not quantities(expansion, "amplitudes"):
        raise InputError("this result has no amplitudes; derive it with amplitudes=True")
    needs_model = options.classify or options.content in ("equations", "hypergraph", "differences")
    if needs_model and not expansion.model:
        raise InputError("this result does not describe its network; derive it again")
    for terms in expansion.series().values():
        if (term := terms.first_overflow()) is not None:
            raise InputError(f"order {term.order} overflows floats; use {option('digits')}")
    return differences(expansion) if options.content == "differences" else expansion


def quantities(expansion: Expansion, content: str) -> dict[Quantity, Terms]:
    """The series whose coefficients are shown: those that some derived node has."""
    hidden = ("phase", "shift") if content == "amplitudes" else ()
    series = {q: terms for q, terms in expansion.series().items() if q not in hidden}
    return {q: terms for q, terms in series.items() if expansion.nodes_with(q)}


def sections(expansion: Expansion, content: str) -> Iterator[Section]:
    """What this content shows, quantity by quantity and node by node, even a node without terms."""
    of_modes = content in ("modes", "hypergraph")
    shown = {"phase": expansion.phase} if of_modes else quantities(expansion, content)
    for quantity, series in shown.items():
        for node in expansion.nodes_with(quantity):
            terms = series.select(node)
            if expansion.is_of_model and not of_modes:
                yield Section(quantity, node, *_largest(terms))
            elif terms or expansion.model or expansion.omega(node) is not None:
                yield Section(quantity, node, terms, Counter())


def letters(quantity: Quantity) -> Sequence[str]:
    """The letters of the cosine coefficient, the sine coefficient and the phasor."""
    return _LETTERS.get(quantity, _LETTERS["amplitude"])


def values_of(term: FourierTerm, phasors: bool) -> tuple[Value, ...]:
    """What is printed of a term."""
    return (term.phasor or "0",) if phasors else (term.cos, term.sin)


def lettered(term: FourierTerm, quantity: Quantity, phasors: bool) -> Iterator[tuple[str, Value]]:
    """The letter and the value of each part of a term that does not vanish."""
    pairs = zip(letters(quantity)[2 * phasors :], values_of(term, phasors), strict=False)
    return ((letter, value) for letter, value in pairs if not _is_zero(value))


def waves(term: FourierTerm, phasors: bool) -> Iterator[Wave]:
    """The parts of a term in an equation, where sin(-φ_1 - φ_2) is written -sin(φ_1 + φ_2)."""
    flip = not phasors and all(index < 0 for _, index in term.mode)
    mode = tuple((node, -index) for node, index in term.mode) if flip else term.mode
    functions = ("exp",) if phasors else ("cos", "sin")
    for value, function in zip(values_of(term, phasors), functions, strict=True):
        if not _is_zero(value):
            yield Wave(flip and function == "sin", value, function if mode else "", mode)


def formulas_of(terms: Iterable[FourierTerm], phasors: bool) -> Iterator[str]:
    """Every formula that is printed of these terms."""
    return (value for term in terms for value in values_of(term, phasors) if isinstance(value, str))


def shown_definitions(expansion: Expansion, content: str) -> list[Definition]:
    """The definitions that a reader of this content needs."""
    terms = (term for series in quantities(expansion, content).values() for term in series)
    return needed(expansion.definitions, formulas_of(terms, expansion.has_phasors))


def by_order(terms: Iterable[FourierTerm]) -> Iterator[tuple[int, list[FourierTerm]]]:
    """The terms of one node, order by order."""
    return ((order, list(group)) for order, group in groupby(terms, attrgetter("order")))


def first_appearances(terms: Iterable[FourierTerm]) -> Iterator[tuple[FourierTerm, list[int]]]:
    """Each mode of each node once: its first term, and all the orders that have it."""
    for _, group in groupby(terms, attrgetter("node")):
        modes: dict[Mode, tuple[FourierTerm, list[int]]] = {}
        for term in group:
            modes.setdefault(term.mode, (term, []))[1].append(term.order)
        yield from modes.values()


def mode_groups(
    terms: Iterable[FourierTerm], kind: Callable[[FourierTerm], str]
) -> Iterator[tuple[tuple[int, ...], str, list[Mode]]]:
    """The modes of one node, gathered by the orders that have them and by kind."""
    groups: dict[tuple[tuple[int, ...], str], list[Mode]] = {}
    for term, orders in first_appearances(terms):
        groups.setdefault((tuple(orders), kind(term)), []).append(term.mode)
    return ((orders, name, modes) for (orders, name), modes in groups.items())


def _largest(terms: Sequence[FourierTerm]) -> tuple[list[FourierTerm], Counter[int]]:
    """The largest terms of each order, and how many others it has."""
    import numpy as np

    from symred.results.columns import TermColumns

    columns = TermColumns.of(terms)
    size = columns.moduli().astype(np.float32)  # round-off breaks no tie
    places = np.lexsort((-size, columns.order))
    orders = columns.order[places]
    is_kept = np.arange(len(places)) - np.searchsorted(orders, orders) < _LARGEST
    return list(columns.take(np.sort(places[is_kept]))), Counter(orders[~is_kept].tolist())


def _is_zero(value: Value) -> bool:
    return value in (0, "0")
