"""The fully symbolic three-node chain."""

import tempfile
from pathlib import Path
from types import ModuleType

import sympy

import symred
from benchmarks.baselines import Expanding
from benchmarks.measure import (
    CHAIN,
    Figures,
    Run,
    command,
    comparison,
    timed,
)
from symred.algebra.polynomials import Budget
from symred.reduction.equations import NetworkEquations
from symred.reduction.quantities import requested_series
from symred.reduction.recursion import Recursion
from symred.reduction.request import Request
from symred.reduction.sparse.modes import SparseModes
from symred.reduction.symbolic.forms import SymbolicReduction


@comparison("expanding the chain's closed form to order 5, against FORM")
def form_order_5() -> Figures:
    return _against_form(5)


@comparison("the same to order 6")
def form_order_6() -> Figures:
    return _against_form(6)


@comparison("the same to order 4, against SymPy")
def sympy_order_4() -> Figures:
    return _against_expand(sympy, 4)


@comparison("the same to order 5, against symengine")
def symengine_order_5() -> Figures:
    import symengine

    return _against_expand(symengine, 5)


def _closed_form(order: int) -> tuple[float, int]:
    """Seconds for all orders up to this one, and the expanded terms of the last."""
    network = symred.load_network("chain:3")

    def expand() -> list:
        reduction = SymbolicReduction(NetworkEquations(network))
        entries = reduction.entries(Request((0, 1, 2), order, False))
        return list(reduction.expanded(entries, Budget()))

    seconds, batches = timed(expand)
    terms = sum(
        len(polynomial) * (2 if entry.mode else 1)  # mode −l is the conjugate, and is not stored
        for batch, expanded in batches
        for entry, polynomial in zip(batch, expanded.polynomials, strict=True)
        if entry.order == order
    )
    return seconds, terms


def form(order: int) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        program = Path(__file__).with_name("chain.frm")
        return command("form", "-q", "-D", f"ORDER={order}", program, folder=folder)


def _against_form(order: int) -> Figures:
    seconds, terms = _closed_form(order)
    run = form(order)
    assert run.output.split() == ["terms", str(terms)]
    return run.seconds, seconds, f"{terms:,} terms in both"


def _against_expand(library: ModuleType, order: int) -> Figures:
    seconds, terms = _closed_form(order)
    network, ring = symred.load_network(CHAIN, symbolic=True), Expanding(library)
    equations = NetworkEquations(network)
    recursion = Recursion(equations, SparseModes(equations, ring))
    baseline, psi = timed(
        lambda: requested_series(Request((0, 1, 2), order, False), recursion)["phase"]
    )

    values = {sympy.Symbol(name): value for name, value in network.defaults.items()}
    point = {symbol: complex(meaning.subs(values)) for meaning, symbol in ring.meanings.items()}
    point[library.Symbol("alpha")] = float(network.defaults["alpha"])
    mode = ((0, -order), (1, order))
    cos, sin = symred.derive(symred.load_network(CHAIN), order).coefficient(
        1, order, (-order, order, 0)
    )
    found = 2 * complex(psi[0, order].terms[mode].xreplace(point))
    assert abs(found - complex(cos, -sin)) < 1e-12
    return baseline, seconds, f"{terms:,} terms"
