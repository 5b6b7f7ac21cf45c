import io

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse
import sympy

from symred.network.load import load_network
from symred.support.errors import InputError

MATRIX = np.array([[0, 0.1, 0], [0, 1e-7, 2], [-3, 0, 0]])
ARCS = "1>2:0.1 2>2:1e-07 2>3:2 3>1:-3"
MARKET = "%%MatrixMarket matrix coordinate"


def saved(write, *arguments):
    file = io.BytesIO()
    write(file, *arguments)
    return file.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        saved(np.save, MATRIX),
        saved(np.save, np.asfortranarray(MATRIX, dtype=">f4")),
        saved(np.savetxt, MATRIX),
        saved(scipy.io.savemat, {"W": MATRIX, "n": 3, "name": "net"}),
        saved(scipy.io.savemat, {"W": scipy.sparse.csc_array(MATRIX)}),
        saved(scipy.io.mmwrite, MATRIX),
        saved(scipy.io.mmwrite, scipy.sparse.coo_array(MATRIX)),
    ],
    ids=range(7),
)
def test_saved_matrices(load, arcs, content):
    assert arcs(load(content)) == ARCS


@pytest.mark.parametrize(
    "convert", [np.array, np.ndarray.tolist, scipy.sparse.csr_matrix, sympy.Matrix, np.float32]
)
def test_matrices_in_memory(arcs, convert):
    network = load_network(convert(MATRIX))
    assert arcs(network) == ARCS
    assert network.links[0].strength == sympy.Rational(1, 10)


def test_integer_weights_do_not_overflow():
    entries = scipy.sparse.coo_array((np.int8([100, 100]), ([0, 0], [1, 1])), shape=(2, 2))
    assert load_network(entries).links[0].strength == 200


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("write", [nx.write_gml, nx.write_graphml, nx.write_pajek])
def test_files_agree_with_networkx(load, kind, write):
    graph = kind()
    graph.add_nodes_from(["z", "é", "lone", "b c"])
    graph.add_weighted_edges_from(
        [("b c", "z", 0.5), ("z", "é", 2e-5), ("z", "é", 3), ("é", "é", 4)]
    )
    network = load(saved(lambda file: write(graph, file)))
    found = np.zeros((4, 4))
    for link in network.links:
        found[link.source, link.target] = link.strength
    assert network.nodes == tuple(graph)
    assert found == pytest.approx(nx.to_numpy_array(graph))
    assert network == load_network(graph)


def graphml(edges, head='<graph edgedefault="undirected">'):
    return f'<graphml>{head}<node id="a"/><node id="b"/>{edges}</graph></graphml>'


def gml(body):
    return f'graph [ node [ id 0 label "a" ] node [ id 1 label "b" ] {body} ]'


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        (graphml('<edge source="b" target="a"/>'), {"directed": True}, "b>a:1"),
        (graphml('<edge source="b" target="a" directed="true"/>'), {}, "b>a:1"),
        (
            graphml(
                '<edge source="a" target="b"/>',
                '<key id="d" for="edge" attr.name="Weight"><default>2</default></key>'
                '<graph edgedefault="directed">',
            ),
            {},
            "a>b:2",
        ),
        (gml("edge [ source 1 target 0 ]"), {"directed": True}, "b>a:1"),
        (gml("edge [ source 1 target 0 value 1e-3 ] directed 1"), {}, "b>a:0.001"),
        (gml("edge [ source 1 target 0 ] edge [ source 0 target 1 ]"), {}, "a>b:2 b>a:2"),
        ("*Vertices 3\n*Arcs\n2 1 2\n*Edges\n2 3 c Blue", {}, "2>1:2 2>3:1 3>2:1"),
        ("*vertices 3\n*arcslist\n1 2 3", {}, "1>2:1 1>3:1"),
        ('*Vertices 2\n2 "a"\n1 "b"\n*Matrix\n0 2\n0 0', {}, "b>a:2"),
        (f"{MARKET} pattern symmetric\n2 2 1\n2 1", {}, "1>2:1 2>1:1"),
        (f"{MARKET} real general\n2 2 1\n\n2 1 0,5 ", {}, "2>1:0.5"),
        (saved(scipy.io.savemat, {"W": MATRIX, "D": np.eye(2)}), {"weight": "W"}, ARCS),
        (saved(np.save, [[5.0, 7.0]]), {"layout": "edges"}, "5>7:1 7>5:1"),
    ],
    ids=range(13),
)
def test_rules(load, arcs, text, options, expected):
    assert arcs(load(text, **options)) == expected


def test_networkx_nodes_sort_by_value_and_say_so(caplog, arcs):
    network = load_network(nx.DiGraph([(10, 2), (2, 1)]))
    assert (network.nodes, arcs(network)) == (("1", "2", "10"), "2>1:1 10>2:1")
    assert "sorted the nodes" in caplog.text


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('<!DOCTYPE g [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><graphml>&b;</graphml>', "entity"),
        (graphml('<edge source="a" target="x"/>'), "edge 1: unknown node 'x'"),
        (graphml("<edge"), "not valid XML"),
        (gml("edge [ source 1 target 7 ]"), "not a valid GML file"),
        (gml("edge [ source 1 target 0 weight NAN ]"), "edge b -> a: .*finite"),
        ("*Vertices 2\n*Arcs\n0 1", "line 3: unknown vertex '0'"),
        ("*Vertices 99999999999", "too many"),
        (f"{MARKET} real general\n2 2 2\n1 2 1", "calls for 2 entries"),
        (f"{MARKET} integer general\n2 2 1\n1 2 0.5", "line 3"),
        (f"{MARKET} real general\n99999999999 99999999999 0", "too many"),
        (saved(np.save, np.array([[{}]])), "pickled"),
        (saved(np.save, np.ones((2, 5))), "2 by 5, not square"),
        (saved(np.save, MATRIX * 1j), "must be real"),
        (saved(np.save, MATRIX * np.nan), "row 1, column 1: .*finite"),
        (saved(np.save, MATRIX)[:-9], "not a valid .npy"),
        (saved(scipy.io.savemat, {"W": MATRIX, "D": MATRIX}), "W, D; name it with weight="),
        (saved(scipy.io.savemat, {"W": MATRIX})[:-9], "not a valid .mat"),
    ],
    ids=range(17),
)
def test_refusals(load, content, message):
    with pytest.raises(InputError, match=message):
        load(content)


@pytest.mark.parametrize(
    "matrix", [MATRIX, scipy.sparse.csc_array(MATRIX)], ids=["dense", "sparse"]
)
def test_a_damaged_matlab_file_never_ends_the_process(load, matrix):
    content, refused = saved(scipy.io.savemat, {"W": matrix, "n": 3}), 0
    for place in range(128, len(content)):
        try:
            load(content[:place] + b"\x0e" + content[place + 1 :])
        except InputError:
            refused += 1
    assert refused > 30


def test_ragged_lists_are_refused():
    with pytest.raises(InputError, match="row 2 has 1 entries"):
        load_network([[0, 1], [1]])
