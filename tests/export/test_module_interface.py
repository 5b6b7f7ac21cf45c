"""What a module offers beside its phase equations: full_field, arrays, pickling and warnings."""

import importlib
import multiprocessing
import pickle
import re
import shutil
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import symred
from symred.export.python_text import PythonWriter

SAMPLES = Path(__file__).parents[1] / "interface" / "format_2"
PAIR = {"c": 1, "beta": 0, "alpha": 0.3}


def sample(kind):
    module = symred.load_result(SAMPLES / f"{kind}.json").module()
    return module, dict.fromkeys(module.PARAMETERS, 0.37)


def residual(module, epsilon, values):
    """How far the motion on the torus is from solving the original equations."""
    angles = np.array([0.4, 2.0])[: len(module.NODES)]
    step = 1e-4 * module.vector_field(epsilon, **values)(0, angles)
    states = module.state(angles[:, None] + step[:, None] * [-2, -1, 0, 1, 2], epsilon, **values)
    rates = module.full_field(epsilon, **values)(0, states)
    return abs(states @ [1, -8, 0, 8, -1] / 12e-4 - rates[..., 2]).max()


@pytest.mark.parametrize("kind", ["damped", "drive", "model", "normal_form", "radial"])
def test_the_torus_is_invariant_under_the_full_field(kind):
    module, values = sample(kind)
    ratio = residual(module, 0.004, values) / residual(module, 0.002, values)
    assert ratio == pytest.approx(2 ** (module.ORDER + 1), rel=0.1)


@pytest.mark.parametrize("size", [3, 12], ids=["written", "packed"])
def test_the_full_field_is_the_network(size, lint):
    random = np.random.default_rng(size)
    weights, omega = random.normal(size=(size, size)).round(3), random.normal(size=size).round(2)
    np.fill_diagonal(weights, 0)
    values = {"omega": omega, "alpha": -0.4, "beta": 0.3, "mu": 2}
    result = symred.derive(weights, 1, values=values)
    assert ("_LINKS" in result.render("numpy")) == (size == 12)
    lint(result.render("numpy"))
    f, A = result.module().full_field(0.2), random.normal(size=(size, 4, 2)) @ [1, 1j]
    own = 1j * omega[:, None] + 2 * (1 - 0.4j) * (1 - abs(A) ** 2)
    expected = own * A + 0.2 * np.exp(0.3j) * weights.T @ A
    assert f(0, A) == pytest.approx(expected, abs=1e-12)
    assert f(0, A[:, 0]) == pytest.approx(expected[:, 0], abs=1e-12)


def test_the_full_field_of_a_model_takes_a_flat_state():
    module, _ = sample("model")
    start = module.state([0.0, 1.0], 0)
    run = solve_ivp(module.full_field(0), (0, 2), start.ravel(), rtol=1e-10, atol=1e-10)
    assert run.y[:, -1].reshape(2, 2) == pytest.approx(module.state([2.0, 4.0], 0), abs=1e-7)


def test_a_hub_with_thousands_of_terms_compiles():
    code = PythonWriter(["a"], []).code(" - ".join(["a"] * 20_001))
    assert eval(code, {"a": 1}) == -19_999


@pytest.mark.parametrize("kind", ["damped", "delay", "drive", "model", "normal_form", "radial"])
def test_arrays_are_the_vector_field(kind):
    module, values = sample(kind)
    phi = np.array([0.4, 2.0])[: len(module.NODES)]
    for order in range(module.ORDER + 1):
        omega, modes, cos, sin = module.arrays(0.3, order, **values)
        velocity = omega + cos @ np.cos(modes @ phi) + sin @ np.sin(modes @ phi)
        assert velocity == pytest.approx(module.vector_field(0.3, order, **values)(0, phi), 1e-13)
        rows = [tuple(row) for row in modes if row.any()]
        assert len({*rows, *(tuple(-np.array(row)) for row in rows)}) == 2 * len(rows)


@pytest.mark.parametrize(
    ("make", "name", "reason"),
    [
        (lambda: symred.derive("chain:2", 1, amplitudes=False), "state", "amplitudes=True"),
        (lambda: symred.derive("chain:2", 1, nodes=[1]), "vector_field", "only some nodes"),
        (lambda: symred.load_result(SAMPLES / "delay.json"), "full_field", "have delays"),
        (lambda: symred.derive("chain:2", 1), "phases", "not a normal form"),
        (lambda: symred.derive("chain:2", 1), "other", "no attribute 'other'"),
    ],
)
def test_a_missing_function_explains_itself(make, name, reason):
    with pytest.raises(AttributeError, match=reason):
        getattr(make().module(), name)


