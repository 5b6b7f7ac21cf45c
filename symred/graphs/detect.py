"""Finds a file's format from its content, since a suffix is often missing or misleading."""

import re
from collections.abc import Callable
from typing import Any

from symred.graphs.encoding import decode
from symred.graphs.formats.arrays import arrays_in, read_arrays
from symred.graphs.formats.foreign import refuse_foreign
from symred.graphs.formats.gml import read_gml
from symred.graphs.formats.graphml import read_graphml
from symred.graphs.formats.matrix_market import read_matrix_market
from symred.graphs.formats.pajek import read_pajek
from symred.graphs.formats.toml import parse_toml
from symred.graphs.formats.workbook import sheet_text
from symred.graphs.graph import Graph
from symred.graphs.input_file import InputFile
from symred.graphs.options import GraphOptions
from symred.graphs.tables.layout import read_text_graph
from symred.support.errors import InputError

_SNIFFED = 100_000
_TOML = re.compile(r"^[ \t]*(?:(?:nodes|graph)[ \t]*=|\[\[link\]\]|\[graph\])", re.I | re.M)
_FORMATS: tuple[tuple[re.Pattern[str], Callable[[str, GraphOptions], Graph]], ...] = (
    (re.compile(r"\A\s*%+ ?MatrixMarket", re.I), read_matrix_market),
    (re.compile(r"\A\s*<(?:[?!]|[\w:]*graphml|gexf|html)", re.I), read_graphml),
    (re.compile(r"^[ \t]*\*vertices\b", re.I | re.M), read_pajek),
    (re.compile(r'^(?:[ \t]*|Creator "[^"]*" *)graph\s*\[', re.I | re.M), read_gml),
)
#: A file with one of these suffixes that lacks the mark is damaged, not an edge list.
_MARKS = {".graphml": "<graphml>", ".gml": "graph [", ".npy": "numpy's header"}


def read_file(options: GraphOptions) -> Graph | dict[str, Any]:
    """The graph in a graph file, or the tables of a network file."""
    file = InputFile(options)
    arrays = arrays_in(file)
    found = _read_text(file) if arrays is None else read_arrays(arrays, file)
    file.finish()
    return found


def text_of(file: InputFile) -> str:
    """The clean text of a file that holds no arrays."""
    if file.archive is not None:
        return decode(sheet_text(file).encode("utf-8-sig"), file.options)
    refuse_foreign(file.data, file.suffix)
    return decode(file.data, file.options)


def _read_text(file: InputFile) -> Graph | dict[str, Any]:
    text, suffix, options = text_of(file), file.suffix, file.options
    start = text[:_SNIFFED]
    if suffix == ".toml" or _TOML.search(start):
        return parse_toml(text)
    for mark, reader in _FORMATS:
        if mark.search(start):
            if options.layout or options.header is not None:
                raise InputError("--as and --header are for plain tables, and this is none")
            return reader(text, options)
    if suffix in _MARKS:
        raise InputError(f"not a valid {suffix} file: {_MARKS[suffix]} is missing")
    if suffix == ".mtx" and options.layout is None:
        raise InputError("the line %%MatrixMarket is missing; for a plain table, use --as")
    return read_text_graph(text, options)
