"""The series of a state, against published values and the exact eigenvalues."""

import numpy as np
import pytest
import sympy
from analysis.exact import taylor
from flint import arb, arb_series, ctx
from scipy.integrate import solve_ivp
from scipy.optimize import linear_sum_assignment

import symred
from symred.analysis import equations
from symred.analysis.pade import critical
from symred.analysis.perturbation import NoSeries, eigenvalue_series

e = sympy.Symbol("epsilon")


def spectrum(state):
    return np.array([np.add(x["re"], np.multiply(1j, x["im"])) for x in state["eigenvalues"]])


def mean_field(count, c1, c2):
    total = " + ".join(f"A_{k + 1}" for k in range(count))
    rows = (f'{k + 1} = "(1 + I*({c1})) * (({total})/{count} - A_{k + 1})"' for k in range(count))
    own = f'oscillators = {{ omega = "-({c2})", alpha = "{c2}" }}'
    return "\n".join([f"nodes = {count}", own, "[coupling]", *rows])


def test_park_and_wilson_as_formulas(states, park_wilson):
    d, q = sympy.symbols("d q")
    exact = -1 - 2 * e + sympy.sqrt((1 + 2 * e) ** 2 - 4 * e * (1 + e + e * d**2 - d * q))
    found = states(park_wilson, "--at", "sync", "--order", 3)
    (state,) = found["states"]
    assert (found["format"], found["definitions"], "critical" in state) == (2, [], False)
    assert state["eigenvalues"][0]["re"][:3] == [0, "2*(d*q - 1)", "-2*d**2*(1 + q**2)"]
    third = sympy.sympify(state["eigenvalues"][0]["re"][3])
    assert sympy.expand(third - exact.diff(e, 3).subs(e, 0) / 6) == 0
    assert state["frequency"] == ["q", 0, 0, 0]


def test_the_leaves_of_a_detuned_hub_have_their_eigenvalue_as_a_formula():
    values = {"omega": 0, "omega_1": "D", "c": 1, "beta": 0, "alpha": 0.5}
    (state,) = symred.states("star:4", at="sync", values=values).states
    first, second = state.eigenvalues
    assert first == second

    # The Floquet exponent of the full equations: one leaf pulls away from the two others.
    def rates(_, a):
        inputs = np.r_[a[1:].sum(), np.full(3, a[0])]
        return (1j * np.array([1.5, 0, 0, 0]) + (1 + 0.5j) * (1 - abs(a) ** 2)) * a + 0.02 * inputs

    times = np.linspace(20, 220, 2001)
    start = np.exp(1j * np.array([0, 0, 0, 1e-3]))
    a = solve_ivp(rates, (0, 220), start, "DOP853", times, rtol=1e-9, atol=1e-12).y
    logarithm = np.log(abs(a[3] - a[2]))
    measured = np.polyfit(times, logarithm, 1, w=np.hanning(len(times)))[0]
    assert float(first.subs({"D": 1.5, "epsilon": 0.02})) == pytest.approx(measured, rel=0.01)


def test_a_boundary_beyond_the_radius_of_convergence(states, park_wilson):
    found = {}
    for order in (2, 4, 6, 8, 10):
        (state,) = states(park_wilson, "--at", "sync", "--order", order, q=1, d=2)["states"]
        (found[order],) = state["critical"]
        assert abs(found[order]["epsilon"] - 0.2) <= found[order]["error"]
    assert [round(found[n]["epsilon"], 4) for n in (2, 4, 6, 10)] == [0.125, 0.1952, 0.2005, 0.2]
    assert found[10]["error"] < 0.001


@pytest.mark.parametrize(("d", "q"), [(0.5, 1.5), (1, 1.2)])
def test_the_boundary_of_antiphase_on_either_side(states, park_wilson, d, q):
    (state,) = states(park_wilson, "--at", "0,pi", "--order", 8, q=q, d=d)["states"]
    exact = (1 - d * q) / (d**2 - 2 * q * d + 3)
    (change,) = (c for c in state["critical"] if c["epsilon"] * exact > 0)
    assert abs(change["epsilon"] - exact) <= change["error"] < 0.1 * abs(exact)


