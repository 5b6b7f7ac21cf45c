"""The arguments that say which network, and how to read it."""

import argparse
from typing import TYPE_CHECKING

from symred.support.errors import InputError
from symred.support.feedback import stage

if TYPE_CHECKING:
    from symred.network.model import GeneralNetwork, Network


def add_network_arguments(parser: argparse.ArgumentParser) -> None:
    """Add NETWORK, `--set`, and the flags for graph files."""
    parser.add_argument(
        "network",
        metavar="NETWORK",
        help="a network file, a graph file, or chain:N, ring:N, star:N or complete:N",
    )
    group = parser.add_argument_group("the network")
    group.add_argument(
        "--set",
        action="append",
        default=[],
        dest="settings",
        metavar="NAME=VALUE",
        help="give a parameter, or all with one stem, a number or an expression; repeatable",
    )
    group.add_argument(
        "--diffusive", action="store_true", help="make the links of a family or graph diffusive"
    )
    group.add_argument(
        "--delay", metavar="VALUE", help="the delay of every link of a family or graph"
    )
    group.add_argument(
        "--node-table", metavar="FILE", help="take parameters such as omega from a row per node"
    )
    _add_reading_arguments(parser)


def _add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("graph files (each guess is stated; these overrule it)")
    direction = group.add_mutually_exclusive_group()
    for flag, value, text in (
        ("--directed", True, "each row is one link, from source to target"),
        ("--undirected", False, "each row is a link both ways"),
    ):
        direction.add_argument(flag, dest="directed", action="store_const", const=value, help=text)
    group.add_argument("--transpose", action="store_true", help="reverse every link")
    group.add_argument("--as", dest="layout", choices=("matrix", "edges"), help="what a table is")
    group.add_argument(
        "--header", action=argparse.BooleanOptionalAction, help="whether a table has headings"
    )
    for end in ("source", "target"):
        group.add_argument(
            f"--{end}",
            dest=f"{end}_column",
            metavar="NAME",
            help=f"the column of an edge list that holds the {end}s, by heading or number",
        )
    group.add_argument(
        "--weight", metavar="NAME", help="the column, attribute or variable of weights, or none"
    )
    group.add_argument("--decimal", choices=("point", "comma"), help="the decimal mark in tables")
    group.add_argument(
        "--encoding", metavar="NAME", help="the encoding of a text file, such as cp1250"
    )


@stage("reading the network")
def read_network(
    arguments: argparse.Namespace, symbolic: bool = False
) -> "Network | GeneralNetwork":
    """Load the network that the arguments describe."""
    from symred.network.load import load_network

    return load_network(
        arguments.network,
        dict(map(setting, arguments.settings)),
        symbolic=symbolic,
        diffusive=arguments.diffusive,
        delay=arguments.delay,
        node_table=arguments.node_table,
        directed=arguments.directed,
        transpose=arguments.transpose,
        layout=arguments.layout,
        header=arguments.header,
        weight=arguments.weight,
        decimal=arguments.decimal,
        encoding=arguments.encoding,
        source_column=arguments.source_column,
        target_column=arguments.target_column,
    )


def setting(text: str) -> tuple[str, str]:
    """Split the argument of one `--set` into its name and its value."""
    name, equals, value = text.partition("=")
    if not equals or not name.strip():
        raise InputError(f"--set {text[:60]!r}: expected NAME=VALUE, as in --set alpha=0.1")
    return name.strip(), value
