"""Formulas for every network, their modules, and deriving each motif of a [model] once."""

import time
from pathlib import Path

import numpy as np
import scipy.sparse

import symred
from benchmarks.measure import Figures, Words, best_of_three, command, comparison, scratch, workload

NODES, DEGREE, CALLS = 1_000_000, 10, 5
EPSILON, OMEGA, ALPHA = 1e-3, 1.0, 0.5
VAN_DER_POL = """\
[model]
x = "v"
v = "(1 - x^2) * v - x"
[interaction]
v = "x_from - x"
"""
DENSE_NODES = 1000


@comparison("one call of the order-2 formula on a million nodes, against the full equations")
def identical_module():
    """The best of a few calls of each right-hand side, on a random digraph."""
    random = np.random.default_rng(0)
    links = NODES * DEGREE
    weights = random.uniform(0.5, 1.5, links) * np.exp(1j * random.uniform(-1, 1, links)) / DEGREE
    sources = random.integers(NODES, size=links, dtype=np.int32)
    rows = np.arange(0, links + 1, DEGREE, dtype=np.int32)
    into = scipy.sparse.csr_array((weights, sources, rows), shape=(NODES, NODES))
    into.sort_indices()

    def full(t, A):
        growth = 1 - (A.real**2 + A.imag**2)
        return (1j * OMEGA + (1 + 1j * ALPHA) * growth) * A + EPSILON * (into @ A)

    model = symred.formula(2, identical=True).module()
    reduced = model.vector_field(EPSILON, into.T, OMEGA, ALPHA)
    phi = random.uniform(0, 2 * np.pi, NODES)

    # To first order the torus is ln|A| = ε Re H / 2, so the two agree up to ε³.
    wave = np.exp(1j * phi)
    A = wave * np.exp((1 + 1j * ALPHA) * EPSILON * (into @ wave / wave).real / 2)
    rate = full(0, A) / A
    error = abs(rate.imag - ALPHA * rate.real - reduced(0, phi)).max()
    if not error < 2 * EPSILON**3:
        raise AssertionError(f"the module misses the full equations by {error:.1e}")

    times = [(_seconds(full, A), _seconds(reduced, phi)) for _ in range(CALLS)]
    baseline, ours = np.min(times, axis=0).tolist()
    return baseline, ours, f"phase velocities agree to {error:.0e} at ε = {EPSILON:g}"


@workload("any delayed network, formula to order 6, as JSON")
def delayed_formula(folder: Path) -> Words:
    return "formula", "--order", 6, "--identical", "--delay", "tau", "-o", "out.json"


@workload("van der Pol oscillators on any graph, coupling functions to order 3, as a module")
def coupling_functions(folder: Path) -> Words:
    return "formula", _ring(folder, 3), "--order", 3, "-o", "model.py"


@comparison("twisted state of a ring of 100 van der Pol oscillators at order 2, against one of 5")
def ring_of_100() -> Figures:
    def seconds(size: int) -> float:
        words = "states", _ring(scratch("ring"), size), "--at", "twist:1", "--order", 2
        return best_of_three(lambda: command("symred", *words)).seconds

    return seconds(5), seconds(100), "whole commands"


@comparison("order 2 for 16 densely coupled oscillators by formula, against deriving a ring of 3")
def dense_cells() -> Figures:
    folder = scratch("dense")
    np.savetxt(folder / "K.txt", np.random.default_rng(0).uniform(0, 1, (16, 16)), "%.3f")
    (folder / "dense.toml").write_text(f'{VAN_DER_POL}[graph]\nfile = "K.txt"\n')
    commands = ("derive", _ring(folder, 3), "--normal-form"), ("formula", "dense.toml")
    few, dense = (
        best_of_three(lambda words=words: command("symred", *words, "-o", "m.py", folder=folder))
        for words in commands
    )
    return few.seconds, dense.seconds, "whole commands, which write modules"


@comparison("one call of order 2 on 1,000 densely coupled oscillators, against a Kuramoto sum")
def dense_module() -> Figures:
    """The baseline is first order with one harmonic, written with an array of all differences."""
    random = np.random.default_rng(0)
    K = random.uniform(-1, 1, (DENSE_NODES, DENSE_NODES)) / DENSE_NODES
    theta = random.uniform(0, 2 * np.pi, DENSE_NODES)
    reduced = symred.coupling_functions(_ring(scratch("dense"), 3)).module().vector_field(0.1, K)

    def kuramoto(t, theta):
        return 1 + 0.1 * (K * np.sin(theta[:, None] - theta)).sum(axis=0)

    times = [(_seconds(kuramoto, theta), _seconds(reduced, theta)) for _ in range(CALLS)]
    baseline, ours = np.min(times, axis=0).tolist()
    return baseline, ours, "van der Pol oscillators, with all three-body terms"


def _ring(folder: Path, size: int) -> Path:
    path = folder / f"ring_{size}.toml"
    path.write_text(f"nodes = {size}\n{VAN_DER_POL}[graph]\nring = [1]\n")
    return path


def _seconds(f, state):
    start = time.process_time()
    f(0, state)
    return time.process_time() - start
