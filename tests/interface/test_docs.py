"""Runs every command and snippet of the README and the docs, and the notebooks.

A `sh` or `python` block runs in a scratch folder. A `text` block right after it is its output,
where `...` stands for lines left out. A block whose first line is the comment `file: NAME` is
saved under that name.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```\n(?:\n```text\n(?!# file)(.*?)^```\n)?", re.M | re.S)


def matches(expected, found):
    lines = [line.rstrip() for line in expected.splitlines()]
    pattern = "".join(r"(.*\n)*?" if line == "..." else re.escape(line) + r"\n" for line in lines)
    return re.fullmatch(pattern, "".join(line.rstrip() + "\n" for line in found.splitlines()))


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    monkeypatch.setenv("MPLBACKEND", "agg")


@pytest.mark.parametrize(
    "page",
    [pytest.param(p, id=p.name, marks=[pytest.mark.slow] * (p.name != "README.md")) for p in PAGES],
)
def test_page(page, scratch, capsys):
    namespace = {}
    for language, code, expected in BLOCK.findall(page.read_text(encoding="utf-8")):
        if saved := re.match(r"[#%] file: (\S+)\n", code):
            Path(saved[1]).parent.mkdir(exist_ok=True)
            Path(saved[1]).write_text(code[saved.end() :], encoding="utf-8")
            continue
        if language == "python":
            exec(code, namespace)
            output = capsys.readouterr().out
        elif language == "sh" and ("pdflatex" not in code or shutil.which("pdflatex")):
            run = subprocess.run(["bash", "-ec", code], capture_output=True, encoding="utf-8")
            assert run.returncode == 0, f"{code}\n{run.stderr}"
            output = run.stdout
        else:
            continue
        assert not expected or matches(expected, output), f"{code}\n{output}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#\s]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.slow
@pytest.mark.parametrize("path", sorted((ROOT / "notebooks").glob("*.ipynb")), ids=lambda p: p.stem)
def test_notebook(path):
    import nbclient
    import nbformat

    notebook = nbformat.read(path, as_version=4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert any("image/png" in output.get("data", {}) for cell in code for output in cell.outputs)
    nbclient.execute(notebook, cwd=path.parent, timeout=600)
