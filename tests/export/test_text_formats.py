import csv
import io
import json
import math
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import symred
from symred.export.csv_file import text_cell
from symred.export.options import CONTENTS
from symred.export.plain import angle


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


@pytest.mark.parametrize("content", [name for name in CONTENTS if name != "differences"])
@pytest.mark.parametrize(
    "request_",
    [
        "chain:3 --order 3",
        "chain:3 --order 3 --form staged",
        "examples/chain.toml --order 5",
        "examples/chain.toml --digits 150",
        "complete:5 --order 4 --node 1 --set omega=0 --set c=1 --set beta=0.3 --set alpha=0.2",
    ],
)
def test_tables_fit_100_columns(derive, request_, content):
    classify = ["--classify"] * (content in ("coefficients", "modes"))
    lines = derive(*request_.split(), "--content", content, *classify).splitlines()
    assert len(lines) > 5
    assert max(map(len, lines)) <= 100


def test_the_table_holds_the_formulas_and_digits_of_the_json(derive):
    for words in (
        ["chain:3", "--order", 3, "--form", "real"],
        ["examples/chain.toml", "--digits", 150],
    ):
        table = re.sub(r"[\s\\]", "", derive(*words))
        for term in json.loads(derive(*words, "--format", "json"))["phase"]:
            assert f"a={term['cos']}".replace(" ", "") in table or term["cos"] == 0


def test_angles_are_written_as_in_the_paper():
    modes = [(), ((0, -1), (1, 2), (2, -1)), ((0, -2),), ((0, -1), (2, -1)), ((1, 1), (2, 3))]
    assert [angle(mode, "xyz") for mode in modes] == ["0", "2y - x - z", "-2x", "-x - z", "y + 3z"]


def test_csv_holds_what_json_holds(derive):
    words = ["examples/chain.toml", "--order", 3, "--amplitudes", "--format"]
    result = json.loads(derive(*words, "json"))
    assert [
        (
            r["quantity"],
            r["node"],
            int(r["order"]),
            json.loads(r["mode"]),
            float(r["cos"]),
            float(r["sin"]),
        )
        for r in rows(derive(*words, "csv"))
    ] == [(key, *term.values()) for key in ("phase", "amplitude") for term in result[key]]


@pytest.mark.parametrize("content", ["coefficients", "modes", "hypergraph"])
def test_no_cell_opens_as_a_formula(derive, odd_network, content):
    table = rows(derive(odd_network, "--format", "csv", "--content", content))
    cells = [cell for row in table for cell in row.values()]
    assert "'=1+1" in cells
    assert [cell for cell in cells if cell.startswith(tuple("=+-@"))] == []


@given(st.text("=+-@a1 \t\r\n,;\"'", min_size=1))
def test_any_label_stays_one_cell_of_text(label):
    [[cell, _]] = csv.reader(io.StringIO(text_cell(label) + ",x", newline=""))
    assert cell in (label, "'" + label)
    assert not cell.lstrip().startswith(tuple("=+-@")) or re.fullmatch("-1+", cell)


def test_the_chain_is_classified_as_in_the_paper(derive):
    terms = json.loads(derive("chain:3", "--classify", "--node", 1, "--format", "json"))["phase"]
    assert {tuple(term["mode"].get(k, 0) for k in "123"): term["kind"] for term in terms} == {
        (-1, 1, 0): "structural link",
        (0, 0, 0): "frequency shift",
        (-2, 2, 0): "higher harmonic",
        (-1, 0, 1): "link not in the network",
        (-1, 2, -1): "three-body or more",
    }


def test_a_constant_drive_acts_through_the_own_phase(derive, network):
    path = network('nodes = 1\n[coupling]\n1 = "g"')
    [row] = rows(derive(path, "--order", 1, "--classify", "--format", "csv"))
    assert row["kind"] == "own phase"


def test_the_hypergraph_of_the_chain(derive):
    words = ["examples/chain.toml", "--format", "json", "--content", "hypergraph"]
    edges = json.loads(derive(*words))["hyperedges"]
    listed = " ".join(f"{e['order']}:{''.join(e['sources'])}>{e['target']}" for e in edges)
    assert (
        listed == "1:2>1 1:1>2 1:3>2 1:2>3 2:2>1 2:3>1 2:23>1 2:1>2 2:3>2 2:13>2 2:1>3 2:2>3 2:12>3"
    )
    # c [sin(x) − α cos(x)] has the amplitude c √(1 + α²).
    assert edges[0]["weight"] == pytest.approx(math.hypot(1, 0.1))


def test_modes_are_listed_with_their_orders(derive):
    words = ["examples/chain.toml", "--order", 4, "--node", 1, "--content", "modes"]
    orders = [row["orders"] for row in rows(derive(*words, "--format", "csv"))]
    assert orders == ["[1, 3]"] + ["[2, 4]"] * 4 + ["[3]"] * 6 + ["[4]"] * 8  # appendix B


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--standalone", "is for the latex format"),
        ("--format latex --two-column", "needs --standalone"),
        ("--format numpy --classify", "--classify is for"),
        ("--format csv --content equations", "comes as table, latex"),
        ("--templates examples", "is for latex and numpy"),
        ("--format latex --templates nowhere", "no folder 'nowhere'"),
        ("--format latex --templates examples", "holds none of"),
    ],
)
def test_senseless_options_are_refused(cli, options, message):
    result = cli("derive", "chain:3", *options.split())
    assert (result.status, result.out) == (2, "")
    assert message in result.err


def test_equations_have_no_angle_that_is_all_negative(derive, network):
    # Im(F exp(-iφ)) = -F sin φ, and the shear adds -α Re(F exp(-iφ)).
    forced = (network('nodes = 1\n[coupling]\n1 = "F"'), "--order", "1", "--content", "equations")
    assert "[- alpha*F*cos(φ_1) - F*sin(φ_1) ]" in " ".join(
        derive(*forced, "--notation", "plain").split()
    )
    tex = derive(*forced, "--format", "latex")
    assert r"- \varepsilon F \bigl[\sin \varphi_{1} + \alpha \cos \varphi_{1}\bigr]" in tex


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_printing_spells_out_what_the_encoding_lacks(monkeypatch, odd_network, encoding):
    monkeypatch.setattr("sys.stdout", stream := io.TextIOWrapper(io.BytesIO(), encoding))
    print(symred.derive(odd_network, 1), symred.formula(), flush=True)
    assert b"dphi_k/dt = omega_k + sum epsilon^n [a cos(l.phi)" in stream.buffer.getvalue()


def test_bare_alone_means_latex(cli, tmp_path):
    assert r"\begin{tabular}" in cli("derive", "chain:2", "--order", 1, "--bare").out
    assert cli("derive", "chain:2", "--bare", "-o", tmp_path / "pair.csv").status == 2
