"""The figure of a [model]: its cycles, their phase responses, and a pair's coupling functions."""

import math
from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from symred.export import plain
from symred.plots.figures import AxesLike, panels, stacked_panels
from symred.plots.labels import node_name, phase_symbol
from symred.results.columns import TermColumns
from symred.results.curves import rotation, series_of
from symred.results.expansion import Expansion
from symred.results.fourier import FourierSeries
from symred.results.nodes import CycleNode
from symred.support.arrays import FloatArray
from symred.support.errors import InputError

#: More curves in a panel could not be told apart, and more rows would not fit on a page.
_MOST_NODES = 6
_MOST_VARIABLES = 6
#: Heights in inches: of the phase portrait, a variable's row, a curve, and a surface.
_PORTRAIT_HEIGHT = 1.7
_VARIABLE_HEIGHT = 0.95
_CURVE_HEIGHT = 1.4
_SURFACE_HEIGHT = 2.0
#: A curve has at least this many segments, and four for each period of its highest harmonic.
_SEGMENTS = 1000
#: The pixels of a surface along each phase. Harmonics that they cannot show are left out.
_PIXELS = np.linspace(0, 2 * np.pi, 301)
_TICKS = [0, np.pi, 2 * np.pi], ["$0$", r"$\pi$", r"$2\pi$"]
#: Equal nodes lie on top of each other, so each has dashes of its own.
_LINE_STYLES = ("-", "--", ":", "-.")


def cycle_figure(expansion: Expansion, ax: AxesLike = None) -> Figure:
    """Draw the uncoupled oscillators and, for just two nodes, each order of their coupling.

    The panels are the phase portrait, then the cycle and the response of each variable, and then
    the coupling functions. A single `ax` gets the first coupling function or, without one, the
    first response.
    """
    nodes = _shown_nodes(expansion)
    oscillators = {expansion.nodes[k]: node for k, node in nodes.items()}
    names = list(next(iter(nodes.values())).cycle)[:_MOST_VARIABLES]
    angle = _only_angle(expansion)
    # Curves of one angle share a panel, but each node's surfaces need their own.
    groups = [list(nodes)] if angle else [[k] for k in nodes]
    orders = range(1, expansion.order + 1) if len(expansion.nodes) == 2 else ()
    couplings = [(group, n) for group in groups for n in orders]

    if isinstance(ax, Axes):
        figure, for_couplings = panels(ax)
        if not couplings:
            _draw_response(ax, oscillators, names[0])
            _add_legend(ax)
    else:
        has_portrait = len(names) > 1
        rows = [(1, _PORTRAIT_HEIGHT)] if has_portrait else []
        rows += [(2, _VARIABLE_HEIGHT if has_portrait else _CURVE_HEIGHT)] * len(names)
        rows += [(1, _CURVE_HEIGHT if angle else _SURFACE_HEIGHT)] * len(couplings)
        figure, axes = stacked_panels(ax, rows)
        count = len(axes) - len(couplings)
        _draw_oscillators(axes[:count], oscillators, names)
        for_couplings = axes[count:]
    # A single `ax` takes only the first of the couplings.
    for panel, (group, n) in zip(for_couplings, couplings, strict=False):
        if angle:
            _draw_curves(panel, expansion, angle, group, n)
        else:
            _draw_surface(panel, expansion, group[0], n)
    return figure


def _shown_nodes(expansion: Expansion) -> dict[int, CycleNode]:
    """Return the first few derived oscillators, and drives only if there is nothing else."""
    nodes = {k: node for k, node in expansion.model.items() if isinstance(node, CycleNode)}
    if not nodes:
        raise InputError("only the result of a [model] has a plot: its cycle and phase response")
    oscillators = [k for k in nodes if k < len(expansion.nodes) - expansion.drives] or list(nodes)
    return {k: nodes[k] for k in oscillators[:_MOST_NODES]}


def _draw_oscillators(axes: list[Axes], nodes: Mapping[str, CycleNode], names: list[str]) -> None:
    """Draw the phase portrait, if there are two variables, and each variable's two curves."""
    by_variable = axes[-2 * len(names) :]
    for label, node in nodes.items():
        phases, states = _sampled(series_of(node.cycle))
        states = states + rotation(node, phases)
        if len(names) > 1:
            _draw_line(axes[0], states[0], states[1], label)
        for panel, values in zip(by_variable[::2], states, strict=False):
            _draw_line(panel, phases, values, label)
    if len(names) > 1:
        axes[0].set(xlabel=node_name(names[0]), ylabel=node_name(names[1]))
        axes[0].ticklabel_format(scilimits=(-3, 4))  # longer labels would run into each other
    _add_legend(axes[0])
    for name, left, right in zip(names, by_variable[::2], by_variable[1::2], strict=True):
        _label_along(left, r"$\varphi$", node_name(name))
        _draw_response(right, nodes, name)
    for panel in by_variable:  # these are small, and share the phase of the lowest row
        panel.tick_params(labelsize="small")
        panel.yaxis.get_offset_text().set_fontsize("small")
        panel.yaxis.set_major_locator(MaxNLocator(3))
    for panel in by_variable[:-2]:
        panel.tick_params(labelbottom=False)
        panel.xaxis.label.set_visible(False)


