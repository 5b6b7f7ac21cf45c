"""Turn a Fourier series into the right-hand side of a solver, in the form that is quickest.

A solver evaluates the series thousands of times, always at a single point. With few terms, the time
goes into calls of numpy, so the series is written as one product of a matrix with cosines. With the
many harmonics of a spiking cell, the time goes into the cosines themselves. Each exp(i l·θ) is then
split into the factor of its first angle and that of the others. Far fewer distinct factors occur
than modes, and a sparse matrix combines them.
"""

import numpy as np
from scipy import sparse

from symred.numeric.integrate import Rates
from symred.results.fourier import FourierSeries, Matrix
from symred.support.arrays import FloatArray, IntArray

#: Up to this many entries, a matrix is quicker dense than sparse.
_MAX_DENSE_ENTRIES = 50_000
#: Splitting pays from this many terms, whose cosines cost more than its extra calls.
_MIN_SPLIT_TERMS = 1000
#: It must also leave this many terms for each factor, since an exponential costs two cosines.
_MIN_TERMS_PER_FACTOR = 3


def rates_of(series: FourierSeries, omega: FloatArray, start: FloatArray) -> Rates:
    """Return the series at the angles start + ωt + y, as a function of t and y."""
    # Give each term a column and a mode of its own, and absorb `start` into its phasor.
    terms = sparse.coo_array(series.phasors)
    modes = sparse.csr_array(series.modes)[terms.col]
    terms = sparse.coo_array(
        (terms.data * np.exp(1j * (modes @ start)), (terms.row, np.arange(terms.nnz))),
        (terms.shape[0], terms.nnz),
    )
    split = _split(terms, modes, omega) if terms.nnz >= _MIN_SPLIT_TERMS else None
    return split or _cosines(terms, modes, omega)


def _cosines(terms: sparse.coo_array, modes: sparse.csr_array, omega: FloatArray) -> Rates:
    """Return the sum as a @ cos(M @ (y, t, 1)). `terms` has a column for each row of `modes`.

    a contains the moduli of the phasors. A row of M is a mode l, then l·ω, then the phasor's angle.
    """
    last_columns = sparse.csr_array(np.column_stack([modes @ omega, np.angle(terms.data)]))
    amplitudes, matrix = _quickest(abs(terms)), _quickest(sparse.hstack([modes, last_columns]))
    arguments = np.ones(len(omega) + 2)

    def rates(time: float, deviations: FloatArray) -> FloatArray:
        arguments[:-2], arguments[-2] = deviations, time
        values: FloatArray = amplitudes.dot(np.cos(matrix.dot(arguments)))
        return values

    return rates


def _split(terms: sparse.coo_array, modes: sparse.csr_array, omega: FloatArray) -> Rates | None:
    """Return the sum as products of two factors, or None if too many distinct factors occur."""
    has_angles = np.diff(modes.indptr) > 0
    places = modes.indptr[:-1][has_angles]
    entries = modes.data[places], (np.flatnonzero(has_angles), modes.indices[places])
    first = sparse.csr_array(entries, modes.shape)
    others = modes - first
    # A random linear function tells rows apart. Each node has its own first factors.
    codes = np.random.default_rng(0).uniform(1, 2, len(omega) + 1)
    left, rows = _distinct(first @ codes[:-1] + codes[-1] * terms.row)
    right, columns = _distinct(others @ codes[:-1])
    if terms.nnz < _MIN_TERMS_PER_FACTOR * (len(left) + len(right)):
        return None
    factor_modes = _quickest(sparse.vstack([first[left], others[right]]))
    table = sparse.csr_array((terms.data, (rows, columns)), (len(left), len(right)))
    nodes = terms.row[left]

    def rates(time: float, deviations: FloatArray) -> FloatArray:
        factors = np.exp(1j * factor_modes.dot(deviations + omega * time))
        products = factors[: len(left)] * (table @ factors[len(left) :])
        return np.asarray(np.bincount(nodes, products.real, terms.shape[0]), dtype=float)

    return rates


def _distinct(keys: FloatArray) -> tuple[IntArray, IntArray]:
    """Return where each distinct key first occurs, and which of them each key is."""
    _, places, inverse = np.unique(keys, return_index=True, return_inverse=True)
    return places, inverse


def _quickest(matrix: sparse.sparray) -> Matrix:
    """Return the matrix dense if it is small, and else sparse by rows."""
    by_rows = sparse.csr_array(matrix)
    return by_rows.toarray() if np.prod(by_rows.shape) <= _MAX_DENSE_ENTRIES else by_rows
