"""What is written from columns, and packed modules, against the same from tuples and text."""

from dataclasses import replace

import numpy as np
import pytest

import symred
from symred.export.result import module
from symred.reduction.derive import derive
from symred.results.columns import TermColumns

VALUES = {"omega": [1, 1.3, 0.6], "alpha": [0.1, -0.4, 0.7], "mu": [1, 2, 0.5]}
ENDS = [("a", 'b"'), ('b"', "a"), ("c,", 'b"'), ("a", "a")]


def network(link=(), nodes=None, **tables):
    links = [
        {"from": j, "to": k, "strength": 1 + n / 4, "lag": 0.3 * n, **dict(link)}
        for n, (j, k) in enumerate(ENDS)
    ]
    nodes = nodes or {"oscillators": VALUES}
    return symred.load_network({"nodes": ["a", 'b"', "c,"], "link": links, **nodes, **tables})


RELAY = {"dimensional": {"mu": [1, -1, 2], "nu": [1, 1.3, 0.6], "beta": 1, "gamma": 0.2}}
#: The network, the options, and whether the field can do without its highest order.
CASES = {
    "links": (network, {}, True),
    "diffusive": (lambda: network({"diffusive": True}), {}, True),
    "constant": (lambda: network(coupling={"a": "1"}), {}, False),
    "cubic": (lambda: network(coupling={"a": "A_2^2 * conj(A_2)"}), {}, False),
    "delays": (lambda: network({"delay": 0.5}), {"order": 2}, False),
    "normal form": (network, {"normal_form": True}, False),
    "damped": (lambda: network(nodes=RELAY), {}, False),
    "no amplitudes": (network, {"amplitudes": False}, False),
    "one node": (network, {"nodes": ["a"]}, False),
}


@pytest.mark.parametrize(
    "case",
    ["diffusive", *(pytest.param(c, marks=pytest.mark.slow) for c in CASES if c != "diffusive")],
)
def test_a_packed_module_computes_what_one_of_text_does(case, monkeypatch, lint):
    make, options, is_linear = CASES[case]
    result = symred.derive(make(), **{"order": 3, "amplitudes": True} | options)
    text = result.module()
    monkeypatch.setattr(module, "_MAX_TEXT_TERMS", 0)
    packed = result.module()
    lint(result.render("numpy"))
    assert hasattr(packed, "_PACKED") and hasattr(packed, "_Field") == is_linear
    assert list(packed.coefficients().items()) == list(text.coefficients().items())
    points = np.random.default_rng(1).uniform(0, 7, (len(text.NODES), 2))
    for name in sorted({"vector_field", "jacobian", "state", "phases"} & {*vars(text)}):
        for order in range(text.ORDER + 1):
            for phi in (points, points[:, 0]):
                ours, theirs = (
                    f(phi, 0.05, order) if name in ("state", "phases") else f(0.05, order)(0, phi)
                    for f in (getattr(packed, name), getattr(text, name))
                )
                assert ours.shape == theirs.shape and abs(ours - theirs).max() < 1e-13


def test_a_users_template_still_gets_the_tables(monkeypatch, tmp_path):
    monkeypatch.setattr(module, "_MAX_TEXT_TERMS", 0)
    (tmp_path / "module.py.j2").write_text("{{ tables.phase }}")
    assert symred.derive(network(), 1).render("numpy", templates=tmp_path).startswith("0 1 ")


@pytest.mark.parametrize("format", ["csv", "json", "table", "latex", "numpy"])
def test_columns_are_written_as_tuples_are(format):
    terms = derive(network(), 2, amplitudes=True)
    held = {name: TermColumns.of(series) for name, series in terms.series().items()}
    tuples, columns = symred.Result(terms), symred.Result(replace(terms, **held))
    for options in ({}, {"classify": True})[: 1 + (format != "numpy")]:
        assert columns.render(format, **options) == tuples.render(format, **options)
