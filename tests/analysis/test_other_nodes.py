"""Locked states with delays, damped nodes, radial laws and any [model]."""

import numpy as np
import pytest
import sympy
from analysis.exact import taylor
from scipy.integrate import solve_ivp
from scipy.optimize import fsolve, newton

DELAYED = {"omega": 1, "c": 1, "alpha": 0.3, "beta": 0.2}
VAN_DER_POL = """
model = { x = "v", v = "(1 - x^2) * v - x" }
initial = { x = 2 }
"""


def delayed_synchrony(epsilon, delay, guess=None):
    """The frequency, and a root of the characteristic equation of opposite perturbations."""

    def mismatch(x):
        return 1 + epsilon * (np.sin(0.2 - x * delay) - 0.3 * np.cos(0.2 - x * delay)) - x

    lag = 0.2 - delay * (frequency := newton(mismatch, 1 + 0 * epsilon, tol=1e-14))
    square = 1 + epsilon * np.cos(lag)

    def determinant(rate):
        a, b = (
            rate + (1 + 0.3 * i) * square + epsilon * np.exp(i * lag) * (1 + np.exp(-rate * delay))
            for i in (1j, -1j)
        )
        return a * b - 1.09 * square**2

    return frequency, newton(determinant, guess or -epsilon, tol=1e-14)


def test_a_delayed_pair_has_the_series_of_the_slow_root(states):
    (state,) = states("chain:2", "--delay", 0.8, "--at", "sync", "--order", 4, **DELAYED)["states"]
    published = [1, -0.8122431579, 0.4262280884, -0.0521871187, -0.1825767071]
    assert state["frequency"] == pytest.approx(published, abs=1e-10)
    exact = taylor(lambda epsilon: delayed_synchrony(epsilon, 0.8)[1], 4, 0.05)
    assert state["eigenvalues"][0]["re"] == pytest.approx(exact, abs=1e-7)


@pytest.mark.slow
def test_a_delay_may_be_a_symbol(states):
    found = states("chain:2", "--delay", "tau", "--at", "sync", "--order", 3, **DELAYED)
    texts = found["states"][0]["eigenvalues"][0]["re"]
    exact = taylor(lambda epsilon: delayed_synchrony(epsilon, 0.8)[1], 3, 0.05)
    assert [float(sympy.sympify(text).subs("tau", 0.8)) for text in texts] == pytest.approx(exact)


@pytest.mark.parametrize("delay", [0.8, 12.7])
def test_the_full_delay_equations_stand_beside_it(states, delay):
    words = "--delay", delay, "--at", "sync", "--epsilon", 0.01
    (state,) = states("chain:2", *words, **DELAYED)["states"]
    frequency, rate = delayed_synchrony(0.01, delay)
    assert state["full"]["frequency"] == pytest.approx(frequency, abs=1e-10)
    assert state["full"]["eigenvalue"] == pytest.approx({"re": rate, "im": 0}, abs=1e-9)


def test_a_damped_relay_has_no_phase(states):
    relay = """
    nodes = ["a", "hub", "b"]
    dimensional = { mu = [1, -2, 1], nu = [1, 2, 1], beta = 1, gamma = 0 }
    coupling = { a = "Z_hub", hub = "Z_a + Z_b", b = "Z_hub" }
    """
    found = states(relay, "--at", "sync")
    assert found["nodes"] == ["a", "b"]
    # The hub passes on 1/(2 − i) of what it receives.
    assert found["states"][0]["frequency"] == pytest.approx([1, 0, 2 / 5])
    assert found["states"][0]["eigenvalues"][0]["re"] == pytest.approx([0, 0, -4 / 5])
    for state in states(relay, "--epsilon", 0.1, "--order", 6)["states"]:
        assert state["frequency"] == pytest.approx(state["full"]["frequency"], abs=1e-7)
        assert state["eigenvalues"] == [pytest.approx(state["full"]["eigenvalue"], abs=1e-7)]


