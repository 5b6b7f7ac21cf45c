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
from symred.support.feedback import displayed, logger, stage
from symred.support.files import inputs_protected
from symred.support.messages import suggestion
from symred.support.output import for_stdout
from symred.support.spelling import spelled_as_flags

#: Each is a module of this package with `add_arguments(parser)` and `run(arguments) -> status`.
COMMANDS = {
    "derive": "derive a network's phase equations",
    "show": "print a network's equations as they were understood",
    "formula": "derive the phase equation that holds for every network",
    "states": "find locked states, their stability, and locking ranges",
    "simulate": "run the full equations beside the phase equations",
    "reconstruct": "fit the phase equations to simulations",
    "verify": "check a derivation against the original equations and simulations",
}
#: The start of a value that argparse would take for a flag, such as -0.5, -pi or -phi_1.
_NEGATIVE_VALUE = re.compile(r"-(\.?[0-9]|pi\b|phi_)")


class _Parser(argparse.ArgumentParser):
    """A parser whose errors are reported like all other bad input, in one line."""

    def error(self, message: str) -> NoReturn:
        """Raise an InputError, where argparse would print the usage and exit."""
        raise InputError(f"{message} (see '{self.prog} --help')")


def program() -> NoReturn:
    """Run the command in `sys.argv` and exit. This is the `symred` executable."""
    status = main()
    gc.freeze()  # or Python would search a large result for cycles on its way out
    sys.exit(status)


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    codecs.register_error("symred", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="symred")
    with displayed(), spelled_as_flags(), inputs_protected():
        return _run(words)


def _run(words: Sequence[str]) -> int:
    """Run a command, and turn each expected failure into a message and an exit status."""
    try:
        arguments = _parse(words)
        arguments.command_line = shlex.join(["symred", *words])
        with stage(words[0]):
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
    """Parse the command line. Only the module of the named command is imported."""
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
    arguments, unknown = parser.parse_known_args(_with_values_attached(words))
    if unknown:
        command = commands.choices.get(words[0], parser)
        flags = re.findall(r"--[\w-]+", command.format_usage())
        command.error(
            f"unknown argument {unknown[0]!r}{suggestion(unknown[0].split('=')[0], flags)}"
        )
    return arguments


def _with_values_attached(words: Sequence[str]) -> list[str]:
    """Rewrite `--at -1,2` as `--at=-1,2`, since argparse would take the value for a flag."""
    joined: list[str] = []
    for word in words:
        if joined and re.fullmatch(r"--[\w-]+", joined[-1]) and _NEGATIVE_VALUE.match(word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    """Replace the characters that a stream's encoding lacks, as ε by `epsilon`."""
    assert isinstance(error, UnicodeEncodeError)
    text = for_stdout(error.object[error.start : error.end])
    return text.encode("ascii", "backslashreplace").decode(), error.end
