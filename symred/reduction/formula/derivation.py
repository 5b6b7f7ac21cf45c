"""Run the recursion on one generic node, which stands for every node of every network."""

from functools import cached_property
from typing import Any

from flint import fmpq_poly
from sympy import S, Symbol

from symred.reduction.equations import Bundle, Factor, Oscillator
from symred.reduction.formula.mean_field import FieldProduct, MeanField
from symred.reduction.formula.series import DelayedTrees, DetunedTrees, Trees, TreeSeries
from symred.reduction.formula.terms import TermWriter
from symred.reduction.formula.trees import ByResolvents, LinkTree
from symred.reduction.recursion import Recursion
from symred.results.formula.terms import GeneralFormula, MotifTerm
from symred.results.formula.variant import ALPHA, FormulaVariant
from symred.support.feedback import progress
from symred.support.memory import no_cycle_collection

#: A, 1/A and 1 of the generic node, which is node 0.
_AMPLITUDE = Factor(0, 1, 1)
_RECIPROCAL = Factor(0, -1, -1)
_ONE = Factor(0, 0, 0)
#: H = A_k⁻¹ Σ_j K_jk A_j. The representation supplies the sum and the matrix.
_LINKS = Bundle(own=_RECIPROCAL, inputs=((S.One, (_AMPLITUDE,)),))
#: The same with A_j(t − τ).
_DELAYED_LINKS = Bundle(own=_RECIPROCAL, inputs=(), delayed=((S.One, _AMPLITUDE, Symbol("tau")),))
#: H = −Σ_j K_jk, from the term −A_k of diffusive links. This package calls that term the loss.
_LOSS = Bundle(own=_ONE, inputs=((-S.One, ()),))


class FormulaDerivation:
    """The derivation of one variant. Each part is computed when first asked for, and kept.

    The recursion runs at μ = 1, with α as its only symbol. Values are put in afterwards.
    """

    def __init__(self, variant: FormulaVariant) -> None:
        self.variant = variant
        self._terms: dict[int, tuple[MotifTerm, ...]] = {}

    def record(self, enough_terms: float = float("inf")) -> GeneralFormula:
        """Return the terms of all orders, or of the first orders that have `enough_terms`."""
        order, phase = self.variant.order, {}
        for n in progress(range(1, order + 1), "orders derived", order):
            phase[n] = self.terms(n)
            if sum(map(len, phase.values())) >= enough_terms:
                break
        return GeneralFormula(**self.variant.as_keywords(), phase=phase)

    @no_cycle_collection()
    def terms(self, n: int) -> tuple[MotifTerm, ...]:
        """Return the terms of Ψ⁽ⁿ⁾."""
        if n not in self._terms:
            writer = TermWriter(self.variant)
            if self.variant.mean_field:
                found = writer.of_field(n, self.phase_monomials(n))
            else:
                found = writer.of_trees(n, self._recursion.psi(0, n).halved(), self.trees)
            self._terms[n] = tuple(found)
        return self._terms[n]

    def amplitude_trees(self, n: int) -> dict[LinkTree, ByResolvents]:
        """Return the terms of u⁽ⁿ⁾ = Re Σ coefficient · tree, where u = ln|A|."""
        series: TreeSeries = self._recursion.u(0, n)
        return series.halved()

    def past_trees(self, n: int) -> TreeSeries:
        """Return order n of A(t − τ) exp(−i(φ − ωτ)), for a coupling matrix with a delay."""
        assert isinstance(self.trees, DelayedTrees)
        return self.trees.one_delay_ago(self._recursion.past(_AMPLITUDE, n))

    def amplitude_monomials(self, n: int) -> dict[FieldProduct, fmpq_poly]:
        """Return the terms of u⁽ⁿ⁾ = Re Σ polynomial(iα) · monomial, for the mean field."""
        return self._field.halved(self._recursion.u(0, n))

    def phase_monomials(self, n: int) -> dict[FieldProduct, fmpq_poly]:
        """Return the terms of Ψ⁽ⁿ⁾ = Im Σ polynomial(iα) · monomial, for the mean field."""
        return self._field.halved(self._recursion.psi(0, n))

    @cached_property
    def trees(self) -> Trees:
        """The representation for a coupling matrix."""
        if self.variant.delay is not None:
            return DelayedTrees(self.variant.order)
        return Trees() if self.variant.identical else DetunedTrees()

    @cached_property
    def _field(self) -> MeanField:
        return MeanField(self.variant.order, is_delayed=self.variant.delay is not None)

    @cached_property
    def _recursion(self) -> Recursion[Any]:
        """The recursion. Its series are a `FieldSeries` or a `TreeSeries`, by the variant."""
        variant = self.variant
        bundles = [_LINKS if variant.delay is None else _DELAYED_LINKS]
        if variant.diffusive and not variant.has_self_links:
            bundles.append(_LOSS)
        node = Oscillator(S.Zero, ALPHA, S.One, tuple(bundles))
        return Recursion[Any]({0: node}, self._field if variant.mean_field else self.trees)
