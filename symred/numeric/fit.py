"""Fit Fourier series to phase velocities by least squares (Gengel et al., section 3.2).

The fit also estimates its own noise. It asks how each coefficient would move if one part of the
samples had more weight than another: a coefficient that is only leakage from modes beyond the
cut-off moves by about its own size.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from symred.numeric.basis import Basis
from symred.support.arrays import FloatArray, IntArray
from symred.support.errors import InputError
from symred.support.feedback import note

#: Above this condition number, the errors of the data cost the coefficients two digits.
POOR_CONDITION = 100
#: The normal equations square the condition number, so above this they lose half their digits.
_MAX_CONDITION = 1e4
#: The noise level is this many times the estimated error. Few modes of pure noise exceed that.
_NOISE_MARGIN = 4


class CoverageError(InputError):
    """The phases leave part of the torus empty, so that modes cannot be told apart."""


class FourierFit(NamedTuple):
    """The Fourier coefficients of each node's phase velocity. `symred.Fit` explains the fields."""

    modes: IntArray
    cos: FloatArray
    sin: FloatArray
    noise: FloatArray
    residual: FloatArray
    condition: float
    samples: int

    @property
    def amplitudes(self) -> FloatArray:
        """√(cos² + sin²), by node and mode."""
        return np.hypot(self.cos, self.sin)


def check_samples(basis: Basis, samples: int) -> None:
    """Refuse so few samples that a small residual would say nothing about the fit."""
    if samples < 2 * basis.unknowns:
        raise InputError(
            f"too few samples: {basis.unknowns:,} unknowns need at least {2 * basis.unknowns:,}, "
            f"not {samples:,}; use more samples or fewer harmonics"
        )


def least_squares(
    basis: Basis, phases: FloatArray, velocities: FloatArray, window: bool
) -> FourierFit:
    """Fit velocities at phases, both of the shape (nodes, samples).

    With `window`, the samples get Hann weights, which suits consecutive samples of one run.
    """
    nodes, samples = phases.shape
    check_samples(basis, samples)
    position = (np.arange(samples) + 0.5) / samples
    weights = np.sin(np.pi * position) ** 2 if window else np.ones(samples)
    weights /= weights.sum()
    gram = basis.gram(phases, weights)
    condition = _condition_number(gram)
    factors = cho_factor(gram)

    def solve(signals: FloatArray) -> FloatArray:
        return np.asarray(cho_solve(factors, basis.project(phases, signals * weights)))

    mean = velocities.mean(axis=1)
    coefficients, rest = np.zeros((basis.unknowns, nodes)), velocities - mean[:, None]
    # Where the normal equations lose digits, a second solve for what is left regains them.
    for _ in range(1 if condition < 2 else 2):
        step = solve(rest)
        coefficients += step
        rest -= basis.evaluate(phases, step)
    coefficients[0] += mean

    # Each contrast gives more weight to the first half of the samples, or to the window's ends.
    contrasts = np.cos(np.outer([1, 2], np.pi * position)) if window else [np.sign(0.5 - position)]
    error = np.max([abs(basis.phasors(solve(rest * contrast))) for contrast in contrasts], axis=0)
    error = np.maximum(error, np.median(error, axis=1, keepdims=True))
    rounding = np.finfo(float).eps * condition * abs(velocities).max(axis=1, keepdims=True)
    phasors = basis.phasors(coefficients)
    return FourierFit(
        modes=basis.modes,
        cos=phasors.real,
        sin=0.0 - phasors.imag,  # never −0.0
        noise=_NOISE_MARGIN * error + rounding,
        residual=np.sqrt(rest**2 @ weights),
        condition=condition,
        samples=samples,
    )


def note_poor_coverage(fit: FourierFit, place: str = "") -> None:
    """Tell the user when the samples only just allowed a fit."""
    if fit.condition > POOR_CONDITION:
        note(
            f"the phases cover the torus poorly: the condition number is {fit.condition:,.0f}, "
            "and coefficients may be off by as many times the residual",
            place,
        )


def _condition_number(gram: FloatArray) -> float:
    eigenvalues = np.linalg.eigvalsh(gram)
    if not eigenvalues[0] * _MAX_CONDITION**2 > eigenvalues[-1]:
        raise CoverageError(
            "the phases do not cover the torus "
            f"(the condition number is above {_MAX_CONDITION:,.0f})"
        )
    return float(np.sqrt(eigenvalues[-1] / eigenvalues[0]))
