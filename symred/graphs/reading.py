"""The choices that settle how a graph is read."""

import codecs
from dataclasses import dataclass
from typing import Any

from symred.expressions.python_values import described
from symred.support.errors import InputError
from symred.support.feedback import note
from symred.support.messages import quoted, unknown

#: For `weight`: take no weights.
UNWEIGHTED = "none"


@dataclass(frozen=True)
class Reading:
    """What the user said. None leaves a choice to the file, or to a guess that is stated."""

    directed: bool | None = None
    transpose: bool = False
    layout: str | None = None
    header: bool | None = None
    weight: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    #: The file, for notes.
    path: str = ""
    #: Whether the numbers sought are the links' delays or lengths, and not their weights.
    lengths: bool = False

    def __post_init__(self) -> None:
        for name in ("directed", "transpose", "header"):
            _check_type(name, getattr(self, name), bool, "true or false")
        for name in ("layout", "weight", "decimal", "encoding"):
            _check_type(name, getattr(self, name), str, "text")
        if self.layout not in (None, "matrix", "edges"):
            raise unknown("layout", str(self.layout), ("matrix", "edges"))
        if self.decimal not in (None, "point", "comma"):
            raise unknown("decimal mark", str(self.decimal), ("point", "comma"))
        if self.encoding is not None:
            try:
                codecs.lookup(self.encoding)
                "".encode(self.encoding)
            except (LookupError, ValueError):
                raise InputError(f"unknown encoding {quoted(self.encoding)}") from None

    def guess(self, message: str) -> None:
        """State a guess."""
        note(message, self.path)


def _check_type(name: str, value: Any, kind: type, wanted: str) -> None:
    if value is not None and not isinstance(value, kind):
        raise InputError(f"{name}: expected {wanted}, not {described(value)}")
