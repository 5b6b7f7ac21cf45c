"""The printed equations, read back as a reader would and compared with the coefficients."""

import cmath
import random
import re

import pytest
from export.reader import Page, latex_pairs

from symred import derive as derive_result
from symred import load_network
from symred.export.latex.breaks import unbroken
from symred.export.latex.formulas import formula
from symred.export.latex.widths import width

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
BARE = ("--content", "equations", "--format", "latex", "--bare")


def one_line(tex):
    """Without the marks of layout."""
    tex = re.sub(r"%.*|\\(notag|q?quad|[bB]ig[lr]|times(?= )|\\)|&|\{\}", " ", tex)
    return re.sub(r"(?<=[(\[]) | (?=[)\]]|\\(?:sin|cos)\b)", "", " ".join(tex.split()))


@pytest.mark.parametrize(
    ("source", "request_"),
    [
        ("chain:3", {}),
        ("chain:2", {"order": 3}),
        ("chain:2", {"order": 3, "form": "complex"}),
        ("examples/chain.toml", {"exact": True}),
        ("examples/three_body.toml", {}),
        ("examples/diffusive_pair.toml", {"order": 3}),
        (PARK_WILSON, {"order": 4}),
    ],
)
def test_printed_equations_have_the_values_of_the_coefficients(network, source, request_):
    source = network(source) if "\n" in source else source
    result = derive_result(load_network(source, symbolic="exact" not in request_), **request_)
    generator = random.Random(1)
    values = {name: generator.uniform(0.3, 1.5) for name in result.parameters}
    phases = [generator.uniform(0, 6) for _ in result.nodes]
    numbers = result.evaluate(**values)._record
    expected = [float(numbers.model[node].omega) for node in range(len(phases))]
    for node, order, mode, cos, sin, _ in numbers.phase:
        wave = cmath.exp(1j * sum(index * phases[axis] for axis, index in mode))
        expected[node] += 0.7**order * (cos * wave.real + sin * wave.imag)

    printed = list(latex_pairs(result.render("latex", content="equations", bare=True)))
    values |= {f"phi_{k + 1}": phase for k, phase in enumerate(phases)} | {"epsilon": 0.7}
    page = Page(printed[len(phases) :], values)
    found = [page.evaluate(right) for _, right in printed[: len(phases)]]
    assert found == pytest.approx(expected, rel=1e-11)


def test_a_factor_that_an_order_shares_stands_once_in_front(derive, network):
    tex = one_line(derive(network(PARK_WILSON), "--node", 1, *BARE))
    assert r"\frac{\varepsilon^{2} d (1 + q^{2})}{2} [1 -\cos(" in tex
    assert tex.count("q^{2}") == 1


@pytest.mark.parametrize("flags", [BARE, BARE[:-1]])
def test_a_lag_goes_inside_one_sine(derive, flags):
    tex = one_line(derive("chain:2", "--order", 1, "--node", 1, "--set", "alpha=0", *flags))
    assert r"\omega_{1} + \varepsilon c_{2,1}\sin(\varphi_{2} - \varphi_{1} + \beta_{2,1})" in tex
    assert "cos" not in tex


def test_widths_are_those_of_tex(pdflatex, tmp_path):
    result = derive_result("chain:3", order=3, nodes=[1])._record
    texts = [text for _, text in result.definitions] + [term.cos for term in result.phase]
    formulas = [unbroken(formula(text)) for text in texts if len(text) < 600]
    boxes = (rf"\sbox0{{$\displaystyle {tex}$}}\typeout{{wide \the\wd0}}" for tex in formulas)
    head = r"\documentclass{article}\usepackage{amsmath}\begin{document}."
    pdflatex("\n".join([head, *boxes, r"\end{document}"]))
    points = re.findall(r"wide ([\d.]+)pt", (tmp_path / "main.log").read_text())
    ems = [float(size) / 10 for size in points]
    assert list(map(width, formulas)) == pytest.approx(ems, rel=0.05)
