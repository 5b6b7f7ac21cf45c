"""How the cost of large networks grows, in whole commands at order 3; and starting up."""

import sys

import numpy as np

from benchmarks.measure import Figures, Run, command, process, scratch
from benchmarks.samples import power_grid


def tenfold() -> Figures:
    (small, few), (large, many) = _grid(4941), _grid(49_410)
    remark = f"{len(many) / len(few):.1f} times the terms, "
    remark += f"{large.megabytes / small.megabytes:.1f} times the memory"
    return small.seconds, large.seconds, remark, large.megabytes


def one_node() -> Figures:
    (whole, terms), (one, its) = _grid(4941), _grid(4941, "1", "--node", 2500)
    assert len(its) and np.allclose(its, terms[terms[:, 0] == 2499], rtol=1e-9, atol=0)
    return whole.seconds, one.seconds, f"{len(its):,} of {len(terms):,} terms", one.megabytes


def weights() -> Figures:
    (whole, terms), (decimal, same) = _grid(4941, "7"), _grid(4941, "0.7312459")
    assert len(terms) == len(same)
    return whole.seconds, decimal.seconds, "", decimal.megabytes


def startup() -> Figures:
    ours = min(command("symred", "--help") for _ in range(10))
    numpy = min(process(sys.executable, "-c", "import numpy") for _ in range(10))
    return numpy.seconds, ours.seconds, "best of 10", ours.megabytes


def _grid(nodes: int, weight: str = "1", *options: object) -> tuple[Run, np.ndarray]:
    """The run, and a row (node, cos, sin) for each term."""
    folder = scratch("grid")
    words = *power_grid(folder, nodes, weight), *options, "--order", 3, "-o", "out.npz"
    run = command("symred", "derive", *words, folder=folder)
    with np.load(folder / "out.npz") as saved:
        return run, np.column_stack([saved[f"phase_{name}"] for name in ("node", "cos", "sin")])
