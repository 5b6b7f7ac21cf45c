"""The three-node chain of Gengel, Teichmann, Rosenblum and Pikovsky, arXiv:2007.14077."""

from collections import Counter

import pytest
import sympy
from sympy import cos, sin

import symred
from symred.algebra.polynomials import Budget
from symred.reduction.equations import NetworkEquations
from symred.reduction.request import Request
from symred.reduction.symbolic.forms import SymbolicReduction

alpha = sympy.Symbol("alpha")


def link(m, k):
    """The paper's c, β, C and D of the link m→k."""
    c, beta = sympy.symbols(f"c_{m}_{k} beta_{m}_{k}")
    detuning = sympy.Symbol(f"omega_{m}") - sympy.Symbol(f"omega_{k}")
    factor = (1 + alpha**2) / 2 * c / (4 + detuning**2)
    return c, beta, 2 * factor, detuning * factor


def end_table(k, far):
    """Appendix A for node 1, and by symmetry for node 3. Modes are (own, middle, far)."""
    (c, b, C, D), (_, b_out, C_out, D_out) = link(2, k), link(k, 2)
    _, b_far, C_far, D_far = link(far, 2)
    table = {
        (0, 0, 0): (C_out * sin(b_out + b) - D_out * cos(b_out + b) - D, 0),
        (-2, 2, 0): (
            C_out * sin(b - b_out) + D_out * cos(b - b_out) - C * sin(2 * b) + D * cos(2 * b),
            C_out * cos(b - b_out) - D_out * sin(b - b_out) - C * cos(2 * b) - D * sin(2 * b),
        ),
        (-1, 2, -1): (
            C_far * sin(b - b_far) + D_far * cos(b - b_far),
            C_far * cos(b - b_far) - D_far * sin(b - b_far),
        ),
        (-1, 0, 1): (
            -D_far * cos(b + b_far) + C_far * sin(b + b_far),
            D_far * sin(b + b_far) + C_far * cos(b + b_far),
        ),
    }
    return {(k, mode if k == 1 else mode[::-1]): (c * x, c * y) for mode, (x, y) in table.items()}


def middle_table():
    def with_end(k):
        (c, b, C, D), (_, b_out, C_out, D_out) = link(k, 2), link(2, k)
        return (
            c * (C_out * sin(b_out + b) - D_out * cos(b_out + b) - D),
            c * (C_out * sin(b - b_out) + D_out * cos(b - b_out) - C * sin(2 * b) + D * cos(2 * b)),
            c * (C_out * cos(b - b_out) - D_out * sin(b - b_out) - C * cos(2 * b) - D * sin(2 * b)),
        )

    (c1, b1, C1, D1), (c3, b3, C3, D3) = link(1, 2), link(3, 2)
    s, d = b1 + b3, b1 - b3
    return {
        (2, (0, 0, 0)): (with_end(1)[0] + with_end(3)[0], 0),
        (2, (2, -2, 0)): with_end(1)[1:],
        (2, (0, -2, 2)): with_end(3)[1:],
        (2, (-1, 2, -1)): (
            c1 * (D3 * cos(s) - C3 * sin(s)) + c3 * (D1 * cos(s) - C1 * sin(s)),
            c1 * (D3 * sin(s) + C3 * cos(s)) + c3 * (C1 * cos(s) + D1 * sin(s)),
        ),
        (2, (1, 0, -1)): (
            -c1 * (D3 * cos(d) + C3 * sin(d)) - c3 * (C1 * sin(-d) + D1 * cos(-d)),
            c1 * (D3 * sin(d) - C3 * cos(d)) + c3 * (C1 * cos(-d) - D1 * sin(-d)),
        ),
    }


def test_all_23_second_order_entries_hold_identically():
    result = symred.derive(symred.load_network("chain:3"), order=2)
    table = end_table(1, 3) | middle_table() | end_table(3, 1)
    assert sum(entry != 0 for pair in table.values() for entry in pair) == 23
    assert len(result.terms(order=2)) == len(table)
    for (node, mode), printed in table.items():
        for ours, theirs in zip(result.coefficient(node, 2, mode), printed, strict=True):
            difference = ours - theirs
            waves = {wave: sympy.Dummy() for wave in difference.atoms(sin, cos)}
            assert sympy.cancel(difference.xreplace(waves)) == 0, (node, mode)