def test_a_radial_law(states):
    pair = """
    nodes = 2
    radial = { growth = "(1/R - 1)/2", frequency = "1 + R^2/4" }
    coupling = { 1 = "I*(Z_2 - Z_1)", 2 = "I*(Z_1 - Z_2)" }
    """

    def exact(epsilon):
        matrix = [[-1 / 2, 2 * epsilon], [1 / 2 - 2 * epsilon, 0]]
        return min(np.linalg.eigvals(matrix), key=abs)

    (series,) = states(pair, "--at", "sync", "--order", 4)["states"]
    assert series["eigenvalues"][0]["re"] == pytest.approx(taylor(exact, 4, 0.01), abs=1e-7)
    (state,) = states(pair, "--at", "sync", "--epsilon", 0.3)["states"]
    assert state["full"]["eigenvalue"]["re"] == pytest.approx(exact(0.3).real, abs=1e-9)


def flow(rates, start, time):
    return solve_ivp(rates, (0, time), start, "DOP853", rtol=1e-11, atol=1e-11).y[:, -1]


@pytest.mark.slow
def test_synchrony_of_van_der_pol_has_the_floquet_exponent(states, cli, tmp_path):
    pair = f'nodes = 2{VAN_DER_POL}coupling = {{ 1.v = "x_2 - x_1", 2.v = "x_1 - x_2" }}'
    (state,) = states(pair, "--at", "sync", "--order", 4)["states"]
    start, period = 2.00861986087484, 6.6632868593231

    def exponent(epsilon):
        def rates(_, y):
            x, v = y[:2]
            matrix = [[0, 1], [-2 * x * v - 1 - 2 * epsilon, 1 - x**2]]
            return [v, (1 - x**2) * v - x, *(matrix @ y[2:].reshape(2, 2)).ravel()]

        monodromy = flow(rates, np.array([start, 0, 1, 0, 0, 1], complex), period)[2:]
        return np.log(max(np.linalg.eigvals(monodromy.reshape(2, 2)), key=abs)) / period

    assert state["frequency"] == pytest.approx([2 * np.pi / period, 0, 0, 0, 0])
    assert state["eigenvalues"][0]["re"] == pytest.approx(taylor(exponent, 4), abs=1e-4)
    table = cli("states", tmp_path / "network.toml", "--epsilon", 0.02).out
    assert "No comparison with the full equations: a [model]" in table


@pytest.mark.slow
def test_cycles_of_almost_one_frequency_still_lock(states):
    pair = """
    nodes = 2
    model = { x = "w * v", v = "w * ((1 - x^2) * v / 2 - x)" }
    oscillators = { w = [1, 1.0000000003] }
    coupling = { 1.v = "v_2 - v_1", 2.v = "v_1 - v_2" }
    """
    (state,) = states(pair, "--at", "sync", "--epsilon", 0.01, "--order", 1)["states"]
    assert state["eigenvalues"][0]["re"] == pytest.approx(-0.01, rel=0.05)


@pytest.mark.slow
def test_the_tongue_of_a_forced_van_der_pol_oscillator(states):
    forced = f'nodes = 1\ntime = "t"{VAN_DER_POL}coupling = {{ 1.v = "cos(nu*t)" }}'
    (found,) = states(forced, "--range", "nu", "--epsilon", 0.1, "--order", 4)["ranges"]

    def frequency(lag):
        """That of the periodic solution whose x is largest at this phase of the forcing."""

        def miss(unknowns):
            x, nu = unknowns

            def rates(t, y):
                return [y[1], (1 - y[0] ** 2) * y[1] - y[0] + 0.1 * np.cos(nu * t + lag)]

            return flow(rates, [x, 0], 2 * np.pi / nu) - [x, 0]

        return fsolve(miss, [2, 0.94], xtol=1e-10)[1]

    lags = np.linspace(0, 2 * np.pi, 16, endpoint=False)
    curve = np.fft.irfft(np.fft.rfft(list(map(frequency, lags))), 4096) * 256
    assert [found["from"], found["to"]] == pytest.approx([curve.min(), curve.max()], abs=2e-7)
