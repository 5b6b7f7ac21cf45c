"""Delays, forcing, damped nodes and radial laws, as they are read."""

import cmath
import json
import random

import networkx as nx
import numpy as np
import pytest
import sympy
from sympy import Rational, Symbol, sqrt

from symred.network.load import load_network
from symred.network.substitute import require_values, with_values
from symred.support.errors import InputError
from symred.validation.values import draw

WEIGHTS = [[0, 1, 0], [2, 0, 1], [0, 1, 1]]
VAN_DER_POL = {"x": "v", "v": "(1 - x^2)*v - x"}


def forced(coupling, **more):
    return {"nodes": 1, "time": "t", "coupling": {1: coupling}, **more}


def dimensional(mu, **more):
    return {"nodes": 2, "dimensional": {"mu": mu, "nu": 1, "beta": [1, 0], "gamma": 2}, **more}


def radial(growth, **more):
    return {"nodes": 1, "radial": {"growth": growth, "frequency": "R^2", **more}}


def delays(network):
    return {link[:2]: link.delay for link in network.links}


def test_lengths_and_a_speed_give_delays():
    lengths = np.array([[0, 3, 0], [4, 0, 5], [0, 6, 0]])
    network = load_network({"graph": {"file": WEIGHTS, "delays": lengths, "speed": "v"}}, {"v": 2})
    assert delays(network) == {(j, k): lengths[j, k] / Rational(2) for j, k in np.argwhere(WEIGHTS)}


def test_delays_without_labels_have_the_rows_of_the_weights(tmp_path):
    (tmp_path / "weights.csv").write_text(",c,a,b\nc,0,1,0\na,0,0,2\nb,3,0,0\n")
    graph = {"file": tmp_path / "weights.csv", "delays": [[0, 10, 7], [7, 0, 20], [30, 7, 0]]}
    links = load_network({"nodes": ["a", "b", "c"], "graph": graph}).links
    assert [link.delay / link.strength for link in links] == [10, 10, 10]


def test_a_missing_delay_is_not_invented(tmp_path):
    (path := tmp_path / "links.csv").write_text("from,to,weight,delay\nb,a,2,0.5\na,b,3,\n")
    with pytest.raises(InputError, match="no delay on line 3"):
        load_network({"graph": {"file": path, "delays": path}})
    lengths = nx.DiGraph([(1, 2, {"weight": 5}), (2, 1)])
    with pytest.raises(InputError, match="the link 2 -> 1 has no delay"):
        load_network({"graph": {"file": [[0, 1], [1, 0]], "delays": lengths}})


def test_one_table_can_hold_weights_and_delays(tmp_path):
    path = tmp_path / "links.csv"
    path.write_text("from,to,weight,delay\nb,a,2,0.5\na,b,3,0\n")
    network = load_network({"graph": {"file": path, "delays": path}})
    assert [(link.strength, link.delay) for link in network.links] == [(2, Rational(1, 2)), (3, 0)]
    path.write_text("from,to\nb,a\n")
    with pytest.raises(InputError, match=r"delays: .*one named 'delay'"):
        load_network({"graph": {"file": path, "delays": path}})


def test_a_ring_takes_weights_by_distance_or_a_kernel():
    def into_first(**graph):
        links = load_network({"nodes": 4, "graph": graph}).links
        return {link.source: link.strength for link in links if link.target == 0}

    assert into_first(ring=[1, 5], strength=2) == {1: 2, 2: 10, 3: 2}
    assert into_first(ring="3 + 2*x/pi") == {0: 3, 1: 4, 2: 5, 3: 2}
    assert 0 not in into_first(ring="1/x", diffusive=True)


def test_one_link_can_leave_a_shared_delay(cli):
    run = cli("show", "chain:2", "--delay", "tau", "--set", "tau_2_1=3", "--format", "json")
    shown = json.loads(run.out)
    assert (shown["format"], [link["delay"] for link in shown["links"]]) == (2, ["tau", 3])
    assert "(A_2(t - tau) - A_1)" in cli("show", "chain:2", "--delay", "tau", "--diffusive").out


@pytest.mark.parametrize(
    ("text", "frequencies"),
    [
        ("exp(I*nu*t + 1)*A_1", [-0.7]),
        ("cos(nu*t + 1)^2 + sin(2 - nu*t)/exp(0.7*I*t)", [-0.7]),
        ("exp(-I*t) + sin(2*pi*(t - 1)/3)*cos(0*t)", [1, 2 * cmath.pi / 3]),
    ],
)
def test_the_drives_carry_the_forcing(text, frequencies):
    network, t, amplitude = (
        load_network(forced(text), {"nu": -0.7} if "nu" in text else {}),
        1.3,
        2j,
    )
    assert network.nodes[1:] == ("drive", "drive2")[: network.drives]
    assert list(map(float, network.omega[1:])) == pytest.approx(frequencies)
    state = [amplitude, *(cmath.exp(1j * nu * t) for nu in frequencies)]
    found = sum(
        complex(c) * np.prod([state[j] ** p * np.conj(state[j]) ** q for j, p, q in powers])
        for c, powers in network.monomials(0)
    )
    names = {**vars(cmath), "I": 1j, "nu": -0.7, "t": t, "A_1": amplitude}
    assert found == pytest.approx(eval(text.replace("^", "**"), names))


