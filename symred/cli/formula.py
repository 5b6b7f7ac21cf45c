"""The command `symred formula`: the phase equation that holds for every network.

It calls `symred.formula` or, if a NETWORK is given, `symred.coupling_functions`.
"""

import argparse
from collections.abc import Mapping

from symred.cli.network import setting
from symred.cli.output import add_output_arguments, destination
from symred.export.formats import format_of
from symred.export.options import FORMULA_STYLE, LATEX
from symred.plots.figures import check_plot_path
from symred.support.errors import InputError

_SWITCHES = {
    "--identical": "all nodes have one frequency",
    "--mean-field": "all-to-all coupling, in order parameters; implies --identical",
    "--diffusive": "couple through A_j - A_k, not A_j",
    "--stability": "with --mean-field: the eigenvalues of synchrony and of incoherence",
}
#: The options that are only for Stuart-Landau oscillators, or only for a NETWORK, with defaults.
_WITHOUT_NETWORK: dict[str, object] = {
    **dict.fromkeys(("identical", "mean_field", "diffusive", "stability", "motifs"), False),
    **dict.fromkeys(("delay", "form", "notation")),
}
_WITH_NETWORK: dict[str, object] = dict.fromkeys(("cutoff", "plot", "round"))


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options of the command."""
    parser.epilog = "Try: symred formula --order 3 --identical --motifs --standalone -o formula.tex"
    add = parser.add_argument
    add(
        "network",
        nargs="?",
        metavar="NETWORK",
        help="a file with a [model] and an [interaction]; the default is Stuart-Landau oscillators",
    )
    add("--order", type=int, default=2, metavar="N", help="the highest power of ε (default 2)")
    add(
        "--set",
        action="append",
        default=[],
        dest="settings",
        metavar="NAME=VALUE",
        help="a value for a parameter of the NETWORK; without one, for alpha, mu, a common lag "
        "beta, the mean field's c or K, or a delay's omega",
    )
    add("--force", action="store_true", help="start even on an order that takes minutes or more")
    add = parser.add_argument_group("for Stuart-Landau oscillators").add_argument
    for flag, summary in _SWITCHES.items():
        add(flag, action="store_true", help=summary)
    add("--delay", metavar="TAU", help="one delay for all links; needs equal frequencies")
    add("--form", choices=("complex", "real"), help="real: sines and cosines (default complex)")
    add = parser.add_argument_group("for a NETWORK").add_argument
    add(
        "--cutoff",
        type=float,
        metavar="C",
        help="leave out modes below C times their order's largest (default 1e-10), and list all "
        "others in tables and LaTeX",
    )
    add("--plot", metavar="FILE", help="draw the pair function H and the three-body functions")
    add_output_arguments(parser, "formula", "motifs", *LATEX, *FORMULA_STYLE, "round")


def run(arguments: argparse.Namespace) -> int:
    """Derive the formula and write it."""
    if arguments.network is None:
        _refuse(arguments, _WITH_NETWORK, "needs a NETWORK with a [model] and an [interaction]")
        _stuart_landau(arguments)
    else:
        _refuse(arguments, _WITHOUT_NETWORK, "is for Stuart-Landau oscillators, without a NETWORK")
        _any_oscillator(arguments)
    return 0


def _refuse(arguments: argparse.Namespace, defaults: Mapping[str, object], reason: str) -> None:
    """Refuse the first of these options that was given."""
    for name, default in defaults.items():
        if getattr(arguments, name) != default:
            raise InputError(f"--{name.replace('_', '-')} {reason}")


def _stuart_landau(arguments: argparse.Namespace) -> None:
    from symred.api.formula import formula

    if arguments.stability:
        if arguments.motifs or arguments.form == "complex":
            flag = "--motifs" if arguments.motifs else "--form complex"
            raise InputError(f"{flag} is for the phase equation, not for --stability")
        if (arguments.format or format_of(arguments.output or "")) == "numpy":
            raise InputError("--stability comes as table, json, csv and latex, but not as numpy")
        arguments.subject = "stability"
    write = destination(arguments)
    result = formula(
        arguments.order,
        identical=arguments.identical,
        mean_field=arguments.mean_field,
        diffusive=arguments.diffusive,
        force=arguments.force,
        form=arguments.form or "complex",
        values=dict(map(setting, arguments.settings)),
        delay=arguments.delay,
    )
    written = result.stability() if arguments.stability else result
    write(written._record_for(write.format, write.options))


def _any_oscillator(arguments: argparse.Namespace) -> None:
    from symred.api.coupling_functions import coupling_functions
    from symred.network.load import load_network

    arguments.subject = "coupling functions"
    write = destination(arguments)
    network = load_network(arguments.network, dict(map(setting, arguments.settings)))
    check_plot_path(arguments.plot)
    result = coupling_functions(
        network, arguments.order, cutoff=arguments.cutoff, force=arguments.force
    )
    write(result._record)
    if arguments.plot is not None:
        result.plot(arguments.plot)