def test_second_order_is_written_as_in_the_paper():
    expansion = symred.derive(symred.load_network("chain:3"))._expansion
    links = ("1_2", "2_1", "2_3", "3_2")
    assert [name for name, _ in expansion.definitions] == [f"{s}_{l}" for l in links for s in "CD"]  # noqa: E741
    entries = [text for t in expansion.phase if t.order == 2 for text in (t.cos, t.sin) if text]
    assert sum(text.count("C_") + text.count("D_") for text in entries) == 76  # as in Appendix A
    assert all(t.cos.startswith("c_2_1*(") for t in expansion.phase if t.node == 0)


@pytest.mark.parametrize("symbolic", [True, False])
def test_mode_counts(symbolic):
    network = symred.load_network("examples/chain.toml", symbolic=symbolic)
    expansion = symred.derive(network, 6, form="staged" if symbolic else "auto")._expansion
    counts = Counter((term.node, term.order) for term in expansion.phase)
    ends, middle = [1, 4, 7, 12, 17, 24], [2, 5, 8, 13, 18, 25]
    assert [[counts[k, n] for n in range(1, 7)] for k in range(3)] == [ends, middle, ends]


def test_errata_in_the_table_of_modes():
    result = symred.derive(symred.load_network("examples/chain.toml"), 5)
    for mode in [(2, -5, 3), (3, -5, 2), (2, 1, -3)]:
        assert result.coefficient(2, 4, mode) == (0, 0) != result.coefficient(2, 5, mode)
    assert result.coefficient(2, 5, (1, 2, -3)) == (0, 0)


def test_values_of_case_one():
    """From an independent prototype, to 13 digits."""
    result = symred.derive(symred.load_network("examples/chain.toml"), 4, amplitudes=True)
    for node, order, mode, amplitude, expected in CASE_ONE:
        found = result.coefficient(node, order, mode, amplitude=amplitude)
        assert [float(part) for part in found] == pytest.approx(expected, rel=1e-12, abs=1e-15)


def test_the_closed_form_has_as_many_terms_as_form_finds():
    """The counts that benchmarks/chain.frm prints."""
    reduction = SymbolicReduction(NetworkEquations(symred.load_network("chain:3")))
    entries = reduction.entries(Request((0, 1, 2), 5, False))
    counts = Counter()
    for batch, expanded in reduction.expanded(entries, Budget()):
        for entry, polynomial in zip(batch, expanded.polynomials, strict=True):
            counts[entry.order] += len(polynomial) * (2 if entry.mode else 1)
    assert [counts[n] for n in (2, 3, 4, 5)] == [96, 1696, 23680, 378132]


CASE_ONE = [
    (1, 1, (-1, 1, 0), False, (0.335464298744, 0.9473456097266)),
    (1, 3, (-2, 3, -1), False, (-0.02872954209528, -0.1621898129753)),
    (1, 4, (-3, 2, 1), False, (0.01770316804876, -0.03812092330266)),
    (2, 2, (2, -2, 0), False, (-0.1145903807466, 0.1145862164077)),
    (2, 3, (1, -3, 2), False, (0.1989585815072, 0.1160602132981)),
    (2, 4, (3, -4, 1), False, (0.02120302540352, 0.005694072465418)),
    (3, 2, (0, 0, 0), False, (0.1415569979866, 0.0)),
    (3, 3, (-1, 3, -2), False, (-0.006935750771767, -0.1731458567241)),
    (3, 4, (0, 4, -4), False, (-0.01986973331922, -0.01848268793247)),
    (1, 1, (-1, 1, 0), True, (0.4309910184245, 0.03688768744387)),
    (1, 3, (-2, 3, -1), True, (0.01588090867104, -0.001641219334526)),
    (1, 4, (-3, 2, 1), True, (0.01488736464787, -0.0299026080119)),
    (2, 2, (1, -2, 1), True, (-0.02208489011541, 0.1169983663591)),
    (2, 3, (0, -1, 1), True, (0.5513474978001, 0.2865240790052)),
    (2, 4, (0, 0, 0), True, (-1.260798441248, 0.0)),
    (3, 2, (0, 0, 0), True, (-0.2382292990828, 0.0)),
    (3, 3, (-2, 3, -1), True, (0.107056387364, 0.0998575261485)),
    (3, 4, (-1, 4, -3), True, (0.03710572235917, 0.01219853678518)),
]
