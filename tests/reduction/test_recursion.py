"""The recursion itself: its exponentials, and that it works on demand."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import symred
from symred.algebra.balls import Balls, precision
from symred.algebra.tape import Tape
from symred.reduction.equations import Factor, NetworkEquations
from symred.reduction.recursion import Recursion
from symred.reduction.sparse.modes import SparseModes

exponents = st.tuples(st.integers(-2, 3), st.integers(-2, 2))


def recursion(ring, source="chain:2"):
    equations = NetworkEquations(symred.load_network(source))
    return Recursion(equations, SparseModes(equations, ring))


@given(exponents, exponents, st.integers(0, 4))
def test_exponentials_multiply_by_adding_exponents(first, second, n):
    with precision(200):
        r = recursion(Balls())
        f, g = Factor(0, *first), Factor(0, *second)
        product = r.space.dot((r.power(f, m), r.power(g, n - m)) for m in range(n + 1))
        total = Factor(0, f.degree + g.degree, f.winding + g.winding)
        assert not (product - r.power(total, n)).terms


@pytest.mark.parametrize("n", [1, 2, 3, 4])
def test_exponential_obeys_the_chain_rule(n):
    with precision(200):
        r = recursion(Balls())
        expected = r.space.dot(
            (r.u(0, m).gradient[1], r.power(Factor(0, 1, 0), n - m)) for m in range(1, n + 1)
        )
        assert not (r.r(0, n).gradient[1] - expected).terms
        assert not (r.E(0, n) - r.power(Factor(0, 2, 0), n)).terms


@pytest.mark.parametrize(("ring", "values"), [(Tape, {}), (Balls, {"c": 1, "beta": 0.3})])
def test_the_next_order_costs_only_the_next_order(monkeypatch, ring, values):
    if values:
        values |= {"omega": [0.1, 0.5, 1.2], "alpha": 0.4}
    network, calls, dot = symred.load_network("chain:3", values), [], ring.dot
    monkeypatch.setattr(ring, "dot", lambda self, pairs: calls.append(1) or dot(self, pairs))

    def cost(reduction, order):
        calls.clear()
        reduction.up_to(order, form="auto" if values else "staged")
        return len(calls)

    stepwise = symred.Reduction(network)
    steps = [cost(stepwise, order) for order in (3, 4, 4, 2)]
    assert steps[0] + steps[1] == cost(symred.Reduction(network), 4)
    assert steps[0] > 0 == steps[2] == steps[3]


def test_one_node_needs_only_its_neighbourhood():
    with precision(200):
        r = recursion(Balls(), "ring:1000")
        r.psi(500, 3)
    assert set(r.equations) <= set(range(497, 504))
