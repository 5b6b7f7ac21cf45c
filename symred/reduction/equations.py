"""A network in the shape that the recursion needs: H_k = G_k / A_k, factored."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from sympy import Expr

from symred.network.model import Network


class Factor(NamedTuple):
    """|A|^degree · exp(i · winding · arg A) of one node: A is (1, 1), and Ā is (1, -1)."""

    node: int
    degree: int
    winding: int


class Drive(NamedTuple):
    """own · Σ coefficient · Π factors: the terms of H_k that share their factor of node k.

    All links into a node form one drive, so they cost one series product, not one each.
    """

    own: Factor
    inputs: tuple[tuple[Expr, tuple[Factor, ...]], ...]


class Oscillator(NamedTuple):
    """One node's constants, and its H_k as a sum of drives."""

    omega: Expr
    alpha: Expr
    mu: Expr
    drives: tuple[Drive, ...]

    @property
    def sources(self) -> set[int]:
        """The other nodes that act on this one."""
        return {f.node for drive in self.drives for _, factors in drive.inputs for f in factors}


Equations = Mapping[int, Oscillator]


def oscillator(network: Network, k: int) -> Oscillator:
    """The equation of node k."""
    by_own: dict[Factor, list[tuple[Expr, tuple[Factor, ...]]]] = {}
    for coefficient, powers in network.monomials(k):
        factors = {j: Factor(j, p + q, p - q) for j, p, q in powers}
        _, degree, winding = factors.pop(k, Factor(k, 0, 0))
        own = Factor(k, degree - 1, winding - 1)
        by_own.setdefault(own, []).append((coefficient, tuple(factors.values())))
    drives = tuple(Drive(own, tuple(inputs)) for own, inputs in by_own.items())
    return Oscillator(network.omega[k], network.alpha[k], network.mu[k], drives)


def upstream(
    network: Network, nodes: Iterable[int], order: int, known: dict[int, Oscillator]
) -> Equations:
    """The equations of all nodes within `order` links of these; `known` is a cache of them."""
    found: dict[int, Oscillator] = {}
    frontier = set(nodes)
    for _ in range(order + 1):
        for k in frontier:
            found[k] = known[k] = known.get(k) or oscillator(network, k)
        frontier = {j for k in frontier for j in found[k].sources if j not in found}
        if not frontier:
            break
    return dict(sorted(found.items()))
