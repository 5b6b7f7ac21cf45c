"""`symred show`: a network's equations, as they were understood."""

import argparse

from symred.cli.network import add_network_arguments, read_network
from symred.cli.output import add_output_arguments, destination


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's options."""
    parser.add_argument("--symbolic", action="store_true", help="ignore the file's [values]")
    add_network_arguments(parser)
    add_output_arguments(parser, "network")


def run(arguments: argparse.Namespace) -> int:
    """Print the network."""
    write = destination(arguments)
    write(read_network(arguments, arguments.symbolic))
    return 0