def test_a_vanishing_order_hides_no_boundary():
    series = np.array([0, -1, 0, 4.0])
    assert [c.epsilon for c in critical(series[None], 1e-13 * abs(series))] == pytest.approx(
        [0.5, -0.5]
    )


@pytest.mark.slow
def test_stated_errors_hold_for_nine_in_ten_boundaries():
    ctx.cap, random, held = 12, np.random.default_rng(0), []
    x = arb_series([0, 1])
    for d, q in random.uniform(-2, 2, (120, 2)):
        root = ((1 + 2 * x) ** 2 - 4 * x * (1 + x + x * arb(d) ** 2 - arb(d) * q)).sqrt()
        series = np.array([0, *map(float, (root - 1 - 2 * x).coeffs()[1:9])])
        for change in critical(series[None], 1e-13 * abs(series)):
            if change.error < abs(change.epsilon) / 4:
                held.append(abs(change.epsilon - (d * q - 1) / (d**2 + 1)) <= change.error)
    assert len(held) > 25
    assert np.mean(held) >= 0.9


def test_the_pair_that_is_exact_at_every_order(states):
    pair = """
    nodes = 2
    oscillators = { omega = 1, alpha = -1 }
    coupling = { 1 = "(1 + I/2) * (A_2 - A_1)", 2 = "(1 + I/2) * (A_1 - A_2)" }
    """
    (sync,) = states(pair, "--at", "sync", "--order", 4)["states"]
    (anti,) = states(pair, "--at", "splay", "--order", 4)["states"]
    assert sync["eigenvalues"][0]["re"] == pytest.approx([0, -1, -1, 1, -3 / 2])
    assert anti["eigenvalues"][0]["re"] == pytest.approx([0, 1, -1, -3, -19 / 2])


@pytest.mark.slow
def test_synchrony_of_the_mean_field_as_formulas(states):
    c1, c2 = sympy.symbols("c1 c2")
    exact = -1 - e + sympy.sqrt(1 - 2 * e * c1 * c2 - e**2 * c1**2)
    (state,) = states(mean_field(3, "c1", "c2"), "--at", "sync", "--order", 3)["states"]
    assert len(state["eigenvalues"]) == 2
    for value in state["eigenvalues"]:
        assert value["im"] == [0] * 4
        for n, text in enumerate(value["re"]):
            expected = exact.diff(e, n).subs(e, 0) / sympy.factorial(n)
            assert sympy.expand(sympy.sympify(text) - expected) == 0


@pytest.mark.slow
@pytest.mark.parametrize(("c1", "c2", "exact"), [(-0.5, 3, 0.15411), (-1, 1.5, 0.32248)])
def test_incoherence_meets_the_boundary_of_nakagawa_and_kuramoto(states, c1, c2, exact):
    (state,) = states(mean_field(3, c1, c2), "--at", "splay", "--order", 12)["states"]
    (change,) = (c for c in state["critical"] if c["epsilon"] > 0)
    assert abs(change["epsilon"] - exact) <= change["error"] + 5e-6 < 0.05 * exact


def test_remote_synchrony_needs_the_normal_form(states):
    chain = {"omega": 0, "c": 1, "beta": 0}
    (state,) = states("chain:3", "--at", "sync", omega_2=0.5, alpha=-0.5, **chain)["states"]
    assert spectrum(state) == pytest.approx(np.array([[0, 0, 1.412]]), abs=5e-4)
    assert [series[0] for series in state["frequencies"]] == [0, 0.5, 0]
    found = symred.states(symred.load_network("chain:3", chain | {"omega_2": "D"}), at=[0, 1, 0])
    alpha, D = sympy.symbols("alpha D")
    expected = -2 * e**2 * ((1 + alpha**2) / (4 + D**2) + alpha / D)
    assert sympy.simplify(found.states[0].eigenvalues[0] - expected) == 0


