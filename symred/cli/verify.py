"""The command `symred verify`, which calls `symred.verify`."""

import argparse
from functools import partial

from symred.cli.network import add_network_arguments, read_network
from symred.cli.normal_form import add_normal_form_arguments
from symred.cli.output import add_output_arguments, destination
from symred.cli.workers import add_worker_arguments, workers
from symred.plots.figures import check_plot_path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options of this command."""
    add_network_arguments(parser)
    add = parser.add_argument_group("what to check").add_argument
    add(
        "--order",
        type=int,
        metavar="N",
        help="the highest power of ε (default: the result's, or 2)",
    )
    add("--result", metavar="FILE.json", help="check this result of derive, not a new derivation")
    add("--symbolic", action="store_true", help="derive with symbols, then put in the [values]")
    add(
        "--tolerance",
        type=float,
        default=1e-3,
        metavar="T",
        help="the error in dφ/dt up to which an order counts as accurate (default 0.001)",
    )
    add(
        "--seed",
        type=int,
        default=0,
        metavar="S",
        help="seed of random values and phases (default 0)",
    )
    add("--force", action="store_true", help="start even if the estimated size is too large")
    add("--plot", metavar="FILE", help="draw each order's error against ε, as .pdf, .png, ...")
    add_normal_form_arguments(parser)
    add_output_arguments(parser, "verification")
    add_worker_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    """Check, and write the report. The status is 1 when the check fails."""
    from symred.api.verify import network_for, verify

    write = destination(arguments)
    check_plot_path(arguments.plot)
    result = None
    if arguments.result is not None:
        from symred.api.result import load_result

        result = load_result(arguments.result)
    network = network_for(result, partial(read_network, arguments), arguments.symbolic)
    with workers(arguments) as executor:
        report = verify(
            network,
            arguments.order,
            result=result,
            normal_form=arguments.normal_form,
            slow=arguments.slow,
            tolerance=arguments.tolerance,
            seed=arguments.seed,
            force=arguments.force,
            executor=executor,
        )
    write(report._record)
    if arguments.plot is not None:
        report.plot(arguments.plot)
    return 0 if report.passed else 1
