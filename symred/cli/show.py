"""`symred show`: a network's equations, as they were understood."""

import argparse

from symred.cli.network import add_network_arguments, read_network
from symred.cli.output import add_output_arguments, emit, output_format


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Adds the command's options."""
    parser.add_argument("--symbolic", action="store_true", help="ignore the file's [values]")
    add_network_arguments(parser)
    add_output_arguments(parser, ("table", "json"))


def run(arguments: argparse.Namespace) -> int:
    """Print the network."""
    from symred.export.description import description_json, description_table

    describe = description_json if output_format(arguments) == "json" else description_table
    emit(arguments, describe(read_network(arguments, arguments.symbolic)))
    return 0
