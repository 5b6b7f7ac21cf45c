from types import SimpleNamespace

import pytest
from hypothesis import settings

from symred.cli.main import main
from symred.network.load import load_network
from symred.support import feedback

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture
def cli(capsys, monkeypatch):
    """Runs `symred WORD...` in this process; gives its status, out and err."""
    monkeypatch.setattr(feedback, "_HEARTBEAT_SECONDS", 1e9)  # err must not depend on the load

    def run(*words):
        status = main([str(word) for word in words])
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return run


@pytest.fixture
def load(tmp_path):
    """Writes text or bytes to a file, and loads it."""

    def run(content, values=None, name="graph.txt", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return load_network(path, values, **options)

    return run


@pytest.fixture
def arcs():
    """A network's links as text: `a>b:0.5 b>c:1`."""

    def describe(network):
        labels = network.nodes
        return " ".join(
            f"{labels[link.source]}>{labels[link.target]}:{float(link.strength):g}"
            for link in network.links
        )

    return describe
