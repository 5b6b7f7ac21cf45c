"""`symred formula`: the phase equation that holds for every network."""

import argparse

from symred.cli.output import add_output_arguments, destination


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
    add_output_arguments(parser, "formula", "motifs", "standalone", "two_column", "templates")


def run(arguments: argparse.Namespace) -> int:
    """Derive the formula and write it."""
    from symred.api.formula import formula

    write = destination(arguments)
    names = ("order", "identical", "mean_field", "diffusive", "force")
    write(formula(**{name: getattr(arguments, name) for name in names})._record)
    return 0
