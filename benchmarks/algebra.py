"""The fully symbolic three-node chain."""

import sys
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
    best_of_three,
    command,
    own_megabytes,
    process,
    timed,
)
from symred.algebra.polynomials import Budget
from symred.reduction.equations import NetworkEquations
from symred.reduction.recursion import Recursion
from symred.reduction.request import Request
from symred.reduction.sparse.modes import SparseModes
from symred.reduction.symbolic.forms import SymbolicReduction


def form_order_5() -> Figures:
    return _against_form(5)


def form_order_6() -> Figures:
    return _against_form(6)


def sympy_order_4() -> Figures:
    return _against_expand(sympy, 4)


def symengine_order_5() -> Figures:
    import symengine

    return _against_expand(symengine, 5)


def module_order_8() -> Figures:
    run, remark = _module(8)
    return best_of_three(lambda: _form(5)).seconds, run.seconds, remark, run.megabytes


def module_order_12() -> Figures:
    run, remark = _module(12)
    return _module(8)[0].seconds, run.seconds, remark, run.megabytes


def _closed_form(order: int) -> tuple[float, int, float]:
    """Seconds for all orders up to this one, the expanded terms of the last, and megabytes."""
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
    return seconds, terms, own_megabytes()


def _form(order: int) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        program = Path(__file__).with_name("chain.frm")
        return command("form", "-q", "-D", f"ORDER={order}", program, folder=folder)


def _against_form(order: int) -> Figures:
    seconds, terms, megabytes = _closed_form(order)
    form = _form(order)
    assert form.output.split() == ["terms", str(terms)]
    return form.seconds, seconds, f"{terms:,} terms in both", megabytes


def _against_expand(library: ModuleType, order: int) -> Figures:
    seconds, terms, megabytes = _closed_form(order)
    network, ring = symred.load_network(CHAIN, symbolic=True), Expanding(library)
    equations = NetworkEquations(network)
    recursion = Recursion(equations, SparseModes(equations, ring))
    baseline, psi = timed(lambda: Request((0, 1, 2), order, False).run(recursion)["phase"])

    values = {sympy.Symbol(name): value for name, value in network.defaults.items()}
    point = {symbol: complex(meaning.subs(values)) for meaning, symbol in ring.meanings.items()}
    point[library.Symbol("alpha")] = float(network.defaults["alpha"])
    mode = ((0, -order), (1, order))
    cos, sin = symred.derive(symred.load_network(CHAIN), order).coefficient(
        1, order, (-order, order, 0)
    )
    found = 2 * complex(psi[0, order].terms[mode].xreplace(point))
    assert abs(found - complex(cos, -sin)) < 1e-12
    return baseline, seconds, f"{terms:,} terms", megabytes


def _module(order: int) -> tuple[Run, str]:
    floats = symred.derive(symred.load_network(CHAIN), order, amplitudes=True).module()
    expected = floats.vector_field(0.3)(0, [0.0, 1.0, 2.0])
    check = (
        "import time, numpy; start = time.perf_counter(); import model; "
        "print(time.perf_counter() - start, *model.vector_field(0.3)(0, [0.0, 1.0, 2.0]))"
    )
    with tempfile.TemporaryDirectory() as folder:
        words = "derive", CHAIN, "--symbolic", "--order", order, "-o", "model.py"
        run = best_of_three(lambda: command("symred", *words, folder=folder))
        size = Path(folder, "model.py").stat().st_size / 1e6
        first, *found = map(
            float, process(sys.executable, "-c", check, folder=folder).output.split()
        )
    assert abs(found - expected).max() < 1e-12
    return run, f"{size:.1f} MB; first import {first:.1f} s"
