"""Finding the cycle of awkward models, and saying truly why others have none."""

import itertools
import json
import tomllib
from pathlib import Path

import numpy as np
import pytest
import sympy
from adjoint import Adjoint

import symred
from symred import InputError
from symred.expressions.overflow import without_overflow
from symred.numeric.field import VectorField, coordinates
from symred.numeric.removable import regular
from symred.numeric.search.find import orbit_of
from symred.reduction.cycles.taylor import Variable, taylor
from symred.reduction.derive import derive

CASES = Path(__file__).with_name("cases")
VAN_DER_POL = {"x": "v", "v": "(1 - x^2)*v - x"}
#: The period of that oscillator, to the digits that are widely tabulated.
PERIOD = 6.6632868593


def case(name, **more):
    return symred.load_network(tomllib.loads((CASES / f"{name}.toml").read_text()) | more)


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


@pytest.mark.parametrize(
    ("name", "start", "period", "samples"),
    [
        ("constant_first", [1, 2.01, 0], 6.66, 256),
        ("rotor", [0, 1.96], 4.54, 256),
        ("nanomolar", [3.75e-9, 1.07e-9], 7.16, 512),
        slow("fast_binding", [2.01, 0, 2.01], 6.66, 256),
        slow("slow_variable", [2.115, 0, 2.05], 6.73, 256),
        slow("sharp_synapse", [2.01, 0, 0.43], 6.66, 256),
        slow("hill_exponent", [0.624, 0.735, 1.12], 7.57, 256),
    ],
)
def test_periods_and_coupling_functions_are_those_of_the_adjoint(name, start, period, samples):
    network = case(name, angles=["a"]) if name == "rotor" else case(name)
    expected = Adjoint(network, start, period, [1, 0] if name == "rotor" else 0, samples)
    result = derive(network, 1, normal_form=True, nodes=[1])
    assert 2 * np.pi / result.omega(0) == pytest.approx(expected.period, rel=1e-9)
    terms = result.columns()
    waves = np.exp(2j * np.pi * np.outer(np.arange(8) / 8, terms.dense_modes([1])))
    assert (waves @ terms.phasors()).real == pytest.approx(expected.coupling_function(8), abs=1e-7)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "period", "samples"),
    [("burster", 452.779963, 2**14), ("oregonator", 48.751292, 2**18)],
)
def test_synchrony_of_very_sharp_cycles(name, period, samples, monkeypatch):
    # Output is rounded to its error bound, which is wider than the accuracy that is tested here.
    monkeypatch.setattr("symred.analysis.series._round", lambda value, step: value)
    network = case(name)
    cycle = symred.limit_cycle(network)
    assert cycle.period == pytest.approx(period, abs=1e-6)
    adjoint = Adjoint(network, cycle.state(3), period, samples=samples)
    # A gap junction in the first variable has H′(0) = mean(Z·γ′) in that variable alone.
    rate = sympy.lambdify(sympy.symbols(network.variables), network.flow[0][0])(*adjoint.states)
    expected = -2 * np.mean(adjoint.response[0] * rate) / cycle.omega
    found = json.loads(symred.states(network, 1, at="sync").render("json"))["states"][0]
    assert found["eigenvalues"][0]["re"][1] == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_order_and_units_do_not_decide(seed):
    random = np.random.default_rng(seed)
    model = {"x": "v", "v": "(q - x^2)*v - x + z", "q": "1 - q", "z": "-z"}
    units = dict(zip(model, (10.0 ** random.integers(-9, 10, 4)).tolist(), strict=True))
    plain = {sympy.Symbol(name): sympy.Symbol(name) / unit for name, unit in units.items()}
    order = list(itertools.permutations(model))[random.integers(24)]
    scaled = {n: str(units[n] * sympy.sympify(model[n]).xreplace(plain)) for n in order}
    cycle = symred.limit_cycle({"model": scaled, "initial": units})
    assert cycle.period == pytest.approx(PERIOD, abs=1e-9)
    # The phase starts where the first variable that is not constant is largest.
    first = next(place for place, name in enumerate(order) if name in "xv")
    assert cycle.state(np.linspace(0, 6, 200))[first].argmax() == 0


