"""`symred formula`: the phase equation that holds for every network."""

import argparse

from symred.cli.network import setting
from symred.cli.output import add_output_arguments, destination
from symred.export.formats import format_of
from symred.export.options import FORMULA_STYLE, LATEX
from symred.support.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options of the command."""
    parser.epilog = "Try: symred formula --order 3 --identical --motifs --standalone -o formula.tex"
    parser.add_argument("--order", type=int, default=2, metavar="N", help="in ε (default: 2)")
    flags = {
        "--identical": "all nodes have one frequency",
        "--mean-field": "all-to-all coupling, in order parameters; implies --identical",
        "--diffusive": "couple through A_j - A_k, not A_j",
        "--stability": "with --mean-field: the eigenvalues of synchrony and of incoherence",
        "--force": "start even on an order that takes minutes or more",
    }
    for flag, summary in flags.items():
        parser.add_argument(flag, action="store_true", help=summary)
    parser.add_argument(
        "--delay", metavar="TAU", help="one delay for all links; with --identical or --mean-field"
    )
    parser.add_argument(
        "--form", choices=("complex", "real"), help="real: sines and cosines (default: complex)"
    )
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        dest="settings",
        metavar="NAME=VALUE",
        help="a value for alpha, mu or a common lag beta; in the mean field also c or K",
    )
    add_output_arguments(parser, "formula", "motifs", *LATEX, *FORMULA_STYLE)


def run(arguments: argparse.Namespace) -> int:
    """Derive the formula and write it."""
    from symred.api.formula import formula

    if arguments.stability:
        if arguments.motifs or arguments.form == "complex":
            flag = "--motifs" if arguments.motifs else "--form complex"
            raise InputError(f"{flag} is for the phase equation, not for --stability")
        if (arguments.format or format_of(arguments.output or "")) == "numpy":
            raise InputError("--stability comes as table, json, csv and latex, but not as numpy")
        arguments.subject = "stability"
    write = destination(arguments)
    names = ("order", "identical", "mean_field", "diffusive", "delay", "force")
    result = formula(
        **{name: getattr(arguments, name) for name in names},
        form=arguments.form or "complex",
        values=dict(map(setting, arguments.settings)),
    )
    written = result.stability() if arguments.stability else result
    write(written._record_for(write.format, write.options))
    return 0
