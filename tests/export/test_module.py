import ast
import cmath
import doctest
import json
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from symred import Result
from symred.export.python_text import PythonWriter, docstring_line, statement, string
from symred.results.expansion import Expansion, FourierTerm
from symred.results.nodes import StuartLandauNode
from symred.support.errors import InputError

CHAIN = "examples/chain.toml"
FORMS = [[], *(["--symbolic", "--form", form] for form in ("real", "complex", "staged"))]


@pytest.fixture
def module(derive, run_module):
    return lambda *words: run_module(derive(*words, "--format", "numpy"))


def slope(epsilons, errors):
    return np.polyfit(np.log(epsilons), np.log(errors), 1)[0]


def test_order_n_misses_the_full_network_by_the_next_power(module):
    chain = module(CHAIN, "--order", 4, "--symbolic")
    alpha, omega = 0.1, np.array([[-(5**0.5) / 2], [(2**0.5 - 1) / 10], [0.8]])
    lags = np.array([[0, 0.44, 0], [0.32, 0, 0.18], [0, 0.43, 0]])
    coupling = (lags != 0) * np.exp(1j * lags)
    epsilons = [0.01, 0.02, 0.04]
    velocity_errors, state_errors = [], []
    for epsilon in epsilons:

        def flow(t, A, epsilon=epsilon):
            own = 1j * omega + (1 + 1j * alpha) * (1 - abs(A) ** 2)
            return own * A + epsilon * coupling @ A

        times, start = np.linspace(20, 60, 200), np.exp(1j * np.arange(3))
        options = {"rtol": 1e-12, "atol": 1e-12, "vectorized": True}
        A = solve_ivp(flow, (0, 60), start, "DOP853", times, **options).y
        phi = np.angle(A) - alpha * np.log(abs(A))
        growth = flow(0, A) / A
        velocity = growth.imag - alpha * growth.real
        orders = range(1, 5)
        velocity_errors.append(
            [abs(chain.vector_field(epsilon, n)(0, phi) - velocity).max() for n in orders]
        )
        state_errors.append([abs(chain.state(phi, epsilon, n) - A).max() for n in orders])
    assert slope(epsilons, velocity_errors) == pytest.approx([2, 3, 4, 5], abs=0.3)
    assert slope(epsilons, state_errors) == pytest.approx([2, 3, 4, 5], abs=0.3)


def test_the_state_of_the_dimensional_form_is_z(module, network):
    text = (
        "nodes = 2\n[dimensional]\nmu = [2, 1]\nnu = [1, 3]\nbeta = [0.5, 3]\ngamma = [0.2, -1]\n"
    )
    pair = module(network(text + "[[link]]\nfrom = 1\nto = 2\nstrength = 1\nlag = 0"), "--order", 5)

    def flow(t, Z):
        own = np.array([2 + 1j, 1 + 3j]) - np.array([0.5 + 0.2j, 3 - 1j]) * abs(Z) ** 2
        return own * Z + 0.005 * np.array([0, Z[0]])

    phi, options = np.array([0.3, 2.0]), {"rtol": 1e-11, "atol": 1e-11, "method": "DOP853"}
    full = solve_ivp(flow, (0, 5), pair.state(phi, 0.005), **options).y[:, -1]
    reduced = solve_ivp(pair.vector_field(0.005), (0, 5), phi, **options).y[:, -1]
    assert pair.state(reduced, 0.005) == pytest.approx(full, abs=1e-8)


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_numbers_of_the_json(derive, module, form):
    terms = json.loads(derive(CHAIN, "--order", 3, "--format", "json"))["phase"]
    found = module(CHAIN, "--order", 3, *form).coefficients()
    assert len(found) == len(terms)
    for term in terms:
        key = term["node"], term["order"], tuple(term["mode"].items())
        assert found[key] == pytest.approx((term["cos"], term["sin"]), abs=1e-13)


def test_the_jacobian_is_the_derivative(module):
    chain = module(CHAIN, "--order", 4)
    f, J = chain.vector_field(0.2), chain.jacobian(0.2)
    phi = np.random.default_rng(0).uniform(0, 7, (3, 5))
    steps = 1e-6 * np.eye(3)[:, :, None]
    differences = np.stack([(f(0, phi + h) - f(0, phi - h)) / 2e-6 for h in steps], axis=1)
    assert J(0, phi) == pytest.approx(differences, abs=1e-8)
    assert J(0, phi[:, 0]) == pytest.approx(differences[..., 0], abs=1e-8)


def test_constants_and_undriven_nodes_broadcast(module, network):
    pair = module(network("nodes = 3\n[[link]]\nfrom = 1\nto = 2\nstrength = 1\nlag = 0"))
    values = dict.fromkeys(pair.PARAMETERS, 0.5)
    terms = pair.coefficients(**values | {"alpha": np.ones((4, 1)), "omega_3": [1, 2]})
    assert {part.shape for parts in terms.values() for part in parts} == {(4, 2)}
    f = pair.vector_field(0.1, **values)
    many = np.random.default_rng(0).uniform(0, 7, (3, 400_000))
    assert np.array_equal(f(0, many)[[0, 2]], np.full((2, 400_000), 0.5))
    assert f(0, many)[:, -1] == pytest.approx(f(0, list(many[:, -1])))


