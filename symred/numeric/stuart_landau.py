"""A Stuart-Landau network in floats, with its exact phase."""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from symred.network.model import Network

Array = NDArray[Any]


class StuartLandau:
    """The constants of a network without symbols. States are amplitudes A, of shape (N, M)."""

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
        entries: dict[tuple[int, int], complex] = {}
        for j, k, strength, lag, diffusive in network.links:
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

    def coupling(self, states: Array) -> Array:
        """G(A, Ā)"""
        total: Array = self.links @ states
        for k, coefficient, powers in self.monomials:
            factors = [states[j] ** p * states[j].conj() ** q for j, p, q in powers]
            total[k] += coefficient * np.prod(factors, axis=0)
        return total

    def phases(self, states: Array, epsilon: float) -> tuple[Array, Array]:
        """φ = arg A − α ln|A| and its velocity, in which the node's own dynamics leaves only ω."""
        alpha = self.alpha[:, None]
        push = epsilon * self.coupling(states) / states
        phase = np.angle(states) - alpha * np.log(abs(states))
        return phase % (2 * np.pi), self.omega[:, None] + (push.imag - alpha * push.real)
