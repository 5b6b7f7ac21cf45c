"""The command `symred derive`."""

import argparse

from symred.cli.network import add_network_arguments, read_network
from symred.cli.normal_form import add_normal_form_arguments
from symred.cli.output import add_output_arguments, destination
from symred.cli.workers import add_worker_arguments, workers
from symred.export.options import LATEX, RESULT_STYLE
from symred.plots.figures import check_plot_path
from symred.support.memory import no_cycle_collection


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options of this command."""
    add_network_arguments(parser)
    add = parser.add_argument_group("what to derive").add_argument
    add("--order", type=int, default=2, metavar="N", help="the highest power of ε (default 2)")
    add("--node", action="append", metavar="LABEL", help="only this node; may be repeated")
    add("--amplitudes", action="store_true", help="also the corrections to the amplitudes")
    add("--symbolic", action="store_true", help="keep the symbols that the file gives [values]")
    add("--exact", action="store_true", help="fractions and roots instead of floats")
    add("--digits", type=int, metavar="D", help="D correct digits instead of floats")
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
    add_output_arguments(parser, "result", "content", "classify", *LATEX, *RESULT_STYLE)
    add_worker_arguments(parser)


@no_cycle_collection()
def run(arguments: argparse.Namespace) -> int:
    """Derive, write the result, and then draw it, so that a failed plot loses nothing."""
    from symred.api.derive import derive_for_output
    from symred.api.recipe import Recipe

    write, has_plot = destination(arguments), arguments.plot is not None
    recipe = Recipe(
        read_network(arguments, symbolic=arguments.symbolic),
        arguments.order,
        nodes=arguments.node,
        amplitudes=arguments.amplitudes or None,
        form=arguments.form,
        exact=arguments.exact,
        digits=arguments.digits,
        force=arguments.force,
        normal_form=arguments.normal_form,
        slow=arguments.slow,
        cutoff=arguments.cutoff,
    )
    check_plot_path(arguments.plot)
    with workers(arguments) as executor:
        result = derive_for_output(
            recipe, write.format, write.options, plot=has_plot, executor=executor
        )
    write(result._record)
    if has_plot:
        result.plot(arguments.plot)
    return 0