def test_a_models_drive_runs_on_the_circle():
    network = load_network(forced({"v": "sin(3*t - x_1)"}, model=VAN_DER_POL))
    t, x_1 = sympy.symbols("t x_1")
    circle = sympy.Matrix([sympy.cos(3 * t), sympy.sin(3 * t)])
    flow = sympy.Matrix(network.flow[1]).subs({"x": circle[0], "v": circle[1]})
    push = network.coupling[0][1].subs({"x_drive": circle[0], "v_drive": circle[1]})
    errors = [*(flow - circle.diff(t)), push - sympy.sin(3 * t - x_1)]
    assert all(abs(error.subs({t: 0.4, x_1: 0.9})) < 1e-14 for error in errors)
    assert (network.nodes, network.parameters) == (("1", "drive"), ())


def test_an_undeclared_time_is_a_parameter_with_a_note(caplog):
    network = load_network({"nodes": 1, "model": {"x": "v", "v": "-x + sin(2*t)"}})
    assert 'time = "t"' in caplog.text
    with pytest.raises(InputError, match='time = "t"'):
        require_values(network)
    caplog.clear()
    load_network({"nodes": 1, "coupling": {1: "t*cos(p)"}})
    assert not caplog.text


def test_a_negative_mu_is_damped_also_as_a_default():
    assert load_network(dimensional([1, -3])).damped == {1: (0, 2)}
    kept = load_network(dimensional([1, "m"], values={"m": -3}), symbolic=True)
    assert (kept.mu[1], kept.omega[1], list(kept.damped)) == (Symbol("m"), 1, [1])
    with pytest.raises(InputError, match="mu of node 2: must be negative"):
        with_values(kept, {"m": 1})


@pytest.mark.parametrize(
    ("document", "radius"),
    [
        (radial("(1/R - 1)/2"), 1),
        (radial("mu - R^2"), sqrt(Symbol("mu"))),
        (radial("-3 + 4*R^2 - R^4"), sqrt(3)),
        (radial("exp(-R^2) - 1/2"), sqrt(sympy.log(2))),
        (radial("exp(-0.123456789*R) - 1/2"), sympy.log(2) / Rational("0.123456789")),
        (radial("tanh(1 - R)"), 1),
        (radial("3 - R - R^2 - R^7"), 1),
        (radial("(1 - R)*(2 - R)*(3 - R)", radius=3), 3),
        (radial("(a - R)*(R - b)", radius="a"), Symbol("a")),
        (radial("2 - R^2", radius=1.414), sqrt(2)),
    ],
)
def test_the_stable_radius_is_exact(document, radius):
    assert load_network(document).scale == (radius,)


def test_a_radius_without_a_formula_is_noted(caplog):
    (radius,) = load_network(radial("exp(-R) - R")).scale
    assert abs((radius - sympy.LambertW(1)).evalf(60)) < 1e-47
    assert "no formula" in caplog.text


def test_a_symbolic_radius_is_the_stable_root_for_either_sign():
    network, chance = load_network(radial("l + a*R^2 - b*R^4")), random.Random(0)
    for _ in range(6):
        a, b = chance.uniform(-2, 2), chance.uniform(0.1, 2)
        values = {"l": chance.uniform(-(a**2) / (5 * b) * (a > 0), 1), "a": a, "b": b}
        largest = max(root.real for root in np.roots([-b, 0, a, 0, values["l"]]))
        assert float(with_values(network, values).scale[0]) == pytest.approx(largest)


