"""Solve ordinary differential equations.

`advance` moves many states at once, and `follow` samples one solution. Both use the Runge-Kutta
method DOP853, whose stages are compiled together with the field: a step then costs three calls
from Python, for any number of states. Each state has its own step size.

Compiling pays only for a small field that is not stiff. `sample` and `solve` leave the other
cases to SciPy, and turn its failures into errors.
"""

import os
import warnings
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

import numpy as np
import symengine
import sympy
from scipy.integrate import ODEintWarning, ode, odeint, solve_ivp

from symred.expressions.switches import compilable
from symred.numeric import dop853
from symred.numeric.field import EPSILON, VectorField, coordinates
from symred.support.arrays import FloatArray
from symred.support.errors import InputError

#: The most steps in one short run, or between two samples. More would take minutes.
MAX_STEPS = 200_000
#: A solution has blown up when it is this many times the size of its cycle.
ESCAPE_FACTOR = 1e6
BLEW_UP = "the simulation blew up"
TOO_STIFF = f"the simulation needs over {MAX_STEPS:,} steps: its time scales lie too far apart"

#: The first step, as a fraction of the whole time. The error control soon corrects it.
_FIRST_STEP = 1e-2
#: A step below this fraction of the whole time is lost in round-off, as at a singularity.
_SMALLEST_STEP = 1e-15
#: Aim this much below the step that would just meet the tolerance, so that few are rejected.
_SAFETY = 0.85
#: The least and the most by which one step may multiply the step size; the usual choices.
_MIN_GROWTH = 0.2
_MAX_GROWTH = 5
#: The error of a step grows as h⁸, and the compiled step returns its square.
_STEP_EXPONENT = -1 / 16
#: Stages in one compiled function. Each nests the one before, and symengine can take a time that
#: is exponential in the depth.
_STAGES_PER_FUNCTION = 4
#: Steps, or samples, between two looks for a blow-up. A look costs as much as a step.
_STEPS_PER_CHECK = 8
_SAMPLES_PER_CHECK = 64
#: Above this dimension, a full Jacobian costs LSODA more time than its longer steps save.
_MAX_JACOBIAN_SIZE = 50
#: LSODA refuses a relative tolerance near round-off, so this one stands for none.
_LEAST_RELATIVE_TOLERANCE = 3e-14

#: The right-hand side f(t, y) of one system of equations.
Rates = Callable[[float, FloatArray], FloatArray]


def advance(
    field: VectorField,
    states: FloatArray,
    time: float | FloatArray,
    tolerance: float,
    scale: FloatArray,
    epsilon: float = 0,
) -> FloatArray:
    """Return where the states, one in each row, are after `time`, which may differ by state.

    `scale` is the typical size of each variable, and `tolerance` the relative error of a step.
    """
    parts = _compiled_step(field.rates, tuple(scale))
    limit = ESCAPE_FACTOR * np.maximum(scale.max(), abs(states).max(axis=0))
    ends, running = np.empty_like(states), np.arange(len(states))
    remaining = np.broadcast_to(time, len(states)).astype(float)
    smallest = _SMALLEST_STEP * remaining.max()
    # Each row is a state, its step size and ε. A step leaves its error in the place of the size.
    rows = np.column_stack([states, _FIRST_STEP * remaining, np.full(len(states), epsilon)])
    with np.errstate(all="ignore"):
        for count in range(1, MAX_STEPS):
            sizes, stepped = rows[:, -2].copy(), rows
            for part in parts:
                stepped = part(stepped).reshape(len(rows), -1)
            error = stepped[:, -2] / tolerance**2
            accepted = error <= 1
            rejected = np.flatnonzero(~accepted)
            stepped[rejected] = rows[rejected]
            remaining -= sizes * accepted
            sizes *= np.fmin(np.fmax(_SAFETY * error**_STEP_EXPONENT, _MIN_GROWTH), _MAX_GROWTH)
            rows = stepped
            rows[:, -2] = np.minimum(sizes, remaining)
            if count % _STEPS_PER_CHECK:
                continue
            done = remaining == 0
            stuck = ~done & (sizes < smallest)
            if stuck.any() or not (abs(rows[:, :-2]) < limit).all():
                raise InputError(BLEW_UP)
            if done.any():
                ends[running[done]] = rows[done, :-2]
                rows, remaining, running = rows[~done], remaining[~done], running[~done]
            if not len(running):
                return ends
    raise InputError(TOO_STIFF)


