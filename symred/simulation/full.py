"""Follow the full equations, and unwrap their true phases.

A state gives its phase only modulo 2π, and the user's samples may lie many periods apart. But the
true phase differs from ωt only through the coupling, and so changes slowly. The run is therefore
measured on a finer grid of times, on which that difference moves by well under π in a step. Only
one block of the finer grid is in memory at a time.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from symred.numeric.system import History, System
from symred.simulation.torus import wrapped
from symred.support.arrays import FloatArray
from symred.support.errors import InputError
from symred.support.feedback import note, progress

#: The most that the coupling moves a phase in one step of the grid, while the states are near the
#: cycles. That leaves a factor of six for states that are not.
_RADIANS_OF_COUPLING = 0.5
#: The most that the fastest motion covers in one step, which keeps a solver within its step limit.
_RADIANS_OF_MOTION = 50
#: A longer run, in radians of the fastest motion or of the coupling, would take hours.
_MAX_RADIANS = 1e8
#: Even a short run of a phase model may be slow, so it reports progress this many times.
_MIN_BLOCKS = 8


class Grid(NamedTuple):
    """The finer grid of times, `interval` × (1, 2, ...), in blocks."""

    interval: float
    #: Its steps from one of the user's samples to the next.
    steps_per_sample: int
    block_lengths: list[int]

    @classmethod
    def of(cls, system: System, epsilon: float, time: float, samples: int) -> "Grid":
        """Return the grid for this many samples from 0 to `time`, unless the run is too long."""
        coupling, motion = abs(epsilon) * system.coupling_bound, system.fastest_rate
        if time * max(coupling, motion) > _MAX_RADIANS:
            longest = _MAX_RADIANS / max(coupling, motion)
            raise InputError(
                f"a run to t = {time:g} would take hours; for this network and this ε, the limit "
                f"is about t = {longest:.1g}"
            )
        steps_per_time = max(coupling / _RADIANS_OF_COUPLING, motion / _RADIANS_OF_MOTION)
        steps = max(1, math.ceil(steps_per_time * time / (samples - 1)))
        count = steps * (samples - 1)
        return cls(time / count, steps, system.block_lengths(count))

    def in_more_blocks(self) -> "Grid":
        """Return the same grid with enough blocks to show progress."""
        count = sum(self.block_lengths)
        length = min(self.block_lengths[0], math.ceil(count / _MIN_BLOCKS))
        return self._replace(
            block_lengths=[min(length, count - i) for i in range(0, count, length)]
        )

    def samples_by_block(self, what: str) -> Iterator[slice]:
        """Yield which times of each block are the user's samples, and show the progress."""
        done = 0
        for length in progress(self.block_lengths, what, len(self.block_lengths)):
            yield slice(-(done + 1) % self.steps_per_sample, None, self.steps_per_sample)
            done += length


def follow_full(
    system: System, history: History, start: FloatArray, epsilon: float, grid: Grid
) -> tuple[FloatArray, FloatArray]:
    """Return the unwrapped true phases, by node and sample, and the state at each sample.

    `start` has the true phases of the history's present state.
    """
    omega = system.omega[system.phase_nodes, None]
    blocks = system.trajectory(history, grid.interval, sum(grid.block_lengths), epsilon)
    phases, states = [start[:, None]], [history(np.zeros(1))]
    last, done, largest_change = start[:, None], 0, 0.0
    for samples in grid.samples_by_block("full equations"):
        try:
            block = next(blocks)
            measured = system.measure(block, 0)[0]
        except InputError as error:
            end = min(done + grid.block_lengths[0], sum(grid.block_lengths)) * grid.interval
            raise InputError(
                f"the full equations fail before t = {end:.3g}: {error}; try a smaller ε"
            ) from None
        steps = np.diff(measured, prepend=last)
        # What the coupling has added to the uniform rotation in each step.
        changes = wrapped(steps - omega * grid.interval)
        largest_change = max(largest_change, abs(changes).max())
        # Counting whole turns keeps round-off from adding up.
        turns = np.round((omega * grid.interval + changes - steps) / (2 * np.pi)).cumsum(axis=1)
        unwrapped = measured + 2 * np.pi * turns
        phases.append(unwrapped[:, samples].copy())
        states.append(block[samples].copy())
        last, done = unwrapped[:, -1:], done + len(block)
    if largest_change > np.pi / 2:
        note(
            "a phase of the full equations jumps, as it does when an amplitude passes near zero, "
            "so it may be off by a multiple of 2π from there on; more samples would resolve that"
        )
    return np.hstack(phases), np.vstack(states)
