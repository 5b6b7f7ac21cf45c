"""A network in the shape that the recursion needs: H_k = G_k / A_k, factored."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import NamedTuple

from sympy import Expr, I, S

from symred.network.model import Network
from symred.reduction.precision import Scales, scales_of
from symred.reduction.radial import TaylorLaw


class Factor(NamedTuple):
    """|A|^degree · exp(i · winding · arg A) of one node: A is (1, 1), and Ā is (1, -1)."""

    node: int
    degree: int
    winding: int
    #: Then A is the node's Z, which starts at order 1.
    is_damped: bool = False


class Bundle(NamedTuple):
    """own · Σ coefficient · Π factors: the terms of H_k that share their factor of node k.

    All links into a node form one bundle, so they cost one series product, not one each.
    """

    own: Factor
    inputs: tuple[tuple[Expr, tuple[Factor, ...]], ...]
    #: More inputs, coefficient · A_j(t − delay), as (coefficient, A_j, delay).
    delayed: tuple[tuple[Expr, Factor, Expr], ...] = ()

    @property
    def products(self) -> list[tuple[Factor, ...]]:
        """The factors of each input, delayed or not."""
        return [f for _, f in self.inputs] + [(source,) for _, source, _ in self.delayed]


class Oscillator(NamedTuple):
    """One node's constants, and its H_k as a sum of bundles."""

    omega: Expr
    alpha: Expr
    mu: Expr
    bundles: tuple[Bundle, ...]
    #: What a node with another radial law has beyond its nearest Stuart-Landau oscillator.
    law: TaylorLaw | None = None
    #: β + iγ of a damped node. It has no phase, its A is Z, and its H is G itself.
    saturation: Expr | None = None

    @property
    def is_damped(self) -> bool:
        """Whether it has no phase."""
        return self.saturation is not None

    @property
    def sources(self) -> set[int]:
        """The other nodes that act on this one."""
        return {f.node for bundle in self.bundles for factors in bundle.products for f in factors}


Equations = Mapping[int, Oscillator]


class NetworkEquations(dict[int, Oscillator]):
    """A network's equations, each built when first used: far nodes cost nothing."""

    def __init__(self, network: Network) -> None:
        self.network = network

    @cached_property
    def scales(self) -> Scales:
        """What decides the working precision."""
        return scales_of(self.network)

    def __missing__(self, k: int) -> Oscillator:
        network = self.network
        lost = 0 if k in network.damped else 1  # in the division by A_k
        link = Factor(k, -lost, -lost, not lost)
        delayed = tuple(
            (c, Factor(j, 1, 1, j in network.damped), tau) for c, j, tau in network.delayed(k)
        )
        by_own: dict[Factor, list[tuple[Expr, tuple[Factor, ...]]]] = {link: []} if delayed else {}
        for coefficient, powers in network.monomials(k):
            factors = {j: Factor(j, p + q, p - q, j in network.damped) for j, p, q in powers}
            _, degree, winding, _ = factors.pop(k, Factor(k, 0, 0))
            own = Factor(k, degree - lost, winding - lost, not lost)
            by_own.setdefault(own, []).append((coefficient, tuple(factors.values())))
        bundles = tuple(
            Bundle(own, tuple(inputs), delayed if own == link else ())
            for own, inputs in by_own.items()
        )
        law = saturation = None
        if k in network.radial:
            law = TaylorLaw(*network.radial[k], network.scale[k] if network.scale else S.One)
        if k in network.damped:
            saturation = network.damped[k][0] + I * network.damped[k][1]
        constants = network.omega[k], network.alpha[k], network.mu[k]
        self[k] = Oscillator(*constants, bundles, law, saturation)
        return self[k]


def upstream(equations: Equations, nodes: Iterable[int], links: int) -> Equations:
    """The equations of all nodes that reach these within so many links."""
    found = set(nodes)
    frontier = found
    for _ in range(links):
        frontier = {j for k in frontier for j in equations[k].sources} - found
        if not frontier:
            break
        found = found | frontier
    return {k: equations[k] for k in sorted(found)}


def closure(equations: Equations, nodes: Iterable[int], most: int) -> Equations | None:
    """The equations of all nodes that reach these at all, or None if there are over `most`."""
    found = set(nodes)
    pending = sorted(found)
    while pending and len(found) <= most:
        new = equations[pending.pop()].sources - found
        found |= new
        pending += sorted(new)
    return {k: equations[k] for k in sorted(found)} if len(found) <= most else None


def coupling_modes(equations: Equations) -> list[dict[int, int]]:
    """The mode of each term of each H⁽⁰⁾. A mode of order n is a sum of n of these, ± each."""
    return [
        {factor.node: factor.winding for factor in (bundle.own, *factors)}
        for oscillator in equations.values()
        for bundle in oscillator.bundles
        for factors in bundle.products
    ]


def torus_dimension(equations: Equations) -> int:
    """How many angles the functions depend on: one fewer than nodes, if all modes sum to zero."""
    return len(equations) - all(sum(mode.values()) == 0 for mode in coupling_modes(equations))
