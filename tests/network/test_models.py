"""What a file can say about any oscillator: [define], switches, [interaction], angles, forcing."""

import math
import pickle
import random

import numpy as np
import pytest
import symengine
import sympy
from sympy import Rational, Symbol, symbols

from symred.expressions.switches import compilable, on_branch
from symred.expressions.sympy_text import to_text
from symred.expressions.text import check
from symred.network.load import as_network, load_network
from symred.support.errors import InputError

VAN_DER_POL = {"x": "v", "v": "(1 - x^2)*v - x"}
x, v = symbols("x v")


def rate(text, values=None, **tables):
    """The value of an expression as the second equation of a model."""
    return load_network({"model": {"x": "v", "v": text}, **tables}, values).flow[0][1]


def linked(interaction, **tables):
    return {"nodes": 3, "model": VAN_DER_POL, "interaction": interaction, **tables}


def test_definitions_may_come_in_any_order_and_use_one_another():
    define = {
        "m": "logistic(x, -3, w)",
        "logistic(x, mid, width)": "1/(1 + exp(-(x - mid)/width))",
        "w": "2*k",
    }
    assert rate("m^3", {"k": 3.5}, define=define) == rate("(1/(1 + exp(-(x + 3)/7)))^3")


def test_an_argument_does_not_capture_a_name_in_a_quantity_or_in_another_argument():
    define = {"q": "x", "f(x, v)": "x - 10*v + 100*q", "g(v)": "f(v, x)"}
    assert rate("f(v, x)", define=define) == rate("g(v)", define=define) == v + 90 * x


def test_a_function_may_have_the_name_of_a_quantity_or_of_a_built_in_one():
    assert rate("im(x, v) + im", define={"im(a, b)": "a*b", "im": 2}) == x * v + 2


def test_definitions_serve_every_table_of_a_stuart_landau_file():
    document = {
        "nodes": 4,
        "define": {"cubic(z)": "z*abs(z)^2", "kernel": "heav(2 - abs(x))*half", "half": 0.5},
        "oscillators": {"omega": "1 + half", "alpha": "a"},
        "graph": {"ring": "kernel", "strength": "4*half", "lag": "min(half, 1)", "diffusive": True},
        "coupling": {1: "cubic(A_2)"},
        "values": {"a": "half^2"},
    }
    plain = {
        "nodes": 4,
        "oscillators": {"omega": 1.5, "alpha": 0.25},
        "graph": {"ring": [1, 0], "lag": 0.5, "diffusive": True},
        "coupling": {1: "A_2^2*conj(A_2)"},
    }
    found, wanted = load_network(document), load_network(plain)
    assert (found.omega, found.alpha) == (wanted.omega, wanted.alpha)
    assert all(found.monomials(k) == wanted.monomials(k) for k in range(4))


def test_a_value_that_only_an_unused_definition_needs_is_harmless():
    document = {"model": VAN_DER_POL, "define": {"power": "g*v^2"}, "values": {"g": 2}}
    assert load_network(document).parameters == ()


@pytest.mark.parametrize(
    "define",
    [
        {"q0": "x"} | {f"q{n + 1}": f"sin(q{n})*cos(q{n})" for n in range(60)},
        {"f0(a)": "a + x", "q60": "f60(1)"}
        | {f"f{n + 1}(a)": f"f{n}(2*a) + f{n}(3*a + 1)" for n in range(60)},
        {"q0": "x"} | {f"q{n + 1}": f"q{n} + 1" for n in range(2000)},
    ],
    ids=["quantities", "functions", "chain"],
)
def test_definitions_that_keep_growing_are_refused(define):
    with pytest.raises(InputError, match=r"\[define\] [qf]\d+.*with its definitions put in"):
        rate("q60", define=define)


def test_calls_that_double_at_each_step_are_expanded_once():
    define = {"f0(a)": "a"} | {f"f{n + 1}(a)": f"f{n}(f{n}(a))" for n in range(200)}
    assert rate("f200(x)", define=define) == x


def switched(chance, depth):
    """A random expression in x and v with nested switches."""
    if depth == 0:
        return chance.choice(["x", "v", "1", "0.25"])
    forms = ["({} - {})", "({}*{})", "min({}, {})", "max({}, {})", "heav({})", "abs({})"]
    forms += [f"if({{}} {relation} {{}}, {{}}, {{}})" for relation in ("<", "<=", ">", ">=")]
    return chance.choice(forms).format(*(switched(chance, chance.randrange(depth)) for _ in "1234"))


