"""`symred formula --delay`, against direct derivations of delayed networks and exact results."""

import json
import pickle
import re

import numpy as np
import pytest
import scipy.sparse
import sympy
from formula.printed_terms import term_values

import symred

TAU = 0.7
VARIANTS = [
    {kind: True, "diffusive": diffusive}
    for kind in ("identical", "mean_field")
    for diffusive in (False, True)
]


def check_terms(case, order, variant, **options):
    document = json.loads(symred.formula(order, **variant, **options).render("json"))
    totals = dict.fromkeys(case.psi, 0)
    for n, value in term_values(document, case, case.phi[:, 0], tau=TAU, omega=case.omega):
        assert np.abs(value).max() > 1e-15
        totals[n] = totals[n] + value
    for n, psi in case.psi.items():
        np.testing.assert_allclose(totals[n], psi[:, 0], rtol=1e-9, atol=1e-12)


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("form", ["complex", "real"])
def test_the_terms_add_up_to_derive(digraph, variant, form):
    case = digraph(3, mu=1.7, delay=TAU, **variant)
    check_terms(case, 3, variant, delay="tau", form=form, values={"mu": 1.7})


@pytest.mark.slow
@pytest.mark.parametrize("variant", VARIANTS)
def test_order_five_and_set_values_add_up_to_derive(digraph, variant):
    check_terms(digraph(5, delay=TAU, **variant), 5, variant, delay="tau")
    for beta, form in ((0, "complex"), (0, "real"), (0.4, "real")):
        case = digraph(3, beta=beta, delay=TAU, **variant)
        values = {"beta": beta, "omega": case.omega}
        check_terms(case, 3, variant, delay=TAU, form=form, values=values)


@pytest.mark.parametrize("variant", VARIANTS)
def test_field_jacobian_and_state_equal_those_of_derive(digraph, variant):
    case = digraph(3, mu=1.7, delay=TAU, **variant)
    model = symred.formula(3, delay="tau", **variant).module()
    coupling = (0.6, case.lag) if variant.get("mean_field") else (case.K,)
    for order in range(4):
        arguments, keywords = (0.1, *coupling, case.omega, case.alpha, order), {"mu": 1.7}
        for name in ("vector_field", "jacobian"):
            ours = getattr(model, name)(*arguments, delay=TAU, **keywords)(0, case.phi)
            expected = getattr(case.model, name)(0.1, order)(0, case.phi)
            np.testing.assert_allclose(ours, expected, atol=1e-13)
        ours = model.state(case.phi, *arguments, delay=TAU, **keywords)
        np.testing.assert_allclose(ours, case.model.state(case.phi, 0.1, order), atol=1e-13)


def test_a_sparse_matrix_gives_the_same_and_the_functions_pickle(digraph):
    variant = VARIANTS[1]
    case = digraph(3, mu=1.7, delay=TAU, **variant)
    model, phi = symred.formula(3, delay=TAU, **variant).module(), case.phi[:, 0]
    arguments = 0.1, scipy.sparse.csr_array(case.K), case.omega, case.alpha
    f, J = pickle.loads(
        pickle.dumps([make(*arguments, mu=1.7) for make in (model.vector_field, model.jacobian)])
    )
    np.testing.assert_allclose(f(0, phi), case.model.vector_field(0.1)(0, phi), atol=1e-13)
    np.testing.assert_allclose(J(0, phi).toarray(), case.model.jacobian(0.1)(0, phi), atol=1e-13)
    with pytest.raises(ValueError, match="delay must not be negative"):
        model.vector_field(*arguments, delay=-1)


def test_synchrony_has_the_series_of_the_exact_frequency():
    """Ω = ω + ε [sin(β − Ωτ) − α cos(β − Ωτ)], for ω = 1, α = 0.3, β = 0.2 and τ = 0.8."""
    model = symred.formula(4, identical=True, delay=0.8).module()
    K = np.exp(0.2j) * np.array([[0, 1], [1, 0]])
    sums = [model.vector_field(1, K, 1, 0.3, n)(0, [0, 0])[0] for n in range(5)]
    exact = [-0.8122431579, 0.4262280884, -0.0521871187, -0.1825767071]
    np.testing.assert_allclose(np.diff(sums), exact, atol=1e-10)


@pytest.mark.parametrize("diffusive", [False, True])
def test_both_eigenvalues_are_those_of_a_delayed_network(digraph, diffusive):
    variant = {"mean_field": True, "diffusive": diffusive}
    case = digraph(2, size=4, mu=1.5, delay=TAU, **variant)
    found = symred.formula(2, delay="tau", values={"mu": 1.5}, **variant).stability().eigenvalues
    K = 0.6 * np.exp(1j * case.lag)
    values = {"epsilon": 0.2, "alpha": case.alpha, "omega": case.omega, "tau": TAU}
    values |= {"K_r": K.real, "K_i": K.imag}
    for name, phi in (("synchrony", np.zeros(4)), ("incoherence", np.pi * np.arange(4) / 2)):
        eigenvalue = complex((found[name][0] + sympy.I * found[name][1]).subs(values))
        spectrum = np.linalg.eigvals(case.model.jacobian(0.2)(0, phi))
        assert abs(spectrum - eigenvalue).min() < 1e-12 < abs(eigenvalue)


def test_every_format_shows_the_delay(cli):
    words = "formula", "--identical", "--diffusive", "--delay", "2*T + 1"
    assert "K_jk (A_j(t - (2T + 1)) - A_k)" in cli(*words).out
    tex = re.sub(r"\\penalty\d+|\s", "", cli(*words, "--format", "latex").out)
    assert "A_j(t-(2T+1))" in tex
    document = json.loads(cli(*words, "--format", "json").out)
    assert (document["format"], document["delay"]) == (3, "2*T + 1")
    assert [link["delayed"] for t in document["phase"][:2] for link in t["links"]] == [True, False]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--delay tau", "--delay needs --identical or --mean-field"),
        ("--identical --delay=-1", "--delay: cannot be negative"),
        ("--identical --delay phi_1", "needs the name phi_1"),
        ("--identical --set omega=1", "unknown constant 'omega'"),
        ("--identical --diffusive --delay tau --order 8", "takes seconds"),
    ],
)
def test_refusals(cli, words, message):
    run = cli("formula", *words.split())
    assert (run.status, run.out) == (2, "")
    assert message in run.err


def test_a_template_that_ignores_the_delay_is_refused(cli, tmp_path):
    (tmp_path / "formula.tex.j2").write_text("{{ orders | length }}")
    run = cli("formula", "--identical", "--delay", 1, "--format", "latex", "--templates", tmp_path)
    assert "not written for a delay" in run.err
