"""The command `symred simulate`, which calls `symred.simulate`."""

import argparse

from symred.cli.network import add_network_arguments, read_network
from symred.cli.normal_form import add_normal_form_arguments
from symred.cli.output import add_output_arguments, destination
from symred.plots.figures import check_plot_path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options of this command."""
    add_network_arguments(parser)
    add = parser.add_argument_group("what to simulate").add_argument
    add("--epsilon", type=float, required=True, metavar="E", help="the coupling strength")
    add("--time", type=float, required=True, metavar="T", help="run from t = 0 to T")
    add(
        "--order",
        type=_integer_list,
        action="extend",
        metavar="N[,N...]",
        help="the orders of the phase equations (default 2)",
    )
    add(
        "--start",
        metavar="STATE",
        help="the phases at t = 0: sync, splay, twist:Q, or a list such as 0,pi (default: random)",
    )
    add("--samples", type=int, default=1001, metavar="M", help="times to record (default 1001)")
    add(
        "--cutoff",
        type=float,
        metavar="C",
        help="for a [model]: leave out modes below C times their order's largest",
    )
    add("--seed", type=int, default=0, metavar="S", help="seed of the random phases (default 0)")
    add("--force", action="store_true", help="start even if the estimated size is too large")
    add("--plot", metavar="FILE", help="draw the runs against time, as .pdf, .png, ...")
    add_normal_form_arguments(parser)
    add_output_arguments(parser, "simulation")


def run(arguments: argparse.Namespace) -> int:
    """Simulate, write the result, and then draw it."""
    from symred.api.simulate import simulate

    write = destination(arguments)
    check_plot_path(arguments.plot)
    simulation = simulate(
        read_network(arguments),
        arguments.epsilon,
        arguments.time,
        arguments.order or 2,
        start=arguments.start,
        samples=arguments.samples,
        normal_form=arguments.normal_form,
        slow=arguments.slow,
        cutoff=arguments.cutoff,
        seed=arguments.seed,
        force=arguments.force,
    )
    write(simulation._record)
    if arguments.plot is not None:
        simulation.plot(arguments.plot)
    return 0


def _integer_list(text: str) -> list[int]:
    try:
        return [int(word) for word in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text[:60]!r} is not like 2 or 1,2,4") from None
