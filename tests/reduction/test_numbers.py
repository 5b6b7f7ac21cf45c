"""Floats and digits: zeros, accuracy, exact eigenvalues, and large networks in pieces."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import sympy

import symred
from symred.reduction.derive import derive
from symred.reduction.grid import layout
from symred.reduction.sparse import numbers

CHAIN = "examples/chain.toml"


def shape(expansion):
    return [(*term[:3], term.cos != 0, term.sin != 0) for term in expansion.phase]


@pytest.mark.parametrize(
    ("source", "values", "diffusive"),
    [
        ("chain:3", {"omega": 0, "alpha": 0, "beta": 0}, False),
        ("chain:3", {"omega": [-1, 0, 1], "alpha": 0.5, "beta": 0}, False),
        ("chain:2", {"omega": 1, "alpha": 0.5, "beta": 0}, True),
        ("ring:3", {"omega": "sqrt(2)", "alpha": 1, "beta": "pi/4"}, True),
        ("chain:2", {"omega": 0, "alpha": 0, "beta_1_2": 0.3, "beta_2_1": -0.3}, False),
        ("chain:3", {"omega": [0, 1, 2], "alpha": 1, "beta": 1, "c": 0}, False),
    ],
)
def test_zeros_are_never_listed(monkeypatch, source, values, diffusive):
    network = symred.load_network(source, {"c": 1} | values, diffusive=diffusive)
    exact = shape(derive(network, 5, exact=True))
    assert shape(derive(network, 5)) == exact
    monkeypatch.setattr(layout, "_FIRST_ORDER", dict.fromkeys([1, 2, 3], 1))
    assert shape(derive(network, 5)) == shape(derive(network, 5, digits=20)) == exact


def assert_same_terms(found, expected, rel=1e-14):
    assert shape(found) == shape(expected)
    for a, b in zip(found.phase, expected.phase, strict=True):
        assert (a.cos, a.sin) == pytest.approx((float(b.cos), float(b.sin)), rel=rel, abs=0)


@pytest.mark.parametrize("order", [4, 9])
def test_small_is_not_zero(order):
    """One link is weak, so its terms are tiny beside those of the same series."""
    weak = derive(symred.load_network(CHAIN, {"c_3_2": 1e-25}), order)
    assert shape(weak) == shape(derive(symred.load_network(CHAIN), order))
    assert_same_terms(weak, derive(symred.load_network(CHAIN, {"c_3_2": 1e-25}), order, digits=20))


@pytest.mark.parametrize("on_grid", [False, True])
def test_a_common_frequency_changes_nothing(monkeypatch, on_grid):
    def chain(common):
        omega = [f"{common} + {own}" for own in ("-0.7", "0.1", "1.3")]
        values = {"omega": omega, "alpha": 0.1, "c": 1, "beta": 0.3}
        return derive(symred.load_network("chain:3", values), 9)

    if on_grid:
        monkeypatch.setattr(layout, "_LAST_SPARSE_ORDER", 0)
    assert_same_terms(chain("1e12"), chain(0), rel=1e-9)


def test_scales_far_apart_lose_no_term():
    values = {"omega": [1, 1e9], "mu": 1e-9, "alpha": 0, "beta": 0, "c_2_1": 1, "c_1_2": 2}
    network = symred.load_network("chain:2", values)
    floats = derive(network, 12)
    assert_same_terms(floats, derive(network, 12, digits=600))
    parts = [abs(part) for term in floats.phase for part in (term.cos, term.sin)]
    assert any(part == pytest.approx(2.28e-114, rel=0.01, abs=0) for part in parts)


def test_a_wide_ball_raises_the_precision(monkeypatch):
    values = {"omega": [1, 1e9], "mu": 1e-9, "alpha": 0, "beta": 0, "c_2_1": 1, "c_1_2": 2}
    network = symred.load_network("chain:2", values)
    right = derive(network, 12)
    monkeypatch.setattr("symred.reduction.precision.Scales.bits", lambda *_: 200)
    assert derive(network, 12) == right


@pytest.mark.parametrize(
    ("strength", "value"),
    [
        ("abs(K)", -1),
        ("2*K - 3 + abs(K - 3)", 5),
        ("sqrt(K^2*(K + 2)^2) - K^2 - K", -1),
        ("K + exp(-900*K)", 0.001),
        ("K + exp(-10^6*K^2)", 0.001),
        ("K + (K/3)^500", 3),
        ("K + 1e-140", 1e-140),
    ],
)
def test_a_zero_must_hold_for_every_value(strength, value):
    """Each strength equals K, or nearly so, around K = 1. The second order is their difference."""
    values = {"omega": 1, "beta": 0, "alpha": 0.2, "c_1_2": "K", "c_2_1": strength}
    formulas = symred.derive(symred.load_network("chain:2", values), nodes=[1])
    fresh = symred.derive(symred.load_network("chain:2", values | {"K": value}), nodes=[1])
    expected = float(fresh.coefficient(1, 2, (-2, 2))[1])
    found = formulas.evaluate(K=value).coefficient(1, 2, (-2, 2))[1]
    assert expected != 0
    assert float(found) == pytest.approx(expected, rel=1e-9, abs=0)


def test_the_exact_run_needs_no_wide_default_integer(monkeypatch):
    """numpy 1 on Windows makes arrays of 32 bits from Python's integers."""
    network, array = symred.load_network(CHAIN), np.array

    def narrow(*arguments, **options):
        made = array(*arguments, **options)
        is_default = made.dtype == np.int64 and len(arguments) == 1 and not options
        return made.astype(np.int32) if is_default else made

    expected = derive(network, 10)
    monkeypatch.setattr(np, "array", narrow)
    assert derive(network, 10) == expected


