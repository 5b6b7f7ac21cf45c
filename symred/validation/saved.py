"""A saved result may lack nodes and amplitudes. A fresh derivation fills them in."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

import numpy as np
import sympy

from symred.network.model import GeneralNetwork, Network
from symred.numeric.field import Array
from symred.reduction.cycles.spectrum import peaks, scaled
from symred.results.columns import TermColumns
from symred.results.expansion import Expansion, FourierTerm
from symred.support.errors import InputError
from symred.support.feedback import note
from symred.support.messages import listed
from symred.validation.mismatches import paired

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
        parts = [own, derived.take(silent)]
        if fresh.errors:  # a [model] has endless series, which the result has cut off somewhere
            cut, shares = _cut_off(own, derived, fresh, by_node=name.startswith("state"))
            asked = np.isin(cut.node, nodes)
            if _HIGHEST_CUT <= (share := shares[asked].max(initial=0)) < 0.999:
                raise InputError(
                    f"the result leaves out modes of up to {share:.2g} times the largest of "
                    f"their order; verify takes a --cutoff of up to {_HIGHEST_CUT}"
                )
            asked &= shares < _HIGHEST_CUT
            parts.append(cut.take(asked))
            cuts.append(shares[asked].max(initial=0))
        return TermColumns.joined(parts)

    whole = replace(_mapped(fresh, merged), model={**fresh.model, **result.model})
    if max(cuts) > 1e-8:
        note(
            f"the result leaves out modes of up to {max(cuts):.0e} times the largest of their "
            "order, so they come from a fresh derivation"
        )
    return whole


def _cut_off(
    own: TermColumns, derived: TermColumns, fresh: Expansion, by_node: bool
) -> tuple[TermColumns, Array]:
    """What the result lacks below its smallest term, and the share that it has of the largest.

    That may be half a term: a cos or a sin is 0 if it was within the error of a coarse grid.
    """
    terms, found, expected = paired(own, derived, len(fresh.nodes))
    terms = replace(terms, cos=expected.real, sin=expected.imag)
    tops = _state_peaks(terms) if by_node else peaks(terms, by_node)
    gaps = replace(
        terms, cos=expected.real * (found.real == 0), sin=expected.imag * (found.imag == 0)
    )
    sizes, least = gaps.moduli(), np.full((fresh.order + 1, len(fresh.nodes)), np.inf)
    np.minimum.at(least, (own.order, own.node * by_node), own.moduli())
    cut = (sizes > 0) & (sizes < 0.999 * least[gaps.order, gaps.node * by_node])
    return gaps.take(cut), sizes[cut] / np.maximum(sizes, tops)[cut]


def _state_peaks(state: TermColumns) -> Array:
    """By node, with a floor: a weakly driven node can lie wholly below a coarse grid's error."""
    own, cycles = peaks(state, by_node=True), np.zeros(state.node.max(initial=0) + 1)
    cycles[state.node[state.order == 0]] = own[state.order == 0]
    sizes = np.where(cycles > 0, cycles, cycles.max() or 1)[state.node]  # 0 if it is constant
    return np.asarray(np.maximum(own, 0.01 * sizes * peaks(scaled(state, 1 / sizes), False)))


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
