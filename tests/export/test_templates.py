import shutil
from pathlib import Path

import pytest

import symred
from symred.export.templates import builtin_folder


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


@pytest.mark.parametrize("name", ["module.py.j2", "module_dynamics.py.j2"])
def test_a_released_module_template_is_right_or_refused(tmp_path, name):
    shutil.copy(Path(__file__).parent / "released_templates" / name, tmp_path)
    plain, scope = symred.derive("chain:2", 1, amplitudes=True), {}
    exec(plain.render("numpy", templates=tmp_path), scope)
    values = dict.fromkeys(plain.parameters, 0.5)
    wanted = plain.module().state([0, 1], 0.1, **values)
    assert (scope["state"]([0, 1], 0.1, **values) == wanted).all()

    damped = {"nodes": 2, "dimensional": {"mu": [1, -1], "nu": 1, "beta": 1, "gamma": 0}}
    for feature, result in {
        "a normal form": symred.derive("chain:2", 1, normal_form=True),
        "damped nodes": symred.derive(damped, 1),
        "symbolic delays": symred.derive(symred.load_network("chain:2", delay="tau"), 1),
    }.items():
        with pytest.raises(symred.InputError, match=f"{name}: .* not written for {feature}"):
            result.render("numpy", templates=tmp_path)
    shutil.copy(builtin_folder() / name, tmp_path)
    assert result.render("numpy", templates=tmp_path) == result.render("numpy")


@pytest.mark.parametrize("content", ["coefficients", "equations"])
def test_a_released_latex_template_is_refused_for_a_normal_form(tmp_path, content):
    name, result = f"{content}.tex.j2", symred.derive("chain:2", 1, normal_form=True)
    shutil.copy(Path(__file__).parent / "released_templates" / name, tmp_path)
    with pytest.raises(symred.InputError, match=f"{name}: .* not written for a normal form"):
        result.render("latex", content=content, templates=tmp_path)
    shutil.copy(builtin_folder() / name, tmp_path)
    own = result.render("latex", content=content, templates=tmp_path)
    assert own == result.render("latex", content=content)
