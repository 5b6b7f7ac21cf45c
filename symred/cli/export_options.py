"""The options that say what is written of a derivation, and how."""

import argparse
from typing import Any

from symred.export.options import CONTENTS, Options
from symred.support.output import format_of


def add_export_arguments(parser: argparse.ArgumentParser) -> None:
    """Adds the options that `export_options` reads."""
    group = parser.add_argument_group("what to write")
    group.add_argument(
        "--content",
        choices=CONTENTS,
        default="coefficients",
        metavar="WHAT",
        help="coefficients (the default), equations, amplitudes (their corrections alone), "
        "modes (by the order at which they appear) or hypergraph (who acts on whom at each order)",
    )
    group.add_argument(
        "--classify", action="store_true", help="name each term's kind, such as 'higher harmonic'"
    )
    group.add_argument(
        "--standalone", action="store_true", help="a whole LaTeX document, for pdflatex"
    )
    group.add_argument("--two-column", action="store_true", help="set that document in two columns")
    group.add_argument(
        "--templates", metavar="FOLDER", help="your own Jinja2 templates, for latex and numpy"
    )


def export_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """The keywords for `render`. Call it before the work: it refuses what makes no sense."""
    names = ("content", "classify", "standalone", "two_column", "templates")
    keywords = {name: getattr(arguments, name) for name in names}
    keywords["command"] = arguments.command_line
    Options(**keywords).check(arguments.format or format_of(arguments.output or ""))
    return keywords
