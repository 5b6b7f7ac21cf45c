"""Taylor arithmetic, the periodic solver and the kept modes, each against a plainer way."""

import itertools
import math

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from symred.algebra.modes import in_span
from symred.numeric.collocation import Mesh, solve_periodic
from symred.reduction.cycles.resonances import Resonances
from symred.reduction.cycles.shifted import ShiftedSolver
from symred.reduction.cycles.taylor import Variable, taylor

X, Y = sympy.symbols("x y")
FUNCTIONS = "exp sin cos tan sinh cosh tanh log asin acos atan sqrt"


@pytest.mark.parametrize(
    "text",
    [*(f"{name}(x*y + x)" for name in FUNCTIONS.split()), "x**y", "2**x / y**3", "y * x**pi"],
)
def test_taylor_coefficients_are_derivatives(text):
    expression = sympy.sympify(text)
    series = taylor(
        expression, {X: Variable(0, np.array(0.3), 1), Y: Variable(1, np.array(0.8), 2)}, 3
    )
    function = sympy.lambdify((X, Y), expression, "mpmath")
    for a, b in [(0, 0), (1, 0), (1, 1), (0, 3), (2, 1)]:
        expected = mpmath.diff(function, (0.3, 0.8), (a, b)) / math.factorial(a) / math.factorial(b)
        assert series.get((0,) * a + (1,) * b, 0) == pytest.approx(
            float(expected) * 2**b, rel=1e-12
        )


@pytest.mark.parametrize(
    "text",
    ["x / (1 - exp(-x))", "atan(x/9) * sqrt(x + 9) / x", "sin(x) / x", "x**2 / (1 - cos(x))"],
)
def test_a_removable_singularity_costs_no_digits(text):
    expression, points = sympy.sympify(text), np.array([0, 1e-13, -1e-6, 1e-3, 0.1, -0.45, 0.55])
    series = taylor(expression, {X: Variable(0, points, 10)}, 4)
    with mpmath.workdps(40):
        function = sympy.lambdify(X, expression, "mpmath")
        circle = [2 * mpmath.expjpi(mpmath.mpf(k) / 32) for k in range(64)]
        for place, x in enumerate(points):
            values = [function(x + z) for z in circle]
            for m in range(5):
                expected = sum(value / z**m for value, z in zip(values, circle, strict=True)) / 64
                assert series[(0,) * m][place] / 10**m == pytest.approx(expected.real, abs=1e-11)


@pytest.mark.parametrize("stiffness", [1, 1e6])
def test_the_periodic_solvers_find_a_chosen_solution(stiffness):
    def matrices(phi):
        rows = [[0.1 + np.sin(phi), np.cos(2 * phi)], [0 * phi, stiffness + 0 * phi]]
        return np.moveaxis(np.array(rows), (0, 1), (-2, -1))

    def solution_and_right_side(phi):
        y = np.stack([np.exp(np.cos(phi)), np.sin(3 * phi)], axis=-1)
        slope = np.stack([-np.sin(phi) * y[..., 0], 3 * np.cos(3 * phi)], axis=-1)
        return y, slope + (matrices(phi) @ y[..., None])[..., 0]

    mesh = Mesh(np.array([0, 0.1, 1, 1.5, 2.5, 3.5, 4, 5, 2 * np.pi]) - 0.3)
    found = solve_periodic(mesh, matrices(mesh.phases), solution_and_right_side(mesh.phases)[1])
    phi, shifts = 2 * np.pi * np.arange(48) / 48, np.array([0, 0.3, -2, 8, -23.5, 500])
    y, right = solution_and_right_side(phi)
    assert abs(mesh.interpolate(found, phi) - y).max() < 1e-9
    sides = np.fft.fft(right[..., None] + 1j * shifts * y[..., None], axis=0)
    ShiftedSolver(48, matrices).solve([sides[:, 0], sides[:, 1]], shifts, np.arange(len(shifts)))
    assert abs(np.fft.ifft(sides, axis=0) - y[..., None]).max() < 1e-9


@given(st.lists(st.lists(st.integers(-3, 3), min_size=3, max_size=3).filter(any), max_size=3))
def test_kept_modes_are_the_resonances_and_the_span_of_the_angles(angles):
    def sparse(indices):
        return tuple((j, index) for j, index in enumerate(indices) if index)

    slow, modes = tuple(map(sparse, angles)), list(itertools.product(range(-2, 3), repeat=3))
    frequencies = Resonances({0: 0.1 * 3, 1: 0.6, 2: 0.3 + 1e-9}, slow)
    kept = frequencies.divisors(enumerate(np.array(modes).T)) == 0
    resonant = [a + 2 * b == c == 0 for a, b, c in modes]
    assert list(kept) == [
        r or in_span(sparse(m), slow) for r, m in zip(resonant, modes, strict=True)
    ]
