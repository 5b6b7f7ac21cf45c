"""The integrators: their coefficients, their accuracy, and how they fail."""

import numpy as np
import pytest

from symred import InputError
from symred.numeric import delays, dop853
from symred.numeric.coupling import Links
from symred.numeric.field import VectorField, coordinates
from symred.numeric.integrate import follow, sample, solve


def dense(weights):
    return np.array([weights.get(stage, 0) for stage in range(12)])


def test_the_coefficients_meet_the_order_conditions():
    matrix, weights = np.array([dense(row) for row in dop853.STAGES]), dense(dop853.STEP)
    nodes = matrix.sum(axis=1)
    for p in range(8):
        vector, exact = nodes**p, 1 / (p + 1)
        for q in range(p + 2, 10):  # b · Aᵐ cᵖ = p!/(p + m + 1)!, through order 8
            assert weights @ vector == pytest.approx(exact, rel=1e-10)
            vector, exact = matrix @ vector, exact / q
    for error, order in ((dop853.FIFTH_ORDER_ERROR, 5), (dop853.THIRD_ORDER_ERROR, 3)):
        moments = abs(dense(error) @ np.vander(nodes, order + 1, increasing=True))
        assert moments[:-1].max() < 1e-14 and moments[-1] > 1e-4


@pytest.mark.parametrize(
    "run",
    [
        lambda: solve(lambda _, y: y**2, (0, 2), np.ones(1)),
        lambda: sample(lambda _, y: y**2, np.ones(1), np.array([0, 2.0]), np.array([1e-9])),
        lambda: follow(
            VectorField((coordinates(1)[0] ** 2,)), np.ones(1), 2, 1, 1e-9, np.ones(1), 0
        ),
    ],
)
def test_a_solver_that_stops_early_raises_an_error(run):
    with pytest.raises(InputError, match=r"integration failed|blew up"):
        run()


@pytest.mark.parametrize("delay", [0.003, 0.01, 0.02, 0.05, 1])
def test_a_delay_equation_keeps_its_exact_solution(delay):
    """dA/dt = −A + w A(t − τ) has the solution exp(it) for one value of w."""
    weight = (1 + 1j) * np.exp(1j * delay)
    links = Links(np.array([0]), np.array([0]), np.array([weight]), np.array([delay], float))
    equation = delays.DelayEquation(np.negative, links, 3)
    blocks = delays.trajectory(equation, lambda t: np.exp(1j * t)[None], 0.5, [7, 3])
    assert np.hstack(list(blocks))[0] == pytest.approx(np.exp(0.5j * np.arange(1, 11)), abs=1e-11)


def test_a_past_that_is_no_solution_does_not_spoil_the_first_steps():
    """With A = 1 before the start, dA/dt = −A + 2 A(t − 1) gives A = 2 − exp(−t) until t = 1."""
    links = Links(np.array([0]), np.array([0]), np.array([2 + 0j]), np.array([1.0]))
    equation = delays.DelayEquation(np.negative, links, 3)
    (block,) = delays.trajectory(equation, lambda t: np.ones((1, len(t)), complex), 0.1, [7])
    assert block[0] == pytest.approx(2 - np.exp(-0.1 * np.arange(1, 8)), abs=1e-12)
