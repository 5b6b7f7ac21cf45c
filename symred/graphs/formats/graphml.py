"""Read GraphML.

The reader of networkx is not used, because it loses default weights, mixed directions, and which
way each undirected edge was listed.
"""

import re
from decimal import Decimal, InvalidOperation
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from symred.graphs.graph import Graph
from symred.graphs.in_memory import AttributedEdge, from_attributes
from symred.graphs.libraries import refuse_entities
from symred.graphs.options import GraphOptions
from symred.support import limits
from symred.support.errors import InputError
from symred.support.messages import at, quoted, shortened, unknown

_TRUTHS = {"true": True, "1": True, "false": False, "0": False}
_EDGE_DEFAULTS = {"directed": True, "undirected": False}


def read_graphml(text: str, options: GraphOptions) -> Graph:
    """Return the one graph in the text."""
    limits.check_count(text.count("<edge "), limits.LINKS, "links")
    limits.check_count(text.count("<node "), limits.NODES, "nodes")
    root = _parse(text)
    graphs = list(root.iter("graph"))
    if len(graphs) != 1:
        raise InputError(f"expected one <graph>, but found {len(graphs)}")
    (graph,) = graphs
    if graph.find("hyperedge") is not None:
        raise InputError("hyperedges have no meaning here; write their terms in [coupling]")
    keys = {key.get("id", ""): key for key in root.findall("key")}
    labels = _labels(graph, keys, options)
    default = _choice(graph, "edgedefault", _EDGE_DEFAULTS, None)
    defaults = {
        _name(key): _value(key.findtext("default", ""))
        for key in keys.values()
        if key.get("for", "all") in ("edge", "all") and key.findtext("default", "").strip()
    }
    edges: list[AttributedEdge] = []
    for number, edge in enumerate(graph.findall("edge"), start=1):
        with at(f"edge {number}"):
            source, target = (edge.get(end, "").strip() for end in ("source", "target"))
            for end in (source, target):
                if end not in labels:
                    raise unknown("node", end, labels)
            data = {name: _value(value) for name, value in _data(edge, keys).items()}
            if "weight" in edge.attrib:
                data["weight"] = _value(edge.attrib["weight"])
            directed = _choice(edge, "directed", _TRUTHS, default)
        edges.append((source, target, defaults | data, directed))
    return from_attributes(labels, edges, options)


def _parse(text: str) -> Element:
    """Return the root element, with every tag in lower case and without its namespace."""
    refuse_entities(text)
    try:
        root = ElementTree.fromstring(text.lstrip())
    except (ElementTree.ParseError, ValueError) as error:
        raise InputError(f"not valid XML: {shortened(error)}") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2].lower()
    if root.tag != "graphml":
        raise InputError(f"this XML is {quoted(root.tag)}, not GraphML")
    return root


def _labels(graph: Element, keys: dict[str, Element], options: GraphOptions) -> dict[str, str]:
    """Return the label for each node's id."""
    nodes: dict[str, Element] = {}
    for node in graph.findall("node"):
        name = node.get("id", "").strip()
        if name in nodes:
            raise InputError(f"two nodes have the id {quoted(name)}")
        nodes[name] = node
    # igraph and yEd number the nodes n0, n1, ... and keep the user's names apart.
    if nodes and all(re.fullmatch("n[0-9]+", name) for name in nodes):
        labels = {name: _own_name(node, keys) for name, node in nodes.items()}
        if "" not in labels.values() and len(set(labels.values())) == len(labels):
            options.note("the nodes go by their names, not by their ids n0, n1, ...")
            return labels
    return {name: name for name in nodes}


def _own_name(node: Element, keys: dict[str, Element]) -> str:
    """Return the name that the user gave a node in igraph or yEd, or nothing."""
    data = {name.lower(): value for name, value in _data(node, keys).items()}
    return data.get("name") or data.get("label") or node.findtext(".//nodelabel", "").strip()


def _name(key: Element) -> str:
    return key.get("attr.name") or key.get("id", "")


def _data(element: Element, keys: dict[str, Element]) -> dict[str, str]:
    """Return the attributes of a node or an edge by name. Empty ones are left out."""
    found = {}
    for data in element.findall("data"):
        key = data.get("key", "")
        if value := (data.text or "").strip():
            found[_name(keys[key]) if key in keys else key] = value
    return found


def _value(text: str) -> Decimal | str:
    try:
        return Decimal(text)
    except InvalidOperation:
        return text


def _choice(
    element: Element, name: str, words: dict[str, bool], absent: bool | None
) -> bool | None:
    """Return the meaning of an XML attribute's word, or `absent` if the element lacks it."""
    word = element.get(name)
    if word is None:
        return absent
    if word.strip().lower() not in words:
        raise unknown(f"value of {name}", word, words)
    return words[word.strip().lower()]
