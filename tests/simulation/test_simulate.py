"""The command `simulate`: its start, its samples, its outputs and its refusals."""

import csv
import io
import json
import pickle
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure
from scipy.optimize import brentq

import symred
from symred.results.fourier import FourierSeries
from symred.simulation.rates import rates_of

VALUES = {"omega_1": 1, "omega_2": 1.3, "alpha": 0.5, "c": 1, "beta": 0.3}
EQUAL = {"omega": 1, "alpha": 0.5, "c": 1, "beta": 0.3}
PAIR = ("chain:2", *(f"--set={name}={value}" for name, value in VALUES.items()))
SHORT = (*PAIR, "--epsilon", 0.1, "--time", 2, "--samples", 5, "--order", "2,1")


@pytest.fixture(scope="module")
def run():
    return symred.simulate("chain:2", 0.1, 2, [1, 2], samples=5, values=VALUES)


def test_json_has_the_arrays_of_the_python_function(cli, run):
    assert json.loads(cli("simulate", *SHORT, "--format", "json").out) == {
        "format": 2,
        "nodes": ["1", "2"],
        "epsilon": 0.1,
        "t": [0, 0.5, 1, 1.5, 2],
        "full": run.full.tolist(),
        "orders": {"1": run.orders[1].tolist(), "2": run.orders[2].tolist()},
    }


def test_csv_npz_and_the_frame_have_the_same_numbers(cli, run, tmp_path):
    head, *rows = csv.reader(io.StringIO(cli("simulate", *SHORT, "--format", "csv").out))
    assert head == ["t", "full_1", "full_2", "order1_1", "order1_2", "order2_1", "order2_2"]
    expected = np.vstack([run.t, run.full, *run.orders.values()]).T
    assert np.array(rows, dtype=float).tolist() == expected.tolist()
    assert cli("simulate", *SHORT, "-o", tmp_path / "a.npz").status == 0
    run.save(tmp_path / "b.npz")
    assert (tmp_path / "a.npz").read_bytes() == (tmp_path / "b.npz").read_bytes()
    with np.load(tmp_path / "a.npz") as arrays:
        assert (arrays["order2"] == run.orders[2]).all() and (arrays["states"] == run.states).all()
    assert (pickle.loads(pickle.dumps(run)).full == run.full).all()
    pytest.importorskip("pandas")
    frame = run.to_frame().reset_index()
    assert list(frame) == head and frame.to_numpy().tolist() == expected.tolist()


def test_the_table_has_the_exact_frequency_of_a_delayed_pair(cli):
    words = ("complete:2", "--delay", 2, *(f"--set={k}={v}" for k, v in EQUAL.items()))
    out = cli("simulate", *words, "--epsilon", 0.05, "--time", 40, "--start", "sync").out

    def excess(omega):
        return 1 + 0.05 * (np.sin(0.3 - 2 * omega) - 0.5 * np.cos(0.3 - 2 * omega)) - omega

    exact, lines = brentq(excess, 0.5, 1.5), out.splitlines()
    assert lines[3].split() == ["node", "uncoupled", "full", "order", "2"]
    _, _, full, second = map(float, lines[4].split())
    assert full == pytest.approx(exact, abs=1e-7)
    assert float(lines[-1].split()[2]) == pytest.approx(abs(second - exact), rel=0.05)


@settings(max_examples=8, deadline=None)
@given(st.integers(2, 40), st.floats(-0.3, 0.3), st.floats(-20, 20))
def test_the_samples_do_not_change_the_unwrapped_phases(samples, epsilon, phase):
    """Even two samples, a dozen periods and several phase slips apart, count the turns."""
    options = {"values": VALUES, "start": [0, phase]}
    few = symred.simulate("chain:2", epsilon, 80, samples=samples, **options)
    many = symred.simulate("chain:2", epsilon, 80, samples=200 * (samples - 1) + 1, **options)
    assert few.full[:, 0] == pytest.approx([0, phase], abs=1e-12)
    assert few.full == pytest.approx(many.full[:, ::200], abs=1e-7)
    assert few.orders[2] == pytest.approx(many.orders[2][:, ::200], abs=1e-7)
    wrapped = symred.phases(symred.load_network("chain:2", VALUES), many.states)[0]
    assert np.ptp(np.unwrap(wrapped) - many.full, axis=1).max() < 1e-9


@pytest.mark.slow
def test_memory_follows_the_samples_and_not_the_steps(monkeypatch):
    monkeypatch.setattr("symred.numeric.system._MAX_BLOCK_STATES", 32)

    def peak(time):
        tracemalloc.start()
        symred.simulate("chain:2", 0.4, time, 1, samples=3, start="sync", values=EQUAL)
        try:
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(1)  # imports and caches
    assert peak(600) < 1.3 * peak(60)