@pytest.mark.parametrize("seed", range(40))
def test_switches_agree_with_python_in_every_form(seed):
    chance = random.Random(seed)
    text, at_x, at_v = switched(chance, 3), chance.choice([-1.5, 0.25, 1]), chance.choice([0, 1])
    names = {"x": at_x, "v": at_v, "heav": lambda z: float(z >= 0)}
    names["choose"] = lambda condition, a, b: a if condition else b
    expected = eval(text.replace("if(", "choose("), names)
    value, point = rate(text), {x: Rational(at_x), v: Rational(at_v)}
    assert value.xreplace(point) == Rational(expected)
    smooth = on_branch(value, lambda _, margin: bool(margin.xreplace(point) >= 0))
    assert smooth.is_polynomial(x, v) and smooth.xreplace(point) == Rational(expected)
    assert symengine.Lambdify([x, v], [compilable(value)], cse=True)([at_x, at_v]) == expected
    slope = compilable(value).diff(symengine.Symbol("x"))
    assert symengine.Lambdify([x, v], [slope])([at_x, at_v]) == float(smooth.diff(x).subs(point))
    check(to_text(value), {"x", "v"}, switches=True)
    assert rate(to_text(value)).xreplace(point) == rate(value).xreplace(point) == Rational(expected)


def test_typeset_signs_are_understood():
    assert rate("if(x ≥ 0, 2×x – 1, 3·v − x)") == rate("if(x >= 0, 2*x - 1, 3*v - x)")


def test_an_index_column_is_not_taken_for_the_current(load, tmp_path):
    (tmp_path / "cells.csv").write_text("i,k\n2,20\n1,10\n")
    text = 'nodes = 2\nnode_table = "cells.csv"\n[model]\nx = "v"\nv = "I - k*x"\n'
    assert load(text, name="cells.toml").flow[0][1] == Symbol("I") - 10 * x


def test_a_switch_has_the_derivative_of_its_branch():
    slope = rate("max(x^2, v) + heav(x)*x^3").diff(x)
    assert [slope.subs({x: at, v: 5}) for at in (-3, -1, 1)] == [-6, 0, 3]


def test_a_branch_that_is_not_taken_need_not_have_a_value():
    text = "if(tau > 0, -x/tau, -x)"
    assert rate(text, {"tau": 0}) == -x
    assert as_network(load_network({"model": {"x": "v", "v": text}}), {"tau": 0}).flow[0][1] == -x


def test_sympys_own_switches_are_accepted():
    given = sympy.Piecewise((x, x < 0), (2, x <= 1), (sympy.Max(x, v, 3), True))
    assert rate(given) == rate("if(x < 0, x, if(x <= 1, 2, max(3, v, x)))")


@pytest.mark.parametrize(
    "tables",
    [{"oscillators": {"I": 0.5}}, {"values": {"I": 0.5}}, {"define": {"I": 0.5}}],
)
def test_a_model_may_name_its_current_I(tables):
    assert rate("I^2 + I - x", **tables) == Rational(3, 4) - x


def test_I_is_the_imaginary_unit_only_where_that_makes_a_model_real():
    assert rate("re(exp(I*x))") == sympy.cos(x)
    assert rate("I - x") == Symbol("I") - x
    assert rate("I - x", {"I": 2}) == 2 - x


@pytest.mark.parametrize("text", ["K^n", "(K*x)^n", "(x/K)^n", "2^(500/997)*3^(400/991)*x*K*n"])
def test_long_decimals_work_as_exponents(text):
    values = {"K": 0.87, "n": 9.51634567}
    expected = eval(text.replace("^", "**"), {"x": 1.3, **values})
    later = as_network(load_network({"model": {"x": "v", "v": text}}), values).flow[0][1]
    for value in (rate(text, values), later):
        assert float(value.subs(x, 1.3)) == pytest.approx(expected, rel=1e-14)


def test_links_give_the_coupling_that_one_would_write():
    document = linked(
        {"v": "s_from*(E_from - g*v)"},
        define={"s": "tanh(k*x)"},
        oscillators={"E": [1, 2, 3], "g": [4, 5, 6]},
        graph={"file": [[0, 2, 0], [0, 0, 0], [0.5, 1, 0]], "strength": "c"},
        link=[{"from": 2, "to": 3}],
        coupling={3: {"x": "s_1"}},
        values={"k": 7},
    )
    written = {
        1: {"v": "c/2*tanh(7*x_3)*(3 - 4*v_1)"},
        2: {"v": "2*c*tanh(8*x_1)*(1 - 5*v_2) + c*tanh(7*x_3)*(3 - 5*v_2)"},
        3: {"v": "tanh(7*x_2)*(2 - 6*v_3)", "x": "tanh(8*x_1)"},
    }
    found = load_network(document, {"k_1": 8})
    wanted = load_network({"nodes": 3, "model": VAN_DER_POL, "coupling": written})
    assert sympy.Matrix(list(found.coupling)).expand() == sympy.Matrix(wanted.coupling).expand()
    assert (found.parameters, found.inputs, found.interaction) == (("c",), wanted.inputs, None)
    assert pickle.loads(pickle.dumps(found)) == found
    assert list(as_network(found, {"c": 3}).coupling) == list(
        load_network(document, {"k_1": 8, "c": 3}).coupling
    )


