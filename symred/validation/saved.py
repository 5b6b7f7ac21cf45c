"""Prepare a saved result for the checks, which need all nodes, all modes and the amplitudes.

A fresh derivation supplies whatever the result leaves out on purpose. What it has lost by a fault
stays missing, so that the checks find it.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from symred.results.columns import TermColumns
from symred.results.expansion import Expansion
from symred.results.terms import TermList, Terms
from symred.support.arrays import FloatArray
from symred.support.errors import InputError
from symred.support.feedback import note
from symred.support.messages import listed
from symred.support.spelling import option
from symred.validation.mismatches import paired

#: Above this fraction of the largest term, a cutoff cannot be told from terms that were lost.
_MAX_CUTOFF = 0.01
#: Modes below this fraction are left out by default or by round-off, so the user is not told.
_UNREMARKABLE_CUTOFF = 1e-8
#: A term counts as smaller than another only below this fraction of it, to allow for round-off.
_CLEARLY_SMALLER = 0.999
#: The torus of a weakly driven node counts as at least this fraction of that of the others.
_LEAST_NODE_FRACTION = 0.01


def truncated(result: Expansion, labels: tuple[str, ...], order: int) -> Expansion:
    """Return the result through this order, or refuse it if its nodes are not these."""
    if result.nodes != labels:
        raise InputError(
            f"the result is for another network: its nodes are {_listed_labels(result.nodes)}, "
            f"not {_listed_labels(labels)}"
        )
    if order > result.order:
        raise InputError(f"order {order}: the result ends at order {result.order}")
    return result.up_to(order)


def in_columns(result: Expansion) -> Expansion:
    """Return a result in numbers with its terms in arrays."""
    return result.map_series(lambda _, terms: TermColumns.of(terms))


def covered_nodes(result: Expansion) -> list[int]:
    """Return the nodes that were derived. A minimal file shows them only by its terms."""
    found = set(result.model)
    if not found:
        found = {k for name in result.series() for k in result.columns(name).node.tolist()}
    return sorted(found or range(len(result.nodes)))


def from_phasors(result: Expansion) -> Expansion:
    """Return a complex or staged result with `cos` and `sin` taken anew from each phasor."""

    def rewritten(_: str, terms: Terms) -> Terms:
        return TermList(t._replace(cos=f"re({t.phasor})", sin=f"-im({t.phasor})") for t in terms)

    return result.map_series(rewritten)


def completed(result: Expansion, fresh: Expansion, nodes: Sequence[int]) -> Expansion:
    """Return the result for these nodes, and the fresh derivation for all that it leaves out."""
    given, cutoffs = result.series(), [0.0]

    def merged(quantity: str, terms: Terms) -> Terms:
        if quantity not in given:
            return terms
        own, derived = result.columns(quantity), TermColumns.of(terms)
        parts = [own, derived.take(~np.isin(derived.node, nodes))]
        if fresh.is_of_model:  # its series are infinite, and the result has cut them off somewhere
            by_node = quantity.startswith("state")
            missing, fractions = _below_cutoff(own, derived, fresh, by_node)
            chosen = np.isin(missing.node, nodes)
            _check_cutoff(fractions[chosen].max(initial=0))
            chosen &= fractions < _MAX_CUTOFF
            parts.append(missing.take(chosen))
            cutoffs.append(fractions[chosen].max(initial=0))
        return TermColumns.joined(parts)

    whole = replace(fresh.map_series(merged), model={**fresh.model, **result.model})
    if max(cutoffs) > _UNREMARKABLE_CUTOFF:
        note(
            f"the result leaves out modes of up to {max(cutoffs):.0e} times the largest of their "
            "order, so they come from a fresh derivation"
        )
    return whole


def _check_cutoff(fraction: float) -> None:
    """Refuse a cutoff that is too high.

    No cutoff removes the largest term. A fraction of 1 is therefore a fault, which the checks find.
    """
    if _MAX_CUTOFF <= fraction < _CLEARLY_SMALLER:
        raise InputError(
            f"the result leaves out modes of up to {fraction:.2g} times the largest of their "
            f"order; verify takes results up to {option('cutoff', _MAX_CUTOFF)}"
        )


def _below_cutoff(
    own: TermColumns, derived: TermColumns, fresh: Expansion, by_node: bool
) -> tuple[TermColumns, FloatArray]:
    """Return what the result lacks below its smallest term, and its fraction of the largest term.

    Terms are compared within their order and, if `by_node`, within their node. Half a term may be
    missing: a cos or a sin is 0 if it was within the error of a coarse grid.
    """
    terms, found, expected = paired(own, derived, len(fresh.nodes))
    terms = replace(terms, cos=expected.real, sin=expected.imag)
    largest = _largest_of_node(terms) if by_node else _largest(terms, terms.moduli(), by_node=False)
    gaps = replace(terms, cos=terms.cos * (found.real == 0), sin=terms.sin * (found.imag == 0))
    sizes, smallest = gaps.moduli(), np.full((fresh.order + 1, len(fresh.nodes)), np.inf)
    np.minimum.at(smallest, (own.order, own.node * by_node), own.moduli())
    is_cut = (sizes > 0) & (sizes < _CLEARLY_SMALLER * smallest[gaps.order, gaps.node * by_node])
    return gaps.take(is_cut), sizes[is_cut] / np.maximum(sizes, largest)[is_cut]


def _largest(terms: TermColumns, sizes: FloatArray, by_node: bool) -> FloatArray:
    """Return, for each term, the largest of the sizes in its order and, if `by_node`, its node."""
    is_offset = (terms.order == 0) & ~terms.indices.any(axis=1)  # a cycle's mean, not its size
    groups = terms.order, terms.node * by_node
    largest = np.zeros((terms.order.max(initial=0) + 1, terms.node.max(initial=0) + 1))
    np.maximum.at(largest, groups, np.where(is_offset, 0, sizes))
    return largest[groups]


def _largest_of_node(state: TermColumns) -> FloatArray:
    """Return, for each term, the largest amplitude in its order and node.

    That has a floor, because a weakly driven node can lie below the error of a grid.
    """
    own = _largest(state, state.moduli(), by_node=True)
    cycles = np.zeros(state.node.max(initial=0) + 1)  # the size of each node's cycle
    cycles[state.node[state.order == 0]] = own[state.order == 0]
    units = np.where(cycles > 0, cycles, cycles.max() or 1)[state.node]  # 0 for a constant variable
    of_all_nodes = units * _largest(state, state.moduli() / units, by_node=False)
    return np.maximum(own, _LEAST_NODE_FRACTION * of_all_nodes)


def _listed_labels(nodes: tuple[str, ...]) -> str:
    return listed([repr(label) for label in nodes]) + f" ({len(nodes):,} in all)"
