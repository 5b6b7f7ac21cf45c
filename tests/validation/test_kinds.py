"""Delays, damped nodes, radial laws, forcing and the normal form, against the full equations."""

import random
import tracemalloc
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy.optimize import brentq

import symred
from symred import InputError, load_network
from symred.numeric.sampling import ensemble
from symred.numeric.stuart_landau import StuartLandau
from symred.reduction.derive import derive
from symred.validation.phase_flow import PhaseFlow
from symred.validation.residual import TOLERANCE, residuals

slow = pytest.mark.slow


def random_network(kind, delayed, forced, seed):
    random_ = random.Random(seed)

    def some(low, high, count=3):
        return [round(random_.uniform(low, high), 2) for _ in range(count)]

    ends = [(1, 2), (2, 1), (2, 3), (3, 1), (1, 1)]
    rows = zip(ends, some(-1.5, 1.5, 5), some(-1, 1, 5), some(0, 2 * delayed, 5), strict=True)
    links = [
        {"from": j, "to": k, "strength": c, "lag": lag, "delay": delay, "diffusive": lag > 0.3}
        for (j, k), c, lag, delay in rows
    ]
    network = {"nodes": 3, "link": links, "coupling": {"3": "Z_1 * Z_2 * conj(Z_3) / 2"}}
    if forced:
        network |= {"time": "t", "coupling": {"2": "exp(0.8 * I * t)"}}
    if kind == "radial":
        law = {"growth": "(1.5/R - 1) * (2 + b*R)", "frequency": "w + b * R^3", "radius": 1.5}
        return network | {"radial": law, "oscillators": {"w": some(-1, 2), "b": some(-1, 1)}}
    mu = np.multiply(some(0.3, 2), [1, -1 if kind == "damped" else 1, 1]).tolist()
    table = {"mu": mu, "nu": some(-1, 2), "beta": some(0.5, 2), "gamma": some(-1, 1)}
    return network | {"dimensional": table}


def spoilt(terms):
    """With the largest term of order 3 off by a millionth."""
    worst = max((t for t in terms if t.order == 3), key=lambda t: abs(t.cos))
    return tuple(t._replace(cos=t.cos * (1 + 1e-6)) if t == worst else t for t in terms)


#: Each kind, with each one of delays, forcing and the normal form, and with all three.
KINDS = [
    (kind, delayed, delayed == normal_form, normal_form)
    for kind, delayed, normal_form in product(("plain", "damped", "radial"), *[(False, True)] * 2)
]


@pytest.mark.parametrize(
    ("kind", "delayed", "forced", "normal_form"),
    [pytest.param(*each, marks=() if all(each[1:]) else slow) for each in KINDS],
)
def test_results_satisfy_the_equations_and_faults_do_not(kind, delayed, forced, normal_form):
    seed = KINDS.index((kind, delayed, forced, normal_form))
    network = load_network(random_network(kind, delayed, forced, seed))
    angles = ["phi_1 - phi_3"] * normal_form
    right = derive(network, 3, amplitudes=True, slow=angles)
    assert residuals(network, right).max() < TOLERANCE / 100
    if right.state:
        wrong = replace(right, state=right.state | {"im": spoilt(right.state["im"])})
    elif normal_form:
        wrong = replace(right, shift=spoilt(right.shift))
    else:
        wrong = replace(right, phase=spoilt(right.phase))
    assert (residuals(network, wrong) > TOLERANCE).tolist() == [False, False, True]


def delayed(links, **oscillators):
    keys = "from", "to", "strength", "lag", "delay"
    links = [dict(zip(keys, link, strict=True)) for link in links]
    nodes = len(oscillators["omega"])
    return load_network({"nodes": nodes, "oscillators": oscillators, "link": links})


