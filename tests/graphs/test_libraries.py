"""What other people's parsers may do to us, and the limits that come before them."""

import io
import struct
import subprocess
import sys
import tracemalloc
import warnings
import zipfile
from pathlib import Path

import h5py
import numpy as np
import pytest
from scipy.io import savemat

from symred import InputError, load_network
from symred.graphs.formats import matlab
from symred.graphs.libraries import library_errors
from symred.support import limits

CASES = Path(__file__).parent / "cases"
W = np.array([[0, 2.0, 0], [0, 0, 3], [0, 0, 0]])
ARCS = "1>2:2 2>3:3"
METHODS = [zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA]


def zipped(members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", method) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def members_of(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@pytest.mark.parametrize("method", METHODS)
def test_every_usual_method_of_a_zip_is_read(load, arcs, method):
    assert arcs(load(zipped({"g.txt": "0 2 0\n0 0 3\n0 0 0"}, method))) == ARCS
    assert len(load(zipped(members_of(CASES / "blank_diagonal.xlsx"), method)).links) == 12


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", ["g.txt", "W.npy"])
def test_a_member_that_is_larger_than_declared_is_not_unpacked(load, monkeypatch, method, name):
    data = bytearray(zipped({name: bytes(16_000_000)}, method))
    struct.pack_into("<I", data, data.rindex(b"PK\1\2") + 24, 100)
    monkeypatch.setattr(limits, "FILE_BYTES", 100_000)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=r"limit|CRC"):
            load(bytes(data))
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 14_000_000  # LZMA's own dictionary takes 8 MB


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_workbook_declares_no_entities(load, encoding):
    members = members_of(CASES / "blank_diagonal.xlsx")
    sheet = "xl/worksheets/sheet1.xml"
    members[sheet] = ('<!DOCTYPE x [<!ENTITY a "1">]>' + members[sheet].decode()).encode(encoding)
    with pytest.raises(InputError, match="entity declarations"):
        load(zipped(members))


def test_python_without_lzma(tmp_path):
    (tmp_path / "g.xz").write_bytes(b"\xfd7zXZ\0")
    code = (
        "import sys; sys.modules['lzma'] = sys.modules['_lzma'] = sys.modules['bz2'] = None\n"
        "import symred; symred.derive('chain:2', 1); print('derived'); symred.load_network('g.xz')"
    )
    environment = {"PYTHONPATH": str(Path(__file__).parents[2])}
    run = subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert run.stdout == "derived\n"
    assert "InputError: g.xz: this Python has no module lzma" in run.stderr


def version_73(fill):
    """As MATLAB writes it, whose text may name any version."""
    with h5py.File(buffer := io.BytesIO(), "w", userblock_size=512) as file:
        stored = file.create_group("#refs#")

        def reference(array):
            item = stored.create_dataset(str(len(stored)), data=array.T)
            item.attrs["MATLAB_class"] = np.bytes_("double")
            return item.ref

        fill(file, reference)
    buffer.seek(0)
    buffer.write(b"Written by a toolbox".ljust(124) + b"\0\2IM")
    return buffer.getvalue()


def cell_array(group, name, references):
    cells = group.create_dataset(name, data=[references], dtype=h5py.ref_dtype)
    cells.attrs["MATLAB_class"] = np.bytes_("cell")
    return cells


def test_cells_and_arrays_of_structs_in_version_73(tmp_path, arcs):
    def fill(file, reference):
        cell_array(file, "C", [reference(W.T), reference(W)])
        runs = file.create_group("runs")
        runs.attrs["MATLAB_class"] = np.bytes_("struct")
        runs.create_dataset("W", data=[[reference(W)], [reference(W.T)]], dtype=h5py.ref_dtype)

    (tmp_path / "a").write_bytes(version_73(fill))
    for part in ("C{2}", "runs(1).W"):
        assert arcs(load_network(f"{tmp_path}/a:{part}")) == ARCS
    with pytest.raises(InputError, match=r"C\{1\}, C\{2\}, runs\(1\).W, runs\(2\).W"):
        load_network(tmp_path / "a")


