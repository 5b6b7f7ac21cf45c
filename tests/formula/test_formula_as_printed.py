"""Read the table and the LaTeX of `symred formula` as a person would, and compare with the JSON."""

import json
import re

import numpy as np
import pytest
from formula.printed_terms import FUNCTIONS, namespace, term_values

import symred

NAMES = ("alpha", "beta", "delta", "eta", "rho", "tau", "phi", "omega", "Theta")
GREEK = dict(zip("αβδηρτφωΘ", NAMES, strict=True))
CALLS = {"exp", "sin", "cos", "conj", "re", "im", "sqrt", "atan"}
TOKEN = re.compile(r"[A-Za-z]+(?:_[A-Za-z0-9]+)*|\d+|\*\*|\S")
PARAMETERS = {"tau": 0.7, "b": 0.4, "m_0": 1.3, "c_1": -0.6, "c_2": 0.8}
VARIANTS = [
    {},
    {"form": "real", "diffusive": True},
    {"identical": True, "form": "real", "values": {"mu": "m_0"}},
    {"identical": True, "diffusive": True, "delay": "tau + 1"},
    {"identical": True, "form": "real", "delay": "tau", "values": {"beta": "b", "alpha": 2}},
    {"mean_field": True},
    {"mean_field": True, "form": "real", "diffusive": True, "delay": "tau"},
    {"mean_field": True, "form": "real", "values": {"K": "1 + I*c_1", "alpha": "c_2"}},
]


def value(text, names):
    """Evaluate text in which factors stand side by side."""
    code = []
    for token in TOKEN.findall(text):
        ends_factor = code and code[-1] not in CALLS and (code[-1][0].isalnum() or code[-1] == ")")
        code += ["*", token] if ends_factor and (token[0].isalnum() or token == "(") else [token]
    return eval(" ".join(code), names | {"i": 1j, "atan": np.arctan})


def from_table(text):
    text = re.sub(
        "[⁰¹²³⁴⁵⁶⁷⁸⁹]+",
        lambda m: "**" + "".join(str("⁰¹²³⁴⁵⁶⁷⁸⁹".index(d)) for d in m[0]) + " ",
        text,
    )
    text = re.sub("[α-ωΘ]", lambda m: " " + GREEK.get(m[0], "epsilon"), text)
    return text.replace("×", " ").replace("Re(", "re(").replace("Im(", "im(")


def from_latex(tex):
    # A sine without brackets takes the rest of its term, and a power of it stands on its name.
    tex = re.sub(r"(\\(?:sin|cos|arctan)(?:\^\{\d\})?) (\\?[\w ]+(?:\{\w\})?)", r"\1(\2)", tex)
    tex = re.sub(r"(\\(?:sin|cos))(\^\{\d\})(\([^()]*\))", r"\1\3\2", tex)
    tex = re.sub(
        r"\\notag|\\\\|&|\\q?quad|\\times|\\cdot|\\[bB]ig[lr]|\{\}|\\label\{.*?\}", " ", tex
    )
    tex = re.sub(r"\\bar\{(\w)\}(?:_\{(\w+)\})?", lambda m: f" conj({m[1]}_{m[2] or ''})", tex)
    tex = re.sub(r"\\rho\^\{(\w+)\}_\{(\w+)\}", r" rho_\1_\2 ", tex.replace("_)", ")"))
    tex = re.sub(r"\\operatorname\{(..)\}", lambda m: " " + m[1].lower(), tex)
    tex = re.sub(r"_\{(\w+)\}", r"_\1", tex).replace(r"\mathrm{e}^", " exp")
    tex = tex.replace(r"\mathrm{i}", " i ").replace(r"\arctan", "atan").replace(r"\var", " ")
    while fraction := re.search(
        r"\\t?frac\{((?:[^{}]|\{[^{}]*\})*)\}\{((?:[^{}]|\{[^{}]*\})*)\}", tex
    ):
        tex = tex.replace(fraction[0], f"(({fraction[1]})/({fraction[2]}))")
    return tex.replace("^", "**").translate(str.maketrans("{}[]\\", "()() "))


