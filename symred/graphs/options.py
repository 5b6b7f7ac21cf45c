"""The options that settle how a graph is read."""

import codecs
import json
from dataclasses import dataclass
from numbers import Integral
from types import UnionType

from symred.expressions.python_values import described
from symred.support.errors import InputError
from symred.support.feedback import note
from symred.support.messages import quoted, unknown
from symred.support.spelling import option

#: The value of `weight` that makes every weight 1.
UNWEIGHTED = "none"
#: The options that choose the columns with a link's two ends.
END_OPTIONS = ("source_column", "target_column")


@dataclass(frozen=True)
class GraphOptions:
    """What the user said about a graph; `load_network` describes the options.

    None leaves a choice to the file, or to a guess that is stated in a note.
    """

    directed: bool | None = None
    transpose: bool = False
    layout: str | None = None
    header: bool | None = None
    weight: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    source_column: str | int | None = None
    target_column: str | int | None = None
    #: The file that is read, or nothing for a graph in memory.
    path: str = ""
    #: Whether the numbers sought are the links' delays or lengths, and not their weights.
    for_delays: bool = False
    #: Whether the options are keys of a network file's [graph], and so are named as such.
    in_network_file: bool = False

    def __post_init__(self) -> None:
        """Refuse values of the wrong kind, which Python and TOML can both give."""
        for name in ("directed", "transpose", "header"):
            self._check_type(name, bool, "true or false")
        for name in ("layout", "weight", "decimal", "encoding"):
            self._check_type(name, str, "text")
        for name in END_OPTIONS:
            self._check_type(name, str | Integral, "a heading or the number of a column")
        if self.layout not in (None, "matrix", "edges"):
            raise unknown("layout", str(self.layout), ("matrix", "edges"))
        if self.decimal not in (None, "point", "comma"):
            raise unknown("decimal mark", str(self.decimal), ("point", "comma"))
        if self.encoding is not None:
            try:
                codecs.lookup(self.encoding)
                "".encode(self.encoding)  # fails for codecs that are not for text, such as rot13
            except (LookupError, ValueError):
                raise InputError(f"unknown encoding {quoted(self.encoding)}") from None

    @property
    def chooses_ends(self) -> bool:
        """Whether the user named the column of the sources or that of the targets."""
        return self.source_column is not None or self.target_column is not None

    @property
    def is_unweighted(self) -> bool:
        """Whether the user asked for every weight to be 1."""
        return self.weight == UNWEIGHTED

    def note(self, message: str) -> None:
        """State a guess or a caveat about this file."""
        note(message, self.path)

    def spell(self, name: str, value: str | int | None = None) -> str:
        """Return an option as this user would write it: a flag, a keyword or a key of [graph]."""
        if self.in_network_file:
            key = "as" if name == "layout" else name
            return f"'{key}'" if value is None else f"{key} = {json.dumps(value)}"
        is_undirected = name == "directed" and value is False
        return option(name, value, flag="--undirected" if is_undirected else None)

    def spell_ends(self) -> str:
        """Return the two options that choose a link's ends, as this user would write them."""
        return " and ".join(map(self.spell, END_OPTIONS))

    def refuse_end_columns(self, what: str) -> None:
        """Refuse a choice of columns for a graph that has none. `what` says what it is instead.

        A file of delays inherits the options of its weights, and may well be in another format.
        """
        for name in END_OPTIONS:
            if getattr(self, name) is not None and not self.for_delays:
                raise InputError(f"{self.spell(name)} is for edge lists, but this is {what}")

    def _check_type(self, name: str, kind: type | UnionType, wanted: str) -> None:
        value = getattr(self, name)
        is_stray_truth = isinstance(value, bool) and kind is not bool
        if value is not None and (is_stray_truth or not isinstance(value, kind)):
            raise InputError(f"{name}: expected {wanted}, not {described(value)}")
