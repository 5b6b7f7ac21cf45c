"""The entry point. Commands import the library only when they run, so that help is instant."""

import argparse
import codecs
import gc
import io
import os
import re
import shlex
import signal
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from symred._version import __version__
from symred.support.errors import InputError
from symred.support.feedback import displayed, logger
from symred.support.messages import suggestion
from symred.support.output import for_stdout
from symred.support.spelling import spelled_as_flags

#: Each is a module of this package with `add_arguments(parser)` and `run(arguments) -> status`.
COMMANDS = {
    "derive": "derive a network's phase equations",
    "show": "print a network's equations as they were understood",
    "formula": "derive the phase equation that holds for every network",
    "states": "find locked states, their stability, and locking ranges",
    "reconstruct": "fit the phase equations to simulations",
    "verify": "check a derivation against the original equations and simulations",
}
_NEGATIVE = re.compile(r"-(\.?[0-9]|pi\b|phi_)")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see '{self.prog} --help')")


def program() -> NoReturn:
    """The `symred` executable."""
    status = main()
    gc.freeze()  # or Python would search a large result for cycles on its way out
    sys.exit(status)


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    codecs.register_error("symred", _spelt)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="symred")
    with displayed(), spelled_as_flags():
        return _run(words)


def _run(words: Sequence[str]) -> int:
    try:
        arguments = _parse(words)
        arguments.command_line = shlex.join(["symred", *words])
        status: int = arguments.run(arguments)
        sys.stdout.flush()
    except InputError as error:
        logger.error("error: %s", error)
        return 2
    except MemoryError:
        logger.error("error: out of memory; ask for a lower order or for fewer nodes")
        return 2
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except BrokenPipeError:
        # Python flushes standard output once more on its way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    return status


def _parse(words: Sequence[str]) -> argparse.Namespace:
    parser = _Parser(
        prog="symred",
        description="High-order phase reduction of oscillator networks.",
        epilog="Try: symred derive chain:3 --order 2",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"symred {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if name in words[:1]:
            module = import_module(f"symred.cli.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    arguments, unknown = parser.parse_known_args(_joined(words))
    if unknown:
        command = commands.choices.get(words[0], parser)
        flags = re.findall(r"--[\w-]+", command.format_usage())
        command.error(
            f"unknown argument {unknown[0]!r}{suggestion(unknown[0].split('=')[0], flags)}"
        )
    return arguments


def _joined(words: Sequence[str]) -> list[str]:
    """`--at -1,2` as `--at=-1,2`, since argparse would take the value for a flag."""
    joined: list[str] = []
    for word in words:
        if joined and re.fullmatch(r"--[\w-]+", joined[-1]) and _NEGATIVE.match(word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def _spelt(error: UnicodeError) -> tuple[str, int]:
    """Stand-ins for the characters that the stream's encoding lacks, such as `epsilon` for ε."""
    assert isinstance(error, UnicodeEncodeError)
    text = for_stdout(error.object[error.start : error.end])
    return text.encode("ascii", "backslashreplace").decode(), error.end
