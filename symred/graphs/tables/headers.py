"""What the words above an edge list say: which column is which, and whether it is directed."""

import re
from collections.abc import Iterable, Sequence

from symred.graphs.graph import WEIGHT_NAMES
from symred.graphs.tables.cells import Row
from symred.graphs.tables.numerals import is_numeric
from symred.support.errors import InputError

_THING = "(?:node|vertex|neuron|cell|region|area|roi|oscillator|id|name|label|index|idx)"
_SOURCE = re.compile(
    rf"{_THING}?(?:sources?|src|from|pre|presynaptic|origin|sender|start|driver){_THING}*"
)
_TARGET = re.compile(
    rf"{_THING}?(?:targets?|tgt|trg|dst|dest|destination|to|post|postsynaptic|receiver|end|sink)"
    rf"{_THING}*"
)
_NEUTRAL = re.compile(rf"({_THING}+|v|n)(?:1,(?:\1)2|a,(?:\1)b|i,(?:\1)j|u,(?:\1)v)")
_STATED = re.compile(
    r"(?:this is |an? |weighted,? |unweighted,? )*(un)?directed"
    r"(?:$|[,;(.]| \(| (?:un)?weighted| graph| network| edge| link)"
)
_FIELD = re.compile(r"directed ?[:=]? ?(true|yes|1|false|no|0)$")
_KONECT = re.compile(r"(sym|asym|bip) \w+$|(sym|asym)$")


def normalised(name: str) -> str:
    """A heading without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", name.casefold())


def end_columns(names: Sequence[str]) -> tuple[int | None, int | None]:
    """The columns that are headed as source and as target."""
    words = [normalised(name[:100]) for name in names]

    def find(pattern: re.Pattern[str]) -> int | None:
        # The shortest wins: `source` before `source_name`.
        found = [k for k, word in enumerate(words) if pattern.fullmatch(word)]
        return min(found, key=lambda k: len(words[k]), default=None)

    return find(_SOURCE), find(_TARGET)


def names_direction(names: Sequence[str]) -> bool:
    """Whether these are headings such as source and target."""
    return None not in end_columns(names)


def is_header(names: Sequence[str], labels: Iterable[str]) -> bool:
    """Whether these are the usual headings of an edge list, given its other cells."""
    if len(names) < 2 or any(map(is_numeric, names)):
        return names_direction(names) and not is_numeric(names[-1])
    if names_direction(names) or any(normalised(name) in WEIGHT_NAMES for name in names[2:]):
        return True
    pair = ",".join(normalised(name[:100]) for name in names[:2])
    if pair in ("u,v", "i,j"):
        return not any(len(label) == 1 and label.isalpha() for label in labels)
    neutral = _NEUTRAL.fullmatch(pair)
    like = re.compile(rf"{neutral[1]}(?:[0-9]+|[a-z])") if neutral else None
    return like is not None and not any(like.fullmatch(normalised(label)) for label in labels)


def stated_direction(remarks: Iterable[Row]) -> bool | None:
    """What a comment or a title says, as in KONECT's `% sym` and SNAP's `# Directed graph`."""
    for line, cells in remarks:
        text = " ".join(cells).casefold()[:200]
        if konect := _KONECT.match(text):
            if konect[1] == "bip":
                raise InputError(
                    f"line {line}: the graph is bipartite, so its two columns number different "
                    "nodes; give them distinct labels and remove this line"
                )
            return text.startswith("asym")
        if field := _FIELD.match(text):
            return field[1] in ("true", "yes", "1")
        if stated := _STATED.match(text):
            return stated[1] is None
    return None


def is_konect(remarks: Iterable[Row]) -> bool:
    """Whether the comments are those of KONECT, whose files are edge lists."""
    return any(_KONECT.match(" ".join(cells).casefold()) for _, cells in remarks)
