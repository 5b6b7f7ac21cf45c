"""Draw a reconstruction: the amplitudes of the fitted modes, with the important ones named."""

from dataclasses import replace
from itertools import cycle, zip_longest

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from symred.export.reconstruction import ListedMode, listed_modes
from symred.numeric.reconstruct import FitSweep
from symred.plots.axes import logarithmic_axes, positive, say_empty
from symred.plots.figures import AxesLike, panels
from symred.plots.labels import mode_label, node_name
from symred.support.arrays import FloatArray

#: Modes that get a name: as many as a legend, or the side of a ranking, holds legibly.
_NAMED_IN_LEGEND = 6
_NAMED_IN_RANKING = 10
#: A slope within this of an integer is written as that integer.
_SLOPE_TOLERANCE = 0.3
#: A mode can contain every node's name, so longer names would not fit in a column.
_MAX_NAME_LENGTH = 5
_MARKERS = "os^vD<"


def reconstruction_figure(result: FitSweep, ax: AxesLike = None) -> Figure:
    """Draw the amplitudes against ε or, if there is only one ε, rank the modes by amplitude."""
    figure, (axes,) = panels(ax)
    amplitudes = positive(np.where(result.amplitudes > result.noise, result.amplitudes, 0))
    at_largest = amplitudes[np.argmax(np.abs(result.epsilons))]
    modes = [row for row in listed_modes(result) if at_largest[row.node, row.place] > 0]
    # Rounding keeps modes of equal size in their listed order, whatever the round-off.
    modes.sort(key=lambda row: -float(f"{at_largest[row.node, row.place]:.5e}"))
    result, key = _with_short_names(result)
    if not modes:
        say_empty(axes, "no mode above the noise")
    elif result.has_powers:
        _scaling(axes, result, amplitudes, modes)
    else:
        _ranking(axes, result, at_largest, modes[:_NAMED_IN_RANKING])
    if modes and key:
        axes.annotate(key, (1, 1.02), xycoords="axes fraction", ha="right", fontsize="x-small")
    return figure


def _with_short_names(result: FitSweep) -> tuple[FitSweep, str]:
    """Replace long names of nodes by numbers, and return the key to those numbers too."""
    if max(map(len, result.nodes)) <= _MAX_NAME_LENGTH:
        return result, ""
    numbers = tuple(str(k + 1) for k in range(len(result.nodes)))
    entries = [f"{k + 1}: {node_name(label)}" for k, label in enumerate(result.nodes)]
    lines = (", ".join(entries[k : k + 3]) for k in range(0, len(entries), 3))
    return replace(result, nodes=numbers), "\n".join(lines)


def _scaling(axes: Axes, result: FitSweep, amplitudes: FloatArray, modes: list[ListedMode]) -> None:
    """Draw every mode against ε. `modes` lists the largest first."""
    ascending = np.argsort(np.abs(result.epsilons), kind="stable")
    epsilons, amplitudes = positive(np.abs(result.epsilons))[ascending], amplitudes[ascending]
    named = _largest_of_each_power(result, modes)
    for row, marker in zip(named, cycle(_MARKERS)):
        label = _name(result, row) + _power_label(result.powers[row.node, row.place])
        values = amplitudes[:, row.node, row.place]
        axes.plot(
            epsilons, values, marker=marker, markersize=4, fillstyle="none", lw=1, label=label
        )
    smallest = min(np.nanmin(amplitudes[:, row.node, row.place]) for row in named)
    if others := [row for row in modes if row not in named]:
        curves = np.column_stack([amplitudes[:, row.node, row.place] for row in others])
        lines = axes.plot(epsilons, curves, color="0.85", linewidth=0.5, zorder=1)
        lines[0].set_label("other modes")
    logarithmic_axes(axes)
    axes.set(xlabel=r"$\varepsilon$", ylabel="amplitude of the mode")
    # The lower part is kept free of named curves, for the legend.
    largest = float(np.nanmax(amplitudes))
    axes.set_ylim(smallest / max(largest / smallest, 10) ** 0.85, 3 * largest)
    style = {"edgecolor": "none", "framealpha": 1, "labelspacing": 0.1, "borderpad": 0.2}
    axes.legend(loc="lower right", fontsize="x-small", borderaxespad=0.2, **style)


def _largest_of_each_power(result: FitSweep, modes: list[ListedMode]) -> list[ListedMode]:
    """Choose the modes to name: the largest of each power of ε, then the second largest, ..."""
    groups: dict[float, list[ListedMode]] = {}
    for row in modes:
        power = np.nan_to_num(result.powers[row.node, row.place].round(), nan=np.inf)
        groups.setdefault(float(power), []).append(row)
    # No term grows more slowly than ε. Such a slope comes from leakage, or from two orders that
    # nearly cancel, so those modes come last.
    powers = sorted(groups, key=lambda power: (power < 1, power))
    lowest = [groups[power] for power in powers[: _NAMED_IN_LEGEND // 2]]
    chosen = [row for rank in zip_longest(*lowest) for row in rank if row is not None]
    return [row for row in modes if row in chosen[:_NAMED_IN_LEGEND]]


def _ranking(axes: Axes, result: FitSweep, amplitudes: FloatArray, modes: list[ListedMode]) -> None:
    """Draw the amplitudes at one ε as a list, with the largest at the top."""
    sizes = [amplitudes[row.node, row.place] for row in modes]
    axes.plot(sizes, range(len(modes)), "o", markersize=4)
    axes.set_yticks(range(len(modes)), [_name(result, row) for row in modes], fontsize="x-small")
    axes.set_ylim(len(modes) - 0.5, -0.5)
    axes.set_xscale("log")
    axes.set_xlim(min(sizes) / 4, max(sizes) * 4)
    axes.set_xlabel(rf"amplitude at $\varepsilon = {max(result.epsilons, key=abs):g}$")
    axes.grid(axis="y", color="0.9")


def _name(result: FitSweep, row: ListedMode) -> str:
    mode = mode_label(row.mode, result.nodes) if row.mode else "frequency shift"
    return f"node {node_name(result.nodes[row.node])}: {mode}"


def _power_label(power: float) -> str:
    if np.isnan(power):
        return ""
    shown = round(power) if abs(power - round(power)) < _SLOPE_TOLERANCE else f"{power:.1f}"
    return rf", $\propto\varepsilon^{{{shown}}}$"
