"""Phase equations from simulations alone (Gengel et al., section 3)."""

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

from symred.network.load import as_network
from symred.network.model import GeneralNetwork
from symred.numeric import sampling
from symred.numeric.basis import Basis
from symred.numeric.checks import checked_array, checked_integer
from symred.numeric.field import Array
from symred.numeric.fit import (
    DOUBTFUL,
    CoverageError,
    FourierFit,
    check_samples,
    least_squares,
    warn_of_coverage,
)
from symred.numeric.prepare import system_of
from symred.numeric.scaling import powers
from symred.numeric.system import System
from symred.support.errors import InputError
from symred.support.feedback import note
from symred.support.messages import suggestion
from symred.support.parallel import spread

#: Phases and their velocities, each by node and sample.
Samples = tuple[Array, Array]

PROTOCOLS = ("ensemble", "trajectory")
_MOST_SAMPLES = 20_000_000
#: Ever shorter runs: the share of the full transient, and whether the starts are rewound.
_ATTEMPTS = ((1, False), (1, True), (0.6, True), (0.35, True), (0.2, True), (0.13, True))


@dataclass(frozen=True, eq=False)
class FitSweep:
    """One fit for each value of ε, in the order of `epsilons`."""

    #: The labels, in the order of the arrays' node axis and of a mode's indices.
    nodes: tuple[str, ...]
    epsilons: tuple[float, ...]
    fits: tuple[FourierFit, ...]
    #: The frequencies of the uncoupled nodes.
    frequencies: Array
    protocol: str

    @property
    def modes(self) -> Array:
        """One row of N indices for each mode."""
        return self.fits[0].modes

    @cached_property
    def amplitudes(self) -> Array:
        """√(cos² + sin²) by ε, node and mode; for the constant, the shift of the frequency."""
        amplitudes = np.array([fit.amplitudes for fit in self.fits])
        amplitudes[:, :, 0] = [abs(fit.cos[:, 0] - self.frequencies) for fit in self.fits]
        return amplitudes

    @cached_property
    def powers(self) -> Array:
        """By node and mode, the power of ε with which the amplitude grows; NaN below the noise."""
        noise = np.array([fit.noise for fit in self.fits])
        return powers(np.array(self.epsilons), self.amplitudes, noise)

    @property
    def has_powers(self) -> bool:
        """Whether there are enough values of ε for powers."""
        return len({abs(epsilon) for epsilon in self.epsilons} - {0}) > 1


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
) -> FitSweep:
    """Simulate the network at each ε, and fit its phase velocities with modes |l_j| ≤ `harmonics`.

    The "ensemble" of short runs also works for networks that synchronise; it starts from a grid
    of at most `samples` points. One long "trajectory" needs a network that does not synchronise.
    Where a common phase shift is a symmetry, only zero-sum modes are fitted, unless `all_modes`.
    The result is the same with any `executor`, and without one.
    """
    epsilons = tuple(checked_array("epsilon", epsilon).ravel().tolist())
    if not epsilons:
        raise InputError("epsilon needs at least one value")
    if protocol not in PROTOCOLS:
        hint = suggestion(str(protocol), PROTOCOLS)
        raise InputError(f"protocol must be 'ensemble' or 'trajectory', not {protocol!r}{hint}")
    harmonics, seed = checked_integer("harmonics", harmonics, 1), checked_integer("seed", seed, 0)
    network = as_network(network)
    if isinstance(network, GeneralNetwork):
        Basis(len(network.nodes), harmonics, False)  # refuse before searching for many cycles
    system = system_of(network)
    if system.max_delay and protocol == "trajectory":
        raise InputError("the trajectory protocol is not built for delays; use the ensemble")
    basis = Basis(len(system.phase_nodes), harmonics, system.is_symmetric and not all_modes)
    samples = (
        _default_samples(basis, protocol)
        if samples is None
        else checked_integer("samples", samples, 1)
    )
    check_samples(basis, samples)
    if samples > _MOST_SAMPLES:
        raise InputError(f"{samples:,} samples are too many; the limit is {_MOST_SAMPLES:,}")
    run = from_ensembles if protocol == "ensemble" else _from_trajectories
    fits = [fit for fit, _ in run(system, basis, epsilons, samples, seed, executor)]
    for fit, value in zip(fits, epsilons, strict=True):
        if (fit.residual > 0.1 * _effect(fit, system) + 1e-14 * abs(fit.cos[:, 0])).any():
            note(
                f"ε = {value:g}: the fit misses over a tenth of the coupling's effect; "
                "it needs more harmonics, or ε is too large for a phase model"
            )
    return assembled(network.nodes, system, epsilons, fits, protocol)


