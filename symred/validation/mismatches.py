"""A result against a fresh derivation, term by term.

That also finds faults in terms that are too small to show in the residual.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from symred.numeric.field import Array
from symred.results.columns import TermColumns
from symred.results.expansion import Expansion, FourierTerm
from symred.results.nodes import CycleNode, NodeModel, RadialNode, constants

#: The share of a curve's largest harmonic by which two machines may differ, with a wide margin.
_OF_CYCLES = 1e-7


class Mismatch(NamedTuple):
    """A term whose (cos, sin) differs from that of a fresh derivation."""

    quantity: str
    node: str
    order: int
    #: The pairs (label, index).
    mode: tuple[tuple[str, int], ...]
    found: tuple[float, float]
    expected: tuple[float, float]


def mismatches(
    result: Expansion, fresh: Expansion, rounding: Mapping[str, Array], tolerance: float
) -> tuple[Mismatch, ...]:
    """`rounding` is the absolute error that passes: for each series, by order and node."""
    labels, wrong = result.nodes, []
    given, derived = (_with_frequencies(each) for each in (result, fresh))
    for which, name in enumerate(derived):
        terms, found, expected = paired(given[name], derived[name], len(labels))
        allowed = tolerance * abs(expected) + rounding[name][terms.order, terms.node]
        differs = ~(abs(found - expected) <= allowed)
        for term, *both in zip(terms.take(differs), found[differs], expected[differs], strict=True):
            pairs = tuple((labels[j], index) for j, index in term.mode)
            parts = ((float(z.real), float(z.imag)) for z in both)
            place = term.order, which, term.node, term.mode
            wrong.append((place, Mismatch(name, labels[term.node], term.order, pairs, *parts)))
    return (*_in_models(result, fresh, tolerance), *(mismatch for _, mismatch in sorted(wrong)))


def _in_models(result: Expansion, fresh: Expansion, tolerance: float) -> Iterator[Mismatch]:
    """Modules and plots use these numbers, though no residual does."""
    for k, node in result.model.items():
        label = result.nodes[k]
        given, derived = _numbers(node), _numbers(fresh.model[k])
        share = _OF_CYCLES if isinstance(node, CycleNode) else tolerance
        for name, rows in derived.items():
            allowed = share * max((math.hypot(*row) for row in rows), default=0)
            pairs = zip_longest(given.get(name, ()), rows, fillvalue=(0.0, 0.0))
            for n, (found, expected) in enumerate(pairs):
                # A result that was truncated keeps the longer isochron of its own order.
                is_known = name != "isochron" or n < len(rows)
                if is_known and not math.dist(found, expected) <= allowed:
                    mode = ((label, n),) if n and isinstance(node, CycleNode) else ()
                    yield Mismatch(name, label, 0, mode, found, expected)


def _numbers(node: NodeModel) -> dict[str, Sequence[tuple[float, float]]]:
    """As pairs (cos, sin). The frequency is compared with the terms."""
    if isinstance(node, CycleNode):
        curves = {"cycle": node.cycle, "response": node.response}
        return {f"{name}[{x}]": rows for name, each in curves.items() for x, rows in each.items()}
    values = {name: [value] for name, value in constants(node).items() if name != "omega"}
    if isinstance(node, RadialNode):
        values["isochron"] = list(node.isochron)
    return {name: [(float(value), 0.0) for value in row] for name, row in values.items()}


def _with_frequencies(result: Expansion) -> dict[str, TermColumns]:
    """The frequency is the phase's term of order 0."""
    series = {name: TermColumns.of(terms) for name, terms in result.series().items()}
    known = [(k, result.omega(k)) for k in result.model]
    omega = TermColumns.of([FourierTerm(k, 0, (), w, 0) for k, w in known if w is not None])
    return series | {"phase": TermColumns.joined([omega, series["phase"]])}


def paired(first: TermColumns, second: TermColumns, nodes: int) -> tuple[TermColumns, Array, Array]:
    """The terms that either has, and cos + i·sin of each in the first and in the second."""
    terms = TermColumns.joined([first, second])
    codes = np.random.default_rng(0).integers(2**63, size=(3, nodes))

    def keys(each: TermColumns) -> Array:
        """Random sums modulo 2⁶⁴, which tell terms apart."""
        modes = (codes[0, each.axes] * each.indices).sum(axis=1)
        keys: Array = modes + codes[1, each.node] + codes[2, 0] * each.order
        return keys

    known, places = np.unique(keys(terms), return_index=True)
    found = np.zeros((2, len(known)), dtype=complex)
    for row, each in zip(found, (first, second), strict=True):
        sin = each.sin * each.indices.any(axis=1)
        np.add.at(row, known.searchsorted(keys(each)), each.cos + 1j * sin)
    return terms.take(places), found[0], found[1]