def test_stuart_landau_as_a_radial_law_has_its_constants():
    law = {"growth": "mu*(1 - R^2)", "frequency": "omega + mu*alpha*(1 - R^2)"}
    network = load_network({"nodes": 2, "radial": law, "oscillators": {"omega": [1, "w"]}})
    assert (network.omega[1], network.alpha[1], network.mu[1]) == sympy.symbols("w alpha mu")


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ({"nodes": 2, "link": {"from": 2, "to": 1, "delay": -1}}, "delay of 2 -> 1: cannot be neg"),
        (
            {"graph": {"file": WEIGHTS, "delays": nx.DiGraph([(1, 2, {"d": 1})])}},
            "link 2 -> 1 has no delay",
        ),
        ({"graph": {"file": WEIGHTS, "delay": 1, "delays": WEIGHTS}}, "either"),
        ({"graph": {"file": WEIGHTS, "speed": 1}}, "there are none"),
        ({"nodes": 3, "graph": {"ring": [1, 1]}}, "no node is more than 1 away"),
        ({"graph": {"ring": [1]}}, "give 'nodes'"),
        (forced("t*A_1"), "t is the time, which only"),
        (forced("cos(t^2)"), "linear in t"),
        (forced("cos(t*im(A_1))"), "no fixed frequency"),
        (forced("exp(-t)"), "must be periodic"),
        (forced("1/(2 + cos(t))"), "not a polynomial"),
        (forced("1", oscillators={"omega": "cos(t)"}), "omega of node 1: t is the time"),
        (forced("cos(t)", values={"t": 1}), "t is the time, not a parameter"),
        (forced({}, model={"x": "v", "v": "sin(t) - x"}), "must be autonomous"),
        (forced({"v": "x_drive*sin(t)"}, model=VAN_DER_POL), "variable of the drive"),
        (forced({}, model=VAN_DER_POL, time="x"), "choose a free name"),
        (forced("1", time=True), "expected a name"),
        (dimensional(-1), "every node is damped"),
        (dimensional([1, 0]), "mu of node 2: must be positive"),
        ({"nodes": 1, "oscillators": {"mu": -1}}, r"a damped node needs \[dimensional\]"),
        (radial("(1 - R)*(2 - R)*(3 - R)"), "several stable roots, 1, 3; choose"),
        (radial("(1 - R)*(2 - R)*(3 - R)", radius=2), "2 is an unstable root.*stable at 1, 3"),
        (radial("1 - R^2", radius=1.0001), "1.0001 is not a root.*stable at 1"),
        (radial("(1 - R)^3", radius=1), "slope there must be negative"),
        (radial("1/(R - 1)"), "no stable root"),
        (radial("a - R - R^5"), "no formula"),
        (radial("1 - R") | {"coupling": {1: "R*Z_1"}}, "R is the radius"),
        (radial("1 - R") | {"oscillators": {"omga": 1}}, "unknown parameter 'omga'"),
    ],
)
def test_refusals(document, message):
    with pytest.raises(InputError, match=message):
        load_network(document)


def test_drawn_values_have_both_signs_but_for_rates_delays_and_roots():
    given = {"c_1_2": "abs(K)", "c_2_1": "sqrt(p)", "mu": "m", "beta": 0}
    network = load_network("chain:2", given, delay="tau")
    drawn = [draw(network, seed)[2] for seed in range(12)]
    negative = {name for values in drawn for name, value in values.items() if value < 0}
    assert negative == {"K", "alpha", "omega_1", "omega_2"}


def test_node_values_may_be_a_row_or_a_column():
    for shape in ((3, 1), (1, 3)):
        assert load_network("chain:3", {"omega": np.arange(3).reshape(shape)}).omega == (0, 1, 2)


@pytest.mark.parametrize("lag", [0, "b"])
def test_a_complex_strength_is_the_coupling_that_it_spells(lag):
    graph = {"ring": [1], "strength": "K*(1 + I*c1)", "lag": lag, "diffusive": True}
    links = load_network({"nodes": 2, "graph": graph})
    written = load_network({"nodes": 2, "coupling": {1: f"K*(1 + I*c1)*exp(I*{lag})*(A_2 - A_1)"}})
    for found, wanted in zip(links.monomials(0), written.monomials(0), strict=True):
        assert found.powers == wanted.powers
        assert (found.coefficient - wanted.coefficient).expand() == 0


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ({"delay": 1, "speed": 0}, "speed: must be positive"),
        ({"delay": 1, "speed": "-2"}, "speed: must be positive"),
        ({"delays": [[0, -1], [1, 0]]}, "delays: the link 1 -> 2 has a negative delay"),
    ],
)
def test_a_bad_speed_or_delay_is_blamed_on_its_own_entry(entries, message):
    with pytest.raises(InputError, match=message):
        load_network({"graph": {"file": [[0, 1], [1, 0]], **entries}})


def test_a_radial_law_with_a_corner_at_its_radius_is_refused():
    with pytest.raises(InputError, match="smooth at the radius"):
        load_network({"nodes": 1, "radial": {"growth": "abs(1-R)*(1-R) + 1-R", "frequency": 1}})


def test_a_fault_in_a_radial_law_names_the_whole_file(load):
    text = 'nodes = 1\n[radial]\ngrowth = "R^2 - 1"\nfrequency = 1'
    with pytest.raises(InputError, match=r"slow growth\.toml: \[radial\], node 1: growth has no"):
        load(text, name="slow growth.toml")
