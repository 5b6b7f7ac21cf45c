"""The one table writer: labels that stay text, columns that line up, and lines that fit."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, pairwise

from symred.algebra.modes import Mode
from symred.support.messages import printable

WIDTH = 100
GREEK = {"phi": "φ", "theta": "θ", "psi": "ψ"}

_SIGN = re.compile(r" (?=[-+] )")
_SHORT_GROUP = re.compile(r"\([^()]{0,32}\)")
_ELSEWHERE = re.compile(r"(?<!\*)(?=\*(?!\*)|/)|(?<=\()| ")


def superscript(power: object) -> str:
    """The digits, raised."""
    return str(power).translate(str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹"))


def phase_names(labels: Iterable[str], letter: str = "φ") -> list[str]:
    """Such as φ_1, or φ[left eye]."""
    return [f"{letter}_{x}" if x.isalnum() else f"{letter}[{printable(x)}]" for x in labels]


def angle(mode: Mode, phases: Sequence[str], joint: str = " ") -> str:
    """l·φ with the positive indices first, as in 2φ_2 - φ_1 - φ_3. `joint` precedes each sign."""
    added = subtracted = ""
    for node, index in mode:
        if index > 0:
            added += f"{joint}+ {index if index > 1 else ''}{phases[node]}"
        else:
            subtracted += f"{joint}- {-index if index < -1 else ''}{phases[node]}"
    if added:
        return added[len(joint) + 2 :] + subtracted
    return "-" + subtracted[len(joint) + 2 :] if subtracted else "0"


def order_list(orders: Sequence[int]) -> str:
    """Such as "1, 3" or "2, 4, ..., 12"."""
    if len(orders) > 4 and len({later - order for order, later in pairwise(orders)}) == 1:
        return f"{orders[0]}, {orders[1]}, ..., {orders[-1]}"
    return ", ".join(map(str, orders))


def wrap(formula: str, width: int) -> Iterator[str]:
    """Lines of a formula, broken before the signs that are least deep in brackets.

    A name or a number is never cut, even if it is longer than a line.
    """
    start = 0
    while len(formula) - start > width:
        end = start + _break(formula[start : start + width + 34], width)
        if end == start:
            later = _ELSEWHERE.search(formula, start + width)
            if later is None:
                break
            end = later.start()
        yield formula[start:end].rstrip()
        start = end + formula.startswith(" ", end)
    yield formula[start:]


def hanging(head: str, text: str) -> Iterator[str]:
    """The text after the head, continued below its own start. A cut word ends in a backslash."""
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
    """Indented lines with a "<" or ">" column for each sign of `align`. Wider cells stick out."""
    widths = [min(max(map(len, column)), widest) for column in zip(*rows, strict=True)]
    layout = "".join(f"  {{:{side}{width}}}" for side, width in zip(align, widths, strict=False))
    return (layout.format(*row).rstrip() for row in rows)


def chunks(lines: Iterator[str]) -> Iterator[str]:
    """Lines, joined into pieces that are cheap both to hold and to write."""
    while batch := list(islice(lines, 1000)):
        yield "\n".join(batch) + "\n"


def _break(window: str, width: int) -> int:
    masked = _SHORT_GROUP.sub(lambda match: "_" * len(match[0]), window)
    for pattern, text in ((_SIGN, masked), (_ELSEWHERE, masked), (_ELSEWHERE, window)):
        places = [m.start() for m in pattern.finditer(text, 3) if m.start() <= width]
        if places:
            return max(places, key=lambda p: (text.count(")", 0, p) - text.count("(", 0, p), p))
    return 0
