"""The picture of a [model]: its cycles, their phase responses and a pair's coupling functions."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from numpy.polynomial.polynomial import polyval

from symred.export import plain
from symred.expressions.names import node_tags
from symred.plots.figures import AxesLike
from symred.results.columns import Array, TermColumns
from symred.results.expansion import Expansion
from symred.results.nodes import CycleNode, Harmonics
from symred.support.errors import InputError

_MOST_NODES, _MOST_VARIABLES, _COLUMNS = 8, 6, 4
_LINE, _SQUARE = np.linspace(0, 2 * np.pi, 1001), np.linspace(0, 2 * np.pi, 301)
_TICKS = [0, np.pi, 2 * np.pi], ["0", "π", "2π"]


def cycle_figure(expansion: Expansion, ax: AxesLike = None) -> Figure:
    """The uncoupled oscillators above and, if there are just two nodes, each order below."""
    nodes = {k: node for k, node in expansion.model.items() if isinstance(node, CycleNode)}
    if not nodes:
        raise InputError("only the result of a [model] has a plot: its cycle and phase response")
    if ax is not None:
        raise InputError("ax: this plot arranges its own panels")
    count = len(expansion.nodes)
    nodes = {k: node for k, node in nodes.items() if k < count - expansion.drives} or nodes
    terms = TermColumns.of(expansion.phase)
    angle = _only_angle(terms) if expansion.shift is not None else None
    # Curves of one angle share a panel, but each node's surfaces need their own.
    groups = [] if count != 2 else [list(nodes)] if angle else [[k] for k in nodes]
    columns = min(expansion.order, _COLUMNS)
    rows = math.ceil(expansion.order / columns)
    heights = [4.2, 2.5 * rows * len(groups) or 0.01]
    figure = Figure(figsize=(11, sum(heights)), layout="constrained")
    grid = figure.add_gridspec(2, height_ratios=heights)
    above, below = figure.add_subfigure(grid[0]), figure.add_subfigure(grid[1])
    _oscillators(above, {expansion.nodes[k]: node for k, node in nodes.items()})
    for place, group in enumerate(groups):
        for n in range(1, expansion.order + 1):
            axes = below.add_subplot(rows * len(groups), columns, place * rows * columns + n)
            for k in group:
                if angle:
                    _curve(axes, expansion, terms.select(k, n), angle, k, n)
                else:
                    _surface(axes, expansion, terms.select(k, n), k, n)
    return figure


def _oscillators(figure: SubFigure, nodes: dict[str, CycleNode]) -> None:
    names = list(next(iter(nodes.values())).flow)[:_MOST_VARIABLES]
    widths = [len(names) / 2] + [1] * len(names)
    grid = figure.add_gridspec(2, len(widths), width_ratios=widths)
    portrait = figure.add_subplot(grid[:, 0], xlabel=names[0], ylabel=names[1])
    shown = list(nodes.items())[:_MOST_NODES]
    for label, node in shown:
        _draw(portrait, _values(node.cycle, names[0]), _values(node.cycle, names[1]), label)
    more = f", {len(shown)} of {len(nodes)} nodes" if len(nodes) > len(shown) else ""
    portrait.set_title(f"limit cycle{more}")
    portrait.ticklabel_format(scilimits=(-3, 4))  # longer labels would run into each other
    portrait.legend(frameon=False, fontsize="small")
    for column, name in enumerate(names, start=1):
        top, bottom = (figure.add_subplot(grid[row, column]) for row in (0, 1))
        for label, node in shown:
            _draw(top, _LINE, _values(node.cycle, name), label)
            _draw(bottom, _LINE, _values(node.response, name), label)
        _along(top, name, "")
        _along(bottom, f"phase response ∂φ/∂{name}", "φ")


def _curve(
    axes: Axes, expansion: Expansion, terms: TermColumns, angle: tuple[int, int], k: int, n: int
) -> None:
    multiples = _indices(terms) @ angle / np.dot(angle, angle)
    values = np.exp(1j * np.outer(_LINE, multiples)) @ (terms.cos - 1j * terms.sin)
    _draw(axes, _LINE, values.real, expansion.nodes[k])
    mode = tuple((j, index) for j, index in enumerate(angle) if index)
    _along(axes, f"order {n}", f"${plain.angle(mode, _phases(expansion))}$")
    if n == 1:
        axes.legend(frameon=False, fontsize="small")


def _surface(axes: Axes, expansion: Expansion, terms: TermColumns, k: int, n: int) -> None:
    modes = _indices(terms)
    top = int(abs(modes).max(initial=0))
    table = np.zeros((2 * top + 1, 2 * top + 1), complex)
    table[tuple(modes.T + top)] = terms.cos - 1j * terms.sin
    waves = np.exp(1j * np.outer(_SQUARE, np.arange(-top, top + 1)))
    values = (waves @ table.T @ waves.T).real
    limit = abs(values).max() or 1
    extent = (0, 2 * np.pi, 0, 2 * np.pi)
    image = axes.imshow(values, "RdBu_r", vmin=-limit, vmax=limit, origin="lower", extent=extent)
    axes.figure.colorbar(image, cax=axes.inset_axes((1.04, 0, 0.05, 1)))
    first, second = (f"${phase}$" for phase in _phases(expansion))
    _along(axes, f"node {_plain(expansion.nodes[k])}, order {n}", first)
    axes.set_yticks(*_TICKS)
    axes.set_ylabel(second)


def _phases(expansion: Expansion) -> list[str]:
    letter = "varphi" if expansion.shift is None else "theta"
    return [rf"\{letter}_\mathrm{{{tag}}}" for tag in node_tags(expansion.nodes)]


def _only_angle(terms: TermColumns) -> tuple[int, int] | None:
    """The mode of a pair of which all others are multiples, if there is one."""
    modes = _indices(terms)
    modes = modes[modes.any(axis=1)]
    if not len(modes):
        return -1, 1
    first, second = (modes[0] // math.gcd(*modes[0]) * (-1 if modes[0, 1] < 0 else 1)).tolist()
    return None if (modes @ (second, -first)).any() else (first, second)


def _indices(terms: TermColumns) -> Array:
    """The indices of the first two nodes, in a row for each term."""
    return np.stack([(terms.indices * (terms.axes == j)).sum(axis=1) for j in (0, 1)], axis=1)


def _values(curves: Harmonics, name: str) -> Array:
    return np.asarray(polyval(np.exp(1j * _LINE), np.array(curves[name]) @ (1, -1j))).real


def _draw(axes: Axes, x: Array, y: Array, label: str) -> None:
    """Later lines are dashed, since equal nodes lie on top of each other."""
    axes.plot(x, y, "--" if axes.lines else "-", label=f"node {_plain(label)}")


def _along(axes: Axes, title: str, angle: str) -> None:
    axes.set(xlim=(0, 2 * np.pi), xlabel=angle)
    axes.set_title(title, fontsize="medium")
    axes.set_xticks(*_TICKS)


def _plain(label: str) -> str:
    """A node's label, which Matplotlib must not take for mathematics."""
    return label.replace("$", r"\$")
