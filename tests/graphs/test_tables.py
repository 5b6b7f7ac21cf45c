import random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy import Rational

from symred.network.load import load_network
from symred.support.errors import InputError

EDGES = "source,target,weight\né,b,0.5\nb,c,1.25\n"
MATRIX = "0,0.5,0\n0,0,2\n3,0,0\n"


@pytest.mark.parametrize(
    "saved",
    [
        EDGES,
        *(EDGES.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252")),
        *(EDGES.replace("\n", end) for end in ("\r\n", "\r", "\n\n", ",,\n,,,\n", "  # a, b\n")),
        *(EDGES.replace(",", mark) for mark in ("\t", " ", " , ", "|", ",\t", "\t\t", ";")),
        *(EDGES.replace(",", mark).replace(".", ",") for mark in (";", "\t", " ")),
        *(
            f"{title}\n{EDGES}"
            for title in ("Net", "My net,,", "Net, 2020", "x,y,z", "% é", "2020")
        ),
        "My net\n" + EDGES.replace(",", " "),
        "Links from source to target\n\n" + EDGES.replace(",", " "),
        "sep=;\n" + EDGES.replace(",", ";"),
        "# " + EDGES,
        '"Source","TARGET"," Weight"\n"é","b","0,5"\n"b","c","1,25"',
        '"source,target,weight"\n"é,b,0.5"\n"b,c,1.25"',
        "weight,to,from\n0.5,b,é\n1.25,c,b",
        ",source,target,weight\n0,é,b,0.5\n1,b,c,1.25",
        '"from" "to" "weight"\n"1" "é" "b" 0.5\n"2" "b" "c" 1.25',
        ",,\n,source,target,weight\n,é,b,0.5\n,b,c,1.25",
        "pre post type synapses\né\tb\tgap\t0.5\nb\tc\tgap\t1.25",
        'source,target,note,weight\né,b,"one,\ntwo",0.5\nb,c,,1.25',
        "source,target,weight\né,b,0.25\nsource,target,weight\nb,c,1.25\né,b,1/4",
        "% asym positive\né b\t0.5\nb c\t1.25",
        "# Directed graph: test\né b {'weight': 0.5, 'a': 1}\nb c {'weight': 1.25}",
    ],
)
def test_edge_lists_as_people_save_them(load, arcs, saved):
    network = load(saved)
    assert (network.nodes, arcs(network)) == (("é", "b", "c"), "é>b:0.5 b>c:1.25")


@pytest.mark.parametrize(
    "saved",
    [
        MATRIX,
        MATRIX.replace(",", ";").replace(".", ","),
        MATRIX.replace(",", " ").replace(".", ","),
        MATRIX.replace(",", " ").replace("\n", ";\n"),
        "The coupling matrix of it\n" + MATRIX.replace(",", " "),
        "Matrix, 2020\n" + MATRIX,
        "1,2,3\n" + MATRIX,
        ",1,2,3\n1,0,0.5,0\n2,0,0,2\n3,3,0,0",
        "node,3,1,2\n2,2,0,0\n1,0,0,0.5\n3,0,3,0",
        "   1 2 3\n1 0 .5 0\n2 0 0 2\n3 3 0 0",
    ],
)
def test_matrices_as_people_save_them(load, arcs, saved):
    network = load(saved)
    assert (network.nodes, arcs(network)) == (("1", "2", "3"), "1>2:0.5 2>3:2 3>1:3")


@pytest.mark.parametrize(
    "saved",
    [
        ",a,b,c\na,0,0.5,0\nb,0,0,2\nc,3,0,0",
        "Title\n\tA\tB\tC\na\t0\t0.5\t0\nb\t0\t0\t2\nc\t3\t0\t0",
        "from/to,c,b,a\na,0,0.5,0\nb,2,0,0\nc,0,0,3",
        "a b c\na 0 0.5 0\nb 0 0 2\nc 3 0 0",
        "a,0,0.5,0\nb,0,0,2\nc,3,0,0",
        '"","V1","V2","V3"\n"a",0,0.5,0\n"b",0,0,2\n"c",3,0,0',
        "a,b,c\n" + MATRIX,
        "My own net\na b c\n" + MATRIX.replace(",", " "),
    ],
)
def test_labelled_matrices(load, arcs, saved):
    assert arcs(load(saved)) == "a>b:0.5 b>c:2 c>a:3"


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("a b\nb c", {}, "a>b:1 b>a:1 b>c:1 c>b:1"),
        ("a b\nb a\nb c", {}, "a>b:1 b>a:1 b>c:1"),
        ("a a\na b", {}, "a>a:1 a>b:1 b>a:1"),
        ("a b\nb c", {"directed": True, "transpose": True}, "b>a:1 c>b:1"),
        ("a b 2\nb a 2\nb c 1", {"directed": False}, "a>b:2 b>a:2 b>c:1 c>b:1"),
        ("a b 2\nb a 3", {"directed": False}, "a>b:5 b>a:5"),
        ("% sym\na b 2\nb a 2", {}, "a>b:4 b>a:4"),
        ("# Undirected graph\nsource target\na b", {}, "a>b:1 b>a:1"),
        ("# directed: false\na b", {}, "a>b:1 b>a:1"),
        ("# FromNodeId\tToNodeId\n1\t2\n2\t3", {}, "1>2:1 2>3:1"),
        ("Source,Target,Type\na,b,Undirected\nb,c,Directed", {}, "a>b:1 b>a:1 b>c:1"),
        ("node1,node2\na,b", {}, "a>b:1 b>a:1"),
        ("u v\n1 2", {}, "1>2:1 2>1:1"),
        ("node1 node2\nnode3 node4", {"directed": True}, "node1>node2:1 node3>node4:1"),
        ("x,y\na,b", {"header": True, "directed": True}, "a>b:1"),
        ("from to\nto end", {"header": False, "directed": True}, "from>to:1 to>end:1"),
        ("10 9\n9 10\n2 9", {}, "2>9:1 9>10:1 10>9:1"),
        ("0 1\n0 0\n1 0", {}, "0>0:1 0>1:1 1>0:1"),
        ("0 1\n1 2\n2 0", {"directed": True}, "0>1:1 1>2:1 2>0:1"),
        ("1.0e+00 2.0e+00 5e-1\n2.0e+00 1.0e+00 1", {}, "1>2:0.5 2>1:1"),
        ("1 2\n2 3", {"layout": "edges", "directed": True}, "1>2:1 2>3:1"),
        ("1 2\n2 3", {"layout": "matrix"}, "1>1:1 1>2:2 2>1:2 2>2:3"),
        ("0 2\n0 0", {"directed": False}, "1>2:2 2>1:2"),
        ("from,to\nC#,5%\nRoom #1,Room # 2", {}, "C#>5%:1 Room #1>Room # 2:1"),
        ("from,to\n#a,#b\n#b,#a\n#c,#a", {}, "#a>#b:1 #b>#a:1 #c>#a:1"),
        ("from,to,w\n#a,b,1\nb,#a,2", {}, "#a>b:1 b>#a:2"),
        ("from to\na #b\n#c d\n# e f\nd a", {"weight": "none"}, "a>#b:1 #c>d:1 d>a:1"),
        ("from,to\n#a,b\nb,c", {}, "b>c:1"),
        ("from to\na#1 b%2 #remark", {}, "a#1>b%2:1"),
        ('from to\n"New York" Rome', {}, "New York>Rome:1"),
        ("from\tto\nNew York\tRome\nRome\tOslo", {}, "New York>Rome:1 Rome>Oslo:1"),
        ("from\tto\nNew York\t1\nNew Delhi\t2", {}, "New York>1:1 New Delhi>2:1"),
        ("from,to,p,q\na,b,2,3", {"weight": "Q"}, "a>b:3"),
        ("from,to,year\na,b,1999", {}, "a>b:1"),
        ("from,to,weight\na,b,0\nb,c,1\nb,c,-1\nc,a,1", {}, "c>a:1"),
        ("from;to;weight\na;b;1,234", {}, "a>b:1.234"),
        ("from;to;weight\na;b;1.234,5", {}, "a>b:1234.5"),
        ("from\tto\tweight\na\tb\t1,234", {"decimal": "point"}, "a>b:1234"),
        ("from,to\nŁódź,b".encode("cp1250"), {"encoding": "cp1250"}, "Łódź>b:1"),
    ],
)
def test_rules(load, arcs, text, options, expected):
    assert arcs(load(text, **options)) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2\n2 3", "layout='matrix' or layout='edges'"),
        ("0 1\n1 0", "layout='matrix' or layout='edges'"),
        ("1 2 0.5\n2 3 1\n3 1 2", "layout='matrix' or layout='edges'"),
        ("0 1 1\n1 0\n1 1 0", "line 2: the matrix is ragged"),
        ("0 1 1 1\n1 0 1 1\n1 1 0 1", "not square"),
        ("0 1 0\n1 0 1", "not square"),
        ("0 1 1\n1 0 nan\n1 1 0", "line 2, column 3: 'nan' is not a finite"),
        ("0 1 1\n1 0 x\n1 1 0", "line 2, column 3: 'x' is not a number"),
        (",0.5,0,1\n1,0,2,0\n0,0,0,3\n1,0,0,0", "matrix|headings|same nodes"),
        (",a,b\na,0,1\nc,1,0", "no row is labelled 'b'"),
        (",a,b\na,0,0.5\nb,1,0\nc,3,0", "not square"),
        ("a b 1\nb c heavy\nc a 1", "line 2: weight"),
        ("a b nan\nb c 1", "line 1: weight"),
        ("a b nan\nc d 1\nd e 1", "line 1: weight"),
        ("a b\nNew York c\nc d", "line 2: .*quotes"),
        ("from,to,weight\na,b,0,5", "line 2: .*quotes"),
        ("from,to\na,b\nc", "line 3: expected a source and a target"),
        ('from,to\n"a,b\nc,d', "line 2: a quote is never closed"),
        ("from,to,p,q\na,b,2,3", "one with weight="),
        ("from\tto\tweight\na\tb\t1,234", "decimal="),
        ("from;to;weight\na;b;1,5\nb;c;2.5", "decimal="),
        ("My net\na b 1\nb c 2", "header=True"),
        ("% bip unweighted\n1 1\n1 2", "bipartite"),
        ("source,target", "no row"),
        ("# nothing", "no data"),
        ("", "empty"),
        (b"PK\x03\x04", "spreadsheet"),
        (b"\x00\x01\x02\xff", "not a text file"),
        ('{"nodes": []}', "format is not read"),
    ],
)
def test_refusals(load, text, message):
    with pytest.raises(InputError, match=message):
        load(text)


