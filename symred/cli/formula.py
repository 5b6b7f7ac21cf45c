"""`symred formula`: the phase equation that holds for every network."""

import argparse
from typing import Any

from symred.cli.output import add_output_arguments, emit, output_format
from symred.export.formula.render import WRITERS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Adds the options of the command."""
    parser.epilog = "Try: symred formula --order 3 --identical --motifs --standalone -o formula.tex"
    parser.add_argument("--order", type=int, default=2, metavar="N", help="in ε (default: 2)")
    flags = {
        "--identical": "all nodes have one frequency",
        "--mean-field": "all-to-all coupling, in order parameters; implies --identical",
        "--diffusive": "couple through A_j - A_k, not A_j",
        "--force": "start even on an order that takes minutes or more",
    }
    for flag, summary in flags.items():
        parser.add_argument(flag, action="store_true", help=summary)
    add_output_arguments(parser, list(WRITERS))
    group = parser.add_argument_group("LaTeX and numpy")
    flags = {
        "--motifs": "draw each term's tree of links, in TikZ",
        "--standalone": "a whole LaTeX document, for pdflatex",
        "--two-column": "set that document in two columns",
    }
    for flag, summary in flags.items():
        group.add_argument(flag, action="store_true", help=summary)
    group.add_argument("--templates", metavar="FOLDER", help="your own Jinja2 templates")


def run(arguments: argparse.Namespace) -> int:
    """Derive the formula and write it."""
    from symred.api.formula import formula

    def chosen(*names: str) -> dict[str, Any]:
        return {name: getattr(arguments, name) for name in names}

    format = output_format(arguments)
    result = formula(**chosen("order", "identical", "mean_field", "diffusive", "force"))
    options = chosen("motifs", "standalone", "two_column", "templates")
    emit(arguments, [result.render(format, command=arguments.command_line, **options)])
    return 0
