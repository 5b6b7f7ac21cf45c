"""Reconstruct the phase equations from simulations alone."""

from collections.abc import Sequence
from concurrent.futures import Executor
from functools import cached_property
from typing import Any

import numpy as np

from symred.api.fit import Fit, ModeLike
from symred.numeric import reconstruct as fitting
from symred.numeric.reconstruct import FitSweep
from symred.support.arrays import FloatArray, IntArray
from symred.support.errors import InputError


class Reconstruction:
    """What `reconstruct` found: one `Fit` for each value of ε, in the order of `epsilons`."""

    def __init__(self, record: FitSweep) -> None:
        self._record = record

    @property
    def nodes(self) -> tuple[str, ...]:
        """The labels, in the order of the arrays' node axis and of a mode's indices."""
        return self._record.nodes

    @property
    def epsilons(self) -> tuple[float, ...]:
        """The coupling strengths that were simulated."""
        return self._record.epsilons

    @cached_property
    def fits(self) -> tuple[Fit, ...]:
        """The fit at each of `epsilons`."""
        return tuple(Fit(self.nodes, *fit) for fit in self._record.fits)

    @property
    def frequencies(self) -> FloatArray:
        """The frequencies of the uncoupled nodes."""
        return self._record.frequencies

    @property
    def modes(self) -> IntArray:
        """One row of N indices for each mode."""
        return self._record.modes

    @property
    def amplitudes(self) -> FloatArray:
        """√(cos² + sin²) by ε, node and mode; for the constant, the shift of the frequency."""
        return self._record.amplitudes

    @property
    def powers(self) -> FloatArray:
        """By node and mode, the power of ε with which the amplitude grows; NaN below the noise."""
        return self._record.powers

    def power(self, node: str | int, mode: ModeLike) -> float | None:
        """The power of ε of one mode in one node's equation, or None if it is below the noise."""
        if not self._record.has_powers:
            raise InputError("a power needs two or more values of ε, different in size and not 0")
        power = float(self.powers[self.fits[0]._locate(node, mode)[:2]])
        return None if np.isnan(power) else power

    def __repr__(self) -> str:
        values = ", ".join(f"{epsilon:g}" for epsilon in self.epsilons)
        return f"<Reconstruction of {len(self.nodes)} nodes, {len(self.modes)} modes, ε = {values}>"


def reconstruct(
    network: Any,
    epsilon: float | Sequence[float],
    *,
    harmonics: int = 4,
    samples: int | None = None,
    protocol: str = "ensemble",
    all_modes: bool = False,
    seed: int = 0,
    executor: Executor | None = None,
) -> Reconstruction:
    """Simulate the network at each ε, and fit its phase velocities with a Fourier series."""
    record = fitting.reconstruct(
        network,
        epsilon,
        harmonics=harmonics,
        samples=samples,
        protocol=protocol,
        all_modes=all_modes,
        seed=seed,
        executor=executor,
    )
    return Reconstruction(record)
