"""The sizes of grids: a first guess, finer ones, and the refusal if none is affordable."""

import math
from collections.abc import Mapping

import numpy as np
from scipy import fft

from symred.reduction.cycles.cost import Cost
from symred.reduction.cycles.cycle import FourierCycle
from symred.reduction.cycles.first_order import products_by_link
from symred.reduction.cycles.shifted import MOST_POINTS_PER_ELEMENT
from symred.reduction.cycles.torus import Sizes
from symred.reduction.request import Request
from symred.support.errors import InputError, TorusTooLargeError
from symred.support.spelling import option

#: The first grid resolves the cycles to the first of these errors that is affordable.
_FIRST_ERRORS = (1e-3, 1e-2)
#: No higher order is advised, since round-off grows about fivefold with each.
_HIGHEST_ADVISED_ORDER = 12
#: A refusal blames the cycle if it has more harmonics than this on the first grid.
_SHARP = 100
#: A grid is finer than the last by at least this factor, or their difference would say little.
_SHORTEST_STEP = 1.15
#: And by at most this one, since a coarse grid's tail is a poor guide.
_LONGEST_STEP = 3
#: The first grid must leave room for one that is this much finer.
_ROOM = 1.4
#: The first grid has this many points more than its harmonics need, so that it has a tail.
_SPARE_POINTS = 8
#: From this size on, a grid is a multiple of the longest element, which makes its solves quickest.
_LARGE_SIZE = 128
#: This fraction of the allowed work takes about a second.
_COSTLY = 0.015


class Grids:
    """Chooses the grids of a request. With `force`, none is too large."""

    def __init__(self, cost: Cost, request: Request, force: bool) -> None:
        self.cost, self.request, self.force = cost, request, force
        self.cycles = list(dict.fromkeys(node.cycle for node in cost.nodes.values()))

    def first(self) -> Sizes:
        """Return a coarse grid, or refuse a request that leaves no room to refine it."""
        for error in _FIRST_ERRORS:
            if not self._obstacle(self.request, error):
                return self._guess(self.request.order, error)
        raise self._too_large()

    def finer(self, sizes: Sizes, factors: Mapping[FourierCycle, float]) -> Sizes | None:
        """Return a grid that is finer by these factors, as far as one more still fits after it.

        The result is None if no finer grid fits at all.
        """
        for longest in np.geomspace(_LONGEST_STEP, _SHORTEST_STEP, 20):
            wanted = {
                cycle: _quick_size(size * np.clip(factors.get(cycle, 0), _SHORTEST_STEP, longest))
                for cycle, size in sizes.items()
            }
            if self._fits(_times(wanted, _SHORTEST_STEP)):
                return wanted
        return wanted if self._fits(wanted) else None

    def is_costly(self, sizes: Sizes) -> bool:
        """Return whether a grid takes seconds, in a request that wants only the slow modes."""
        return self.cost.only_slow and bool(self.cost.obstacle(sizes, self.request, _COSTLY))

    def _guess(self, order: int, error: float) -> Sizes:
        """Return a grid that resolves the cycles to this error. Each order widens the spectra."""
        return {
            cycle: _quick_size(
                cycle.harmonics_needed(error) * (2 + order / 2) + order + _SPARE_POINTS
            )
            for cycle in self.cycles
        }

    def _fits(self, sizes: Sizes) -> bool:
        return self.force or not self.cost.obstacle(sizes, self.request)

    def _obstacle(self, request: Request, error: float) -> str | None:
        """Return why a grid with this error would leave no room to refine it, or else None."""
        if self.force or products_by_link(self.cost.nodes, request) is not None:
            return None
        sizes = _times(self._guess(request.order, error), _ROOM)
        return self.cost.obstacle(sizes, request)

    def _advised_order(self, request: Request) -> int:
        """Return the highest order up to the requested one that is easily affordable."""
        for order in range(1, min(request.order, _HIGHEST_ADVISED_ORDER) + 1):
            if self._obstacle(request._replace(order=order), _FIRST_ERRORS[0]):
                return order - 1
        return order

    def _too_large(self) -> InputError:
        """Return the refusal, with the smaller requests that would work."""
        request = self.request
        advised = self._advised_order(request)
        ways = [option("order", advised)] if advised else []
        busiest = max(request.nodes, key=lambda k: len(self.cost.supports(k, advised + 1)))
        alone = self._advised_order(request._replace(nodes=[busiest]))
        if alone > advised and not self.cost.only_slow:
            ways.append(f"{option('nodes', flag='--node LABEL')} with {option('order', alone)}")
        refusal = InputError
        if not self._obstacle(request._replace(amplitudes=False), _FIRST_ERRORS[0]):
            refusal = TorusTooLargeError
            ways.append("leaving out the amplitudes")
        is_sharp = max(cycle.harmonics_needed(_FIRST_ERRORS[0]) for cycle in self.cycles) > _SHARP
        cause = ", as the cycle is too sharp" if is_sharp else ""
        return refusal(
            f"order {request.order} is too large{cause}: it needs "
            f"{self._obstacle(request, _FIRST_ERRORS[-1])}. "
            f"Try {', or '.join(ways) or repr('reconstruct')}; {option('force', True)} insists"
        )


def _quick_size(size: float) -> int:
    """Return the next even size that is quick to transform and to solve on."""
    multiple = MOST_POINTS_PER_ELEMENT if size > _LARGE_SIZE else 2
    return multiple * int(fft.next_fast_len(math.ceil(size / multiple), real=True))


def _times(sizes: Sizes, factor: float) -> Sizes:
    return {cycle: _quick_size(size * factor) for cycle, size in sizes.items()}
