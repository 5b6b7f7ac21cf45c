"""How the past of an amplitude depends on the time s that has gone by, as in `sparse.history`.

A row that has turned at the rates λ₀, …, λ_r has the factor [λ₀, …, λ_r], the divided difference
of exp(s z) at z = iλ₀, …, iλ_r. Partial fractions would lose digits near equal rates.
"""

import math
from collections.abc import Sequence
from functools import cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from sympy import I, Rational

from symred.reduction.columns.numbers import ANGLES, PRIME, UNIT, Numbers, inverses, number, reduced
from symred.reduction.columns.series import ColumnSeries
from symred.results.columns import Array

_HALF_BITS = 14
#: Of the Taylor series, for angles within ±1/2.
_TERMS = 15


class Path(NamedTuple):
    """Rows that are sorted by node, and the modes that each had before its present one."""

    series: ColumnSeries
    earlier: tuple[Array, ...]


def divided_difference(
    rates: Sequence[tuple[Numbers, Array]], s: Numbers, s_angle: Array
) -> Numbers:
    """Of each row. Every λ comes with its image modulo `ANGLES`, as does s."""
    count, time = len(rates), s.value.real
    rate = np.array([each.value.real for each, _ in rates])
    order = rate.argsort(axis=0)  # so that equal rates are neighbours
    exact = np.take_along_axis(np.array([each.images[0] for each, _ in rates]), order, 0)
    angle = np.take_along_axis(np.array([angle for _, angle in rates]), order, 0)
    value = time ** (count - 1) * _of_angles(np.take_along_axis(rate, order, 0) * time)
    # It is a mean of waves over a simplex, and an error in λs turns them.
    blur = 1 + s.size * sum(each.size for each, _ in rates)
    size = blur * s.size ** (count - 1) / math.factorial(count - 1)
    images, is_sound = _images(exact, reduced(angle * s_angle, ANGLES), s)
    return Numbers(value, np.where(is_sound, size, np.nan), images)


def _of_angles(x: Array) -> Array:
    """The divided difference of exp at i·x, for angles that are sorted down each column."""
    table = list(np.exp(1j * x))
    for r in range(1, len(x)):
        for first in range(len(x) - r):
            gap = x[first + r] - x[first]
            near = np.flatnonzero(np.abs(gap) < 1)
            table[first] = (table[first + 1] - table[first]) * (-1j / gap)
            table[first][near] = _near(x[first : first + r + 1, near])
    result: Array = table[0]
    return result


def _near(x: Array) -> Array:
    """The same by the series Σ iᵐ h_m / (m + r)!, where h_m sums all monomials of degree m."""
    middle = (x[0] + x[-1]) / 2
    x, h, parts = x - middle, [np.ones_like(middle)] * len(x), np.zeros((2, len(middle)))
    for m in range(_TERMS):
        parts[m % 2] += (-1) ** (m // 2) / math.factorial(m + len(x) - 1) * h[-1]
        h = list(accumulate(map(np.multiply, x, h)))
    result: Array = np.exp(1j * middle) * (parts[0] + 1j * parts[1])
    return result


def _images(rate: Array, angle: Array, s: Numbers) -> tuple[Array, Array]:
    """The exact table, where r + 1 equal rates give sʳ/r! · exp(iλs); and the rows that it fits."""
    low, high = _powers()
    exponents = np.array([angle, reduced(-angle, ANGLES)])
    waves = reduced(low.take(exponents & len(low) - 1) * high.take(exponents >> _HALF_BITS))
    table, is_sound = waves, np.ones(rate.shape[1], dtype=bool)
    for r in range(1, len(rate)):
        gap = reduced(rate[r:] - rate[:-r])
        is_equal = gap == 0
        is_sound &= ~(is_equal & (rate[r - 1 : -1] != rate[r:])).any(axis=0)
        waves = reduced(waves[:, :-1] * (s * number(Rational(1, r))).images[:, None])
        divisor = reduced(inverses((gap + is_equal).ravel()) * number(-I).images)
        steps = reduced((table[:, 1:] - table[:, :-1]) * divisor.reshape(waves.shape))
        table = np.where(is_equal, waves, steps)
    return table[:, 0], is_sound


@cache
def _powers() -> tuple[Array, Array]:
    """The images of exp(iθ), for θ = 0, 1, 2, … and for θ = 0, 2¹⁴, 2·2¹⁴, …"""
    low, high = (
        np.array(
            [*accumulate([1] + [base] * (2**_HALF_BITS - 1), lambda a, b: a * b % PRIME)], np.int64
        )
        for base in (UNIT, pow(UNIT, 2**_HALF_BITS, PRIME))
    )
    return low, high
