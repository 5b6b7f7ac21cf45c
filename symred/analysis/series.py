"""The frequency and the eigenvalues of a state that is locked at every ε, as series in ε.

Everything is first computed in floats. If the normal form has symbols, that is done at several
seeded values of them, called probes: a sum that vanishes at all probes vanishes identically, and
`formulas.py` then writes out only the others.
"""

import math
from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from sympy import Expr, S

from symred.analysis.angles import SlowAngles
from symred.analysis.equations import SlowEquations
from symred.analysis.flow import SlowFlow
from symred.analysis.formulas import FormulaWriter
from symred.analysis.linearisation import Linearisation, in_balls, in_floats
from symred.analysis.pade import critical
from symred.analysis.perturbation import NoSeries, eigenvalue_series
from symred.analysis.records import Eigenvalue, StateSeries
from symred.network.model import Network
from symred.reduction.derive import MOST_DIGITS, derive
from symred.reduction.precision import scales_of
from symred.results.evaluate import evaluate
from symred.results.expansion import Expansion
from symred.support.arrays import ComplexArray, FloatArray
from symred.support.errors import InputError
from symred.support.feedback import held_notes, note
from symred.support.messages import listed
from symred.support.spelling import option

#: The size of the values in each probe: near 1, small and large.
_PROBE_SIZES = (1, 1, 1e-3, 1e2, 0.3)
#: The chance that a value is negative, in turn: all positive, all negative, and mixed.
_PROBE_NEGATIVE_CHANCES = (0, 1, 0.5)
#: Values that the network refuses are drawn again, until each size has met each sign three times.
_MAX_DRAWS = 45
#: A sum in floats keeps enough digits if it is this many times its noise.
_MIN_SIGNAL_TO_NOISE = 1e8
#: If the network's rates differ by more bits than this, a sum may drop below its noise unnoticed.
_MAX_SCALE_BITS = 15
#: Balls take an object for each term, so larger normal forms stay in floats.
_MAX_TERMS_IN_BALLS = 20_000
#: The noise is a generous bound, so digits are kept down to this fraction of it.
_LAST_DIGIT_OF_FLOATS = 1e-2
#: The same for a [model], whose error estimates are tighter.
_LAST_DIGIT_OF_MODEL = 1e-1


def state_series(equations: SlowEquations, phases: Sequence[Expr]) -> StateSeries:
    """Return the series of the state with these phases, or refuse it if it is not locked."""
    angles, expansion, _ = equations
    theta = np.array(phases, dtype=float)
    probes = [in_floats(SlowFlow.of(angles, numbers), theta) for numbers in _probes(expansion)]
    _check_locked(angles, probes)
    if not expansion.parameters and (better := _with_more_digits(equations, phases, probes[0])):
        probes = [better]
        _check_locked(angles, probes)
    is_ring = len(angles) > 1 and all(p.jacobians.are_circulant(p.noise).all() for p in probes)
    if expansion.parameters and not is_ring and not all(map(_has_one_eigenvalue, probes)):
        raise InputError(
            f"no symmetry gives this state's eigenvalues as formulas; use {option('values')} for "
            f"{listed(expansion.parameters)}, or take a ring in the order of its nodes"
        )
    wavenumbers = _wavenumbers(angles) if is_ring else [None] * len(angles)
    frequencies = [_above(probe.velocities, probe.velocity_noise).T for probe in probes]
    spectra = [_spectrum(probe, is_ring) for probe in probes]
    parts = [np.array([spectrum.real, spectrum.imag]) for spectrum in spectra]
    if expansion.parameters:
        writer = FormulaWriter(angles, expansion, phases)
        return writer.series(np.array(frequencies), np.array(parts), wavenumbers)

    noise = probes[0].noise
    last_digit = _LAST_DIGIT_OF_MODEL if expansion.is_of_model else _LAST_DIGIT_OF_FLOATS
    real, imaginary = _rounded(parts[0], last_digit * noise).tolist()
    frequency = _rounded(frequencies[0], last_digit * probes[0].velocity_noise.T)
    frequency[:, 0] = np.array(angles.omega, dtype=float)
    return StateSeries(
        tuple(theta.tolist()),
        tuple(map(tuple, frequency[angles.frequency_sources].tolist())),
        tuple(
            Eigenvalue(tuple(re), tuple(im), q)
            for re, im, q in zip(real, imaginary, wavenumbers, strict=True)
        ),
        critical(spectra[0].real, noise, probes[0].sizes),
    )


def _has_one_eigenvalue(probe: Linearisation) -> bool:
    """Return whether the Jacobian of the slow angles is a multiple of the identity at each order.

    That is so for one slow angle, and for the synchronous leaves of a star whose hub does not lock.
    """
    if len(probe.jacobians.angles) <= 1:
        return True
    matrices = probe.jacobians.of_slow_angles()
    rest = matrices - matrices[:, :1, :1] * np.eye(matrices.shape[1])
    return bool((abs(rest).max(axis=(1, 2)) <= probe.noise).all())


