"""Columns give the terms of the balls: the same ones, in the same order, with the same zeros."""

import logging
import pickle
import random
import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import I, Integer, Rational, S, exp, pi, sqrt

import symred
from symred import InputError, load_network
from symred.algebra.modes import add, complexity
from symred.algebra.residues import PRIME
from symred.expressions.sympy_text import to_text
from symred.network.model import Link, Monomial, Network, with_delay
from symred.reduction import choice, summary
from symred.reduction.columns import derive, modes
from symred.reduction.columns.derive import column_tables, suits
from symred.reduction.columns.numbers import ROUND_OFF, Numbers
from symred.reduction.equations import NetworkEquations
from symred.reduction.request import Request
from symred.reduction.sparse.numbers import in_pieces
from symred.results.columns import TermColumns, _texts


def network(size=5, count=8, seed=1, *, link=None, **nodes):
    """Random, but for what is given: by node or by link, each a value or a function of a draw."""
    rng = random.Random(seed)

    def draw(given):
        x = Rational(rng.randint(200, 1800), 1000)
        return x if given is None else S(given(x) if callable(given) else given)

    pairs = rng.sample([(j, k) for j in range(size) for k in range(size) if j != k], count)
    link = {"delay": 0} | (link or {})
    links = [
        with_delay(
            Link(j, k, draw(link.get("c")), draw(link.get("lag")), "diffusive" in link),
            draw(link["delay"]),
        )
        for j, k in pairs
    ]
    values = [
        tuple(draw(nodes.get(name)) for _ in range(size)) for name in ("omega", "alpha", "mu")
    ]
    return Network(tuple(map(str, range(size))), *values, tuple(links))


def damped(net, *nodes):
    mu = tuple(-mu if k in nodes else mu for k, mu in enumerate(net.mu))
    alpha = tuple(S.Zero if k in nodes else alpha for k, alpha in enumerate(net.alpha))
    return replace(net, mu=mu, alpha=alpha, damped=dict.fromkeys(nodes, (S.One, S.Half)))


def whole(net, order, slow=None):
    return Request(tuple(range(len(net.nodes))), order, True, slow)


def balls(net, request):
    return in_pieces(NetworkEquations(net), request, None, 100, None)


def doubles(net, request, executor=None, products=1):
    return column_tables(NetworkEquations(net), request, products, executor, in_balls=None)


@pytest.fixture
def chosen(monkeypatch):
    """What users get, were the network large."""
    monkeypatch.setattr(choice, "_FEW_TERMS", 0)
    return lambda net, request: (
        (
            choice.Chooser(NetworkEquations(net), False, None).answer(request, "auto", False, None)
        ).tables
    )


def worst_error(found, exact):
    """As a share of a term's magnitude. All else must be the same."""
    assert exact and {name for name in found if len(found[name])} == exact.keys()
    errors = []
    for name, terms in exact.items():
        ours, theirs = TermColumns.of(found[name]), TermColumns.of(terms)
        outlines = ([(*t[:3], t.cos == 0, t.sin == 0) for t in table] for table in (ours, terms))
        assert next(outlines) == next(outlines)
        error = np.hypot(ours.cos - theirs.cos, ours.sin - theirs.sin)
        errors.append((error / np.hypot(theirs.cos, theirs.sin)).max())
    return max(errors)


SAME = {"omega": 1, "mu": 1, "alpha": Rational(1, 10)}
POLYNOMIAL = {
    0: (Monomial(1 + I, ((0, 1, 1), (1, 2, 0))), Monomial(S.Half, ())),
    1: (Monomial(S.One, ((2, 0, 1),)), Monomial(I, ((1, 0, 1),))),
}
CASES = {
    "unequal": (network(), 3, None),
    "diffusive": (network(link={"diffusive": True}), 3, None),
    "identical": (network(4, 8, link={"c": 1, "lag": 0}, **SAME), 4, None),
    "isochronous": (network(link={"c": 1, "lag": 0}, alpha=0, mu=1), 3, None),
    "right angles": (network(link={"c": 1, "lag": pi / 2}, omega=0, alpha=0), 3, None),
    "large common frequency": (network(omega=lambda x: 10**12 + x), 2, None),
    "links decades apart": (network(link={"c": lambda x: x / 10 ** (x.p % 40)}), 2, None),
    "polynomial": (replace(network(3, 2), coupling=POLYNOMIAL), 2, None),
    "damped": (damped(network(4, 7), 1, 2), 4, None),
    "normal form": (network(omega=lambda x: x.p % 3), 3, ()),
    "slow angle": (network(4, 6), 2, (((0, 1), (1, -1)), ((1, 1), (3, -1)))),
    "delays": (network(3, 4, link={"delay": None, "diffusive": True}), 3, None),
    "delays, equal frequencies": (network(3, 4, link={"delay": None}, **SAME), 3, None),
    "a delay that undoes the lag": (network(3, 4, link={"delay": 2, "lag": 2}, omega=1), 2, None),
    "all together": (damped(network(4, 7, link={"delay": None}), 2), 2, ()),
}