@pytest.mark.parametrize(
    ("text", "guess"),
    [
        ("a b\nb c", "read as undirected"),
        ("a b\nb a", "read as directed"),
        (MATRIX, "read as a matrix"),
        ("Title\n" + EDGES, "skipped line 1"),
        (EDGES.encode("cp1252"), "Windows-1252"),
        ("x y\na b", "as an edge (header=True"),
        ("from,to\nBern,BERN", "two different nodes"),
        ("from,to\n#a,b\nb,c", "line 2"),
    ],
)
def test_guesses_are_stated(load, caplog, text, guess):
    load(text)
    assert guess in caplog.text


@given(st.integers(4, 7), st.sampled_from([",", ";", "\t", " "]), st.randoms(use_true_random=True))
def test_a_matrix_and_its_edge_list_are_one_network(tmp_path_factory, count, mark, chance):
    nodes = range(count)
    matrix = [[chance.choice([0, 0, 1, 2.5, -0.125]) for _ in nodes] for _ in nodes]
    edges = [(j + 1, k + 1, matrix[j][k]) for j in nodes for k in nodes]
    chance.shuffle(edges)
    path = tmp_path_factory.mktemp("graphs") / "graph"
    for rows in (matrix, [("from", "to", "weight"), *edges]):
        path.write_text("\n".join(mark.join(map(str, row)) for row in rows))
        assert load_network(path) == load_network(matrix)


