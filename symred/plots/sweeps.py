"""Draw a sweep: a stability diagram in two quantities, or a growth rate or branches along one."""

from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from symred.analysis.records import Axis, Findings, Sweep
from symred.plots.axes import add_legend
from symred.plots.branches import draw_angles
from symred.plots.labels import axis_label
from symred.support.arrays import BoolArray, FloatArray

#: The colours of regions. They differ in brightness too, so that they survive printing in grey.
STABLE_FILL = "#9ecae1"
_UNSTABLE_FILL = "#fee8d8"
#: The hatching that marks where the series has not converged.
_HATCH = "////"
_HATCH_COLOUR = "0.55"


def draw_sweep(axes: Axes, found: Findings, sweep: Sweep) -> None:
    """Draw the diagram that suits this sweep, and hatch where the series has not converged."""
    order = f"order {found.expansion.order}"
    across, *others = sweep.axes
    if others:
        handles = (
            _draw_counts(axes, sweep) if sweep.growth is None else _draw_regions(axes, sweep, order)
        )
        axes.set_ylabel(axis_label(others[0].name))
    elif sweep.growth is None:
        handles = draw_angles(axes, found, across.values)
    else:
        handles = _draw_growth(axes, across.values, sweep.growth, sweep.full, order)
    axes.set_xlabel(axis_label(across.name))
    if not sweep.converged.all():
        _hatch(axes, sweep.axes, ~sweep.converged)
        hatched = Patch(hatch=_HATCH, edgecolor=_HATCH_COLOUR, facecolor="none", linewidth=0)
        hatched.set_label("not converged")
        handles.append(hatched)
    add_legend(axes, handles)


def _draw_growth(
    axes: Axes, values: FloatArray, growth: FloatArray, full: FloatArray | None, order: str
) -> list[Artist]:
    """Draw one state's growth rate along the only axis."""
    handles: list[Artist] = [*axes.plot(values, growth, "C0", label=order)]
    if full is not None:
        handles += axes.plot(values, full, "C3--", label="full equations")
    axes.axhline(0, color="0.5", linewidth=0.5)
    axes.margins(x=0)
    axes.set_ylabel(r"Re $\lambda$")
    return handles


def _draw_regions(axes: Axes, sweep: Sweep, order: str) -> list[Artist]:
    """Colour where one state is stable and where not, and draw the boundary of each model."""
    assert sweep.growth is not None
    x, y, growth = _for_contours(sweep.axes, _per_epsilon(sweep.axes, sweep.growth))
    signed = _with_missing_as_unstable(growth)
    axes.contourf(x, y, np.isfinite(growth).astype(float), [0.5, 1.5], colors=[_UNSTABLE_FILL])
    axes.contourf(x, y, signed, [min(-1, 2 * signed.min()), 0], colors=[STABLE_FILL])
    handles: list[Artist] = [Patch(color=STABLE_FILL, label="stable")]
    if (growth >= 0).any():
        handles.append(Patch(color=_UNSTABLE_FILL, label="not stable"))
    boundaries = [(signed, "C0", "solid", order)]
    if sweep.full is not None:
        full = _for_contours(sweep.axes, _per_epsilon(sweep.axes, sweep.full))[2]
        boundaries.append((_with_missing_as_unstable(full), "C3", "dashed", "full equations"))
    for rates, colour, style, label in boundaries:
        if rates.min() < 0 < rates.max():
            axes.contour(x, y, rates, [0], colors=colour, linestyles=style)
            handles += axes.plot([], [], color=colour, linestyle=style, label=label)
    return handles


def _draw_counts(axes: Axes, sweep: Sweep) -> list[Artist]:
    """Colour each point by its number of stable states. A colour bar replaces the legend."""
    assert sweep.stable is not None
    x, y, counts = _for_contours(sweep.axes, np.where(sweep.stable < 0, np.nan, sweep.stable))
    most = max(1, int(sweep.stable.max()))
    colours = colormaps["Blues"].resampled(most + 2)
    norm = BoundaryNorm(np.arange(most + 2) - 0.5, most + 1)
    mesh = axes.pcolormesh(
        x, y, counts, cmap=colours, norm=norm, shading="nearest", rasterized=True
    )
    axes.set(xlim=x[[0, -1]], ylim=y[[0, -1]])
    bar = axes.figure.colorbar(
        mesh, ax=axes, label="stable states", ticks=MaxNLocator(integer=True)
    )
    bar.minorticks_off()
    return []


def _hatch(axes: Axes, swept: Sequence[Axis], is_unconverged: BoolArray) -> None:
    """Hatch the points of a sweep at which the series has not converged."""
    if len(swept) == 1:
        values, transform = swept[0].values, axes.get_xaxis_transform()
        edges = np.r_[values[0], (values[:-1] + values[1:]) / 2, values[-1]]
        cells = np.repeat(edges, 2)[1:-1]  # the left and the right edge of each point's cell
        where = np.repeat(is_unconverged, 2).tolist()
        band = axes.fill_between(cells, 0, 1, where=where, transform=transform, facecolor="none")
        band.set(hatch=_HATCH, edgecolor=_HATCH_COLOUR, linewidth=0)
        return
    x, y, mask = _for_contours(swept, is_unconverged.astype(float))
    region = axes.contourf(x, y, mask, [0.5, 1.5], colors="none", hatches=[_HATCH])
    region.set(edgecolor=_HATCH_COLOUR, linewidth=0)


def _per_epsilon(swept: Sequence[Axis], growth: FloatArray) -> FloatArray:
    """Return the growth over |ε|, whose contours stay smooth down to ε = 0.

    At ε = 0 itself every state is neutral, so the nearest ε stands in for it.
    """
    name, epsilons = swept[1]
    if name != "epsilon":
        return growth
    is_zero = epsilons == 0
    scaled = growth / np.where(is_zero, 1, abs(epsilons))
    weakest = np.where(is_zero, np.inf, abs(epsilons)).argmin()
    scaled[:, is_zero] = np.where(np.isnan(growth[:, is_zero]), np.nan, scaled[:, [weakest]])
    return np.asarray(scaled)


def _with_missing_as_unstable(growth: FloatArray) -> FloatArray:
    """Return the growth with a positive value wherever the state is missing or neutral.

    The value is the largest size among the neighbours, which puts the boundary between the points.
    A zero next to a positive growth is different: it lies on the boundary itself, and is kept.
    """
    padded = np.pad(np.nan_to_num(growth), 1)
    neighbours = np.array(
        [padded[2:, 1:-1], padded[:-2, 1:-1], padded[1:-1, 2:], padded[1:-1, :-2]]
    )
    nearby = abs(neighbours).max(axis=0)
    is_neutral = (growth == 0) & (neighbours.max(axis=0) <= 0)
    return np.where(np.isnan(growth) | is_neutral, np.where(nearby > 0, nearby, 1), growth)


def _for_contours(
    swept: Sequence[Axis], table: FloatArray
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Return ascending x and y, and the table by y and x. A single value becomes a narrow band."""
    coordinates = []
    for axis, (_, values) in enumerate(swept):
        ascending, places = np.unique(values, return_index=True)
        if len(ascending) == 1:
            ascending = ascending + np.array([-0.01, 0.01]) * (abs(ascending) or 1)
            places = places[[0, 0]]
        coordinates.append(ascending)
        table = table.take(places, axis=axis)
    return coordinates[0], coordinates[1], table.T
