"""The formula as it is printed, against each network's own derivation and the literature."""

import json
import pickle
from collections import Counter

import numpy as np
import pytest
import sympy
from flint import fmpq_mpoly_ctx, fmpq_poly
from formula.printed_terms import laplacian, term_values
from hypothesis import given
from hypothesis import strategies as st
from sympy import I

import symred
from symred import InputError
from symred.reduction.formula.coefficients import with_resolvents


@pytest.mark.parametrize(
    ("order", "variant"),
    [
        (5, {}),
        (4, {"diffusive": True}),
        (7, {"identical": True}),
        (5, {"identical": True, "diffusive": True}),
        (8, {"mean_field": True}),
        (8, {"mean_field": True, "diffusive": True}),
    ],
)
@pytest.mark.slow
def test_the_terms_add_up_to_derive_and_none_is_zero(formula, digraph, order, variant):
    case = digraph(order, **variant)
    document = json.loads(formula(order, **variant).render("json"))
    totals = dict.fromkeys(case.psi, 0)
    for n, value in term_values(document, case, case.phi[:, 0]):
        assert np.abs(value).max() > 1e-15
        totals[n] = totals[n] + value
    for n, psi in case.psi.items():
        np.testing.assert_allclose(totals[n], psi[:, 0], rtol=1e-9, atol=1e-13)


#: What is set, the numbers that this comes to, and the values of new names.
SETTINGS = [
    ({}, {}, {}),
    ({"alpha": 0, "lag": 0}, {"alpha": 0, "beta": 0}, {}),
    (
        {"alpha": "sqrt(3)", "beta": "-pi/2", "mu": 0.5},
        {"alpha": 3**0.5, "beta": -np.pi / 2, "mu": 0.5},
        {},
    ),
    (
        {"alpha": "1 - 1/a", "beta": "b + pi/3", "mu": "1 + 2^g"},
        {"alpha": -1, "beta": 1 + np.pi / 3, "mu": 3},
        {"a": 0.5, "b": 1, "g": 1},
    ),
]


@pytest.mark.slow
@pytest.mark.parametrize("kind", [{}, {"identical": True}, {"mean_field": True}])
@pytest.mark.parametrize(("values", "numbers", "parameters"), SETTINGS)
def test_both_forms_add_up_to_derive_under_any_values(digraph, kind, values, numbers, parameters):
    variant = kind | {"diffusive": "mu" not in values}
    case = digraph(3, **variant, **numbers)
    for form in ("real", "complex"):
        result = symred.formula(3, form=form, values=values, **variant)
        totals = dict.fromkeys(case.psi, 0)
        for n, value in term_values(
            json.loads(result.render("json")), case, case.phi[:, 0], **parameters
        ):
            assert np.abs(value).max() > 1e-15
            totals[n] = totals[n] + value
        for n, psi in case.psi.items():
            np.testing.assert_allclose(totals[n], psi[:, 0], rtol=1e-9, atol=1e-13)
        expression = result.equation()
        assert {s.name for s in expression.atoms(sympy.Symbol)} <= {*result.symbols, *"jlm"}


def test_the_real_mean_field_is_printed_as_by_leon_and_pazo(cli):
    words = ["--mean-field", "--diffusive", "--form", "real", "--notation", "plain"]
    assert cli("formula", *words).out.splitlines()[-3:] == [
        "  + c² (1 + α²)/4   R_1 sin(Θ_1 - φ_k + 2β)",
        "  + c² (1 + α²)/4   R_1 R_2 sin(Θ_2 - Θ_1 - φ_k)",
        "  - c² (1 + α²)/4   R_1² sin(2Θ_1 - 2φ_k + 2β)",
    ]


def test_the_real_form_in_sympy_equals_derive(digraph):
    case, result = digraph(2, size=2, mu=2), symred.formula(2, form="real", values={"mu": 2})
    s, values = result.symbols, {}
    for j, k in np.ndindex(2, 2):
        values |= {s["c"][j, k]: abs(case.K[j, k]), s["beta"][j, k]: np.angle(case.K[j, k])}
        values |= {s["phi"][j]: case.phi[j, 0], s["omega"][j]: case.omega[j]}
    psi = result.psi(2).subs({"N": 2, "k": 1, "alpha": case.alpha}).doit()
    assert float(psi.xreplace(sympy.sympify(values))) == pytest.approx(case.psi[2][1, 0])


