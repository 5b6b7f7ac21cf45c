"""`symred formula --stability`, against exact eigenvalues and the Jacobians of one network."""

import csv
import json

import numpy as np
import pytest
import sympy

import symred

c1, c2, epsilon = sympy.symbols("c_1 c_2 epsilon")


def eigenvalues(order, **values):
    result = symred.formula(order, mean_field=True, diffusive=True, values=values)
    return result.stability().eigenvalues


def test_synchrony_has_the_series_of_the_exact_eigenvalue():
    """λ = −1 − ε + √(1 − 2ε c₁c₂ − ε² c₁²)"""
    real, imaginary = eigenvalues(6, K="1 + I*c_1", alpha="c_2")["synchrony"]
    root = sympy.Poly(real + 1 + epsilon, epsilon, c1, c2)
    error = root**2 - (1 - 2 * epsilon * c1 * c2 - epsilon**2 * c1**2)
    assert (min(n for n, *_ in error.monoms()), imaginary) == (7, 0)


def test_incoherence_has_the_condition_of_order_three():
    real, _ = eigenvalues(3)["incoherence"]
    condition = 1 + c1 * c2 + epsilon * (1 - c1**2) * (1 + c2**2) / 4
    condition += epsilon**2 * (1 + c2**2) * (c1**3 * c2 - 2 * c1**2 - 3 * c1 * c2 + 2) / 8
    assert (
        sympy.expand(real.subs({"K_r": 1, "K_i": c1, "alpha": c2}) - epsilon * condition / 2) == 0
    )


def test_incoherence_has_the_series_of_the_exact_eigenvalue():
    """Linearised with |A|² = a = 1 − ε Re K, the oscillators give this relation for λ."""

    def relation(rate):
        a, K = 1 - epsilon, 1 - sympy.I / 2
        return rate * (rate + 2 * a) - epsilon * K * (rate + a * (1 - 3 * sympy.I))

    real, imaginary = eigenvalues(7, K="1 - I/2", alpha=3)["incoherence"]
    assert min(sympy.Poly(relation(real + sympy.I * imaginary), epsilon).monoms()) == (8,)
    rates = np.array(sympy.Poly(relation(c1).subs(epsilon, 0.15411), c1).nroots(), complex)
    assert abs(rates.real.max()) < 1e-5  # the boundary of Nakagawa and Kuramoto


@pytest.mark.slow
@pytest.mark.parametrize("diffusive", [False, True])
def test_both_states_agree_with_a_network_of_five(cli, digraph, diffusive):
    case = digraph(3, mean_field=True, diffusive=diffusive, size=5, mu=1.5, beta=0.7)
    words = ["--order", 3, "--mean-field", "--stability", "--set", "mu=3/2", "--set", "lag=0.7"]
    words += ["--diffusive"] * diffusive
    states = json.loads(cli("formula", *words, "--format", "json").out)["states"]
    names = {"alpha": case.alpha, "omega": case.omega, "c": 0.6, "sin": np.sin, "cos": np.cos}

    def total(series):
        return sum(0.2**n * eval(str(text), names) for n, text in enumerate(series))

    for state, phi in zip(states, (np.zeros(5), 2 * np.pi * np.arange(5) / 5), strict=True):
        ((re, im),) = (value.values() for value in state["eigenvalues"])
        spectrum = np.linalg.eigvals(case.model.jacobian(0.2)(0, phi))
        assert abs(spectrum - complex(total(re), total(im))).min() < 1e-12 < abs(total(re))
        np.testing.assert_allclose(case.model.vector_field(0.2)(0, phi), total(state["frequency"]))
    rows = csv.DictReader(cli("formula", *words, "--format", "csv").out.splitlines())
    listed = [row["coefficient"] for row in rows if row["quantity"] == "im"]
    assert total([0, *listed]) == total(im)


def test_the_table_and_the_bare_display(cli):
    words = "formula", "--mean-field", "--diffusive", "--stability"
    assert "- ε² K_i² (1 + α²)/2" in cli(*words).out
    tex = cli(*words, "--format", "latex", "--bare").out
    assert r"\label{eq:synchrony}" in tex
    assert r"\label{eq:incoherence}" in tex
