"""`symred formula NETWORK`, against direct derivations of networks and exact results."""

import csv
import doctest
import itertools
import json
import pickle
import re
import shutil
import subprocess
import sys
from functools import cache

import numpy as np
import pytest
import scipy.sparse
from formula.models import CIRCLE, SKEWED, linked, random_weights

import symred
from symred.export.runtime.formula import coupling_functions as runtime
from symred.reduction.cycles.motifs.trees import trees_with

FILE = """\
[model]
x = "x - y - x*(x^2 + y^2)"
y = "x + y - y*(x^2 + y^2)"
[interaction]
x = "g*x_from"
y = "g*y_from"
[values]
g = 1
"""


@cache
def circle(order):
    return symred.coupling_functions(CIRCLE, order)


@pytest.fixture
def file(tmp_path):
    (tmp_path / "cell.toml").write_text(FILE)
    return tmp_path / "cell.toml"


def orders_of(field, order):
    return np.diff([field(n) for n in range(order + 1)], axis=0)


@pytest.mark.parametrize(
    ("cell", "order", "size", "seed"),
    [
        (CIRCLE, 2, 4, 0),
        pytest.param(CIRCLE, 3, 3, 1, marks=pytest.mark.slow),
        pytest.param(SKEWED, 2, 3, 3, marks=pytest.mark.slow),
    ],
)
def test_field_and_jacobian_equal_a_direct_derivation(derive_directly, cell, order, size, seed):
    K, theta = random_weights(size, seed), np.random.default_rng(seed).uniform(0, 7, (size, 3))
    functions = circle(order) if cell is CIRCLE else symred.coupling_functions(cell, order)
    direct = derive_directly(linked(cell, K), order, normal_form=True, amplitudes=False).module()
    model = functions.module()
    for name in ("vector_field", "jacobian"):
        ours, theirs = getattr(model, name), getattr(direct, name)
        found = orders_of(lambda n, make=ours: make(1, K, n)(0, theta), order)
        expected = orders_of(lambda n, make=theirs: make(1, n)(0, theta), order)
        assert abs(expected).max(axis=tuple(range(1, expected.ndim))).min() > 1e-3
        np.testing.assert_allclose(found, expected, atol=2e-8)


def test_stuart_landau_cells_give_the_exact_formula():
    cell = {"model": CIRCLE["model"], "interaction": {"x": "x_from", "y": "y_from"}}
    K, theta = random_weights(5, 0), np.arange(5.0) ** 2
    ours = symred.coupling_functions(cell, 3).module().vector_field(0.3, K)(0, theta)
    exact = symred.formula(3, identical=True).module().vector_field(0.3, K, 1.5, 0.5)(0, theta)
    np.testing.assert_allclose(ours, exact, atol=1e-11)


def test_the_stated_error_covers_what_a_cutoff_drops():
    rough, (x, y) = symred.coupling_functions(CIRCLE, cutoff=0.9), np.indices((20, 20)) / np.pi
    for name in "PC":
        error = abs(rough.evaluate(name, 0, x, y) - circle(2).evaluate(name, 0, x, y)).max()
        assert rough.errors[name] / 10 < error < 1.05 * rough.errors[name]  # it has two digits
        assert circle(2).errors[name] < 1e-9


def test_an_interaction_that_moves_no_phase_gives_no_terms():
    """A radial push on a cycle without shear changes only the amplitude, at every order."""
    cell = {"model": {"x": "x - y - x*(x^2 + y^2)", "y": "x + y - y*(x^2 + y^2)"}}
    functions = symred.coupling_functions(
        cell | {"interaction": {"x": "x*x_from", "y": "y*x_from"}}
    )
    assert functions.to_frame().empty
    assert "P(θ_k, θ_j, θ_l) = 0, to within" in functions.render()
    assert functions.module().vector_field(0.1, np.ones((2, 2)))(0, [0, 1]).tolist() == [1, 1]
    assert len(functions.plot().axes[1].images) == 1


