import csv
import io
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"
CHAIN, VAN_DER_POL = EXAMPLES / "chain.toml", EXAMPLES / "van_der_pol.toml"
LOCKING = ("--set", "omega_1=0.1", "--set", "omega_2=0.1", "--set", "omega_3=0.1")


def test_json_follows_the_interface(cli):
    run = cli("reconstruct", CHAIN, "--epsilon", "0.001,0.002", "--format", "json")
    document = json.loads(run.out)
    assert (document["format"], document["nodes"]) == (1, ["1", "2", "3"])
    fit = document["fits"][0]
    assert fit["epsilon"] == 0.001
    assert 1 <= fit["condition"] < 1.1
    assert max(fit["residual"].values()) < 1e-14
    assert len(fit["phase"]) == len(document["scaling"]) == 3 * 31
    for term in fit["phase"]:
        own, indices = term["mode"].get(term["node"]), list(term["mode"].values())
        assert own < 0 if own else not indices or indices[0] > 0
    terms = {(t["node"], *t["mode"].items()): complex(t["cos"], t["sin"]) for t in fit["phase"]}
    assert terms["3",] == pytest.approx(0.8, abs=1e-6)
    for own, other, lag in (("1", "2", 0.44), ("3", "2", 0.43)):
        found = terms[(own, *sorted([(own, -1), (other, 1)]))]
        assert found == pytest.approx(0.001 * (1j - 0.1) * np.exp(-1j * lag), abs=1e-9)
    powers = [entry["power"] for entry in document["scaling"]]
    assert powers[:2] == [2, 1]
    assert None in powers


def test_table_and_csv_tell_noise_from_signal_and_keep_labels_text(cli, tmp_path):
    path = tmp_path / "pair.toml"
    path.write_text(
        'nodes = ["=a", "b\\u001b"]\n[oscillators]\nomega = [1, 2]\nalpha = 0\n'
        '[coupling]\n"=a" = "A_2"\n'
    )
    words = ("reconstruct", path, "--epsilon", "0.01,0.02", "--harmonics", 2)
    table = cli(*words).out
    assert "2 more modes are below the noise" in table
    assert "\x1b" not in table
    rows = list(csv.DictReader(io.StringIO(cli(*words, "--format", "csv").out)))
    assert rows[1]["node"] == "'=a"
    assert json.loads(rows[1]["mode"]) == {"=a": -1, "b\x1b": 1}
    assert float(rows[1]["sin"]) == pytest.approx(0.01, rel=1e-3)
    assert [row["power"] for row in rows[1:4]] == ["1.0", "2.0", "below the noise"]


def test_broken_symmetry_brings_in_all_modes(cli, tmp_path):
    path = tmp_path / "forced.toml"
    path.write_text('nodes = 1\n[oscillators]\nomega = 1\nalpha = 0\n[coupling]\n1 = "1"\n')
    run = cli("reconstruct", path, "--epsilon", 0.001, "--format", "json")
    forced = json.loads(run.out)["fits"][0]["phase"][1]
    assert (forced["mode"], forced["sin"]) == ({"1": -1}, pytest.approx(0.001, rel=1e-5))


def test_plot_is_written(cli, tmp_path):
    run = cli("reconstruct", CHAIN, "--epsilon", "0,0.01,-0.02", "--plot", tmp_path / "a.png")
    assert run.status == 0
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ((CHAIN, *LOCKING, "--protocol", "trajectory", "--samples", 500), "do not cover the torus"),
        ((CHAIN, "--samples", 50), "too few samples"),
        ((CHAIN, "--samples", 10**12), "too many"),
        ((CHAIN, "--harmonics", 10**30), "too many unknowns"),
        ((CHAIN, "--harmonics", 0), "harmonics must be"),
        ((CHAIN, "--seed", -1), "seed must be"),
        ((CHAIN, "--epsilon", "nan"), "finite"),
        ((CHAIN, "--epsilon", "0.1;0.2"), "is not like"),
        ((CHAIN, "--plot", "figure.doc"), "a format of matplotlib"),
        (("chain:3",), "needs values for"),
        (("ring:50", *(f"--set={x}=1" for x in ("c", "beta", "omega", "alpha"))), "fewer nodes"),
    ],
)
def test_refusals(cli, words, message):
    run = cli("reconstruct", *words, "--epsilon", 0.2)
    assert (run.status, run.out) == (2, "")
    assert message in run.err


@pytest.mark.parametrize("protocol", ["ensemble", "trajectory"])
def test_a_run_that_blows_up_says_so(cli, tmp_path, protocol):
    path = tmp_path / "wild.toml"
    path.write_text(
        'nodes = 1\n[oscillators]\nomega = 1\nalpha = 0\n[coupling]\n1 = "A_1^3 * conj(A_1)^2"\n'
    )
    run = cli("reconstruct", path, "--epsilon", 1, "--protocol", protocol)
    assert run.status == 2
    assert "ε = 1: the simulation blew up" in run.err


def test_a_fit_that_explains_little_is_flagged(cli):
    run = cli("reconstruct", VAN_DER_POL, "--epsilon", 0.01, "--harmonics", 1, "--samples", 300)
    assert "needs more harmonics" in run.err


@pytest.mark.slow
def test_jobs_give_the_same_bytes(cli):
    words = ["reconstruct", CHAIN, "--epsilon", "0.02", "--samples", "9000", "--format", "json"]
    command = [sys.executable, "-m", "symred", *map(str, words), "--jobs", "2"]
    serial = cli(*words).out
    assert subprocess.run(command, capture_output=True, check=True).stdout.decode() == serial
    assert cli(*words, "--seed", 1).out != serial


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_bytes(cli):
    distributed = pytest.importorskip("distributed")
    words = ["reconstruct", VAN_DER_POL, "--epsilon", "0.01,0.02", "--format", "json"]
    words += ["--harmonics", 3, "--samples", 9000]
    options = {"n_workers": 2, "threads_per_worker": 2, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(host="127.0.0.1", **options) as cluster:
        for protocol in ("ensemble", "trajectory"):
            serial = cli(*words, "--protocol", protocol)
            spread = cli(*words, "--protocol", protocol, "--scheduler", cluster.scheduler_address)
            assert (serial.status, spread.status) == (0, 0)
            assert spread.out.splitlines() == serial.out.splitlines()