def twisted(count, twist, q, alpha, beta):
    """The slow root of the two-by-two problem of the wave q on a ring, as a function of ε."""
    k, p = 2 * np.pi * twist / count, 2 * np.pi * q / count
    z, w = 2 * np.exp(1j * beta), 1 + 1j * alpha

    def root(epsilon):
        square = 1 + epsilon * z.real * np.cos(k)
        up, down = (epsilon * (np.cos(k + s) - np.cos(k)) for s in (p, -p))
        matrix = [
            [z * up - w * square, -w * square],
            [-np.conj(w) * square, np.conj(z) * down - np.conj(w) * square],
        ]
        return min(np.linalg.eigvals(matrix), key=abs)

    return root


@pytest.mark.parametrize(("count", "twist", "order"), [(4, 1, 4), (5, 2, 3), (7, -1, 2)])
def test_twisted_states_have_the_series_of_the_exact_eigenvalues(states, count, twist, order):
    words = f"ring:{count}", "--at", f"twist:{twist}", "--order", order
    exact = [taylor(twisted(count, twist, q, 0.7, 0.4), order) for q in range(1, count)]
    (state,) = states(*words, omega=1, c=1, alpha=0.7, beta=0.4)["states"]
    assert spectrum(state) == pytest.approx(np.array(exact), abs=1e-7)
    shift = 2 * np.cos(2 * np.pi * twist / count) * (np.sin(0.4) - 0.7 * np.cos(0.4))
    assert state["frequency"] == pytest.approx([1, shift] + [0] * (order - 1))


@pytest.mark.slow
def test_so_do_their_formulas():
    count = 7
    ring = symred.load_network(f"ring:{count}", {"omega": 1, "c": 1, "beta": "b"})
    (state,) = symred.states(ring, at="splay").states
    for q, formula in enumerate(state.eigenvalues, start=1):
        found = [
            complex(formula.subs({"alpha": 0.7, "b": 0.4}).expand().coeff(e, n)) for n in (1, 2)
        ]
        assert found == pytest.approx(taylor(twisted(count, 1, q, 0.7, 0.4), 2)[1:], abs=1e-9)


@pytest.mark.slow
def test_a_staged_result_keeps_its_abbreviations(states, park_wilson, monkeypatch):
    derive = equations.derive
    monkeypatch.setattr(equations, "derive", lambda *a, **k: derive(*a, **k | {"form": "staged"}))
    assert states(park_wilson, "--at", "sync", "--order", 3)["definitions"]
    pair = symred.load_network("chain:2", {"omega": 1, "c": 1, "beta": "b"}, diffusive=True)
    (found,) = symred.states(pair, 3, at="sync").states[0].eigenvalues
    values = {"alpha": 2, "b": sympy.pi / 2}
    assert sympy.expand(found.subs(values)) == -4 * e - 10 * e**2 - 40 * e**3


@pytest.mark.parametrize("family", ["star:4", "chain:4"])
def test_without_symmetry_the_series_are_numbers(states, family):
    values = {"omega": 1, "c": 1, "c_2_1": 1.5, "alpha": 0.7, "beta": 0.4}
    (state,) = states(family, "--diffusive", "--at", "sync", "--order", 3, **values)["states"]
    links = np.zeros((4, 4))
    for link in symred.load_network(family, values).links:
        links[link.target, link.source] = link.strength
    c, s = np.cos(0.4), np.sin(0.4)
    exact = [
        taylor(lambda x, k=k: k * x * c - 1 + np.sqrt(1 + 1.4 * k * x * s - (k * x * s) ** 2), 3)
        for k in np.sort(np.linalg.eigvals(links - np.diag(links.sum(axis=1))))[-2::-1]
    ]
    assert spectrum(state) == pytest.approx(np.array(exact), abs=1e-8)


