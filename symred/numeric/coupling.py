"""The coupling G(A, Ā) of a Stuart-Landau network in floats: links and other monomials."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import sympy
from scipy import sparse

from symred.network.model import Network
from symred.support.arrays import BoolArray, ComplexArray, FloatArray, InexactArray, IntArray

#: The factors A_j^p · conj(A_j)^q of a monomial, as one (j, p, q) for each node in it.
Powers = tuple[tuple[int, int, int], ...]


class Links(NamedTuple):
    """Links as columns. Each adds weight · A_source(t − delay) to G_target."""

    target: IntArray
    source: IntArray
    weight: ComplexArray
    delay: FloatArray

    def matrix(self, entries: InexactArray, nodes: int) -> sparse.csr_array:
        """Return the matrix [target, source] with one of these entries for each link."""
        return sparse.csr_array((entries, (self.target, self.source)), shape=(nodes, nodes))

    def where(self, chosen: BoolArray) -> "Links":
        """Return the chosen links."""
        return Links(
            self.target[chosen], self.source[chosen], self.weight[chosen], self.delay[chosen]
        )

    @classmethod
    def joined(cls, *parts: "Links") -> "Links":
        """Return the links of all the parts."""
        return cls(*map(np.concatenate, zip(*parts, strict=True)))


class Monomial(NamedTuple):
    """A term of G_target that is not a link."""

    target: int
    coefficient: complex
    powers: Powers


class Coupling:
    """G in the dimensionless amplitudes A = Z / scale. Amplitudes are by node and point.

    `number` converts an exact value of the network to a float.
    """

    def __init__(
        self, network: Network, scale: FloatArray, number: Callable[[sympy.Expr], complex]
    ) -> None:
        links = _links(network, scale, number)
        #: The links without a delay. They include what diffusive links subtract.
        self.instant = links.where(links.delay == 0)
        self.delayed = links.where(links.delay != 0)
        #: The part of G from links without a delay is `matrix @ A`.
        self.matrix = self.instant.matrix(self.instant.weight, len(scale))
        self.monomials = [
            Monomial(k, number(coefficient) * _modulus(powers, scale) / scale[k], powers)
            for k, terms in network.coupling.items()
            for coefficient, powers in terms
        ]

    def __call__(self, amplitudes: ComplexArray) -> ComplexArray:
        """Return G without the delayed links."""
        total: ComplexArray = self.matrix @ amplitudes
        for k, coefficient, powers in self.monomials:
            factors = [amplitudes[j] ** p * amplitudes[j].conj() ** q for j, p, q in powers]
            total[k] += coefficient * np.prod(factors, axis=0)
        return total

    def expressions(self, amplitudes: list[sympy.Expr]) -> list[sympy.Expr]:
        """Return G without the delayed links, expanded, for amplitudes such as y0 + i y1."""
        links = zip(self.instant.target, self.instant.source, self.instant.weight, strict=True)
        terms = [Monomial(k, weight, ((j, 1, 0),)) for k, j, weight in links] + self.monomials
        total: list[sympy.Expr] = [sympy.S.Zero] * len(amplitudes)
        for k, coefficient, powers in terms:
            factors = (
                amplitudes[j] ** p * sympy.conjugate(amplitudes[j]) ** q for j, p, q in powers
            )
            total[k] += sympy.expand(complex(coefficient) * sympy.Mul(*factors))
        return total

    def bounds(self, sizes: FloatArray) -> FloatArray:
        """Return a bound on each |G_k| where the amplitudes have these sizes."""
        total = np.zeros(len(sizes))
        for links in (self.instant, self.delayed):
            np.add.at(total, links.target, abs(links.weight) * sizes[links.source])
        for k, coefficient, powers in self.monomials:
            total[k] += abs(coefficient) * _modulus(powers, sizes)
        return total

    @property
    def is_symmetric(self) -> bool:
        """Whether G rotates with the amplitudes when they all rotate by the same angle."""
        return all(sum(p - q for _, p, q in term.powers) == 1 for term in self.monomials)

    @property
    def harmonics(self) -> int:
        """The highest harmonic of any one phase in G_k / A_k on the cycles; at least 1."""
        indices = (p - q - (j == k) for k, _, powers in self.monomials for j, p, q in powers)
        return max([1, *map(abs, indices)])


def _modulus(powers: Powers, sizes: FloatArray) -> float:
    """Return the modulus of a monomial where the amplitudes have these sizes."""
    return float(np.prod([sizes[j] ** (p + q) for j, p, q in powers]))


def _links(network: Network, scale: FloatArray, number: Callable[[sympy.Expr], complex]) -> Links:
    """Return the non-zero links. A diffusive one becomes a plain link and a self-link."""
    links = network.links
    target = np.array([link.target for link in links], dtype=int)
    source = np.array([link.source for link in links], dtype=int)
    is_diffusive = np.array([link.diffusive for link in links], dtype=bool)
    strength = np.array([number(link.strength) for link in links], dtype=complex)
    lag = np.array([number(link.lag) for link in links], dtype=complex)
    delay = np.array([number(link.delay).real for link in links], dtype=float)
    weight = strength * np.exp(1j * lag)
    incoming = Links(target, source, weight * scale[source] / scale[target], delay)
    outgoing = Links(target, target, -weight * is_diffusive, np.zeros_like(delay))
    both = Links.joined(incoming, outgoing)
    return both.where(both.weight != 0)
