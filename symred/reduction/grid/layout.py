"""Whether a request suits a grid, and the size of that grid."""

import math
from itertools import count
from typing import NamedTuple

from symred.reduction.equations import Equations, closure, coupling_modes, torus_dimension
from symred.reduction.request import Request
from symred.reduction.sparse.numbers import working_bits
from symred.support.errors import InputError

#: By the number of angles: the order from which the grid beats sparse modes.
_FIRST_ORDER = {1: 13, 2: 9, 3: 7, 4: 7}
_MOST_BYTES = 4e9


class Layout(NamedTuple):
    """The nodes on the grid, its number of angles, and its points along each."""

    equations: Equations
    dimension: int
    size: int


def grid_layout(
    equations: Equations, request: Request, digits: int | None, force: bool
) -> Layout | None:
    """The grid for a request, or None if sparse modes suit it better."""
    reach = closure(equations, request.nodes, most=max(_FIRST_ORDER) + 1)
    if reach is None:
        return None
    dimension = max(1, torus_dimension(reach))
    if request.order < _FIRST_ORDER.get(dimension, math.inf):
        return None
    widest = max((abs(i) for mode in coupling_modes(reach) for i in mode.values()), default=0) or 1

    def needed(order: int) -> float:
        return _bytes(Layout(reach, dimension, 2 * widest * order + 1), order, digits)

    if (size := needed(min(request.order, 10**9))) > _MOST_BYTES:
        if dimension > 2:
            return None
        if not force:
            best = next(n for n in count(1) if needed(n + 1) > _MOST_BYTES)
            raise InputError(
                f"order {request.order} is too large: it needs an estimated {size / 1e9:,.0f} GB, "
                f"where the limit is {_MOST_BYTES / 1e9:.0f}. Try --order {best}; --force insists"
            )
    return Layout(reach, dimension, _fast_size(2 * widest * request.order + 1))


def grid_bits(order: int, digits: int) -> int:
    """The precision to try first. On a grid, radii grow faster than true errors do."""
    return working_bits(digits) + 8 * order


def _bytes(layout: Layout, order: int, digits: int | None) -> float:
    nodes = len(layout.equations)
    per_point = 26.0 if digits is None else 110 + grid_bits(order, digits) / 5
    arrays = nodes * order * (12 + nodes)
    matrices = 40 * layout.size**2  # of the transform modulo a prime
    return per_point * arrays * float(layout.size) ** layout.dimension + matrices


def _fast_size(least: int) -> int:
    """The next size with no prime factor above 11."""
    return next(size for size in count(least) if pow(2310, size.bit_length(), size) == 0)
