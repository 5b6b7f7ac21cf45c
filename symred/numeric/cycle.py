"""Phase and phase velocity around any limit cycle (Gengel et al., section 3.1).

An autonomous copy of the oscillator carries the state, and with it a tangent vector, towards
the cycle Y. Close to Y the phase is known from its gradient Z and its Hessian, up to the cube of
the distance. So the copy need only go a third as far as it would to reach the cycle itself.
"""

from functools import lru_cache

import numpy as np
from scipy.integrate import solve_ivp
from scipy.interpolate import PPoly, make_interp_spline
from scipy.spatial import KDTree

from symred.numeric.field import Array, VectorField
from symred.numeric.integrate import advance
from symred.numeric.orbit import PRECISION, Orbit
from symred.support.errors import InputError

_TOLERANCE = 1e-10  # of each step, and of what is neglected when a copy stops
_OFFSET, _HESSIAN_ERROR = 1e-4, 1e-6
_CUBIC = 30  # a generous third derivative of the phase
_MOST_LEGS = 40


class Cycle:
    """A stable limit cycle. Its phase is 0 where the first variable is largest."""

    def __init__(self, field: VectorField, orbit: Orbit) -> None:
        self.field, self.scale, self.size = field, orbit.scale, len(orbit.start)
        self.omega = 2 * np.pi / orbit.period
        times, states, normals = _tabulate(field, orbit)
        self._marks = self.omega * times
        self._tree = KDTree(states / self.scale)
        self._table = _polynomials(self._marks, np.hstack([states, normals]))
        self._hessian: PPoly | None = None
        #: How fast a disturbance of the amplitude decays.
        self.rate = self._decay_rate()
        if self.size <= 3:  # beyond, its table costs more than the shorter runs save
            self._hessian = self._tabulate_hessian(self._marks[::4])

    def at(self, phases: Array) -> tuple[Array, Array]:
        """Y and Z at these phases."""
        both = self._table(phases % (2 * np.pi))
        return both[:, : self.size], both[:, self.size :]

    def phases(self, states: Array, pushes: Array) -> tuple[Array, Array]:
        """φ of each state, and dφ/dt when the state moves with f + push."""
        phase, shift = np.empty(len(states)), np.empty(len(states))
        # The flow carries f into f, which gives ω. Only the push needs to be followed.
        lengths = np.maximum(self._length(pushes), np.finfo(float).tiny)
        pairs = np.hstack([states, pushes / lengths[:, None]])
        left, elapsed = np.arange(len(states)), np.zeros(len(states))
        for _ in range(_MOST_LEGS):
            theta, along, distance, across = self._project(pairs)
            phase[left], shift[left] = theta - self.omega * elapsed, along
            error, decay = distance * (distance + across), 2 * self.rate
            if self._hessian is not None:
                error, decay = error * (_CUBIC * distance + _HESSIAN_ERROR), 3 * self.rate
            far = ~(error <= _TOLERANCE)
            if not far.any():
                return phase % (2 * np.pi), self.omega + shift * lengths
            time = (np.log(np.fmin(error[far], 1) / _TOLERANCE) + 1) / decay
            pairs, left, elapsed = self._relax(pairs[far], time), left[far], elapsed[far] + time
        raise InputError("a state has no phase: left alone, it does not return to the cycle")

    def _relax(self, pairs: Array, time: float | Array) -> Array:
        return advance(self.field.tangent, pairs, time, _TOLERANCE, np.tile(self.scale, 2))

    def _project(self, pairs: Array) -> tuple[Array, Array, Array, Array]:
        """The state's phase, the vector's change of phase, and how far each is off the cycle."""
        states, vectors = pairs[:, : self.size], pairs[:, self.size :]
        places = self._tree.query(states / self.scale, eps=1)[1]
        if (places == len(self._marks)).any():  # the distance overflows
            raise InputError("a state has no phase: it is too far from the cycle")
        theta = self._marks[places]
        for _ in range(3):
            nearest, normal = self.at(theta)
            theta = theta + _dot(normal, states - nearest)
        nearest, normal = self.at(theta)
        offset, flow = states - nearest, self.field(states)
        bend = np.zeros_like(normal)
        if self._hessian is not None:
            hessian = self._hessian(theta % (2 * np.pi)).reshape(-1, self.size, self.size)
            bend = np.einsum("nij,nj->ni", hessian, offset)
        with np.errstate(all="ignore"):
            delay = _dot(normal + bend, vectors) / _dot(normal + bend, flow)
            across = self._length(vectors - delay[:, None] * flow)
        theta += _dot(normal + bend / 2, offset)
        return theta, self.omega * delay, self._length(offset), across

    def _length(self, vectors: Array) -> Array:
        relative = vectors / self.scale
        length: Array = np.sqrt(_dot(relative, relative))
        return length

    def _decay_rate(self) -> float:
        """Timed, because Floquet multipliers of a slow cycle lie far below round-off."""
        states = self.at(np.linspace(0, 2 * np.pi, 32, endpoint=False))[0]
        vectors = np.random.default_rng(0).normal(size=states.shape) * self.scale
        pairs, elapsed, time = np.hstack([states, vectors]), 0.0, 0.01 / self.omega
        while (left := self._project(pairs)[3].max()) > 1e-5:
            pairs, elapsed = self._relax(pairs, time), elapsed + time
            time = elapsed / 4
        return float(-np.log(max(left, 1e-8)) / elapsed)

    def _tabulate_hessian(self, marks: Array) -> PPoly:
        """Central differences of the gradient, which the copies find without the Hessian's help."""
        steps, axes = np.diag(_OFFSET * self.scale), np.eye(self.size)
        centres = self.at(marks)[0][:, None, None]
        states, pushes = np.broadcast_arrays(
            np.array([centres + steps[:, None], centres - steps[:, None]]), axes * self.scale
        )
        velocities = self.phases(states.reshape(-1, self.size), pushes.reshape(-1, self.size))[1]
        ahead, behind = velocities.reshape(2, len(marks), self.size, self.size)
        hessian = (ahead - behind) / (2 * _OFFSET * np.outer(self.scale, self.scale))
        return _polynomials(marks, hessian.reshape(len(marks), -1))


