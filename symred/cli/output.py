"""The options that say what is written, where, and in which format."""

import argparse
import io
import os
import sys
from collections.abc import Iterable
from typing import Any, NamedTuple

from symred.export.formats import FORMATS, check, format_of, formats_of, render
from symred.export.options import CONTENTS, DEFINITIONS, ENDS, NOTATIONS, Options
from symred.support.errors import InputError
from symred.support.feedback import stage, writing_to_stdout
from symred.support.output import check_writable, write_atomically

_SWITCH = {"action": "store_true"}
#: The arguments of `add_argument` for each field of `Options` that has a flag.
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
    "notation": {
        "choices": NOTATIONS,
        "help": "short uses the shear angle and sums over nodes, and is the default for equations, "
        "differences and series; plain has one term for each mode, with α written out",
    },
    "no_shift": _SWITCH | {"help": "leave out the change of variables of a normal form"},
    "round": {"type": int, "metavar": "D", "help": "show floats with D significant digits"},
    "end": {"choices": ENDS, "metavar": "MARK", "help": "end the displays of --bare with , or ."},
    "remainder": _SWITCH | {"help": "end each equation with O(ε^(N+1))"},
    "rename": {
        "action": "append",
        "metavar": "OLD=NEW",
        "help": "print a symbol, or all with this stem, under another name; repeatable",
    },
    "symbol_tag": {
        "metavar": "TAG",
        "help": "one more index on each symbol that this file defines, so that rho_2 is rho_TAG_2",
    },
    "defined": {
        "action": "append",
        "metavar": "NAMES",
        "help": "symbols or stems that your text has defined already, such as eta,delta",
    },
    "definitions": {
        "choices": DEFINITIONS,
        "default": Options.definitions,
        "help": "write all definitions (the default), none, or with --bare only those",
    },
}


def add_output_arguments(parser: argparse.ArgumentParser, subject: str, *options: str) -> None:
    """Add `-o`, `--format`, and a flag for each of the named fields of `Options`.

    `subject` is the kind of record that the command writes, as `export.formats` names it.
    """
    add = parser.add_argument_group("output").add_argument
    add("-o", "--output", metavar="FILE", help="write to FILE, not to the terminal")
    add("--format", choices=formats_of(subject), help="default: the suffix of FILE, else table")
    for name in options:
        add(f"--{name.replace('_', '-')}", **_FLAGS[name])
    parser.set_defaults(subject=subject)


class Destination(NamedTuple):
    """Where and how a command writes its result. Without a path, that is standard output."""

    subject: str
    path: str | None
    format: str
    options: Options

    @stage("writing the result")
    def __call__(self, record: object) -> None:
        """Write the record."""
        chunks = render(self.subject, record, self.format, self.options)
        if self.path is None:
            _print(chunks, FORMATS[self.format].binary)
        else:
            write_atomically(self.path, chunks)


def destination(arguments: argparse.Namespace) -> Destination:
    """Return the output that was asked for. Call this before the work: it checks the options."""
    subject, path = arguments.subject, arguments.output
    if path is not None:
        check_writable(path)
        _check_apart(path, getattr(arguments, "plot", None))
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


def _check_apart(output: str, plot: str | None) -> None:
    """Refuse a plot that would replace the result."""
    if plot is not None and os.path.realpath(plot) == os.path.realpath(output):
        raise InputError(f"-o and --plot both name {output}; give each a file of its own")


def _print(chunks: Iterable[Any], binary: bool) -> None:
    """Write chunks of text, or of bytes if `binary`, to standard output."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", newline="\n")  # the same bytes in any locale
    stream = sys.stdout.buffer if binary else sys.stdout
    try:
        for chunk in chunks:
            with writing_to_stdout():
                stream.write(chunk)
        with writing_to_stdout():
            sys.stdout.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"standard output: cannot write: {error.strerror}") from None
