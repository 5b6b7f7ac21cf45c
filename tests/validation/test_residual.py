from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from symred import load_network
from symred.reduction.derive import derive
from symred.results.expansion import Expansion, FourierTerm
from symred.validation.power_series import PowerSeries
from symred.validation.residual import TOLERANCE, residuals

CHAIN = Path(__file__).parents[2] / "examples" / "chain.toml"
PAIR = {"nodes": 2, "oscillators": {"omega": [1, 1.7], "alpha": [0.3, -2], "mu": [0.01, 5]}}
DIMENSIONAL = {
    "nodes": 2,
    "dimensional": {"mu": [1, 0.4], "nu": [1, 2], "beta": [3, 0.5], "gamma": [1, -1]},
    "link": [{"from": 1, "to": 2, "strength": 2, "lag": 1, "both": True, "diffusive": True}],
    "coupling": {"1": "Z_2^2 * conj(Z_1)", "2": "0.3"},
}


def test_a_solution_found_by_hand_passes():
    """With G = A, R² = 1 + ε, and the phase moves at ω − εα."""
    network = load_network(
        {"nodes": 1, "oscillators": {"omega": 2, "alpha": 0.5}, "coupling": {"1": "A_1"}}
    )
    radius = tuple(FourierTerm(0, n, (), r, 0) for n, r in ((1, 1 / 2), (2, -1 / 8), (3, 1 / 16)))
    right = Expansion(("1",), 3, (), (), (FourierTerm(0, 1, (), -0.5, 0),), radius, "numbers")
    assert residuals(network, right).max() < 1e-15
    wrong = residuals(network, replace(right, amplitude=radius[:2]))
    assert (wrong > TOLERANCE).tolist() == [False, False, True]


@pytest.mark.parametrize("quantity", ["phase", "amplitude"])
def test_any_third_order_coefficient_off_by_one_percent_shows(quantity):
    network = load_network(CHAIN, {"c_3_2": 0.01})
    right = derive(network, 3, amplitudes=True)
    terms = getattr(right, quantity)
    faults = [
        (i, term._replace(**{part: 1.01 * getattr(term, part)}))
        for i, term in enumerate(terms)
        for part in ("cos", "sin")
        if term.order == 3 and getattr(term, part)
    ]
    assert len(faults) > 40
    for i, term in faults:
        wrong = replace(right, **{quantity: (*terms[:i], term, *terms[i + 1 :])})
        assert (residuals(network, wrong) > TOLERANCE).tolist() == [False, False, True], term


@pytest.mark.parametrize(
    ("source", "values", "order"),
    [
        (CHAIN, {}, 20),
        (CHAIN, {"c_1_2": 1e-6, "c_3_2": 1e3}, 12),
        (CHAIN, {"omega_1": 1e7}, 10),
        (CHAIN, {"c": 0}, 3),
        ("ring:4", {"c": 1, "beta": 0, "omega": 0, "alpha": 0}, 4),
        (PAIR | {"coupling": {"1": "A_2"}}, {}, 8),
        (PAIR | {"coupling": {"1": "1", "2": "conj(A_1) + I * A_2"}}, {}, 5),
        (DIMENSIONAL, {}, 4),
    ],
)
def test_no_false_alarm(source, values, order):
    network = load_network(source, values)
    assert residuals(network, derive(network, order, amplitudes=True)).max() < TOLERANCE / 30


@given(st.lists(st.floats(-2, 2), min_size=5, max_size=5), st.complex_numbers(max_magnitude=3))
def test_exponentials_multiply_and_sizes_bound_values(tail, exponent):
    value = np.array([0, *tail]).reshape(-1, 1, 1)
    series = PowerSeries(value, abs(value))
    product = series.times(exponent).exp() * series.times(1 - exponent).exp()
    expected = series.polynomial(1 / np.array([[1], [1], [2], [6], [24], [120]]))
    assert (abs(product.value - expected.value) <= 1e-13 * product.size + 1e-300).all()
    assert (abs(product.value) <= product.size * (1 + 1e-13) + 1e-300).all()