@pytest.mark.parametrize(
    ("network", "flags", "keywords"),
    [
        ("chain:2", "--order 3", {"order": 3}),
        ("chain:2", "--normal-form", {"normal_form": True}),
        ("chain:3", "--node 2 --order 3", {"nodes": iter([2]), "order": 3}),
        ("examples/chain.toml", "--set alpha=0.4", {"values": {"alpha": 0.4}}),
    ],
)
def test_python_and_the_command_write_one_module(derive, network, flags, keywords):
    written = derive(network, *flags.split(), "--format", "numpy")
    command = re.search("symred derive .*", written)[0]
    result = pickle.loads(pickle.dumps(symred.derive(network, **keywords)))
    assert result.render("numpy", command=command) == written


def test_a_module_does_without_amplitudes_that_are_too_large(monkeypatch, caplog):
    def refuse(*_):
        raise symred.InputError("too large")

    result = symred.derive("chain:2", 1)
    monkeypatch.setattr("symred.api.recipe.Recipe.run", refuse)
    module = result.module()
    assert hasattr(module, "vector_field") and not hasattr(module, "state")
    assert caplog.messages == ["the module has only what was derived already, because too large"]


def test_a_pickled_function_keeps_the_arguments_of_its_time():
    module, alpha = symred.derive("chain:2", values={"c": 1, "beta": 0, "omega": 1}).module(), 0.5
    box = np.array(alpha)
    f = module.vector_field(0.1, alpha=box)
    box += 1
    assert (pickle.loads(pickle.dumps(f))(0, [0, 1]) == f(0, [0, 1])).all()


@pytest.mark.parametrize("method", ["spawn", pytest.param("forkserver", marks=pytest.mark.slow)])
def test_functions_run_in_other_processes(method, tmp_path, monkeypatch):
    if method not in multiprocessing.get_all_start_methods():
        pytest.skip(f"this system has no {method}")
    result = symred.derive("examples/chain.toml")
    result.save(tmp_path / f"pickled_{method}.py")
    monkeypatch.syspath_prepend(tmp_path)
    phi = np.array([0.1, 0.9, 2.0])
    calls = []
    for module in (result.module(), importlib.import_module(f"pickled_{method}")):
        calls += [(f(0.1), 0, phi) for f in (module.vector_field, module.jacobian)]
        calls += [(module.full_field(0.1), 0, np.exp(1j * phi)), (module.state, phi, 0.1)]
    formula = symred.formula(2, mean_field=True).module()
    calls.append((formula.vector_field(0.1, 1, 0.2, 1, 0.5), 0, phi))
    with ProcessPoolExecutor(1, multiprocessing.get_context(method)) as pool:
        for function, *arguments in calls:
            assert (pool.submit(function, *arguments).result() == function(*arguments)).all()


@pytest.mark.parametrize("form", ["real", "staged"])
def test_every_way_to_values_warns_of_a_small_divisor(form, caplog):
    near = {"omega_1": 1, "omega_2": 1.002}
    fresh = symred.derive("chain:2", normal_form=True, values=PAIR | near, amplitudes=True)
    (expected,) = caplog.messages
    assert expected.startswith("small divisor at order 1: phi_1 - phi_2 turns at only 0.002,")
    general = symred.derive("chain:2", normal_form=True, form=form, values=PAIR)
    general.evaluate(**near)
    general.subs(near)
    assert caplog.messages == [expected] * 3

    module, start = general.module(), re.escape(expected.partition(";")[0].replace("ε", "epsilon"))
    for call in (
        lambda: module.vector_field(0.05, **near),
        lambda: module.phases([0, 1], -0.05, **near),
        lambda: module.coefficients(omega_1=1, omega_2=[3, 1.002]),
        lambda: fresh.module().jacobian(0.05),
    ):
        with pytest.warns(RuntimeWarning, match=start):
            call()
    with warnings.catch_warnings(action="error"):
        module.vector_field(1e-5, **near)
        module.vector_field(0.05, omega_1=1, omega_2=2)
    general.evaluate(omega_1=1, omega_2=2)
    assert len(caplog.messages) == 3


