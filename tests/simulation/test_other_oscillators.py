"""Rotations, stiff cycles, switches, smooth forcing and one oscillator alone, in every check."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import symred
from symred.numeric.prepare import system_of
from symred.numeric.sampling import ensemble
from symred.validation import verify as verifying

BOTH_WAYS = [{"from": 1, "to": 2, "both": True}]
ROTOR = {
    "nodes": 2,
    "angles": ["a"],
    "model": {"a": "u", "u": "1.5 - u - sin(a)"},
    "interaction": {"u": "u_from - u"},
    "link": BOTH_WAYS,
}
#: With one variable, every state is on the cycle, and the first order is exact.
FORCED_PHASE = {
    "nodes": 1,
    "time": "t",
    "angles": ["x"],
    "model": {"x": "1.25 - 0.75 * cos(x)"},
    "coupling": {"1": {"x": "exp(cos(0.9 * t))"}},
}
SWITCHED = {
    "nodes": 2,
    "model": {"x": "v", "v": "(1 - min(x^2, 9)) * v / 2 - x * heav(5 - x)"},
    "interaction": {"v": "max(x_from, -4) - abs(v + 7) / 7"},
    "link": BOTH_WAYS,
}
STIFF = {
    "nodes": 2,
    "model": {"x": "v", "v": "(1 - x^2) * v - b", "b": "1e4 * (x - b)"},
    "initial": {"x": 2, "b": 2},
    "interaction": {"v": "v_from - v"},
    "link": BOTH_WAYS,
}
slow = pytest.mark.slow


def test_a_forced_rotation_has_its_phase_in_closed_form():
    """dx/dt = 5/4 − (3/4) cos x has the frequency 1, and tan(φ/2) = 2 tan(x/2) up to an origin."""
    run = symred.simulate(FORCED_PHASE, 0.3, 60, 1, samples=31)

    def rate(t, x):
        return 1.25 - 0.75 * np.cos(x) + 0.3 * np.exp(np.cos(0.9 * t))

    (x,) = solve_ivp(rate, (0, 60), run.states[0, :, 0], "DOP853", run.t, rtol=1e-13, atol=1e-13).y
    phase = x + 2 * np.arctan(np.sin(x) / (3 - np.cos(x)))
    assert run.states[0, 0] == pytest.approx(x, abs=1e-8)
    for phases in (run.full, run.orders[1]):
        assert phases - phases[:, :1] == pytest.approx(
            np.array([phase - phase[0], 0.9 * run.t]), abs=1e-7
        )


def test_an_order_that_vanishes_is_still_checked(monkeypatch):
    right = verifying.derive(symred.load_network(FORCED_PHASE), 2, amplitudes=True)
    assert symred.verify(FORCED_PHASE, result=right)._record.allowed_residual == 1e-6
    spurious = right.phase[0]._replace(order=2, cos=1e-4, sin=0.0)
    wrong = replace(right, phase=sorted([*right.phase, spurious], key=lambda term: term[:2]))
    monkeypatch.setattr(verifying, "derive", lambda *_, **__: wrong)
    assert symred.verify(FORCED_PHASE).verdict == "FAILED: the result is wrong at order 2."


@slow
@pytest.mark.parametrize("network", [ROTOR, SWITCHED])
def test_each_order_gains_a_power_in_simulate_and_in_verify(network):
    large, small = (symred.simulate(network, e, 10, [1, 2], samples=11) for e in (0.004, 0.002))
    powers = [np.log2(large.errors[n] / small.errors[n]) for n in (1, 2)]
    assert powers == pytest.approx([2, 3], abs=0.15)
    report = symred.verify(network)
    assert report.passed and report._record.power == pytest.approx(3, abs=0.1)


@slow
def test_the_fit_of_a_rotor_has_the_coupling_function_of_an_adjoint():
    (fit,) = symred.reconstruct(ROTOR, 1e-6).fits
    expected = [0.0540118e-6, -0.1245598e-6]
    assert fit.coefficient(1, (-1, 1)) == pytest.approx(expected, abs=1e-11)


@slow
def test_stiff_runs_end_with_the_velocities_of_the_model_without_its_fast_variable():
    plain = STIFF | {"model": {"x": "v", "v": "(1 - x^2) * v - x"}, "initial": {"x": 2}}
    stiff, plain = (system_of(symred.load_network(each)) for each in (STIFF, plain))
    starts = np.random.default_rng(0).uniform(0, 2 * np.pi, (2, 6))
    phases, velocities = ensemble(stiff, 1e-4, starts, stiff.transient, None)
    expected = (plain.first_order(phases, 1e-4) - plain.omega[:, None]) / 1e-4
    assert stiff.is_stiff and abs(expected).max() > 0.5
    assert (velocities - stiff.omega[:, None]) / 1e-4 == pytest.approx(expected, abs=2e-3)


@slow
def test_a_stiff_pair_is_simulated_and_verified():
    run = symred.simulate(STIFF, 0.005, 10, 1, samples=3)
    first_order = abs(
        run.full - run.full[:, :1] - np.outer([2 * np.pi / 6.66336005] * 2, run.t)
    ).max()
    assert run.errors[1] < first_order / 20
    assert symred.verify(STIFF, 1)


@slow
def test_one_oscillator_alone_runs_at_its_frequency():
    alone = {"model": {"x": "v", "v": "(1 - x^2) * v - x"}}
    run = symred.simulate(alone, 0.1, 100, start=[0], samples=2)
    assert run.full[0] == pytest.approx([0, 200 * np.pi / 6.66328686], abs=1e-6)
    assert run.errors[2] < 1e-8
    assert symred.reconstruct(alone, 0.1).fits[0].cos[0, 0] == pytest.approx(2 * np.pi / 6.66328686)
    assert symred.verify(alone, 1)