def test_a_start_on_an_unstable_fixed_point_leaves_it():
    cycle = symred.limit_cycle({"model": VAN_DER_POL, "initial": {"x": 0}})
    assert cycle.period == pytest.approx(PERIOD, abs=1e-9)


@pytest.mark.slow
def test_a_start_in_an_unstable_subspace_is_not_taken_for_chaos():
    circle = {"x": "(1 - x^2 - y^2)*x - y", "y": "(1 - x^2 - y^2)*y + x", "z": "z - z^3"}
    cycle = symred.limit_cycle({"model": circle, "initial": {"x": 1}})
    assert cycle.state(0) == pytest.approx([1, 0, 1], abs=1e-9)


def test_two_angles_that_lock_and_rotate_evenly():
    model = {"a": "1 + sin(b - a)", "b": "1.5 + sin(a - b)"}
    cycle = symred.limit_cycle({"model": model, "angles": ["a", "b"]})
    assert cycle.omega == pytest.approx(1.25, abs=1e-12)
    assert cycle.state(7) == pytest.approx([7, 7 + np.arcsin(0.25)])
    with pytest.raises(InputError, match="say so with angles"):
        symred.limit_cycle({"model": model})


def test_a_very_stiff_relaxation_oscillator():
    model = {"x": "v", "v": "1000*(1 - x^2)*v - x"}
    orbit = orbit_of(symred.load_network({"model": model}), 0)[1]
    # Dorodnitsyn's expansion, whose next terms are about 10⁻³.
    expected = (3 - 2 * np.log(2)) * 1000 + 7.014322 / 10 - 2 / 3 * np.log(1000) / 1000
    assert orbit.period == pytest.approx(expected, abs=2e-3)


@pytest.mark.parametrize("sense", [1, -1])
def test_a_theta_neuron_has_its_known_response(sense):
    model = {"a": f"{sense}*(1 - cos(a) + (1 + cos(a))/4)"}
    cycle = symred.limit_cycle({"angles": ["a"], "model": model})
    phases = np.linspace(-3, 3, 7)
    angles = sense * 2 * np.arctan(np.tan(phases / 2) / 2)
    assert (cycle.omega, list(cycle.floquet_exponents)) == (1, [0])
    assert cycle.state(phases)[0] == pytest.approx(angles, abs=1e-9)
    rates = sense * (1 - np.cos(angles) + (1 + np.cos(angles)) / 4)
    assert cycle.response(phases)[0] == pytest.approx(1 / rates, abs=1e-9)


@pytest.mark.parametrize(
    ("further", "expected"),
    [
        slow({"z": "x - 300*z", "w": "z - 1e4*w"}, [-2, -300, -1e4]),
        ({"z": "-z - 0.37*w + x", "w": "0.37*z - w"}, [-1 + 0.37j, -1 - 0.37j, -2]),
        (
            {"z": "-z - w/2 + (x*z + y*w)/3", "w": "z/2 - w + (y*z - x*w)/3"},
            [-2 / 3 + 0.5j, -4 / 3 + 0.5j, -2],
        ),
        slow({"z": "x - 1e9*z"}, [-2, -1e9]),
    ],
)
def test_floquet_exponents_of_every_kind(further, expected):
    circle = {"x": "(1 - x^2 - y^2)*x - y", "y": "(1 - x^2 - y^2)*y + x"}
    exponents = symred.limit_cycle({"model": circle | further}).floquet_exponents
    assert exponents == pytest.approx([0, *expected], rel=1e-7)


