"""A result against a fresh derivation, term by term.

That also finds faults in terms that are too small to show in the residual.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from symred.numeric.field import Array
from symred.results.columns import TermColumns
from symred.results.expansion import Expansion, FourierTerm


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
        terms, found, expected = _paired(given[name], derived[name], len(labels))
        allowed = tolerance * abs(expected) + rounding[name][terms.order, terms.node]
        differs = ~(abs(found - expected) <= allowed)
        for term, *both in zip(terms.take(differs), found[differs], expected[differs], strict=True):
            pairs = tuple((labels[j], index) for j, index in term.mode)
            parts = ((float(z.real), float(z.imag)) for z in both)
            place = term.order, which, term.node, term.mode
            wrong.append((place, Mismatch(name, labels[term.node], term.order, pairs, *parts)))
    return tuple(mismatch for _, mismatch in sorted(wrong))


def _with_frequencies(result: Expansion) -> dict[str, TermColumns]:
    """The frequency is the phase's term of order 0."""
    series = {name: TermColumns.of(terms) for name, terms in result.series().items()}
    known = [(k, result.omega(k)) for k in result.model]
    omega = TermColumns.of([FourierTerm(k, 0, (), w, 0) for k, w in known if w is not None])
    return series | {"phase": TermColumns.joined([omega, series["phase"]])}


def _paired(
    first: TermColumns, second: TermColumns, nodes: int
) -> tuple[TermColumns, Array, Array]:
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
