"""Find the values of a parameter for which a stable locked state exists.

A *margin* is a function of the parameter that is negative throughout a range. For one slow angle
there are two: its least rate, and minus its greatest. For a named state there is one: the largest
real part of its eigenvalues. The margins are sampled along the interpolant of `interpolation.py`,
and each change of sign is narrowed down to an end of a range.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np

from symred.analysis.circle import MAX_JUMP
from symred.analysis.convergence import is_doubtful, note_doubt
from symred.analysis.equations import SlowEquations
from symred.analysis.families import Family
from symred.analysis.interpolation import Interpolant
from symred.analysis.interval import other_resonances, search_interval
from symred.analysis.margins import rate_extremes
from symred.analysis.patterns import StateLike, named_phases
from symred.analysis.records import Findings, LockedState, LockingRange, NoWave
from symred.analysis.rotating import FullEquations, Wave, why_no_waves
from symred.analysis.search import FoundStates, all_states, search_starts, state_on_grid
from symred.analysis.studies import blank_findings, plotted_epsilons
from symred.support.arrays import FloatArray
from symred.support.errors import InputError
from symred.support.feedback import note, progress
from symred.support.messages import listed
from symred.support.spelling import option

#: Takes values of the parameter, and returns the margins there in the shape (values, margins).
Margins = Callable[[FloatArray], FloatArray]

#: Samples in each piece of the interpolant: twice its degree, or more.
_SAMPLES_PER_PIECE = 64
#: Further samples on each side of a resonance, each half as far from it as the last. They find
#: the tongue of a named state however narrow it is.
_SAMPLES_NEAR_RESONANCE = 30
#: Each round of narrowing cuts a step into this many.
_SECTIONS = 16
#: Rounds for an end, which leave 1e-12 of a step; and for a dip, which leave 4e-6 of one.
_END_ROUNDS = 10
_DIP_ROUNDS = 6
#: An end that is nearer to 0 than this fraction of the interval differs from it only by round-off.
_END_ACCURACY = 1e-13
#: A gap between ranges that is narrower than this fraction of the interval is a hole in the
#: interpolant, or round-off.
_NEGLIGIBLE_GAP = 1e-7
#: The full equations disagree with a range if their wave is unstable or missing further than this
#: fraction of its width from an end.
_END_TOLERANCE = 0.05
#: The most ranges that are checked in the full equations, which takes a few seconds.
_MAX_CHECKED_RANGES = 50
#: The most matrix entries in the eigenvalue problems of each such check.
_MAX_COST_PER_CHECK = 200**2
#: Values of ε in a plot of the tongues.
_PLOTTED_EPSILONS = 41
#: Values at which the series is tested, on the way from a suspect range to a pole.
_SAMPLES_TOWARDS_POLE = 16


class Ranges:
    """The locking ranges of a family's one parameter, for |ε| up to the largest of `epsilons`."""

    def __init__(
        self,
        family: Family,
        start: float,
        epsilons: Sequence[float],
        state: StateLike | None,
        within: tuple[float, float] | None,
    ) -> None:
        angles, expansion, _ = family.equations.checked()
        if state is None and len(angles) != 1:
            raise InputError(
                f"{option('range')} needs one slow angle, and there are {len(angles)}; "
                f"{option('slow')} names it, {option('normal_form', True)} keeps only exact "
                f"resonances, and {option('at')} names one state"
            )
        self._family, self._is_given = family, within is not None
        self._phases = None if state is None else np.array(named_phases(state, expansion), float)
        low, high, self.resonances = search_interval(family, start, epsilons, within)
        # Delays and rates often end at 0, which is therefore made the end of a piece.
        breaks = sorted({low, high, *(x for x in (0.0,) if low < x < high)})
        self._interpolant = Interpolant(family, breaks, max(epsilons, key=abs))
        self.low, self.high = float(self._interpolant.lows[0]), float(self._interpolant.highs[-1])
        offsets = (self.high - self.low) * 0.5 ** np.arange(_SAMPLES_NEAR_RESONANCE)
        nearby = np.add.outer(self.resonances, [0, *offsets, *-offsets]).ravel()
        samples = np.union1d(self._interpolant.samples(_SAMPLES_PER_PIECE), nearby)
        self._samples = samples[(self.low <= samples) & (samples <= self.high)]
        self._followed = cache(self._followed_state)
        self._left_out: list[LockingRange] = []

    def at(self, epsilons: Sequence[float], typical: SlowEquations) -> Findings:
        """Return the ranges at each ε, with notes on how far they can be trusted.

        `typical` has the network with a value for the parameter.
        """
        found = self._findings(epsilons)
        self._note_caveats(found)
        if why_no_waves(typical):
            return found
        checked = found.ranges[:_MAX_CHECKED_RANGES]
        narrower = {}
        for each in progress(checked, "the full equations", len(checked)):
            with suppress(_TooLarge):
                if (part := self._part_in_full(each)) != self._ends(each):
                    narrower[each] = part
        if narrower:
            count = f"{len(narrower)} of the ranges" if len(checked) > 1 else "the range"
            note(f"in parts of {count}, the full equations have no such stable oscillation")
        return replace(found, full_ranges=narrower)

    def for_plot(self, found: Findings) -> Findings:
        """Return the ranges at many values of ε, from 0 to those of `found`."""
        return self._findings(plotted_epsilons(found.epsilons, _PLOTTED_EPSILONS))

    def _findings(self, epsilons: Sequence[float]) -> Findings:
        steps = progress(epsilons, "values of ε", len(epsilons))
        return replace(
            blank_findings(self._family.equations),
            epsilons=tuple(epsilons),
            parameter=self._family.names[0],
            ranges=tuple(each for epsilon in steps for each in self._ranges(epsilon)),
            searched=(self.low, self.high),
            named_state=None if self._phases is None else tuple(self._phases.tolist()),
        )

    # The ranges of the phase equations

    def _ranges(self, epsilon: float) -> Iterator[LockingRange]:
        def margins(values: FloatArray) -> FloatArray:
            if self._phases is None:
                table = rate_extremes(self._interpolant.at(values, epsilon)) * [1, -1]
            else:
                table = self._named_state(values, epsilon).growth[:, :1]
            return np.where(np.isnan(table), np.inf, table)

        changes = np.array(list(_sign_changes(margins, self._samples)))
        changes[abs(changes) < _END_ACCURACY * (self.high - self.low)] = 0
        ends = np.unique([self.low, *changes, self.high])
        is_locked = np.asarray((margins((ends[:-1] + ends[1:]) / 2) < 0).all(axis=1))
        spans: list[list[float]] = []
        for (low, high), locks in zip(pairwise(ends.tolist()), is_locked, strict=True):
            if locks and spans and low - spans[-1][1] < _NEGLIGIBLE_GAP * (self.high - self.low):
                spans[-1][1] = high
            elif locks:
                spans.append([low, high])
        for low, high in spans:
            each = LockingRange(
                epsilon, None if low == self.low else low, None if high == self.high else high
            )
            if self._is_artefact(low, high, epsilon):
                self._left_out.append(each)
            else:
                yield each

    def _is_artefact(self, low: float, high: float, epsilon: float) -> bool:
        """Return whether a range only comes from a pole of the series, at another resonance.

        That is so if the series is in doubt all the way from it to a hole of the interpolant.
        """
        if not self.resonances or any(low <= x <= high for x in self.resonances):
            return False
        interpolant = self._interpolant
        holes = interpolant.highs[:-1][interpolant.highs[:-1] < interpolant.lows[1:]]
        if not len(holes):
            return False
        middle = (low + high) / 2
        path = np.linspace(middle, holes[abs(holes - middle).argmin()], _SAMPLES_TOWARDS_POLE + 1)[
            :-1
        ]
        flow = interpolant.by_order(path)
        return bool(is_doubtful(flow, [epsilon])[flow.exists].all())

    def _followed_state(self, epsilon: float) -> tuple[FloatArray, FloatArray]:
        """Return the samples at which the named state exists, and its slow angles there."""
        start = self._family.equations.angles.matrix @ self._phases
        flow = self._interpolant.at(self._samples, epsilon)
        found = state_on_grid(flow, self._samples.shape, start)
        return self._samples[found.counts > 0], found.psi[found.counts > 0, 0]

    def _named_state(self, values: FloatArray, epsilon: float) -> FoundStates:
        """Return the named state at these values, found from the nearest sample that has it."""
        samples, psi = self._followed(epsilon)
        found = FoundStates(self._interpolant.at(values, epsilon))
        if len(samples):
            nearest = np.searchsorted((samples[:-1] + samples[1:]) / 2, values)
            found.try_guesses(np.arange(len(values)), psi[nearest], MAX_JUMP)
        return found

    def _ends(self, locking: LockingRange) -> tuple[float, float]:
        _, low, high = locking
        return self.low if low is None else low, self.high if high is None else high

    def _note_caveats(self, found: Findings) -> None:
        name = found.parameter
        if not self._is_given and not (self.resonances and found.ranges):
            other = option("within", flag=f"--range {name}=A:B")
            note(
                f"{name} was searched from {self.low:.3g} to {self.high:.3g}, and {other} sets that"
            )
        if self._interpolant.is_rough:
            note(
                f"the equations vary too quickly with {name} for so wide an interval, so ends may "
                "be rough and ranges missing; search a narrower one"
            )
        if self._left_out:
            value = sum(self._ends(self._left_out[0])) / 2
            note(
                f"near {name} = {value:.3g} another angle is resonant and the series fails, so "
                f"what it gives there is left out; {option('slow')} names that angle"
            )
        if others := other_resonances(self._family, self.low, self.high):
            expansion = self._family.equations.expansion
            where = listed(
                [f"{expansion.angle(mode)} at {name} = {x:.4g}" for x, mode in others], 3
            )
            note(
                f"other angles are resonant in this interval and may lock too: {where}; "
                f"{option('slow')} gives the ranges of one"
            )
        strongest = max(found.epsilons, key=abs)
        ends = [x for each in found.ranges if each.epsilon == strongest for x in self._ends(each)]
        places = [*self.resonances, *ends] or [self.low, self.high]
        flows = {
            f" and {name} = {x:.3g}": self._interpolant.by_order(np.array([x])) for x in places
        }
        note_doubt(flows, strongest)

    # The same in the full equations

    def _part_in_full(self, locking: LockingRange) -> tuple[float, float] | None:
        """Return the part of a range in which the full equations have a stable wave."""
        low, high = self._ends(locking)
        for fraction in (0.5, 0.25, 0.75, 0.1, 0.9):
            inside = low + fraction * (high - low)
            if wave := self._stable_wave(inside, locking.epsilon, None):
                first, last = (
                    self._last_stable(wave, inside, end, high - low) for end in (low, high)
                )
                return first, last
        return None

    def _last_stable(self, wave: Wave, value: float, end: float, width: float) -> float:
        """Follow a stable wave towards an end of its range. Return that end if it comes close."""
        goal = end + np.sign(value - end) * _END_TOLERANCE * width
        step = (goal - value) / 2
        while abs(step) > 1e-6 * width:
            trial = goal if abs(step) >= abs(goal - value) else value + step
            if not (found := self._stable_wave(trial, wave.epsilon, wave)):
                step /= 2
            elif trial == goal:
                return end
            else:
                wave, value = found, trial
        return float(value)

    def _stable_wave(self, value: float, epsilon: float, near: Wave | None) -> Wave | None:
        """Return a stable wave: from `near` if possible, or else from a stable locked state."""
        try:
            full = FullEquations(self._family.network_at([value]))
        except InputError:
            return None

        def guesses() -> Iterator[tuple[Wave, FloatArray | None]]:
            if near is not None:
                yield near, None if self._phases is None else full.phases(near)
            for state in self._stable_states(value, epsilon):
                phases = np.array(state.phases)
                yield full.guess(epsilon, phases, state.frequency), phases

        for guess, phases in guesses():
            if not isinstance(wave := full.solve(guess, phases), NoWave):
                if (stability := full.stability(wave, _MAX_COST_PER_CHECK)) is None:
                    raise _TooLarge
                if stability.eigenvalue.real <= stability.noise:
                    return wave
        return None

    def _stable_states(self, value: float, epsilon: float) -> list[LockedState]:
        values = np.array([value])
        if self._phases is None:
            # A quarter of the usual starts is enough, since any one stable state will do.
            starts = search_starts(self._family.equations.angles, 0)[::4]
            found = all_states(self._interpolant.at(values, epsilon), starts)
        else:
            found = self._named_state(values, epsilon)
        return [state for state in found.at(0) if state.stable]


