"""A network in arrays, and the generic nodes that stand for all of its nodes in the recursion."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from sympy import Expr, Integer, S, Symbol

from symred.reduction.columns.frequencies import Frequencies
from symred.reduction.columns.numbers import RESIDUES, Numbers
from symred.reduction.equations import Bundle, Equations, Factor, Oscillator, upstream
from symred.support.arrays import IntArray
from symred.support.upstream import upstream_shells

#: The two generic nodes.
OSCILLATING = 0
DAMPED = 1
#: Their constants, each of which stands for a column with a value for every real node.
ALPHA = Symbol("alpha", real=True)
MU = Symbol("mu", real=True)
SATURATION = Symbol("saturation")


class LinkKind(NamedTuple):
    """The form of a link's term in its target's H: ε^power · own · coefficient · source."""

    own: Factor
    #: Empty for a term that has no other node.
    source: tuple[Factor, ...]
    is_delayed: bool
    epsilon_power: int


#: A `Factor` and a `LinkKind` as plain tuples, which are far quicker to make for a million links.
_PlainFactor = tuple[int, int, int, bool]
_PlainKind = tuple[_PlainFactor, tuple[_PlainFactor, ...], bool, int]


class Links(NamedTuple):
    """The links of a network as columns, sorted by target."""

    target: IntArray
    source: IntArray
    #: The place of each link's kind in `Subnetwork.link_kinds`.
    kind: IntArray
    coefficient: Numbers
    delay: Numbers
    #: The delay modulo `ANGLE_PRIME`.
    delay_angle: IntArray

    def take(self, rows: IntArray) -> "Links":
        """Return the links at these places."""
        return Links._make(column[rows] for column in self)


@dataclass(frozen=True)
class Subnetwork:
    """Some wanted nodes and those upstream of them, numbered from 0, with their links."""

    #: Their positions in the network, ascending.
    nodes: IntArray
    #: The highest order that is needed of each: one less for each link that it lies upstream.
    remaining_order: IntArray
    #: `OSCILLATING` or `DAMPED`.
    kind: IntArray
    omega: Frequencies
    #: The column for each of `ALPHA`, `MU` and `SATURATION`.
    constants: dict[Expr, Numbers]
    link_kinds: tuple[LinkKind, ...]
    links: Links

    @classmethod
    def of(cls, equations: Equations, wanted: Sequence[int], order: int) -> "Subnetwork":
        """Collect what the wanted nodes need up to this order, without visiting distant nodes."""
        nodes = sorted(upstream(equations, wanted, order))
        models, places = [equations[k] for k in nodes], {k: i for i, k in enumerate(nodes)}
        kinds = {k: DAMPED if equations[k].is_damped else OSCILLATING for k in nodes}
        link_kinds: dict[_PlainKind, int] = {}
        rows, coefficients, delays = [], [], []
        for k in nodes:
            for (own, _, _, power), factors, coefficient, delay in _inputs(equations[k]):
                j = factors[0].node if factors else k
                if j in places:
                    # In the kind of a link, each end is replaced by its generic node.
                    other = ((kinds[j], *factors[0][1:]),) if factors else ()
                    key = (kinds[k], *own[1:]), other, delay is not S.Zero, power
                    rows.append((places[k], places[j], link_kinds.setdefault(key, len(link_kinds))))
                    coefficients.append(coefficient)
                    delays.append(delay)
        target, source, kind = np.array(rows, dtype=np.int32).reshape(-1, 3).T
        angles = np.array([RESIDUES.angle(delay) for delay in delays], np.int64)
        subnetwork = cls(
            np.array(nodes, dtype=np.int32),
            np.full(len(nodes), order),
            np.array(list(kinds.values())),
            Frequencies.of([model.omega for model in models]),
            {
                ALPHA: Numbers.of(model.alpha for model in models),
                MU: Numbers.of(model.mu for model in models),
                SATURATION: Numbers.of(model.saturation or S.Zero for model in models),
            },
            tuple(
                LinkKind(Factor(*own), tuple(Factor(*f) for f in other), is_delayed, power)
                for own, other, is_delayed, power in link_kinds
            ),
            Links(target, source, kind, Numbers.of(coefficients), Numbers.of(delays), angles),
        )
        return subnetwork.around(np.array([places[k] for k in wanted]))

    def around(self, wanted: IntArray) -> "Subnetwork":
        """Return the part that these nodes need, in a time that does not grow with the rest."""
        order = int(self.remaining_order[wanted[0]])
        shells = list(upstream_shells(self._sources, wanted.tolist(), order))
        nodes, first = np.unique([k for shell in shells for k in shell], return_index=True)
        remaining_order = np.repeat(order - np.arange(len(shells)), list(map(len, shells)))[first]
        if len(nodes) == len(self.nodes):  # as in a dense network, whose pieces share the arrays
            return replace(self, remaining_order=remaining_order)
        links = self.links.take(self._links_into(nodes[remaining_order > 0]))
        target, source = (nodes.searchsorted(end).astype(np.int32) for end in links[:2])
        return Subnetwork(
            self.nodes[nodes],
            remaining_order,
            self.kind[nodes],
            self.omega[nodes],
            {name: values[nodes] for name, values in self.constants.items()},
            self.link_kinds,
            links._replace(target=target, source=source),
        )

    def generic_equations(self) -> Equations:
        """Return the equations of the two generic nodes, with one input for each kind of link.

        The coefficient of an input is the place of its kind, which `Columns.couple` looks up.
        """
        bundles: list[dict[tuple[Factor, int], Bundle]] = [{}, {}]
        for place, (own, source, is_delayed, power) in enumerate(self.link_kinds):
            _, inputs, delayed, _ = bundles[own.node].get((own, power), Bundle(own, ()))
            if is_delayed:
                delayed += ((Integer(place), source[0], S.Zero),)
            else:
                inputs += ((Integer(place), source),)
            bundles[own.node][own, power] = Bundle(own, inputs, delayed, power)
        oscillating, damped = (Oscillator(S.Zero, ALPHA, MU, tuple(b.values())) for b in bundles)
        return {OSCILLATING: oscillating, DAMPED: damped._replace(saturation=SATURATION)}

    @cached_property
    def _starts(self) -> IntArray:
        """For each node, the place of the first link into it."""
        return self.links.target.searchsorted(np.arange(len(self.nodes) + 1))

    def _sources(self, nodes: set[int]) -> list[int]:
        sources: list[int] = self.links.source[self._links_into(np.array(list(nodes)))].tolist()
        return sources

    def _links_into(self, nodes: IntArray) -> IntArray:
        """Return the places of all links into these nodes."""
        counts = self._starts[nodes + 1] - self._starts[nodes]
        rows: IntArray = np.repeat(self._starts[nodes + 1] - counts.cumsum(), counts)
        return rows + np.arange(len(rows))


def _inputs(node: Oscillator) -> Iterator[tuple[Bundle, tuple[Factor, ...], Expr, Expr]]:
    """Yield (bundle, factors, coefficient, delay) for each term of the node's H."""
    for bundle in node.bundles:
        yield from ((bundle, factors, c, S.Zero) for c, factors in bundle.inputs)
        yield from ((bundle, (source,), c, delay) for c, source, delay in bundle.delayed)
