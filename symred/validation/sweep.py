"""Fitted coefficients against the series, over a sweep of ε."""

from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np

from symred.network.model import Network
from symred.numeric.basis import count_unknowns
from symred.numeric.field import Array
from symred.numeric.reconstruct import Reconstruction, reconstruct
from symred.numeric.sampling import full_transient
from symred.numeric.stuart_landau import StuartLandau
from symred.results.expansion import Expansion
from symred.support.errors import InputError

MOST_NODES = 12
_MOST_TURNS = 100  # of the fastest motion, in one run
_MOST_UNKNOWNS, _MOST_HARMONICS = 750, 8
#: In units of `strong_coupling`: small enough for the first omitted order to dominate.
_EPSILONS = 0.005 * 2.0 ** np.arange(5)


class Sweep(NamedTuple):
    """Arrays are by ε, node and mode."""

    reconstruction: Reconstruction
    #: The amplitude of fit − series.
    difference: Array
    #: By ε: the error of the fit itself.
    noise: Array
    #: By node and mode: the order at which the series first has it, or 0.
    first_order: Array
    #: The power of ε with which the largest difference falls; None if it is within the noise.
    power: float | None


def strong_coupling(model: StuartLandau) -> float:
    """The ε at which the coupling rivals the attraction of the cycles; 1, 2 or 5 times 10ⁿ."""
    pull = (model.strength * np.hypot(1, model.alpha)).max()
    exact = model.mu.min() / pull if pull else 1.0
    return min(_decade(exact), key=lambda value: abs(np.log(value / exact)))


def _decade(value: float) -> list[float]:
    return [float(f"{digit}e{np.floor(np.log10(value)):.0f}") for digit in (1, 2, 5, 10)]


def obstacle(model: StuartLandau) -> str | None:
    """Why simulations would take too long, if they would."""
    if len(model.mu) > MOST_NODES:
        return f"{len(model.mu):,} nodes are too many to simulate"
    turning = np.ptp(model.omega) / 2 if model.symmetric else abs(model.omega).max()
    if max(turning, model.mu.max() / 2) * full_transient(model) > 2 * np.pi * _MOST_TURNS:
        return "the time scales lie too far apart to simulate"
    return None


def sweep(
    network: Network,
    model: StuartLandau,
    expansion: Expansion,
    tolerance: float,
    seed: int,
    executor: Executor | None,
) -> Sweep:
    """Fit the simulated network, and compare. `tolerance` is the series' own rounding."""
    epsilons = np.array([float(f"{x:.3g}") for x in strong_coupling(model) * _EPSILONS])
    harmonics, nodes = _harmonics(model, expansion.order), len(network.nodes)
    samples = 2 * (2 * harmonics + 4) ** (nodes - model.symmetric)
    fitted = reconstruct(
        network,
        epsilons.tolist(),
        harmonics=harmonics,
        samples=samples,
        seed=seed,
        executor=executor,
    )
    series = _dense(expansion, fitted.modes)
    series[0, :, 0] = model.omega
    predicted = np.tensordot(epsilons[:, None] ** np.arange(len(series)), series, axes=1)
    difference = abs(np.array([fit.cos - 1j * fit.sin for fit in fitted.fits]) - predicted)
    # Modes beyond the cut-off bias a fit as far as the samples lie unevenly.
    noise = np.array([f.noise.max() + (f.condition - 1) * f.residual.max() for f in fitted.fits])
    noise += tolerance * epsilons * abs(series[1]).max()
    largest = difference.max(axis=(1, 2))
    clear = np.flatnonzero(largest > 5 * noise)[:2]
    slope = np.diff(np.log(largest[clear])) / np.diff(np.log(epsilons[clear]))
    first_order = np.where(series[1:].any(axis=0), 1 + (series[1:] != 0).argmax(axis=0), 0)
    return Sweep(fitted, difference, noise, first_order, float(slope[0]) if len(slope) else None)


def _harmonics(model: StuartLandau, order: int) -> int:
    """Enough for the modes of the next order too, as far as the fit stays quick."""
    windings = [abs(p - q - (j == k)) for k, _, powers in model.monomials for j, p, q in powers]
    widest, nodes = max([1, *windings]), len(model.mu)
    for harmonics in range(
        min(widest * max(order + 1, 6), _MOST_HARMONICS), max(widest, 2) - 1, -1
    ):
        if count_unknowns(nodes, harmonics, model.symmetric) <= _MOST_UNKNOWNS:
            return harmonics
    raise InputError(f"{nodes} nodes have too many modes to fit")


def _dense(expansion: Expansion, modes: Array) -> Array:
    """cos − i·sin by order, node and fitted mode."""
    places = {}
    for place, row in enumerate(modes.tolist()):
        for sign in (-1, 1):
            places[tuple((j, sign * index) for j, index in enumerate(row) if index)] = place, sign
    series = np.zeros((expansion.order + 1, len(expansion.nodes), len(modes)), dtype=complex)
    for node, order, mode, cos, sin, _ in expansion.phase:
        if mode in places:
            place, sign = places[mode]
            series[order, node, place] += complex(float(cos), -sign * float(sin) if mode else 0)
    return series
