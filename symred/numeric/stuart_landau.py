"""A Stuart-Landau network in floats, with its exact phase."""

from functools import cache, cached_property

import numpy as np
import sympy
from scipy import sparse

from symred.network.model import Network
from symred.numeric.field import EPSILON, Array, VectorField, coordinates
from symred.support.errors import InputError


class StuartLandau:
    """A network without symbols. A state is a row: Re A and Im A of one node after another."""

    #: The relative accuracy of simulated phase velocities.
    accuracy = 1e-13

    def __init__(self, network: Network) -> None:
        number = cache(complex)  # large networks repeat a few values
        self.omega, self.alpha, self.mu, self.scale = (
            np.array([number(value).real for value in row])
            for row in (
                network.omega,
                network.alpha,
                network.mu,
                network.scale or [1] * len(network.nodes),
            )
        )
        self.rate = 2 * float(self.mu.min())
        self.extent = np.ones(2 * len(self.mu))
        entries: dict[tuple[int, int], complex] = {}
        for j, k, strength, lag, diffusive, _ in network.links:
            weight = number(strength) * np.exp(1j * number(lag))
            entries[k, j] = entries.get((k, j), 0) + weight * self.scale[j] / self.scale[k]
            if diffusive:
                entries[k, k] = entries.get((k, k), 0) - weight
        places = np.array(list(entries), dtype=int).reshape(-1, 2).T
        #: The links' share of G is `links @ A`.
        self.links = sparse.csr_array(
            (np.array(list(entries.values()), dtype=complex), tuple(places)),
            shape=(len(self.mu),) * 2,
        )
        #: The rest of G: (target, coefficient, powers).
        self.monomials = [
            (k, number(coefficient) * self._units(powers) / self.scale[k], powers)
            for k, terms in network.coupling.items()
            for coefficient, powers in terms
        ]

    def _units(self, powers: tuple[tuple[int, int, int], ...]) -> float:
        return float(np.prod([self.scale[j] ** (p + q) for j, p, q in powers]))

    @property
    def symmetric(self) -> bool:
        """Whether a common shift of all phases leaves the equations as they are."""
        return all(sum(p - q for _, p, q in powers) == 1 for _, _, powers in self.monomials)

    @property
    def strength(self) -> Array:
        """A bound on each |G_k| on the unit circles."""
        total: Array = abs(self.links) @ np.ones(len(self.mu))
        for k, coefficient, _ in self.monomials:
            total[k] += abs(coefficient)
        return total

    @cached_property
    def field(self) -> VectorField:
        """The coupled equations."""
        return self._field(0)

    @cached_property
    def corotating(self) -> VectorField:
        """The same without a common frequency, where symmetry allows: steps can be longer."""
        return self._field((self.omega.min() + self.omega.max()) / 2 if self.symmetric else 0)

    def _field(self, frame: float) -> VectorField:
        y = coordinates(len(self.extent))
        states = [re + sympy.I * im for re, im in zip(y[::2], y[1::2], strict=True)]
        links = self.links.tocoo()
        linear = [
            (k, c, ((j, 1, 0),)) for k, j, c in zip(links.row, links.col, links.data, strict=True)
        ]
        coupling = [sympy.S.Zero] * len(states)
        for k, c, powers in linear + self.monomials:
            factors = (states[j] ** p * states[j].conjugate() ** q for j, p, q in powers)
            coupling[k] += sympy.expand(complex(c) * sympy.Mul(*factors))
        rates = []
        for k, (re, im) in enumerate(zip(y[::2], y[1::2], strict=True)):
            growth = self.mu[k] * (1 - re**2 - im**2)
            turning = self.omega[k] - frame + self.alpha[k] * growth
            rates.append(growth * re - turning * im + EPSILON * coupling[k].coeff(sympy.I, 0))
            rates.append(growth * im + turning * re + EPSILON * coupling[k].coeff(sympy.I, 1))
        return VectorField(tuple(rates))

    def on_cycles(self, phases: Array) -> Array:
        """The uncoupled states with these phases."""
        return np.ascontiguousarray(np.exp(1j * phases).T).view(float)

    def first_order(self, phases: Array, epsilon: float) -> Array:
        """dφ/dt on the uncoupled cycles."""
        return self.measure(self.on_cycles(phases), epsilon)[1]

    def measure(self, states: Array, epsilon: float) -> tuple[Array, Array]:
        """φ = arg A − α ln|A| and its velocity, each by node and state."""
        amplitudes, alpha = np.ascontiguousarray(states).view(complex).T, self.alpha[:, None]
        if not abs(amplitudes).min() > 1e-9:
            raise InputError("a state has no phase: an amplitude has fallen to zero")
        coupling = self.links @ amplitudes
        for k, c, powers in self.monomials:
            factors = [amplitudes[j] ** p * amplitudes[j].conj() ** q for j, p, q in powers]
            coupling[k] += c * np.prod(factors, axis=0)
        # The node's own dynamics adds exactly ω.
        push = epsilon * coupling / amplitudes
        phases = np.angle(amplitudes) - alpha * np.log(abs(amplitudes))
        return phases % (2 * np.pi), self.omega[:, None] + (push.imag - alpha * push.real)
