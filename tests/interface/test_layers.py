"""Imports run one way. Above all, the numeric check shares no algebra with the derivation."""

import ast
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[2] / "symred"
BELOW = {
    "support": set(),
    "algebra": set(),
    "expressions": {"support"},
    "graphs": {"support", "expressions"},
    "network": {"support", "expressions", "graphs"},
    "numeric": {"support", "expressions", "network"},
    "results": {"support", "expressions", "algebra"},
    "reduction": {"support", "expressions", "network", "algebra", "results", "numeric"},
    "analysis": {"support", "expressions", "network", "algebra", "results", "reduction", "numeric"},
    "validation": {"support", "expressions", "network", "numeric", "results", "reduction"},
    "export": {"support", "expressions", "network", "algebra", "results"}
    | {"reduction", "numeric", "validation", "analysis"},
}


def imports(layer):
    for path in (PACKAGE / layer).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                assert node.level == 0
                yield node.module
            elif isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)


@pytest.mark.parametrize("layer", BELOW)
def test_a_layer_imports_only_those_below_it(layer):
    used = {(name + ".").split(".")[1] for name in imports(layer) if name.startswith("symred")}
    assert used - {layer, "_version"} <= BELOW[layer]


def test_export_derives_nothing():
    assert not [name for name in imports("export") if name.endswith((".derive", ".recursion"))]
