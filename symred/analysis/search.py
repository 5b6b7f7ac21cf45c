"""Find locked states: the zeros of the slow angles' rates, at one point or all over a grid.

At a single point, Newton's method runs from many starts. On a grid, each point gets only a few
starts, and every state that is found is passed on to the neighbouring points as a start of theirs,
until no point gains a new one. So a state that is found anywhere is followed wherever it exists.
"""

import math
from collections.abc import Sequence
from itertools import islice, product

import numpy as np

from symred.analysis.angles import SlowAngles
from symred.analysis.circle import MAX_JUMP, distance, wrapped
from symred.analysis.flow import FlowAt
from symred.analysis.newton import newton
from symred.analysis.records import LockedState
from symred.support.arrays import BoolArray, ComplexArray, FloatArray, IntArray
from symred.support.errors import InputError
from symred.support.feedback import progress
from symred.support.spelling import option

#: States to start from: each is a point of the grid, and the slow angles there.
KnownStates = Sequence[tuple[int, FloatArray]]

#: The number of states grows exponentially with that of the nodes, so a search for all stops here.
_MAX_SEARCHED_NODES = 20
#: The most starts with all slow angles 0 or π, which is every one for up to six angles.
_MAX_CLUSTER_STARTS = 64
#: Evenly spaced starts for a single slow angle. They resolve about 16 harmonics.
_STARTS_ON_CIRCLE = 64
#: Random starts for each of several slow angles, and the most in all.
_RANDOM_STARTS_PER_ANGLE = 100
_MAX_RANDOM_STARTS = 500
#: Newton's method favours no stable state, so this many starts first follow the flow.
_RELAXED_STARTS = 40
#: Euler steps of that relaxation, each about as long as the fastest time scale.
_RELAXATION_STEPS = 300
#: Each point of a grid gets at least this many starts of its own.
_MIN_STARTS_PER_POINT = 3
#: A grid follows unstable states only while a point has fewer states than this. A diagram with
#: more is unreadable, and each state costs as much time as the first.
_MAX_FOLLOWED_STATES = 24
#: Zeros that differ by less than this angle are one state. A triple zero is no more accurate.
_SAME_STATE = 1e-5
#: An eigenvalue below this fraction of the largest counts as zero.
_NEUTRAL_FRACTION = 1e-9
#: Above this many slow angles, it pays to test for a ring, whose eigenvalues take linear time.
_MIN_RING_ANGLES = 16


def check_searchable(angles: int) -> None:
    """Refuse to search for all states of this many slow angles."""
    if angles >= _MAX_SEARCHED_NODES:
        raise InputError(
            f"a search takes up to {_MAX_SEARCHED_NODES} nodes; name a state with {option('at')}"
        )


def search_starts(angles: SlowAngles, seed: int) -> FloatArray:
    """Return slow angles to search from, in rows: the symmetric states, and then seeded ones."""
    count, oscillators = len(angles), angles.oscillators
    check_searchable(count)
    splay = np.pad(2 * np.pi / oscillators * np.arange(oscillators), (0, angles.drives))
    twists = [angles.matrix @ (twist * splay) for twist in range(oscillators)]
    clusters = list(islice(product((0, np.pi), repeat=count), _MAX_CLUSTER_STARTS))
    random = np.random.default_rng(seed)
    if count == 1:
        circle = np.linspace(0, 2 * np.pi, _STARTS_ON_CIRCLE, endpoint=False)
        seeded = circle[:, None] + random.random()
    else:
        number = min(_RANDOM_STARTS_PER_ANGLE * count, _MAX_RANDOM_STARTS)
        seeded = random.uniform(0, 2 * np.pi, (number, count))
    return np.vstack([twists, clusters, seeded])


