"""A saved result may lack nodes and amplitudes. A fresh derivation fills them in."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from symred.network.model import Network
from symred.numeric.field import Array
from symred.results.expansion import Expansion, FourierTerm, Mode
from symred.support.errors import InputError, first_few


class Mismatch(NamedTuple):
    """A term whose (cos, sin) differs from that of a fresh derivation."""

    quantity: str
    node: str
    order: int
    #: The pairs (label, index).
    mode: tuple[tuple[str, int], ...]
    found: tuple[float, float]
    expected: tuple[float, float]


def truncated(result: Expansion, network: Network, order: int) -> Expansion:
    """The result through this order, if it can belong to the network."""
    if result.nodes != network.nodes:
        raise InputError(
            f"the result is for another network: its nodes are {_labels(result.nodes)}, "
            f"not {_labels(network.nodes)}"
        )
    if order > result.order:
        raise InputError(f"order {order}: the result ends at order {result.order}")
    phase, amplitude = (
        terms and tuple(term for term in terms if term.order <= order)
        for terms in (result.phase, result.amplitude)
    )
    return replace(result, order=order, phase=phase or (), amplitude=amplitude)


def covered(result: Expansion) -> list[int]:
    """The nodes that the result speaks of."""
    found = set(result.model) or {term.node for term in result.phase + (result.amplitude or ())}
    return sorted(found or range(len(result.nodes)))


def upstream(network: Network, nodes: Collection[int], depth: int) -> list[int]:
    """These nodes, and all that reach them in so many steps."""
    edges = [(link.source, link.target) for link in network.links]
    edges += [(j, k) for k, row in network.coupling.items() for t in row for j, _, _ in t.powers]
    found = set(nodes)
    for _ in range(depth):
        found |= {source for source, target in edges if target in found}
    return sorted(found)


def completed(result: Expansion, fresh: Expansion, nodes: Collection[int]) -> Expansion:
    """The result on these nodes, and the fresh derivation wherever the result is silent."""
    own = set(nodes)

    def merged(
        given: tuple[FourierTerm, ...], derived: tuple[FourierTerm, ...] | None
    ) -> tuple[FourierTerm, ...]:
        return given + tuple(term for term in derived or () if term.node not in own)

    amplitude = fresh.amplitude
    if result.amplitude is not None:
        amplitude = merged(result.amplitude, amplitude)
    phase, model = merged(result.phase, fresh.phase), {**fresh.model, **result.model}
    return replace(fresh, phase=phase, amplitude=amplitude, model=model)


def from_phasors(result: Expansion) -> Expansion:
    """A complex or staged result, with `cos` and `sin` taken anew from each phasor."""

    def parts(terms: tuple[FourierTerm, ...]) -> tuple[FourierTerm, ...]:
        return tuple(t._replace(cos=f"re({t.phasor})", sin=f"-im({t.phasor})") for t in terms)

    amplitude = result.amplitude and parts(result.amplitude)
    return replace(result, phase=parts(result.phase), amplitude=amplitude)


def mismatches(
    result: Expansion, fresh: Expansion, size: Array, tolerance: float
) -> tuple[Mismatch, ...]:
    """Term by term, which also finds faults in terms that are too small for the residual.

    `size` scales the round-off; it is by quantity, order and node.
    """
    labels, wrong = result.nodes, []
    for which, quantity in enumerate(("phase", "amplitude")):
        given, derived = (_phasors(each, quantity) for each in (result, fresh))
        for key in given.keys() | derived.keys():
            order, k, mode = key
            found, expected = given.get(key, 0j), derived.get(key, 0j)
            if order:
                rounding = 1e-15 * 2 ** min(order, 30) * size[which, order - 1, k]
            else:  # in the dimensional form, ω = ν − μα can cancel
                rounding = tolerance * abs(float(fresh.model[k].mu) * float(fresh.model[k].alpha))
            if abs(found - expected) > tolerance * abs(expected) + rounding:
                pairs = tuple((labels[j], index) for j, index in mode)
                parts = (found.real, found.imag), (expected.real, expected.imag)
                place = order, which, k, mode
                wrong.append((place, Mismatch(quantity, labels[k], order, pairs, *parts)))
    return tuple(mismatch for _, mismatch in sorted(wrong))


def _phasors(result: Expansion, quantity: str) -> dict[tuple[int, int, Mode], complex]:
    """By order, node and mode. The frequency is the phase's term of order 0."""
    terms: list[FourierTerm] = list(getattr(result, quantity))
    if quantity == "phase":
        terms += [FourierTerm(k, 0, (), node.omega, 0) for k, node in result.model.items()]
    return {
        (order, node, mode): complex(float(cos), float(sin) if mode else 0)
        for node, order, mode, cos, sin, _ in terms
    }


def _labels(nodes: tuple[str, ...]) -> str:
    return first_few([repr(label) for label in nodes]) + f" ({len(nodes):,} in all)"
