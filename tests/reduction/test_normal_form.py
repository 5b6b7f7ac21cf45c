"""The normal form against published values, and its representations against one another."""

import pytest
import sympy

import symred
from symred.algebra.modes import in_span
from symred.reduction.derive import derive
from symred.reduction.grid import layout

NEAR = {"omega": [1, 2, 1.01], "c": 1, "beta": 0, "alpha": 0.3}


def test_the_fast_terms_act_back_on_the_slow_ones():
    network = symred.load_network("chain:3", {"omega": [0, "D", 0], "c": 1, "beta": 0})
    alpha, D = sympy.symbols("alpha D")
    raw, averaged = (
        symred.derive(network, normal_form=flag).coefficient(1, 2, (-1, 0, 1))[1]
        for flag in (False, True)
    )
    assert sympy.simplify(raw - (1 + alpha**2) / (4 + D**2)) == 0
    assert sympy.simplify(averaged - raw - alpha / D) == 0


def test_the_chain_of_von_der_gracht_nijholt_and_rink():
    network = {
        "nodes": 3,
        "dimensional": {"mu": 1, "nu": [1, 2, 1], "beta": 1, "gamma": [-1, 1, -1]},
        "link": [
            {"from": j, "to": k, "strength": 1, "lag": 0} for j, k in ((1, 2), (2, 1), (2, 3))
        ],
    }
    found = symred.derive(network, exact=True, normal_form=True).coefficient(3, 2, (1, 0, -1))
    assert found == (sympy.Rational(-3, 5), sympy.Rational(1, 5))


def test_the_ring_of_nijholt_and_others():
    ring = {
        k: f"(Z_{k} + Z_{k}^2)*(conj(Z_{k % 4 + 1}) + conj(Z_{(k - 2) % 4 + 1}))"
        for k in range(1, 5)
    }
    nodes = {"mu": 1e-8, "nu": [1, 2.5, 1.5, 2.5], "beta": 1, "gamma": 0}
    result = symred.derive({"nodes": 4, "dimensional": nodes, "coupling": ring}, normal_form=True)
    assert float(result.coefficient(1, 2, (1, -1, 1, 0))[0]) == pytest.approx(-2e-12 / 3, 1e-3, 0)


def test_keeping_every_angle_changes_no_variable():
    network = symred.load_network("examples/chain.toml")
    kept = derive(network, 4, slow=["phi_1 - phi_2", "2*phi_3 - 2*phi_2"])
    assert kept.shift == ()
    assert kept.phase == derive(network, 4).phase


def test_resonances_and_named_angles_are_united_not_spanned():
    network = symred.load_network("chain:3", NEAR | {"omega": [1, 2, 1]})
    modes = {term.mode for term in derive(network, 3, slow="phi_1 - phi_2").phase}
    assert {((0, -1), (1, 1)), ((0, -1), (2, 1))} <= modes
    assert not any({node for node, _ in mode} == {1, 2} for mode in modes)


def test_span():
    basis = ((0, 2), (1, -1)), ((1, 1), (2, -3)), ((0, 2), (2, -3))
    assert in_span(((0, 4), (1, -1), (2, -3)), basis)
    assert in_span((), ())
    assert not in_span(((0, 1), (1, -1)), basis)


@pytest.mark.parametrize("slow", [(), ("phi_1 - phi_3",)])
@pytest.mark.parametrize("omega", [[1, 2, 1.25], [1, "sqrt(2)", "2*sqrt(2) - 1"]])
def test_the_grid_agrees_with_sparse_modes(monkeypatch, omega, slow):
    network = symred.load_network("chain:3", NEAR | {"omega": omega, "beta_1_2": 0.2})
    options = {"normal_form": True, "slow": slow, "amplitudes": True}
    sparse = derive(network, 5, **options)
    monkeypatch.setattr(layout, "_FIRST_ORDER", {2: 1})
    for digits in (None, 18):
        grid = derive(network, 5, digits=digits, **options)
        for name in ("phase", "shift", "amplitude"):
            for a, b in zip(getattr(grid, name), getattr(sparse, name), strict=True):
                assert a[:3] == b[:3]
                assert [float(a.cos), float(a.sin)] == pytest.approx(b[3:5], rel=1e-9)


def test_a_small_divisor_names_its_angle(caplog):
    network = symred.load_network("chain:3", NEAR)
    derive(network, 3, normal_form=True)
    assert "slow='phi_1 - phi_3'" in caplog.text
    caplog.clear()
    derive(network, 3, slow="phi_1 - phi_3")
    assert not caplog.messages


@pytest.mark.parametrize(
    ("angle", "cause"),
    [
        ("phi_1 - phi_7", "unknown node"),
        ("x - phi_1", "unknown phase"),
        *((text, "not an integer combination") for text in ("phi_1/2", "phi_1*phi_2", "phi_1 + 1")),
        ("phi_1 - phi_1", "not an integer combination"),
    ],
)
def test_bad_angles(cli, angle, cause):
    run = cli("derive", "chain:3", "--slow", angle)
    assert (run.status, run.out) == (2, "")
    assert cause in run.err
    assert angle in run.err


def test_angles_take_labels_and_positions(caplog):
    network = {"nodes": ["a_b", "1", "c"], "coupling": {"c": "A_1"}}
    network = symred.load_network(network, {"omega": [1, 2, 3], "alpha": 0})
    assert derive(network, 1, slow="phi_a_b - phi_c").slow == (((0, 1), (2, -1)),)
    assert not caplog.messages
    assert derive(network, 1, slow="phi_1 - phi_3").slow == (((0, 1), (2, -1)),)
    assert "is node 'a_b'" in caplog.text


@pytest.mark.parametrize("angle", [(1, -1), ("phi_1", "phi_2"), ((0, 1), (7, -1)), ((0, 0),), ()])
def test_a_tuple_that_is_no_mode_is_refused(angle):
    with pytest.raises(symred.InputError, match=r"slow .*expected a number or an expression"):
        symred.derive("ring:3", order=1, slow=[angle])