@pytest.mark.parametrize("delay", [1e-3, 0.8, 5])
def test_a_simulated_pair_locks_at_the_exact_frequency(delay):
    links = [(1, 2, 1, 0.2, delay), (2, 1, 1, 0.2, delay)]
    system = StuartLandau(delayed(links, omega=[1, 1], alpha=0.3))
    velocities = ensemble(system, 0.05, np.zeros((2, 1)), system.transient, None)[1]

    def excess(omega):
        return 1 + 0.05 * (np.sin(0.2 - omega * delay) - 0.3 * np.cos(0.2 - omega * delay)) - omega

    assert velocities == pytest.approx(brentq(excess, 0.5, 1.5, xtol=1e-15), abs=1e-12)


def test_many_terms_are_compared_at_many_points_in_little_memory(monkeypatch):
    network = load_network("chain:3", {"omega": [1, 1.7, 0.6], "alpha": 0.3, "c": 1, "beta": 0.2})
    flow = PhaseFlow(StuartLandau(network), derive(network, 7))
    phases, velocities = np.random.default_rng(0).uniform(0, 7, (2, 3, 2001))

    def errors_and_memory(entries):
        monkeypatch.setattr("symred.validation.phase_flow._BATCH_ENTRIES", entries)
        tracemalloc.start()
        errors = flow.errors(phases, velocities, 0.1)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return errors, peak

    whole, large = errors_and_memory(10**9)
    batched, small = errors_and_memory(30_000)
    assert batched == pytest.approx(whole, abs=1e-14)
    assert small < large / 5


def test_each_order_misses_the_delay_equations_by_the_next_power():
    links = [(2, 1, 1, 0.44, 1), (1, 2, 1, 0.32, 0.5), (3, 2, 0.8, 0, 2), (2, 3, 1.1, 0, 0.7)]
    network = delayed(links, omega=[1, 1.7, 0.6], alpha=0.3)
    system, starts = StuartLandau(network), np.random.default_rng(0).uniform(0, 7, (3, 200))
    flow = PhaseFlow(system, derive(network, 4))
    large, small = (
        abs(flow.errors(*ensemble(system, e, starts, system.transient, None), e)[1:])
        for e in (0.02, 0.01)
    )
    large, small = large.max(axis=(1, 2)), small.max(axis=(1, 2))
    assert np.log2(large / small) == pytest.approx([2, 3, 4, 5], abs=0.1)
    assert large == pytest.approx([8e-4, 2e-5, 2e-6, 6e-8], rel=0.3)


NANOMECHANICAL = {
    "nodes": 2,
    "radial": {"growth": "(1/R - 1)/2", "frequency": "1 + R^2/4"},
    "coupling": {"1": "I * (Z_2 - Z_1)", "2": "I * (Z_1 - Z_2)"},
}


def test_a_radial_pair_has_its_second_order_in_simulations():
    """By hand, Ψ₁⁽²⁾ = 3/2 − (3/2) cos 2Δ + 4 sin 2Δ."""
    ahead, back = symred.reconstruct(NANOMECHANICAL, [1e-4, -1e-4], harmonics=3).fits
    second = np.add(ahead.coefficient(1, (-2, 2)), back.coefficient(1, (-2, 2))) / 2e-8
    assert second == pytest.approx([-1.5, 4], abs=1e-4)
    assert (ahead.cos[0, 0] + back.cos[0, 0] - 2.5) / 2e-8 == pytest.approx(1.5, abs=1e-4)


def test_the_phase_of_a_radial_law_is_exact():
    """Here Φ′(R) = −(1 + R)/2."""
    radii = np.array([[0.05, 0.995, 1 - 1e-9, 1], [1 + 1e-6, 1.011, 2, 4]])
    phase, velocity = symred.phases(NANOMECHANICAL, radii * 1j, 0.1)
    isochron = -(radii - 1) / 2 - (radii**2 - 1) / 4
    assert np.exp(1j * phase) == pytest.approx(1j * np.exp(-1j * isochron), abs=1e-13)
    assert velocity == pytest.approx(1.25 + 0.1 * (radii[::-1] / radii - 1), abs=1e-13)


