"""The phase around the cycle of any radial law, by quadrature."""

from functools import cached_property

import numpy as np
import symengine
import sympy
from numpy.polynomial.legendre import leggauss
from scipy.integrate import quad_vec

from symred.network.model import RADIUS, RadialLaw
from symred.numeric.field import Array, compiled, coordinates
from symred.support.errors import InputError

_NEAR = 0.01  # to the cycle, in ln |A|
_PLACES, _WEIGHTS = leggauss(6)


class Radial:
    """dA/dt = (growth + i·detuning + iω) A. Both are functions of |A| that vanish at 1."""

    def __init__(self, law: RadialLaw, scale: sympy.Expr) -> None:
        (self.radius,), root = coordinates(1), scale.evalf(30)
        detuning = law.frequency - law.frequency.xreplace({RADIUS: root})
        self.growth, self.detuning = (
            each.xreplace({RADIUS: root * self.radius}) for each in (law.growth, detuning)
        )

    @cached_property
    def _slopes(self) -> tuple[sympy.Expr, ...]:
        return self.growth.diff(self.radius), self.detuning.diff(self.radius)

    def at(self, radii: Array) -> Array:
        """Growth + i·detuning."""
        return _values((self.growth, self.detuning), radii)

    def taylor(self, terms: int) -> Array:
        """The coefficients of growth + i·detuning, in powers of |A| − 1."""
        radius, *parts = map(symengine.sympify, (self.radius, self.growth, self.detuning))
        coefficients = np.zeros(terms, dtype=complex)
        for m in range(1, terms):
            parts = [(part.diff(radius) / m).expand() for part in parts]
            coefficients[m] = complex(*(float(part.subs({radius: 1})) for part in parts))
        return coefficients

    def shear(self, u: Array) -> Array:
        """Φ′(u) = detuning / growth, at u = ln |A|."""
        near, radii = abs(u) < _NEAR, np.exp(u)
        law = self.at(radii)
        if not (law.real * u < 0)[~near].all():
            raise InputError("a state has no phase: left alone, it does not return to the cycle")
        if near.any():  # there it is 0/0, but also the ratio of the mean slopes from the cycle
            between = 1 + np.outer(radii[near] - 1, _PLACES + 1) / 2
            law[near] = _values(self._slopes, between) @ _WEIGHTS
        shear: Array = law.imag / law.real
        return shear

    def isochron(self, u: Array) -> Array:
        """Φ(u) = arg A − φ"""
        angle: Array = quad_vec(
            lambda share: u * self.shear(share * u), 0, 1, 1e-13, 1e-13, "max", limit=100
        )[0]
        return angle


def _values(parts: tuple[sympy.Expr, ...], radii: Array) -> Array:
    """The first part + i·the second."""
    values: Array = compiled(parts, 1)(radii.reshape(-1, 1)).view(complex).reshape(radii.shape)
    return values
