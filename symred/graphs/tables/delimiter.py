"""Finds what separates the cells of a table."""

import re

from symred.graphs.tables.numerals import is_numeric

#: Stands for any run of white space.
SPACE = " "
QUOTED = re.compile(r'"[^"]*"')
#: What `networkx.write_edgelist` puts after the two labels.
ATTRIBUTES = re.compile(r"\{(?:'[^{]*)?\}$")

_DELIMITERS = "\t;|,"
_SAMPLE = 200
_REMARK = re.compile(r"\s[#%]\s.*")
_DECIMAL_COMMA = re.compile(r"[-+]?[0-9]+,[0-9]+(?:[eE][-+]?[0-9]+)?")


def find_delimiter(lines: list[str]) -> str:
    """The delimiter that most of the last lines have, and else SPACE."""
    bare = [ATTRIBUTES.sub("", QUOTED.sub("x", line)) for line in lines[-_SAMPLE:]]
    bare = [line if _is_label_mark(line) else _REMARK.sub("", line) for line in bare]
    bare = [line.strip(" ").rstrip(" \t;,") for line in bare]
    # Titles and headers come first, and may be set differently.
    body = bare[len(bare) // 2 :]
    for delimiter in _DELIMITERS:
        if any(2 * sum(delimiter in line for line in part) > len(part) for part in (body, bare)):
            if delimiter == "\t" and all(re.search("[,;] *\t|\t *[,;]", line) for line in body):
                continue
            if delimiter == "\t" and re.fullmatch(r"[^\s\d]+\t[^\s\d]+", bare[0]):
                return delimiter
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
