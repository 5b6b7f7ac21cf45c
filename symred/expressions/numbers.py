"""Numbers as they were written: 0.1 is the fraction 1/10."""

import math
import sys
from decimal import Decimal, InvalidOperation
from functools import lru_cache

from sympy import Expr, Integer, Rational

from symred.support import limits
from symred.support.errors import InputError
from symred.support.messages import quoted

_LARGEST = int(sys.float_info.max)
_SMALLEST_INVERSE = 2**1075
_TOO_LONG = 10**limits.DIGITS
_DECADES = 330
#: Several times as fast as `Rational`, but new in SymPy 1.14.
_in_lowest_terms = getattr(Rational, "from_coprime_ints", Rational)

OUT_OF_RANGE = "a number is beyond the range of floats"
TOO_MANY_DIGITS = f"an exact number has more than {limits.DIGITS:,} digits"


@lru_cache(maxsize=4096)
def decimal(text: str) -> Expr:
    """The exact value of a decimal numeral."""
    if len(text) > limits.DIGITS:
        raise InputError(TOO_MANY_DIGITS)
    try:
        number = Decimal(text)
    except InvalidOperation:
        raise InputError(f"{quoted(text)} is not a number within the range of floats") from None
    if not number.is_finite():
        raise InputError(f"{quoted(text)} is not a finite number")
    if number and abs(number.adjusted()) > _DECADES:
        raise InputError(f"{quoted(text)} is beyond the range of floats")
    numerator, denominator = number.as_integer_ratio()
    return fraction(numerator, denominator)


def fraction(numerator: int, denominator: int = 1) -> Expr:
    """The fraction, if it is within the limits."""
    if not denominator:
        raise InputError("division by zero")
    common = math.gcd(numerator, denominator) * (-1 if denominator < 0 else 1)
    numerator, denominator = numerator // common, denominator // common
    check_fraction(numerator, denominator)
    return _in_lowest_terms(numerator, denominator) if denominator > 1 else Integer(numerator)


def check_fraction(numerator: int, denominator: int) -> None:
    """Refuse what a float would turn into zero or infinity, and what is too long."""
    size = abs(numerator)
    if size > _LARGEST * denominator or 0 < size * _SMALLEST_INVERSE <= denominator:
        raise InputError(OUT_OF_RANGE)
    if max(size, denominator) >= _TOO_LONG:
        raise InputError(TOO_MANY_DIGITS)
