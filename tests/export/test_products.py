"""The structured form of formulas, and the simplifier, on random formulas."""

import pickle

import pytest
from export.reader import json_formula
from hypothesis import given
from hypothesis import strategies as st

import symred
from symred.expressions.products import name, product_of, tree_of
from symred.expressions.syntax import parse
from symred.simplify.simplifier import Simplifier
from symred.simplify.vocabulary import Vocabulary

VALUES = {"alpha": 0.37, "beta": 1.21, "omega": 0.83, "tau": 1.57, "c": -0.64}
LEAVES = [*VALUES, "2", "3/4", "(1 + alpha**2)", "1/(4 + omega**2)", "sqrt(2)", "cos(pi/7)"]
LEAVES += ["sin(beta - omega*tau)", "cos(2*beta + pi/2)", "re((1 - I*alpha)**2*exp(I*beta))"]
LEAVES += ["im(exp(-I*omega*tau)/(2 + I*omega))", "meansin(-omega*tau)", "1/(2 + cos(beta))"]
FORMULAS = st.recursive(
    st.sampled_from(LEAVES),
    lambda parts: st.builds(
        str.format, st.sampled_from(["{} + {}", "{} - ({})", "({})*({})", "-({})**2"]), parts, parts
    ),
    max_leaves=7,
)


@given(FORMULAS)
def test_text_and_tree_spell_the_same_product(text):
    formula = product_of(text).formula()
    assert json_formula(formula, VALUES) == pytest.approx(json_formula(text, VALUES))
    assert tree_of(formula) == parse(formula)


@given(FORMULAS, FORMULAS, st.sampled_from(["alpha", "-2*alpha/c", "1/2"]))
def test_simplifying_keeps_the_value(cos, sin, shear):
    simplifier = Simplifier(Vocabulary(VALUES, shears=(product_of(shear),), delays={"tau"}))
    waves = [wave.at([name("x")]) for wave in simplifier.waves(product_of(cos), product_of(sin))]
    constant = simplifier.formula(product_of(cos))
    values = VALUES | {"x": 0.9}
    for word, value in simplifier.definitions([constant, *waves]).items():
        values[word] = json_formula(value, values)
    expected = json_formula(f"({cos})*cos(x) + ({sin})*sin(x)", values)
    assert sum(json_formula(wave, values) for wave in waves) == pytest.approx(expected, abs=1e-9)
    assert json_formula(constant, values) == pytest.approx(json_formula(cos, values), abs=1e-9)


@pytest.mark.parametrize("form", ["real", "complex", "staged"])
def test_a_result_keeps_the_structure_of_its_formulas(form):
    result = symred.derive(symred.load_network("chain:2", delay="tau"), form=form)
    expansion = result._record
    for formula in [*expansion.phase.formulas(), *dict(expansion.definitions).values()]:
        assert formula.product.tree() == parse(formula)
    assert pickle.loads(pickle.dumps(result)) == result
