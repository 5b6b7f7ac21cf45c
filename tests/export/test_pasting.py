"""The code that generated modules receive from `symred.export.runtime`."""

import builtins
import dis
import pkgutil
import sys
import types

import pytest

import symred
from symred.export import pasting, runtime
from symred.support.tables import data_frame, html_table

FILES = [
    found.name.removeprefix(f"{runtime.__name__}.")
    for found in pkgutil.walk_packages(runtime.__path__, f"{runtime.__name__}.")
    if not found.ispkg
]


@pytest.fixture
def render(tmp_path):
    def run(text):
        (tmp_path / "module.py.j2").write_text(text)
        return pasting.render_module("module.py.j2", {}, tmp_path)

    return run


def globals_read(code):
    yield from (op.argval for op in dis.get_instructions(code) if op.opname == "LOAD_GLOBAL")
    for inner in code.co_consts:
        if isinstance(inner, types.CodeType):
            yield from globals_read(inner)


@pytest.mark.parametrize("file", FILES)
def test_every_file_is_complete_without_symred(render, file):
    definitions = pasting._read(file).definitions
    # Aliases and type variables serve only annotations, so nothing ever pastes them.
    names = [name for name, d in definitions.items() if "def " in d.source]
    source, scope = render(f"{{{{ paste({file!r}, *{names!r}) }}}}\n"), {}
    code = compile(source, file, "exec")
    exec(code, scope)
    assert set(globals_read(code)) <= {*scope, *vars(builtins)}
    assert "import symred" not in source and "from symred" not in source


def test_a_definition_comes_once_with_what_it_uses(render):
    source = render(
        "import math\n\nimport numpy as np\n\n\n"
        '{{ paste("checks", "_number") }}\n\n\n'
        '{{ paste("checks", "_real") }}\n\n\n'
        '{{ paste("checks", "_checked_parameters") }}\n'
    )
    assert source.startswith("import difflib\nimport math\n\nimport numpy as np\n\n\ndef _real(")
    assert source.count("def _real(name, value):") == 1
    assert 'def _number(name, value, hint=""):' in source
    assert "_checked_order" not in source and "\n\n\n\n" not in source


def test_an_unknown_name_is_an_error_of_the_template(render):
    with pytest.raises(symred.InputError, match=r"line 1: paste: 'checks' does not define '_x'"):
        render('{{ paste("checks", "_x") }}')


def test_html_keeps_text_as_text_and_takes_few_rows():
    table = html_table(["<b>"], (["<i>", k / 3, None] for k in range(10**9)), total=100)
    assert "<b>" not in table and "<td>&lt;i&gt;</td><td>0.333333</td><td></td>" in table
    assert "40 more rows" in table


def test_a_frame_without_pandas_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        data_frame({"a": [1]})
