"""The frequency and the eigenvalues of a state that is locked at every ε, as series."""

import math
from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from sympy import Expr, S

from symred.analysis.angles import SlowAngles
from symred.analysis.equations import quietly
from symred.analysis.flow import SlowFlow
from symred.analysis.formulas import FormulaWriter
from symred.analysis.linearisation import Linearisation, in_balls, in_floats
from symred.analysis.pade import critical
from symred.analysis.perturbation import NoSeries, eigenvalue_series
from symred.analysis.records import Eigenvalue, StateSeries
from symred.network.model import Network
from symred.numeric.field import Array
from symred.reduction.derive import MOST_DIGITS, derive
from symred.reduction.precision import scales_of
from symred.results.evaluate import evaluate
from symred.results.expansion import Expansion
from symred.support.errors import InputError
from symred.support.feedback import note
from symred.support.messages import listed

_PROBES, _DRAWS = 5, 45
#: Floats serve while sums are this many times their noise, and scales within this many bits.
_CLEAR, _NARROW = 1e8, 15
#: Balls take an object for each term, so larger normal forms stay in floats.
_MOST_TERMS = 20_000
#: The noise is generous: this share of it is the last digit to keep, of floats and of a [model].
_LAST_DIGIT, _MODEL_DIGIT = 1e-2, 1e-1


def state_series(angles: SlowAngles, expansion: Expansion, phases: Sequence[Expr]) -> StateSeries:
    """The series, or the refusal of a state that is not locked."""
    theta = np.array(phases, dtype=float)
    probes = [in_floats(SlowFlow(angles, numbers), theta) for numbers in _probes(expansion)]
    _check_locked(angles, probes)
    if not expansion.parameters and (better := _sharpened(angles, expansion, phases, probes[0])):
        _check_locked(angles, probes := [better])
    is_ring = len(angles) > 1 and all(_is_circulant(angles, probe) for probe in probes)
    if expansion.parameters and len(angles) > 1 and not is_ring:
        raise InputError(
            "no symmetry gives this state's eigenvalues as formulas; use --set for "
            f"{listed(expansion.parameters)}, or take a ring in the order of its nodes"
        )
    # Without a drive, the wave 0 is the common shift.
    count = angles.oscillators
    ring = [q - count * (2 * q > count) for q in range(count - len(angles), count)]
    wavenumbers = ring if is_ring else [None] * len(angles)
    frequencies = [_above(probe.velocities, probe.velocity_noise).T for probe in probes]
    spectra = [_spectrum(angles, probe, is_ring) for probe in probes]
    parts = [np.array([spectrum.real, spectrum.imag]) for spectrum in spectra]
    if expansion.parameters:
        writer = FormulaWriter(angles, expansion, phases)
        return writer.series(np.array(frequencies), np.array(parts), wavenumbers)
    noise, share = probes[0].noise, _MODEL_DIGIT if expansion.errors else _LAST_DIGIT
    real, imaginary = _rounded(parts[0], share * noise).tolist()
    frequency = _rounded(frequencies[0], share * probes[0].velocity_noise.T)
    frequency[:, 0] = list(map(expansion.omega, angles.nodes))
    return StateSeries(
        tuple(theta.tolist()),
        tuple(map(tuple, frequency[angles.leaders].tolist())),
        tuple(
            Eigenvalue(tuple(re), tuple(im), q)
            for re, im, q in zip(real, imaginary, wavenumbers, strict=True)
        ),
        critical(spectra[0].real, noise),
    )


