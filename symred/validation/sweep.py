"""Fitted coefficients against the series, over a sweep of ε."""

from collections.abc import Sequence
from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np

from symred.numeric.basis import Basis, count_unknowns
from symred.numeric.field import Array
from symred.numeric.fit import least_squares
from symred.numeric.reconstruct import FitSweep, assembled, from_ensembles
from symred.numeric.sampling import full_transient
from symred.numeric.system import System
from symred.support.errors import InputError
from symred.validation.motion import Motion

MOST_NODES = 12
_MOST_TURNS = 100  # of the fastest motion, in one run
_MOST_UNKNOWNS, _MOST_HARMONICS = 750, 8
#: In units of `strong_coupling`: small enough for the first omitted order to dominate.
_EPSILONS = 0.005 * 2.0 ** np.arange(5)


class Sweep(NamedTuple):
    """Arrays are by ε, node and mode."""

    reconstruction: FitSweep
    #: The amplitude of fit − series.
    difference: Array
    #: By ε: the error of that difference.
    noise: Array
    #: The power of ε with which the largest difference falls; None if it is within the noise.
    power: float | None


def strong_coupling(system: System, motion: Motion) -> float:
    """The ε at which the coupling rivals the attraction of the cycles, or a small divisor.

    It is 1, 2 or 5 times 10ⁿ.
    """
    exact = system.decay_rate / 2 / system.coupling_bound if system.coupling_bound else 1.0
    while exact > 1e-30 and not motion.invertible(exact / 2).all():
        exact /= 2
    return min(_decade(exact), key=lambda value: abs(np.log(value / exact)))


def _decade(value: float) -> list[float]:
    return [float(f"{digit}e{np.floor(np.log10(value)):.0f}") for digit in (1, 2, 5, 10)]


def obstacle(system: System) -> str | None:
    """Why simulations would take too long, if they would."""
    if len(system.omega) > MOST_NODES:
        return f"{len(system.omega):,} nodes are too many to simulate"
    if system.fastest_rate * full_transient(system) > 2 * np.pi * _MOST_TURNS:
        return "the time scales lie too far apart to simulate"
    return None


def noise(system: System, velocities: Array, epsilon: float) -> float:
    """The error of simulated phase velocities."""
    rounding = 4 * np.finfo(float).eps * abs(velocities).max()
    return float(10 * system.accuracy * epsilon * system.coupling_bound + rounding)


def sweep(
    labels: Sequence[str],
    system: System,
    motion: Motion,
    errors: Array,
    seed: int,
    executor: Executor | None,
) -> Sweep:
    """Fit the simulated network, and compare. `errors` is the series' own, by order 1..n.

    What the series misses is fitted at the same samples. So the modes beyond the cut-off, which
    leak into any fit, do not blur the comparison.
    """
    epsilons = np.array([float(f"{x:.3g}") for x in strong_coupling(system, motion) * _EPSILONS])
    basis = Basis(len(system.phase_nodes), _harmonics(system, motion.order), system.is_symmetric)
    samples = 2 * (2 * basis.harmonics + 4) ** basis.axes
    runs = from_ensembles(system, basis, epsilons.tolist(), samples, seed, executor)
    fits, differences = [], []
    level = epsilons[:, None] ** np.arange(1, motion.order + 1) @ errors
    for i, (fit, (phases, velocities)) in enumerate(runs):
        missed = motion.misses(phases, velocities, epsilons[i])[-1]
        fits.append(fit)
        differences.append(least_squares(basis, phases, missed, window=False).amplitudes)
        level[i] += fit.condition * noise(system, velocities, epsilons[i])
    largest = np.max(differences, axis=(1, 2))
    clear = np.flatnonzero(largest > 5 * level)[:2]
    slope = np.diff(np.log(largest[clear])) / np.diff(np.log(epsilons[clear]))
    fitted = assembled(labels, system, epsilons.tolist(), fits)
    return Sweep(fitted, np.array(differences), level, float(slope[0]) if len(slope) else None)


def _harmonics(system: System, order: int) -> int:
    """Enough for the modes of the next order too, as far as the fit stays quick."""
    widest, nodes = system.first_order_harmonics, len(system.phase_nodes)
    enough = widest + 2 if system.is_costly else widest * max(order + 1, 6)
    for harmonics in range(min(enough, _MOST_HARMONICS), max(widest, 2) - 1, -1):
        if count_unknowns(nodes, harmonics, system.is_symmetric) <= _MOST_UNKNOWNS:
            return harmonics
    raise InputError(f"{nodes} nodes have too many modes to fit")
