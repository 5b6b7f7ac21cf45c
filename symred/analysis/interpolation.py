"""Interpolate the normal form along one parameter, by Chebyshev polynomials on adaptive pieces.

A piece is split until its polynomials have converged. So the pieces become short wherever the
coefficients vary quickly: near the resonance of a damped node, or where a delay makes them
oscillate. Whatever is sampled evenly within each piece then resolves those features too.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebpts2, chebvander
from scipy import sparse

from symred.analysis.families import Family
from symred.analysis.flow import FlowAt, SlowFlow
from symred.support.arrays import FloatArray
from symred.support.errors import InputError


class _Effort(NamedTuple):
    """How finely to refine, which depends on what the equations at one point cost."""

    #: The numbers of Chebyshev points to try on a piece. Each set contains the one before.
    points: tuple[int, ...]
    #: Into how many parts a piece is split if none of them suffices.
    parts: int
    #: The most points in all.
    budget: int
    #: A piece is not split below this fraction of the interval, as it would be for ever at a pole.
    shortest: float
    #: The relative error of a frequency: round-off, or that of the period of a [model].
    frequency_noise: float


#: Formulas cost the same for one point as for hundreds, so few large rounds are best.
_CHEAP_EFFORT = _Effort((33,), parts=4, budget=40_000, shortest=1e-8, frequency_noise=1e-14)
#: Here each point is a derivation of its own.
_COSTLY_EFFORT = _Effort((5, 9, 17), parts=2, budget=300, shortest=1e-2, frequency_noise=1e-11)
#: The last two Chebyshev coefficients must be below this fraction of all, or below the noise.
_TOLERANCE = 1e-11
#: A piece that cannot be split further is still used if they are below this fraction.
_ROUGH_TOLERANCE = 1e-3


class _Piece(NamedTuple):
    low: float
    high: float
    #: The number of Chebyshev points.
    size: int

    @property
    def values(self) -> FloatArray:
        """The Chebyshev points, with both ends exact."""
        values = (self.low + self.high) / 2 + (self.high - self.low) / 2 * _points(self.size)
        values[[0, -1]] = self.low, self.high
        return values


class Interpolant:
    """The equations of a family with one parameter, between the first and the last of `breaks`.

    The pieces are refined for |ε| up to `epsilon`. They leave holes at poles, and wherever the
    network refuses the parameter.
    """

    def __init__(self, family: Family, breaks: Sequence[float], epsilon: float) -> None:
        self._family, self._epsilon = family, abs(epsilon)
        self._effort = _CHEAP_EFFORT if family.is_cheap else _COSTLY_EFFORT
        #: Whether the budget ran out, so that some pieces are rough or missing.
        self.is_rough = False
        self._pieces = sorted(self._refined(breaks))
        if not self._pieces:
            reason = family.failure or "they vary too quickly"
            raise InputError(f"no value of {family.names[0]} gave phase equations: {reason}")
        self.lows, self.highs, self._counts = map(np.array, zip(*self._pieces, strict=True))
        self._offsets = np.cumsum([0, *self._counts])
        self._flow = self._flow_on(self._pieces)
        self._summed: tuple[float, FlowAt] | None = None

    def samples(self, per_piece: int) -> FloatArray:
        """Return ascending values that are evenly spaced within each piece, ends included."""
        return np.unique(np.linspace(self.lows, self.highs, per_piece + 1))

    def by_order(self, values: FloatArray) -> SlowFlow:
        """Return the equations at these values, order by order. In a hole, a point is empty."""
        weights, flow = self._weights(values), self._flow
        phasors = weights @ flow.phasors.reshape(len(flow.phasors), -1)
        noise = abs(weights) @ flow.noise.reshape(len(flow.noise), -1)
        return SlowFlow(
            flow.layout,
            phasors.reshape(len(values), *flow.phasors.shape[1:]),
            weights @ flow.omega,
            self._detuning(weights),
            noise.reshape(len(values), *flow.noise.shape[1:]),
        )

    def at(self, values: FloatArray, epsilon: float) -> FlowAt:
        """Return the same as `by_order(values).at([epsilon])`, but faster."""
        if self._summed is None or self._summed[0] != epsilon:
            self._summed = epsilon, self._flow.at([epsilon])
        weights, flow = self._weights(values), self._summed[1]
        return FlowAt(
            flow.layout,
            np.full(len(values), epsilon),
            weights @ flow.phasors,
            weights @ flow.omega,
            self._detuning(weights),
            abs(weights) @ flow.noise,
        )

    def _detuning(self, weights: sparse.csr_array) -> FloatArray:
        is_in_hole = np.diff(weights.indptr) == 0
        return np.where(is_in_hole[:, None], np.nan, weights @ self._flow.detuning)

    def _weights(self, values: FloatArray) -> sparse.csr_array:
        """Return the matrix that interpolates from all Chebyshev points to these values."""
        piece = np.maximum(np.searchsorted(self.lows, values, side="right") - 1, 0)
        lows, highs = self.lows[piece], self.highs[piece]
        is_inside = (lows <= values) & (values <= highs)
        local = (2 * values - lows - highs) / (highs - lows)
        weights = sparse.csr_array((len(values), self._offsets[-1]))
        for count in np.unique(self._counts).tolist():
            rows = np.flatnonzero(is_inside & (self._counts[piece] == count))
            entries = chebvander(local[rows], count - 1) @ _to_coefficients(count)
            columns = self._offsets[piece[rows], None] + np.arange(count)
            places = np.repeat(rows, count), columns.ravel()
            weights += sparse.csr_array((entries.ravel(), places), shape=weights.shape)
        return weights

    def _flow_on(self, pieces: Sequence[_Piece]) -> SlowFlow:
        return self._family.flow(np.concatenate([piece.values for piece in pieces])[:, None])

    def _refined(self, breaks: Sequence[float]) -> Iterator[_Piece]:
        """Yield the final pieces. Each round evaluates all pending ones at once."""
        effort = self._effort
        shortest = effort.shortest * (breaks[-1] - breaks[0])
        pending = [_Piece(low, high, effort.points[0]) for low, high in pairwise(breaks)]
        used: set[float] = set()
        while pending:
            flow, start, following = self._flow_on(pending), 0, []
            used.update(value for piece in pending for value in piece.values.tolist())
            self.is_rough |= len(used) + sum(piece.size for piece in pending) > effort.budget
            for piece in pending:
                part = slice(start, start + piece.size)
                start = part.stop
                exists = flow.exists[part]
                error = self._error(flow, part) if exists.all() else np.inf
                more_points = [count for count in effort.points if count > piece.size]
                if error <= _TOLERANCE:
                    yield piece
                elif exists.all() and more_points:
                    following.append(piece._replace(size=more_points[0]))
                elif self.is_rough or piece.high - piece.low < shortest:
                    if error <= _ROUGH_TOLERANCE:
                        yield piece
                elif exists.any():
                    ends = np.linspace(piece.low, piece.high, effort.parts + 1).tolist()
                    if not exists.all():  # cut where the network begins to refuse the parameter
                        changes = np.flatnonzero(np.diff(exists))
                        inner = piece.values[[changes[0], changes[0] + 1]].tolist()
                        ends = sorted({piece.low, *inner, piece.high})
                    following += (_Piece(a, b, effort.points[0]) for a, b in pairwise(ends))
            pending = following

    def _error(self, flow: SlowFlow, part: slice) -> float:
        """Return the size of the last Chebyshev coefficients, beyond the noise and relative."""
        powers = self._epsilon ** np.arange(flow.phasors.shape[1])
        transform = _to_coefficients(part.stop - part.start)
        coupling = abs(np.tensordot(transform, flow.phasors[part], 1)).sum(axis=2) @ powers
        detuning = abs(transform @ flow.detuning[part]).sum(axis=1)
        noise = (flow.noise[part].sum(axis=2) @ powers).max()
        noise += self._effort.frequency_noise * abs(flow.omega[part]).sum(axis=1).max()
        tail = (coupling + detuning)[-2:].sum()
        return float(max(0, tail - noise) / (coupling.sum() or detuning.sum() or 1))


@cache
def _points(count: int) -> FloatArray:
    """Return Chebyshev points on [−1, 1]. Nested sets share their points bit for bit."""
    return np.asarray(chebpts2(33)[:: 32 // (count - 1)])


@cache
def _to_coefficients(count: int) -> FloatArray:
    """Return the matrix from the values at the Chebyshev points to the coefficients."""
    return np.asarray(np.linalg.inv(chebvander(_points(count), count - 1)), dtype=float)