@pytest.mark.parametrize(("order", "variant"), [(3, {}), (4, {"mean_field": True})])
def test_expressions_equal_the_text_and_are_in_the_form_that_sympy_gives_them(
    formula, order, variant
):
    def rebuilt(x):
        return x.func(*map(rebuilt, x.args)) if x.is_Add or x.is_Mul or x.is_Pow else x

    result = formula(order, **variant)
    document = json.loads(result.render("json"))
    names = {name: sympy.sympify(text) for name, text in document["definitions"]}
    written = document["phase"][-len(result.terms(order)) :]
    for (coefficient, motif), term in zip(result.terms(order), written, strict=True):
        parsed = sympy.sympify(term["coefficient"], names)
        point = {s: 0.3 + 0.1 * ord(s.name[-1]) % 1 for s in parsed.free_symbols}
        own = {
            x: point[sympy.Symbol(f"omega_{x.indices[0]}")]
            for x in coefficient.atoms(sympy.Indexed)
        }
        assert complex(coefficient.xreplace(own | point)) == pytest.approx(
            complex(parsed.xreplace(point))
        )
        assert rebuilt(motif) == motif
        if len(coefficient.args) > 2:  # SymPy would multiply a number into a lone sum
            assert rebuilt(coefficient) == coefficient


def test_term_counts(formula):
    def counts(result):
        return [*Counter(t["order"] for t in json.loads(result.render("json"))["phase"]).values()]

    assert counts(formula(7, identical=True)) == [1, 3, 13, 54, 229, 1033, 4749]
    assert counts(formula(5)) == [1, 4, 13, 55, 229]


def test_the_mode_and_the_links_describe_the_motif(formula):
    for term in json.loads(formula(5).render("json"))["phase"]:
        mode = Counter()
        for link in term["links"]:
            sign = -1 if link["conjugated"] else 1
            mode.update({link["from"]: sign, link["to"]: -sign})
            name = f"K_{link['from']}{link['to']}"
            assert term["motif"].count(f"conj({name})") == link["conjugated"]
            assert name in term["motif"]
        assert {index: n for index, n in mode.items() if n} == term["mode"]


def test_second_order_of_leon_and_pazo(formula):
    """arXiv:1907.02276, for the coupling (1 + i c₁)(mean(A) − A_k) and α = c₂."""
    c1, c2, R, Q = sympy.symbols("c1 c2 R Q", real=True)
    p, q, z = sympy.symbols("p q z")  # exp(iΨ), exp(iΦ) and exp(iφ_k)

    def imaginary(x):
        return (x - x.xreplace({I: -I, p: 1 / p, q: 1 / q, z: 1 / z})) / (2 * I)

    result = formula(2, mean_field=True, diffusive=True)
    s = result.symbols
    values = {s["K"]: 1 + I * c1, s["alpha"]: c2, s["Z"][1]: R * p, s["Z"][2]: Q * q}
    values |= {sympy.conjugate(s["Z"][1]): R / p, s["phi"][s["k"]]: -I * sympy.log(z)}
    ours = imaginary(result.psi(2).args[0].xreplace(values))
    turn = (1 - c1**2 + 2 * I * c1) / (1 + c1**2)  # exp(iβ)
    bracket = R * turn * p / z - R**2 * turn * p**2 / z**2 + R * Q * q / (p * z)
    assert sympy.cancel(ours - (1 + c1**2) * (1 + c2**2) / 4 * imaginary(bracket)) == 0