def test_a_node_table_reaches_the_model_and_the_interaction(load, tmp_path):
    (tmp_path / "cells.csv").write_text("node,I,E\nb,2,20\na,1,10\n")
    network = load(
        'nodes = ["a", "b"]\nnode_table = "cells.csv"\n[model]\nx = "v"\nv = "I - x"\n'
        '[interaction]\nv = "E_from*x_from"\n[graph]\nring = [1]\n',
        name="cells.toml",
    )
    assert [flow[1] for flow in network.flow] == [1 - x, 2 - x]
    assert [g[1] for g in network.coupling] == [20 * Symbol("x_b"), 10 * Symbol("x_a")]


def test_like_nodes_and_like_links_share_their_expressions():
    network = load_network(linked({"v": "v_from"}, nodes=50, graph={"ring": [1, 0.5]}))
    assert len(network.links) == 200 and network.interaction == (0, Symbol("v_from"))
    assert {id(link.interaction) for link in network.links} == {id(network.interaction)}
    assert len(set(map(id, network.flow))) == 1


def test_a_diffusive_link_vanishes_between_equal_states():
    network = load_network(linked({"v": "x_from^3"}, link={"from": 1, "to": 2, "diffusive": True}))
    assert network.coupling[1] == (0, Symbol("x_1") ** 3 - Symbol("x_2") ** 3)


def test_a_model_without_nodes_is_one_oscillator_that_keeps_its_interaction():
    network = load_network({"model": VAN_DER_POL, "interaction": {"x": "x_from - x"}})
    assert (network.nodes, network.links, network.coupling) == (("1",), (), ((0, 0),))
    assert network.interaction == (Symbol("x_from") - x, 0)


@pytest.mark.parametrize("text", ["exp(3*cos(0.9*t))", "sin(0.9*t + 2*sin(0.9*t) - x_1)"])
@pytest.mark.parametrize("model", [VAN_DER_POL, {"x": "2 - cos(x)"}], ids=["circle", "angle"])
def test_a_forcing_is_any_smooth_function_of_its_drive(text, model):
    angles = ["x"] if len(model) == 1 else []
    document = {"nodes": 1, "time": "t", "model": model, "coupling": {1: {"x": text}}}
    network, t = load_network(document | {"angles": angles}), 1.7
    drive = [0.9 * t] if angles else [math.cos(0.9 * t), math.sin(0.9 * t)]
    point = dict(zip(network.symbols[1], drive, strict=True)) | {"x_1": 0.4}
    expected = eval(text, {**vars(math), "t": t, "x_1": 0.4})
    assert float(network.coupling[0][0].subs(point)) == pytest.approx(expected)
    assert network.drive_frequencies == (Rational(9, 10),)
    if angles:
        assert network.flow[1] == network.drive_frequencies


def forced(text):
    return {"nodes": 1, "time": "t", "model": VAN_DER_POL, "coupling": {1: {"v": text}}}


def defining(define, text="-x", **tables):
    return {"model": {"x": "v", "v": text}, "define": define, **tables}


