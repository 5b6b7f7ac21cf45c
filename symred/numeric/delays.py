"""Solve delay equations for complex amplitudes, for one run or for many at once.

The method is the predictor and corrector of Adams, with equal steps. Each delayed amplitude is
then the same linear combination of stored steps every time, so all links cost one matrix product.
Amplitudes have the shape (nodes, runs).
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import count, islice
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy import sparse
from scipy.interpolate import BarycentricInterpolator
from scipy.special import comb

from symred.numeric.coupling import Links
from symred.numeric.integrate import BLEW_UP, ESCAPE_FACTOR, MAX_STEPS, TOO_STIFF
from symred.support.arrays import ComplexArray, FloatArray
from symred.support.errors import InputError

#: Earlier slopes that a step uses, which is the order of the predictor.
_ORDER = 8
#: Stored steps from which a delayed amplitude is interpolated; two more than the order, so that
#: the interpolation adds no error.
_STENCIL = 10
#: The angle that the fastest motion covers in a step. It gives errors of about 1e-11.
_RADIANS_PER_STEP = 0.1
#: A delay of under two steps lies at the edge of its stencil, where interpolation multiplies an
#: alternating error by up to this. Steps must be stable for a link that is so much stronger.
_AMPLIFICATION = 18
#: Past amplitudes that are stored at once (64 MB). More runs than fit are made in batches.
_MAX_STORED = 4_000_000
#: Past amplitudes that a single run may store (1.6 GB).
_MAX_STORED_BY_ONE_RUN = 100_000_000
#: Up to this many entries, the matrix of the delayed links is quicker dense than sparse.
_MAX_DENSE_ENTRIES = 20_000
#: Picard iterations for the first slopes of a run. Each gains a factor of five or more.
_START_ITERATIONS = 20
#: Steps between two looks for a blow-up.
_STEPS_PER_CHECK = 64


class DelayEquation(NamedTuple):
    """dA_k/dt = velocity(A)_k + Σ weight · A_source(t − delay), over the links into node k."""

    velocity: Callable[[ComplexArray], ComplexArray]
    links: Links
    #: The angular frequency of the fastest motion, which sets the length of a step.
    fastest_rate: float

    def steps_in(self, time: float) -> int:
        """Return how many steps are needed to cover this time accurately and stably."""
        links = self.links
        short = links.where(links.delay * self.fastest_rate < 2 * _RADIANS_PER_STEP)
        amplified = _AMPLIFICATION * np.bincount(short.target, abs(short.weight)).max(initial=0)
        return int(time * max(self.fastest_rate, amplified) / _RADIANS_PER_STEP) + 1


def settle(
    equation: DelayEquation, starts: ComplexArray, frequencies: FloatArray, time: float
) -> tuple[ComplexArray, ComplexArray]:
    """Return the amplitudes after `time`, and what the delayed links then add to dA/dt.

    Before its start, each node rotates at its frequency. That past does not solve the equation,
    and the kink spoils the first steps. But their error fades with the transient, and all that
    matters is that the run ends on the invariant torus.
    """
    if (steps := equation.steps_in(time)) > MAX_STEPS:
        raise InputError(TOO_STIFF)
    method = _Adams(equation, len(starts), time / steps)
    rotation = 1j * frequencies[:, None]
    batches = min(method.depth * starts.size // _MAX_STORED + 1, starts.shape[1])
    ends = []
    for batch in np.array_split(starts, batches, axis=1):
        past = batch * np.exp(rotation * method.past_times()[:, None, None])
        ends.append(next(method.run(past, rotation * past[:_ORDER], every=steps)))
    amplitudes, delayed = zip(*ends, strict=True)
    return np.hstack(amplitudes), np.hstack(delayed)


def trajectory(
    equation: DelayEquation,
    history: Callable[[FloatArray], ComplexArray],
    interval: float,
    block_lengths: Iterable[int],
) -> Iterator[ComplexArray]:
    """Yield one solution at the times `interval` × (1, 2, ...), in blocks of (nodes, times).

    `history` gives the amplitudes at times t ≤ 0, in the same layout.
    """
    steps, nodes = equation.steps_in(interval), len(history(np.zeros(1)))
    method = _Adams(equation, nodes, interval / steps)
    if method.depth * nodes > _MAX_STORED_BY_ONE_RUN:
        raise InputError(
            f"the longest delay spans {method.depth:,} steps, which are too many to store"
        )
    past = history(method.past_times(extra=_ORDER)).T[:, :, None]
    samples = method.run(past[: method.depth], method.first_slopes(past), every=steps)
    for length in block_lengths:
        yield np.hstack([amplitudes for amplitudes, _ in islice(samples, length)])


class _Adams:
    """The method for one equation and one step size. A *past* lists the latest step first."""

    def __init__(self, equation: DelayEquation, nodes: int, step: float) -> None:
        links = equation.links
        self._velocity, self._step, self._sources = equation.velocity, step, links.source[:, None]
        #: How many steps are stored.
        self.depth = int(links.delay.max() / step) + _STENCIL + 1
        lags = links.delay / step
        newest = np.maximum(lags.astype(int) - _STENCIL // 2 + 1, 0)
        #: For each link, the ages of the steps around its delay.
        self._ages = newest[:, None] + np.arange(_STENCIL)
        weights = _lagrange_weights(_STENCIL, lags - newest) * links.weight[:, None]
        places = np.repeat(links.target, _STENCIL), np.arange(weights.size)
        matrix = sparse.csr_array((weights.ravel(), places), shape=(nodes, weights.size))
        #: Maps the sources' amplitudes at those ages to what the links add to dA/dt.
        self._links = matrix.toarray() if nodes * weights.size <= _MAX_DENSE_ENTRIES else matrix

    def past_times(self, extra: int = 0) -> FloatArray:
        """Return the times 0, −h, −2h, ... of the stored steps, and of `extra` earlier ones."""
        return -self._step * np.arange(self.depth + extra, dtype=float)

    def first_slopes(self, past: ComplexArray) -> ComplexArray:
        """Return the slopes with which one run starts at the method's full order.

        The given past need not solve the equation, so its own slopes would not do. These are the
        slopes of the solution that is continued smoothly backwards from t = 0.
        """
        delayed = np.hstack(
            [self._delayed(past[age + self._ages, self._sources]) for age in range(_ORDER)]
        )
        integrals = [_integration_weights(_ORDER, age, age + 1) for age in range(_ORDER - 1)]
        backwards = -self._step * np.cumsum([np.zeros(_ORDER), *integrals], axis=0)
        amplitudes = past[:_ORDER, :, 0].T
        for _ in range(_START_ITERATIONS):
            slopes = self._velocity(amplitudes) + delayed
            amplitudes = past[0] + slopes @ backwards.T
        return np.asarray(slopes.T[:, :, None])

    def run(
        self, past: ComplexArray, slopes: ComplexArray, every: int
    ) -> Iterator[tuple[ComplexArray, ComplexArray]]:
        """Yield the amplitudes, and the delayed links' part of dA/dt, after every so many steps."""
        depth, velocity, state = self.depth, self._velocity, past[0]
        # Both become ring buffers, with step i at the index i modulo their length.
        past, slopes = past[-np.arange(depth)], slopes[-np.arange(_ORDER)]
        predictor = self._step * _integration_weights(_ORDER, -1, 0)
        corrector = self._step * _integration_weights(_ORDER + 1, 0, 1)
        both = np.array([predictor, corrector[1:]], dtype=complex)
        rotated = [both[:, (i - 1 - np.arange(_ORDER)) % _ORDER] for i in range(_ORDER)]
        has_short_delay = not self._ages.min()
        for first in count(1, every):
            with np.errstate(all="ignore"):
                for i in range(first, first + every):
                    increments = rotated[i % _ORDER] @ slopes.reshape(_ORDER, -1)
                    predicted, state = state + increments.reshape(2, *state.shape)
                    past[i % depth] = predicted  # a delay shorter than the stencil needs it
                    delayed = self._delayed(past[(i - self._ages) % depth, self._sources])
                    state += corrector[0] * (velocity(predicted) + delayed)
                    past[i % depth] = state
                    if has_short_delay:  # a slope from the prediction would make steps unstable
                        delayed = self._delayed(past[(i - self._ages) % depth, self._sources])
                    slopes[i % _ORDER] = velocity(state) + delayed
                    is_checked = not i % _STEPS_PER_CHECK or not i % every
                    if is_checked and not abs(state).max() < ESCAPE_FACTOR:
                        raise InputError(BLEW_UP)
            yield state, delayed

    def _delayed(self, recalled: ComplexArray) -> ComplexArray:
        """Return the delayed links' part of dA/dt, from amplitudes by link, age and run."""
        return np.asarray(self._links @ recalled.reshape(self._ages.size, -1))


def _lagrange_weights(knots: int, places: FloatArray) -> FloatArray:
    """Return, for each place, the weights that interpolate values given at 0, 1, 2, ... there."""
    points = np.arange(knots)
    barycentric = (-1.0) ** points * comb(knots - 1, points)  # SciPy's own have random round-off
    return np.asarray(BarycentricInterpolator(points, np.eye(knots), wi=barycentric)(places))


def _integration_weights(knots: int, start: float, stop: float) -> FloatArray:
    """Return the weights that integrate values given at 0, 1, 2, ... from `start` to `stop`."""
    places, weights = leggauss(knots)
    half = (stop - start) / 2
    return np.asarray(half * weights @ _lagrange_weights(knots, start + half * (places + 1)))