def zeros(flow: FlowAt, points: IntArray, guesses: FloatArray) -> tuple[FloatArray, BoolArray]:
    """Run Newton's method from each guess, at its point of the flow.

    Returns the slow angles that were reached, and for each whether they are a locked state.
    """
    psi, is_locked = np.empty_like(guesses), np.zeros(len(guesses), dtype=bool)
    for batch in flow.layout.batches(len(points), len(flow.layout.angles.nodes) ** 2):
        psi[batch], is_locked[batch] = _batch_of_zeros(flow.take(points[batch]), guesses[batch])
    return wrapped(psi), is_locked


def _batch_of_zeros(flow: FlowAt, guesses: FloatArray) -> tuple[FloatArray, BoolArray]:
    return newton(
        lambda systems, psi: flow.take(systems).rates(psi),
        lambda systems, psi: flow.take(systems).jacobians(psi).of_slow_angles(),
        guesses,
        flow.noise,
    )


def relaxed(flow: FlowAt, points: IntArray, guesses: FloatArray) -> FloatArray:
    """Return roughly where the flow carries each guess, which is near a stable state if any."""
    layout, psi = flow.layout, guesses.copy()
    for batch in layout.batches(len(points)):
        part = flow.take(points[batch])
        slopes = abs(part.phasors) * abs(layout.slow_modes).sum(axis=1)
        fastest = (abs(layout.angles.matrix) @ (layout.by_node @ slopes.T)).max(axis=0)
        step = 1 / np.where(fastest > 0, fastest, 1)[:, None]
        for _ in range(_RELAXATION_STEPS):
            psi[batch] += step * part.rates(psi[batch])
    return psi


def eigenvalues(flow: FlowAt, points: IntArray, psi: FloatArray) -> ComplexArray:
    """Return the eigenvalues of each state in a row, starting with the largest real part."""
    angles = flow.layout.angles
    values = np.empty(psi.shape, dtype=complex)
    for batch in flow.layout.batches(len(points), len(angles.nodes) ** 2):
        part = flow.take(points[batch])
        jacobians, noise = part.jacobians(psi[batch]), part.noise.max(axis=1)
        if len(angles) >= _MIN_RING_ANGLES and jacobians.are_circulant(noise).all():
            found = jacobians.circulant_eigenvalues()
        else:
            found = np.linalg.eigvals(jacobians.of_slow_angles()).astype(complex)
        least = np.maximum(_NEUTRAL_FRACTION * abs(found).max(axis=1), noise)[:, None]
        for component in (found.real, found.imag):
            component[abs(component) <= least] = 0
        values[batch] = np.sort(found, axis=1)[:, ::-1]
    return values


