"""The slow angles of a normal form: the fewest of which every mode is an integer combination.

They are a basis of the lattice that the modes generate, in Hermite normal form, which makes the
choice unique. That form costs cubic time, so nodes whose phase difference is itself slow are first
merged into clusters. Only one node of each cluster then enters the Hermite form, and the usual
network, which is a single cluster, takes linear time.
"""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import combinations, pairwise

import numpy as np
import sympy
from flint import fmpz_mat
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from sympy import Expr

from symred.reduction.cycles.resonances import RESONANT
from symred.results.as_sympy import Expressions
from symred.results.columns import TermColumns
from symred.results.expansion import Expansion, FourierTerm, Mode
from symred.support.arrays import BoolArray, FloatArray, IntArray

#: One drive counts as a harmonic of another up to this ratio of their frequencies. Higher ones
#: interact only at orders beyond those that are used in practice.
_MAX_DRIVE_HARMONIC = 12


class SlowAngles:
    """The slow angles ψ = matrix @ θ, where θ has an entry for each node that has a phase.

    `frequencies` are the exact ones of all nodes, if the network is at hand and has them.
    """

    def __init__(self, expansion: Expansion, frequencies: Sequence[Expr] | None = None) -> None:
        #: The positions in the network of the nodes that have a phase.
        self.nodes = expansion.phase_nodes
        #: The index in θ of each of those positions.
        self.places = {k: place for place, k in enumerate(self.nodes)}
        self.labels = tuple(expansion.nodes[k] for k in self.nodes)
        self.drives = expansion.drives
        #: How many of the nodes are not drives. These come first.
        self.oscillators = len(self.nodes) - self.drives
        self._is_exact = frequencies is not None or bool(expansion.parameters)
        #: The frequencies, as SymPy values where they are exact, and otherwise as floats.
        self.omega = self._frequencies(expansion, frequencies)
        # Only the modes matter here, so formulas are replaced by any number.
        named = TermColumns.of([FourierTerm(0, 0, mode, 0.0, 0.0) for mode in expansion.slow])
        kept = TermColumns.of(expansion.phase.with_formulas_replaced(lambda _: 0.0))
        modes = [self._equal_frequency_pairs(), self.mode_matrix(named), self.mode_matrix(kept)]
        #: `lift` inverts `matrix`: θ = lift @ ψ has the slow angles ψ, and θ_1 = 0 if it can.
        self.matrix, self.lift = _lattice_basis(sparse.csr_array(sparse.vstack(modes)))

    def __len__(self) -> int:
        """Return the number of slow angles."""
        return int(self.matrix.shape[0])

    def mode_matrix(self, terms: TermColumns) -> sparse.csr_array:
        """Return the mode of each term as a row, with a column for each entry of θ."""
        rows, slots = np.nonzero(terms.indices)
        columns = self.places_of(terms.axes[rows, slots])
        entries = terms.indices[rows, slots].astype(float)
        return sparse.csr_array((entries, (rows, columns)), shape=(len(terms), len(self.nodes)))

    def places_of(self, positions: IntArray) -> IntArray:
        """Return the index in θ of each of these positions in the network."""
        return np.searchsorted(self.nodes, positions)

    def spans(self, modes: sparse.csr_array) -> bool:
        """Return whether every row of `modes` is an integer combination of the slow angles."""
        return not _is_outside(modes, self.matrix, self.lift).any()

    @cached_property
    def modes(self) -> tuple[Mode, ...]:
        """The slow angles as modes, whose axes are indices in θ."""
        axes, indices = self.matrix.indices.tolist(), self.matrix.data.astype(int).tolist()
        return tuple(
            tuple(zip(axes[start:stop], indices[start:stop], strict=True))
            for start, stop in pairwise(self.matrix.indptr)
        )

    @property
    def network_modes(self) -> tuple[Mode, ...]:
        """The slow angles as modes whose axes are positions in the network, as `derive` needs."""
        return tuple(tuple((self.nodes[j], index) for j, index in mode) for mode in self.modes)

    @cached_property
    def detunings(self) -> list[Expr]:
        """The rate of each slow angle without coupling, exact even for large frequencies."""
        return [self._detuning(mode) for mode in self.modes]

    @cached_property
    def frequency_sources(self) -> list[int]:
        """For each node, the last node whose frequency it shares in a locked state.

        Drives are last, so a node that is locked to a drive gets that drive's exact frequency.
        """
        # This projects θ onto the motion that is left when ψ stands still. Nodes with equal rows
        # move together.
        free = sparse.csr_array(sparse.identity(len(self.nodes)) - self.lift @ self.matrix)
        free.data = free.data.round(9)
        free.eliminate_zeros()
        free.sort_indices()
        keys = [
            (free.indices[start:stop].tobytes(), free.data[start:stop].tobytes())
            for start, stop in pairwise(free.indptr)
        ]
        last_with = {key: k for k, key in enumerate(keys)}
        return [last_with[key] for key in keys]

    @cached_property
    def are_all_differences(self) -> bool:
        """Whether they span the differences of all phases, so that a state has one frequency."""
        return len(self) == len(self.nodes) - 1 and not self.matrix.sum(axis=1).any()

    @property
    def has_tied_drives(self) -> bool:
        """Whether time alone fixes a combination of the drives' phases, as for νt and 2νt."""
        if self.drives < 2:
            return False
        for first, second in combinations(self.omega[self.oscillators :], 2):
            if (ratio := sympy.cancel(sympy.S.One * first / second)).is_number:
                size = min(abs(float(ratio)), 1 / abs(float(ratio)))
                nearest = Fraction(size).limit_denominator(_MAX_DRIVE_HARMONIC)
                if abs(nearest - size) <= RESONANT * size:
                    return True
        without_drives = self.matrix[:, : self.oscillators].toarray()
        return bool(len(self) and np.linalg.matrix_rank(without_drives) < len(self))

    def _frequencies(
        self, expansion: Expansion, exact: Sequence[Expr] | None
    ) -> list[Expr] | list[float]:
        if exact is not None:
            return [exact[k] for k in self.nodes]
        values = [expansion.omega(k) or 0.0 for k in self.nodes]
        if expansion.has_floats:
            return [float(value) for value in values]
        convert = Expressions(expansion)
        if self._is_exact:
            return [sympy.nsimplify(convert(value), rational=True) for value in values]
        return [float(convert(value)) for value in values]

    def _detuning(self, mode: Mode) -> Expr:
        parts = [index * self.omega[j] for j, index in mode]
        if self._is_exact:
            expanded: Expr = sympy.expand(sympy.Add(*parts))
            return expanded
        total = math.fsum(parts)
        return sympy.Float(total) if abs(total) > RESONANT * sum(map(abs, parts)) else sympy.S.Zero

    def _equal_frequency_pairs(self) -> sparse.csr_array:
        """Return θ_k − θ_j for nodes of one frequency, which is slow even if no term has it."""
        if self._is_exact:
            pairs = equal_pairs(enumerate(self.omega))
        else:
            ascending = np.argsort(np.array(self.omega, dtype=float)).tolist()
            pairs = [
                (j, k) for j, k in pairwise(ascending) if not self._detuning(((j, -1), (k, 1)))
            ]
        rows, columns = np.repeat(np.arange(len(pairs)), 2), np.array(pairs, dtype=int).ravel()
        entries = np.tile([-1.0, 1.0], len(pairs))
        return sparse.csr_array((entries, (rows, columns)), shape=(len(pairs), len(self.nodes)))


