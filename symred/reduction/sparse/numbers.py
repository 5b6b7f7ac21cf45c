"""Coefficients as numbers, on sparse modes: any network, at the orders that it allows."""

import math
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from typing import NamedTuple

from flint import acb, arb

from symred.algebra.balls import GUARD_BITS, Balls, precision, vanishes
from symred.algebra.fourier import FourierSeries
from symred.algebra.modes import Mode
from symred.reduction.equations import Equations, upstream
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


def working_bits(digits: int | None) -> int:
    """The precision at which balls give this many digits, or a float."""
    return GUARD_BITS + (math.ceil(digits * math.log2(10)) if digits else 0)


def ball_term(k: int, n: int, mode: Mode, coefficient: acb, digits: int | None) -> FourierTerm:
    """The real term that the coefficient of exp(i l·φ) and its conjugate add up to."""
    phasor = coefficient + coefficient if mode else coefficient
    return FourierTerm(k, n, mode, _rounded(phasor.real, digits), _rounded(-phasor.imag, digits))


def _rounded(part: arb, digits: int | None) -> Value:
    if vanishes(part):
        return 0.0
    if digits is not None:
        return str(part.mid().str(digits, radius=False, more=True))
    if not 1e-300 < abs(number := float(part)) < 1e300:
        size = part.str(2, radius=False)
        raise InputError(f"a coefficient, {size}, is beyond the range of floats; use --digits")
    return number


class SparseNumbers:
    """The recursion over balls. Rounded, they are floats with every digit right."""

    def __init__(self, equations: Equations, digits: int | None) -> None:
        self._digits = digits
        self.recursion = Recursion(equations, SparseModes(equations, Balls()))

    def tables(self, request: Request) -> Tables:
        """The terms that were asked for."""
        with precision(working_bits(self._digits)):
            return {name: self._terms(f) for name, f in request.run(self.recursion).items()}

    def _terms(self, series: dict[tuple[int, int], FourierSeries[acb]]) -> list[FourierTerm]:
        return [
            ball_term(k, n, mode, coefficient, self._digits)
            for (k, n), f in series.items()
            for mode, coefficient in listed_terms(f, k)
        ]


class Piece(NamedTuple):
    """Some nodes of a large network, with all that they need of it."""

    equations: Equations
    request: Request
    digits: int | None


def piece_size(terms_per_node: float) -> int:
    """How many nodes to derive together. Neighbours share their lower orders."""
    return max(8, min(_LARGEST_PIECE, int(_PIECE_TERMS / max(terms_per_node, 1))))


def in_pieces(
    equations: Equations, request: Request, digits: int | None, size: int, executor: Executor | None
) -> Tables:
    """Derive `size` nodes at a time, so that time and memory per node stay bounded."""
    pieces = [
        Piece(upstream(equations, nodes, request.order), request._replace(nodes=nodes), digits)
        for nodes in _batches(request.nodes, size)
    ]
    tables: Tables = {}
    for part in spread(_derive_piece, pieces, executor, "pieces of the network"):
        for name, terms in part.items():
            tables.setdefault(name, []).extend(terms)
    return tables


@no_cycle_collection()  # also in a worker
def _derive_piece(piece: Piece) -> Tables:
    numbers = SparseNumbers(piece.equations, piece.digits)
    tables = numbers.tables(piece.request)
    numbers.recursion.forget()
    return tables


def _batches(nodes: Sequence[int], size: int) -> Iterator[Sequence[int]]:
    return (nodes[start : start + size] for start in range(0, len(nodes), size))
