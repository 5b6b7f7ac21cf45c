"""Which two columns of an edge list hold the ends of its links."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from symred import InputError, load_network

CHAIN = "a>b:5 b>c:3"


@pytest.mark.parametrize(
    "text",
    [
        "link_id,u,v,weight\n7,a,b,5\n8,b,c,3",
        "Unnamed: 0,home,away,weight\n0,a,b,5\n1,b,c,3",
        "code,home,away,weight\nx,a,b,5\ny,b,c,3",
        "name,home,away,weight\nx,a,b,5\ny,b,c,3",
        "name,friend,weight\na,b,5\nb,c,3",
        "id,parent,weight\na,b,5\nb,c,3",
        "time,n1,n2,weight\n10,a,b,5\n20,b,c,3",
        "kind,to_port,from_port,weight\nx,b,a,5\nx,c,b,3",
        "bodyId_post,bodyId_pre,weight\nb,a,5\nc,b,3",
        "pre_type,post_type,pre_id,post_id,weight\nx,x,a,b,5\nx,y,b,c,3",
        "start,end,Neuron 1,Neuron 2,weight\n1,2,a,b,5\n2,3,b,c,3",
        "source,from_bus,to_bus,weight\nosm,a,b,5\nosm,b,c,3",
        "protein1,protein2,source,weight\na,b,string,5\nb,c,string,3",
        "home,away,source,weight\na,b,web,5\nb,c,web,3",
        "home,away,goals1,goals2,weight\na,b,1,2,5\nb,c,2,1,3",
        "voltage,owner,term_a,term_b,weight\n110,x,a,b,5\n220,y,b,c,3",
        "FromNodeId\tToNodeId\tweight\na\tb\t5\nb\tc\t3",
        "V1,V2,V3\na,b,5\nb,c,3",
        "e1 a b 5\ne2 b c 3",
        "0,a,b,5\n1,b,c,3",
    ],
)
def test_an_identifier_or_a_property_is_no_end(load, arcs, caplog, text):
    assert arcs(load(text, directed=True)) == CHAIN
    assert "as the source" in caplog.text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("edge,node1,node2\nx,a,b\ny,b,c", "a>b:1 b>c:1"),
        ("t i j\n20 1 2\n40 2 3\n40 1 3", "1>2:1 1>3:1 2>3:1"),
        ("No.,fbus,tbus\n1,1,2\n2,2,3\n3,1,3", "1>2:1 1>3:1 2>3:1"),
        ("code,p,q,weight\nx,1,2,5\ny,2,3,3", "1>2:5 2>3:3"),
        ("user_id,item_id,rating\n1,7,5\n2,7,3", "1>7:5 2>7:3"),
        ("pre_SMA,post_SMA\npost_SMA,V1", "pre_SMA>post_SMA:1 post_SMA>V1:1"),
        ("node1,node2,node3\n0,2,0\n0,0,3\n0,0,0", "node1>node2:2 node2>node3:3"),
    ],
)
def test_headings_over_numbers_and_words(load, arcs, text, expected):
    assert arcs(load(text, directed=True)) == expected


@pytest.mark.parametrize(
    ("text", "source", "target"),
    [
        ("x,y,z,weight\nb,k,a,5\nc,k,b,3", "Z", "x"),
        ("x,y,z,weight\nb,k,a,5\nc,k,b,3", 3, "1"),
        ("to,from,weight\na,b,5\nb,c,3", "to", None),
        ("x,y,weight\nb,a,5\nc,b,3", None, "x"),
        ("a -> b 5\nb -> c 3", 1, 3),
        ("My net\np,q,r\nb,a,5\nc,b,3", "q", "p"),
    ],
)
def test_the_ends_can_be_chosen(load, arcs, text, source, target):
    assert arcs(load(text, directed=True, source_column=source, target_column=target)) == CHAIN


@given(st.permutations(range(5)))
def test_the_order_of_headed_columns_does_not_matter(tmp_path_factory, order):
    rows = [["name", "bus0", "bus1", "weight", "year"], [1, 3, 1, 5, 1999], [2, 1, 2, 7, 2001]]
    path = tmp_path_factory.mktemp("ends") / "lines.csv"
    path.write_text("\n".join(",".join(str(row[k]) for k in order) for row in rows))
    assert load_network(path) == load_network([[0, 7, 5], [7, 0, 0], [5, 0, 0]])


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("p,q,weight\na,b,1", {"source_column": "pp", "header": True}, "did you mean 'p'"),
        ("a b 1", {"source_column": "p"}, "no header, so give a column's number, from 1 to 3"),
        ("a b 1", {"target_column": 4}, "from 1 to 3"),
        ("a b 1", {"source_column": 2, "target_column": "2"}, "the same column"),
        ("a b 1", {"source_column": True}, "expected a heading or the number of a column"),
        ("id,parent,weight\n1,1,2\n2,1,3", {}, "cannot tell which two"),
        ("node1,node2,node3\n1,2,3\n2,3,4", {}, "hyperedges"),
        ("0 1\n1 0", {"source_column": 1, "layout": "matrix"}, "this is a matrix"),
        ("*Vertices 2\n*Arcs\n1 2", {"source_column": 1}, "this is Pajek"),
    ],
)
def test_refusals(load, text, options, message):
    with pytest.raises(InputError, match=message):
        load(text, **options)


def test_every_way_in_takes_the_columns(cli, tmp_path, arcs):
    (path := tmp_path / "links.csv").write_text("p,q,weight,delay\nb,a,5,2\nc,b,3,1\n")
    run = cli("show", path, "--source", "q", "--target", 1, "--directed")
    assert "G_b = 5*exp(I*beta)*A_a" in run.out
    assert "(--source, --target and --weight choose)" in run.err
    assert "--source is an option for graph files" in cli("show", "ring:3", "--source", 1).err
    graph = {"file": path, "delays": path, "source_column": "q", "directed": True}
    network = load_network({"graph": graph})
    assert (arcs(network), [link.delay for link in network.links]) == (CHAIN, [2, 1])
    array = load_network([[5, 2, 1]], layout="edges", source_column=3, target_column=2)
    assert arcs(array) == "1>2:5 2>1:5"


def test_a_network_file_is_told_of_its_own_keys(tmp_path):
    (path := tmp_path / "links.txt").write_text("1 2\n2 3\n")
    with pytest.raises(InputError, match='as = "matrix" or as = "edges"'):
        load_network({"graph": {"file": path}})
