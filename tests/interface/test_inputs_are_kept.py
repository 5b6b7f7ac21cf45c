"""No output of a command replaces a file that the command read."""

import ast
import os
from pathlib import Path

import openpyxl
import pytest

import symred

VALUES = "[values]\nomega = [1, 1.3]\nalpha = 0\nbeta = 0\n"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("links.csv", "links.svg", "lengths.csv"):
        Path(name).write_text("from,to,weight\n1,2,1\n2,1,1\n")
    Path("nodes.csv").write_text("node,omega\n1,1\n2,2\n")
    Path("net.toml").write_text(
        'node_table = "nodes.csv"\n[graph]\nfile = "links.csv"\ndelays = "lengths.csv"\n'
    )
    Path("pair.toml").write_text('graph = "links.svg"\n' + VALUES)
    book = openpyxl.Workbook()
    for row in (["from", "to"], [1, 2]):
        book.active.append(row)
    book.save("book.xlsx")
    os.symlink("links.csv", "symbolic.csv")
    os.link("links.csv", "hard.csv")
    Path("own").mkdir()
    Path("own/fragment.tex.j2").write_text("{% include 'head.tex' %}")
    Path("own/head.tex").write_text("text")
    symred.derive("pair.toml", 1).save("saved.json")
    return tmp_path


@pytest.mark.parametrize(
    "command",
    [
        "show links.csv -o ./own/../links.csv --format table",
        "show links.csv -o symbolic.csv --format table",
        "show symbolic.csv -o hard.csv --format table",
        "show book.xlsx:Sheet -o book.xlsx",
        "derive chain:2 --node-table nodes.csv -o nodes.csv",
        "derive net.toml -o links.csv",
        "derive net.toml -o lengths.csv",
        "derive net.toml -o nodes.csv",
        "derive chain:2 --format latex --templates own -o own/fragment.tex.j2",
        "derive chain:2 --order 1 --templates own -o own/head.tex",
        "formula --format latex --templates own -o own/fragment.tex.j2",
        "verify pair.toml --result saved.json -o saved.json",
        "verify pair.toml --plot links.svg",
        "states pair.toml --epsilon 0.1,0.2 --plot links.svg",
        "reconstruct pair.toml --epsilon 0.1 --plot links.svg",
        "simulate pair.toml --epsilon 0.1 --time 1 --plot links.svg",
    ],
)
def test_an_input_is_never_replaced(cli, folder, command):
    def contents():
        return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}

    before = contents()
    run = cli(*command.split())
    assert (run.status, contents()) == (2, before)
    assert "the command reads" in run.err


def test_a_plot_does_not_replace_the_result(cli, folder):
    run = cli("verify", "pair.toml", "-o", "a.svg", "--plot", "./a.svg")
    assert (run.status, "both name" in run.err) == (2, True)


def test_other_files_are_replaced_and_nothing_is_remembered(cli, folder):
    assert cli("show", "net.toml").status == 0
    assert cli("derive", "chain:2", "--order", 1, "-o", "links.csv").status == 0
    symred.load_result("saved.json").save("saved.json")


def test_files_are_opened_in_one_place_only():
    """A reader that went around `support.files` would leave its file unprotected."""
    package = Path(symred.__file__).parent
    readers = {
        path.relative_to(package).as_posix()
        for path in package.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call)
        and (
            getattr(node.func, "id", "") == "open"
            or getattr(node.func, "attr", "") in ("read_text", "read_bytes", "loadtxt", "fromfile")
        )
    }
    # Exporters read the package's own files, and users' templates, which they record.
    exporters = {name for name in readers if name.startswith("export/")}
    assert readers - exporters == {"support/files.py"}
