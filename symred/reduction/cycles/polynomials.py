"""Put the series y = ε y⁽¹⁾ + ε² y⁽²⁾ + … into a polynomial in y, and give one order in ε.

Each order is a sum of many products of the y⁽ᵐ⁾. On a small grid all products are kept, since later
orders use them again. On a large one they would fill the memory, so they are made for one thin
slab of the grid at a time, which also keeps them in the processor's cache.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias

import numpy as np

from symred.reduction.cycles.blocks import Blocks, Support, dot
from symred.reduction.cycles.taylor import Powers
from symred.support.arrays import FloatArray

#: A polynomial in y whose coefficients are functions of the phases.
BlockPolynomial: TypeAlias = Mapping[Powers, Blocks]

#: Blocks with more points than this, a megabyte, are worked on in slabs.
LARGE_BLOCK = 2**17
#: The points of one slab. Fewer would spend the time in Python, and more would leave the cache.
_SLAB_POINTS = 2**15


class Orders:
    """Evaluates polynomials order by order, on the whole grid or on one slab of it.

    `y(number, n)` gives order n of the variable with that number. A slab is a node, and some of
    the grid points of its phase.
    """

    def __init__(
        self, y: Callable[[int, int], Blocks], slab: tuple[int, slice] | None = None
    ) -> None:
        self._y, self._slab = y, slab
        self._monomials: dict[tuple[Powers, int], Blocks] = {}

    def here(self, function: Blocks) -> Blocks:
        """Return a function on the whole grid as it is on this slab."""
        return function if self._slab is None else function.slab(*self._slab)

    def of(self, polynomial: BlockPolynomial, n: int) -> Blocks:
        """Return order n of a polynomial."""
        if n == 0:
            return self.here(polynomial.get((), Blocks()))
        return dot(
            (self.here(coefficient), self._monomial(powers, n))
            for powers, coefficient in polynomial.items()
            if 0 < len(powers) <= n
        )

    def evaluate(
        self, formula: Callable[["Orders"], list[Blocks]], inputs: Sequence[Blocks]
    ) -> list[Blocks]:
        """Return what a formula gives on the whole grid, working in slabs if `inputs` are large.

        The formula must act point by point. It gets the `Orders` of each slab in turn.
        """
        blocks = [block for function in inputs for block in function]
        large = [(support, values) for support, values in blocks if values.size > LARGE_BLOCK]
        shared = set.intersection(*(set(support) for support, _ in large)) if large else set()
        if not shared:  # slabs need a phase that all large blocks have
            return formula(self)
        node = min(shared)  # the first axis, along which slabs are contiguous
        support, values = max(large, key=lambda block: block[1].size)
        size = values.shape[support.index(node)]
        step = max(1, size * _SLAB_POINTS // values.size)
        results: dict[int, dict[Support, FloatArray]] = {}
        for start in range(0, size, step):
            rows = slice(start, start + step)
            for place, part in enumerate(formula(Orders(self._y, (node, rows)))):
                _insert(results.setdefault(place, {}), part, node, rows, size)
        return [Blocks(result.items()) for result in results.values()]

    def _monomial(self, powers: Powers, n: int) -> Blocks:
        """Return order n of a product of components of y."""
        if (powers, n) not in self._monomials:
            first, rest = powers[:1], powers[1:]
            if rest:
                orders = range(1, n - len(rest) + 1)
                found = dot((self._monomial(first, m), self._monomial(rest, n - m)) for m in orders)
            else:
                found = self.here(self._y(first[0], n))
            self._monomials[powers, n] = found
        return self._monomials[powers, n]


def _insert(
    whole: dict[Support, FloatArray], part: Blocks, node: int, rows: slice, size: int
) -> None:
    """Write the values on one slab into the arrays of the whole grid."""
    for support, values in part:
        if node not in support:
            whole[support] = values
            continue
        axis = support.index(node)
        if support not in whole:
            whole[support] = np.empty((*values.shape[:axis], size, *values.shape[axis + 1 :]))
        whole[support][(*[slice(None)] * axis, rows)] = values
