"""Log-log plots against ε, after the figures of Gengel et al."""

import os

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullFormatter

from symred.numeric.field import Array
from symred.numeric.reconstruct import FitSweep
from symred.plots.figures import save_figure
from symred.validation.reach import Reach
from symred.validation.sweep import Sweep

_MARKERS = "os^vD<>p"
_DOTS = {"linestyle": "", "markersize": 4, "markerfacecolor": "none"}


def plot_reconstruction(result: FitSweep, path: str | os.PathLike[str]) -> None:
    """The amplitudes of the modes by their power of ε, and the residual of the fit."""
    figure = Figure(figsize=(10, 4.2), layout="constrained")
    left, right = figure.subplots(1, 2)
    _amplitudes(left, result)
    _residuals(right, result)
    save_figure(figure, path)


def plot_verification(
    sweep: Sweep | None, reach: Reach, tolerance: float, path: str | os.PathLike[str]
) -> None:
    """The error of each order and, where there was a fit, how it compares with the series."""
    figure = Figure(figsize=(10, 8) if sweep else (6, 4.5), layout="constrained")
    if sweep is None:
        _errors(figure.subplots(), reach, tolerance)
    else:
        panels = figure.subplots(2, 2).ravel()
        _errors(panels[0], reach, tolerance)
        _differences(panels[1], sweep)
        _amplitudes(panels[2], sweep.reconstruction)
        _residuals(panels[3], sweep.reconstruction)
    save_figure(figure, path)


def _errors(axes: Axes, reach: Reach, tolerance: float) -> None:
    limits = [x for x in reach.limits if 0 < x < np.inf] or [float(np.median(reach.epsilons))]
    shown = (reach.epsilons > min(limits) / 10) & (reach.epsilons < 3 * max(limits))
    epsilons, count = reach.epsilons[shown], len(reach.limits)
    for colour, n in enumerate(np.unique(np.linspace(0, count - 1, 8).round().astype(int))):
        axes.plot(
            epsilons, _positive(reach.estimated[shown, n]), f"C{colour}", label=f"order {n + 1}"
        )
        axes.plot(epsilons, _positive(reach.simulated[shown, n]), f"C{colour}o", markersize=3)
    axes.axhline(tolerance, color="black", linestyle=":", label="tolerance")
    dots = "; dots: simulation" if np.isfinite(reach.simulated).any() else ""
    axes.set_ylim(tolerance / 1e8, tolerance * 1e3)
    _finish(axes, f"Lines: omitted terms{dots}", r"largest error in $d\varphi/dt$")


def _differences(axes: Axes, sweep: Sweep) -> None:
    epsilons = np.array(sweep.reconstruction.epsilons)
    orders = np.round(sweep.reconstruction.powers)
    for n in (1, 2, 3):
        _group(axes, epsilons, sweep.difference[:, orders == n], n, f"modes of order {n}")
    _group(axes, epsilons, sweep.difference[:, orders > 3], 4, "later modes")
    if sweep.power is not None:
        largest = sweep.difference.max(axis=(1, 2))
        power = round(sweep.power)
        guide = 2 * largest[-1] * (epsilons / epsilons[-1]) ** power
        axes.plot(epsilons, guide, "k--", linewidth=0.8, label=rf"$\varepsilon^{{{power}}}$")
    axes.plot(epsilons, _positive(sweep.noise), color="grey", linestyle=":", label="noise")
    _finish(axes, "Fitted coefficients against the series", "difference")


def _amplitudes(axes: Axes, result: FitSweep) -> None:
    epsilons, nearest = abs(np.array(result.epsilons)), np.round(result.powers)
    clear = result.amplitudes > np.array([fit.noise for fit in result.fits])
    amplitudes = np.where(clear, result.amplitudes, 0)
    known = (abs(result.powers - nearest) < 0.3) & (nearest >= 1) & (nearest <= 6)
    for n in range(1, 7):
        group = amplitudes[:, known & (nearest == n)]
        _group(axes, epsilons, group, n, rf"$\varepsilon^{n}$")
        if group.size:
            guide = 2 * group[epsilons.argmax()].max() * (epsilons / epsilons.max()) ** n
            axes.plot(_positive(epsilons), guide, f"C{n - 1}--", linewidth=0.8)
    _group(axes, epsilons, amplitudes[:, ~known], 8, "other")
    _finish(axes, "Fitted modes above the noise", "amplitude")


def _residuals(axes: Axes, result: FitSweep) -> None:
    epsilons = abs(np.array(result.epsilons))
    order = epsilons.argsort()
    residuals = np.array([fit.residual.max() for fit in result.fits])
    axes.plot(_positive(epsilons[order]), _positive(residuals[order]), "o-")
    _finish(axes, f"Residual of the fit, $m = {abs(result.modes).max()}$", "rms, worst node")


def _group(axes: Axes, epsilons: Array, values: Array, n: int, label: str) -> None:
    if values.any():
        x = _positive(np.repeat(epsilons, values.shape[1]))
        style = {"color": f"C{n - 1}", "marker": _MARKERS[n - 1], "label": label}
        axes.plot(x, _positive(values.ravel()), **style, **_DOTS)  # type: ignore[arg-type]


def _positive(values: Array) -> Array:
    return np.where((values > 0) & (values < np.inf), values, np.nan)


def _finish(axes: Axes, title: str, quantity: str) -> None:
    axes.set(xlabel=r"$\varepsilon$", ylabel=quantity, title=title)
    if not any(_has_points(line) for line in axes.lines):
        axes.clear()
        axes.set(title=title, xticks=[], yticks=[])
        axes.text(0.5, 0.5, "nothing above the noise", ha="center")
        return
    axes.set(xscale="log", yscale="log")
    low, high = axes.get_xlim()
    if high > 3 * low:
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 200 * low else (1,)))
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_formatter(NullFormatter())
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), fontsize="small", frameon=False)


def _has_points(line: Line2D) -> bool:
    """Dotted lines are levels, not data."""
    return line.get_linestyle() != ":" and bool(np.isfinite(line.get_xydata()).all(axis=1).any())
