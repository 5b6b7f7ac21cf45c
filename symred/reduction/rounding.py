"""Round coefficients to the numbers of a result, and tell the user where floats fall short."""

from collections.abc import Iterable

from flint import acb, arb

from symred.algebra.balls import vanishes
from symred.algebra.modes import Mode
from symred.reduction.precision import wanted_bits
from symred.reduction.request import Tables
from symred.results.expansion import FourierTerm, Value
from symred.support.errors import InputError
from symred.support.feedback import note
from symred.support.spelling import option

#: The accuracy of floats that the manual promises, as a fraction of the largest coefficient of the
#: same node and order.
FLOAT_ACCURACY = 1e-10
#: The range of floats, less a margin for the arithmetic that is done with a result.
_SMALLEST_FLOAT = 1e-300
_LARGEST_FLOAT = 1e300


def rounded_tables(
    balls: Iterable[tuple[str, int, int, Mode, acb]], bits: int, digits: int | None
) -> Tables | None:
    """Round coefficients of exp(i l·φ), given as (quantity, node, order, mode, ball), to terms.

    Return None if a ball has lost half of its spare bits, so that the caller can try again with
    more. Cancellation deepens order by order, so this happens before a number can pass for zero.
    """
    tables: Tables = {}
    least = (wanted_bits(digits) + bits) // 2
    for name, k, n, mode, ball in balls:
        phasor = ball + ball if mode else ball  # a term takes in the mode −l too
        parts = phasor.real, -phasor.imag
        if any(part.rel_accuracy_bits() < least and not vanishes(part) for part in parts):
            return None
        cos, sin = (_rounded(part, digits) for part in parts)
        if cos or sin:
            tables.setdefault(name, []).append(FourierTerm(k, n, mode, cos, sin))
    return tables


def _rounded(part: arb, digits: int | None) -> Value:
    """Return a real ball as a float or, if `digits` are asked for, as text."""
    if vanishes(part):
        return 0.0
    if digits is not None:
        return str(part.mid().str(digits, radius=False, more=True))
    if not _SMALLEST_FLOAT < abs(number := float(part)) < _LARGEST_FLOAT:
        raise beyond_floats(f"a coefficient, {part.str(2, radius=False)},")
    return number


def beyond_floats(what: str) -> InputError:
    """Return the error for a number that no float can hold. `what` is the sentence's subject."""
    digits_option = option("digits", flag="derive --digits")
    return InputError(f"{what} is beyond the range of floats; use {digits_option}")


def note_round_off(finding: str) -> None:
    """Tell the user that floats have lost accuracy, and how to avoid that."""
    note(f"{finding}; {option('digits', 16)} gets every digit right")
