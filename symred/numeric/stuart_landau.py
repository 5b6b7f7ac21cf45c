"""A network of complex amplitudes in floats, with its exact phase."""

from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
import sympy
from scipy import sparse

from symred.expressions.arithmetic import approximate
from symred.network.model import Network
from symred.numeric.field import EPSILON, Array, VectorField, coordinates
from symred.numeric.radial import Radial
from symred.support.errors import InputError


class LinkWeights(NamedTuple):
    """Each adds weight · A_source(t − delay) to G_target."""

    target: Array
    source: Array
    weight: Array
    delay: Array

    def matrix(self, entries: Array, nodes: int) -> sparse.csr_array:
        """By target and source."""
        return sparse.csr_array((entries, (self.target, self.source)), shape=(nodes, nodes))


class StuartLandau:
    """A network without symbols. A state is a row: Re A and Im A of one node after another.

    Amplitudes are by node and point. Phases are too, but only of the nodes in `phased`.
    """

    def __init__(self, network: Network) -> None:
        number, count = cache(approximate), len(network.nodes)  # networks repeat a few values
        scale = network.scale or (sympy.S.One,) * count
        self.omega, self.alpha, self.mu, self.scale = (
            np.array([number(value).real for value in row])
            for row in (network.omega, network.alpha, network.mu, scale)
        )
        self.phased = np.flatnonzero(self.mu > 0)
        #: A typical |A|. A damped node keeps the user's unit, in which the cycles may be any size.
        own = self.scale[self.phased[: len(self.phased) - network.drives]]
        self.size = np.where(self.mu > 0, 1, np.median(own) if len(own) else 1)
        self.extent = np.repeat(self.size, 2)
        self.radial = {k: Radial(law, scale[k]) for k, law in network.radial.items()}
        #: But for radial laws, a node alone has dA/dt = (iω + linear − cubic |A|²) A.
        self.linear, self.cubic = (self.mu * (1 + 1j * self.alpha) for _ in range(2))
        for k, (beta, gamma) in network.damped.items():
            self.cubic[k] = number(beta) + 1j * number(gamma)
        rows = [
            (x.target, x.source, number(x.strength), number(x.lag), number(x.delay), x.diffusive)
            for x in network.links
        ]
        self.instant, self.delayed = _links(np.array(rows, complex).reshape(-1, 6), self.scale)
        #: The share of G from links without a delay is `links @ A`.
        self.links = self.instant.matrix(self.instant.weight, count)
        #: The rest of G: (target, coefficient, powers).
        self.monomials = [
            (k, number(coefficient) * _modulus(powers, self.scale) / self.scale[k], powers)
            for k, terms in network.coupling.items()
            for coefficient, powers in terms
        ]
        #: The longest delay.
        self.memory = float(self.delayed.delay.max(initial=0))
        #: By node, how fast a disturbance of the amplitude decays.
        self.decay = np.maximum(2 * self.mu, -self.mu)
        #: The same for the network, where a disturbance echoes through the delays.
        self.rate = float(self.decay.min() / (1 + self.decay.min() * self.memory / 2))
        #: The relative accuracy of simulated phase velocities.
        self.accuracy = 1e-11 if self.memory else 1e-13
        #: Whether a simulation is so slow that a check should make do with few samples.
        self.costly = bool(self.memory)

    @property
    def symmetric(self) -> bool:
        """Whether a common shift of all phases leaves the equations as they are."""
        return all(sum(p - q for _, p, q in powers) == 1 for _, _, powers in self.monomials)

    @property
    def frame(self) -> float:
        """A common frequency that symmetry lets a simulation leave out: steps can be longer."""
        return float(self.omega.min() + self.omega.max()) / 2 if self.symmetric else 0

    @property
    def strength(self) -> Array:
        """A bound on each |G_k|, in units of `size`, where all amplitudes have that size."""
        total = np.zeros(len(self.mu))
        for links in (self.instant, self.delayed):
            np.add.at(total, links.target, abs(links.weight) * self.size[links.source])
        for k, coefficient, powers in self.monomials:
            total[k] += abs(coefficient) * _modulus(powers, self.size)
        return np.asarray(total / self.size)

    @property
    def pull(self) -> float:
        """A bound on how fast the coupling moves a phase."""
        return float((self.strength * np.hypot(1, self.alpha)).max())

    def coupling(self, amplitudes: Array) -> Array:
        """G, without the delayed links."""
        total: Array = self.links @ amplitudes
        for k, c, powers in self.monomials:
            factors = [amplitudes[j] ** p * amplitudes[j].conj() ** q for j, p, q in powers]
            total[k] += c * np.prod(factors, axis=0)
        return total

    def velocity(self, amplitudes: Array, epsilon: float, frame: float = 0) -> Array:
        """dA/dt without the delayed links, seen from a frame that turns."""
        squares = amplitudes.real**2 + amplitudes.imag**2
        own = self.linear[:, None] - self.cubic[:, None] * squares
        for k, law in self.radial.items():
            own[k] = law.at(np.sqrt(squares[k]))
        own += 1j * (self.omega[:, None] - frame)
        velocity: Array = own * amplitudes + epsilon * self.coupling(amplitudes)
        return velocity

    @cached_property
    def field(self) -> VectorField:
        """The same, compiled."""
        return self._field(0)

    @cached_property
    def corotating(self) -> VectorField:
        """The same in the `frame`."""
        return self._field(self.frame)

    def _field(self, frame: float) -> VectorField:
        y = coordinates(len(self.extent))
        states = [re + sympy.I * im for re, im in zip(y[::2], y[1::2], strict=True)]
        linear = [(k, c, ((j, 1, 0),)) for k, j, c, _ in zip(*self.instant, strict=True)]
        coupling = [sympy.S.Zero] * len(states)
        for k, c, powers in linear + self.monomials:
            factors = (states[j] ** p * states[j].conjugate() ** q for j, p, q in powers)
            coupling[k] += sympy.expand(complex(c) * sympy.Mul(*factors))
        rates = []
        for k, (re, im) in enumerate(zip(y[::2], y[1::2], strict=True)):
            growth, turning = self._law(k, re**2 + im**2)
            turning += self.omega[k] - frame
            rates.append(growth * re - turning * im + EPSILON * coupling[k].coeff(sympy.I, 0))
            rates.append(growth * im + turning * re + EPSILON * coupling[k].coeff(sympy.I, 1))
        return VectorField(tuple(rates))

    def _law(self, k: int, square: sympy.Expr) -> tuple[sympy.Expr, sympy.Expr]:
        if law := self.radial.get(k):
            radius = {law.radius: sympy.sqrt(square)}
            return law.growth.xreplace(radius), law.detuning.xreplace(radius)
        linear, cubic = self.linear[k], self.cubic[k]
        return linear.real - cubic.real * square, linear.imag - cubic.imag * square

    def on_cycles(self, phases: Array) -> Array:
        """The uncoupled states with these phases."""
        amplitudes = np.zeros((phases.shape[1], len(self.mu)), dtype=complex)
        amplitudes[:, self.phased] = np.exp(1j * phases).T
        return amplitudes.view(float)

    def first_order(self, phases: Array, epsilon: float) -> Array:
        """dφ/dt on the uncoupled cycles."""
        amplitudes, links = self.on_cycles(phases).view(complex).T, self.delayed
        lagged = links.weight * np.exp(-1j * self.omega[links.source] * links.delay)
        coupling = self.coupling(amplitudes) + links.matrix(lagged, len(self.mu)) @ amplitudes
        return self._phase_velocities(amplitudes, epsilon * coupling, self.alpha[:, None])

    def measure(
        self, states: Array, epsilon: float, arriving: Array | float = 0
    ) -> tuple[Array, Array]:
        """φ = arg A − Φ(ln |A|) and its velocity. `arriving` is the delayed links' share of G."""
        amplitudes = np.ascontiguousarray(states).view(complex).T
        if not abs(amplitudes[self.phased]).min() > 1e-9:
            raise InputError("a state has no phase: an amplitude has fallen to zero")
        u = np.log(np.where(self.mu[:, None] > 0, abs(amplitudes), 1))
        shear = self.alpha[:, None] + 0 * u
        isochron = shear * u
        for k, law in self.radial.items():
            shear[k], isochron[k] = law.shear(u[k]), law.isochron(u[k])
        phases = (np.angle(amplitudes) - isochron)[self.phased] % (2 * np.pi)
        pushes = epsilon * (self.coupling(amplitudes) + arriving)
        return phases, self._phase_velocities(amplitudes, pushes, shear)

    def _phase_velocities(self, amplitudes: Array, pushes: Array, shear: Array) -> Array:
        """The node's own dynamics adds exactly ω."""
        push = pushes[self.phased] / amplitudes[self.phased]
        shift = push.imag - shear[self.phased] * push.real
        velocities: Array = self.omega[self.phased, None] + shift
        return velocities


def _modulus(powers: tuple[tuple[int, int, int], ...], sizes: Array) -> float:
    """Of a monomial, where the amplitudes have these sizes."""
    return float(np.prod([sizes[j] ** (p + q) for j, p, q in powers]))


def _links(rows: Array, scale: Array) -> tuple[LinkWeights, LinkWeights]:
    """Those without a delay, which include what diffusive links subtract, and those with one."""
    (target, source), (strength, lag, delay, diffusive) = rows.T[:2].real.astype(int), rows.T[2:]
    weight = strength * np.exp(1j * lag)
    incoming = target, source, weight * scale[source] / scale[target], delay.real
    outgoing = target, target, -weight * diffusive, 0 * delay.real
    links = LinkWeights(*map(np.concatenate, zip(incoming, outgoing, strict=True)))
    instant, delayed = (
        LinkWeights(*(column[chosen & (links.weight != 0)] for column in links))
        for chosen in (links.delay == 0, links.delay != 0)
    )
    return instant, delayed
