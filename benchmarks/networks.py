"""Reading a large network of general oscillators."""

from pathlib import Path

import numpy as np

from benchmarks.measure import Words, workload

_CELLS = Path(__file__).parents[1] / "examples" / "hodgkin_huxley.toml"
_COUNT = 1000


@workload("read and show a ring of 1,000 Hodgkin-Huxley cells, each with its own current")
def show_cells(folder: Path) -> Words:
    text = _CELLS.read_text(encoding="utf-8").replace("nodes = 2", f"nodes = {_COUNT}")
    (folder / "cells.toml").write_text(text, encoding="utf-8")
    rows = (f"{k},{current:.4f}\n" for k, current in enumerate(np.linspace(8, 12, _COUNT), 1))
    (folder / "currents.csv").write_text("node,I\n" + "".join(rows), encoding="utf-8")
    return "show", "cells.toml", "--node-table", "currents.csv", "-o", "out.txt"