def test_fuzzed_tables_are_read_or_refused_in_one_line(load):
    pieces = [*'0012ab,,;\t  \n\n\n"#%.-', "source", "target", "weight", "nan", "{}"]
    chance, accepted = random.Random(2), 0
    for _ in range(600):
        try:
            accepted += bool(load("".join(chance.choices(pieces, k=chance.randint(1, 25)))).nodes)
        except InputError as error:
            assert str(error).isprintable()
    assert accepted > 10


@pytest.fixture
def with_table(tmp_path):
    def run(text, **options):
        (tmp_path / "nodes.csv").write_text(text, encoding="utf-8")
        return load_network("chain:3", node_table=tmp_path / "nodes.csv", **options)

    return run


@pytest.mark.parametrize(
    "text",
    [
        "node,omega\n3,-3\n1,1.5\n2,2",
        "Frequencies\n\nID;Omega;remark\n1;1,5;x\n2;2;y\n3;-3;z",
        "omega,label\n2,2\n3/2,1\n-3,3",
        "# node omega\n2 2\n1 1.5\n3 -3",
        "2 2\n1 1.5\n3 -3",
        "1.5\n2\n-3",
        "1,5\n2,0\n-3,0",
        "ω\n1,5\n2\n-3",
        "1.5, 2, -3",
    ],
)
def test_node_tables(with_table, text):
    assert with_table(text).omega == (Rational(3, 2), 2, -3)


