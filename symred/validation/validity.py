"""Find the range of validity: the ε up to which each order gives dφ/dt to a tolerance.

There are two measures of the error, and the larger one counts. The omitted terms through order
n + 1 cover the whole torus, but know nothing of later orders. Simulations include every order,
but visit little of the torus when the network locks.
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from symred.numeric.sampling import ensemble
from symred.numeric.system import System
from symred.support.arrays import BoolArray, FloatArray
from symred.support.errors import InputError
from symred.support.feedback import progress
from symred.validation.fits import simulation_noise, strong_coupling
from symred.validation.phase_flow import PhaseFlow
from symred.validation.report import Validity

#: Where the error is estimated, in units of `strong_coupling`: 18 decades, in steps of √2.
_EPSILONS = 2.0 ** (np.arange(-80, 41) / 2)
#: In the same units, simulations show only noise below the first, and no torus above the second.
_SMALLEST_SIMULATED = 0.005
_LARGEST_SIMULATED = 20
#: Runs at each ε, which find the largest error to about a tenth. A costly system gets a quarter.
_RUNS = 256
#: Simulations start where the estimate reaches this fraction of the tolerance.
_START_FRACTION = 0.01
#: Simulations go on until the errors are this factor beyond the tolerance, on either side.
_OVERSHOOT = 3


def range_of_validity(
    system: System,
    flow: PhaseFlow,
    nodes: Sequence[int],
    velocity: FloatArray,
    tolerance: float,
    seed: int | None,
) -> Validity:
    """Find the errors of these nodes' equations. Without a seed, nothing is simulated.

    `velocity` is dφ/dt − ω at random points, by order 0..n+1, node and point.
    """
    factors, runs = (_EPSILONS[::2], _RUNS // 4) if system.is_costly else (_EPSILONS, _RUNS)
    epsilons = strong_coupling(system, flow) * factors
    rows = np.isin(system.phase_nodes, nodes)
    velocity = velocity[:, system.phase_nodes[rows]]
    with np.errstate(all="ignore"):
        estimated = np.array([_largest(_omitted_terms(velocity, x)) for x in epsilons])
    estimated[~np.array([flow.is_invertible(epsilon) for epsilon in epsilons])] = np.inf

    simulated = np.full_like(estimated, np.nan)
    if seed is not None:
        starts = np.random.default_rng(seed).uniform(0, 2 * np.pi, (len(rows), runs))
        simulate = partial(_simulated_errors, system, flow, rows, starts)
        chosen = (factors > _SMALLEST_SIMULATED) & (factors < _LARGEST_SIMULATED)
        simulated[chosen] = _scan(simulate, epsilons[chosen], estimated[chosen], tolerance)

    errors = np.fmax(estimated, simulated)
    limits = tuple(_crossing(epsilons, column, tolerance) for column in errors.T)
    if seed is None and system.coupling_bound:
        # If all known omitted orders vanish, a later one may not, so the range is unknown.
        limits = tuple(x if velocity[n + 1 :].any() else np.nan for n, x in enumerate(limits, 1))
    just_beyond = epsilons[epsilons > limits[-1]].min(initial=epsilons[-1])
    folds = not flow.is_invertible(just_beyond)[-1]
    radius = _radius_of_convergence(_largest(velocity)[1:])
    return Validity(epsilons, estimated, simulated, limits, radius, folds)


def _scan(
    simulate: Callable[[float], FloatArray | float],
    epsilons: FloatArray,
    estimated: FloatArray,
    tolerance: float,
) -> FloatArray:
    """Return simulated errors by ε and order, at those ε that decide a range; NaN at the others."""
    simulated = np.full_like(estimated, np.nan)
    first = int((estimated.max(axis=1) > _START_FRACTION * tolerance).argmax())
    upwards = range(first, len(epsilons))
    for i in progress(upwards, "simulations", len(upwards)):
        simulated[i] = simulate(float(epsilons[i]))
        if np.fmax(estimated[i], simulated[i]).min() > _OVERSHOOT * tolerance:
            break
    for i in reversed(range(first)):  # needed only if the estimate was too hopeful
        if simulated[i + 1].max() < tolerance / _OVERSHOOT:
            break
        simulated[i] = simulate(float(epsilons[i]))
    return simulated


def _omitted_terms(velocity: FloatArray, epsilon: float) -> FloatArray:
    """Return Σ εᵐ Ψ⁽ᵐ⁾ over m > n, for each n ≥ 1."""
    terms = velocity * epsilon ** np.arange(len(velocity))[:, None, None]
    terms = np.where(velocity, terms, 0)  # a power of ε may overflow
    return np.asarray(terms[:1:-1].cumsum(axis=0)[::-1])


def _largest(by_order: FloatArray) -> FloatArray:
    """Return the largest size at each order, over all nodes and points. NaN counts as infinite."""
    largest = abs(by_order).max(axis=(1, 2), initial=0)
    return np.where(np.isnan(largest), np.inf, largest)


def _simulated_errors(
    system: System, flow: PhaseFlow, rows: BoolArray, starts: FloatArray, epsilon: float
) -> FloatArray | float:
    """Return the largest error of each order 1..n in runs from these phases; 0 within the noise."""
    try:
        phases, velocities = ensemble(system, epsilon, starts, system.transient, None)
        errors = _largest(flow.errors(phases, velocities, epsilon)[1:, rows])
    except InputError:  # a blow-up, or amplitudes that die: there is no phase model
        return np.inf
    return np.where(errors > simulation_noise(system, velocities, epsilon), errors, 0)


def _crossing(epsilons: FloatArray, errors: FloatArray, tolerance: float) -> float:
    """Return the ε at which the errors first exceed the tolerance, by log-log interpolation."""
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


def _radius_of_convergence(sizes: FloatArray) -> float:
    """Apply the ratio test, over two orders if possible, since odd and even ones can differ."""
    span = min(2, len(sizes) - 1)
    return float((sizes[-1 - span] / sizes[-1]) ** (1 / span)) if sizes[-1] else float("inf")