@pytest.mark.parametrize("case", CASES)
def test_doubles_alone_agree_with_balls(case):
    net, order, slow = CASES[case]
    request = whole(net, order, slow)
    assert suits(net, request)
    assert worst_error(doubles(net, request), balls(net, request)) < 1e-11


HARD = {
    "tiny mu": {"mu": Rational(1, 10**9)},
    "frequencies beyond doubles": {
        "omega": lambda x: 1 + x / 10**18,
        "alpha": 0,
        "link": {"lag": 0},
    },
    "near frequencies": {"omega": lambda x: 1 + x / 10**9},
    "delays, near frequencies": {"omega": lambda x: 1 + x / 10**9, "link": {"delay": None}},
    "a weight that the prime divides": {"link": {"c": PRIME}},
    "a denominator that the prime divides": {"link": {"c": Rational(1, PRIME)}},
    "a relation that residues lack": {
        "omega": 0,
        "mu": 1,
        "alpha": 0,
        "link": {"c": 1, "lag": 3 * pi / 8},
    },
    "a long delay": {"omega": lambda x: 10**12 + x, "link": {"delay": None}},
}


@pytest.mark.parametrize("case", HARD)
def test_hard_numbers_are_right_or_say_how_far_off(case, chosen, caplog):
    net = network(4, 5, **HARD[case])
    error = worst_error(chosen(net, whole(net, 2)), balls(net, whole(net, 2)))
    admitted = re.search(r"round-off may reach (\S+)", caplog.text)
    assert bool(admitted) == ("near" in case)
    assert error < (float(admitted[1]) if admitted else 1e-10)


@pytest.mark.parametrize("power", [-200, 200, 400])
def test_no_term_is_lost_beyond_the_range_of_doubles(power, chosen):
    net = network(4, 5, link={"c": Integer(10) ** power})
    with pytest.raises(InputError, match="beyond the range of floats"):
        chosen(net, whole(net, 2))


def test_balls_take_only_the_nodes_in_doubt(chosen, caplog):
    pair = Link(6, 7, S.One, S.Zero), Link(7, 6, S.One, S.Zero)
    net = network(6, 6)
    net = Network(
        (*net.nodes, "6", "7"),
        (*net.omega, S.One, 1 + Rational(1, 10**20)),
        (*net.alpha, S.Zero, S.Zero),
        (*net.mu, S.One, S.One),
        net.links + pair,
    )
    with caplog.at_level(logging.INFO, "symred"):
        assert worst_error(chosen(net, whole(net, 2)), balls(net, whole(net, 2))) < 1e-12
    assert "too short for 2 of the nodes" in caplog.text


def test_pieces_and_workers_change_nothing():
    net = network(9, 14)
    at_once = doubles(net, whole(net, 3))
    with ThreadPoolExecutor(2) as pool:
        assert doubles(net, whole(net, 3), pool, 4 * derive._PIECE_PRODUCTS) == at_once


def test_one_node_pays_for_its_neighbourhood():
    ring = load_network("ring:500", {"omega": 1, "alpha": 0.1, "c": 1, "beta": 0.3})
    equations, request = NetworkEquations(ring), Request((4,), 3, False)
    assert (
        worst_error(column_tables(equations, request, 1, None, None), balls(ring, request)) < 1e-13
    )
    assert sorted(equations) == [1, 2, 3, 4, 5, 6, 7]


