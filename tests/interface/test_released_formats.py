"""Saved results of each format, as they were released. They are never regenerated."""

import json
from pathlib import Path

import pytest

import symred

SAMPLES = Path(__file__).with_name("format_1")


@pytest.mark.parametrize("name", ["numbers", "digits", "real", "complex", "staged"])
def test_a_saved_result_opens_whole_and_matches_its_network(name):
    saved = symred.load_result(SAMPLES / f"{name}.json").evaluate().terms()
    nodes = {term.node for term in saved}
    fresh = symred.derive(SAMPLES / "network.toml", nodes=nodes).terms()
    assert [term[:3] for term in saved] == [term[:3] for term in fresh] != []
    for old, new in zip(saved, fresh, strict=True):
        assert abs(complex(old.cos - new.cos, old.sin - new.sin)) < 1e-13


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("normal_form", {"slow": ["phi_1 - 2*phi_2"]}),
        ("delay", {}),
        ("drive", {}),
        ("damped", {}),
        ("radial", {}),
        pytest.param("model", {"cutoff": 1e-6}, marks=pytest.mark.slow),
    ],
)
def test_format_2_opens_whole_and_matches_its_network(name, options):
    path = SAMPLES.with_name("format_2") / f"{name}.json"
    saved = symred.load_result(path)
    assert json.loads(saved.render("json")) == json.loads(path.read_bytes())
    fresh = symred.derive(path.with_suffix(".toml"), saved.order, amplitudes=True, **options)
    old, new = saved.module(), fresh.module()
    angles = [0.4, 2.0][: len(old.NODES)]
    assert old.vector_field(0.1)(0, angles) == pytest.approx(new.vector_field(0.1)(0, angles))
    assert old.state(angles, 0.1) == pytest.approx(new.state(angles, 0.1))


@pytest.mark.parametrize(
    "name",
    [
        "small_parameter",
        *(
            pytest.param(name, marks=pytest.mark.slow)
            for name in ("rotation", "switches", "detuned_cells")
        ),
    ],
)
def test_format_3_opens_whole_and_matches_its_network(name):
    path = SAMPLES.with_name("format_3") / f"{name}.json"
    saved = symred.load_result(path)
    assert json.loads(saved.render("json")) == json.loads(path.read_bytes())
    fresh = symred.derive(path.with_suffix(".toml"), saved.order, amplitudes=True)
    old, new = saved.module(), fresh.module()
    angles = [7.4, 2.0][: len(old.NODES)]
    assert old.vector_field(0.1)(0, angles) == pytest.approx(new.vector_field(0.1)(0, angles))
    state = new.state(angles, 0.1)
    assert old.state(angles, 0.1) == pytest.approx(state)
    assert old.full_field(0.1)(0, state) == pytest.approx(new.full_field(0.1)(0, state))
