import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy import I, Rational, cos, exp, pi, sin, sqrt, symbols

from symred.algebra.residues import (
    LARGE_PRIME,
    PRIME,
    Residues,
    common_denominator,
    inverses,
    primes_below,
)

x, y = symbols("x y")
ZEROS = [
    exp(I * (x + y) / 3) - exp(I * x / 3) * exp(I * y / 3),
    exp(2 * x + I * y) - exp(x) ** 2 * (cos(y) + I * sin(y)),
    cos(Rational(8, 25)) ** 2 + sin(Rational(8, 25)) ** 2 - 1,
    sin(x + y) - sin(x) * cos(y) - cos(x) * sin(y),
    exp(I * pi / 3) + exp(-I * pi / 3) - 1,
    exp(I * x * (1 + y)) - exp(I * x) * exp(I * x * y),
]
OTHERS = [sqrt(x**2) - x, exp(I * x) - exp(x), exp(I / 10**30) - 1, cos(x) - sin(x), exp(I) - 5]


def arithmetics(value):
    """One for each user: flat arrays, formulas, and a grid of 21 points."""
    grid = Residues(next(primes_below(2**26, 21)), common_denominator([value]))
    return Residues(), Residues(LARGE_PRIME), grid


@pytest.mark.parametrize("value", ZEROS + OTHERS, ids=str)
def test_every_user_knows_the_same_identities(value):
    for residues in arithmetics(value):
        assert [residues.of(value, sign) == 0 for sign in (1, -1)] == [value in ZEROS] * 2


def test_the_second_residue_is_that_of_the_conjugate():
    value = (1 + 2 * I * x) * exp(I * y / 7 + x) + sin(y) * sqrt(2)
    for residues in arithmetics(value):
        assert residues.of(value, -1) == residues.of(value.subs(I, -I)) != residues.of(value)


@given(st.lists(st.integers(1, PRIME - 1), max_size=9))
def test_inverses(values):
    assert inverses(np.array(values, np.int64)).tolist() == [pow(n, -1, PRIME) for n in values]