def test_synchrony_eigenvalue_is_the_series_of_the_exact_one(formula):
    """λ = −1 − ε + √(1 − 2ε c₁c₂ − ε² c₁²). Spreading the phases leaves Z_m = 1 to first order."""
    c1, c2, i = fmpq_mpoly_ctx.get(("c1", "c2", "i")).gens()
    root = [c1**0]  # its Taylor coefficients, from root² = radicand
    for n in range(1, 9):
        radicand = {1: -2 * c1 * c2, 2: -(c1**2)}.get(n, 0 * c1)
        root.append((radicand - sum(root[m] * root[n - m] for m in range(1, n))) / 2)
    names = {f"Z_{m}": c1**0 for m in range(1, 9)} | {"alpha": c2, "I": i, "phi_k": 0}
    names |= {"K": 1 + i * c1, "exp": lambda _: 1, "conj": lambda x: x.compose(c1, c2, -i)}
    slopes = Counter()
    for term in json.loads(formula(8, mean_field=True, diffusive=True).render("json"))["phase"]:
        value = eval(f"{term['coefficient']}*{term['motif']}", names)
        slopes[term["order"]] += term["mode"].get("k", 0) * value
    real_parts = [(slope % (i**2 + 1)).subs({"i": 0}) for slope in slopes.values()]
    assert real_parts == [root[1] - 1, *root[2:]]


@pytest.mark.parametrize("variant", [{}, {"identical": True, "diffusive": True}])
def test_sympy_sums_equal_derive(formula, digraph, variant):
    case, result = digraph(3, size=2, **variant), formula(3, **variant)
    s = result.symbols
    matrix, entries = (s["L"], laplacian(case.K)) if variant else (s["K"], case.K)
    values = {matrix[j, k]: sympy.sympify(entries[j, k]) for j in range(2) for k in range(2)}
    values |= {s["phi"][j]: sympy.Float(case.phi[j, 0]) for j in range(2)}
    if variant:
        values[s["omega"]] = sympy.Float(case.omega)
    else:
        values |= {s["omega"][j]: sympy.Float(case.omega[j]) for j in range(2)}
    equation = result.equation().subs({"N": 2, "k": 1, "alpha": case.alpha, "epsilon": 0.5})
    expected = np.broadcast_to(case.omega, 2)[1] + sum(0.5**n * case.psi[n][1, 0] for n in case.psi)
    assert complex(equation.doit().xreplace(values)) == pytest.approx(expected, rel=1e-12)


def test_expressions_stay_factored_differentiate_and_pickle(formula):
    result = formula(3, mean_field=True)
    s = result.symbols
    assert str(result.terms(2)[0][0]) == "(alpha**2 + 1)/4"
    slope = result.psi(1).diff(s["phi"][s["k"]])
    assert slope.subs({s["K"]: 1 + 2 * I, s["Z"][1]: 1, s["phi"][s["k"]]: 0, "alpha": 3}) == -7
    assert pickle.loads(pickle.dumps(result)) == result
    assert pickle.loads(pickle.dumps(result.psi(3))).doit() == result.psi(3).doit()
    with pytest.raises(InputError, match="orders 1 to 3"):
        result.psi(4)


polynomials = st.lists(st.lists(st.integers(-3, 3), min_size=1, max_size=3).filter(any), max_size=3)
products = st.sets(st.sampled_from(["rho_j_k", "rho_l_k", "rho_l_j"])).map(sorted).map(tuple)


@given(st.dictionaries(products, polynomials, min_size=1))
def test_factoring_keeps_the_value(summands):
    names = {"I": 1j, "alpha": 0.7, "rho_j_k": 0.3 + 1j, "rho_l_k": -1.1j, "rho_l_j": 1.9}
    exact, expected = {}, 0
    for resolvents, factors in summands.items():
        exact[resolvents], value = fmpq_poly([1]) / 6, np.prod([names[r] for r in resolvents]) / 6
        for numbers in factors:
            exact[resolvents] *= fmpq_poly(numbers)
            value *= np.polyval(numbers[::-1], 0.7j)
        expected += value
    assert eval(
        str(with_resolvents(exact, sympy.S.One, sympy.Symbol("alpha"), sympy.S.One)), names
    ) == pytest.approx(expected, abs=1e-10)
