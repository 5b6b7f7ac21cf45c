"""Lay out plain text: names of phases, columns that line up, and formulas broken into lines."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, pairwise

from symred.algebra.modes import Mode
from symred.support.messages import printable

#: Characters in a line. This is fixed, so that the output does not depend on the terminal.
WIDTH = 100
GREEK = {"phi": "φ", "theta": "θ", "psi": "ψ"}

#: Lines that are joined into one chunk: enough to make the cost of a write negligible.
_LINES_PER_CHUNK = 1000
#: Brackets with at most this many characters inside stay on one line if they can.
_LONGEST_UNBROKEN_GROUP = 32
#: Where a line may end: best before the sign of a term, and else at a factor, bracket or space.
_BEFORE_SIGN = re.compile(r" (?=[-+] )")
_OTHER_BREAK = re.compile(r"(?<!\*)(?=\*(?!\*)|/)|(?<=\()| ")
_SHORT_GROUP = re.compile(rf"\([^()]{{0,{_LONGEST_UNBROKEN_GROUP}}}\)")


def superscript(power: object) -> str:
    """Return a number in superscript digits."""
    return str(power).translate(str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹"))


def phase_names(labels: Iterable[str], letter: str = "φ") -> list[str]:
    """Return the name of each node's phase, such as φ_1 or φ[left eye]."""
    return [f"{letter}_{x}" if x.isalnum() else f"{letter}[{printable(x)}]" for x in labels]


def angle(mode: Mode, phases: Sequence[str], joint: str = " ") -> str:
    """Return a mode's angle l·φ with the positive indices first, as in 2φ_2 - φ_1 - φ_3.

    `phases` has the name of each node's phase, and `joint` is the space before a + or a -.
    """
    added = subtracted = ""
    for node, index in mode:
        if index > 0:
            added += f"{joint}+ {index if index > 1 else ''}{phases[node]}"
        else:
            subtracted += f"{joint}- {-index if index < -1 else ''}{phases[node]}"
    if added:
        return added.removeprefix(f"{joint}+ ") + subtracted
    return "-" + subtracted.removeprefix(f"{joint}- ") if subtracted else "0"


def order_list(orders: Sequence[int]) -> str:
    """Return a list of orders, such as "1, 3" or "2, 4, ..., 12"."""
    if len(orders) > 4 and len({later - order for order, later in pairwise(orders)}) == 1:
        return f"{orders[0]}, {orders[1]}, ..., {orders[-1]}"
    return ", ".join(map(str, orders))


def wrap(formula: str, width: int) -> Iterator[str]:
    """Yield the lines of a formula, broken before the signs that are least deep in brackets.

    A name or a number is never cut, even if it is longer than a line.
    """
    start = 0
    while len(formula) - start > width:
        # Look beyond the line, to see the end of a short group that starts on it.
        window = formula[start : start + width + _LONGEST_UNBROKEN_GROUP + len("()")]
        end = start + _best_break(window, width)
        if end == start:
            later = _OTHER_BREAK.search(formula, start + width)
            if later is None:
                break
            end = later.start()
        yield formula[start:end].rstrip()
        start = end + 1 if formula.startswith(" ", end) else end
    yield formula[start:]


def hanging(head: str, text: str) -> Iterator[str]:
    """Yield the head and the text, with further lines of the text indented to its own start.

    A word that is longer than a line is cut, with a backslash at the cut.
    """
    if len(head) + len(text) <= WIDTH:
        yield head + text
        return
    if len(head) > WIDTH // 2:
        head, text = "  ", head.lstrip() + text
    room = WIDTH - len(head)
    for line in wrap(text, room):
        while len(line) > room:
            yield f"{head}{line[: room - 1]}\\"
            head, line = " " * len(head), line[room - 1 :]
        yield head + line
        head = " " * len(head)


def columns(rows: Sequence[Sequence[str]], align: str, widest: int = WIDTH) -> Iterator[str]:
    """Return the rows as indented lines whose columns line up.

    `align` has "<" or ">" for each column. A cell that is wider than `widest` sticks out.
    """
    widths = [min(max(map(len, column)), widest) for column in zip(*rows, strict=True)]
    layout = "".join(f"  {{:{side}{width}}}" for side, width in zip(align, widths, strict=False))
    return (layout.format(*row).rstrip() for row in rows)


def chunks(lines: Iterator[str]) -> Iterator[str]:
    """Yield the lines joined into pieces that are small in memory, yet efficient to write."""
    while batch := list(islice(lines, _LINES_PER_CHUNK)):
        yield "\n".join(batch) + "\n"


def _best_break(window: str, width: int) -> int:
    """Return where to end the line: the last of the places least deep in brackets, or else 0."""
    masked = _SHORT_GROUP.sub(lambda match: "_" * len(match[0]), window)
    for pattern, text in ((_BEFORE_SIGN, masked), (_OTHER_BREAK, masked), (_OTHER_BREAK, window)):
        # A line of fewer than three characters would have little more than a sign.
        places = [m.start() for m in pattern.finditer(text, 3) if m.start() <= width]
        if places:
            depths = {p: text.count("(", 0, p) - text.count(")", 0, p) for p in places}
            return min(reversed(places), key=depths.__getitem__)
    return 0
