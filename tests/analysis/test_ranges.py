"""Locking ranges: where they are searched, and what is found there."""

import numpy as np
import pytest
from analysis import exact
from scipy.optimize import brentq

import symred

FORCED = """
nodes = 1
time = "t"
oscillators = { omega = 1, alpha = 0.5 }
coupling = { 1 = "cos(nu*t)" }
"""
RESONATOR = """
nodes = 2
time = "t"
dimensional = { mu = [1, -0.02], nu = [1, 1.3], beta = [1, 0], gamma = 0 }
coupling = { 1 = "Z_2", 2 = "exp(I*f*t)" }
values = { f = 1.01 }
"""


def pair(omega, delay=0):
    link = {"from": 1, "to": 2, "both": True, "diffusive": True, "strength": 1, "lag": 0}
    own = {"omega": omega, "alpha": 0}
    return {"nodes": 2, "oscillators": own, "link": [link | {"delay": delay}]}


def ends(found):
    return np.array([[each["from"], each["to"]] for each in found["ranges"]])


def test_a_range_is_found_at_the_resonance_of_a_damped_node(states):
    found = states(RESONATOR, "--range", "f", "--epsilon", 0.1, "--order", 4)
    assert ends(found) == pytest.approx(np.array([[0.970, 1.038], [1.269, 1.324]]), abs=1e-3)
    assert found["searched"]["from"] < 0.97 and found["searched"]["to"] > 1.324


@pytest.mark.parametrize("detuning", [0.02, 1e-6])
def test_the_oscillation_of_a_delay_is_resolved(detuning, monkeypatch):
    """At order 1 the pair locks where 2ε |cos(ωτ)| exceeds the detuning, however thin the gaps."""
    monkeypatch.setattr("symred.analysis.ranges._MAX_CHECKED_RANGES", 0)
    found = symred.states(pair([10, 10 + detuning], "tau"), 1, range="tau", epsilon=0.015)
    assert found.searched == pytest.approx((0, 11.02), abs=0.01)
    assert len(found.ranges) == 36
    inner = np.array([end for each in found.ranges for end in each[1:] if end is not None])
    cosines = abs(np.cos((10 + detuning / 2) * inner))
    assert cosines == pytest.approx(detuning / 0.03, rel=1e-4)


def test_an_end_at_zero_has_no_round_off():
    (found,) = symred.states(pair([1, "w"]), 1, range="w", epsilon=0.5).ranges
    assert found.low == 0


def test_every_output_says_which_interval_was_searched():
    found = symred.states(pair([1, "w"]), 1, range="w", epsilon=0.1, within=(0, "pi"))
    assert found.searched == (0, np.pi)
    assert "w was searched from 0 to 3.14159." in str(found)
    assert "3.142" in found.render("latex") and "3.142" in found._repr_html_()
    assert '"searched"' in found.render("json")


@pytest.mark.slow
def test_a_range_says_where_the_full_equations_have_no_oscillation(caplog):
    """The squared amplitude 1 − ε + √(ε² − Δ²/4) vanishes at Δ = ±6."""
    found = symred.states(pair([1, "w"]), 2, range="w", epsilon=5, near=4)
    assert found.ranges[0][1:] == pytest.approx((-9, 11))
    assert "stable wave only from -5 to 7." in " ".join(str(found).split())
    assert "no such stable oscillation" in caplog.text


@pytest.mark.parametrize("words", [("--set", "nu=3"), ("--slow", "3*phi_1 - phi_drive")])
def test_a_resonance_of_third_order_has_its_own_tongue(states, words):
    found = states(FORCED, *words, "--range", "nu", "--epsilon", 0.3, "--order", 3)
    assert found["angles"] == [{"1": -3, "drive": 1}]
    assert ends(found) == pytest.approx(3, abs=0.01)
    assert found["notes"] == ""


def test_every_resonance_of_the_slow_angle_is_found(states):
    network = FORCED.replace("cos(nu*t)", "exp(I*nu*t)").replace("0.5", "0")
    found = states(network, "--range", "x", "--epsilon", 0.01, "--order", 1, nu="x^2")
    expected = np.sqrt([[1.01, 0.99], [0.99, 1.01]]) * [[-1], [1]]
    assert ends(found) == pytest.approx(expected)


@pytest.mark.slow
def test_a_pole_at_another_resonance_makes_no_range(states):
    network = FORCED.replace("cos(nu*t)", "cos(nu*t) + cos(nu*t) * conj(A_1)")
    found = states(network, "--range", "nu=0.7:2.5", "--epsilon", 0.1)
    assert ends(found) == pytest.approx(np.array([[0.95, 1.05]]), abs=0.02)


def test_the_range_of_a_named_state_has_any_number_of_angles():
    values = {"omega": 1, "c": 1, "beta": 0, "alpha": 0.5}
    triangle = symred.load_network("complete:3", values, delay="tau")
    found = symred.states(triangle, 4, range="tau", at="sync", epsilon=0.01, within=(0, 6))

    def growth(delay):
        return exact.ring(3, 0, 1, 0.5, 0, delay).growth(0.01, [1, 0, -2])

    first, second = found.ranges
    assert (first.low, second.high) == (None, None)
    expected = [brentq(growth, 0.5, 2), brentq(growth, 3, 5)]
    assert [first.high, second.low] == pytest.approx(expected, abs=1e-4)


def test_a_narrow_tongue_of_a_named_state_is_found():
    """The middle of a chain locks to its ends while |Δ| < 3ε."""
    values = {"omega": 1, "omega_2": "w", "c": 1, "beta": 0, "alpha": 0}
    options = {"range": "w", "at": "sync", "slow": "phi_1 - phi_2", "near": 2, "values": values}
    (found,) = symred.states("chain:3", 1, epsilon=1e-4, **options).ranges
    assert found[1:] == pytest.approx((1 - 3e-4, 1 + 3e-4), abs=1e-8)


@pytest.mark.parametrize(
    "coupling",
    [
        {"1": "Z_2", "2": "exp(SIGN*I*f*t)"},
        {"1": "Z_2", "2": "Z_3", "3": "exp(SIGN*I*f*t)"},
        {"1": "eps*exp(SIGN*I*f*t)"},
    ],
)
def test_a_clockwise_force_of_higher_order_locks_like_its_mirror_image(coupling):
    def ranges(sign):
        count = len(coupling)
        own = {"mu": [1, -0.02, -0.1], "nu": [sign, sign * 1.3, sign * 1.2], "beta": [1, 0, 0]}
        network = {
            "nodes": count,
            "time": "t",
            "epsilon": "eps",
            "dimensional": {key: row[:count] for key, row in own.items()} | {"gamma": 0},
            "coupling": {k: text.replace("SIGN", f"({sign})") for k, text in coupling.items()},
        }
        return np.array(symred.states(network, 3, range="f", near=1.01, epsilon=0.1).ranges)

    assert len(ranges(1)) and ranges(-1) == pytest.approx(ranges(1))


def test_a_note_names_the_other_resonances_in_the_interval(load, caplog):
    forced = load(FORCED, name="forced.toml")
    symred.states(forced, 3, range="nu", within=(0.5, 2), epsilon=0.1)
    assert "may lock too" not in caplog.text
    symred.states(forced, 3, range="nu", within=(0.5, 4), epsilon=0.1)
    assert "may lock too: 3*phi_1 - phi_drive at nu = 3;" in caplog.text
