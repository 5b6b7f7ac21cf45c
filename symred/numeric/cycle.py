"""Measure the true phase and its velocity near any limit cycle (Gengel et al., section 3.1).

The true phase φ of a state is that of the point on the cycle Y with which the state ends up in
step when it is left alone. So an uncoupled copy of the oscillator carries the state towards Y. A
tangent vector travels with it, and tells how fast a perturbation changes φ.

Close to Y the phase is known from its gradient Z, the phase response, and from its Hessian, up to
the cube of the distance. The copy therefore needs only a third of the time that it would take to
reach the cycle to the same accuracy.

A weakly attracting cycle would take thousands of periods to reach. But the error of the phase that
Z gives falls at a known rate, so the limit is extrapolated from a few dozen periods.

The derivation computes Z in another way, on purpose: the two check each other.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.interpolate import PPoly, make_interp_spline
from scipy.spatial import KDTree

from symred.numeric.field import VectorField
from symred.numeric.integrate import advance, follow, sample, solve
from symred.numeric.orbit import Orbit
from symred.support.arrays import FloatArray
from symred.support.errors import InputError
from symred.support.feedback import progress

#: The error of each step of a copy, and of what is neglected when the copy stops.
_TOLERANCE = 1e-10
#: The error of each step when the cycle and its phase response are tabulated.
_TABLE_TOLERANCE = 1e-13
#: A cycle is stiff if an explicit method needs this many steps in a period merely to stay stable.
#: Its copies then run one by one in an implicit method, rather than all at once.
_STIFF_STEPS = 2000
#: LSODA's steps are shorter than those of DOP853, so each must be this much more accurate.
_STIFF_MARGIN = 1e-2
#: DOP853 is stable for steps up to about this many times the fastest time scale.
_STABLE_STEP = 6
#: The step of the Hessian's central differences, relative to the size of the cycle. It balances
#: their truncation error against the errors of the copies.
_HESSIAN_STEP = 1e-4
#: The error of the Hessian that results: the tolerance over the step.
_HESSIAN_ERROR = 1e-6
#: With more variables, the Hessian's table costs more time than the shorter runs save.
_MAX_HESSIAN_VARIABLES = 3
#: For a cycle that attracts more weakly than this, per radian, the table would take minutes.
_LEAST_HESSIAN_DECAY = 1e-3
#: So it would for a *sharp* cycle, whose own table takes this many steps, as a burster's does.
_SHARP_STEPS = 4000
#: Below this decay per radian, phases are extrapolated. Such a cycle is too weak for any fit, so
#: no fit inherits the larger error.
_WEAK_DECAY = 3e-4
#: The estimated error at which an extrapolated phase is accepted. Each further digit would cost
#: hundreds of periods.
EXTRAPOLATION_ERROR = 1e-5
#: Periods between the first readings of an extrapolation, in which faster disturbances die out.
_PERIODS_PER_READING = 8
#: A generous size for the third derivative of the phase.
_THIRD_DERIVATIVE = 30
#: Runs after which a state that is still far from the cycle is given up. One usually suffices.
_MAX_RUNS = 40
#: A weakly attracting cycle needs several runs, each within the integrator's limit on steps.
_MAX_PERIODS_PER_RUN = 1000
#: Up to this many copies are quicker one by one than as an array.
_FEW_STATES = 8
#: Table entries for each step of the solver. Splines of degree 5 then add no error.
_POINTS_PER_STEP = 8
#: Down to this size, a Floquet multiplier has enough digits to give the decay rate.
_LEAST_MULTIPLIER = 1e-6
#: A faster decay is timed until disturbances have shrunk by this factor, well above their noise.
_TIMED_DECAY = 1e-5
#: Steps towards the nearest point of the cycle. Each gains a factor of the distance from it.
_SLIDES = 8

_NO_RETURN = "a state has no phase: left alone, it does not return to the cycle"


class _Projection(NamedTuple):
    """What the cycle's tables say about states near it, and about a tangent vector at each."""

    phase: FloatArray
    #: The change of phase that the vector makes.
    response: FloatArray
    #: The distance of the state from the cycle, relative to the size of the cycle.
    distance: FloatArray
    #: The length of the vector's part across the flow, in the same units.
    transverse: FloatArray


