"""The command `symred reconstruct`, which calls `symred.reconstruct`."""

import argparse

from symred.cli.network import add_network_arguments, read_network
from symred.cli.output import add_output_arguments, destination
from symred.cli.workers import add_worker_arguments, workers
from symred.plots.figures import check_plot_path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options of this command."""
    add_network_arguments(parser)
    add = parser.add_argument_group("what to fit").add_argument
    add(
        "--epsilon",
        type=number_list,
        action="extend",
        required=True,
        metavar="E[,E...]",
        help="coupling strengths; with several, each mode gets its power of ε",
    )
    add("--harmonics", type=int, default=4, metavar="M", help="fit |l_j| ≤ M (default 4)")
    add("--samples", type=int, metavar="L", help="samples for each ε (default: to suit M)")
    add(
        "--protocol",
        choices=("ensemble", "trajectory"),
        default="ensemble",
        help="many short runs (the default), or one long run of a network that does not lock",
    )
    add("--all-modes", action="store_true", help="also fit the modes that symmetry rules out")
    add("--seed", type=int, default=0, metavar="S", help="seed of the starting phases (default 0)")
    add("--plot", metavar="FILE", help="draw the modes' amplitudes, as .pdf, .png, ...")
    add_output_arguments(parser, "reconstruction")
    add_worker_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    """Simulate, fit, and write the result."""
    from symred.api.reconstruct import reconstruct

    write = destination(arguments)
    check_plot_path(arguments.plot)
    network = read_network(arguments)
    with workers(arguments) as executor:
        result = reconstruct(
            network,
            arguments.epsilon,
            harmonics=arguments.harmonics,
            samples=arguments.samples,
            protocol=arguments.protocol,
            all_modes=arguments.all_modes,
            seed=arguments.seed,
            executor=executor,
        )
    write(result._record)
    if arguments.plot is not None:
        result.plot(arguments.plot)
    return 0


def number_list(text: str) -> list[float]:
    """Return the comma-separated values of an option such as --epsilon."""
    try:
        return [float(word) for word in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text[:60]!r} is not like 0.01 or 0.01,0.02") from None
