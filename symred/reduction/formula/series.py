"""Functions of the phases as sums of trees, whose coefficients are polynomials in iα.

Every quantity of the recursion is such a sum with rational numbers, or i times one. So FLINT's
rational polynomials suffice, with one flag for the factor i. Their variable x stands for iα.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Self

from flint import fmpq, fmpq_poly
from sympy import Expr, I, Poly

from symred.reduction.formula import trees
from symred.reduction.formula.delay import CommonDelay
from symred.reduction.formula.trees import (
    Branch,
    ByResolvents,
    LinkTree,
    branches,
    canonical,
    shape,
)
from symred.reduction.representation import Representation
from symred.results.formula.variant import ALPHA

#: Putting −x for x conjugates a polynomial in iα.
_MINUS_X = fmpq_poly([0, -1])


@dataclass(frozen=True)
class TreeSeries:
    """Σ polynomial(iα) · tree, times i if `imaginary`."""

    space: "Trees"
    terms: dict[LinkTree, fmpq_poly]
    imaginary: bool = False

    def __add__(self, other: Self) -> "TreeSeries":
        """Return the sum."""
        return self.space.total((self, other))

    def __sub__(self, other: Self) -> "TreeSeries":
        """Return the difference."""
        return self.space.total((self, other.scaled(-1)))

    def __mul__(self, other: Self) -> "TreeSeries":
        """Return the product."""
        product = self.space.product
        sign = -1 if self.imaginary and other.imaginary else 1
        return self.space.collect(
            ((product(a, b), p * q) for a, p in self.scaled(sign) for b, q in other),
            self.imaginary != other.imaginary,
        )

    def __iter__(self) -> Iterator[tuple[LinkTree, fmpq_poly]]:
        """Yield each tree with its polynomial."""
        return iter(self.terms.items())

    def scaled(self, factor: int | fmpq) -> "TreeSeries":
        """Return the series times a rational number other than zero."""
        if factor == 1:
            return self
        return TreeSeries(self.space, {a: p * factor for a, p in self}, self.imaginary)

    def conjugate(self) -> "TreeSeries":
        """Return the complex conjugate."""
        terms = {self.space.conjugate(a): p(_MINUS_X) for a, p in self}
        return TreeSeries(self.space, terms, self.imaginary).scaled(-1 if self.imaginary else 1)

    def real(self) -> "TreeSeries":
        """Return the real part."""
        return (self + self.conjugate()).scaled(fmpq(1, 2))

    def halved(self) -> dict[LinkTree, ByResolvents]:
        """Keep one of each two conjugate terms of a real series, and double it.

        The series is then the real part of the sum of those terms, times i if it is `imaginary`.
        Simple trees come first.
        """
        found: dict[LinkTree, ByResolvents] = {}
        for tree, polynomial in self:
            links = branches(tree)
            # Of two conjugate trees, keep that with fewer conjugated links; in a tie, the lesser.
            excess = -sum([link.winding for link in links])  # conjugated links minus the others
            mirror = None if excess else self.space.conjugate(tree)
            if excess < 0 or (mirror and (shape(tree), tree) <= (shape(mirror), mirror)):
                has_resolvents = any(link.resolvents for link in links)
                resolvents = trees.resolvents_of(tree) if has_resolvents else ()
                summands = found.setdefault(shape(tree), {})
                summands[resolvents] = polynomial if tree == mirror else 2 * polynomial
        listed = sorted(found, key=lambda tree: (trees.outline(tree), tree))
        return {tree: found[tree] for tree in listed}


class Trees(Representation[TreeSeries]):
    """The representation for identical oscillators, whose resolvents are all 1/2."""

    def product(self, first: LinkTree, second: LinkTree) -> LinkTree:
        """Return the tree of a product."""
        return trees.join(first, second)

    def conjugate(self, tree: LinkTree) -> LinkTree:
        """Return the tree of the complex conjugate."""
        return trees.conjugate(tree)

    def grafts(
        self, tree: LinkTree, velocity: LinkTree, winding: int
    ) -> Iterable[tuple[LinkTree, int]]:
        """Return −i Σ_j velocity_j ∂_j of tree · exp(i · winding · φ_k), as weighted trees."""
        return trees.grafts(tree, velocity, winding)

    def by_delay_power(self, polynomial: fmpq_poly) -> dict[int, fmpq_poly]:
        """Split a coefficient into a polynomial in iα for each power of the delay."""
        return {0: polynomial}

    def constant(self, value: Expr) -> TreeSeries:
        """Return a polynomial in α, on the bare root."""
        polynomial, imaginary = in_i_alpha(value)
        return self.collect([((), polynomial)], imaginary)

    def harmonic(self, k: int, winding: int) -> TreeSeries:
        """Return 1, since the links of a tree carry all phases."""
        return self.collect([((), fmpq_poly([1]))])

    def couple(self, inputs: Iterable[tuple[Expr, TreeSeries]]) -> TreeSeries:
        """Hang each tree of the generic node's one input under a new root."""
        ((_, source),) = inputs
        return self.collect(((Branch(False, tree),), p) for tree, p in source)

    def dot(self, pairs: Iterable[tuple[TreeSeries, TreeSeries]]) -> TreeSeries:
        """Return the sum of the products."""
        return self.total(f * g for f, g in pairs)

    def transport(
        self, pairs: Iterable[tuple[Callable[[int], TreeSeries], TreeSeries]]
    ) -> TreeSeries:
        """Return Σ Σ_j velocity_j ∂_j f. The generic node 0 gives the velocity of every node."""
        return self.total(self._drift(velocity(0), f, winding=0) for velocity, f in pairs)

    def solve(self, k: int, forcing: TreeSeries) -> TreeSeries:
        """Halve the forcing: l·ω is zero, since the indices of every mode sum to zero."""
        return forcing.scaled(fmpq(1, 2))

    def total(self, parts: Iterable[TreeSeries]) -> TreeSeries:
        """Add up series that all have, or all lack, the factor i."""
        series = [part for part in parts if part.terms]
        (imaginary,) = {part.imaginary for part in series} or {False}
        return self.collect((term for part in series for term in part), imaginary)

    def collect(
        self, terms: Iterable[tuple[LinkTree, fmpq_poly]], imaginary: bool = False
    ) -> TreeSeries:
        """Make a series of these terms, with equal trees merged and zeros left out."""
        merged: dict[LinkTree, fmpq_poly] = {}
        for tree, polynomial in terms:
            known = merged.get(tree)
            merged[tree] = polynomial if known is None else known + polynomial
        return TreeSeries(self, {a: p for a, p in merged.items() if p}, imaginary)

    def _drift(self, velocity: TreeSeries, f: TreeSeries, winding: int) -> TreeSeries:
        """Return Σ_j velocity_j ∂_j f, where f has the factor exp(i · winding · φ_k)."""
        # A velocity always has the factor i, which the i of the derivative cancels.
        i_velocity = self.constant(I) * velocity
        products = ((a, b, p * q) for a, p in f for b, q in i_velocity)
        return self.collect(
            (tree, index * pq)
            for a, b, pq in products
            for tree, index in self.grafts(a, b, winding)
        )


