"""Sharp cycles: the shortcuts that make them quick, and published values."""

import json
from pathlib import Path

import numpy as np
import pytest

import symred
from symred.reduction.cycles import first_order, polynomials
from symred.reduction.cycles.motifs.reuse import ResolutionByMotif
from symred.reduction.cycles.neighbourhood import neighbourhood
from symred.reduction.derive import derive
from symred.reduction.request import Request
from symred.results.fourier import FourierSeries

THALAMIC = Path(__file__).with_name("cases") / "thalamic.toml"


@pytest.mark.parametrize(
    ("omega", "options"),
    [
        ([1, 1, 1], {}),
        ([1, 1, 1], {"normal_form": True}),
        ([1, 1.3, 0.6], {"normal_form": True}),
        ([1, 1.3, 0.6], {"slow": ["phi_1 - 2*phi_3", "phi_2"]}),
    ],
)
def test_products_of_harmonics_give_what_the_grid_gives(
    van_der_pol, distance, monkeypatch, omega, options
):
    couplings = "tanh(x_2)*(1 - v_1) + (x_3 - x_1)^2", "v_1*x_2/2 + x_2 + 1", "exp(x_1/3)"
    network = van_der_pol(*couplings, omega=omega, mu=0.5)
    expected = derive(network, 1, **options)
    monkeypatch.setattr(first_order, "_SHARP", 0)
    monkeypatch.setattr("symred.reduction.cycles.resolution.CycleRecursion", None)
    found = derive(network, 1, **options)
    assert distance(found.phase, expected.phase) < 1e-9 < len(found.phase)
    assert distance(found.shift or (), expected.shift or ()) < 1e-7


def test_too_many_modes_are_cut_with_a_note(van_der_pol, monkeypatch, caplog, distance):
    network = van_der_pol("x_2", "", mu=2)
    full = derive(network, 1, normal_form=True)
    monkeypatch.setattr(first_order, "_SHARP", 0)
    monkeypatch.setattr(first_order, "_MOST_LISTED", 100)
    short = derive(network, 1, normal_form=True)
    level = float(caplog.text.partition("below about ")[2].split()[0])
    assert len(short.shift) <= 200 < len(full.shift)
    assert distance(short.shift, full.shift) < 1.5 * level * full.shift.moduli().max()
    assert distance(short.phase, full.phase) < 1e-9


def test_slabs_change_nothing(van_der_pol, monkeypatch, distance):
    network = van_der_pol("x_2*v_1", "x_1", omega=[1, 1.3], mu=0.1)
    options = {"normal_form": True, "cutoff": 1e-3, "nodes": [2]}
    whole = derive(network, 3, **options)
    monkeypatch.setattr(polynomials, "LARGE_BLOCK", 10)
    monkeypatch.setattr(polynomials, "_SLAB_POINTS", 300)
    sliced = derive(network, 3, **options)
    assert distance([*sliced.phase, *sliced.shift], [*whole.phase, *whole.shift]) < 1e-12
    assert len(whole.shift.select(order=3)) > 10


@pytest.mark.slow
def test_the_coupling_function_of_park_and_wilsons_thalamic_pair():
    """Their values, from youngmp/strongcoupling at e09729b, are in units of time, for θ₁ − θ₂."""
    result = derive(symred.load_network(THALAMIC), 1, normal_form=True, nodes=[1])
    assert 2 * np.pi / result.omega(0) == pytest.approx(10.648268787, abs=1e-9)
    harmonics = result.columns().phasors()[:4].conj() / result.omega(0) / [1, 2, 2, 2]
    expected = [0.58119, -0.21957 - 0.01172j, -0.06519 - 0.00324j, -0.01094 - 0.00069j]
    assert harmonics == pytest.approx(expected, abs=1e-5)


#: The series of synchrony from order 1 on, by shooting in the full equations.
FREQUENCY = [0.00693858020, -0.0051444, 0.000349]
EIGENVALUE = [0.07458069, 0.246618, -0.6122, -6.3]


@pytest.mark.slow
def test_states_gives_the_thalamic_pairs_synchrony_to_six_digits():
    (found,) = json.loads(symred.states(THALAMIC, 2, at="sync").render("json"))["states"]
    assert found["frequency"][0] == pytest.approx(0.59006636972, abs=5e-11)
    assert found["frequency"][1] == pytest.approx(FREQUENCY[0], abs=1e-9)
    assert found["frequency"][2] == pytest.approx(FREQUENCY[1], abs=1e-7)
    assert found["eigenvalues"][0]["re"][1] == pytest.approx(EIGENVALUE[0], abs=1e-8)
    assert found["eigenvalues"][0]["re"][2] == pytest.approx(EIGENVALUE[1], abs=1e-6)


@pytest.mark.slow
def test_orders_3_and_4_of_the_thalamic_pair():
    # One grid, since the others that measure its error would triple the time.
    network, request = symred.load_network(THALAMIC), Request((0,), 4, False, ())
    nodes = neighbourhood(network, request.nodes, request.order, None, None)
    resolution = ResolutionByMotif(network, nodes, request, 1e-10, only_slow=True)
    (terms,) = resolution._run({nodes[0].cycle: 2304}, None).terms
    slow = terms.take(resolution.resonances.divisors_of(terms) == 0)
    third, fourth = slow.select(0, 3), slow.select(0, 4)
    assert third.cos.sum() == pytest.approx(FREQUENCY[2], abs=1e-6)
    assert 2 * third.dense_modes([0])[:, 0] @ third.sin == pytest.approx(EIGENVALUE[2], abs=1e-4)
    assert 2 * fourth.dense_modes([0])[:, 0] @ fourth.sin == pytest.approx(EIGENVALUE[3], rel=0.02)


def test_the_error_of_a_sum_bounds_it(van_der_pol):
    network = van_der_pol("v_2 - v_1", "v_1 - v_2")
    rough, fine = (derive(network, 2, normal_form=True, summed=True, cutoff=c) for c in (0.1, 0))
    phases = np.random.default_rng(0).uniform(0, 2 * np.pi, (2, 50))
    first, second = (
        FourierSeries.of_terms(r.columns().select(0, 2), [0, 1]) for r in (rough, fine)
    )
    value, slope = rough.sum_errors[1]
    assert 0 < abs(first(phases) - second(phases)).max() < value < 1e-4
    assert abs(first.derivative()(phases) - second.derivative()(phases)).max() < slope < 1e-3
