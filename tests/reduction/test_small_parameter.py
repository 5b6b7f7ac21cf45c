"""Networks that depend on ε. The reference is an ordinary network at one value of ε."""

import json

import numpy as np
import pytest
import sympy
from scipy.integrate import solve_ivp

import symred
from symred.reduction import choice
from symred.reduction.derive import derive
from symred.reduction.grid import layout
from symred.validation.residual import residuals

VALUES = {"alpha": 0.4, "Delta": 0.7, "g": 0.6, "beta": 0.3}
LINKS = [
    {"from": 1, "to": 2, "strength": "1 - eps*g + eps^2", "lag": "beta", "diffusive": True},
    {"from": 2, "to": 1, "strength": "eps*(1 + I*g)", "lag": 0},
]
PAIR = {
    "epsilon": "eps",
    "nodes": 2,
    "oscillators": {"omega": [1, "1 + eps*Delta - eps^2"]},
    "link": LINKS,
    "coupling": {"1": "A_2 + eps*g*A_2^2*conj(A_1)"},
}
PLAIN = {"epsilon": "eps", "nodes": 2, "link": LINKS}
KINDS = {
    "plain": PAIR,
    "delay": PAIR | {"link": [LINKS[0] | {"delay": 0.8}, LINKS[1] | {"delay": 0.5}]},
    "damped": PLAIN
    | {"dimensional": {"mu": [2, -1], "nu": "1 + eps*Delta", "beta": 1, "gamma": "alpha"}},
    "radial": PLAIN | {"radial": {"growth": "1/R - 1", "frequency": "alpha*R^2 + eps*Delta"}},
    "forced": PAIR | {"time": "t", "coupling": {"2": "eps*exp(2*I*t)"}},
}


def at(document, epsilon):
    """The same network with a number in the place of ε, and so without the declaration."""
    ordinary = {key: value for key, value in document.items() if key != "epsilon"}
    return symred.load_network(ordinary, VALUES | {"eps": epsilon})


def phasors(result):
    return {t[:3]: complex(t.cos, t.sin) for t in result.terms()}


@pytest.mark.parametrize("kind", KINDS)
def test_order_n_misses_the_ordinary_network_by_the_next_power(kind):
    model = symred.derive(KINDS[kind], 3, values=VALUES).module()
    phi = np.array([0.3, 1.9, 4.0][: {"damped": 1, "forced": 3}.get(kind, 2)])
    errors = []
    for epsilon in (0.004, 0.002):
        exact = symred.derive(at(KINDS[kind], epsilon), 5).module().vector_field(epsilon)(0, phi)
        errors.append([abs(model.vector_field(epsilon, n)(0, phi) - exact).max() for n in (2, 3)])
    assert np.log2(np.divide(*errors)) == pytest.approx([3, 4], abs=0.1)


@pytest.mark.parametrize("options", [{}, {"normal_form": True}])
@pytest.mark.parametrize("kind", KINDS)
def test_the_torus_solves_the_full_equations(kind, options):
    network = symred.load_network(KINDS[kind], VALUES)
    assert residuals(network, derive(network, 4, amplitudes=True, **options)).max() < 1e-12


def test_every_representation_gives_the_same_terms(monkeypatch):
    balls = phasors(symred.derive(PAIR, 3, values=VALUES))
    for form in ("real", "staged"):
        formulas = symred.derive(PAIR, 3, form=form)
        assert "eps" not in formulas.parameters
        assert phasors(formulas.evaluate(**VALUES)) == pytest.approx(balls)
    monkeypatch.setattr("symred.reduction.sparse.numbers.SparseNumbers", None)
    with monkeypatch.context() as patch:
        patch.setattr(choice, "_FEW_TERMS", 0)
        assert phasors(symred.derive(PAIR, 3, values=VALUES)) == pytest.approx(balls)
    monkeypatch.setattr(layout, "_FIRST_ORDER", {1: 1})
    assert phasors(symred.derive(PAIR, 3, values=VALUES)) == pytest.approx(balls)


def test_formulas_are_polynomials_in_the_detuning():
    result = symred.derive(PAIR, 3)
    assert all(term.cos.is_polynomial(sympy.Symbol("Delta")) for term in result.terms())
    assert any(term.cos.has(sympy.Symbol("Delta")) for term in result.terms(order=3))


def test_a_value_may_bring_in_epsilon():
    document = {"epsilon": "eps", "nodes": 2, "link": [{"from": 1, "to": 2, "both": True}]}
    values = {"omega_1": 1, "omega_2": "1 + eps", "alpha": 0, "c": 1, "beta": 0}
    for network in (document, symred.load_network(document)):
        assert symred.derive(network, 1, values=values).coefficient(2, 1, {}) == (1.0, 0)


def test_a_saved_result_keeps_the_full_equations(tmp_path):
    symred.derive(PAIR, 2, amplitudes=True).save(tmp_path / "pair.json")
    assert json.loads((tmp_path / "pair.json").read_text())["format"] == 3
    saved, A = symred.load_result(tmp_path / "pair.json"), np.array([0.9 + 0.2j, -0.3 + 1.1j])
    expected = symred.derive(at(PAIR, 0.2), 1).module().full_field(0.2)(0, A)
    assert saved.module().full_field(0.2, **VALUES)(0, A) == pytest.approx(expected)
    assert saved.evaluate(**VALUES).module().full_field(0.2)(0, A) == pytest.approx(expected)


def test_a_detuning_alone_needs_no_new_format():
    document = PAIR | {"oscillators": {"omega": [1, "1 + eps"]}, "link": [], "coupling": {}}
    assert json.loads(symred.derive(document, 1).render("json"))["format"] == 1


def test_states_agree_with_a_simulation():
    epsilon = 0.05
    (state,) = (
        s for s in symred.states(PAIR, 5, epsilon=epsilon, values=VALUES).states if s.stable
    )
    field = symred.derive(at(PAIR, epsilon), 1).module().full_field(epsilon)
    A = solve_ivp(field, (0, 400), np.ones(2, complex), "DOP853", rtol=1e-10, atol=1e-10).y[:, -1]
    frequency = (field(0, A) / A).imag[0]
    assert state.full.frequency == pytest.approx(frequency, abs=1e-8)
    assert state.frequency == pytest.approx(frequency, abs=1e-6)


@pytest.mark.slow
def test_verify_passes():
    assert symred.verify(PAIR, 3, values=VALUES)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"oscillators": {"alpha": "eps"}}, "non-isochronicity of node 1 depends on the small"),
        ({"oscillators": {"omega": "1/(1 + eps)"}}, "frequency of node 1: .* not a polynomial"),
        ({"link": [{"from": 1, "to": 2, "lag": "eps"}]}, "the lag of 1 -> 2 depends on"),
        ({"link": [{"from": 1, "to": 2, "strength": "sqrt(eps)"}]}, "strength of 1 -> 2: .* poly"),
        ({"coupling": {"2": "exp(eps)*A_1"}}, r"\[coupling\] 2: .* not a polynomial in eps"),
        ({"time": "t", "coupling": {"1": "cos((1 + eps)*t)"}}, "frequency of a forcing depends"),
        (PLAIN | {"values": {"eps": 0.1}}, "eps is the small parameter .* takes no value"),
        ({"time": "eps"}, "epsilon: eps means something else"),
        ({"radial": {"growth": "1 - R", "frequency": "eps*R"}}, "non-isochronicity of node 1"),
    ],
)
def test_epsilon_is_refused_where_it_cannot_stand(change, message):
    with pytest.raises(symred.InputError, match=message):
        symred.load_network({"epsilon": "eps", "nodes": 2} | change)
