"""Every representation satisfies the original complex equations, order by order.

The residual comes from `symred.validation`, which shares no algebra with the derivation.
"""

import random

import pytest

import symred
from symred.reduction.derive import derive
from symred.reduction.grid import layout
from symred.results.evaluate import evaluate
from symred.validation.residual import residuals

COUPLINGS = [
    "conj(A_{j})",
    "A_{j} + conj(A_{j})",
    "A_{j}^2 * conj(A_{j})",
    "A_{j} * A_{m} * conj(A_{k})",
    "A_{j}^2 * conj(A_{k}) - A_{k}",
    "conj(A_{j}) * A_{m}",
    "1",
]


def random_network(seed, nodes, polynomial):
    """A document with symbols, and values for them."""
    rng = random.Random(seed)
    labels = range(1, nodes + 1)
    pairs = rng.sample([(j, k) for j in labels for k in labels], nodes + 1)
    document = {
        "nodes": nodes,
        "link": [{"from": j, "to": k, "diffusive": rng.random() < 0.3} for j, k in pairs],
    }
    if polynomial:
        document["link"] = document["link"][:2]
        document["oscillators"] = {s: [f"{s}_{k}" for k in labels] for s in ("alpha", "mu")}
        document["coupling"] = {}
        for k in rng.sample(labels, 2):
            term = rng.choice(COUPLINGS).format(j=rng.choice(labels), m=rng.choice(labels), k=k)
            document["coupling"][str(k)] = f"g * (1 + I*d) * ({term})"
    names = symred.load_network(document).parameters
    return document, {name: round(rng.uniform(0.3, 1.7), 2) for name in names}


def assert_solves(document, values, kept, order, **options):
    fixed = {name: value for name, value in values.items() if name not in kept}
    expansion = derive(symred.load_network(document, fixed), order, amplitudes=True, **options)
    numbers = evaluate(expansion, {name: values[name] for name in expansion.parameters})
    assert residuals(symred.load_network(document, values), numbers).max() < 1e-12
    return numbers


@pytest.mark.parametrize("polynomial", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_every_representation_solves_the_equations_with_the_same_terms(seed, polynomial):
    document, values = random_network(seed, 3 if polynomial else 4, polynomial)
    some = set(random.Random(seed).sample(sorted(values), 3))
    found = [
        assert_solves(document, values, (), 3),
        assert_solves(document, values, (), 3, digits=25),
        assert_solves(document, values, (), 3, exact=True),
        assert_solves(document, values, values, 3, form="staged"),
        assert_solves(document, values, some, 3, form="complex" if seed % 2 else "real"),
        assert_solves(document, values, values, 2, form="real"),
    ]
    modes = [[term[:3] for term in expansion.phase] for expansion in found]
    assert modes[0] == modes[1] == modes[2] == modes[3] == modes[4] != []


@pytest.mark.parametrize("form", ["real", "complex", "staged"])
@pytest.mark.parametrize(
    "document",
    [
        {"link": [{"from": 1, "to": 2, "both": True, "lag": "pi/3 + b", "strength": "sqrt(2)"}]},
        {"link": [{"from": 1, "to": 2, "both": True}], "oscillators": {"omega": "w", "mu": "m"}},
        {"coupling": {"1": "A_2 / (1 + I*d)", "2": "exp((1 + I)*d) * cos(b) * A_1"}},
        {"coupling": {"1": "(a - I*b)^2 * A_2", "2": "A_1"}, "oscillators": {"alpha": "a/b - 1"}},
        {
            "link": [{"from": 1, "to": 2, "both": True, "strength": "c", "lag": 0}],
            "dimensional": {"mu": ["m", 2], "nu": ["nu", 1], "beta": "beta", "gamma": "gamma"},
        },
    ],
)
def test_awkward_constants(document, form):
    document = {"nodes": 2, **document}
    names = symred.load_network(document).parameters
    values = {name: 0.5 + 0.125 * place for place, name in enumerate(names)}
    assert_solves(document, values, values, 3, form=form)


@pytest.mark.parametrize("form", ["real", "staged"])
@pytest.mark.parametrize("strength", ["sqrt(1/4 - p)", "(p - 2)^(1/3)"])
def test_a_root_that_is_real_only_in_the_users_range(strength, form):
    link = {"from": 1, "to": 2, "both": True, "strength": strength, "lag": 0}
    document = {"nodes": 2, "link": [link], "oscillators": {"alpha": 0, "omega": [0, 1]}}
    assert_solves(document, {"p": 0.1 if "sqrt" in strength else 3}, {"p"}, 3, form=form)


@pytest.mark.parametrize("digits", [None, 20])
@pytest.mark.parametrize("seed", range(4))
def test_the_grid_agrees_with_sparse_modes(monkeypatch, seed, digits):
    document, values = random_network(seed, 2 if seed % 2 else 3, polynomial=seed % 2)
    sparse = assert_solves(document, values, (), 4)
    monkeypatch.setattr(layout, "_FIRST_ORDER", dict.fromkeys([1, 2, 3], 1))
    monkeypatch.setattr("symred.reduction.sparse.numbers.SparseNumbers", None)
    on_grid = assert_solves(document, values, (), 4, digits=digits)
    assert [term[:3] for term in on_grid.phase] == [term[:3] for term in sparse.phase]


def test_the_residual_notices_the_sign_error_of_the_paper(monkeypatch):
    from symred.reduction.sparse.modes import SparseModes

    right = SparseModes.transport
    monkeypatch.setattr(
        SparseModes, "transport", lambda self, pairs: self.dot([]) - right(self, pairs)
    )
    network = symred.load_network("examples/chain.toml")
    first, second, _ = residuals(network, derive(network, 3, amplitudes=True))
    assert first < 1e-12 < 1e-3 < second
