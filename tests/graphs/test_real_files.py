"""Files as users have them: packed, in workbooks and structs, or not graphs at all."""

import bz2
import gzip
import io
import lzma
import shutil
import sys
import tarfile
import zipfile
from pathlib import Path

import h5py
import networkx
import numpy as np
import openpyxl
import pytest
from scipy import io as matlab
from scipy import sparse

from symred import InputError, load_network
from symred.support import limits

CASES = Path(__file__).parent / "cases"
W = np.array([[0, 2.0, 0], [0, 0, 3], [0, 0, 0]])
TEXT, ARCS = b"0 2 0\n0 0 3\n0 0 0\n", "1>2:2 2>3:3"


def saved(save, *arguments, **named):
    save(buffer := io.BytesIO(), *arguments, **named)
    return buffer.getvalue()


def zipped(buffer, members):
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)


def tarred(buffer, members):
    with tarfile.open(fileobj=buffer, mode="w:bz2") as archive:
        for name, data in members.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))


def workbook(buffer, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
    book.save(buffer)


def version_73(buffer, **variables):
    with h5py.File(buffer, "w", userblock_size=512) as file:
        for name, value in variables.items():
            if sparse.issparse(value):
                item = file.create_group(name)
                item.update(data=value.data, ir=value.indices, jc=value.indptr)
                item.attrs["MATLAB_sparse"] = value.shape[0]
            else:
                item = file.create_dataset(name, data=np.atleast_2d(value).T, compression="gzip")
            item.attrs["MATLAB_class"] = np.bytes_("double")
    buffer.seek(0)
    buffer.write(b"MATLAB 7.3 MAT-file")


@pytest.mark.parametrize(
    ("name", "options", "links", "remark"),
    [
        ("two_layers.graphml", {"weight": "chem"}, "a>b:5", "2 of 3 edges have no 'chem'"),
        ("id_as_weight.graphml", {}, "a>b:2 b>c:1", "did not use contact.ID"),
        ("asymmetric.mat", {}, "1>2:2", "rows as sources"),
        (
            "numeric_header.csv",
            {"header": True},
            "10>20:2 20>40:3 30>10:1 40>30:4",
            "rows as sources",
        ),
        ("nosize.mtx", {}, "1>2:1 1>3:1 2>1:1 3>1:1 3>4:1 4>3:1", "size is missing"),
        ("two_mode.net", {}, "a>x:1 b>x:1 b>y:1 c>y:1 x>a:1 x>b:1 y>b:1 y>c:1", None),
        ("connectome.zip", {}, "1>2:2", "rows as sources"),
        ("one_array.npz", {}, "1>2:2", "rows as sources"),
        ("weights.txt.gz", {}, "1>2:2", "rows as sources"),
        ("with_string.mat", {}, "1>2:1 2>1:2", "took the variable 'A'"),
        ("edge_id.csv", {}, "a>b:5 a>c:9 b>a:5 b>c:3 c>a:9 c>b:3", "took 'node1' as the source"),
        (
            "power_lines.csv",
            {"weight": "s_nom", "directed": True},
            "1>2:500 1>3:200 2>3:990 3>4:340 4>1:120",
            "'bus0' as the source, 'bus1' as the target and 's_nom' as the weight",
        ),
        ("typed_lines.csv", {"weight": "length_km"}, "1>2:0.5 2>3:0.7 3>1:0.9", "'from_bus' as"),
        (
            "contacts.txt",
            {"source_column": 2, "target_column": 3, "directed": True},
            "1>2:2 1>3:1 2>3:1",
            "column 2 as the source and column 3 as the target; every weight is 1",
        ),
        (
            "contacts.txt",
            {"directed": True},
            "100>1:2 120>1:2 140>2:3 160>1:3",
            "column 1 as the source, column 2 as the target and column 3 as the weight",
        ),
        ("true_false.csv", {}, "1>2:1 2>1:1 2>3:1 3>2:1", "read as a matrix"),
        ("na_diagonal.csv", {}, "a>b:1 a>c:2 b>a:1 b>c:3 c>a:2 c>b:3", "'NA' on the diagonal"),
        (
            "blank_diagonal.xlsx",
            {},
            "a>b:1 a>c:4 a>d:2 b>a:1 b>c:3 b>d:5 c>a:4 c>b:3 c>d:6 d>a:2 d>b:5 d>c:6",
            "blank cells as 0: 4",
        ),
        ("netzschleuder.csv.zip", {}, "0>1:1 0>2:1 1>0:1 2>0:1", "undirected, as gprops.csv says"),
        ("described.graphml", {}, "a>b:1", None),
        ("stack.mat:2", {}, "1>2:2", "rows as sources"),
    ],
)
def test_cases_that_are_read(arcs, caplog, name, options, links, remark):
    assert arcs(load_network(CASES / name, **options)) == links
    assert caplog.text == "" if remark is None else remark in caplog.text


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("two_tables.tsv", r"two tables, from line 2 \('nodes.*line 6 \('lines"),
        ("hyperedges.txt", "line 3: .* hyperedges"),
        ("one_row_of_labels.csv", "a row of labels"),
        ("numeric_header.csv", "with header=True$"),
        ("stack.mat", "W is a stack of 2 matrices, each 3 by 3.*stack.mat:1"),
        ("stack.mat:3", "unknown slice '3'"),
        ("asymmetric.mat:1", "no parts"),
    ],
)
def test_cases_that_are_refused(name, cause):
    with pytest.raises(InputError, match=cause):
        load_network(CASES / name)


