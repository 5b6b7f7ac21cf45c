"""Large networks in floats, each as a whole process that writes CSV; and starting up."""

import random
import sys
import tempfile
from pathlib import Path

from benchmarks.measure import Run, command, process

Figures = tuple[float, float, str, float]
_VALUES = "--set", "alpha=0.1", "--set", "beta=0.3"


def ring() -> Figures:
    with tempfile.TemporaryDirectory() as folder:
        (small, few), (large, many) = (
            _derive(folder, f"ring:{nodes}", "--set", "c=1", "--set", "omega=1")
            for nodes in (1000, 10_000)
        )
    assert len(many) == 10 * len(few)
    remark = f"{large.megabytes / small.megabytes:.1f} times the memory"
    return small.seconds, large.seconds, remark, large.megabytes


def sparse() -> Figures:
    with tempfile.TemporaryDirectory() as folder:
        words = _write_sparse_network(folder, 5000, "1")
        one, its = _derive(folder, *words, "--node", 2500)
        whole, rows = _derive(folder, *words)
    assert its and its == [row for row in rows if row.startswith("phase,2500,")]
    return one.seconds, whole.seconds, f"{len(rows):,} terms", whole.megabytes


def weights() -> Figures:
    with tempfile.TemporaryDirectory() as folder:
        (whole, rows), (decimal, same) = (
            _derive(folder, *_write_sparse_network(folder, 500, weight))
            for weight in ("7", "0.7312459")
        )
    assert len(rows) == len(same)
    return whole.seconds, decimal.seconds, "500 nodes", decimal.megabytes


def startup() -> Figures:
    ours = min(command("symred", "--help") for _ in range(10))
    numpy = min(process(sys.executable, "-c", "import numpy") for _ in range(10))
    return numpy.seconds, ours.seconds, "best of 10", ours.megabytes


def _derive(folder: str, *words: object) -> tuple[Run, list[str]]:
    run = command(
        "symred", "derive", *words, *_VALUES, "--order", 3, "-o", "out.csv", folder=folder
    )
    return run, Path(folder, "out.csv").read_text(encoding="utf-8-sig").splitlines()[1:]


def _write_sparse_network(folder: str, nodes: int, weight: str) -> tuple[str, ...]:
    """Like a power grid: a random tree of nearby nodes, and a third as many edges again."""
    rng = random.Random(1)
    targets = [*range(2, nodes + 1), *rng.sample(range(2, nodes + 1), nodes // 3)]
    edges = {(max(1, k - rng.randint(1, 50)), k) for k in targets}
    Path(folder, "edges.txt").write_text("".join(f"{j} {k} {weight}\n" for j, k in sorted(edges)))
    rows = "".join(f"{k},{rng.gauss(0, 1):.6f}\n" for k in range(1, nodes + 1))
    Path(folder, "omega.csv").write_text("node,omega\n" + rows)
    return "edges.txt", "--undirected", "--node-table", "omega.csv"
