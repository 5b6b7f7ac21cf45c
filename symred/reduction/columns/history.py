"""The factors that delays bring, for many rows at once. `sparse.history` explains the idea.

A row whose modes have had the frequencies λ₀, …, λ_r gets the factor [λ₀, …, λ_r], the divided
difference of exp(s z) at z = iλ₀, …, iλ_r. It is computed directly, since in floats partial
fractions would lose digits where frequencies are close.
"""

import math
from collections.abc import Sequence
from functools import cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from sympy import I, Rational

from symred.algebra.residues import ANGLE_PRIME, PRIME, inverses, remainders
from symred.reduction.columns.numbers import RESIDUES, Numbers, number
from symred.reduction.columns.series import ColumnSeries
from symred.support.arrays import BoolArray, ComplexArray, FloatArray, IntArray

#: Half of the bits of `ANGLE_PRIME`. A power is looked up in two tables, one for each half of its
#: exponent.
_HALF_BITS = 14
#: So many terms of the Taylor series reach the accuracy of floats for angles within ±1/2.
_TAYLOR_TERMS = 15


class Path(NamedTuple):
    """A series whose rows are sorted by node, with the modes through which each row was driven.

    `earlier` has one array of modes for each of λ₀, …, λ_(r−1). A row's own mode gives λ_r.
    """

    series: ColumnSeries
    earlier: tuple[IntArray, ...]


def divided_difference(
    rates: Sequence[tuple[Numbers, IntArray]], s: Numbers, s_angle: IntArray
) -> Numbers:
    """Return [λ₀, …, λ_r] for each row, at the time offset s.

    Each λ is a pair of its `Numbers` and its residues modulo `ANGLE_PRIME`, from which the residue
    of exp(iλs) is found. `s_angle` has those residues of s.
    """
    count, time = len(rates), s.value.real
    rate = np.array([each.value.real for each, _ in rates])
    order = rate.argsort(axis=0)  # so that equal rates are neighbours
    exact = np.take_along_axis(np.array([each.residues[0] for each, _ in rates]), order, 0)
    angle = np.take_along_axis(np.array([angle for _, angle in rates]), order, 0)
    value = time ** (count - 1) * _exp_difference(np.take_along_axis(rate, order, 0) * time)
    # The value is a mean of exponentials, and an error in λs shifts the phase of each.
    sensitivity = 1 + s.error_scale * sum(each.error_scale for each, _ in rates)
    scale = sensitivity * s.error_scale ** (count - 1) / math.factorial(count - 1)
    residues, is_reliable = _residues(exact, remainders(angle * s_angle, ANGLE_PRIME), s)
    return Numbers(value, np.where(is_reliable, scale, np.nan), residues)


def _exp_difference(x: FloatArray) -> ComplexArray:
    """Return the divided difference of exp at i·x, where each column of x is sorted."""
    table = list(np.exp(1j * x))
    for r in range(1, len(x)):
        for first in range(len(x) - r):
            gap = x[first + r] - x[first]
            near = np.flatnonzero(np.abs(gap) < 1)
            table[first] = (table[first + 1] - table[first]) * (-1j / gap)
            table[first][near] = _exp_difference_by_series(x[first : first + r + 1, near])
    result: ComplexArray = table[0]
    return result


def _exp_difference_by_series(x: FloatArray) -> ComplexArray:
    """Return `_exp_difference` by its Taylor series, for angles that are close together.

    The series is Σ iᵐ h_m / (m + r)!, where h_m is the sum of all monomials of degree m in x.
    """
    middle = (x[0] + x[-1]) / 2
    x = x - middle
    h = [np.ones_like(middle)] * len(x)  # h[j] is h_m of the angles up to x[j]
    parts = np.zeros((2, len(middle)))  # the real and the imaginary part of the sum
    for m in range(_TAYLOR_TERMS):
        parts[m % 2] += (-1) ** (m // 2) / math.factorial(m + len(x) - 1) * h[-1]
        h = list(accumulate(map(np.multiply, x, h)))
    result: ComplexArray = np.exp(1j * middle) * (parts[0] + 1j * parts[1])
    return result


def _residues(rate: IntArray, angle: IntArray, s: Numbers) -> tuple[IntArray, BoolArray]:
    """Return the residues of the divided differences, and which of them are reliable.

    r + 1 equal frequencies give sʳ/r! · exp(iλs). That needs equal frequencies to be neighbours,
    which fails where floats could not sort them.
    """
    low, high = _power_tables()
    exponents = np.array([angle, remainders(-angle, ANGLE_PRIME)])
    exponentials = remainders(
        low.take(exponents & (len(low) - 1)) * high.take(exponents >> _HALF_BITS)
    )
    table, is_reliable = exponentials, np.ones(rate.shape[1], dtype=bool)
    for r in range(1, len(rate)):
        gap = remainders(rate[r:] - rate[:-r])
        is_equal = gap == 0
        is_reliable &= ~(is_equal & (rate[r - 1 : -1] != rate[r:])).any(axis=0)
        exponentials = remainders(
            exponentials[:, :-1] * (s * number(Rational(1, r))).residues[:, None]
        )
        divisor = remainders(inverses((gap + is_equal).ravel()) * number(-I).residues)
        steps = remainders((table[:, 1:] - table[:, :-1]) * divisor.reshape(exponentials.shape))
        table = np.where(is_equal, exponentials, steps)
    return table[:, 0], is_reliable


@cache
def _power_tables() -> tuple[IntArray, IntArray]:
    """Return the residues of exp(iθ) for θ = 0, 1, 2, … and for θ = 0, 2¹⁴, 2·2¹⁴, …."""

    def table(base: int) -> IntArray:
        factors = [1] + [base] * (2**_HALF_BITS - 1)
        return np.array(list(accumulate(factors, lambda a, b: a * b % PRIME)), np.int64)

    return table(RESIDUES.phase_base), table(pow(RESIDUES.phase_base, 2**_HALF_BITS, PRIME))
