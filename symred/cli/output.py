"""The options that say what is written, where, and in which format."""

import argparse
import io
import os
import sys
from collections.abc import Iterable
from typing import Any, NamedTuple

from symred.export.formats import FORMATS, check, format_of, formats_of, render
from symred.export.options import CONTENTS, Options
from symred.support.errors import InputError
from symred.support.output import check_writable, write_atomically

_SWITCH = {"action": "store_true"}
_FLAGS: dict[str, dict[str, Any]] = {
    "content": {
        "choices": CONTENTS,
        "default": "coefficients",
        "metavar": "WHAT",
        "help": "coefficients (the default), equations, amplitudes (their corrections alone), "
        "modes (by the order at which they appear), hypergraph (who acts on whom at each order) "
        "or differences (closed equations of the slow angles, such as dψ/dt for a pair)",
    },
    "classify": _SWITCH | {"help": "name each term's kind, such as 'higher harmonic'"},
    "motifs": _SWITCH | {"help": "draw each term's tree of links, in TikZ"},
    "standalone": _SWITCH | {"help": "a whole LaTeX document, for pdflatex"},
    "two_column": _SWITCH | {"help": "set that document in two columns"},
    "one_column": _SWITCH
    | {"help": "break equations for a one-column page; by default they fit two columns"},
    "bare": _SWITCH | {"help": "only the mathematics, in LaTeX, for your own text"},
    "label_prefix": {
        "default": Options.label_prefix,
        "metavar": "TEXT",
        "help": "start of the labels of --bare, for several files in one paper (default eq:)",
    },
    "templates": {"metavar": "FOLDER", "help": "your own Jinja2 templates, for latex and numpy"},
}


def add_output_arguments(parser: argparse.ArgumentParser, subject: str, *options: str) -> None:
    """Adds `-o`, `--format`, and a flag for each of these `Options`."""
    add = parser.add_argument_group("output").add_argument
    add("-o", "--output", metavar="FILE", help="write to FILE, not to the terminal")
    add("--format", choices=formats_of(subject), help="default: the suffix of FILE, else table")
    for name in options:
        add(f"--{name.replace('_', '-')}", **_FLAGS[name])
    parser.set_defaults(subject=subject)


class Destination(NamedTuple):
    """Call it with a record, to write that to the output file or to standard output."""

    subject: str
    path: str | None
    format: str
    options: Options

    def __call__(self, record: object) -> None:
        chunks = render(self.subject, record, self.format, self.options)
        if self.path is None:
            _print(chunks, FORMATS[self.format].binary)
        else:
            write_atomically(self.path, chunks)


def destination(arguments: argparse.Namespace) -> Destination:
    """The output that was asked for. Call it before the work: it refuses what makes no sense."""
    subject, path = arguments.subject, arguments.output
    if path is not None:
        check_writable(path)
        source = getattr(arguments, "network", "")
        if os.path.isfile(path) and os.path.isfile(source) and os.path.samefile(path, source):
            raise InputError(f"-o {path}: this is the network file; choose another name")
    default = "latex" if getattr(arguments, "bare", False) else "table"
    format = arguments.format or format_of(path or "", default)
    if format not in formats_of(subject):
        offered = ", ".join(formats_of(subject))
        raise InputError(f"-o {path}: this command writes {offered}, but not {format}")
    if FORMATS[format].binary and path is None and sys.stdout.isatty():
        raise InputError(f"{format} is not text; write it to a file with -o")
    flags = {name: value for name, value in vars(arguments).items() if name in _FLAGS}
    options = Options(**flags, command=arguments.command_line)
    check(subject, format, options)
    return Destination(subject, path, format, options)


def _print(chunks: Iterable[Any], binary: bool) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", newline="\n")  # the same bytes in any locale
    try:
        (sys.stdout.buffer if binary else sys.stdout).writelines(chunks)
        sys.stdout.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"standard output: cannot write: {error.strerror}") from None
