"""Write a simulation: a summary as a table, or all its samples as JSON, CSV or `.npz`."""

from collections.abc import Iterator

import numpy as np

from symred.export.csv_file import csv_chunks, text_cell
from symred.export.npz_file import npz_bytes
from symred.export.options import Options
from symred.export.plain import chunks, columns
from symred.simulation.record import Run
from symred.support.arrays import FloatArray
from symred.support.json_text import json_chunks
from symred.support.messages import printable

#: The version of the JSON and `.npz` layouts.
_FORMAT = 2


def table(run: Run, _: Options) -> Iterator[str]:
    """Write the observed frequencies, and the error of each order."""
    return chunks(_table(run))


def _table(run: Run) -> Iterator[str]:
    end = run.times[-1]
    yield f"Full equations and phase equations at ε = {run.epsilon:g}, from t = 0 to {end:g}"
    yield ""
    yield f"Mean frequency dφ/dt from t = {run.times[run.halfway]:g} to {end:g}"
    headings, rows = frequency_table(run)
    cells = [
        [printable(label), *(f"{x + 0.0:#.7g}" for x in row)]
        for label, row in zip(run.nodes, rows, strict=True)
    ]
    yield from columns([headings, *cells], "<" + ">" * (len(headings) - 1))
    yield ""
    yield "Largest error against the full equations"
    errors = [
        [str(n), f"{run.phase_error(n):.1e}", f"{run.frequency_error(n):.1e}"] for n in run.orders
    ]
    yield from columns([["order", "phase (rad)", "mean frequency"], *errors], "<>>")


def frequency_table(run: Run) -> tuple[list[str], list[list[float]]]:
    """Return headings, and for each node its natural frequency and the observed ones."""
    headings = ["node", "uncoupled", "full", *(f"order {n}" for n in run.orders)]
    observed = map(run.frequencies, (run.full, *run.orders.values()))
    return headings, np.column_stack([run.omega, *observed]).tolist()


def json(run: Run, _: Options) -> Iterator[str]:
    """Write the times, and a row of phases for each node."""

    def rows(phases: FloatArray) -> Iterator[list[float]]:
        return (row.tolist() for row in phases)

    orders = {str(n): rows(phases) for n, phases in run.orders.items()}
    header = {"format": _FORMAT, "nodes": run.nodes, "epsilon": run.epsilon}
    return json_chunks(header, {"t": run.times.tolist(), "full": rows(run.full), "orders": orders})


def csv(run: Run, _: Options) -> Iterator[str]:
    """Write a row for each time, with the columns of `series_columns`."""
    series = series_columns(run)
    rows = np.column_stack(list(series.values()))
    return csv_chunks(",".join(map(text_cell, series)), (map(repr, row.tolist()) for row in rows))


def series_columns(run: Run) -> dict[str, FloatArray]:
    """Return the times as "t", and each node's phases as "full_LABEL" and "orderN_LABEL"."""
    sources = {"full": run.full} | {f"order{n}": phases for n, phases in run.orders.items()}
    return {"t": run.times} | {
        f"{source}_{label}": row
        for source, phases in sources.items()
        for label, row in zip(run.nodes, phases, strict=True)
    }


def npz(run: Run, _: Options) -> list[bytes]:
    """Write the arrays of the JSON file, and the states of the full equations."""
    header = {"format": np.int32(_FORMAT), "nodes": run.nodes, "epsilon": run.epsilon}
    orders = {f"order{n}": phases for n, phases in run.orders.items()}
    return [npz_bytes({**header, "t": run.times, "full": run.full, **orders, "states": run.states})]