def test_a_large_ring_keeps_the_exact_frequency_of_its_twisted_state():
    run = symred.simulate("ring:300", 0.1, 20, 1, start="twist:30", values=EQUAL)
    exact = 1 + 0.2 * np.cos(np.pi / 5) * (np.sin(0.3) - 0.5 * np.cos(0.3))
    assert run.frequencies["full"] == pytest.approx(np.full(300, exact), abs=1e-9)
    assert run.frequencies[1] == pytest.approx(np.full(300, exact), abs=1e-9)
    assert run.plot().axes[0].get_ylabel() == "order parameter $R$"


@pytest.mark.parametrize("highest", [1, 12])
def test_the_rates_of_a_solver_are_the_series(highest):
    """With 12 harmonics, the exponentials are split into factors."""
    random = np.random.default_rng(0)
    modes = np.unique(random.integers(-highest, highest + 1, (4000, 3)), axis=0)
    phasors = random.normal(size=(3, len(modes), 2)) @ [1, 1j] * (random.random(len(modes)) < 0.8)
    series = FourierSeries(phasors, modes.astype(float))
    omega, start, deviations = random.normal(size=(3, 3))
    expected = series(start + 0.7 * omega + deviations)
    assert rates_of(series, omega, start)(0.7, deviations) == pytest.approx(expected, abs=1e-11)


def test_the_seed_chooses_the_start_but_a_drive_starts_at_zero():
    forced = {"nodes": 1, "time": "t", "oscillators": {"omega": 1, "alpha": 0}}
    forced["coupling"] = {"1": "exp(I * t)"}
    first, second = (symred.simulate(forced, 0.1, 1, seed=seed).full[:, 0] for seed in (0, 1))
    assert first[0] != second[0] and first[1] == second[1] == 0


def test_the_plot_shows_the_differences_in_given_axes(run, tmp_path):
    axes = Figure().add_subplot()
    assert run.plot(tmp_path / "run.svg", ax=axes) is axes.figure
    assert [line.get_label() for line in axes.lines] == ["full", "order 1", "order 2"]
    assert axes.lines[2].get_ydata() == pytest.approx(run.orders[2][1] - run.orders[2][0])
    assert not axes.get_title() and (tmp_path / "run.svg").stat().st_size


def test_a_far_drift_is_removed_by_the_number_in_the_label():
    run = symred.simulate("chain:2", 0.02, 200, values=VALUES)
    (axes,) = run.plot().axes
    drift = float(axes.get_ylabel().split(" - ")[-1].removesuffix(r"\,t$"))
    assert axes.lines[0].get_ydata() == pytest.approx(run.full[1] - run.full[0] - drift * run.t)
    assert np.ptp(axes.lines[0].get_ydata()) < 1


def test_the_leaves_of_a_detuned_hub_are_drawn_against_each_other():
    values = {"omega": 1, "omega_1": 2.5, "c": 1, "beta": 0, "alpha": 0.5}
    run = symred.simulate("star:3", 0.1, 40, order=1, start=[0, 0, 1], values=values)
    (axes,) = run.plot().axes
    assert axes.lines[2].get_ydata() == pytest.approx(run.full[2] - run.full[1])


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("--time", 0), "time must be one number above 0"),
        (("--time", 1e12), "would take hours"),
        (("--samples", 1), "samples must be an integer, 2 or more"),
        (("--samples", 10**10), "the limit is --samples"),
        (("--order", "0"), "order must be"),
        (("--order", "1;2"), "is not like"),
        (("--start", "0,1,2"), "--start '0,1,2': expected a phase for each of 2"),
        (("--epsilon", "nan"), "finite"),
        (("--epsilon", 5, "--order", 1, "--start", "0,pi"), "negative amplitude"),
        (("--epsilon", 0.4, "--normal-form"), "small divisor with --slow"),
        (("--set", "alpha=a"), "needs values for a"),
        (("--cutoff", 0.01), "is for a [model]"),
        (("--format", "latex"), "invalid choice"),
    ],
)
def test_refusals(cli, words, message):
    done = cli("simulate", *PAIR, "--epsilon", 0.1, "--time", 1, *words)
    assert (done.status, done.out) == (2, "")
    assert message in done.err


@pytest.mark.parametrize(
    ("coupling", "cause"), [("A_1^3 * conj(A_1)^2", "blew up"), ("-1.5 * A_1", "fallen to zero")]
)
def test_full_equations_that_stop_oscillating_say_so(coupling, cause):
    network = {"nodes": 1, "oscillators": {"omega": 1, "alpha": 0}, "coupling": {"1": coupling}}
    with pytest.raises(symred.InputError, match=f"the full equations fail before t = .*{cause}"):
        symred.simulate(network, 1, 100, 1)
