"""The periodic solution of (d/dφ + i s + A(φ)) y = r(φ), for many shifts s at once.

The circle is cut into elements, each solved by Radau collocation and handing its last value to
the next. So the cost grows only linearly with the resolution, and a stiff A does no harm. No
Floquet vector is needed, so neither do complex, negative or repeated multipliers.
"""

from functools import cached_property

import numpy as np
from numpy.polynomial import legendre
from scipy import fft
from scipy.linalg import schur

from symred.results.columns import Array

STAGES = 16
_MOST_POINTS, _FEWEST_ELEMENTS = 8, 8
_BATCH = 500_000  # complex numbers at a time

#: On [−1, 1]: the start of an element, and its stages, of which the last is its end.
_PLACES = np.append(-1, legendre.legroots([0] * (STAGES - 1) + [-1, 1]).real)
_GAPS = _PLACES[:, None] - _PLACES + np.eye(STAGES + 1)
_WEIGHTS = 1 / _GAPS.prod(axis=1)
_SLOPES = _WEIGHTS / _WEIGHTS[:, None] / _GAPS
_SLOPES -= np.diag(_SLOPES.sum(axis=1))


class Mesh:
    """The elements that go with `size` evenly spaced phases. The first axes are the phase's."""

    def __init__(self, size: int) -> None:
        most = min(_MOST_POINTS, max(1, size // _FEWEST_ELEMENTS))
        self.points = max(count for count in range(1, most + 1) if size % count == 0)
        self.elements = size // self.points

    def at_stages(self, samples: Array) -> Array:
        """From even samples, as many for each element, to values by element and stage."""
        size, count = len(samples), self.elements
        harmonics = fft.fft(samples.reshape(size, -1), axis=0, norm="forward")
        indices = fft.fftfreq(size, 1 / size).reshape(-1, count).T
        waves = np.exp(1j * np.pi / count * (_PLACES[1:, None] + 1) * indices[:, None])
        folded = waves @ harmonics.reshape(size // count, count, -1).swapaxes(0, 1)
        values: Array = fft.ifft(folded, axis=0, norm="forward", overwrite_x=True)
        values = values.reshape(count, STAGES, *samples.shape[1:])
        return values if np.iscomplexobj(samples) else values.real

    def on_grid(self, values: Array) -> Array:
        """Back to `size` even samples."""
        flat = values.reshape(self.elements, STAGES, -1)
        flat = np.concatenate([np.roll(flat[:, -1:], 1, axis=0), flat], axis=1)
        places = 2 * np.arange(1, self.points) / self.points - 1
        rows = _WEIGHTS / (places[:, None] - _PLACES)
        rows = np.vstack([np.eye(1, STAGES + 1), rows / rows.sum(axis=1, keepdims=True)])
        samples: Array = rows @ flat
        return samples.reshape(-1, *values.shape[2:])


class Periodic:
    """The operator d/dφ + A, with A by element and stage. All its free solutions must decay."""

    def __init__(self, matrices: Array) -> None:
        self.matrices = matrices
        elements, _, self.size, _ = matrices.shape
        slopes = np.kron(_SLOPES[1:] * elements / np.pi, np.eye(self.size))
        self.inflow, self.slopes = -slopes[:, : self.size], slopes[:, self.size :]

    def solve(self, right: Array) -> Array:
        """y for s = 0. Both y and r are by element, stage and component."""
        sides = (np.column_stack([r.ravel(), self.inflow]) for r in right)
        local = np.array([np.linalg.solve(self._block(e), side) for e, side in enumerate(sides)])
        return self._join(local[..., None]).reshape(right.shape)

    def solve_shifted(self, right: Array, shifts: Array) -> Array:
        """The same with a last axis, along which s takes the values of `shifts`."""
        triangles, bases = self._schur
        inverses = bases.conj().swapaxes(1, 2)
        sides = inverses @ right.reshape(len(right), -1, len(shifts))
        inflow = (inverses @ self.inflow)[..., None]
        diagonals = triangles.diagonal(axis1=1, axis2=2)[..., None, None]
        step = max(16, _BATCH // inflow.size)
        for part in (slice(start, start + step) for start in range(0, len(shifts), step)):
            local = np.empty((*sides.shape[:2], 1 + self.size, len(shifts[part])), complex)
            local[:, :, 0], local[:, :, 1:] = sides[..., part], inflow
            _substitute(triangles, 1 / (diagonals + 1j * shifts[part]), local)
            ends = _times(bases[:, -self.size :], local)
            sides[..., part] = self._join(local, ends)
        solution: Array = bases @ sides
        return solution.reshape(right.shape)

    def _block(self, element: int) -> Array:
        block = self.slopes.reshape(STAGES, self.size, STAGES, self.size).copy()
        block[range(STAGES), :, range(STAGES)] += self.matrices[element]
        return block.reshape(self.slopes.shape)

    @cached_property
    def _schur(self) -> tuple[Array, Array]:
        forms = [schur(self._block(e), output="complex") for e in range(len(self.matrices))]
        return np.array([form[0] for form in forms]), np.array([form[1] for form in forms])

    def _join(self, local: Array, ends: Array | None = None) -> Array:
        """From each element's response to r and to each component of its start, the whole.

        The axes are element, unknown, cause and shift. `ends` are the element's last values.
        """
        ends = local[:, -self.size :] if ends is None else ends
        # Each element maps (1, its start) to (1, its end).
        maps = np.zeros((len(ends), ends.shape[3], 1 + self.size, 1 + self.size), ends.dtype)
        maps[..., 0, 0], maps[..., 1:, :] = 1, ends.transpose(0, 3, 1, 2)
        for e in range(1, len(maps)):
            maps[e] = maps[e] @ maps[e - 1]
        first = np.linalg.solve(np.eye(self.size) - maps[-1, :, 1:, 1:], maps[-1, :, 1:, :1])
        starts = np.roll(maps[..., 1:, :1] + maps[..., 1:, 1:] @ first, 1, axis=0)[..., 0]
        whole: Array = local[:, :, 0]
        for i in range(self.size):
            whole += local[:, :, 1 + i] * starts[:, None, :, i]
        return whole


def _substitute(triangles: Array, reciprocals: Array, sides: Array) -> None:
    """Back substitution in place, given 1 / diagonal. By halves, it is all matrix products."""
    if half := triangles.shape[1] // 2:
        _substitute(triangles[:, half:, half:], reciprocals[:, half:], sides[:, half:])
        sides[:, :half] -= _times(triangles[:, :half, half:], sides[:, half:])
        _substitute(triangles[:, :half, :half], reciprocals[:, :half], sides[:, :half])
    else:
        sides *= reciprocals


def _times(matrices: Array, sides: Array) -> Array:
    products: Array = matrices @ sides.reshape(*sides.shape[:2], -1)
    return products.reshape(len(sides), -1, *sides.shape[2:])