def _sharpened(
    angles: SlowAngles, expansion: Expansion, phases: Sequence[Expr], rough: Linearisation
) -> Linearisation | None:
    """The same from more digits, where sums cancel in floats: with a small μ, they do."""
    if not isinstance(network := angles.network, Network):
        return None
    scales, order = scales_of(network), expansion.order
    sizes = abs(rough.velocities), abs(rough.jacobians).max(axis=(1, 2))
    pairs = zip(sizes, (rough.velocity_noise, rough.noise), strict=True)
    cancels = any(((noise < size) & (size < _CLEAR * noise)).any() for size, noise in pairs)
    # With scales far apart, a sum may drop below its noise without warning.
    if not cancels and (scales.spread <= _NARROW or order == 1):
        return None
    if len(expansion.phase) <= _MOST_TERMS and all((phase / S.Pi).is_Rational for phase in phases):
        digits = min(MOST_DIGITS, 40 + order * max(scales) // 3)
        with quietly(), suppress(InputError):  # it may be too large
            precise = derive(network, order, digits=digits, normal_form=True, slow=expansion.slow)
            return in_balls(angles, precise, phases, digits)
    if cancels:
        note("the series' terms cancel in floats, so a small coefficient may be missing")
    return None


def _probes(expansion: Expansion) -> list[Expansion]:
    """The terms as floats. What holds at several seeded values of the symbols holds at all."""
    if not expansion.parameters:
        return [expansion]
    random, count = np.random.default_rng(0), len(expansion.parameters)
    found: list[Expansion] = []
    for draw in range(_DRAWS):
        # In turn all positive, all negative and mixed; near 1, small and large.
        signs = np.where(random.random(count) < (0, 1, 0.5)[draw % 3], -1, 1)
        values = signs * random.uniform(0.5, 1.5, count) * (1, 1, 1e-3, 1e2, 0.3)[draw % 5]
        with suppress(InputError):
            found.append(evaluate(expansion, dict(zip(expansion.parameters, values, strict=True))))
        if len(found) == _PROBES:
            break
    if not found:
        raise InputError(f"no random values suit {listed(expansion.parameters)}; use --set")
    return found


def _check_locked(angles: SlowAngles, probes: Sequence[Linearisation]) -> None:
    drifts = np.zeros((len(probes[0].noise), len(angles)), dtype=bool)
    drifts[0] = [detuning != 0 for detuning in angles.detunings]
    for velocities, _, noise, _ in probes:
        drifts |= abs(velocities @ angles.matrix.T) > noise @ abs(angles.matrix.T)
    if drifts.any():
        order, angle = np.argwhere(drifts)[0]
        nodes = listed([angles.labels[j] for j, _ in angles.modes[angle]])
        raise InputError(
            f"this state is not locked: it fails at order {order}, where the nodes {nodes} "
            "drift apart. With --epsilon, the state is refined to a locked one nearby"
        )


def _is_circulant(angles: SlowAngles, probe: Linearisation) -> bool:
    """Whether each oscillator sees what the first sees, so that waves are the eigenvectors."""
    count = angles.oscillators
    if not angles.tie_all or angles.network.drives > 1:
        return False
    jacobians = probe.jacobians[:, :count, :count]
    shifted = jacobians[:, 0, (np.arange(count) - np.arange(count)[:, None]) % count]
    return bool((abs(jacobians - shifted).max(axis=(1, 2)) <= probe.noise).all())


def _spectrum(angles: SlowAngles, probe: Linearisation, is_ring: bool) -> Array:
    """A row of complex coefficients for each eigenvalue."""
    jacobians, noise = probe.jacobians, probe.noise
    if is_ring:
        first_row = jacobians[:, 0, : angles.oscillators]
        rows = np.fft.ifft(first_row, norm="forward").T[-len(angles) :]
    else:
        try:
            rows = eigenvalue_series(angles.matrix @ jacobians @ angles.lift, noise)
        except NoSeries:
            raise InputError(
                "this state's eigenvalues have no series in whole powers of ε, as its Jacobian "
                "lacks an eigenvector; --epsilon is needed"
            ) from None
        rows = np.array(sorted(rows, key=lambda row: np.c_[-row.real, -row.imag].round(9).tolist()))
    spectrum: Array = _above(rows.real, noise) + 1j * _above(rows.imag, noise)
    return spectrum


def _above(values: Array, noise: Array) -> Array:
    return np.where(abs(values) > noise, values, 0.0)


def _rounded(values: Array, step: Array) -> Array:
    """Without the decimals that lie below the step."""
    return np.asarray(np.vectorize(_round, otypes=[float])(values, step))


def _round(value: float, step: float) -> float:
    return round(float(value), -math.ceil(math.log10(step))) if value and step else value
