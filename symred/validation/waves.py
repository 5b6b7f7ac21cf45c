"""The terms of an expansion as arrays, to be summed at given phases."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from symred.numeric.field import Array
from symred.results.expansion import FourierTerm


class Waves:
    """Terms with numbers as coefficients. Sums have the shape (orders, nodes, points)."""

    def __init__(self, terms: Sequence[FourierTerm], nodes: int, orders: int) -> None:
        self.shape = (orders, nodes, -1)
        pairs = np.array([pair for term in terms for pair in term.mode], dtype=int).reshape(-1, 2)
        starts = np.cumsum([0, *(len(term.mode) for term in terms)])
        #: One row l for each term.
        self.modes = sparse.csr_array(
            (pairs[:, 1].astype(float), pairs[:, 0], starts), shape=(len(terms), nodes)
        )
        #: Each term is Re[phasor · exp(i l·φ)].
        self.phasors = np.array([complex(float(t.cos), -float(t.sin)) for t in terms])[:, None]
        rows = np.array([term.order * nodes + term.node for term in terms], dtype=int)
        self._gather = sparse.csr_array(
            (np.ones(len(terms)), (rows, np.arange(len(terms)))), shape=(orders * nodes, len(terms))
        )

    def each(self, phases: Array) -> Array:
        """phasor · exp(i l·φ), by term and point."""
        waves: Array = self.phasors * np.exp(1j * (self.modes @ phases))
        return waves

    def total(self, by_term: Array) -> Array:
        """The sum over the terms of each order and node."""
        total: Array = (self._gather @ by_term).reshape(self.shape)
        return total

    def norm(self, by_term: Array) -> Array:
        """The typical size of such a sum, when its terms have unrelated phases."""
        size = abs(by_term)
        # Squares of very high orders would leave the range of floats.
        unit = self.total(size).reshape(-1, 1)
        shares = size / np.maximum(self._gather.T @ unit, np.finfo(float).tiny)
        norm: Array = np.sqrt(self.total(shares**2)) * unit.reshape(self.shape)
        return norm