def test_a_result_for_one_node_warns_without_the_other_frequency(caplog):
    result = symred.derive("chain:2", 1, nodes=[1], normal_form=True, values=PAIR)
    result.evaluate(omega_1=1, omega_2=2)
    result.evaluate(omega_1=1, omega_2=1.002)
    (message,) = caplog.messages
    assert "phi_1 - phi_2 seems to turn slowly" in message and "below 0.002" in message


@pytest.mark.slow
def test_the_result_is_written_before_its_plot(cli, tmp_path, monkeypatch):
    def fail(*_):
        raise symred.InputError("no plot")

    monkeypatch.setattr("symred.plots.cycles.cycle_figure", fail)
    files = "-o", tmp_path / "a.json", "--plot", tmp_path / "a.png"
    assert cli("derive", SAMPLES / "model.toml", "--order", 1, *files).status == 2
    assert symred.load_result(tmp_path / "a.json").order == 1


@pytest.mark.parametrize("name", ["module", "module_dynamics", "module_formulas"])
def test_one_released_template_works_with_the_present_others(name, tmp_path, run_module):
    shutil.copy(Path(__file__).with_name("released_templates") / "0.2" / f"{name}.py.j2", tmp_path)
    for kind in ("damped", "delay", "model", "normal_form"):
        result, (ours, values) = symred.load_result(SAMPLES / f"{kind}.json"), sample(kind)
        theirs = run_module(result.render("numpy", templates=tmp_path))
        phi = np.array([0.4, 2.0])[: len(ours.NODES)]
        assert theirs.coefficients(**values) == ours.coefficients(**values)
        assert theirs.state(phi, 0.01, **values) == pytest.approx(ours.state(phi, 0.01, **values))
        found, expected = (m.vector_field(0.01, **values)(0, phi) for m in (theirs, ours))
        assert found == pytest.approx(expected)


LINKED = {"nodes": 2, "graph": {"ring": [1]}}
NEWER_KINDS = {
    "rotation": LINKED
    | {
        "angles": ["a"],
        "model": {"a": "u", "u": "1.5 - u - sin(a)"},
        "interaction": {"u": "u_from - u"},
    },
    "switches": LINKED
    | {
        "model": {"I": "v", "v": "(1 - I^2)*v/2 - I + max(I - 5, 0) + if(v < -8, log(-v), 0)"},
        "interaction": {"v": "(I_from - I)*heav(9 - v_from) + min(0, 9 - v)"},
    },
    "epsilon": {
        "nodes": 2,
        "epsilon": "eps",
        "oscillators": {"omega": [1, "1 + eps*Delta"], "alpha": 0.3},
        "coupling": {"1": "A_2 + eps*g*A_2^2*conj(A_1)", "2": "A_1"},
    },
}


@pytest.mark.parametrize(
    ("kind", "normal_form"),
    [
        ("epsilon", False),
        *(pytest.param(k, False, marks=pytest.mark.slow) for k in ("rotation", "switches")),
        pytest.param("rotation", True, marks=pytest.mark.slow),
    ],
)
def test_newer_kinds_are_saved_and_give_modules(kind, normal_form, tmp_path, lint):
    result = symred.derive(NEWER_KINDS[kind], 2, amplitudes=True, normal_form=normal_form)
    result.save(tmp_path / "a.json")
    loaded = symred.load_result(tmp_path / "a.json")
    assert loaded == result and loaded.render("json").startswith('{"format": 3')
    lint(loaded.render("numpy"))
    module = loaded.module()
    values = dict.fromkeys(module.PARAMETERS, 0.37)
    ratio = residual(module, 0.02, values) / residual(module, 0.01, values)
    assert ratio == pytest.approx(8, rel=0.1)
    if kind == "rotation":
        point = dict(zip([result.epsilon, *result.phases], [0.01, 0.4, 8.0], strict=True))
        angle = float(result.state(2)["a"].xreplace(point))
        assert angle == pytest.approx(module.state([0.4, 8.0], 0.01)[1, 0])


@pytest.mark.slow
def test_one_oscillator_alone_gives_its_cycle(tmp_path):
    result = symred.derive({"angles": ["a"], "model": {"a": "2 - cos(a)"}}, 1, amplitudes=True)
    result.save(tmp_path / "a.json")
    module = symred.load_result(tmp_path / "a.json").module()
    assert module.vector_field(0)(0, [0.0]) == pytest.approx([3**0.5])
    assert residual(module, 0, {}) < 1e-7
