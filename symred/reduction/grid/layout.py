"""Decide whether a request suits a grid, and choose the size of that grid."""

import math
from itertools import count
from typing import NamedTuple

from symred.reduction.equations import (
    Equations,
    NetworkEquations,
    all_upstream,
    coupling_modes,
    torus_dimension,
)
from symred.reduction.request import Request
from symred.support.errors import InputError
from symred.support.spelling import option

#: The order from which a grid is faster than sparse modes, by the number of angles. As measured.
_FIRST_ORDER = {1: 13, 2: 9, 3: 7, 4: 7}
#: The memory that a grid may take, which an ordinary laptop can spare.
_MOST_BYTES = 4e9
#: If the network's values differ by more bits than this, floats lose its small coefficients.
_WIDEST_SPREAD = 16
#: Such a network stays on sparse modes up to this order, where they take about a minute.
_LAST_SPARSE_ORDER = 16
#: Bits that are added for each order, since on a grid error radii grow faster than true errors.
_EXTRA_BITS_PER_ORDER = 8
#: Higher orders are estimated as this one, so that the estimate does not overflow a float.
_HIGHEST_ESTIMATED_ORDER = 10**9


class Layout(NamedTuple):
    """The nodes on the grid, its number of angles, and its number of points along each."""

    equations: Equations
    dimension: int
    size: int
    #: The precision to try first, for the constants and for a grid of balls.
    bits: int


def grid_layout(
    equations: NetworkEquations, request: Request, digits: int | None, force: bool
) -> Layout | None:
    """Return the grid for a request, or None if sparse modes suit it better."""
    upstream = all_upstream(equations, request.nodes, most=max(_FIRST_ORDER) + 1)
    if upstream is None or any(
        node.is_damped or any(bundle.delayed for bundle in node.bundles)
        for node in upstream.values()
    ):
        return None  # a grid transforms only real functions, and has no delays
    dimension = max(1, torus_dimension(upstream))
    if request.order < _FIRST_ORDER.get(dimension, math.inf):
        return None
    scales = equations.scales
    if digits is None and scales.spread > _WIDEST_SPREAD and request.order <= _LAST_SPARSE_ORDER:
        return None  # round-off from the large coefficients would drown the small ones
    indices = (abs(index) for mode in coupling_modes(upstream) for index in mode.values())
    highest_harmonic = max(indices, default=0) or 1

    def bits(order: int) -> int:
        return scales.bits(order, digits) + _EXTRA_BITS_PER_ORDER * order

    def points(order: int) -> int:
        return 2 * highest_harmonic * order + 1

    def bytes_needed(order: int) -> float:
        return _bytes(Layout(upstream, dimension, points(order), bits(order)), order, digits)

    if (memory := bytes_needed(min(request.order, _HIGHEST_ESTIMATED_ORDER))) > _MOST_BYTES:
        if dimension > 2:
            return None  # sparse modes have their own estimate, and may still fit
        if not force:
            best = next(n for n in count(1) if bytes_needed(n + 1) > _MOST_BYTES)
            raise InputError(
                f"order {request.order} is too large: it needs an estimated "
                f"{memory / 1e9:,.0f} GB, where the limit is {_MOST_BYTES / 1e9:.0f}. "
                f"Try {option('order', best)}; {option('force', True)} insists"
            )
    return Layout(upstream, dimension, _fast_size(points(request.order)), bits(request.order))


def _bytes(layout: Layout, order: int, digits: int | None) -> float:
    """Estimate the memory of a derivation on this grid. The factors are measured."""
    nodes = len(layout.equations)
    per_point = 26.0 if digits is None else 110 + layout.bits / 5
    arrays = nodes * order * (12 + nodes)
    matrices = 40 * layout.size**2  # of the transform modulo a prime
    return per_point * arrays * float(layout.size) ** layout.dimension + matrices


def _fast_size(least: int) -> int:
    """Return the next size with no prime factor above 11, for which transforms are fast.

    This is `scipy.fft.next_fast_len`, whose import would add a fifth to the whole command.
    """
    small_primes = 2 * 3 * 5 * 7 * 11
    # A size divides a high enough power of this product only if it has no other prime factor.
    return next(size for size in count(least) if pow(small_primes, size.bit_length(), size) == 0)
