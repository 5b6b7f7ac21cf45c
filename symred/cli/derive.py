"""`symred derive`."""

import argparse

from symred.cli.network import add_network_arguments, read_network
from symred.cli.output import add_output_arguments, destination
from symred.cli.workers import add_worker_arguments, workers
from symred.export.options import LATEX
from symred.plots.figures import check_plot_path, save_figure
from symred.support.errors import InputError
from symred.support.memory import no_cycle_collection


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Adds the options of this command."""
    add_network_arguments(parser)
    add = parser.add_argument_group("what to derive").add_argument
    add("--order", type=int, default=2, metavar="N", help="the highest power of ε (default 2)")
    add("--node", action="append", metavar="LABEL", help="only this node; may be repeated")
    add("--amplitudes", action="store_true", help="also the corrections to the amplitudes")
    add("--symbolic", action="store_true", help="keep the symbols that the file gives [values]")
    add("--exact", action="store_true", help="fractions and roots in the place of floats")
    add("--digits", type=int, metavar="D", help="D right digits in the place of floats")
    add(
        "--form",
        choices=("auto", "real", "complex", "staged"),
        default="auto",
        help="closed form with cos and sin, closed form with exp, or steps of the recursion "
        "(default: real while it is short, else staged)",
    )
    add("--force", action="store_true", help="start even if the estimated size is too large")
    add_normal_form_arguments(parser)
    add = parser.add_argument_group("for a [model]").add_argument
    add(
        "--cutoff",
        type=float,
        metavar="C",
        help="leave out modes below C times their order's largest (default 1e-10)",
    )
    add(
        "--plot",
        metavar="FILE",
        help="draw the cycle, its response and a pair's coupling functions",
    )
    add_output_arguments(parser, "result", "content", "classify", *LATEX)
    add_worker_arguments(parser)


def add_normal_form_arguments(parser: argparse.ArgumentParser) -> None:
    """Adds `--normal-form` and `--slow`."""
    add = parser.add_argument_group("normal form").add_argument
    add("--normal-form", action="store_true", help="average: keep only the resonant modes")
    add(
        "--slow",
        action="append",
        default=[],
        metavar="ANGLE",
        help='also keep this angle, as in "2*phi_1 - phi_2"; repeatable; implies --normal-form',
    )


@no_cycle_collection()
def run(arguments: argparse.Namespace) -> int:
    """Derive, and write the result."""
    from symred.network.model import GeneralNetwork
    from symred.reduction.derive import derive

    write = destination(arguments)
    network = read_network(arguments, symbolic=arguments.symbolic)
    if write.format == "npz":
        from symred.export.result.arrays import check

        check(network.parameters, arguments.digits)
    if arguments.plot is not None:
        check_plot_path(arguments.plot)
        if not isinstance(network, GeneralNetwork):
            raise InputError(
                "--plot draws the cycle of a [model]; for plots of these, use verify or states"
            )
    form, amplitudes = arguments.form, arguments.amplitudes or arguments.content == "amplitudes"
    if write.format == "numpy":
        amplitudes = amplitudes or arguments.node is None  # for `state`
        if form == "auto" and len(network.parameters) > (0 if arguments.order > 2 else 200):
            form = "staged"  # shorter than the closed form, and quicker to make and to run
    if arguments.content in ("modes", "hypergraph") and form == "auto" and network.parameters:
        form = "staged"  # no formula is shown, so take the cheapest
    with workers(arguments) as executor:
        expansion = derive(
            network,
            arguments.order,
            nodes=arguments.node,
            amplitudes=amplitudes,
            form=form,
            exact=arguments.exact,
            digits=arguments.digits,
            force=arguments.force,
            executor=executor,
            normal_form=arguments.normal_form,
            slow=arguments.slow,
            cutoff=arguments.cutoff,
        )
    if arguments.plot is not None:
        from symred.plots.cycles import cycle_figure

        save_figure(cycle_figure(expansion), arguments.plot)
    write(expansion)
    return 0
