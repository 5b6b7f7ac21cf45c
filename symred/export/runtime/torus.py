"""The work behind the public functions of a module: velocities and states on the torus."""

import functools
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from symred.export.runtime.checks import _checked_phases, _number
from symred.export.runtime.listed import _ListedResult
from symred.export.runtime.packed import _PackedResult
from symred.support.arrays import ComplexArray, FloatArray

# `arrays` returns dense matrices, and refuses those that would not fit in a laptop's memory.
_MAX_DENSE_BYTES = 2e9


class _Torus:
    """A result at fixed values of epsilon, the order and the parameters.

    Callers pass the angles of the nodes that have a phase. Inside, the damped nodes get rows too.
    """

    def __init__(
        self,
        result: _ListedResult | _PackedResult,
        epsilon: float,
        order: int,
        damped: Sequence[int],
        is_normal_form: bool,
    ) -> None:
        self.result, self.epsilon, self.order = result, epsilon, order
        self.is_normal_form, self.angle_name = is_normal_form, "theta" if is_normal_form else "phi"
        self.size = len(result.oscillators)
        self.phase_nodes = np.delete(np.arange(self.size), list(damped))
        self.series = functools.cache(lambda quantity: result.series(quantity, epsilon, order))

    @functools.cached_property
    def velocity_at(self) -> Callable[[FloatArray], FloatArray]:
        """The function from the output of `columns` to the velocity of every node."""
        return self.result.velocity(self.epsilon, self.order)

    def columns(self, angles: ArrayLike) -> tuple[FloatArray, tuple[int, ...]]:
        """Return the angles in the shape (all nodes, points), and the shape that they had."""
        given = _checked_phases(angles, len(self.phase_nodes), self.angle_name)
        columns = given[:, None] if given.ndim == 1 else given
        if len(given) < self.size:
            padded = np.zeros((self.size, columns.shape[1]))
            padded[self.phase_nodes] = columns
            return padded, given.shape
        return columns, given.shape

    def without_damped(self, rows: FloatArray) -> FloatArray:
        """Return the rows of the nodes that have a phase."""
        return rows if len(self.phase_nodes) == self.size else rows[self.phase_nodes]

    def velocity(self, angles: ArrayLike) -> FloatArray:
        """Return the rate of change of the angles, in their shape."""
        columns, shape = self.columns(angles)
        return np.ascontiguousarray(self.without_damped(self.velocity_at(columns))).reshape(shape)

    def jacobian(self, angles: ArrayLike) -> FloatArray:
        """Return the derivative of velocity k by angle j at [k, j]."""
        columns, shape = self.columns(angles)
        matrix = self.series("phase").derivatives(columns)
        if len(self.phase_nodes) < self.size:
            matrix = matrix[np.ix_(self.phase_nodes, self.phase_nodes)]
        return matrix.reshape(shape[0], *shape)

    def true_phases(self, columns: FloatArray) -> FloatArray:
        """Return the phases phi. In a normal form, they differ from its angles theta."""
        return columns + self.series("shift")(columns) if self.is_normal_form else columns


def _own_phases(torus: _Torus, theta: ArrayLike) -> FloatArray:
    """Return phi = theta + xi(theta)."""
    columns, shape = torus.columns(theta)
    return torus.without_damped(torus.true_phases(columns)).reshape(shape)


def _complex_amplitudes(torus: _Torus, angles: ArrayLike) -> ComplexArray:
    """Return scale * |A| * exp(i arg A) for every node, or Z for a damped one."""
    columns, shape = torus.columns(angles)
    radius = torus.series("amplitude")(columns)
    if (radius <= 0).any():
        raise ValueError(f"epsilon = {torus.epsilon} is too large: the series gives |A| <= 0")
    _, alpha, _, scale, *higher = torus.result.oscillators.T[:, :, None]
    # Along an isochron, arg A - phi is a power series in ln|A|; for Stuart-Landau, alpha ln|A|.
    twist = sum(c * np.log(radius) ** n for n, c in enumerate([alpha, *higher], start=1))
    amplitudes: ComplexArray = scale * radius * np.exp(1j * (torus.true_phases(columns) + twist))
    if len(torus.phase_nodes) < torus.size:  # damped nodes have the scale 0
        amplitudes += torus.series("state_re")(columns) + 1j * torus.series("state_im")(columns)
    return amplitudes.reshape(torus.size, *shape[1:])


def _model_variables(
    torus: _Torus,
    angles: ArrayLike,
    variables: Sequence[str],
    windings: Sequence[tuple[int, int, int]] = (),
) -> FloatArray:
    """Return the variables of every node, in the shape (N, variables) or (N, variables, M).

    Each of `windings` is (node, variable, turns in one period) for an angle that rotates.
    """
    columns, shape = torus.columns(angles)
    values = np.stack([torus.series(f"state_{name}")(columns) for name in variables], axis=1)
    for node, variable, turns in windings:
        values[node, variable] += turns * columns[node]
    return values.reshape(torus.size, len(variables), *shape[1:])


def _dense_arrays(torus: _Torus) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray]:
    """Return (omega, modes, cos, sin), in which l and -l of all nodes share one column."""
    place = {node: row for row, node in enumerate(torus.phase_nodes.tolist())}
    columns: dict[tuple[tuple[int, int], ...], int] = {}
    entries: list[tuple[int, int, complex]] = []
    for n in range(1, torus.order + 1):
        node, axis, index, z = torus.result.terms("phase", n)
        padded = map(zip, axis.T.tolist(), index.T.tolist())
        for k, pairs, phasor in zip(node.tolist(), padded, z * torus.epsilon**n, strict=True):
            mode = [(place[j], m) for j, m in pairs if m]
            if mode and mode[0][1] < 0:
                mode, phasor = [(j, -m) for j, m in mode], phasor.conjugate()
            entries.append((place[k], columns.setdefault(tuple(mode), len(columns)), phasor))
        if 3 * 8 * len(place) * len(columns) > _MAX_DENSE_BYTES:  # three matrices of floats
            raise MemoryError(
                f"arrays: dense matrices for {len(place):,} nodes and at least {len(columns):,} "
                "modes are too large; use vector_field, or the sparse arrays of a .npz file"
            )
    modes = np.zeros((len(columns), len(place)))
    for pairs_of_mode, column in columns.items():
        for j, m in pairs_of_mode:
            modes[column, j] = m
    cos, sin = np.zeros((2, len(place), len(columns)))
    for row, column, phasor in entries:
        cos[row, column] += phasor.real
        sin[row, column] -= phasor.imag
    return torus.result.oscillators[torus.phase_nodes, 0], modes, cos, sin


def _single_numbers(values: Mapping[str, Any]) -> tuple[np.float64, ...]:
    """Return the values as a tuple, which can be the key of a cache."""
    hint = "; only `coefficients` takes arrays"
    return tuple(np.float64(_number(name, value, hint)) for name, value in values.items())
