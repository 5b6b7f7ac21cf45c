import pytest


@pytest.fixture
def with_template(cli, tmp_path):
    def run(name, text):
        (tmp_path / name).write_text(text)
        return cli("derive", "chain:2", "--format", "latex", "--templates", tmp_path)

    return run


def test_a_template_replaces_the_one_of_its_name_only(with_template):
    mine = (
        '{{ latex("alpha**2") }}, order {{ result.order }}\n{% include "builtin/layout.tex.j2" %}'
    )
    result = with_template("layout.tex.j2", mine)
    assert r"\alpha^{2}, order 2" in result.out
    assert r"\def\symredrow" in result.out
    assert "Oscillator 2" in result.out
    assert result.err == ""


def test_an_unused_folder_is_noted(with_template):
    assert "no template of" in with_template("module.py.j2", "").err


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("{{ sectons }}", "'sectons' is undefined"),
        ("{% for %}", "Expected an expression"),
        ("{{ 1 / 0 }}", "division by zero"),
        ('{% include "other.j2" %}', "no template 'other.j2'"),
        ("{{ result.__class__.__name__ }}", "unsafe"),
    ],
)
def test_errors_name_the_file_and_the_line(with_template, line, message):
    result = with_template("coefficients.tex.j2", f"first\n{line}\n")
    assert (result.status, result.out) == (2, "")
    assert "coefficients.tex.j2, line 2: " in result.err
    assert message in result.err
