"""Cycles that attract very weakly, or are very sharp."""

import numpy as np
import pytest
from scipy.integrate import ODEintWarning

import symred
from symred.numeric import cycle, integrate
from symred.numeric.prepare import system_of

RATE, SHEAR = 1e-4, 0.5


def circle(rate):
    """A Stuart-Landau pair as a [model], whose true phase is arg A − SHEAR ln |A|."""
    growth = f"{rate} * (1 - x^2 - y^2)"
    model = {"x": f"{growth} * (x - {SHEAR} * y) - y", "y": f"{growth} * (y + {SHEAR} * x) + x"}
    coupling = {"1": {"x": "x_2 - x_1"}, "2": {"x": "x_1 - x_2"}}
    return {"nodes": 2, "model": model, "initial": {"x": 1, "y": 0}, "coupling": coupling}


def test_extrapolated_phases_meet_their_stated_error(caplog):
    system = system_of(symred.load_network(circle(RATE)))
    assert "extrapolated" in caplog.text
    amplitudes = np.linspace(0.98, 1.02, 12) * np.exp(1j * np.arange(12))
    states = np.column_stack([amplitudes.real, amplitudes.imag])
    phases, velocities = system.cycles[0].phases(states, np.tile([1.0, 0.0], (12, 1)))
    exact = np.angle(amplitudes) - SHEAR * np.log(abs(amplitudes))
    assert abs(np.angle(np.exp(1j * (phases - exact)))).max() < cycle.EXTRAPOLATION_ERROR
    response = (1 / amplitudes).imag - SHEAR * (1 / amplitudes).real
    assert velocities - 1 == pytest.approx(response, abs=2 * cycle.EXTRAPOLATION_ERROR)


def test_order_1_from_the_tables_is_the_derived_order_1(caplog):
    tabulated = symred.simulate(circle(RATE), 0.001, 10, order=1, samples=11)
    derived = symred.simulate(circle(RATE), 0.001, 10, order=1, samples=11, cutoff=1e-9)
    assert "start on the uncoupled cycles" in caplog.text
    assert tabulated.orders[1] == pytest.approx(derived.orders[1], abs=1e-6)
    assert tabulated.errors[1] < 2e-4  # (εt)², while the coupling moves a phase by εt


@pytest.mark.slow
def test_a_torus_that_is_too_large_is_refused_with_advice_that_verify_can_give():
    model = {
        "X": "0.0804*Y - 1.6e9*X*Y + 480*X - 8e7*X^2",
        "Y": "-0.0804*Y - 1.6e9*X*Y + Z",
        "Z": "480*X - Z",
    }
    oregonators = {
        "nodes": 2,
        "model": model,
        "initial": {"X": 5e-11, "Y": 1e-7, "Z": 0.05},
        "coupling": {"1": {"X": "X_2 - X_1"}, "2": {"X": "X_1 - X_2"}},
    }
    with pytest.raises(symred.InputError, match=r"need the torus of order 1.*Try 'simulate'"):
        symred.verify(oregonators, order=1)


def test_implicit_steps_take_over_when_lsoda_stalls(monkeypatch):
    def stall(*_, **__):
        raise ODEintWarning("Excess work done on this call")

    def rates(time, state):
        return 1e7 * (np.cos(time) - state) - np.sin(time)

    monkeypatch.setattr(integrate, "odeint", stall)
    times = np.arange(4.0)
    rows = integrate.sample(rates, np.ones(1), times, np.full(1, 1e-10))
    assert rows[:, 0] == pytest.approx(np.cos(times), abs=1e-8)
