"""The command `symred states`."""

import argparse
from collections.abc import Mapping
from typing import TYPE_CHECKING

from symred.cli.network import add_network_arguments, read_network, setting
from symred.cli.normal_form import add_normal_form_arguments
from symred.cli.output import add_output_arguments, destination
from symred.cli.workers import add_worker_arguments, workers
from symred.export.options import LATEX, STATES_STYLE
from symred.plots.figures import check_plot_path
from symred.support.errors import InputError
from symred.support.messages import at, quoted

if TYPE_CHECKING:
    from symred.network.model import AnyNetwork


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options of this command."""
    add_network_arguments(parser)
    add = parser.add_argument_group("what to find").add_argument
    add("--order", type=int, default=2, metavar="N", help="the highest power of ε (default 2)")
    add(
        "--at",
        metavar="STATE",
        help="sync, splay, twist:Q, or a phase for each node, as in 0,pi; alone, it gives series",
    )
    add(
        "--epsilon",
        action="append",
        metavar="E[,E...]",
        help="the coupling strengths at which to find states; A:B:N gives N values from A to B",
    )
    add(
        "--range",
        metavar="NAME[=A:B]",
        help="the values of this parameter that give a stable state, searched from A to B",
    )
    add(
        "--sweep",
        action="append",
        metavar="NAME=A:B:N",
        help="vary this parameter, for a stability or bifurcation diagram; at most twice",
    )
    add("--full", action="store_true", help="in a sweep with --at, solve the full equations too")
    add("--symbolic", action="store_true", help="keep the symbols that the file gives [values]")
    add("--seed", type=int, default=0, metavar="S", help="seed of the search (default 0)")
    add("--force", action="store_true", help="start even if the estimated size is too large")
    add("--plot", metavar="FILE", help="draw the answer, in any format that matplotlib has")
    add_normal_form_arguments(parser)
    add_output_arguments(parser, "states", *LATEX, *STATES_STYLE)
    add_worker_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    """Find the states, write them, and then draw them, so that a failed plot loses nothing."""
    from symred.api.states import states
    from symred.api.states_options import load_varying, own_value

    def load(values: Mapping[str, object], symbolic: bool) -> "AnyNetwork":
        """Read the network as if `--set` had given these values."""
        settings = [f"{name}={value}" for name, value in values.items()]
        return read_network(
            argparse.Namespace(**vars(arguments) | {"settings": settings}), symbolic
        )

    write = destination(arguments)
    check_plot_path(arguments.plot)
    epsilons, sweep = _epsilons(arguments.epsilon), _sweeps(arguments.sweep)
    if sweep and write.format == "latex":
        raise InputError("--sweep has no LaTeX table; write it as JSON or CSV, or use --plot")
    parameter, _, ends = (part.strip() for part in (arguments.range or "").partition("="))
    values = dict(map(setting, arguments.settings))
    keyword, names = ("range", [parameter]) if parameter else ("sweep", list(sweep or ()))
    network = load_varying(load, values, names, keyword, arguments.force, arguments.symbolic)
    with workers(arguments) as executor:
        found = states(
            network,
            arguments.order,
            at=arguments.at,
            epsilon=epsilons,
            range=None if arguments.range is None else parameter,
            near=own_value(load, values, parameter) if parameter else None,
            within=ends.split(":") if ends else None,
            sweep=sweep,
            full=arguments.full,
            normal_form=arguments.normal_form,
            slow=arguments.slow,
            seed=arguments.seed,
            force=arguments.force,
            executor=executor,
        )
    write(found._record)
    if arguments.plot is not None:
        found.plot(arguments.plot)
    return 0


def _epsilons(texts: list[str] | None) -> list[float] | None:
    """Return all values of all `--epsilon`, each of which lists numbers and ranges A:B:N."""
    from symred.api.states_options import spaced

    if texts is None:
        return None
    values: list[float] = []
    for word in ",".join(texts).split(","):
        if ":" in word:
            with at("--epsilon"):
                values += spaced(word).tolist()
            continue
        try:
            values.append(float(word))
        except ValueError:
            forms = "0.01, 0.01,0.02 or 0:0.2:41"
            raise InputError(f"--epsilon: {quoted(word)} is not like {forms}") from None
    return values


def _sweeps(texts: list[str] | None) -> dict[str, str] | None:
    """Return the text "A:B:N" of each `--sweep`, by name."""
    if texts is None:
        return None
    sweeps: dict[str, str] = {}
    for text in texts:
        name, _, values = (part.strip() for part in text.partition("="))
        if not name or ":" not in values:
            raise InputError(f"--sweep {quoted(text)}: expected NAME=A:B:N, as in tau=0:3:61")
        if name == "epsilon":
            raise InputError(f"--sweep {quoted(text)}: write --epsilon {values} instead")
        if name in sweeps:
            raise InputError(f"--sweep {quoted(name)} is given twice")
        sweeps[name] = values
    return sweeps
