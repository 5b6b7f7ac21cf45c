"""Numbered displays and tables, broken into lines here so that their source is plain LaTeX.

All formulas are for math mode, with the places to break of `breaks`.
"""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, zip_longest
from typing import NamedTuple

from symred._version import __version__
from symred.export.latex import names
from symred.export.latex.breaks import BEST, lines, unbroken
from symred.export.latex.widths import width
from symred.export.options import Options
from symred.export.templates import render_template
from symred.support.feedback import note

#: In ems: the narrowest text of the common classes, with two columns and with one; a whole page.
_TWO_COLUMNS, _ONE_COLUMN, _PAGE = 22.0, 32.0, 45.0
#: In ems, between the columns of a table.
_GAP = 1.0
#: How much narrower a table is in \footnotesize.
_SMALL = 0.86
#: In lines: what a display may hold before it strains TeX's memory, and a notebook's cell.
_LONGEST_DISPLAY, _LONGEST_CELL = 200, 80
#: In lines: what a float holds in a 12 pt preprint, and in two columns; a table that is long.
_SHORT_FLOAT, _TALL_FLOAT, _LONG = 28, 36, 100
_TABULAR = r"""\par\medskip{\centering%s
\begin{tabular}%s\bottomrule
\end{tabular}\par}\medskip
"""
_LONGTABLE = "{%s\\begin{longtable}%s\\endhead\n\\bottomrule\n\\endfoot\n%s\\end{longtable}}\n"
_SPACE, _RULE = "\\addlinespace[2pt]\n", "\\midrule\n"

Row = Sequence[str]


class Equation(NamedTuple):
    """left = right. The label, such as `phase-1`, lacks its prefix."""

    left: str
    right: str
    label: str = ""


def column(options: Options) -> float:
    """The width at hand, in ems. What is not known to get a whole page fits half of one."""
    if options.standalone and not options.two_column:
        return _PAGE if options.templates is None else _ONE_COLUMN
    return _ONE_COLUMN if options.one_column else _TWO_COLUMNS


def header(options: Options, packages: Sequence[str]) -> str:
    """The comment with which a file starts."""
    command = f": {names.comment(options.command)}" if options.command else "."
    return f"% Written by symred {__version__}{command}\n% Needs {' and '.join(packages)}.\n"


def bare(blocks: Iterable[str], packages: Sequence[str], options: Options) -> str:
    """The file of `--bare`, from its displays and tables."""
    context = {"header": header(options, packages), "blocks": list(blocks)}
    return render_template("bare.tex.j2", context, options.templates)


def display(equations: Iterable[Equation], options: Options) -> str:
    """An `align` with a number for each equation, and labels if it is bare."""
    equations = list(equations)
    rows: list[str] = []
    for equation, broken in zip(equations, _rows(equations, column(options)), strict=True):
        labelled = options.bare and equation.label
        label = rf" \label{{{options.label_prefix}{equation.label}}}" if labelled else ""
        rows += [rf"{row} \notag" for row in broken[:-1]] + [broken[-1] + label]
    joint = r" \\" + "\n  "
    text = "".join(
        f"\\begin{{align}}\n  {joint.join(part)}\n\\end{{align}}\n"
        for part in (rows[n : n + _LONGEST_DISPLAY] for n in range(0, len(rows), _LONGEST_DISPLAY))
    )
    return f"\\begingroup\\allowdisplaybreaks\n{text}\\endgroup\n" if len(rows) > 4 else text


def aligned(equations: Iterable[Equation]) -> str:
    """The first lines of the equations, for Jupyter's `_repr_latex_`."""
    first = list(islice(equations, _LONGEST_CELL + 1))
    every = (row for broken in _rows(first, _PAGE) for row in broken)
    rows = list(islice(every, _LONGEST_CELL + 1))
    if len(rows) > _LONGEST_CELL:
        rows[-1] = r"&\quad\vdots\quad\text{shortened}"
    return "$\\displaystyle\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}$"


def fits_table(rows: Iterable[Row], options: Options) -> bool:
    """Whether a table of these rows needs no break in any cell, if in smaller type."""
    sizes = _natural(rows)
    return _SMALL * (sum(sizes) + _GAP * (len(sizes) - 1)) <= column(options)


