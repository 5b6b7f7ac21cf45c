"""Choose the least work that gives the terms of a request: twins, trees, or both."""

from collections.abc import Mapping
from concurrent.futures import Executor

import numpy as np

from symred.network.model import GeneralNetwork
from symred.reduction.cycles.cost import Originals
from symred.reduction.cycles.motifs.interaction import LikeLinks, like_links
from symred.reduction.cycles.motifs.trees import (
    MOST_LINKS,
    Forest,
    count_placements,
    placements,
    summed_at,
    trees_with,
)
from symred.reduction.cycles.motifs.twins import Twins
from symred.reduction.cycles.neighbourhood import Node, orders_needed
from symred.reduction.cycles.resolution import Quantities, Resolution
from symred.reduction.cycles.resonances import Resonances
from symred.reduction.cycles.spectrum import largest
from symred.reduction.request import Request
from symred.results.columns import TermColumns
from symred.support.errors import InputError
from symred.support.feedback import logger, progress
from symred.support.spelling import option

#: The cost lies in the grids over order + 1 phases, of which each tree needs one. The trees are
#: used only if the network itself needs more than this multiple of their number.
#: Below that, deriving the smaller trees too and laying all of them out would eat the gain.
_LEAST_GAIN = 2
#: Each term takes about 50 bytes, and is copied once or twice on its way: 3 GB in all.
_MOST_TERMS = 30_000_000
#: No twins are sought above this order. It is far beyond the limits, and the search for twins
#: would only delay the refusal.
_HIGHEST_COPIED_ORDER = 30


class ResolutionByMotif(Resolution):
    """A `Resolution` that derives only one node of each set of twins, through trees if cheaper.

    `refine` gives the terms of the nodes in `self.request`, and `copied` those of all wanted ones.
    """

    def __init__(
        self,
        network: GeneralNetwork,
        nodes: Mapping[int, Node],
        request: Request,
        tolerance: float,
        only_slow: bool,
    ) -> None:
        self._twins = self._links = None
        if not _singles_out_nodes(request, nodes):
            self._twins = Twins(nodes, request.nodes, request.order)
            request = request._replace(nodes=self._twins.representatives)
            links = like_links(network, nodes, self._twins.parts)
            self._links = links if links and _trees_are_cheaper(links, request) else None
        way = "through trees" if self._links else "directly"
        logger.debug("deriving %d nodes %s", len(request.nodes), way)
        super().__init__(nodes, request, tolerance, only_slow)
        if self._twins is not None and self._links is None:
            self.originals = _originals(nodes, request)

    def refine(self, force: bool, executor: Executor | None) -> tuple[Quantities, Quantities]:
        """Return the terms of the representatives, and their changes from one grid to the next."""
        if self._links is None:
            return super().refine(force, executor)
        interaction, weights = self._links
        roots, order = self.request.nodes, self.request.order
        forest = Forest(self.nodes[roots[0]].cycle, interaction, order)
        slow = None if self.request.slow is None else ()
        request = self.request._replace(nodes=forest.roots, slow=slow)
        of_forest = Resolution(forest.nodes, request, self.tolerance, self.only_slow)
        terms, changes = of_forest.refine(force, executor)
        if self.only_slow:  # some trees may list fast modes that others do not
            terms[0] = terms[0].take(of_forest.resonances.divisors_of(terms[0]) == 0)
        quantities = [forest.functions(each) for each in (*terms, *changes)]
        counts = {tree: count_placements(tree, roots, weights) for tree in forest.trees}
        size = sum(counts[tree] * len(each[tree]) for each in quantities for tree in each)
        _check_size(size // 2, order, force)  # half of `quantities` are only the changes
        by_node = [
            [summed_at(k, functions, weights) for functions in quantities]
            for k in progress(roots, "laying the motifs over the network", len(roots))
        ]
        found = [TermColumns.joined(column) for column in zip(*by_node, strict=True)]
        largest_weight = max(abs(weight) for row in weights.values() for weight in row.values())
        self.peaks = np.maximum(
            of_forest.peaks * largest_weight ** np.arange(order + 1), largest(found[0], order)
        )
        return found[: len(terms)], found[len(terms) :]

    def copied(self, terms: TermColumns, force: bool) -> TermColumns:
        """Return the terms of all wanted nodes, from those of the representatives."""
        if self._twins is None or not self._twins.has_twins:
            return terms
        _check_size(self._twins.count_copies(terms), self.request.order, force)
        return self._twins.copied(terms)


def _originals(nodes: Mapping[int, Node], request: Request) -> Originals:
    """Return the twins among the neighbours, whose lower orders the wanted nodes need."""
    if len({node.cycle for node in nodes.values()}) == len(nodes):
        return {}
    needed = orders_needed(lambda k: nodes[k].inputs, request.nodes, request.order)
    # The wanted nodes come first, and so are the originals, since they are derived anyway.
    ranked = sorted(needed, key=lambda k: -needed[k])
    return {
        (k, n): original
        for n in range(1, min(request.order, _HIGHEST_COPIED_ORDER + 1))
        for k, original in Twins(nodes, [k for k in ranked if needed[k] >= n], n).originals()
    }


def _singles_out_nodes(request: Request, nodes: Mapping[int, Node]) -> bool:
    """Return whether some slow angle is no exact resonance, so that its nodes are special."""
    omega = {k: node.cycle.omega for k, node in nodes.items()}
    exact = Resonances(omega, ())
    return any(
        not omega.keys() >= dict(angle).keys()
        or exact.divisors((j, np.array(index)) for j, index in angle) != 0
        for angle in request.slow or ()
    )


def _trees_are_cheaper(links: LikeLinks, request: Request) -> bool:
    """Return whether a direct derivation would need many grids over order + 1 different phases."""
    if request.order > MOST_LINKS or len(links.weights) <= request.order:
        return False
    trees = trees_with(request.order)
    grids: set[tuple[int, frozenset[int]]] = set()
    for k in request.nodes:
        for tree in trees:
            for nodes, _ in placements(tree, k, links.weights):
                if len(set(nodes)) == len(nodes):
                    grids.add((k, frozenset(nodes)))
                if len(grids) > _LEAST_GAIN * len(trees):
                    return True
    return False


def _check_size(terms: int, order: int, force: bool) -> None:
    if terms > _MOST_TERMS and not force:
        raise InputError(
            f"order {order} is too large: it would have about {terms / 1e6:,.0f} million terms. "
            "For like nodes with an [interaction], 'symred formula' gives each motif's function "
            f"once; or try a lower {option('order')}; {option('force', True)} insists"
        )
