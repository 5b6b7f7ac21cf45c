"""Whole commands on van der Pol oscillators, whose cycles are smooth."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from benchmarks.measure import Words, workload
from benchmarks.numeric import OMEGA


@workload("two van der Pol oscillators, order 8, as JSON")
def pair_order_8(folder: Path) -> Words:
    return _derive(folder, OMEGA[:2], [(0, 1)], 8)


@workload("a chain of three van der Pol oscillators, order 4, as JSON")
def chain_order_4(folder: Path) -> Words:
    return _derive(folder, OMEGA, [(0, 1), (1, 2)], 4)


@workload("100 unlike van der Pol oscillators, sparsely linked, order 2, as JSON")
def sparse_order_2(folder: Path, count: int = 100) -> Words:
    """A random tree of nearby nodes, with a third as many edges again."""
    random = np.random.default_rng(0)
    edges = {(int(random.integers(max(0, k - 5), k)), k) for k in range(1, count)}
    while len(edges) < 4 * count // 3:
        k = int(random.integers(count - 6))
        edges.add((k, k + int(random.integers(1, 6))))
    return _derive(folder, random.uniform(1, 1.7, count).round(4).tolist(), sorted(edges), 2)


def _derive(
    folder: Path, omega: Sequence[float], edges: Sequence[tuple[int, int]], order: int
) -> Words:
    lines = [f"nodes = {len(omega)}", "[model]", 'x = "v"', 'v = "(1 - x^2) * v - omega^2 * x"']
    lines += ["[oscillators]", f"omega = {list(omega)}", "[coupling]"]
    for k in range(len(omega)):
        inputs = " + ".join(f"x_{sum(edge) - k + 1}" for edge in edges if k in edge)
        lines.append(f'{k + 1} = {{ v = "{inputs}" }}')
    (folder / "model.toml").write_text("\n".join(lines))
    return "derive", "model.toml", "--order", order, "-o", "result.json"
