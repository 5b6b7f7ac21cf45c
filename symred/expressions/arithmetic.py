"""SymPy's arithmetic, guarded so that no input can make it run very long or fill the memory.

Exact arithmetic has no natural bound: 9^9^9 is five characters. So each operation here first
refuses what is costly in itself, and then measures its result with `checked`. The measure
includes the size that the result would have if it were multiplied out, since later steps do that.
"""

import cmath
import math
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple, cast

import sympy
from sympy import Expr, I, Pow, Rational, S
from sympy.core.evalf import PrecisionExhausted

from symred.expressions.numbers import OUT_OF_RANGE, TOO_MANY_DIGITS, check_fraction, fraction
from symred.expressions.syntax import TOO_DEEP, TOO_LARGE
from symred.support import limits
from symred.support.errors import InputError

TOO_MANY_TERMS = f"the expression multiplies out to more than {limits.TERMS:,} terms"
_LARGE_EXPONENT = f"an exponent is larger than {limits.EXPONENT:,}"
_NOT_FINITE = (S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity)
#: Digits of a number that arises only on the way to a result. SymPy takes the q-th root of n by
#: way of numbers as long as n**q, and is still quick at this length.
_MAX_INTERMEDIATE_DIGITS = 5 * limits.DIGITS
#: The most operands that are combined before the result is measured. This many numbers still
#: multiply quickly, even if each has the greatest allowed length.
_MAX_UNCHECKED_OPERANDS = 32
#: Significant digits that determine a float.
_FLOAT_DIGITS = 17


class LongRootError(InputError):
    """A root of a number, such as 0.87^9.5163, that would take too long to keep exact."""


def operands(value: Expr) -> tuple[Expr, ...]:
    """Return `value.args` with the type `Expr`, where SymPy declares only `Basic`."""
    return cast("tuple[Expr, ...]", value.args)


def symbols_of(value: Expr) -> set[sympy.Symbol]:
    """Return `value.free_symbols` with the type `Symbol`, where SymPy declares only `Basic`."""
    return cast("set[sympy.Symbol]", value.free_symbols)


def add(terms: Sequence[Expr]) -> Expr:
    """Return the sum of the terms, if it is within the limits."""
    if len(terms) > _MAX_UNCHECKED_OPERANDS:
        return _in_batches(add, terms)
    return checked(sympy.Add(*terms))


def multiply(factors: Sequence[Expr]) -> Expr:
    """Return the product of the factors, if it is within the limits."""
    if len(factors) > _MAX_UNCHECKED_OPERANDS:
        return _in_batches(multiply, factors)
    fractions = [factor for factor in factors if isinstance(factor, Rational)]
    if len(fractions) == len(factors):  # a quick path, taken for each link of a large graph
        return fraction(math.prod(x.p for x in fractions), math.prod(x.q for x in fractions))
    _check_roots(factors, 1)
    return checked(sympy.Mul(*factors))


def power(base: Expr, exponent: Expr) -> Expr:
    """Return the principal value of a power, with I written out wherever it is not real."""
    if _exponent_size(exponent) > limits.EXPONENT:
        raise InputError(_LARGE_EXPONENT)
    if base.is_number and approximate(base) == 0:
        if not exponent.is_number or approximate(exponent).real < 0 or exponent.has(I):
            raise InputError("division by zero")
        return S.One if exponent == 0 else S.Zero
    if isinstance(exponent, Rational):
        _check_roots([base], exponent.q)
    if not exponent.is_Integer:
        if base.has(I):
            raise InputError("a complex value can only be raised to an integer power")
        if base.is_number and approximate(base).real < 0:
            phase_factor = checked(sympy.exp(multiply([I, sympy.pi, exponent])))
            return multiply([power(-base, exponent), phase_factor])
        if exponent.has(I):
            raise InputError("an exponent must be real; write a phase factor as exp(I*...)")
    return checked(base**exponent)


def checked(value: Expr) -> Expr:
    """Return the value unchanged, or raise InputError if it is infinite or beyond the limits."""
    _measure(value)
    return value


