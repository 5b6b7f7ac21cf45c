"""For each kind of network, `simulate` against equations that are written out and solved here.

The full phases must agree with that solution, and order n must miss it by O(εⁿ⁺¹).
"""

from typing import ClassVar

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import symred

TIME, SAMPLES = 12, 25
TIMES = np.linspace(0, TIME, SAMPLES)
TIGHT = {"method": "DOP853", "rtol": 1e-13, "atol": 1e-13}


def solved(rates, start):
    run = solve_ivp(rates, (0, TIME), start, t_eval=TIMES, **TIGHT)
    assert run.success
    return run.y


def links(*rows):
    return [dict(zip(("from", "to", "strength", "lag", "delay"), x, strict=False)) for x in rows]


def stuart_landau(a, omega, alpha):
    return (1j * np.array(omega) + (1 + 1j * alpha) * (1 - abs(a) ** 2)) * a


def sheared_phase(a, alpha):
    return np.angle(a) - alpha * np.log(abs(a))


class Plain:
    network: ClassVar = {
        "nodes": 3,
        "oscillators": {"omega": [1, 1.7, 0.45], "alpha": 0.6},
        "link": links((2, 1, 1, 0.4), (1, 2, 0.8, -0.2), (2, 3, 1.1, 0)),
        "coupling": {"2": "A_1 * A_3 * conj(A_2) / 2"},
    }

    def run(self, epsilon, start):
        def rates(_, a):
            g = [np.exp(0.4j) * a[1], 0.8 * np.exp(-0.2j) * a[0], 1.1 * a[1]]
            g[1] += a[0] * a[2] * a[1].conj() / 2
            return stuart_landau(a, [1, 1.7, 0.45], 0.6) + epsilon * np.array(g)

        states = solved(rates, start)
        return states, sheared_phase(states, 0.6)


class Detuned:
    """A network that depends on ε."""

    network: ClassVar = {
        "epsilon": "eps",
        "nodes": 2,
        "oscillators": {"omega": [1, "1 + eps/2"], "alpha": 0.6},
        "coupling": {"1": "A_2 + 2 * eps * A_2^2 * conj(A_1)", "2": "A_1"},
    }

    def run(self, epsilon, start):
        def rates(_, a):
            g = a[1] + 2 * epsilon * a[1] ** 2 * a[0].conj(), a[0]
            return stuart_landau(a, [1, 1 + epsilon / 2], 0.6) + epsilon * np.array(g)

        states = solved(rates, start)
        return states, sheared_phase(states, 0.6)


class Forced:
    network: ClassVar = {
        "nodes": 1,
        "time": "t",
        "oscillators": {"omega": 1, "alpha": 0.6},
        "coupling": {"1": "2 * cos(1.4 * t)"},
    }

    def run(self, epsilon, start):
        (a,) = solved(
            lambda t, a: stuart_landau(a, 1, 0.6) + 2 * epsilon * np.cos(1.4 * t), start[:1]
        )
        return np.array([a, np.exp(1.4j * TIMES)]), np.array([sheared_phase(a, 0.6), 1.4 * TIMES])


class Damped:
    """In the dimensional form: the cycles have the radii 2 and 1, and node 2 has none."""

    network: ClassVar = {
        "nodes": 3,
        "dimensional": {"mu": [4, -1, 1], "nu": [2, 0.5, 0.7], "beta": 1, "gamma": 0.3},
        "link": links((1, 2, 1, 0), (2, 3, 1, 0.3), (3, 1, 2, 0), (2, 1, 1, 0)),
    }

    def run(self, epsilon, start):
        def rates(_, z):
            own = np.array([4 + 2j, -1 + 0.5j, 1 + 0.7j]) - (1 + 0.3j) * abs(z) ** 2
            return own * z + epsilon * np.array([2 * z[2] + z[1], z[0], np.exp(0.3j) * z[1]])

        states = solved(rates, start)
        return states, sheared_phase(states[::2] / [[2], [1]], 0.3)


class Radial:
    network: ClassVar = {
        "nodes": 2,
        "radial": {"growth": "1/R - 1", "frequency": "w + R^2/4"},
        "oscillators": {"w": [1, 1.3]},
        "coupling": {"1": "I * (Z_2 - Z_1)", "2": "Z_1"},
    }

    def run(self, epsilon, start):
        def rates(_, z):
            own = 1 / abs(z) - 1 + 1j * (np.array([1, 1.3]) + abs(z) ** 2 / 4)
            return own * z + epsilon * np.array([1j * (z[1] - z[0]), z[0]])

        states = solved(rates, start)
        radii = abs(states)  # by hand, dΦ/dR = −(1 + R)/4
        return states, np.angle(states) + (radii - 1) / 4 + (radii**2 - 1) / 8


