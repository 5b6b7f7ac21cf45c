"""Delay equations by the predictor and corrector of Adams, with equal steps, for many runs at once.

A run starts from the uncoupled motion. The kink at its start spoils the first steps, but that
error fades with the transient: all that counts is that the run ends on the torus.
"""

import numpy as np
from numpy.polynomial.legendre import leggauss

from symred.numeric.field import Array
from symred.numeric.integrate import BLEW_UP, ESCAPE, MOST_STEPS, STIFF
from symred.numeric.stuart_landau import StuartLandau
from symred.support.errors import InputError

_ORDER, _STENCIL = 8, 10  # points behind a step, and around a delayed time
_TURN = 0.1  # radians in a step
_HISTORY = 4_000_000  # amplitudes that are held at once


def _steps(system: StuartLandau, time: float, epsilon: float) -> int:
    """Enough to follow the fastest motion on the torus, and to keep the relaxation stable."""
    turning = abs(system.omega - system.frame).max() * (1.5 if system.symmetric else 2)
    relaxing = 2 * abs(epsilon) * system.pull + system.decay.max() / 2
    return int(time * (turning + relaxing) / _TURN) + 1


def settle(system: StuartLandau, phases: Array, time: float, epsilon: float) -> tuple[Array, Array]:
    """The states after this time, and the delayed links' share of G by node and state."""
    if (count := _steps(system, time, epsilon)) > MOST_STEPS:
        raise InputError(STIFF)
    starts = system.on_cycles(phases).view(complex).T
    depth = int(system.memory / time * count) + _STENCIL + 1
    batches = np.array_split(starts, min(depth * starts.size // _HISTORY + 1, starts.shape[1]), 1)
    with np.errstate(all="ignore"):
        runs = [_run(system, batch, time / count, count, depth, epsilon) for batch in batches]
    amplitudes, arriving = map(np.hstack, zip(*runs, strict=True))
    return np.ascontiguousarray(amplitudes.T).view(float), arriving


def _run(
    system: StuartLandau, state: Array, step: float, count: int, depth: int, epsilon: float
) -> tuple[Array, Array]:
    """The past and its slopes are rings: step i is at the place i, modulo the length."""
    links, frame = system.delayed, system.frame
    lags = links.delay / step
    behind = np.maximum(lags.astype(int) - _STENCIL // 2 + 1, 0)[:, None] + np.arange(_STENCIL)
    shares = _lagrange(_STENCIL, lags - behind[:, 0])
    shares = shares * (links.weight * np.exp(-1j * frame * links.delay))[:, None]
    gather = ((links.target == np.arange(len(state))[:, None])[..., None] * shares).reshape(
        len(state), -1
    )
    places, weights = leggauss(_ORDER)
    predictor = step / 2 * weights @ _lagrange(_ORDER, (places - 1) / 2)
    corrector = step / 2 * weights @ _lagrange(_ORDER + 1, (places + 1) / 2)
    turning = 1j * (system.omega - frame)[:, None]
    past = state * np.exp(-turning * step * (-np.arange(depth) % depth)[:, None, None])
    slopes = turning * past[-(-np.arange(_ORDER) % _ORDER)]
    both = np.array([predictor, corrector[1:]], dtype=complex)
    for i in range(1, count + 1):
        aged = both[:, (i - 1 - np.arange(_ORDER)) % _ORDER] @ slopes.reshape(_ORDER, -1)
        past[i % depth], state = state + aged.reshape(2, *state.shape)
        recalled = past[(i - behind) % depth, links.source[:, None]]
        arriving = gather @ recalled.reshape(behind.size, -1)
        push = epsilon * arriving
        state += corrector[0] * (system.velocity(past[i % depth], epsilon, frame) + push)
        past[i % depth], slopes[i % _ORDER] = state, system.velocity(state, epsilon, frame) + push
        if (i % 64 == 0 or i == count) and not abs(state).max() < ESCAPE:
            raise InputError(BLEW_UP)
    return state, arriving


def _lagrange(count: int, places: Array) -> Array:
    """By place: the weights with which values at 0, 1, 2, ... give their polynomial there."""
    knots, same = np.arange(count), np.eye(count, dtype=bool)
    factors = (places[:, None, None] - knots) / np.where(same, 1, knots[:, None] - knots)
    weights: Array = np.where(same, 1, factors).prod(axis=2)
    return weights
