"""The sizes of grids: a first guess, finer ones, and whether they are within reach."""

import math
from collections.abc import Mapping

import numpy as np
from scipy import fft

from symred.reduction.cycles.cost import Cost
from symred.reduction.cycles.cycle import Cycle
from symred.reduction.cycles.neighbourhood import Node
from symred.reduction.cycles.torus import Sizes
from symred.reduction.request import Request
from symred.support.errors import InputError

#: The first grid holds the harmonics of the cycles down to this size.
_COARSEST = 1e-4
#: From one grid to the next, and the room that the first must leave.
_STEP, _LONGEST_STEP, _ROOM = 1.15, 3, 1.4


class Grids:
    """With `force`, no grid is too large."""

    def __init__(self, nodes: Mapping[int, Node], request: Request, force: bool) -> None:
        self.request, self.force, self.cost = request, force, Cost(nodes)
        self.harmonics = {
            node.cycle: int(np.flatnonzero(abs(node.cycle.harmonics).max(axis=1) > _COARSEST)[-1])
            for node in nodes.values()
        }

    def first(self) -> Sizes:
        """A coarse grid, or the refusal of a request that leaves no room to refine it."""
        if not self._is_feasible(self.request):
            raise self._too_large()
        return self._guess(self.request.order)

    def finer(self, sizes: Sizes, factors: Mapping[Cycle, float]) -> Sizes | None:
        """Finer by these factors, as far as one more grid still fits after it. None at the end."""
        for longest in np.geomspace(_LONGEST_STEP, _STEP, 20):
            wanted = {
                cycle: _even(size * min(max(factors.get(cycle, 0), _STEP), longest))
                for cycle, size in sizes.items()
            }
            if self._fits(_times(wanted, _STEP), self.request):
                return wanted
        return wanted if self._fits(wanted, self.request) else None

    def _guess(self, order: int) -> Sizes:
        """Each order widens the spectra."""
        return {
            cycle: _even(2 * count * (1 + order / 4) + 4) for cycle, count in self.harmonics.items()
        }

    def _fits(self, sizes: Sizes, request: Request) -> bool:
        return self.force or self.cost.fits(sizes, request)

    def _is_feasible(self, request: Request) -> bool:
        return self._fits(_times(self._guess(request.order), _ROOM), request)

    def _highest(self, request: Request) -> int:
        order = 0
        while order < request.order and self._is_feasible(request._replace(order=order + 1)):
            order += 1
        return order

    def _too_large(self) -> InputError:
        request = self.request
        highest = self._highest(request)
        ways = [f"--order {highest}"] if highest else []
        busiest = max(request.nodes, key=lambda k: len(self.cost.supports(k, highest + 1)))
        if (alone := self._highest(request._replace(nodes=[busiest]))) > highest:
            ways.append(f"--node LABEL with --order {alone}")
        if request.amplitudes and self._is_feasible(request._replace(amplitudes=False)):
            ways.append("leaving out the amplitudes")
        size = max(self._guess(highest + 1).values())
        phases = max(map(len, self.cost.supports(busiest, highest + 1)), default=1)
        cause = "the cycle is too sharp" if size > 1000 else "it is too large"
        return InputError(
            f"order {request.order} is out of reach, since {cause}: order {highest + 1} needs "
            f"grids over {phases} phases, with more than {size:,} points for each. "
            f"Try {', or '.join(ways) or repr('reconstruct')}; --force insists"
        )


def _even(size: float) -> int:
    """The next even size that is quick to transform."""
    return 2 * int(fft.next_fast_len(math.ceil(size / 2), real=True))


def _times(sizes: Sizes, factor: float) -> Sizes:
    return {cycle: _even(size * factor) for cycle, size in sizes.items()}
