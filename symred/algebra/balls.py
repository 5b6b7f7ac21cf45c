"""Numbers as balls. A ball is a high-precision midpoint with a radius that bounds its error.

Balls tell a zero from a small number without a threshold. A sum that cancels gives a ball that
contains 0, while a true coefficient stays clear of 0 however small it is, given enough bits.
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

#: At least this many bits are carried beyond those asked for. They cost little beside Python's
#: own work, and leave room for 60 digits to cancel.
GUARD_BITS = 200
#: Beyond this exponent, an exponential at the random point would swamp the terms beside it.
_LARGEST_EXPONENT = 20

_ZERO, _REAL_ZERO = acb(0), arb(0)
_PRECISION_LOCK = threading.RLock()


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Use this many bits for ball arithmetic inside the block.

    FLINT has one setting for all threads, so the block also holds a lock.
    """
    with _PRECISION_LOCK, ctx.workprec(bits):
        yield


def vanishes(part: arb) -> bool:
    """Return whether a real ball contains zero, and so counts as zero."""
    return _REAL_ZERO in part


class Balls(Ring[acb]):
    """The ring of complex balls. Use it inside a `precision` block.

    Each symbol takes a seeded random value, since an analytic formula that vanishes at a random
    point vanishes everywhere. A part that is not analytic, or is too steep, takes a random value of
    its own. That may hide a zero, but it never invents one.
    """

    def __init__(self) -> None:
        self._values: dict[sympy.Basic, acb] = {}

    def value(self, expression: sympy.Basic) -> acb:
        """Return the ball around an expression."""
        if (ball := self._values.get(expression)) is None:
            ball = self._values[expression] = self._evaluate(expression)
        return ball

    def constant(self, value: Expr) -> acb | None:
        """Return the ball around an expression, or None if it contains zero."""
        ball = self.value(value)
        return None if _ZERO in ball else ball

    def resolvent(self, damping: Expr, frequencies: Sequence[tuple[int, Expr]]) -> acb:
        """Return 1 / (damping + i Σ index · frequency)."""
        detuning = sum([self.value(frequency) * index for index, frequency in frequencies], _ZERO)
        return 1 / (self.value(damping) + self.times_i(detuning, 1))

    def dot(self, pairs: Sequence[tuple[acb, acb]]) -> acb | None:
        """Return the sum of the pairs' products, or None if it contains zero."""
        total = None
        for a, b in pairs:
            total = a * b if total is None else total + a * b
        return None if total is None or _ZERO in total else total

    def conj(self, a: acb) -> acb:
        """Return the complex conjugate."""
        return a.conjugate()

    def times_i(self, a: acb, index: int) -> acb:
        """Return i · index · a."""
        return a * acb(0, index)

    def _evaluate(self, expression: sympy.Basic) -> acb:
        if isinstance(expression, sympy.Rational):
            return acb(fmpq(expression.p, expression.q))
        if expression.is_Symbol:
            return _random_value(expression)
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
        if isinstance(expression, sympy.Pow):
            base, exponent = arguments
            if not expression.exp.is_Integer and not _has_one_branch(expression.base, base):
                base = _random_value(expression.base)
            return base**exponent
        name = expression.func.__name__
        if name in ("meancos", "meansin"):  # these come from delays
            mean = mean_exp(arguments)
            return acb(mean.real if name == "meancos" else mean.imag)
        if name == "exp" and expression.free_symbols and abs(arguments[0].real) > _LARGEST_EXPONENT:
            return _random_value(expression) * acb(0, arguments[0].imag).exp()
        return getattr(arguments[0], name)()  # FLINT names functions such as sin as SymPy does


def mean_exp(angles: Sequence[acb]) -> acb:
    """Return the mean of exp(i Σ t_j · angle_j) over the simplex t ≥ 0, Σ t ≤ 1.

    The mean is a divided difference of exp. Opitz's formula gives it as an entry of a matrix
    exponential, which needs no division and so also works where angles are equal.
    """
    last = len(angles)
    matrix = acb_mat(last + 1, last + 1)
    for row, angle in enumerate(angles, start=1):
        matrix[row, row], matrix[row - 1, row] = acb(0, 1) * angle, row
    return matrix.exp()[0, last]


def _random_value(expression: sympy.Basic) -> acb:
    """Return a seeded value near 1, so that rates are positive and powers stay moderate."""
    seed = expression.name if isinstance(expression, sympy.Symbol) else str(expression)
    return acb(0.5 + random.Random(seed).random())


def _has_one_branch(base: Expr, value: acb) -> bool:
    """Return whether a root of `base` is one analytic function wherever it is real.

    Only then does the random point stand for all points. A linear base is positive on one connected
    region, so its roots qualify. √(K²) does not: it is K on one side of zero and −K on the other.
    """
    if not base.free_symbols:
        return True
    terms = (term.as_independent(*base.free_symbols)[1] for term in sympy.Add.make_args(base))
    is_linear = all(term.is_Symbol or term.is_number for term in terms)
    return is_linear and bool(value.real > 0)
