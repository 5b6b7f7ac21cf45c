from pathlib import Path

import numpy as np
import pytest
from sympy import I, Rational, Symbol, exp, sqrt, symbols

from symred.expressions.sympy_text import to_text
from symred.network.load import load_network
from symred.support.errors import InputError

EXAMPLES = Path(__file__).parents[2] / "examples"
CHAIN = EXAMPLES / "chain.toml"


@pytest.mark.parametrize(
    ("family", "edges"),
    [
        ("chain:3", {(0, 1), (1, 2)}),
        ("ring:4", {(0, 1), (1, 2), (2, 3), (3, 0)}),
        ("ring:2", {(0, 1)}),
        ("ring:1", set()),
        ("star:4", {(0, 1), (0, 2), (0, 3)}),
        ("complete:3", {(0, 1), (0, 2), (1, 2)}),
    ],
)
def test_families(family, edges):
    links = load_network(family).links
    assert [link[:2] for link in links] == sorted(edges | {(k, j) for j, k in edges})
    for j, k, strength, lag, _ in links:
        assert (strength.name, lag.name) == (f"c_{j + 1}_{k + 1}", f"beta_{j + 1}_{k + 1}")


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.toml")), ids=lambda path: path.name)
def test_examples_have_all_their_values(path):
    kept = {"sheared_pair.toml": ("d", "q")}  # its results are formulas in these
    assert load_network(path).parameters == kept.get(path.name, ())


def test_a_full_name_wins_over_its_stem_and_the_caller_over_the_file():
    assert load_network(CHAIN, {"omega_2": 5, "omega": 0}).omega == (0, 5, 0)


def test_a_stem_can_be_set_to_one_of_its_members():
    assert load_network("chain:3", {"omega": "omega_1"}).omega == (Symbol("omega_1"),) * 3
    assert load_network(CHAIN, {"omega": "omega_1"}).omega == (-sqrt(5) / 2,) * 3
    assert load_network("chain:2", {"omega": "omega"}).omega == (Symbol("omega"),) * 2


def test_each_node_can_have_its_own_constants():
    network = load_network("chain:3", {"mu": 2, "mu_3": "m", "alpha_2": "alpha + 1"})
    alpha, m = symbols("alpha m")
    assert (network.mu, network.alpha) == ((2, 2, m), (alpha, alpha + 1, alpha))


def test_a_parameter_called_mu_is_not_the_oscillators():
    network = load_network({"nodes": 1, "coupling": {1: "mu"}}, {"mu": -2})
    assert (network.mu, network.coupling[0][0].coefficient) == ((1,), -2)


def test_one_value_per_node():
    values = {"omega": np.array([0.1, 0.2], dtype="float32"), "alpha": {2: 7}, "mu": [1, "2"]}
    network = load_network("chain:2", values)
    assert network.omega == (Rational(1, 10), Rational(1, 5))
    assert (network.alpha, network.mu) == ((Symbol("alpha"), 7), (1, 2))


def test_a_graph_has_one_lag_unless_a_link_is_given_its_own():
    network = load_network([[0, 1], [1, 0]], {"beta": 1, "beta_2_1": 2})
    assert [link.lag for link in network.links] == [1, 2]


def test_the_saturation_beta_does_not_set_the_lags():
    oscillators = {"mu": 1, "nu": 1, "beta": "beta", "gamma": 0}
    document = {"nodes": 2, "dimensional": oscillators, "link": [{"from": 1, "to": 2}]}
    assert load_network(document, {"beta": 4}).parameters == ("beta_1_2", "c_1_2")


def test_symbolic_keeps_the_files_values_as_defaults():
    network = load_network(CHAIN, {"alpha": 3}, symbolic=True)
    assert network.alpha == (3, 3, 3)
    assert tuple(network.defaults) == network.parameters
    assert (network.defaults["c_2_1"], network.defaults["omega_1"]) == (1, -sqrt(5) / 2)


@pytest.mark.parametrize(
    ("name", "hint"),
    [("Delta", ""), ("Alpha", "; did you mean 'alpha'?"), ("alpah", "; did you mean 'alpha'?")],
)
def test_one_greek_letter_is_not_taken_for_another(caplog, name, hint):
    load_network({"nodes": 3, "graph": {"ring": [1]}}, {"omega_1": name})
    assert caplog.messages[-1].endswith(f"{name} is a new parameter{hint}")


