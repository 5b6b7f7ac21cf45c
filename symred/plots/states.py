"""Plots over ε: a state's eigenvalues, the branches of states, or a tongue."""

import os
from itertools import pairwise, product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from symred.analysis.pade import resummed
from symred.analysis.records import Findings, LockedState, StateSeries, is_settled
from symred.analysis.search import wrapped
from symred.export.latex.names import symbol
from symred.export.plain import angle
from symred.export.states.layout import stability
from symred.plots.figures import save_figure
from symred.support.errors import InputError

_STYLES: dict[str, tuple[str, Any]] = {
    "stable": ("C0", "-"),
    "unstable": ("C3", "--"),
    "neutral": ("C7", ":"),
}
#: The largest step of a phase along one branch.
_JUMP = 0.6


def plot(found: Findings, sketch: Findings, path: str | os.PathLike[str]) -> None:
    """`sketch` is the same answer at many values of ε."""
    figure = Figure(figsize=(10 if found.states else 6, 4.2), layout="constrained")
    if found.series:
        _eigenvalues(figure.subplots(), found.series)
    elif found.parameter:
        _tongue(figure.subplots(), found, sketch)
    elif sketch.states:
        _branches(figure, found, sketch)
    else:
        raise InputError("--plot: no locked state was found, so there is nothing to draw")
    figure.suptitle(f"order {found.expansion.order}", fontsize="medium")
    save_figure(figure, path)


def _eigenvalues(axes: Axes, series: StateSeries) -> None:
    if series.critical is None:
        raise InputError("--plot needs numbers; use --set for the parameters")
    rates = np.unique(np.array([value.re for value in series.eigenvalues]), axis=0)
    rates = rates[rates.any(axis=1)]
    curves = [resummed(row, 1e-12 * abs(row)) for row in rates]
    unit = min((curve.top.domain[1] for curve in curves), default=1)
    marks = [critical.epsilon for critical in series.critical]
    ends = [-unit / 4, unit, *(1.3 * mark for mark in marks)]
    epsilons = np.linspace(min(ends), max(ends), 300)
    for row, curve in zip(rates, curves, strict=True):
        held = epsilons[(-curve.reach(-1) < epsilons) & (epsilons < curve.reach(1))]
        axes.plot(held, curve(held), "C0", label="resummed" * (curve is curves[0]))
        plain = np.polynomial.polynomial.polyval(epsilons, row)
        axes.plot(epsilons, plain, "C1:", label="series" * (curve is curves[0]), scaley=False)
    if curves:
        low, high = np.percentile([curve(epsilons) for curve in curves], [2, 98])
        axes.set_ylim(min(low, 0) - (high - low) / 5, max(high, 0) + (high - low) / 5)
        axes.legend(frameon=False)
    for critical in series.critical:
        fill = "full" if is_settled(critical) else "none"
        axes.errorbar(critical.epsilon, 0, xerr=critical.error, fmt="ko", fillstyle=fill)
    axes.axhline(0, color="k", linewidth=0.5)
    axes.set(xlabel=r"$\varepsilon$", ylabel=r"Re $\lambda$", xlim=epsilons[[0, -1]])


def _tongue(axes: Axes, found: Findings, sketch: Findings) -> None:
    left, right = sketch.searched
    levels: dict[float, list[tuple[float, float]]] = {epsilon: [] for epsilon in sketch.epsilons}
    for epsilon, start, end in sketch.ranges:
        levels[epsilon].append((left if start is None else start, right if end is None else end))
    for (bottom, below), (top, above) in pairwise(levels.items()):
        pairs = list(zip(below, above, strict=False))
        if len(below) != len(above):  # ranges merge, or are born
            pairs = [(a, b) for a, b in product(below, above) if a[0] < b[1] and b[0] < a[1]]
        for pair in pairs:
            axes.fill_betweenx([bottom, top], *np.transpose(pair), color="#9ecae1")
    points = [(x, each.epsilon) for each in found.ranges for x in each[1:] if x is not None]
    axes.plot(*np.reshape(points, (-1, 2)).T, "C0o", markersize=4)
    if ends := [x for spans in levels.values() for span in spans for x in span]:
        margin = (max(ends) - min(ends)) / 5  # the search may have gone far beyond
        left, right = max(left, min(ends) - margin), min(right, max(ends) + margin)
    axes.set(ylabel=r"$\varepsilon$", xlim=(left, right))
    name = symbol(str(found.parameter))  # mathtext lacks the commands for text
    axes.set_xlabel(str(found.parameter) if "text" in name else f"${name}$")


def _branches(figure: Figure, found: Findings, sketch: Findings) -> None:
    def height(state: LockedState) -> float:
        if len(found.angles) > 1:
            return float(abs(np.exp(1j * np.array(state.phases)).mean()))
        psi = sum(index * state.phases[k] for k, index in found.angles[0])
        return (psi + 1) % (2 * np.pi) - 1

    # The circle is cut in a wide gap between the branches.
    taken = np.sort(list(map(height, sketch.states)))
    gaps = np.diff(taken, append=taken[0] + 2 * np.pi)
    cut = (taken + gaps / 2)[gaps > gaps.max() / 2][-1]
    left, right = figure.subplots(1, 2, sharex=True)
    for branch in _followed(sketch):
        x = [state.epsilon for state in branch]
        colour, style = _STYLES[stability(branch[-1])]
        heights = np.array(list(map(height, branch)))
        heights[heights > cut] -= 2 * np.pi
        heights[1:][abs(np.diff(heights)) > np.pi] = np.nan
        left.plot(x, heights, color=colour, linestyle=style)
        right.plot(x, [state.frequency for state in branch], color=colour, linestyle=style)
    waves = [(state.epsilon, state.full.frequency) for state in found.states if state.full]
    keys = [
        Line2D([], [], color=colour, linestyle=style, label=word)
        for word, (colour, style) in _STYLES.items()
        if word in map(stability, sketch.states)
    ]
    if waves:
        keys += right.plot(*np.transpose(waves), "ko", fillstyle="none", label="full equations")
    name = angle(found.angles[0], [rf"\theta_{{{tag}}}" for tag in found.tags])
    left.set(xlabel=r"$\varepsilon$", xlim=(sketch.epsilons[0], None))
    left.set_ylabel(f"${name}$" if len(found.angles) == 1 else "order parameter $R$")
    right.set(xlabel=r"$\varepsilon$", ylabel="frequency")
    right.legend(handles=keys, loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)


def _followed(sketch: Findings) -> list[list[LockedState]]:
    """The states, joined to the nearest at the ε before. A change of stability starts a line."""
    levels = [[s for s in sketch.states if s.epsilon == epsilon] for epsilon in sketch.epsilons]
    lines: list[list[LockedState]] = []
    ending: dict[LockedState, list[LockedState]] = {}
    for before, level in pairwise([[], *levels]):
        phases = np.reshape([state.phases for state in before], (-1, len(sketch.nodes)))
        for state in level:
            gaps = abs(wrapped(phases - state.phases)).max(axis=1)
            last = before[gaps.argmin()] if gaps.min(initial=np.inf) < _JUMP else None
            if last in ending and stability(last) == stability(state):
                ending[state] = ending.pop(last)
            else:
                lines.append(ending.setdefault(state, [last] if last else []))
            ending[state].append(state)
    return lines
