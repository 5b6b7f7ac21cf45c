"""Taylor polynomials of the user's expressions, about many points at once.

An expression is evaluated in an arithmetic of truncated polynomials, whose coefficients are arrays
with a value for each point. Near a removable singularity, floats would lose their digits to
cancellation. Those few points are evaluated again in FLINT's numbers of many digits.
"""

import math
import operator
from collections.abc import Iterable, Mapping
from functools import cache, reduce
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import sympy
from flint import arb
from sympy import Expr

from symred.algebra.balls import precision
from symred.expressions.arithmetic import operands
from symred.expressions.overflow import without_overflow
from symred.expressions.signs import never_vanishes
from symred.expressions.switches import Switch
from symred.support.arrays import BoolArray, FloatArray, ObjectArray

#: A monomial, as the sorted numbers of the variables that it multiplies: (0, 0, 1) is y₀² y₁.
Powers: TypeAlias = tuple[int, ...]
#: A coefficient may be anything that adds and multiplies: a number, an array, or `Blocks`.
Polynomial: TypeAlias = dict[Powers, Any]

#: Values at many points, or one for all: floats, or FLINT's numbers in an array of objects.
_Values: TypeAlias = np.float64 | FloatArray | ObjectArray

#: Floats lose digits in 0/0 when the zero is less than this many units away.
_NEAR_ZERO = 0.05
#: Points near a zero are moved by 2 to minus this power, far less than the round-off of a float.
_NUDGE_BITS = 64
#: The argument of a function of one variable, whose derivatives are taken.
_X = sympy.Symbol("x")


class Variable(NamedTuple):
    """A symbol that stands for `values + unit · y[number]`."""

    number: int
    values: FloatArray | ObjectArray
    unit: float


def taylor(expression: Expr, variables: Mapping[Expr, Variable], degree: int) -> Polynomial:
    """Return the expression in powers of y. It stays accurate near a removable singularity."""
    present = expression.free_symbols
    used = {symbol: variable for symbol, variable in variables.items() if symbol in present}
    shape = np.broadcast_shapes(*(variable.values.shape for variable in used.values()))
    linear, is_near = _FloatSeries(used, 1), np.zeros(shape, bool)
    with np.errstate(all="ignore"):
        series = _FloatSeries(used, degree)(without_overflow(expression))
        for denominator in denominators(expression):
            # The value over the slope estimates the distance to a zero. NaN counts as near.
            tangent = linear(denominator)
            slope = sum(abs(c) for powers, c in tangent.items() if powers)
            is_near |= ~(abs(tangent[()]) > _NEAR_ZERO * slope)
    if is_near.any():
        series = {powers: np.array(np.broadcast_to(c, shape)) for powers, c in series.items()}
        # Enough bits for a double zero that is missed only by the nudge.
        with precision(2 * _NUDGE_BITS * (degree + 2)):
            nudged = {symbol: _nudged(variable, is_near) for symbol, variable in used.items()}
            for powers, coefficient in _PreciseSeries(nudged, degree)(expression).items():
                series[powers][is_near] = np.asarray(coefficient).astype(float)
    return series


def float_values(expression: Expr, variables: Mapping[Expr, Variable]) -> FloatArray:
    """Return the values at y = 0 in floats alone, which is quick but gives NaN at 0/0."""
    with np.errstate(all="ignore"):
        return np.asarray(_FloatSeries(variables, 0)(without_overflow(expression))[()])


def total(polynomials: Iterable[Polynomial]) -> Polynomial:
    """Return the sum of polynomials."""
    found: Polynomial = {}
    for polynomial in polynomials:
        for powers, c in polynomial.items():
            found[powers] = found[powers] + c if powers in found else c
    return found


def product(first: Polynomial, second: Polynomial, degree: int) -> Polynomial:
    """Return the product of two polynomials, up to a degree."""
    return total(
        {tuple(sorted(p + q)): a * b for q, b in second.items() if len(p) + len(q) <= degree}
        for p, a in first.items()
    )


def derivative(polynomial: Polynomial, i: int) -> Polynomial:
    """Return the derivative of a polynomial with respect to y_i."""
    found = {}
    for powers, coefficient in polynomial.items():
        if i in powers:
            place = powers.index(i)
            found[powers[:place] + powers[place + 1 :]] = powers.count(i) * coefficient
    return found


@cache
def denominators(expression: Expr) -> tuple[Expr, ...]:
    """Return what the expression divides by, except for what plainly never vanishes."""
    bases = {p.base for p in expression.atoms(sympy.Pow) if p.exp.is_negative and p.free_symbols}
    return tuple(base for base in sympy.ordered(bases) if not never_vanishes(base))


