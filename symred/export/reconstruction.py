"""Write the fits of a reconstruction as a table, JSON or CSV."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from symred.algebra.modes import Mode, complexity, is_listed, negate
from symred.export.csv_file import csv_chunks, text_cell
from symred.export.options import Options
from symred.export.plain import angle, chunks, columns
from symred.numeric.reconstruct import FitSweep
from symred.support.json_text import json_chunks
from symred.support.messages import printable

#: The columns of the CSV file and of the data frame, apart from "power".
_COLUMNS = ("epsilon", "node", "mode", "cos", "sin", "noise", "residual", "condition")


class ListedMode(NamedTuple):
    """One mode in one node's equation. Of l and −l, it is the one that a derivation lists."""

    node: int
    mode: Mode
    #: The position of the mode in the fit's arrays.
    place: int
    #: −1 if the fit has the opposite mode, whose sine has the opposite sign.
    sign: int


def listed_modes(result: FitSweep) -> list[ListedMode]:
    """Return every mode of every node, sorted as in a derivation."""
    modes = [tuple((j, i) for j, i in enumerate(row) if i) for row in result.modes.tolist()]
    rows = [
        ListedMode(k, mode, place, 1)
        if is_listed(mode, k)
        else ListedMode(k, negate(mode), place, -1)
        for k in range(len(result.nodes))
        for place, mode in enumerate(modes)
    ]
    return sorted(rows, key=lambda row: (row.node, complexity(row.mode)))


def _parts(result: FitSweep, i: int, row: ListedMode) -> dict[str, float]:
    """Return the fitted numbers at the i-th ε."""
    fit, at = result.fits[i], (row.node, row.place)
    sin = float(row.sign * fit.sin[at]) + 0.0  # adding zero turns -0.0 into 0.0
    return {"cos": float(fit.cos[at]), "sin": sin, "noise": float(fit.noise[at])}


def _power(result: FitSweep, row: ListedMode) -> float | None:
    """Return the power of ε with which a mode grows; None if it is below the noise."""
    power = float(result.powers[row.node, row.place])
    return None if np.isnan(power) else round(power, 2) + 0.0


def _labelled(result: FitSweep, row: ListedMode) -> dict[str, object]:
    return {"node": result.nodes[row.node], "mode": {result.nodes[j]: i for j, i in row.mode}}


def json(result: FitSweep, _: Options) -> Iterator[str]:
    """Write the terms of each fit, and the power of ε of each mode, as JSON."""
    rows = listed_modes(result)
    frequencies = dict(zip(result.nodes, result.frequencies.tolist(), strict=True))
    header = {"format": 1, "nodes": result.nodes, "protocol": result.protocol}
    body: dict[str, object] = {"fits": (_fit(result, i, rows) for i in range(len(result.fits)))}
    if result.has_powers:
        body["scaling"] = (_labelled(result, row) | {"power": _power(result, row)} for row in rows)
    return json_chunks(header | {"frequencies": frequencies}, body)


def _fit(result: FitSweep, i: int, rows: list[ListedMode]) -> str:
    fit = result.fits[i]
    residual = dict(zip(result.nodes, fit.residual.tolist(), strict=True))
    header = {"epsilon": result.epsilons[i], "samples": fit.samples, "condition": fit.condition}
    terms = (_labelled(result, row) | _parts(result, i, row) for row in rows)
    return "".join(json_chunks(header | {"residual": residual}, {"phase": terms})).rstrip()


def csv(result: FitSweep, _: Options) -> Iterator[str]:
    """Write a row for each mode at each ε."""
    names = ",".join(_COLUMNS)
    names += ",power" if result.has_powers else ""
    return csv_chunks(names, (map(text_cell, row) for row in _data(result, listed_modes(result))))


def _data(result: FitSweep, rows: list[ListedMode]) -> Iterator[list[object]]:
    for i, (epsilon, fit) in enumerate(zip(result.epsilons, result.fits, strict=True)):
        for row in rows:
            data = [epsilon, *(_labelled(result, row) | _parts(result, i, row)).values()]
            data += [float(fit.residual[row.node]), fit.condition]
            if result.has_powers:
                data.append("below the noise" if (p := _power(result, row)) is None else p)
            yield data


def frame_columns(result: FitSweep) -> dict[str, list[object]]:
    """Return the columns of the CSV file for a data frame. A power below the noise is NaN."""
    rows = listed_modes(result)
    by_column = map(list, zip(*_data(result, rows), strict=True))
    found = dict(zip(_COLUMNS, by_column, strict=False))
    if result.has_powers:
        found["power"] = [result.powers[row.node, row.place] for row in rows] * len(result.fits)
    return found


def table(result: FitSweep, _: Options) -> Iterator[str]:
    """Write the modes above the noise, node by node."""
    return chunks(_table(result, listed_modes(result)))


def _table(result: FitSweep, rows: list[ListedMode]) -> Iterator[str]:
    yield "dφ_k/dt = Σ a cos(l·φ) + b sin(l·φ), fitted to simulations"
    modes = f"{len(result.modes):,} modes with |l_j| ≤ {abs(result.modes).max()}"
    fitted = modes if len(result.modes) > 1 else "the constant alone"
    yield f"{result.protocol} of {result.fits[0].samples:,} samples; {fitted}"
    if result.has_powers:
        yield "The constant includes the frequency; its power of ε is that of the frequency shift."
    for i, (epsilon, fit) in enumerate(zip(result.epsilons, result.fits, strict=True)):
        for k, label in enumerate(result.nodes):
            yield ""
            yield (
                f"node {printable(label)} at ε = {epsilon:g}: "
                f"residual {fit.residual[k]:.1e}, condition number {fit.condition:.3g}"
            )
            yield from _node_table(result, i, [row for row in rows if row.node == k])


def _node_table(result: FitSweep, i: int, rows: list[ListedMode]) -> Iterator[str]:
    """Yield the constant, and then the modes above the noise, the largest first."""
    constant, *others = rows
    amplitude, noise = result.amplitudes[i, constant.node], result.fits[i].noise[constant.node]
    clear = [row for row in others if amplitude[row.place] > noise[row.place]]
    # Amplitudes that agree to six digits keep the order of their modes.
    shown = [constant, *sorted(clear, key=lambda row: -float(f"{amplitude[row.place]:.5e}"))]
    phases = [f"φ_{printable(label)}" for label in result.nodes]
    cells = [("l·φ", f"{'a':>17}", f"{'b':>17}", f"{'noise':>7}", "power of ε")]
    for row in shown:
        cos, sin, level = _parts(result, i, row).values()
        power = _power(result, row) if result.has_powers else None
        last = "below the noise" if power is None else f"{power:10.1f}"
        cells.append((angle(row.mode, phases), f"{cos:.9e}", f"{sin:.9e}", f"{level:.0e}", last))
    yield from columns(cells, "<>>><" if result.has_powers else "<>>>")
    if hidden := len(rows) - len(shown):
        yield f"  {hidden:,} more {'mode is' if hidden == 1 else 'modes are'} below the noise"
