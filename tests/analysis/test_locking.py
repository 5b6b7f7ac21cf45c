"""States at a given ε and locking ranges, against the full equations."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq, minimize_scalar

import symred

PAIR = {"omega_1": 1, "c": 1, "beta": 0.2, "alpha": 0.3}
FORCED = """
nodes = 1
time = "t"
oscillators = { omega = 1, alpha = 0 }
coupling = { 1 = "exp(I*nu*t)" }
"""


def leading(entry):
    return complex(entry["re"], entry["im"])


@pytest.mark.slow
def test_a_detuned_pair_locks_as_a_simulation_does(states):
    found = states("chain:2", "--epsilon", "0.05,0.15", "--order", 10, omega_2=1.2, **PAIR)
    stable, unstable = found["states"]
    assert (stable["epsilon"], stable["stable"], unstable["stable"]) == (0.15, True, False)
    assert "1:1" in found["notes"]
    assert "may miss" in found["notes"]

    def rates(_, a):
        own = 1j * np.array([1, 1.2]) + (1 + 0.3j) * (1 - abs(a) ** 2)
        return own * a + 0.15 * np.exp(0.2j) * a[::-1]

    a = solve_ivp(rates, (0, 100), [1 + 0j, 1j], "DOP853", rtol=1e-11, atol=1e-11).y[:, -1]
    phases, frequency = np.angle(a / a[0]) - 0.3 * np.log(abs(a / a[0])), (rates(0, a) / a).imag[0]
    assert stable["phases"] == pytest.approx(phases, abs=1e-6)
    assert stable["frequency"] == pytest.approx(frequency, abs=1e-6)
    assert stable["full"]["frequency"] == pytest.approx(frequency, abs=1e-9)
    for state in (stable, unstable):
        assert state["eigenvalues"] == [pytest.approx(state["full"]["eigenvalue"], abs=1e-5)]


def test_the_full_equations_give_the_exact_eigenvalue(states, park_wilson):
    found = states(park_wilson, "--at", "-0.1,0.1", "--epsilon", "-0.05,0.3", q=1, d=2)
    for state, x in zip(found["states"], (-0.05, 0.3), strict=True):
        exact = max(np.roots([1, 2 + 4 * x, 4 * x * (5 * x - 1)]))
        assert (state["epsilon"], state["phases"]) == (x, [0, 0])
        assert leading(state["full"]["eigenvalue"]) == pytest.approx(exact, abs=1e-9)
    assert "may not hold" in found["notes"]


def test_a_note_tells_of_a_state_that_is_not_what_it_seems(states, park_wilson):
    def notes(state, epsilon):
        return states(park_wilson, "--at", state, "--epsilon", epsilon, q=1, d=2)["notes"]

    # The amplitudes of antiphase start to oscillate at ε = 1/4.
    assert "other stability in the full equations" in notes("0,pi", 0.26)
    assert "other stability" not in notes("0,pi", 0.24)
    assert "far from that of --at" in notes("0,1.8", 0.01)
    assert notes("0,3", 0.01) == ""


def test_an_eigenvalue_that_the_full_equations_cannot_resolve_is_left_out(states, park_wilson):
    found = states(park_wilson, "--at", "sync", "--epsilon", "0,1e-12,1e-6", q=1, d=2)
    tiny, small = found["states"]
    assert (tiny["eigenvalues"][0]["re"] / 1e-12, tiny["full"]) == (pytest.approx(2), None)
    assert small["full"]["eigenvalue"]["re"] == pytest.approx(2e-6, rel=1e-4)
    assert "ε = 0 is left out" in found["notes"]


def test_a_formula_may_start_the_search_of_a_range(states):
    values = {"omega": 1, "c": "K", "beta": 0, "alpha": 0, "K": "1/100"}
    found = states("chain:2", "--range", "K", "--epsilon", 0.1, "--order", 1, **values)
    assert "from -0.0902 to 0.11," in found["notes"]


@pytest.mark.slow
def test_a_search_finds_every_twist_and_the_same_each_time():
    ring = symred.load_network("ring:5", {"omega": 1, "c": 1, "beta": 0.1, "alpha": 0.2})
    found = symred.states(ring, 1, epsilon=0.1)
    twists = [state.phases[1] * 5 / (2 * np.pi) for state in found.states if state.stable]
    assert twists == pytest.approx([-1, 0, 1])
    assert symred.states(ring, 1, epsilon=0.1, at="splay").states[0] in found.states


@pytest.mark.slow
def test_a_continuum_of_states_is_listed_once(states):
    found = states("complete:5", "--epsilon", 0.1, "--order", 1, omega=1, c=1, beta=0, alpha=0)
    # Synchrony, 5 + 10 ways to split into two clusters, and incoherence.
    assert len(found["states"]) == 17
    assert "continuum" in found["notes"]


@pytest.mark.slow
def test_the_stable_state_of_many_nodes_is_found_and_comes_first():
    values = {"omega": np.linspace(1, 1.02, 6), "c": 1, "beta": 0, "alpha": 0}
    found = symred.states(symred.load_network("chain:6", values), 1, epsilon=0.1)
    # In a chain, each link carries the detuning of all nodes before it.
    steps = np.arcsin(np.cumsum(1.01 - values["omega"])[:-1] / 0.1)
    assert found.states[0].phases == pytest.approx([0, *np.cumsum(steps)])
    assert f"{len(found.states) - 9} more, not stable" in str(found)


def test_remote_synchrony_until_the_coupling_bridges_the_frequencies(states):
    chain = {"omega": 0, "omega_2": 0.5, "c": 1, "beta": 0, "alpha": -0.5}
    (weak,) = states("chain:3", "--at", "sync", "--epsilon", 0.02, "--order", 4, **chain)["states"]
    assert weak["eigenvalues"][0]["re"] / 0.02**2 == pytest.approx(1.420, abs=0.002)
    assert weak["full"] is None
    (strong,) = states("chain:3", "--at", "sync", "--epsilon", 0.3, **chain)["states"]
    assert len(strong["eigenvalues"]) == 2
    assert "frequencies" not in strong


def test_the_forced_oscillator_locks_over_the_published_range(states):
    (found,) = states(FORCED, "--range", "nu", "--epsilon", 0.1, "--order", 8)["ranges"]
    expected = {"epsilon": 0.1, "from": 1 - 0.100126181, "to": 1 + 0.100126181}
    assert found == pytest.approx(expected, abs=1e-9)


def test_a_drive_fixes_the_frequency(states):
    stable, _ = states(FORCED, "--epsilon", 0.1, "--order", 8, nu=1.05)["states"]
    r = brentq(lambda r: r**2 * ((1 - r**2) ** 2 + 0.05**2) - 0.01, 1, 2)
    exact = 1 - 2 * r**2 + np.sqrt(r**4 - 0.05**2)
    assert stable["frequency"] == pytest.approx(1.05) == stable["full"]["frequency"]
    assert leading(stable["full"]["eigenvalue"]) == pytest.approx(exact, abs=1e-9)
    assert leading(stable["eigenvalues"][0]) == pytest.approx(exact, abs=1e-7)
    (series,) = states(FORCED, "--at", "pi", "--order", 2, nu=1)["states"]
    assert series["eigenvalues"][0]["re"] == pytest.approx([0, 1, 0.5])


@pytest.mark.parametrize(
    ("omega", "forcing"),
    [(-1, "exp(-I*nu*t)"), (-1, "2*cos(nu*t)"), (1, "2*cos(nu*t)"), (1, "exp(-I*nu*t)")],
)
def test_a_forcing_locks_in_the_sense_in_which_it_acts(states, omega, forcing):
    network = FORCED.replace("omega = 1", f"omega = {omega}").replace("exp(I*nu*t)", forcing)
    (found,) = states(network, "--range", "nu", "--epsilon", 0.05, "--order", 1)["ranges"]
    tip = -omega if "exp" in forcing else 1
    assert [found["from"], found["to"]] == pytest.approx([tip - 0.05, tip + 0.05])


@pytest.mark.parametrize("question", [{"range": "nu"}, {"at": "sync"}])
def test_drives_in_a_whole_ratio_are_refused(question, tmp_path):
    path = tmp_path / "network.toml"
    path.write_text(FORCED.replace("t)", "t) + conj(A_1) * exp(2*I*nu*t)") + "values = { nu = 1 }")
    with pytest.raises(symred.InputError, match="in an integer ratio"):
        symred.states(path, 1, epsilon=0.01, **question)


def test_the_harmonics_of_a_free_oscillator_force_together(states):
    network = """
    nodes = 2
    oscillators = { omega = [1, "nu"], alpha = 0 }
    coupling = { 1 = "A_2 + conj(A_1) * A_2^2" }
    """
    (found,) = states(network, "--range", "nu", "--epsilon", 0.01, "--order", 1)["ranges"]
    psi = np.linspace(0, np.pi, 100_001)
    assert found["to"] == pytest.approx(1 + 0.01 * max(np.sin(psi) + np.sin(2 * psi)), abs=1e-9)


def test_a_range_tells_of_a_small_divisor_at_its_tip(states):
    values = {"omega": 1, "omega_1": "w", "omega_3": 1.001, "c": 1, "beta": 0, "alpha": 0}
    words = "--slow", "phi_1 - phi_2", "--range", "w", "--epsilon", 1e-4, "--order", 1
    assert "--slow" in states("chain:3", *words, **values)["notes"]


def test_the_range_of_a_damping_is_refused():
    own = {"mu": [1, "m", 1], "nu": 1, "beta": 1, "gamma": 0}
    network = symred.load_network({"nodes": 3, "dimensional": own})
    with pytest.raises(symred.InputError, match="range m: the mu of a damped node"):
        symred.states(network, range="m", near=-1, epsilon=0.1)


def test_two_to_one_locking_through_slow(states):
    pumped = FORCED.replace("exp(", "conj(A_1) * exp(")
    words = "--slow", "2*phi_1 - phi_drive", "--range", "nu", "--epsilon", "0.1,-0.2"
    ends = [[each["from"], each["to"]] for each in states(pumped, *words)["ranges"]]
    assert np.array(ends) == pytest.approx(np.array([[1.8, 2.2], [1.6, 2.4]]))


@pytest.mark.slow
def test_a_tongue_that_is_narrower_than_its_shift(states):
    """Node 2 drives node 1 alone, which is a forcing, and the diffusive term shifts the tongue."""
    network = """
    nodes = 2
    oscillators = { omega = ["3 + delta", 3], alpha = 0 }
    coupling = { 1 = "A_2 / 100 - I*A_1" }
    """
    (found,) = states(network, "--range", "delta", "--epsilon", 0.5, "--order", 12)["ranges"]
    half = -minimize_scalar(lambda x: -np.sqrt(0.005**2 / (1 + x) - x**2), bounds=(-1e-3, 1e-3)).fun
    assert [found["from"], found["to"]] == pytest.approx([0.5 - half, 0.5 + half], abs=1e-10)


def test_the_range_of_a_strength_is_open():
    pair = symred.load_network("chain:2", PAIR | {"omega_2": 1.2, "c": "K", "alpha": 0})
    least = 1 / np.cos(0.2)
    below, above = symred.states(pair, 1, range="K", epsilon=0.1).ranges
    assert (below.low, above.high) == (None, None)
    assert (below.high, above.low) == pytest.approx((-least, least))


@pytest.mark.slow
def test_a_lag_has_many_ranges():
    pair = symred.load_network("chain:2", PAIR | {"omega_2": 1.1, "beta": "b", "alpha": 0})
    found = symred.states(pair, 1, range="b", near=0.5, epsilon=0.1).ranges
    ends = [end * 3 / np.pi for each in found for end in each[1:] if end is not None]
    assert ends == pytest.approx([-4, -2, -1, 1, 2, 4, 5])


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("chain:2", "name a state with --at, or give --epsilon"),
        ("chain:2 --epsilon 0.1", "use --set for alpha"),
        ("chain:2 --epsilon 0", "not 0"),
        ("chain:2 --epsilon nan", "must be finite"),
        ("chain:2 --range omega_1", "--range needs --epsilon"),
        ("chain:2 --range omgea_1 --epsilon 0.1", "--range omgea_1: unknown parameter"),
        ("chain:2 --range omega_1 --epsilon 0.1", "numbers for all else"),
        ("chain:3 ALL --range omega_1 --epsilon 0.1", "one slow angle, and there are 2"),
        ("chain:2 ALL --at snyc", "did you mean 'sync'"),
        ("chain:2 ALL --at twist:0.5", "an integer Q"),
        ("chain:2 ALL --at 0,1,2", "each of 2 oscillators, not 3"),
        ("chain:2 ALL --at 0,I", "must be real"),
        ("chain:2 ALL --set omega_2=3 --at sync --epsilon 0.1", "no locked state was found near"),
        ("chain:2 ALL --set omega_2=3 --normal-form --epsilon 0.1", "no slow angle"),
        ("chain:3 --diffusive --set omega=1 --at sync", "no symmetry gives"),
        ("chain:1 --at sync", "no slow angle"),
        ("chain:2 ALL --epsilon 1e200", "too large"),
        ("ring:30 ALL --epsilon 0.1", "name a state with --at"),
    ],
)
def test_refusals(cli, words, message):
    values = "--set omega=1 --set c=1 --set beta=0 --set alpha=0"
    done = cli("states", *words.replace("ALL", values).split())
    assert (done.status, done.out) == (2, "")
    assert message in done.err


def test_a_second_drive_that_stands_still_is_refused(tmp_path):
    path = tmp_path / "network.toml"
    path.write_text(FORCED.replace("t)", "t) + exp(I*b*t)") + "values = { nu = 1, b = 0 }")
    with pytest.raises(symred.InputError, match="frequency 0 is a constant"):
        symred.states(path, 1, epsilon=0.01)


def test_a_range_keeps_the_resonance_that_its_value_is_on(states):
    network = FORCED.replace("t)", "t) * conj(A_1)")
    found = states(network, "--range", "nu", "--epsilon", 0.01, "--order", 1, nu=2)
    (span,) = found["ranges"]
    assert [span["from"], span["to"]] == pytest.approx([1.98, 2.02])  # ψ′ = ν − 2 − 2ε sin ψ


@pytest.mark.parametrize(
    ("nu", "omega", "start", "inverse"),
    [("2*pi/x", 1, 13, lambda nu: 2 * np.pi / nu), ("exp(x)", 1000, 1, np.log)],
)
def test_a_parameter_that_tunes_a_frequency_steeply(nu, omega, start, inverse, states):
    network = FORCED.replace("omega = 1", f"omega = {omega}")
    found = states(network, "--range", "x", "--epsilon", 0.01, "--order", 1, nu=nu, x=start)
    (span,) = found["ranges"]
    ends = sorted(inverse(omega + np.array([-0.01, 0.01])))
    assert [span["from"], span["to"]] == pytest.approx(ends, abs=1e-9)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--range", "omega_1", "--epsilon", 0.01], "the file itself fixes omega"),
        (["--epsilon", 1e-320], "too small"),
    ],
)
def test_refusals_name_the_cause(words, message, cli, tmp_path):
    path = tmp_path / "network.toml"
    path.write_text(FORCED + "values = { nu = 1 }")
    done = cli("states", path, *words)
    assert done.status == 2 and message in done.err


@pytest.mark.parametrize(("mu", "is_doubtful"), [(1, False), (0.001, True)])
def test_a_tongue_says_when_the_series_fails_inside_it(mu, is_doubtful, states):
    found = states(FORCED, "--range", "nu", "--epsilon", 0.1, mu=mu)
    assert ("the series may not hold" in found["notes"]) == is_doubtful


def test_a_pole_of_the_detuning_is_no_range(states):
    found = states(FORCED, "--range", "x", "--epsilon", 0.01, "--order", 1, nu="1 + 1/x + x")
    assert found["ranges"] == []  # |ν − 1| ≥ 2, but it changes its sign at x = 0


def test_a_start_near_another_tongue_gets_a_hint(states):
    network = FORCED.replace("exp(I*nu*t)", "cos(nu*t) * conj(A_1)")
    found = states(network, "--range", "nu", "--epsilon", 0.05, nu=2.01)
    assert '--slow "2*phi_1 - phi_drive"' in found["notes"]


def test_every_state_of_a_forced_pair_has_its_wave(states):
    network = """
    nodes = 2
    time = "t"
    oscillators = { omega = [1, 1.004], alpha = 0.5 }
    link = [{ from = 1, to = 2, strength = 1, lag = 0.3, both = true }]
    coupling = { 1 = "exp(I*1.002*t)" }
    """
    found = states(network, "--epsilon", 0.02, "--order", 4)["states"]
    assert len(found) == 4
    for state in found:
        assert state["full"]["eigenvalue"] == pytest.approx(state["eigenvalues"][0], abs=1e-6)
