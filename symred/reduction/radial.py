"""A radial law dZ/dt = (g + i f) Z, as Taylor series in u = ln(|Z| / R₀).

The growth rate g and the frequency f are functions of the radius |Z|. The cycle has the radius R₀
and the frequency ω = f(R₀). Off the cycle, the phase φ differs from the angle arg Z by Φ(u).
"""

import math
from functools import lru_cache
from typing import NamedTuple

import sympy
from sympy import Expr

from symred.expressions.roots import as_polynomial
from symred.network.model import RADIUS


class TaylorLaw(NamedTuple):
    """A radial law: its g and f as expressions in `RADIUS`, and the stable root R₀ of g."""

    g: Expr
    f: Expr
    radius: Expr

    def growth(self, j: int) -> Expr:
        """Return the coefficient of uʲ in g."""
        return _coefficient(self.g, self.radius, j)

    def shear(self, j: int) -> Expr:
        """Return the coefficient of uʲ in Φ′ = (f − ω) / g."""
        return _shear(self, j)

    def isochron(self, j: int) -> Expr:
        """Return the coefficient of uʲ in Φ = arg Z − φ."""
        integral: Expr = self.shear(j - 1) / j
        return integral


@lru_cache(maxsize=4096)
def _shear(law: TaylorLaw, j: int) -> Expr:
    """Divide the series f − ω by the series g, both of which start at u¹."""
    known = sum(law.shear(i) * law.growth(j + 1 - i) for i in range(j))
    return _one_fraction((_coefficient(law.f, law.radius, j + 1) - known) / law.growth(1))


@lru_cache(maxsize=4096)
def _coefficient(function: Expr, radius: Expr, j: int) -> Expr:
    return _one_fraction(_derivative(function, j).subs(RADIUS, radius) / math.factorial(j))


@lru_cache(maxsize=4096)
def _derivative(function: Expr, j: int) -> Expr:
    """Return the j-th derivative by u, using d/du = R d/dR."""
    return sympy.expand_mul(RADIUS * _derivative(function, j - 1).diff(RADIUS)) if j else function


def _one_fraction(value: Expr) -> Expr:
    """Simplify to one fraction, since each coefficient would otherwise nest all earlier ones."""
    return value if value.is_Rational else as_polynomial(lambda x: x.cancel().factor(), value)
