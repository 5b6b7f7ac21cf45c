"""Recognise formats that are not read, so that a refusal can name them and say what to do."""

import re

from symred.support.errors import InputError

#: Bytes that are searched for a mark. A MATPOWER case may open with pages of comments.
_SEARCHED_BYTES = 20_000
_EXPORT = "save the graph as an edge list, a matrix or GraphML"
#: For each format: its name, a pattern for its first bytes, its suffixes, and what to do instead.
_FORMATS = (
    ("a Git LFS pointer, not the data", rb"version https://git-lfs", "", "run 'git lfs pull'"),
    ("an old spreadsheet (.xls)", rb"\xd0\xcf\x11\xe0", "", "save it as .xlsx or CSV"),
    ("a 7z, RAR or zstd archive", rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd", "", "unpack it first"),
    ("HDF5", rb"\x89HDF", "", "save the matrix as .npy or .mat"),
    ("NetCDF", rb"CDF[\x01\x02\x05]", "", "save the matrix as .npy or .mat"),
    ("a Python pickle, which could run code", rb"\x80[\x02-\x05]", "", _EXPORT),
    ("Parquet or Arrow", rb"PAR1\x15|ARROW1\0", "", "save the table as CSV"),
    ("R data", rb"RD[XA]\d\n|X\n\0\0", "", _EXPORT),
    ("an SQLite database", rb"SQLite format", "", _EXPORT),
    ("a PDF or a picture", rb"%PDF-|\x89PNG|\xff\xd8\xff", "", _EXPORT),
    (
        "a MATPOWER case",
        rb"(?!\s*<)(?s:.*?)^[ \t]*(?:function\s+mpc\s*=|mpc\.\w+\s*=)",
        "",
        "save the first two columns of mpc.branch as CSV",
    ),
    (
        "SBML",
        rb"\s*(?:<[?!](?s:.*?))?<(?:\w+:)?sbml\b",
        ".sbml",
        "convert it to an XPPAUT .ode file, or write its equations in [model]",
    ),
    ("Octave's text format", rb"# Created by Octave", "", "save it with -v7"),
    (
        "JSON that symred wrote",
        rb'\{\s*"format": \d',
        "",
        "name a network here, and open a result with load_result or 'verify --result'",
    ),
    ("JSON", rb'\s*(?!\[\[[A-Za-z])(?:[{\[]\s*["{\[]|\[[-\d])', "", _EXPORT),
    ("Graphviz's DOT", rb"\s*(?:strict )?(?:di)?graph\b[^\n=]{0,80}\{", "", _EXPORT),
    ("UCINET's DL", rb"(?i:\s*dl[\s,]+n[rcm]?\s*=)", "", _EXPORT),
    ("DIMACS", rb"(?:c(?: .*)?\r?\n)*p (?:edge|sp|col|max) +\d+ +\d+", "", _EXPORT),
    ("GDF", rb"nodedef>", "", _EXPORT),
    ("LEDA", rb"LEDA\.GRAPH", "", _EXPORT),
    ("the IEEE Common Data Format", rb".*\nBUS DATA FOLLOWS", "", _EXPORT),
    ("an adjacency list or TGF", None, ".adjlist .tgf", _EXPORT),
    ("a list of hyperedges", None, ".hgr", "write their terms in [coupling]"),
)


def refuse_foreign(data: bytes, suffix: str) -> None:
    """Raise an InputError if this is a known format that is not read."""
    start = data[:_SEARCHED_BYTES].removeprefix(b"\xef\xbb\xbf")
    for name, mark, suffixes, advice in _FORMATS:
        if suffix in suffixes.split() or (mark and re.match(mark, start, re.MULTILINE)):
            raise InputError(f"this format is not read: it is {name}; {advice}")
