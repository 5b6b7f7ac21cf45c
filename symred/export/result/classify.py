"""What each term means for the network, after Gengel et al. (arXiv:2007.14077), section 2."""

import math
from collections.abc import Callable, Iterator
from itertools import groupby
from typing import NamedTuple

from symred.algebra.modes import Mode
from symred.export.options import Options
from symred.results.expansion import Expansion, FourierTerm

#: The characters of the longest kind, which is the width of a column of kinds.
KIND_WIDTH = len("link not in the network")


class Hyperedge(NamedTuple):
    """At this order, the phases of `sources` act together on the phase of `target`."""

    order: int
    target: int
    sources: tuple[int, ...]
    #: "structural link", "link not in the network" or "three-body or more".
    kind: str
    modes: tuple[Mode, ...]
    #: √Σ(cos² + sin²) over the modes; None unless the coefficients are numbers.
    weight: float | None


def classify(term: FourierTerm, expansion: Expansion) -> str:
    """Return the kind of a term. The node whose equation has it counts as one of the bodies."""
    sources = _sources(term)
    if not sources:
        return "own phase" if term.mode else "frequency shift"
    kind = _edge_kind(term.node, sources, expansion)
    if kind == "structural link" and any(abs(index) > 1 for _, index in term.mode):
        return "higher harmonic"
    return kind


def classifier(expansion: Expansion, options: Options) -> Callable[[FourierTerm], str]:
    """Return a function that gives a term's kind, or "" if kinds were not asked for."""
    return lambda term: classify(term, expansion) if options.classify else ""


def hyperedges(expansion: Expansion) -> Iterator[Hyperedge]:
    """Yield the effective hypergraph of each order, starting with the lowest."""
    by_order = sorted(expansion.phase, key=lambda term: term.order)
    for (order, target), terms in groupby(by_order, lambda term: (term.order, term.node)):
        edges: dict[tuple[int, ...], list[FourierTerm]] = {}
        for term in terms:
            if sources := _sources(term):
                edges.setdefault(sources, []).append(term)
        for sources in sorted(edges, key=lambda nodes: (len(nodes), nodes)):
            weight = None
            if expansion.form == "numbers":
                weight = math.hypot(*(float(x) for t in edges[sources] for x in (t.cos, t.sin)))
            kind = _edge_kind(target, sources, expansion)
            modes = tuple(term.mode for term in edges[sources])
            yield Hyperedge(order, target, sources, kind, modes, weight)


def _sources(term: FourierTerm) -> tuple[int, ...]:
    return tuple([node for node, _ in term.mode if node != term.node])


def _edge_kind(target: int, sources: tuple[int, ...], expansion: Expansion) -> str:
    if len(sources) > 1:
        return "three-body or more"
    if sources[0] in expansion.model[target].sources:
        return "structural link"
    return "link not in the network"
