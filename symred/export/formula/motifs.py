"""Pictures of motifs, root at the left, in the macros of `templates/formula_motifs.tex.j2`."""

from collections.abc import Sequence

from symred.reduction.formula.terms import INDICES, MotifLink

#: The template's distances between nodes, in points.
_ACROSS = 23
_DOWN = 12


def picture(links: Sequence[MotifLink]) -> str:
    """The nodes and the arrows."""
    nodes = [
        rf"\symrednode{'[root]' * (index == INDICES[0])}{{{index}}}{{{x},{y:g}}}"
        for index, (x, y) in _places(links).items()
    ]
    arrows = [rf"\symredlink{'[bar]' * bar}{{{j}}}{{{k}}}" for j, k, bar in links]
    return " ".join(nodes + arrows)


def width(links: Sequence[MotifLink]) -> int:
    """The room that the picture needs in its row, in points."""
    return _ACROSS * (1 + max(x for x, _ in _places(links).values()))


def height(links: Sequence[MotifLink]) -> float:
    """The height of the picture and the gap below it, in points."""
    return _DOWN * (1 + max(y for _, y in _places(links).values())) + 3


def _places(links: Sequence[MotifLink]) -> dict[str, tuple[int, float]]:
    """Leaves stand one below the other, and any other node midway between its sources."""
    places: dict[str, tuple[int, float]] = {}
    leaves = iter(range(len(links)))

    def place(index: str, depth: int) -> float:
        rows = [place(link.source, depth + 1) for link in links if link.target == index]
        places[index] = depth, (rows[0] + rows[-1]) / 2 if rows else next(leaves)
        return places[index][1]

    place(INDICES[0], 0)
    return places