def test_json_csv_and_evaluate_mean_what_the_module_computes():
    functions, K, theta = circle(3), random_weights(3, 4), np.array([0.3, 2.0, 4.4])
    document = json.loads(functions.render("json"))
    total = np.full(3, document["omega"])
    for entry in document["functions"]:
        terms = [term for term in document["phase"] if term["function"] == entry["name"]]
        grid = np.indices([3] * (entry["order"] + 1), sparse=True)
        at = dict(zip(["k", *entry["sum"]], grid, strict=True))
        values = np.zeros([3] * len(at))
        for term in terms:
            x = sum(index * theta[at[j]] for j, index in term["mode"].items())
            values += term["cos"] * np.cos(x) + term["sin"] * np.sin(x)
        evaluated = functions.evaluate(entry["name"], *(theta[nodes] for nodes in grid))
        np.testing.assert_allclose(evaluated, values, atol=1e-12)
        for link in entry["links"]:
            values = 0.2 * values * K[at[link["from"]], at[link["to"]]]
        total += values.reshape(3, -1).sum(axis=1)
    np.testing.assert_allclose(functions.module().vector_field(0.2, K)(0, theta), total, 1e-13)
    rows = list(csv.DictReader(functions.render("csv").splitlines()))
    for row, term in zip(rows, document["phase"], strict=True):
        mode = {j: int(row[f"mode_{j}"]) for j in "kjlm" if int(row[f"mode_{j}"])}
        assert (mode, float(row["cos"]), float(row["sin"])) == (
            term["mode"],
            term["cos"],
            term["sin"],
        )
    assert functions.to_frame()["sin"].tolist() == [term["sin"] for term in document["phase"]]


@pytest.mark.parametrize("tree", trees_with(4))
def test_the_module_sums_any_tree_as_brute_force_does(monkeypatch, tree):
    monkeypatch.setattr(runtime, "_MAX_NUMBERS", 200)  # so that the work is done in blocks
    random = np.random.default_rng(tree)
    modes, (cos, sin) = random.integers(-2, 3, (6, 4)), random.normal(size=(2, 6))
    table = " ".join(map(str, np.column_stack([modes, cos, sin]).ravel()))
    K, theta = random_weights(3, 5), random.uniform(0, 7, 3)
    field, jacobian = np.zeros(3), np.zeros((3, 3))
    for nodes in map(list, itertools.product(range(3), repeat=5)):
        weight = np.prod([K[nodes[i + 1], nodes[target]] for i, target in enumerate(tree)])
        x = modes @ (theta[nodes[1:]] - theta[nodes[0]])
        field[nodes[0]] += weight * (cos @ np.cos(x) + sin @ np.sin(x))
        slopes = weight * (sin * np.cos(x) - cos * np.sin(x)) @ modes
        np.add.at(jacobian[nodes[0]], nodes, [-slopes.sum(), *slopes])
    model = runtime._MotifSum({tree: table}, 1.0, K, 4)
    np.testing.assert_allclose(model.vector_field(0.0)(0, theta), field, atol=1e-12)
    np.testing.assert_allclose(model.jacobian()(0, theta), jacobian, atol=1e-12)


def test_there_are_as_many_motifs_as_rooted_trees():
    assert [len(trees_with(n)) for n in range(1, 6)] == [1, 2, 4, 9, 20]


def test_a_sparse_matrix_gives_the_same_and_the_functions_pickle():
    random, model = np.random.default_rng(0), circle(3).module()
    K = random.normal(size=(40, 40)) * (random.random((40, 40)) < 0.03)
    theta, sparse = random.uniform(0, 7, 40), scipy.sparse.csc_matrix(K)
    f, J = pickle.loads(
        pickle.dumps((model.vector_field(0.1, sparse), model.jacobian(0.1, sparse)))
    )
    np.testing.assert_allclose(f(0, theta), model.vector_field(0.1, K)(0, theta), atol=1e-14)
    dense = model.jacobian(0.1, K.tolist())(0, theta)
    np.testing.assert_allclose(J(0, theta).toarray(), dense, atol=1e-14)
    assert model.jacobian(0.1, scipy.sparse.csr_array((2, 2)))(0, [0, 1]).count_nonzero() == 0
    assert pickle.loads(pickle.dumps(circle(3))).render() == circle(3).render()


@pytest.mark.parametrize(
    ("arguments", "theta", "message"),
    [
        ((0.1, [[0, 1j], [1, 0]]), [0, 1], "K must be real"),
        ((0.1, np.ones((2, 3))), [0, 1], "square"),
        ((0.1, np.ones((2, 2)), 3), [0, 1], "from 0 to 2"),
        ((0.1, np.ones((2, 2))), [0, 1, 2], "theta must have shape"),
    ],
)
def test_bad_arguments_of_the_module_are_named(arguments, theta, message):
    with pytest.raises((TypeError, ValueError), match=message):
        circle(2).module().vector_field(*arguments)(0, theta)