def _draw_response(axes: Axes, nodes: Mapping[str, CycleNode], name: str) -> None:
    for label, node in nodes.items():
        phases, (values,) = _sampled(series_of({name: node.response[name]}))
        _draw_line(axes, phases, values, label)
    _label_along(axes, r"$\varphi$", rf"$\partial\varphi/\partial${node_name(name)}")


def _draw_curves(
    axes: Axes, expansion: Expansion, angle: tuple[int, int], nodes: list[int], n: int
) -> None:
    """Draw order n of these nodes, as functions of the one slow angle."""
    for k in nodes:
        terms = expansion.columns().select(k, n)
        multiples = terms.dense_modes([0, 1]) @ angle // np.dot(angle, angle)
        series = FourierSeries(terms.phasors(), multiples[:, None])
        _draw_line(axes, *_sampled(series), expansion.nodes[k])
    mode = tuple((j, index) for j, index in enumerate(angle) if index)
    _label_along(axes, f"${plain.angle(mode, _phase_symbols(expansion))}$", f"$N^{{({n})}}$")
    if n == 1:
        _add_legend(axes)


def _draw_surface(axes: Axes, expansion: Expansion, k: int, n: int) -> None:
    """Draw order n of node k in colours, as a function of both phases."""
    terms = expansion.columns().select(k, n)
    is_visible = np.asarray((abs(terms.indices) < len(_PIXELS) / 2).all(axis=1))
    visible: TermColumns = terms.take(is_visible)
    values = FourierSeries.of_terms(visible, [1, 0]).on_grid(_PIXELS, _PIXELS)
    limit = abs(values).max() or 1
    extent = (0, 2 * np.pi, 0, 2 * np.pi)
    image = axes.imshow(values, "RdBu_r", vmin=-limit, vmax=limit, origin="lower", extent=extent)
    letter = r"\Psi" if expansion.shift is None else "N"
    label = f"${letter}^{{({n})}}$ of node {node_name(expansion.nodes[k])}"
    axes.figure.colorbar(image, cax=axes.inset_axes((1.05, 0, 0.06, 1)), label=label)
    first, second = (f"${phase}$" for phase in _phase_symbols(expansion))
    axes.set(xlabel=first, ylabel=second)
    axes.set_xticks(*_TICKS)
    axes.set_yticks(*_TICKS)


def _only_angle(expansion: Expansion) -> tuple[int, int] | None:
    """Return the mode of a pair's normal form of which all others are multiples, if any."""
    if expansion.shift is None or len(expansion.nodes) != 2:
        return None
    modes = expansion.columns().dense_modes([0, 1])
    modes = modes[modes.any(axis=1)]
    if not len(modes):
        return -1, 1
    sign = -1 if modes[0, 1] < 0 else 1
    first, second = (sign * modes[0] // math.gcd(*modes[0])).tolist()
    return None if (modes @ (second, -first)).any() else (first, second)


def _phase_symbols(expansion: Expansion) -> list[str]:
    letter = r"\varphi" if expansion.shift is None else r"\theta"
    return [phase_symbol(label, letter) for label in expansion.nodes]


def _sampled(series: FourierSeries) -> tuple[FloatArray, FloatArray]:
    """Return phases from 0 to 2π that resolve a series in one angle, and its values there."""
    highest = int(abs(np.asarray(series.modes)).max(initial=0))
    count = _SEGMENTS * (1 + 4 * highest // _SEGMENTS)
    values = series.around(count)
    return np.linspace(0, 2 * np.pi, count + 1), np.concatenate([values, values[..., :1]], axis=-1)


def _draw_line(axes: Axes, x: FloatArray, y: FloatArray, node: str) -> None:
    style = _LINE_STYLES[len(axes.lines) % len(_LINE_STYLES)]
    axes.plot(x, y, linestyle=style, label=f"node {node_name(node)}")


def _add_legend(axes: Axes) -> None:
    if len(axes.lines) > 1:
        axes.legend(frameon=False, fontsize="small", ncols=1 + (len(axes.lines) > 3))


def _label_along(axes: Axes, angle: str, quantity: str) -> None:
    """Label a panel whose horizontal axis is an angle from 0 to 2π."""
    axes.ticklabel_format(axis="y", scilimits=(-2, 4), useOffset=False)
    axes.set(xlim=(0, 2 * np.pi), xlabel=angle, ylabel=quantity)
    axes.set_xticks(*_TICKS)