def test_a_node_table_gives_way_to_set(with_table):
    network = with_table("node,mu,alpha\n1,1,4\n2,2,5\n3,3,6", values={"alpha_2": 0})
    assert (network.mu, network.alpha) == ((1, 2, 3), (4, 0, 6))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("node,omgea\n1,1\n2,2\n3,3", "line 1: .*did you mean 'omega'"),
        ("node,omega\n0,1\n1,2\n2,3", "line 2: unknown node '0'"),
        ("node,omega\n1,1\n2,2", "no row for node 3"),
        ("node,omega\n1,1\n1,2\n3,3", "line 3: .*twice"),
        ("node,omega\n1,1\n2,\n3,3", "line 3: omega: the value is missing"),
        ("node,omega\n1,1\n2,(2)\n3,3", "minus"),
        ("node,mu\n1,1\n2,-2\n3,3", "line 3: .*positive"),
        ("1\n2", "2 rows for 3 nodes"),
    ],
)
def test_faulty_node_tables(with_table, text, message):
    with pytest.raises(InputError, match=f"nodes.csv: .*{message}"):
        with_table(text)


@pytest.mark.parametrize("saved", ["a -> b\nb -> c\n", "1 -- 2\n2 -- 3\n", "a pp b\nb pd c\n"])
def test_a_relation_between_the_ends_is_no_node(load, saved):
    with pytest.raises(InputError, match="add the header 'source type target'"):
        load(saved)
    network = load("source type target\n" + saved)
    assert [link[:2] for link in network.links] == [(0, 1), (1, 2)]


@pytest.mark.parametrize("saved", ["0 1+2j\n1 0\n", "(0.0e+00+0.0e+00j) (1-2j)\n(1+0j) (0+0j)\n"])
def test_a_complex_matrix_is_no_edge_list(load, saved):
    with pytest.raises(InputError, match="weights must be real"):
        load(saved)
