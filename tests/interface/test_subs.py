"""Values put into a result that exists, and results as data frames."""

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import symred

#: For each parameter: values that make terms vanish, ordinary ones, and expressions.
CHOICES = {
    "alpha": [0, -0.25, "a/2"],
    "c_1_2": [0, 1, "c_2_1", "sqrt(2)"],
    "beta": [0, "pi/2", "-b"],
    "omega_2": [0.75, "omega_1 + D"],
    "tau": [0, "1/3", "2*T"],
}


@pytest.fixture(
    scope="module",
    params=[
        {"form": "real", "amplitudes": True},
        {"form": "staged", "order": 3},
        {"form": "complex", "normal_form": True},
    ],
)
def general(request):
    network = symred.load_network("chain:2", delay="tau")
    return network, request.param, symred.derive(network, **request.param)


def numbers(result, point):
    frame = result.evaluate(**{name: point(name) for name in result.parameters}).to_frame()
    return {row[:4]: row[4:] for row in frame.itertuples(index=False, name=None)}


@settings(max_examples=4, deadline=None, derandomize=True)
@given(st.fixed_dictionaries({}, optional={k: st.sampled_from(v) for k, v in CHOICES.items()}))
def test_subs_agrees_with_a_fresh_derivation(general, values):
    def point(name):
        return np.random.default_rng(list(name.encode())).uniform(0.5, 1.5)

    network, options, result = general
    ours = numbers(result.subs(values), point)
    theirs = numbers(symred.derive(network, values=values, **options), point)
    for key in ours.keys() | theirs.keys():
        assert ours.get(key, (0, 0)) == pytest.approx(theirs.get(key, (0, 0)), abs=1e-11)


def test_vanishing_terms_and_trivial_factors_go(tmp_path):
    values = {"alpha": 0, "beta": 0, "c": 1, "omega": "w", "c_3_2": "g"}
    result, fresh = symred.derive("chain:3").subs(values), symred.derive("chain:3", values=values)
    assert result.parameters == ("g", "w")
    assert [term[:3] for term in result.terms()] == [term[:3] for term in fresh.terms()]
    assert "(0)" not in str(result)
    assert "pi" not in str(symred.derive("chain:3").subs({"beta": "pi"}))
    result.save(tmp_path / "a.json")
    assert symred.load_result(tmp_path / "a.json") == result
    A = np.exp(1j * np.arange(3))
    ours, theirs = (r.module().full_field(0.1, g=2, w=1)(0, A) for r in (result, fresh))
    assert ours == pytest.approx(theirs)


def test_names_may_be_symbols_stems_or_keywords():
    result = symred.derive("chain:2", 1, values={"alpha": "lambda", "beta": 0})
    done = result.subs({sympy.Symbol("lambda"): 2, "c": 1}).subs({"omega": [3, "pi"]})
    assert done.parameters == ()
    assert done.coefficient(1, 1, (-1, 1)) == (-2.0, 1.0)
    assert result.subs({"lambda_": "2*lambda"}).coefficient(1, 1, (-1, 1))[0].has(sympy.S(-2))


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"alhpa": 1}, "did you mean 'alpha'"),
        ({"m": -1}, "must be positive"),
        ({"omega_2": "omega_1"}, "phi_1 - phi_2 is resonant.*slow='phi_1 - phi_2'"),
        ({"alpha": "I"}, "real"),
        ([("alpha", 1)], "dictionary"),
    ],
)
def test_subs_refuses_what_the_formulas_do_not_cover(values, message):
    result = symred.derive("chain:2", 1, normal_form=True, values={"mu": "m"})
    with pytest.raises(symred.InputError, match=message):
        result.subs(values)


@pytest.mark.parametrize("options", [{}, {"exact": True}, {"digits": 30}])
def test_a_frame_of_numbers_has_floats(options):
    result = symred.derive("examples/chain.toml", **options)
    frame = result.to_frame()
    assert list(frame) == ["quantity", "node", "order", "mode", "cos", "sin"]
    assert (frame.cos.dtype, frame.sin.dtype) == (float, float)
    assert list(frame["mode"]) == [term.mode for term in result.terms()]
    assert list(frame.sin) == pytest.approx([float(term.sin) for term in result.terms()])


def test_a_frame_of_formulas_has_expressions():
    frame = symred.derive("chain:2", 1, values={"c": 1, "beta": 0}).to_frame()
    assert (frame.cos[0], frame.sin[0]) == (-sympy.Symbol("alpha"), 1.0)
