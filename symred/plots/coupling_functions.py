"""Plot the pair coupling function H, and the two three-body functions of order 2."""

from typing import TYPE_CHECKING

import numpy as np

from symred.plots.figures import AxesLike, panels
from symred.results.formula.coupling_functions import ModelFormula, MotifFunction
from symred.results.fourier import FourierSeries

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

#: Points along a curve, and along each side of an image. Both resolve a spike at 300 dots an inch.
_CURVE_POINTS = 1025
_IMAGE_POINTS = 384
_TICKS = [-np.pi, 0, np.pi], [r"$-\pi$", "$0$", r"$\pi$"]


def coupling_figure(formula: ModelFormula, ax: AxesLike = None) -> "Figure":
    """Draw H in one panel and, from order 2 on, the path's P and the fork's C in two more."""
    (pair,), triplets = formula.of_order(1), formula.of_order(2)
    figure, (first, *others) = panels(ax, 1 + len(triplets))
    psi = np.linspace(-np.pi, np.pi, _CURVE_POINTS)
    first.axhline(0, color="0.8", linewidth=0.8)
    first.plot(psi, _series(pair).along(psi))
    first.set(xlim=(-np.pi, np.pi), xlabel=r"$\theta_j - \theta_k$", ylabel="$H$")
    first.set_xticks(*_TICKS)
    for axes, function in zip(others, triplets, strict=True):
        _image(axes, function)
    return figure


def _image(axes: "Axes", function: MotifFunction) -> None:
    centres = np.pi * ((2 * np.arange(_IMAGE_POINTS) + 1) / _IMAGE_POINTS - 1)
    values = _series(function).on_grid(centres, centres).T
    limit = abs(values).max() or 1
    square = (-np.pi, np.pi, -np.pi, np.pi)
    image = axes.imshow(values, "RdBu_r", vmin=-limit, vmax=limit, origin="lower", extent=square)
    axes.figure.colorbar(image, ax=axes, label=f"${function.name}$")
    axes.set(xlabel=r"$\theta_j - \theta_k$", ylabel=r"$\theta_l - \theta_k$", aspect="auto")
    axes.set_xticks(*_TICKS)
    axes.set_yticks(*_TICKS)


def _series(function: MotifFunction) -> FourierSeries:
    """Return a function of the phase differences to the root."""
    return FourierSeries(function.phasors(), function.modes[:, 1:])
