import numpy as np
import pytest
import sympy
from sympy import I, Rational, Symbol, symbols

from symred.network.load import load_network
from symred.support.errors import InputError

PAIR = 'nodes = ["é", "b"]\n[oscillators]\nmu = 0.5\n[[link]]\nfrom = "é"\nto = "b"\n'
MODEL = 'nodes = 2\n[model]\nx = "v"\nv = "mu*(1 - x^2)*v - w^2*x"\n'


def test_links_share_given_values_but_not_defaults():
    link = {"from": "b", "to": "a", "both": True, "lag": 0.5, "diffusive": True}
    assert load_network({"nodes": ["a", "b"], "link": [link]}).links == (
        (1, 0, Symbol("c_b_a"), Rational(1, 2), True),
        (0, 1, Symbol("c_a_b"), Rational(1, 2), True),
    )


def test_labels_that_are_not_plain_give_way_to_positions(load):
    assert load(PAIR).parameters == ("alpha", "beta_1_2", "c_1_2", "omega_1", "omega_2")


@pytest.mark.parametrize(
    "saved",
    [
        PAIR.encode("utf-8-sig"),
        PAIR.encode("utf-16"),
        PAIR.encode("utf-16-be"),
        PAIR.encode("cp1252"),
        PAIR.replace("\n", "\r\n"),
        PAIR.replace("\n", "\r"),
        PAIR.replace(" ", "\u00a0"),
        PAIR.replace("é", "e\u0301", 1),
        PAIR.replace("link", "Link").replace("from", "FROM").replace("nodes", "Nodes"),
    ],
)
def test_as_people_save_them(load, saved):
    assert load(saved, name="pair.toml") == load(PAIR, name="pair.toml")


@pytest.mark.parametrize(
    ("written", "direct"),
    [
        ("abs(A_1 - A_2)^2 * A_2", lambda a, b: abs(a - b) ** 2 * b),
        ("re((1 + 2*I)*A_2) + im(A_1)^2", lambda a, b: ((1 + 2j) * b).real + a.imag**2),
        ("conj(I*A_1*conj(A_2) + 1)^3 / 4", lambda a, b: np.conj(1j * a * np.conj(b) + 1) ** 3 / 4),
        ("2 - I", lambda a, b: 2 - 1j),
        (sympy.conjugate(Symbol("A_2")) * 0.5, lambda a, b: np.conj(b) / 2),
        (sympy.Abs(Symbol("A_2")) ** 2 * Symbol("A_1"), lambda a, b: abs(b) ** 2 * a),
    ],
)
def test_coupling_has_the_value_that_was_written(written, direct):
    state = np.array([0.3 + 0.8j, -1.1 + 0.2j])
    total = sum(
        complex(coefficient) * np.prod([state[j] ** p * state[j].conj() ** q for j, p, q in powers])
        for coefficient, powers in load_network({"nodes": 2, "coupling": {1: written}}).monomials(0)
    )
    assert total == pytest.approx(direct(*state))


def test_the_dimensional_form_is_the_same_equation():
    mu, nu, beta, gamma = np.array([[2, 0.5], [1, 3], [0.5, 4], [0.3, -1]])
    oscillators = {"mu": mu, "nu": nu, "beta": beta, "gamma": gamma}
    network = load_network({"nodes": 2, "dimensional": oscillators, "coupling": {1: "Z_2^2"}})
    z = np.array([0.3 + 0.8j, -1.1 + 0.2j])
    expected = (mu + 1j * nu) * z - (beta + 1j * gamma) * abs(z) ** 2 * z + [z[1] ** 2, 0]
    columns = (network.omega, network.alpha, network.mu, network.scale)
    omega, alpha, rate, scale = np.array(columns, dtype=float)
    a = z / scale
    ((coefficient, _),) = network.monomials(0)
    flow = 1j * omega * a + rate * (1 + 1j * alpha) * (1 - abs(a) ** 2) * a
    assert scale * (flow + np.array([float(coefficient) * a[1] ** 2, 0])) == pytest.approx(expected)


def test_a_model_takes_each_nodes_own_parameters(load):
    text = '[oscillators]\nmu = 1\nw = [1, "2*k"]\n[coupling]\n2 = { v = "w*tanh(x_1)" }\n'
    network = load(MODEL + text + "[initial]\nx = 2", {"k": 1.5, "mu_1": 0})
    x, v, x_1 = symbols("x v x_1")
    assert network.flow == ((v, -x), (v, (1 - x**2) * v - 9 * x))
    assert network.coupling == ((0, 0), (0, 3 * sympy.tanh(x_1)))
    assert network.initial == ((2, 0), (2, 0))


