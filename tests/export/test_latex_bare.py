"""LaTeX inside an author's own text."""

import re
import shutil
from pathlib import Path

import pytest

from symred import derive as derive_result

RELEASED = sorted(Path(__file__).with_name("released_templates").iterdir())
CLASSES = {
    "revtex": r"\documentclass[aps,pre,twocolumn]{revtex4-2}",
    "elsarticle": r"\documentclass[preprint,12pt]{elsarticle}",
    "article": r"\documentclass{article}",
    "narrow": r"\documentclass[twocolumn]{article}",
}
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
    assert re.findall(r"(\S+) &=", definitions) == ["C_{m,k}", "D_{m,k}"]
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
