"""The phase around the cycle of any radial law, by quadrature."""

from functools import cached_property

import numpy as np
import symengine
import sympy
from numpy.polynomial.legendre import leggauss
from scipy.integrate import quad_vec

from symred.network.model import RADIUS, RadialLaw
from symred.numeric.field import Array, VectorField, coordinates
from symred.support.errors import InputError

_NEAR = 0.01  # to the cycle, in ln |A|


class Radial:
    """dA/dt = (growth + i·detuning + iω) A. Both are functions of |A| that vanish at 1."""

    def __init__(self, law: RadialLaw, scale: sympy.Expr) -> None:
        (self.radius,), root = coordinates(1), scale.evalf(30)
        detuning = law.frequency - law.frequency.xreplace({RADIUS: root})
        self.growth, self.detuning = (
            each.xreplace({RADIUS: root * self.radius}) for each in (law.growth, detuning)
        )

    @cached_property
    def _field(self) -> VectorField:
        return VectorField((self.growth, self.detuning)).tangent

    def at(self, radii: Array) -> Array:
        """Growth and detuning, and their derivatives, along a new first axis."""
        return np.moveaxis(self._field(np.stack([radii, 0 * radii, *[radii**0] * 2], -1)), -1, 0)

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
        growth, detuning = self.at(radii)[:2]
        if not (growth * u < 0)[~near].all():
            raise InputError("a state has no phase: left alone, it does not return to the cycle")
        if near.any():  # there it is 0/0, but also the ratio of the mean slopes from the cycle
            places, weights = leggauss(6)
            slopes = self.at(1 + np.outer(radii[near] - 1, (places + 1) / 2))[2:]
            growth[near], detuning[near] = slopes @ weights
        shear: Array = detuning / growth
        return shear

    def isochron(self, u: Array) -> Array:
        """Φ(u) = arg A − φ"""
        angle: Array = quad_vec(
            lambda share: u * self.shear(share * u), 0, 1, 1e-13, 1e-13, "max", limit=100
        )[0]
        return angle
