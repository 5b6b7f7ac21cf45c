"""Delays, forcing, damped nodes and radial laws: published values, and each representation."""

import pytest
import sympy

import symred
from symred.reduction.derive import derive
from symred.reduction.grid import layout
from symred.results.evaluate import evaluate


def links(*rows):
    keys = "from", "to", "strength", "lag", "delay"
    return [dict(zip(keys, row, strict=True)) for row in rows]


def assert_same(found, expected, rel=1e-12):
    for name, terms in expected.series().items():
        others = {t[:3]: (float(t.cos), float(t.sin)) for t in found.series()[name]}
        for term in terms:
            assert others.pop(term[:3]) == pytest.approx(term[3:5], rel=rel, abs=1e-13)
        assert all(max(map(abs, parts)) < 1e-13 for parts in others.values())


DELAYED_CHAIN = {
    "nodes": 3,
    "oscillators": {"alpha": 0.3},
    "link": links(
        (2, 1, 1, 0.44, "tau"), (1, 2, 1, 0.32, 0.5), (3, 2, 0.8, 0, 2), (2, 3, 1.1, 0, 0.7)
    ),
}
NANO = {
    "nodes": 2,
    "radial": {"growth": "(1/R - 1)/2", "frequency": "1 + R^2/4"},
    "coupling": {1: "I*(Z_2 - Z_1)", 2: "I*(Z_1 - Z_2)"},
}


def test_the_frequency_of_a_delayed_pair_solves_its_exact_equation():
    pair = symred.load_network(
        "chain:2", {"omega": 1, "alpha": 0.3, "c": 1, "beta": 0.2}, delay=0.8
    )
    terms = derive(pair, 4, nodes=[1]).phase
    series = [sum(term.cos for term in terms if term.order == n) for n in (1, 2, 3, 4)]
    assert series == pytest.approx(
        [-0.8122431579, 0.4262280884, -0.0521871187, -0.1825767071], 1e-9
    )


def test_a_delayed_chain():
    result = symred.derive(symred.load_network(DELAYED_CHAIN, {"omega": [1, 1.7, 0.6], "tau": 1}))
    found = [float(part) for part in result.coefficient(1, 2, (1, 0, -1))]
    assert found == pytest.approx([0.1059176669, -0.4552234771], abs=1e-10)


@pytest.mark.parametrize("gap", [0.7, 1e-9, 0])
def test_formulas_with_delays_hold_at_and_near_equal_frequencies(gap):
    """Formulas hold whole divided differences, and numbers their partial fractions."""
    values = {"omega_1": 1, "omega_2": 1 + gap, "omega_3": 1, "tau": 1.5}
    formulas = derive(symred.load_network(DELAYED_CHAIN), 3, form="staged")
    assert_same(evaluate(formulas, values), derive(symred.load_network(DELAYED_CHAIN, values), 3))


def test_nanomechanical_pair():
    result = symred.derive(NANO, exact=True)
    assert result.coefficient(1, 2) == (sympy.Rational(3, 2), 0)
    assert result.coefficient(1, 2, (-2, 2)) == (-sympy.Rational(3, 2), 4)


def test_stuart_landau_as_a_radial_law():
    plain = {"nodes": 3, "link": links((1, 2, 1, 0.3, 0), (2, 1, 2, 0, 0), (2, 3, 1, 1, 0))}
    law = {"growth": "0.7*(1 - R^2)", "frequency": "omega + 0.7*0.4*(1 - R^2)"}
    nodes = {"omega": [1, 1.3, 0.2]}
    radial = symred.load_network(plain | {"radial": law, "oscillators": nodes})
    usual = symred.load_network(plain | {"oscillators": nodes | {"mu": 0.7, "alpha": 0.4}})
    found, expected = (derive(network, 5, amplitudes=True) for network in (radial, usual))
    assert (found.phase, found.amplitude) == (expected.phase, expected.amplitude)


def test_a_radial_law_on_the_grid(monkeypatch):
    network = symred.load_network(NANO)
    sparse = derive(network, 6, amplitudes=True)
    monkeypatch.setattr(layout, "_FIRST_ORDER", {1: 1})
    assert_same(derive(network, 6, amplitudes=True), sparse, rel=1e-10)


def test_a_damped_relay_acts_from_order_two_as_a_linear_filter():
    """Z₂ = ε Z₁ / (1 + i(1 − ν)), and node 3 takes its imaginary part."""
    nodes = {"mu": [1, -1, 1], "nu": [1, 3, 1], "beta": 1, "gamma": 0}
    relay = {"nodes": 3, "dimensional": nodes, "link": links((1, 2, 1, 0, 0), (2, 3, 1, 0, 0))}
    (term,) = symred.derive(relay, exact=True).terms()
    assert term == ("3", 2, (("1", 1), ("3", -1)), sympy.Rational(2, 5), sympy.Rational(1, 5))
