"""The locked states at one ε: zeros of the slow angles' rates, by Newton's method."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice, product

import numpy as np

from symred.analysis.angles import SlowAngles
from symred.analysis.flow import FlowAt
from symred.analysis.records import LockedState
from symred.numeric.field import Array

_STEPS, _STRIDE, _RELAXATION = 60, 0.5, 300
#: States that are nearer than this are one, and rates below that share of the largest are zero.
_SAME, _NEUTRAL = 1e-5, 1e-9


def newton(
    rates: Callable[[Array], Array], jacobian: Callable[[Array], Array], x: Array, noise: Array
) -> Array | None:
    """A zero near x, to within the noise of each rate. Steps are short, and only lead downhill."""
    residual = rates(x)
    for _ in range(_STEPS):
        step = np.linalg.lstsq(jacobian(x), -residual, rcond=1e-11)[0]
        step *= _STRIDE / max(_STRIDE, abs(step).max())
        for share in (1, 1 / 4, 1 / 16, 1 / 64):
            if np.linalg.norm(trial := rates(x + share * step)) < np.linalg.norm(residual):
                x, residual = x + share * step, trial
                break
        else:
            break
        if abs(step).max() < 1e-13:
            break
    return x if (abs(residual) <= noise).all() else None


def relaxed(flow: FlowAt, psi: Array) -> Array:
    """Where the flow takes these slow angles, roughly. Newton's method favours no stable state."""
    rate = abs(flow.phasors) @ abs(flow.modes).sum(axis=1)
    for _ in range(_RELAXATION):
        psi = psi + flow.rates(psi) / (rate.max() or 1)
    return psi


def starts(angles: SlowAngles, seed: int) -> Iterator[Array]:
    """Slow angles to search from: the symmetric states, then seeded ones."""
    count, oscillators = len(angles), angles.oscillators
    splay = np.pad(2 * np.pi / oscillators * np.arange(oscillators), (0, angles.network.drives))
    yield from (angles.matrix @ (twist * splay) for twist in range(oscillators))
    yield from map(np.array, islice(product((0, np.pi), repeat=count), 64))
    random = np.random.default_rng(seed)
    if count == 1:
        yield from np.linspace(0, 2 * np.pi, 64, endpoint=False)[:, None] + random.random()
    else:
        yield from random.uniform(0, 2 * np.pi, (min(100 * count, 500), count))


def locked_states(flow: FlowAt, guesses: Iterable[Array]) -> list[LockedState]:
    """The distinct states that these slow angles lead to, the stable ones first.

    States with a zero eigenvalue mostly come in continuous families. One of each kind is kept.
    """
    zeros: list[Array] = []
    found: dict[object, LockedState] = {}
    for guess in guesses:
        psi = newton(flow.rates, flow.jacobian, guess, flow.noise)
        if psi is None or (zeros and abs(wrapped(zeros - psi)).max(axis=1).min() < _SAME):
            continue
        zeros.append(psi)
        state = _state(flow, wrapped(psi))
        kind = tuple(np.sign(np.real(state.eigenvalues)))
        found.setdefault(kind if 0 in state.eigenvalues else len(zeros), state)
    return sorted(found.values(), key=_rank)


def _rank(state: LockedState) -> tuple[float, list[float]]:
    growth = -1 if state.stable else float(f"{state.eigenvalues[0].real:.6g}")
    return growth, np.round(state.phases, 6).tolist()


def wrapped(angles: Array) -> Array:
    """In (−π, π], where round-off does not move π to the other end."""
    turned: Array = angles - 2 * np.pi * np.ceil(angles / (2 * np.pi) - 0.5 - 1e-12)
    return turned


def _state(flow: FlowAt, psi: Array) -> LockedState:
    theta, frequencies = flow.angles.lift @ psi, flow.frequencies(psi)
    values = np.linalg.eigvals(flow.jacobian(psi)).astype(complex)
    noise = max(_NEUTRAL * abs(values).max(), flow.noise.max())
    for part in (values.real, values.imag):
        part[abs(part) <= noise] = 0
    theta[abs(theta) < 1e-13] = 0
    eigenvalues = tuple(np.sort(values)[::-1].tolist())
    return LockedState(
        flow.epsilon, tuple(theta.tolist()), tuple(frequencies.tolist()), eigenvalues
    )
