"""Reconstructions as a table, JSON or CSV."""

import json
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from symred.algebra.modes import Mode, complexity, is_listed, negate
from symred.export.csv_file import text_cell
from symred.export.plain import angle, chunks
from symred.support.messages import printable

if TYPE_CHECKING:
    from symred.numeric.reconstruct import Reconstruction

_dumps = json.JSONEncoder(ensure_ascii=False).encode


class _Row(NamedTuple):
    """One mode of one node under the sign rule, and where the fit keeps it."""

    node: int
    mode: Mode
    place: int
    sign: int


def write(result: "Reconstruction", format: str) -> Iterator[str]:
    """The text, in chunks."""
    lines = {"table": _table, "json": _json, "csv": _csv}[format]
    return chunks(lines(result, _rows(result)))


def _rows(result: "Reconstruction") -> list[_Row]:
    modes = [tuple((j, i) for j, i in enumerate(row) if i) for row in result.modes.tolist()]
    rows = [
        _Row(k, mode, place, 1) if is_listed(mode, k) else _Row(k, negate(mode), place, -1)
        for k in range(len(result.nodes))
        for place, mode in enumerate(modes)
    ]
    return sorted(rows, key=lambda row: (row.node, complexity(row.mode)))


def _parts(result: "Reconstruction", i: int, row: _Row) -> tuple[float, float, float]:
    """cos, sin and noise at the i-th ε."""
    fit, at = result.fits[i], (row.node, row.place)
    return float(fit.cos[at]), float(row.sign * fit.sin[at]) + 0.0, float(fit.noise[at])


def _power(result: "Reconstruction", row: _Row) -> float | None:
    power = float(result.powers[row.node, row.place])
    return None if np.isnan(power) else round(power, 2) + 0.0


def _labelled(result: "Reconstruction", row: _Row) -> dict[str, object]:
    return {"node": result.nodes[row.node], "mode": {result.nodes[j]: i for j, i in row.mode}}


def _json(result: "Reconstruction", rows: list[_Row]) -> Iterator[str]:
    frequencies = dict(zip(result.nodes, result.frequencies.tolist(), strict=True))
    header = {"format": 1, "nodes": result.nodes, "protocol": result._protocol}
    yield _dumps(header | {"frequencies": frequencies})[:-1] + ', "fits": ['
    for i, (epsilon, fit) in enumerate(zip(result.epsilons, result.fits, strict=True)):
        residual = dict(zip(result.nodes, fit.residual.tolist(), strict=True))
        summary = {"epsilon": epsilon, "samples": fit.samples, "condition": fit.condition}
        yield f' {_dumps(summary | {"residual": residual})[:-1]}, "phase": ['
        keys = ("cos", "sin", "noise")
        yield from _entries(
            [
                _labelled(result, r) | dict(zip(keys, _parts(result, i, r), strict=True))
                for r in rows
            ]
        )
        yield " ]}" + "," * (i < len(result.fits) - 1)
    if result._is_sweep:
        yield '], "scaling": ['
        yield from _entries([_labelled(result, r) | {"power": _power(result, r)} for r in rows])
    yield "]}"


def _entries(entries: list[dict[str, object]]) -> Iterator[str]:
    for count, entry in enumerate(entries, start=1):
        yield f"  {_dumps(entry)}" + "," * (count < len(entries))


def _csv(result: "Reconstruction", rows: list[_Row]) -> Iterator[str]:
    yield "epsilon,node,mode,cos,sin,noise,residual,condition" + ",power" * result._is_sweep
    for i, (epsilon, fit) in enumerate(zip(result.epsilons, result.fits, strict=True)):
        for row in rows:
            mode = _dumps(_labelled(result, row)["mode"])
            cells = [epsilon, text_cell(result.nodes[row.node]), text_cell(mode)]
            cells += [*_parts(result, i, row), float(fit.residual[row.node]), fit.condition]
            if result._is_sweep:
                cells.append("below the noise" if (p := _power(result, row)) is None else p)
            yield ",".join(map(str, cells))


def _table(result: "Reconstruction", rows: list[_Row]) -> Iterator[str]:
    yield "dφ_k/dt = Σ a cos(l·φ) + b sin(l·φ), fitted to simulations"
    modes = f"{len(result.modes):,} modes with |l_j| ≤ {abs(result.modes).max()}"
    fitted = modes if len(result.modes) > 1 else "the constant alone"
    yield f"{result._protocol} of {result.fits[0].samples:,} samples; {fitted}"
    if result._is_sweep:
        yield "The constant includes the frequency; its power of ε is that of the frequency shift."
    for i, (epsilon, fit) in enumerate(zip(result.epsilons, result.fits, strict=True)):
        for k, label in enumerate(result.nodes):
            yield ""
            yield (
                f"node {printable(label)} at ε = {epsilon:g}: "
                f"residual {fit.residual[k]:.1e}, condition number {fit.condition:.3g}"
            )
            yield from _node_table(result, i, [row for row in rows if row.node == k])


def _node_table(result: "Reconstruction", i: int, rows: list[_Row]) -> Iterator[str]:
    """The constant, then the modes above the noise, the largest first."""
    constant, *waves = rows
    amplitude, noise = result.amplitudes[i, constant.node], result.fits[i].noise[constant.node]
    clear = [row for row in waves if amplitude[row.place] > noise[row.place]]
    # Amplitudes that agree to six digits keep the order of their modes.
    shown = [constant, *sorted(clear, key=lambda row: -float(f"{amplitude[row.place]:.5e}"))]
    phases = [f"φ_{printable(label)}" for label in result.nodes]
    angles = [angle(row.mode, phases) for row in shown]
    width = max(3, *map(len, angles))
    yield (
        f"  {'l·φ':{width}}  {'a':>17}  {'b':>17}  {'noise':>7}" + "  power of ε" * result._is_sweep
    )
    for row, text in zip(shown, angles, strict=True):
        cos, sin, level = _parts(result, i, row)
        line = f"  {text:{width}}  {cos:17.9e}  {sin:17.9e}  {level:7.0e}"
        if result._is_sweep:
            power = _power(result, row)
            line += "  below the noise" if power is None else f"  {power:10.1f}"
        yield line
    if hidden := len(rows) - len(shown):
        yield f"  {hidden:,} more {'mode is' if hidden == 1 else 'modes are'} below the noise"
