"""Whether a request suits a grid, and the size of that grid."""

import math
from itertools import count
from typing import NamedTuple

from symred.reduction.equations import (
    Equations,
    NetworkEquations,
    closure,
    coupling_modes,
    torus_dimension,
)
from symred.reduction.request import Request
from symred.support.errors import InputError

#: By the number of angles: the order from which the grid beats sparse modes.
_FIRST_ORDER = {1: 13, 2: 9, 3: 7, 4: 7}
_MOST_BYTES = 4e9
#: Scales further apart, in bits, stay on sparse modes while those take no more than a minute or so.
_WIDEST_SPREAD, _LAST_SPARSE_ORDER = 16, 16


class Layout(NamedTuple):
    """The nodes on the grid, its number of angles, and its points along each."""

    equations: Equations
    dimension: int
    size: int
    #: The precision to try first, for the constants and for a grid of balls.
    bits: int


def grid_layout(
    equations: NetworkEquations, request: Request, digits: int | None, force: bool
) -> Layout | None:
    """The grid for a request, or None if sparse modes suit it better."""
    reach = closure(equations, request.nodes, most=max(_FIRST_ORDER) + 1)
    if reach is None or any(
        node.is_damped or any(bundle.delayed for bundle in node.bundles) for node in reach.values()
    ):
        return None  # a grid transforms only real functions, and knows no past
    dimension = max(1, torus_dimension(reach))
    if request.order < _FIRST_ORDER.get(dimension, math.inf):
        return None
    scales = equations.scales
    if digits is None and scales.spread > _WIDEST_SPREAD and request.order <= _LAST_SPARSE_ORDER:
        return None  # round-off from the large coefficients would drown the small ones
    widest = max((abs(i) for mode in coupling_modes(reach) for i in mode.values()), default=0) or 1

    def bits(order: int) -> int:
        return scales.bits(order, digits) + 8 * order  # here radii grow faster than true errors

    def needed(order: int) -> float:
        return _bytes(Layout(reach, dimension, 2 * widest * order + 1, bits(order)), order, digits)

    if (size := needed(min(request.order, 10**9))) > _MOST_BYTES:
        if dimension > 2:
            return None
        if not force:
            best = next(n for n in count(1) if needed(n + 1) > _MOST_BYTES)
            raise InputError(
                f"order {request.order} is too large: it needs an estimated {size / 1e9:,.0f} GB, "
                f"where the limit is {_MOST_BYTES / 1e9:.0f}. Try --order {best}; --force insists"
            )
    return Layout(reach, dimension, _fast_size(2 * widest * request.order + 1), bits(request.order))


def _bytes(layout: Layout, order: int, digits: int | None) -> float:
    nodes = len(layout.equations)
    per_point = 26.0 if digits is None else 110 + layout.bits / 5
    arrays = nodes * order * (12 + nodes)
    matrices = 40 * layout.size**2  # of the transform modulo a prime
    return per_point * arrays * float(layout.size) ** layout.dimension + matrices


def _fast_size(least: int) -> int:
    """The next size with no prime factor above 11."""
    return next(size for size in count(least) if pow(2310, size.bit_length(), size) == 0)
