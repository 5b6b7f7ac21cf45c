"""Sweeps of parameters, and what the Python API offers around them."""

import json
import re
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from analysis import exact
from matplotlib.figure import Figure

import symred
from symred.analysis import equations, families

TRIANGLE = {"omega": 1, "c": 1, "beta": 0, "alpha": 0.5}
PAIR = {"omega_1": 1, "omega_2": "w", "c": 1, "beta": 0, "alpha": 0}
DELAYS, EPSILONS = np.linspace(0, 6, 13), np.array([0, 0.005, 0.01])


@pytest.fixture(scope="module")
def triangle():
    return symred.load_network("complete:3", TRIANGLE, delay="tau")


@pytest.fixture(scope="module")
def diagram(triangle):
    return symred.states(triangle, 4, at="sync", sweep={"tau": DELAYS}, epsilon=EPSILONS, full=True)


def test_the_delayed_triangle_agrees_with_its_characteristic_equation(diagram):
    roots = [
        [exact.ring(3, 0, 1, 0.5, 0, delay).growth(epsilon, [1, 0, -2]) for epsilon in EPSILONS[1:]]
        for delay in DELAYS
    ]
    sweep = diagram.sweep
    assert [name for name, _ in sweep.axes] == ["tau", "epsilon"]
    assert sweep.full[:, 1:] == pytest.approx(np.array(roots), abs=1e-9)
    assert not sweep.growth[:, 0].any() and not sweep.full[:, 0].any()
    weak, strong = abs(sweep.growth[:, 1:] - roots).max(axis=0)
    assert strong < 2e-5 and strong / weak == pytest.approx(2**5, rel=0.2)


def test_a_sweep_derives_once_and_equals_single_commands(monkeypatch):
    """With a detuning, the formulas have the means of the delayed links."""
    network = symred.load_network("chain:2", PAIR | {"alpha": 0.3, "beta": 0.2}, delay="tau")
    grid = {"w": [0.95, 1, 1.1], "tau": [0, 0.4]}
    orders, derive = [], equations.derive
    monkeypatch.setattr(
        equations, "derive", lambda n, o, **k: orders.append(o) or derive(n, o, **k)
    )
    found = symred.states(network, 3, at="sync", sweep=grid, epsilon=0.1, slow="phi_1 - phi_2")
    assert orders == [3]
    for (i, j), growth in np.ndenumerate(found.sweep.growth):
        values = {"w": grid["w"][i], "tau": grid["tau"][j]}
        (state,) = symred.states(network, 3, at="sync", epsilon=0.1, values=values).states
        assert growth == pytest.approx(state.eigenvalues[0].real, abs=1e-12)


def test_a_state_is_followed_to_its_fold_and_is_null_beyond(states):
    words = "--at", "sync", "--sweep", "w=0.705:1.305:61", "--epsilon", 0.1, "--full"
    found = states("chain:2", *words, **PAIR)
    detuning = np.array(found["axes"][0]["values"]) - 1
    with np.errstate(invalid="ignore"):
        expected = -np.sqrt(0.2**2 - detuning**2)
    for key in ("growth", "full"):
        assert [x is None for x in found[key]] == np.isnan(expected).tolist()
        assert np.array(found[key], dtype=float) == pytest.approx(expected, nan_ok=True)


def test_stable_states_are_counted_with_several_slow_angles():
    """A ring of five has three stable twists if its links attract, and two if they repel."""
    values = {"omega": 1, "c": "K", "beta": "b", "alpha": 0}
    grid = {"K": [-1, 1], "b": [0, 0.05]}
    found = symred.states("ring:5", 1, sweep=grid, epsilon=0.1, values=values)
    assert found.sweep.stable.tolist() == [[2, 2], [3, 3]] and found.sweep.growth is None


def test_a_bifurcation_diagram_has_the_branches_of_a_pitchfork(states, park_wilson):
    """To order 2, dψ/dt = 2ε(dq − 1) sin ψ − ε²d²(1 + q²) sin 2ψ."""
    found = states(park_wilson, "--sweep", "d=0.805:1.405:31", "--epsilon", 0.05, q=1)
    for d, branches in zip(found["axes"][0]["values"], found["branches"], strict=True):
        cosine = (d - 1) / (0.05 * d**2 * 2)
        between = [-np.arccos(cosine), np.arccos(cosine)] if abs(cosine) < 1 else []
        phases = sorted(state["phases"][1] for state in branches)
        assert phases == pytest.approx(sorted([0, np.pi, *between]))
    assert set(found["stable"]) == {1, 2}


