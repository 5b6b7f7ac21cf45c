"""The periodic solution of (d/dφ + i s + A(φ)) y = r(φ), for many shifts s at once.

Here φ is a node's own phase. Each Fourier mode of the other phases gives one such equation, whose
shift s is the frequency of that mode over the node's own. It has nothing to do with the shift ξ.

The method is the collocation of `numeric.collocation`, on equal elements. Within an element that
starts at φ₀, the function exp(i δ (φ − φ₀)) y obeys the equation with the shift s − δ. So all
shifts in a band about one centre share one factorisation, and each is just one more right-hand
side. The bands are narrow enough that the polynomials still follow that exponential.

No Floquet vector is needed, so complex, negative and repeated multipliers need no care.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import fft

from symred.numeric.collocation import (
    NODES,
    STAGES,
    Mesh,
    batches,
    element_systems,
    lagrange_weights,
)
from symred.support.arrays import ComplexArray, FloatArray, IntArray

#: Grid points in one element. With two stages for each, the polynomials follow every harmonic that
#: a grid of that size resolves well.
MOST_POINTS_PER_ELEMENT = 8
#: Coarse grids get shorter elements, since A may be much sharper than y.
_FEWEST_ELEMENTS = 8
#: Complex numbers that are solved for at once, so that the work stays in the processor's cache.
_VALUES_PER_BATCH = 100_000
#: Fewer shifts in one batch would spend their time in the loops over the elements.
_FEWEST_SHIFTS_PER_BATCH = 32


class _Band(NamedTuple):
    """The solution operator for the shift at the centre of one band."""

    #: For each element, the matrix that gives y at its grid points from r at its stages.
    from_right_side: ComplexArray
    #: Likewise from y at its start. The two contributions add up.
    from_start: ComplexArray
    #: Maps y(0) to y(2π) where there is no right-hand side.
    monodromy: ComplexArray


def points_per_element(size: int) -> int:
    """Return how many points of a grid of this size each element covers."""
    most = min(MOST_POINTS_PER_ELEMENT, max(1, size // _FEWEST_ELEMENTS))
    return max(count for count in range(1, most + 1) if size % count == 0)


class ShiftedSolver:
    """Solves on a grid of `size` evenly spaced phases. All free solutions must decay.

    `matrices_at(phases)` gives A, with two new last axes.
    """

    def __init__(self, size: int, matrices_at: Callable[[FloatArray], FloatArray]) -> None:
        self._points = points_per_element(size)
        self._mesh = Mesh.uniform(size // self._points)
        self._matrices = matrices_at(self._mesh.phases)
        self._bands: dict[float, _Band] = {}
        # Both are distances from an element's start. Its points include its end, not its start.
        self._to_stages = self._mesh.phases[0]
        self._to_points = 2 * np.pi * np.arange(1, self._points + 1) / size
        harmonics = fft.fftfreq(size, 1 / size).reshape(self._points, -1).T
        #: exp(i l φ) / size at an element's stages, for each group of harmonics l that are equal
        #: modulo the number of elements.
        self._exponentials = np.exp(1j * self._to_stages[:, None] * harmonics[:, None]) / size

    def solve(self, right: Sequence[ComplexArray], shifts: FloatArray, wanted: IntArray) -> None:
        """Replace r by y, for the wanted places in `shifts`.

        `right` has an array for each variable, with the `fft` of its samples in each column.
        """
        # Within a band, the exponential makes at most half a turn in an element.
        spacing = len(self._mesh)
        centres = spacing * np.rint(shifts[wanted] / spacing)
        step = max(_FEWEST_SHIFTS_PER_BATCH, _VALUES_PER_BATCH // (len(right) * len(right[0])))
        for centre in np.unique(centres).tolist():
            members = wanted[centres == centre]
            for start in range(0, len(members), step):
                chosen = members[start : start + step]
                sides = np.stack([variable.take(chosen, axis=1) for variable in right], axis=1)
                samples = self._solve_near(centre, sides, shifts[chosen] - centre)
                harmonics = fft.fft(samples, axis=0, overwrite_x=True)
                for i, variable in enumerate(right):
                    variable[:, chosen] = harmonics[:, i]

    def _solve_near(self, centre: float, right: ComplexArray, offsets: FloatArray) -> ComplexArray:
        """Return samples of y for the shifts centre + offsets, from the harmonics of r."""
        band, elements = self._band(centre), len(self._mesh)
        _, variables, count = right.shape
        sides = self._at_stages(right)
        sides *= np.exp(1j * np.outer(self._to_stages, offsets))[:, None]
        values = band.from_right_side @ sides.reshape(elements, -1, count)
        # This takes the exponential out again, at each point of an element.
        unwinding = np.exp(-1j * np.outer(self._to_points, offsets))
        transfers, forced_ends = band.from_start[:, -variables:], values[:, -variables:]

        def starts_from(first: ComplexArray) -> ComplexArray:
            """Return y at the start of each element, and at 2π, given y(0)."""
            starts = np.empty((elements + 1, variables, count), complex)
            starts[0] = first
            for e in range(elements):
                starts[e + 1] = (transfers[e] @ starts[e] + forced_ends[e]) * unwinding[-1]
            return starts

        # The periodic solution has y(0) = monodromy · y(0) + forced_end.
        forced_end = starts_from(np.zeros((variables, count), complex))[-1]
        monodromies = np.exp(-2j * np.pi * offsets)[:, None, None] * band.monodromy
        first = np.linalg.solve(np.eye(variables) - monodromies, forced_end.T[..., None])
        values += band.from_start @ starts_from(first[..., 0].T)[:-1]
        by_point = values.reshape(elements, self._points, variables, count)
        by_point *= unwinding[:, None]
        return np.roll(by_point.reshape(right.shape), 1, axis=0)  # the last point, 2π, is also 0

    def _at_stages(self, harmonics: ComplexArray) -> ComplexArray:
        """Sum a Fourier series at the stages of all elements.

        One stage of all elements is a shifted grid with one point for each element. Its values
        come from a short inverse transform, once the harmonics that it aliases are added up.
        """
        elements = len(self._mesh)
        folded = self._exponentials @ harmonics.reshape(self._points, elements, -1).swapaxes(0, 1)
        values: ComplexArray = fft.ifft(folded, axis=0, norm="forward", overwrite_x=True)
        return values.reshape(elements, STAGES, *harmonics.shape[1:])

    def _band(self, centre: float) -> _Band:
        if centre < 0:  # A is real
            return _Band(*map(np.conj, self._band(-centre)))
        if centre not in self._bands:
            self._bands[centre] = self._factorise(centre)
        return self._bands[centre]

    def _factorise(self, centre: float) -> _Band:
        """Solve the collocation equations of every element, for one shift."""
        elements, _, variables, _ = self._matrices.shape
        identity = np.eye(variables)
        points = np.linspace(NODES[0], NODES[-1], self._points + 1)[1:]
        at_points = np.kron(lagrange_weights(points), identity)
        of_start, of_stages = at_points[:, :variables], at_points[:, variables:]
        from_right_side = np.empty((elements, *of_stages.shape), complex)
        for batch in batches(elements, 2 * (STAGES * variables) ** 2):
            matrices = self._matrices[batch] + (1j * centre * identity if centre else 0)
            systems, inflow = element_systems(self._mesh.widths[batch], matrices)
            transposed = np.linalg.solve(systems.swapaxes(1, 2), of_stages.T[None])
            from_right_side[batch] = transposed.swapaxes(1, 2)
        from_start = of_start + from_right_side @ inflow[0]
        monodromy = identity.astype(complex)
        for transfer in from_start[:, -variables:]:
            monodromy = transfer @ monodromy
        return _Band(from_right_side, from_start, monodromy)
