"""The coupling functions for other programs: JSON, CSV, and the columns of a data frame."""

from collections.abc import Iterator

import numpy as np

from symred.export.csv_file import csv_chunks
from symred.export.options import Options
from symred.results.formula.coupling_functions import ModelFormula, MotifFunction
from symred.results.formula.variant import INDICES
from symred.support.json_text import json_chunks

_MEANING = (
    "dtheta_k/dt is omega plus, for each function, epsilon**order * K[from, to] of each link * "
    "its terms cos*cos(mode.theta) + sin*sin(mode.theta), summed over the nodes in 'sum'"
)


def json(formula: ModelFormula, _: Options) -> Iterator[str]:
    """Yield the JSON, with one term on each line."""
    functions = (
        {
            "name": function.name,
            "order": function.order,
            "sum": list(function.indices[1:]),
            "links": [{"from": link.source, "to": link.target} for link in function.links],
            "error": function.error,
        }
        for function in formula.functions
    )
    phase = (
        {
            "function": function.name,
            "order": function.order,
            "mode": {j: index for j, index in zip(function.indices, mode, strict=True) if index},
            "cos": cos,
            "sin": sin,
        }
        for function in formula.functions
        for mode, cos, sin in _terms(function)
    )
    body = {
        "meaning": _MEANING,
        "model": dict(formula.flow),
        "interaction": dict(formula.interaction),
        "errors": formula.errors,
        "functions": functions,
        "phase": phase,
    }
    return json_chunks({"format": 3, "order": formula.order, "omega": formula.omega}, body)


def csv(formula: ModelFormula, _: Options) -> Iterator[str]:
    """Yield the CSV, with one term in each row."""
    table = columns(formula)
    rows = zip(*(map(str, column) for column in table.values()), strict=True)
    return csv_chunks(",".join(table), rows)


def columns(formula: ModelFormula) -> dict[str, list[object]]:
    """Return the columns: the function, its order and links, each index of the mode, cos, sin."""
    indices = INDICES[: formula.order + 1]
    names = ["function", "order", "links", *(f"mode_{j}" for j in indices), "cos", "sin"]
    table: dict[str, list[object]] = {name: [] for name in names}
    for function in formula.functions:
        count = len(function.modes)
        table["function"] += [function.name] * count
        table["order"] += [function.order] * count
        table["links"] += [" ".join(link.source + link.target for link in function.links)] * count
        padded = np.pad(function.modes, ((0, 0), (0, formula.order - function.order)))
        for j, column in zip(indices, padded.T.tolist(), strict=True):
            table[f"mode_{j}"] += column
        table["cos"] += function.cos.tolist()
        table["sin"] += function.sin.tolist()
    return table


def _terms(function: MotifFunction) -> Iterator[tuple[list[int], float, float]]:
    return zip(function.modes.tolist(), function.cos.tolist(), function.sin.tolist(), strict=True)
