"""The chain of Gengel et al. (arXiv:2007.14077), against phase-isostable theory."""

from functools import cache
from pathlib import Path

import numpy as np
import pytest

from symred import load_network, reconstruct
from symred.numeric.prepare import system_of

CHAIN = Path(__file__).parents[2] / "examples" / "van_der_pol.toml"
FIRST_ORDER = {(1, 1): 0.53716, (3, 1): 0.06302, (1, 3): 0.04907, (3, 3): 0.00576}
#: From the paper's table: each node's largest modes of second order.
SECOND_ORDER = [
    [(2, -2, 0), (2, 0, 0), (0, 2, 0), (1, -2, 1), (1, 2, -1), (1, 0, -1), (1, 0, 1), (2, 2, 0)],
    [(0, 2, 0), (2, -2, 0), (1, -2, 1), (0, 2, -2), (2, 0, 0), (1, 0, 1), (1, 0, -1)],
    [(0, 2, -2), (0, 0, 2), (1, 0, -1), (1, 0, 1), (1, -2, -1), (1, -2, 1), (0, 2, 0), (1, 2, 1)],
]


@cache
def weak():
    return reconstruct(load_network(CHAIN), [0.001, 0.002], samples=2 * 20**3)


def with_power(result, k, power):
    """The places of node k's modes that scale so, the largest first; without the constant."""
    places = 1 + np.flatnonzero(abs(result.powers[k, 1:] - power) < 0.3)
    return places[np.argsort(-result.amplitudes[0, k, places])]


def test_frequencies_and_first_order_amplitudes():
    assert weak().frequencies == pytest.approx([0.94295585, 1.27990873, 1.72028108], abs=1e-8)
    for (own, other), expected in FIRST_ORDER.items():
        plus, minus = (
            np.hypot(*weak().fits[0].coefficient(1, (own, sign * other, 0))) / 0.001
            for sign in (1, -1)
        )
        assert plus == pytest.approx(expected, rel=0.005)
        assert minus == pytest.approx(plus, rel=1e-3)  # the Winfree form


def test_the_tabulated_first_order_is_what_is_measured_on_the_cycles():
    system = system_of(load_network(CHAIN))
    phases = np.random.default_rng(0).uniform(-9, 9, (3, 20))
    measured = system.measure(system.on_cycles(phases), 0.1)[1]
    assert system.first_order(phases, 0.1) == pytest.approx(measured, abs=1e-9)


def test_no_first_order_mode_is_spurious():
    for k, count in enumerate((8, 16, 8)):
        modes = weak().modes[weak().powers[k] < 1.5]
        assert len(modes) == count
        assert (modes[:, k] % 2 == 1).all()
        assert (np.count_nonzero(modes, axis=1) == 2).all()


def test_second_order_modes_are_the_papers():
    for k, count in enumerate((52, 62, 52)):
        modes = weak().modes[with_power(weak(), k, 2)]
        assert len(modes) == count
        assert set(SECOND_ORDER[k]) <= set(map(tuple, modes[:9].tolist()))


@pytest.mark.slow
def test_one_trajectory_gives_the_small_epsilon_limit():
    result = reconstruct(load_network(CHAIN), [0.01, 0.005], protocol="trajectory", samples=10**5)
    for k, count in enumerate((8, 16, 8)):
        largest = with_power(weak(), k, 2)[:8]
        limit = weak().amplitudes[0, k, largest] / 0.001**2
        assert result.amplitudes[0, k, largest] / 0.01**2 == pytest.approx(limit, rel=0.03)
        assert (result.powers[k] < 1.5).sum() == count
    for (own, other), expected in FIRST_ORDER.items():
        found = np.hypot(*result.fits[0].coefficient(1, (own, other, 0))) / 0.01
        assert found == pytest.approx(expected, rel=0.005)


@pytest.mark.slow
def test_stronger_coupling_shows_third_and_fourth_powers():
    result = reconstruct(load_network(CHAIN), [0.04, 0.06, 0.08, 0.1, 0.15])
    for k in range(3):
        third, fourth = (result.modes[with_power(result, k, power)] for power in (3, 4))
        assert min(len(third), len(fourth)) > 20
        # Each power of ε adds one link, and so changes the parity of the middle index.
        # At such ε, a few tiny modes of order 5 and 6 bend enough to pass for lower ones.
        assert np.mean(third[:, 1] % 2 == 1) > 0.9
        assert np.mean(fourth[:, 1] % 2 == 0) > 0.9
