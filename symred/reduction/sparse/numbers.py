"""Coefficients as numbers, on sparse modes: any network, at the orders that it allows."""

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor
from typing import NamedTuple

from flint import acb, arb

from symred.algebra.balls import Balls, precision, vanishes
from symred.algebra.fourier import FourierSeries
from symred.algebra.modes import Mode
from symred.reduction.equations import Equations, NetworkEquations, upstream
from symred.reduction.precision import Scales, wanted_bits
from symred.reduction.recursion import Recursion
from symred.reduction.request import Request, Tables
from symred.reduction.sparse.modes import SparseModes, listed_terms
from symred.results.expansion import FourierTerm, Value
from symred.support.errors import InputError
from symred.support.memory import no_cycle_collection
from symred.support.parallel import spread

#: Terms in one piece of a large network. Its series are freed when the piece is done.
_PIECE_TERMS = 30_000
_LARGEST_PIECE = 256


def rounded_tables(
    balls: Iterable[tuple[str, int, int, Mode, acb]], bits: int, digits: int | None
) -> Tables | None:
    """The terms, from the coefficients of exp(i l·φ); None if one has lost half its spare bits.

    Cancellation deepens order by order, so that comes before a number drowns in its ball.
    """
    tables: Tables = {}
    least = (wanted_bits(digits) + bits) // 2
    for name, k, n, mode, ball in balls:
        phasor = ball + ball if mode else ball
        parts = phasor.real, -phasor.imag
        if any(part.rel_accuracy_bits() < least and not vanishes(part) for part in parts):
            return None
        cos, sin = (_rounded(part, digits) for part in parts)
        if cos or sin:
            tables.setdefault(name, []).append(FourierTerm(k, n, mode, cos, sin))
    return tables


def _rounded(part: arb, digits: int | None) -> Value:
    if vanishes(part):
        return 0.0
    if digits is not None:
        return str(part.mid().str(digits, radius=False, more=True))
    if not 1e-300 < abs(number := float(part)) < 1e300:
        size = part.str(2, radius=False)
        raise InputError(
            f"a coefficient, {size}, is beyond the range of floats; use derive --digits"
        )
    return number


class SparseNumbers:
    """The recursion over balls. Rounded, they are floats with every digit right."""

    def __init__(self, equations: Equations, digits: int | None, scales: Scales) -> None:
        self._equations, self._digits, self._scales = equations, digits, scales
        self._bits = 0
        self._recursions: dict[tuple[Mode, ...] | None, Recursion[FourierSeries[acb]]] = {}

    def tables(self, request: Request) -> Tables:
        """The terms that were asked for."""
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
        if request.slow not in self._recursions:
            space = SparseModes(self._equations, Balls())
            self._recursions[request.slow] = Recursion(self._equations, space, request.slow)
        with precision(self._bits):
            balls = (
                (name, k, n, mode, ball)
                for name, series in request.run(self._recursions[request.slow]).items()
                for (k, n), f in series.items()
                for mode, ball in listed_terms(f, k)
            )
            return rounded_tables(balls, self._bits, self._digits)


class _BallPiece(NamedTuple):
    """Some nodes of a large network, with all that they need of it."""

    equations: Equations
    request: Request
    digits: int | None
    scales: Scales


def piece_size(terms_per_node: float) -> int:
    """How many nodes to derive together. Neighbours share their lower orders."""
    return max(8, min(_LARGEST_PIECE, int(_PIECE_TERMS / max(terms_per_node, 1))))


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