def test_a_state_outside_the_basin_has_no_phase():
    law = {"growth": "(R - 1) * (2 - R)", "frequency": "R", "radius": 2}
    with pytest.raises(InputError, match="does not return"):
        symred.phases({"nodes": 1, "radial": law}, [0.9])


def test_damped_nodes_have_a_state_but_no_phase():
    network = random_network("damped", False, False, 0)
    assert symred.phases(network, [1j, 0, 1], 0.1)[1].shape == (2,)
    assert symred.reconstruct(network, 0.01, harmonics=2).nodes == ("1", "3")


def test_what_delays_rule_out_is_refused_by_name():
    network = delayed([(1, 2, 1, 0, 1)], omega=[1, 2], alpha=0)
    with pytest.raises(InputError, match="with delays"):
        symred.phases(network, [1, 1], 0.1)
    with pytest.raises(InputError, match="trajectory protocol is not built for delays"):
        symred.reconstruct(network, 0.1, protocol="trajectory")


RELAY = {
    "nodes": 2,
    "time": "t",
    "dimensional": {"mu": [1, -2], "nu": [1, 0.5], "beta": 1, "gamma": 0.3},
    "link": [{"from": 1, "to": 2, "both": True, "strength": 1, "lag": 0.2, "delay": 0.3}],
    "coupling": {"1": "exp(0.2 * I * t)"},
}


@slow
@pytest.mark.parametrize("network", [RELAY, NANOMECHANICAL])
def test_verify_simulates_every_kind(network):
    report = symred.verify(network, 3, normal_form=True)
    assert report.passed
    assert report._record.power == pytest.approx(4, abs=0.1)


@slow
def test_long_delays_shrink_the_range():
    short, long = (
        symred.verify(delayed([(1, 2, 1, 0, tau), (2, 1, 1, 0, tau)], omega=[1, 1], alpha=0))
        for tau in (0.5, 0.5 + 2 * np.pi)
    )
    assert short._record.validity.is_simulated and long._record.validity.is_simulated
    assert long.limits[2] < short.limits[2] / 3


@pytest.mark.parametrize("change", [{"scale": 2.0}, {"isochron": (2.0, 0.0)}, {"mu": 7.0}])
def test_a_fault_in_the_model_of_a_node_is_found(change, monkeypatch):
    monkeypatch.setattr("symred.validation.checks.why_not_simulated", lambda _: "not needed")
    network = load_network(random_network("radial", False, False, 0))
    right = derive(network, 2, amplitudes=True)
    wrong = replace(right, model={**right.model, 0: right.model[0]._replace(**change)})
    assert symred.verify(network, 1, result=right)
    assert not symred.verify(network, result=wrong)


def test_a_range_is_not_known_where_the_next_order_vanishes():
    """Through a damped relay only even orders act, and this one is too slow to simulate."""
    nodes = {"mu": [1, -0.01, 1], "nu": [1, 1, 1.2], "beta": [1, 0, 1], "gamma": 0}
    links = [{"from": k, "to": 2, "strength": 1, "lag": 0, "both": True} for k in (1, 3)]
    network = {"nodes": 3, "dimensional": nodes, "link": links}
    assert np.isnan(symred.verify(network, 2).limits[2])
    assert 0 < symred.verify(network, 3).limits[2] < 0.1


@pytest.mark.parametrize("unit", [1e-7, 1e7])
def test_the_unit_of_a_damped_node_changes_nothing(unit, monkeypatch):
    monkeypatch.setattr("symred.validation.checks.why_not_simulated", lambda _: "not needed")

    def answers(unit):
        nodes = {"mu": [1, -1, 1], "nu": 1, "beta": unit**-2, "gamma": unit**-2 / 2}
        link = {"to": 2, "strength": 1, "lag": 0, "delay": 0.5, "both": True}
        network = {"nodes": 3, "dimensional": nodes, "link": [link | {"from": k} for k in (1, 3)]}
        (state,) = symred.states(network, 2, at="sync", epsilon=0.1).states
        return [*state.full, symred.verify(network, 3).limits[3]]

    assert answers(unit) == pytest.approx(answers(1), rel=1e-6)
