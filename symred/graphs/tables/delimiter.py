"""Find what separates the cells of a table."""

import re

from symred.graphs.tables.numerals import is_numeric

#: Stands for any run of white space.
SPACE = " "
QUOTED = re.compile(r'"[^"]*"')
#: What `networkx.write_edgelist` puts after the two labels.
ATTRIBUTES = re.compile(r"\{(?:'[^{]*)?\}$")

#: In the order in which they are tried. A comma comes last, since it may mark decimals.
DELIMITERS = "\t;|,"

#: Lines that are examined: enough to outvote a few odd ones, whatever the size of the file.
_SAMPLED_LINES = 200
_COMMENT = re.compile(r"\s[#%]\s.*")
_DECIMAL_COMMA = re.compile(r"[-+]?[0-9]+,[0-9]+(?:[eE][-+]?[0-9]+)?")


def find_delimiter(lines: list[str]) -> str:
    """Return the delimiter that most of the last lines have, or else SPACE."""
    # Remove whatever may hold a delimiter without being cut by it.
    bare = [ATTRIBUTES.sub("", QUOTED.sub("x", line)) for line in lines[-_SAMPLED_LINES:]]
    bare = [line if _has_mark_in_label(line) else _COMMENT.sub("", line) for line in bare]
    bare = [line.strip(" ").rstrip(" \t;,") for line in bare]
    # Titles and headers come first, and may be set differently.
    body = bare[len(bare) // 2 :]
    for delimiter in DELIMITERS:
        if not (_most_contain(body, delimiter) or _most_contain(bare, delimiter)):
            continue
        if delimiter == "\t" and all(re.search("[,;] *\t|\t *[,;]", line) for line in body):
            continue  # the tabs only pad another delimiter
        if delimiter == "\t" and re.fullmatch(r"[^\s\d]+\t[^\s\d]+", bare[0]):
            return delimiter  # two headings, so any spaces below are within labels
        return SPACE if _spaces_fit_better(body, delimiter) else delimiter
    return SPACE


def _most_contain(lines: list[str], delimiter: str) -> bool:
    return 2 * sum(delimiter in line for line in lines) > len(lines)


def _has_mark_in_label(line: str) -> bool:
    """Return whether a lone # or % stands within a first label, as in `Room # 1,Hall`."""
    comment = _COMMENT.search(line)
    return comment is not None and not re.search(r"[\s,;|]", line[: comment.start()].strip())


def _spaces_fit_better(lines: list[str], delimiter: str) -> bool:
    """Return whether white space separates the cells, although most lines hold the delimiter."""
    words = [line.split() for line in lines]
    counts = {len(row) for row in words}
    if delimiter == ",":  # 1 2 0,5
        decimals = all(_DECIMAL_COMMA.fullmatch(w) for row in words for w in row if "," in w)
        numbers = all(is_numeric(word) for row in words for word in row)
        return decimals and min(counts) >= (2 if numbers else 3)
    if delimiter != "\t" or len(counts) > 1:
        return False
    # Tabs and spaces are mixed: a cell holds several numbers, or only the weight follows a tab.
    cells = [line.split("\t") for line in lines]
    if any(len(parts := cell.split()) > 1 and all(map(is_numeric, parts)) for cell in cells[-1]):
        return True
    if counts == {3} and all(len(row) == 2 and is_numeric(row[1].strip()) for row in cells):
        return True
    return len({len(row) for row in cells}) > 1
