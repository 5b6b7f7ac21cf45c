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
from symred.support.spelling import option

#: In ems, the narrowest text of REVTeX, elsarticle and article with two columns.
_TWO_COLUMNS = 22.0
#: Likewise with one column.
_ONE_COLUMN = 32.0
#: In ems, the text of our own standalone document.
_PAGE = 45.0
#: In ems, between the columns of a table.
_GAP = 1.0
#: How much narrower a table is in \footnotesize.
_SMALL = 0.86
#: The lines of one `align`. A longer one would strain TeX's memory.
_LONGEST_DISPLAY = 200
#: The lines that Jupyter shows. MathJax takes seconds for more.
_LONGEST_CELL = 80
#: A display of more lines than this may break across pages.
_LONGEST_UNBROKEN_DISPLAY = 4
#: The lines of a table that fit a float in a 12 pt preprint.
_SHORT_FLOAT = 28
#: Likewise in a document of two columns, whose type is smaller.
_TALL_FLOAT = 36
#: A table of more lines would make too many floats, so it becomes a `longtable`.
_LONGEST_TABULARS = 100
_TABULAR = r"""\par\medskip{\centering%s
\begin{tabular}%s\bottomrule
\end{tabular}\par}\medskip
"""
_LONGTABLE = "{%s\\begin{longtable}%s\\endhead\n\\bottomrule\n\\endfoot\n%s\\end{longtable}}\n"
_SPACE = "\\addlinespace[2pt]\n"
_RULE = "\\midrule\n"

Row = Sequence[str]


class Equation(NamedTuple):
    """The equation left = right. The label, such as `phase-1`, lacks its prefix."""

    left: str
    right: str
    label: str = ""


def column(options: Options) -> float:
    """Return the available width in ems. Unless more is known, that is half a page."""
    if options.standalone and not options.two_column:
        return _PAGE if options.templates is None else _ONE_COLUMN
    return _ONE_COLUMN if options.one_column else _TWO_COLUMNS


def header(options: Options, packages: Sequence[str]) -> str:
    """Return the comment with which a file starts."""
    command = f": {names.comment(options.command)}" if options.command else "."
    return f"% Written by symred {__version__}{command}\n% Needs {' and '.join(packages)}.\n"


def bare(blocks: Iterable[str], packages: Sequence[str], options: Options) -> str:
    """Return the file of `--bare`, from its displays and tables."""
    context = {"header": header(options, packages), "blocks": list(blocks)}
    return render_template("bare.tex.j2", context, options.templates)


def displays(groups: Iterable[Sequence[Equation]], options: Options) -> list[str]:
    """Return a display for each group that has equations, punctuated as one sentence."""
    groups = [list(group) for group in groups if group]
    if options.end and groups:
        groups = [[each._replace(right=each.right + ",") for each in group] for group in groups]
        *earlier, last = groups[-1]
        groups[-1] = [*earlier, last._replace(right=last.right[:-1] + options.end)]
    return [display(group, options) for group in groups]


def display(equations: Iterable[Equation], options: Options) -> str:
    """Return an `align` with a number for each equation, and labels if it is bare."""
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
    return (
        f"\\begingroup\\allowdisplaybreaks\n{text}\\endgroup\n"
        if len(rows) > _LONGEST_UNBROKEN_DISPLAY
        else text
    )


def aligned(equations: Iterable[Equation]) -> str:
    """Return the first lines of the equations, for Jupyter's `_repr_latex_`."""
    first = list(islice(equations, _LONGEST_CELL + 1))
    every = (row for broken in _rows(first, _PAGE) for row in broken)
    rows = list(islice(every, _LONGEST_CELL + 1))
    if len(rows) > _LONGEST_CELL:
        rows[-1] = r"&\quad\vdots\quad\text{shortened}"
    return "$\\displaystyle\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}$"


def fits_table(rows: Iterable[Row], options: Options) -> bool:
    """Tell whether a table of these rows needs no break in any cell, at least in small type."""
    sizes = _natural_widths(rows)
    return _SMALL * (sum(sizes) + _GAP * (len(sizes) - 1)) <= column(options)


