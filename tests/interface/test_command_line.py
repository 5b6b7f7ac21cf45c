"""`symred derive`, and how the program as a whole behaves."""

import json
import os
import signal
import subprocess
import sys
from functools import partial

import pytest

from symred.support.output import write_atomically

SYMRED = [sys.executable, "-m", "symred"]
CHAIN = "examples/chain.toml"


def derived(cli, *words):
    run = cli("derive", *words, "--format", "json")
    assert run.status == 0, run.err
    return json.loads(run.out)


@pytest.mark.slow
def test_the_form_suits_the_request(cli):
    assert derived(cli, CHAIN)["form"] == "numbers"
    assert derived(cli, CHAIN, "--exact")["form"] == "real"
    assert derived(cli, CHAIN, "--symbolic", "--order", 3)["form"] == "real"
    assert derived(cli, "chain:3", "--order", 5)["form"] == "staged"
    identical = "--set", "omega=0", "--set", "c=1", "--set", "beta=0"
    assert derived(cli, "chain:3", "--order", 7, *identical)["form"] == "real"


def test_exact_values_give_factored_polynomials(cli):
    result = derived(cli, "chain:3", "--set", "omega=0", "--set", "c=1", "--set", "beta=0")
    [term] = [t for t in result["phase"] if t["node"] == "1" and len(t["mode"]) == 3]
    assert (term["cos"], term["sin"]) == (0, "(1 + alpha**2)/4")
    assert result["definitions"] == []


@pytest.mark.slow
def test_long_sums_are_split_for_eval(cli):
    result = derived(cli, "star:40", "--node", 1)
    texts = [text for _, text in result["definitions"]] + [t["cos"] for t in result["phase"]]
    assert "S_1" in dict(result["definitions"])
    assert max(len(str(text)) for text in texts) < 3500


def test_node_and_amplitudes(cli):
    result = derived(cli, CHAIN, "--node", 3, "--node", 1, "--amplitudes")
    assert {t["node"] for t in result["phase"]} == {t["node"] for t in result["amplitude"]}
    assert {t["node"] for t in result["phase"]} == {"1", "3"}


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["complete:40", "--order", 9], "an estimated"),
        (["chain:3", "--order", 10**30], "--force"),
        ([CHAIN, "--order", 10**400], "Try --order"),
        (["chain:3", "--order", 6, "--form", "real"], "--form staged"),
        (["chain:3", "--order", 0], "1 or more"),
        (["chain:3", "--order", "two"], "--order"),
        (["chain:3", "--node", 4], "unknown node '4'"),
        (["chain:3", "--node", "1,2"], "a --node of its own"),
        (["chain:3", "--digits", 20], "--set for alpha"),
        ([CHAIN, "--digits", 20, "--exact"], "choose one"),
        ([CHAIN, "--digits", 0], "from 1 to"),
        (["examples/van_der_pol.toml", "--exact"], "not for a [model]"),
        ([CHAIN, "--cutoff", 0.1], "for a [model]"),
        ([CHAIN, "--plot", "chain.png"], "the cycle of a [model]"),
        (["chain:3", "--ordr", 3], "did you mean '--order'"),
        (["chain:3", "--jobs", 0], "1 or more"),
        (["chain:3", "-o", "no/such/folder/x.csv"], "no folder"),
        ([CHAIN, "-o", CHAIN], "the command reads this file"),
    ],
)
def test_refusals_are_one_line(cli, words, message):
    run = cli("derive", *words)
    assert (run.status, run.out, run.err.count("\n")) == (2, "", 1)
    assert message in run.err


def test_a_hub_is_not_overlooked(cli, tmp_path):
    rows = "".join(f"{k},77\n" for k in range(1, 500) if k != 77)
    (path := tmp_path / "star.csv").write_text("source,target\n" + rows)
    assert "too large" in cli("derive", path, "--order", 3).err


def test_force_insists(cli, monkeypatch):
    from symred.reduction import estimate

    monkeypatch.setattr(estimate, "SYMBOLIC_LIMIT", estimate.Size(10, 1e9))
    assert "--order 1" in cli("derive", "chain:3").err
    assert cli("derive", "chain:3", "--force").status == 0


@pytest.mark.parametrize(("source", "order"), [("chain:3", 8), ("ring:30", 4), ("complete:8", 3)])
def test_the_estimate_is_within_a_factor_of_three(source, order):
    import symred
    from symred.reduction.equations import NetworkEquations
    from symred.reduction.estimate import estimate
    from symred.reduction.request import Request

    network = symred.load_network(source, {"c": 1, "beta": 0.3, "omega": 0, "alpha": 0.2})
    request = Request(range(len(network.nodes)), order, False)
    estimated = estimate(NetworkEquations(network), request)[-1].terms
    assert 1 / 3 < estimated / len(symred.derive(network, order)._expansion.phase) < 3


def test_a_failed_write_keeps_the_old_file(tmp_path):
    def interrupted():
        yield "half"
        raise KeyboardInterrupt

    (path := tmp_path / "result.csv").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        write_atomically(path, interrupted())
    assert [(p.name, p.read_text()) for p in tmp_path.iterdir()] == [("result.csv", "old")]


def test_the_same_bytes_with_any_hash_seed_and_locale():
    words = [*SYMRED, "derive", "examples/three_body.toml", "--symbolic", "--order", "3"]
    outputs = {
        subprocess.check_output(words, env=os.environ | extra)
        for extra in ({"PYTHONHASHSEED": "1"}, {"PYTHONHASHSEED": "2", "PYTHONIOENCODING": "ascii"})
    }
    assert len(outputs) == 1


def test_a_closed_pipe_ends_quietly():
    words = [*SYMRED, "derive", CHAIN, "--order", "14"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_progress_is_shown_and_ctrl_c_ends_quietly(tmp_path):
    words = [*SYMRED, "derive", "chain:3", "--order", "15", "-o", tmp_path / "x.py"]
    listen = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a background job ignores it
    with subprocess.Popen(words, stderr=subprocess.PIPE, text=True, preexec_fn=listen) as process:
        assert any("deriving" in line for line in process.stderr)
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.stderr.read()
        assert process.wait() == 130
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("command", ["", "derive", "show", "formula", "reconstruct", "verify"])
def test_help_imports_nothing_heavy(command):
    words = [sys.executable, "-X", "importtime", "-m", "symred", *command.split(), "--help"]
    run = subprocess.run(words, capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip() for line in run.stderr.splitlines()}
    assert "argparse" in imported
    assert imported.isdisjoint({"numpy", "sympy", "scipy", "flint", "jinja2"})
