"""Verifying the results of a [model]."""

from dataclasses import replace

import pytest

import symred
from symred.reduction.derive import derive
from symred.validation import checks
from symred.validation import verify as verifying

PAIR = {
    "nodes": 2,
    "model": {"x": "v", "v": "(1 - x^2) * v / 2 - omega^2 * x"},
    "oscillators": {"omega": [1, 1.3]},
    "coupling": {"1": {"v": "sin(x_2)"}, "2": {"v": "x_1 - x_2"}},
}
pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def network():
    return symred.load_network(PAIR)


@pytest.fixture
def unsimulated(monkeypatch):
    monkeypatch.setattr(checks, "why_not_simulated", lambda system: "not needed here")


def scaled(terms, order, factor):
    return tuple(t._replace(cos=t.cos * factor) if t.order == order else t for t in terms)


def test_the_true_phase_agrees_with_simulation(network):
    report = symred.verify(network, 3)
    assert report.passed and report._record.power == pytest.approx(4, abs=0.1)
    simulated = report._record.validity.simulated[:, -1]
    first = (simulated > 0).argmax()
    assert simulated[first] == pytest.approx(report._record.validity.estimated[first, -1], rel=0.3)


def test_another_phase_satisfies_the_equations_but_not_the_simulation(network, monkeypatch):
    disguised = replace(derive(network, 2, amplitudes=True, normal_form=True), shift=None)
    monkeypatch.setattr(verifying, "derive", lambda *_, **__: disguised)
    assert "misses simulation by ε^1.0" in symred.verify(network).verdict


@pytest.mark.parametrize("normal_form", [False, True])
def test_the_residual_alone_finds_a_small_fault(network, unsimulated, monkeypatch, normal_form):
    right = derive(network, 2, amplitudes=True, normal_form=normal_form)
    assert symred.verify(network, result=right)
    for wrong in (
        replace(right, phase=scaled(right.phase, 2, 1.001)),
        replace(right, state=right.state | {"x": scaled(right.state["x"], 2, 1.001)}),
    ):
        monkeypatch.setattr(verifying, "derive", lambda *_, wrong=wrong, **__: wrong)
        assert symred.verify(network).verdict == "FAILED: the result is wrong at order 2."


def test_saved_results_may_be_partial_but_not_wrong(network, unsimulated, tmp_path, caplog):
    symred.derive(network, 2, nodes=[2], cutoff=1e-4).save(tmp_path / "result.json")
    result = symred.load_result(tmp_path / "result.json")
    assert symred.verify(network, result=result)
    assert "leaves out modes of up to" in caplog.text
    right = result._expansion
    assert not symred.verify(network, result=replace(right, phase=scaled(right.phase, 2, 1 + 1e-6)))
    assert not symred.verify(network, result=replace(right, phase=tuple(right.phase)[1:]))
    bent = right.model[1]._replace(response=right.model[1].cycle)
    assert not symred.verify(network, result=replace(right, model={1: bent}))


def test_a_high_cutoff_is_refused_and_not_called_wrong(network, unsimulated):
    with pytest.raises(symred.InputError, match=r"takes results up to cutoff=0\.01"):
        symred.verify(network, result=symred.derive(network, 1, cutoff=0.3))


def test_a_wrong_result_is_not_simulated(network):
    right = derive(network, 1, amplitudes=True)
    for phase in (scaled(right.phase, 1, 1.001), ()):
        report = symred.verify(network, result=replace(right, phase=phase))
        assert report.verdict == "FAILED: the result is wrong at order 1."
        assert report._record.fits is None and not report._record.validity.is_simulated


def test_one_node_of_a_large_network_gets_its_range():
    ring = {str(k + 1): {"v": f"x_{(k + 1) % 14 + 1}"} for k in range(14)}
    network = symred.load_network(
        PAIR | {"nodes": 14, "oscillators": {"omega": 1}, "coupling": ring}
    )
    part = symred.verify(network, result=symred.derive(network, 1, nodes=[3]))
    assert part.limits == pytest.approx(symred.verify(network, 1).limits, rel=0.1)


@pytest.mark.parametrize("more", [{"S": [1e5, 1], "c": 0}, {"S": 1, "c": [1e5, 0]}])
def test_cycles_of_unlike_size_or_place_keep_their_modes(more, unsimulated):
    sizes = more["S"] if isinstance(more["S"], list) else [1, 1]
    network = symred.load_network(
        {
            "nodes": 2,
            "model": {"x": "v", "v": "(1 - ((x - c)/S)^2) * v / 2 - omega^2 * (x - c)"},
            "oscillators": {"omega": [1, 1.3], **more},
            "initial": {"x": "c + 2*S"},
            "coupling": {"1": {"v": f"{sizes[0]} * v_2"}, "2": {"v": f"v_1 / {sizes[0]}"}},
        }
    )
    assert symred.verify(network)
    assert symred.verify(network, result=symred.derive(network, 2, amplitudes=True, cutoff=1e-4))
    whole = derive(network, 2, amplitudes=True)
    state = {
        x: [t for t in terms if (t.node, t.order) != (1, 1)] for x, terms in whole.state.items()
    }
    assert not symred.verify(network, result=replace(whole, state=state))


@pytest.mark.parametrize("cutoff", [1e-4, 3e-3, 1e-2])
def test_a_result_with_a_cutoff_may_lack_half_a_term(cutoff, unsimulated):
    model = {"x": "v", "v": "(1 - x^2) * v / 2 - omega^2 * x + z / 10", "z": "1.3 - z - z^3"}
    coupling = {"1": {"v": "v_2", "z": "v_2"}, "2": {"v": "v_1", "z": "v_1"}}
    network = PAIR | {"model": model, "coupling": coupling, "initial": {"x": 2}}
    assert symred.verify(network, result=symred.derive(network, 2, amplitudes=True, cutoff=cutoff))


@pytest.mark.parametrize("strength", ["1e-3", "1e-8"])
def test_a_cutoff_may_take_the_response_of_a_weakly_driven_node(strength, unsimulated):
    network = PAIR | {"coupling": {"1": {"v": "x_2"}, "2": {"v": f"{strength} * v_1"}}}
    result = symred.derive(network, 2, amplitudes=True, cutoff=0.01, normal_form=True)
    assert symred.verify(network, result=result)


def test_the_range_does_not_depend_on_few_random_phases(network, unsimulated, monkeypatch):
    monkeypatch.setattr("symred.validation.phase_flow._TERM_EVALUATIONS", 0)  # as for many terms
    ranges = [symred.verify(network, 1, seed=seed).limits[1] for seed in range(4)]
    assert max(ranges) < 1.1 * min(ranges)
