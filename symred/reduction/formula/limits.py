"""Which orders of the formula are worth starting."""

from typing import NamedTuple

from symred.reduction.formula.derivation import FormulaDerivation
from symred.reduction.formula.terms import INDICES
from symred.support.errors import InputError


class _Size(NamedTuple):
    """The highest order that takes seconds, its summands, and their growth with each order."""

    order: int
    summands: int
    growth: float


_DETUNED = _Size(5, 7_708, 18)
_IDENTICAL = _Size(8, 22_492, 4.8)
_MEAN_FIELD = _Size(10, 4_953, 1.85)
#: Trees run out of index names, and at a size that no machine holds.
_HIGHEST = len(INDICES) - 1


def highest_state_order(derivation: FormulaDerivation) -> int:
    """How far a module's `state` goes. The trees of u⁽ⁿ⁾ are about as many as those of Ψ⁽ⁿ⁺¹⁾."""
    limit = _IDENTICAL if derivation.identical else _DETUNED
    return derivation.order - (derivation.order >= limit.order and not derivation.mean_field)


def check_size(derivation: FormulaDerivation, force: bool) -> None:
    """Refuse an order that would take minutes or more, unless the user insists."""
    size = (
        _MEAN_FIELD if derivation.mean_field else _IDENTICAL if derivation.identical else _DETUNED
    )
    order = derivation.order
    hopeless = order > _HIGHEST and not derivation.mean_field
    if order <= size.order or (force and not hopeless):
        return
    terms = size.summands * size.growth ** min(order - size.order, 100)
    estimate = f"about {float(f'{terms:.2g}'):,.0f}" if terms < 1e12 else "over a trillion"
    advice = f"order {size.order} takes seconds"
    if not derivation.identical:
        advice += f", and so does --identical to order {_IDENTICAL.order}"
    elif not derivation.mean_field:
        advice += f", and so does --mean-field to order {_MEAN_FIELD.order}"
    insist = f"even --force stops at order {_HIGHEST}" if hopeless else "--force tries anyway"
    raise InputError(f"order {order} would have {estimate} terms; {advice}; {insist}")
