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


class NetworkEquations(dict[int, Oscillator]):
    """A network's equations, each built when first used: far nodes cost nothing."""

    def __init__(self, network: Network) -> None:
        self.network = network

    def __missing__(self, k: int) -> Oscillator:
        network = self.network
        by_own: dict[Factor, list[tuple[Expr, tuple[Factor, ...]]]] = {}
        for coefficient, powers in network.monomials(k):
            factors = {j: Factor(j, p + q, p - q) for j, p, q in powers}
            _, degree, winding = factors.pop(k, Factor(k, 0, 0))
            own = Factor(k, degree - 1, winding - 1)
            by_own.setdefault(own, []).append((coefficient, tuple(factors.values())))
        drives = tuple(Drive(own, tuple(inputs)) for own, inputs in by_own.items())
        self[k] = Oscillator(network.omega[k], network.alpha[k], network.mu[k], drives)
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
        {factor.node: factor.winding for factor in (drive.own, *factors)}
        for oscillator in equations.values()
        for drive in oscillator.drives
        for _, factors in drive.inputs
    ]


def torus_dimension(equations: Equations) -> int:
    """How many angles the functions depend on: one fewer than nodes, if all modes sum to zero."""
    return len(equations) - all(sum(mode.values()) == 0 for mode in coupling_modes(equations))
