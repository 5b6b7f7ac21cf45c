import random
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from symred import Result
from symred.export.latex import names
from symred.export.latex.breaks import unbroken
from symred.export.latex.formulas import formula
from symred.export.latex.notebook import latex_display
from symred.export.options import CONTENTS
from symred.network.load import load_network
from symred.reduction import derive as reduction
from symred.results.expansion import Expansion, FourierTerm


def article(fragments, options=""):
    """A user's own document, with nothing but the packages that the fragments name."""
    packages = re.findall(r"\\usepackage\S*\}", fragments[0].splitlines()[1])
    head = rf"\documentclass[{options}]{{article}}" + "".join(packages)
    return (
        head + "\\begin{document}\nBefore.\n" + "Between.\n".join(fragments) + "\\end{document}\n"
    )


@pytest.mark.parametrize(
    ("text", "tex"),
    [
        ("-3/8", r"-\frac{3}{8}"),
        ("3*(1 + alpha**2)*(2 - alpha)/8", r"\frac{3 (1 + \alpha^{2}) (2 - \alpha)}{8}"),
        ("a - (b - c)", "a - (b - c)"),
        ("-(a + b)*c", "-(a + b) c"),
        ("a - -b*2", r"a + b \cdot 2"),
        ("I*(2*b)", r"2 \mathrm{i} b"),
        ("a/(b/c)", r"\frac{a c}{b}"),
        ("(a + b)/(c - d)", r"\frac{a + b}{c - d}"),
        ("(-a)**2 + (-a)**3 + (a*b)**-1", "a^{2} + (-a)^{3} + (a b)^{-1}"),
        ("(a/b + 1)/2", r"\frac{1}{2} \Bigl(\frac{a}{b} + 1\Bigr)"),
        ("(a**2)**(3/2)", "(a^{2})^{3/2}"),
        ("(1/a)**2", r"\Bigl(\frac{1}{a}\Bigr)^{2}"),
        ("sin(a)**2*b - cos(2*b)**2", r"\sin^{2}(a) b - \cos^{2} 2 b"),
        ("(sin(a)**2)**c + sin(a)**-1", r"\bigl(\sin^{2}(a)\bigr)^{c} + \bigl(\sin(a)\bigr)^{-1}"),
        ("conj(rho_2)**2*exp(I*pi)", r"\bar{\rho}_{2}^{2} \mathrm{e}^{\mathrm{i} \pi}"),
        ("re(W_7)*lambda_", r"\operatorname{Re}(W_{7}) \lambda"),
        ("0.123456789012345678901234567890e-7", r"0.123456789012345678901234567890\times10^{-7}"),
        (-1.25e-12, r"-1.25\times10^{-12}"),
    ],
)
def test_formulas_keep_their_meaning_and_their_order(text, tex):
    assert unbroken(formula(text)) == tex


def test_a_sum_of_many_terms_needs_no_recursion():
    assert formula(" + ".join(["a*b"] * 1500)).count("+") == 1499


def test_different_names_look_different():
    table = names.symbols(["x0", "x_0", "beta_2_1", "omega_hub", "phi_", "a__b"])
    assert len(set(table.values())) == 6
    assert table["beta_2_1"] == r"\beta_{2,1}"
    assert table["omega_hub"] == r"\omega_{\mathrm{hub}}"


@given(st.text())
def test_any_label_becomes_one_line_of_ascii(label):
    for tex in (names.text(label), names.comment(label)):
        assert re.fullmatch("[ -~]*", tex)
    assert not re.search(r"(?<!\\)[%#$&_^~]", names.text(label))


def test_order_2_is_in_the_notation_of_the_paper_and_no_longer(derive, pdflatex):
    document = derive("chain:3", "--format", "latex", "--standalone")
    assert document.count("C_{m,k} &=") == document.count("D_{m,k} &=") == 1
    entries = re.findall(r"\{\$[ab]\^\{\(2\)\}_[^$]*\$\}\$[^$]*", document)
    assert len(entries) == 23
    assert len(re.findall(r"\\(?:sin|cos)", "".join(entries))) <= 72  # as in its appendix A
    assert "a^{(2)}_{1;-2,2,0}" in document
    assert pdflatex(document) <= 2


