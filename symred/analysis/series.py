"""The frequency and the eigenvalues of a state that is locked at every ε, as series."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from sympy import Expr

from symred.analysis.angles import SlowAngles
from symred.analysis.flow import SlowFlow
from symred.analysis.formulas import FormulaWriter
from symred.analysis.pade import critical
from symred.analysis.perturbation import NoSeries, eigenvalue_series
from symred.analysis.records import Eigenvalue, StateSeries
from symred.numeric.field import Array
from symred.results.evaluate import evaluate
from symred.results.expansion import Expansion
from symred.support.errors import InputError
from symred.support.messages import listed

_PROBES, _DRAWS = 5, 45


def state_series(angles: SlowAngles, expansion: Expansion, phases: Sequence[Expr]) -> StateSeries:
    """The series, or the refusal of a state that is not locked."""
    theta = np.array(phases, dtype=float)
    flows = [SlowFlow(angles, numbers) for numbers in _probes(expansion)]
    _check_locked(flows, theta)
    is_ring = len(angles) > 1 and all(_is_circulant(flow, theta) for flow in flows)
    if expansion.parameters and len(angles) > 1 and not is_ring:
        raise InputError(
            "no symmetry gives this state's eigenvalues as formulas; use --set for "
            f"{listed(expansion.parameters)}, or take a ring in the order of its nodes"
        )
    # Without a drive, the wave 0 is the common shift.
    count = angles.oscillators
    ring = [q - count * (2 * q > count) for q in range(count - len(angles), count)]
    wavenumbers = ring if is_ring else [None] * len(angles)
    frequencies = [_above(f.velocities(theta).T, f.noise.T) for f in flows]
    spectra = [_spectrum(flow, theta, is_ring) for flow in flows]
    parts = [np.array([spectrum.real, spectrum.imag]) for spectrum in spectra]
    if expansion.parameters:
        writer = FormulaWriter(angles, expansion, phases)
        return writer.series(np.array(frequencies), np.array(parts), wavenumbers)
    frequencies[0][:, 0] = flows[0].omega
    return StateSeries(
        tuple(theta.tolist()),
        tuple(map(tuple, frequencies[0][angles.leaders].tolist())),
        tuple(
            Eigenvalue(tuple(re), tuple(im), q)
            for re, im, q in zip(*parts[0].tolist(), wavenumbers, strict=True)
        ),
        critical(spectra[0].real, _noise(flows[0])),
    )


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


def _check_locked(flows: Sequence[SlowFlow], theta: Array) -> None:
    angles = flows[0].angles
    drifts = np.zeros((flows[0].order + 1, len(angles)), dtype=bool)
    drifts[0] = [detuning != 0 for detuning in angles.detunings]
    for flow in flows:
        drifts |= abs(flow.velocities(theta) @ angles.matrix.T) > flow.noise @ abs(angles.matrix.T)
    if drifts.any():
        order, angle = np.argwhere(drifts)[0]
        nodes = listed([angles.labels[j] for j, _ in angles.modes[angle]])
        raise InputError(
            f"this state is not locked: it fails at order {order}, where the nodes {nodes} "
            "drift apart. With --epsilon, the state is refined to a locked one nearby"
        )


def _is_circulant(flow: SlowFlow, theta: Array) -> bool:
    """Whether each oscillator sees what the first sees, so that waves are the eigenvectors."""
    angles, count = flow.angles, flow.angles.oscillators
    if not angles.tie_all or angles.network.drives > 1:
        return False
    jacobians = flow.jacobians(theta)[:, :count, :count]
    shifted = jacobians[:, 0, (np.arange(count) - np.arange(count)[:, None]) % count]
    return bool((abs(jacobians - shifted).max(axis=(1, 2)) <= _noise(flow)).all())


def _spectrum(flow: SlowFlow, theta: Array, is_ring: bool) -> Array:
    """A row of complex coefficients for each eigenvalue."""
    angles, jacobians, noise = flow.angles, flow.jacobians(theta), _noise(flow)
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


def _noise(flow: SlowFlow) -> Array:
    noise: Array = 2 * flow.noise.max(axis=1)
    return noise


def _above(values: Array, noise: Array) -> Array:
    return np.where(abs(values) > noise, values, 0.0)
