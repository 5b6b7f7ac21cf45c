import pytest

from symred.network.load import load_network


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
