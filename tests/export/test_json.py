import json
import re
from pathlib import Path

import pytest

from symred import Result
from symred.results.saved import load
from symred.support.errors import InputError

SAMPLES = Path(__file__).parents[1] / "interface" / "format_2"


def minimal(**changes):
    term = {"node": "1", "order": 1, "mode": {"1": -1, "2": 1}, "cos": "C", "sin": 0.5}
    document = {"format": 1, "nodes": ["1", "2"], "order": 1, "parameters": ["g"]}
    document |= {"definitions": [["C", "g/2"]], "phase": [term], "amplitude": []}
    for key, value in changes.items():
        (term if key in ("node", "mode", "cos", "sin") else document)[key] = value
    return document


@pytest.fixture
def read(tmp_path):
    def run(document):
        path = tmp_path / "result.json"
        text = document if isinstance(document, str) else json.dumps(document)
        path.write_text(text, encoding="utf-8")
        return load(path)

    return run


@pytest.mark.parametrize(
    "options",
    [
        "",
        "--amplitudes --node 2",
        "--exact",
        "--digits 40",
        "--symbolic --amplitudes",
        "--symbolic --form complex",
        "--symbolic --form staged --order 3",
    ],
)
def test_a_loaded_result_writes_the_same_bytes(derive, read, options):
    words = ["examples/chain.toml", *options.split()]
    saved = derive(*words, "--format", "json")
    assert Result(read(saved)).render("json") == saved
    assert Result(read(saved)).render("table") == derive(*words)


def test_odd_labels_and_names_survive(derive, read, odd_network, odd_labels):
    result = read(derive(odd_network, "--format", "json"))
    assert list(result.nodes) == odd_labels
    assert {"order_", "lambda_", "np"} <= set(result.parameters)


def test_a_minimal_file_gives_every_format_that_it_can(read, run_module):
    result = read(minimal())
    assert (result.form, result.amplitude, result.model) == ("real", None, {})
    assert "C = g/2" in Result(result).render()
    assert r"\frac{g}{2}" in Result(result).render("latex")
    module = run_module(Result(result).render("numpy"))
    assert module.coefficients(g=3) == {("1", 1, (("1", -1), ("2", 1))): (1.5, 0.5)}
    assert not hasattr(module, "vector_field")
    with pytest.raises(InputError, match="does not describe its network"):
        Result(result).render(classify=True)
    with pytest.raises(InputError, match="no amplitudes"):
        Result(result).render(content="amplitudes")


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ("{", "line 1: not JSON"),
        ("[]", "expected an object"),
        ('{"format": 1, "fits": []}', "not the coefficients"),
        (minimal(format=4), "format 4 is newer"),
        (minimal(order="2"), "'order' must be an integer"),
        (minimal(order=0), "order 1 is not between"),
        (minimal(nodes=["1", "1"]), "appears twice"),
        (minimal(nodes=["1", "\ud800"]), "must be text"),
        (minimal(parameters=["g", "a b"]), "cannot be a name"),
        (minimal(parameters=["g", "lambda"]), "cannot be a name"),
        (minimal(parameters=["g", "C"]), "'C' appears twice"),
        (minimal(defaults={"g": "1"}), "with a number"),
        (minimal(definitions=[["C", "C + 1"]]), "unknown name 'C'"),
        (minimal(cos="print(1)"), "entry 1 of 'phase': unknown name 'print'"),
        (minimal(cos="g.real"), "not a formula"),
        (minimal(cos="0x10"), "not a formula"),
        (minimal(cos=float("nan")), "finite number"),
        (minimal(cos=True), "finite number"),
        (minimal(node="3"), "unknown node '3'"),
        (minimal(mode={"1": 1, "2": -1}), "wrong sign"),
        (minimal(mode={"1": 0.5}), "must be integers"),
        (minimal(form="staged"), "needs a 'phasor'"),
        (minimal(phase=minimal()["phase"] * 2), "entry 2 of 'phase': this term appears twice"),
    ],
)
def test_a_damaged_file_is_refused(read, document, message):
    with pytest.raises(InputError, match=f"result.json.*{message}"):
        read(document)


def sample(name, *path, to=None):
    """A sample of format 2 with one entry changed or, without `to`, taken out."""
    holder = document = json.loads((SAMPLES / f"{name}.json").read_bytes())
    for key in path[:-1]:
        holder = holder[key]
    if to is None:
        del holder[path[-1]]
    else:
        holder[path[-1]] = to
    return document


@pytest.mark.parametrize(
    ("document", "message"),
    [
        (sample("normal_form", "shift"), "needs 'shift'"),
        (sample("normal_form", "shift", 0, "cos", to="open(1)"), "of 'shift': unknown name"),
        (sample("normal_form", "shift", 0, "mode", to={}), "'shift' can have no constant"),
        (sample("normal_form", "slow", 0, to={"3": 1}), "unknown node '3'"),
        (sample("delay", "delays", 0, "delay", to=-1), "'delay' is negative"),
        (sample("delay", "format", to=1), "unknown name 'past'"),
        (sample("delay", "phase", 0, "cos", to="past(w, tau)"), "unknown name 'past'"),
        (sample("drive", "drives", to=2), "some of the last nodes"),
        (sample("damped", "damped"), "disagree on node 'relay'"),
        (sample("damped", "state", "im"), "must have the variables re, im"),
        (sample("damped", "phase", 0, "node", to="relay"), "can have no terms in 'phase'"),
        (sample("damped", "phase", 0, "mode", to={"relay": 1}), "contains a damped node"),
        (sample("damped", "model", 0, "kind", to="dampd"), "did you mean 'damped'"),
        (sample("radial", "model", 0, "isochron", to=[1]), "for each order"),
        (sample("radial", "model", 0, "growth", to='"""'), "not a formula"),
        (sample("model", "errors", to=[-1]), "a size for each order"),
        (sample("model", "model", 0, "cycle", "x", 0, to=[1]), r"expected \[cos, sin\]"),
        (sample("model", "variables", 0, to='x"'), "cannot be a name"),
        (sample("model", "model", 0, "flow", "y"), "must have the variables x, y"),
        (sample("model", "phase", 0, "cos", to="1/2"), "must be floats"),
    ],
)
def test_a_damaged_file_of_format_2_is_refused(read, document, message):
    with pytest.raises(InputError, match=f"result.json.*{message}"):
        read(document)


@pytest.mark.parametrize("name", ["normal_form", "delay", "damped", "radial", "model"])
def test_an_evaluated_result_is_saved_whole(read, name):
    result = Result(load(SAMPLES / f"{name}.json")).evaluate()
    assert Result(read(result.render("json"))) == result


def test_a_variable_may_be_a_word_of_python_and_keys_may_be_sorted(read):
    text = (SAMPLES / "model.json").read_text(encoding="utf-8")
    text = re.sub(r"\bx\b", "yield_", text.replace('"x"', '"yield"').replace("x_", "yield_"))
    result = read(json.dumps(json.loads(text), sort_keys=True))
    assert Result(result).module().VARIABLES == ("yield", "y")
