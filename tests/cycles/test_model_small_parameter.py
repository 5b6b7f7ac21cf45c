"""A [model] that depends on ε, against the ordinary network at one ε and against exact results."""

import json

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import symred

PAIR = {
    "epsilon": "eps",
    "nodes": 2,
    "model": {"x": "v", "v": "mu*(1 - x^2)*v - w^2*x + I"},
    "oscillators": {"w": [1, "1 + eps*Delta"], "I": ["eps/3", 0]},
    "interaction": {"v": "v_from - v + eps*x_from^2"},
    "link": [{"from": 1, "to": 2, "strength": "1 - eps^2"}, {"from": 2, "to": 1}],
    "coupling": {"1": {"x": "eps*x_1*v_2"}},
    "values": {"mu": 0.3, "Delta": 0.2},
}
EXACT = {
    "epsilon": "eps",
    "nodes": 2,
    "oscillators": {"omega": [1, "1 + eps*0.7 - eps^2"], "alpha": 0.4},
    "coupling": {"1": "(1 - eps)*A_2 + eps^2*conj(A_1)", "2": "eps*A_1"},
}
AS_MODEL = {
    "epsilon": "eps",
    "nodes": 2,
    "model": {
        "x": "-w*y + (1 - x^2 - y^2)*(x - 0.4*y)",
        "y": "w*x + (1 - x^2 - y^2)*(y + 0.4*x)",
    },
    "oscillators": {"w": EXACT["oscillators"]["omega"]},
    "coupling": {
        "1": {"x": "(1 - eps)*x_2 + eps^2*x_1", "y": "(1 - eps)*y_2 - eps^2*y_1"},
        "2": {"x": "eps*x_1", "y": "eps*y_1"},
    },
}
PHI = np.array([0.3, 1.9])


def at(document, epsilon):
    """The same network with a number in the place of ε, and so without the declaration."""
    ordinary = {key: value for key, value in document.items() if key != "epsilon"}
    return symred.load_network(ordinary, {"eps": epsilon})


def assert_same_terms(first, second, tolerance=1e-8):
    a, b = ({t[:3]: complex(t.cos, t.sin) for t in each.terms()} for each in (first, second))
    assert a
    assert max(abs(a.get(key, 0) - b.get(key, 0)) for key in a | b) < tolerance


@pytest.mark.parametrize("normal_form", [False, True])
def test_stuart_landau_as_a_model_has_the_exact_terms(normal_form):
    results = (symred.derive(each, 4, normal_form=normal_form) for each in (AS_MODEL, EXACT))
    assert_same_terms(*results)


@pytest.mark.slow
def test_order_n_misses_the_ordinary_network_by_the_next_power():
    """The true phase moves with the cycle, but the frequency of a locked pair does not."""
    errors = []
    for epsilon in (0.004, 0.002):
        found = [
            next(s for s in symred.states(network, order, epsilon=epsilon).states if s.stable)
            for network, order in ((at(PAIR, epsilon), 5), (PAIR, 2), (PAIR, 3))
        ]
        errors.append([abs(state.frequency - found[0].frequency) for state in found[1:]])
    assert np.log2(np.divide(*errors)) == pytest.approx([3, 4], abs=0.2)


def test_cells_that_are_detuned_by_epsilon_share_their_equations():
    network = symred.load_network(PAIR)
    assert network.flow[0] == network.flow[1]
    assert not network.parameters


@pytest.mark.parametrize("name", ["eps", "epsilon"])
def test_a_saved_result_keeps_the_full_equations(tmp_path, name):
    document = json.loads(json.dumps(PAIR).replace('"epsilon":', '"key":').replace("eps", name))
    document["epsilon"] = document.pop("key")
    symred.derive(document, 1).save(path := tmp_path / "pair.json")
    assert json.loads(path.read_text())["format"] == 3
    state = np.array([[0.9, 0.2], [-0.3, 1.1]])
    expected = symred.derive(at(PAIR, 0.2), 1).module().full_field(0.2)(0, state.ravel())
    found = symred.load_result(path).module().full_field(0.2)(0, state.ravel())
    assert found == pytest.approx(expected)


def test_a_value_may_bring_in_epsilon():
    document = AS_MODEL | {"oscillators": {"w": [1, "w2"]}}
    expected = symred.derive(EXACT, 2)
    for network in (document, symred.load_network(document)):
        assert_same_terms(symred.derive(network, 2, values={"w2": "1 + eps*0.7 - eps^2"}), expected)


