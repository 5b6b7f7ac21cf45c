"""`--rename`, `--symbol-tag` and `--defined` for both uses of `symred formula`."""

import re
import shutil
import subprocess

import pytest

import symred

CELL = {
    "model": {"x": "x - y - x*(x^2 + y^2)", "y": "x + y - y*(x^2 + y^2)"},
    "interaction": {"x": "x_from"},
}
#: No new name occurs in any output by itself, so each can be turned back.
NEW = {"K": "W", "c": "U", "beta": "V", "alpha": "X", "mu": "Y", "omega": "Q", "rho": "B", "L": "J"}
NEW |= {"Z": "D", "R": "E", "Theta": "M", "eta": "xi", "delta": "zeta", "tau": "nu"}
VARIANTS = [
    "--diffusive --set mu=mu",
    "--diffusive --form real",
    "--diffusive --identical --set beta=beta --set alpha=1/2",
    "--identical --form real --delay tau --set beta=beta",
    "--mean-field --order 3",
    "--mean-field --form real --diffusive",
    "--mean-field --stability",
    "--mean-field --stability --set c=2 --delay tau",
]


@pytest.fixture(scope="module")
def functions():
    return symred.coupling_functions(CELL, 3)


def mathematics(tex):
    """Without comments, prose, commands that have a symbol's letter, and line breaks."""
    tex = re.sub(
        r"(?m)^%.*|\\label{.*?}|\\notag|\\\\\s*&(\\q?quad)?|\\times|A (bar|resolvent)", "", tex
    )
    return re.sub(r"\\(begin|end)group|\\allowdisplaybreaks|{}", "", tex)


@pytest.mark.parametrize("layout", ["--bare --one-column", "--format latex"])
@pytest.mark.parametrize("variant", VARIANTS)
def test_renaming_changes_every_occurrence_and_nothing_else(cli, variant, layout):
    words = "formula", *variant.split(), *layout.split()
    old = mathematics(cli(*words).out)
    new = mathematics(cli(*words, "--rename", ",".join(map("=".join, NEW.items()))).out)
    for name, other in NEW.items():
        before, after = (word if len(word) == 1 else rf"\{word}" for word in (name, other))
        # The Kronecker δ_jk is not the shear angle.
        pattern = rf"(?<![A-Za-z]){name}" if len(name) == 1 else re.escape(before)
        old = re.sub(pattern + r"(?![A-Za-z])(?<!delta(?=_))", after.replace("\\", r"\\"), old)
    assert re.sub(r"\s", "", new) == re.sub(r"\s", "", old)


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_table_keeps_no_old_name(cli, variant):
    table = cli("formula", *variant.split(), "--rename", ",".join(map("=".join, NEW.items()))).out
    assert "W" in table
    assert not re.search(r"[αβμωρΘητ]|δ(?!_jk)|(?<![A-Za-z])[KLZRc](?![A-Za-z])", table)


def test_a_tag_is_the_first_index_of_what_the_file_defines(formula):
    tex = formula(2, diffusive=True).render("latex", bare=True, symbol_tag="b")
    for piece in (r"\rho^{l}_{b,j}", r"\bar{L}_{b,lj}", r"L_{b,jk} &= K_{jk}", r"_{b,l\dots} &="):
        assert piece in tex
    assert "ρ_b_l_j = 1/(2 + i(ω_l - ω_j))" in formula(2).render(symbol_tag="b")
    field = formula(2, mean_field=True, form="real")
    tex = field.render("latex", bare=True, symbol_tag="b", defined="R,eta")
    assert re.findall(r"\\label{(.*?)}", tex) == ["eq:phase-k", "eq:delta"]
    assert r"\delta_{b} &=" in tex
    assert not re.search(r"(R|\\Theta|\\eta)_{b", tex)


@pytest.mark.parametrize("format", ["table", "latex"])
def test_what_is_defined_already_is_not_explained_again(formula, format):
    for result, name, words in [
        (formula(2), "rho", "1/"),
        (formula(2, mean_field=True), "Z", "Kuramoto"),
        (formula(2, diffusive=True, form="real"), "L", "self-link"),
    ]:
        counts = [
            result.render(format, **options).count(words)
            for options in ({}, {"defined": name}, {"definitions": "none"})
        ]
        assert counts[0] > counts[1] == counts[2]


@pytest.mark.parametrize("new", ["K", "α", "phi", "epsilon", "j"])
def test_no_name_gets_two_meanings(cli, new):
    done = cli("formula", "--rename", f"rho={new}")
    assert (done.status, done.out) == (2, "")
    assert f"and rho would both be {new}" in done.err


def test_options_that_would_be_ignored_are_reported(cli, tmp_path):
    assert "no symbol rho" in cli("formula", "--identical", "--rename", "rho=g").err
    assert "not for json" in cli("formula", "--symbol-tag", "b", "--format", "json").err
    (tmp_path / "formula.tex.j2").write_text(r"$\rho$")
    done = cli("formula", "--symbol-tag", "b", "--format", "latex", "--templates", tmp_path)
    assert "not written for renamed or tagged symbols" in done.err


def test_coupling_functions_take_the_same_options(functions):
    options = {"rename": {"H": "Gamma", "K": "w"}, "symbol_tag": "b", "defined": "P"}
    tex = functions.render("latex", bare=True, **options)
    lefts = re.findall(r"(\S+) &=", tex)
    assert lefts[1:4] == [r"\Gamma", "C_{b}", "F^{(3)}_{b,1}"]
    assert "w_{jk} w_{lj}" in tex
    table = functions.render(**options)
    assert "Σ_jl w_jk w_lj P(" in table
    assert re.findall(r"(?m)^(\w+)\(", table)[:3] == ["Gamma", "C_b", "F3_b_1"]
    assert "functions are" not in functions.render("latex", definitions="none")
    assert "phase-k" not in functions.render("latex", bare=True, definitions="only")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_a_paper_with_several_formulas_compiles(formula, functions, tmp_path):
    field = formula(2, mean_field=True, form="real")
    parts = [
        formula(2, diffusive=True).render("latex", symbol_tag="net", rename="K=w_1,alpha=shear"),
        field.render("latex", bare=True, symbol_tag="2", rename="c=kappa"),
        field.stability().render("latex", rename="K=sigma"),
        functions.render("latex", symbol_tag="b", rename="omega=Omega_0"),
    ]
    head = r"\documentclass{article}\usepackage{amsmath}\begin{document}"
    (tmp_path / "paper.tex").write_text("\n".join([head, *parts, r"\end{document}"]))
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
