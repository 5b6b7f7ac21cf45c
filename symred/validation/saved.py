"""A saved result may lack nodes and amplitudes. A fresh derivation fills them in."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

import numpy as np
import sympy

from symred.network.model import GeneralNetwork, Network
from symred.numeric.field import Array
from symred.reduction.cycles.spectrum import largest
from symred.results.columns import TermColumns
from symred.results.expansion import Expansion, FourierTerm
from symred.support.errors import InputError
from symred.support.feedback import note
from symred.support.messages import listed

Terms = Sequence[FourierTerm]
#: Above this share of the largest term, a cutoff cannot be told from terms that were lost.
_HIGHEST_CUT = 0.01


def truncated(result: Expansion, labels: tuple[str, ...], order: int) -> Expansion:
    """The result through this order, if it can belong to a network with these nodes."""
    if result.nodes != labels:
        raise InputError(
            f"the result is for another network: its nodes are {_labels(result.nodes)}, "
            f"not {_labels(labels)}"
        )
    if order > result.order:
        raise InputError(f"order {order}: the result ends at order {result.order}")

    def lower(_: str, terms: Terms) -> Terms:
        if isinstance(terms, TermColumns):
            return terms.take(terms.order <= order)
        return tuple(term for term in terms if term.order <= order)

    return replace(_mapped(result, lower), order=order, errors=result.errors[:order])


def in_columns(result: Expansion) -> Expansion:
    """A result with numbers, in arrays."""
    return _mapped(result, lambda _, terms: TermColumns.of(terms))


def covered(result: Expansion) -> list[int]:
    """The nodes that the result speaks of."""
    series = map(TermColumns.of, result.series().values())
    found = set(result.model) or {k for terms in series for k in np.unique(terms.node).tolist()}
    return sorted(found or range(len(result.nodes)))


def reaching(network: Network | GeneralNetwork, nodes: Collection[int], depth: int) -> list[int]:
    """These nodes, and all that reach them in so many steps."""
    if isinstance(network, Network):
        edges = [(link.source, link.target) for link in network.links]
        edges += [(j, k) for k, row in network.coupling.items() for t in row for j, *_ in t.powers]
    else:
        owners = {x: j for j, own in enumerate(network.symbols) for x in own}
        inputs = (sympy.Tuple(*row).free_symbols for row in network.coupling)
        edges = [(owners[x], k) for k, symbols in enumerate(inputs) for x in symbols]
    found = set(nodes)
    for _ in range(depth):
        found |= {source for source, target in edges if target in found}
    return sorted(found)


def completed(result: Expansion, fresh: Expansion, nodes: Sequence[int]) -> Expansion:
    """The result on these nodes, and the fresh derivation wherever the result is silent."""
    given, cuts = result.series(), [0.0]

    def merged(name: str, terms: Terms) -> Terms:
        if name not in given:
            return terms
        own, derived = TermColumns.of(given[name]), TermColumns.of(terms)
        silent = ~np.isin(derived.node, nodes)
        if fresh.errors:  # a [model] has endless series, which the result has cut off somewhere
            shares, cut = _below_the_cut(own, derived, fresh, name.startswith("state"))
            cuts.append(shares[cut & ~silent].max(initial=0))
            if _HIGHEST_CUT <= cuts[-1] < 0.999:
                raise InputError(
                    f"the result leaves out modes of up to {cuts[-1]:.2g} times the largest of "
                    f"their order; verify takes a --cutoff of up to {_HIGHEST_CUT}"
                )
            silent |= cut & (shares < _HIGHEST_CUT)
        return TermColumns.joined([own, derived.take(silent)])

    whole = replace(_mapped(fresh, merged), model={**fresh.model, **result.model})
    if max(cuts) > 1e-8:
        note(
            f"the result leaves out modes of up to {max(cuts):.0e} times the largest of their "
            "order, so they come from a fresh derivation"
        )
    return whole


def _below_the_cut(
    own: TermColumns, derived: TermColumns, fresh: Expansion, by_node: bool
) -> tuple[Array, Array]:
    """Each derived term over the largest of its order, and whether all own ones are larger.

    A state is cut in each node's own units, so there only the terms of its node count.
    """
    sizes, least = derived.moduli(), np.full((fresh.order + 1, len(fresh.nodes)), np.inf)
    shares = sizes / largest(derived, fresh.order)[derived.order]
    np.minimum.at(least, (own.order, own.node * by_node), own.moduli())
    return shares, sizes < 0.999 * least[derived.order, derived.node * by_node]


def from_phasors(result: Expansion) -> Expansion:
    """A complex or staged result, with `cos` and `sin` taken anew from each phasor."""

    def parts(_: str, terms: Terms) -> Terms:
        return tuple(t._replace(cos=f"re({t.phasor})", sin=f"-im({t.phasor})") for t in terms)

    return _mapped(result, parts)


def _mapped(result: Expansion, change: Callable[[str, Terms], Terms]) -> Expansion:
    """The result with each of its series changed."""
    new = {name: change(name, terms) for name, terms in result.series().items()}
    return replace(
        result,
        phase=new["phase"],
        shift=new.get("shift"),
        amplitude=new.get("amplitude"),
        state={variable: new[f"state_{variable}"] for variable in result.state},
    )


def _labels(nodes: tuple[str, ...]) -> str:
    return listed([repr(label) for label in nodes]) + f" ({len(nodes):,} in all)"
