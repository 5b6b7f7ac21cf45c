"""A normal form in floats: its terms by order, and the rates of its slow angles at one ε."""

import numpy as np
from scipy import sparse

from symred.analysis.angles import SlowAngles
from symred.numeric.field import Array
from symred.reduction.cycles.derive import CUTOFF
from symred.results.expansion import Expansion, Mode

#: The share of its terms' sizes below which a sum counts as zero.
ROUND_OFF = 1e-13
#: For each mode that is listed, the share of the largest that those left out add up to.
_LEFT_OUT = CUTOFF / 10
_DENSE = 200_000


class SlowFlow:
    """dθ/dt = ω + Σ εⁿ N⁽ⁿ⁾(θ), where N⁽ⁿ⁾ = Re[phasors[n] @ exp(i modes @ θ)]."""

    def __init__(self, angles: SlowAngles, expansion: Expansion) -> None:
        self.angles, self.order = angles, expansion.order
        self.omega = np.array(list(map(expansion.omega, angles.nodes)), dtype=float)
        columns: dict[Mode, int] = {(): 0}
        entries: list[list[tuple[complex, int, int]]] = [[] for _ in range(self.order + 1)]
        for node, order, mode, cos, sin, _ in expansion.phase:
            column = columns.setdefault(mode, len(columns))
            entries[order].append((complex(float(cos), -float(sin)), angles.places[node], column))
        self.modes = angles.rows(list(columns))
        self.phasors = [_matrix(each, (len(self.omega), len(columns))) for each in entries]
        weights = 1 + abs(self.modes).sum(axis=1)
        sizes = np.array([abs(phasors) @ weights for phasors in self.phasors])
        counts = np.array([(phasors != 0) @ weights for phasors in self.phasors])
        errors = np.zeros(self.order + 1)
        if expansion.errors:  # a [model], which also lacks the modes below its cutoff
            largest = np.array([abs(phasors).max() for phasors in self.phasors])
            errors += np.array([0, *expansion.errors]) + _LEFT_OUT * largest
        #: How far N⁽ⁿ⁾ or a row of its Jacobian may be off, by order and node.
        self.noise = ROUND_OFF * sizes + errors[:, None] * counts


class FlowAt:
    """The closed equations of the slow angles at one ε: dψ/dt = rates(ψ)."""

    def __init__(self, flow: SlowFlow, epsilon: float) -> None:
        angles, powers = flow.angles, epsilon ** np.arange(flow.order + 1)
        self.angles, self.epsilon, self._omega = angles, epsilon, flow.omega
        self.detuning = np.array(angles.detunings, dtype=float)
        self._by_node = sum(p * power for p, power in zip(flow.phasors, powers, strict=True))
        self.phasors = sparse.csr_array(angles.matrix) @ self._by_node
        #: In terms of ψ.
        self.modes = (flow.modes @ sparse.csr_array(angles.lift)).rint()
        if np.prod(self.modes.shape) < _DENSE:
            self.phasors, self.modes = self.phasors.toarray(), self.modes.toarray()
        #: How far each rate may be off.
        self.noise = abs(angles.matrix) @ (abs(powers) @ flow.noise)

    def rates(self, psi: Array) -> Array:
        """dψ/dt."""
        rates: Array = self.detuning + (self.phasors @ self._waves(psi)).real
        return rates

    def jacobian(self, psi: Array) -> Array:
        """The derivatives of the rates."""
        slopes = ((self.phasors * (1j * self._waves(psi))) @ self.modes).real
        return np.asarray(slopes.toarray() if sparse.issparse(slopes) else slopes)

    def frequencies(self, psi: Array) -> Array:
        """dθ/dt."""
        frequencies: Array = self._omega + (self._by_node @ self._waves(psi)).real
        return frequencies[self.angles.leaders]

    def _waves(self, psi: Array) -> Array:
        waves: Array = np.exp(1j * (self.modes @ psi))
        return waves


def _matrix(entries: list[tuple[complex, int, int]], shape: tuple[int, int]) -> sparse.csr_array:
    values, rows, columns = zip(*entries, strict=True) if entries else ((), (), ())
    return sparse.csr_array((values, (rows, columns)), shape=shape, dtype=complex)
