"""The options that say where a result goes, and in which format."""

import argparse
import io
import os
import sys
from collections.abc import Iterable, Sequence

from symred.support.errors import InputError
from symred.support.output import check_writable, format_of, write_atomically


def add_output_arguments(parser: argparse.ArgumentParser, formats: Sequence[str]) -> None:
    """Adds `-o` and `--format`."""
    group = parser.add_argument_group("output")
    group.add_argument("-o", "--output", metavar="FILE", help="write to FILE, not to the terminal")
    group.add_argument("--format", choices=formats, help="default: the suffix of FILE, else table")
    parser.set_defaults(formats=formats)


def output_format(arguments: argparse.Namespace) -> str:
    """The format that was asked for. Call it before the work: it also checks the destination."""
    path = arguments.output
    if path is not None:
        check_writable(path)
        source = getattr(arguments, "network", "")
        if os.path.isfile(path) and os.path.isfile(source) and os.path.samefile(path, source):
            raise InputError(f"-o {path}: this is the network file; choose another name")
    chosen: str = arguments.format or format_of(path or "")
    if chosen not in arguments.formats:
        offered = ", ".join(arguments.formats)
        raise InputError(f"-o {path}: this command writes {offered}, but not {chosen}")
    return chosen


def emit(arguments: argparse.Namespace, chunks: Iterable[str]) -> None:
    """Write the text to the output file, or to standard output."""
    if arguments.output is not None:
        write_atomically(arguments.output, chunks)
        return
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", newline="\n")  # the same bytes in any locale
    try:
        sys.stdout.writelines(chunks)
        sys.stdout.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"standard output: cannot write: {error.strerror}") from None
