"""The generated modules."""

import doctest
import shutil
import subprocess
import sys
import tracemalloc
from functools import cache
from pathlib import Path
from types import ModuleType

import numpy as np
import pytest
import scipy.sparse
from scipy.integrate import solve_ivp

import symred

VARIANTS = [
    {**kind, "diffusive": diffusive}
    for kind in ({}, {"identical": True}, {"mean_field": True})
    for diffusive in (False, True)
]
NETWORK_VARIANTS = VARIANTS[:4]


@cache
def source(order, **variant):
    return symred.formula(order, **variant).render("numpy", command='symred -o """\\N.py')


def module(order, **variant):
    model = ModuleType("model")
    exec(source(order, **variant), vars(model))
    return model


def field(model, case, variant, epsilon, order, convert=np.array):
    coupling = (0.6, case.lag) if variant.get("mean_field") else (convert(case.K),)
    return model.vector_field(epsilon, *coupling, case.omega, case.alpha, order=order)


def ring(size, reach):
    offsets = np.arange(1, reach + 1)
    target = np.repeat(np.arange(size), reach)
    source = (target + np.tile(offsets, size)) % size
    return scipy.sparse.csr_array((np.ones(len(target), dtype=int), (source, target)))


@pytest.mark.slow
@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("size", [1, 4])
def test_every_order_equals_derive(digraph, variant, size):
    order = 5 if len(variant) == 1 else 8
    case, model = digraph(order, size=size, **variant), module(order, **variant)
    for convert in (np.array, scipy.sparse.csc_matrix):
        sums = [field(model, case, variant, 1, n, convert)(0, case.phi) for n in range(order + 1)]
        np.testing.assert_array_equal(sums[0].T, np.broadcast_to(case.omega, (4, size)))
        for n, psi in case.psi.items():
            np.testing.assert_allclose(sums[n] - sums[n - 1], psi, rtol=1e-9, atol=1e-13)


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_error_against_a_simulation_is_of_the_next_order(digraph, variant):
    case, epsilon = digraph(3, **variant), 1e-3

    def full(_, A):
        G = case.K.T @ A - variant["diffusive"] * case.K.sum(axis=0) * A
        return (1j * case.omega + (1 + 1j * case.alpha) * (1 - abs(A) ** 2)) * A + epsilon * G

    start = np.exp(1j * case.phi[:, 0])
    A = solve_ivp(full, (0, 14), start, method="DOP853", rtol=1e-13, atol=1e-13).y[:, -1]
    rate, phi = full(0, A) / A, np.angle(A) - case.alpha * np.log(abs(A))
    for order in (1, 2, 3):
        reduced = field(module(3, **variant), case, variant, epsilon, order)(0, phi)
        error = abs(rate.imag - case.alpha * rate.real - reduced).max()
        assert error < 10 * epsilon ** (order + 1)


@pytest.mark.parametrize("variant", VARIANTS)
def test_field_jacobian_and_state_equal_those_of_derive_at_any_mu(digraph, variant):
    case, model = digraph(3, size=4, mu=1.7, **variant), module(3, **variant)
    coupling = (0.6, case.lag) if variant.get("mean_field") else (case.K,)
    for order in range(4):
        arguments = (0.1, *coupling, case.omega, case.alpha, order)
        for phi in (case.phi, case.phi[:, 0]):
            for name in ("vector_field", "jacobian"):
                ours = getattr(model, name)(*arguments, mu=1.7)(0, phi)
                expected = getattr(case.model, name)(0.1, order)(0, phi)
                np.testing.assert_allclose(ours, expected, atol=1e-13)
            expected = case.model.state(phi, 0.1, order)
            np.testing.assert_allclose(model.state(phi, *arguments, mu=1.7), expected, atol=1e-13)


