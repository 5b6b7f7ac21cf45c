"""The two questions of `symred states` that vary no parameter: a series, and the states at an ε."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from symred.analysis.circle import distance
from symred.analysis.continuation import with_full_equations
from symred.analysis.convergence import note_doubt
from symred.analysis.equations import SlowEquations
from symred.analysis.flow import FlowAt, SlowFlow
from symred.analysis.formulas import used_definitions
from symred.analysis.patterns import StateLike, named_phases
from symred.analysis.records import Findings, LockedState, NoWave, RotatingWave
from symred.analysis.rotating import FullEquations, why_no_waves
from symred.analysis.search import (
    all_states,
    all_states_on_grid,
    nearest_state,
    search_starts,
    state_on_grid,
    zeros,
)
from symred.analysis.series import state_series
from symred.support.arrays import FloatArray
from symred.support.errors import InputError
from symred.support.feedback import note, progress
from symred.support.spelling import option

#: A state that is further than this angle from the one that was named may be another one.
_FAR_FROM_NAMED = 1.0
#: A wave this close to a state belongs to it, whatever other states there are.
_SURELY_OWN = 1e-3
#: Values of ε that are searched together. More would be no faster, and would delay progress.
_EPSILONS_PER_BATCH = 8
#: A plot of branches has about this many states in all, within the two bounds on the values of ε.
_PLOTTED_STATES = 2000
_MIN_PLOTTED_EPSILONS = 41
_MAX_PLOTTED_EPSILONS = 401


def blank_findings(equations: SlowEquations) -> Findings:
    """Return the part of an answer that all questions share."""
    return Findings(equations.expansion, equations.angles.labels, equations.angles.modes)


def series_of(equations: SlowEquations, state: StateLike, force: bool) -> Findings:
    """Return the series of one state, checked against the full equations where possible."""
    angles, expansion, network = equations
    # A single oscillator has nothing to lock to, but its frequency still has a series.
    if len(angles.nodes) > 1 or not expansion.phase:
        equations.checked()
    series = state_series(equations, named_phases(state, expansion))
    reason = None
    if not expansion.parameters and not (reason := why_no_waves(equations)):
        checked = with_full_equations(series, FullEquations(network), force)
        if checked is None:
            reason = f"they are large, or have no such wave; {option('force', True)} tries anyway"
        series = checked or series
    definitions = used_definitions(expansion, series)
    return replace(
        blank_findings(equations), series=series, definitions=definitions, no_waves=reason
    )


class Branches:
    """The locked states at given ε: all that a search finds, or the one near `state`."""

    def __init__(self, equations: SlowEquations, state: StateLike | None, seed: int) -> None:
        self._equations = equations.checked()
        angles, expansion, _ = equations
        self._is_search = state is None
        if state is None:
            self._starts = search_starts(angles, seed)
        else:
            phases = np.array(named_phases(state, expansion), dtype=float)
            self._starts = (angles.matrix @ phases)[None]
        self._flow = SlowFlow.of(angles, expansion)

    def at(self, epsilons: Sequence[float]) -> Findings:
        """Return the states at each ε, each beside its rotating wave in the full equations."""
        size = _EPSILONS_PER_BATCH
        batches = [epsilons[start : start + size] for start in range(0, len(epsilons), size)]
        levels = [
            level
            for batch in progress(batches, "searching for states", len(batches))
            for level in self._found(self._flow.at(batch))
        ]
        states = [state for level in levels for state in level]
        if not states and not self._is_search:
            raise InputError(
                "this state is not locked, and no locked state was found near it; "
                f"without {option('at')}, all are searched"
            )
        missing: dict[LockedState, NoWave] = {}
        if not (reason := why_no_waves(self._equations)):
            full = FullEquations(self._equations.network)
            pairs = [(state, level) for level in levels for state in level]
            for k, (state, level) in enumerate(progress(pairs, "the full equations", len(pairs))):
                wave = self._own_wave(full, state, level)
                if isinstance(wave, NoWave):
                    missing[state] = wave
                else:
                    states[k] = state._replace(full=wave)
        strongest = max(epsilons, key=abs)
        named = [self._psi(s) for s in states if s.epsilon == strongest and not self._is_search]
        note_doubt({"": self._flow}, strongest, np.array(named) if named else None)
        self._note_caveats(states, missing)
        return replace(
            blank_findings(self._equations),
            epsilons=tuple(epsilons),
            states=tuple(states),
            no_waves=reason,
            missing_waves=missing,
        )

    def for_plot(self, found: Findings) -> Findings:
        """Return the states at many values of ε, from 0 to those of `found`."""
        per_epsilon = max(1, len(found.states) // len(found.epsilons))
        count = np.clip(
            _PLOTTED_STATES // per_epsilon, _MIN_PLOTTED_EPSILONS, _MAX_PLOTTED_EPSILONS
        )
        epsilons = plotted_epsilons(found.epsilons, int(count))
        flow, shape = self._flow.at(epsilons), (len(epsilons),)
        known = [(epsilons.index(state.epsilon), self._psi(state)) for state in found.states]
        if self._is_search:
            on_grid = all_states_on_grid(flow, shape, self._starts, known)
        else:
            on_grid = state_on_grid(flow, shape, self._starts[0], known)
        swept = tuple(tuple(on_grid.at(point)) for point in range(len(epsilons)))
        return replace(found, epsilons=tuple(epsilons), swept_states=swept)

    def _found(self, flow: FlowAt) -> list[list[LockedState]]:
        if self._is_search:
            found = all_states(flow, self._starts)
        else:
            found = nearest_state(flow, self._starts[0])
        return [found.at(point) for point in range(len(flow))]

    def _psi(self, state: LockedState) -> FloatArray:
        return np.asarray(self._equations.angles.matrix @ np.array(state.phases))

    def _own_wave(
        self, full: FullEquations, state: LockedState, others: Sequence[LockedState]
    ) -> RotatingWave | NoWave:
        """Return the wave of this state. A wave that is nearer to another state is not its own."""
        phases = np.array(state.phases)
        wave = full.solve(full.guess(state.epsilon, phases, state.frequency), phases)
        if isinstance(wave, NoWave):
            return NoWave.DEATH if full.rest_is_stable(state.epsilon) else wave
        psi = self._equations.angles.matrix @ full.phases(wave)
        gap = distance(psi, self._psi(state))
        # A state with a zero eigenvalue stands for a whole continuum, so distances say nothing.
        if gap > _SURELY_OWN and 0 not in state.eigenvalues:
            nearby, is_locked = zeros(self._flow.at([state.epsilon]), np.zeros(1, int), psi[None])
            rivals = np.vstack([nearby[is_locked], *map(self._psi, others)])
            if distance(rivals, psi).min() < gap - _SURELY_OWN / 10:
                return NoWave.ANOTHER
        return full.as_record(wave, state.eigenvalues[0].real)

    def _note_caveats(
        self, states: Sequence[LockedState], missing: Mapping[LockedState, NoWave]
    ) -> None:
        if self._is_search:
            note(f"a search from {len(self._starts)} starts may miss some states")
            if any(0 in state.eigenvalues for state in states):
                note(
                    "states with a zero eigenvalue (below 1e-9 of their largest) may form a "
                    "continuum; one of a kind is listed"
                )
        else:
            moved = max(distance(self._psi(state), self._starts[0]) for state in states)
            if moved > _FAR_FROM_NAMED:
                named = option("at").rstrip("=")
                note(f"the state is far from that of {named}: a slow angle differs by {moved:.2g}")
        for epsilon, _, _, eigenvalues, full in states:
            if full and full.eigenvalue.real * eigenvalues[0].real < 0:
                note(f"at ε = {epsilon:g} a state has the other stability in the full equations")
                break
        for state, reason in missing.items():
            if state.stable and reason not in (NoWave.UNRESOLVED, NoWave.TOO_LARGE):
                note(f"at ε = {state.epsilon:g} a state is stable here, but {reason.explanation}")
                break


def plotted_epsilons(named: Sequence[float], count: int) -> list[float]:
    """Return about `count` ascending values of ε that span 0 and include the named ones."""
    low, high = min(0, *named), max(0, *named)
    grid = np.linspace(low, high, count)
    # Nothing is locked at 0, so that point moves a small part of a step towards the longer side.
    grid[abs(grid).argmin()] = (high + low or high) / (25 * count)
    is_apart = abs(grid[:, None] - np.array(named)).min(axis=1) > (high - low) / (100 * count)
    return list(np.union1d(grid[is_apart], named).tolist())
