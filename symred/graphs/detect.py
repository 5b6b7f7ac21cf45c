"""Find a file's format and read it. The content decides, since a suffix often misleads."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from symred.graphs.encoding import decode
from symred.graphs.formats.arrays import arrays_in, read_arrays
from symred.graphs.formats.foreign import refuse_foreign
from symred.graphs.formats.gml import read_gml
from symred.graphs.formats.graphml import read_graphml
from symred.graphs.formats.matrix_market import read_matrix_market
from symred.graphs.formats.netzschleuder import read_netzschleuder
from symred.graphs.formats.pajek import read_pajek
from symred.graphs.formats.toml import parse_toml
from symred.graphs.formats.workbook import sheet_text
from symred.graphs.graph import Graph
from symred.graphs.input_file import InputFile
from symred.graphs.options import GraphOptions
from symred.graphs.tables.layout import read_text_graph
from symred.support.errors import InputError


class _Format(NamedTuple):
    """A text format, the mark that announces it, and its reader (None for a network file)."""

    name: str
    mark: re.Pattern[str]
    read: Callable[[str, GraphOptions], Graph] | None


#: A mark is sought among this many characters, which leaves room for a long opening comment.
_SEARCHED_CHARACTERS = 100_000
_TOML_MARK = r"^[ \t]*(?:(?:nodes|graph|model)[ \t]*=|\[\[link\]\]|\[(?:graph|model)\])"
_FORMATS = (
    _Format("Matrix Market", re.compile(r"\A\s*%+ ?MatrixMarket", re.I), read_matrix_market),
    _Format("GraphML", re.compile(r"\A\s*<(?:[?!]|[\w:]*graphml|gexf|html)", re.I), read_graphml),
    _Format("Pajek", re.compile(r"^[ \t]*\*vertices\b", re.I | re.M), read_pajek),
    _Format("GML", re.compile(r'^(?:[ \t]*|Creator "[^"]*" *)graph\s*\[', re.I | re.M), read_gml),
    _Format("TOML", re.compile(_TOML_MARK, re.I | re.M), None),
)
_DIFFERENTIAL_EQUATION = re.compile(r"^[ \t]*(?:\w+'|d\w+/dt) *=", re.I | re.M)
#: A file with one of these suffixes that lacks its mark is damaged, and not an edge list.
_REQUIRED_MARKS = {".graphml": "<graphml>", ".gml": "graph [", ".npy": "numpy's header"}


def read_file(options: GraphOptions) -> Graph | dict[str, Any]:
    """Return the graph in a graph file, or the tables of a network file."""
    file = InputFile(options)
    arrays = arrays_in(file)
    found = _read_text(file) if arrays is None else read_arrays(arrays, file)
    file.finish()
    return found


def text_of(file: InputFile) -> str:
    """Return the clean text of a file that holds no arrays. A workbook gives CSV."""
    if file.members:
        return decode(sheet_text(file).encode("utf-8-sig"), file.options)
    refuse_foreign(file.data, file.suffix)
    return decode(file.data, file.options)


def _read_text(file: InputFile) -> Graph | dict[str, Any]:
    text, suffix, options = text_of(file), file.suffix, file.options
    if suffix == ".toml":
        return parse_toml(text)
    if (format := _announced_format(text)) is not None:
        if format.read is None:
            return parse_toml(text)
        for name in ("layout", "header"):
            if getattr(options, name) is not None:
                raise InputError(
                    f"{options.spell(name)} is for plain tables, but this is {format.name}"
                )
        options.refuse_end_columns(format.name)
        return format.read(text, options)
    if _DIFFERENTIAL_EQUATION.search(text[:_SEARCHED_CHARACTERS]):
        raise InputError("this looks like an XPPAUT file, whose name must end in .ode")
    if suffix in _REQUIRED_MARKS:
        raise InputError(f"not a valid {suffix} file: {_REQUIRED_MARKS[suffix]} is missing")
    if suffix == ".mtx" and options.layout is None:
        raise InputError(
            f"the line %%MatrixMarket is missing; for a plain table, use {options.spell('layout')}"
        )
    return read_netzschleuder(text, file) or read_text_graph(text, options)


def _announced_format(text: str) -> _Format | None:
    """Return the format whose mark comes first. A later mark may be part of a description."""
    start = text[:_SEARCHED_CHARACTERS]
    places = {format: found.start() for format in _FORMATS if (found := format.mark.search(start))}
    return min(places, key=places.__getitem__, default=None)
