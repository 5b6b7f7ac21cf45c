"""The CSV export of the Netzschleuder catalogue, which spreads a graph over three files.

`edges.csv` is an edge list, `gprops.csv` says whether it is directed, and `nodes.csv` lists every
node, with or without links.
"""

import os
import re
from dataclasses import replace

from symred.graphs.graph import Graph
from symred.graphs.input_file import InputFile
from symred.graphs.tables.layout import read_text_graph

_DIRECTED = re.compile(rb"^directed, *(?:(1|true)|0|false)", re.I | re.M)
_NODE_INDEX = re.compile(rb"^([0-9]+)(?:,|\r?$)", re.M)


def read_netzschleuder(text: str, file: InputFile) -> Graph | None:
    """Return the graph of such an `edges.csv`, or None if this file is something else."""
    if os.path.basename(file.name) != "edges.csv":
        return None
    stated = _DIRECTED.search(file.sibling("gprops.csv") or b"")
    if stated is None:
        return None
    directed = stated[1] is not None
    if file.options.directed is None:
        file.options.note(f"read as {'directed' if directed else 'undirected'}, as gprops.csv says")
    graph = read_text_graph(text, file.options, directed)
    # Nodes are numbered from 0 in order. Any other match is a line within a quoted description.
    count = 0
    for index in _NODE_INDEX.findall(file.sibling("nodes.csv") or b""):
        if index == b"%d" % count:
            count += 1
    every_node = [str(index) for index in range(count)]
    if not set(every_node).issuperset(graph.nodes):
        return graph
    return replace(graph, nodes=list(dict.fromkeys([*graph.nodes, *every_node])))
