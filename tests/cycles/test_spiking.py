"""Sharp cycles: the shortcuts that make them quick, and published values."""

import json
from pathlib import Path

import numpy as np
import pytest

import symred
from symred.reduction.cycles import first_order, polynomials
from symred.reduction.derive import derive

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


@pytest.mark.slow
def test_synchrony_of_the_thalamic_pair_has_the_series_of_the_full_equations():
    """The expected series come from shooting in the full equations."""
    found = json.loads(symred.states(THALAMIC, 3, at="sync").render("json"))["states"][0]
    frequency, eigenvalue = found["frequency"], found["eigenvalues"][0]["re"]
    for series, expected, last_digits in [
        (
            frequency,
            [0.59006636972, 0.00693858020, -0.0051444, 0.000349],
            [1e-11, 1e-10, 1e-7, 1e-6],
        ),
        (eigenvalue, [0, 0.07458069, 0.246618, -0.6122], [0, 1e-8, 1e-6, 1e-4]),
    ]:
        assert (abs(np.subtract(series, expected)) <= 1.01 * np.array(last_digits)).all(), series
