"""Write a sweep as text: a table along one axis, or a small map of two."""

from collections.abc import Iterator
from textwrap import wrap

import numpy as np
from numpy.typing import NDArray

from symred.analysis.records import Axis, Findings, Sweep
from symred.export.plain import WIDTH, columns
from symred.support.arrays import FloatArray, IntArray

#: The size of a map in characters, which fits a usual terminal. Finer grids are thinned out.
_MAP_COLUMNS = 81
_MAP_ROWS = 21


def sweep_lines(found: Findings, sweep: Sweep, digits: int | None) -> Iterator[str]:
    """Yield the lines of the table or the maps, and their legend. `digits` rounds the numbers."""
    if len(found.epsilons) == 1:
        yield f"ε = {found.epsilons[0]:g}"
    yield from _table(sweep, digits) if len(sweep.axes) == 1 else _maps(sweep, digits)


def _legend(text: str) -> list[str]:
    return ["", *wrap(text, WIDTH)]


def _table(sweep: Sweep, digits: int | None) -> Iterator[str]:
    ((name, values),) = sweep.axes
    table = [[name, *(f"{value:.{digits or 10}g}" for value in values)]]
    if sweep.stable is not None:
        table.append(["stable states", *(str(n) if n >= 0 else "" for n in sweep.stable)])
    for heading, rates in (("Re λ", sweep.growth), ("full: Re λ", sweep.full)):
        if rates is not None:
            cells = ("none" if np.isnan(x) else f"{x:.{digits or 6}g}" for x in rates)
            table.append([heading, *cells])
    table.append(["", *("" if is_converged else "?" for is_converged in sweep.converged)])
    yield ""
    yield from columns(list(zip(*table, strict=True)), "<" + ">" * (len(table) - 1))
    meaning = "" if sweep.growth is None else "The state is stable where Re λ is negative. "
    yield from _legend(f"{meaning}A ? marks where the series has not converged.")


def _maps(sweep: Sweep, digits: int | None) -> Iterator[str]:
    if sweep.stable is not None:
        counts = np.where(sweep.stable > 9, "+", sweep.stable.astype(str))
        symbols = np.where(sweep.stable > 0, counts, ".")
        meaning = "A digit counts the stable states, with + for more than 9 and . for none"
    else:
        assert sweep.growth is not None
        symbols = _stability_symbols(sweep.growth)
        meaning = "The state is stable at #, not stable at . and missing at a blank"
    yield from _map(sweep.axes, np.where(sweep.converged, symbols, "?"), digits)
    if sweep.full is not None:
        yield "\nIn the full equations"
        yield from _map(sweep.axes, _stability_symbols(sweep.full), digits)
    yield from _legend(
        f"{meaning}. At ? the series has not converged. JSON and CSV have every value."
    )


def _stability_symbols(growth: FloatArray) -> NDArray[np.str_]:
    return np.where(np.isnan(growth), " ", np.where(growth < 0, "#", "."))


def _map(axes: tuple[Axis, ...], symbols: NDArray[np.str_], digits: int | None) -> Iterator[str]:
    """Yield a character for each point, with the first axis to the right and the second up."""
    across, up = axes
    shown = _thinned(len(across.values), _MAP_COLUMNS)
    rows = _thinned(len(up.values), _MAP_ROWS)[::-1]
    labels = [f"{up.values[row]:.{digits or 4}g}" for row in rows]
    width = max(map(len, [up.name, *labels]))
    yield f"\n  {up.name:>{width}}"
    for label, row in zip(labels, rows, strict=True):
        yield f"  {label:>{width}} |{''.join(symbols[shown, row])}|"
    first, last = (f"{value:.{digits or 6}g}" for value in (across.values[0], across.values[-1]))
    yield f"  {'':{width}}  {across.name} from {first} to {last}"


def _thinned(count: int, most: int) -> IntArray:
    """Return at most `most` evenly spread indices below `count`, with the first and the last."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(int)
