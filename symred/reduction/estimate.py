"""Predict how large a derivation will be, so that one that is too large is refused at once.

The recursion is run without coefficients on a sample of nodes, for as many orders as are cheap.
Its growth is then extrapolated. The estimate is good to about a factor of ten.
"""

import math
import operator
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from sympy import Expr, S

from symred.algebra.ring import Ring
from symred.network.model import Network
from symred.reduction.equations import (
    Equations,
    NetworkEquations,
    Oscillator,
    all_upstream,
    torus_dimension,
)
from symred.reduction.recursion import Recursion
from symred.reduction.request import Request
from symred.reduction.sparse.modes import SparseModes
from symred.support.errors import InputError
from symred.support.spelling import option

#: So many nodes are sampled besides the largest hub, which is enough to cover the range of degrees.
_SAMPLE_NODES = 8
#: The products that a trial run may spend on one node, so that the estimate takes milliseconds.
_SAMPLE_PRODUCTS = 8_000
#: An order that would have more modes than this is sure to use up those products, and is not begun.
_MOST_SAMPLED_MODES = 4 * _SAMPLE_PRODUCTS
#: No sparse derivation gets this far, so higher orders are refused without an estimate.
_HIGHEST_ORDER = 400
#: Counts stop growing here, so that their squares still fit in a float.
_HUGE = 1e99
#: Products of series in each order: H, A, 1/A, E, and the transport along two or three phases.
_CONVOLUTIONS = 6
#: With more upstream nodes than this, growth stays geometric at every order within reach.
_MOST_NODES_OF_A_SMALL_TORUS = 16


class Size(NamedTuple):
    """The number of terms in a result, and of the products of coefficients that make them."""

    terms: float
    products: float
    #: The products for the busiest node, all of which `columns` keeps in memory at once.
    peak: float = math.inf

    def fits(self, limit: "Size") -> bool:
        """Return whether every count is within the limit."""
        return all(map(operator.le, self, limit))


#: The largest derivation in each representation. Each takes a few minutes and a few gigabytes.
COLUMNS_LIMIT = Size(terms=3e7, products=2e9, peak=2e7)
BALLS_LIMIT = Size(terms=6e6, products=2e8)
SYMBOLIC_LIMIT = Size(terms=3e5, products=8e6)


def estimate(equations: NetworkEquations, request: Request) -> list[Size]:
    """Return the size of the derivation if it stops at order 1, at order 2, and so on."""
    order = min(request.order, _HIGHEST_ORDER)
    unweighted, sizes = _UnweightedEquations(equations), [Size(0, 0, 0)] * order
    for k, weight in _sample(equations.network, request.nodes).items():
        modes, work = map(accumulate, _growth(unweighted, k, order, request.amplitudes))
        # A table lists only one of l and −l, and the amplitudes make a second table.
        terms_per_mode = 1.0 if request.amplitudes else 0.5
        sizes = [
            Size(terms + weight * terms_per_mode * m, products + weight * w, max(peak, w))
            for (terms, products, peak), m, w in zip(sizes, modes, work, strict=True)
        ]
    return sizes


def check(sizes: list[Size], request: Request, limit: Size, force: bool) -> None:
    """Refuse a request that is too large, with the estimate and with what would fit instead."""
    size = sizes[-1]
    if force or (size.fits(limit) and request.order == len(sizes)):
        return
    about = "an estimated" if request.order == len(sizes) and size.terms < _HUGE else "more than"
    excess = (
        f"{_rough(size.peak)} products for one node, where the limit is {_rough(limit.peak)}"
        if size._replace(peak=0).fits(limit) and size.peak > limit.peak
        else f"{_rough(size.terms)} terms and {_rough(size.products)} products, where the limits "
        f"are {_rough(limit.terms)} and {_rough(limit.products)}"
    )
    raise InputError(
        f"order {request.order} is too large: {about} {excess}. "
        f"Try {', or '.join(_remedies(sizes, request, limit))}; {option('force', True)} insists"
    )


def _remedies(sizes: list[Size], request: Request, limit: Size) -> Iterator[str]:
    """Yield the smaller requests that would fit."""

    def highest_order(sizes: Iterable[Size]) -> int:
        return max((n for n, size in enumerate(sizes, start=1) if size.fits(limit)), default=0)

    count = len(request.nodes)
    for_all = highest_order(sizes)
    for_one = highest_order(Size(t / count, p / count, p / count) for t, p, _ in sizes)
    if for_all:
        yield option("order", for_all)
    if count > 1 and for_one not in (0, for_all):
        one_node = option("nodes", ["LABEL"], flag="--node LABEL")
        yield f"{one_node} with {option('order', for_one)}"
    if limit is SYMBOLIC_LIMIT:
        yield f"floats, with a value for every parameter ({option('values')})"
    yield "'symred formula', which holds for any linear network"


