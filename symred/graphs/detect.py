"""Finds a file's format from its content, since a suffix is often missing or misleading."""

import os
import re
from collections.abc import Callable
from typing import Any

from symred.graphs.content import decode, read_bytes
from symred.graphs.formats import arrays
from symred.graphs.formats.gml import read_gml
from symred.graphs.formats.graphml import read_graphml
from symred.graphs.formats.matlab import read_mat
from symred.graphs.formats.pajek import read_pajek
from symred.graphs.formats.toml import parse_toml
from symred.graphs.graph import Graph
from symred.graphs.reading import Reading
from symred.graphs.tables.layout import read_text_graph
from symred.support.errors import InputError

_SNIFFED = 100_000
_TOML = re.compile(r"^[ \t]*(?:(?:nodes|graph)[ \t]*=|\[\[link\]\]|\[graph\])", re.I | re.M)
_FORMATS: tuple[tuple[re.Pattern[str], Callable[[str, Reading], Graph]], ...] = (
    (re.compile(r"\A\s*%+ ?MatrixMarket", re.I), arrays.read_matrix_market),
    (re.compile(r"\A\s*<(?:[?!]|[\w:]*graphml|gexf|html)", re.I), read_graphml),
    (re.compile(r"^[ \t]*\*vertices\b", re.I | re.M), read_pajek),
    (re.compile(r'^(?:[ \t]*|Creator "[^"]*" *)graph\s*\[', re.I | re.M), read_gml),
)
_FOREIGN = re.compile(r'\A\s*(?:[{\[]\s*["{\[]|\[[-\d]|(?:strict )?(?:di)?graph\b[^\n]{0,80}\{)')
#: A file with one of these suffixes that lacks the mark is damaged, not an edge list.
_MARKS = {".graphml": "<graphml>", ".gml": "graph [", ".npy": "numpy's header"}


def read_file(reading: Reading) -> Graph | dict[str, Any]:
    """The graph in a graph file, or the tables of a network file."""
    data = read_bytes(reading.path)
    suffix = os.path.splitext(reading.path)[1].lower()
    if data.startswith(arrays.NPY_MAGIC):
        return arrays.read_npy(data, reading)
    if re.match(rb"MATLAB \d", data) or (suffix == ".mat" and b"\0" in data[:4]):
        return read_mat(data, reading)
    text = decode(data, reading)
    start = text[:_SNIFFED]
    if suffix == ".toml" or _TOML.search(start):
        return parse_toml(text)
    for mark, reader in _FORMATS:
        if mark.search(start):
            if reading.layout or reading.header is not None:
                raise InputError("--as and --header are for plain tables, and this is none")
            return reader(text, reading)
    if suffix in _MARKS:
        raise InputError(f"not a valid {suffix} file: {_MARKS[suffix]} is missing")
    if suffix == ".mtx" and reading.layout is None:
        raise InputError("the line %%MatrixMarket is missing; for a plain table, use --as")
    if _FOREIGN.match(start) or start.startswith("# Created by Octave"):
        raise InputError("this format is not read; save the graph as an edge list or as GraphML")
    return read_text_graph(text, reading)
