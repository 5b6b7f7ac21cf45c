"""The two ways to get states on the invariant torus (Gengel et al., section 3.2)."""

from concurrent.futures import Executor
from functools import partial

import numpy as np
from scipy.integrate import solve_ivp

from symred.numeric.delays import settle
from symred.numeric.field import Array
from symred.numeric.integrate import advance, follow
from symred.numeric.stuart_landau import StuartLandau
from symred.numeric.system import System, pieces
from symred.support.parallel import spread


def full_transient(system: System) -> float:
    """The time in which the amplitudes forget their start, to the accuracy of a simulation."""
    return float(-np.log(system.accuracy) / system.rate)


def even_phases(nodes: int, axes: int, samples: int, least: int, seed: int) -> Array:
    """Phases, by node and sample, that cover the first `axes` differences or phases evenly.

    Two randomly shifted grids: on a grid, modes beyond the cut-off hardly leak into a fit, and
    the second shows how much they do. Phases are random where `samples` allows no grid with
    `least` points on each axis.
    """
    random = np.random.default_rng(seed)
    side = int((samples / 2) ** (1 / max(axes, 1)) + 1e-9)
    if side < least or not axes:
        return random.uniform(0, 2 * np.pi, (nodes, samples))
    grid = np.zeros((nodes, side**axes))
    grid[:axes] = np.indices((side,) * axes).reshape(axes, -1) * (2 * np.pi / side)
    return np.hstack([grid + random.uniform(0, 2 * np.pi, (nodes, 1)) for _ in range(2)])


def rewind(system: System, epsilon: float, phases: Array, time: float) -> Array:
    """Where runs must start to end near these phases, by the first-order phase model.

    When a network locks, evenly spread starts end up crowded together; these do not.
    """

    def velocity(_: float, flat: Array) -> Array:
        return system.first_order(flat.reshape(phases.shape), epsilon).ravel()

    ends = solve_ivp(velocity, (time, 0), phases.ravel(), t_eval=[0], rtol=1e-6, atol=1e-4).y
    return np.reshape(ends, phases.shape)


def ensemble(
    system: System, epsilon: float, phases: Array, transient: float, executor: Executor | None
) -> tuple[Array, Array]:
    """The phases and velocities at the ends of short runs from these phases."""
    work = partial(_run, system, epsilon, transient)
    parts = list(spread(work, pieces(phases.T), executor, f"ensemble at ε = {epsilon:g}"))
    return np.hstack([part[0] for part in parts]), np.hstack([part[1] for part in parts])


def _run(system: System, epsilon: float, transient: float, phases: Array) -> tuple[Array, Array]:
    if isinstance(system, StuartLandau) and system.memory:
        states, arriving = settle(system, phases.T, transient, epsilon)
        return system.measure(states, epsilon, arriving)
    states = system.on_cycles(phases.T)
    # The flow damps an early error as it damps the start, so early steps can be coarse.
    for remaining in (2 / 3, 1 / 3, 0):
        damping = np.exp(-system.rate * transient * remaining)
        tolerance = min(system.accuracy / damping, 1e-6)
        states = advance(
            system.corotating, states, transient / 3, tolerance, system.extent, epsilon
        )
    return system.measure(states, epsilon)


def trajectory(system: System, samples: int, seed: int, epsilon: float) -> Array:
    """States at equal steps along one run. The fastest node turns by under a radian a step."""
    step = 2.0 ** np.floor(-np.log2(abs(system.omega).max() or system.rate))
    phases = np.random.default_rng(seed).uniform(0, 2 * np.pi, (len(system.phased), 1))
    field, options = system.field, (system.accuracy, system.extent, epsilon)
    start = advance(field, system.on_cycles(phases), full_transient(system), *options)[0]
    return follow(field, start, float(step), samples, *options)
