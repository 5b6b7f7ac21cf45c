"""SymPy's arithmetic, refusing whatever would take it very long or very much memory."""

import cmath
import math
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

import sympy
from sympy import Expr, I, S
from sympy.core.evalf import PrecisionExhausted

from symred.expressions.numbers import OUT_OF_RANGE, TOO_MANY_DIGITS, check_fraction, fraction
from symred.expressions.syntax import TOO_DEEP, TOO_LARGE
from symred.support import limits
from symred.support.errors import InputError

TOO_MANY_TERMS = f"the expression multiplies out to more than {limits.TERMS:,} terms"
_LARGE_EXPONENT = f"an exponent is larger than {limits.EXPONENT:,}"
_NOT_FINITE = (S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity)
#: SymPy takes the q-th root of n by way of numbers as long as n**q.
_ROOT_DIGITS = 5 * limits.DIGITS
_BATCH = 32


def add(terms: Sequence[Expr]) -> Expr:
    """The sum."""
    return _combine(add, terms) if len(terms) > _BATCH else checked(sympy.Add(*terms))


def multiply(factors: Sequence[Expr]) -> Expr:
    """The product."""
    if len(factors) > _BATCH:
        return _combine(multiply, factors)
    if all(factor.is_Rational for factor in factors):  # as for each link of a large graph
        return fraction(math.prod(x.p for x in factors), math.prod(x.q for x in factors))
    _check_roots(factors, 1)
    return checked(sympy.Mul(*factors))


def power(base: Expr, exponent: Expr) -> Expr:
    """The principal value, with I written out wherever it is not real."""
    if _height(exponent) > limits.EXPONENT:
        raise InputError(_LARGE_EXPONENT)
    if base.is_number and approximate(base) == 0:
        if not exponent.is_number or approximate(exponent).real < 0 or exponent.has(I):
            raise InputError("division by zero")
        return S.One if exponent == 0 else S.Zero
    if exponent.is_Rational:
        _check_roots([base], exponent.q)
    if not exponent.is_Integer:
        if base.has(I):
            raise InputError("a complex value can only be raised to a whole power")
        if base.is_number and approximate(base).real < 0:
            turn = checked(sympy.exp(multiply([I, sympy.pi, exponent])))
            return multiply([power(-base, exponent), turn])
        if exponent.has(I):
            raise InputError("an exponent must be real; write a phase factor as exp(I*...)")
    return checked(base**exponent)


def checked(value: Expr) -> Expr:
    """The value, if it is finite and within the limits."""
    _measure(value)
    return value


@lru_cache(maxsize=4096)
def approximate(number: Expr) -> complex:
    """A number as a float; zero where it cannot be told from zero."""
    if number.is_Rational:
        return complex(number.p / number.q)
    try:
        value = number.evalf(17, strict=True)
    except PrecisionExhausted:
        value = number.evalf(17, chop=True)
    result = complex(value)
    if not cmath.isfinite(result) or (result == 0 and value != 0):
        raise InputError(OUT_OF_RANGE)
    return result


def _combine(operation: Callable[[Sequence[Expr]], Expr], parts: Sequence[Expr]) -> Expr:
    """In batches, so that a number that grows without bound is caught on its way."""
    return operation([operation(parts[k : k + _BATCH]) for k in range(0, len(parts), _BATCH)])


def _height(exponent: Expr) -> float:
    if exponent.is_number:
        return abs(approximate(exponent))
    return max((abs(approximate(n)) for n in exponent.atoms(sympy.Rational)), default=1)


def _check_roots(factors: Iterable[Expr], degree: int) -> None:
    digits, common = 0.0, 1
    for factor in factors:
        for base, exponent in (part.as_base_exp() for part in sympy.Mul.make_args(factor)):
            if base.is_Rational and exponent.is_Rational and degree * exponent.q > 1:
                digits += math.log10(max(abs(base.p), 1) * base.q)
                common = math.lcm(common, exponent.q)
    if digits and common * degree > _ROOT_DIGITS / digits:
        raise InputError("this root of a number is too long to keep exact; give it as a decimal")


class _Measure(NamedTuple):
    size: int = 1
    depth: int = 0
    #: Upper bounds, were the expression multiplied out.
    terms: int = 1
    digits: float = 0


@lru_cache(maxsize=4 * limits.SIZE)
def _measure(value: Expr) -> _Measure:
    """Cached by subexpression, so that values that double at each step cost little."""
    if value.is_Rational:
        check_fraction(value.p, value.q)
        return _Measure(digits=math.log10(max(abs(value.p), value.q)))
    if value in _NOT_FINITE:
        raise InputError("the value is not finite")
    if not value.args:
        return _Measure()
    sizes, depths, counts, lengths = zip(*map(_measure, value.args), strict=True)
    terms, digits = 1, max(lengths)
    if value.is_Add:
        terms = sum(counts)
    elif value.is_Mul:
        terms, digits = math.prod(counts), sum(lengths)
    elif value.is_Pow:
        times = math.ceil(_height(value.exp))
        if times > limits.EXPONENT:
            raise InputError(_LARGE_EXPONENT)
        terms, digits = math.comb(counts[0] + times - 1, times), lengths[0] * times
    measure = _Measure(1 + sum(sizes), 1 + max(depths), terms, digits)
    for exceeded, message in (
        (measure.size > limits.SIZE, TOO_LARGE),
        (measure.depth > limits.NESTING, TOO_DEEP),
        (terms > limits.TERMS, TOO_MANY_TERMS),
        (digits > _ROOT_DIGITS, TOO_MANY_DIGITS),
    ):
        if exceeded:
            raise InputError(message)
    if value.is_number:
        if measure.depth > limits.CONSTANT_NESTING:
            raise InputError("this number is nested too deeply to keep exact; give it as a decimal")
        approximate(value)
    return measure
