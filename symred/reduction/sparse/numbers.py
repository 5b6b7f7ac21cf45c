"""Run a request on sparse modes with balls for coefficients, and round them to numbers."""

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from typing import NamedTuple

from flint import acb

from symred.algebra.balls import Balls, precision
from symred.algebra.fourier import FourierSeries
from symred.algebra.modes import Mode
from symred.reduction.equations import Equations, NetworkEquations, upstream
from symred.reduction.precision import Scales
from symred.reduction.quantities import requested_series
from symred.reduction.recursion import Recursion
from symred.reduction.request import Request, Tables
from symred.reduction.rounding import rounded_tables
from symred.reduction.sparse.modes import SparseModes, listed_terms
from symred.support.memory import no_cycle_collection
from symred.support.parallel import spread

#: The terms in one piece of a large network: about a second's work, whose series are then freed.
_PIECE_TERMS = 30_000
#: With fewer nodes than this, pieces would repeat too much of their neighbours' work.
_SMALLEST_PIECE = 8
#: With more nodes than this in a piece, there would be too few pieces to share among workers.
_LARGEST_PIECE = 256


class SparseNumbers:
    """The recursion over balls, whose precision doubles until every digit is right."""

    def __init__(self, equations: Equations, digits: int | None, scales: Scales) -> None:
        self._equations, self._digits, self._scales = equations, digits, scales
        self._bits = 0
        self._recursions: dict[tuple[Mode, ...] | None, Recursion[FourierSeries[acb]]] = {}

    def tables(self, request: Request) -> Tables:
        """Return the requested terms."""
        if (needed := self._scales.bits(request.order, self._digits)) > self._bits:
            self._restart(max(needed, 2 * self._bits))
        while (tables := self._attempt(request)) is None:
            self._restart(2 * self._bits)
        return tables

    def forget(self) -> None:
        """Free all series."""
        while self._recursions:
            self._recursions.popitem()[1].forget()

    def _restart(self, bits: int) -> None:
        self.forget()
        self._bits = bits

    def _attempt(self, request: Request) -> Tables | None:
        """Return the requested terms, or None if the present precision is too low."""
        if request.slow not in self._recursions:
            space = SparseModes(self._equations, Balls())
            self._recursions[request.slow] = Recursion(self._equations, space, request.slow)
        with precision(self._bits):
            balls = (
                (name, k, n, mode, ball)
                for name, series in requested_series(
                    request, self._recursions[request.slow]
                ).items()
                for (k, n), f in series.items()
                for mode, ball in listed_terms(f, k)
            )
            return rounded_tables(balls, self._bits, self._digits)


class _BallPiece(NamedTuple):
    """Some nodes of a large network, with the equations of all that they depend on."""

    equations: Equations
    request: Request
    digits: int | None
    scales: Scales


def piece_size(terms_per_node: float) -> int:
    """Return how many nodes to derive together, so that neighbours share their lower orders."""
    return max(_SMALLEST_PIECE, min(_LARGEST_PIECE, int(_PIECE_TERMS / max(terms_per_node, 1))))


def in_pieces(
    equations: NetworkEquations,
    request: Request,
    digits: int | None,
    size: int,
    executor: Executor | None,
) -> Tables:
    """Derive `size` nodes at a time, so that time and memory per node stay bounded."""
    pieces = [
        _BallPiece(
            upstream(equations, nodes, request.order),
            request._replace(nodes=nodes),
            digits,
            equations.scales,
        )
        for nodes in _batches(request.nodes, size)
    ]
    tables: Tables = {}
    for part in spread(_derive_piece, pieces, executor, "pieces of the network"):
        for name, terms in part.items():
            tables.setdefault(name, []).extend(terms)
    return tables


@no_cycle_collection()  # also in a worker
def _derive_piece(piece: _BallPiece) -> Tables:
    numbers = SparseNumbers(piece.equations, piece.digits, piece.scales)
    tables = numbers.tables(piece.request)
    numbers.forget()
    return tables


def _batches(nodes: Sequence[int], size: int) -> Iterator[Sequence[int]]:
    return (nodes[start : start + size] for start in range(0, len(nodes), size))