def assembled(
    labels: Sequence[str],
    system: System,
    epsilons: Sequence[float],
    fits: Iterable[FourierFit],
    protocol: str = "ensemble",
) -> FitSweep:
    """The fits, with the labels of the nodes that have a phase."""
    nodes = tuple(labels[k] for k in system.phase_nodes.tolist())
    return FitSweep(nodes, tuple(epsilons), tuple(fits), system.omega[system.phase_nodes], protocol)


def _default_samples(basis: Basis, protocol: str) -> int:
    if protocol == "trajectory":
        return 100_000
    # On this grid, only harmonics beyond 3m + 9 are mistaken for fitted ones.
    fine = 2 * (4 * basis.harmonics + 10) ** basis.axes
    coarse = 2 * (2 * basis.harmonics + 2) ** basis.axes
    return int(max(min(fine, 50_000), min(coarse, 200_000), 4 * basis.unknowns))


def from_ensembles(
    system: System,
    basis: Basis,
    epsilons: Sequence[float],
    samples: int,
    seed: int,
    executor: Executor | None,
) -> Iterator[tuple[FourierFit, Samples]]:
    """For each ε, a fit to the ends of short runs, and those ends."""
    starts = sampling.even_phases(
        len(system.phase_nodes), basis.axes, samples, 2 * basis.harmonics + 2, seed
    )
    for epsilon in epsilons:
        with _at(epsilon, "the network locks before its amplitudes settle; try a smaller ε"):
            yield _ensemble_fit(system, basis, epsilon, starts, executor)


def _ensemble_fit(
    system: System, basis: Basis, epsilon: float, starts: Array, executor: Executor | None
) -> tuple[FourierFit, Samples]:
    """Runs must be long enough for the amplitudes to settle, but end before the phases lock."""
    for share, aimed in _ATTEMPTS:
        transient = share * sampling.full_transient(system)
        phases = sampling.rewind(system, epsilon, starts, transient) if aimed else starts
        data = sampling.ensemble(system, epsilon, phases, transient, executor)
        with nullcontext() if (share, aimed) == _ATTEMPTS[-1] else suppress(CoverageError):
            fit = least_squares(basis, *data, window=False)
            if fit.condition < (DOUBTFUL if aimed else DOUBTFUL / 10):
                break
    unsettled = float(np.exp(-system.decay_rate * transient))
    if share < 1:
        note(
            f"ε = {epsilon:g}: the phases lock early, so runs were cut to t = {transient:.3g}; "
            f"amplitudes have settled only to {unsettled:.0e}"
        )
    return _judged(fit, system, epsilon, unsettled), data


def _from_trajectories(
    system: System,
    basis: Basis,
    epsilons: Sequence[float],
    samples: int,
    seed: int,
    executor: Executor | None,
) -> Iterator[tuple[FourierFit, Samples]]:
    run = partial(sampling.trajectory, system, samples, seed)
    runs = spread(run, epsilons, executor, "trajectories")
    for epsilon in epsilons:
        with _at(
            epsilon, "the network synchronises, or the run is short; use the ensemble protocol"
        ):
            data = sampling.measure(system, next(runs), epsilon, executor)
            yield _judged(least_squares(basis, *data, window=True), system, epsilon), data


def _judged(fit: FourierFit, system: System, epsilon: float, unsettled: float = 0) -> FourierFit:
    """Add the simulation's error to the noise, and warn of a fit that should not be trusted."""
    warn_of_coverage(fit, f"ε = {epsilon:g}: ")
    error = max(10 * system.accuracy, unsettled) * _effect(fit, system)
    return fit._replace(noise=fit.noise + error[:, None])


def _effect(fit: FourierFit, system: System) -> Array:
    """By node, the typical change that the coupling makes to dφ/dt."""
    shift = abs(fit.cos[:, 0] - system.omega[system.phase_nodes])
    effect: Array = shift + np.sqrt((fit.amplitudes[:, 1:] ** 2).sum(axis=1) / 2)
    return effect


@contextmanager
def _at(epsilon: float, advice: str) -> Iterator[None]:
    try:
        yield
    except CoverageError as error:
        raise InputError(f"ε = {epsilon:g}: {error}: {advice}") from None
    except InputError as error:
        raise InputError(f"ε = {epsilon:g}: {error}; try a smaller ε") from None
