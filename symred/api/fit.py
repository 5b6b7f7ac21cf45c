"""Fit a Fourier series to measured phase velocities."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from symred.numeric.basis import Basis
from symred.numeric.checks import checked_array, checked_integer
from symred.numeric.field import Array
from symred.numeric.fit import least_squares, warn_of_coverage
from symred.support.errors import InputError
from symred.support.messages import suggestion

#: A mode as users give it: all N indices, or the non-zero ones by label.
ModeLike = Sequence[int] | Mapping[str | int, int]


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """dφ_k/dt ≈ Σ_i cos[k, i] · cos(modes[i]·φ) + sin[k, i] · sin(modes[i]·φ)"""

    #: The labels, in the order of the arrays' node axis and of a mode's indices.
    nodes: tuple[str, ...]
    #: One row of N indices for each mode. The first is the constant; of l and −l one is there.
    modes: Array
    #: By node and mode. The constant in `cos` includes the frequency.
    cos: Array
    sin: Array
    #: By node and mode: an amplitude below this cannot be told from leakage and round-off.
    noise: Array
    #: By node: the root mean square of what the fit leaves unexplained.
    residual: Array
    #: Of the least-squares problem: 1 when the samples cover the torus evenly.
    condition: float
    #: How many were fitted.
    samples: int

    @property
    def amplitudes(self) -> Array:
        """√(cos² + sin²), by node and mode."""
        amplitudes: Array = np.hypot(self.cos, self.sin)
        return amplitudes

    def coefficient(self, node: str | int, mode: ModeLike) -> tuple[float, float]:
        """The factors of cos(l·φ) and sin(l·φ) in the equation of the node with this label."""
        k, place, sign = self._locate(node, mode)
        return float(self.cos[k, place]), float(sign * self.sin[k, place])

    def _locate(self, node: str | int, mode: ModeLike) -> tuple[int, int, int]:
        if isinstance(mode, Mapping):
            given = {self._position(label): index for label, index in mode.items()}
            mode = [given.get(k, 0) for k in range(len(self.nodes))]
        if np.ndim(mode) != 1 or len(mode) != len(self.nodes):
            raise InputError(
                f"mode {mode!r:.60}: give {len(self.nodes)} indices, or a dictionary by label"
            )
        for sign in (1, -1):
            if (key := tuple(sign * index for index in mode)) in self._places:
                return self._position(node), self._places[key], sign
        raise InputError(f"the mode {tuple(mode)} was not fitted")

    def _position(self, label: str | int) -> int:
        if str(label) not in self.nodes:
            raise InputError(f"there is no node {label!r}{suggestion(str(label), self.nodes)}")
        return self.nodes.index(str(label))

    @cached_property
    def _places(self) -> dict[tuple[int, ...], int]:
        return {tuple(mode): place for place, mode in enumerate(self.modes.tolist())}

    def __repr__(self) -> str:
        return (
            f"<Fit of {len(self.modes)} modes to {self.samples:,} samples: "
            f"residual {self.residual.max():.1e}, condition {self.condition:.3g}>"
        )


def fit(
    phases: ArrayLike,
    velocities: ArrayLike,
    harmonics: int = 4,
    *,
    zero_sum: bool = False,
    window: bool = False,
) -> Fit:
    """Fit each velocity with a Fourier series in all phases, with indices |l_j| ≤ `harmonics`.

    Both arrays have the shape (N, M): N nodes, labelled 1..N, and M samples. `zero_sum` keeps
    only the modes with Σ l_j = 0. Set `window` when the samples follow one trajectory at equal
    steps: Hann weights then keep the modes beyond the cut-off from leaking into the fit.
    """
    phases, velocities = checked_array("phases", phases), checked_array("velocities", velocities)
    if (
        phases.ndim != 2
        or phases.shape != velocities.shape
        or not 0 < len(phases) <= phases.shape[1]
    ):
        raise InputError(
            "phases and velocities must both have the shape (nodes, samples), "
            f"not {phases.shape} and {velocities.shape}"
        )
    basis = Basis(len(phases), checked_integer("harmonics", harmonics, 1), zero_sum)
    result = least_squares(basis, phases, velocities, window)
    warn_of_coverage(result)
    return Fit(tuple(str(k + 1) for k in range(len(phases))), *result)