def tabular(head: Row, groups: Sequence[Sequence[Row]], options: Options) -> str:
    """A booktabs table with a rule between the groups of rows; a row of one cell is a heading.

    What is too long for a float comes as several `tabular`s. A long table is a `longtable`,
    unless two columns were asked for, where that does not work.
    """
    rows = [head, *(row for group in groups for row in group)]
    sizes, room = _natural(rows), column(options) - _GAP * (len(head) - 1)
    # The widest columns share what the others leave, unless smaller type saves every break.
    cap = max((room - sum(sorted(sizes)[:n])) / (len(sizes) - n) for n in range(len(sizes)))
    font = ""
    if sum(sizes) > room and fits_table(rows, options):
        cap, font = math.inf, r"\footnotesize"
    texts = [[_table_row(row, cap, len(head)) for row in group] for group in groups]
    whole = _RULE.join(_SPACE.join(rows) for rows in texts)
    columns = r"@{\quad}".join("l" * len(head))
    top = f"{{@{{}}{columns}@{{}}}}\n\\toprule\n{_table_row(head, cap, len(head))}{_RULE}"
    tallest = _TALL_FLOAT if options.two_column else _SHORT_FLOAT
    if _length(whole) <= tallest:
        return _TABULAR % (font, top + whole)
    if _length(whole) > _LONG and not options.two_column:
        note("this table is a longtable, which wants one column; --two-column gives tabulars")
        # REVTeX overfills a column that ends with a deep row.
        shallow = re.sub(r"\$([^$]*)\$", r"$\\smash[b]{\1}$", whole.replace("*[1pt]", "*"))
        return _LONGTABLE % (font, top, shallow)
    parts = _even_parts(texts, tallest)
    note(f"this table is too long for one float, so it comes as {len(parts)} tabulars")
    return "".join(_TABULAR % (font, top + part) for part in parts)


def _length(body: str) -> int:
    return body.count(r"\\") + body.count(_RULE)


def _even_parts(groups: list[list[str]], tallest: int) -> list[str]:
    """The fewest parts, and of those the lowest: else the last might hold only a row or two."""
    whole = [length for rows in groups if (length := _length("".join(rows))) <= tallest]
    heights = range(max([tallest // 2, *whole]), tallest + 1)
    return min((list(_parts(groups, height)) for height in heights), key=len)


def _parts(groups: list[list[str]], tallest: int) -> Iterator[str]:
    """As many whole groups in each part as it holds; a longer group is parted between rows."""
    part = ""
    for rows in groups:
        if part and _length(part + _RULE + "".join(rows)) > tallest:
            yield part
            part = ""
        for place, row in enumerate(rows):
            if part and _length(part + row) > tallest:
                yield part
                part = ""
            part += (_SPACE if place else _RULE) + row if part else row
    yield part


def _rows(equations: Sequence[Equation], limit: float) -> Iterator[list[str]]:
    """The lines of each equation, aligned at = unless a left side would take too much room."""
    indent = max((width(equation.left) for equation in equations), default=0)
    for left, right, _ in equations:
        if indent > limit / 4:
            yield [f"&{line}" for line in lines(f"{left} {BEST}= {right}", limit)]
        else:
            first, *rest = lines(f"{{}}= {right}", limit - indent)
            yield [f"{unbroken(left)} &{first[2:]}", *(f"&{line}" for line in rest)]


def _natural(rows: Iterable[Row]) -> list[float]:
    cells = zip_longest(*(row if len(row) > 1 else [""] for row in rows), fillvalue="")
    return [max(map(width, entries)) for entries in cells]


def _table_row(row: Row, cap: float, columns: int) -> str:
    if len(row) < columns:
        return f"\\multicolumn{{{columns}}}{{@{{}}l}}{{${unbroken(row[0])}$}} \\\\*\n"
    broken = zip_longest(*(lines(cell, cap) for cell in row), fillvalue="")
    rows = [" & ".join(f"${cell}$" if cell else "" for cell in line) for line in broken]
    return " \\\\*[1pt]\n".join(rows) + " \\\\\n"
