import json
import os
import re
import shutil
import subprocess
import sys
import types

import pytest

from generated.regenerate import FOLDER

#: Labels that mean something to LaTeX, Python, a spreadsheet or a terminal.
ODD_LABELS = [
    "R&D 50% #1_a",
    "back\\slash \\input{x} ^^5c ~ $",
    'São "Tomé" Łódź """',
    "=1+1",
    "-x, y;@z",
    "中文 Привет αβ 🙂",
]


@pytest.fixture
def derive(cli):
    """The standard output of a `symred derive` that must succeed."""

    def run(*words):
        result = cli("derive", *words)
        assert result.status == 0, result.err
        return result.out

    return run


@pytest.fixture
def network(tmp_path):
    """Writes a network file and gives its path."""

    def write(text):
        path = tmp_path / "network.toml"
        path.write_text(text, encoding="utf-8")
        return path

    return write


@pytest.fixture
def odd_labels():
    return ODD_LABELS


@pytest.fixture
def odd_network(network):
    """A directed chain of odd labels, with parameters of odd names."""
    quoted = [json.dumps(label, ensure_ascii=False) for label in ODD_LABELS]
    strengths = ["np*t*l", "e*x0*x_0", "order*lambda", "my_long_name_2*values", "Gamma_a__b*len"]
    links = (
        f'[[link]]\nfrom = {source}\nto = {target}\nstrength = "{strength}"\n'
        for source, target, strength in zip(quoted, quoted[1:], strengths, strict=False)
    )
    return network(f"nodes = [{', '.join(quoted)}]\n" + "".join(links))


@pytest.fixture
def run_module():
    """Runs generated source as a module."""

    def run(source):
        module = types.ModuleType("generated")
        exec(compile(source, "generated.py", "exec"), module.__dict__)
        return module

    return run


@pytest.fixture
def lint(request):
    """Fails unless ruff passes the source, with its own settings and with the project's."""

    def run(source):
        for settings in (["--isolated"], ["--config", request.config.rootpath / "pyproject.toml"]):
            command = [sys.executable, "-m", "ruff", "check", *settings, "--stdin-filename=m.py"]
            done = subprocess.run(command, input=source.encode(), capture_output=True)
            assert done.returncode == 0, done.stdout.decode()

    return run


@pytest.fixture
def pdflatex(tmp_path):
    """Compiles a document, fails on an overfull box, and gives the number of pages."""
    if shutil.which("pdflatex") is None:
        stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        stop("pdflatex is not installed")

    environment = os.environ | {"TEXINPUTS": f".:{FOLDER}:"}  # for the figures of the gallery

    def run(document):
        (tmp_path / "main.tex").write_text(document, encoding="ascii")
        command = ["pdflatex", "-interaction=batchmode", "-halt-on-error", "main.tex"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, env=environment)
        log = (tmp_path / "main.log").read_text(errors="replace")
        assert done.returncode == 0, log[-1500:]
        assert re.findall("Overfull.*|Missing character.*", log) == []
        return int(re.search(r"main.pdf \((\d+) page", log)[1])

    return run