def follow(
    field: VectorField,
    state: FloatArray,
    interval: float,
    count: int,
    tolerance: float,
    scale: FloatArray,
    epsilon: float,
) -> FloatArray:
    """Return one solution at the times `interval` × (1, ..., `count`), with a row for each.

    The other arguments are those of `advance`. Steps end on the samples, so none is interpolated.
    """
    # `unsafe_real` writes into a given array without checking it, which is several times faster.
    first, second, third = (part.unsafe_real for part in _compiled_step(field.rates, tuple(scale)))
    early, late = (np.empty((1 + n * _STAGES_PER_FUNCTION) * len(state) + 2) for n in (1, 2))
    samples, row = np.empty((count, len(state) + 2)), np.append(state, [0, epsilon])
    limit = ESCAPE_FACTOR * np.maximum(scale.max(), abs(state))
    squared_tolerance, smallest, size = tolerance**2, _SMALLEST_STEP * interval, interval
    for index, stepped in enumerate(samples):
        remaining, steps = interval, 0
        while remaining and size > smallest and steps < MAX_STEPS:
            row[-2] = size = remaining / (remaining // size + 1)  # equal steps, as few as will do
            first(row, early)
            second(early, late)
            third(late, stepped)
            error = stepped.item(-2) / squared_tolerance
            if error <= 1:
                row[:], remaining = stepped, remaining - size
            growth = _SAFETY * (error + 1e-300) ** _STEP_EXPONENT
            size *= min(_MAX_GROWTH, max(_MIN_GROWTH, growth))
            steps += 1
        if remaining or not (count - 1 - index) % _SAMPLES_PER_CHECK:
            if size <= smallest or not (abs(row[:-2]) < limit).all():
                raise InputError(BLEW_UP)
            if remaining:
                raise InputError(TOO_STIFF)
    return samples[:, :-2]


def sample(
    rates: Rates, state: FloatArray, times: FloatArray, errors: FloatArray, per_node: int = 1
) -> FloatArray:
    """Return the solution from `state` at times[0], with a row for each of the times.

    `errors` is the absolute error that a step may make in each variable. This uses LSODA, which
    needs few calls of `rates`, turns implicit where the equations are stiff, and keeps no steps.
    In a large network, its implicit steps ignore the weak coupling between nodes, each of which has
    `per_node` consecutive variables. That can shorten steps, but costs no accuracy.
    """
    bands = {"ml": per_node - 1, "mu": per_node - 1} if len(state) > _MAX_JACOBIAN_SIZE else {}
    tolerances = {"rtol": _LEAST_RELATIVE_TOLERANCE, "atol": errors}
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("error", ODEintWarning)
        try:
            rows = odeint(rates, state, times, tfirst=True, mxstep=MAX_STEPS, **tolerances, **bands)
        except ODEintWarning:
            # From a start on a slow manifold, LSODA can overlook the stiffness and stall.
            rows = _sample_implicitly(rates, state, times, errors, bands)
    if not np.isfinite(rows).all():
        raise InputError(BLEW_UP)
    return np.asarray(rows)


def _sample_implicitly(
    rates: Rates, state: FloatArray, times: FloatArray, errors: FloatArray, bands: Mapping[str, int]
) -> FloatArray:
    """Do the work of `sample` with implicit (BDF) steps from the start."""
    solver = ode(rates).set_integrator(
        "vode",
        method="bdf",
        with_jacobian=True,
        rtol=_LEAST_RELATIVE_TOLERANCE,
        atol=errors,
        nsteps=MAX_STEPS,
        lband=bands.get("ml"),
        uband=bands.get("mu"),
    )
    solver.set_initial_value(state, times[0])
    rows = [state]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # a failure is raised below
        for time in times[1:]:
            rows.append(rows[-1] if time == solver.t else solver.integrate(time).copy())
            if not solver.successful():
                raise InputError(f"{BLEW_UP}, or its time scales lie too far apart")
    return np.array(rows)


def solve(rates: Rates, span: tuple[float, float], state: FloatArray, **options: Any) -> Any:
    """Return the result of `scipy.integrate.solve_ivp`, unless it stopped before the end."""
    result = solve_ivp(rates, span, state, **options)
    if not result.success:
        raise InputError(f"the integration failed: {result.message.rstrip('.').lower()}")
    return result


@lru_cache(maxsize=64)
def _compiled_step(
    rates: tuple[sympy.Expr, ...], scale: tuple[float, ...]
) -> list[symengine.Lambdify]:
    """Return functions that in turn map (y, h, ε) to (the next y, its squared error, ε).

    Each passes on its inputs together with the slopes of the stages so far.
    """
    state = [symengine.Symbol(symbol.name) for symbol in coordinates(len(rates))]
    step, epsilon = symengine.Symbol("h"), symengine.Symbol(EPSILON.name)
    field = [compilable(rate) for rate in rates]
    slopes: list[list[symengine.Expr]] = []

    def mean_slope(weights: Mapping[int, float]) -> list[symengine.Expr]:
        return [
            symengine.Add(*(weight * slopes[stage][i] for stage, weight in weights.items()))
            for i in range(len(state))
        ]

    def moved(weights: Mapping[int, float]) -> list[symengine.Expr]:
        return [y + step * slope for y, slope in zip(state, mean_slope(weights), strict=True)]

    def known() -> list[symengine.Expr]:
        return [*state, step, epsilon, *(rate for slope in slopes for rate in slope)]

    def squared_norm(weights: Mapping[int, float]) -> symengine.Expr:
        columns = zip(mean_slope(weights), scale, state, strict=True)
        return symengine.Add(*(e**2 / (float(size) ** 2 + y**2) for e, size, y in columns))

    parts, inputs = [], known()
    for count, weights in enumerate(dop853.STAGES):
        if count and not count % _STAGES_PER_FUNCTION:
            parts.append(_compile(inputs, known()))
            slopes = [[symengine.Symbol(f"k{n}_{y}") for y in state] for n in range(count)]
            inputs = known()
        stage = dict(zip(state, moved(weights), strict=True))
        slopes.append([rate.xreplace(stage) for rate in field])
    # Hairer's blend of the two embedded errors, which behaves like an error of order 8.
    fifth, third = squared_norm(dop853.FIFTH_ORDER_ERROR), squared_norm(dop853.THIRD_ORDER_ERROR)
    error = (step * fifth) ** 2 / (fifth + 0.01 * third + 1e-300)
    return [*parts, _compile(inputs, [*moved(dop853.STEP), error, epsilon])]


def _compile(inputs: list[symengine.Expr], outputs: list[symengine.Expr]) -> symengine.Lambdify:
    backend = os.environ.get("SYMENGINE_LAMBDIFY_BACKEND", "llvm")
    # symengine does not document `opt_level`. Its default takes twice as long to compile, which
    # is most of the time of a short run.
    uses_llvm = symengine.have_llvm and backend == "llvm"
    options = {"backend": "llvm", "opt_level": 1} if uses_llvm else {}
    return symengine.Lambdify(inputs, outputs, cse=True, **options)