class _TooLarge(Exception):
    """The eigenvalue problem of the full equations is too large for a mere check."""


def _sign_changes(margins: Margins, samples: FloatArray) -> Iterator[float]:
    """Yield every value at which a margin changes its sign, also twice between two samples."""
    table = margins(samples)
    bottoms = [_dip_bottoms(margins, samples, table, column) for column in range(table.shape[1])]
    if len(extra := np.concatenate(bottoms)):
        samples, firsts = np.unique([*samples, *extra], return_index=True)
        table = np.vstack([table, margins(extra)])[firsts]
    steps, columns = np.nonzero(np.diff(table < 0, axis=0))
    if not len(steps):
        return
    low, high, rows = samples[steps], samples[steps + 1], np.arange(len(steps))
    starts_negative = table[steps, columns] < 0
    for _ in range(_END_ROUNDS):
        grid = np.linspace(low, high, _SECTIONS + 1, axis=1)
        inner = margins(grid[:, 1:-1].ravel()).reshape(len(steps), _SECTIONS - 1, -1)
        has_changed = (inner[rows, :, columns] < 0) != starts_negative[:, None]
        first = np.column_stack([has_changed, np.ones(len(steps), dtype=bool)]).argmax(axis=1)
        low, high = grid[rows, first], grid[rows, first + 1]
    yield from ((low + high) / 2).tolist()