def test_a_dense_graph_has_the_exact_terms():
    """Without ε, these like links would be derived as trees, and the last order averaged."""
    pairs = [(j, k) for j in range(1, 7) for k in range(1, 7) if j != k]
    links = [{"from": j, "to": k, "strength": f"1 + eps*{j}/{k}", "lag": 0} for j, k in pairs]
    exact = {"epsilon": "eps", "nodes": 6, "oscillators": {"omega": 1, "alpha": 0.4}, "link": links}
    model = exact | {
        "model": AS_MODEL["model"],
        "oscillators": {"w": 1},
        "interaction": {"x": "x_from", "y": "y_from"},
        "link": [{key: link[key] for key in ("from", "to", "strength")} for link in links],
    }
    assert_same_terms(symred.derive(model, 2), symred.derive(exact, 2))
    found, expected = (symred.states(x, 2, at="sync", epsilon=0.01) for x in (model, exact))
    assert found.states[0].frequency == pytest.approx(expected.states[0].frequency, abs=1e-10)
    assert found.states[0].eigenvalues == pytest.approx(expected.states[0].eigenvalues, abs=1e-8)


def test_order_1_of_a_sharp_cycle_leaves_out_the_higher_orders():
    sharp = PAIR | {"values": {"mu": 6, "Delta": 0.2}}
    plain = {
        "nodes": 2,
        "model": {"x": "v", "v": "6*(1 - x^2)*v - x"},
        "coupling": {"1": {"v": "v_2 - v_1 + 1/3"}, "2": {"v": "v_1 - v_2 - 0.4*x_2"}},
    }
    assert_same_terms(*(symred.derive(each, 1, cutoff=1e-3) for each in (sharp, plain)))


@pytest.mark.slow
def test_simulations_agree():
    assert symred.verify(PAIR, 3)
    runs = [symred.simulate(PAIR, e, 10, order=3, start=PHI, samples=11) for e in (0.01, 0.005)]
    assert np.log2(runs[0].errors[3] / runs[1].errors[3]) == pytest.approx(4, abs=0.3)
    found, expected = (symred.reconstruct(x, 0.05, harmonics=2) for x in (AS_MODEL, EXACT))
    assert found.amplitudes == pytest.approx(expected.amplitudes, abs=1e-5)
    (state,) = (s for s in symred.states(PAIR, 5, epsilon=0.05).states if s.stable)
    field = symred.derive(at(PAIR, 0.05), 1).module().full_field(0.05)
    accuracy = {"method": "DOP853", "rtol": 1e-9, "atol": 1e-9}
    solved = solve_ivp(field, (0, 400), [2, 0, 2, 0], events=lambda _, x: x[0], **accuracy)
    crossings = solved.t_events[0]
    assert state.frequency == pytest.approx(2 * np.pi / (crossings[-1] - crossings[-3]), abs=1e-6)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"oscillators": {"w": "sqrt(1 + eps)"}, "model": {"x": "w*v", "v": "-x"}}, "node '1'"),
        ({"interaction": {"v": "sin(x_from + eps)"}}, r"\[interaction\]"),
        ({"coupling": {"2": {"v": "max(x_1, eps)"}}}, r"\[coupling\] 2"),
        ({"link": [{"from": 1, "to": 2, "strength": "1/eps"}]}, "strength of 1 -> 2"),
    ],
)
def test_only_polynomials_in_epsilon_are_accepted(change, message):
    with pytest.raises(symred.InputError, match=f"{message}: .* not a polynomial in eps"):
        symred.load_network(PAIR | {"values": {}} | change)


def test_epsilon_is_refused_where_it_cannot_stand():
    with pytest.raises(symred.InputError, match="frequency of a forcing depends on the small"):
        symred.load_network(PAIR | {"time": "t", "coupling": {"1": {"v": "cos((1 + eps)*t)"}}})
    with pytest.raises(symred.InputError, match="eps_1"):
        symred.load_network(PAIR, {"eps_1": 0.1})
    with pytest.raises(symred.InputError, match="eps is the small parameter"):
        symred.load_network(PAIR, {"eps": 0.1})
    with pytest.raises(symred.InputError, match="not finite on the cycle"):
        symred.derive(PAIR | {"coupling": {"1": {"v": "eps/x_2"}}}, 2)
    like = PAIR | {"oscillators": {"w": 1, "I": 0}, "coupling": {}, "values": {"mu": 1}}
    with pytest.raises(symred.InputError, match="declares the small parameter"):
        symred.coupling_functions(like, 1)
