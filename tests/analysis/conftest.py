import json

import pytest


@pytest.fixture
def states(cli, tmp_path):
    """The JSON of `symred states`, for a family or for the text of a network file."""

    def run(network, *words, **values):
        if "=" in network:
            (tmp_path / "network.toml").write_text(network, encoding="utf-8")
            network = tmp_path / "network.toml"
        settings = [word for item in values.items() for word in ("--set", "{}={}".format(*item))]
        done = cli("states", network, *words, *settings, "--format", "json")
        assert done.status == 0, done.err
        return json.loads(done.out) | {"notes": done.err}

    return run


@pytest.fixture
def park_wilson():
    """The pair of Park and Wilson, arXiv:2010.01194."""
    return """
    nodes = 2
    dimensional = { mu = 1, nu = 0, beta = 1, gamma = "-q" }
    coupling = { 1 = "(1 + I*d) * (Z_2 - Z_1)", 2 = "(1 + I*d) * (Z_1 - Z_2)" }
    """