def equal_pairs(frequencies: Iterable[tuple[int, object]]) -> list[tuple[int, int]]:
    """Return (first, k) for each node k whose exact frequency an earlier node has too."""
    first_with: dict[object, int] = {}
    pairs = ((first_with.setdefault(omega, k), k) for k, omega in frequencies)
    return [(first, k) for first, k in pairs if first != k]


def _lattice_basis(modes: sparse.csr_array) -> tuple[sparse.csr_array, sparse.csr_array]:
    """Return the Hermite basis of the lattice of these rows, and a right inverse of it.

    The last nonzero entry of a basis row is its pivot, and the rows are sorted by pivot.
    """
    size = modes.shape[1]
    firsts, cluster_of = _clusters(modes)
    merged = modes @ _selection(cluster_of, len(firsts))
    basis, lift = _hermite_basis(merged)
    pivots = _pivots(basis)

    # Every other node k adds the row θ_k − θ_first. As the Hermite form demands, −θ_first is
    # reduced by the rows of the clusters.
    others = np.setdiff1d(np.arange(size), firsts)
    occupied, occupied_of = np.unique(cluster_of[others], return_inverse=True)
    tails = -_selection(occupied, len(firsts)).toarray()
    for row, pivot in zip(basis[::-1], pivots[::-1], strict=True):
        tails -= np.outer(tails[:, pivot] // row[pivot], row)
    tail_of_other = sparse.csr_array(tails)[occupied_of]

    at_firsts, at_others = _selection(firsts, size), _selection(others, size)
    matrix = sparse.vstack(
        [sparse.csr_array(basis) @ at_firsts, at_others + tail_of_other @ at_firsts]
    )
    of_clusters = (at_firsts.T - at_others.T @ tail_of_other) @ sparse.csr_array(lift)
    inverse = sparse.hstack([of_clusters, at_others.T])
    by_pivot = np.argsort(np.concatenate([firsts[pivots], others]))
    matrix = sparse.csr_array(matrix)[by_pivot]
    matrix.sort_indices()
    return matrix, sparse.csr_array(inverse)[:, by_pivot]


def _clusters(modes: sparse.csr_array) -> tuple[IntArray, IntArray]:
    """Merge the nodes that a row θ_k − θ_j joins.

    Returns the first node of each cluster, in ascending order, and the cluster of each node.
    """
    is_difference = (abs(modes).sum(axis=1) == 2) & (modes.sum(axis=1) == 0)
    differences = abs(modes[np.flatnonzero(is_difference)])
    _, labels = connected_components(differences.T @ differences, directed=False)
    first_of_label = np.unique(labels, return_index=True)[1]
    firsts, cluster_of = np.unique(first_of_label[labels], return_inverse=True)
    return firsts, cluster_of


def _hermite_basis(modes: sparse.csr_array) -> tuple[FloatArray, FloatArray]:
    """Return the same as `_lattice_basis` in dense arrays, by adding one missing row at a time."""
    size = modes.shape[1]
    basis, lift = np.zeros((0, size)), np.zeros((size, 0))
    while (outside := _is_outside(modes, sparse.csr_array(basis), sparse.csr_array(lift))).any():
        rows = np.vstack([basis, modes[[int(outside.argmax())]].toarray()])
        # FLINT puts the pivots first, so both axes are reversed around its call.
        echelon = fmpz_mat(len(rows), size, [int(x) for x in rows[:, ::-1].ravel()]).hnf()
        basis = np.array([float(x) for x in echelon.entries()]).reshape(-1, size)[::-1, ::-1]
        basis = basis[basis.any(axis=1)]
        pivots = _pivots(basis)
        lift = np.zeros((size, len(pivots)))
        lift[pivots] = np.linalg.inv(basis[:, pivots])
    return basis, lift


def _pivots(basis: FloatArray) -> IntArray:
    return np.array([row.nonzero()[0][-1] for row in basis], dtype=int)


def _is_outside(
    modes: sparse.csr_array, basis: sparse.csr_array, lift: sparse.csr_array
) -> BoolArray:
    """Return for each row of `modes` whether it is no integer combination of the basis."""
    multiples = (modes @ lift).rint()
    return np.asarray(abs(multiples @ basis - modes).sum(axis=1) > 0)


def _selection(columns: IntArray, width: int) -> sparse.csr_array:
    """Return the matrix whose row i has a single 1, in `columns[i]`."""
    rows = np.arange(len(columns))
    return sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape=(len(rows), width))
