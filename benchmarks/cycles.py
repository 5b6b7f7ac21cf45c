"""Van der Pol oscillators, derived as a [model]. Times are those of the whole command."""

import json
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from benchmarks.algebra import _form
from benchmarks.measure import Figures, Run, best_of_three, command
from benchmarks.numeric import OMEGA


def pair_order_8() -> Figures:
    return _against_form(OMEGA[:2], 8)


def chain_order_4() -> Figures:
    return _against_form(OMEGA, 4)


def sparse_order_2(count: int = 100) -> Figures:
    """A random tree of nearby nodes, with a third as many edges again."""
    random = np.random.default_rng(0)
    edges = {(int(random.integers(max(0, k - 5), k)), k) for k in range(1, count)}
    while len(edges) < 4 * count // 3:
        k = int(random.integers(count - 6))
        edges.add((k, k + int(random.integers(1, 6))))
    omega = random.uniform(1, 1.7, count).round(4).tolist()
    run, remark = _derive(omega, sorted(edges), 2)
    alone = _derive(omega, sorted(edges), 2, "--node", count // 2)[0]
    return alone.seconds, run.seconds, remark, run.megabytes


def _against_form(omega: Sequence[float], order: int) -> Figures:
    edges = [(k, k + 1) for k in range(len(omega) - 1)]
    run, remark = best_of_three(lambda: _derive(omega, edges, order))
    return best_of_three(lambda: _form(5)).seconds, run.seconds, remark, run.megabytes


def _derive(
    omega: Sequence[float], edges: Sequence[tuple[int, int]], order: int, *words: object
) -> tuple[Run, str]:
    lines = [f"nodes = {len(omega)}", "[model]", 'x = "v"', 'v = "(1 - x^2) * v - omega^2 * x"']
    lines += ["[oscillators]", f"omega = {list(omega)}", "[coupling]"]
    for k in range(len(omega)):
        inputs = " + ".join(f"x_{sum(edge) - k + 1}" for edge in edges if k in edge)
        lines.append(f'{k + 1} = {{ v = "{inputs}" }}')
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "model.toml").write_text("\n".join(lines))
        words = ("derive", "model.toml", "--order", order, "-o", "result.json", *words)
        run = command("symred", *words, folder=folder)
        result = json.loads(Path(folder, "result.json").read_text())
    return run, f"{len(result['phase']):,} terms, with errors up to {max(result['errors']):.0e}"
