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
from flint import acb, acb_mat, arb, ctx, fmpq
from sympy import Expr

from symred.algebra.ring import Ring

#: Bits beyond those asked for, at the least.
GUARD_BITS = 200
#: Beyond this exponent, an exponential at the random point would swamp its neighbours.
_STEEP = 20

_ZERO, _REAL_ZERO = acb(0), arb(0)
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
    """Complex balls, for use under `precision`. A symbol takes a seeded random value.

    An analytic formula that vanishes there vanishes everywhere. A part that is not analytic, or
    too steep, takes a random value of its own: that may hide a zero, but never invents one.
    """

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
        return 1 / (self.value(damping) + self.times_i(detuning, 1))

    def dot(self, pairs: Sequence[tuple[acb, acb]]) -> acb | None:
        total = None
        for a, b in pairs:
            total = a * b if total is None else total + a * b
        return None if total is None or _ZERO in total else total

    def conj(self, a: acb) -> acb:
        return a.conjugate()

    def times_i(self, a: acb, index: int) -> acb:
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
            if not expression.exp.is_Integer and not _has_one_branch(expression.base, base):
                base = _random(expression.base)
            return base**exponent
        name = expression.func.__name__
        if name in ("meancos", "meansin"):
            mean = mean_exp(arguments)
            return acb(mean.real if name == "meancos" else mean.imag)
        if name == "exp" and expression.free_symbols and abs(arguments[0].real) > _STEEP:
            return _random(expression) * acb(0, arguments[0].imag).exp()
        return getattr(arguments[0], name)()


def mean_exp(angles: Sequence[acb]) -> acb:
    """The mean of exp(i Σ t_j · angle_j) over the simplex t ≥ 0, Σ t ≤ 1.

    It is a divided difference of exp, which Opitz's formula gives without a division.
    """
    last = len(angles)
    matrix = acb_mat(last + 1, last + 1)
    for row, angle in enumerate(angles, start=1):
        matrix[row, row], matrix[row - 1, row] = acb(0, 1) * angle, row
    return matrix.exp()[0, last]


def _random(expression: Expr) -> acb:
    """Near 1, so that rates are positive and no power runs away."""
    return acb(0.5 + random.Random(getattr(expression, "name", None) or str(expression)).random())


def _has_one_branch(base: Expr, value: acb) -> bool:
    """Whether the base's root at the random point speaks for all points where it is real.

    Linear bases are positive on one connected region, where their roots are analytic. √(K²) is
    not: it is K here, and −K there.
    """
    terms = (term.as_independent(*base.free_symbols)[1] for term in sympy.Add.make_args(base))
    return not base.free_symbols or (
        value.real > 0 and all(term.is_Symbol or term.is_number for term in terms)
    )
