"""Taylor polynomials of the user's expressions, about many points at once."""

import math
import operator
from collections.abc import Iterable, Mapping
from functools import cache, reduce
from typing import Any, NamedTuple

import numpy as np
import sympy
from flint import arb
from sympy import Expr

from symred.algebra.balls import precision
from symred.results.columns import Array

#: The numbers of the variables that it multiplies, sorted: (0, 0, 1) is y₀² y₁.
Powers = tuple[int, ...]
#: Each coefficient is a number, or an array with a value for each point.
Polynomial = dict[Powers, Any]

#: Floats lose digits in 0/0 when the zero is less than so many units away.
_NEAR = 0.05
_NUDGE_BITS = 64
_X = sympy.Symbol("x")


class Variable(NamedTuple):
    """A symbol is `values + unit · y[number]`."""

    number: int
    values: Array
    unit: float


def taylor(expression: Expr, variables: Mapping[Expr, Variable], degree: int) -> Polynomial:
    """The expression in powers of y. It stays accurate at and near a removable singularity."""
    used = {s: v for s, v in variables.items() if s in expression.free_symbols}
    shape = np.broadcast_shapes(*(v.values.shape for v in used.values()))
    floats, slopes = _Floats(used, degree), _Floats(used, 1)
    near = np.zeros(shape, bool)
    with np.errstate(all="ignore"):
        series = floats(expression)
        for denominator in denominators(expression):
            tangent = slopes(denominator)
            near |= ~(abs(tangent[()]) > _NEAR * sum(abs(c) for p, c in tangent.items() if p))
    if near.any():
        series = {powers: np.array(np.broadcast_to(c, shape)) for powers, c in series.items()}
        # Enough bits for a double zero that is missed only by the nudge.
        with precision(2 * _NUDGE_BITS * (degree + 2)):
            nudged = {s: _nudged(v, near) for s, v in used.items()}
            for powers, coefficient in _Balls(nudged, degree)(expression).items():
                series[powers][near] = np.asarray(coefficient).astype(float)
    return series


def total(polynomials: Iterable[Polynomial]) -> Polynomial:
    """The sum."""
    found: Polynomial = {}
    for polynomial in polynomials:
        for powers, c in polynomial.items():
            found[powers] = found[powers] + c if powers in found else c
    return found


def product(first: Polynomial, second: Polynomial, degree: int) -> Polynomial:
    """The product, up to the degree."""
    return total(
        {tuple(sorted(p + q)): a * b for q, b in second.items() if len(p) + len(q) <= degree}
        for p, a in first.items()
    )


def derivative(polynomial: Polynomial, i: int) -> Polynomial:
    """∂/∂y_i"""
    return {
        p[: p.index(i)] + p[p.index(i) + 1 :]: p.count(i) * c
        for p, c in polynomial.items()
        if i in p
    }


@cache
def denominators(expression: Expr) -> tuple[Expr, ...]:
    """What the expression divides by, unless it plainly never vanishes."""
    bases = {p.base for p in expression.atoms(sympy.Pow) if p.exp.is_negative and p.free_symbols}
    reals = {s: sympy.Dummy(real=True) for s in expression.free_symbols}
    return tuple(b for b in sympy.ordered(bases) if not b.xreplace(reals).is_nonzero)


class _Floats:
    """Taylor arithmetic, cut off at a degree."""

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

    def number(self, value: Expr) -> Any:
        return np.float64(value)

    def function(self, name: str, values: Any) -> Any:
        return getattr(np, f"arc{name[1:]}" if name[0] == "a" else name)(values)

    def _expand(self, expression: Expr) -> Polynomial:
        if expression.is_number:
            return {(): self.number(expression)}
        if expression.is_Add:
            return total(map(self, expression.args))
        if expression.is_Mul:
            return reduce(self._times, map(self, expression.args))
        inner = expression.args[0]
        if isinstance(expression, sympy.Abs):
            return self._times({(): np.where(self(inner)[()] < 0, -1, 1)}, self(inner))
        if not expression.is_Pow:
            return self._compose(expression.func(_X), self(inner))
        if expression.exp.is_number:
            return self._compose(_X**expression.exp, self(inner))
        logarithm = self._compose(sympy.log(_X), self(inner))
        return self._compose(sympy.exp(_X), self._times(self(expression.exp), logarithm))

    def _compose(self, outer: Expr, inner: Polynomial) -> Polynomial:
        """h(a + d) = Σ h⁽ᵐ⁾(a) dᵐ / m!, by Horner's rule."""
        step = {powers: c for powers, c in inner.items() if powers}
        series: Polynomial = {}
        for coefficient in reversed(_coefficients(outer, self.degree)):
            series = self._times(series, step) | {(): self._value(coefficient, inner[()])}
        return series

    def _value(self, expression: Expr, x: Any) -> Any:
        if not expression.args or expression.is_number:
            return x if expression == _X else self.number(expression)
        values = [self._value(argument, x) for argument in expression.args]
        if expression.is_Pow:
            return values[0] ** (int(expression.exp) if expression.exp.is_Integer else values[1])
        if expression.is_Add or expression.is_Mul:
            return reduce(operator.add if expression.is_Add else operator.mul, values)
        return self.function(expression.func.__name__, values[0])

    def _times(self, first: Polynomial, second: Polynomial) -> Polynomial:
        return product(first, second, self.degree)


class _Balls(_Floats):
    """The same in many digits, which cancellation cannot use up."""

    def number(self, value: Expr) -> Any:
        return np.array(arb(str(value.evalf(_NUDGE_BITS * (self.degree + 2)))))

    def function(self, name: str, values: Any) -> Any:
        return np.frompyfunc(getattr(arb, name), 1, 1)(values)


def _nudged(variable: Variable, where: Array) -> Variable:
    """Moved by far less than round-off, so that no point is exactly at 0/0."""
    nudge = variable.unit * math.sqrt(2 + variable.number) / 2**_NUDGE_BITS
    values = np.broadcast_to(variable.values, where.shape)[where]
    return variable._replace(values=np.array([arb(value) + nudge for value in values.tolist()]))


@cache
def _coefficients(outer: Expr, degree: int) -> tuple[Expr, ...]:
    """h⁽ᵐ⁾(x) / m! for m up to the degree, or until they vanish."""
    found = [outer]
    while len(found) <= degree and (slope := found[-1].diff(_X)) != 0:
        found.append(sympy.expand_mul(slope / len(found)))
    return tuple(found)
