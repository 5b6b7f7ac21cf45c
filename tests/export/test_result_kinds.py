"""Tables and the Python API for normal forms and the other kinds of node."""

import re
from pathlib import Path

import numpy as np
import pytest
import sympy

import symred

SAMPLES = Path(__file__).parents[1] / "interface" / "format_2"
ANGLES = [0.4, 2.0]


def sample(name):
    return symred.load_result(SAMPLES / f"{name}.json").evaluate()


def value(result, expression):
    values = {result.epsilon: 0.1, **dict(zip(result.phases, ANGLES, strict=True))}
    return float(expression.xreplace({s: sympy.Float(x) for s, x in values.items()}))


def test_a_normal_form_is_in_theta():
    result = sample("normal_form")
    assert [str(symbol) for symbol in result.phases] == ["theta_1", "theta_2"]
    shifts = [value(result, result.shift(node)) for node in result.nodes]
    assert np.add(ANGLES, shifts) == pytest.approx(result.module().phases(ANGLES, 0.1))
    # dφ_1/dt holds ε (sin Δ - cos Δ / 2), and Δ = θ_2 - θ_1 turns at 1.25 - 2.4.
    cos, sin = result.coefficient(1, 1, [-1, 1], shift=True)
    assert (float(cos), float(sin)) == pytest.approx((1 / 1.15, 0.5 / 1.15))
    table = result.render()
    assert "Kept as slow: θ_1 - 2θ_2" in table and "Shift of node 2" in table
    assert "φ" not in table.replace("φ_k = θ_k", "")


def test_the_state_of_nodes_without_a_radius():
    damped, model = sample("damped"), sample("model")
    z = complex(*(value(damped, part) for part in damped.state("relay").values()))
    assert z == pytest.approx(damped.module().state(ANGLES[:1], 0.1)[1])
    assert re.findall(".*ode relay", str(damped)) == ["Re Z of node relay", "Im Z of node relay"]
    state = [[value(model, x) for x in model.state(node).values()] for node in model.nodes]
    assert state == pytest.approx(model.module().state(ANGLES, 0.1))


@pytest.mark.parametrize(
    ("name", "method", "node", "message"),
    [
        ("damped", "equation", "relay", "is damped"),
        ("damped", "state", "active", "see amplitude"),
        ("model", "amplitude", 1, "see state"),
        ("radial", "shift", 1, "normal_form=True"),
    ],
)
def test_what_a_node_lacks_is_named(name, method, node, message):
    with pytest.raises(symred.InputError, match=message):
        getattr(sample(name), method)(node)


def test_the_table_of_a_model_shows_the_largest_terms(monkeypatch):
    monkeypatch.setattr("symred.export.result.selection._MOST_TERMS_SHOWN", 2)
    result = sample("model")
    terms = result.terms(2)
    section = next(part for part in str(result).split("\n\n") if part.startswith("Node 2"))
    *rows, remark = section.splitlines()[2:]
    shown = [np.hypot(*map(float, row.split()[-2:])) for row in rows]
    sizes = sorted(np.hypot(float(term.cos), float(term.sin)) for term in terms)
    assert sorted(shown) == pytest.approx(sizes[-2:])
    assert f"left out: {len(terms) - 2};" in remark
    assert f"by order: {result.errors[0]:.0e}" in str(result)


def test_only_a_model_has_a_cycle_to_plot(tmp_path):
    with pytest.raises(symred.InputError, match=r"cycle of a \[model\]"):
        symred.derive("chain:2", 1).plot(tmp_path / "cycle.png")
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
def test_a_saved_model_is_plotted_as_the_fresh_one(tmp_path):
    model = {"x": "x - y - x*(x^2 + y^2)", "y": "x + y - y*(x^2 + y^2)"}
    coupling = {1: {"x": "x_2"}, 2: {"x": "x_1"}}
    fresh = symred.derive({"nodes": 2, "model": model, "coupling": coupling}, 1)
    fresh.save(tmp_path / "pair.json")
    fresh.plot(tmp_path / "fresh.png")
    symred.load_result(tmp_path / "pair.json").plot(tmp_path / "saved.png")
    assert (tmp_path / "fresh.png").read_bytes() == (tmp_path / "saved.png").read_bytes()