#: Equal nodes share their tables.
cycle_around = lru_cache(maxsize=64)(Cycle)


def _tabulate(field: VectorField, orbit: Orbit) -> tuple[Array, Array, Array]:
    """Times over one period, with Y and Z. The adjoint equation for Z is stable backwards."""
    options = {"method": "DOP853", "rtol": PRECISION, "dense_output": True}
    span = (0, orbit.period)
    path = solve_ivp(
        field.for_scipy(), span, orbit.start, atol=PRECISION * orbit.scale, **options
    ).sol
    values, vectors = np.linalg.eig(orbit.monodromy.T)
    normal = vectors[:, abs(values - 1).argmin()].real
    normal *= 2 * np.pi / orbit.period / (normal @ field(orbit.start))
    adjoint = solve_ivp(
        lambda t, z: -z @ field.jacobian(path(t)),
        span[::-1],
        normal,
        atol=PRECISION / orbit.scale,
        **options,
    ).sol
    steps = np.sort(max(path.ts, adjoint.ts, key=len))
    steps = np.delete(steps, [1, -2])  # a solver's last step can be a sliver
    times = np.interp(np.arange(8 * len(steps) - 7) / 8, np.arange(len(steps)), steps)
    return times, path(times).T, adjoint(times).T


def _polynomials(knots: Array, values: Array) -> PPoly:
    """A spline through the values, in the form that is quickest to evaluate."""
    pieces = [PPoly.from_spline(make_interp_spline(knots, column, k=5)) for column in values.T]
    return PPoly(np.stack([piece.c for piece in pieces], axis=-1), pieces[0].x)


def _dot(first: Array, second: Array) -> Array:
    products: Array = np.einsum("ij,ij->i", first, second)
    return products