def _wavenumbers(angles: SlowAngles) -> list[int | None]:
    """Return the q of each eigenvalue of a ring. Without a drive, q = 0 has none."""
    count = angles.oscillators
    return [q - count if 2 * q > count else q for q in range(count - len(angles), count)]


def _with_more_digits(
    equations: SlowEquations, phases: Sequence[Expr], rough: Linearisation
) -> Linearisation | None:
    """Derive and sum again with more digits, if sums cancel in floats, as with a small μ."""
    angles, expansion, network = equations
    if expansion.is_of_model:
        return None
    sizes = abs(rough.velocities), abs(rough.jacobians.values).max(axis=1, initial=0)
    cancels = any(
        ((noise < size) & (size < _MIN_SIGNAL_TO_NOISE * noise)).any()
        for size, noise in zip(sizes, (rough.velocity_noise, rough.noise), strict=True)
    )
    if isinstance(network, Network):
        scales, order = scales_of(network), expansion.order
        is_needed = cancels or (scales.spread > _MAX_SCALE_BITS and order > 1)
        is_small = len(expansion.phase) <= _MAX_TERMS_IN_BALLS
        if is_needed and is_small and all((phase / S.Pi).is_Rational for phase in phases):
            # Each order can cancel `max(scales)` bits, and a digit is more than 3 bits.
            digits = min(MOST_DIGITS, 40 + order * max(scales) // 3)
            with held_notes(), suppress(InputError):  # it may be too large
                precise = derive(
                    network, order, digits=digits, normal_form=True, slow=expansion.slow
                )
                return in_balls(angles, precise, phases, digits)
    if cancels:
        note("the series' terms cancel in floats, so a small coefficient may be missing")
    return None


def _probes(expansion: Expansion) -> list[Expansion]:
    """Return the normal form in floats: once, or at several seeded values of its symbols."""
    if not expansion.parameters:
        return [expansion if expansion.has_floats else evaluate(expansion, {})]
    random, count = np.random.default_rng(0), len(expansion.parameters)
    found: list[Expansion] = []
    for draw in range(_MAX_DRAWS):
        chance = _PROBE_NEGATIVE_CHANCES[draw % len(_PROBE_NEGATIVE_CHANCES)]
        signs = np.where(random.random(count) < chance, -1, 1)
        values = signs * random.uniform(0.5, 1.5, count) * _PROBE_SIZES[draw % len(_PROBE_SIZES)]
        with suppress(InputError):
            found.append(evaluate(expansion, dict(zip(expansion.parameters, values, strict=True))))
        if len(found) == len(_PROBE_SIZES):
            break
    if not found:
        names = listed(expansion.parameters)
        raise InputError(f"no random values suit {names}; use {option('values')}")
    return found


def _check_locked(angles: SlowAngles, probes: Sequence[Linearisation]) -> None:
    """Refuse a state in which some slow angle moves, and name the first order at which it does."""
    drifts = np.zeros((len(probes[0].noise), len(angles)), dtype=bool)
    drifts[0] = [detuning != 0 for detuning in angles.detunings]
    for velocities, _, noise, *_ in probes:
        drifts |= (abs(angles.matrix @ velocities.T) > abs(angles.matrix) @ noise.T).T
    if drifts.any():
        order, angle = np.argwhere(drifts)[0]
        nodes = listed([angles.labels[j] for j, _ in angles.modes[angle]])
        raise InputError(
            f"this state is not locked: it fails at order {order}, where the nodes {nodes} drift "
            f"apart. With {option('epsilon')}, the state is refined to a locked one nearby"
        )


def _spectrum(probe: Linearisation, is_ring: bool) -> ComplexArray:
    """Return a row of complex coefficients for each eigenvalue."""
    if not len(probe.jacobians.angles):
        return np.zeros((0, len(probe.noise)), dtype=complex)
    if is_ring:
        rows = probe.jacobians.circulant_eigenvalues().T
    else:
        try:
            unsorted = eigenvalue_series(probe.jacobians.of_slow_angles(), probe.noise)
        except NoSeries:
            raise InputError(
                "this state's eigenvalues have no series in integer powers of ε, as its Jacobian "
                f"lacks an eigenvector; {option('epsilon')} is needed"
            ) from None
        rows = np.array(sorted(unsorted, key=_largest_first))
    return np.asarray(_above(rows.real, probe.noise) + 1j * _above(rows.imag, probe.noise))


def _largest_first(row: ComplexArray) -> list[list[float]]:
    """Return a key that sorts series by their leading coefficients, whatever the round-off."""
    return list(np.column_stack([-row.real, -row.imag]).round(9).tolist())


def _above(values: FloatArray, noise: FloatArray) -> FloatArray:
    return np.where(abs(values) > noise, values, 0.0)


def _rounded(values: FloatArray, step: FloatArray) -> FloatArray:
    """Return the values without the decimals that lie below the step."""
    return np.asarray(np.vectorize(_round, otypes=[float])(values, step))


def _round(value: float, step: float) -> float:
    return round(float(value), -math.ceil(math.log10(step))) if value and step else value
