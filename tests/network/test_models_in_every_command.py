"""A model with definitions, switches and links behaves like the same model written out."""

import numpy as np
import pytest

import symred

pytestmark = pytest.mark.slow

#: Near its cycle this is PLAIN, since no switch is reached there. Its second variable is named I.
SWITCHED = {
    "nodes": 2,
    "define": {"damping(z)": "if(z > -5, 1 - z^2, log(-z))", "zero": "abs(x - 6) - (6 - x)"},
    "model": {"x": "I", "I": "min(0.5, 7 + x)*damping(x)*I - x + heav(x - 4) + zero"},
    "interaction": {"I": "max(I_from, -9) - I"},
    "graph": {"ring": [1]},
}
PLAIN = {
    "nodes": 2,
    "model": {"x": "v", "v": "(1 - x^2)*v/2 - x"},
    "coupling": {1: {"v": "v_2 - v_1"}, 2: {"v": "v_1 - v_2"}},
}
PHASES = np.array([0.3, 1.9])


def test_derived_saved_and_exported(tmp_path):
    result = symred.derive(SWITCHED, 2)
    result.save(tmp_path / "result.json")
    assert (tmp_path / "result.json").read_text().startswith('{"format": 3')
    found = symred.load_result(tmp_path / "result.json").module()
    wanted = symred.derive(PLAIN, 2).module()
    velocity = found.vector_field(0.1)(0, PHASES)
    assert velocity == pytest.approx(wanted.vector_field(0.1)(0, PHASES), abs=1e-9)
    # Far from the cycle the switches act: node 1 is beyond x = 4, and node 2 beyond x = -5.
    rates = found.full_field(0.1)(0, np.array([5.0, 1.0, -7.0, -10.0])).ravel()
    assert rates == pytest.approx([1, -12 - 5 + 1 + 0.1 * (-9 - 1), -10, 7 + 0.1 * 11])


def test_verified():
    assert symred.verify(SWITCHED, 2).passed


def test_stability_of_synchrony():
    found, wanted = (symred.states(n, at="sync", order=2).to_frame() for n in (SWITCHED, PLAIN))
    numbers = wanted.select_dtypes("number")
    assert found[numbers.columns].to_numpy() == pytest.approx(numbers.to_numpy(), abs=1e-8)


def test_simulated():
    found, wanted = (
        symred.simulate(network, epsilon=0.05, time=20, order=1) for network in (SWITCHED, PLAIN)
    )
    assert found.full == pytest.approx(wanted.full, abs=1e-6)


@pytest.mark.parametrize(
    ("tables", "switch"),
    [
        ({"model": {"x": "I", "I": "(1 - x^2)*I - x + heav(x - 1)/10"}}, r"heav\(x - 1\)"),
        ({"interaction": {"I": "max(I_from, 0)"}}, r"max\(I_[12], 0\)"),
    ],
)
def test_a_switch_on_the_cycle_is_refused_by_name(tables, switch):
    with pytest.raises(symred.InputError, match=f"{switch}.* switches on the cycle"):
        symred.derive(SWITCHED | tables, 1)


def test_a_forced_theta_neuron_has_its_known_phase_equation():
    # With I = 1/4 the neuron has ω = 1, and responds to a current with 2 (1 + cos φ).
    neuron = {
        "nodes": 1,
        "time": "t",
        "angles": ["theta"],
        "model": {"theta": "1 - cos(theta) + (1 + cos(theta))/4"},
        "coupling": {1: {"theta": "(1 + cos(theta_1))*exp(cos(-1.3*t))"}},
    }
    velocity = symred.derive(neuron, 1).module().vector_field(0.1)(0, PHASES)
    response, force = 2 * (1 + np.cos(PHASES[0])), np.exp(np.cos(PHASES[1]))
    assert velocity == pytest.approx([1 + 0.1 * response * force, 1.3], abs=1e-8)
