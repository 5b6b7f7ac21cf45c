import numpy as np
import pytest


@pytest.fixture
def model(load):
    """Loads a [model] from its equations, and from the coupling of each node in turn."""

    def build(equations, *couplings, more=""):
        def table(entries):
            return [f'{name} = "{text}"' for name, text in entries.items()]

        lines = [f"nodes = {len(couplings)}", more, "[model]", *table(equations), "[coupling]"]
        lines += [f"{k} = {{{', '.join(table(g))}}}" for k, g in enumerate(couplings, 1) if g]
        return load("\n".join(lines), name="model.toml")

    return build


@pytest.fixture
def van_der_pol(model):
    """Van der Pol oscillators, from what drives the v of each."""

    def build(*couplings, omega=1, mu=1, more=""):
        equations = {"x": "v", "v": f"{mu} * (1 - x^2) * v - omega^2 * x"}
        more += f"\n[oscillators]\nomega = {omega}"
        return model(equations, *({"v": g} if g else {} for g in couplings), more=more)

    return build


@pytest.fixture
def phasors():
    """cos − i·sin by (node, order, mode)."""
    return lambda terms: {(t.node, t.order, t.mode): t.cos - 1j * t.sin for t in terms}


@pytest.fixture
def distance(phasors):
    """The largest difference between two lists of terms, at one order or at all."""

    def measure(first, second, order=None):
        a, b = phasors(first), phasors(second)
        keys = [key for key in a | b if order in (None, key[1])]
        return np.max([abs(a.get(key, 0) - b.get(key, 0)) for key in keys], initial=0)

    return measure
