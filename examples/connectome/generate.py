"""Writes the data of connectome.toml: regions in a box, whose links weaken with distance."""

from pathlib import Path

import numpy as np

FOLDER, REGIONS, DAMPED = Path(__file__).parent, 16, 4

random = np.random.default_rng(0)
places = random.uniform(0, 100, (REGIONS, 3))
lengths = np.linalg.norm(places[:, None] - places, axis=-1)
linked = (lengths > 0) & (lengths < 65)
np.savetxt(FOLDER / "weights.txt", linked * np.exp(-lengths / 30), "%.3g")
np.savetxt(FOLDER / "tract_lengths.txt", linked * lengths, "%.3g")

rows = [
    f"{k + 1},{-0.5 if k < DAMPED else 1},{random.normal(1, 0.01):.3f}\n" for k in range(REGIONS)
]
(FOLDER / "regions.csv").write_text("".join(["node,mu,nu\n", *rows]), encoding="utf-8")
