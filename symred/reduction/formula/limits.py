"""Decide which orders of the formula are worth starting."""

from typing import NamedTuple

from symred.results.formula.variant import INDICES, FormulaVariant
from symred.support.errors import InputError
from symred.support.spelling import option


class _Size(NamedTuple):
    """The measured size of one kind of formula, from which higher orders are estimated."""

    #: The highest order that takes only seconds.
    order: int
    #: The number of summands at that order.
    summands: int
    #: The factor by which each further order multiplies that number.
    growth: float


_DETUNED = _Size(5, 7_708, 18)
_IDENTICAL = _Size(8, 22_492, 4.8)
_MEAN_FIELD = _Size(10, 4_953, 1.85)
#: With a delay, by whether it is the mean field and whether the links are diffusive.
_DELAYED = {
    (False, False): _Size(7, 26_793, 5.5),
    (False, True): _Size(6, 36_171, 7.3),
    (True, False): _Size(8, 8_257, 2.3),
    (True, True): _Size(7, 8_064, 2.8),
}
#: Beyond this, trees run out of index names. No machine has the memory for that order anyway.
_HIGHEST_TREE_ORDER = len(INDICES) - 1
#: Keeps the estimate for an absurd order within the range of floats.
_LONGEST_EXTRAPOLATION = 100


def highest_state_order(variant: FormulaVariant) -> int:
    """Return the highest order of a generated module's function `state`.

    The trees of u⁽ⁿ⁾ are about as many as those of Ψ⁽ⁿ⁺¹⁾, so high orders stop one short.
    """
    is_large = not variant.mean_field and variant.order >= _size_of(variant).order
    return variant.order - 1 if is_large else variant.order


def check_size(variant: FormulaVariant, force: bool) -> None:
    """Refuse an order that would take minutes or more, unless the user insists."""
    size, order = _size_of(variant), variant.order
    is_impossible = order > _HIGHEST_TREE_ORDER and not variant.mean_field
    if order <= size.order or (force and not is_impossible):
        return
    terms = size.summands * size.growth ** min(order - size.order, _LONGEST_EXTRAPOLATION)
    estimate = f"about {float(f'{terms:.2g}'):,.0f}" if terms < 1e12 else "over a trillion"
    advice = f"order {size.order} takes seconds"
    if not variant.identical:
        advice += f", and so does {option('identical', True)} to order {_IDENTICAL.order}"
    elif not variant.mean_field:
        field = _MEAN_FIELD if variant.delay is None else _DELAYED[True, variant.diffusive]
        advice += f", and so does {option('mean_field', True)} to order {field.order}"
    insist = f"{option('force', True)} tries anyway"
    if is_impossible:
        insist = f"even {option('force', True)} stops at order {_HIGHEST_TREE_ORDER}"
    raise InputError(f"order {order} would have {estimate} terms; {advice}; {insist}")


def _size_of(variant: FormulaVariant) -> _Size:
    if variant.delay is not None:
        return _DELAYED[variant.mean_field, variant.diffusive]
    if variant.mean_field:
        return _MEAN_FIELD
    return _IDENTICAL if variant.identical else _DETUNED
