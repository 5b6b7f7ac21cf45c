"""The arguments that say which network, and how to read it."""

import argparse
from typing import TYPE_CHECKING

from symred.support.errors import InputError

if TYPE_CHECKING:
    from symred.network.model import GeneralNetwork, Network


def add_network_arguments(parser: argparse.ArgumentParser) -> None:
    """Adds NETWORK, `--set`, and the flags for graph files."""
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


def read_network(
    arguments: argparse.Namespace, symbolic: bool = False
) -> "Network | GeneralNetwork":
    """The network that the arguments describe."""
    from symred.network.load import load_network

    return load_network(
        arguments.network,
        dict(map(_setting, arguments.settings)),
        symbolic=symbolic,
        diffusive=arguments.diffusive,
    )


def _setting(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals or not name.strip():
        raise InputError(f"--set {text[:60]!r}: expected NAME=VALUE, as in --set alpha=0.1")
    return name.strip(), value
