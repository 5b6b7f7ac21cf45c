"""Closed forms with divisors, delays and other nodes: their values, and how they read."""

import numpy as np
import pytest
import sympy

import symred

LINKS = [{"from": j, "to": k, "lag": "b"} for j, k in ((1, 2), (2, 1), (2, 3), (3, 2))]
DAMPED = {"mu": [1, -2, 1], "nu": ["w", "v", "u"], "beta": 1, "gamma": ["g", 0, "g"]}
RADIAL = {"growth": "(1/R - 1)/2", "frequency": "omega + a*R^2"}
CASES = {
    "normal form": ("chain:3", {"beta": "b"}, {}, {"slow": ["phi_1 - phi_3"]}),
    "one detuning": (
        "chain:2",
        {"omega_1": 0, "omega_2": "D", "mu": "m"},
        {},
        {"normal_form": True},
    ),
    "delay": ("chain:2", {"c": 1}, {"delay": "tau"}, {}),
    "delayed normal form": (
        "chain:2",
        {"beta": 0, "c": 1},
        {"delay": "L/v"},
        {"normal_form": True},
    ),
    "damped": ({"nodes": 3, "dimensional": DAMPED, "link": LINKS}, {}, {}, {"amplitudes": True}),
    "radial": ({"nodes": 3, "radial": RADIAL, "link": LINKS}, {}, {}, {}),
}


def table(cli, *words):
    return " ".join(cli("derive", *words, "--node", 1).out.split())


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_closed_forms_have_the_values_of_the_numeric_derivation(name):
    source, values, reading, options = CASES[name]
    network = symred.load_network(source, values, **reading)
    random = np.random.default_rng(1)
    point = {name: round(random.uniform(0.4, 1.6), 3) for name in network.parameters}
    numbers = symred.derive(symred.load_network(source, values | point, **reading), 3, **options)
    expected = numbers.module()
    phi = random.uniform(0, 7, (len(expected.NODES), 3))
    for form in ("real", "complex"):
        model = symred.derive(network, 3, form=form, **options).module()
        found = model.vector_field(0.5, **point)(0, phi)
        np.testing.assert_allclose(found, expected.vector_field(0.5)(0, phi), rtol=1e-9)
        if "amplitudes" not in options and options:
            found = model.phases(phi, 0.5, **point)
            np.testing.assert_allclose(found, expected.phases(phi, 0.5), rtol=1e-9)


def test_a_divisor_stands_beside_the_raw_coefficient(cli):
    values = {"omega_1": 0, "omega_2": "D", "omega_3": 0, "c": 1, "beta": 0}
    words = [f"--set={name}={value}" for name, value in values.items()]
    text = table(cli, "chain:3", "--normal-form", *words)
    assert "C_1_2 = (1 + alpha**2)/(4 + D**2)" in text
    assert "a = (1 - alpha**2)/(2*D) - D_1_2 b = C_1_2 + alpha/D" in text
    result = symred.derive(symred.load_network("chain:3", values), 2, normal_form=True)
    alpha, D = sympy.symbols("alpha D")
    sine = result.coefficient(1, 2, (-1, 0, 1))[1]
    assert sympy.cancel(sine - (1 + alpha**2) / (4 + D**2) - alpha / D) == 0


def test_a_delay_follows_the_lag(cli):
    text = table(cli, "chain:2", "--delay=tau", "--set=beta=beta")
    assert "sin(beta - omega_2*tau)" in text
    assert "cos(2*beta - (omega_1 + omega_2)*tau)" in text


def test_the_pair_of_park_and_wilson_comes_in_factors():
    pair = {"nodes": 2, "dimensional": {"mu": 1, "nu": 0, "beta": 1, "gamma": "-q"}}
    pair["coupling"] = {"1": "(1 + I*d)*(Z_2 - Z_1)", "2": "(1 + I*d)*(Z_1 - Z_2)"}
    assert "b = d**2*(1 + q**2)/2" in symred.derive(symred.load_network(pair), 2).render()
