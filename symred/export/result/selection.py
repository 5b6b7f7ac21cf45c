"""Which parts of a result an output shows, and in which groups."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, groupby
from operator import attrgetter
from typing import Literal, NamedTuple

from symred.algebra.modes import Mode
from symred.export.options import Options
from symred.expressions.text import needed
from symred.results.expansion import Definition, Expansion, FourierTerm, Value
from symred.support.errors import InputError

Quantity = Literal["phase", "amplitude"]

#: The letters of the cosine coefficient, the sine coefficient and the phasor.
LETTERS: dict[Quantity, Sequence[str]] = {"phase": "abz", "amplitude": "pqw"}


class Wave(NamedTuple):
    """One summand of an equation: ± value · function(mode·φ). A constant has no function."""

    negated: bool
    value: Value
    function: str
    mode: Mode


def check(expansion: Expansion, options: Options) -> None:
    """Refuse to show what the result does not hold."""
    if options.content == "amplitudes" and expansion.amplitude is None:
        raise InputError("this result has no amplitudes; derive it with amplitudes=True")
    if not expansion.model and (options.classify or options.content in ("equations", "hypergraph")):
        raise InputError("this result does not describe its network; derive it again")
    for term in chain(expansion.phase, expansion.amplitude or ()):
        for part in (term.cos, term.sin):
            if isinstance(part, float) and not math.isfinite(part):
                raise InputError(f"order {term.order} overflows floats; use --digits")


def quantities(expansion: Expansion, content: str) -> dict[Quantity, tuple[FourierTerm, ...]]:
    """The series whose coefficients are shown."""
    shown: dict[Quantity, tuple[FourierTerm, ...]] = {}
    if content != "amplitudes":
        shown["phase"] = expansion.phase
    if expansion.amplitude is not None:
        shown["amplitude"] = expansion.amplitude
    return shown


def has_phasors(expansion: Expansion) -> bool:
    """Whether readers get one complex formula a term, and not two real ones."""
    return expansion.form in ("complex", "staged")


def values_of(term: FourierTerm, phasors: bool) -> tuple[Value, ...]:
    """What is printed of a term."""
    return (term.phasor or "0",) if phasors else (term.cos, term.sin)


def is_zero(value: Value) -> bool:
    """Whether this part of a term is left out."""
    return value in (0, "0")


def waves(term: FourierTerm, phasors: bool) -> Iterator[Wave]:
    """The parts of a term in an equation, where sin(-φ_1 - φ_2) is written -sin(φ_1 + φ_2)."""
    flip = not phasors and all(index < 0 for _, index in term.mode)
    mode = tuple((node, -index) for node, index in term.mode) if flip else term.mode
    functions = ("exp",) if phasors else ("cos", "sin")
    for value, function in zip(values_of(term, phasors), functions, strict=True):
        if not is_zero(value):
            yield Wave(flip and function == "sin", value, function if mode else "", mode)


def formulas_of(terms: Iterable[FourierTerm], phasors: bool) -> Iterator[str]:
    """Every formula that is printed of these terms."""
    return (value for term in terms for value in values_of(term, phasors) if isinstance(value, str))


def shown_definitions(expansion: Expansion, content: str) -> list[Definition]:
    """The definitions that a reader of this content needs."""
    terms = (term for series in quantities(expansion, content).values() for term in series)
    return needed(expansion.definitions, formulas_of(terms, has_phasors(expansion)))


def by_node(
    expansion: Expansion, terms: Iterable[FourierTerm]
) -> Iterator[tuple[int, list[FourierTerm]]]:
    """Every node that was derived, with its terms; an undriven node has none."""
    groups = groupby(terms, attrgetter("node"))
    group = next(groups, None)
    for node in sorted(expansion.model) or range(len(expansion.nodes)):
        if group is not None and group[0] == node:
            yield node, list(group[1])
            group = next(groups, None)
        elif expansion.model:
            yield node, []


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
