"""Find phase equations from simulations alone (Gengel et al., section 3).

At each ε, the network is simulated and its phase velocities are fitted with a Fourier series. How
a mode's amplitude grows with ε then tells at which order that mode appears.
"""

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from symred.network.model import AnyNetwork
from symred.numeric import sampling
from symred.numeric.basis import Basis
from symred.numeric.fit import (
    POOR_CONDITION,
    CoverageError,
    FourierFit,
    check_samples,
    least_squares,
    note_poor_coverage,
)
from symred.numeric.prepare import system_of
from symred.numeric.system import Measurement, System
from symred.support.arrays import FloatArray, IntArray
from symred.support.errors import InputError
from symred.support.feedback import note, progress
from symred.support.parallel import spread

PROTOCOLS = ("ensemble", "trajectory")
#: More samples than this would take gigabytes.
_MAX_SAMPLES = 20_000_000
#: A [model] takes dozens of steps in a period, so a longer transient would exceed their limit.
_MAX_TRANSIENT_PERIODS = 10_000
#: The default length of a trajectory, which keeps a fit to a few seconds.
_TRAJECTORY_SAMPLES = 100_000
#: The usual limit on the default size of an ensemble, for the same reason.
_USUAL_ENSEMBLE_SAMPLES = 50_000
#: An ensemble may grow to this size if even the coarsest grid needs more samples.
_MAX_GRID_SAMPLES = 200_000
#: Ever shorter runs, as fractions of the full transient, for a network that locks early.
_TRANSIENT_FRACTIONS = (1, 0.6, 0.35, 0.2, 0.13)
#: A power of ε comes from this many values of ε: the smallest, where the next order disturbs least.
_POINTS_PER_SLOPE = 3


@dataclass(frozen=True, eq=False)
class FitSweep:
    """One fit for each value of ε. `symred.Reconstruction` is its public face."""

    #: The labels of the nodes that have a phase.
    nodes: tuple[str, ...]
    epsilons: tuple[float, ...]
    fits: tuple[FourierFit, ...]
    #: The frequencies of the uncoupled nodes.
    frequencies: FloatArray
    #: One of `PROTOCOLS`.
    protocol: str

    @classmethod
    def of(
        cls,
        labels: Sequence[str],
        system: System,
        epsilons: Sequence[float],
        fits: Iterable[FourierFit],
        protocol: str,
    ) -> "FitSweep":
        """Gather the fits to a system whose nodes, with or without a phase, have these labels."""
        nodes = tuple(labels[k] for k in system.phase_nodes.tolist())
        return cls(nodes, tuple(epsilons), tuple(fits), system.omega[system.phase_nodes], protocol)

    @property
    def modes(self) -> IntArray:
        """One row of indices for each mode."""
        return self.fits[0].modes

    @cached_property
    def amplitudes(self) -> FloatArray:
        """√(cos² + sin²) by ε, node and mode; for the constant, the shift of the frequency."""
        amplitudes = np.array([fit.amplitudes for fit in self.fits])
        amplitudes[:, :, 0] = [abs(fit.cos[:, 0] - self.frequencies) for fit in self.fits]
        return amplitudes

    @property
    def noise(self) -> FloatArray:
        """The noise level of `amplitudes`."""
        return np.array([fit.noise for fit in self.fits])

    @cached_property
    def powers(self) -> FloatArray:
        """By node and mode, the power of ε with which the amplitude grows; NaN below the noise."""
        return powers_of_epsilon(np.array(self.epsilons), self.amplitudes, self.noise)

    @property
    def has_powers(self) -> bool:
        """Whether there are enough values of ε for `powers`."""
        return len({abs(epsilon) for epsilon in self.epsilons} - {0}) > 1


