"""Write any record in any format.

A record's kind, such as "result" or "states", is called its subject. `FORMATS` names a writer for
each subject that a format offers. Writers are imported only when used, so that commands start fast.
"""

import os
from collections.abc import Iterable
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, NamedTuple

from symred.export.options import CONTENTS, RESULT_STYLE, Options
from symred.support.errors import InputError
from symred.support.messages import unknown
from symred.support.spelling import option


class Format(NamedTuple):
    """A kind of output file."""

    suffix: str
    #: For each subject, its writer as "module:function" in this package. A writer takes the
    #: record and the options, and returns chunks.
    writers: dict[str, str]
    #: The fields of `Options` that it supports. Those that every format accepts are not listed.
    options: tuple[str, ...] = ()
    #: The values of `Options.content` that it offers for a result.
    contents: tuple[str, ...] = ("coefficients",)
    #: Whether its chunks are bytes and not text.
    binary: bool = False


FORMATS = {
    "table": Format(
        ".txt",
        {
            "result": "result.table:write",
            "formula": "formula.table:write",
            "coupling functions": "coupling_functions.table:write",
            "states": "states.table:write",
            "stability": "formula.stability:table",
            "simulation": "simulation:table",
            "reconstruction": "reconstruction:table",
            "verification": "verification:table",
            "network": "description.table:write",
        },
        tuple(name for name in RESULT_STYLE if name != "end"),
        CONTENTS,
    ),
    "json": Format(
        ".json",
        {
            "result": "result.data:json",
            "formula": "formula.data:json",
            "coupling functions": "coupling_functions.data:json",
            "states": "states.data:json",
            "stability": "formula.stability:json",
            "simulation": "simulation:json",
            "reconstruction": "reconstruction:json",
            "verification": "verification:json",
            "network": "description.data:write",
        },
        contents=("coefficients", "modes", "hypergraph", "differences"),
    ),
    "csv": Format(
        ".csv",
        {
            "result": "result.data:csv",
            "formula": "formula.data:csv",
            "coupling functions": "coupling_functions.data:csv",
            "states": "states.data:csv",
            "stability": "formula.stability:csv",
            "simulation": "simulation:csv",
            "reconstruction": "reconstruction:csv",
        },
        ("no_shift",),
        ("coefficients", "amplitudes", "modes", "hypergraph", "differences"),
    ),
    "latex": Format(
        ".tex",
        {
            "result": "latex.document:write",
            "formula": "formula.latex:write",
            "coupling functions": "coupling_functions.latex:write",
            "states": "states.latex:write",
            "stability": "formula.stability:latex",
        },
        ("motifs", "standalone", "bare", "one_column", "templates", *RESULT_STYLE),
        CONTENTS,
    ),
    "numpy": Format(
        ".py",
        {
            "result": "result.module:write",
            "formula": "formula.module:write",
            "coupling functions": "coupling_functions.module:write",
        },
        ("templates",),
    ),
    "npz": Format(
        ".npz", {"result": "result.arrays:write", "simulation": "simulation:npz"}, binary=True
    ),
}


def render(subject: str, record: object, format: str, options: Options) -> Iterable[Any]:
    """Return the record in chunks. Any refusal is raised here, before the first chunk is made."""
    check(subject, format, options)
    if subject == "result":
        record = resolve_name("symred.export.result.selection:prepare")(record, options)
    write = resolve_name(f"symred.export.{FORMATS[format].writers[subject]}")
    chunks: Iterable[Any] = write(record, options)
    return chunks


def formats_of(subject: str) -> list[str]:
    """Return the formats in which this subject can be written."""
    return [name for name, format in FORMATS.items() if subject in format.writers]


def format_of(path: str | os.PathLike[str], default: str = "table") -> str:
    """Return the format that a file's suffix stands for."""
    suffix = Path(path).suffix.lower()
    return next((name for name, format in FORMATS.items() if format.suffix == suffix), default)


def check(subject: str, format: str, options: Options) -> None:
    """Refuse whatever this format would have to ignore."""
    if format not in formats_of(subject):
        raise unknown("format", str(format), formats_of(subject))
    if options.content not in CONTENTS:
        raise unknown("content", str(options.content), CONTENTS)
    if options.content not in FORMATS[format].contents:
        offered = ", ".join(name for name in FORMATS if options.content in FORMATS[name].contents)
        raise InputError(
            f"{option('content', options.content)} comes as {offered}, but not as {format}"
        )
    for keyword in FORMATS["latex"].options:  # LaTeX supports every option that any format lists
        is_given = getattr(options, keyword) not in (None, False, getattr(Options, keyword))
        if is_given and keyword not in FORMATS[format].options:
            able = [name for name in FORMATS if keyword in FORMATS[name].options]
            offered = " and ".join(able) if len(able) > 1 else f"the {able[0]} format"
            raise InputError(f"{option(keyword)} is for {offered}, not for {format}")
    options.check(subject)
    if options.classify and "modes" not in FORMATS[format].contents:
        raise InputError(
            f"{option('classify', True)} is for lists of phase coefficients and of modes"
        )
