"""Compare the series with Fourier coefficients that are fitted to simulations at small ε.

If the series is right through order n, the difference between the two falls as εⁿ⁺¹.
"""

from collections.abc import Sequence
from concurrent.futures import Executor

import numpy as np

from symred.numeric.basis import Basis, count_unknowns
from symred.numeric.fit import least_squares
from symred.numeric.reconstruct import FitSweep, fits_to_ensembles
from symred.numeric.system import System
from symred.support.arrays import FloatArray
from symred.support.errors import InputError
from symred.validation.phase_flow import PhaseFlow
from symred.validation.report import FitComparison

#: The largest network that is simulated. Compiling the steps of a larger one takes too long.
MAX_SIMULATED_NODES = 12
#: The most periods of the fastest motion in one run, which keeps a verification to seconds.
_MAX_PERIODS = 100
#: The size of a fit that still takes about a second.
_MAX_UNKNOWNS = 750
#: The highest harmonic that is fitted. Higher ones cannot spoil the comparison (`compare_fits`).
_MAX_HARMONICS = 8
#: In units of `strong_coupling`: small enough for the first omitted order to dominate.
_EPSILONS = 0.005 * 2.0 ** np.arange(5)
#: A difference must exceed its noise by this factor to count towards the power of ε.
_CLEAR_OF_NOISE = 5


def strong_coupling(system: System, flow: PhaseFlow) -> float:
    """Return the natural scale of ε: that at which the coupling rivals the cycles' attraction.

    It is lowered if small divisors make a normal form's change of variables fail earlier, and
    rounded to 1, 2 or 5 times a power of ten.
    """
    exact = system.decay_rate / 2 / system.coupling_bound if system.coupling_bound else 1.0
    while exact > 1e-30 and not flow.is_invertible(exact / 2).all():
        exact /= 2
    rounded = [float(f"{digit}e{np.floor(np.log10(exact)):.0f}") for digit in (1, 2, 5, 10)]
    return min(rounded, key=lambda value: abs(np.log(value / exact)))


def why_not_simulated(system: System) -> str | None:
    """Return the reason if simulations would take too long."""
    if len(system.omega) > MAX_SIMULATED_NODES:
        return f"{len(system.omega):,} nodes are too many to simulate"
    if system.is_stiff or system.transient_periods > _MAX_PERIODS:
        return "the time scales lie too far apart to simulate"
    return None


def simulation_noise(system: System, velocities: FloatArray, epsilon: float) -> float:
    """Return a bound on the error of these simulated phase velocities."""
    rounding = 4 * np.finfo(float).eps * abs(velocities).max()
    return float(10 * system.accuracy * epsilon * system.coupling_bound + rounding)


def compare_fits(
    labels: Sequence[str],
    system: System,
    flow: PhaseFlow,
    errors: FloatArray,
    seed: int,
    executor: Executor | None,
) -> FitComparison:
    """Fit the simulated network and compare. `errors` are the series' own, by order 1..n.

    The difference is itself fitted, at the same samples. So the modes beyond the cut-off, which
    leak into any fit, do not spoil the comparison.
    """
    epsilons = np.array([float(f"{x:.3g}") for x in strong_coupling(system, flow) * _EPSILONS])
    basis = Basis(len(system.phase_nodes), _harmonics(system, flow.order), system.is_symmetric)
    samples = 2 * (2 * basis.harmonics + 4) ** basis.axes
    runs = fits_to_ensembles(system, basis, epsilons.tolist(), samples, seed, executor)
    fits, differences = [], []
    noise = epsilons[:, None] ** np.arange(1, flow.order + 1) @ errors
    for i, (fit, (phases, velocities)) in enumerate(runs):
        missed = flow.errors(phases, velocities, epsilons[i])[-1]
        fits.append(fit)
        differences.append(least_squares(basis, phases, missed, window=False).amplitudes)
        noise[i] += fit.condition * simulation_noise(system, velocities, epsilons[i])
    largest = np.max(differences, axis=(1, 2))
    clear = np.flatnonzero(largest > _CLEAR_OF_NOISE * noise)[:2]
    slope = np.diff(np.log(largest[clear])) / np.diff(np.log(epsilons[clear]))
    sweep = FitSweep.of(labels, system, epsilons.tolist(), fits, "ensemble")
    power = float(slope[0]) if len(slope) else None
    return FitComparison(sweep, np.array(differences), noise, power)


def _harmonics(system: System, order: int) -> int:
    """Return enough harmonics for the modes of the next order too, if the fit stays quick."""
    first, nodes = system.first_order_harmonics, len(system.phase_nodes)
    enough = first + 2 if system.is_costly else first * max(order + 1, 6)
    for harmonics in range(min(enough, _MAX_HARMONICS), max(first, 2) - 1, -1):
        if count_unknowns(nodes, harmonics, system.is_symmetric) <= _MAX_UNKNOWNS:
            return harmonics
    raise InputError(f"{nodes} nodes have too many modes to fit")
