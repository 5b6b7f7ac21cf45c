"""The options that ask for the averaged equations."""

import argparse


def add_normal_form_arguments(parser: argparse.ArgumentParser) -> None:
    """Add `--normal-form` and `--slow`."""
    add = parser.add_argument_group("normal form").add_argument
    add("--normal-form", action="store_true", help="average: keep only the resonant modes")
    add(
        "--slow",
        action="append",
        default=[],
        metavar="ANGLE",
        help='also keep this angle, as in "2*phi_1 - phi_2"; repeatable; implies --normal-form',
    )
