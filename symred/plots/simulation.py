"""Draw a simulation: phase differences for a few nodes, or the order parameter for many."""

from collections.abc import Callable
from itertools import cycle
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.typing import LineStyleType

from symred.plots.figures import AxesLike, panels
from symred.plots.labels import phase_symbol
from symred.simulation.record import Run
from symred.support.arrays import FloatArray

#: With more oscillators than this, their differences would crowd one panel.
_MAX_OSCILLATORS = 5
#: A difference that drifts further than this, five turns, would hide the gaps between the curves.
_MAX_DRIFT = 10 * np.pi
#: The line styles of the orders, the highest first.
_DASHES: tuple[LineStyleType, ...] = ("--", ":", "-.", (0, (4, 1, 1, 1, 1, 1)))
#: The full equations are a wide pale band, so that the orders stay visible on top of them.
_BAND_WIDTH = 2.5
_LINE_WIDTH = 1.0


class _Quantity(NamedTuple):
    """One function of time that is drawn for the full equations and for each order."""

    label: str
    of_phases: Callable[[FloatArray], FloatArray]


def simulation_figure(run: Run, ax: AxesLike = None) -> Figure:
    """Draw the full equations beside each order."""
    figure, (axes,) = panels(ax)
    quantities = _quantities(run)
    dashes = dict(zip(reversed(list(run.orders)), cycle(_DASHES)))
    if len(quantities) == 1:  # colours are then free to tell the orders apart
        (quantity,) = quantities
        full = quantity.of_phases(run.full)
        axes.plot(run.times, full, color="0.7", linewidth=_BAND_WIDTH, label="full")
        for n, phases in run.orders.items():
            values = quantity.of_phases(phases)
            axes.plot(run.times, values, ls=dashes[n], linewidth=_LINE_WIDTH, label=f"order {n}")
        axes.set_ylabel(quantity.label)
        handles = list(axes.lines[-len(run.orders) - 1 :])
    else:
        colours = [_draw_in_one_colour(axes, run, quantity, dashes) for quantity in quantities]
        styles = [Line2D([], [], color="0.7", linewidth=_BAND_WIDTH, label="full")]
        styles += [
            Line2D([], [], color="0.3", ls=dashes[n], linewidth=_LINE_WIDTH, label=f"order {n}")
            for n in run.orders
        ]
        # Blank entries give the colours and the styles a column of the legend each.
        blanks = [Line2D([], [], ls="", label=" ")] * max(len(colours), len(styles))
        handles = colours + blanks[len(colours) :] + styles + blanks[len(styles) :]
        axes.set_ylabel("phase difference")
    axes.set(xlabel="$t$", xlim=(0, run.times[-1]))
    axes.legend(
        handles=handles,
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        ncols=min(len(handles), 4) if len(quantities) == 1 else 2,
        fontsize="x-small",
        frameon=False,
        borderaxespad=0.1,
        columnspacing=1,
        labelspacing=0.2,
    )
    return figure


def _draw_in_one_colour(
    axes: Axes, run: Run, quantity: _Quantity, dashes: dict[int, LineStyleType]
) -> Line2D:
    """Draw all curves of one quantity, and return its entry for the legend."""
    (band,) = axes.plot(run.times, quantity.of_phases(run.full), linewidth=_BAND_WIDTH, alpha=0.35)
    colour = band.get_color()
    for n, phases in run.orders.items():
        values = quantity.of_phases(phases)
        axes.plot(run.times, values, color=colour, ls=dashes[n], linewidth=_LINE_WIDTH)
    return Line2D([], [], color=colour, label=quantity.label)


def _quantities(run: Run) -> list[_Quantity]:
    """Choose what to draw. Differences are from the first drive, if there is one."""
    oscillators = len(run.nodes) - run.drives
    if oscillators > _MAX_OSCILLATORS:

        def order_parameter(phases: FloatArray) -> FloatArray:
            return np.asarray(abs(np.exp(1j * phases[:oscillators]).mean(axis=0)))

        return [_Quantity("order parameter $R$", order_parameter)]
    if len(run.nodes) == 1:
        return [_difference(run, 0, None)]
    reference = oscillators if run.drives else _first_of_largest_cluster(run)
    return [_difference(run, k, reference) for k in range(oscillators) if k != reference]


def _first_of_largest_cluster(run: Run) -> int:
    """Return the first of the nodes from which the fewest others drift away.

    In a star with a detuned hub this is a leaf, so that the figure shows whether the leaves lock.
    """
    advance = run.full[:, -1] - run.full[:, 0]
    return int((abs(advance[:, None] - advance) > _MAX_DRIFT).sum(axis=1).argmin())


def _difference(run: Run, k: int, reference: int | None) -> _Quantity:
    """Return φ_k − φ_reference. If that drifts far, subtract the full equations' mean drift."""

    def difference(phases: FloatArray) -> FloatArray:
        return np.asarray(phases[k] if reference is None else phases[k] - phases[reference])

    label = phase_symbol(run.nodes[k])
    if reference is not None:
        label += f" - {phase_symbol(run.nodes[reference])}"
    full, drift = difference(run.full), 0.0
    if abs(full[-1] - full[0]) > _MAX_DRIFT:
        # Without the transient, nodes that lock to each other get the same drift.
        mean = float(difference(run.frequencies(run.full)))
        # The label must give the very number that is used, and rounding may leave 0.5 rad of drift.
        drift = round(mean, max(0, int(np.ceil(np.log10(run.times[-1])))))
        sign, size = "-" if drift > 0 else "+", np.format_float_positional(abs(drift), trim="-")
        label += rf" {sign} {size}\,t"
    return _Quantity(f"${label}$", lambda phases: difference(phases) - drift * run.times)