class FoundStates:
    """The distinct locked states that have been found so far, at each point of a flow.

    States with a zero eigenvalue mostly come in continuous families, so only one of each kind is
    kept. The kind is the number of positive and of zero real parts.
    """

    def __init__(self, flow: FlowAt, max_unstable: float = np.inf) -> None:
        self.flow, self._max_unstable = flow, max_unstable
        shape = len(flow), 1, len(flow.layout.angles)
        #: The number of states at each point.
        self.counts = np.zeros(len(flow), dtype=int)
        #: Both have the shape (points, slots, angles), with NaN in the slots that are not used.
        self.psi = np.full(shape, np.nan)
        self.eigenvalues = np.full(shape, np.nan, dtype=complex)
        self._kinds = np.full(shape[:2], -1)

    @property
    def growth(self) -> FloatArray:
        """The largest real part of each state, in the shape (points, slots)."""
        return self.eigenvalues[:, :, 0].real

    def try_guesses(
        self, points: IntArray, guesses: FloatArray, max_move: float = np.inf
    ) -> tuple[IntArray, FloatArray]:
        """Keep the new states within `max_move` of the guesses, and return their points and ψ."""
        psi, is_locked = zeros(self.flow, points, guesses)
        is_locked &= distance(psi, guesses) <= max_move
        points, psi = points[is_locked], psi[is_locked]
        is_unknown = ~self._is_known(points, psi)
        points, psi = points[is_unknown], psi[is_unknown]
        values = eigenvalues(self.flow, points, psi)
        # Several states of one point may be the same, so each round takes only one of them.
        by_point = np.argsort(points, kind="stable")
        first_of_point = np.searchsorted(points[by_point], points[by_point])
        rounds = np.empty(len(points), dtype=int)
        rounds[by_point] = np.arange(len(points)) - first_of_point
        is_new = np.zeros(len(points), dtype=bool)
        for number in range(rounds.max(initial=-1) + 1):
            chosen = np.flatnonzero(rounds == number)
            is_new[chosen] = self._add(points[chosen], psi[chosen], values[chosen])
        return points[is_new], psi[is_new]

    def at(self, point: int) -> list[LockedState]:
        """Return the states of one point: the stable ones first, and then the least unstable."""
        count = self.counts[point]
        psi, flow = self.psi[point, :count], self.flow.take(np.full(count, point))
        theta = (flow.layout.angles.lift @ psi.T).T
        theta[abs(theta) < 1e-13] = 0
        rows = theta.tolist(), flow.frequencies(psi).tolist(), self.eigenvalues[point].tolist()
        epsilon = float(self.flow.epsilon[point])
        states = [
            LockedState(epsilon, tuple(phases), tuple(frequencies), tuple(values))
            for phases, frequencies, values in zip(*rows, strict=False)
        ]
        return sorted(states, key=_rank)

    def _is_known(self, points: IntArray, psi: FloatArray) -> BoolArray:
        is_known = np.zeros(len(points), dtype=bool)
        for batch in self.flow.layout.batches(len(points), self.psi[0].size):
            gaps = distance(self.psi[points[batch]], psi[batch, None])
            is_known[batch] = (gaps < _SAME_STATE).any(axis=1)
        return is_known

    def _add(self, points: IntArray, psi: FloatArray, values: ComplexArray) -> BoolArray:
        """Store one state for each of these distinct points, and return which were new."""
        # One integer encodes both counts, and −1 marks an isolated state, which needs no kind.
        kinds = (values.real > 0).sum(axis=1) * (psi.shape[1] + 1) + (values.real == 0).sum(axis=1)
        kinds[(values != 0).all(axis=1)] = -1
        has_kind = (kinds >= 0) & (self._kinds[points] == kinds[:, None]).any(axis=1)
        has_room = (values[:, 0].real < 0) | (self.counts[points] < self._max_unstable)
        is_new = ~self._is_known(points, psi) & ~has_kind & has_room
        points = points[is_new]
        slots = self.counts[points]
        if slots.max(initial=0) == self.psi.shape[1]:
            self.psi = np.hstack([self.psi, np.full_like(self.psi, np.nan)])
            self.eigenvalues = np.hstack([self.eigenvalues, np.full_like(self.eigenvalues, np.nan)])
            self._kinds = np.hstack([self._kinds, np.full_like(self._kinds, -1)])
        self.psi[points, slots], self.eigenvalues[points, slots] = psi[is_new], values[is_new]
        self._kinds[points, slots] = kinds[is_new]
        self.counts[points] += 1
        return np.asarray(is_new)