def test_a_cell_that_holds_itself(load):
    def fill(file, reference):
        cells = cell_array(file, "C", [reference(W)])
        cells[0, 0] = cells.ref

    with pytest.raises(InputError, match="nested too deeply"):
        load(version_73(fill))


def test_the_text_of_a_header_is_free(load, arcs):
    savemat(buffer := io.BytesIO(), {"W": W})
    assert arcs(load(b"From Octave".ljust(116) + buffer.getvalue()[116:])) == ARCS


def test_our_own_mistake_is_no_damaged_file(monkeypatch):
    monkeypatch.setattr(matlab, "checked_sparse", None)
    with pytest.raises(TypeError, match="not callable"):
        load_network(CASES / "asymmetric.mat")


def test_memory_errors_and_deprecations_pass_through():
    with pytest.raises(MemoryError), library_errors("test"):
        raise MemoryError
    with pytest.warns(DeprecationWarning, match="old"), library_errors("test"):
        warnings.warn("old", DeprecationWarning, stacklevel=1)


def test_an_array_is_not_allocated_on_its_header_s_word(load):
    header = {"descr": "<f8", "fortran_order": False, "shape": (10**6, 10**6)}
    np.lib.format.write_array_header_1_0(buffer := io.BytesIO(), header)
    with pytest.raises(InputError, match="shorter than its header says"):
        load(buffer.getvalue())


@pytest.mark.parametrize(
    "text",
    [
        "a b\n" * 9 + "lone",
        "<graphml>" + "<edge " * 9,
        "graph [\n" + "edge [\n" * 9,
        "%%MatrixMarket matrix coordinate real general\n9 9 9\n",
    ],
    ids=["table", "GraphML", "GML", "Matrix Market"],
)
def test_links_are_counted_before_a_file_is_parsed(load, monkeypatch, text):
    """Each of these would be refused as damaged if it were parsed."""
    monkeypatch.setattr(limits, "LINKS", 5)
    with pytest.raises(InputError, match="too many"):
        load(text)


def test_a_ring_is_counted_before_its_kernel_is_evaluated(monkeypatch):
    from symred.expressions import syntax

    monkeypatch.setattr(syntax, "replace", None)
    with pytest.raises(InputError, match="4,000,000 links are too many"):
        load_network({"nodes": 2000, "graph": {"ring": "(1 + cos(x))/12"}})


def test_a_family_s_symbols_are_counted_before_it_is_built(monkeypatch):
    from symred.network.reading import families

    monkeypatch.setattr(limits, "PARAMETERS", 100)
    assert len(load_network("ring:80", {"c": 1, "beta": 0}).links) == 160
    monkeypatch.setattr(families, "numbered", None)
    with pytest.raises(InputError, match="too many; give beta a value"):
        load_network("ring:80", {"c": 1})


def test_netzschleuder_keeps_its_direction_and_lone_nodes_when_unpacked(tmp_path, arcs):
    with zipfile.ZipFile(CASES / "netzschleuder.csv.zip") as archive:
        archive.extractall(tmp_path)
    network = load_network(tmp_path / "edges.csv")
    assert (network.nodes, arcs(network)) == (("0", "1", "2", "3"), "0>1:1 0>2:1 1>0:1 2>0:1")
    assert network == load_network(CASES / "netzschleuder.csv.zip:edges.csv")


@pytest.mark.parametrize(
    ("text", "links"),
    [
        ('graph [\nlabel "x"\n# nodes = 2\nnode [ id 1 ] edge [ source 1 target 1 ] ]', 1),
        ("*Vertices 2\n*Arcs\n1 2\n*Partition p\nnodes = 2", 1),
        ("graph = { ring = [1] }\nnodes = 3", 6),
        ("[[link]]\nfrom = 1\nto = 2\n[graph]\nfile = [[0, 0], [1, 0]]", 2),
    ],
)
def test_the_first_mark_of_a_format_decides(load, text, links):
    assert len(load(text).links) == links
