"""Make, finish and save figures. Every plot goes through here, so that all behave alike.

A drawing function asks `panels` for its axes, draws into them, and returns the figure. The public
`plot(path=None, *, ax=None)` methods pass that figure to `delivered`.
"""

import io
import math
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, cast

from symred.support.errors import InputError
from symred.support.messages import quoted, shortened
from symred.support.output import check_writable, write_atomically

if TYPE_CHECKING:
    import numpy as np
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from numpy.typing import NDArray

#: What a caller may pass as `ax`: one `Axes`, or one for each panel.
AxesLike: TypeAlias = "Axes | Sequence[Axes] | NDArray[np.object_] | None"

#: One panel, in inches. The width is that of a column in the journals of the APS.
_PANEL_SIZE = (3.4, 2.6)
#: The room for the labels below the lowest of several small panels, in inches.
_LABEL_HEIGHT = 0.4
#: Dots per inch of a saved bitmap, which is what journals ask for.
_PRINT_RESOLUTION = 300
#: Each format's time stamp, switched off so that two runs give the same bytes.
_WITHOUT_STAMPS: dict[str, dict[str, Any]] = {
    "png": {"Software": None},
    "pdf": {"CreationDate": None},
    "svg": {"Date": None},
    "svgz": {"Date": None},
}


def panels(ax: AxesLike, count: int = 1, columns: int = 1) -> tuple["Figure", list["Axes"]]:
    """Return a figure and `count` axes to draw into: the caller's own, or else new ones.

    New panels are stacked in `columns` columns, each as wide as a column of a journal, unless the
    caller's rcParams set a size for figures.
    """
    import numpy as np
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    if ax is not None:
        given = list(np.ravel(np.array(ax, dtype=object)))
        if len(given) != count or not all(isinstance(axes, Axes) for axes in given):
            wanted = "one matplotlib Axes" if count == 1 else f"{count} Axes, one for each panel"
            raise InputError(f"ax: this plot needs {wanted}")
        # The axes of a subfigure belong to a `SubFigure`, whose own `figure` is the whole one.
        return cast("Figure", given[0].figure.figure), given
    rows = math.ceil(count / columns)
    width, height = _PANEL_SIZE
    size = None if _is_customised("figure.figsize") else (columns * width, rows * height)
    figure = Figure(figsize=size, layout="constrained")
    return figure, [figure.add_subplot(rows, columns, k + 1) for k in range(count)]


def stacked_panels(
    ax: AxesLike, rows: Sequence[tuple[int, float]]
) -> tuple["Figure", list["Axes"]]:
    """Return the same as `panels`, for rows that together are as wide as one column.

    Each row is given as its number of panels, one or two, and its height in inches.
    """
    figure, axes = panels(ax, sum(count for count, _ in rows))
    if ax is None:
        heights = [height for _, height in rows]
        grid = figure.add_gridspec(len(rows), 2, height_ratios=heights)
        places = (
            grid[row, :] if count == 1 else grid[row, column]
            for row, (count, _) in enumerate(rows)
            for column in range(count)
        )
        for panel, place in zip(axes, places, strict=True):
            panel.set_subplotspec(place)
        if not _is_customised("figure.figsize"):
            figure.set_figheight(sum(heights) + _LABEL_HEIGHT)
    return figure, axes


def delivered(figure: "Figure", path: str | os.PathLike[str] | None) -> "Figure":
    """Return the figure ready to show in Jupyter, after saving it if there is a path."""
    if path is not None:
        save_figure(figure, path)
    _enable_inline_display()
    return figure


def check_plot_path(path: str | os.PathLike[str] | None) -> None:
    """Refuse a path that no plot can be saved to, before any work is done."""
    if path is None:
        return
    from matplotlib.backend_bases import FigureCanvasBase

    formats = sorted(FigureCanvasBase.get_supported_filetypes())
    if _format_of(path) not in formats:
        raise InputError(
            f"{path}: a plot's name must end in a format of matplotlib: .{', .'.join(formats)}"
        )
    check_writable(path)


def save_figure(figure: "Figure", path: str | os.PathLike[str]) -> None:
    """Write the figure in the format of the path's suffix, with the same bytes each time."""
    import matplotlib

    check_plot_path(path)
    format, buffer = _format_of(path), io.BytesIO()
    options: dict[str, Any] = {}
    if format in _WITHOUT_STAMPS:
        options["metadata"] = _WITHOUT_STAMPS[format]
    if not _is_customised("savefig.dpi") and not _is_customised("figure.dpi"):
        options["dpi"] = _PRINT_RESOLUTION
    try:
        # Without a salt, the identifiers in an SVG file are random.
        with matplotlib.rc_context({"svg.hashsalt": "symred"}):
            figure.savefig(buffer, format=format, **options)
    except (RuntimeError, OSError, ValueError) as error:
        if format != "pgf" and not matplotlib.rcParams["text.usetex"]:
            raise
        reason = "the format pgf" if format == "pgf" else "text.usetex in your matplotlib settings"
        first_line = shortened(str(error).strip().partition("\n")[0])
        raise InputError(
            f"{path}: {reason} needs a working TeX, which failed: {quoted(first_line)}"
        ) from None
    write_atomically(path, [buffer.getvalue()])


def _format_of(path: str | os.PathLike[str]) -> str:
    return Path(path).suffix.lower().removeprefix(".")


def _is_customised(setting: str) -> bool:
    """Return whether the caller's rcParams change this setting from matplotlib's default."""
    import matplotlib

    key: Any = setting  # matplotlib's own type for keys differs between its versions
    return bool(matplotlib.rcParams[key] != matplotlib.rcParamsDefault[key])


def _enable_inline_display() -> None:
    """Let Jupyter show figures, which it otherwise learns only when pyplot first makes one."""
    ipython = sys.modules.get("IPython")
    if ipython is not None and getattr(ipython.get_ipython(), "kernel", None) is not None:
        from matplotlib import pyplot

        pyplot.close(pyplot.figure())
