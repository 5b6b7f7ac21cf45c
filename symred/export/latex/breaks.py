r"""Breaks formulas into lines.

Formulas carry penalties, and brackets of fixed size, so TeX can break them in running text:
`{\raggedright\binoppenalty=10000 $...$\par}`. For displays and tables, `lines` chooses the
breaks here, by dynamic programming as TeX does for a paragraph.
"""

import math
import re
import textwrap
from itertools import accumulate
from typing import NamedTuple

from symred.export.latex.widths import width

#: The marks of a place to break. This one stands before a sign of the outermost sum.
BEST = r"\allowbreak "
#: Before a sign inside brackets.
FAIR = r"\penalty20 "
#: Between factors.
POOR = r"\penalty500 "
#: Anywhere else, as in the argument of a function.
WORST = r"\penalty900 "
#: The line must break here.
FORCED = r"\penalty-10000 "
#: In ems, the widest piece that is never broken. It fits a column of 22 even when indented.
UNBREAKABLE = 12

_BREAK = re.compile(r"(\\(?:allowbreak|penalty-?[0-9]+) )")
#: A break is as bad as the brackets around it are deep, plus this.
_BADNESS = {POOR: 1.5, WORST: 8.0}
#: The cost of one more line. This and the next two were chosen by looking at typeset equations.
_LINE_COST = 3.0
#: The cost of a line that closes a broken bracket and then goes on with the next term.
_GOES_ON_COST = 3.5
#: The cost of a line that starts a new term after another one, and then breaks inside it.
_BEGINS_LATE_COST = 2.0
#: The lines of the source file are about this long.
_SOURCE_WIDTH = 90
#: No formula of this many characters per em fits, so it need not be measured.
_MOST_CHARACTERS_AN_EM = 30
_OPENING = ("(", "[", r"l\{")
_CLOSING = (")", "]", r"r\}")
_INDENTS = (r"\quad", r"\qquad", r"\qquad\quad")


class _Piece(NamedTuple):
    """What lies between two places to break, and how it would start a line."""

    tex: str
    #: The place to break before it, which is empty for the first piece.
    mark: str
    badness: float
    #: The indentation, and a × if the break is between factors.
    opening: str


def fits(tex: str, limit: float = UNBREAKABLE) -> bool:
    """Tell whether a formula is short enough to be kept in one piece."""
    return len(tex) <= limit or (len(tex) <= _MOST_CHARACTERS_AN_EM * limit and width(tex) <= limit)


def unbroken(tex: str) -> str:
    """Remove the places to break from a formula."""
    return _BREAK.sub("", tex)


def lines(tex: str, limit: float) -> list[str]:
    """Break a formula into few lines of at most `limit` ems.

    Later lines are indented, and more so inside brackets. They break at the outermost signs
    that will do, and a line that closes a broken bracket seldom goes on with the next term.
    """
    pieces = _pieces(tex)
    widths = [width("{}" + piece.tex if piece.mark else piece.tex) for piece in pieces]
    # For each piece, the least cost of all from there on, and where its line then ends.
    best = [(math.inf, 0)] * len(pieces) + [(0.0, 0)]
    for start in reversed(range(len(pieces))):
        # `inner` is the badness of the best break before a sign that this line passes over.
        used, inner = width(pieces[start].opening), math.inf
        for end in range(start + 1, len(pieces) + 1):
            used += widths[end - 1]
            if used > limit and end > start + 1:
                break
            following = pieces[end] if end < len(pieces) else _Piece("", FORCED, 0, "")
            cost = _LINE_COST + following.badness + (1 - min(used / limit, 1)) ** 2
            if start:
                cost += _GOES_ON_COST * (inner < pieces[start].badness)
                cost += _BEGINS_LATE_COST * (inner < following.badness)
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
    """Wrap the source into short lines, for editors and for TeX's input buffer."""
    if len(tex) <= _SOURCE_WIDTH:
        return tex
    return "\n  ".join(
        textwrap.wrap(tex, _SOURCE_WIDTH, break_long_words=False, break_on_hyphens=False)
    )


def _pieces(tex: str) -> list[_Piece]:
    parts = ["", *_BREAK.split(tex)]
    marks, texts = parts[::2], parts[1::2]
    changes = (sum(map(text.count, _OPENING)) - sum(map(text.count, _CLOSING)) for text in texts)
    pieces = []
    for mark, text, depth in zip(marks, texts, accumulate(changes, initial=0), strict=False):
        indent = _INDENTS[min(max(depth, 0) + (mark in _BADNESS), 2)]
        opening = indent + (r" {}\times " if mark == POOR else " {}")
        pieces.append(_Piece(text, mark, depth + _BADNESS.get(mark, 0), opening if mark else ""))
    return pieces