class DetunedTrees(Trees):
    """The representation for unequal frequencies, in which trees carry their resolvents."""

    def product(self, first: LinkTree, second: LinkTree) -> LinkTree:
        """Return the tree of a product, with the resolvents of both factors."""
        return canonical(trees.join(first, trees.numbered_after(second, first)))

    def conjugate(self, tree: LinkTree) -> LinkTree:
        """Return the tree of the complex conjugate."""
        return canonical(trees.conjugate(tree))

    def grafts(
        self, tree: LinkTree, velocity: LinkTree, winding: int
    ) -> Iterable[tuple[LinkTree, int]]:
        """Graft as `Trees` does, and keep the resolvents of the two trees apart."""
        found = trees.grafts(tree, trees.numbered_after(velocity, tree), winding)
        return ((canonical(grafted), index) for grafted, index in found)

    def solve(self, k: int, forcing: TreeSeries) -> TreeSeries:
        """Give each tree the resolvent of all its links."""
        return self.collect((canonical(trees.with_resolvent(tree)), p) for tree, p in forcing)


class DelayedTrees(Trees, CommonDelay[TreeSeries]):
    """The representation for identical oscillators whose links have one delay τ.

    Every link that carries phases also carries exp(−iωτ). A coefficient is a polynomial in iα and
    τ. It is stored as one in x alone, with τ = x^stride (Kronecker substitution).
    """

    def __init__(self, order: int) -> None:
        # Above every degree in iα, and even, so that conjugation leaves τ alone.
        self._stride = 2 * (order // 2 + 1)

    def by_delay_power(self, polynomial: fmpq_poly) -> dict[int, fmpq_poly]:
        """Split a coefficient into a polynomial in iα for each power of the delay."""
        numbers, stride = polynomial.coeffs(), self._stride
        parts = (fmpq_poly(numbers[n : n + stride]) for n in range(0, len(numbers), stride))
        return {power: part for power, part in enumerate(parts) if part}

    def minus_delay(self) -> TreeSeries:
        """Return the constant −τ."""
        return self.collect([((), fmpq_poly([*[0] * self._stride, -1]))])

    def amplitude_drift(self, velocity: TreeSeries, amplitude: TreeSeries) -> TreeSeries:
        """Differentiate an amplitude, whose trees leave out the factor exp(iφ) of their root."""
        return self._drift(velocity, amplitude, winding=1)

    def delayed_input(self, amplitude: TreeSeries) -> TreeSeries:
        """Hang each tree under a new root."""
        return self.collect(((Branch(False, tree),), p) for tree, p in amplitude)

    def couple(self, inputs: Iterable[tuple[Expr, TreeSeries]]) -> TreeSeries:
        """Return the only input that has no delay: a constant times Σ_j K_jk."""
        loss = self.collect([((Branch(False, (), is_loss=True),), fmpq_poly([1]))])
        return self.dot((self.constant(c) * f, loss) for c, f in inputs)


@cache
def in_i_alpha(value: Expr) -> tuple[fmpq_poly, bool]:
    """Write a constant of the recursion as a polynomial in iα, and say if it has a factor i."""
    polynomial = Poly(value.subs(ALPHA, -I * ALPHA), ALPHA)  # ALPHA now stands for iα
    imaginary = not polynomial.LC().is_real
    numbers = [c / I if imaginary else c for c in reversed(polynomial.all_coeffs())]
    return fmpq_poly([fmpq(c.p, c.q) for c in numbers]), imaginary
