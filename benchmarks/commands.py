"""Whole commands on Stuart-Landau networks, from the three-node chain to a power grid."""

import sys
import timeit
from pathlib import Path

import numpy as np

from benchmarks.algebra import form
from benchmarks.measure import (
    CHAIN,
    Figures,
    Words,
    best_of_three,
    command,
    comparison,
    process,
    scratch,
    workload,
)
from benchmarks.samples import ALPHA, LAG, connectome, power_grid

EPSILON = 0.01
_CLOSED_FORM = "derive", "chain:3", "--order", 5, "--form", "real", "-o", "out.json"


@workload("three-node chain, formulas to order 2, as a table")
def chain_table(folder: Path) -> Words:
    return "derive", "chain:3"


@workload("three-node chain, closed form to order 5, as JSON")
def chain_closed_form(folder: Path) -> Words:
    return _CLOSED_FORM


@workload("three-node chain, formulas to order 8, as a module")
def chain_module(folder: Path) -> Words:
    return "derive", CHAIN, "--symbolic", "--order", 8, "-o", "model.py"


@workload("three-node chain, floats to order 24, as JSON")
def chain_floats(folder: Path) -> Words:
    return "derive", CHAIN, "--order", 24, "-o", "out.json"


@workload("three-node chain, normal form in floats to order 12, as JSON")
def chain_normal_form(folder: Path) -> Words:
    return "derive", CHAIN, "--order", 12, "--normal-form", "-o", "out.json"


@workload("hub of a star of 1,000 nodes, formulas to order 1, as a module")
def star_module(folder: Path) -> Words:
    return "derive", "star:1000", "--order", 1, "--node", 1, "--diffusive", "-o", "model.py"


@workload("mean field of any size, formulas to order 8, as JSON")
def mean_field(folder: Path) -> Words:
    return "formula", "--order", 8, "--mean-field", "--diffusive", "-o", "out.json"


@workload("dense connectome of 90 nodes, order 2, as a module")
def connectome_module(folder: Path) -> Words:
    return "derive", *connectome(folder), "-o", "model.py"


@workload("the same with a delay on each link")
def connectome_delays(folder: Path) -> Words:
    return "derive", *connectome(folder, delayed=True), "-o", "model.py"


@workload("power grid of 4,941 nodes, order 3, as CSV (1.5 million terms)")
def grid_csv(folder: Path) -> Words:
    return "derive", *power_grid(folder), "--order", 3, "-o", "out.csv"


@workload("one node of that grid")
def grid_one_node(folder: Path) -> Words:
    return "derive", *power_grid(folder), "--order", 3, "--node", 2500, "-o", "out.csv"


@workload("power grid of 49,410 nodes, order 3, as .npz")
def grid_tenfold(folder: Path) -> Words:
    return "derive", *power_grid(folder, 49_410), "--order", 3, "-o", "out.npz"


@comparison("the whole command for the chain's closed form at order 5, against FORM's expansion")
def chain_json() -> Figures:
    ours = best_of_three(lambda: command("symred", *_CLOSED_FORM, folder=scratch("chain")))
    remark = "symred also groups, factors and writes the terms"
    return best_of_three(lambda: form(5)).seconds, ours.seconds, remark


@comparison("one call of the connectome's module, against the full equations")
def connectome_call() -> Figures:
    folder = scratch("connectome")
    command("symred", *connectome_module(folder), folder=folder)
    sys.path.insert(0, str(folder))
    import model

    K = np.loadtxt(folder / "weights.txt").T * np.exp(1j * LAG)
    L = EPSILON * (K - np.diag(K.sum(axis=1)))
    rotation = 1j * np.loadtxt(folder / "omega.csv", delimiter=",", skiprows=1)[:, 1]

    def full(t, A):
        return (rotation + (1 + 1j * ALPHA) * (1 - abs(A) ** 2)) * A + L @ A

    f, phi = model.vector_field(EPSILON), np.arange(len(K), dtype=float)
    A = model.state(phi, EPSILON)
    rate = full(0, A) / A
    error = abs(rate.imag - ALPHA * rate.real - f(0, phi)).max()
    assert error < (EPSILON * abs(K).sum(axis=1).max()) ** 3
    calls = lambda: full(0, A), lambda: f(0, phi)
    theirs, ours = (min(timeit.repeat(call, number=5, repeat=400)) / 5 for call in calls)
    return theirs, ours, f"phase velocities agree to {error:.0e} at ε = {EPSILON}"


@comparison("`symred --help`, against importing numpy")
def startup() -> Figures:
    ours = min(command("symred", "--help") for _ in range(10))
    numpy = min(process(sys.executable, "-c", "import numpy") for _ in range(10))
    return numpy.seconds, ours.seconds, "best of ten"
