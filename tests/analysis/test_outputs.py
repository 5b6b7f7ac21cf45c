"""Locked states in each format, and what the command line does for every command."""

import io
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from matplotlib.figure import Figure

import symred
from symred.cli.main import COMMANDS, main
from symred.plots import states as plots

SHEARED = Path(__file__).parents[2] / "examples/sheared_pair.toml"
PAIR = {"omega_1": 1, "omega_2": 1.1, "c": 1, "beta": 0.2, "alpha": 0.3}


@pytest.fixture(scope="module")
def answers():
    def pair(**values):
        return symred.load_network("chain:2", PAIR | values)

    return {
        "series": symred.states(pair(omega_2=1, beta=1.2), 4, at="0,pi"),
        "states": symred.states(pair(), epsilon=[0.01, 0.1]),
        "ranges": symred.states(pair(omega_2="w"), 1, range="w", epsilon=0.1),
    }


def test_tables(answers):
    assert "Phases: 0, pi" in str(answers["series"])
    assert "ε = 0.01\n  none found" in str(answers["states"])
    half = 0.2 * (0.9800665778 + 0.3 * 0.1986693308)
    assert str(answers["ranges"]).splitlines()[4].split() == [
        "0.1",
        f"{1 - half:.10g}",
        f"{1 + half:.10g}",
    ]


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_bare_latex_fits_a_column(answers, tmp_path):
    ring = symred.load_network("ring:5", {"omega": "w", "c": 1, "beta": "b"})
    bare = [found.render("latex", bare=True) for found in answers.values()]
    bare.append(symred.states(ring, at="splay").render("latex", bare=True, label_prefix="ring:"))
    assert r"\label{eq:eigenvalue-1}" in bare[0]
    whole = answers["states"].render("latex", standalone=True, two_column=True)
    text = whole.replace(r"\end{document}", "".join(bare) + r"\end{document}")
    (tmp_path / "a.tex").write_text(text, encoding="utf-8")
    run = subprocess.run(["pdflatex", "-halt-on-error", "a.tex"], cwd=tmp_path, capture_output=True)
    assert run.returncode == 0
    assert b"Overfull" not in run.stdout


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["series", "states", "ranges"])
def test_plots_are_the_same_each_time(answers, kind, tmp_path):
    for name in ("a.png", "b.png"):
        answers[kind].plot(tmp_path / name)
    assert (tmp_path / "a.png").read_bytes() == (tmp_path / "b.png").read_bytes() != b""


@pytest.mark.parametrize("command", COMMANDS)
def test_help_and_messages_survive_a_narrow_encoding(command, monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True)
    monkeypatch.setattr(sys, "stdout", stream)
    monkeypatch.setattr(sys, "stderr", stream)
    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert b"\\u" not in stream.buffer.getvalue()
    assert main(["states", "chain:2", "--at", "Δε"]) == 2
    assert b"'Deltaepsilon'" in stream.buffer.getvalue()


def test_each_side_of_zero_has_its_own_verdict(cli):
    words = "--at", "0,pi", "--order", 8, "--set", "q=1", "--set", "d=2"
    assert cli("states", SHEARED, *words).out.splitlines()[-6:] == [
        "For small ε > 0 the state is stable.",
        "To this order, no change of stability shows at ε > 0.",
        "In the full equations it becomes unstable at ε = 0.25.",
        "For small ε < 0 the state is unstable.",
        "It becomes stable at ε = -0.332 ± 0.016.",
        "In the full equations it becomes stable at ε = -0.333333.",
    ]


def test_a_state_with_a_zero_eigenvalue_is_never_called_stable():
    values = {"omega": 1, "c": 1, "beta": 0.3, "alpha": 0.5}
    table = str(symred.states(symred.load_network("complete:4", values), at="splay"))
    assert "For small ε < 0 the state is neutral to this order." in table
    assert " stable" not in table


def test_a_resummed_curve_ends_at_its_pole():
    series = symred.states(symred.load_network(SHEARED, {"q": 1, "d": 2}), 8, at="0,pi")
    axes = Figure().subplots()
    plots._eigenvalues(axes, series._findings.series)
    epsilons, rates = axes.lines[0].get_data()
    assert epsilons.max() > 0.08
    assert rates[epsilons > 0].max() < 0


def test_latex_shows_the_shift_of_a_large_frequency():
    pair = symred.load_network("chain:2", {"omega": 5000, "c": 1, "beta": "pi/6", "alpha": 0})
    assert "$5000.05$" in symred.states(pair, at="sync", epsilon=0.1).render("latex")
