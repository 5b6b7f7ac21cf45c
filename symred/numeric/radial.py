"""An oscillator with any radial law, whose true phase comes from one integral.

With u = ln |A|, the phase is φ = arg A − Φ(u). Its isochrons have the slope Φ′(u) = detuning /
growth, since φ must advance at the rate ω at every radius. For Stuart-Landau that slope is α.
"""

from functools import cached_property

import numpy as np
import symengine
import sympy
from numpy.polynomial.legendre import leggauss
from scipy.integrate import quad_vec

from symred.network.model import RADIUS, RadialLaw
from symred.numeric.field import compiled, coordinates
from symred.support.arrays import ComplexArray, FloatArray
from symred.support.errors import InputError

#: For |u| below this, detuning / growth would lose over two digits to cancellation.
_NEAR_CYCLE = 0.01
#: A Gauss-Legendre rule that is exact to round-off over so short a distance.
_GAUSS_POINTS, _GAUSS_WEIGHTS = leggauss(6)
#: The absolute and relative error of Φ, which matches that of a simulation.
_TOLERANCE = 1e-13


class Radial:
    """The law dA/dt = (growth + i·detuning + iω) A, where both functions vanish at |A| = 1.

    `scale` is the radius of the cycle in the user's law.
    """

    def __init__(self, law: RadialLaw, scale: sympy.Expr) -> None:
        #: The symbol for |A| in `growth` and `detuning`.
        (self.radius,) = coordinates(1)
        root = scale.evalf(30)
        detuning = law.frequency - law.frequency.xreplace({RADIUS: root})
        self.growth = law.growth.xreplace({RADIUS: root * self.radius})
        self.detuning = detuning.xreplace({RADIUS: root * self.radius})

    @cached_property
    def _slopes(self) -> tuple[sympy.Expr, sympy.Expr]:
        return self.growth.diff(self.radius), self.detuning.diff(self.radius)

    def at(self, radii: FloatArray) -> ComplexArray:
        """Return growth + i·detuning at these values of |A|."""
        return _complex_values((self.growth, self.detuning), radii)

    def taylor(self, terms: int) -> ComplexArray:
        """Return the first coefficients of growth + i·detuning in powers of |A| − 1."""
        radius, *parts = map(symengine.sympify, (self.radius, self.growth, self.detuning))
        coefficients = np.zeros(terms, dtype=complex)
        for m in range(1, terms):
            parts = [(part.diff(radius) / m).expand() for part in parts]
            coefficients[m] = complex(*(float(part.subs({radius: 1})) for part in parts))
        return coefficients

    def shear(self, u: FloatArray) -> FloatArray:
        """Return the slope Φ′(u) of the isochrons."""
        near, radii = abs(u) < _NEAR_CYCLE, np.exp(u)
        law = self.at(radii)
        if not (law.real * u < 0)[~near].all():
            raise InputError("a state has no phase: left alone, it does not return to the cycle")
        if near.any():  # the ratio tends to 0/0, but equals that of the mean slopes from |A| = 1
            between = 1 + np.outer(radii[near] - 1, _GAUSS_POINTS + 1) / 2
            law[near] = _complex_values(self._slopes, between) @ _GAUSS_WEIGHTS
        return law.imag / law.real

    def isochron(self, u: FloatArray) -> FloatArray:
        """Return Φ(u) = arg A − φ."""

        def integrand(fraction: float) -> FloatArray:
            return u * self.shear(fraction * u)

        return np.asarray(quad_vec(integrand, 0, 1, _TOLERANCE, _TOLERANCE, "max", limit=100)[0])


def _complex_values(parts: tuple[sympy.Expr, sympy.Expr], radii: FloatArray) -> ComplexArray:
    """Evaluate two functions of the radius, as the real and the imaginary part of one."""
    pairs: FloatArray = compiled(parts, 1)(radii.reshape(-1, 1))
    return pairs.view(np.complex128).reshape(radii.shape)