def test_where_the_series_fails_is_marked(triangle, caplog):
    found = symred.states(triangle, 3, at="sync", sweep={"tau": [1, 5]}, epsilon=[0.005, 0.5])
    assert found.sweep.converged.tolist() == [[True, False], [True, False]]
    assert "may not hold at 2 of 4 points" in caplog.text and "|??|" in str(found)
    labels = [text.get_text() for text in found.plot().axes[0].get_legend().get_texts()]
    assert "not converged" in labels


@pytest.mark.parametrize("order", [4, 6])
def test_the_mark_follows_the_radius_of_convergence(park_wilson, load, order):
    """For q = 1 the eigenvalue of synchrony has a branch point at |ε| = (√2 − 1)/(2d)."""
    epsilons = (np.sqrt(2) - 1) / 4 * np.array([0.7, 1.25])
    pair = load(park_wilson, {"q": 1}, name="pair.toml")
    found = symred.states(pair, order, at="sync", sweep={"d": [2]}, epsilon=epsilons)
    assert found.sweep.converged.tolist() == [[True, False]]


def test_points_that_the_network_refuses_stay_empty(triangle, caplog):
    found = symred.states(triangle, 1, sweep={"tau": [-1, 0]}, epsilon=0.01)
    assert json.loads(found.render("json"))["stable"] == [None, 1]
    assert "1 of 2 points are left empty: the delay" in caplog.text


def test_deriving_at_each_point_gives_the_same(triangle, monkeypatch):
    question = {"at": "splay", "sweep": {"tau": [0, 0.7, 2]}, "epsilon": [0.01, 0.05]}
    expected = symred.states(triangle, 2, **question).sweep.growth

    def too_large(*_):
        raise symred.InputError("too large")

    monkeypatch.setattr(families, "FormulaFamily", too_large)
    with ThreadPoolExecutor(1) as executor:
        found = symred.states(triangle, 2, executor=executor, **question)
    assert found.sweep.growth == pytest.approx(expected, abs=1e-13)


@pytest.mark.slow
def test_a_model_is_swept_in_parallel(states):
    """This [model] is a Stuart-Landau pair, whose synchrony has λ = −2ε(1 + αc) at order 1."""
    model = """
    nodes = 2
    [model]
    x = "(1 - x^2 - y^2) * (x - y/2) - y"
    y = "(1 - x^2 - y^2) * (y + x/2) + x"
    [coupling]
    1 = { x = "x_2 - c*y_2", y = "y_2 + c*x_2" }
    2 = { x = "x_1 - c*y_1", y = "y_1 + c*x_1" }
    """
    words = "--at", "sync", "--order", 1, "--sweep", "c=-3:1:3", "--epsilon", "0.01:0.02:2"
    found = states(model, *words, "--jobs", 2)
    expected = -2 * np.outer(1 + np.array([-3, -1, 1]) / 2, [0.01, 0.02])
    assert np.array(found["growth"]) == pytest.approx(expected, abs=1e-8)


def test_a_derived_normal_form_answers_every_question():
    result = symred.derive("chain:2", 3, slow="phi_1 - phi_2", values=PAIR | {"alpha": 0.4})
    network = symred.load_network("chain:2", PAIR | {"alpha": 0.4})

    def both(**question):
        return symred.states(result, **question), symred.states(network, 3, **question)

    given, derived = both(epsilon=0.1, values={"w": 1.1})
    assert given.states[0].phases == pytest.approx(derived.states[0].phases)
    assert (given.order, given.states[0].full) == (3, None)
    given, derived = both(epsilon=0.1, range="w")
    assert given.ranges[0] == pytest.approx(derived.ranges[0])
    given, derived = both(epsilon=0.1, sweep={"w": [1, 1.1]}, at="sync")
    assert given.sweep.growth == pytest.approx(derived.sweep.growth)
    given, derived = both(at="sync", values={"w": 1})
    assert given.states[0].eigenvalues == derived.states[0].eigenvalues
    with pytest.raises(symred.InputError, match="needs a normal form"):
        symred.states(symred.derive(network, 1), at="sync")


