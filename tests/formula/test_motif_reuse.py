"""Deriving each motif once gives what deriving every node on its own does."""

import json
import logging

import numpy as np
import pytest
from formula.models import CIRCLE, linked, random_weights

import symred
from symred.reduction.cycles.motifs import reuse
from symred.reduction.derive import derive
from symred.results.fourier import FourierSeries

MODEL = {"model": CIRCLE["model"]}
WEIGHTS = random_weights(4, 0)
NO_SELF_LINKS = WEIGHTS * (1 - np.eye(4))


def written(size, coupling):
    """A network whose coupling of x is written out for each node k, counted from 0."""
    return MODEL | {
        "nodes": size,
        "coupling": {str(k + 1): {"x": coupling(k)} for k in range(size)},
    }


def weighted(k, link="(x_{j}*(1 + y_{k}) - x_{k}/2)"):
    terms = (f"({w})*{link.format(j=j + 1, k=k + 1)}" for j, w in enumerate(NO_SELF_LINKS[:, k]))
    return " + ".join(terms)


def around(k, form):
    return form.format(k=k + 1, left=(k - 1) % 6 + 1, right=(k + 1) % 6 + 1)


RING = written(6, lambda k: around(k, "x_{left} + x_{right} - 2*x_{k}"))
STAR = np.zeros((4, 4))
STAR[0, 1:], STAR[1:, 0] = 1, 0.5
#: The network, the options of `derive`, and how many nodes are derived in which way.
CASES = {
    "random links": (linked(CIRCLE, WEIGHTS), {}, "4 nodes through trees"),
    "averaged": (linked(CIRCLE, WEIGHTS), {"normal_form": True}, "4 nodes through trees"),
    "written links": (written(4, weighted), {}, "4 nodes through trees"),
    "one link differs": (
        written(4, lambda k: weighted(k) + ("+ y_1" if k == 2 else "")),
        {},
        "4 nodes directly",
    ),
    "own terms differ": (
        written(4, lambda k: weighted(k) + f"+ y_{k + 1}"),
        {},
        "4 nodes directly",
    ),
    "ring": (RING, {"normal_form": True}, "1 nodes directly"),
    "ring with a slow angle": (RING, {"slow": ["3*phi_1 - phi_2"], "order": 1}, "6 nodes directly"),
    "ring of triplets": (
        written(6, lambda k: around(k, "x_{left}*y_{right}")),
        {"order": 1},
        "1 nodes directly",
    ),
    "ring with a flaw": (
        written(6, lambda k: around(k, "x_{left}" if k else "2*x_{left}")),
        {},
        "3 nodes directly",
    ),
    "star": (linked(CIRCLE, STAR), {}, "2 nodes"),
}
QUICK = ("random links", "ring")


@pytest.mark.parametrize(
    "name",
    [name if name in QUICK else pytest.param(name, marks=pytest.mark.slow) for name in CASES],
)
def test_reuse_changes_no_result(derive_directly, caplog, name):
    network, options, way = CASES[name]
    options = {"order": 2, "amplitudes": True} | options
    with caplog.at_level(logging.DEBUG, logger="symred"):
        result = symred.derive(network, **options)
    assert f"deriving {way}" in caplog.text
    direct = derive_directly(network, **options)
    ours, theirs = result.module(), direct.module()
    phi = np.random.default_rng(0).uniform(0, 7, (len(ours.NODES), 3))
    np.testing.assert_allclose(
        ours.vector_field(1)(0, phi), theirs.vector_field(1)(0, phi), atol=1e-9
    )
    np.testing.assert_allclose(ours.state(phi, 1), theirs.state(phi, 1), atol=1e-9)
    # The terms are listed in the same order, with the same signs of their modes.
    found, expected = (
        [(t["node"], t["order"], t["mode"]) for t in terms if np.hypot(t["cos"], t["sin"]) > 1e-7]
        for terms in (json.loads(each.render("json"))["phase"] for each in (result, direct))
    )
    assert found == expected


@pytest.mark.slow
def test_only_some_nodes_may_be_asked_for(derive_directly):
    network, options = linked(CIRCLE, random_weights(5, 1)), {"nodes": [2, 5], "amplitudes": False}
    found, expected = (
        way(network, 2, **options).to_frame() for way in (symred.derive, derive_directly)
    )
    np.testing.assert_allclose(found["cos"], expected["cos"], atol=1e-10)


@pytest.mark.parametrize("network", [RING, linked(CIRCLE, WEIGHTS)])
def test_too_many_terms_are_refused_with_a_way_out(monkeypatch, network):
    monkeypatch.setattr(reuse, "_MOST_TERMS", 10)
    with pytest.raises(symred.InputError, match="'symred formula' gives each motif"):
        symred.derive(network, 2, amplitudes=False)


@pytest.mark.parametrize("order", [2, pytest.param(3, marks=pytest.mark.slow)])
def test_the_last_order_of_states_is_that_of_the_whole_normal_form(derive_directly, order):
    """`states` takes the mean along the diagonal directly. Here one coupling has three nodes."""
    network = symred.load_network(
        written(4, lambda k: ["x_2*y_3 + y_1", "x_4/2", "x_3*x_1", "1"][k])
    )
    whole = derive_directly(network, order, normal_form=True, amplitudes=False)._record
    averaged = derive(network, order, normal_form=True, summed=True)
    theta = np.random.default_rng(0).uniform(0, 7, 4)
    found, expected = (
        [
            FourierSeries.of_terms(each.columns("phase").select(k, order), range(4))(theta)
            for k in range(4)
        ]
        for each in (averaged, whole)
    )
    np.testing.assert_allclose(found, expected, atol=1e-10)
    assert np.abs(expected[:3]).min() > 1e-4
