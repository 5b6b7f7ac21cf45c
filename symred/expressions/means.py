"""meancos and meansin as SymPy functions, which `subs`, `diff` and `lambdify` can work with."""

from typing import Any

import mpmath
import sympy
from sympy import Expr, I, S


def _exact_mean(angles: tuple[Expr, ...]) -> Expr:
    """meancos + i meansin, by divided differences of exp at points that may coincide."""
    points = [I * angle for angle in sorted((S.Zero, *angles))]
    row = [sympy.exp(point) for point in points]
    for n in range(1, len(points)):
        row = [
            n * (later - value) / (last - first) if last != first else value
            for value, later, first, last in zip(row, row[1:], points, points[n:], strict=False)
        ]
    return row[0]


def _numeric_mean(*angles: Any) -> Any:
    """The same in mpmath's precision, by Opitz's formula, which does not divide."""
    with mpmath.extraprec(mpmath.mp.prec + 30):
        matrix = mpmath.diag([0, *(1j * mpmath.mpf(angle) for angle in angles)])
        for row in range(len(angles)):
            matrix[row, row + 1] = row + 1
        return mpmath.expm(matrix)[0, len(angles)]


def _on_arrays(*angles: Any) -> Any:
    import numpy as np

    return np.vectorize(lambda *point: complex(_numeric_mean(*map(float, point))))(*angles)[()]


class _Mean(sympy.Function):  # type: ignore[misc]
    #: Which part of the mean of the exponential it is.
    part: int

    @classmethod
    def eval(cls, *angles: Expr) -> Expr | None:
        if all(angle.is_Rational for angle in angles):
            return _exact_mean(angles).as_real_imag()[cls.part]
        return None

    def _eval_evalf(self, bits: int) -> Expr | None:
        if not all(angle.is_comparable for angle in self.args):
            return None
        with mpmath.workprec(bits):
            mean = _numeric_mean(*(angle._to_mpmath(bits + 30) for angle in self.args))
        return sympy.Float((mean.real, mean.imag)[self.part], precision=bits)

    def fdiff(self, argindex: int = 1) -> Expr:
        """The derivative of a divided difference repeats one of its points."""
        angles = (*self.args, self.args[argindex - 1])
        return (meancos(*angles) if self.part else -meansin(*angles)) / len(angles)


class meancos(_Mean):
    """The mean of cos(t₁x₁ + t₂x₂ + ...) over t ≥ 0 with Σ t ≤ 1; of one x, sin(x)/x."""

    part = 0
    _imp_ = staticmethod(lambda *angles: _on_arrays(*angles).real)


class meansin(_Mean):
    """The mean of sin(t₁x₁ + t₂x₂ + ...) over t ≥ 0 with Σ t ≤ 1; of one x, (1 − cos x)/x."""

    part = 1
    _imp_ = staticmethod(lambda *angles: _on_arrays(*angles).imag)
