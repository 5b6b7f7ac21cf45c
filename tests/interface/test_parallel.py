"""Local cores and a real Dask cluster on loopback give the bytes of a serial run."""

import os

import pytest
from distributed import Client, LocalCluster

from symred.reduction.sparse import numbers

RING = "derive", "ring:40", "--format", "csv", "--set", "c=1", "--set", "beta=0.3"
RING += "--set", "omega=0.5", "--set", "omega_7=2", "--set", "alpha=0.1"
SWEEP = "reconstruct", "examples/chain.toml", "--epsilon", "0.01,0.02", "--format", "json"
SWEEP += "--harmonics", "2", "--samples", "500"


@pytest.fixture(autouse=True)
def small_pieces(monkeypatch):
    monkeypatch.setattr(numbers, "_LARGEST_PIECE", 1)


@pytest.fixture(scope="module")
def cluster():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as local:
        yield local


def test_jobs(cli):
    assert cli(*RING, "--jobs", 2).out == cli(*RING).out != ""


@pytest.mark.parametrize("words", [RING, SWEEP])
def test_cluster(cli, cluster, words):
    assert cli(*words, "--scheduler", cluster.scheduler_address).out == cli(*words).out != ""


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
