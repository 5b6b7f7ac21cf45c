"""A normal form as arrays of floats, at many values of the parameters and of ε at once.

A *term* here is a pair of a node and a Fourier mode. `TermLayout` lists the terms, and sums them.
`SlowFlow` has their coefficients by order of ε, and `FlowAt` has them summed at given ε. In every
array of these two, the first axis counts *points*: sets of values for the parameters.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy import sparse

from symred.analysis.angles import SlowAngles
from symred.analysis.jacobians import Jacobians
from symred.reduction.cycles.derive import CUTOFF
from symred.reduction.cycles.resonances import RESONANT
from symred.results.columns import TermColumns
from symred.results.expansion import Expansion
from symred.results.fourier import FourierSeries, Matrix
from symred.support.arrays import BoolArray, ComplexArray, FloatArray, IntArray

#: A sum counts as zero below this fraction of the sizes of its terms: a few hundred roundings.
ROUND_OFF = 1e-13
#: The modes of a [model] below its cutoff are missing. For each mode that is listed, they add up
#: to at most about this fraction of the largest.
_LEFT_OUT_FRACTION = CUTOFF / 10
#: Matrices with fewer entries are kept dense, since sparse products have a large fixed cost.
_MAX_DENSE_ENTRIES = 5_000
#: Points are processed in batches of about this many numbers, so that arrays stay in the cache.
_BATCH_ENTRIES = 200_000


class TermLayout:
    """The distinct pairs (node, mode) among some terms, and the sums over them.

    `slots` gives the index of its pair for each of the terms that were passed.
    """

    def __init__(self, angles: SlowAngles, terms: TermColumns) -> None:
        keys = np.column_stack([terms.node, terms.axes, terms.indices])
        _, firsts, slots = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        self.angles, self.slots = angles, slots.ravel()
        #: The mode of each term as a row, and the index in θ of its node.
        self.modes = angles.mode_matrix(terms.take(firsts))
        self.node = angles.places_of(terms.node[firsts])
        count = len(firsts)
        self.by_node = sparse.csr_array(
            (np.ones(count), (self.node, np.arange(count))), shape=(len(angles.nodes), count)
        )
        #: The same modes in terms of ψ.
        self.slow_modes = (self.modes @ angles.lift).rint()

    def __len__(self) -> int:
        """Return the number of terms."""
        return len(self.node)

    def batches(self, count: int, entries: int = 0) -> Iterator[slice]:
        """Cut `count` points into batches. Each point needs `entries` numbers besides its terms."""
        size = max(1, _BATCH_ENTRIES // (len(self) + entries + 1))
        return (slice(start, start + size) for start in range(0, count, size))

    def velocities(self, phasors: ComplexArray, psi: FloatArray) -> FloatArray:
        """Return the sum of each node's terms, in the shape (points, nodes)."""
        return self._velocities(psi.T, phasors.T).T

    def rates(self, phasors: ComplexArray, psi: FloatArray) -> FloatArray:
        """Return what the terms add to dψ/dt, in the shape (points, angles)."""
        return self._rates(psi.T, phasors.T).T

    def jacobians(self, phasors: ComplexArray, psi: FloatArray) -> Jacobians:
        """Return the derivatives of `velocities` with respect to θ, one Jacobian for each point."""
        rows, columns, slopes = self._slopes
        return Jacobians(self.angles, rows, columns, slopes(psi.T, phasors.T).T)

    def sizes(self, phasors: ComplexArray | BoolArray) -> FloatArray:
        """Return a bound on each node's sum plus its Jacobian row. Terms are the last axis."""
        weighted = abs(phasors) * (1 + abs(self.modes).sum(axis=1))
        flat = weighted.reshape(int(np.prod(phasors.shape[:-1])), len(self))
        return np.asarray((self.by_node @ flat.T).T.reshape(*phasors.shape[:-1], -1))

    @cached_property
    def _velocities(self) -> FourierSeries:
        return self._series(self.by_node)

    @cached_property
    def _rates(self) -> FourierSeries:
        return self._series(self.angles.matrix @ self.by_node)

    @cached_property
    def _slopes(self) -> tuple[IntArray, IntArray, FourierSeries]:
        """The row and the column of each entry of the Jacobian, and the series of their values."""
        size, modes = len(self.angles.nodes), self.modes.tocoo()
        keys, entry = np.unique(self.node[modes.row] * size + modes.col, return_inverse=True)
        slopes = sparse.csr_array((1j * modes.data, (entry, modes.row)), (len(keys), len(self)))
        return keys // size, keys % size, self._series(slopes)

    def _series(self, sums: sparse.csr_array) -> FourierSeries:
        return FourierSeries(
            _dense_if_small(sums.astype(complex)), _dense_if_small(self.slow_modes)
        )