@pytest.mark.slow
def test_jobs_give_the_same_bytes(cli, monkeypatch):
    monkeypatch.setattr(derive, "_PIECE_PRODUCTS", 2e5)
    words = "derive", "complete:24", "--format", "csv", "--set", "omega=1", "--set", "omega_7=2"
    words += "--set", "alpha=0.1", "--set", "c=1", "--set", "beta=0.3", "--amplitudes"
    serial = cli(*words).out
    assert serial.count("\n") > choice._FEW_TERMS and cli(*words, "--jobs", 2).out == serial


@pytest.mark.slow
@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.integers(0, 10**6), st.booleans(), st.booleans(), st.sampled_from([None, ()]))
def test_random_networks_full_of_coincidences(seed, has_delays, has_damped, slow):
    def few(x):
        return x.p % 3

    link = {"c": lambda x: 1 - 2 * (x.p % 2), "lag": lambda x: few(x) * pi / 2}
    link["delay"] = few if has_delays else 0
    net = network(4, 6, seed, link=link, omega=few, alpha=few, mu=lambda x: 1 + few(x))
    net = damped(net, 0) if has_damped else net
    request = whole(net, 3, slow)
    assert worst_error(doubles(net, request), balls(net, request)) < 1e-10


def test_the_size_of_a_long_sum_covers_its_round_off():
    rows = np.zeros(100_000, dtype=np.intp)
    total = Numbers.of([Rational(1, 10)])[rows].sums(rows, 1)
    assert 0 < abs(total.value[0] - 10_000) < ROUND_OFF * total.error_scale[0]


@pytest.mark.slow
def test_a_node_too_large_for_memory_is_refused():
    star = load_network("star:3000", {"omega": 1, "alpha": 0.1, "c": 1, "beta": 0.3})
    with pytest.raises(InputError, match=r"products for one node.*Try order=1"):
        symred.derive(star, 2)


def test_what_columns_cannot_hold():
    three_body = replace(network(), coupling={0: (Monomial(S.One, ((1, 1, 0), (2, 1, 0))),)})
    assert not suits(three_body, whole(three_body, 2))
    assert not suits(network(), whole(network(), 40))


MODES = st.dictionaries(st.sampled_from([0, 1, 2, 999_999]), st.sampled_from([-15, -1, 1, 2]))


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 1), MODES, MODES), min_size=1, max_size=12))
def test_packed_modes_add_and_sort_as_tuples_do(rows):
    def packed(mode):
        columns = [modes.single(np.array([axis]), index) for axis, index in sorted(mode.items())]
        return np.concatenate([modes.single(np.array([0]), 0), *columns])

    nodes, firsts, seconds = zip(*rows, strict=True)
    sums = modes.add(*(modes.joined([packed(m) for m in side]) for side in (firsts, seconds)))
    groups, _ = modes.grouped(np.array(nodes), sums)
    keys = [(k, complexity(add(*(tuple(sorted(m.items())) for m in two)))) for k, *two in rows]
    assert groups.tolist() == [sorted(set(keys)).index(key) for key in keys]


def test_term_columns_stand_for_a_tuple():
    net = network()
    terms = tuple(balls(net, whole(net, 2))["phase"])
    columns = TermColumns.of(terms)
    assert columns == terms and terms == columns == pickle.loads(pickle.dumps(columns))
    assert columns != terms[:-1] and columns != (*terms[:-1], terms[-1]._replace(sin=7.0))
    assert (columns[-1], columns[3:9], tuple(columns)) == (terms[-1], terms[3:9], terms)
    assert columns.select(2, 2) == tuple(t for t in terms if t[:2] == (2, 2)) != ()
    assert TermColumns.joined([columns.select(order=1), columns.select(order=2)]) == terms
    assert TermColumns.of(()) == ()


@pytest.mark.parametrize("weight", [1, -1, 11, Rational(-1, 7), Rational(21, 10), sqrt(2) / 3])
@pytest.mark.parametrize("lag", [0, Rational(-3, 10), Rational(1, 2), 1, pi / 2, pi / 3])
def test_the_quick_text_of_a_link_is_that_of_the_printer(weight, lag):
    value = weight * exp(I * lag)
    assert summary._text(value) == to_text(value)


def test_floats_are_spelled_as_python_does():
    rng = np.random.default_rng(1)
    values = rng.normal(size=20_000) * 10.0 ** rng.integers(-8, 19, 20_000)
    values = np.r_[values, values.round(3), 0, 1e-4, 1e15, 1e16, 5e-324]
    assert _texts(values) == list(map(repr, values.tolist()))
