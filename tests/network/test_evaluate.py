"""`evaluate`, a generated module and a fresh derivation agree on values and on refusals."""

import random

import mpmath
import pytest
import sympy

from symred import InputError, derive, load_network, load_result
from symred.expressions.means import meancos, meansin


def slow(*arguments):
    return pytest.param(*arguments, marks=pytest.mark.slow)


def numbers(result):
    return {t[:3]: (float(t.cos), float(t.sin)) for t in result.terms() if t.cos or t.sin}


def assert_same(found, expected, rel, floor=0):
    for key in found.keys() | expected.keys():
        a, b = (complex(*terms.get(key, (0, 0))) for terms in (found, expected))
        assert abs(a - b) <= rel * abs(b) + floor, key


def attempt(compute):
    try:
        return compute()
    except ValueError:  # an InputError is one
        return None


@pytest.mark.parametrize(
    ("family", "order", "values"),
    [
        slow("chain:2", 8, {"omega": [1, 1.324715957], "c_2_1": 1e-9, "c_1_2": 2e-9}),
        slow("chain:3", 6, {"omega": [1, 1.324715957, 1.754872367], "c": 0.1}),
    ],
)
def test_long_fractions_give_the_floats_of_a_derivation(family, order, values):
    network = load_network(family, {"alpha": 0.1, "beta": 0, **values})
    found = numbers(derive(network, order, exact=True).evaluate())
    assert_same(found, numbers(derive(network, order)), rel=1e-12)


LINKS = [
    {"from": 1, "to": 2, "strength": "sqrt(p)", "lag": 0, "delay": "tau"},
    {"from": 2, "to": 1, "strength": "1/q", "lag": "b", "diffusive": True},
]
NETWORKS = {
    "plain": {"oscillators": {"omega": [0, "w"], "alpha": "a", "mu": "m"}},
    "dimensional": {"dimensional": {"mu": ["m", -1], "nu": [0, "w"], "beta": "a", "gamma": 1}},
    "radial": {"radial": {"growth": ["m - R^2", "1 - R"], "frequency": ["a*R", "w"]}},
}


@pytest.mark.parametrize("kind", ["plain", slow("dimensional"), slow("radial")])
def test_three_ways_agree_over_signs_and_scales(kind):
    document = {"nodes": 2, "link": LINKS, **NETWORKS[kind]}
    result = derive(load_network(document), 2)
    module, chance, outcomes = result.module(), random.Random(kind), set()
    for _ in range(25):
        values = {
            name: chance.choice([1] * 12 + [-1, -1, 0]) * 10 ** chance.uniform(-3, 3)
            for name in result.parameters
        }
        fresh = attempt(lambda v=values: numbers(derive(load_network(document, v), 2)))
        evaluated = attempt(lambda v=values: numbers(result.evaluate(**v)))
        generated = attempt(lambda v=values: module.coefficients(**v))
        assert (fresh is None) == (evaluated is None) == (generated is None), values
        outcomes.add(fresh is None)
        if fresh is not None:
            assert_same(evaluated, fresh, rel=1e-12)
            largest = max(abs(complex(*pair)) for pair in [(0, 0), *fresh.values()])
            assert_same(generated, fresh, rel=1e-7, floor=1e-12 * largest)
    assert outcomes == {True, False}


def test_evaluate_is_right_where_doubles_cancel():
    given = {"alpha": 0.1, "beta": 0.3, "c": 1}
    result = derive(load_network("chain:2", {"omega": ["w", "w + d"], **given}), 3)
    slow = derive(load_network("chain:2", {"omega": [0, 1e-7], **given}), 3)
    assert_same(numbers(result.evaluate(w=1e15, d=1e-7)), numbers(slow), rel=1e-14)


@pytest.mark.parametrize("coupling", ["sqrt(p)*A_1", "A_1/(p + 1)", "p^(1/3)*A_1"])
def test_a_coupling_that_no_term_shows_is_refused_too(coupling):
    result = derive(load_network({"nodes": 1, "coupling": {1: coupling}}, {"alpha": 0}), 1)
    assert not result.terms()
    for compute in (result.evaluate, result.module().coefficients):
        with pytest.raises(ValueError, match="its coupling"):
            compute(p=-1, omega_1=1)


def test_a_vanishing_divisor_names_its_angle():
    network = load_network("chain:2", {"omega": ["a + b", "w"], "c": 1, "beta": 0, "alpha": 1})
    result = derive(network, 2, normal_form=True)
    for compute in (result.evaluate, result.module().coefficients):
        with pytest.raises(ValueError, match=r"""(--slow "|slow=')phi_1 - phi_2["']"""):
            compute(a=0.1, b=0.2, w=0.3)


def test_an_evaluated_result_keeps_every_series_and_loads_again(tmp_path):
    document = {"nodes": 2, "link": LINKS, "time": "t", "coupling": {1: "F*cos(3*t)"}}
    document |= NETWORKS["dimensional"]
    values = {"p": 2, "q": -0.5, "tau": 1, "b": 0.2, "m": 2, "w": 1, "a": 1, "F": -1}
    options = {"amplitudes": True, "normal_form": True}
    result = derive(load_network(document), 2, **options).evaluate(**values)
    result.save(tmp_path / "result.json")
    found = load_result(tmp_path / "result.json")._record
    expected = derive(load_network(document, values), 2, **options)._record
    assert found.delays == expected.delays and len(expected.series()) == 5
    for name, terms in expected.series().items():
        assert_same(*({t[:3]: t[3:5] for t in x} for x in (found.series()[name], terms)), rel=1e-12)
    with pytest.raises(InputError, match="delay from '1' to '2'"):
        derive(load_network(document), 1).evaluate(**values | {"tau": -1})


@pytest.mark.parametrize(
    "angles", [(2, 2), (1e-9, 2e-9), slow((0, 0)), slow((-1, 3)), slow((2, 2 + 1e-12))]
)
def test_the_means_are_their_integrals(angles):
    x, y = symbols = sympy.symbols("x y")
    a, b = angles

    def across(t):  # the integral over the second variable, in closed form
        half = b * (1 - t) / 2
        return 2 * (1 - t) * mpmath.sinc(half) * mpmath.expj(a * t + half)

    expected = complex(mpmath.quad(across, [0, 1]))
    for function, part in ((meancos(x, y), expected.real), (meansin(x, y), expected.imag)):
        assert float(function.subs({x: a, y: b})) == pytest.approx(part, rel=1e-13, abs=1e-300)
        assert sympy.lambdify(symbols, function)(a, b) == pytest.approx(part, rel=1e-13)
        slope = (function.subs({x: a + 1e-5, y: b}) - function.subs({x: a - 1e-5, y: b})) / 2e-5
        assert float(function.diff(x).subs({x: a, y: b})) == pytest.approx(float(slope), abs=1e-8)


def test_a_delayed_formula_takes_equal_frequencies():
    given = {"c": 1, "beta": 0.2, "alpha": 0.3}
    equation = derive(load_network("chain:2", given, delay="tau"), 2).equation(1)
    assert equation.has(meancos, meansin)
    at_sync = {"omega_1": 1, "omega_2": 1, "tau": 0.8, "phi_1": 0, "phi_2": 0, "epsilon": 1}
    # From the series of Ω = ω + ε [sin(β − Ωτ) − α cos(β − Ωτ)].
    assert float(equation.subs(at_sync)) == pytest.approx(1 - 0.8122431579 + 0.4262280884)