def all_states(flow: FlowAt, starts: FloatArray) -> FoundStates:
    """Search each point of the flow on its own, from all the starts."""
    found = FoundStates(flow)
    found.try_guesses(*_everywhere(flow, starts))
    if starts.shape[1] > 1:
        points, few = _everywhere(flow, starts[:: 1 + len(starts) // _RELAXED_STARTS])
        found.try_guesses(points, relaxed(flow, points, few))
    return found


def nearest_state(flow: FlowAt, start: FloatArray) -> FoundStates:
    """Find the one state near `start` at each point. If Newton's method fails, follow the flow."""
    found = FoundStates(flow)
    points, guesses = _everywhere(flow, start[None])
    found.try_guesses(points, guesses)
    if len(start) > 1:
        failed = np.flatnonzero(found.counts == 0)
        found.try_guesses(failed, relaxed(flow, failed, guesses[failed]))
    return found


def all_states_on_grid(
    flow: FlowAt, shape: tuple[int, ...], starts: FloatArray, known: KnownStates = ()
) -> FoundStates:
    """Find the states at all points of a grid, which the flow lists in row-major order."""
    found = FoundStates(flow, _MAX_FOLLOWED_STATES)
    # A small grid gets more rounds, so that it has twice the starts of a single point in all.
    rounds = max(_MIN_STARTS_PER_POINT, math.ceil(2 * len(starts) / len(flow)))
    everywhere = np.arange(len(flow))
    random = np.random.default_rng(0)
    # Most states are found from a few points, and following them is cheaper than a fresh start.
    sample = random.integers(len(flow), size=len(starts))
    attempts = [_as_arrays(known, starts.shape[1]), (sample, starts)]
    if starts.shape[1] > 1:
        attempts.append((sample, relaxed(flow, sample, starts)))
    attempts += [(everywhere, random.choice(starts, len(flow))) for _ in range(rounds)]
    for points, guesses in progress(attempts, "searching for states", len(attempts)):
        points, psi = found.try_guesses(points, guesses)
        while len(points):
            sources, targets = _neighbours(points, shape)
            points, psi = found.try_guesses(targets, psi[sources])
    return found


def state_on_grid(
    flow: FlowAt, shape: tuple[int, ...], start: FloatArray, known: KnownStates = ()
) -> FoundStates:
    """Follow the one state near `start` over a grid, which the flow lists in row-major order.

    It is taken first from the points where it is close to `start`, and followed from there. Only
    then are states further away accepted, so that another state does not take its place.
    """
    found = FoundStates(flow)

    def follow(points: IntArray, psi: FloatArray) -> None:
        while len(points):
            sources, targets = _neighbours(points, shape)
            targets, firsts = np.unique(targets, return_index=True)
            is_missing = found.counts[targets] == 0
            guesses = psi[sources[firsts[is_missing]]]
            points, psi = found.try_guesses(targets[is_missing], guesses, MAX_JUMP)

    follow(*found.try_guesses(*_as_arrays(known, len(start))))
    for max_move in (MAX_JUMP, np.pi / 2, np.pi):
        if max_move == np.pi and found.counts[flow.epsilon != 0].any():
            break
        missing = np.flatnonzero(found.counts == 0)
        follow(*found.try_guesses(missing, np.tile(start, (len(missing), 1)), max_move))
    return found


def _as_arrays(known: KnownStates, angles: int) -> tuple[IntArray, FloatArray]:
    points = np.array([point for point, _ in known], dtype=int)
    return points, np.reshape([psi for _, psi in known], (len(known), angles))


def _everywhere(flow: FlowAt, starts: FloatArray) -> tuple[IntArray, FloatArray]:
    """Pair every point with every start."""
    return np.repeat(np.arange(len(flow)), len(starts)), np.tile(starts, (len(flow), 1))


def _neighbours(points: IntArray, shape: tuple[int, ...]) -> tuple[IntArray, IntArray]:
    """Return pairs of an index in `points`, and a neighbour of that point on the grid."""
    sources, targets = [], []
    for axis, coordinate in enumerate(np.unravel_index(points, shape)):
        stride = int(np.prod(shape[axis + 1 :]))
        for step in (-1, 1):
            inside = np.flatnonzero((coordinate + step >= 0) & (coordinate + step < shape[axis]))
            sources.append(inside)
            targets.append(points[inside] + step * stride)
    return np.concatenate(sources), np.concatenate(targets)


def _rank(state: LockedState) -> tuple[float, list[float]]:
    # Rounding keeps round-off from deciding the order of states that a symmetry makes alike.
    growth = -1 if state.stable else float(f"{state.eigenvalues[0].real:.6g}")
    return growth, np.round(state.phases, 6).tolist()