@lru_cache(maxsize=4096)
def approximate(number: Expr) -> complex:
    """Return an exact number in floats; zero if it cannot be told from zero."""
    if isinstance(number, Rational):
        return complex(number.p / number.q)
    try:
        value = number.evalf(_FLOAT_DIGITS, strict=True)
    except PrecisionExhausted:
        value = number.evalf(_FLOAT_DIGITS, chop=True)
    result = complex(value)
    if not cmath.isfinite(result) or (result == 0 and value != 0):
        raise InputError(OUT_OF_RANGE)
    return result


def _in_batches(operation: Callable[[Sequence[Expr]], Expr], parts: Sequence[Expr]) -> Expr:
    """Combine many operands a few at a time, so that a number that keeps growing is caught."""
    step = _MAX_UNCHECKED_OPERANDS
    return operation([operation(parts[k : k + step]) for k in range(0, len(parts), step)])


def _exponent_size(exponent: Expr) -> float:
    """Return the modulus of an exponent or, if it has symbols, of the largest number in it."""
    if exponent.is_number:
        return abs(approximate(exponent))
    return max((abs(approximate(n)) for n in exponent.atoms(Rational)), default=1)


def _check_roots(factors: Iterable[Expr], degree: int) -> None:
    """Refuse the `degree`-th root of a product if SymPy would form too long a number for it."""
    digits, common_degree = 0.0, 1
    for factor in factors:
        for base, exponent in (part.as_base_exp() for part in sympy.Mul.make_args(factor)):
            if not (isinstance(base, Rational) and isinstance(exponent, Rational)):
                continue
            if degree * exponent.q > 1:
                digits += math.log10(max(abs(base.p), 1) * base.q)
                common_degree = math.lcm(common_degree, exponent.q)
    if digits and common_degree * degree > _MAX_INTERMEDIATE_DIGITS / digits:
        raise LongRootError(
            "this power of a number is a root of too high a degree to keep exact; "
            "give the value of the power as a decimal"
        )


class _Measure(NamedTuple):
    """How large an expression is."""

    #: The number of nodes in its tree.
    parts: int = 1
    depth: int = 0
    #: An upper bound on the number of terms, were the expression multiplied out.
    terms: int = 1
    #: An upper bound on the digits of their coefficients.
    digits: float = 0


@lru_cache(maxsize=4 * limits.SIZE)
def _measure(value: Expr) -> _Measure:
    """Measure an expression, and raise InputError if it is infinite or beyond the limits.

    Results are cached by subexpression, so that values that double at each step cost little.
    """
    if isinstance(value, Rational):
        check_fraction(value.p, value.q)
        return _Measure(digits=math.log10(max(abs(value.p), value.q)))
    if value in _NOT_FINITE:
        raise InputError("the value is not finite")
    if not value.args:
        return _Measure()
    parts, depths, counts, lengths = zip(*map(_measure, value.args), strict=True)
    terms, digits = 1, max(lengths)
    if value.is_Add:
        terms = sum(counts)
    elif value.is_Mul:
        terms, digits = math.prod(counts), sum(lengths)
    elif isinstance(value, Pow):
        times = math.ceil(_exponent_size(value.exp))
        if times > limits.EXPONENT:
            raise InputError(_LARGE_EXPONENT)
        terms, digits = math.comb(counts[0] + times - 1, times), lengths[0] * times
    measure = _Measure(1 + sum(parts), 1 + max(depths), terms, digits)
    for is_exceeded, message in (
        (measure.parts > limits.SIZE, TOO_LARGE),
        (measure.depth > limits.NESTING, TOO_DEEP),
        (terms > limits.TERMS, TOO_MANY_TERMS),
        (digits > _MAX_INTERMEDIATE_DIGITS, TOO_MANY_DIGITS),
    ):
        if is_exceeded:
            raise InputError(message)
    if value.is_number:
        if measure.depth > limits.CONSTANT_NESTING:
            raise InputError("this number is nested too deeply to keep exact; give it as a decimal")
        approximate(value)  # refuses what is beyond the range of floats
    return measure