def with_shear(names, definitions):
    return names | {word: value(formula, names) for word, formula in definitions}


def at_each_node(values, size):
    return np.reshape(values, (size, -1)).sum(axis=1) if np.ndim(values) else values


@pytest.mark.parametrize("variant", VARIANTS, ids=str)
def test_the_phase_equation_reads_as_its_json(digraph, variant):
    result, case = symred.formula(3, **variant), digraph(3, identical="delay" in variant)
    phi, document = case.phi[:, 0], json.loads(result.render("json"))
    parameters = PARAMETERS | {"omega": 0.9, "epsilon": 0.5}
    expected = sum(0.5**n * x for n, x in term_values(document, case, phi, **parameters))
    names = namespace(document, case, phi, **parameters)

    head, *blocks = re.split(r"\nΨ_k.* = (.*)\n", result.render())
    shear = re.findall(r"(eta|delta) = ([^,\n]*)", from_table(head).replace("beta =", ""))
    total = 0
    for n, (how, rows) in enumerate(zip(blocks[::2], blocks[1::2], strict=True), start=1):
        rows = value(from_table(rows), with_shear(names, shear))
        total += 0.5**n * at_each_node(np.imag(rows) if how.startswith("Im") else rows, len(phi))
    np.testing.assert_allclose(total, expected, atol=1e-12)

    tex = result.render("latex", bare=True)
    shear = [(w, from_latex(x)) for w, x in re.findall(r"\\(eta|delta) &= (.*?)\\label", tex)]
    right = re.search(r"&= \\omega(?:_k)?(.*?)\\label", tex, re.DOTALL)[1]
    # Each order is one summand, which starts with its power of ε. A sum acts on all of it.
    orders = re.split(
        r"\+ (?=(?:\\frac\{\d* ?)?\d* ?\\varepsilon)", re.sub(r"\\sum_\{.*?\}", "", right)
    )
    values = (value(from_latex(order), with_shear(names, shear)) for order in orders[1:])
    np.testing.assert_allclose(sum(at_each_node(x, len(phi)) for x in values), expected, atol=1e-12)


@pytest.mark.parametrize("values", [{}, {"c": 1, "beta": "b"}])
@pytest.mark.parametrize("delay", [None, "tau"])
def test_the_eigenvalues_read_as_their_json(values, delay):
    result = symred.formula(3, mean_field=True, diffusive=True, delay=delay, values=values)
    stability = result.stability()
    names = FUNCTIONS | PARAMETERS | {"alpha": 0.6, "omega": 0.9, "K_r": 0.3, "K_i": -1.1}
    names |= {"epsilon": 0.5, "eta": np.hypot(1, 0.6), "delta": np.arctan(0.6)}
    synchrony, incoherence = (
        state["eigenvalues"][0] for state in json.loads(stability.render("json"))["states"]
    )
    expected = [
        sum(0.5**n * eval(str(text), names) for n, text in enumerate(series))
        for series in (synchrony["re"], incoherence["re"], incoherence["im"])
    ]
    rows = re.findall(r"λ = (.*\n(?: {7,}.*\n)*)", stability.render())
    assert [value(from_table(text), names) for text in rows] == pytest.approx(expected)
    displays = re.findall(r"&= (.*?)\+ O\(", stability.render("latex", bare=True), re.DOTALL)
    assert [value(from_latex(tex), names) for tex in displays] == pytest.approx(expected)


def test_a_delay_is_as_short_as_by_hand(cli):
    words = "formula", "--identical", "--form", "real", "--delay", "tau", "--set", "beta=beta"
    assert cli(*words).out.count("sin(") == 5
    assert "δ" not in cli(*words, "--notation", "plain").out
    tex = cli(*words, "--bare", "--remainder", "--end", ".").out
    assert r"O(\varepsilon^{3}), \label{eq:phase-k}" in tex
    assert r"\arctan \alpha. \label{eq:delta}" in tex
    assert "arctan" not in cli(*words, "--bare", "--definitions", "none").out
    assert "phase-k" not in cli(*words, "--bare", "--definitions", "only").out
