import csv
import io
import json
import re

import numpy as np
import pytest
import sympy

import symred
from symred.results.expansion import Expansion
from symred.results.sums import FormulaSums

FORMS, SLOW = ("real", "complex", "staged"), pytest.mark.slow
PARK_WILSON = """nodes = 2
[dimensional]
mu = 1
nu = 0
beta = 1
gamma = "-q"
[coupling]
1 = "(1 + I*d)*(Z_2 - Z_1)"
2 = "(1 + I*d)*(Z_1 - Z_2)"
"""


def test_the_pair_of_park_and_wilson(derive, network):
    """The model of arXiv:2010.01194."""
    words = network(PARK_WILSON), "--content", "differences"
    assert derive(*words).splitlines()[1:] == [
        "  ψ = φ_2 - φ_1",
        "",
        "dψ/dt =",
        "    ε [  2*(d*q - 1)*sin(ψ) ]",
        "  + ε² [- d**2*(1 + q**2)*sin(2ψ) ]",
    ]
    saved = json.loads(derive(*words, "--format", "json"))
    assert saved["angles"] == [{"node": "psi", "mode": {"1": -1, "2": 1}, "omega": 0}]
    assert [(t["mode"], t["cos"]) for t in saved["differences"]] == [
        ({"psi": n}, 0) for n in (1, 2)
    ]
    table = derive(*words, "--set", "d=2", "--set", "q=1", "--digits", 5, "--format", "csv")
    assert [row["sin"] for row in csv.DictReader(io.StringIO(table))] == [
        "",
        "0",
        "2.000",
        "-8.000",
    ]


@pytest.mark.parametrize("form", ["auto", *(pytest.param(f, marks=SLOW) for f in FORMS)])
@pytest.mark.parametrize("slow", [[], ["phi_3 - phi_2", "phi_1 + phi_3 - 2*phi_2"]])
def test_they_are_the_differences_of_the_equations(form, slow):
    values = {"omega_1": 1, "omega_2": 2.3, "omega_3": 0.4, "c": 1, "beta": 0, "beta_2_1": 0.5}
    network = symred.load_network("chain:3", values | ({"alpha": 0.3} if form == "auto" else {}))
    result = symred.derive(network, form=form, slow=slow)
    basis = np.array([[0, -1, 1], [1, -2, 1]] if slow else [[-1, 1, 0], [-1, 0, 1]])
    phases, given = np.array([0.4, 2.0, -1.1]), dict.fromkeys(result.parameters, 0.3)
    expected = basis @ result.module().vector_field(0.5, **given)(0, phases)
    equations = result.differences()
    values = {**given, "epsilon": 0.5, **dict(zip(equations, basis @ phases, strict=True))}
    values = {sympy.Symbol(str(name)): sympy.Float(value) for name, value in values.items()}
    assert [float(e.xreplace(values)) for e in equations.values()] == pytest.approx(expected)


def test_a_large_common_frequency_leaves_the_detuning_exact():
    values = {"omega_1": "1e12 + 0.1", "omega_2": "1e12 + 0.3", "c": 0, "beta": 0, "alpha": 0}
    assert list(symred.derive(symred.load_network("chain:2", values)).differences().values()) == [
        0.2
    ]


@pytest.mark.parametrize(
    ("first", "second", "cancels"),
    [
        ("x*(1 + y)/(2 + x**2)", "(x*y + x)/(x*x + 2)", True),
        ("re(exp(I*(x - y))/(1 + I*x))", "(cos(y - x) + x*sin(x - y))/(1 + x**2)", True),
        ("sqrt(x**2)", "x", False),
        ("exp(-1000*x**2) + y", "y", False),
        ("1e-300*x + y", "y", False),
    ],
)
def test_only_identities_cancel(first, second, cancels):
    add = FormulaSums(Expansion(("1",), 1, ("x", "y"), (), (), None, "real"))
    assert (add([(1, first), (-1, second)], simplify=False) == 0) == cancels


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ('nodes = 2\n[coupling]\n1 = "conj(A_2)"', [], "do not close.*--normal-form"),
        (PARK_WILSON, ["--slow", "2*phi_1 - 2*phi_2"], 'name it with --slow "phi_1 - phi_2"'),
        (PARK_WILSON, ["--slow", "phi_1 - phi_2", "--slow", "phi_2 - phi_1"], "follows from"),
        (PARK_WILSON, ["--node", 2], "needs node '1'"),
        ("nodes = 1", [], "needs two nodes"),
    ],
)
def test_what_does_not_close_is_refused(cli, network, text, options, message):
    run = cli("derive", network(text), "--content", "differences", *options)
    assert (run.status, run.out) == (2, "")
    assert re.search(message, run.err)


def test_a_float_zero_is_left_out_of_a_sum():
    expansion = Expansion(("1",), 1, ("a",), (), (), None, "real")
    assert FormulaSums(expansion)([(1, "a"), (-1, 0.0)], simplify=False) == "a"
