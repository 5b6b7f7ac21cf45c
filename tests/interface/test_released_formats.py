"""Files of format 1, as they were released. They are never regenerated."""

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
