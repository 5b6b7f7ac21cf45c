"""Draw a sweep: a stability diagram in two quantities, or a growth rate or branches along one."""

from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm
from matplotlib.container import Container
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from symred.analysis.records import Axis, Findings, Sweep
from symred.export.latex.names import symbol
from symred.plots.branches import draw_angles
from symred.plots.labels import node_name
from symred.support.arrays import BoolArray, FloatArray

EPSILON = r"$\varepsilon$"
#: The colours of regions. They differ in brightness too, so that they survive printing in grey.
STABLE_FILL = "#9ecae1"
_UNSTABLE_FILL = "#fee8d8"
_DOUBT = {"hatch": "////", "edgecolor": "0.55", "facecolor": "none", "linewidth": 0}


def axis_label(name: str) -> str:
    """Return the label of a parameter's axis, as mathematics if matplotlib can set it."""
    if name == "epsilon":
        return EPSILON
    if "text" not in (tex := symbol(name)):  # matplotlib's own mathematics lacks those commands
        return f"${tex}$"
    return node_name(name)


def add_legend(axes: Axes, keys: Sequence[Artist | Container]) -> None:
    """Put a legend above the axes, where it hides nothing and still fits one column."""
    if keys:
        axes.legend(
            handles=list(keys),
            loc="lower center",
            bbox_to_anchor=(0.5, 1),
            ncols=2 if len(keys) == 4 else 3,
            frameon=False,
            fontsize="small",
            handlelength=1.4,
            handletextpad=0.4,
            columnspacing=0.8,
            borderaxespad=0.1,
        )


def draw_sweep(axes: Axes, found: Findings, sweep: Sweep) -> None:
    """Draw the diagram that suits this sweep, and hatch where the series has not converged."""
    order = f"order {found.expansion.order}"
    across, *others = sweep.axes
    if others:
        keys = (
            _draw_counts(axes, sweep) if sweep.growth is None else _draw_regions(axes, sweep, order)
        )
        axes.set_ylabel(axis_label(others[0].name))
    elif sweep.growth is None:
        keys = draw_angles(axes, found, across.values)
    else:
        keys = _draw_growth(axes, across.values, sweep.growth, sweep.full, order)
    axes.set_xlabel(axis_label(across.name))
    if not sweep.converged.all():
        _hatch(axes, sweep.axes, ~sweep.converged)
        keys.append(Patch(**_DOUBT, label="not converged"))  # type: ignore[arg-type]
    add_legend(axes, keys)


def _draw_growth(
    axes: Axes, values: FloatArray, growth: FloatArray, full: FloatArray | None, order: str
) -> list[Artist]:
    keys: list[Artist] = [*axes.plot(values, growth, "C0", label=order)]
    if full is not None:
        keys += axes.plot(values, full, "C3--", label="full equations")
    axes.axhline(0, color="0.5", linewidth=0.5)
    axes.margins(x=0)
    axes.set_ylabel(r"Re $\lambda$")
    return keys


def _draw_regions(axes: Axes, sweep: Sweep, order: str) -> list[Artist]:
    """Colour where one state is stable and where not, and draw the boundary of each model."""
    assert sweep.growth is not None
    x, y, growth = _for_contours(sweep.axes, _per_epsilon(sweep.axes, sweep.growth))
    signed = _with_missing_as_unstable(growth)
    axes.contourf(x, y, np.isfinite(growth).astype(float), [0.5, 1.5], colors=[_UNSTABLE_FILL])
    axes.contourf(x, y, signed, [min(-1, 2 * signed.min()), 0], colors=[STABLE_FILL])
    keys: list[Artist] = [Patch(color=STABLE_FILL, label="stable")]
    if (growth >= 0).any():
        keys.append(Patch(color=_UNSTABLE_FILL, label="not stable"))
    boundaries = [(signed, "C0", "solid", order)]
    if sweep.full is not None:
        full = _for_contours(sweep.axes, _per_epsilon(sweep.axes, sweep.full))[2]
        boundaries.append((_with_missing_as_unstable(full), "C3", "dashed", "full equations"))
    for rates, colour, style, label in boundaries:
        if rates.min() < 0 < rates.max():
            axes.contour(x, y, rates, [0], colors=colour, linestyles=style)
            keys += axes.plot([], [], color=colour, linestyle=style, label=label)
    return keys


def _draw_counts(axes: Axes, sweep: Sweep) -> list[Artist]:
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


def _hatch(axes: Axes, swept: Sequence[Axis], is_doubtful: BoolArray) -> None:
    if len(swept) == 1:
        values, transform = swept[0].values, axes.get_xaxis_transform()
        cells = np.repeat(np.r_[values[0], (values[:-1] + values[1:]) / 2, values[-1]], 2)[1:-1]
        where = np.repeat(is_doubtful, 2).tolist()
        axes.fill_between(cells, 0, 1, where=where, transform=transform, **_DOUBT)  # type: ignore[arg-type]
        return
    x, y, doubt = _for_contours(swept, is_doubtful.astype(float))
    region = axes.contourf(x, y, doubt, [0.5, 1.5], colors="none", hatches=[_DOUBT["hatch"]])
    region.set(edgecolor=_DOUBT["edgecolor"], linewidth=0)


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
            ascending, places = (
                ascending + np.array([-0.01, 0.01]) * (abs(ascending) or 1),
                places[[0, 0]],
            )
        coordinates.append(ascending)
        table = table.take(places, axis=axis)
    return coordinates[0], coordinates[1], table.T
