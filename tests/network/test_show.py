import json
from pathlib import Path

import pytest

from symred.network.load import load_network

EXAMPLES = Path(__file__).parents[2] / "examples"


def test_json_has_one_entry_per_directed_link(cli, tmp_path):
    (tmp_path / "g.csv").write_text("to,from,weight\n1,2,0.5\n")
    run = cli("show", tmp_path / "g.csv", "--format", "json", "--set", "alpha=lambda/4")
    shown = json.loads(run.out)
    assert (run.status, shown["format"], shown["nodes"]) == (0, 1, ["1", "2"])
    assert shown["links"] == [
        {"from": "2", "to": "1", "strength": 0.5, "lag": "beta", "diffusive": False}
    ]
    assert shown["oscillators"][0]["alpha"] == "lambda_/4"
    assert "read as directed" in run.err


def test_the_printed_coupling_reads_back_as_the_same(cli, tmp_path):
    (tmp_path / "n.toml").write_text(
        "nodes = 2\n[[link]]\nfrom = 2\nto = 1\nstrength = 'a-b'\nlag = '-x/3'\ndiffusive = true\n"
        "[coupling]\n1 = '-0.37*g*abs(A_2)^2*A_1/h + (1 - I*d)*conj(A_2)^2 - 1/7 - 0.01/(h*g)'\n"
    )
    printed = cli("show", tmp_path / "n.toml").out.partition("G_1 =")[2].partition("G_2")[0]
    again = load_network({"nodes": 2, "coupling": {1: printed}})
    original = load_network(tmp_path / "n.toml")
    for (a, powers), (b, same) in zip(original.monomials(0), again.monomials(0), strict=True):
        assert powers == same and (a - b).expand() == 0


def test_the_table_fits_100_columns(cli):
    out = cli("show", "complete:12", "--diffusive").out
    assert max(map(len, out.splitlines())) <= 100
    assert "c_12_1*exp(I*beta_12_1)*(A_12 - A_1)" in " ".join(out.split())


def test_labels_stay_text_and_show_their_positions(cli, tmp_path):
    (tmp_path / "n.toml").write_text('nodes = ["left arm", "\\u001b[2J"]')
    out = cli("show", tmp_path / "n.toml").out
    assert "\x1b" not in out
    assert "left arm 1 omega_1" in " ".join(out.split())


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.toml")), ids=lambda path: path.name)
def test_examples(cli, path):
    left = ", ".join(load_network(path).parameters)
    assert cli("show", path).out.endswith(f"Parameters: {left or 'none'}\n")
    shown = json.loads(cli("show", path, "--symbolic", "--format", "json").out)
    assert left or list(shown.get("defaults", shown["parameters"])) == shown["parameters"]


@pytest.mark.parametrize(
    "words", [("--set", "alpha"), ("--set", "=1"), ("--transpose",), ("--encoding", "rot13")]
)
def test_bad_arguments(cli, words):
    run = cli("show", "chain:2", *words)
    assert (run.status, run.out, run.err.count("\n")) == (2, "", 1)


def test_a_model_with_links_shows_each_kind_of_node_and_of_link_once(cli, tmp_path):
    (tmp_path / "n.toml").write_text(
        'nodes = ["a", "b", "c"]\nangles = ["x"]\n[model]\nx = "I - max(0, cos(x) - 2)"\n'
        '[oscillators]\nI = [1, 2, 1]\n[interaction]\nx = "I_from*sin(x_from - x)"\n'
        '[graph]\nring = [0.5]\n[coupling]\nb = { x = "cos(x_a)" }\n'
    )
    out = " ".join(cli("show", tmp_path / "n.toml").out.split())
    assert "3 oscillators in x; 6 links modulo 2 pi: x" in out
    assert "Nodes a, c: dx/dt = 1 - max(0, cos(x) - 2) Node b:" in out
    assert "(-2*sin(x - x_from)) from to strength b a 0.5 b c 0.5 Further" in out
    assert "dx_b/dt += epsilon*(cos(x_a))" in out
    shown = json.loads(cli("show", tmp_path / "n.toml", "--format", "json").out)
    assert (shown["format"], shown["angles"], len(shown["links"])) == (3, ["x"], 6)
    link = {"from": "b", "to": "a", "strength": 0.5, "interaction": {"x": "-2*sin(x - x_from)"}}
    assert link in shown["links"]