@pytest.mark.parametrize("epsilon", [0.01, [0.00123, 0.00456]])
@pytest.mark.parametrize("at", ["sync", None])
def test_round_reaches_the_table_and_the_map(triangle, epsilon, at):
    found = symred.states(triangle, 1, at=at, sweep={"tau": [1 / 3, 2 / 3]}, epsilon=epsilon)
    three_digits = r"[1-9]\.\d\d|\.0*[1-9]\d\d"
    assert re.search(three_digits, found.render())
    assert "0.67" in found.render(round=2)
    assert not re.search(three_digits, found.render(round=2))


def test_tables_have_labels(diagram):
    link = {"from": "left", "to": "<b>", "both": True, "strength": 1, "lag": 0}
    network = {"nodes": ["left", "<b>"], "oscillators": {"omega": 1, "alpha": 0}, "link": [link]}
    found = symred.states(network, 1, epsilon=0.1)
    assert found.to_frame()["theta_<b>"].tolist() == [0, np.pi]
    assert "<th>theta_&lt;b&gt;</th>" in found._repr_html_()
    assert found.render("csv").startswith("epsilon,stable,theta_left,theta_<b>,frequency,growth,")
    frame = diagram.to_frame()
    assert frame["growth"].to_numpy().reshape(13, 3).tolist() == diagram.sweep.growth.tolist()
    assert diagram.render("csv").splitlines()[1] == "0.0,0.0,0.0,0.0,true"


def test_a_diagram_draws_into_given_axes(diagram):
    figure = Figure()
    axes = figure.subplots()
    assert diagram.plot(ax=axes) is figure
    assert (axes.get_xlabel(), axes.get_ylabel()) == (r"$\tau$", r"$\varepsilon$")
    labels = [text.get_text() for text in axes.get_legend().get_texts()]
    assert {"order 4", "full equations"} <= set(labels) and not axes.get_title()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--sweep w=0:1:3", "--sweep needs --epsilon"),
        ("--sweep w=0:1 --epsilon 0.1", "is not like 0:2:101"),
        ("--sweep w --epsilon 0.1", "expected NAME=A:B:N"),
        ("--sweep w=0:x:3 --epsilon 0.1", "'x' is not a number"),
        ("--sweep w=0:1:0 --epsilon 0.1", "must be 1 to"),
        ("--sweep ww=0:1:3 --epsilon 0.1", "--sweep ww: unknown parameter"),
        ("--sweep w=0:1:3 --sweep w=0:1:3 --epsilon 0.1", "given twice"),
        ("--sweep w=0:1:3 --sweep c=0:1:3 --epsilon 0.1,0.2", "at most two"),
        ("--sweep w=0:1:2000 --epsilon 0:1:2000", "1,000,000 points"),
        ("--sweep w=0:1:3 --epsilon 0.1 --full", "needs --sweep and --at"),
        ("--sweep w=0:1:3 --epsilon 0.1 --format latex", "no LaTeX table"),
        ("--sweep w=0:1:3 --range w --epsilon 0.1", "choose one"),
        ("--sweep mu=-2:-1:3 --set w=1 --epsilon 0.1", "mu of a damped node"),
        ("--range w=2:1 --epsilon 0.1", "is empty"),
        ("--set w=1 --epsilon 0.01:1:10000", "10,000 values of epsilon are too many"),
    ],
)
def test_refusals(cli, words, message):
    settings = [word for name, value in PAIR.items() for word in ("--set", f"{name}={value}")]
    done = cli("states", "chain:2", *settings, *words.split())
    assert (done.status, done.out) == (2, "")
    assert message in done.err


def test_a_huge_network_is_refused_before_it_is_built(cli, monkeypatch):
    monkeypatch.setattr("symred.network.load.build", None)
    assert "up to 2,000 nodes" in cli("states", "ring:100000", "--at", "sync").err


def test_a_boundary_through_points_of_the_grid_is_drawn_there():
    """At first order, λ = −2ε(1 + bα) in this pair, which is exactly 0 at b = −1."""
    links = {"ring": [1], "strength": "1 + I*b", "lag": 0}
    pair = {"nodes": 2, "oscillators": {"omega": 1, "alpha": 1}, "graph": links}
    sweep = {"b": [-2, -1.5, -1, -0.5, 0]}
    found = symred.states(pair, 1, at="sync", sweep=sweep, epsilon=[0.01, 0.02])
    (boundary,) = (each for each in found.plot().axes[0].collections if not each.filled)
    assert boundary.get_paths()[0].vertices[:, 0] == pytest.approx(-1)
