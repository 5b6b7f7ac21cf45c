"""Functions of the phases as sums of trees, whose coefficients are polynomials in iα.

Every quantity of the recursion is such a sum or i times one, so rational numbers suffice.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Self

from flint import fmpq, fmpq_poly
from sympy import Expr, I, Poly

from symred.reduction.formula import trees
from symred.reduction.formula.constants import ALPHA
from symred.reduction.formula.trees import (
    Branch,
    ByResolvents,
    LinkTree,
    branches,
    canonical,
    shape,
)
from symred.reduction.representation import Representation

_MINUS_X = fmpq_poly([0, -1])


@dataclass(frozen=True)
class TreeSeries:
    """Σ polynomial(iα) · tree, times i if `imaginary`."""

    space: "Trees"
    terms: dict[LinkTree, fmpq_poly]
    imaginary: bool = False

    def __add__(self, other: Self) -> "TreeSeries":
        return self.space.total((self, other))

    def __sub__(self, other: Self) -> "TreeSeries":
        return self.space.total((self, other.scaled(-1)))

    def __mul__(self, other: Self) -> "TreeSeries":
        product = self.space.product
        sign = -1 if self.imaginary and other.imaginary else 1
        return self.space.collect(
            ((product(a, b), p * q) for a, p in self.scaled(sign) for b, q in other),
            self.imaginary != other.imaginary,
        )

    def __iter__(self) -> Iterator[tuple[LinkTree, fmpq_poly]]:
        return iter(self.terms.items())

    def scaled(self, factor: int | fmpq) -> "TreeSeries":
        """Times a non-zero rational number."""
        if factor == 1:
            return self
        return TreeSeries(self.space, {a: p * factor for a, p in self}, self.imaginary)

    def conjugate(self) -> "TreeSeries":
        """The complex conjugate."""
        terms = {self.space.conjugate(a): p(_MINUS_X) for a, p in self}
        return TreeSeries(self.space, terms, self.imaginary).scaled(-1 if self.imaginary else 1)

    def real(self) -> "TreeSeries":
        """The real part."""
        return (self + self.conjugate()).scaled(fmpq(1, 2))

    def halved(self) -> dict[LinkTree, ByResolvents]:
        """One of each two conjugate trees, simple ones first, whose real parts sum to it."""
        found: dict[LinkTree, ByResolvents] = {}
        for tree, polynomial in self:
            links = branches(tree)
            # Of two conjugate trees, the one with fewer conjugated links; in a tie, the lesser.
            surplus = 2 * sum([link.conjugated for link in links]) - len(links)
            mirror = None if surplus else self.space.conjugate(tree)
            if surplus < 0 or (mirror and (shape(tree), tree) <= (shape(mirror), mirror)):
                resolvents = (
                    trees.resolvents_of(tree) if any(link.resolvents for link in links) else ()
                )
                summands = found.setdefault(shape(tree), {})
                summands[resolvents] = polynomial if tree == mirror else 2 * polynomial
        listed = sorted(found, key=lambda tree: (trees.outline(tree), tree))
        return {tree: found[tree] for tree in listed}


class Trees(Representation[TreeSeries]):
    """The representation for identical oscillators, whose resolvents are all 1/2."""

    def product(self, first: LinkTree, second: LinkTree) -> LinkTree:
        """The tree of a product."""
        return trees.join(first, second)

    def conjugate(self, tree: LinkTree) -> LinkTree:
        """The tree of the complex conjugate."""
        return trees.conjugate(tree)

    def advance(self, tree: LinkTree, velocity: LinkTree) -> Iterable[tuple[LinkTree, int]]:
        """−i Σ_j velocity_j ∂tree/∂φ_j, as trees with whole-number weights."""
        return trees.grafts(tree, velocity, 0)

    def constant(self, value: Expr) -> TreeSeries:
        polynomial, imaginary = in_i_alpha(value)
        return self.collect([((), polynomial)], imaginary)

    def harmonic(self, k: int, winding: int) -> TreeSeries:
        return self.collect([((), fmpq_poly([1]))])  # the links carry the phases

    def couple(self, inputs: Iterable[tuple[Expr, TreeSeries]]) -> TreeSeries:
        ((_, source),) = inputs
        return self.collect(((Branch(False, tree),), p) for tree, p in source)

    def dot(self, pairs: Iterable[tuple[TreeSeries, TreeSeries]]) -> TreeSeries:
        return self.total(f * g for f, g in pairs)

    def transport(
        self, pairs: Iterable[tuple[Callable[[int], TreeSeries], TreeSeries]]
    ) -> TreeSeries:
        # One generic node stands for all, so each has the velocity of node 0.
        return self.total(self._along(self.constant(I) * velocity(0), f) for velocity, f in pairs)

    def solve(self, k: int, forcing: TreeSeries) -> TreeSeries:
        # For identical oscillators l·ω = 0, as the indices of every mode sum to zero.
        return forcing.scaled(fmpq(1, 2))

    def total(self, parts: Iterable[TreeSeries]) -> TreeSeries:
        """The sum of series that all have, or all lack, the factor i."""
        series = [part for part in parts if part.terms]
        (imaginary,) = {part.imaginary for part in series} or {False}
        return self.collect((term for part in series for term in part), imaginary)

    def collect(
        self, terms: Iterable[tuple[LinkTree, fmpq_poly]], imaginary: bool = False
    ) -> TreeSeries:
        """The series of these terms: equal trees merged, and zeros left out."""
        merged: dict[LinkTree, fmpq_poly] = {}
        for tree, polynomial in terms:
            known = merged.get(tree)
            merged[tree] = polynomial if known is None else known + polynomial
        return TreeSeries(self, {a: p for a, p in merged.items() if p}, imaginary)

    def _along(self, velocity: TreeSeries, f: TreeSeries) -> TreeSeries:
        products = ((a, b, p * q) for a, p in f for b, q in velocity)
        return self.collect(
            (tree, weight * pq) for a, b, pq in products for tree, weight in self.advance(a, b)
        )


class DetunedTrees(Trees):
    """The representation for unequal frequencies."""

    def product(self, first: LinkTree, second: LinkTree) -> LinkTree:
        return canonical(trees.join(first, trees.apart(second, first)))

    def conjugate(self, tree: LinkTree) -> LinkTree:
        return canonical(trees.conjugate(tree))

    def advance(self, tree: LinkTree, velocity: LinkTree) -> Iterable[tuple[LinkTree, int]]:
        grafts = trees.grafts(tree, trees.apart(velocity, tree), 0)
        return ((canonical(grafted), index) for grafted, index in grafts)

    def solve(self, k: int, forcing: TreeSeries) -> TreeSeries:
        return self.collect((canonical(trees.solved(tree)), p) for tree, p in forcing)


@cache
def in_i_alpha(value: Expr) -> tuple[fmpq_poly, bool]:
    """A constant of the recursion as a polynomial in iα, and whether that is times i."""
    polynomial = Poly(value.subs(ALPHA, -I * ALPHA), ALPHA)  # ALPHA now stands for iα
    imaginary = not polynomial.LC().is_real
    numbers = [c / I if imaginary else c for c in reversed(polynomial.all_coeffs())]
    return fmpq_poly([fmpq(c.p, c.q) for c in numbers]), imaginary
