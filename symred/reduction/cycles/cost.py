"""How large a derivation on a grid will be. Expect a factor of two, and no better."""

import math
from collections.abc import Mapping, Sequence
from functools import cache

from symred.reduction.cycles.cycle import Cycle
from symred.reduction.cycles.neighbourhood import Node, orders_needed
from symred.reduction.cycles.periodic import NODES, Mesh
from symred.reduction.cycles.torus import Sizes
from symred.reduction.request import Request

#: Nodes that are derived together. Their neighbours' arrays are freed before the next ones start.
_TOGETHER = 16
#: Of one grid: about a minute, and 3 GB.
_MOST_WORK, _MOST_HELD = 4e8, 3.5e8
_MOST_BLOCKS, _MOST_SIZE = 5000, 8192


def pieces(nodes: Sequence[int]) -> list[Sequence[int]]:
    """The nodes, cut into pieces of work."""
    return [nodes[start : start + _TOGETHER] for start in range(0, len(nodes), _TOGETHER)]


class Cost:
    """Counts in grid points. A unit of work is one point of a result."""

    def __init__(self, nodes: Mapping[int, Node]) -> None:
        self.nodes = nodes
        self.supports = cache(self._supports)
        self.shapes = cache(self._shapes)

    def fits(self, sizes: Sizes, request: Request) -> bool:
        """Whether time and memory stay within the limits."""
        if max(sizes.values()) > _MOST_SIZE:
            return False
        order, work = request.order, 0.0
        count = len(next(iter(sizes)).symbols)
        unknowns = NODES * math.comb(order + count - 1, order)  # of an element of the isochrons
        for piece in pieces(request.nodes):
            held, passing = 3.0 * unknowns**2, 0.0
            needed = orders_needed(lambda k: self.nodes[k].inputs, piece, order)
            for cycle in {self.nodes[k].cycle for k, n in needed.items() if n}:
                work += Mesh(sizes[cycle]).elements * unknowns**3 / 4000
            for k, n in ((k, n) for k, top in needed.items() for n in range(1, top + 1)):
                blocks = [math.prod(sizes[c] for c in shape) for shape in self.shapes(k, n)]
                points = sum(blocks) + 2000 * len(blocks)
                products = math.comb(n + count, n)
                if n < order or request.amplitudes:  # y is solved for, and kept
                    held += points * (products + count)
                    work += points * (2 * count + n * products / 30)
                    passing = max(passing, 3 * count * points + 10 * count * max(blocks, default=0))
                else:
                    work += points * (1 + products / 60)
                    passing = max(passing, 2 * points + 4 * max(blocks, default=0))
                if work > _MOST_WORK or held + passing > _MOST_HELD or len(blocks) > _MOST_BLOCKS:
                    return False
        return True

    def _shapes(self, k: int, n: int) -> list[list[Cycle]]:
        return [[self.nodes[j].cycle for j in support] for support in self.supports(k, n)]

    def _supports(self, k: int, n: int) -> set[frozenset[int]]:
        """Each order adds the phases of one input of a node that is there already."""
        if n == 0:
            return {frozenset([k])}
        found: set[frozenset[int]] = set()
        for support in self.supports(k, n - 1):
            inputs = (parts for j in support for parts in self.nodes[j].inputs)
            found.update(support.union(part) for parts in inputs for part in parts)
            if len(found) > _MOST_BLOCKS:
                break
        return found
