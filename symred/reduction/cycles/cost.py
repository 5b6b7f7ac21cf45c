"""Estimate the time and memory of a derivation on a grid, to within a factor of about two.

Both follow from the number of grid points in the blocks of each node and order. The small factors
in the formulas are rough counts of the arrays that are held, and of the passes over them.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import TypeAlias

from symred.numeric.collocation import STAGES
from symred.reduction.cycles.isochrons import ELEMENTS_PER_CYCLE_ELEMENT
from symred.reduction.cycles.neighbourhood import Node, orders_needed
from symred.reduction.cycles.polynomials import LARGE_BLOCK
from symred.reduction.cycles.shifted import points_per_element
from symred.reduction.cycles.torus import Sizes
from symred.reduction.request import Request

#: Nodes that are derived together. Their neighbours' arrays are freed before the next ones start.
_NODES_PER_PIECE = 16
#: The work on one grid: about a minute. Its unit is one pass over one point of a result.
_MOST_WORK = 8e8
#: The floats that are held at once: 3 GB.
_MOST_HELD = 3.5e8
#: Blocks in one function. Sums of blocks take time in proportion to the square of their number.
_MOST_BLOCKS = 5000
#: Handling a block in Python costs about as much as this many points.
_BLOCK_OVERHEAD = 2000
#: Points for one phase. Beyond this, the solver's matrices for its elements take gigabytes.
_MOST_SIZE = 2**15
#: A dense solve with n unknowns takes n³ over this many units of work.
_SOLVE_SPEED = 4000
#: A matrix product does this many multiplications in one unit of work.
_PRODUCT_SPEED = 500
#: The work for each element of a mesh, apart from that solve.
_ELEMENT_OVERHEAD = 2e4
#: Floats that a listed term takes, with its copies while two grids are compared.
_FLOATS_PER_TERM = 16

#: For a node and an order, another node whose results of that order are the same but for the
#: numbering, and the number that each node in those results gets.
Originals: TypeAlias = Mapping[tuple[int, int], tuple[int, Mapping[int, int]]]


def pieces(nodes: Sequence[int]) -> list[Sequence[int]]:
    """Cut the nodes into pieces of work."""
    starts = range(0, len(nodes), _NODES_PER_PIECE)
    return [nodes[start : start + _NODES_PER_PIECE] for start in starts]


class Cost:
    """Counts the grid points that a request needs. `only_slow` is as in `Resolution`."""

    def __init__(self, nodes: Mapping[int, Node], only_slow: bool, originals: Originals) -> None:
        self.nodes, self.only_slow, self._originals = nodes, only_slow, originals
        #: Gives the sets of phases that the blocks of a node have at an order.
        self.supports = cache(self._supports)

    def obstacle(self, sizes: Sizes, request: Request, fraction: float = 1) -> str | None:
        """Return what would take too much memory, or more than a fraction of the allowed work."""
        order, variables = request.order, len(next(iter(sizes)).symbols)
        most_work, largest_size = fraction * _MOST_WORK, max(sizes.values())
        if largest_size > _MOST_SIZE:
            return f"over {_MOST_SIZE:,} points for a phase"
        # Memory is in floats. `listed` is for the terms, which stay to the end, `held` for the
        # arrays that stay during one piece, and `temporary` for the most that one step adds.
        work = listed = 0.0
        averages_last = self.averages_last(request)
        unknowns = STAGES * math.comb(order + variables - 1, order)  # of the isochrons' top degree
        for piece in pieces(request.nodes):
            needed = orders_needed(lambda k: self.nodes[k].inputs, piece, order)
            driven = {self.nodes[k].cycle for k in needed if any(self.nodes[k].inputs)}
            elements = ELEMENTS_PER_CYCLE_ELEMENT * sum(len(cycle.orbit.mesh) for cycle in driven)
            solves = elements * unknowns**3 / _SOLVE_SPEED
            held, temporary = (3 + elements / STAGES) * unknowns**2, 0.0
            if held > _MOST_HELD or solves > most_work / 2:
                return f"the isochrons to that degree in {variables} variables"
            elements += sum(sizes[cycle] // points_per_element(sizes[cycle]) for cycle in driven)
            work += solves + elements * _ELEMENT_OVERHEAD
            for k, n in self._derived(needed):
                supports = self.supports(k, n)
                blocks = [math.prod(sizes[self.nodes[j].cycle] for j in s) for s in supports]
                points = sum(blocks) + _BLOCK_OVERHEAD * len(blocks)
                largest = max(blocks, default=0)
                products = math.comb(n + variables, n)  # the monomials in y up to degree n
                widest = max(map(len, supports), default=1)  # the most phases in one block
                if k in piece and not self.only_slow:  # the modes that count fill a simplex
                    quantities = 1 + variables * request.amplitudes
                    listed += _FLOATS_PER_TERM * quantities * points / math.factorial(widest) ** 2
                if n < order or request.amplitudes:
                    # y, N, ξ and g are kept, and on small grids the products of y too.
                    held += points * (variables + 3 + (products if largest <= LARGE_BLOCK else 0))
                    work += points * (2 * variables + n * products / 30)
                    temporary = max(temporary, variables * (points + 2 * largest) + 4 * largest)
                elif averages_last:  # matrix products, and arrays that lack one phase
                    work += points * variables * n * (1 / _PRODUCT_SPEED + 1 / largest_size)
                    temporary = max(temporary, (points + 10 * variables * largest) / largest_size)
                    listed += _FLOATS_PER_TERM * points / largest_size / math.factorial(widest)
                else:  # the last order needs only the velocity
                    work += points * (1 + products / 60)
                    temporary = max(temporary, 2 * points + 3 * largest)
                memory = listed + held + temporary
                if work > most_work or memory > _MOST_HELD or len(blocks) > _MOST_BLOCKS:
                    return (
                        f"too many grid points, with {widest} phases in one term and "
                        f"{largest_size:,} points for a phase"
                    )
        return None

    def averages_last(self, request: Request) -> bool:
        """Return whether `averaging` applies to the last order, and spares its arrays a phase."""
        is_alike = len({node.cycle for node in self.nodes.values()}) == 1
        are_resonant = all(sum(index for _, index in angle) == 0 for angle in request.slow or ())
        if not (self.only_slow and is_alike and are_resonant) or request.amplitudes:
            return False
        last, before = (
            max((len(support) for k in request.nodes for support in self.supports(k, n)), default=0)
            for n in (request.order, request.order - 1)
        )
        return request.order > 1 and last > before

    def _derived(self, needed: Mapping[int, int]) -> Iterator[tuple[int, int]]:
        """Yield each node and order that is derived, and not copied from another node."""
        seen = set()
        for k, top in needed.items():
            for n in range(1, top + 1):
                original = self._originals[k, n][0] if (k, n) in self._originals else k
                if (original, n) not in seen:
                    seen.add((original, n))
                    yield original, n

    def _supports(self, k: int, n: int) -> set[frozenset[int]]:
        """Return the sets of phases of the blocks of node k at order n.

        Each is a set of order n − 1, with the phases of one input of one of its nodes added.
        """
        if n == 0:
            return {frozenset([k])}
        found: set[frozenset[int]] = set()
        for support in self.supports(k, n - 1):
            inputs = (parts for j in support for parts in self.nodes[j].inputs)
            found.update(support.union(part) for parts in inputs for part in parts)
            if len(found) > _MOST_BLOCKS:
                break
        return found
