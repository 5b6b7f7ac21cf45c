"""No angle that stands still in a locked state may be averaged away."""

import numpy as np
import pytest
from flint import fmpz_mat
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import symred
from symred.analysis.angles import _lattice_basis

CHAIN = {"omega": 1, "omega_2": 1.25, "c": 1, "beta": 0, "alpha": 0}
TRIPLE = """
nodes = 3
oscillators = { omega = [1, 1, 2.25], alpha = 0 }
coupling = { 1 = "A_2 + A_3*conj(A_1)", 2 = "A_1 + A_3*conj(A_2)", 3 = "A_1^2 + A_2^2" }
"""


def test_a_named_angle_and_an_exact_resonance_keep_their_sum():
    """The expected values are those of the exact rotating waves."""
    found = symred.states("chain:3", 3, slow="phi_1 - phi_2", epsilon=[0.09, 0.12], values=CHAIN)
    stable = [state for state in found.states if state.stable]
    for state, phase, rate in zip(stable, (1.1957, 0.7782), (-0.0370, -0.0919), strict=True):
        assert state.phases == pytest.approx([0, phase, 0], abs=3e-3)
        assert state.eigenvalues[0] == pytest.approx(rate, abs=2e-4)
        assert state.full.eigenvalue == pytest.approx(rate, abs=5e-5)


def test_like_nodes_stay_together_under_two_to_one_locking(states):
    """The expected values are those of a simulation."""
    found = states(TRIPLE, "--slow", "2*phi_1 - phi_3", "--epsilon", 0.09, "--order", 4)
    assert found["states"][0]["phases"] == pytest.approx([0, 0, 0.6993], abs=3e-4)
    assert found["states"][0]["eigenvalues"][0]["re"] == pytest.approx(-0.2891, abs=2e-4)
    assert "averaged away" not in found["notes"]


def test_a_resonance_of_three_frequencies_enlarges_the_span():
    values = CHAIN | {"omega_3": 1.5}  # θ_1 − 2θ_2 + θ_3 is exactly resonant, from order 2
    one, both = (
        symred.states("chain:3", 3, slow=slow, epsilon=0.3, values=values).states
        for slow in ("phi_1 - phi_2", ["phi_1 - phi_2", "phi_1 - phi_3"])
    )
    assert one == both != ()


def test_a_resonance_of_high_order_is_the_default_if_nothing_else_locks():
    network = {"nodes": 1, "time": "t", "oscillators": {"omega": 1, "alpha": 0}}
    network["coupling"] = {"1": "cos(3*t)"}
    assert "Slow angle: θ_drive - 3θ_1" in str(symred.states(network, 3, epsilon=0.3))


@pytest.mark.parametrize(
    ("slow", "has_note"), [(["phi_1 - phi_2"], True), (["phi_1 - phi_2", "phi_1 - phi_3"], False)]
)
def test_derive_keeps_its_meaning_and_names_the_angle_to_add(cli, slow, has_note):
    values = [word for name, value in CHAIN.items() for word in ("--set", f"{name}={value}")]
    done = cli("derive", "chain:3", "--order", 1, *values, *(f"--slow={x}" for x in slow))
    assert ('add --slow "phi_1 - phi_3"' in done.err) == has_note


def test_a_normal_form_that_lost_such_an_angle_is_refused():
    result = symred.derive("chain:3", 2, slow="phi_1 - phi_2", values=CHAIN)
    with pytest.raises(symred.InputError, match="stands still in a locked state; add slow="):
        symred.states(result, epsilon=0.1)


@settings(max_examples=20)
@given(st.lists(st.lists(st.sampled_from([0, 0, 1, -1, 2]), min_size=5, max_size=5), max_size=4))
def test_the_basis_is_the_hermite_form(rows):
    modes = np.array([*rows, [0, 1, 0, 0, -1]], dtype=float)
    matrix, lift = (each.toarray() for each in _lattice_basis(sparse.csr_array(modes)))
    echelon = fmpz_mat(modes[:, ::-1].astype(int).tolist()).hnf().tolist()
    expected = np.array(echelon, dtype=float)[::-1, ::-1]
    assert matrix.tolist() == expected[expected.any(axis=1)].tolist()
    assert matrix @ lift == pytest.approx(np.eye(len(matrix)))


def test_a_range_keeps_its_own_resonance_beside_a_permanent_one():
    """Node 1 obeys dψ/dt = 2 − ν − 2ε sin ψ, and node 2 follows it through a stronger link."""
    network = {
        "nodes": 2,
        "time": "t",
        "oscillators": {"omega": 1, "alpha": 0},
        "coupling": {1: "conj(A_1)*exp(I*nu*t)", 2: "2*A_1"},
        "values": {"nu": 2},
    }
    (found,) = symred.states(network, 1, range="nu", epsilon=0.05, at="sync").ranges
    assert (found.low, found.high) == pytest.approx((1.9, 2.1), abs=1e-4)
    with pytest.raises(symred.InputError, match="needs one slow angle, and there are 2"):
        symred.states(network, 1, range="nu", epsilon=0.05)
