"""The three questions of `symred states`: a state's series, the states at some ε, and a range."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import chain, cycle, islice, pairwise
from typing import Any

import numpy as np

from symred.analysis.equations import SlowEquations, quietly
from symred.analysis.flow import FlowAt, SlowFlow
from symred.analysis.formulas import used_definitions
from symred.analysis.patterns import pattern
from symred.analysis.ranges import Tongue
from symred.analysis.records import Findings, LockedState
from symred.analysis.rotating import FullEquations, why_no_waves
from symred.analysis.search import locked_states, relaxed, starts, wrapped
from symred.analysis.series import state_series
from symred.network.model import GeneralNetwork, Network
from symred.network.substitute import with_values
from symred.support.errors import InputError
from symred.support.feedback import note, progress
from symred.support.messages import listed

#: The nodes of a search, and how many of its starts also follow the flow.
_MOST_SEARCHED, _RELAXED = 20, 40
#: For a plot: the new starts at each ε, and how often a step of ε is halved.
_FRESH_STARTS, _HALVINGS = 4, 6
#: A series is in doubt where its last order is this share of its largest.
_DOUBTFUL = 0.3
#: A state that moved further than this angle may be another than was meant.
_FAR = 1.0


def series_of(equations: SlowEquations, state: Any) -> Findings:
    """The series of one state."""
    (angles, expansion), blank = equations, _blank(equations)
    series = state_series(angles, expansion, pattern(state, angles))
    return replace(blank, series=series, definitions=used_definitions(expansion, series))


class Branches:
    """The locked states at given ε: all that a search finds, or the one near `state`."""

    def __init__(self, equations: SlowEquations, state: Any, seed: int) -> None:
        angles = equations.angles
        self._blank, self._flow = _blank(equations), SlowFlow(*equations)
        self._is_search = state is None
        if state is not None:
            self._starts = [angles.matrix @ np.array(pattern(state, angles), dtype=float)]
        elif len(angles) < _MOST_SEARCHED:
            self._starts = list(starts(angles, seed))
        else:
            raise InputError(f"a search takes up to {_MOST_SEARCHED} nodes; name a state with --at")

    def at(self, epsilons: Sequence[float]) -> Findings:
        """The states, each beside its wave in the full equations."""
        angles = self._flow.angles
        steps = progress(epsilons, "values of ε", len(epsilons))
        states = [state for e in steps for state in self._found(FlowAt(self._flow, e))]
        if not states and not self._is_search:
            raise InputError(
                "this state is not locked, and no locked state was found near it; "
                "without --at, all are searched"
            )
        if not (reason := why_no_waves(angles)) and isinstance(angles.network, Network):
            full = FullEquations(angles.network, angles.nodes)
            waves = map(full.wave, progress(states, "the full equations", len(states)))
            states = [state._replace(full=wave) for state, wave in zip(states, waves, strict=True)]
        _note_doubt({"": self._flow}, epsilons)
        self._note_caveats(states)
        return replace(self._blank, epsilons=tuple(epsilons), states=tuple(states), no_waves=reason)

    def _note_caveats(self, states: Sequence[LockedState]) -> None:
        if self._is_search:
            note(f"a search from {len(self._starts)} starts may miss some states")
            if any(0 in state.eigenvalues for state in states):
                note(
                    "states with a zero eigenvalue (below 1e-9 of their largest) may form a "
                    "continuum; one of a kind is listed"
                )
        else:
            slow = np.array([state.phases for state in states]) @ self._flow.angles.matrix.T
            if (moved := abs(wrapped(slow - self._starts[0])).max()) > _FAR:
                note(f"the state is far from that of --at: a slow angle differs by {moved:.2g}")
        for epsilon, _, _, eigenvalues, full in states:
            if full and full.eigenvalue.real * eigenvalues[0].real < 0:
                note(f"at ε = {epsilon:g} a state has the other stability in the full equations")
                return

    def _found(self, flow: FlowAt) -> list[LockedState]:
        few = self._starts[:: 1 + len(self._starts) // _RELAXED] if len(flow.detuning) > 1 else []
        settled = (relaxed(flow, psi) for psi in few)
        if self._is_search:
            return locked_states(flow, chain(self._starts, settled))
        return locked_states(flow, self._starts) or locked_states(flow, settled)

    def sketch(self, found: Findings, epsilons: Sequence[float]) -> Findings:
        """The states at many ε, each followed from those of its neighbours, there and back."""
        known = {e: [s for s in found.states if s.epsilon == e] for e in epsilons}
        fresh, matrix = cycle(self._starts), self._flow.angles.matrix

        def follow(epsilon: float, *neighbours: float) -> None:
            near = (state for e in (epsilon, *neighbours) for state in known.get(e, ()))
            guesses = [*(matrix @ state.phases for state in near), *islice(fresh, _FRESH_STARTS)]
            tried = guesses if self._is_search else guesses[:1]
            known[epsilon] = locked_states(FlowAt(self._flow, epsilon), tried)

        for last, epsilon in pairwise([0.0, *reversed(known), *known]):
            follow(epsilon, last)
        for _ in range(_HALVINGS):  # branches are steep where they are born
            for a, b in pairwise(sorted(known)):
                if len(known[a]) != len(known[b]) and a * b > 0 and len(known) < 3 * len(epsilons):
                    follow((a + b) / 2, a, b)
        states = tuple(state for states in known.values() for state in states)
        return replace(found, epsilons=tuple(sorted(known)), states=states)


class Ranges:
    """The locking ranges of the one parameter that a network has left, searched from `near`."""

    def __init__(
        self,
        network: Network | GeneralNetwork,
        derive: Callable[[Network | GeneralNetwork], SlowEquations],
        near: float,
        epsilons: Sequence[float],
    ) -> None:
        (name,) = network.parameters

        @cache
        def equations(value: float) -> SlowEquations:
            with quietly():
                found = derive(put_in(network, value))
            if len(found.angles) != 1:
                raise InputError(
                    f"--range needs one slow angle, and there are {len(found.angles)}; "
                    "--slow names it, and --normal-form keeps only exact resonances"
                )
            return found

        blank = _blank(equations(near))
        self._tongue = tongue = Tongue(lambda value: SlowFlow(*equations(value)), near, epsilons)
        low, high = tongue.values[0], tongue.values[-1]
        self._blank = replace(blank, parameter=name, searched=(low, high))
        if tongue.tip is None or not any(map(tongue.ranges, epsilons)):
            note(
                f"{name} was sampled from {low:.3g} to {high:.3g}, which may miss a narrow range "
                f"or gap; --set {name}=VALUE moves that"
            )
        # For the notes alone. Far from the tongue, a small divisor may point to another one.
        derive(put_in(network, near if tongue.tip is None else tongue.tip))
        if not low <= near <= high:
            derive(put_in(network, near))
        ends = (x for span in tongue.ranges(max(epsilons, key=abs)) for x in span[1:])
        places = [x for x in (tongue.tip, *ends, low, high) if x is not None and tongue.exists(x)]
        _note_doubt({f" and {name} = {x:.3g}": tongue.flow(x) for x in places}, epsilons)

    def at(self, epsilons: Sequence[float]) -> Findings:
        """The ranges, at any ε up to those that were named."""
        steps = progress(epsilons, "values of ε", len(epsilons))
        ranges = tuple(found for epsilon in steps for found in self._tongue.ranges(epsilon))
        return replace(self._blank, epsilons=tuple(epsilons), ranges=ranges)

    def sketch(self, found: Findings, epsilons: Sequence[float]) -> Findings:
        """The ranges at many ε."""
        return self.at(epsilons)


def put_in(network: Network | GeneralNetwork, value: float) -> Network | GeneralNetwork:
    """The network with this value for its one parameter."""
    values = {network.parameters[0]: float(value)}
    return with_values(network, values)  # type: ignore[type-var]


def _blank(equations: SlowEquations) -> Findings:
    angles, expansion = equations
    if not len(angles):
        raise InputError(
            f"there is no slow angle that could lock among the nodes {listed(angles.labels)}; "
            'name one, as in --slow "phi_1 - phi_2"'
        )
    if angles.network.drives > 1 and 0 in angles.omega[angles.oscillators :]:
        raise InputError("a forcing of frequency 0 is a constant; for states, write it as one")
    if angles.has_tied_drives:
        raise InputError(
            "states takes no forcing whose frequencies are in a whole ratio. Make the lowest an "
            "oscillator without inputs, and write the others as powers of it"
        )
    return Findings(expansion, angles.labels, angles.modes)


def _note_doubt(flows: Mapping[str, SlowFlow], epsilons: Sequence[float]) -> None:
    """Each flow comes after the words that say where it holds."""
    epsilon = max(epsilons, key=abs)
    for place, flow in flows.items():
        sizes = [abs(p).sum() * abs(epsilon) ** n for n, p in enumerate(flow.phasors) if p.nnz]
        if len(sizes) > 1 and sizes[-1] > _DOUBTFUL * max(sizes[:-1]):
            note(f"the series may not hold at ε = {epsilon:g}{place}: its last terms are not small")
            return
