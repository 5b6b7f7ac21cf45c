"""Read GML through networkx.

networkx refuses repeated edges, and forgets which way an undirected edge was listed. So the text is
first rewritten to declare a directed multigraph, and its own key `directed` is renamed `stated`.
"""

import re

from symred.graphs.graph import Graph
from symred.graphs.in_memory import from_attributes
from symred.graphs.libraries import library_errors
from symred.graphs.options import GraphOptions
from symred.support import limits
from symred.support.errors import InputError
from symred.support.messages import shortened

#: What is rewritten. Strings and comments come first, so that nothing within them is.
_PIECES = re.compile(
    r'"[^"]*"|#.*'
    r"|(?P<graph>\bgraph\s*\[)"
    r"|\b(?P<key>node|edge|id|label|source|target|directed)(?=\s*[\[\"]|\s+[-+\d])"
    r"|(?<![\w.])(?P<mantissa>[0-9]+)(?=e[-+]?[0-9])",
    re.IGNORECASE,
)


def read_gml(text: str, options: GraphOptions) -> Graph:
    """Return the graph. Nodes go by their labels if all are distinct, and else by their ids."""
    import networkx

    listed_edges = len(re.findall(r"^[ \t]*edge\s*\[", text, re.I | re.M))
    limits.check_count(listed_edges, limits.LINKS, "links")
    prepared = _PIECES.sub(_rewritten, text)
    with library_errors("GML"):
        graph = networkx.parse_gml(prepared, label=None)
    directed = _truth(graph.graph.get("stated", 0))
    labels = {node: str(data.get("label", "")).strip() for node, data in graph.nodes(data=True)}
    if "" in labels.values() or len(set(labels.values())) < len(labels):
        if any(labels.values()):
            options.note("some labels are missing or repeated, so the nodes go by their ids")
        labels = {node: str(node) for node in graph}
    edges = [
        (j, k, data, _truth(data.pop("stated", directed))) for j, k, data in graph.edges(data=True)
    ]
    return from_attributes(labels, edges, options)


def _rewritten(piece: re.Match[str]) -> str:
    """Return one match of `_PIECES` as networkx needs it."""
    if piece["graph"]:
        return "graph [ directed 1 multigraph 1 "
    if piece["key"]:
        return piece["key"].lower().replace("directed", "stated")
    # networkx would read 1e-3 as the number 1, and a key `e` with the value -3.
    return f"{piece[0]}.0" if piece["mantissa"] else piece[0]


def _truth(value: object) -> bool:
    if value not in (0, 1):
        raise InputError(f"directed must be 0 or 1, not {shortened(value)}")
    return bool(value)