def _dip_bottoms(
    margins: Margins, samples: FloatArray, table: FloatArray, column: int
) -> FloatArray:
    """Return where a margin comes closest to 0, in each dip that might reach it between samples."""
    values = table[:, column]
    size, signs = abs(values), np.where(values < 0, -1, 1)
    padded = np.pad(size, 1, mode="edge")
    before, after = padded[:-2], padded[2:]
    # At its steepest, a dip is a V. That reaches 0 only if a neighbour is at least twice as far.
    is_dip = (size <= before) & (size <= after) & (1.5 * size < np.maximum(before, after))
    dips = np.flatnonzero(is_dip & np.isfinite(before + after))
    if not len(dips):
        return np.zeros(0)
    low, high = samples[np.maximum(dips - 1, 0)], samples[np.minimum(dips + 1, len(samples) - 1)]
    rows = np.arange(len(dips))
    for _ in range(_DIP_ROUNDS):
        grid = np.linspace(low, high, _SECTIONS + 1, axis=1)
        heights = signs[dips, None] * margins(grid.ravel())[:, column].reshape(grid.shape)
        lowest = heights.argmin(axis=1)
        low = grid[rows, np.maximum(lowest - 1, 0)]
        high = grid[rows, np.minimum(lowest + 1, _SECTIONS)]
    return np.asarray(grid[rows, lowest])
