"""Columns of complex numbers in doubles, which know their round-off and their exact zeros.

Beside its double, a number has a size, which is what it would be if nothing had cancelled, and
its exact image modulo a prime. The size scales the round-off, and the image tells a zero from a
small number.
"""

import math
import random
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import sympy
from sympy import Expr, I, S

from symred.algebra.balls import GUARD_BITS, Balls, precision
from symred.results.columns import Array

#: Both are prime, and a product of two images fits in 64 bits. The image of exp(iθ) is a power of
#: `UNIT`, whose order is `ANGLES`, so the relations among angles hold among their images.
ANGLES = 89_478_199
PRIME = 24 * ANGLES + 1
UNIT = pow(5, 24, PRIME)
#: The image of exp(iπ/12); 5 is a primitive root.
_ROOT = pow(5, ANGLES, PRIME)

#: The error of a number is taken to be at most this share of its size.
ROUND_OFF = 1e-15
#: As shares of its size: a number whose image is zero must be small, and any other clear of zero.
_SMALL, _CLEAR = 1e-11, 10 * ROUND_OFF
#: Added to the size of a product, for what it loses by underflow.
_TINY = 1e-280


@dataclass(frozen=True)
class Numbers:
    """The rows of `images` are those of the numbers and of their conjugates."""

    value: Array
    size: Array
    images: Array

    @classmethod
    def of(cls, values: Iterable[Expr]) -> "Numbers":
        """Exact values, rounded. A fraction with no double or no image is an ArithmeticError."""
        places: dict[Expr, int] = {}
        rows = np.array([places.setdefault(value, len(places)) for value in values], dtype=np.intp)
        # Links differ in their weights far more often than in their lags.
        weights, rests = zip(*(value.as_coeff_Mul() for value in places or [S.One]), strict=True)
        value = np.array([weight.p / weight.q for weight in weights], dtype=complex)
        images = np.array([[image(weight, PRIME) for weight in weights]] * 2, np.int64)
        fractions = cls(value, np.abs(value) + _TINY, images)
        distinct = {rest: place for place, rest in enumerate(dict.fromkeys(rests))}
        with precision(GUARD_BITS):
            balls = list(map(Balls().value, distinct))
            value = np.array([complex(ball) for ball in balls])
            blur = np.array([float(ball.rad()) for ball in balls]) / ROUND_OFF
        images = np.array([[image(v, PRIME, sign) for v in distinct] for sign in (1, -1)], np.int64)
        others = cls(value, np.abs(value) + blur + _TINY, images)
        return (fractions * others[np.array([distinct[rest] for rest in rests])])[rows]

    @classmethod
    def whole(cls, integers: Array) -> "Numbers":
        """Small whole numbers."""
        images = np.tile(reduced(integers.astype(np.int64)), (2, 1))
        return cls(integers.astype(complex), np.abs(integers, dtype=float), images)

    @classmethod
    def joined(cls, parts: Sequence["Numbers"]) -> "Numbers":
        """One after another."""
        lanes = zip(*((part.value, part.size, part.images) for part in parts), strict=True)
        return cls(*(np.concatenate(lane, axis=-1) for lane in lanes))

    def __getitem__(self, rows: Array) -> "Numbers":
        return Numbers(self.value.take(rows), self.size.take(rows), self.images.take(rows, axis=1))

    def __add__(self, other: "Numbers") -> "Numbers":
        images = reduced(self.images + other.images)
        return Numbers(self.value + other.value, self.size + other.size, images)

    def __neg__(self) -> "Numbers":
        return Numbers(-self.value, self.size, reduced(-self.images))

    def __mul__(self, other: "Numbers") -> "Numbers":
        images = reduced(self.images * other.images)
        return Numbers(self.value * other.value, self.size * other.size + _TINY, images)

    def conj(self, where: Array | bool = True) -> "Numbers":
        """The complex conjugates, in all rows or in some."""
        value = self.value.copy()
        value.imag *= 1.0 - 2 * where
        return Numbers(value, self.size, self.images + where * (self.images[::-1] - self.images))

    def inverse(self) -> "Numbers":
        """One over each. Where an image is zero the size is NaN, and all that follows in doubt."""
        unlucky = self.images == 0
        images = inverses((self.images + unlucky).ravel()).reshape(2, -1)
        value = 1 / self.value
        size = self.size * np.abs(value) * np.abs(value)
        return Numbers(value, np.where(unlucky.any(axis=0), np.nan, size), images)

    def sums(self, groups: Array, count: int) -> "Numbers":
        """The sum over the rows of each group, which are numbered from 0."""
        lanes = self.value.real, self.value.imag, self.size, *self.images
        re, im, size, *images = (np.bincount(groups, lane, count) for lane in lanes)
        size *= np.maximum(1, np.bincount(groups, minlength=count) / 32)  # long sums drift
        return Numbers(re + 1j * im, size, reduced(np.array(images, dtype=np.int64)))

    @cached_property
    def have_parts(self) -> Array:
        """Which have a real part, and which an imaginary one, by their images."""
        ours, conjugate = self.images
        return np.array([reduced(ours + conjugate) != 0, ours != conjugate])

    def are_clear(self) -> Array:
        """Of which the doubles bear that out."""
        share = np.abs([self.value.real, self.value.imag]) / self.size
        agree = np.where(self.have_parts, share > _CLEAR, share <= _SMALL).all(axis=0)
        clear: Array = agree & (self.size < 1 / _TINY)
        return clear

    def are_one(self) -> bool:
        """Whether all are 1, so that a product can be spared."""
        return bool((self.value == 1).all() and (self.images == 1).all())

    def vanish(self) -> Array:
        """Which are zero."""
        zero: Array = (self.images[0] | self.images[1]) == 0
        zero[zero] = np.abs(self.value[zero]) <= _SMALL * self.size[zero]
        return zero


