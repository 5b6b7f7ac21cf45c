"""Draw a verification: the error of each order against ε, on logarithmic axes."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from symred.plots.axes import logarithmic_axes, positive, say_empty
from symred.plots.figures import AxesLike, panels
from symred.validation.report import Report

#: Of more orders than this, an evenly spaced choice is drawn, so that the legend fits.
_MAX_ORDERS = 6
#: The plot spans these factors below the shortest range of validity, and above the longest.
_MARGIN_BELOW = 10
_MARGIN_ABOVE = 3
#: It spans these factors below and above the tolerance. Simulations resolve little more.
_ERROR_BELOW = 1e7
_ERROR_ABOVE = 1e3


def verification_figure(report: Report, ax: AxesLike = None) -> Figure:
    """Draw each order's omitted terms as a line, and its error in simulations as dots."""
    figure, (axes,) = panels(ax)
    validity, tolerance = report.validity, report.tolerance
    limits = [x for x in validity.limits if 0 < x < np.inf] or [float(np.median(validity.epsilons))]
    low, high = min(limits) / _MARGIN_BELOW, max(limits) * _MARGIN_ABOVE
    shown = (validity.epsilons > low) & (validity.epsilons < high)
    epsilons = validity.epsilons[shown]
    estimated, simulated = positive(validity.estimated[shown]), positive(validity.simulated[shown])
    axes.set(xlabel=r"$\varepsilon$", ylabel=r"largest error in $d\varphi/dt$")
    if np.isnan(estimated).all() and np.isnan(simulated).all():
        say_empty(axes, "no error above the noise")
        return figure

    handles = []
    for n in np.unique(np.linspace(0, report.order - 1, _MAX_ORDERS).round().astype(int)):
        (line,) = axes.plot(epsilons, estimated[:, n], label=f"order {n + 1}")
        axes.plot(epsilons, simulated[:, n], "o", color=line.get_color(), markersize=3)
        handles.append(line)
    if not np.isnan(simulated).all():
        dot = Line2D([], [], color="grey", marker="o", markersize=3, ls="", label="simulated")
        handles.append(dot)
    handles.append(axes.axhline(tolerance, color="grey", linestyle=":", label="tolerance"))
    logarithmic_axes(axes)
    smallest = float(np.nanmin([estimated, simulated]))
    bottom = min(max(smallest, tolerance / _ERROR_BELOW), tolerance / 10)
    axes.set_ylim(bottom, tolerance * _ERROR_ABOVE)
    axes.legend(
        handles=handles, fontsize="x-small", frameon=False, handlelength=1.4, labelspacing=0.25
    )
    return figure
