"""Decide from the sizes of its orders whether a series in ε has stopped converging."""

from collections.abc import Mapping, Sequence

import numpy as np

from symred.analysis.flow import SlowFlow
from symred.support.arrays import BoolArray, FloatArray
from symred.support.feedback import note

#: A series is in doubt where its last order exceeds this fraction of the largest order before it.
_DOUBTFUL_FRACTION = 0.3
#: Below this fraction the last order is harmless, even if it has grown since the one before.
_HARMLESS_FRACTION = 1e-3
#: At the radius of convergence, order n falls as this power of n. That is the law for a square
#: root, which arises where a phase eigenvalue meets an amplitude eigenvalue.
_DECAY_AT_RADIUS = 1.5
#: An order whose terms cancel to this fraction at a state has only round-off left there.
_CANCELLED_FRACTION = 1e-10


def is_doubtful(
    flow: SlowFlow, epsilons: Sequence[float], psi: FloatArray | None = None
) -> BoolArray:
    """Return whether the series has stopped converging, at each point of `flow.at(epsilons)`.

    `psi` may give a state at each of those points, or NaN. Terms often cancel at a symmetric state,
    so its own series may still converge where that of the equations does not.
    """
    layout, orders = flow.layout, flow.phasors.shape[1]
    powers = np.tile(np.vander(np.abs(epsilons), orders, increasing=True), (len(flow.omega), 1))
    of_equations = np.repeat(abs(flow.phasors).sum(axis=2), len(epsilons), axis=0)
    doubts = _diverges(of_equations * powers)
    if psi is None:
        return doubts
    suspects = np.flatnonzero(doubts & np.isfinite(psi).all(axis=1))
    for batch in layout.batches(len(suspects)):
        chosen = suspects[batch]
        sizes = np.zeros((len(chosen), orders))
        for n in range(1, orders):
            phasors = flow.phasors[chosen // len(epsilons), n]
            sizes[:, n] = abs(layout.velocities(phasors, psi[chosen])).sum(axis=1)
            sizes[:, n] += abs(layout.jacobians(phasors, psi[chosen]).values).sum(axis=1)
        sizes[sizes < _CANCELLED_FRACTION * of_equations[chosen]] = 0
        doubts[chosen] = _diverges(sizes * powers[chosen])
    return doubts


def note_doubt(
    flows: Mapping[str, SlowFlow], epsilon: float, states: FloatArray | None = None
) -> None:
    """Note the first flow whose series fails at this ε. Its key says where it holds.

    If the slow angles of some `states` are given, only their own series count.
    """
    epsilons = [epsilon] * (1 if states is None else len(states))
    for place, flow in flows.items():
        if is_doubtful(flow, epsilons, states).any():
            note(f"the series may not hold at ε = {epsilon:g}{place}: its terms fall too slowly")
            return


def _diverges(sizes: FloatArray) -> BoolArray:
    """Judge each row of sizes by order. Orders without terms are skipped.

    A series fails if its last order is not small, or if its last orders put ε beyond the radius
    of convergence. One order alone never does.
    """
    # 1 marks the last order that has terms, and 2 the one before.
    from_end = np.cumsum(sizes[:, ::-1] > 0, axis=1)[:, ::-1]

    def largest(values: FloatArray, chosen: BoolArray) -> FloatArray:
        return np.asarray(np.where(chosen, values, 0).max(axis=1))

    last, earlier = largest(sizes, from_end == 1), largest(sizes, from_end > 1)
    weighted = sizes * np.arange(sizes.shape[1]) ** _DECAY_AT_RADIUS
    grows = largest(weighted, from_end == 1) > largest(weighted, from_end == 2)
    fraction = np.where(grows & (from_end[:, 0] > 2), _HARMLESS_FRACTION, _DOUBTFUL_FRACTION)
    return np.asarray((earlier > 0) & (last > fraction * earlier))
