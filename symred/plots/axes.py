"""Pieces that several figures draw into their axes: legends, scales and notices."""

from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.container import Container
from matplotlib.ticker import LogLocator, NullFormatter

from symred.support.arrays import FloatArray


def add_legend(axes: Axes, handles: Sequence[Artist | Container]) -> None:
    """Put a legend above the axes, where it hides nothing and still fits one column."""
    if handles:
        axes.legend(
            handles=list(handles),
            loc="lower center",
            bbox_to_anchor=(0.5, 1),
            ncols=2 if len(handles) == 4 else 3,
            frameon=False,
            fontsize="small",
            handlelength=1.4,
            handletextpad=0.4,
            columnspacing=0.8,
            borderaxespad=0.1,
        )


def positive(values: FloatArray) -> FloatArray:
    """Return the values with NaN in the place of those that logarithmic axes cannot show."""
    return np.where((values > 0) & (values < np.inf), values, np.nan)


def logarithmic_axes(axes: Axes) -> None:
    """Make both axes logarithmic, with a few plain numbers along that of ε."""
    axes.set(xscale="log", yscale="log")
    low, high = axes.get_xlim()
    if high > 3 * low:
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 50 * low else (1,)))
    else:
        axes.set_xticks(sorted({float(f"{x:.2g}") for x in np.geomspace(low, high, 9)[1::3]}))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter(NullFormatter())


def say_empty(axes: Axes, reason: str) -> None:
    """Write why the axes have nothing to show."""
    axes.set(xticks=[], yticks=[])
    axes.text(0.5, 0.5, reason, ha="center", va="center", transform=axes.transAxes)