def test_beyond_the_range_of_floats_is_refused(monkeypatch):
    monkeypatch.setattr(layout, "_LAST_SPARSE_ORDER", 0)
    for order in (4, 10):
        with pytest.raises(symred.InputError, match="digits="):
            derive(symred.load_network(CHAIN, {"c": 1e100}), order)
    assert derive(symred.load_network(CHAIN, {"c": 1e100}), 4, digits=5).phase[-1].cos[-4] == "+"


def test_digits_are_right():
    network = symred.load_network(CHAIN)
    exact, rounded = (symred.derive(network, 3, **o) for o in ({"exact": True}, {"digits": 60}))
    for formula, number in zip(exact.terms(1), rounded.terms(1), strict=True):
        assert abs(formula.cos.evalf(80) / number.cos - 1) < 1e-59


@pytest.mark.parametrize("order", [10, pytest.param(24, marks=pytest.mark.slow)])
def test_floats_are_right_to_the_largest_coefficient(order):
    network = symred.load_network(CHAIN)
    floats, balls = derive(network, order), derive(network, order, digits=20)
    assert shape(floats) == shape(balls)
    a, b = (
        np.array([(t.cos, t.sin) for t in e.phase if t.order == order], float)
        for e in (floats, balls)
    )
    assert np.abs(a - b).max() < 1e-10 * np.abs(b).max()


def test_floats_say_when_they_have_lost_accuracy(caplog):
    derive(symred.load_network(CHAIN), 12)
    assert not caplog.messages
    derive(symred.load_network(CHAIN), 40)
    assert "lost accuracy" in caplog.text


def eigenvalue_series(result, phases):
    """Of a symmetric pair: ∂(dφ₁/dt − dφ₂/dt)/∂φ₁ at the given phases, by order."""
    difference = result.equation(1) - result.equation(2)
    slope = difference.diff(result.phases[0]).subs(dict(zip(result.phases, phases, strict=True)))
    return sympy.expand(slope)


def test_exact_eigenvalue_of_synchrony_through_order_six():
    coupling = {"1": "(1 + I*c1)*(A_2 - A_1)/2", "2": "(1 + I*c1)*(A_1 - A_2)/2"}
    document = {"nodes": 2, "oscillators": {"omega": "-c2", "alpha": "c2"}, "coupling": coupling}
    result = symred.derive(symred.load_network(document), 6)
    c1, c2, e = *sympy.symbols("c1 c2"), result.epsilon
    exact = -1 - e + sympy.sqrt(1 - 2 * e * c1 * c2 - e**2 * c1**2)
    assert eigenvalue_series(result, (0, 0)) == sympy.expand(exact.series(e, 0, 7).removeO())


def test_exact_eigenvalues_of_a_diffusive_pair():
    coupling = {"1": "(1 + I/2)*(A_2 - A_1)", "2": "(1 + I/2)*(A_1 - A_2)"}
    document = {"nodes": 2, "oscillators": {"omega": 1, "alpha": -1}, "coupling": coupling}
    result = symred.derive(symred.load_network(document), 4, exact=True)
    e = result.epsilon
    assert eigenvalue_series(result, (0, 0)) == -e - e**2 + e**3 - 3 * e**4 / 2
    assert eigenvalue_series(result, (0, sympy.pi)) == e - e**2 - 3 * e**3 - 19 * e**4 / 2


def test_pieces_nodes_and_executors_change_nothing(monkeypatch):
    values = {"c": 0.7, "beta": 0.3, "alpha": 0.2, "omega": np.linspace(0, 1, 20).round(3)}
    network = symred.load_network("ring:20", values)
    whole = derive(network, 3, amplitudes=True)
    assert derive(network, 3, nodes=[7]).phase == tuple(t for t in whole.phase if t.node == 6)
    monkeypatch.setattr(numbers, "_LARGEST_PIECE", 1)
    assert derive(network, 3, amplitudes=True) == whole
    with ThreadPoolExecutor(2) as threads:
        assert derive(network, 3, amplitudes=True, executor=threads) == whole