@pytest.mark.slow
@pytest.mark.parametrize("variant", NETWORK_VARIANTS)
@pytest.mark.parametrize("convert", [scipy.sparse.coo_array, scipy.sparse.csc_matrix])
def test_the_jacobian_is_sparse_where_k_is(variant, convert):
    size, model = 2000, module(3, **variant)
    phi, direction = np.random.default_rng(0).normal(size=(2, size))
    omega = 1.0 if variant.get("identical") else np.cos(np.arange(size))
    arguments = 0.1, convert(ring(size, 2) * np.exp(0.4j)), omega, 0.5
    J, f = model.jacobian(*arguments)(0, phi), model.vector_field(*arguments)
    assert scipy.sparse.issparse(J)
    assert J.nnz == 7 * size
    difference = (f(0, phi + 1e-5 * direction) - f(0, phi - 1e-5 * direction)) / 2e-5
    np.testing.assert_allclose(J @ direction, difference, atol=1e-8)
    empty = model.jacobian(0.1, convert(np.zeros((2, 2))), 1.0, 0.5)(0, [0, 1])
    assert not empty.toarray().any()


@pytest.mark.slow
def test_the_state_of_the_highest_order_stops_one_short(digraph):
    case, model = digraph(5, size=4, diffusive=False), module(5, diffusive=False)
    arguments = case.phi, 0.1, case.K, case.omega, case.alpha
    np.testing.assert_allclose(model.state(*arguments), case.model.state(case.phi, 0.1, 4), 1e-12)
    with pytest.raises(ValueError, match="from 0 to 4"):
        model.state(*arguments, order=5)


@pytest.mark.parametrize("variant", VARIANTS)
def test_many_points_at_once(digraph, variant):
    case = digraph(3, **variant)
    f = field(module(3, **variant), case, variant, 0.1, 3)
    many = f(0, np.tile(case.phi, 25_000))  # more than one block
    np.testing.assert_allclose(many[:, -1], f(0, list(case.phi[:, -1])), rtol=1e-13)
    assert many.shape == (3, 100_000)
    assert f(0, np.zeros((3, 0))).shape == (3, 0)


@pytest.mark.parametrize("variant", NETWORK_VARIANTS)
def test_matrices_as_people_have_them(variant):
    K = np.array([[0, 200, 200], [0, 0, 200], [0, 0, 0]])  # node 0 has no inputs
    repeated = (np.full(6, 100, dtype=np.int8), ([0, 0, 1] * 2, [1, 2, 2] * 2))
    forms = [K.astype(np.uint8), K.tolist(), scipy.sparse.coo_array(repeated, shape=(3, 3))]
    forms += [scipy.sparse.lil_matrix(K), scipy.sparse.csr_matrix(K).todense()]
    model, phi = module(3, **variant), np.array([0.1, 1.0, 2.5])
    expected = model.vector_field(1e-3, K + 0j, 1.0, 0.4)(0, phi)
    assert expected[0] == 1
    for form in forms:
        np.testing.assert_allclose(model.vector_field(1e-3, form, 1, 0.4)(0, phi), expected, 1e-13)
    for empty in (np.zeros((3, 3)), scipy.sparse.csr_array((3, 3))):
        assert model.vector_field(0.1, empty, 2.0, 0.4)(0, phi).tolist() == [2, 2, 2]


def test_one_product_for_each_distinct_subtree():
    class Counting(np.ndarray):
        calls = 0

        def __matmul__(self, other):
            Counting.calls += 1
            return np.asarray(self) @ other

    model = symred.formula(5, identical=True).module()
    model._matrix = lambda K: K.view(Counting)
    counts = []
    for order in range(1, 6):
        Counting.calls = 0
        model.vector_field(0.1, np.ones((2, 2)), 0, 1, order)(0, [0, 1])
        counts.append(Counting.calls)
    assert counts == [1, 2, 5, 13, 40]
    assert "2, 5, 13 and 40" in model.__doc__


def test_large_networks_at_order_two():
    size = 100_000
    K, phi = ring(size, 3), np.random.default_rng(0).uniform(0, 7, size)
    same = module(2, identical=True).vector_field(0.1, K, 1.0, 0.5)(0, phi)
    general = module(2).vector_field(0.1, K, np.ones(size), 0.5, max_bytes=1e8)(0, phi)
    np.testing.assert_allclose(general, same, atol=1e-13)


def test_the_mean_field_needs_only_the_distribution_of_phases():
    f = module(8, mean_field=True, diffusive=False).vector_field(0.2, 1.0, 0.3, 1.0, 0.5)
    phi = np.array([0.3, 1.0, 2.9, 4.0])
    np.testing.assert_allclose(f(0, np.tile(phi, 50_000))[-4:], f(0, phi), rtol=1e-10)


