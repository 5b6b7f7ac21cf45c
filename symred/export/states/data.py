"""Write locked states for programs: as JSON, and as columns for CSV, pandas and Jupyter."""

import math
import sys
from collections.abc import Iterator, Sequence

import numpy as np

from symred.analysis.records import Findings, LockedState, LockingRange, StateSeries, Sweep
from symred.export.csv_file import csv_chunks, text_cell, value_cell
from symred.export.options import Options
from symred.support.arrays import ObjectArray
from symred.support.json_text import json_chunks

#: A table: the cells of each column, by its heading. None is an empty cell.
Columns = dict[str, Sequence[object]]


def json(found: Findings, options: Options) -> Iterator[str]:
    """Return the text of a JSON file, in chunks."""
    header = {"format": 2, "nodes": found.nodes, "order": found.expansion.order}
    body: dict[str, object] = {
        "angles": [{found.nodes[k]: index for k, index in mode} for mode in found.angles]
    }
    if found.sweep is not None:
        return json_chunks(header, body | _sweep(found, found.sweep))
    body["definitions"] = iter(found.definitions)
    if found.series:
        body["states"] = iter([_series(found, found.series)])
    else:
        body["states"] = (_state(state) | _missing_wave(found, state) for state in found.states)
    if found.parameter is not None:
        body["parameter"] = found.parameter
        body["searched"] = dict(zip(("from", "to"), found.searched, strict=True))
        body["ranges"] = (_range(found, each) for each in found.ranges)
    return json_chunks(header, body)


def csv(found: Findings, options: Options) -> Iterator[str]:
    """Return the text of a CSV file with the table of `columns`, in chunks."""
    table = columns(found)
    rows = (map(_cell, row) for row in zip(*table.values(), strict=True))
    return csv_chunks(",".join(map(text_cell, table)), rows, found.definitions)


def columns(found: Findings) -> Columns:
    """Return the answer as a table, with a row for each order, state, range or point."""
    if found.series:
        return _series_columns(found, found.series)
    if found.sweep is not None:
        return _sweep_columns(found.sweep)
    if found.parameter is not None:
        return {
            heading: [each[k] for each in found.ranges]
            for k, heading in enumerate(("epsilon", "from", "to"))
        }
    return _state_columns(found)


def caption(found: Findings) -> str:
    """Return a line that says what the table of `columns` shows."""
    subject = "Locked state" if found.series else "Locked states"
    if found.parameter is not None:
        low, high = found.searched
        subject = f"Locking ranges of {found.parameter} between {low:.4g} and {high:.4g},"
    return f"{subject} to order {found.expansion.order}"


def full_critical(found: Findings) -> tuple[float, ...]:
    """Return each ε at which the full equations change the stability of the state of a series."""
    branches = found.series.branches if found.series else ()
    return tuple(branch.change for branch in branches if branch.change is not None)


def _series(found: Findings, series: StateSeries) -> dict[str, object]:
    entry = {
        "phases": series.phases,
        **_frequencies(series.frequencies),
        "eigenvalues": [{"re": re, "im": im} for re, im, _ in series.eigenvalues],
    }
    if series.critical is not None:
        entry["critical"] = [
            {"epsilon": each.epsilon, "error": _finite(each.error), "full": each.full}
            for each in series.critical
        ]
    if series.branches:
        entry["full_critical"] = full_critical(found)
    return entry


def _state(state: LockedState) -> dict[str, object]:
    full = state.full
    return {
        "epsilon": state.epsilon,
        "phases": state.phases,
        **_frequencies(state.frequencies),
        "eigenvalues": list(map(_complex, state.eigenvalues)),
        "stable": state.stable,
        "full": full and {"frequency": full.frequency, "eigenvalue": _complex(full.eigenvalue)},
    }


def _missing_wave(found: Findings, state: LockedState) -> dict[str, object]:
    reason = found.missing_waves.get(state)
    return {"why_no_full": f"{reason.value}: {reason.explanation}"} if reason else {}


