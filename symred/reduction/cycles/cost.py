"""How large a derivation on a grid will be. Expect a factor of two, and no better."""

import math
from collections.abc import Mapping, Sequence
from functools import cache

from symred.reduction.cycles.neighbourhood import Node, orders_needed
from symred.reduction.cycles.periodic import STAGES, Mesh
from symred.reduction.cycles.torus import Sizes
from symred.reduction.request import Request

#: Nodes that are derived together. Their neighbours' arrays are freed before the next ones start.
_TOGETHER = 16
#: Of one grid: about a minute, and 3 GB.
_MOST_WORK, _MOST_HELD = 8e8, 3.5e8
_MOST_BLOCKS, _MOST_SIZE = 5000, 8192


def pieces(nodes: Sequence[int]) -> list[Sequence[int]]:
    """The nodes, cut into pieces of work."""
    return [nodes[start : start + _TOGETHER] for start in range(0, len(nodes), _TOGETHER)]


class Cost:
    """Counts in grid points. A unit of work is one point of a result."""

    def __init__(self, nodes: Mapping[int, Node]) -> None:
        self.nodes = nodes
        self.supports = cache(self._supports)

    def obstacle(self, sizes: Sizes, request: Request) -> str | None:
        """What would take too much time or memory, if anything."""
        order, count = request.order, len(next(iter(sizes)).symbols)
        work = terms = 0.0
        if max(sizes.values()) > _MOST_SIZE:
            return f"over {_MOST_SIZE:,} points for a phase"
        unknowns = STAGES * math.comb(order + count - 1, order)  # in an element of the isochrons
        for piece in pieces(request.nodes):
            held, passing = 3.0 * unknowns**2, 0.0
            needed = orders_needed(lambda k: self.nodes[k].inputs, piece, order)
            driven = {self.nodes[k].cycle for k in needed if any(self.nodes[k].inputs)}
            elements = sum(Mesh(sizes[cycle]).elements for cycle in driven)
            work += elements * (unknowns**3 / 4000 + 5e4)
            if held > _MOST_HELD or elements * unknowns**3 / 4000 > _MOST_WORK / 2:
                return f"the isochrons to that degree in {count} variables"
            for k, n in ((k, n) for k, top in needed.items() for n in range(1, top + 1)):
                supports = self.supports(k, n)
                blocks = [math.prod(sizes[self.nodes[j].cycle] for j in s) for s in supports]
                points, most = sum(blocks) + 2000 * len(blocks), max(blocks, default=0)
                products, widest = math.comb(n + count, n), max(map(len, supports), default=1)
                if k in piece:  # the modes that count fill a simplex, and are copied several times
                    series = 1 + count * request.amplitudes
                    terms += 16 * series * points / math.factorial(widest) ** 2
                if n < order or request.amplitudes:  # y is solved for, and kept
                    held += points * (products + count)
                    work += points * (2 * count + n * products / 30)
                    passing = max(passing, count * (3 * points + 10 * most))
                else:
                    work += points * (1 + products / 60)
                    passing = max(passing, 2 * points + 4 * most)
                memory = terms + held + passing
                if work > _MOST_WORK or memory > _MOST_HELD or len(blocks) > _MOST_BLOCKS:
                    return (
                        f"too many grid points, with {widest} phases in one term and "
                        f"{max(sizes.values()):,} points for a phase"
                    )
        return None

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
