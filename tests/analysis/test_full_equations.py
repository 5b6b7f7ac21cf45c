"""What `states` says of the full equations, and the critical ε that they check."""

import pickle
import tracemalloc

import numpy as np
import pytest
import sympy
from analysis import exact

import symred
from symred.analysis.pade import critical
from symred.analysis.records import is_settled

RELAY = """
nodes = 3
dimensional = { mu = [1, 1, -0.9], nu = [2.5, 2.5, 1], beta = [1, 1, 0], gamma = [1.5, 1.5, 0] }
link = [
    { from = 1, to = 3, both = true, strength = 1, lag = -0.6 },
    { from = 2, to = 3, both = true, strength = 1, lag = -0.6 },
]
"""
DYING = {
    "nodes": 2,
    "oscillators": {"omega": [1, "w"], "alpha": 0},
    "link": [{"from": 1, "to": 2, "both": True, "diffusive": True, "strength": 1, "lag": 0}],
}
#: Park and Wilson's three oscillators, from their repository youngmp/nbody.
THREE_CGL = {
    "nodes": 3,
    "dimensional": {"mu": 0.1, "nu": 0.85, "beta": 0.1, "gamma": -0.15},
    "coupling": {k: f"(1 + 0.9*I) * ((Z_1 + Z_2 + Z_3)/3 - Z_{k})" for k in "123"},
}


def test_the_error_of_a_series_in_epsilon_squared_is_honest(states, load):
    found = states(RELAY, "--at", "sync", "--order", 6)["states"][0]
    for change, true in zip(found["critical"], (0.39910, -0.39910), strict=True):
        assert change["full"] == pytest.approx(true, abs=1e-5)
        assert abs(change["epsilon"] - true) <= change["error"]
    # So is that of the series alone, which is all that a [model] has.
    result = symred.derive(load(RELAY, name="relay.toml"), 6, normal_form=True)
    alone, _ = symred.states(result, at="sync").states[0].critical
    assert abs(alone.epsilon - 0.39910) <= alone.error


def test_a_good_estimate_of_low_order_raises_no_alarm():
    values = {"omega": 1, "c": 1, "beta": 0, "alpha": 0.5}
    found = symred.states(symred.load_network("complete:3", values, delay=1.2), 3, at="sync")
    change = found.states[0].critical[0]
    assert change.full == pytest.approx(exact.ring(3, 0, 1, 0.5, 0, 1.2).change(0.05), rel=1e-7)
    assert abs(change.epsilon - change.full) <= change.error < 0.005
    assert "It becomes stable at ε = 0.0233" in str(found)
    epsilon, error = pickle.loads(pickle.dumps(change))  # released programs unpack two values
    assert (epsilon, error) == change and pickle.loads(pickle.dumps(change)).full == change.full


def test_an_estimate_as_large_as_its_error_stays_out_of_tables():
    values = {"omega": 1, "c": 1, "beta": 0.01, "alpha": 0}
    found = symred.states(symred.load_network("chain:2", values, diffusive=True), 2, at="sync")
    (change,) = found.states[0].critical
    assert change.error >= abs(change.epsilon) > 100
    assert "±" not in str(found) and r"\pm" not in found.render("latex")


def test_json_gives_no_error_to_a_change_that_may_not_exist(states):
    values = {"omega": 1, "c": 1, "beta": 0.01, "alpha": 0}
    (state,) = states("chain:2", "--diffusive", "--at", "sync", **values)["states"]
    (change,) = state["critical"]
    assert change["error"] > 1e308 and abs(change["epsilon"]) > 100


def test_the_series_alone_gives_no_error_where_the_coupling_far_exceeds_the_damping():
    star = symred.load_network(
        "star:6", {"omega": 1, "c": 1, "alpha": 2.11, "beta": -0.39}, diffusive=True
    )
    (state,) = symred.states(symred.derive(star, 5, normal_form=True), at="sync").states
    (change,) = (each for each in state.critical if each.epsilon < 0)
    assert exact.star(6, 2.11, -0.39).change(2 * change.epsilon) is None
    assert change.error == np.inf


def test_order_two_has_an_error_close_to_a_boundary(park_wilson, load):
    pair = symred.derive(load(park_wilson, name="pair.toml"), 2, normal_form=True)
    (change,) = symred.states(pair, at="sync", values={"q": 1, "d": 1.02}).states[0].critical
    assert abs(change.epsilon - 0.02 / (1 + 1.02**2)) <= change.error < change.epsilon


@pytest.mark.parametrize(("second", "word"), [("I*(A_1 - A_2)", "stable"), ("0", "neutral")])
def test_the_full_equations_decide_between_neutral_and_stable(second, word):
    # To order 1, Re λ = 0. The reactive pair has Re λ = −1 + √(1 − 4ε²) in the full equations.
    coupling = {"1": "I*(A_2 - A_1)", "2": second, "3": "0"}
    if word == "stable":
        del coupling["3"]
    network = {"nodes": len(coupling), "oscillators": {"omega": 1, "alpha": 0}}
    text = str(symred.states(network | {"coupling": coupling}, 1, at="sync"))
    assert "neutral to this order" in text and f"In the full equations it stays {word}" in text


def test_an_instability_of_the_amplitudes_cannot_hide():
    values = {"omega": 1, "c": 1, "beta": -0.54, "alpha": 1.2}
    found = symred.states(symred.load_network("chain:3", values, diffusive=True), 6, at="sync")
    (change,) = found.states[0].critical
    assert change.full is None and not is_settled(change)
    # The eigenmode with the Laplacian eigenvalue 3 has Re λ = −1 − 3ε cos β.
    assert f"Re λ = {-1 - 3 * change.epsilon * np.cos(0.54):+.3g}" in str(found)
    assert "It becomes" not in str(found) and "±" not in str(found)


