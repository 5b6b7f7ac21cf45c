"""The Runge-Kutta method DOP853 for many states at once, each with its own step size.

The stages of a step are compiled together with the field, so that they stay in the processor.
The coefficients are SciPy's, from Hairer, Nørsett and Wanner.
"""

import os
from functools import lru_cache
from typing import Any

import numpy as np
import symengine
import sympy
from scipy.integrate import DOP853

from symred.numeric.field import EPSILON, Array, VectorField, coordinates
from symred.support.errors import InputError

MOST_STEPS = 200_000
ESCAPE = 1e6  # times the size of the cycle
_FIRST_STEP, _LEAST_STEP = 1e-2, 1e-15  # as shares of the whole time
#: Stages in one compiled function. Each nests the last, and symengine can take a time that is
#: exponential in the depth.
_DEPTH = 4
BLEW_UP = "the simulation blew up"
STIFF = f"the simulation needs over {MOST_STEPS:,} steps: its time scales lie too far apart"


def advance(
    field: VectorField,
    states: Array,
    time: float | Array,
    tolerance: float,
    scale: Array,
    epsilon: float = 0,
) -> Array:
    """Where the states are after this time; `scale` is the typical size of each variable."""
    parts = _compiled_step(field.rates, tuple(scale))
    limit = ESCAPE * np.maximum(scale.max(), abs(states).max(axis=0))
    ends, running = np.empty_like(states), np.arange(len(states))
    left = np.broadcast_to(time, len(states)).astype(float)
    least = _LEAST_STEP * left.max()
    rows = np.column_stack([states, _FIRST_STEP * left, np.full(len(states), epsilon)])
    with np.errstate(all="ignore"):
        for count in range(1, MOST_STEPS):
            sizes, stepped = rows[:, -2].copy(), rows
            for part in parts:
                stepped = part(stepped).reshape(len(rows), -1)
            error = stepped[:, -2] / tolerance**2
            accepted = error <= 1
            refused = np.flatnonzero(~accepted)
            stepped[refused] = rows[refused]
            left -= sizes * accepted
            sizes *= np.fmin(np.fmax(0.85 * error ** (-1 / 16), 0.2), 5)
            rows = stepped
            rows[:, -2] = np.minimum(sizes, left)
            if count % 8:
                continue
            done = left == 0
            stuck = ~done & (sizes < least)
            if stuck.any() or not (abs(rows[:, :-2]) < limit).all():
                raise InputError(BLEW_UP)
            if done.any():
                ends[running[done]] = rows[done, :-2]
                rows, left, running = rows[~done], left[~done], running[~done]
            if not len(running):
                return ends
    raise InputError(STIFF)


def follow(
    field: VectorField,
    state: Array,
    interval: float,
    count: int,
    tolerance: float,
    scale: Array,
    epsilon: float,
) -> Array:
    """One solution at equal intervals. Each is cut into equal steps, as few as will do."""
    first, second, third = (part.unsafe_real for part in _compiled_step(field.rates, tuple(scale)))
    early, late = (np.empty((1 + n * _DEPTH) * len(state) + 2) for n in (1, 2))
    states, row = np.empty((count, len(state) + 2)), np.append(state, [0, epsilon])
    bound, limit, size = tolerance**2, ESCAPE * np.maximum(scale.max(), abs(state)), interval
    for sample, stepped in enumerate(states):
        left = interval
        while left:
            row[-2] = size = left / (left // size + 1)
            first(row, early)
            second(early, late)
            third(late, stepped)
            error = stepped.item(-2) / bound
            if error <= 1:
                row[:], left = stepped, left - size
            size *= min(5, max(0.2, 0.85 * (error + 1e-300) ** (-1 / 16)))
            if left and size < interval / MOST_STEPS:
                raise InputError(BLEW_UP)
        if not sample % 64 and not (abs(row[:-2]) < limit).all():
            raise InputError(BLEW_UP)
    return states[:, :-2]


@lru_cache(maxsize=64)
def _compiled_step(rates: tuple[sympy.Expr, ...], scale: tuple[float, ...]) -> list[Any]:
    """Functions that in turn map (y, h, ε) to (the next y, its relative error squared, ε)."""
    y = [symengine.Symbol(symbol.name) for symbol in coordinates(len(rates))]
    h, epsilon = symengine.Symbol("h"), symengine.Symbol(EPSILON.name)
    field = [symengine.sympify(rate) for rate in rates]
    slopes: list[list[Any]] = []

    def mean(weights: Array) -> list[Any]:
        pairs = [(float(w), slope) for w, slope in zip(weights, slopes, strict=False) if w]
        return [symengine.Add(*(w * slope[i] for w, slope in pairs)) for i in range(len(y))]

    def moved(weights: Array) -> list[Any]:
        return [start + h * slope for start, slope in zip(y, mean(weights), strict=True)]

    def known() -> list[Any]:
        return [*y, h, epsilon, *(rate for slope in slopes for rate in slope)]

    parts, given = [], known()
    for count, weights in enumerate(DOP853.A):
        if count and not count % _DEPTH:
            parts.append(_function(given, known()))
            slopes = [[symengine.Symbol(f"k{n}_{x}") for x in y] for n in range(count)]
            given = known()
        stage = dict(zip(y, moved(weights), strict=True))
        slopes.append([rate.xreplace(stage) for rate in field])
    units = [float(size) ** 2 + start**2 for size, start in zip(scale, y, strict=True)]
    fifth, third = (
        symengine.Add(*(e**2 / unit for e, unit in zip(mean(weights), units, strict=True)))
        for weights in (DOP853.E5, DOP853.E3)
    )
    error = (h * fifth) ** 2 / (fifth + 0.01 * third + 1e-300)
    return [*parts, _function(given, [*moved(DOP853.B), error, epsilon])]


def _uses_llvm() -> bool:
    return symengine.have_llvm and os.environ.get("SYMENGINE_LAMBDIFY_BACKEND", "llvm") == "llvm"


def _function(inputs: list[Any], outputs: list[Any]) -> Any:
    # Higher levels of optimisation take longer to compile, and run no faster.
    options = {"backend": "llvm", "opt_level": 1} if _uses_llvm() else {}
    return symengine.Lambdify(inputs, outputs, cse=True, **options)