@lru_cache(maxsize=256)
def number(value: Expr) -> Numbers:
    """A column of one, which broadcasts."""
    return Numbers.of([value])


def reduced(whole: Array, modulus: int = PRIME) -> Array:
    """The remainders; numpy finds them faster this way than with `%`."""
    remainder: Array = whole - whole // modulus * modulus
    return remainder


def inverses(images: Array) -> Array:
    """Of non-zero images. Neighbours share one inversion, as 1/a = b · 1/(ab)."""
    if len(images) <= 1:
        return np.array([pow(int(a), -1, PRIME) for a in images], dtype=np.int64)
    pairs = np.append(images, np.ones(len(images) % 2, np.int64)).reshape(2, -1)
    return reduced(pairs[::-1] * inverses(reduced(pairs[0] * pairs[1]))).ravel()[: len(images)]


def image(value: Expr, modulus: int, sign: int = 1) -> int:
    """The value modulo a prime, or its conjugate for the sign −1."""
    if value.is_Rational:
        return int(value.p * _power(value.q, -1, modulus) % modulus)
    if value.is_Add:
        return sum(image(term, modulus, sign) for term in value.args) % modulus
    if value.is_Mul:
        return math.prod(image(factor, modulus, sign) for factor in value.args) % modulus
    if value.is_Pow and value.exp.is_Integer:
        return _power(image(value.base, modulus, sign), int(value.exp), modulus)
    return _irrational(value, modulus, sign)


@lru_cache(maxsize=256)
def _irrational(value: Expr, modulus: int, sign: int) -> int:
    """Any but i and exp(iθ) is a random residue, which may hide a zero but invents none."""
    if value is I:
        return pow(_ROOT, 6 * sign, modulus)
    if value.func is sympy.exp and modulus == PRIME:
        terms = [term.as_coefficient(I) for term in sympy.Add.make_args(value.args[0])]
        if None not in terms:
            return pow(math.prod(map(_wave, terms)), sign, PRIME)
    return random.Random(f"{value} {sign if value.has(I) else ''}").randrange(1, modulus)


def _wave(angle: Expr) -> int:
    """The image of exp(i · angle)."""
    share, unit = angle.as_coeff_Mul()
    if unit is sympy.pi and (12 * share).is_Integer:
        return pow(_ROOT, int(12 * share), PRIME)
    return pow(UNIT, image(angle, ANGLES), PRIME)


def _power(base: int, exponent: int, modulus: int) -> int:
    if exponent < 0 and base % modulus == 0:
        raise ZeroDivisionError
    return pow(base, exponent, modulus)