def test_a_new_name_is_noted(caplog):
    assert "w" in load_network("chain:2", {"omega": "w"}).parameters
    assert "w is a new parameter" in caplog.text
    assert "beta" in load_network("chain:2", {"beta": "beta"}).parameters
    assert "beta is a new" not in caplog.text


def test_a_long_chain_of_values():
    values = {f"v{k}": f"v{k + 1} + 1" for k in range(3000)} | {"v3000": 0, "alpha": "v0"}
    assert load_network("chain:1", values).alpha == (3000,)


@pytest.mark.parametrize("step", ["v{0}*v{0} + 1", "sin(v{0}) + cos(v{0})", "v{0}^2"])
@pytest.mark.parametrize("start", ["x", "1.1"])
def test_values_that_double_are_refused(step, start):
    values = {f"v{k + 1}": step.format(k) for k in range(200)} | {"v0": start, "alpha": "v200"}
    with pytest.raises(InputError, match=r"values v\d+: "):
        load_network("chain:1", values)


@pytest.mark.parametrize(
    ("source", "values", "message"),
    [
        ("chain:3", {"alpah": 1}, "values alpah: unknown parameter 'alpah'; did you mean 'alpha'"),
        ("chain:3", {"omega_4": 1}, "unknown parameter 'omega_4'"),
        ("chain:3", {"alpha_4": 1}, "unknown parameter 'alpha_4'"),
        ("chain:3", {"c_1_3": 1}, "unknown parameter 'c_1_3'"),
        ("chain:3", {"alpha": "a", "a": "2*alpha"}, "circular values: alpha -> a -> alpha"),
        ("chain:3", {"mu": 0}, "values mu: mu of node 1: must be positive"),
        ("chain:3", {"mu_2": "1 - sqrt(2)"}, "node 2: must be positive"),
        ("chain:3", {"c": "1 + I"}, "values c: must be real"),
        ("chain:3", {"alpha": "(-8)^(1/3)"}, "must be real"),
        ("chain:3", {"alpha": "A_1"}, "A_1 is a variable"),
        ("chain:3", {"pi": 3}, "pi is a constant"),
        ("chain:3", {"omega": [1, 2]}, "2 values for 3 nodes"),
        ("chain:3", {"alpha": "lambda + lambda_"}, "rename one"),
        ("chian:3", {}, "did you mean 'chain'"),
        ("chain:0", {}, "1 or more"),
        ("complete:100000", {}, "links are too many"),
        ("ring:99999999999", {}, "nodes are too many"),
        ("missing.toml", {}, "missing.toml: no such file"),
        (3, {}, "a network is a family"),
    ],
)
def test_refusals(source, values, message):
    with pytest.raises(InputError, match=message):
        load_network(source, values)


def test_a_renamed_parameter_is_set_by_either_spelling():
    source = {"nodes": 2, "oscillators": {"omega": ["lambda", "order"]}}
    assert load_network(source, {"lambda_": 2, "order": 3}).omega == (2, 3)
    with pytest.raises(InputError, match="unknown parameter 'alpha_'"):
        load_network(source, {"alpha_": 2})


def test_a_shared_saturation_cancels_from_links():
    constants = {"mu": ["m", 1], "nu": 0, "beta": "b", "gamma": 0}
    network = load_network({"nodes": 2, "dimensional": constants, "coupling": {2: "Z_1"}})
    assert network.monomials(1)[0].coefficient == sqrt(Symbol("m"))


def test_a_small_i_in_a_coupling_is_noted(cli, tmp_path):
    path = tmp_path / "network.toml"
    path.write_text('nodes = 2\n[coupling]\n1 = "i*A_2"')
    assert "the imaginary unit is I" in cli("show", path).err
    assert cli("show", path, "--set", "i=2").err == ""


@pytest.mark.parametrize("lag", ["b", "a", 0, 0.3, "pi", "pi/2", "-b"])
@pytest.mark.parametrize("strength", ["a", "z", 1, -1, 0.5, "2*a"])
def test_a_links_coefficient_is_the_product_that_sympy_makes(strength, lag):
    network = load_network("chain:2", {"c": strength, "beta": lag}, diffusive=True)
    weight = network.links[0].strength * exp(I * network.links[0].lag)
    assert [term.coefficient for term in network.monomials(0)] == [-weight, weight]
    assert (to_text(weight), to_text(-weight)) == (str(weight), str(-weight))
