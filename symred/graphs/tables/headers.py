"""Know the usual headings of an edge list, and which of them mean a source or a target."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from symred.graphs.tables.cells import Row
from symred.graphs.tables.numerals import is_numeric
from symred.graphs.weights import WEIGHT_NAMES

#: Longer text is no heading, and is cut so that the patterns below stay quick.
_LONGEST_HEADING = 100

#: Words for a node, or for its label.
_NODE = (
    "(?:node|vertex|neuron|cell|region|area|roi|oscillator|bus|station|airport|city|site|protein"
    "|gene|species|person|user|id|name|label|index|idx)"
)
_SOURCE = re.compile(
    rf"{_NODE}?(?:sources?|src|from|pre|presynaptic|origin|sender|start|driver){_NODE}*|fbus"
)
_TARGET = re.compile(
    rf"{_NODE}?(?:targets?|tgt|trg|dst|dest|destination|to|post|postsynaptic|receiver|end|sink)"
    rf"{_NODE}*|tbus"
)
_NODE_STEM = re.compile(rf"{_NODE}*|v|n")
#: Two headings belong together if they differ only in such a pair of words.
_DIRECTED_WORDS = {
    "from": ("to",),
    "source": ("target", "destination", "dest", "sink"),
    "src": ("dst", "dest", "tgt", "trg"),
    "pre": ("post",),
    "origin": ("destination", "dest"),
    "sender": ("receiver", "recipient"),
    "start": ("end",),
}
_NUMBERING_WORDS = {"0": ("1",), "1": ("2",), "a": ("b",), "i": ("j",), "u": ("v",)}
#: One word of a heading such as `fromBus2` or `from_bus_2`.
_WORD = re.compile("[A-Z]?[a-z]+|[A-Z]+(?![a-z])|[0-9]+")


class HeadingPair(NamedTuple):
    """Two columns whose headings differ in one word, as `from_bus` and `to_bus` do."""

    first: int
    second: int
    #: The words that they share, normalised: "bus".
    stem: str
    #: The word that marks the first: "from", or "0" for `bus0` and `bus1`.
    word: str

    @property
    def is_directed(self) -> bool:
        """Whether the headings say which end is the source."""
        return self.word in _DIRECTED_WORDS

    @property
    def names_nodes(self) -> bool:
        """Whether the stem is a word for a node, or empty."""
        return _NODE_STEM.fullmatch(self.stem) is not None


def normalised(name: str) -> str:
    """Return a heading without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", name[:_LONGEST_HEADING].casefold())


def heading_pairs(names: Sequence[str]) -> Iterator[HeadingPair]:
    """Yield every pair of headings that differ only in a direction or a number."""
    columns: dict[tuple[str, str], int] = {}
    for column, name in enumerate(names):
        words = [word.lower() for word in _WORD.findall(name[:_LONGEST_HEADING])]
        if len(words) == 1 and (joined := re.fullmatch(rf"({_NODE}+|v|n)([abijuv])", words[0])):
            words = list(joined.groups())  # `nodea`
        for place, word in enumerate(words):
            stem = "".join(words[:place] + words[place + 1 :])
            columns.setdefault((stem, word), column)
    partners = _DIRECTED_WORDS | _NUMBERING_WORDS
    for (stem, word), first in columns.items():
        for partner in partners.get(word, ()):
            # Bare numbers are the default headings of pandas, and say nothing.
            if (stem, partner) in columns and (stem or not word.isdecimal()):
                yield HeadingPair(first, columns[stem, partner], stem, word)


def count_numbered(names: Sequence[str], stem: str) -> int:
    """Return how many headings are this stem with a number, as in `node1, node2, node3`."""
    numbered = re.compile(f"{re.escape(stem)}[0-9]+")
    return sum(numbered.fullmatch(normalised(name)) is not None for name in names)


def end_columns(names: Sequence[str]) -> tuple[int | None, int | None]:
    """Return the column that is headed as the source and the one headed as the target."""
    words = [normalised(name) for name in names]

    def find(pattern: re.Pattern[str]) -> int | None:
        # The shortest wins: `source` before `source_name`.
        found = [k for k, word in enumerate(words) if pattern.fullmatch(word)]
        return min(found, key=lambda k: len(words[k]), default=None)

    return find(_SOURCE), find(_TARGET)


def names_direction(names: Sequence[str]) -> bool:
    """Return whether the headings include a source and a target."""
    return None not in end_columns(names)


def is_header(names: Sequence[str], rows: Sequence[Row]) -> bool:
    """Return whether these words are the usual headings of an edge list with these rows."""
    if len(names) < 2 or any(map(is_numeric, names)):  # among numbers, only the surest words count
        return names_direction(names) and not is_numeric(names[-1])
    if names_direction(names) or any(normalised(name) in WEIGHT_NAMES for name in names[2:]):
        return True
    return any(_heads_ends(pair, names, rows) for pair in heading_pairs(names))


def _heads_ends(pair: HeadingPair, names: Sequence[str], rows: Sequence[Row]) -> bool:
    """Return whether a pair such as `node1, node2` heads two columns, and is not itself a link."""
    labels = (normalised(row.cell(k)) for row in rows for k in (pair.first, pair.second))
    if pair.is_directed:
        # `pre_SMA` and `post_SMA` may well be two nodes, but `from_port` is none.
        return (
            pair.word in ("from", "source", "src") and normalised(names[pair.first]) not in labels
        )
    if not pair.names_nodes or (pair.stem, pair.word) == ("", "a"):
        return False
    if count_numbered(names, pair.stem) == len(rows) > 2:
        return False  # the labels above a matrix
    # If the nodes below are named in the same way, this row is a link as well.
    similar = re.compile(f"{pair.stem}(?:[0-9]+|[a-z])" if pair.stem else "[a-z]")
    return not any(map(similar.fullmatch, labels))
