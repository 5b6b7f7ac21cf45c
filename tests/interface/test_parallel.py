"""Local cores and a real Dask cluster on loopback give the bytes of a serial run."""

import os
import subprocess
import sys
import threading

import dask
import pytest
from distributed import Client, LocalCluster

from symred.cli import workers
from symred.reduction.sparse import numbers

RING = "derive", "ring:40", "--format", "csv", "--set", "c=1", "--set", "beta=0.3"
RING += "--set", "omega=0.5", "--set", "omega_7=2", "--set", "alpha=0.1"
SWEEP = "reconstruct", "examples/chain.toml", "--epsilon", "0.01,0.02", "--format", "json"
SWEEP += "--harmonics", "2", "--samples", "500"


@pytest.fixture(autouse=True)
def small_pieces(monkeypatch):
    monkeypatch.setattr(numbers, "_LARGEST_PIECE", 1)
    monkeypatch.setattr("symred.numeric.sampling.STATES_PER_PIECE", 128)


@pytest.fixture(scope="module")
def cluster():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as local:
        yield local


def test_jobs(cli):
    assert cli(*RING, "--jobs", 2).out == cli(*RING).out != ""


@pytest.mark.parametrize("words", [RING, SWEEP])
def test_cluster(cli, cluster, words):
    before = cluster.scheduler.n_tasks
    assert cli(*words, "--scheduler", cluster.scheduler_address).out == cli(*words).out != ""
    assert cluster.scheduler.n_tasks - before > 4  # more than one piece for each ε


def test_a_lost_worker_changes_nothing(cli, cluster, tmp_path):
    marker = tmp_path / "died"

    def die_in_the_first_piece():
        tables = numbers.SparseNumbers.tables

        def tables_or_death(self, request):
            if not marker.exists():
                marker.touch()
                os._exit(1)
            return tables(self, request)

        numbers.SparseNumbers.tables = tables_or_death

    with Client(cluster, set_as_default=False) as client:
        client.run(die_in_the_first_piece)
    run = cli(*RING, "--scheduler", cluster.scheduler_address)
    assert marker.exists()
    assert run.out == cli(*RING).out != ""


@pytest.mark.slow
def test_a_cluster_without_workers_and_a_scheduler_that_goes_away(cli):
    words = "-m", "distributed.cli.dask_scheduler", "--host=127.0.0.1", "--port=0", "--no-dashboard"
    command = [sys.executable, *words, "--dashboard-address=127.0.0.1:0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as scheduler:
        address = next(line.split()[-1] for line in scheduler.stderr if "Scheduler at" in line)
        with dask.config.set({"distributed.comm.timeouts.connect": "1s"}):
            idle = cli(*RING, "--scheduler", address)
        threading.Timer(2, scheduler.kill).start()
        lost = cli(*RING, "--scheduler", address)
    assert (idle.status, "has no workers" in idle.err) == (2, True)
    assert (lost.status, "went away" in lost.err) == (2, True)


def test_windows_gets_no_more_jobs_than_it_allows(monkeypatch, caplog):
    monkeypatch.setattr(workers, "sys", type("Windows", (), {"platform": "win32"}))
    with workers._pool(100) as pool:
        assert pool._max_workers == 61
    assert "Windows allows 61" in caplog.text
