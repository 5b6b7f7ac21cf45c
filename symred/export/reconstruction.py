"""Reconstructions as a table, JSON or CSV."""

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


class _Row(NamedTuple):
    """One mode of one node under the sign rule, and where the fit keeps it."""

    node: int
    mode: Mode
    place: int
    sign: int


def _rows(result: FitSweep) -> list[_Row]:
    modes = [tuple((j, i) for j, i in enumerate(row) if i) for row in result.modes.tolist()]
    rows = [
        _Row(k, mode, place, 1) if is_listed(mode, k) else _Row(k, negate(mode), place, -1)
        for k in range(len(result.nodes))
        for place, mode in enumerate(modes)
    ]
    return sorted(rows, key=lambda row: (row.node, complexity(row.mode)))


def _parts(result: FitSweep, i: int, row: _Row) -> dict[str, float]:
    """The fitted numbers at the i-th ε."""
    fit, at = result.fits[i], (row.node, row.place)
    sin = float(row.sign * fit.sin[at]) + 0.0
    return {"cos": float(fit.cos[at]), "sin": sin, "noise": float(fit.noise[at])}


def _power(result: FitSweep, row: _Row) -> float | None:
    power = float(result.powers[row.node, row.place])
    return None if np.isnan(power) else round(power, 2) + 0.0


def _labelled(result: FitSweep, row: _Row) -> dict[str, object]:
    return {"node": result.nodes[row.node], "mode": {result.nodes[j]: i for j, i in row.mode}}


def json(result: FitSweep, _: Options) -> Iterator[str]:
    """The terms of each fit, and the power of each mode."""
    rows = _rows(result)
    frequencies = dict(zip(result.nodes, result.frequencies.tolist(), strict=True))
    header = {"format": 1, "nodes": result.nodes, "protocol": result.protocol}
    body: dict[str, object] = {"fits": (_fit(result, i, rows) for i in range(len(result.fits)))}
    if result.has_powers:
        body["scaling"] = (_labelled(result, row) | {"power": _power(result, row)} for row in rows)
    return json_chunks(header | {"frequencies": frequencies}, body)


def _fit(result: FitSweep, i: int, rows: list[_Row]) -> str:
    fit = result.fits[i]
    residual = dict(zip(result.nodes, fit.residual.tolist(), strict=True))
    header = {"epsilon": result.epsilons[i], "samples": fit.samples, "condition": fit.condition}
    terms = (_labelled(result, row) | _parts(result, i, row) for row in rows)
    return "".join(json_chunks(header | {"residual": residual}, {"phase": terms})).rstrip()


def csv(result: FitSweep, _: Options) -> Iterator[str]:
    """A row for each mode at each ε."""
    names = "epsilon,node,mode,cos,sin,noise,residual,condition" + ",power" * result.has_powers
    return csv_chunks(names, (map(text_cell, row) for row in _data(result, _rows(result))))


def _data(result: FitSweep, rows: list[_Row]) -> Iterator[list[object]]:
    for i, (epsilon, fit) in enumerate(zip(result.epsilons, result.fits, strict=True)):
        for row in rows:
            data = [epsilon, *(_labelled(result, row) | _parts(result, i, row)).values()]
            data += [float(fit.residual[row.node]), fit.condition]
            if result.has_powers:
                data.append("below the noise" if (p := _power(result, row)) is None else p)
            yield data


def table(result: FitSweep, _: Options) -> Iterator[str]:
    """The modes above the noise, node by node."""
    return chunks(_table(result, _rows(result)))


def _table(result: FitSweep, rows: list[_Row]) -> Iterator[str]:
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


def _node_table(result: FitSweep, i: int, rows: list[_Row]) -> Iterator[str]:
    """The constant, then the modes above the noise, the largest first."""
    constant, *waves = rows
    amplitude, noise = result.amplitudes[i, constant.node], result.fits[i].noise[constant.node]
    clear = [row for row in waves if amplitude[row.place] > noise[row.place]]
    # Amplitudes that agree to six digits keep the order of their modes.
    shown = [constant, *sorted(clear, key=lambda row: -float(f"{amplitude[row.place]:.5e}"))]
    phases = [f"φ_{printable(label)}" for label in result.nodes]
    cells = [("l·φ", f"{'a':>17}", f"{'b':>17}", f"{'noise':>7}", "power of ε")]
    for row in shown:
        cos, sin, level = _parts(result, i, row).values()
        power = _power(result, row) if result.has_powers else None
        last = "below the noise" if power is None else f"{power:10.1f}"
        cells.append((angle(row.mode, phases), f"{cos:.9e}", f"{sin:.9e}", f"{level:.0e}", last))
    yield from columns(cells, "<>>>" + "<" * result.has_powers)
    if hidden := len(rows) - len(shown):
        yield f"  {hidden:,} more {'mode is' if hidden == 1 else 'modes are'} below the noise"
