"""How large a derivation will be, before it starts.

The recursion is run without coefficients on a sample of nodes, for as many orders as are cheap.
Its growth is then extrapolated. Expect the right power of ten, and no more.
"""

import math
import operator
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from sympy import Expr, S

from symred.algebra.ring import Ring
from symred.network.model import Network
from symred.reduction.equations import (
    Bundle,
    Equations,
    NetworkEquations,
    Oscillator,
    closure,
    torus_dimension,
)
from symred.reduction.recursion import Recursion
from symred.reduction.request import Request
from symred.reduction.sparse.modes import SparseModes
from symred.support.errors import InputError

_SAMPLE_NODES = 8
_SAMPLE_PRODUCTS = 8_000
_HIGHEST_ORDER = 400  # nothing sparse gets this far, so there is no need to look further
_HUGE = 1e99
_CONVOLUTIONS = 6  # in each order: H, A, 1/A, E, and the transport along two or three phases


class Size(NamedTuple):
    """Terms in the result, and products of coefficients on the way there."""

    terms: float
    products: float
    #: The products for the busiest node, which columns hold all at once.
    peak: float = math.inf

    def fits(self, limit: "Size") -> bool:
        """Whether all are within the limit."""
        return all(map(operator.le, self, limit))


#: Each is a few minutes and a few gigabytes.
COLUMNS_LIMIT = Size(terms=3e7, products=2e9, peak=2e7)
BALLS_LIMIT = Size(terms=6e6, products=2e8)
SYMBOLIC_LIMIT = Size(terms=3e5, products=8e6)


def estimate(equations: NetworkEquations, request: Request) -> list[Size]:
    """The size of the derivation if it stops at order 1, at order 2, and so on."""
    order = min(request.order, _HIGHEST_ORDER)
    outline, sizes = _Outline(equations), [Size(0, 0, 0)] * order
    for k, share in _sample(equations.network, request.nodes).items():
        modes, work = map(accumulate, _growth(outline, k, order, request.amplitudes))
        tables = 1.0 if request.amplitudes else 0.5  # each lists one of l and −l
        sizes = [
            Size(terms + share * tables * m, products + share * w, max(peak, w))
            for (terms, products, peak), m, w in zip(sizes, modes, work, strict=True)
        ]
    return sizes


def check(sizes: list[Size], request: Request, limit: Size, force: bool) -> None:
    """Refuse what is too large, with the estimate and with what would work instead."""
    size = sizes[-1]
    if force or (size.fits(limit) and request.order == len(sizes)):
        return
    ways = [f"--order {n}" for n, low in enumerate(sizes, start=1) if low.fits(limit)][-1:]
    count = len(request.nodes)
    means = (
        Size(terms / count, products / count, products / count) for terms, products, _ in sizes
    )
    alone = [n for n, mean in enumerate(means, start=1) if mean.fits(limit)]
    if count > 1 and alone and [f"--order {alone[-1]}"] != ways:
        ways.append(f"--node LABEL with --order {alone[-1]}")
    if limit is SYMBOLIC_LIMIT:
        ways.append("floats, with a value for every parameter (--set)")
    ways.append("'symred formula', which holds for any linear network")
    about = "an estimated" if request.order == len(sizes) and size.terms < _HUGE else "more than"
    excess = (
        f"{_rough(size.peak)} products for one node, where the limit is {_rough(limit.peak)}"
        if size._replace(peak=0).fits(limit) and size.peak > limit.peak
        else f"{_rough(size.terms)} terms and {_rough(size.products)} products, where the limits "
        f"are {_rough(limit.terms)} and {_rough(limit.products)}"
    )
    raise InputError(
        f"order {request.order} is too large: {about} {excess}. "
        f"Try {', or '.join(ways)}; --force insists"
    )


def _rough(number: float) -> str:
    return f"{float(f'{number:.2g}'):,.0f}" if number < 1e9 else f"{number:.0e}".replace("+", "")


def _sample(network: Network, nodes: Sequence[int]) -> dict[int, float]:
    """Nodes of all degrees, and how many each stands for. The largest hub stands alone."""
    inputs = Counter(link.target for link in network.links)
    inputs.update({k: len(terms) for k, terms in network.coupling.items()})
    hub, *rest = sorted(nodes, key=lambda k: -inputs[k])
    count = min(len(rest), _SAMPLE_NODES)
    spaced = (rest[(2 * i + 1) * len(rest) // (2 * count)] for i in range(count))
    return {hub: 1.0} | {k: len(rest) / count for k in spaced}


def _growth(
    equations: Equations, k: int, order: int, amplitudes: bool
) -> tuple[list[float], list[float]]:
    """The modes of Ψ_k, and the products that are node k's share, at orders 1..order."""
    modes = _measured_modes(equations, k, order)
    dimension = _dimension(equations, k) if len(modes) <= order else 0
    ratio = max(1.0, modes[-1] / max(modes[-2], 1))
    for n in range(len(modes), order + 1):
        # Geometric while new nodes come within reach; on a torus of few angles, a power of n.
        power_law = math.inf if dimension is None else ((n + 0.5) / (n - 0.5)) ** dimension
        modes.append(min(_HUGE, modes[-1] * min(ratio, power_law)))
    work = []
    for n in range(1, order + 1):
        top = n if amplitudes else n - 1
        convolution = sum((modes[m] + 1) * (modes[top - m] + 1) for m in range(top + 1))
        work.append(_CONVOLUTIONS * convolution + 3 * modes[n])
    return modes[1:], work


def _measured_modes(equations: Equations, k: int, order: int) -> list[float]:
    ring = _Counting()
    recursion = Recursion(equations, SparseModes(equations, ring))
    series = recursion.Z if equations[k].is_damped else recursion.psi
    modes = [1.0, float(len(series(k, 1).terms))]
    ring.left = _SAMPLE_PRODUCTS
    try:
        while len(modes) <= order and modes[-1] ** 2 < 4 * _SAMPLE_PRODUCTS * max(modes[-2], 1):
            modes.append(len(series(k, len(modes)).terms))
            ring.left -= len(modes) ** 2
            if ring.left < 0:
                break
    except _Exhausted:
        pass
    return modes


def _dimension(equations: Equations, k: int) -> int | None:
    reach = closure(equations, [k], most=16)
    return None if reach is None else torus_dimension(reach)


class _Outline(dict[int, Oscillator]):
    """The equations without weights, delays and radial laws, which are costly and move no mode."""

    def __init__(self, equations: NetworkEquations) -> None:
        self._equations = equations

    def __missing__(self, k: int) -> Oscillator:
        node = self._equations[k]
        bundles = (Bundle(b.own, tuple((S.One, f) for f in b.products)) for b in node.bundles)
        self[k] = node._replace(bundles=tuple(bundles), law=None)
        return self[k]


class _Exhausted(Exception):
    pass


class _Counting(Ring[bool]):
    """Knows only whether a coefficient is there, and gives up after so many products."""

    left = math.inf

    def constant(self, value: Expr) -> bool | None:
        return True if value != 0 else None

    def resolvent(self, damping: Expr, frequencies: Sequence[tuple[int, Expr]]) -> bool:
        return True

    def dot(self, pairs: Sequence[tuple[bool, bool]]) -> bool:
        self.left -= len(pairs)
        if self.left < 0:
            raise _Exhausted
        return True

    def conj(self, a: bool) -> bool:
        return True

    def turn(self, a: bool, index: int) -> bool:
        return True
