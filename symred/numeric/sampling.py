"""Collect phases and velocities on the invariant torus (Gengel et al., section 3.2).

The coupled system soon settles on a torus, on which dφ/dt is a function of the phases alone.
There are two ways to sample it. An *ensemble* of short runs covers the whole torus even if the
network synchronises. One long *trajectory* covers it only if the network does not.
"""

from collections.abc import Iterable
from concurrent.futures import Executor
from functools import partial

import numpy as np

from symred.numeric.integrate import solve
from symred.numeric.system import Measurement, System
from symred.support.arrays import FloatArray
from symred.support.feedback import progress
from symred.support.parallel import spread

#: States in one piece of parallel work. It is fixed, so that no result depends on the executor.
STATES_PER_PIECE = 8192


def even_phases(nodes: int, axes: int, samples: int, least_side: int, seed: int) -> FloatArray:
    """Return at most `samples` points that cover the first `axes` phases evenly.

    The points form two randomly shifted grids. On a grid, modes beyond the cut-off hardly leak
    into a fit, and the second grid shows how much they do. If there are too few samples for
    `least_side` points along each axis, the points are random instead.
    """
    random = np.random.default_rng(seed)
    side = int((samples / 2) ** (1 / max(axes, 1)) + 1e-9)
    if side < least_side or not axes:
        return random.uniform(0, 2 * np.pi, (nodes, samples))
    grid = np.zeros((nodes, side**axes))
    grid[:axes] = np.indices((side,) * axes).reshape(axes, -1) * (2 * np.pi / side)
    return np.hstack([grid + random.uniform(0, 2 * np.pi, (nodes, 1)) for _ in range(2)])


def rewind(system: System, epsilon: float, phases: FloatArray, time: float) -> FloatArray:
    """Return where runs must start to end near these phases, by the first-order phase model.

    When a network locks, evenly spread starts end up crowded together; these do not.
    """

    def velocity(_: float, flat: FloatArray) -> FloatArray:
        return system.first_order(flat.reshape(phases.shape), epsilon).ravel()

    starts = solve(velocity, (time, 0), phases.ravel(), t_eval=[0], rtol=1e-6, atol=1e-4).y
    return np.reshape(starts, phases.shape)


def ensemble(
    system: System, epsilon: float, phases: FloatArray, transient: float, executor: Executor | None
) -> Measurement:
    """Return the phases and velocities at the ends of short runs from these phases."""
    work = partial(system.settle, time=transient, epsilon=epsilon)
    pieces = [piece.T for piece in _pieces(phases.T)]
    return _joined(spread(work, pieces, executor, f"ensemble at ε = {epsilon:g}"))


def trajectory(system: System, samples: int, seed: int, epsilon: float) -> FloatArray:
    """Return states at equal intervals along one run on the torus, for a system without delays."""
    # The fastest node rotates by under a radian between samples. A power of two keeps times exact.
    interval = 2.0 ** np.floor(-np.log2(abs(system.omega).max() or system.decay_rate))
    phases = np.random.default_rng(seed).uniform(0, 2 * np.pi, (len(system.phase_nodes), 1))
    start = system.advance(system.on_cycles(phases), system.transient, epsilon, system.accuracy)
    blocks = system.trajectory(lambda _: start, float(interval), samples, epsilon)
    count = len(system.block_lengths(samples))
    return np.vstack(list(progress(blocks, f"trajectory at ε = {epsilon:g}", count)))


def measure(
    system: System, states: FloatArray, epsilon: float, executor: Executor | None
) -> Measurement:
    """Return the phases and velocities of many states, which are measured in pieces."""
    work = partial(system.measure, epsilon=epsilon)
    return _joined(spread(work, _pieces(states), executor, f"phases at ε = {epsilon:g}"))


def _pieces(rows: FloatArray) -> list[FloatArray]:
    return np.split(rows, range(STATES_PER_PIECE, len(rows), STATES_PER_PIECE))


def _joined(parts: Iterable[Measurement]) -> Measurement:
    phases, velocities = zip(*parts, strict=True)
    return np.hstack(phases), np.hstack(velocities)
