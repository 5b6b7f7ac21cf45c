"""The mean field holds polynomials as digits, whose size depends on the highest order."""

import pytest
import sympy

from symred.reduction.formula.derivation import FormulaDerivation
from symred.results.formula.variant import FormulaVariant


@pytest.mark.parametrize("order", range(1, 7))
@pytest.mark.parametrize("delay", [None, sympy.Symbol("tau")])
def test_larger_digits_change_nothing(order, delay):
    order = min(order, 4) if delay else order
    variants = (FormulaVariant(n, True, True, True, delay=delay) for n in (order, 3 * order))
    tight, roomy = map(FormulaDerivation, variants)
    assert tight.phase_monomials(order) == roomy.phase_monomials(order)
    assert tight.amplitude_monomials(order) == roomy.amplitude_monomials(order)