@dataclass(frozen=True, eq=False)
class SlowFlow:
    """The equations dθ/dt = ω + Σ εⁿ N⁽ⁿ⁾(θ) at several points, order by order."""

    layout: TermLayout
    #: cos − i·sin of each term, in the shape (points, orders from 0, terms).
    phasors: ComplexArray
    #: Shape (points, nodes).
    omega: FloatArray
    #: dψ/dt without coupling, in the shape (points, angles). NaN marks a point without equations.
    detuning: FloatArray
    #: How far N⁽ⁿ⁾ or a row of its Jacobian may be off, in the shape (points, orders, nodes).
    noise: FloatArray

    @classmethod
    def of(cls, angles: SlowAngles, expansion: Expansion) -> "SlowFlow":
        """Return the flow at the one point of a normal form whose coefficients are numbers."""
        flow = cls.stacked(angles, [expansion], expansion.order)
        if all(detuning.is_number for detuning in angles.detunings):
            flow.detuning[0] = np.array(angles.detunings, dtype=float)
        return flow

    @classmethod
    def stacked(
        cls, angles: SlowAngles, expansions: Sequence[Expansion | None], order: int
    ) -> Self:
        """Return the flow with a point for each normal form, or an empty point for each None."""
        tables = [TermColumns.of(each.phase if each else ()) for each in expansions]
        terms = TermColumns.joined(tables)
        points = np.repeat(np.arange(len(tables)), [len(table) for table in tables])
        # `joined` sorts the terms by node, so their points must be sorted in the same way.
        by_node = np.argsort(np.concatenate([table.node for table in tables]), kind="stable")
        layout = TermLayout(angles, terms)
        phasors = np.zeros((len(tables), order + 1, len(layout)), dtype=complex)
        phasors[points[by_node], terms.order, layout.slots] = terms.phasors()

        omega = np.full((len(tables), len(angles.nodes)), np.nan)
        noise = ROUND_OFF * layout.sizes(phasors)
        for point, expansion in enumerate(expansions):
            if expansion is not None:
                omega[point] = [float(expansion.omega(k) or 0) for k in angles.nodes]
                noise[point] += _model_errors(expansion, layout, phasors[point])
        detuning = (angles.matrix @ omega.T).T
        detuning[abs(detuning) <= RESONANT * (abs(angles.matrix) @ abs(omega.T)).T] = 0
        return cls(layout, phasors, omega, detuning, noise)

    @property
    def exists(self) -> BoolArray:
        """For each point, whether the network has phase equations there."""
        return np.asarray(np.isfinite(self.detuning).all(axis=1))

    def at(self, epsilons: Sequence[float] | FloatArray) -> "FlowAt":
        """Sum the series at each ε. The result has every point with every ε, and ε runs fastest."""
        powers = np.vander(np.array(epsilons, float), self.phasors.shape[1], increasing=True)
        count = len(self.omega) * len(powers)
        node_noise = (abs(powers) @ self.noise).reshape(count, -1)
        return FlowAt(
            self.layout,
            np.tile(np.asarray(epsilons, dtype=float), len(self.omega)),
            (powers @ self.phasors).reshape(count, len(self.layout)),
            np.repeat(self.omega, len(powers), axis=0),
            np.repeat(self.detuning, len(powers), axis=0),
            (abs(self.layout.angles.matrix) @ node_noise.T).T,
        )


@dataclass(frozen=True, eq=False)
class FlowAt:
    """The closed equations of the slow angles at several points, each with its own ε.

    Methods take the slow angles in the shape (points, angles).
    """

    layout: TermLayout
    epsilon: FloatArray
    #: Shape (points, terms).
    phasors: ComplexArray
    omega: FloatArray
    detuning: FloatArray
    #: How far each rate may be off, in the shape (points, angles).
    noise: FloatArray

    def __len__(self) -> int:
        """Return the number of points."""
        return len(self.epsilon)

    def take(self, points: IntArray | slice) -> "FlowAt":
        """Return the flow at these points, which may repeat."""
        return FlowAt(
            self.layout,
            self.epsilon[points],
            self.phasors[points],
            self.omega[points],
            self.detuning[points],
            self.noise[points],
        )

    def rates(self, psi: FloatArray) -> FloatArray:
        """Return dψ/dt."""
        return self.detuning + self.layout.rates(self.phasors, psi)

    def jacobians(self, psi: FloatArray) -> Jacobians:
        """Return the Jacobian of dθ/dt at each point."""
        return self.layout.jacobians(self.phasors, psi)

    def frequencies(self, psi: FloatArray) -> FloatArray:
        """Return dθ/dt of locked states, in the shape (points, nodes)."""
        velocities = self.omega + self.layout.velocities(self.phasors, psi)
        return velocities[:, self.layout.angles.frequency_sources]


def _model_errors(expansion: Expansion, layout: TermLayout, phasors: ComplexArray) -> FloatArray:
    """Return what the errors and the missing modes of a [model] add to the noise of one point."""
    if not expansion.is_of_model:
        return np.zeros(1)
    if expansion.sum_errors:  # no mode is missing
        return np.array([0, *map(sum, expansion.sum_errors)])[:, None]
    largest = abs(phasors).max(axis=1, initial=0)
    errors = np.array([0, *expansion.errors]) + _LEFT_OUT_FRACTION * largest
    return np.asarray(errors[:, None] * layout.sizes(phasors != 0))


def _dense_if_small(matrix: sparse.csr_array) -> Matrix:
    return matrix.toarray() if np.prod(matrix.shape) < _MAX_DENSE_ENTRIES else matrix
