"""Imports run one way, and the checks share no code with what they check."""

import ast
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "symred").rglob("*.py")
}
#: What each package may import besides `support`, from the lowest package to the highest.
BELOW = {
    "support": "",
    "algebra": "",
    "expressions": "",
    "simplify": "algebra expressions",
    "graphs": "expressions",
    "network": "expressions graphs",
    "numeric": "expressions network",
    "results": "algebra expressions simplify",
    "reduction": "algebra expressions simplify network numeric results",
    "analysis": "algebra expressions simplify network numeric results reduction",
    "validation": "expressions network numeric results reduction",
    "simulation": "network numeric results reduction",
    "export": "algebra expressions simplify network numeric results analysis validation simulation",
    "plots": "algebra expressions network numeric results analysis validation simulation export",
}


@cache
def imports(module):
    """The project's modules that this one imports, also inside functions and for type checks."""
    found = set()
    for node in ast.walk(ast.parse(FILES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0
            for name in (f"{node.module}.{alias.name}" for alias in node.names):
                found.add(name if name in FILES else node.module)
        elif isinstance(node, ast.Import):
            found.update(alias.name for alias in node.names)
    return found & FILES.keys()


def modules_of(package):
    found = [name for name in FILES if f"{name}.".startswith(f"symred.{package}.")]
    assert found, package
    return found


def loaded_by(package):
    """All that the package imports, directly or not."""
    found, pending = set(), modules_of(package)
    while pending:
        new = imports(pending.pop()) - found
        found |= new
        pending += new
    return found


def package_of(module):
    return f"{module}.".split(".")[1]


def test_every_package_has_its_place():
    packages = {package_of(name) for name, path in FILES.items() if path.parent.name != "symred"}
    assert packages == {*BELOW, "api", "cli"}


@pytest.mark.parametrize("package", BELOW)
def test_a_package_imports_only_those_below_it(package):
    allowed = {package, "support", "_version", *BELOW[package].split()}
    used = {(module, name) for module in modules_of(package) for name in imports(module)}
    assert sorted(pair for pair in used if package_of(pair[1]) not in allowed) == []


def test_no_files_import_each_other():
    TopologicalSorter({module: imports(module) for module in FILES}).prepare()  # or CycleError


def test_commands_only_call_the_api():
    used = {package_of(name) for module in modules_of("cli") for name in imports(module)}
    assert not used & {"algebra", "reduction", "numeric", "analysis", "validation"}


@pytest.mark.parametrize("package", ["export", "plots"])
def test_output_derives_nothing(package):
    assert sorted(loaded_by(package) & set(modules_of("reduction"))) == []


@pytest.mark.parametrize(
    ("check", "checked"),
    [
        ("numeric", "algebra"),
        ("numeric", "reduction"),
        ("validation.residual", "reduction"),
        ("validation.residual", "algebra.fourier"),
        ("validation.residual", "results.fourier"),
        ("validation.model_residual", "reduction"),
        ("validation.model_residual", "results.fourier"),
        ("validation.power_series", "algebra"),
        # The two recursions, which must agree on Stuart-Landau oscillators.
        ("reduction.cycles.recursion", "reduction.representation"),
        ("reduction.recursion", "reduction.cycles"),
        # The two computations of the phase response.
        ("reduction.cycles", "numeric.cycle"),
    ],
)
def test_a_check_is_independent_of_what_it_checks(check, checked):
    assert sorted(loaded_by(check) & set(modules_of(checked))) == []