class Delayed:
    """The method of steps. The past comes from the generated module of the highest order."""

    network: ClassVar = {
        "nodes": 2,
        "oscillators": {"omega": [1, 1.6], "alpha": 0.6},
        "link": links((2, 1, 1, 0.4, 2), (1, 2, 0.8, 0, 1)),
    }

    def run(self, epsilon, start):
        module = symred.derive(self.network, 3, amplitudes=True).module()
        field = module.vector_field(epsilon)
        phases = solve_ivp(
            field, (0, -2), sheared_phase(start, 0.6), dense_output=True, **TIGHT
        ).sol
        pieces = []

        def at(t):
            return module.state(phases(t), epsilon) if t <= 0 else pieces[int(np.ceil(t)) - 1](t)

        def rates(t, a):
            g = (
                np.exp(0.4j) * at(min(t, len(pieces) + 1) - 2)[1],
                0.8 * at(min(t - 1, len(pieces)))[0],
            )
            return stuart_landau(a, [1, 1.6], 0.6) + epsilon * np.array(g)

        for t in range(TIME):
            pieces.append(solve_ivp(rates, (t, t + 1), at(t), dense_output=True, **TIGHT).sol)
        states = np.transpose([at(t) for t in TIMES])
        return states, sheared_phase(states, 0.6)


class VanDerPol:
    """A phase comes from the time of a peak, long after the coupling was switched off."""

    network: ClassVar = {
        "nodes": 2,
        "model": {"x": "v", "v": "(1 - x^2) * v - w * x"},
        "oscillators": {"w": [1, 1.7]},
        "coupling": {"1": {"v": "x_2"}, "2": {"v": "v_1 - v_2"}},
    }

    def run(self, epsilon, start):
        def rates(_, y):
            x, v = y[::2], y[1::2]
            force = (1 - x**2) * v - [1, 1.7] * x + epsilon * np.array([x[1], v[0] - v[1]])
            return np.column_stack([v, force]).ravel()

        states = solved(rates, start.ravel()).reshape(2, 2, -1)
        phases = np.full((2, SAMPLES), np.nan)
        for k, w in enumerate([1, 1.7]):
            phases[k, ::8] = [self.phase(state, w) for state in states[k].T[::8]]
        return states, phases

    def phase(self, state, w):
        def peak(_, y):
            return y[1]

        def rates(_, y):
            return y[1], (1 - y[0] ** 2) * y[1] - w * y[0]

        peak.direction = -1
        *_, before, last = solve_ivp(rates, (0, 48), state, events=peak, **TIGHT).t_events[0]
        return -2 * np.pi * last / (last - before)


def distance(first, second):
    return np.nanmax(abs(np.angle(np.exp(1j * np.nan_to_num(first - second)))))


@pytest.mark.parametrize(
    ("kind", "options", "accuracy"),
    [
        (Plain, {}, 1e-10),
        (Plain, {"normal_form": True}, 1e-10),
        (Plain, {"slow": "phi_1 - phi_3"}, 1e-10),
        (Detuned, {}, 1e-10),
        (Forced, {}, 1e-10),
        (Damped, {}, 1e-10),
        (Radial, {}, 1e-10),
        pytest.param(Delayed, {}, 1e-10, marks=pytest.mark.slow),
        pytest.param(VanDerPol, {}, 1e-9, marks=pytest.mark.slow),
        pytest.param(VanDerPol, {"normal_form": True}, 1e-9, marks=pytest.mark.slow),
    ],
)
def test_each_order_misses_by_the_next_power(kind, options, accuracy):
    misses = []
    for epsilon in (0.008, 0.004):
        run = symred.simulate(kind.network, epsilon, TIME, [1, 2, 3], samples=SAMPLES, **options)
        states, phases = kind().run(epsilon, run.states[..., 0])
        assert abs(run.states - states).max() < accuracy
        assert distance(run.full, phases) < accuracy
        misses.append([distance(run.orders[n], phases) for n in (1, 2, 3)])
    assert np.log2(np.divide(*misses)) == pytest.approx([2, 3, 4], abs=0.15)
