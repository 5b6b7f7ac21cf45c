"""How far the slow angles are from locking, as numbers whose signs decide it."""

import numpy as np
from scipy import sparse

from symred.analysis.flow import FlowAt
from symred.results.fourier import FourierSeries
from symred.support.arrays import ComplexArray, FloatArray

#: Points on the circle for each harmonic, so that one lies close to every extremum.
_POINTS_PER_HARMONIC = 16
#: The highest maxima on that grid that are refined, since the grid may rank close ones wrongly.
_REFINED_PEAKS = 3
#: Newton steps for each. From so close a start, they reach round-off.
_NEWTON_STEPS = 4


def rate_bounds(flow: FlowAt) -> tuple[FloatArray, FloatArray]:
    """Return a lower and an upper bound on each dψ/dt, both in the shape (points, angles)."""
    layout = flow.layout
    if len(layout.angles) == 1:
        least, greatest = np.hsplit(rate_extremes(flow), 2)
        return least, greatest
    is_constant = abs(layout.modes).sum(axis=1) == 0
    by_angle = layout.angles.matrix @ layout.by_node
    mean = flow.detuning + (by_angle @ (flow.phasors.real * is_constant).T).T
    swing = (abs(by_angle) @ (abs(flow.phasors) * ~is_constant).T).T
    return mean - swing, mean + swing


def rate_extremes(flow: FlowAt) -> FloatArray:
    """Return the least and the greatest dψ/dt of a single slow angle, in the shape (points, 2).

    A flow on a circle has a stable zero exactly if the first is negative and the second positive.
    """
    extremes = np.empty((len(flow), 2))
    highest = int(abs(flow.layout.slow_modes.data).max(initial=0))
    for batch in flow.layout.batches(len(flow), _POINTS_PER_HARMONIC * (highest + 1)):
        harmonics = _harmonics(flow.take(batch))
        extremes[batch] = np.column_stack([-_maximum(-harmonics), _maximum(harmonics)])
    return extremes + flow.detuning


def _harmonics(flow: FlowAt) -> ComplexArray:
    """Return the c[point, k] of dψ/dt = detuning + Re Σ c[point, k] exp(ikψ)."""
    layout = flow.layout
    k = layout.slow_modes.toarray()[:, 0].astype(int)
    weights = layout.angles.matrix.toarray()[0, layout.node]
    shape = abs(k).max(initial=0) + 1, len(layout)
    collect = sparse.csr_array((weights, (abs(k), np.arange(len(layout)))), shape=shape)
    return np.asarray((collect @ np.where(k < 0, flow.phasors.conj(), flow.phasors).T).T)


def _maximum(harmonics: ComplexArray) -> FloatArray:
    """Return the maximum of each row's series, by Newton's method from the peaks of a grid."""
    count, size = len(harmonics), _POINTS_PER_HARMONIC * harmonics.shape[1]
    spacing = 2 * np.pi / size
    values = np.fft.ifft(harmonics, size, norm="forward").real
    is_peak = (values >= np.roll(values, 1, axis=1)) & (values >= np.roll(values, -1, axis=1))
    ranked = np.argpartition(np.where(is_peak, -values, np.inf), _REFINED_PEAKS, axis=1)
    psi = spacing * ranked[:, :_REFINED_PEAKS].reshape(1, -1)
    weights = np.repeat(harmonics, _REFINED_PEAKS, axis=0).T
    series = FourierSeries.of_harmonics(np.ones(harmonics.shape[1]))
    slope, curvature = series.derivative(), series.derivative().derivative()
    for _ in range(_NEWTON_STEPS):
        second = curvature(psi, weights)
        psi -= np.clip(
            slope(psi, weights) / np.where(second < 0, second, np.inf), -spacing, spacing
        )
    return np.asarray(series(psi, weights).reshape(count, _REFINED_PEAKS).max(axis=1))