@pytest.mark.parametrize(
    ("document", "message"),
    [
        (
            defining({"a": "f(1)", "f(z)": "z + a"}),
            "circular definitions: (a -> f -> a|f -> a -> f)",
        ),
        (defining({"f(a)": "a"}, "f(x, v)"), r"\[model\] v: 'f\(a\)' is called with 2"),
        (defining({"logistic(a)": "a"}, "logistik(x)"), "did you mean 'logistic'"),
        (defining({"q": 1}, "q(x)"), "defined without arguments"),
        (defining({"f(a)": "a"}, "f*x") | {"values": {"g": 1}}, "unknown parameter 'g'"),
        (defining({"f(a, a)": "a"}), "same name"),
        (defining({"f(2)": "a"}), "expected a name"),
        (defining({"a + b": "1"}), "expected a name"),
        (defining({"f(a)": "a", "f(b)": "b"}), "defined twice"),
        (defining({"x": 1}), "x is also a variable"),
        (defining({"k": 1}, values={"k": 2}), r"k is also a parameter in \[values\]"),
        (defining({}, "if(x, 1, 2)"), "needs a comparison"),
        (defining({}, "if(x > 0, 1)"), "if takes 3 arguments"),
        (defining({}, "max(x)"), "max takes 2 arguments or more"),
        (defining({}, "sin(0,5)"), "decimals take a point"),
        (defining({}, "x > 0"), "only as in if"),
        (defining({}, "if(x == 0, 1, 2)"), "compare with"),
        (defining({}, "v_1 - x", oscillators={"v_1": 1}), "v_1 is the variable v of node 1.*v1"),
        (defining({}, "v_1 - x", values={"v_1": 1}), "v_1 is the variable v of node 1"),
        (defining({}, angles=["y"]), "angles: unknown variable 'y'"),
        (defining({}, angles=[1]), "angles: expected the names"),
        ({"nodes": 1, "angles": ["A"]}, r"needs a \[model\]"),
        ({"nodes": 1, "interaction": {"A": 1}}, r"needs a \[model\]"),
        ({"nodes": 1, "oscillators": {"omega": "max(a, 1)"}}, r"'max\(a, 1\)' must be decided"),
        ({"nodes": 3, "model": VAN_DER_POL, "graph": {"ring": [1]}}, r"need an \[interaction\]"),
        (linked({}), "give what a link adds"),
        (linked({"y": "x"}), "unknown variable 'y'"),
        (linked({"v": "x_2"}), r"\[interaction\] v: x_2 belongs in \[coupling\]"),
        (linked({"v": "q_from"}, define={"q": "v_from"}), "cannot itself use v_from"),
        (linked({"v": "x"}, coupling={1: {"v": "x_from"}}), r"belongs in \[interaction\]"),
        (linked({"v": "x"}, graph={"ring": [1], "lag": 0}), "has no 'lag'"),
        (linked({"v": "x"}, link={"from": 1, "to": 2, "delay": 1}), "have no delays"),
        (
            linked({"v": "x"}, graph={"ring": [1], "strength": "x"}),
            "strength of 1 -> 2: x is a var",
        ),
        (forced("cos(t*cos(t))"), "no fixed frequency"),
        (forced("cos(t + heav(t - 1))"), "no fixed frequency"),
        (forced("heav(t - 1)"), "t is the time"),
    ],
)
def test_refusals(document, message):
    with pytest.raises(InputError, match=message):
        load_network(document)


def test_a_defined_quantity_cannot_be_set():
    with pytest.raises(InputError, match=r"k is defined in \[define\]"):
        rate("-k*x", {"k": 2}, define={"k": 1})


@pytest.mark.parametrize(
    ("coupling", "values", "is_noted"),
    [
        ("A_2 + epsilon*A_2^2*conj(A_1)", {}, True),
        ("A_2 + epsilon*A_1", {"epsilon": 0.1}, True),
        ("ε*A_2", {}, True),
        ("eps*A_2", {}, True),
        ("g*A_2", {"g": "2*epsilon"}, True),
        ("eps*A_2", {"eps": 0.1}, False),
        ("e*A_2", {}, False),
    ],
)
def test_a_parameter_named_like_epsilon_is_noted(caplog, coupling, values, is_noted):
    load_network({"nodes": 2, "coupling": {1: coupling}}, values)
    assert ("is an ordinary parameter here" in caplog.text) == is_noted


def test_a_loaded_network_takes_values_as_its_source_would():
    values = {"omega": np.array([1, 2, 3]), "c": 0.5, "c_2_1": "2*alpha"}
    assert as_network(load_network("ring:3"), values) == load_network("ring:3", values)
    with pytest.raises(InputError, match="did you mean 'alpha'"):
        as_network(load_network("ring:3"), {"alpah": 1})


def test_networks_show_as_tables_with_labels():
    link = {"from": "<b>", "to": "hub", "strength": 0.5}
    tables = {"nodes": ["hub", "<b>"], "link": link}
    for document in (tables | {"coupling": {"hub": "2*A_2^2"}}, linked({"v": "x_from"}, **tables)):
        network = load_network(document)
        assert "<td>&lt;b&gt;</td><td>hub</td><td>0.5</td>" in network._repr_html_()
        assert list(network.to_frame().index) == ["hub", "<b>"]
        assert list(network.to_frame("links").iloc[0])[:3] == ["<b>", "hub", 0.5]
    assert "140 more rows" in load_network("ring:100")._repr_html_()
