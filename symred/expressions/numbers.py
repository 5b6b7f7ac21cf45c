"""Read numbers exactly as they were written, so that 0.1 is the fraction 1/10."""

import math
import sys
from decimal import Decimal, InvalidOperation
from functools import lru_cache

from sympy import Expr, Integer, Rational

from symred.support import limits
from symred.support.errors import InputError
from symred.support.messages import quoted

_LARGEST_FLOAT = int(sys.float_info.max)
#: A number rounds to the float 0 if it is at most the inverse of this.
_UNDERFLOW_INVERSE = 2**1075
#: The smallest integer with too many digits.
_TOO_LONG = 10**limits.DIGITS
#: A decimal exponent beyond this is refused before its power of ten is formed. Floats end at 324.
_MAX_DECIMAL_EXPONENT = 330
#: Several times as fast as `Rational`, but new in SymPy 1.14.
_from_coprime = getattr(Rational, "from_coprime_ints", Rational)

OUT_OF_RANGE = "a number is beyond the range of floats"
TOO_MANY_DIGITS = f"an exact number has more than {limits.DIGITS:,} digits"


@lru_cache(maxsize=4096)
def decimal(text: str) -> Expr:
    """Return the exact value of a decimal numeral such as "1.5e-3"."""
    if len(text) > limits.DIGITS:
        raise InputError(TOO_MANY_DIGITS)
    try:
        number = Decimal(text)
    except InvalidOperation:
        raise InputError(f"{quoted(text)} is not a number within the range of floats") from None
    if not number.is_finite():
        raise InputError(f"{quoted(text)} is not a finite number")
    if number and abs(number.adjusted()) > _MAX_DECIMAL_EXPONENT:
        raise InputError(f"{quoted(text)} is beyond the range of floats")
    numerator, denominator = number.as_integer_ratio()
    return fraction(numerator, denominator)


def fraction(numerator: int, denominator: int = 1) -> Expr:
    """Return the fraction in lowest terms, if it is within the limits."""
    if not denominator:
        raise InputError("division by zero")
    common = math.gcd(numerator, denominator) * (-1 if denominator < 0 else 1)
    numerator, denominator = numerator // common, denominator // common
    check_fraction(numerator, denominator)
    value: Expr = Integer(numerator) if denominator == 1 else _from_coprime(numerator, denominator)
    return value


def check_fraction(numerator: int, denominator: int) -> None:
    """Refuse a fraction that is too long, or that a float would turn into zero or infinity."""
    size = abs(numerator)
    if size > _LARGEST_FLOAT * denominator or 0 < size * _UNDERFLOW_INVERSE <= denominator:
        raise InputError(OUT_OF_RANGE)
    if max(size, denominator) >= _TOO_LONG:
        raise InputError(TOO_MANY_DIGITS)
