"""Locked states on a grid of one or two parameters, for stability and bifurcation diagrams."""

import math
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from symred.analysis.convergence import is_doubtful
from symred.analysis.equations import SlowEquations
from symred.analysis.families import Family, network_at
from symred.analysis.patterns import StateLike, named_phases
from symred.analysis.records import Axis, Findings, NoWave, Sweep
from symred.analysis.rotating import FullEquations, Wave
from symred.analysis.search import FoundStates, all_states_on_grid, search_starts, state_on_grid
from symred.analysis.studies import blank_findings
from symred.network.model import AnyNetwork
from symred.support.arrays import BoolArray, FloatArray
from symred.support.errors import InputError
from symred.support.feedback import note, progress
from symred.support.parallel import spread
from symred.support.spelling import option

#: A large grid is cut along its first axis into blocks with at most this many coefficients, which
#: is 160 MB. States are followed within each block.
_MAX_BLOCK_COEFFICIENTS = 10_000_000


class _Line(NamedTuple):
    """The points of a grid along its last axis, with the state of the phase equations at each."""

    #: The values of the parameters, in the shape (points, parameters).
    points: FloatArray
    epsilons: FloatArray
    #: Shape (points, nodes), with NaN where the state does not exist.
    phases: FloatArray
    frequencies: FloatArray
    converged: BoolArray


def sweep(
    family: Family,
    axes: Sequence[Axis],
    epsilons: Sequence[float],
    state: StateLike | None,
    seed: int,
    with_full: bool,
    executor: Executor | None,
) -> Findings:
    """Return the growth rate of one state, or else the number of stable states, on a grid.

    `axes` has the values of the family's parameters. ε is a further axis if it has several.
    """
    angles, expansion, _ = family.equations.checked()
    phases = None if state is None else np.array(named_phases(state, expansion), dtype=float)
    starts = search_starts(angles, seed) if phases is None else (angles.matrix @ phases)[None]
    all_axes = (*axes, Axis("epsilon", np.array(epsilons))) if len(epsilons) > 1 else tuple(axes)
    shape = tuple(len(axis.values) for axis in all_axes)
    grid = np.stack(np.meshgrid(*(axis.values for axis in axes), indexing="ij"), axis=-1)

    growth, stable, converged, refused = [], [], [], []
    lines: list[_Line] = []
    swept_states = []
    blocks = list(_blocks(grid, family.equations, len(epsilons), is_line=len(shape) == 1))
    for block in progress(blocks, "parts of the grid", len(blocks)):
        points = block.reshape(-1, len(axes))
        by_order = family.flow(points)
        flow, block_shape = by_order.at(epsilons), (len(block), *shape[1:])
        if phases is None:
            found = all_states_on_grid(flow, block_shape, starts)
        else:
            found = state_on_grid(flow, block_shape, starts[0])
        exists = np.repeat(by_order.exists, len(epsilons))
        named = None if phases is None else found.psi[:, 0]
        converged.append(exists & ~is_doubtful(by_order, epsilons, named))
        refused.append(~exists)
        growth.append(found.growth[:, 0])
        stable.append(np.where(exists, (found.growth < 0).sum(axis=1), -1))
        if len(shape) == 1:
            swept_states += [tuple(found.at(point)) for point in range(len(flow))]
        if with_full:
            lines += _lines(
                found, np.repeat(points, len(epsilons), axis=0), converged[-1], shape[-1]
            )

    def on_grid(parts: Sequence[FloatArray | BoolArray]) -> FloatArray:
        return np.concatenate(parts).astype(float).reshape(shape)

    _note_gaps(family, on_grid(refused).astype(bool), on_grid(converged).astype(bool))
    full = None
    if with_full:
        work = partial(_full_growth, family.network, family.names)
        full = on_grid(list(spread(work, lines, executor, "the full equations")))
    result = Sweep(
        all_axes,
        on_grid(converged).astype(bool),
        growth=None if phases is None else on_grid(growth),
        stable=on_grid(stable).astype(int) if phases is None else None,
        full=full,
    )
    return replace(
        blank_findings(family.equations),
        epsilons=tuple(epsilons),
        named_state=None if phases is None else tuple(phases.tolist()),
        sweep=result,
        swept_states=tuple(swept_states),
    )


