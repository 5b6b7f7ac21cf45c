"""The mean field holds polynomials as digits, whose size depends on the highest order."""

import pytest

from symred.reduction.formula.derivation import FormulaDerivation


@pytest.mark.parametrize("order", range(1, 7))
def test_larger_digits_change_nothing(order):
    tight, roomy = (FormulaDerivation(n, True, True, True) for n in (order, 3 * order))
    assert tight.phase_monomials(order) == roomy.phase_monomials(order)
    assert tight.amplitude_monomials(order) == roomy.amplitude_monomials(order)
