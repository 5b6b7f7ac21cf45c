"""The averaged coupling functions of identical oscillators, which hold for every graph."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from symred.results.formula.terms import MotifLink
from symred.results.formula.variant import INDICES
from symred.support.arrays import ComplexArray, FloatArray, IntArray


@dataclass(frozen=True, eq=False)
class MotifFunction:
    """The function of the phases that belongs to one rooted tree of links.

    The root is vertex 0, and link i starts at vertex i + 1. The function is the sum over its terms
    of cos · cos(l·θ) + sin · sin(l·θ), where θ lists the phases of the vertices.
    """

    name: str
    #: The vertex that each link points to.
    targets: tuple[int, ...]
    #: The l of each term, in the shape (terms, vertices). Every row sums to zero.
    modes: IntArray
    cos: FloatArray
    sin: FloatArray
    #: How far the sum of the terms may be off at any phases, the terms that were left out included.
    error: float

    @property
    def order(self) -> int:
        """The number of links, which is the power of ε."""
        return len(self.targets)

    @property
    def indices(self) -> str:
        """The letter of each vertex."""
        return INDICES[: self.order + 1]

    @property
    def links(self) -> list[MotifLink]:
        """The links, between the letters of their vertices."""
        return [MotifLink(INDICES[i + 1], INDICES[v], False) for i, v in enumerate(self.targets)]

    def phasors(self) -> ComplexArray:
        """Return cos − i·sin of each term."""
        return self.cos - 1j * self.sin

    def amplitudes(self) -> FloatArray:
        """Return √(cos² + sin²) of each term."""
        return np.hypot(self.cos, self.sin)


@dataclass(frozen=True, eq=False)
class ModelFormula:
    """dθ_k/dt = ω + Σ εⁿ N_k⁽ⁿ⁾, where N⁽ⁿ⁾ sums the functions of the trees with n links.

    Each function is multiplied by the weights K of its links, and summed over all nodes for every
    vertex but the root.
    """

    order: int
    omega: float
    #: The equation of each variable, and what a link of weight 1 adds to it.
    flow: Mapping[str, str]
    interaction: Mapping[str, str]
    #: By order, and paths before stars.
    functions: tuple[MotifFunction, ...]
    #: The estimated error of the coefficients of each order, from 1.
    errors: tuple[float, ...]
    #: Whether the user chose which small terms to drop, so that tables should list all others.
    has_cutoff: bool = False

    def of_order(self, n: int) -> list[MotifFunction]:
        """List the functions of the trees with n links."""
        return [function for function in self.functions if function.order == n]