def tabular(head: Row, groups: Sequence[Sequence[Row]], options: Options) -> str:
    """Return a booktabs table with a rule between the groups. A row of one cell is a heading.

    What is too long for a float comes as several `tabular`s. A long table is a `longtable`,
    unless two columns were asked for, where that does not work.
    """
    rows = [head, *(row for group in groups for row in group)]
    sizes, room = _natural_widths(rows), column(options) - _GAP * (len(head) - 1)
    # The widest columns share what the others leave, unless smaller type saves every break.
    cap = max((room - sum(sorted(sizes)[:n])) / (len(sizes) - n) for n in range(len(sizes)))
    font = ""
    if sum(sizes) > room and fits_table(rows, options):
        cap, font = math.inf, r"\footnotesize"
    texts = [[_table_row(row, cap, len(head), options) for row in group] for group in groups]
    whole = _RULE.join(_SPACE.join(rows) for rows in texts)
    columns = r"@{\quad}".join("l" * len(head))
    top = f"{{@{{}}{columns}@{{}}}}\n\\toprule\n{_table_row(head, cap, len(head), options)}{_RULE}"
    tallest = _TALL_FLOAT if options.two_column else _SHORT_FLOAT
    if _line_count(whole) <= tallest:
        return _TABULAR % (font, top + whole)
    if _line_count(whole) > _LONGEST_TABULARS and not options.two_column:
        note(
            "this table is a longtable, which wants one column; "
            f"{option('two_column', True)} gives tabulars"
        )
        # REVTeX overfills a column that ends with a deep row.
        shallow = re.sub(r"\$([^$]*)\$", r"$\\smash[b]{\1}$", whole.replace("*[1pt]", "*"))
        return _LONGTABLE % (font, top, shallow)
    parts = _even_parts(texts, tallest)
    note(f"this table is too long for one float, so it comes as {len(parts)} tabulars")
    return "".join(_TABULAR % (font, top + part) for part in parts)


def _line_count(body: str) -> int:
    """Count the lines of a table, with a rule as one line."""
    return body.count(r"\\") + body.count(_RULE)


def _even_parts(groups: list[list[str]], tallest: int) -> list[str]:
    """Split a table into the fewest parts, as even as possible, so that the last is no stub."""
    whole = [length for rows in groups if (length := _line_count("".join(rows))) <= tallest]
    heights = range(max([tallest // 2, *whole]), tallest + 1)
    return min((list(_parts(groups, height)) for height in heights), key=len)


def _parts(groups: list[list[str]], tallest: int) -> Iterator[str]:
    """Put as many whole groups into each part as fit. A longer group is split between rows."""
    part = ""
    for rows in groups:
        if part and _line_count(part + _RULE + "".join(rows)) > tallest:
            yield part
            part = ""
        for place, row in enumerate(rows):
            if part and _line_count(part + row) > tallest:
                yield part
                part = ""
            part += (_SPACE if place else _RULE) + row if part else row
    yield part


def _rows(equations: Sequence[Equation], limit: float) -> Iterator[list[str]]:
    """Yield the lines of each equation, aligned at = unless a left side is too wide."""
    indent = max((width(equation.left) for equation in equations), default=0)
    for left, right, _ in equations:
        if indent > limit / 4:
            yield [f"&{line}" for line in lines(f"{left} {BEST}= {right}", limit)]
        else:
            first, *rest = lines(f"{{}}= {right}", limit - indent)
            yield [f"{unbroken(left)} &{first[2:]}", *(f"&{line}" for line in rest)]


def _natural_widths(rows: Iterable[Row]) -> list[float]:
    """Return the width of each column if no cell is broken."""
    cells = zip_longest(*(row if len(row) > 1 else [""] for row in rows), fillvalue="")
    return [max(map(width, entries)) for entries in cells]


def _table_row(row: Row, cap: float, columns: int, options: Options) -> str:
    if len(row) < columns:
        return "".join(
            f"\\multicolumn{{{columns}}}{{@{{}}l}}{{${line}$}} \\\\*\n"
            for line in lines(row[0], column(options))
        )
    broken = zip_longest(*(lines(cell, cap) for cell in row), fillvalue="")
    rows = [" & ".join(f"${cell}$" if cell else "" for cell in line) for line in broken]
    return " \\\\*[1pt]\n".join(rows) + " \\\\\n"
