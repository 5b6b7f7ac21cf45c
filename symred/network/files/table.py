"""Cuts text into rows of cells: finds the delimiter, and sets comments and padding aside."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from symred.network.files.numerals import is_numeric
from symred.network.messages import quoted
from symred.network.reading import Reading
from symred.support.errors import InputError

SPACE = " "
_DELIMITERS = "\t;|,"
_SAMPLE = 200
_QUOTED = re.compile(r'"[^"]*"')
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t|]) *"(?:[^"]|"")*$')
_MARK = re.compile(r"(?:^|\s)[#%]")
_REMARK = re.compile(r"\s[#%]\s.*")
_DECIMAL_COMMA = re.compile(r"[-+]?[0-9]+,[0-9]+(?:[eE][-+]?[0-9]+)?")
#: What `networkx.write_edgelist` puts after the two labels.
_ATTRIBUTES = re.compile(r"\{(?:'.*)?\}$")
_WEIGHT = re.compile(r"'weight': (?:np\.\w+\()?([^,})]*)")


class Row(NamedTuple):
    """The cells of one line, without empty ones at the end."""

    line: int
    cells: list[str]


@dataclass(frozen=True)
class Table:
    """Rows, and the comments that stand above the first of them."""

    rows: list[Row]
    comments: list[Row]
    delimiter: str


def read_table(text: str, reading: Reading, delimiter: str | None = None) -> Table:
    """The table in a text."""
    lines = list(_lines(text))
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?[,;]*', lines[0][1], re.IGNORECASE)):
        delimiter, lines = declared[1], lines[1:]
    data = [(number, line) for number, line in lines if not _is_comment(line)]
    if not data:
        raise InputError("the file holds no data; lines that start with # or % are comments")
    delimiter = delimiter or _delimiter([line for _, line in data[-_SAMPLE:]])
    rows = [Row(number, _cells(number, line, delimiter, reading)) for number, line in data]
    marked = [(number, line.strip()) for number, line in lines if _is_comment(line)]
    rows = [row for row in sorted(rows + _not_comments(marked, rows, delimiter)) if row.cells]
    if not rows:
        raise InputError("the file holds no data")
    comments = [
        Row(number, split(line.lstrip("#% "), delimiter))
        for number, line in marked
        if number < rows[0].line
    ]
    return Table(_without_margin(rows), comments, delimiter)


def usual_width(rows: Sequence[Row]) -> int:
    """The commonest number of cells; in a tie, that of the later rows."""
    return Counter(len(row.cells) for row in reversed(rows)).most_common(1)[0][0]


def split(line: str, delimiter: str) -> list[str]:
    """The cells of a line, without padding and quotes."""
    if '"' not in line:
        cells = line.split() if delimiter == SPACE else line.split(delimiter)
    elif delimiter == SPACE:
        cells = [within or word for within, word in _WORD.findall(line)]
    else:
        try:
            cells = next(csv.reader([line.strip(" ")], delimiter=delimiter, skipinitialspace=True))
        except csv.Error as error:
            raise InputError(f"cannot read {quoted(line)}: {error}") from None
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """Lines that hold something. A quoted cell may run over several."""
    numbered = enumerate(text.split("\n"), start=1)
    for number, line in numbered:
        if line.count('"') % 2 and not _is_comment(line) and _OPEN_QUOTE.search(line):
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


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith(("#", "%"))


def _not_comments(marked: list[tuple[int, str]], rows: list[Row], delimiter: str) -> list[Row]:
    """Lines that start with a label such as `#tag`, which is seen as a label elsewhere."""
    labels = {cell for row in rows for cell in row.cells if cell.startswith(("#", "%"))}
    candidates = (Row(number, split(line, delimiter)) for number, line in marked if labels)
    return [
        row
        for row in candidates
        if len(row.cells) > 1
        and (row.cells[0] in labels or (row.cells[0][1:2].isalnum() and _same_shape(row, rows)))
    ]


def _same_shape(row: Row, rows: list[Row]) -> bool:
    return list(map(is_numeric, row.cells[1:])) == list(map(is_numeric, rows[-1].cells[1:]))


def _delimiter(lines: list[str]) -> str:
    bare = [_ATTRIBUTES.sub("", _QUOTED.sub("x", line)) for line in lines]
    bare = [line if _is_label_mark(line) else _REMARK.sub("", line) for line in bare]
    bare = [line.strip(" ").rstrip(" \t;,") for line in bare]
    # Titles and headers come first, and may be set differently.
    body = bare[len(bare) // 2 :]
    for delimiter in _DELIMITERS:
        if 2 * sum(delimiter in line for line in body) > len(body):
            if delimiter == "\t" and all(re.search("[,;] *\t|\t *[,;]", line) for line in body):
                continue
            return SPACE if _spaces_fit_better(body, delimiter) else delimiter
    return SPACE


def _is_label_mark(line: str) -> bool:
    """Whether a lone # or % stands within a first label, as in `Room # 1,Hall`."""
    remark = _REMARK.search(line)
    return remark is not None and not re.search(r"[\s,;|]", line[: remark.start()].strip())


