"""Tell what kind of source a network has, and hand it to the right reader."""

import os
from collections.abc import Collection, Mapping
from dataclasses import replace

from symred.expressions.python_values import as_path
from symred.graphs.detect import read_file
from symred.graphs.graph import Graph, node_order
from symred.graphs.in_memory import graph_from_object
from symred.graphs.options import END_OPTIONS, GraphOptions
from symred.network.reading.families import family, is_family
from symred.network.reading.graph_links import add_graph
from symred.network.reading.network_file import read_document
from symred.network.reading.xppaut.merge import XPPAUT_SUFFIX
from symred.network.sources import NetworkSource, Value
from symred.network.specification import Specification
from symred.network.vocabulary import Vocabulary
from symred.support.errors import InputError
from symred.support.messages import at
from symred.support.spelling import option, option_name


def read_source(
    source: NetworkSource,
    options: GraphOptions,
    diffusive: bool,
    delay: Value | None,
    given_names: Collection[object] = (),
) -> Specification:
    """Return the specification of a family, a file, a dictionary or a graph in memory.

    `given_names` are the names that will get values, by which a family is sized before it is built.
    """
    delay_tree = Vocabulary().entry(0 if delay is None else delay, option_name("delay")).tree
    if isinstance(source, str) and is_family(source) and not os.path.exists(source):
        _refuse_graph_options(options, f"{source} is a family")
        return family(source, diffusive, delay_tree, given_names)
    if isinstance(source, str | os.PathLike):
        options = replace(options, path=as_path(source))
    with at(options.path):
        content: Graph | Mapping[str, object]
        if options.path.lower().endswith(XPPAUT_SUFFIX):
            content = {"model": os.path.basename(options.path)}
        elif options.path:
            content = read_file(options)
        else:
            content = source if isinstance(source, Mapping) else graph_from_object(source, options)
        if isinstance(content, Graph):
            spec = Specification(node_order(content.nodes))
            spec.use_default_oscillators(options.path)
            add_graph(spec, content, options, diffusive, delay=delay_tree)
            return spec
        if diffusive:
            raise _not_for_network_files(option("diffusive", True), "diffusive = true")
        if delay is not None:
            raise _not_for_network_files(option("delay"), "delay = ...")
        _refuse_graph_options(options, "a network file sets its own in [graph]")
    return read_document(content, options.path)


def _not_for_network_files(spelt: str, entry: str) -> InputError:
    return InputError(
        f"{spelt} is for families and graphs; in a network file, write {entry} in each [[link]]"
    )


def _refuse_graph_options(options: GraphOptions, reason: str) -> None:
    """Refuse any option for graph files, since the source is none. `reason` says what it is."""
    for name in ("directed", "transpose", "layout", "header", "weight", *END_OPTIONS):
        value = getattr(options, name)
        if value != getattr(GraphOptions, name):
            spelt = options.spell(name, value if isinstance(value, bool) else None)
            raise InputError(f"{spelt} is an option for graph files; {reason}")
