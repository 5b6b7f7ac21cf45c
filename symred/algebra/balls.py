"""Numbers as balls: a midpoint in high precision, and a radius that bounds its error.

Balls tell a zero from a small number without a threshold. A sum that cancels gives a ball
around 0, while a true coefficient stays clear of 0 however small it is.
"""

import math
import random
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import sympy
from flint import acb, arb, ctx, fmpq
from sympy import Expr

from symred.algebra.ring import Ring

#: Bits beyond those asked for. A sum must cancel to about this depth to count as zero.
GUARD_BITS = 200

_ZERO, _REAL_ZERO = acb(0), arb(0)
_FUNCTIONS = {getattr(sympy, f): getattr(acb, f) for f in ("exp", "sin", "cos", "sinh", "cosh")}
_PRECISION_LOCK = threading.RLock()


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Do ball arithmetic with this many bits. FLINT keeps one setting for all threads."""
    with _PRECISION_LOCK, ctx.workprec(bits):
        yield


def vanishes(part: arb) -> bool:
    """Whether a real ball stands for zero."""
    return _REAL_ZERO in part


class Balls(Ring[acb]):
    """Complex balls, for use under `precision`. A symbol takes a seeded random value."""

    def __init__(self) -> None:
        self._values: dict[Expr, acb] = {}

    def value(self, expression: Expr) -> acb:
        """The ball around an expression."""
        if (ball := self._values.get(expression)) is None:
            ball = self._values[expression] = self._evaluate(expression)
        return ball

    def constant(self, value: Expr) -> acb | None:
        ball = self.value(value)
        return None if _ZERO in ball else ball

    def resolvent(self, damping: Expr, frequencies: Sequence[tuple[int, Expr]]) -> acb:
        detuning = sum([self.value(frequency) * index for index, frequency in frequencies], _ZERO)
        return 1 / (self.value(damping) + self.turn(detuning, 1))

    def dot(self, pairs: Sequence[tuple[acb, acb]]) -> acb | None:
        total = None
        for a, b in pairs:
            total = a * b if total is None else total + a * b
        return None if total is None or _ZERO in total else total

    def conj(self, a: acb) -> acb:
        return a.conjugate()

    def turn(self, a: acb, index: int) -> acb:
        return a * acb(0, index)

    def _evaluate(self, expression: Expr) -> acb:
        if expression.is_Rational:
            return acb(fmpq(expression.p, expression.q))
        if expression.is_Symbol:
            return _random(expression)
        if expression is sympy.I:
            return acb(0, 1)
        if expression is sympy.pi:
            return acb.pi()
        if expression is sympy.E:
            return acb(1).exp()
        arguments = [self.value(argument) for argument in expression.args]
        if expression.is_Add:
            return sum(arguments, _ZERO)
        if expression.is_Mul:
            return math.prod(arguments)
        if expression.is_Pow:
            base, exponent = arguments
            if expression.base.free_symbols and _is_root_of_negative(base, expression.exp):
                # Such as √(1 − p), which users mean to be real, at a p that makes it imaginary.
                base = _random(expression.base)
            return base**exponent
        return _FUNCTIONS[expression.func](*arguments)


def _random(expression: Expr) -> acb:
    """Near 1, so that rates are positive and no power or exponential runs away."""
    return acb(0.5 + random.Random(getattr(expression, "name", None) or str(expression)).random())


def _is_root_of_negative(base: acb, exponent: Expr) -> bool:
    return not exponent.is_Integer and vanishes(base.imag) and bool(base.real < 0)
