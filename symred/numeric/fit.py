"""The least-squares Fourier fit of phase velocities (Gengel et al., section 3.2)."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from symred.numeric.basis import Basis
from symred.numeric.field import Array
from symred.support.errors import InputError
from symred.support.feedback import note

DOUBTFUL, _HOPELESS = 100, 1e4  # condition numbers
_MARGIN = 4  # of the noise level over one estimate of the error


class CoverageError(InputError):
    """The phases leave part of the torus empty, so that modes cannot be told apart."""


class FourierFit(NamedTuple):
    """The Fourier coefficients of each node's phase velocity. `symred.Fit` explains the fields."""

    modes: Array
    cos: Array
    sin: Array
    noise: Array
    residual: Array
    condition: float
    samples: int

    @property
    def amplitudes(self) -> Array:
        """√(cos² + sin²), by node and mode."""
        amplitudes: Array = np.hypot(self.cos, self.sin)
        return amplitudes


def check_samples(basis: Basis, samples: int) -> None:
    """With fewer, a small residual would say nothing about the fit."""
    if samples < 2 * basis.unknowns:
        raise InputError(
            f"too few samples: {basis.unknowns:,} unknowns need at least {2 * basis.unknowns:,}, "
            f"not {samples:,}; use more samples or fewer harmonics"
        )


def least_squares(basis: Basis, phases: Array, velocities: Array, window: bool) -> FourierFit:
    """Solve the normal equations; where they lose digits, solve again for what is left."""
    nodes, samples = phases.shape
    check_samples(basis, samples)
    position = (np.arange(samples) + 0.5) / samples
    weights = np.sin(np.pi * position) ** 2 if window else np.ones(samples)
    weights /= weights.sum()
    gram = basis.gram(phases, weights)
    condition = _condition(np.linalg.eigvalsh(gram))
    factors = cho_factor(gram)

    def solve(signals: Array) -> Array:
        coefficients: Array = cho_solve(factors, basis.project(phases, signals * weights))
        return coefficients

    mean = velocities.mean(axis=1)
    coefficients, rest = np.zeros((basis.unknowns, nodes)), velocities - mean[:, None]
    for _ in range(1 if condition < 2 else 2):
        step = solve(rest)
        coefficients += step
        rest -= basis.evaluate(phases, step)
    coefficients[0] += mean
    # How the fit would move if the first half of the samples, or the window's ends, weighed more
    contrasts = np.cos(np.outer([1, 2], np.pi * position)) if window else [np.sign(0.5 - position)]
    error = np.max([abs(basis.phasors(solve(rest * contrast))) for contrast in contrasts], axis=0)
    error = np.maximum(error, np.median(error, axis=1, keepdims=True))
    rounding = np.finfo(float).eps * condition * abs(velocities).max(axis=1, keepdims=True)
    phasors = basis.phasors(coefficients)
    return FourierFit(
        modes=basis.modes,
        cos=phasors.real,
        sin=0.0 - phasors.imag,
        noise=_MARGIN * error + rounding,
        residual=np.sqrt(rest**2 @ weights),
        condition=condition,
        samples=samples,
    )


def _condition(eigenvalues: Array) -> float:
    if not eigenvalues[0] * _HOPELESS**2 > eigenvalues[-1]:
        raise CoverageError(
            f"the phases do not cover the torus (the condition number is above {_HOPELESS:,.0f})"
        )
    return float(np.sqrt(eigenvalues[-1] / eigenvalues[0]))


def warn_of_coverage(result: FourierFit, place: str = "") -> None:
    """Say so when the fit was possible, but only just."""
    if result.condition > DOUBTFUL:
        note(
            f"{place}the phases cover the torus poorly: the condition number is "
            f"{result.condition:,.0f}, and coefficients may be off by as many times the residual"
        )