def test_one_oscillator_alone_in_each_output(cli, tmp_path):
    (tmp_path / "cell.toml").write_text('[model]\nx = "v"\nv = "(1 - x^2)*v - x"')
    table = cli("derive", tmp_path / "cell.toml").out
    assert "period: 6.66328685932\n  Floquet exponents: 0, -1.059377\n" in table
    adjoint = Adjoint(
        symred.load_network(tmp_path / "cell.toml"), [2.00861986, 0], PERIOD, samples=20
    )
    rows = np.loadtxt(table.splitlines()[-20:])
    assert rows[:, 1:] == pytest.approx(adjoint.response.T, abs=1e-5)
    cli(
        "derive", tmp_path / "cell.toml", "-o", tmp_path / "cell.json", "--plot", tmp_path / "a.svg"
    )
    saved = json.loads((tmp_path / "cell.json").read_text())
    assert (saved["format"], saved["model"][0]["period"]) == (3, pytest.approx(PERIOD))
    multiplier = np.exp(saved["model"][0]["floquet"][1][0] * PERIOD)
    assert multiplier == pytest.approx(adjoint.multipliers.real.min(), rel=1e-5)
    assert symred.load_result(tmp_path / "cell.json").render() == table


def test_limit_cycle_takes_any_node_without_its_coupling():
    network = {"nodes": 2, "model": {"x": "w*v", "v": "w*((1 - x^2)*v - x)"}}
    network |= {"oscillators": {"w": [1, 2]}, "coupling": {"2": {"v": "K*x_1"}}}
    assert symred.limit_cycle(network, 2).period == pytest.approx(PERIOD / 2)
    with pytest.raises(InputError, match=r"is for a \[model\]"):
        symred.limit_cycle("chain:2")


@pytest.mark.parametrize(
    "text",
    [
        "1/(1 + exp(-250*(x - 3/2)))",
        "x*exp(300*x)/(2 + 3*exp(300*x))**2",
        "(exp(400*x) - 1)/(exp(400*x) + 1)",
        "log(1 + exp(300*x))/300",
        "(x + 1)/(1 - exp(-300*(x + 1)))",
    ],
)
def test_steep_logistic_functions_do_not_overflow(text):
    (x,), points = coordinates(1), np.array([-5, -1.01, 0.003, 0.06, 0.07, 1.49, 5])
    expression = sympy.sympify(text, {"x": x})
    assert without_overflow(expression) != expression
    series, field = (
        taylor(expression, {x: Variable(0, points, 1)}, 2),
        VectorField((regular(expression),)),
    )
    for m, found in [
        *enumerate([series[()], series[0,], 2 * series[0, 0]]),
        (0, field(points[:, None]).ravel()),
        (1, field.jacobian(points[:, None]).ravel()),
    ]:
        exact = [float(expression.diff(x, m).evalf(30, subs={x: p})) for p in points]
        assert found == pytest.approx(exact, rel=1e-9, abs=1e-10)


@pytest.mark.parametrize(
    ("document", "cause"),
    [
        ({"model": {"x": "v", "v": "-x - v/1000"}}, r"comes to rest at the fixed point \(0, 0\)"),
        ({"model": {"x": "x*(1 - y)", "y": "y*(x - 1)"}}, "neutral"),
        ({"model": {"a": "u", "u": "1.5 - u - sin(a)"}}, r'say so with angles = \["a"\]'),
        ({"model": {"a": "1 - a/9"}, "angles": ["a"]}, "changes when the angle a gains 2π"),
        (
            {
                "nodes": 2,
                "model": {"a": "2 - sin(a)"},
                "angles": ["a"],
                "coupling": {"1": {"a": "a_2 - a_1"}},
            },
            r"\[coupling\], node '1': .* changes when the angle a_1 gains 2π",
        ),
        (
            {"model": VAN_DER_POL | {"x": "v + heav(x - 1)/5"}},
            r"'heav\(x - 1\)' switches on the cycle",
        ),
        ({"model": VAN_DER_POL | {"x": "max(v, -1)"}}, r"'max\(v, -1\)' switches on the cycle"),
        slow(
            {"model": {"x": "10*(y - x)", "y": "x*(28 - z) - y", "z": "x*y - 8*z/3"}},
            r"chaotic, with a largest Lyapunov exponent of about (0\.[89]|1);",
        ),
        slow({"model": VAN_DER_POL | {"y": "w", "w": "(1 - y^2)*w - 2*y"}}, "has not repeated"),
    ],
)
def test_refusals_name_the_true_cause(document, cause):
    with pytest.raises(InputError, match=cause):
        symred.derive(document, 1)