def _rough(number: float) -> str:
    """Return a count to two digits, as in 1,200,000, or a huge one as in 3e12."""
    return f"{float(f'{number:.2g}'):,.0f}" if number < 1e9 else f"{number:.0e}".replace("+", "")


def _sample(network: Network, nodes: Sequence[int]) -> dict[int, float]:
    """Pick nodes of all in-degrees, each with the number of nodes that it stands for."""
    inputs = Counter(link.target for link in network.links)
    inputs.update({k: len(terms) for k, terms in network.coupling.items()})
    hub, *rest = sorted(nodes, key=lambda k: -inputs[k])
    count = min(len(rest), _SAMPLE_NODES)
    spaced = (rest[(2 * i + 1) * len(rest) // (2 * count)] for i in range(count))
    return {hub: 1.0} | {k: len(rest) / count for k in spaced}


def _growth(
    equations: Equations, k: int, order: int, amplitudes: bool
) -> tuple[list[float], list[float]]:
    """Return the number of modes of Ψ_k, and node k's products, at each order from 1 on."""
    modes = _measured_modes(equations, k, order)
    dimension = _dimension(equations, k) if len(modes) <= order else 0
    ratio = max(1.0, modes[-1] / max(modes[-2], 1))
    for n in range(len(modes), order + 1):
        # Growth is geometric while new nodes join in, and a power of n on a torus of few angles.
        power_law = math.inf if dimension is None else ((n + 0.5) / (n - 0.5)) ** dimension
        modes.append(min(_HUGE, modes[-1] * min(ratio, power_law)))
    work = []
    for n in range(1, order + 1):
        top = n if amplitudes else n - 1  # Ψ⁽ⁿ⁾ needs the torus only up to order n − 1
        convolution = sum((modes[m] + 1) * (modes[top - m] + 1) for m in range(top + 1))
        work.append(_CONVOLUTIONS * convolution + 3 * modes[n])
    return modes[1:], work


def _measured_modes(equations: Equations, k: int, order: int) -> list[float]:
    """Count the modes of Ψ_k at order 0, 1, 2 and so on, for as long as that is cheap."""
    ring = _Counting()
    recursion = Recursion(equations, SparseModes(equations, ring))
    series = recursion.Z if equations[k].is_damped else recursion.psi
    modes = [1.0, float(len(series(k, 1).terms))]
    ring.products_left = _SAMPLE_PRODUCTS
    try:
        while len(modes) <= order:
            predicted_modes = modes[-1] ** 2 / max(modes[-2], 1)
            if predicted_modes >= _MOST_SAMPLED_MODES:
                break
            modes.append(len(series(k, len(modes)).terms))
            ring.products_left -= len(modes) ** 2  # an order takes time even if it has no modes
            if ring.products_left < 0:
                break
    except _Exhausted:
        pass
    return modes


def _dimension(equations: Equations, k: int) -> int | None:
    """Return on how many angles node k's series depend, or None if they are many."""
    upstream = all_upstream(equations, [k], most=_MOST_NODES_OF_A_SMALL_TORUS)
    return None if upstream is None else torus_dimension(upstream)


class _UnweightedEquations(dict[int, Oscillator]):
    """The equations without weights, delays and radial laws, which are costly and add no mode."""

    def __init__(self, equations: NetworkEquations) -> None:
        self._equations = equations

    def __missing__(self, k: int) -> Oscillator:
        node = self._equations[k]
        bundles = (
            bundle._replace(inputs=tuple((S.One, f) for f in bundle.products), delayed=())
            for bundle in node.bundles
        )
        self[k] = node._replace(bundles=tuple(bundles), law=None)
        return self[k]


class _Exhausted(Exception):
    """The trial run has used up its products."""


class _Counting(Ring[bool]):
    """A ring that knows only whether a coefficient exists, and gives up after so many products."""

    products_left = math.inf

    def constant(self, value: Expr) -> bool | None:
        return True if value != 0 else None

    def resolvent(self, damping: Expr, frequencies: Sequence[tuple[int, Expr]]) -> bool:
        return True

    def dot(self, pairs: Sequence[tuple[bool, bool]]) -> bool:
        self.products_left -= len(pairs)
        if self.products_left < 0:
            raise _Exhausted
        return True

    def conj(self, a: bool) -> bool:
        return True

    def times_i(self, a: bool, index: int) -> bool:
        return True