@pytest.mark.parametrize(
    "data",
    [
        gzip.compress(TEXT, mtime=0),
        bz2.compress(TEXT),
        lzma.compress(saved(np.save, W)),
        saved(zipped, {"README": "x", "__MACOSX/._g": "x", "data/g.txt": TEXT}),
        saved(zipped, {"centres.txt": "a 1 2 3", "weights.txt.bz2": bz2.compress(TEXT)}),
        saved(tarred, {"g/meta.g": b"x", "g/out.g": TEXT}),
        saved(np.savez_compressed, W=W, omega=[1, 2, 3], names=["a", "b", "c"]),
        saved(sparse.save_npz, sparse.csr_array(W)),
        saved(workbook, W=W),
        saved(matlab.savemat, {"net": {"name": "brain", "inner": {"W": W}, "n": 3}}),
        saved(matlab.savemat, {"C": np.array([W, "text"], dtype=object)}, do_compression=True),
        saved(matlab.savemat, {"W": W, "S": np.dstack([W, W]), "net": {"V": 2 * W}}),
        saved(version_73, **{"net/W": W, "n": 3}),
        saved(version_73, W=sparse.csc_array(W)),
    ],
    ids=lambda data: "",
)
def test_containers(load, arcs, caplog, data):
    assert arcs(load(data)) == ARCS
    assert "rows as sources" in caplog.text


@pytest.mark.parametrize(
    ("data", "part"),
    [
        (saved(zipped, {"a.txt": "1 2", "b.txt": TEXT}), "b.txt"),
        (
            saved(workbook, nodes=[["a"]], links=[["from", "to", "w"], [1, 2, 2], [2, 3, 3]]),
            "links",
        ),
        (saved(np.savez, V=2 * W, W=W), "W"),
        (saved(np.save, np.stack([0 * W, W])), "2"),
        (saved(matlab.savemat, {"V": np.dstack([W, W]), "S": np.dstack([W, 0 * W, 0 * W])}), "S:1"),
    ],
    ids=lambda value: "",
)
def test_a_part_is_named_after_a_colon(load, arcs, tmp_path, data, part):
    with pytest.raises(InputError, match=r"could be any of|is a stack"):
        load(data, name="data")
    assert arcs(load_network(tmp_path / f"data:{part}")) == ARCS


@pytest.mark.parametrize(
    "data",
    [
        (CASES / "freq.mat").read_bytes(),
        (CASES / "freq_row.npy").read_bytes(),
        saved(np.savez, W=W, omega=[[0.9], [1], [1.1]], other=[1, 2, 3]),
        saved(version_73, w=[0.9, 1, 1.1]),
        saved(workbook, row=[[0.9, 1, 1.1]]),
        saved(workbook, row=[["omega", 0.9, 1, 1.1]]),
        saved(workbook, column=[["omega"], [0.9], [1], [1.1]]),
        gzip.compress(b"0.9\n1\n1.1\n", mtime=0),
    ],
    ids=lambda data: "",
)
def test_node_values_as_a_row_or_a_column(tmp_path, data):
    (tmp_path / "values").write_bytes(data)
    network = load_network("chain:3", node_table=tmp_path / "values")
    assert list(map(float, network.omega)) == [0.9, 1, 1.1]


