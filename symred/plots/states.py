"""Draw what `states` found: a state's eigenvalues, branches of states, or an Arnold tongue."""

from itertools import pairwise, product

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from symred.analysis.pade import resummed
from symred.analysis.records import Findings, StateSeries, is_settled
from symred.plots.axes import add_legend
from symred.plots.branches import draw_angles, draw_frequencies
from symred.plots.figures import AxesLike, panels
from symred.plots.labels import EPSILON, axis_label
from symred.plots.sweeps import STABLE_FILL, draw_sweep
from symred.support.errors import InputError
from symred.support.spelling import option

#: Points on each curve of an eigenvalue, which is enough for it to look smooth.
_CURVE_POINTS = 300
#: The most eigenvalues that are drawn. Those of a large ring would only fill the panel.
_MAX_CURVES = 24
#: The relative error that Padé approximants may assume in the coefficients of a series.
_ROUND_OFF = 1e-12
#: The axis of ε extends to this multiple of each change of stability, so that none is at its edge.
_BEYOND_CHANGE = 1.3


def states_figure(found: Findings, at_many_epsilons: Findings, ax: AxesLike) -> Figure:
    """Draw an answer. Branches and tongues are drawn from the same answer at many values of ε."""
    if found.series and found.series.critical is None:
        raise InputError(f"a plot needs numbers; use {option('values')} for the parameters")
    if found.series or found.parameter or found.sweep:
        figure, (axes,) = panels(ax)
        if found.series:
            _eigenvalues(axes, found.series)
        elif found.sweep:
            draw_sweep(axes, found, found.sweep)
        else:
            _tongue(axes, found, at_many_epsilons)
        return figure
    if not any(at_many_epsilons.swept_states):
        raise InputError("no locked state was found, so there is nothing to plot")
    figure, all_axes = panels(ax, 1 if isinstance(ax, Axes) else 2)
    epsilons = np.array(at_many_epsilons.epsilons)
    handles = draw_angles(all_axes[0], at_many_epsilons, epsilons)
    for axes in all_axes[1:]:
        handles += draw_frequencies(axes, at_many_epsilons, epsilons)
    for axes in all_axes:
        axes.set(xlabel=EPSILON, xlim=(min(0, epsilons[0]), max(0, epsilons[-1])))
    add_legend(all_axes[0], handles)
    return figure


def _eigenvalues(axes: Axes, series: StateSeries) -> None:
    """Draw each Re λ as a plain series and resummed, with the critical ε."""
    if not series.eigenvalues:
        raise InputError("a single oscillator has no eigenvalue to plot")
    rates = np.unique(np.array([value.re for value in series.eigenvalues], dtype=float), axis=0)
    rates = rates[rates.any(axis=1)]
    if len(rates) > _MAX_CURVES:
        rates = rates[np.linspace(0, len(rates) - 1, _MAX_CURVES).round().astype(int)]
    curves = [resummed(row, _ROUND_OFF * abs(row)) for row in rates]
    estimates = [each for each in series.critical or () if each.error < abs(each.epsilon)]
    changes = [branch.change for branch in series.branches if branch.change is not None]
    unit = min((curve.unit for curve in curves), default=1)
    marked = [*changes, *(each.epsilon for each in estimates)]
    ends = [-unit / 4, unit, *(_BEYOND_CHANGE * epsilon for epsilon in marked)]
    epsilons = np.union1d(np.linspace(min(ends), max(ends), _CURVE_POINTS), 0)

    handles, heights = [], [0.0]
    for row, curve in zip(rates, curves, strict=True):
        valid = epsilons[(-curve.nearest_pole(-1) < epsilons) & (epsilons < curve.nearest_pole(1))]
        plain = np.polynomial.polynomial.polyval(epsilons, row)
        heights += np.percentile(curve(valid), [5, 95]).tolist()
        handles = axes.plot(valid, curve(valid), "C0", label="resummed")
        handles += axes.plot(epsilons, plain, "C1:", label="series", scaley=False)
    if curves:  # near a pole, the curves would dwarf everything else
        axes.set_ylim(min(heights) - np.ptp(heights) / 4, max(heights) + np.ptp(heights) / 4)
    axes.axhline(0, color="0.5", linewidth=0.5)
    marks = [
        axes.errorbar(
            each.epsilon,
            0,
            xerr=each.error,
            fmt="C0o",
            markersize=4,
            fillstyle="full" if is_settled(each) else "none",
            label=r"critical $\varepsilon$",
        )
        for each in estimates
    ]
    full = axes.plot(changes, [0] * len(changes), "C3x", label="full equations") if changes else []
    add_legend(axes, [*handles, *marks[:1], *full])
    axes.set(xlabel=EPSILON, ylabel=r"Re $\lambda$", xlim=epsilons[[0, -1]])


def _tongue(axes: Axes, found: Findings, at_many_epsilons: Findings) -> None:
    """Fill the region of locking, and mark the ends that the table lists."""
    left, right = found.searched
    levels: dict[float, list[tuple[float, float]]] = {e: [] for e in at_many_epsilons.epsilons}
    for epsilon, start, end in at_many_epsilons.ranges:
        levels[epsilon].append((left if start is None else start, right if end is None else end))
    for (bottom, below), (top, above) in pairwise(levels.items()):
        pairs = list(zip(below, above, strict=False))
        if len(below) != len(above):  # ranges merge, or are born
            pairs = [(a, b) for a, b in product(below, above) if a[0] < b[1] and b[0] < a[1]]
        for pair in pairs:
            axes.fill_betweenx([bottom, top], *np.transpose(pair), color=STABLE_FILL)
    points = [(x, each.epsilon) for each in found.ranges for x in each[1:] if x is not None]
    label = f"order {found.expansion.order}"
    handles = axes.plot(*np.reshape(points, (-1, 2)).T, "C0o", markersize=4, label=label)
    if full := [(x, each.epsilon) for each, part in found.full_ranges.items() for x in part or ()]:
        handles += axes.plot(*np.transpose(full), "C3x", label="full equations")
    add_legend(axes, [Patch(color=STABLE_FILL, label="locked"), *handles])
    if ends := [x for spans in levels.values() for span in spans for x in span]:
        margin = (max(ends) - min(ends)) / 5  # the search may have gone far beyond
        left, right = max(left, min(ends) - margin), min(right, max(ends) + margin)
    axes.set(xlabel=axis_label(str(found.parameter)), ylabel=EPSILON, xlim=(left, right))
    axes.set_ylim(min(0, *levels) * 1.05, max(0, *levels) * 1.05)