class Cycle:
    """A stable limit cycle, with the phase 0 at the start of its orbit.

    States have the shape (points, variables).
    """

    def __init__(self, field: VectorField, orbit: Orbit) -> None:
        self.field = field
        #: The number of variables, and the range of each.
        self.size, self.scale = len(orbit.start), orbit.scale
        self.omega = 2 * np.pi / orbit.period
        #: The turns that each variable makes in a period. Only angles make any.
        self.winding = orbit.winding
        fastest = abs(np.linalg.eigvals(field.jacobian(orbit.states()))).max(axis=-1)
        self.is_stiff = orbit.mesh.mean(fastest) * orbit.period > _STABLE_STEP * _STIFF_STEPS
        times, states, responses = _tabulate(field, orbit, "LSODA" if self.is_stiff else "DOP853")
        self._knots = self.omega * times
        self._tree = KDTree(self._embedded(states))
        self._table = _spline(self._knots, np.hstack([states, responses]))
        self._hessian: PPoly | None = None
        #: The slowest rate at which a disturbance of the amplitude decays.
        self.decay_rate = self._decay_rate(orbit)
        self.is_weak = self.decay_rate < _WEAK_DECAY * self.omega
        self.is_sharp = len(times) > _SHARP_STEPS * _POINTS_PER_STEP
        is_slow = self.decay_rate <= _LEAST_HESSIAN_DECAY * self.omega
        if self.size <= _MAX_HESSIAN_VARIABLES and not (self.is_stiff or self.is_sharp or is_slow):
            self._hessian = self._tabulate_hessian(self._knots[:: _POINTS_PER_STEP // 2])

    def at(self, phases: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return the state Y on the cycle and the phase response Z, at each of these phases."""
        both = self._table(phases % (2 * np.pi))
        turns = np.outer(phases - phases % (2 * np.pi), self.winding)
        return both[:, : self.size] + turns, both[:, self.size :]

    def phases(
        self, states: FloatArray, perturbations: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        """Return φ of each state, and dφ/dt when the state moves with f + its perturbation."""
        phase, response = np.empty(len(states)), np.empty(len(states))
        # The field f itself contributes exactly ω, so only the perturbation is followed.
        lengths = np.maximum(self._length(perturbations), np.finfo(float).tiny)
        pairs = np.hstack([states, perturbations / lengths[:, None]])
        pending, elapsed = np.arange(len(states)), np.zeros(len(states))
        if self.is_weak:
            phase, response = self._extrapolate(pairs)
            return phase % (2 * np.pi), self.omega + response * lengths
        for _ in range(_MAX_RUNS):
            found = self._project(pairs)
            phase[pending], response[pending] = found.phase - self.omega * elapsed, found.response
            error, decay = self._projection_error(found)
            far = ~(error <= _TOLERANCE)
            if not far.any():
                return phase % (2 * np.pi), self.omega + response * lengths
            time = (np.log(np.fmin(error[far], 1) / _TOLERANCE) + 1) / decay
            time = np.minimum(time, _MAX_PERIODS_PER_RUN * 2 * np.pi / self.omega)
            pairs = self._relax(pairs[far], time)
            pending, elapsed = pending[far], elapsed[far] + time
        raise InputError(_NO_RETURN)

    def _extrapolate(self, pairs: FloatArray) -> FloatArray:
        """Return the phases and the responses, in two rows, near a weakly attracting cycle.

        With the decay rate λ, readings whole periods apart differ from their limit by
        a exp(−2λt) + b exp(−3λt) + .... Three readings give both terms, and the second serves as
        the estimate of the error. Where that is too large, the readings go on at longer intervals.
        """
        limits, pending = np.empty((2, len(pairs))), np.arange(len(pairs))
        typical_response = self._length(self.at(self._knots)[1] * self.scale**2).max()
        allowed = EXTRAPOLATION_ERROR * np.array([[1], [typical_response]])
        periods = _PERIODS_PER_READING
        for _ in range(_MAX_RUNS):
            time, readings = periods * 2 * np.pi / self.omega, []
            for _ in range(3):
                pairs = self._relax(pairs, time)
                readings.append(self._read_linear(pairs))
            values = np.array(readings)
            values[:, 0] = np.unwrap(values[:, 0], axis=0)
            early, late = values[1:] + np.diff(values, axis=0) / np.expm1(
                2 * self.decay_rate * time
            )
            cubic = (late - early) / np.expm1(3 * self.decay_rate * time)
            limits[:, pending] = late + cubic
            far = ~(abs(cubic) <= allowed).all(axis=0)
            if not far.any():
                return limits
            pairs, pending = pairs[far], pending[far]
            periods = min(2 * periods, _MAX_PERIODS_PER_RUN)
        raise InputError(_NO_RETURN)

    def _read_linear(self, pairs: FloatArray) -> FloatArray:
        """Return the phases and the responses by Z at the nearest point of the cycle, in two rows.

        Near a weakly attracting cycle the isochrons are so slanted that `_project` would slide far
        from the state. A slow variable hardly varies on the cycle, so distances are measured here
        against the size of each variable, and not its range.
        """
        states, vectors = pairs[:, : self.size], pairs[:, self.size :]
        coarse = self._knots[::_POINTS_PER_STEP]
        points = self.at(coarse)[0]
        units = np.where(self.winding, self.scale, np.maximum(self.scale, abs(points).max(axis=0)))
        shrink = self.scale / units
        tree = KDTree(self._embedded(points * shrink))
        places = tree.query(self._embedded(states * shrink))[1]
        if (places == len(coarse)).any():  # the distance overflows
            raise InputError(_NO_RETURN)
        theta = coarse[places]
        for _ in range(_SLIDES):
            nearest = self.at(theta)[0]
            tangent = self.field(nearest) / self.omega / units
            step = _dot(tangent, self._offset(states, nearest) / units) / _dot(tangent, tangent)
            theta = theta + step
        nearest, gradient = self.at(theta)
        offset = self._offset(states, nearest)
        # The response is the derivative of this reading, so its error falls at the same rate.
        slope = self._table(theta % (2 * np.pi), 1)[:, self.size :]
        turn = _dot(tangent, vectors / units) / _dot(tangent, tangent)
        response = _dot(gradient, vectors) + _dot(slope, offset) * turn
        return np.array([theta + _dot(gradient, offset), response])

    def _relax(self, pairs: FloatArray, time: float | FloatArray) -> FloatArray:
        """Move states and their tangent vectors with the uncoupled flow."""
        if not pairs[:, self.size :].any():  # only phases are wanted, which takes half the work
            states = self._advance(self.field, pairs[:, : self.size], time, self.scale)
            return np.hstack([states, np.zeros_like(states)])
        return self._advance(self.field.tangent, pairs, time, np.tile(self.scale, 2))

    def _advance(
        self, field: VectorField, rows: FloatArray, time: float | FloatArray, scale: FloatArray
    ) -> FloatArray:
        if not self.is_stiff and len(rows) > _FEW_STATES:
            return advance(field, rows, time, _TOLERANCE, scale)
        runs = zip(rows, np.broadcast_to(time, len(rows)).tolist(), strict=True)
        if not self.is_stiff:
            return np.vstack(
                [follow(field, row, end, 1, _TOLERANCE, scale, 0) for row, end in runs]
            )
        rates, errors = field.for_lsoda(), _TOLERANCE * _STIFF_MARGIN * scale
        counted = progress(runs, "following states to the cycle", len(rows))
        return np.array(
            [sample(rates, row, np.array([0, end]), errors)[-1] for row, end in counted]
        )

    def _embedded(self, states: FloatArray) -> FloatArray:
        """Return points whose distances are those of the states, with angles on circles."""
        rotates = self.winding != 0
        angles = states[:, rotates]
        plain = states[:, ~rotates] / self.scale[~rotates]
        return np.hstack([plain, np.cos(angles) / (2 * np.pi), np.sin(angles) / (2 * np.pi)])

    def _offset(self, states: FloatArray, nearest: FloatArray) -> FloatArray:
        """Return states − nearest, without the whole turns of angles."""
        offset = states - nearest
        return np.asarray(offset - 2 * np.pi * (self.winding != 0) * np.rint(offset / (2 * np.pi)))

    def _project(self, pairs: FloatArray) -> _Projection:
        """Estimate the phase from the tables. Each row is a state followed by a tangent vector."""
        states, vectors = pairs[:, : self.size], pairs[:, self.size :]
        places = self._tree.query(self._embedded(states), eps=1)[1]
        if (places == len(self._knots)).any():  # the distance overflows
            raise InputError("a state has no phase: it is too far from the cycle")
        # Slide along the cycle until the state's offset from it changes no phase at first order.
        theta = self._knots[places]
        for _ in range(3):
            nearest, gradient = self.at(theta)
            theta = theta + _dot(gradient, self._offset(states, nearest))
        nearest, gradient = self.at(theta)
        offset, flow = self._offset(states, nearest), self.field(states)
        correction = np.zeros_like(gradient)  # of the gradient, from the cycle to the state
        if self._hessian is not None:
            hessian = self._hessian(theta % (2 * np.pi)).reshape(-1, self.size, self.size)
            correction = np.einsum("nij,nj->ni", hessian, offset)
        with np.errstate(all="ignore"):
            time_shift = _dot(gradient + correction, vectors) / _dot(gradient + correction, flow)
            transverse = self._length(vectors - time_shift[:, None] * flow)
        theta += _dot(gradient + correction / 2, offset)
        return _Projection(theta, self.omega * time_shift, self._length(offset), transverse)

    def _projection_error(self, found: _Projection) -> tuple[FloatArray, float]:
        """Return the error of each projection, and the rate at which it falls as the copy runs."""
        error = found.distance * (found.distance + found.transverse)
        if self._hessian is None:
            return error, 2 * self.decay_rate
        return error * (_THIRD_DERIVATIVE * found.distance + _HESSIAN_ERROR), 3 * self.decay_rate

    def _length(self, vectors: FloatArray) -> FloatArray:
        """Return the length of each vector, with every variable in units of its range."""
        relative = vectors / self.scale
        return np.sqrt(_dot(relative, relative))

    def _decay_rate(self, orbit: Orbit) -> float:
        """Return the slowest rate of decay towards the cycle.

        It comes from the largest non-trivial Floquet multiplier. If that is lost in round-off, the
        decay of random disturbances is timed instead.
        """
        if self.size == 1:  # nothing decays, and every state is on the cycle
            return self.omega
        multiplier = np.sort(abs(np.linalg.eigvals(orbit.monodromy)))[-2]
        if multiplier > _LEAST_MULTIPLIER:
            return float(-np.log(multiplier) / orbit.period)
        states = self.at(np.linspace(0, 2 * np.pi, 32, endpoint=False))[0]
        vectors = np.random.default_rng(0).normal(size=states.shape) * self.scale
        pairs, elapsed, time = np.hstack([states, vectors]), 0.0, 0.01 / self.omega
        while (remaining := self._project(pairs).transverse.max()) > _TIMED_DECAY:
            pairs, elapsed = self._relax(pairs, time), elapsed + time
            time = elapsed / 4
        return float(-np.log(max(remaining, 1e-3 * _TIMED_DECAY)) / elapsed)

    def _tabulate_hessian(self, knots: FloatArray) -> PPoly:
        """Take central differences of the gradient, which `phases` finds without the Hessian."""
        steps, axes = np.diag(_HESSIAN_STEP * self.scale), np.diag(self.scale)
        centres = self.at(knots)[0][:, None, None]
        # Both have the axes: side, knot, variable that is stepped, axis of the gradient, variable.
        states, vectors = np.broadcast_arrays(
            np.array([centres + steps[:, None], centres - steps[:, None]]), axes
        )
        velocities = self.phases(states.reshape(-1, self.size), vectors.reshape(-1, self.size))[1]
        ahead, behind = velocities.reshape(2, len(knots), self.size, self.size)
        hessian = (ahead - behind) / (2 * _HESSIAN_STEP * np.outer(self.scale, self.scale))
        return _spline(knots, hessian.reshape(len(knots), -1))


#: Makes a `Cycle`, or returns the one that an equal node already has.
cycle_around = lru_cache(maxsize=64)(Cycle)


def _tabulate(
    field: VectorField, orbit: Orbit, method: str
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Return times over one period, with the state Y and the phase response Z at each."""
    options = {"method": method, "rtol": _TABLE_TOLERANCE, "dense_output": True}
    period, scale = orbit.period, orbit.scale
    errors = _TABLE_TOLERANCE * scale
    path = solve(field.for_scipy(), (0, period), orbit.start, atol=errors, **options).sol

    # Z starts as the left eigenvector of the multiplier 1, scaled so that Z·f = ω.
    multipliers, vectors = np.linalg.eig(orbit.monodromy.T)
    response = vectors[:, abs(multipliers - 1).argmin()].real
    response *= 2 * np.pi / period / (response @ field(orbit.start))

    def adjoint_rates(time: float, z: FloatArray) -> FloatArray:
        return -z @ field.jacobian(path(time))

    # The adjoint equation is stable only backwards in time.
    adjoint = solve(
        adjoint_rates, (period, 0), response, atol=_TABLE_TOLERANCE / scale, **options
    ).sol

    steps = np.sort(max(path.ts, adjoint.ts, key=len))
    steps = np.delete(steps, [1, -2])  # a solver's last step can be a sliver
    places = np.arange(_POINTS_PER_STEP * (len(steps) - 1) + 1) / _POINTS_PER_STEP
    times = np.interp(places, np.arange(len(steps)), steps)
    return times, path(times).T, adjoint(times).T


def _spline(knots: FloatArray, values: FloatArray) -> PPoly:
    """Return a spline through each column of values, in the form that is quickest to evaluate."""
    pieces = [PPoly.from_spline(make_interp_spline(knots, column, k=5)) for column in values.T]
    return PPoly(np.stack([piece.c for piece in pieces], axis=-1), pieces[0].x)


def _dot(first: FloatArray, second: FloatArray) -> FloatArray:
    """Return the scalar product of each pair of rows."""
    return np.asarray(np.einsum("ij,ij->i", first, second))
