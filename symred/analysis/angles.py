"""The slow angles of a normal form: the fewest of which every mode is a whole combination."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from itertools import chain, combinations
from typing import Any

import numpy as np
import sympy
from flint import fmpz_mat
from scipy import sparse

from symred.network.model import GeneralNetwork, Network
from symred.numeric.field import Array
from symred.reduction.cycles.resonances import RESONANT
from symred.results.expansion import Expansion, Mode

#: The highest multiple of a drive's frequency that is taken for its harmonic.
_HARMONICS = 12


class SlowAngles:
    """ψ = M θ. Here θ has an entry for each of `nodes`, the nodes that have a phase.

    The angles begin with the last nodes, so that `lift` leaves the first phase 0 if it can.
    """

    def __init__(self, network: Network | GeneralNetwork, expansion: Expansion) -> None:
        self.network, self.nodes = network, expansion.phase_nodes
        self.places = {k: place for place, k in enumerate(self.nodes)}
        self.labels = tuple(network.nodes[k] for k in self.nodes)
        #: How many of the nodes are no drives. These come first.
        self.oscillators = len(self.nodes) - network.drives
        #: Exact, where the network has them.
        exact = isinstance(network, Network) and network.omega
        self.omega: list[Any] = [exact[k] if exact else expansion.omega(k) for k in self.nodes]
        self._set_basis(self.rows(self._equal_pairs()).toarray())
        modes = dict.fromkeys(chain(expansion.slow, (term.mode for term in expansion.phase)))
        wanted = self.rows(list(modes))
        while (outside := self._first_outside(wanted)) is not None:
            self._set_basis(np.vstack([self.matrix, wanted[[outside]].toarray()]))

    def __len__(self) -> int:
        return len(self.matrix)

    def rows(self, modes: Sequence[Mode]) -> sparse.csr_array:
        """Modes of the expansion, as the rows of a matrix."""
        places = [self.places[k] for mode in modes for k, _ in mode]
        indices = [float(index) for mode in modes for _, index in mode]
        starts = np.cumsum([0, *map(len, modes)])
        return sparse.csr_array((indices, places, starts), shape=(len(modes), len(self.nodes)))

    @cached_property
    def modes(self) -> tuple[Mode, ...]:
        """The rows of M."""
        return tuple(tuple((int(j), int(row[j])) for j in row.nonzero()[0]) for row in self.matrix)

    @cached_property
    def detunings(self) -> list[sympy.Expr]:
        """M ω, with nothing lost to a large common frequency."""
        return [self._detuning(mode) for mode in self.modes]

    @cached_property
    def leaders(self) -> list[int]:
        """For each node, the last one whose frequency a locked state shares. Drives are last."""
        free = (np.eye(len(self.nodes)) - self.lift @ self.matrix).round(9) + 0.0
        last = {row.tobytes(): k for k, row in enumerate(free)}
        return [last[row.tobytes()] for row in free]

    @property
    def tie_all(self) -> bool:
        """Whether they are the differences of all phases: a state then has one frequency."""
        return len(self) == len(self.nodes) - 1 and not self.matrix.sum(axis=1).any()

    @property
    def has_tied_drives(self) -> bool:
        """Whether time alone fixes a combination of the drives' phases, as for νt and 2νt."""
        for first, second in combinations(self.omega[self.oscillators :], 2):
            if (ratio := sympy.cancel(sympy.sympify(first) / second)).is_number:
                share = min(abs(float(ratio)), 1 / abs(float(ratio)))
                if abs(Fraction(share).limit_denominator(_HARMONICS) - share) <= RESONANT * share:
                    return True
        own = self.matrix[:, : self.oscillators]
        return self.network.drives > 1 and bool(np.linalg.matrix_rank(own) < len(self))

    def _detuning(self, mode: Mode) -> sympy.Expr:
        parts = [index * self.omega[j] for j, index in mode]
        if isinstance(self.network, Network):
            return sympy.expand(sympy.Add(*parts))
        total = math.fsum(parts)
        return sympy.Float(total) if abs(total) > RESONANT * sum(map(abs, parts)) else sympy.S.Zero

    def _equal_pairs(self) -> list[Mode]:
        """Nodes of one frequency have a slow angle, even if no term depends on it."""
        firsts: list[int] = []
        pairs: list[Mode] = []
        for k, omega in enumerate(self.omega):
            near = (j for j in firsts if self.omega[j] == omega or isinstance(omega, float))
            j = next((j for j in near if self._detuning(((j, -1), (k, 1))) == 0), k)
            if j == k:
                firsts.append(k)
            else:
                pairs.append(((self.nodes[j], -1), (self.nodes[k], 1)))
        return pairs

    def _set_basis(self, rows: Array) -> None:
        size = len(self.nodes)
        echelon = fmpz_mat(len(rows), size, [int(x) for x in rows[:, ::-1].ravel()]).hnf()
        matrix = np.array([float(x) for x in echelon.entries()]).reshape(-1, size)[::-1, ::-1]
        self.matrix = matrix[matrix.any(axis=1)]
        pivots = [row.nonzero()[0][-1] for row in self.matrix]
        #: θ = lift @ ψ has these slow angles.
        self.lift = np.zeros((size, len(pivots)))
        self.lift[pivots] = np.linalg.inv(self.matrix[:, pivots])

    def _first_outside(self, modes: sparse.csr_array) -> int | None:
        multiples = (modes @ sparse.csr_array(self.lift)).rint()
        rest = abs(multiples @ sparse.csr_array(self.matrix) - modes).sum(axis=1)
        return int(rest.argmax()) if rest.any() else None
