"""LaTeX inside an author's own text."""

import re
import shutil
from pathlib import Path

import pytest

from generated.regenerate import FOLDER, INPUT, printed
from symred import derive as derive_result
from symred.export.latex.displays import tabular
from symred.export.options import Options

RELEASED = sorted(Path(__file__).with_name("released_templates").glob("*.tex.j2"))
CLASSES = {
    "revtex": r"\documentclass[aps,pre,twocolumn,nobalancelastpage]{revtex4-2}",
    "elsarticle": r"\documentclass[preprint,12pt]{elsarticle}",
    "article": r"\documentclass{article}",
    "narrow": r"\documentclass[twocolumn]{article}",
}
DAMPED = """nodes = 2
dimensional = {mu = [1, -1], nu = ["nu", "w"], beta = 1, gamma = 0}
link = [{from = 1, to = 2, both = true}]
"""
FORCED = 'time = "t"\nnodes = 1\ncoupling = {1 = "F * cos(nu*t)"}\n'
VAN_DER_POL = """nodes = 2
model = {x = "v", v = "0.5 * (1 - x^2) * v - x"}
initial = {x = 2}
coupling = {1.v = "x_2"}
"""
BARE = ("--format", "latex", "--bare")


def document(kind, parts):
    packages = r"\usepackage{amsmath,booktabs,longtable}\usepackage[T1]{fontenc}\raggedbottom"
    body = "".join(f"Before\n{part}and after.\n\n" for part in parts)
    return f"{CLASSES[kind]}{packages}\\begin{{document}}\n{body}\\end{{document}}\n"


def test_bare_equations_are_labelled_displays_without_words(derive):
    tex = derive("chain:3", "--content", "equations", *BARE)
    equations, definitions = re.findall(r"\\begin\{align\}(.*?)\\end\{align\}", tex, re.S)
    assert re.findall(r"\\label\{(.*?)\}", equations) == [f"eq:phase-{k}" for k in (1, 2, 3)]
    assert all(line.count("&") == 1 for line in equations.strip().splitlines())
    assert re.findall(r"(\S+) &=", definitions) == [r"\eta", r"\delta", "C_{m,k}", "D_{m,k}"]
    assert not re.search(
        "[A-Za-z]{2}", re.sub(r"%.*|\\(begin|end|label)\S+|\\@?[a-zA-Z]+", "", tex)
    )
    assert "\n\n" not in tex
    other = derive("chain:3", "--content", "equations", *BARE, "--label-prefix", "eq:raw-")
    assert r"\label{eq:raw-phase-1}" in other
    wide = derive("chain:3", "--content", "equations", *BARE, "--one-column")
    assert wide.count("\n") < 0.8 * tex.count("\n")


@pytest.mark.parametrize(
    ("words", "tabulars", "longtables"),
    [
        (["chain:3", "--node", 1], 1, 0),
        (["examples/chain.toml"], 1, 0),
        (["chain:3"], 3, 0),
        (["ring:6"], 0, 1),
    ],
)
def test_the_length_of_a_table_decides_its_kind(derive, words, tabulars, longtables):
    tex = derive(*words, *BARE)
    assert tex.count(r"\begin{tabular}") == tabulars
    assert tex.count(r"\begin{longtable}") == longtables
    assert "longtable}{" not in derive(*words, *BARE, "--two-column")


