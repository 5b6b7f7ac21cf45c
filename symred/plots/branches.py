"""Draw branches of locked states along one quantity: a bifurcation diagram."""

from itertools import pairwise

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from symred.analysis.circle import MAX_JUMP, distance
from symred.analysis.records import Findings, LockedState
from symred.export.plain import angle
from symred.export.states.layout import stability
from symred.plots.labels import phase_symbol
from symred.support.arrays import FloatArray

#: The colour and the style of a line, by the stability of its states.
_STYLES = {"stable": ("C0", "-"), "unstable": ("C3", "--"), "neutral": ("C7", ":")}
#: Near a fold, a state's partner of the other stability may be a little nearer than its own
#: branch. So distances to states of the other stability count this many times.
_OTHER_STABILITY_PENALTY = 4

#: A line to draw: its states, each with its index along the axis.
_Branch = list[tuple[int, LockedState]]


def draw_angles(axes: Axes, found: Findings, values: FloatArray) -> list[Artist]:
    """Draw the slow angle of `swept_states` over these values, or the order parameter of several.

    Returns the handles for a legend.
    """
    is_single = len(found.angles) == 1

    def height(state: LockedState) -> float:
        if not is_single:
            return float(abs(np.exp(1j * np.array(state.phases)).mean()))
        psi = sum(index * state.phases[k] for k, index in found.angles[0])
        return (psi + 1) % (2 * np.pi) - 1  # from −1 on, so that 0 and π are not at an edge

    states = [state for at_point in found.swept_states for state in at_point]
    # The circle is cut in a wide gap between the branches.
    occupied = np.sort(list(map(height, states)))
    gaps = np.diff(occupied, append=occupied[:1] + 2 * np.pi)
    cut = (occupied + gaps / 2)[gaps > gaps.max() / 2][-1] if is_single and states else np.inf
    for branch in _branches(found):
        heights = np.array([height(state) for _, state in branch])
        heights[heights > cut] -= 2 * np.pi
        copies = [heights]
        if (abs(np.diff(heights)) > np.pi).any():  # it leaves at one edge and returns at the other
            copies = [np.unwrap(heights) + 2 * np.pi * turn for turn in (-1, 0, 1)]
            axes.set_ylim(cut - 2 * np.pi, cut)
        for copy in copies:
            _draw(axes, branch, values, copy)
    if is_single:
        names = [phase_symbol(label, r"\theta") for label in found.nodes]
        axes.set_ylabel(f"${angle(found.angles[0], names)}$")
    else:
        axes.set(ylabel="order parameter $R$", ylim=(-0.05, 1.05))
    if np.ptp(values):
        axes.set_xlim(values.min(), values.max())
    present = set(map(stability, states))
    return [
        axes.plot([], [], color=colour, linestyle=style, label=word)[0]
        for word, (colour, style) in _STYLES.items()
        if word in present
    ]


def draw_frequencies(axes: Axes, found: Findings, values: FloatArray) -> list[Artist]:
    """Draw the frequencies of `swept_states` over ε, and mark those of the full equations.

    Returns the handles for a legend.
    """
    for branch in _branches(found):
        _draw(axes, branch, values, np.array([state.frequency for _, state in branch]))
    axes.set_ylabel(r"frequency $\Omega$")
    points = [(state.epsilon, state.full.frequency) for state in found.states if state.full]
    if not points:
        return []
    return list(axes.plot(*np.transpose(points), "C2x", label="full equations", clip_on=False))


def _draw(axes: Axes, branch: _Branch, values: FloatArray, heights: FloatArray) -> None:
    colour, style = _STYLES[stability(branch[-1][1])]
    x = values[[index for index, _ in branch]]
    axes.plot(x, heights, color=colour, linestyle=style, marker="." if len(branch) == 1 else "")


def _branches(found: Findings) -> list[_Branch]:
    """Join each state to the nearest one before it. A change of stability starts a new line."""
    lines: list[_Branch] = []
    ending_at: dict[tuple[int, int], _Branch] = {}
    for index, (before, at_point) in enumerate(pairwise([(), *found.swept_states])):
        phases = np.reshape([state.phases for state in before], (-1, len(found.nodes)))
        for place, state in enumerate(at_point):
            gaps = distance(phases, np.array(state.phases))
            line: _Branch = []
            if gaps.min(initial=np.inf) < MAX_JUMP:
                is_other = [stability(each) != stability(state) for each in before]
                nearest = int((gaps * np.where(is_other, _OTHER_STABILITY_PENALTY, 1)).argmin())
                if (index - 1, nearest) in ending_at and not is_other[nearest]:
                    line = ending_at.pop((index - 1, nearest))
                else:
                    lines.append(line := [(index - 1, before[nearest])])
            else:
                lines.append(line)
            line.append((index, state))
            ending_at[index, place] = line
    return lines
