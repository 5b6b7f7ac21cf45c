"""The studies of docs/studies.md, against their full equations and other people's results.

The comparisons with Park and Wilson are in tests/analysis/test_full_equations.py and
tests/cycles/test_spiking.py.
"""

from pathlib import Path

import numpy as np
import pytest
import sympy
from scipy.integrate import solve_ivp

import symred
from symred.reduction.derive import derive
from symred.validation.residual import residuals

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    ("name", "values", "options"),
    [
        ("remote_chain", {}, {"slow": "phi_1 - phi_3"}),
        ("remote_feedforward", {}, {"normal_form": True}),
        ("hypernetwork", {}, {"normal_form": True}),
        ("sheared_pair", {"q": 1, "d": 2}, {}),
        ("mean_field", {}, {}),
        ("delayed_pair", {}, {}),
        ("nanomechanical_ring", {}, {}),
        ("nonlocal_ring", {}, {}),
        ("connectome", {}, {}),
    ],
)
def test_each_result_solves_the_full_equations(name, values, options):
    network = symred.load_network(f"examples/{name}.toml", values)
    assert residuals(network, derive(network, 2, amplitudes=True, **options)).max() < 1e-12


def around(found):
    """Just outside, just inside, and again at the upper end."""
    (extent,) = found.ranges
    middle, half = (extent.high + extent.low) / 2, (extent.high - extent.low) / 2
    return middle + half * np.array([-1.02, -0.98, 0.98, 1.02])


def slips(angle):
    return list(np.ptp(np.unwrap(angle)[:, angle.shape[1] // 10 :], axis=1) > 2 * np.pi)


def test_the_ends_of_the_chain_lock_within_their_range():
    options = {"slow": "phi_1 - phi_3", "range": "omega_3", "epsilon": 0.1}
    omega = np.array(
        [[1] * 4, [0.2] * 4, around(symred.states("examples/remote_chain.toml", 4, **options))]
    )

    def flow(_, flat):
        A = flat.reshape(3, 4)
        own = 1j * (omega - 1) + (1 + 0.4j) * (1 - abs(A) ** 2)  # in the frame of the ends
        return (own * A + 0.1 * np.array([A[1], A[0] + A[2], A[1]])).ravel()

    times = np.arange(0, 10_000, 50)
    A = solve_ivp(flow, (0, 10_000), np.ones(12, complex), "DOP853", times, rtol=1e-7, atol=1e-7).y
    assert slips(np.angle(A[:4] / A[8:])) == [True, False, False, True]


def test_the_van_der_pol_oscillator_locks_within_its_tongue():
    path = "examples/forced_van_der_pol.toml"
    nu = around(symred.states(path, 3, range="nu", epsilon=0.2))
    assert symred.verify(path, 2, slow="phi_1 - phi_drive")

    def flow(t, state):
        x, v = state.reshape(2, 4)
        return np.concatenate([v, (1 - x**2) * v - x + 0.2 * np.cos(nu * t)])

    times = np.arange(0, 2000, 0.5)
    x, v = solve_ivp(flow, (0, 2000), np.ones(8), "DOP853", times, rtol=1e-7, atol=1e-7).y.reshape(
        2, 4, -1
    )
    assert slips(np.arctan2(-v, x) - nu[:, None] * times) == [True, False, False, True]


@pytest.mark.parametrize(
    ("name", "state", "boundary"),
    [("mean_field", "splay", 0.3225), ("nonlocal_ring", "sync", 0.377)],
)
def test_the_boundaries_of_the_full_equations(name, state, boundary):
    epsilons = [boundary - 0.001, boundary + 0.001]
    found = symred.states(f"examples/{name}.toml", 2, at=state, epsilon=epsilons)
    below, above = (each.full.eigenvalue.real > 1e-7 for each in found.states)
    assert below != above


def test_the_listening_end_of_the_chain_joins_the_other_at_the_derived_rate():
    nu, gamma, epsilon = np.array([1, 2, 1]), np.array([-1, 1, -1]), 0.05

    def flow(_, Z):
        own = 1 + 1j * (nu - 2) - (1 + 1j * gamma) * abs(Z) ** 2  # in the frame of the ends
        return own * Z + epsilon * Z[[1, 0, 1]]

    times, start = np.arange(20, 1000, 0.5), np.exp([0, 0, 1e-4j])
    Z = solve_ivp(flow, (0, 1000), start, "DOP853", times, rtol=1e-9, atol=1e-11).y
    rate = np.polyfit(times, np.log(np.angle(Z[2] / Z[0])), 1)[0]
    found = symred.states("examples/remote_feedforward.toml", at="sync", slow="phi_1 - phi_3")
    (eigenvalue,) = found.states[0].eigenvalues
    derived = float(eigenvalue.subs("epsilon", epsilon))
    assert derived == pytest.approx(-(epsilon**2) / 5)
    assert rate == pytest.approx(derived, rel=0.05)


@pytest.mark.parametrize("count", [2, 3, 4, 5])
def test_the_second_order_of_bick_boehle_and_kuehn(count):
    """The formula is theirs, at δ = 0: tobiasboehle/HigherOrderPhaseReductions at e23c814."""
    network = {
        "nodes": count,
        "radial": {"growth": "m * R * (R - 1)", "frequency": "omega", "radius": 1},
        "oscillators": {"omega": "omega"},
        "graph": {"ring": f"1/{count}", "lag": "beta", "diffusive": True},
    }
    result = symred.derive(network, 2, nodes=[1])
    ours = (result.equation(1) - result.equation(1, order=1)) / result.epsilon**2

    # Each term is a product of order parameters, and so a mean over pairs of nodes.
    m, beta, own = sympy.Symbol("m"), sympy.Symbol("beta"), result.phases[0]
    theirs = sum(
        sympy.sin(first + second - 2 * own + 2 * beta)
        - sympy.sin(first - own + 2 * beta)
        - sympy.sin(2 * first - second - own)
        for first in result.phases
        for second in result.phases
    ) / (2 * m * count**2)
    assert sympy.expand((ours - theirs).rewrite(sympy.exp)) == 0


def test_the_table_of_examples_lists_every_network():
    table = Path("examples/README.md").read_text(encoding="utf-8")
    names = [path.name for path in Path("examples").glob("*.toml")]
    assert names
    assert [name for name in names if f"]({name})" not in table] == []
