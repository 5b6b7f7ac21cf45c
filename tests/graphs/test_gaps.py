"""Matrices with blanks, NA or truth values, and lengths that are zero or undefined."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from symred import InputError, load_network

WEIGHTS = [[0, 1, 2, 0], [1, 0, 3, 0], [2, 3, 0, 1], [0, 0, 1, 0]]


@given(
    st.integers(3, 6),
    st.sampled_from(",;\t|"),
    st.sampled_from(["", "NA", "nan", "-", "Inf", "#N/A"]),
    st.sampled_from(["", "0"]),
    st.booleans(),
    st.booleans(),
    st.randoms(use_true_random=True),
)
def test_gaps_are_no_links(tmp_path_factory, count, mark, diagonal, zero, above, beside, chance):
    nodes = range(count)
    matrix = [[0 if j == k else chance.choice([0, 0, 1, 2.5]) for k in nodes] for j in nodes]
    matrix[-1][0] = 4
    rows = [[diagonal if j == k else str(matrix[j][k] or zero) for k in nodes] for j in nodes]
    labels = [f"r{k}" for k in nodes]
    if beside:
        rows = [[label, *row] for label, row in zip(labels, rows, strict=True)]
    if above:
        rows.insert(0, ["", *labels] if beside else labels)
    path = tmp_path_factory.mktemp("gaps") / "matrix.csv"
    path.write_text("\n".join(map(mark.join, rows)))
    assert load_network(path).links == load_network(matrix).links


@pytest.mark.parametrize(
    "text",
    [
        "False,True\nFalse,False",
        '"","1","2"\n"1",FALSE,TRUE\n"2",FALSE,FALSE',
        "A title,,,\n,,,\n,,1,2\n,1,,1\n,2,,\n,,,",
        "FALSE;TRUE;\nFALSE;FALSE;",
        "NaN 1\n0 NaN",
        "from,to,weight\n1,2,TRUE\n2,1,FALSE",
    ],
)
def test_one_link_as_people_save_it(load, arcs, text):
    assert arcs(load(text)) == "1>2:1"


def test_a_symmetric_matrix_is_not_its_own_header(load, arcs):
    assert arcs(load(",1,1\n1,,\n1,,")) == "1>2:1 1>3:1 2>1:1 3>1:1"
    with pytest.raises(InputError, match="could be labels or weights"):
        load(",5,7\n5,,1\n7,1,")
    assert arcs(load(",5,7\n5,,1\n7,1,", header=True)) == "5>7:1 7>5:1"
    assert len(load(",5,7\n5,,1\n7,1,", header=False).links) == 6


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",a,b\na,,#DIV/0!\nb,1,", "line 2, column 3: '#DIV/0!' is not a number"),
        ("FALSE,TRUE\nTRUE,FALSE\nTRUE,TRUE", "not square"),
        (",a,b\na,,2\nb,1,\nTotal,1,2", "line 4: 'Total' starts a row of sums"),
        ("name,from,to,km\nx,1,2,5\ny,2,3,4\nSum,3,5,9", "line 4: 'Sum' starts a row of sums"),
    ],
)
def test_refusals_name_the_cause(load, text, message):
    with pytest.raises(InputError, match=message):
        load(text)


def test_an_unknown_weight_is_not_taken_for_no_link(load):
    with pytest.raises(InputError, match="line 2, column 3: 'NA' is not a number"):
        load("node,a,b\na,NA,NA\nb,1,NA")
    with pytest.raises(InputError, match="row 1, column 2"):
        load_network([[np.nan, np.nan], [1, 0]])


def test_an_undefined_diagonal_of_an_array(arcs, caplog):
    assert arcs(load_network(np.array([[np.nan, 2], [0, np.inf]]))) == "1>2:2"
    assert "on the diagonal" in caplog.text


def test_an_optional_weight_makes_no_matrix(load, arcs):
    assert arcs(load("from,to,weight\n1,2,\n2,3,4\n3,1,")) == "1>2:1 2>3:4 3>1:1"


@pytest.mark.parametrize("as_text", [True, False])
def test_only_the_lengths_of_links_matter(tmp_path, caplog, as_text):
    def delays(lengths):
        if as_text:
            np.savetxt(tmp_path / "lengths.txt", lengths)
            lengths = tmp_path / "lengths.txt"
        network = load_network({"graph": {"file": WEIGHTS, "delays": lengths}})
        return [link.delay for link in network.links]

    lengths = np.where(WEIGHTS, 10.0 * np.array(WEIGHTS), np.nan)
    lengths[0, 3] = np.inf
    assert delays(lengths) == [10, 20, 10, 30, 20, 30, 10, 10]
    assert "no delay" not in caplog.text
    assert "left out" not in caplog.text
    lengths[0, 1] = 0
    assert delays(lengths) == [0, 20, 10, 30, 20, 30, 10, 10]
    assert "length 0 have no delay: 1 -> 2, 1 in all" in caplog.text
    lengths[0, 1] = np.nan
    with pytest.raises(InputError, match=r"1 -> 2 has no delay .*nan.*write 0"):
        delays(lengths)
