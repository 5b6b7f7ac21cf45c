"""The Python interface, as a user meets it."""

import pickle

import numpy as np
import pytest
import sympy

import symred

VALUES = {"alpha": 0.1, "omega_1": -1.1, "omega_2": 0.0, "omega_3": 0.8}
VALUES |= {f"c_{link}": 1.0 for link in ("1_2", "2_1", "2_3", "3_2")}
VALUES |= {"beta_1_2": 0.32, "beta_2_1": 0.44, "beta_2_3": 0.43, "beta_3_2": 0.18}


@pytest.fixture(scope="module")
def chain():
    return symred.derive("chain:3", 3, amplitudes=True)


def test_the_public_names():
    assert sorted(dir(symred)) == sorted(symred.__all__)
    assert all(getattr(symred, name) for name in symred.__all__)


def test_a_coefficient_is_a_real_sympy_expression(chain):
    a, b = chain.coefficient(1, 3, {1: -3, 2: 3})
    assert not a.has(sympy.I, sympy.re, sympy.im)
    floats = symred.derive(symred.load_network("chain:3", VALUES), 3)
    expected = [float(x) for x in floats.coefficient("1", 3, (-3, 3, 0))]
    assert [float(a.subs(VALUES)), float(b.subs(VALUES))] == pytest.approx(expected, rel=1e-12)
    shifted = [chain.evaluate(**VALUES | {"omega_2": h}) for h in (1e-6, -1e-6)]
    up, down = (float(result.coefficient(1, 3, (-3, 3, 0))[0]) for result in shifted)
    slope = a.diff(sympy.Symbol("omega_2")).subs(VALUES)
    assert float(slope) == pytest.approx((up - down) / 2e-6, rel=1e-7)


def test_the_opposite_mode_flips_the_sine(chain):
    a, b = chain.coefficient(2, 2, (1, -2, 1))
    assert chain.coefficient(2, 2, [("1", -1), ("2", 2), ("3", -1)]) == (a, -b)
    assert chain.coefficient(2, 2, (5, -5, 0)) == (0, 0)


@pytest.mark.parametrize("form", ["real", "complex", "staged"])
def test_equations_agree_with_the_module(form):
    result, phi = symred.derive("chain:3", 3, amplitudes=True, form=form), [0.1, 0.9, 2.0]
    point = {sympy.Symbol(name): value for name, value in VALUES.items()}
    point |= {result.epsilon: 0.2, **dict(zip(result.phases, phi, strict=True))}
    module = result.module()
    for order in (2, 3):
        velocity = module.vector_field(0.2, order=order, **VALUES)(0, np.array(phi))
        assert float(result.equation(1, order).xreplace(point)) == pytest.approx(velocity[0])
    radius = abs(module.state(np.array(phi), 0.2, **VALUES)[0])
    assert float(result.amplitude(1).xreplace(point)) == pytest.approx(radius)


def test_results_and_networks_pickle_and_save(chain, tmp_path):
    chain.coefficient(1, 2)
    chain.save(tmp_path / "chain.json")
    assert pickle.loads(pickle.dumps(chain)) == chain == symred.load_result(tmp_path / "chain.json")
    network = pickle.loads(pickle.dumps(symred.load_network("chain:3")))
    assert symred.derive(network, 3, amplitudes=True) == chain != symred.derive(network, 3)


def test_users_names_are_left_alone():
    link = {"from": 1, "to": 2, "both": True, "strength": "C_1_2 * W_1", "lag": "phi_1"}
    document = {
        "nodes": 2,
        "link": [link],
        "oscillators": {"alpha": "lambda", "omega": ["rho_1", 0]},
    }
    result = symred.derive(document, 3)
    assert result.parameters == ("C_1_2", "W_1", "lambda_", "phi_1", "rho_1")
    assert sympy.Symbol("phi_1") not in result.phases
    values = {"C_1_2": 0.5, "W_1": 3, "lambda": 0.25, "phi_1": 0.3, "rho_1": 0.7}
    floats = symred.derive(symred.load_network(document, values), 3)
    for ours, theirs in zip(result.evaluate(**values).terms(), floats.terms(), strict=True):
        assert float(ours.cos) == pytest.approx(float(theirs.cos))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda r: r.coefficient(7, 1), "unknown node '7'"),
        (lambda r: r.coefficient(1, 4), "orders 1 to 3"),
        (lambda r: r.equation(1, 0), "orders 1 to 3"),
        (lambda r: r.coefficient(1, 1, (1, -1)), "each of 3 nodes"),
        (lambda r: r.evaluate(alhpa=1), "did you mean 'alpha'"),
        (lambda r: r.evaluate(alpha=1), "no value for beta_1_2"),
        (lambda r: r.render("latx"), "did you mean 'latex'"),
        (lambda r: symred.derive("chain:3").amplitude(1), "amplitudes=True"),
        (lambda r: symred.derive("chain:3", nodes=[1]).equation(2), "not among the nodes"),
        (lambda r: symred.derive("chain:3", 2.5), "must be an integer"),
        (lambda r: symred.derive("chain:3", 7).coefficient(1, 7, (-1, 1, 0)), "too long"),
    ],
)
def test_mistakes_are_named(chain, call, message):
    with pytest.raises(symred.InputError, match=message):
        call(chain)