def test_the_table_and_latex_show_the_known_terms(cli, file):
    """With α = 0, the second order is that of `symred formula --identical`, times g²."""
    table = " ".join(cli("formula", file, "--set", "g=2").out.split())
    assert "N_k⁽²⁾ = Σ_jl K_jk K_lj P(θ_k, θ_j, θ_l) + Σ_jl K_jk K_lk C(θ_k, θ_j, θ_l)" in table
    for row in ("θ_j - θ_k 0 2", "θ_l - θ_k 0 1", "2θ_j - θ_k - θ_l 0 1", "θ_j + θ_l - 2θ_k 0 -1"):
        assert row in table
    tex = "".join(cli("formula", file, "--bare", "--end", ".", "--remainder").out.split())
    assert r"C&=-0.25\sin(\theta_j+\theta_l-2\theta_k).\label{eq:C}" in tex
    assert r"O(\varepsilon^{3}),\label{eq:phase-k}" in tex


def test_a_table_says_what_it_leaves_out():
    listed, whole = circle(3).render(), json.loads(circle(3).render("json"))["phase"]
    rows = [line for line in listed.splitlines() if line.startswith("  Smaller terms: ")]
    omitted = sum(int(row.split()[2].replace(",", "")) for row in rows)
    shown = len(re.findall(r"(?m)^  [-\dθ].*  +\S+  +\S+$", listed))
    assert omitted == len(whole) - shown > 0
    assert "Smaller" not in symred.coupling_functions(CIRCLE, cutoff=1e-3).render()


def test_the_plot_shows_h_and_both_triplet_functions():
    figure = circle(2).plot()
    pair, path, fork = figure.axes[:3]
    psi, H = pair.lines[-1].get_data()
    np.testing.assert_allclose(H, circle(2).evaluate("H", 0, psi), atol=1e-13)
    for axes, name in ((path, "P"), (fork, "C")):
        image = axes.images[0].get_array()
        x, y = np.pi * ((2 * np.array([10, 100]) + 1) / len(image) - 1)
        assert image[100, 10] == pytest.approx(circle(2).evaluate(name, 0, x, y))


@pytest.mark.parametrize(
    ("change", "words", "message"),
    [
        ("", "--identical", "--identical is for Stuart-Landau oscillators"),
        ("", "--order 9", "order 9 is too large"),
        ("", "--cutoff 2", "at least 0 and below 1"),
        ("", "--plot cell.doc", "a format of matplotlib"),
        ("", "--set g=h", "h"),
        ('[coupling]\n1 = { x = "y_2" }', "", "a [coupling] besides its links"),
        ("[oscillators]\ng = [1, 2]", "", "differs from node to node"),
    ],
)
def test_refusals(cli, file, change, words, message):
    text = FILE.replace("[values]\ng = 1\n", "") if "g =" in change else FILE
    file.write_text(f"nodes = 2\n{text}{change}")
    run = cli("formula", file, *words.split())
    assert (run.status, run.out) == (2, "")
    assert message in run.err


def test_other_networks_and_flags_are_refused_by_name(cli):
    assert "takes no network" in cli("formula", "ring:3").err
    assert "--plot needs a NETWORK" in cli("formula", "--plot", "H.png").err
    with pytest.raises(symred.InputError, match=r"^\[interaction\]: 'Abs\(x - x_from\)' is not"):
        symred.coupling_functions(CIRCLE | {"interaction": {"x": "abs(x_from - x)"}})
    with pytest.raises(symred.InputError, match=r"needs an \[interaction\]"):
        symred.coupling_functions({"model": CIRCLE["model"]})


@pytest.mark.slow
def test_the_module_is_clean_and_its_example_runs(tmp_path):
    circle(3).save(tmp_path / "model.py")
    command = [sys.executable, "-m", "ruff", "check", "--no-cache", "--isolated", tmp_path]
    check = subprocess.run(command, capture_output=True, text=True)
    assert check.returncode == 0, check.stdout
    model = circle(3).module()
    example = doctest.DocTestParser().get_doctest(model.__doc__, vars(model), "", "", 0)
    assert tuple(doctest.DocTestRunner().run(example))[:2] == (0, 3)


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_the_document_compiles_within_its_margins(tmp_path):
    circle(3).save(tmp_path / "cell.tex", standalone=True, two_column=True)
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "cell.tex"]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert "Output written" in log
    assert "Overfull" not in log
