"""A large network in floats: piece by piece in columns, and in balls where those leave doubt."""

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
from symred.reduction.columns.wiring import Wiring
from symred.reduction.equations import NetworkEquations
from symred.reduction.recursion import Recursion
from symred.reduction.request import Request, Tables
from symred.results.columns import Array, TermColumns
from symred.results.expansion import FourierTerm
from symred.support.feedback import logger, note
from symred.support.parallel import spread

#: Round-off may reach this share of the largest term of its node and order, or balls take over.
_ACCURACY = 1e-10
#: Where it may pass this share of its own term, a note says so.
_TERM_ACCURACY = 1e-7
#: About 100 MB of work, whatever the size of the network.
_PIECE_PRODUCTS = 1.5e6


class Piece(NamedTuple):
    """Some nodes of a large network, with all that they need of it."""

    wiring: Wiring
    request: Request


def suits(network: Network, request: Request) -> bool:
    """Whether columns can hold this derivation. Each term of the coupling must have one source."""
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
    """The terms that were asked for, at the estimated cost of so many products.

    Nodes for which doubles are too short go to `in_balls`.
    """
    try:
        with np.errstate(all="ignore"):
            wiring = Wiring.of(equations, request.nodes, request.order)
    except ArithmeticError:
        return in_balls(request)
    batches = _batches(wiring, math.ceil(products / _PIECE_PRODUCTS))
    pieces = [Piece(wiring.around(nodes), request._replace(nodes=())) for nodes in batches]
    parts: dict[str, list[TermColumns]] = defaultdict(list)
    errors: dict[int, float] = {}
    for tables, large in spread(_derive_piece, pieces, executor, "pieces of the network"):
        errors |= large
        for name, terms in tables.items():
            parts[name].append(terms)
    if doubtful := tuple(k for k, error in errors.items() if error == np.inf):
        logger.info("doubles are too short for %d of the nodes, which take longer", len(doubtful))
        for name, rest in in_balls(request._replace(nodes=doubtful)).items():
            parts[name].append(TermColumns.of(rest))
    if blurred := [error for error in errors.values() if error < np.inf]:
        note(
            f"small terms of {len(blurred):,} of the nodes have lost accuracy by cancellation: "
            f"round-off may reach {max(blurred):.0e} of a term; --digits 16 gets every digit right"
        )
    return {name: TermColumns.joined(parts.pop(name)) for name in list(parts)}


def _batches(wiring: Wiring, count: int) -> list[Array]:
    """The wanted nodes, in runs of about equal work, which goes with their trees of inputs."""
    (target, source), order = wiring.links[:2], wiring.reach.max()
    paths: Array = np.ones(len(wiring.nodes))
    for n in range(order):
        paths = np.bincount(target, paths[source] + n * paths[target], len(paths))
    wanted = np.flatnonzero(wiring.reach == order)
    work = paths[wanted] + 1
    batch = (work.cumsum() - work / 2) * count // work.sum()
    return np.split(wanted, np.flatnonzero(np.diff(batch)) + 1)


@np.errstate(all="ignore")  # what overflows is in doubt
def _derive_piece(piece: Piece) -> tuple[dict[str, TermColumns], dict[int, float]]:
    """The terms of the nodes that are beyond doubt, and the errors of nodes where they matter."""
    wiring, request = piece
    np.empty(4_000_000)  # once it has freed such a block, glibc reuses smaller ones: fewer faults
    recursion = Recursion(wiring.generic_equations(), Columns(wiring), request.slow)
    is_wanted = wiring.reach == request.order
    generic = request._replace(nodes=np.unique(wiring.kind[is_wanted]).tolist())
    found = {
        name: [f.collected for f in series.values()]
        for name, series in generic.run(recursion).items()
    }
    recursion.forget()
    errors = np.max([_errors(f) for series in found.values() for f in series], axis=0)
    is_sound = is_wanted & (errors < np.inf)
    tables = {
        name: TermColumns.joined(_terms(f.of_nodes(is_sound), wiring.nodes) for f in series)
        for name, series in found.items()
    }
    matter = is_wanted & (errors > _TERM_ACCURACY)
    return tables, dict(zip(wiring.nodes[matter].tolist(), errors[matter].tolist(), strict=True))


def _errors(f: ColumnSeries) -> Array:
    """For each node, the most that round-off may be of a term; infinite if one is in doubt."""
    error, magnitude = ROUND_OFF * f.coefficients.size, np.abs(f.coefficients.value)
    largest, worst = np.zeros((2, len(f.reach)))
    np.maximum.at(largest, f.node, magnitude)
    is_sure = f.coefficients.are_clear() & (error < _ACCURACY * largest.take(f.node))
    np.maximum.at(worst, f.node, np.where(is_sure, error / magnitude, np.inf))
    return worst


def _terms(f: ColumnSeries, positions: Array) -> TermColumns:
    """Of a real series."""
    indices = modes.indices(f.modes).astype(np.int16)
    axes = positions.take(modes.axes(f.modes)) * (indices != 0)
    orders = np.full(len(f), f.order, dtype=np.int16)
    value, (has_cos, has_sin) = f.coefficients.value, f.coefficients.have_parts
    cos, sin = np.where(has_cos, value.real, 0.0), np.where(has_sin, -value.imag, 0.0)
    return TermColumns(positions.take(f.node), orders, axes.T, indices.T, cos, sin)