def _spaces_fit_better(lines: list[str], delimiter: str) -> bool:
    words = [line.split() for line in lines]
    counts = {len(row) for row in words}
    if delimiter == ",":  # 1 2 0,5
        decimals = all(_DECIMAL_COMMA.fullmatch(w) for row in words for w in row if "," in w)
        numbers = all(is_numeric(word) for row in words for word in row)
        return decimals and min(counts) >= (2 if numbers else 3)
    if delimiter != "\t" or len(counts) > 1:
        return False
    cells = [line.split("\t") for line in lines]
    if any(len(parts := cell.split()) > 1 and all(map(is_numeric, parts)) for cell in cells[-1]):
        return True
    if counts == {3} and all(len(row) == 2 and is_numeric(row[1].strip()) for row in cells):
        return True
    return len({len(row) for row in cells}) > 1


def _cells(number: int, line: str, delimiter: str, reading: Reading) -> list[str]:
    if attributes := _ATTRIBUTES.search(line.rstrip()) if "{" in line else None:
        weight = _WEIGHT.search(attributes[0])
        return [*split(line[: attributes.start()], delimiter), weight[1] if weight else "1"]
    if "#" in line or "%" in line:
        line = _without_remark(number, line, delimiter, reading)
    return split(line.rstrip(" \t;") if delimiter in " ," else line, delimiter)


def _without_remark(number: int, line: str, delimiter: str, reading: Reading) -> str:
    """A comment may follow the data, after a space. Within a label, # and % are text."""
    masked = _QUOTED.sub(lambda match: "x" * len(match[0]), line)
    for count, mark in enumerate(_MARK.finditer(masked)):
        before, after = line[: mark.start()], line[mark.end() :]
        cells = split(before, delimiter)
        if not cells or count > _SAMPLE:
            break
        spaced, after_number = after[:1] in ("", " "), is_numeric(cells[-1])
        if mark[0].endswith("%") and not after.strip():  # 50 %
            continue
        if delimiter == SPACE:
            if spaced or len(cells) > 1:
                return before
        elif (
            after_number
            and (spaced or len(cells) > 1)
            and not masked[: mark.end() - 1].rstrip(" ").endswith(delimiter)
        ):
            return before
        elif spaced and len(cells) > 1 and not after.strip()[:1].isdigit():
            if not after_number:
                rest = quoted(line[mark.end() - 1 :])
                reading.guess(f"line {number}: took {rest} as a comment (quote a label to keep it)")
            return before
    return line


def _without_margin(rows: list[Row]) -> list[Row]:
    """A spreadsheet's table need not start in its first column."""
    wide = [row for row in rows if len(row.cells) > 1] or rows
    margin = min(next(k for k, cell in enumerate(row.cells) if cell) for row in wide)
    return [Row(line, cells[margin:] or cells) for line, cells in rows] if margin else rows
