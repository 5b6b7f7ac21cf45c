"""Periodic functions of one phase as piecewise polynomials, and linear equations for them.

The circle is cut into elements, which may be short where a function is sharp. On each element, a
function is the polynomial through its values at the Radau points (the stages) and at the last
stage of the element before. Arrays of such values have the shape (elements, STAGES, ...).

A linear equation dy/dφ + A y = r is imposed at the stages, one element at a time. That is an
implicit Runge-Kutta method, so a stiff A does no harm, and the cost is linear in the elements.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial.chebyshev import chebvander
from numpy.typing import ArrayLike
from scipy.interpolate import BarycentricInterpolator
from scipy.special import roots_jacobi

from symred.support.arrays import BoolArray, FloatArray, InexactArray

#: The degree of the polynomials. A smooth cycle then reaches round-off with a dozen elements.
STAGES = 16
#: Numbers in the temporary arrays of one batch, so that they stay in the processor's cache.
_BATCH_SIZE = 500_000

#: An element is mapped to [−1, 1]. These are its start, and its stages, which include its end.
NODES = np.concatenate([[-1], roots_jacobi(STAGES - 1, 1, 0)[0], [1]])
_GAPS = NODES[:, None] - NODES + np.eye(STAGES + 1)
#: The weights of the Lagrange polynomials at given points, with a row for each point. SciPy would
#: find `wi` in a random order, and so with other round-off in each run.
lagrange_weights = BarycentricInterpolator(NODES, np.eye(STAGES + 1), wi=1 / _GAPS.prod(axis=1))
#: From the values at the nodes to the derivatives at the stages.
_DIFFERENTIATION = lagrange_weights.derivative(NODES)[1:]
#: From the values at the nodes to the two highest Chebyshev coefficients.
_HIGHEST_COEFFICIENTS = np.linalg.inv(chebvander(NODES, STAGES))[-2:]


@dataclass(frozen=True, eq=False)
class Mesh:
    """Elements that cover the circle once. The `edges` increase, and span 2π from any start."""

    edges: FloatArray

    @classmethod
    def uniform(cls, count: int) -> "Mesh":
        """Return a mesh of `count` equal elements, from the phase 0."""
        return cls(np.linspace(0, 2 * np.pi, count + 1))

    def __len__(self) -> int:
        """Return the number of elements."""
        return len(self.edges) - 1

    @cached_property
    def widths(self) -> FloatArray:
        """The width of each element."""
        return np.diff(self.edges)

    @cached_property
    def phases(self) -> FloatArray:
        """The phase of each stage, with the shape (elements, STAGES)."""
        return np.asarray(self.edges[:-1, None] + self.widths[:, None] * (NODES[1:] + 1) / 2)

    def split(self, marked: BoolArray) -> "Mesh":
        """Return the mesh with each marked element cut in half."""
        middles = (self.edges[:-1] + self.widths / 2)[marked]
        return Mesh(np.sort(np.concatenate([self.edges, middles])))

    def interpolate(self, values: FloatArray, phases: FloatArray) -> FloatArray:
        """Return a periodic function at any phases, from its values at the stages."""
        table = with_starts(values)
        wrapped = self.edges[0] + (phases.ravel() - self.edges[0]) % (2 * np.pi)
        elements = np.minimum(self.edges.searchsorted(wrapped, "right") - 1, len(self) - 1)
        local = 2 * (wrapped - self.edges[elements]) / self.widths[elements] - 1
        found = np.empty((len(wrapped), table.shape[-1]))
        for batch in batches(len(wrapped), table[0].size):
            weights = lagrange_weights(local[batch])
            found[batch] = (weights[:, None] @ table[elements[batch]])[:, 0]
        return found.reshape(*phases.shape, *values.shape[2:])

    def derivative(self, values: FloatArray) -> FloatArray:
        """Return the derivative of a periodic function, at the stages."""
        table = with_starts(values)
        # Without the constant part, which would only add round-off.
        slopes = _DIFFERENTIATION @ (table - table[:, :1]) * (2 / self.widths[:, None, None])
        return np.asarray(slopes).reshape(values.shape)

    def mean(self, values: ArrayLike) -> float:
        """Return the mean of a scalar function over the circle, by Radau quadrature."""
        weights = np.linalg.inv(_DIFFERENTIATION[:, 1:])[-1]
        return float(self.widths @ np.asarray(values) @ weights / (4 * np.pi))


def with_starts(values: FloatArray) -> FloatArray:
    """Put each element's start before its stages. The shape is (elements, STAGES + 1, rest)."""
    flat = values.reshape(len(values), STAGES, -1)
    return np.concatenate([np.roll(flat[:, -1:], 1, axis=0), flat], axis=1)


