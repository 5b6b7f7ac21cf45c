"""`symred states`."""

import argparse
from contextlib import suppress

from symred.cli.derive import add_normal_form_arguments
from symred.cli.network import add_network_arguments, read_network, setting
from symred.cli.output import add_output_arguments, destination
from symred.cli.reconstruct import number_list
from symred.export.options import LATEX
from symred.plots.figures import check_plot_path
from symred.support.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Adds the options of this command."""
    add_network_arguments(parser)
    add = parser.add_argument_group("what to find").add_argument
    add("--order", type=int, default=2, metavar="N", help="the highest power of ε (default 2)")
    add(
        "--at",
        metavar="STATE",
        help="sync, splay, twist:Q, or a phase for each node, as in 0,pi; alone, it gives series",
    )
    add(
        "--epsilon",
        type=number_list,
        action="extend",
        metavar="E[,E...]",
        help="search the states at these coupling strengths, or refine that of --at",
    )
    add("--range", metavar="NAME", help="the values of this parameter that give a stable state")
    add("--symbolic", action="store_true", help="keep the symbols that the file gives [values]")
    add("--seed", type=int, default=0, metavar="S", help="of the search's starts (default 0)")
    add("--force", action="store_true", help="start even if the estimated size is too large")
    add("--plot", metavar="FILE", help="draw the answer over ε, to a .png or .pdf file")
    add_normal_form_arguments(parser)
    add_output_arguments(parser, "states", *LATEX)


def run(arguments: argparse.Namespace) -> int:
    """Find the states, and write them."""
    from symred.api.states import states

    write = destination(arguments)
    if arguments.plot is not None:
        check_plot_path(arguments.plot)
    network, near = _network(arguments)
    found = states(
        network,
        arguments.order,
        at=arguments.at,
        epsilon=arguments.epsilon,
        range=arguments.range,
        near=near,
        normal_form=arguments.normal_form,
        slow=arguments.slow,
        seed=arguments.seed,
        force=arguments.force,
    )
    if arguments.plot is not None:
        found.plot(arguments.plot)
    write(found._record)
    return 0


def _network(arguments: argparse.Namespace) -> tuple[object, float | None]:
    """That of `--range` stays a symbol. Its number, from --set or the file, starts the search."""
    from symred.analysis.equations import quietly
    from symred.analysis.patterns import exact_number

    if (name := arguments.range) is None:
        return read_network(arguments, arguments.symbolic), None
    given = [s for s in arguments.settings if setting(s)[0] == name]
    near = None
    with quietly(), suppress(InputError, KeyError):
        if given:
            near = float(exact_number(setting(given[-1])[1]))
        else:
            near = float(read_network(arguments, symbolic=True).defaults[name])
    arguments.settings = [*(s for s in arguments.settings if s not in given), f"{name}={name}"]
    try:
        return read_network(arguments, arguments.symbolic), near
    except InputError as error:
        raise InputError(str(error).replace(f"--set {name}:", f"--range {name}:")) from None
