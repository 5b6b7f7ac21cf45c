"""Arithmetic on a grid over the torus, modulo a prime."""

import math
import random
from fractions import Fraction

import numpy as np
import sympy
from flint import fmpz
from sympy import Expr

from symred.algebra.fields import Array, Field


class ResidueField(Field):
    """Exact arithmetic modulo a prime, to find out which coefficients are zero.

    Conjugation is not an operation there, so the lanes are a function and its conjugate. Rational
    numbers and exp(i · angle) keep their relations; any other irrational is a random residue.
    `denominator` makes all the angles whole multiples of their units. A division by zero means
    that the prime was unlucky: try the next `attempt`.
    """

    def __init__(self, dimension: int, size: int, denominator: int, attempt: int = 0) -> None:
        super().__init__(dimension, size)
        self._denominator = denominator
        step = math.lcm(size, 24)  # for the grid's roots of unity, and those of lags like π/3
        candidates = range(2**26 // step * step + 1, 1, -step)  # so that sums fit in 64 bits
        primes = (p for p in candidates if fmpz(p).is_prime())
        self.prime: int = next(p for place, p in enumerate(primes) if place == attempt)
        self._generator = int(sympy.primitive_root(self.prime))
        root = self._root_of_unity(Fraction(1, size))
        self._roots = np.array([pow(root, point, self.prime) for point in range(size)], np.int64)
        exponents = np.outer(np.arange(size), np.arange(size))
        self._backward = self._roots[exponents % size]
        self._forward = self._roots[-exponents % size] * pow(size, -1, self.prime) % self.prime

    def number(self, value: Expr) -> Array:
        return np.array([self._residue(value, 1), self._residue(value, -1)], np.int64)

    def wave(self, winding: int) -> Array:
        return self._roots[np.outer([winding, -winding], np.arange(self.size)) % self.size]

    def real(self, values: Array) -> Array:
        # Its two lanes would be equal, and one lane broadcasts.
        return self.reduce((values[:1] + values[-1:]) * ((self.prime + 1) // 2))

    def analyse(self, values: Array) -> Array:
        return self._transform(self._full(values[:1]), self._forward)

    def synthesise(self, spectrum: Array) -> Array:
        return self._transform(spectrum[:1], self._backward)

    def reciprocal(self, values: Array) -> Array:
        if not values.all():
            raise ZeroDivisionError
        result = np.ones_like(values)
        for bit in bin(self.prime - 2)[2:]:  # Fermat: a^(p−2) is the inverse of a
            result = self.reduce(result * result)
            if bit == "1":
                result = self.reduce(result * values)
        return result

    def reduce(self, values: Array) -> Array:
        remainder: Array = values - values // self.prime * self.prime  # faster in numpy than `%`
        return remainder

    def _transform(self, values: Array, matrix: Array) -> Array:
        # In halves of 13 bits the products are exact in floats, where BLAS multiplies them.
        high, low = (matrix >> 13).astype(float), (matrix & 8191).astype(float)
        for _ in self._axes:
            rows = np.moveaxis(values, 1, -1).astype(float)
            upper = self.reduce((rows @ high).astype(np.int64)) << 13
            values = self.reduce(upper + (rows @ low).astype(np.int64))
        return values

    def _residue(self, value: Expr, sign: int) -> int:
        """The image of the value, with i sent to sign · √−1."""
        p = self.prime
        if value.is_Rational:
            return int(value.p * self._power(value.q, -1) % p)
        if value is sympy.I:
            return self._root_of_unity(Fraction(sign, 4))
        if value.is_Add:
            return sum(self._residue(term, sign) for term in value.args) % p
        if value.is_Mul:
            return math.prod(self._residue(factor, sign) for factor in value.args) % p
        if value.is_Pow and value.exp.is_Integer:
            return self._power(self._residue(value.base, sign), int(value.exp))
        if (parts := angle_parts(value)) is not None:
            return math.prod(self._phase(sign * share, unit) for share, unit in parts) % p
        return random.Random(f"{value} {sign if value.has(sympy.I) else ''}").randrange(1, p)

    def _phase(self, share: Fraction, unit: Expr) -> int:
        if unit is sympy.pi and 24 % (share / 2).denominator == 0:
            return self._root_of_unity(share / 2)
        base = random.Random(f"phase {unit}").randrange(2, self.prime)
        return self._power(base, int(share * self._denominator))

    def _root_of_unity(self, turns: Fraction) -> int:
        return self._power(self._generator, int(turns * (self.prime - 1)))

    def _power(self, base: int, exponent: int) -> int:
        if exponent < 0 and base % self.prime == 0:
            raise ZeroDivisionError
        return pow(base, exponent, self.prime)


def angle_parts(value: Expr) -> list[tuple[Fraction, Expr]] | None:
    """For exp(i Σ share · unit), the pairs (share, unit); None for any other value."""
    if value.func is not sympy.exp or (angle := (value.args[0] / sympy.I).expand()).has(sympy.I):
        return None
    terms = (term.as_coeff_Mul() for term in sympy.Add.make_args(angle))
    return [(Fraction(share.p, share.q), unit) for share, unit in terms]
