"""The order-2 module of `formula --identical` against the full Stuart-Landau equations."""

import time

import numpy as np
import scipy.sparse

import symred
from benchmarks.measure import comparison

NODES, DEGREE, CALLS = 1_000_000, 10, 5
EPSILON, OMEGA, ALPHA = 1e-3, 1.0, 0.5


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


def _seconds(f, state):
    start = time.process_time()
    f(0, state)
    return time.process_time() - start
