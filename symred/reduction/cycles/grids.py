"""The sizes of grids: a first guess, finer ones, and whether they are within reach."""

import math
from collections.abc import Mapping

import numpy as np
from scipy import fft

from symred.reduction.cycles.cost import Cost
from symred.reduction.cycles.cycle import FourierCycle
from symred.reduction.cycles.neighbourhood import Node
from symred.reduction.cycles.torus import Sizes
from symred.reduction.request import Request
from symred.support.errors import InputError

#: The first grid holds the cycles' harmonics down to the first of these sizes that is in reach.
_COARSEST = (1e-4, 2e-3)
_MOST_ADVISED = 12  # round-off grows about fivefold with each order
_SHARP = 100  # harmonics above the first of those
#: From one grid to the next, and the room that the first must leave.
_STEP, _LONGEST_STEP, _ROOM = 1.15, 3, 1.4


class Grids:
    """With `force`, no grid is too large."""

    def __init__(self, nodes: Mapping[int, Node], request: Request, force: bool) -> None:
        self.request, self.force, self.cost = request, force, Cost(nodes)
        self.cycles = list(dict.fromkeys(node.cycle for node in nodes.values()))

    def first(self) -> Sizes:
        """A coarse grid, or the refusal of a request that leaves no room to refine it."""
        for least in _COARSEST:
            if not self._obstacle(self.request, least):
                return self._guess(self.request.order, least)
        raise self._too_large()

    def finer(self, sizes: Sizes, factors: Mapping[FourierCycle, float]) -> Sizes | None:
        """Finer by these factors, as far as one more grid still fits after it. None at the end."""
        for longest in np.geomspace(_LONGEST_STEP, _STEP, 20):
            wanted = {
                cycle: _even(size * min(max(factors.get(cycle, 0), _STEP), longest))
                for cycle, size in sizes.items()
            }
            if self._fits(_times(wanted, _STEP)):
                return wanted
        return wanted if self._fits(wanted) else None

    def _guess(self, order: int, least: float) -> Sizes:
        """Each order widens the spectra."""
        return {c: _even(c.width(least) * (2 + order / 2) + order + 4) for c in self.cycles}

    def _fits(self, sizes: Sizes) -> bool:
        return self.force or not self.cost.obstacle(sizes, self.request)

    def _obstacle(self, request: Request, least: float) -> str | None:
        sizes = _times(self._guess(request.order, least), _ROOM)
        return None if self.force else self.cost.obstacle(sizes, request)

    def _advised(self, request: Request) -> int:
        """The highest lower order that is well within reach."""
        for order in range(1, min(request.order, _MOST_ADVISED) + 1):
            if self._obstacle(request._replace(order=order), _COARSEST[0]):
                return order - 1
        return order

    def _too_large(self) -> InputError:
        request = self.request
        advised = self._advised(request)
        ways = [f"--order {advised}"] if advised else []
        busiest = max(request.nodes, key=lambda k: len(self.cost.supports(k, advised + 1)))
        if (alone := self._advised(request._replace(nodes=[busiest]))) > advised:
            ways.append(f"--node LABEL with --order {alone}")
        if not self._obstacle(request._replace(amplitudes=False), _COARSEST[0]):
            ways.append("leaving out the amplitudes")
        is_sharp = max(cycle.width(_COARSEST[0]) for cycle in self.cycles) > _SHARP
        return InputError(
            f"order {request.order} is too large{' for so sharp a cycle' * is_sharp}: it needs "
            f"{self._obstacle(request, _COARSEST[-1])}. "
            f"Try {', or '.join(ways) or repr('reconstruct')}; --force insists"
        )


def _even(size: float) -> int:
    """The next even size that is quick to transform."""
    return 2 * int(fft.next_fast_len(math.ceil(size / 2), real=True))


def _times(sizes: Sizes, factor: float) -> Sizes:
    return {cycle: _even(size * factor) for cycle, size in sizes.items()}
