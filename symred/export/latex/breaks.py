r"""Where lines may break.

Formulas carry penalties, and brackets of fixed size, so TeX can break them in running text:
`{\raggedright\binoppenalty=10000 $...$\par}`. For displays and tables, `lines` does it here.
"""

import math
import re
import textwrap
from itertools import accumulate
from typing import NamedTuple

from symred.export.latex.widths import width

#: Before a sign of the outermost sum; before one inside brackets; between factors; anywhere else.
BEST, FAIR, POOR, WORST = r"\allowbreak ", r"\penalty20 ", r"\penalty500 ", r"\penalty900 "
FORCED = r"\penalty-10000 "
#: In ems: the most that must fit on one line. A column has 22 or more.
UNBREAKABLE = 12

_BREAK = re.compile(r"(\\(?:allowbreak|penalty-?[0-9]+) )")
#: A break is as bad as the brackets around it are deep, plus this.
_BADNESS = {POOR: 1.5, WORST: 8.0}
#: Beside that, the cost of a line, and of a better break that it passes before or after a worse.
_LINE, _GOES_ON, _BEGINS_LATE = 3.0, 3.5, 2.0
_INDENTS = (r"\quad", r"\qquad", r"\qquad\quad")


class _Piece(NamedTuple):
    """What lies between two places to break, and how it would start a line."""

    tex: str
    mark: str
    badness: float
    opening: str


def fits(tex: str, limit: float = UNBREAKABLE) -> bool:
    """Whether a formula is short enough to be kept in one piece."""
    return len(tex) <= limit or (len(tex) <= 30 * limit and width(tex) <= limit)


def unbroken(tex: str) -> str:
    """The formula without its places to break."""
    return _BREAK.sub("", tex)


def lines(tex: str, limit: float) -> list[str]:
    """The formula in few lines of at most `limit` ems.

    Later lines are indented, and more so inside brackets. They break at the outermost signs
    that will do, and a line that closes a broken bracket seldom goes on with the next term.
    """
    pieces = _pieces(tex)
    widths = [width("{}" * bool(piece.mark) + piece.tex) for piece in pieces]
    # For each piece, the least cost of all from there on, and where its line then ends.
    best = [(math.inf, 0)] * len(pieces) + [(0.0, 0)]
    for start in reversed(range(len(pieces))):
        used, inner = width(pieces[start].opening), math.inf
        for end in range(start + 1, len(pieces) + 1):
            used += widths[end - 1]
            if used > limit and end > start + 1:
                break
            following = pieces[end] if end < len(pieces) else _Piece("", FORCED, 0, "")
            cost = _LINE + following.badness + (1 - min(used / limit, 1)) ** 2
            if start:
                cost += _GOES_ON * (inner < pieces[start].badness)
                cost += _BEGINS_LATE * (inner < following.badness)
            best[start] = min(best[start], (cost + best[end][0], end))
            if following.mark == FORCED:
                break
            if following.mark not in _BADNESS:
                inner = min(inner, following.badness)
    result, start = [], 0
    while start < len(pieces):
        end = best[start][1]
        line = "".join(piece.tex for piece in pieces[start:end]).strip().removeprefix(r"\cdot ")
        line = pieces[start].opening + line
        if end == start + 1 and not fits(line, limit):
            line = re.sub(r"^(\\q?quad ?)+", "", line)
        result.append(line)
        start = end
    return result


def source_lines(tex: str) -> str:
    """The same LaTeX in short lines, for editors and for TeX's input buffer."""
    if len(tex) <= 90:
        return tex
    return "\n  ".join(textwrap.wrap(tex, 90, break_long_words=False, break_on_hyphens=False))


def _pieces(tex: str) -> list[_Piece]:
    parts = ["", *_BREAK.split(tex)]
    marks, texts = parts[::2], parts[1::2]
    changes = (sum(map(text.count, "([")) - sum(map(text.count, ")]")) for text in texts)
    pieces = []
    for mark, text, depth in zip(marks, texts, accumulate(changes, initial=0), strict=False):
        indent = _INDENTS[min(max(depth, 0) + (mark in _BADNESS), 2)]
        opening = indent + (r" {}\times " if mark == POOR else " {}")
        pieces.append(_Piece(text, mark, depth + _BADNESS.get(mark, 0), opening if mark else ""))
    return pieces
