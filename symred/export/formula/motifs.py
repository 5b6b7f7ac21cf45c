"""Pictures of motifs, root at the left, in the macros of `templates/formula_motifs.tex.j2`."""

from collections.abc import Sequence

from symred.results.formula.terms import MotifLink
from symred.results.formula.variant import INDICES

#: The template's distances between nodes, in points.
_ACROSS = 23
_DOWN = 12
#: In points, below each picture.
_GAP = 3
#: TikZ options, by whether a link is conjugated and whether it stands for a term −A_k.
_ARROW_STYLES = {
    (False, False): "",
    (True, False): "[bar]",
    (False, True): "[-|]",
    (True, True): "[bar,-|]",
}


def picture(links: Sequence[MotifLink]) -> str:
    """Return the macros that draw the nodes and the arrows."""
    parts = []
    for index, (x, y) in _places(links).items():
        style = "[root]" if index == INDICES[0] else ""
        parts.append(rf"\symrednode{style}{{{index}}}{{{x},{y:g}}}")
    for link in links:
        style = _ARROW_STYLES[link.conjugated, link.is_loss]
        parts.append(rf"\symredlink{style}{{{link.source}}}{{{link.target}}}")
    return " ".join(parts)


def width(links: Sequence[MotifLink]) -> int:
    """Return the room that the picture needs in its row, in points."""
    return _ACROSS * (1 + max(x for x, _ in _places(links).values()))


def height(links: Sequence[MotifLink]) -> float:
    """Return the height of the picture and the gap below it, in points."""
    return _DOWN * (1 + max(y for _, y in _places(links).values())) + _GAP


def _places(links: Sequence[MotifLink]) -> dict[str, tuple[int, float]]:
    """Place the leaves one below the other, and any other node midway between its sources."""
    places: dict[str, tuple[int, float]] = {}
    leaves = iter(range(len(links)))

    def place(index: str, depth: int) -> float:
        rows = [place(link.source, depth + 1) for link in links if link.target == index]
        places[index] = depth, (rows[0] + rows[-1]) / 2 if rows else next(leaves)
        return places[index][1]

    place(INDICES[0], 0)
    return places