@pytest.mark.parametrize("form", ["real", "complex", "staged"])
def test_order_4_stays_within_the_margins(cli, pdflatex, form):
    result = cli(
        "derive", "chain:3", "--order", 4, "--form", form, "--format", "latex", "--standalone"
    )
    pages = pdflatex(result.out)
    expected = re.search(r"expect about (\d+) pages", result.err)
    assert pages / 1.5 < int(expected[1]) < pages * 1.5 if expected else pages < 30


@pytest.mark.parametrize("layout", ["onecolumn", "twocolumn"])
@pytest.mark.slow
def test_fragments_fit_a_users_article(derive, pdflatex, odd_network, layout):
    requests = [
        ["chain:3", "--amplitudes"],
        ["chain:3", "--order", 3, "--form", "complex"],
        ["ring:12", "--node", 10],
        ["examples/chain.toml", "--order", 4],
        ["examples/chain.toml", "--digits", 80],
        ["examples/chain.toml", "--exact"],
        ["examples/three_body.toml", "--symbolic"],
        [odd_network],
    ]
    fragments = [
        derive(*request, "--format", "latex", "--content", content)
        for request in requests
        for content in CONTENTS
        if content != "differences" or "--node" not in request
    ]
    fragments.append(derive("examples/chain.toml", "--format", "latex", "--classify"))
    short = derive("chain:3", "--node", 1, "--format", "latex", "--classify")
    fragments += [short, rf"\begin{{table}}{short}\caption{{Once more.}}\end{{table}}"]
    assert pdflatex(article(fragments, layout)) > 1


def test_a_two_column_document(derive, pdflatex):
    document = derive("chain:3", "--format", "latex", "--standalone", "--two-column")
    assert document.startswith(r"\documentclass[twocolumn]")
    assert pdflatex(document) <= 2


def test_any_formula_and_any_character_fit_a_narrow_column(pdflatex):
    generator = random.Random(1)
    atoms = ["alpha", "omega_12", "c_10_11", "W_7", "3", "1.5e-9", "I", "rate_of_change", "7" * 45]
    shapes = ["{} + {}", "{} - {}", "{}*{}", "({})*({})", "({})/({})", "({})**2", "-{}"]
    shapes += [f"{function}({{}})" for function in ("sqrt", "exp", "sin", "re", "conj")]

    def grow(depth):
        if depth == 0:
            return generator.choice(atoms)
        return generator.choice(shapes).format(grow(depth - 1), grow(depth - 1))

    label = "".join(map(chr, [*range(0x250), *range(0x370, 0x400), *range(0x2010, 0x2030)]))
    terms = tuple(FourierTerm(0, 2, ((0, -1), (1, 1)), grow(5), grow(4)) for _ in range(150))
    result = Expansion((label, "x" * 200), 2, (), (), terms, None, "real")
    assert pdflatex(article([Result(result).render("latex", command=label)], "twocolumn")) > 1


@pytest.mark.parametrize(("order", "shortened"), [(2, False), (3, True)])
def test_notebooks_get_mathematics_that_mathjax_knows(pdflatex, order, shortened):
    tex = latex_display(reduction.derive(load_network("chain:3"), order))
    assert "a^{(1)}_{1;-1,1,0} &=" in tex or "z^{(1)}_{1;-1,1,0} &=" in tex
    assert ("shortened" in tex) == shortened
    assert not re.search(r"\\(penalty|allowbreak|symred)", tex)
    page = (
        r"\usepackage[paperwidth=30cm,paperheight=120cm,margin=1cm]{geometry}\usepackage{amsmath}"
    )
    assert pdflatex(rf"\documentclass{{article}}{page}\begin{{document}}{tex}\end{{document}}") == 1


def test_powers_of_one_name_are_gathered():
    assert formula("g*(g/b)/b**2") == formula("g**2/b**3") == r"\frac{g^{2}}{b^{3}}"


def test_the_staged_form_explains_its_letters_and_fits_two_columns(derive, pdflatex):
    request = ("chain:3", "--form", "staged", "--format", "latex", "--standalone", "--two-column")
    document = derive(*request)
    assert r"$u$ of $\ln|A|$" in document
    assert pdflatex(document) <= 3
