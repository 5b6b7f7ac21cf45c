"""Seeded networks in the shape of real ones. Each writes its files and gives the words for them."""

import random
from pathlib import Path

import numpy as np

ALPHA, LAG = 0.1, 0.3
VALUES = "--set", f"alpha={ALPHA}", "--set", f"beta={LAG}"


def connectome(folder: Path, nodes: int = 90, delayed: bool = False) -> tuple[str, ...]:
    """Nearly complete and asymmetric, with weights over seven decades; diffusive."""
    rng = np.random.default_rng(1)
    linked = (rng.random((nodes, nodes)) < 0.973) & ~np.eye(nodes, dtype=bool)
    np.savetxt(folder / "weights.txt", linked * 10 ** rng.uniform(-7.5, -0.5, linked.shape), "%.8f")
    np.savetxt(folder / "lengths.txt", linked * rng.uniform(1, 15, linked.shape), "%.4f")
    delays = 'delays = "lengths.txt"\nspeed = 5\n' * delayed
    (folder / "brain.toml").write_text(f'[graph]\nfile = "weights.txt"\ndiffusive = true\n{delays}')
    return "brain.toml", *_frequencies(folder, rng.normal(1, 0.1, nodes).tolist()), *VALUES


def power_grid(folder: Path, nodes: int = 4941, weight: str = "1") -> tuple[str, ...]:
    """A tree of nearby nodes with a third as many edges again. Busy nodes attract more of them."""
    rng, edges, ends = random.Random(1), set(), [1]
    for k in range(2, nodes + 1):
        for _ in range(1 + (rng.random() < 1 / 3)):
            j = rng.choice(ends[-200:]) if rng.random() < 0.47 else max(1, k - rng.randint(1, 50))
            if j != k:
                edges.add((j, k))
                ends += j, k
    (folder / "edges.txt").write_text("".join(f"{j} {k} {weight}\n" for j, k in sorted(edges)))
    omega = [rng.gauss(0, 1) for _ in range(nodes)]
    return "edges.txt", "--undirected", *_frequencies(folder, omega), *VALUES


def _frequencies(folder: Path, omega: list[float]) -> tuple[str, str]:
    rows = "".join(f"{k},{value:.6f}\n" for k, value in enumerate(omega, start=1))
    (folder / "omega.csv").write_text("node,omega\n" + rows)
    return "--node-table", "omega.csv"