def reconstruct(
    network: AnyNetwork,
    epsilons: Sequence[float],
    *,
    harmonics: int,
    samples: int | None,
    protocol: str,
    all_modes: bool,
    seed: int,
    executor: Executor | None,
) -> FitSweep:
    """Simulate the network at each ε, and fit its phase velocities. See `symred.reconstruct`."""
    if network.has_delays and protocol == "trajectory":
        raise InputError("the trajectory protocol is not built for delays; use the ensemble")
    if network.is_general:
        # This refuses too many unknowns before the slow search for the cycles.
        Basis(len(network.nodes), harmonics, zero_sum=False)
    system = system_of(network)
    if network.is_general and system.transient_periods > _MAX_TRANSIENT_PERIODS:
        raise InputError(
            f"a cycle attracts too weakly to fit: the amplitudes take "
            f"{system.transient_periods:,.0f} periods to settle, and the limit is "
            f"{_MAX_TRANSIENT_PERIODS:,}; use 'derive', and check it with 'verify' or 'simulate'"
        )
    basis = Basis(len(system.phase_nodes), harmonics, system.is_symmetric and not all_modes)
    samples = _default_samples(system, basis, protocol) if samples is None else samples
    check_samples(basis, samples)
    if samples > _MAX_SAMPLES:
        raise InputError(f"{samples:,} samples are too many; the limit is {_MAX_SAMPLES:,}")
    run = fits_to_ensembles if protocol == "ensemble" else _fits_to_trajectories
    fits = [fit for fit, _ in run(system, basis, epsilons, samples, seed, executor)]
    for fit, epsilon in zip(fits, epsilons, strict=True):
        round_off = 1e-14 * abs(fit.cos[:, 0])
        if (fit.residual > 0.1 * _effect_of_coupling(fit, system) + round_off).any():
            note(
                f"ε = {epsilon:g}: the fit misses over a tenth of the coupling's effect; "
                "it needs more harmonics, or ε is too large for a phase model"
            )
    return FitSweep.of(network.nodes, system, epsilons, fits, protocol)


def powers_of_epsilon(epsilons: FloatArray, sizes: FloatArray, noise: FloatArray) -> FloatArray:
    """Return the log-log slopes of sizes along their first axis, or NaN below the noise.

    A slope uses the smallest values of ε from which on the size stays above the noise.
    """
    values, chosen = np.unique(abs(epsilons), return_index=True)
    chosen = chosen[values > 0]
    x = np.log(values[values > 0]).reshape(-1, *[1] * (sizes.ndim - 1))
    stays_clear = np.logical_and.accumulate((sizes > noise)[chosen][::-1], axis=0)[::-1]
    used = stays_clear & (stays_clear.cumsum(axis=0) <= _POINTS_PER_SLOPE)
    y = np.log(np.where(used, sizes[chosen], 1))
    count = used.sum(axis=0)
    with np.errstate(invalid="ignore", divide="ignore"):
        centred = used * (x - (used * x).sum(axis=0) / count)
        slopes = (centred * y).sum(axis=0) / (centred**2).sum(axis=0)
    return np.where(count > 1, slopes, np.nan)


def fits_to_ensembles(
    system: System,
    basis: Basis,
    epsilons: Sequence[float],
    samples: int,
    seed: int,
    executor: Executor | None,
) -> Iterator[tuple[FourierFit, Measurement]]:
    """Yield, for each ε, a fit to the ends of short runs, together with those ends."""
    nodes, least_side = len(system.phase_nodes), 2 * basis.harmonics + 2
    starts = sampling.even_phases(nodes, basis.axes, samples, least_side, seed)
    for epsilon in progress(epsilons, "fits to simulations", len(epsilons)):
        advice = "the network locks before its amplitudes settle; try a smaller ε"
        with _errors_explained(epsilon, advice):
            yield _fit_to_ensemble(system, basis, epsilon, starts, executor)