def test_degenerate_eigenvalues_split_at_a_later_order():
    random = np.random.default_rng(1)
    basis, matrices = random.normal(size=(4, 4)), random.normal(size=(5, 4, 4))
    matrices[0] = basis @ np.diag([1, 1, 1, 3]) @ np.linalg.inv(basis)
    series, powers = eigenvalue_series(matrices, np.full(5, 1e-13)), 1e-3 ** np.arange(5)
    gaps = abs((series @ powers)[:, None] - np.linalg.eigvals(matrices.T @ powers))
    assert gaps[linear_sum_assignment(gaps)].max() < 1e-10


def test_a_jordan_block_has_a_series_only_if_it_is_triangular():
    matrices = np.array([[[1.0, 1], [0, 1]], [[2, 0], [0, 3]]])
    assert sorted(eigenvalue_series(matrices, np.zeros(2)).tolist()) == [[1, 2], [1, 3]]
    matrices[1, 1, 0] = 1
    with pytest.raises(NoSeries):
        eigenvalue_series(matrices, np.zeros(2))


@pytest.mark.parametrize(
    ("words", "order"),
    [
        ("chain:2 --set omega_1=1e12 --set omega_2=1e12+1e-9 --set c=1 --set beta=0", 0),
        ("chain:2 --set c=1 --set beta=0", 0),
        ("chain:3 --set omega=1 --set c=1 --set beta=0.3 --set alpha=0", 1),
        ("chain:3 --set omega=1 --set c=1 --set beta=0 --set alpha=1e-9*a", 1),
        ("chain:2 --set omega=1 --set c_1_2=K --set c_2_1=abs(K) --set beta=0 --set alpha=1", 1),
        ("chain:2 --set omega=1 --set c=1 --set beta=0 --set beta_1_2=exp(-400*p^2)", 1),
        ("chain:3 --set omega=1 --set c=1 --set beta=pi/4 --set alpha=1", 2),
    ],
)
def test_a_state_that_is_not_locked_is_refused_with_its_order(cli, words, order):
    done = cli("states", *words.split(), "--at", "sync", "--order", 3)
    assert done.status == 2
    assert f"not locked: it fails at order {order}," in done.err


@pytest.mark.parametrize("mu", ["1", "1e-2", "1e-15"])
def test_terms_that_cancel_lose_no_digit(mu, states):
    """In phase, a delayed pair turns at Ω = 1 − ε (sin Ω + cos Ω / 2), whatever μ is."""
    with ctx.workprec(100):
        exact, epsilon = arb_series([1], prec=8), arb_series([0, 1], prec=8)
        for _ in range(8):
            exact = 1 - epsilon * (exact.sin() + exact.cos() / 2)
    values = {"omega": 1, "alpha": 0.5, "c": 1, "beta": 0, "mu": mu}
    found = states("chain:2", "--delay", 1, "--at", "sync", "--order", 7, **values)

    assert found["states"][0]["frequency"] == pytest.approx(
        list(map(float, exact.coeffs())), rel=1e-11
    )


def test_cancellation_that_cannot_be_mended_gets_a_note(states):
    values = {"omega": 1, "alpha": 0.5, "c": 1, "beta": 0, "mu": 0.01}
    found = states("chain:2", "--delay", 1, "--at", "1,1", "--order", 7, **values)
    assert "terms cancel in floats" in found["notes"]


def test_the_modes_that_a_model_leaves_out_make_no_coefficient(states):
    network = """
    nodes = 2
    model = { x = "v", v = "(1 - x^2) * v / 2 - x - x^3 / 2" }
    coupling = { 1 = { v = "x_1 - x_2" }, 2 = { v = "x_2 - x_1" } }
    """
    (state,) = states(network, "--at", "sync", "--order", 2)["states"]
    assert state["frequency"][1:] == [0, 0]  # the coupling vanishes in synchrony
    assert state["eigenvalues"][0]["re"][1] > 1