def test_a_change_that_only_the_full_equations_have_is_reported(states, park_wilson):
    (state,) = states(park_wilson, "--at", "0,pi", "--order", 4, q=1, d=2)["states"]
    assert state["full_critical"][0] == pytest.approx(1 / 4)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["pair", "ring", "star", "relay"])
def test_errors_and_full_values_agree_with_exact_boundaries(kind):
    random, order, checked = np.random.default_rng(2), 8 if kind == "relay" else 4, 0
    while checked < 2:
        (source, values, options), state, truth = exact.random_case(kind, random)
        rates = truth.series(order)
        if not any(map(is_settled, critical(rates, 1e-13 * abs(rates).max(axis=0)))):
            continue  # most states keep their stability, and would only cost time
        found = symred.states(symred.load_network(source, values, **options), order, at=state)
        for change in filter(is_settled, found.states[0].critical):
            true = truth.change(2 * change.epsilon)
            assert abs(change.epsilon - true) <= change.error
            assert change.full == pytest.approx(true, rel=1e-6)
            checked += 1


def test_amplitude_death_is_said_in_words(caplog):
    found = symred.states(DYING, 6, epsilon=1.6, values={"w": 4})
    assert [state.full for state in found.states] == [None, None]
    assert "amplitude death" in str(found) and "amplitude death" in found.render("latex")
    assert "amplitude death" in found.render("json")
    assert "no such oscillation" in caplog.text


def test_a_wave_is_found_until_just_before_its_death():
    (state,) = symred.states(DYING, 1, at="sync", epsilon=1.6, values={"w": 3.96}).states
    square = 1 - 1.6 + np.sqrt(1.6**2 - 1.48**2)
    assert 0 < square < 0.01
    assert state.full.eigenvalue == pytest.approx(-2 * square, rel=0.02)


@pytest.mark.slow
def test_a_state_never_borrows_the_wave_of_another():
    found = symred.states(THREE_CGL, 3, epsilon=0.06)
    by_phases = {tuple(np.round(state.phases, 3)): state for state in found.states}
    assert by_phases[0, 0, 0].full.frequency == pytest.approx(1)
    assert by_phases[0, -0.348, -0.348].full is None
    assert "belongs to another state" in str(found)


def test_one_oscillator_with_delayed_feedback_has_a_frequency():
    link = {"from": 1, "to": 1, "strength": 1, "lag": 0.2, "delay": 0.8}
    network = {"nodes": 1, "oscillators": {"omega": 1, "alpha": 0.3}, "link": [link]}
    found = symred.states(network, 3, at="sync")
    published = [1, -0.8122431579, 0.4262280884, -0.0521871187]  # as for a pair in synchrony
    assert found.to_frame()["frequency"].tolist() == pytest.approx(published, abs=1e-10)
    assert found.states[0].eigenvalues == ()
    assert r"\Omega" in found.render("latex")
    with pytest.raises(symred.InputError, match=r"single oscillator.*frequency as a series"):
        symred.states(network, 3, at="sync", epsilon=0.05)


@pytest.mark.slow
def test_a_large_ring_needs_no_dense_matrix():
    count, values = 600, {"omega": 1, "c": 1, "beta": 0.3, "alpha": 0.5}
    ring = symred.load_network(f"ring:{count}", values)
    symred.states("ring:20", 1, at="splay", epsilon=0.05, values=values)  # imports are not counted
    tracemalloc.start()
    (state,) = symred.states(ring, 1, at="twist:3", epsilon=0.05).states
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * (2 * count) ** 2
    truth = exact.ring(count, 3, 1, 0.5, 0.3)
    growth = truth.growth(0.05, [1] + [0] * 300 + [-2] * 300)
    assert state.full.eigenvalue.real == pytest.approx(growth, rel=1e-4)


def test_park_and_wilsons_second_order_boundaries(park_wilson, load):
    """As in `generate_figures.py` of their repository youngmp/strongcoupling."""
    pair = load(park_wilson, name="pair.toml")
    for state, sign in (("sync", 1), ("0,pi", -1)):
        found = symred.states(pair, 2, at=state)
        (eigenvalue,), epsilon = found.states[0].eigenvalues, found.epsilon
        d, q = sympy.symbols("d q")
        (boundary,) = sympy.solve(sympy.cancel(eigenvalue / epsilon), epsilon)
        assert sympy.simplify(boundary - sign * (d * q - 1) / (d**2 * (1 + q**2))) == 0


def test_park_and_wilsons_three_oscillators():
    result = symred.derive(THREE_CGL, 3, normal_form=True)
    first = result.coefficient(1, 1, {2: 1, 1: -1})
    assert list(map(float, first)) == pytest.approx([0.8, -0.11667], abs=1e-5)
    assert float(result.coefficient(1, 2)[0]) == pytest.approx(3.261995, rel=0.004)
    # At order 3 their terms differ from ours. This value is that of the full equations.
    series = symred.states(result, at="sync").to_frame()
    assert series["re_lambda_1"][3] == pytest.approx(177.69375)


@pytest.mark.slow
def test_the_hopf_point_of_their_splay_state():
    (state,) = symred.states(THREE_CGL, 8, at="splay").states
    (change,) = (each for each in state.critical if each.epsilon > 0)
    assert change.full == pytest.approx(0.02826, abs=1e-5)
    assert change.epsilon == pytest.approx(0.0285, abs=1e-4)
    assert abs(change.epsilon - change.full) <= change.error < 0.001