def _fit_to_ensemble(
    system: System, basis: Basis, epsilon: float, targets: FloatArray, executor: Executor | None
) -> tuple[FourierFit, Measurement]:
    """Fit runs that are long enough for the amplitudes to settle, but end before the phases lock.

    The first attempt starts from `targets`. The later ones are *rewound*: they start so that, by
    the first-order phase model, they end at `targets`.
    """
    attempts = [(1, False), *((fraction, True) for fraction in _TRANSIENT_FRACTIONS)]
    for fraction, is_rewound in attempts:
        transient = fraction * system.transient
        starts = sampling.rewind(system, epsilon, targets, transient) if is_rewound else targets
        data = sampling.ensemble(system, epsilon, starts, transient, executor)
        try:
            fit = least_squares(basis, *data, window=False)
        except CoverageError:
            if fraction == _TRANSIENT_FRACTIONS[-1]:
                raise
            continue
        # Rewinding costs no accuracy, so it is tried sooner than shorter runs are.
        if fit.condition < (POOR_CONDITION if is_rewound else POOR_CONDITION / 10):
            break
    unsettled = float(np.exp(-system.decay_rate * transient))
    if fraction < 1:
        note(
            f"ε = {epsilon:g}: the phases lock early, so runs were cut to t = {transient:.3g}; "
            f"amplitudes have settled only to {unsettled:.0e}"
        )
    return _with_simulation_error(fit, system, epsilon, unsettled), data


def _fits_to_trajectories(
    system: System,
    basis: Basis,
    epsilons: Sequence[float],
    samples: int,
    seed: int,
    executor: Executor | None,
) -> Iterator[tuple[FourierFit, Measurement]]:
    """Yield, for each ε, a fit to one long run, together with its samples."""
    run = partial(sampling.trajectory, system, samples, seed)
    runs = spread(run, epsilons, executor, "trajectories")
    advice = "the network synchronises, or the run is short; use the ensemble protocol"
    for epsilon in epsilons:
        with _errors_explained(epsilon, advice):
            data = sampling.measure(system, next(runs), epsilon, executor)
            fit = least_squares(basis, *data, window=True)
            yield _with_simulation_error(fit, system, epsilon), data


def _default_samples(system: System, basis: Basis, protocol: str) -> int:
    if protocol == "trajectory":
        return _TRAJECTORY_SAMPLES
    # With m harmonics, the fine grid mistakes only harmonics beyond 3m + 9 for fitted ones.
    fine = 2 * (4 * basis.harmonics + 10) ** basis.axes
    coarse = 2 * (2 * basis.harmonics + 2) ** basis.axes
    usual = 0 if system.is_stiff else min(fine, _USUAL_ENSEMBLE_SAMPLES)  # stiff runs are slow
    on_a_grid = max(usual, min(coarse, _MAX_GRID_SAMPLES))
    return int(max(on_a_grid, 4 * basis.unknowns))


def _with_simulation_error(
    fit: FourierFit, system: System, epsilon: float, unsettled: float = 0
) -> FourierFit:
    """Add the simulation's error to the noise, and warn of a fit that should not be trusted.

    `unsettled` is the fraction of the transient that was left when the samples were taken.
    """
    note_poor_coverage(fit, f"ε = {epsilon:g}")
    error = max(10 * system.accuracy, unsettled) * _effect_of_coupling(fit, system)
    return fit._replace(noise=fit.noise + error[:, None])


def _effect_of_coupling(fit: FourierFit, system: System) -> FloatArray:
    """Return, by node, the typical change that the coupling makes to dφ/dt."""
    shift = abs(fit.cos[:, 0] - system.omega[system.phase_nodes])
    return np.asarray(shift + np.sqrt((fit.amplitudes[:, 1:] ** 2).sum(axis=1) / 2))


@contextmanager
def _errors_explained(epsilon: float, coverage_advice: str) -> Iterator[None]:
    """Add the value of ε, and a remedy, to any error from inside the block."""
    try:
        yield
    except CoverageError as error:
        raise InputError(f"ε = {epsilon:g}: {error}: {coverage_advice}") from None
    except InputError as error:
        raise InputError(f"ε = {epsilon:g}: {error}; try a smaller ε") from None