@pytest.mark.parametrize(
    "data",
    [
        gzip.compress(bytes(80_000), mtime=0),
        saved(zipped, {"g.txt": bytes(80_000)}),
        saved(np.savez_compressed, W=np.zeros((100, 100))),
        saved(matlab.savemat, {k: np.zeros((70, 70)) for k in "AB"}, do_compression=True),
        saved(version_73, W=np.zeros((100, 100))),
    ],
    ids=lambda data: "",
)
def test_limits_hold_for_the_unpacked_content(load, monkeypatch, data):
    monkeypatch.setattr(limits, "FILE_BYTES", 50_000)
    assert len(data) < 50_000
    with pytest.raises(InputError, match="limit"):
        load(data)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"\x89HDF\r\n\x1a\n\0\xff", "HDF5"),
        ("% case\nfunction mpc = case9\nmpc.bus = [\n1 3 0;\n];", "MATPOWER"),
        (b"\x80\x04\x95", "pickle"),
        ("dl n=3\ndata:\n0 1 0", "UCINET"),
        (gzip.compress(TEXT)[:-9], "not a valid gzip file"),
        (saved(workbook, s=[["from", "to", "weight"], [1, 2, "=1+1"]]), "C2 has a formula"),
        ("1 2\n2 3 4 5\n3 4 5\n", "hyperedges"),
        ("a b c\nb c d\n", "hyperedges"),
        ("id,name\n1,a\n2,b\n3,c\n4,d\n", "table of nodes"),
        ("hub,0.5,0.1\nrim,0.7,0.9\ntip,0.2,0.3\n", "no edge list"),
        ("# nodes\n1 5\n2 7\n# edges\n1 2\n", "two tables"),
        ("".join(f"{k} n{k}\n" for k in range(30)) + "source target\n1 2\n", "two tables"),
        ("".join(f"{k} {k + 1} {1500000000 + 7 * k}\n" for k in range(7)), "Unix times"),
        ("".join(f"a{k} a{k + 1} {k + 100}\n" for k in range(7)), "row numbers"),
        ("0 0.5 1 2\n1.5 0 1 2\n", "not square: 2 rows of 4 entries$"),
    ],
    ids=lambda value: "",
)
def test_refusals_name_what_the_file_is(load, content, cause):
    with pytest.raises(InputError, match=cause):
        load(content)


def test_a_missing_reader_comes_with_its_command(load, monkeypatch):
    data = saved(version_73, W=W)
    monkeypatch.setitem(sys.modules, "h5py", None)
    with pytest.raises(InputError, match="pip install h5py"):
        load(data)


def test_a_sparse_logical_matrix_is_not_sized_as_if_dense(load):
    matrix = sparse.csc_array(([True], ([0], [1])), shape=(11_000, 11_000))
    assert len(load(saved(matlab.savemat, {"A": matrix})).links) == 1


def test_no_weight_is_invented(load, arcs):
    assert arcs(load("from,to,chem,gap\na,b,5,\nb,c,,9\n", weight="chem")) == "a>b:5"
    assert arcs(load("from,to,EdgeID,weight\na,b,5,\nb,c,6,9\n")) == "a>b:1 b>c:9"
    assert arcs(load("from,to,synapse_id\na,b,5\n")) == "a>b:1"


def test_the_spelling_of_a_weight_decides_where_two_exist(load, arcs):
    graph = networkx.DiGraph([("a", "b", {"Weight": 2, "weight": 3})])
    assert [arcs(load_network(graph, weight=w)) for w in ("Weight", None)] == ["a>b:2", "a>b:3"]
    assert arcs(load("from,to,Weight,weight\na,b,2,3\n", weight="Weight")) == "a>b:2"


def test_truth_values_and_typographic_minus(load, arcs):
    assert arcs(load_network(networkx.DiGraph([(1, 2, {"weight": np.True_})]))) == "1>2:1"
    gml = "graph [ directed 1 node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 weight −2 ] ]"
    assert arcs(load(gml)) == arcs(load("from,to,weight\n1,2,–2\n")) == "1>2:-2"


def test_pajek_says_what_it_adds_and_skips(load, arcs, caplog):
    text = '*Vertices 2\n*Arcs :1 "likes"\n1 2\n*Arcs :2\n1 2 3\n*Partition p\n*Vertices 2\n1\n2\n'
    assert arcs(load(text)) == "1>2:4"
    assert "relations :1, :2 add up" in caplog.text
    assert "from line 6 on" in caplog.text


@pytest.mark.parametrize("part", [":SC:2", ":2"])
def test_the_only_stack_of_a_file_may_be_named(part, tmp_path, arcs):
    np.savez(tmp_path / "subjects.npz", SC=np.array([W.T, W]))
    assert arcs(load_network(f"{tmp_path / 'subjects.npz'}{part}")) == ARCS


@pytest.mark.parametrize("packing", ["zip", "gztar"])
def test_netzschleuder_keeps_its_direction_and_lone_nodes_in_any_archive(arcs, tmp_path, packing):
    folder = tmp_path / "net"
    folder.mkdir()
    (folder / "edges.csv").write_text("0,1\n1,2\n2,3\n")
    (folder / "gprops.csv").write_text("directed,True\n")
    (folder / "nodes.csv").write_text("0\n1\n2\n3\n4\n")
    network = load_network(shutil.make_archive(str(tmp_path / "packed"), packing, folder))
    assert (len(network.nodes), arcs(network)) == (5, "0>1:1 1>2:1 2>3:1")
