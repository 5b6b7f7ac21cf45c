"""The recursion on one generic node, which stands for every node of every network."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from flint import fmpq_poly
from sympy import S

from symred.reduction.equations import Bundle, Factor, Oscillator
from symred.reduction.formula.constants import ALPHA, Constants
from symred.reduction.formula.mean_field import FieldProduct, MeanField
from symred.reduction.formula.series import DetunedTrees, Trees
from symred.reduction.formula.terms import MotifTerm, TermWriter
from symred.reduction.formula.trees import ByResolvents, LinkTree
from symred.reduction.recursion import Recursion
from symred.support.feedback import progress
from symred.support.memory import no_cycle_collection

#: H = A_k⁻¹ Σ_j K_jk A_j
_LINKS = Bundle(own=Factor(0, -1, -1), inputs=((S.One, (Factor(0, 1, 1),)),))
#: H = −K, of the diffusive mean field
_LOSS = Bundle(own=Factor(0, 0, 0), inputs=((-S.One, ()),))


@dataclass(frozen=True)
class FormulaDerivation:
    """One variant of the formula, to some order. Each part is computed when first asked for."""

    order: int
    identical: bool = False
    mean_field: bool = False
    diffusive: bool = False
    is_real: bool = False
    constants: Constants = field(default_factory=Constants)
    _known: dict[int, tuple[MotifTerm, ...]] = field(
        default_factory=dict, init=False, repr=False, compare=False
    )

    @property
    def matrix(self) -> str:
        """The name of the matrix in the terms. Self-links make coupling diffusive: K becomes L."""
        return "L" if self.diffusive and not self.mean_field else "K"

    @property
    def phase(self) -> dict[int, tuple[MotifTerm, ...]]:
        """The terms of Ψ⁽ⁿ⁾, by n."""
        orders = progress(range(1, self.order + 1), "orders derived", self.order)
        return {n: self.terms(n) for n in orders}

    @no_cycle_collection()
    def terms(self, n: int) -> tuple[MotifTerm, ...]:
        """The terms of Ψ⁽ⁿ⁾."""
        if n not in self._known:
            self._known[n] = tuple(self._read(n))
        return self._known[n]

    def amplitude_trees(self, n: int) -> dict[LinkTree, ByResolvents]:
        """u⁽ⁿ⁾ = Re Σ summands · tree, from which Ψ⁽ⁿ⁺¹⁾ follows by a few array operations."""
        return self._recursion.u(0, n).halved()  # type: ignore[no-any-return]

    def amplitude_monomials(self, n: int) -> dict[FieldProduct, fmpq_poly]:
        """u⁽ⁿ⁾ = Re Σ polynomial(iα) · monomial, for the mean field."""
        return self._field.halved(self._recursion.u(0, n))

    def phase_monomials(self, n: int) -> dict[FieldProduct, fmpq_poly]:
        """Ψ⁽ⁿ⁾ = Im Σ polynomial(iα) · monomial, for the mean field."""
        return self._field.halved(self._recursion.psi(0, n))

    def _read(self, n: int) -> Iterator[MotifTerm]:
        writer = TermWriter(self.constants, self.is_real, self.matrix)
        if self.mean_field:
            return writer.of_field(n, self.phase_monomials(n))
        trees = self._recursion.psi(0, n).halved()
        return (term for item in trees.items() for term in writer.of_tree(*item))

    @cached_property
    def _field(self) -> MeanField:
        return MeanField(self.order)

    @cached_property
    def _recursion(self) -> Recursion[Any]:
        space = self._field if self.mean_field else Trees() if self.identical else DetunedTrees()
        bundles = (_LINKS, _LOSS) if self.mean_field and self.diffusive else (_LINKS,)
        return Recursion[Any]({0: Oscillator(S.Zero, ALPHA, S.One, bundles)}, space)