def test_links_and_values_from_files_beside_it(load, tmp_path):
    (tmp_path / "links.csv").write_text("from,to,weight\nb,a,2\n")
    (tmp_path / "nodes.csv").write_text("node,omega\na,1\nb,2\nc,3\n")
    network = load(
        'nodes = ["c", "a", "b"]\nnode_table = "nodes.csv"\n'
        '[graph]\nfile = "links.csv"\nstrength = "K"\nlag = 0\ntranspose = true\n'
    )
    assert network.links == ((1, 2, 2 * Symbol("K"), 0, False),)
    assert network.omega == (3, 1, 2)


def test_a_matrix_takes_the_labels_of_the_document():
    document = {"nodes": ["a", "b"], "graph": [[0, 3], [0, 0]], "coupling": {"a": I}}
    assert load_network(document).links == ((0, 1, 3, Symbol("beta"), False),)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[values]\nalpha = 1", "'nodes' is missing"),
        ("nodes = 2.5", "nodes: expected a number"),
        ("nodes = true", "nodes: expected a number"),
        ('nodes = [1, "1"]', "two nodes have the label '1'"),
        ("nodes = 2\n[oscilators]", "did you mean 'oscillators'"),
        ("nodes = 2\n[oscillators]\nomega = [1]", "omega: 1 entries for 2 nodes"),
        ("nodes = 2\n[oscillators]\nomega = nan", "omega: 'NaN' is not a finite"),
        ("nodes = 2\n[oscillators]\nomega = 1e999999999", "range of floats"),
        ("nodes = 2\n[oscillators]\nomega = 0,5", "line 3.*decimals take a point"),
        ("nodes = 2\n[oscillators]\nmu = [1, -1]", "node 2: must be positive"),
        ("nodes = 2\n[oscillators]\nmu = '-m^2'", "must be positive"),
        ("nodes = 2\n[oscillators]\nalpha = 'I'", "must be real"),
        ("nodes = 2\n[oscillators]\nalpha = 'A_1'", "A_1 is a variable"),
        ("nodes = 2\n[dimensional]\nmu = 1", "'nu' is missing"),
        ("nodes = 2\n[dimensional]\n[oscillators]", "cannot be used together"),
        ("nodes = 2\n[[link]]\nfrom = 1\nto = 3", r"link\]\] 1: unknown node '3'"),
        ("nodes = 2\n[[link]]\nfrom = 1\nto = 2\nstrenght = 1", "did you mean 'strength'"),
        ("nodes = 2\n[[link]]\nfrom = 1\nto = 2\nboth = 'no'", "both: expected true or false"),
        ("nodes = 2\n[values]\na = 'b'\nb = 'a'", "circular"),
        ("nodes = 2\n[values]\nalpha = 'alpha'", "circular"),
        ("nodes = 2\n[coupling]\n1 = 'sin(A_2)'", "coupling. 1: .* not a polynomial"),
        ("nodes = 2\n[coupling]\n1 = '1/A_2'", "not a polynomial"),
        ("nodes = 2\n[coupling]\n1 = 'abs(A_2)'", "not a polynomial"),
        ("nodes = 2\n[coupling]\n1 = 'A_3'", "unknown node in 'A_3'"),
        ("nodes = 2\n[coupling]\n1 = 'Z_2'", "called A_2"),
        ("nodes = 2\n[coupling]\n1 = 'A_2^500'", "degree"),
        ("nodes = 2\n[coupling]\n1 = 'tanh(a)'", r"for \[model\] only"),
        (MODEL + "[oscillators]\nmuu = 1", "did you mean 'mu'"),
        (MODEL + "[coupling]\n1 = 'x_2'", "name the variable"),
        (MODEL + "[coupling]\n1 = { y = 'x_2' }", "unknown variable 'y'"),
        (MODEL + "[coupling]\n1 = { v = 'x' }", "say whose x"),
        (MODEL + "[coupling]\n1 = { v = 'x_3' }", "unknown node in 'x_3'"),
        ("graph = 'net.toml'", "not a graph file"),
        pytest.param("nodes = " + "[" * 5000, "nested", id="nesting"),
    ],
)
def test_refusals(load, text, message):
    with pytest.raises(InputError, match=f"net.toml: .*{message}"):
        load(text, name="net.toml")


@pytest.mark.parametrize("option", ["diffusive", "transpose", "directed"])
def test_graph_options_are_not_ignored_in_silence(load, option):
    with pytest.raises(InputError, match=f"{option}=True"):
        load(PAIR, **{option: True})