def test_a_network_without_links(module, network):
    lone = module(network("nodes = 1\n[oscillators]\nomega = 2\nalpha = 0"))
    assert lone.coefficients() == {}
    assert lone.vector_field(0.1)(0, [0]) == [2]
    assert lone.jacobian(0.1)(0, [0]) == [[0]]
    assert lone.state([0], 0.1) == [1]


def test_mistakes_are_named(module):
    pair = module("chain:2", "--set", "c=1", "--set", "beta=0", "--set", "omega=0")
    for call, message in [
        (lambda: pair.coefficients(), "missing.*'alpha'"),
        (lambda: pair.coefficients(alpah=1), "unknown parameter 'alpah'; did you mean 'alpha'"),
        (lambda: pair.coefficients(alpha=1j), "alpha must be real"),
        (lambda: pair.vector_field(0.1, alpha=[1, 2]), "alpha must be a single number"),
        (lambda: pair.vector_field(0.1, order=3, alpha=1), "order must be"),
        (lambda: pair.vector_field(0.1, alpha=1)(0, [1, 2, 3]), "phi must have shape"),
        (lambda: pair.state([0, 3], 5, order=1, alpha=1), "too large"),
    ]:
        with pytest.raises((TypeError, ValueError), match=message):
            call()


def test_an_oscillator_without_a_cycle_is_named(module, network):
    lone = module(network('nodes = ["x"]\n[oscillators]\nomega = 2\nalpha = 0\nmu = "m"'))
    with pytest.raises(ValueError, match="mu of node 'x' must be positive"):
        lone.vector_field(0.1, m=-1)
    with pytest.raises(ValueError, match="mu of node 'x' must be positive"):
        lone.coefficients(m=[1, 0])


def test_no_name_collides_and_no_label_escapes(derive, run_module, lint, odd_network, odd_labels):
    source = derive(odd_network, "--format", "numpy")
    lint(source)
    odd = run_module(source)
    assert list(odd.NODES) == odd_labels
    values = {name: 0.1 * place for place, name in enumerate(odd.PARAMETERS, start=1)}
    result = json.loads(derive(odd_network, "--format", "json"))
    scope = {**vars(cmath), "I": 1j, "re": np.real, "im": np.imag, "conj": np.conj, **values}
    for name, text in result["definitions"]:
        scope[name] = eval(text, scope)
    expected = [eval(str(term["cos"]), scope) for term in result["phase"]]
    assert [cos for cos, _ in odd.coefficients(**values).values()] == pytest.approx(expected)
    assert np.isfinite(odd.state(np.zeros(6), 1e-3, **values)).all()


@pytest.mark.parametrize(
    "form", [*FORMS, ["--node", 2], ["--symbolic", "--node", 2], ["--exact"], ["--digits", 99]]
)
def test_modules_are_clean_and_their_example_runs(derive, run_module, lint, form):
    source = derive(CHAIN, *form, "--format", "numpy")
    lint(source)
    imports = [
        node
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.Import | ast.ImportFrom)
    ]
    assert {node.names[0].name for node in imports} <= {"numpy", *sys.stdlib_module_names}
    generated = run_module(source)
    assert f"symred derive {CHAIN}" in generated.__doc__
    assert hasattr(generated, "vector_field") == ("--node" not in form)
    outcome = doctest.testmod(generated, verbose=False)
    assert outcome.attempted and not outcome.failed


def test_a_hundred_thousand_terms(run_module):
    count = 1000
    terms = tuple(
        FourierTerm(k, 1, tuple(sorted([(k, -1), ((k + 1) % count, h)])), 0.5, 0.25)
        for k in range(count)
        for h in range(1, 101)
    )
    model = dict.fromkeys(range(count), StuartLandauNode(1.0, 0.0, 1.0, 1.0, "0", ()))
    result = Expansion(tuple(map(str, range(count))), 1, (), (), terms, None, "numbers", model)
    large = run_module(Result(result).render("numpy"))
    assert large.vector_field(0.1)(0, np.zeros(count)) == pytest.approx(np.full(count, 6))


@given(st.text(max_size=300), st.integers(1, 30))
def test_any_text_stays_inside_its_quotes(text, repeats):
    assert ast.literal_eval(string(text)) == text
    line = docstring_line(text * repeats)
    assert ast.literal_eval(f'"""{line}\n"""').rstrip("\n ") == (text * repeats).rstrip("\n ")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (f"sqrt({10**40})", 1e20),
        (f"1 + {3 * 10**400}/{10**400}", 4),
        (f"2**-{10**16}/{10**16} + 8/{10**20}/{10**20}", 8e-40),
        (" + ".join(["2**3*(1 - 1/2)"] * 50), 200),
    ],
)
def test_long_formulas_and_numbers_keep_their_value(text, value):
    scope = {"np": np}
    exec(statement("x = ", [PythonWriter([], []).code(text)], indent=0), scope)
    assert scope["x"] == pytest.approx(value, rel=1e-15, abs=0)


def test_a_number_beyond_floats_is_refused():
    with pytest.raises(InputError, match="beyond floats"):
        PythonWriter(["x"], []).code(f"{10**400}*x")
