"""Up to which ε each truncation of the series gives dφ/dt to a tolerance."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from symred.numeric.field import Array
from symred.numeric.sampling import ensemble, full_transient
from symred.numeric.system import System
from symred.support.errors import InputError
from symred.support.feedback import progress
from symred.validation.motion import Motion
from symred.validation.sweep import noise, strong_coupling

#: In units of `strong_coupling`.
_EPSILONS = 2.0 ** (np.arange(-80, 41) / 2)
_SIMULATED = (0.005, 20)
_SAMPLES = 256


class Reach(NamedTuple):
    """The error of the phase models of orders 1..n."""

    epsilons: Array
    #: By ε and order: the largest error in dφ/dt that the omitted terms make, through order n+1.
    estimated: Array
    #: The same in simulations; NaN where there was none, and infinite where it failed.
    simulated: Array
    #: By order: the ε at which the larger of the two first passes the tolerance, or NaN.
    limits: tuple[float, ...]
    #: The ε beyond which the last known terms grow with their order.
    radius: float
    #: Whether a normal form's change of variables breaks down near the end of the range.
    folds: bool


def reach(
    system: System,
    motion: Motion,
    nodes: Sequence[int],
    velocity: Array,
    tolerance: float,
    seed: int | None,
) -> Reach:
    """`velocity` holds orders 0..n+1 of dφ/dt − ω. Without a seed, nothing is simulated."""
    shares, samples = (_EPSILONS[::2], _SAMPLES // 4) if system.is_costly else (_EPSILONS, _SAMPLES)
    rows, epsilons = np.isin(system.phase_nodes, nodes), strong_coupling(system, motion) * shares
    velocity = velocity[:, system.phase_nodes[rows]]
    with np.errstate(all="ignore"):
        estimated = np.array([_largest(_tails(velocity, epsilon)) for epsilon in epsilons])
    estimated[~np.array([motion.invertible(epsilon) for epsilon in epsilons])] = np.inf
    simulated = np.full_like(estimated, np.nan)
    if seed is not None:
        starts = np.random.default_rng(seed).uniform(0, 2 * np.pi, (len(rows), samples))
        chosen = np.flatnonzero((_SIMULATED[0] < shares) & (_SIMULATED[1] > shares))
        # Runs start where the estimate nears the tolerance, and go back if it was too hopeful.
        first = (estimated[chosen].max(axis=1) > tolerance / 100).argmax()
        for i in progress(chosen[first:], "simulations", len(chosen) - first):
            simulated[i] = _simulated(system, motion, rows, starts, float(epsilons[i]))
            if np.fmax(estimated[i], simulated[i]).min() > 3 * tolerance:
                break
        for i in chosen[:first][::-1]:
            if simulated[i + 1].max() < tolerance / 3:
                break
            simulated[i] = _simulated(system, motion, rows, starts, float(epsilons[i]))
    # Runs that lock visit little of the torus, so they alone would promise too much.
    errors = np.fmax(estimated, simulated)
    limits = tuple(_crossing(epsilons, column, tolerance) for column in errors.T)
    if seed is None and system.coupling_bound:  # where the next order vanishes, a later one may not
        limits = tuple(x if velocity[n + 1 :].any() else np.nan for n, x in enumerate(limits, 1))
    folds = not motion.invertible(epsilons[epsilons > limits[-1]].min(initial=epsilons[-1]))[-1]
    return Reach(epsilons, estimated, simulated, limits, _radius(_largest(velocity)[1:]), folds)


def _tails(velocity: Array, epsilon: float) -> Array:
    """Σ εᵐ Ψ⁽ᵐ⁾ over m > n, for each n ≥ 1."""
    terms = velocity * epsilon ** np.arange(len(velocity))[:, None, None]
    tails: Array = np.where(velocity, terms, 0)[:1:-1].cumsum(axis=0)[::-1]
    return tails


def _largest(by_order: Array) -> Array:
    largest = abs(by_order).max(axis=(1, 2), initial=0)
    return np.where(np.isnan(largest), np.inf, largest)


def _simulated(
    system: System, motion: Motion, rows: Array, starts: Array, epsilon: float
) -> Array | float:
    try:
        phases, velocities = ensemble(system, epsilon, starts, full_transient(system), None)
        errors = _largest(motion.misses(phases, velocities, epsilon)[1:, rows])
    except InputError:  # a blow-up, or amplitudes that die: there is no phase model
        return np.inf
    return np.where(errors > noise(system, velocities, epsilon), errors, 0)


def _crossing(epsilons: Array, errors: Array, tolerance: float) -> float:
    above = np.flatnonzero(errors > tolerance)
    if not len(above):
        return float("inf")
    i = above[0]
    if i == 0:
        return 0.0
    if errors[i - 1] == 0 or errors[i] == np.inf:
        return float(epsilons[i - 1])
    pair = slice(i - 1, i + 1)
    return float(np.exp(np.interp(np.log(tolerance), np.log(errors[pair]), np.log(epsilons[pair]))))


def _radius(sizes: Array) -> float:
    """The ratio test, over two orders where possible, since odd and even ones can differ."""
    span = min(2, len(sizes) - 1)
    return float((sizes[-1 - span] / sizes[-1]) ** (1 / span)) if sizes[-1] else float("inf")
