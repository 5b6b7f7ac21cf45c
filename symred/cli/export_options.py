"""Old names, until their users have moved."""

import argparse
from dataclasses import asdict
from typing import Any

from symred.cli.output import _FLAGS, destination


def add_export_arguments(parser: argparse.ArgumentParser) -> None:
    for name in ("content", "classify", "standalone", "two_column", "templates"):
        parser.add_argument(f"--{name.replace('_', '-')}", **_FLAGS[name])


def export_options(arguments: argparse.Namespace) -> dict[str, Any]:
    return asdict(destination(arguments).options)