def _range(found: Findings, locking: LockingRange) -> dict[str, object]:
    entry: dict[str, object] = dict(zip(("epsilon", "from", "to"), locking, strict=True))
    if locking in found.full_ranges:
        part = found.full_ranges[locking]
        entry["full"] = part and {"from": part[0], "to": part[1]}
    return entry


def _sweep(found: Findings, sweep: Sweep) -> dict[str, object]:
    body: dict[str, object] = {
        "axes": ({"name": name, "values": values.tolist()} for name, values in sweep.axes)
    }
    if len(found.epsilons) == 1:
        body["epsilon"] = found.epsilons[0]
    for key, cells in _sweep_arrays(sweep).items():
        body[key] = iter(cells.tolist())
    if found.swept_states:
        body["branches"] = (
            [{key: v for key, v in _state(state).items() if key != "full"} for state in states]
            for states in found.swept_states
        )
    return body


def _sweep_arrays(sweep: Sweep) -> dict[str, ObjectArray]:
    """Return the arrays that a sweep has, with None where there is no value."""
    arrays = {}
    if sweep.stable is not None:
        arrays["stable"] = np.where(sweep.stable < 0, np.array(None), sweep.stable)
    for key, rates in (("growth", sweep.growth), ("full", sweep.full)):
        if rates is not None:
            arrays[key] = np.where(np.isnan(rates), np.array(None), rates)
    return arrays | {"converged": sweep.converged.astype(object)}


def _sweep_columns(sweep: Sweep) -> Columns:
    grids = np.meshgrid(*(axis.values for axis in sweep.axes), indexing="ij")
    results: Columns = {key: cells.ravel().tolist() for key, cells in _sweep_arrays(sweep).items()}
    parameters: Columns = {
        f"{name}_" if name in results else name: grid.ravel().tolist()
        for (name, _), grid in zip(sweep.axes, grids, strict=True)
    }
    return parameters | results


def _state_columns(found: Findings) -> Columns:
    states = found.states
    table: Columns = {
        "epsilon": [state.epsilon for state in states],
        "stable": [state.stable for state in states],
    }
    for k, label in enumerate(found.nodes):
        table[f"theta_{label}"] = [state.phases[k] for state in states]
    if all(len(set(state.frequencies)) == 1 for state in states):
        table["frequency"] = [state.frequency for state in states]
    else:
        for k, label in enumerate(found.nodes):
            table[f"frequency_{label}"] = [state.frequencies[k] for state in states]
    table["growth"] = [state.eigenvalues[0].real for state in states]
    if not found.no_waves:
        waves = [state.full for state in states]
        table["full_frequency"] = [wave and wave.frequency for wave in waves]
        table["full_growth"] = [wave and wave.eigenvalue.real for wave in waves]
    if found.missing_waves:
        reasons = map(found.missing_waves.get, states)
        table["why_no_full"] = [reason and reason.value for reason in reasons]
    return table


def _series_columns(found: Findings, series: StateSeries) -> Columns:
    table: Columns = {"order": list(range(found.expansion.order + 1))}
    if len(set(series.frequencies)) == 1:
        table["frequency"] = series.frequencies[0]
    else:
        for label, frequency in zip(found.nodes, series.frequencies, strict=True):
            table[f"frequency_{label}"] = frequency
    for place, (re, im, q) in enumerate(series.eigenvalues, start=1):
        index = place if q is None else q
        table[f"re_lambda_{index}"], table[f"im_lambda_{index}"] = re, im
    return table


def _cell(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float | int):
        return str(value) if math.isfinite(value) else ""
    return "" if value is None else value_cell(str(value))


def _frequencies(by_node: Sequence[object]) -> dict[str, object]:
    entry = {"frequency": by_node[0]}
    return entry | {"frequencies": by_node} if len(set(by_node)) > 1 else entry


def _finite(value: float) -> float:
    """Return the largest float for infinity, which JSON lacks. Programs expect a number here."""
    return min(value, sys.float_info.max)


def _complex(z: complex) -> dict[str, float]:
    return {"re": z.real, "im": z.imag}
