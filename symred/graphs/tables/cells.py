"""Cut text into rows of cells, and set comments and padding aside."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from symred.graphs.options import GraphOptions
from symred.graphs.tables.delimiter import ATTRIBUTES, QUOTED, SPACE, find_delimiter
from symred.graphs.tables.numerals import is_numeric
from symred.support import limits
from symred.support.errors import InputError
from symred.support.messages import quoted

#: Lines that may stand above a table as its titles. Longer preambles are written as comments.
MOST_TITLE_LINES = 20

#: Signs # and % that are tried as the start of a comment. Each try splits the line again.
_MOST_MARKS_TRIED = 20
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t|]) *"(?:[^"]|"")*$')
#: How a spreadsheet saves a table that it had opened as one column.
_QUOTED_LINE = re.compile(r'"[^",;]*[,;][^"]*" *')
_COMMENT_MARK = re.compile(r"(?:^|\s)[#%]")
#: The weight among the attributes that `networkx.write_edgelist` writes.
_WEIGHT = re.compile(r"'weight': (?:np\.\w+\()?([^,})]*)")


class Row(NamedTuple):
    """The number of a line, and its cells. Empty cells at the end are usually dropped."""

    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        """Return the cell in a column, which is empty if the line ends before it."""
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Table:
    """The rows of a text, and its comments."""

    rows: list[Row]
    #: The comments above the first row, cut into cells, since one may be a header.
    comments: list[Row]
    delimiter: str
    #: The comments further down.
    later_comments: list[Row]


def read_table(text: str, options: GraphOptions, delimiter: str | None = None) -> Table:
    """Return the table in a text. The delimiter is found from the text unless it is given."""
    lines = list(_lines(text))
    # Excel may declare the delimiter in a first line, as in `sep=;`.
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?[,;]*', lines[0][1], re.IGNORECASE)):
        delimiter, lines = declared[1], lines[1:]
    data = [(number, line) for number, line in lines if not is_comment(line)]
    if not data:
        raise InputError("the file holds no data; lines that start with # or % are comments")
    limits.check_count(len(data) - 1, limits.LINKS, "rows")
    if all(_QUOTED_LINE.fullmatch(line) for _, line in data):
        data = [(number, line.strip()[1:-1]) for number, line in data]
    delimiter = delimiter or find_delimiter([line for _, line in data])
    rows = [Row(number, _cells(number, line, delimiter, options)) for number, line in data]
    marked = [(number, line.strip()) for number, line in lines if is_comment(line)]
    rows += _rows_among_comments(marked, rows, delimiter, options)
    rows = [row for row in sorted(rows) if row.cells]
    if not rows:
        raise InputError("the file holds no data")
    comments = [Row(number, split(line.lstrip("#% "), delimiter)) for number, line in marked]
    above = sum(comment.line < rows[0].line for comment in comments)
    return Table(_without_margin(rows), comments[:above], delimiter, comments[above:])


def usual_width(rows: Sequence[Row]) -> int:
    """Return the commonest number of cells; in a tie, that of the later rows."""
    return Counter(len(row.cells) for row in reversed(rows)).most_common(1)[0][0]


def first_line(lines: Sequence[int]) -> str:
    """Return a short reference to these lines, such as "line 3 and 2 more"."""
    others = f" and {len(lines) - 1:,} more" if len(lines) > 1 else ""
    return f"line {lines[0]}{others}"


def split(line: str, delimiter: str) -> list[str]:
    """Return the cells of a line, without spaces, quotes and the empty cells at its end."""
    cells = split_all(line, delimiter)
    while cells and not cells[-1]:
        cells.pop()
    return cells


def split_all(line: str, delimiter: str) -> list[str]:
    """Return every cell of a line, without the spaces and quotes around it."""
    if '"' not in line:
        cells = line.split() if delimiter == SPACE else line.split(delimiter)
    elif delimiter == SPACE:
        cells = [within or word for within, word in _WORD.findall(line)]
    else:
        try:
            cells = next(csv.reader([line.strip(" ")], delimiter=delimiter, skipinitialspace=True))
        except csv.Error as error:
            raise InputError(f"cannot read {quoted(line)}: {error}") from None
    return [cell.strip() for cell in cells]


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """Yield each line that is not blank, with its number. A quoted cell may run over several."""
    numbered = enumerate(text.split("\n"), start=1)
    for number, line in numbered:
        if line.count('"') % 2 and not is_comment(line) and _OPEN_QUOTE.search(line):
            parts = [line]
            for _, more in numbered:
                parts.append(more)
                if more.count('"') % 2:
                    break
            else:
                raise InputError(f"line {number}: a quote is never closed")
            line = " ".join(parts)
        if line.strip(' \t,;|"\f'):
            yield number, line


def is_comment(line: str) -> bool:
    """Return whether the whole line is a comment."""
    start = line.lstrip()
    return start.startswith(("#", "%")) and not start.startswith("#N/A")  # Excel's missing value


def _rows_among_comments(
    marked: list[tuple[int, str]], rows: list[Row], delimiter: str, options: GraphOptions
) -> list[Row]:
    """Return those of the `marked` lines that are rows after all, with a label such as `#tag`.

    That is believed only of a file that has such labels in its second column too.
    """
    split_lines = (Row(n, split(line, delimiter)) for n, line in marked if line[1:2].isalnum())
    candidates = [row for row in split_lines if len(row.cells) == len(rows[-1].cells) > 1]
    labels = {
        cell for row in rows + candidates for cell in row.cells[1:2] if cell[:1] in ("#", "%")
    }
    if labels:
        first = min((row.line for row in rows), default=0)
        return [row for row in candidates if row.line > first or not labels.isdisjoint(row.cells)]
    if like_rows := [row.line for row in candidates if row.line > rows[0].line]:
        options.note(f"skipped {first_line(like_rows)} as a comment (quote a label to keep it)")
    return []


def _cells(number: int, line: str, delimiter: str, options: GraphOptions) -> list[str]:
    """Return the cells of one line of data."""
    if "{" in line and (attributes := ATTRIBUTES.search(line.rstrip())):
        weight = _WEIGHT.search(attributes[0])
        return [*split(line[: attributes.start()], delimiter), weight[1] if weight else "1"]
    if "#" in line or "%" in line:
        line = _without_comment(number, line, delimiter, options)
    return split(line.rstrip(" \t;") if delimiter in (SPACE, ",") else line, delimiter)


def _without_comment(number: int, line: str, delimiter: str, options: GraphOptions) -> str:
    """Cut off a comment that follows the data after a space. Within a label, # and % are text."""
    masked = QUOTED.sub(lambda match: "x" * len(match[0]), line)
    for mark in islice(_COMMENT_MARK.finditer(masked), _MOST_MARKS_TRIED):
        before, after = line[: mark.start()], line[mark.end() :]
        cells = split(before, delimiter)
        if not cells or (mark[0].endswith("%") and not after.strip()):  # 50 %
            continue
        # A space after the mark, or a complete row before it, makes a comment the likelier reading.
        spaced = after[:1] in ("", " ")
        up_to_mark = masked[: mark.end() - 1].rstrip(" ")
        starts_cell = delimiter != SPACE and up_to_mark.endswith(delimiter)
        if delimiter == SPACE or (is_numeric(cells[-1]) and not starts_cell):
            if spaced or len(cells) > 1:
                return before
        elif spaced and len(cells) > 1 and not after.strip()[:1].isdigit():
            rest = quoted(line[mark.end() - 1 :])
            options.note(f"line {number}: took {rest} as a comment (quote a label to keep it)")
            return before
    return line


def _without_margin(rows: list[Row]) -> list[Row]:
    """Drop empty columns on the left, since a spreadsheet's table may start anywhere."""
    wide = [row for row in rows if len(row.cells) > 1] or rows
    margin = min(next(k for k, cell in enumerate(row.cells) if cell) for row in wide)
    return [Row(line, cells[margin:] or cells) for line, cells in rows] if margin else rows
