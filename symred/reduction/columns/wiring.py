"""A network in arrays, and the generic nodes that stand for all of its nodes in the recursion."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from sympy import Expr, Integer, S, Symbol

from symred.reduction.columns.frequencies import Frequencies
from symred.reduction.columns.numbers import ANGLES, Numbers, image
from symred.reduction.equations import Bundle, Equations, Factor, Oscillator, upstream
from symred.results.columns import Array

#: The two generic nodes, and their constants.
OSCILLATING, DAMPED = 0, 1
ALPHA, MU, SATURATION = Symbol("alpha", real=True), Symbol("mu", real=True), Symbol("saturation")


class Shape(NamedTuple):
    """A kind of link: own · coefficient · source is a term in the H of the node of `own`."""

    own: Factor
    #: Empty for a term that has no other node.
    source: tuple[Factor, ...]
    is_delayed: bool


class Links(NamedTuple):
    """Sorted by target."""

    target: Array
    source: Array
    shape: Array
    coefficient: Numbers
    delay: Numbers
    #: The delay modulo `ANGLES`.
    delay_angle: Array

    def take(self, rows: Array) -> "Links":
        """These links."""
        return Links._make(column[rows] for column in self)


@dataclass(frozen=True)
class Wiring:
    """The nodes on which some nodes depend up to some order, numbered from 0."""

    #: Their positions in the network, ascending.
    nodes: Array
    #: The highest order that is needed of each: one less for each link that leads from it.
    reach: Array
    kind: Array
    omega: Frequencies
    constants: dict[Expr, Numbers]
    shapes: tuple[Shape, ...]
    links: Links

    @classmethod
    def of(cls, equations: Equations, wanted: Sequence[int], order: int) -> "Wiring":
        """Far nodes are never looked at."""
        nodes = sorted(upstream(equations, wanted, order))
        models, places = [equations[k] for k in nodes], {k: i for i, k in enumerate(nodes)}
        kinds = {k: DAMPED if equations[k].is_damped else OSCILLATING for k in nodes}
        shapes: dict[tuple[Any, ...], int] = {}
        rows, coefficients, delays = [], [], []
        for k in nodes:
            for own, factors, coefficient, delay in _inputs(equations[k]):
                if (j := factors[0].node if factors else k) in places:
                    other = factors and ((kinds[j], *factors[0][1:]),)
                    key = (kinds[k], *own[1:]), other, delay is not S.Zero
                    rows.append((places[k], places[j], shapes.setdefault(key, len(shapes))))
                    coefficients.append(coefficient)
                    delays.append(delay)
        target, source, shape = np.array(rows, dtype=np.int32).reshape(-1, 3).T
        angles = np.array([image(delay, ANGLES) for delay in delays], np.int64)
        whole = cls(
            np.array(nodes, dtype=np.int32),
            np.full(len(nodes), order),
            np.array(list(kinds.values())),
            Frequencies.of([model.omega for model in models]),
            {
                ALPHA: Numbers.of(model.alpha for model in models),
                MU: Numbers.of(model.mu for model in models),
                SATURATION: Numbers.of(model.saturation or S.Zero for model in models),
            },
            tuple(Shape(Factor(*a), tuple(Factor(*f) for f in b), c) for a, b, c in shapes),
            Links(target, source, shape, Numbers.of(coefficients), Numbers.of(delays), angles),
        )
        return whole.around(np.array([places[k] for k in wanted]))

    def around(self, wanted: Array) -> "Wiring":
        """Only what these nodes need. It takes a time that does not grow with the whole."""
        order = self.reach[wanted[0]]
        shells = [wanted]
        for _ in range(order):
            sources = self.links.source[self._links_into(shells[-1])]
            shells.append(np.setdiff1d(sources, np.concatenate(shells)))
        nodes, first = np.unique(np.concatenate(shells), return_index=True)
        reach = np.repeat(order - np.arange(order + 1), list(map(len, shells)))[first]
        if len(nodes) == len(self.nodes):  # as in a dense network, whose pieces share the arrays
            return replace(self, reach=reach)
        links = self.links.take(self._links_into(nodes[reach > 0]))
        target, source = (nodes.searchsorted(end).astype(np.int32) for end in links[:2])
        return Wiring(
            self.nodes[nodes],
            reach,
            self.kind[nodes],
            self.omega[nodes],
            {name: values[nodes] for name, values in self.constants.items()},
            self.shapes,
            links._replace(target=target, source=source),
        )

    def generic_equations(self) -> Equations:
        """In these, the coefficient of an input is the place of its shape."""
        bundles: list[dict[Factor, Bundle]] = [{}, {}]
        for place, (own, source, is_delayed) in enumerate(self.shapes):
            _, inputs, delayed = bundles[own.node].get(own, Bundle(own, ()))
            if is_delayed:
                delayed += ((Integer(place), source[0], S.Zero),)
            else:
                inputs += ((Integer(place), source),)
            bundles[own.node][own] = Bundle(own, inputs, delayed)
        nodes = (Oscillator(S.Zero, ALPHA, MU, tuple(by_own.values())) for by_own in bundles)
        return {OSCILLATING: next(nodes), DAMPED: next(nodes)._replace(saturation=SATURATION)}

    @cached_property
    def _starts(self) -> Array:
        return self.links.target.searchsorted(np.arange(len(self.nodes) + 1))

    def _links_into(self, nodes: Array) -> Array:
        counts = self._starts[nodes + 1] - self._starts[nodes]
        rows: Array = np.repeat(self._starts[nodes + 1] - counts.cumsum(), counts)
        return rows + np.arange(len(rows))


def _inputs(node: Oscillator) -> Iterator[tuple[Factor, tuple[Factor, ...], Expr, Expr]]:
    """(own, factors, coefficient, delay) of each term of H."""
    for own, inputs, delayed in node.bundles:
        yield from ((own, factors, c, S.Zero) for c, factors in inputs)
        yield from ((own, (source,), c, delay) for c, source, delay in delayed)
