"""Synchrony and incoherence in the mean field, from Ψ = Im Σ C · Π Z_m · exp(i · winding · φ_k).

A spread of the phases around synchrony leaves every Z_m at 1 to first order, so its eigenvalue
is Re Σ winding · C. Around incoherence, where every Z_m is 0, only the terms C Z_1 exp(−iφ_k) act,
and dZ_1/dt = Σ C Z_1 / 2 in the frame that rotates with the phases. A delay changes only the C.
"""

from collections import defaultdict
from collections.abc import Callable

from flint import fmpq, fmpq_poly
from sympy import Expr, I, cos, sin

from symred.reduction.formula.coefficients import real_parts
from symred.reduction.formula.derivation import FormulaDerivation
from symred.reduction.formula.mean_field import FieldProduct
from symred.results.formula.terms import FieldStability, Orders, StateSeries
from symred.results.formula.variant import FormulaVariant
from symred.simplify.constants import monomial
from symred.support.errors import InputError
from symred.support.feedback import stage
from symred.support.spelling import option


@stage("deriving the eigenvalues")
def field_stability(derivation: FormulaDerivation) -> FieldStability:
    """Return the frequency and the leading eigenvalue of synchrony and of incoherence."""
    variant = derivation.variant
    if not variant.mean_field:
        raise InputError(
            f"the stability of a formula needs {option('mean_field', True)}; "
            "for one network, use 'symred states'"
        )
    orders = [derivation.phase_monomials(n) for n in range(1, variant.order + 1)]

    def weighted_sum(weight: Callable[[FieldProduct], int | fmpq]) -> tuple[Orders, Orders]:
        return _weighted_sum(variant, orders, weight)

    _, synchronous_frequency = weighted_sum(lambda _: 1)
    eigenvalue, _ = weighted_sum(lambda term: term.winding)
    _, incoherent_frequency = weighted_sum(lambda term: 0 if term.fields else 1)
    growth, rotation = weighted_sum(lambda term: fmpq(1, 2) if term.fields == (1,) else 0)
    states = (
        StateSeries("synchrony", synchronous_frequency, eigenvalue, [None] * variant.order),
        StateSeries("incoherence", incoherent_frequency, growth, rotation),
    )
    return FieldStability(variant, states)


def _weighted_sum(
    variant: FormulaVariant,
    orders: list[dict[FieldProduct, fmpq_poly]],
    weight: Callable[[FieldProduct], int | fmpq],
) -> tuple[Orders, Orders]:
    """Return the real and the imaginary part of Σ weight · C, order by order."""
    constants = variant.constants
    real: Orders = []
    imaginary: Orders = []
    for n, monomials in enumerate(orders, start=1):
        sums: dict[FieldProduct, fmpq_poly] = defaultdict(fmpq_poly)
        for term, polynomial in monomials.items():
            sums[term._replace(fields=(), winding=0)] += polynomial * weight(term)
        summands = [(polynomial, _value(variant, term)) for term, polynomial in sums.items()]
        x, y = real_parts(summands, constants.alpha)
        scale = monomial(constants.mu ** (1 - n))
        real.append(x and x.times(scale))
        imaginary.append(y and y.times(scale))
    return real, imaginary


def _value(variant: FormulaVariant, term: FieldProduct) -> Expr:
    """Return a term's powers of K and its factors from the delay, in real symbols and i."""
    constants, K = variant.constants, variant.constants.cartesian
    value: Expr = K**term.plain * K.xreplace({I: -I}) ** term.conjugated
    if variant.delay is not None:
        lag = term.delay_lags * constants.omega * variant.delay
        value *= (cos(lag) - I * sin(lag)) * (constants.mu * variant.delay) ** term.delay_power
    return value
