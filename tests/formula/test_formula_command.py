"""`symred formula`, and its text formats."""

import csv
import json
import os
import re
import shutil
import subprocess
import sys

import pytest

from symred import InputError
from symred.reduction.formula import limits

needs_tex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")


def test_the_table_of_order_two(cli):
    assert cli("formula", "--identical").out.splitlines()[-4:] == [
        "Ψ_k⁽²⁾ = Im Σ over j,l of these 3 terms",
        "  + (1 + α²)/4   K_jk K_lj exp(i(φ_l - φ_k))",
        "  + (1 + α²)/4   K_jk conj(K_lj) exp(i(2φ_j - φ_k - φ_l))",
        "  - (1 + α²)/4   K_jk K_lk exp(i(φ_j + φ_l - 2φ_k))",
    ]
    assert "L_jk L_lj" in cli("formula", "--diffusive").out


@pytest.mark.slow
@pytest.mark.parametrize(
    ("order", "variant"), [(5, {}), (7, {"identical": True}), (8, {"mean_field": True})]
)
def test_tables_fit_the_terminal_and_lose_nothing(formula, order, variant):
    result = formula(order, **variant)
    table = result.render()
    assert max(map(len, table.splitlines())) <= 100
    terms = json.loads(result.render("json"))["phase"]
    assert len(re.findall(r"(?m)^  [-+] ", table)) == len(terms)
    body = table[table.index("Ψ_k⁽¹⁾ =") :]
    assert body.count("α") == sum(term["coefficient"].count("alpha") for term in terms)


def test_csv_has_the_terms_of_json_and_no_spreadsheet_formulas(cli):
    rows = list(csv.DictReader(cli("formula", "--order", 3, "--format", "csv").out.splitlines()))
    document = json.loads(cli("formula", "--order", 3, "--format", "json").out)
    terms = [row for row in rows if row["quantity"] == "phase"]
    for row, term in zip(terms, document["phase"], strict=True):
        assert row["coefficient"] in (term["coefficient"], f"({term['coefficient']})")
        assert row["motif"] == term["motif"]
    assert terms[0]["coefficient"] == "(1 - I*alpha)"
    assert [row["name"] for row in rows if row["name"]] == [*dict(document["definitions"])]
    assert not any(cell.startswith(tuple("+-=@")) for row in rows for cell in row.values())


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--order 0", "1 or more"),
        ("--order 6", "about 140,000 terms; order 5 takes seconds"),
        ("--order 9 --identical", "--force"),
        ("--order 99999999999 --mean-field", "over a trillion"),
        ("--order 12 --force", "even --force stops"),
        ("--motifs", "for the latex format"),
        ("--standalone", "for the latex format"),
        ("--mean-field --motifs --format latex", "trees collapse"),
        ("--motifs --bare --format latex", "only mathematics"),
        ("--stability", "needs --mean-field"),
        ("--mean-field --stability --format numpy", "not as numpy"),
        ("--mean-field --stability --motifs --format latex", "--motifs is for the phase equation"),
        ("--set alpah=1", "did you mean 'alpha'"),
        ("--set c=1", "needs --mean-field"),
        ("--set mu=-1", "--set mu: must be positive"),
        ("--set alpha=I", "--set alpha: must be real"),
        ("--set alpha=phi_1", "needs the name phi_1"),
        ("--set alpha=i", "needs the name i"),
        ("--set lag=0 --set beta=1", "has a value already"),
        ("--mean-field --set K=I --set beta=1", "either K or"),
        ("--set alpha=0 --format numpy", "take the values as arguments"),
        ("--format latex --templates nowhere", "no folder"),
    ],
)
def test_refusals(cli, words, message):
    run = cli("formula", *words.split())
    assert (run.status, run.out, run.err.count("\n")) == (2, "", 1)
    assert message in run.err


def test_force_goes_beyond_the_limit(cli, monkeypatch):
    monkeypatch.setattr(limits, "_DETUNED", limits._DETUNED._replace(order=1))
    assert cli("formula").status == 2
    assert "ORDER = 2" in cli("formula", "--force", "--format", "numpy").out


