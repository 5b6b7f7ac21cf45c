"""Simulate a network of complex amplitudes, whose true phase is known in closed form."""

from collections.abc import Iterator
from functools import cache, cached_property

import numpy as np
import sympy
from numpy.typing import ArrayLike

from symred.expressions.arithmetic import approximate
from symred.network.model import Network
from symred.numeric import delays
from symred.numeric.checks import checked_complex_array
from symred.numeric.coupling import Coupling, Links
from symred.numeric.field import EPSILON, VectorField, coordinates
from symred.numeric.integrate import Rates
from symred.numeric.radial import Radial
from symred.numeric.system import History, Measurement, System
from symred.support.arrays import ComplexArray, FloatArray
from symred.support.errors import InputError
from symred.support.feedback import note

#: The relative accuracy that DOP853 reaches above round-off.
_ACCURACY = 1e-13
#: The relative accuracy of the fixed steps in `delays.py`.
_ACCURACY_WITH_DELAYS = 1e-11
#: Below this |A|, the errors of a simulation decide the phase.
_SMALLEST_AMPLITUDE = 1e-9


class StuartLandau(System):
    """A network of Stuart-Landau oscillators, damped nodes or radial laws, in floats.

    The variables of a state are Re A and Im A of each node, where A = Z / scale has the modulus 1
    on the cycle. Arrays of *amplitudes* are complex, with the shape (nodes, points).
    """

    def __init__(self, network: Network) -> None:
        number = cache(approximate)  # networks repeat a few values many times
        scale = network.scale or (sympy.S.One,) * len(network.nodes)
        self.omega, self.alpha, self.mu, self.scale = (
            np.array([number(value).real for value in row])
            for row in (network.omega, network.alpha, network.mu, scale)
        )
        self.phase_nodes = np.flatnonzero(self.mu > 0)
        radii = self.scale[self.phase_nodes[: len(self.phase_nodes) - network.drives]]
        #: The typical |A| of each node. A damped node keeps the user's unit, in which the cycles
        #: may have any radius.
        self.amplitude_sizes = np.where(self.mu > 0, 1, np.median(radii) if len(radii) else 1)
        self.variable_sizes = np.repeat(self.amplitude_sizes, 2)

        self.radial = {k: Radial(law, scale[k]) for k, law in network.radial.items()}
        #: Unless it has a radial law, an uncoupled node has dA/dt = (iω + linear − cubic |A|²) A.
        self.linear = self.mu * (1 + 1j * self.alpha)
        self.cubic = self.linear.copy()
        for k, (beta, gamma) in network.damped.items():
            self.cubic[k] = number(beta) + 1j * number(gamma)

        orders = enumerate(network.coupling_orders, start=1)
        #: The coupling adds Σ εᵐ couplings[m] to dA/dt. Most networks have only m = 1.
        self.couplings = {m: Coupling(each, self.scale, number) for m, each in orders}
        self.is_symmetric = all(each.is_symmetric for each in self.couplings.values())
        self.first_order_harmonics = max(each.harmonics for each in self.couplings.values())
        self.max_delay = float(self.delayed_links(1).delay.max(initial=0))
        #: `field` is written in a frame that rotates at this frequency, which allows longer steps.
        middle = float(self.omega.min() + self.omega.max()) / 2
        self.frame_frequency = middle if self.is_symmetric else 0.0

        #: The rate at which a disturbance of each uncoupled amplitude decays.
        self.decay_rates = np.maximum(2 * self.mu, -self.mu)
        # In the network a disturbance lasts longer, since it echoes through the delays.
        slowest = self.decay_rates.min()
        self.decay_rate = float(slowest / (1 + slowest * self.max_delay / 2))
        self.accuracy = _ACCURACY_WITH_DELAYS if self.max_delay else _ACCURACY
        self.is_costly = bool(self.max_delay)

    @property
    def coupling_bounds(self) -> FloatArray:
        """A bound on each |G_k| at amplitudes of the typical sizes, relative to its own size."""
        bounds = [each.bounds(self.amplitude_sizes) for each in self.couplings.values()]
        return np.asarray(np.sum(bounds, axis=0) / self.amplitude_sizes)

    @property
    def coupling_bound(self) -> float:
        """How fast the coupling can move a phase or an amplitude, per unit of ε."""
        return float((self.coupling_bounds * np.hypot(1, self.alpha)).max())

    @property
    def fastest_rate(self) -> float:
        """The angular frequency that sets the length of an integrator's steps."""
        return max(self._largest_detuning, float(self.decay_rates.max()) / 4)

    @property
    def _largest_detuning(self) -> float:
        return float(abs(self.omega - self.frame_frequency).max())

    def perturbation(self, amplitudes: ComplexArray, epsilon: float) -> ComplexArray:
        """Return what the coupling adds to dA/dt, without the delayed links."""
        first, *others = (epsilon**m * each(amplitudes) for m, each in self.couplings.items())
        return sum(others, first)

    def delayed_links(self, epsilon: float) -> Links:
        """Return the delayed links, with weights that include their power of ε."""
        links = {m: each.delayed for m, each in self.couplings.items()}
        return Links.joined(*(x._replace(weight=epsilon**m * x.weight) for m, x in links.items()))

    def velocity(self, amplitudes: ComplexArray, epsilon: float, frame: float = 0) -> ComplexArray:
        """Return dA/dt without the delayed links, in a frame that rotates at this frequency."""
        squares = amplitudes.real**2 + amplitudes.imag**2
        own = self.linear[:, None] - self.cubic[:, None] * squares
        for k, law in self.radial.items():
            own[k] = law.at(np.sqrt(squares[k]))
        own += 1j * (self.omega[:, None] - frame)
        return np.asarray(own * amplitudes + self.perturbation(amplitudes, epsilon))

    @cached_property
    def field(self) -> VectorField:
        """The equations without their delayed links, in the frame of `frame_frequency`."""
        variables = coordinates(len(self.variable_sizes))
        pairs = list(zip(variables[::2], variables[1::2], strict=True))
        amplitudes = [re + sympy.I * im for re, im in pairs]
        couplings = {m: each.expressions(amplitudes) for m, each in self.couplings.items()}
        rates = []
        for k, (re, im) in enumerate(pairs):
            growth, rotation = self._uncoupled_law(k, re**2 + im**2)
            rotation += self.omega[k] - self.frame_frequency
            uncoupled = (growth * re - rotation * im, growth * im + rotation * re)
            for power_of_i, rate in enumerate(uncoupled):
                parts = (EPSILON**m * G[k].coeff(sympy.I, power_of_i) for m, G in couplings.items())
                rates.append(rate + sympy.Add(*parts))
        return VectorField(tuple(rates))

    def _uncoupled_law(self, k: int, square: sympy.Expr) -> tuple[sympy.Expr, sympy.Expr]:
        """Return the real and imaginary parts of (dA/dt)/A − iω, where |A|² is `square`."""
        if law := self.radial.get(k):
            radius = {law.radius: sympy.sqrt(square)}
            return law.growth.xreplace(radius), law.detuning.xreplace(radius)
        linear, cubic = self.linear[k], self.cubic[k]
        return linear.real - cubic.real * square, linear.imag - cubic.imag * square

    def _rates(self, epsilon: float) -> Rates:
        def rates(_: float, state: FloatArray) -> FloatArray:
            amplitudes = _amplitudes(state[None])
            return _states(self.velocity(amplitudes, epsilon, self.frame_frequency)).ravel()

        return rates

    def from_user(self, states: ArrayLike) -> FloatArray:
        """Check complex amplitudes Z of the shape (nodes, points), and convert them."""
        amplitudes = checked_complex_array("states", states)
        if not np.iscomplexobj(states):
            note(
                "the states are real, so every amplitude lies on the real axis; for this network "
                "give complex amplitudes, such as x + 1j*y, or exp(1j*phi) for phases phi"
            )
        return _states(amplitudes / self.scale[:, None])

    def to_user(self, states: FloatArray) -> ComplexArray:
        """Convert states to complex amplitudes Z of the shape (nodes, points)."""
        return np.asarray(_amplitudes(states) * self.scale[:, None])

    def on_cycles(self, phases: FloatArray) -> FloatArray:
        """Return the states on the uncoupled cycles that have these phases."""
        amplitudes = np.zeros((len(self.mu), phases.shape[1]), dtype=complex)
        amplitudes[self.phase_nodes] = np.exp(1j * phases)
        return _states(amplitudes)

    def with_radii(
        self, phases: FloatArray, radii: FloatArray, damped: ComplexArray | float
    ) -> FloatArray:
        """Return the states that have these true phases and these values of |A|.

        `damped` gives A of the damped nodes. Like `radii`, it has a row for every node.
        """
        amplitudes = np.zeros(radii.shape, dtype=complex) + damped
        rows = self.phase_nodes
        arguments = phases + self._isochrons(np.log(radii))[rows]
        amplitudes[rows] = radii[rows] * np.exp(1j * arguments)
        return _states(amplitudes)

    def _isochrons(self, u: FloatArray) -> FloatArray:
        """Return Φ(u) = arg A − φ at u = ln |A|. It is αu, except for a radial law."""
        angles = self.alpha[:, None] * u
        for k, law in self.radial.items():
            angles[k] = law.isochron(u[k])
        return np.asarray(angles)

    def first_order(self, phases: FloatArray, epsilon: float) -> FloatArray:
        """Return dφ/dt on the uncoupled cycles, where a delay is only a lag."""
        amplitudes, links = _amplitudes(self.on_cycles(phases)), self.delayed_links(epsilon)
        lagged = links.weight * np.exp(-1j * self.omega[links.source] * links.delay)
        delayed = links.matrix(lagged, len(self.mu)) @ amplitudes
        perturbation = self.perturbation(amplitudes, epsilon) + delayed
        return self._phase_velocities(amplitudes, perturbation, self.alpha[:, None])

    def measure(
        self, states: FloatArray, epsilon: float, delayed: ComplexArray | float = 0
    ) -> Measurement:
        """Return the true phases φ = arg A − Φ(ln |A|) in [0, 2π), and their velocities.

        `delayed` is what the delayed links add to dA/dt.
        """
        amplitudes = _amplitudes(states)
        if not abs(amplitudes[self.phase_nodes]).min() > _SMALLEST_AMPLITUDE:
            raise InputError("a state has no phase: an amplitude has fallen to zero")
        u = np.log(np.where(self.mu[:, None] > 0, abs(amplitudes), 1))
        shear = np.repeat(self.alpha[:, None], len(states), axis=1)
        for k, law in self.radial.items():
            shear[k] = law.shear(u[k])
        phases = (np.angle(amplitudes) - self._isochrons(u))[self.phase_nodes] % (2 * np.pi)
        perturbation = self.perturbation(amplitudes, epsilon) + delayed
        return phases, self._phase_velocities(amplitudes, perturbation, shear)

    def _phase_velocities(
        self, amplitudes: ComplexArray, perturbation: ComplexArray, shear: FloatArray
    ) -> FloatArray:
        """Return dφ/dt. A node's own dynamics contributes exactly ω, at any amplitude."""
        rows = self.phase_nodes
        relative = perturbation[rows] / amplitudes[rows]
        return np.asarray(self.omega[rows, None] + (relative.imag - shear[rows] * relative.real))

    def settle(self, phases: FloatArray, time: float, epsilon: float) -> Measurement:
        """Run from each of these points on the uncoupled cycles, and measure after `time`."""
        if not self.max_delay:
            return super().settle(phases, time, epsilon)
        starts = _amplitudes(self.on_cycles(phases))
        frequencies = self.omega - self.frame_frequency
        ends, delayed = delays.settle(self._delay_equation(epsilon), starts, frequencies, time)
        return self.measure(_states(ends), epsilon, delayed)

    def trajectory(
        self, history: History, interval: float, count: int, epsilon: float
    ) -> Iterator[FloatArray]:
        """Yield the states of one run at the times `interval` × (1, ..., `count`), in blocks."""

        def past_in_frame(times: FloatArray) -> ComplexArray:
            rotation = np.exp(-1j * self.frame_frequency * times)
            return np.asarray(_amplitudes(history(times)) * rotation)

        if self.max_delay:
            equation, lengths = self._delay_equation(epsilon), self.block_lengths(count)
            blocks = delays.trajectory(equation, past_in_frame, interval, lengths)
        else:
            blocks = map(_amplitudes, super().trajectory(history, interval, count, epsilon))
        done = 0
        for block in blocks:
            times = interval * np.arange(done + 1, done + 1 + block.shape[1])
            done += len(times)
            yield _states(block * np.exp(1j * self.frame_frequency * times))

    def _delay_equation(self, epsilon: float) -> delays.DelayEquation:
        """Return the whole equations, in the frame of `frame_frequency`."""
        links, frame = self.delayed_links(epsilon), self.frame_frequency
        links = links._replace(weight=links.weight * np.exp(-1j * frame * links.delay))
        # Steps must follow the combination frequencies, and keep the relaxation stable.
        rotation = self._largest_detuning * (1.5 if self.is_symmetric else 2)
        relaxation = 2 * abs(epsilon) * self.coupling_bound + self.decay_rates.max() / 2
        return delays.DelayEquation(
            lambda amplitudes: self.velocity(amplitudes, epsilon, frame),
            links,
            float(rotation + relaxation),
        )


def _amplitudes(states: FloatArray) -> ComplexArray:
    return np.ascontiguousarray(states).view(complex).T


def _states(amplitudes: ComplexArray) -> FloatArray:
    return np.ascontiguousarray(amplitudes.T).view(float)