class _FloatSeries:
    """Expands expressions in floats, up to a degree. Each common part is expanded once."""

    def __init__(self, variables: Mapping[Expr, Variable], degree: int) -> None:
        self.degree = degree
        self.known: dict[Expr, Polynomial] = {
            symbol: {(): values, (number,): unit} if degree else {(): values}
            for symbol, (number, values, unit) in variables.items()
        }

    def __call__(self, expression: Expr) -> Polynomial:
        if expression not in self.known:
            self.known[expression] = self._expand(expression)
        return self.known[expression]

    def number(self, value: Expr) -> _Values:
        """Return a constant in this arithmetic."""
        return np.float64(float(value))

    def function(self, name: str, values: _Values) -> _Values:
        """Apply the function that SymPy calls `name`, such as "exp" or "asin"."""
        numpy_name = f"arc{name[1:]}" if name.startswith("a") else name
        result: _Values = getattr(np, numpy_name)(values)
        return result

    def _expand(self, expression: Expr) -> Polynomial:
        if expression.is_number:
            return {(): self.number(expression)}
        if expression.is_Add:
            return total(map(self, operands(expression)))
        if expression.is_Mul:
            return reduce(self._times, map(self, operands(expression)))
        if isinstance(expression, Switch):
            return self._by_branch(expression)
        if not isinstance(expression, sympy.Pow):
            return self._compose(expression.func(_X), self(operands(expression)[0]))
        base = self(expression.base)
        if expression.exp.is_number:
            return self._compose(_X**expression.exp, base)
        logarithm = self._compose(sympy.log(_X), base)
        return self._compose(sympy.exp(_X), self._times(self(expression.exp), logarithm))

    def _by_branch(self, switch: Switch) -> Polynomial:
        """Expand the branch that holds at each point."""
        is_first = self(switch.margin)[()] >= 0
        if not np.any(is_first):
            return self(switch.branches[1])
        first, second = map(self, switch.branches)
        return {p: np.where(is_first, first.get(p, 0), second.get(p, 0)) for p in first | second}

    def _compose(self, outer: Expr, inner: Polynomial) -> Polynomial:
        """Return h(a + d) = Σ h⁽ᵐ⁾(a) dᵐ / m!, by Horner's rule."""
        step = {powers: c for powers, c in inner.items() if powers}
        series: Polynomial = {}
        for coefficient in reversed(_taylor_coefficients(outer, self.degree)):
            series = self._times(series, step) | {(): self._value(coefficient, inner[()])}
        return series

    def _value(self, expression: Expr, x: _Values) -> _Values:
        """Evaluate an expression in the one symbol `_X`."""
        if expression == _X:
            return x
        if expression.is_number:
            return self.number(expression)
        values = [self._value(argument, x) for argument in operands(expression)]
        if isinstance(expression, sympy.Pow):
            return values[0] ** (int(expression.exp) if expression.exp.is_Integer else values[1])
        if expression.is_Add or expression.is_Mul:
            return reduce(operator.add if expression.is_Add else operator.mul, values)
        return self.function(expression.func.__name__, values[0])

    def _times(self, first: Polynomial, second: Polynomial) -> Polynomial:
        return product(first, second, self.degree)


class _PreciseSeries(_FloatSeries):
    """Expands expressions in so many digits that cancellation cannot use them up."""

    def number(self, value: Expr) -> _Values:
        return _precise_number(value, self.degree)

    def function(self, name: str, values: _Values) -> _Values:
        result: _Values = np.frompyfunc(getattr(arb, name), 1, 1)(values)
        return result


@cache
def _precise_number(value: Expr, degree: int) -> ObjectArray:
    return np.array(arb(str(value.evalf(_NUDGE_BITS * (degree + 2)))))


def _nudged(variable: Variable, where: BoolArray) -> Variable:
    """Return the variable at some points, each moved a little so that none is exactly at 0/0."""
    # Each variable moves by another amount, so that their differences do not vanish either.
    nudge = variable.unit * math.sqrt(2 + variable.number) / 2**_NUDGE_BITS
    values = np.broadcast_to(variable.values, where.shape)[where]
    return variable._replace(values=np.array([arb(value) + nudge for value in values.tolist()]))


@cache
def _taylor_coefficients(outer: Expr, degree: int) -> tuple[Expr, ...]:
    """Return h⁽ᵐ⁾(x) / m! for m up to the degree, or until they vanish."""
    found = [outer]
    while len(found) <= degree and (slope := found[-1].diff(_X)) != 0:
        found.append(sympy.expand_mul(slope / len(found)))
    return tuple(found)