def test_misspelt_options_of_render(formula):
    with pytest.raises(InputError, match="did you mean 'motifs'"):
        formula().render("latex", motif=True)
    with pytest.raises(InputError, match="did you mean 'latex'"):
        formula().render("latx")


def test_own_templates(cli, tmp_path):
    (tmp_path / "formula.tex.j2").write_text("{{ orders[1].rows | length }} terms")
    assert cli("formula", "--format", "latex", "--templates", tmp_path).out == "4 terms"


@pytest.mark.slow
def test_output_does_not_depend_on_the_hash_seed():
    script = "import symred; f = symred.formula(4); print(f.render('json'), f.render('numpy'))"
    runs = [
        subprocess.check_output([sys.executable, "-c", script], env=os.environ | seed)
        for seed in ({"PYTHONHASHSEED": "1"}, {"PYTHONHASHSEED": "2"})
    ]
    assert runs[0] == runs[1]


def test_latex_of_order_two(cli):
    tex = cli("formula", "--identical", "--format", "latex", "--motifs").out
    tex = re.sub(r"\\penalty\d+|\s", "", tex)
    assert r"\Psi_k^{(2)}=(1+\alpha^{2})\operatorname{Im}\sum_{j,l}" in tex
    assert r"{}+\frac{1}{4}\symredtimesK_{jk}\bar{K}_{lj}\mathrm{e}^{\mathrm{i}(2\varphi_j-" in tex
    assert r"\symredlink{j}{k}\symredlink[bar]{l}{j}" in tex


def test_bare_latex_is_a_numbered_equation_and_its_definitions(cli):
    words = "--mean-field --diffusive --form real --notation plain --format latex --bare"
    tex = re.sub(r"\s", "", cli("formula", *words.split()).out)
    assert re.findall(r"\\label{(.*?)}", tex) == ["eq:phase-k", "eq:order-parameters"]
    assert r"\frac{\varepsilon^{2}c^{2}(1+\alpha^{2})}{4}\Bigl[R_{1}\sin(" in tex
    assert "oscillators" not in tex


@pytest.mark.parametrize("words", ["", "--identical", "--mean-field", "--mean-field --diffusive"])
def test_brackets_enclose_all_that_im_acts_on(cli, formula, words):
    bare = cli("formula", *words.split(), "--bare").out
    shown = formula(**{word[2:].replace("-", "_"): True for word in words.split()})._repr_latex_()
    for tex in (bare, shown):
        following = re.findall(r"\\operatorname{Im}\s*(?:\\sum_{.*?}\s*)?(.{6})", tex)
        assert following == [r"\Bigl["] * 2


def test_the_table_keeps_every_power_and_product(cli):
    table = cli("formula", "--set", "mu=3*2^g", "--set", "alpha=a^(1/3) + 2*e1 + 1/b^2").out
    assert "α = a^(1/3) + 2·e1 + b^(-2),  μ = 3·2^g" in table


def test_jupyter_shows_the_first_terms(formula):
    assert r"\rho^{l}_{j}" in formula(2)._repr_latex_()
    shown = formula(8, identical=True)._repr_latex_()
    assert "shortened" in shown
    assert "penalty" not in shown


@needs_tex
@pytest.mark.parametrize(
    "words",
    [
        "--order 4 --diffusive",
        "--order 3 --motifs --two-column",
        "--order 5 --identical --two-column",
        "--order 7 --mean-field",
        pytest.param("--order 3 --form real --set mu=m_0 --two-column", marks=pytest.mark.slow),
        pytest.param("--order 6 --mean-field --stability --two-column", marks=pytest.mark.slow),
    ],
)
def test_documents_compile_within_their_margins(cli, tmp_path, words):
    run = cli("formula", *words.split(), "--standalone", "-o", tmp_path / "formula.tex")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "formula.tex"]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    pages = int(re.search(r"Output written on formula.pdf \((\d+) page", log)[1])
    assert "Overfull" not in log
    if pages > 25:
        assert int(re.search(r"expect about (\d+) pages", run.err)[1]) == pytest.approx(pages, 0.25)
