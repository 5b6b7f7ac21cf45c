"""A network in the shape that the recursion needs.

G_k is the coupling term in the equation of node k's complex amplitude A_k, and H_k = G_k / A_k.
The terms of H_k that have the same factor of node k are grouped, and such a group is called a
bundle. `recursion.py` has the equations in which H_k appears.
"""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

from sympy import Expr, I, S

from symred.network.model import Network
from symred.reduction.precision import Scales, scales_of
from symred.reduction.radial import TaylorLaw
from symred.support.upstream import upstream_distances, upstream_shells


class Factor(NamedTuple):
    """The factor |A|^degree · exp(i · winding · arg A) of one node.

    A itself has (degree, winding) = (1, 1), and its conjugate has (1, −1).
    """

    node: int
    degree: int
    winding: int
    #: For a damped node, A is its Z, which is of order ε.
    is_damped: bool = False


class Bundle(NamedTuple):
    """The terms of H_k that share their factor of node k: own · Σ coefficient · Π factors.

    All links into a node form one bundle, so together they cost one product of series.
    """

    own: Factor
    #: The terms of the sum, as (coefficient, factors of other nodes).
    inputs: tuple[tuple[Expr, tuple[Factor, ...]], ...]
    #: More inputs, coefficient · A_j(t − delay), as (coefficient, A_j, delay).
    delayed: tuple[tuple[Expr, Factor, Expr], ...] = ()
    #: The bundle is multiplied by ε to this power, besides the ε in front of all coupling.
    epsilon_power: int = 0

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
    #: The Taylor series of the node's radial law, if that is not Stuart-Landau's.
    law: TaylorLaw | None = None
    #: β + iγ of a damped node. It has no phase, its A is Z, and its H is G itself.
    saturation: Expr | None = None

    @property
    def is_damped(self) -> bool:
        """Whether the node is damped, and so has no phase."""
        return self.saturation is not None

    @property
    def sources(self) -> set[int]:
        """The other nodes that act on this one."""
        return {f.node for bundle in self.bundles for factors in bundle.products for f in factors}


#: The oscillators of a network, by position.
Equations = Mapping[int, Oscillator]


class NetworkEquations(dict[int, Oscillator]):
    """A network's equations. Each is built when first used, so distant nodes cost nothing."""

    def __init__(self, network: Network) -> None:
        self.network = network

    @cached_property
    def scales(self) -> Scales:
        """The sizes of the network's numbers, which decide the working precision."""
        return scales_of(self.network)

    def __missing__(self, k: int) -> Oscillator:
        network = self.network
        bundles = tuple(
            bundle
            for power, part in enumerate(network.coupling_orders)
            for bundle in _bundles(part, k, power)
        )
        law = saturation = None
        if k in network.radial:
            law = TaylorLaw(*network.radial[k], network.scale[k] if network.scale else S.One)
        if k in network.damped:
            saturation = network.damped[k][0] + I * network.damped[k][1]
        constants = network.omega[k], network.alpha[k], network.mu[k]
        self[k] = Oscillator(*constants, bundles, law, saturation)
        return self[k]


def _bundles(network: Network, k: int, epsilon_power: int) -> Iterator[Bundle]:
    """Yield the terms of H_k, grouped by their factor of node k."""
    is_damped = k in network.damped
    divided = 0 if is_damped else 1  # the power of A_k that G_k is divided by
    of_links = Factor(k, -divided, -divided, is_damped)
    delayed = tuple(
        (c, Factor(j, 1, 1, j in network.damped), delay) for c, j, delay in network.delayed(k)
    )
    by_own: dict[Factor, list[tuple[Expr, tuple[Factor, ...]]]] = {of_links: []} if delayed else {}
    for coefficient, powers in network.monomials(k):
        factors = {j: Factor(j, p + q, p - q, j in network.damped) for j, p, q in powers}
        _, degree, winding, _ = factors.pop(k, Factor(k, 0, 0))
        own = Factor(k, degree - divided, winding - divided, is_damped)
        by_own.setdefault(own, []).append((coefficient, tuple(factors.values())))
    for own, inputs in by_own.items():
        yield Bundle(own, tuple(inputs), delayed if own == of_links else (), epsilon_power)


def upstream(equations: Equations, nodes: Iterable[int], links: int) -> Equations:
    """Return the equations of these nodes and of all that are at most `links` links upstream."""
    return {
        k: equations[k] for k in upstream_distances(lambda k: equations[k].sources, nodes, links)
    }


def all_upstream(equations: Equations, nodes: Iterable[int], most: int) -> Equations | None:
    """Return the equations of these nodes and all upstream of them; None if over `most` nodes."""
    found: set[int] = set()
    for shell in upstream_shells(lambda ks: (j for k in ks for j in equations[k].sources), nodes):
        found |= shell
        if len(found) > most:
            return None
    return {k: equations[k] for k in sorted(found)}


def coupling_modes(equations: Equations) -> list[dict[int, int]]:
    """Return the mode of each term of each H⁽⁰⁾.

    Every mode of order n is a sum of at most n of these, each with either sign.
    """
    return [
        {factor.node: factor.winding for factor in (bundle.own, *factors)}
        for oscillator in equations.values()
        for bundle in oscillator.bundles
        for factors in bundle.products
    ]


def torus_dimension(equations: Equations) -> int:
    """Return on how many angles the series depend: one fewer if only differences matter."""
    has_only_differences = all(sum(mode.values()) == 0 for mode in coupling_modes(equations))
    return len(equations) - 1 if has_only_differences else len(equations)