def _blocks(
    grid: FloatArray, equations: SlowEquations, epsilons: int, is_line: bool
) -> Iterator[FloatArray]:
    """Cut the grid of parameter values along its first axis. A single line stays whole."""
    expansion = equations.expansion
    per_row = math.prod(grid.shape[1:-1]) * len(expansion.phase) * max(epsilons, expansion.order)
    rows = len(grid) if is_line else max(1, _MAX_BLOCK_COEFFICIENTS // max(1, per_row))
    return (grid[start : start + rows] for start in range(0, len(grid), rows))


def _note_gaps(family: Family, refused: BoolArray, converged: BoolArray) -> None:
    if refused.all():
        raise InputError(f"no point of the sweep has phase equations: {family.failure}")
    if refused.any():
        note(f"{refused.sum():,} of {refused.size:,} points are left empty: {family.failure}")
    if doubtful := (~converged & ~refused).sum():
        note(
            f"the series may not hold at {doubtful:,} of {refused.size:,} points, where its terms "
            "fall too slowly; they are marked"
        )
    if family.equations.expansion.order == 1:
        note(f"one order cannot show where the series fails; try {option('order', 3)}")


def _lines(
    found: FoundStates, points: FloatArray, converged: BoolArray, length: int
) -> Iterator[_Line]:
    flow, psi = found.flow, found.psi[:, 0]
    phases = (flow.layout.angles.lift @ psi.T).T
    frequencies = flow.frequencies(psi)[:, 0]
    for start in range(0, len(flow), length):
        part = slice(start, start + length)
        yield _Line(
            points[part], flow.epsilon[part], phases[part], frequencies[part], converged[part]
        )


def _full_growth(network: AnyNetwork | None, names: Sequence[str], line: _Line) -> FloatArray:
    """Return the largest real part in the full equations at each point of a line, or NaN.

    Where the series converges, the wave is sought from the state of the phase equations. From there
    it is followed both ways along the line, also beyond the last point that has such a state.
    """
    assert network is not None
    count = len(line.epsilons)
    equations: dict[tuple[float, ...], FullEquations | None] = {}
    waves: dict[int, tuple[Wave, FloatArray]] = {}
    growth = np.full(count, np.nan)
    has_state = np.isfinite(line.frequencies)

    def attempt(point: int, neighbour: int | None) -> None:
        """Seek the wave from that of a neighbouring point, or else from the state."""
        if point in waves or not (has_state[point] if neighbour is None else neighbour in waves):
            return
        key, epsilon = tuple(line.points[point].tolist()), float(line.epsilons[point])
        if key not in equations:
            try:
                equations[key] = FullEquations(network_at(network, names, key))
            except InputError:
                equations[key] = None
        if (full := equations[key]) is None:
            return
        if neighbour is None:
            phases = line.phases[point]
            guess = full.guess(epsilon, phases, float(line.frequencies[point]))
        else:
            near, phases = waves[neighbour]
            guess = near._replace(epsilon=epsilon)
        wave = full.solve(guess, phases)
        if not isinstance(wave, NoWave) and (stability := full.stability(wave)):
            waves[point] = wave, full.phases(wave)
            rate = stability.eigenvalue.real
            growth[point] = rate if abs(rate) > stability.noise else 0

    for is_trusted in (line.converged, ~line.converged):
        for point in np.flatnonzero(is_trusted).tolist():
            attempt(point, None)
        for point in range(1, count):
            attempt(point, point - 1)
        for point in reversed(range(count - 1)):
            attempt(point, point + 1)
    return growth
