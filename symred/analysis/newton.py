"""A damped Newton's method that solves many small systems at once."""

from collections.abc import Callable

import numpy as np

from symred.support.arrays import BoolArray, FloatArray, IntArray

#: Takes the indices of some of the systems, and a row of unknowns for each of them.
SystemFunction = Callable[[IntArray, FloatArray], FloatArray]

#: Enough for the linear convergence at a multiple zero.
_MAX_ITERATIONS = 60
#: No unknown moves further in one step. The unknowns are angles, so this keeps to a nearby zero.
_MAX_STEP = 0.5
#: The fractions of a step that are tried, until one lowers the residual.
_STEP_FRACTIONS = (1, 1 / 4, 1 / 16, 1 / 64)
#: After a step as short as this, quadratic convergence leaves only round-off.
_FINAL_STEP = 1e-9
#: Singular values below this fraction of the largest are round-off, as along a continuum of zeros.
_RANK_TOLERANCE = 1e-11


def newton(
    residuals: SystemFunction,
    jacobians: SystemFunction,
    start: FloatArray,
    noise: FloatArray,
    rank_tolerance: float = _RANK_TOLERANCE,
) -> tuple[FloatArray, BoolArray]:
    """Seek a zero near each row of `start`.

    Returns the final unknowns, and for each system whether every residual is within its `noise`.
    A start that is a zero already stays exactly as it is. No step is taken along a direction whose
    singular value is below `rank_tolerance` times the largest.
    """
    x = start.copy()
    residual = residuals(np.arange(len(x)), x)
    active = np.flatnonzero((abs(residual) > noise).any(axis=1))
    for _ in range(_MAX_ITERATIONS):
        if not len(active):
            break
        step = _least_squares(jacobians(active, x[active]), -residual[active], rank_tolerance)
        length = abs(step).max(axis=1)
        step *= (_MAX_STEP / np.maximum(_MAX_STEP, length))[:, None]
        is_stuck = np.ones(len(active), dtype=bool)
        for fraction in _STEP_FRACTIONS:
            tried = np.flatnonzero(is_stuck)
            systems = active[tried]
            moved = x[systems] + fraction * step[tried]
            trial = residuals(systems, moved)
            is_better = np.linalg.norm(trial, axis=1) < np.linalg.norm(residual[systems], axis=1)
            x[systems[is_better]] = moved[is_better]
            residual[systems[is_better]] = trial[is_better]
            is_stuck[tried[is_better]] = False
            if not is_stuck.any():
                break
        active = active[~is_stuck & (length > _FINAL_STEP)]
    return x, np.asarray((abs(residual) <= noise).all(axis=1))


def _least_squares(matrices: FloatArray, targets: FloatArray, tolerance: float) -> FloatArray:
    if not np.isfinite(matrices).all():
        matrices = np.where(np.isfinite(matrices), matrices, 0)
    if len(matrices) == 1:  # faster for one large system
        return np.asarray(np.linalg.lstsq(matrices[0], targets[0], rcond=tolerance)[0][None])
    return np.asarray((np.linalg.pinv(matrices, tolerance) @ targets[..., None])[..., 0])
