"""Derive a large network in floats, piece by piece.

A node for which floats are not accurate enough is derived again in ball arithmetic.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np

from symred.network.model import Network
from symred.reduction.columns import modes
from symred.reduction.columns.numbers import ROUND_OFF
from symred.reduction.columns.series import ColumnSeries
from symred.reduction.columns.space import Columns
from symred.reduction.columns.subnetwork import Subnetwork
from symred.reduction.equations import NetworkEquations
from symred.reduction.quantities import requested_series
from symred.reduction.recursion import Recursion
from symred.reduction.request import Request, Tables
from symred.reduction.rounding import FLOAT_ACCURACY, note_round_off
from symred.results.columns import TermColumns
from symred.results.expansion import FourierTerm
from symred.support.arrays import FloatArray, IntArray
from symred.support.feedback import logger
from symred.support.parallel import spread

#: A term whose round-off may exceed this fraction of itself has lost half its digits: say so.
_TERM_ACCURACY = 1e-7
#: The products in one piece of the network, which then needs about 100 MB.
_PIECE_PRODUCTS = 1.5e6
#: glibc asks the system anew for each large array, which is slow. Once it has freed a block of this
#: many floats, it serves all smaller ones from its own heap.
_WARM_UP_FLOATS = 4_000_000


class Piece(NamedTuple):
    """Some nodes of a large network, with all that they depend on."""

    subnetwork: Subnetwork
    request: Request


def suits(network: Network, request: Request) -> bool:
    """Return whether columns can do this derivation.

    They need Stuart-Landau's radial law, at most one other node in each coupling term, and modes
    whose indices fit into their packed form.
    """
    terms = [(k, term.powers) for k, terms in network.coupling.items() for term in terms]
    degree = max((sum(p + q for _, p, q in powers) for _, powers in terms), default=1)
    return (
        not network.radial
        and all(sum(j != k for j, _, _ in powers) <= 1 for k, powers in terms)
        and (degree + 1) * request.order < modes.LARGEST_INDEX
    )


def column_tables(
    equations: NetworkEquations,
    request: Request,
    products: float,
    executor: Executor | None,
    in_balls: Callable[[Request], Tables],
) -> Mapping[str, Sequence[FourierTerm]]:
    """Return the requested terms. `products` is the estimated work, which sets the pieces' size.

    Nodes for which floats are not accurate enough are passed to `in_balls`.
    """
    try:
        with np.errstate(all="ignore"):
            subnetwork = Subnetwork.of(equations, request.nodes, request.order)
    except ArithmeticError:  # one of the network's values has no float or no residue
        return in_balls(request)
    batches = _batches(subnetwork, math.ceil(products / _PIECE_PRODUCTS))
    pieces = [Piece(subnetwork.around(nodes), request._replace(nodes=())) for nodes in batches]
    parts: dict[str, list[TermColumns]] = defaultdict(list)
    errors: dict[int, float] = {}
    for tables, large_errors in spread(_derive_piece, pieces, executor, "pieces of the network"):
        errors |= large_errors
        for name, terms in tables.items():
            parts[name].append(terms)
    if unreliable := tuple(k for k, error in errors.items() if error == np.inf):
        logger.info("doubles are too short for %d of the nodes, which take longer", len(unreliable))
        for name, rest in in_balls(request._replace(nodes=unreliable)).items():
            parts[name].append(TermColumns.of(rest))
    if inaccurate := [error for error in errors.values() if error < np.inf]:
        note_round_off(
            f"small terms of {len(inaccurate):,} of the nodes have lost accuracy by cancellation: "
            f"round-off may reach {max(inaccurate):.0e} of a term"
        )
    return {name: TermColumns.joined(parts.pop(name)) for name in list(parts)}


def _batches(subnetwork: Subnetwork, count: int) -> list[IntArray]:
    """Cut the wanted nodes into `count` consecutive batches of about equal work.

    A node's work is estimated as the number of ways to follow `order` links upstream from it,
    where each link may start at any node that was reached before.
    """
    target, source = subnetwork.links.target, subnetwork.links.source
    order = subnetwork.remaining_order.max()
    paths: FloatArray = np.ones(len(subnetwork.nodes))
    for n in range(order):
        weights = paths[source] + n * paths[target]
        paths = np.asarray(np.bincount(target, weights, len(paths)), dtype=float)
    wanted = np.flatnonzero(subnetwork.remaining_order == order)
    work = paths[wanted] + 1
    batch = (work.cumsum() - work / 2) * count // work.sum()
    return np.split(wanted, np.flatnonzero(np.diff(batch)) + 1)


@np.errstate(all="ignore")  # a number that overflows is marked as unreliable
def _derive_piece(piece: Piece) -> tuple[dict[str, TermColumns], dict[int, float]]:
    """Return the terms of the piece's reliable nodes, and the errors of its inaccurate ones."""
    subnetwork, request = piece
    np.empty(_WARM_UP_FLOATS)  # allocated only to be freed
    recursion = Recursion(subnetwork.generic_equations(), Columns(subnetwork), request.slow)
    is_wanted = subnetwork.remaining_order == request.order
    generic = request._replace(nodes=np.unique(subnetwork.kind[is_wanted]).tolist())
    found = {
        name: [f.collected for f in series.values()]
        for name, series in requested_series(generic, recursion).items()
    }
    recursion.forget()
    errors = np.max([_errors(f) for series in found.values() for f in series], axis=0)
    is_reliable = is_wanted & (errors < np.inf)
    tables = {
        name: TermColumns.joined(_terms(f.of_nodes(is_reliable), subnetwork.nodes) for f in series)
        for name, series in found.items()
    }
    is_reported = is_wanted & (errors > _TERM_ACCURACY)
    return tables, dict(
        zip(subnetwork.nodes[is_reported].tolist(), errors[is_reported].tolist(), strict=True)
    )


def _errors(f: ColumnSeries) -> FloatArray:
    """Return each node's largest relative error of a term, or infinity if a term is unreliable."""
    error, magnitude = ROUND_OFF * f.coefficients.error_scale, np.abs(f.coefficients.value)
    largest, worst = np.zeros((2, len(f.remaining_order)))
    np.maximum.at(largest, f.node, magnitude)
    is_reliable = f.coefficients.are_resolved() & (error < FLOAT_ACCURACY * largest.take(f.node))
    np.maximum.at(worst, f.node, np.where(is_reliable, error / magnitude, np.inf))
    return worst


def _terms(f: ColumnSeries, positions: IntArray) -> TermColumns:
    """Convert a real, collected series to terms, given the nodes' positions in the network."""
    indices = modes.indices(f.modes).astype(np.int16)
    axes = positions.take(modes.axes(f.modes)) * (indices != 0)
    orders = np.full(len(f), f.order, dtype=np.int16)
    value, (has_cos, has_sin) = f.coefficients.value, f.coefficients.nonzero_parts
    cos, sin = np.where(has_cos, value.real, 0.0), np.where(has_sin, -value.imag, 0.0)
    return TermColumns(positions.take(f.node), orders, axes.T, indices.T, cos, sin)