def truncation_errors(values: FloatArray) -> FloatArray:
    """Estimate how far the polynomials are off, by element and component."""
    table = with_starts(values)
    return np.asarray(abs(_HIGHEST_COEFFICIENTS @ (table - table[:, :1])).max(axis=1))


def batches(count: int, size: int) -> Iterator[slice]:
    """Cut `count` items of `size` numbers each into batches that fit the processor's cache."""
    step = max(1, _BATCH_SIZE // size)
    return (slice(start, start + step) for start in range(0, count, step))


def element_systems(widths: FloatArray, matrices: InexactArray) -> tuple[InexactArray, FloatArray]:
    """Return the equations of d/dφ + A on each element, as `system @ y = r + inflow @ start`.

    `matrices` holds A, with the shape (elements, STAGES, D, D). The unknowns y of an element are
    listed stage by stage.
    """
    count, _, size, _ = matrices.shape
    slopes = np.kron(_DIFFERENTIATION, np.eye(size))
    factors = 2 / widths[:, None, None]
    systems = (slopes[:, size:] * factors).astype(matrices.dtype, copy=False)
    by_stage = systems.reshape(count, STAGES, size, STAGES, size)
    for stage in range(STAGES):
        by_stage[:, stage, :, stage] = by_stage[:, stage, :, stage] + matrices[:, stage]
    return systems, -slopes[:, :size] * factors


def solve_elements(
    widths: FloatArray, matrices: FloatArray, right: FloatArray | None = None
) -> FloatArray:
    """Solve dy/dφ + A y = r on each element alone.

    `right` has the shape (elements, STAGES, D, R), for R right-hand sides. The result has D + R
    columns: the free solutions that start as unit vectors, then the forced ones that start at 0.
    """
    count, _, size, _ = matrices.shape
    sides = np.empty((count, STAGES, size, 0)) if right is None else right
    sides = sides.reshape(count, STAGES * size, sides.shape[-1])
    found = np.empty((count, STAGES * size, size + sides.shape[-1]))
    for batch in batches(count, (STAGES * size) ** 2):
        systems, inflow = element_systems(widths[batch], matrices[batch])
        found[batch] = np.linalg.solve(systems, np.concatenate([inflow, sides[batch]], axis=-1))
    return found.reshape(count, STAGES, size, -1)


def chained(local: FloatArray) -> FloatArray:
    """Join the solutions of `solve_elements` into solutions over the whole circle.

    The columns keep their meaning, but now count from the start of the first element.
    """
    size, columns = local.shape[2:]
    starts = np.tile(np.eye(columns), (len(local), 1, 1))
    for element in range(1, len(local)):
        starts[element, :size] = local[element - 1, -1] @ starts[element - 1]
    return np.asarray(local @ starts[:, None])


def solve_periodic(mesh: Mesh, matrices: FloatArray, right: FloatArray) -> FloatArray:
    """Return the periodic solution of dy/dφ + A y = r. All free solutions must decay.

    Both y and r have the shape (elements, STAGES, D).
    """
    solutions = chained(solve_elements(mesh.widths, matrices, right[..., None]))
    monodromy, forced = solutions[-1, -1, :, :-1], solutions[-1, -1, :, -1]
    start = np.linalg.solve(np.eye(len(forced)) - monodromy, forced)
    return np.asarray(solutions @ np.append(start, 1))