@pytest.mark.parametrize(("variant", "size", "reach"), [(0, 200, 100), (2, 2_000_000, 1)])
def test_what_cannot_fit_is_refused(variant, size, reach):
    order = 8 if variant else 5
    with pytest.raises(MemoryError, match=rf"order {order} .* GB; choose a lower order"):
        module(order, **VARIANTS[variant]).vector_field(0.1, ring(size, reach), 1.0, 0.5)


@pytest.mark.parametrize(("variant", "size"), [(0, 200), (2, 10_000)])
def test_the_memory_estimate_is_close(variant, size):
    order = 8 if variant else 5
    model, K = module(order, **VARIANTS[variant]), ring(size, 4)
    tracemalloc.start()
    model.vector_field(0.1, K, 1.0, 0.5)(0, np.zeros(size))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    model.vector_field(0.1, K, 1.0, 0.5, max_bytes=1.2 * peak)
    with pytest.raises(MemoryError):
        model.vector_field(0.1, K, 1.0, 0.5, max_bytes=0.9 * peak)


@pytest.mark.parametrize(
    ("identical", "change", "message"),
    [
        (False, {"K": np.ones((2, 3))}, "square"),
        (True, {"K": [[1, np.nan], [0, 1]]}, "K must be finite"),
        (True, {"K": "ring"}, "matrix of numbers"),
        (False, {"omega": [1, 2, 3]}, r"omega must have shape \(2,\)"),
        (True, {"omega": [1, 2]}, "identical oscillators"),
        (False, {"alpha": [1, 2]}, "alpha must be a single number"),
        (True, {"epsilon": 1j}, "epsilon must be real"),
        (True, {"mu": 0}, "mu must be positive"),
        (True, {"order": 3}, "from 0 to 2"),
        (True, {"phi": [1, 2, 3]}, "N = 2 rows"),
        (False, {"phi": [1j, 2]}, "phi must be real"),
        (False, {"phi": 1.0}, "shape"),
    ],
)
def test_bad_arguments_are_named(identical, change, message):
    arguments = {
        "epsilon": 0.1,
        "K": np.ones((2, 2)),
        "omega": 1,
        "alpha": 0,
        "phi": [0, 1],
    } | change
    phi = arguments.pop("phi")
    with pytest.raises((TypeError, ValueError), match=message):
        module(2, identical=identical).vector_field(**arguments)(0, phi)


@pytest.mark.slow
@pytest.mark.parametrize("variant", [VARIANTS[0], VARIANTS[3], VARIANTS[4]])
def test_any_released_template_works_beside_the_present_ones(tmp_path, variant):
    coupling = (1.0, 0.3) if variant.get("mean_field") else ([[0, 1j], [0.5, 0.2]],)
    arguments, phi = (0.1, *coupling, 1.0, 0.4), np.array([0.1, 1.0])

    def values(**options):
        names = {"__name__": "model"}
        exec(symred.formula(3, **variant).render("numpy", **options), names)
        f, J = (names[name](*arguments)(0, phi) for name in ("vector_field", "jacobian"))
        return [*f, *J.ravel(), *names["state"](phi, *arguments)]

    released, expected = sorted(Path(__file__).with_name("released_templates").iterdir()), values()
    for number, group in enumerate([*([path] for path in released), released]):
        (folder := tmp_path / str(number)).mkdir()
        for path in group:
            shutil.copy(path, folder)
        assert values(templates=folder) == pytest.approx(expected, abs=1e-14)


@pytest.mark.slow
def test_modules_are_clean_and_their_examples_run(tmp_path):
    for number, variant in enumerate(VARIANTS):
        for order in (1, 5 if len(variant) == 1 else 8):
            (tmp_path / f"model_{number}_{order}.py").write_text(source(order, **variant))
        model = module(3, **variant)
        example = doctest.DocTestParser().get_doctest(model.__doc__, vars(model), "", "", 0)
        assert tuple(doctest.DocTestRunner().run(example))[:2] == (0, len(example.examples))
        assert "solve_ivp(f" in example.examples[-1].source
    settings = Path(__file__).parents[2] / "pyproject.toml"
    for options in (["--isolated"], ["--config", settings]):
        command = [sys.executable, "-m", "ruff", "check", "--no-cache", *options, tmp_path]
        check = subprocess.run(command, capture_output=True, text=True)
        assert check.returncode == 0, check.stdout
