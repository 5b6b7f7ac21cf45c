"""meancos and meansin as SymPy functions, which `subs`, `diff` and `lambdify` can work with.

A delay brings quotients such as (exp(ix) − 1)/(ix) into a result. They are 0/0 where frequencies
coincide, although their limit is finite. So results write them as means over a simplex:

    meancos(x₁, ..., xₙ) + i meansin(x₁, ..., xₙ) = the mean of exp(i(t₁x₁ + ... + tₙxₙ))

over t ≥ 0 with Σ t ≤ 1. This is n! times the divided difference of exp at 0, ix₁, ..., ixₙ.
"""

from typing import Any

import mpmath
import sympy
from sympy import Expr, I, S

from symred.expressions.arithmetic import operands

#: Bits beyond those requested, to absorb the round-off of the matrix exponential.
_GUARD_BITS = 30


def _exact_mean(angles: tuple[Expr, ...]) -> Expr:
    """Return meancos + i meansin, by divided differences of exp at points that may coincide."""
    points = [I * angle for angle in sorted((S.Zero, *angles))]
    row = [sympy.exp(point) for point in points]
    for n in range(1, len(points)):
        row = [
            n * (later - value) / (last - first) if last != first else value
            for value, later, first, last in zip(row, row[1:], points, points[n:], strict=False)
        ]
    mean: Expr = row[0]
    return mean


def _numeric_mean(*angles: float | Expr) -> Any:
    """Return meancos + i meansin as an mpmath number, by Opitz's formula, which does not divide."""
    with mpmath.extraprec(mpmath.mp.prec + _GUARD_BITS):
        matrix = mpmath.diag([0, *(1j * mpmath.mpf(angle) for angle in angles)])
        for row in range(len(angles)):
            matrix[row, row + 1] = row + 1
        return mpmath.expm(matrix)[0, len(angles)]


def _on_arrays(*angles: Any) -> Any:
    """Return meancos + i meansin for numbers or arrays, as `lambdify` needs."""
    import numpy as np

    return np.vectorize(lambda *point: complex(_numeric_mean(*map(float, point))))(*angles)[()]


class _Mean(sympy.Function):
    """One part of the mean of the exponential. SymPy calls the methods by these names."""

    #: 0 for the real part, and 1 for the imaginary part. A subclass also sets `_imp_`, which is
    #: where `lambdify` looks for a numerical implementation.
    part: int

    @classmethod
    def eval(cls, *angles: Expr) -> Expr | None:
        """Return the closed form if all angles are rational numbers."""
        if all(angle.is_Rational for angle in angles):
            value: Expr = _exact_mean(angles).as_real_imag()[cls.part]
            return value
        return None

    def _eval_evalf(self, bits: int) -> Expr | None:
        if not all(angle.is_comparable for angle in self.args):
            return None
        digits = (bits + _GUARD_BITS) // 3  # a digit is a little over three bits
        with mpmath.workprec(bits):
            mean = _numeric_mean(*(angle.evalf(digits) for angle in operands(self)))
        return sympy.Float((mean.real, mean.imag)[self.part], precision=bits)

    def fdiff(self, argindex: int = 1) -> Expr:
        """Return a partial derivative, which is a divided difference with one point repeated."""
        angles = (*self.args, self.args[argindex - 1])
        slope: Expr = (meancos(*angles) if self.part else -meansin(*angles)) / len(angles)
        return slope


class meancos(_Mean):
    """The mean of cos(t₁x₁ + t₂x₂ + ...) over t ≥ 0 with Σ t ≤ 1; of one x, sin(x)/x."""

    part = 0
    _imp_ = staticmethod(lambda *angles: _on_arrays(*angles).real)


class meansin(_Mean):
    """The mean of sin(t₁x₁ + t₂x₂ + ...) over t ≥ 0 with Σ t ≤ 1; of one x, (1 − cos x)/x."""

    part = 1
    _imp_ = staticmethod(lambda *angles: _on_arrays(*angles).imag)