def test_the_parts_of_a_table_are_about_equally_long():
    table = tabular(["n"], [[[str(n)] for n in range(30)]], Options())
    assert [part.count(r"\\") for part in table.split(r"\begin{tabular}")[1:]] == [16, 16]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "flag"), [("narrow", "--two-column"), ("article", "--one-column")]
)
def test_every_content_fits_its_column(derive, pdflatex, odd_network, kind, flag):
    requests = [
        ["chain:2", "--order", 3, "--amplitudes"],
        ["chain:2", "--order", 3, "--form", "complex"],
        ["chain:2", "--form", "staged"],
        ["ring:12", "--node", 10],
        ["examples/chain.toml", "--order", 4, "--node", 1],
        ["examples/chain.toml", "--digits", 80, "--node", 1],
        ["examples/chain.toml", "--exact"],
        [odd_network],
    ]
    contents = [
        ["equations"],
        ["coefficients", "--classify"],
        ["modes", "--classify"],
        ["hypergraph"],
    ]
    parts = [derive(*r, *BARE, flag, "--content", *c) for r in requests for c in contents]
    equal = ["--set", "omega=w", "--set", "c=1", "--set", "beta=b", "--content", "equations"]
    for sums in (["ring:12", "--node", 10, "--order", 3], ["complete:12", "--node", 6]):
        parts.append(derive(*sums, *equal, *BARE, flag))
    assert pdflatex(document(kind, parts)) > 1


@pytest.mark.slow
def test_each_template_of_the_release_works_beside_those_of_today(pdflatex, tmp_path):
    results = [derive_result("chain:2", amplitudes=True), derive_result("examples/chain.toml")]
    parts = []
    for number, files in enumerate([RELEASED, *([file] for file in RELEASED)]):
        folder = tmp_path / str(number)
        folder.mkdir()
        for file in files:
            shutil.copy(file, folder)
        for content in ("coefficients", "equations", "modes", "hypergraph"):
            parts += [r.render("latex", content=content, templates=folder) for r in results]
    assert r"{} + \varepsilon^{2} c_{2,1} \Bigl[" in parts[2]
    assert pdflatex(document("article", parts)) > 1


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "flag"),
    [(kind, "") for kind in CLASSES]
    + [("elsarticle", "--one-column"), ("article", "--one-column")],
)
def test_the_paper_has_no_overfull_box_and_no_undefined_reference(pdflatex, tmp_path, kind, flag):
    source = (FOLDER.parent / "examples" / "paper.tex").read_text()
    for arguments, name in INPUT.findall(source):
        (tmp_path / f"{name}.tex").write_text(printed(f"{arguments} --format latex {flag}"))
    complaints = "undefined|multiply.defined|Float too large"
    pdflatex(source.replace(CLASSES["revtex"], CLASSES[kind]))
    assert re.search(complaints, (tmp_path / "main.log").read_text(errors="replace"))
    assert pdflatex((tmp_path / "main.tex").read_text()) <= 7  # one page is for the figures
    assert not re.search(complaints, (tmp_path / "main.log").read_text(errors="replace"))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("source", "words", "expected"),
    [
        (
            "chain:2",
            ["--normal-form", "--order", 1],
            [r"\dot\theta_{1} &= \omega_{1}", r"\varphi_{1} &= \theta_{1}", "{eq:shift-2}"],
        ),
        (
            "chain:2",
            ["--set", "omega=1", "--set", "beta=0", "--set", "c=1", "--content", "differences"],
            [r"\dot\psi &= -2 \varepsilon \sin \psi", r"\psi &= \varphi_{2} - \varphi_{1}"],
        ),
        ("chain:2", ["--delay", "tau"], [r"\langle\cos\rangle(x) &= \frac{\sin x}{x}"]),
        (DAMPED, ["--amplitudes"], [r"\operatorname{Re} Z_{2} &= \varepsilon", "{eq:state-im-2}"]),
        (FORCED, [], [r"\dot\varphi_{\mathrm{drive}} &= \nu"]),
        (VAN_DER_POL, ["--order", 1, "--amplitudes"], ["{x}_{1} &=", r"+ \dots", "left out"]),
    ],
    ids=["normal form", "differences", "delay", "damped", "forced", "model"],
)
def test_each_kind_of_result_is_typeset(derive, network, pdflatex, source, words, expected):
    source = network(source) if "\n" in source else source
    equations = [source, "--format", "latex", "--content", "equations", *words]
    parts = [derive(*equations, "--bare"), derive(*equations)]
    assert [tex for tex in expected if tex not in parts[0]] == []
    parts += [
        derive(source, "--format", "latex", *words),
        derive(source, *BARE, "--two-column", *words),
    ]
    assert pdflatex(document("narrow", parts)) >= 1
