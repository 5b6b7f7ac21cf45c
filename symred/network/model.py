"""What a user describes: a Stuart-Landau network, or a network of any other oscillator.

Every value is an exact SymPy expression: 0.1 is the fraction 1/10, never a `Float`. Symbols
carry no assumptions but stand for real numbers, so conjugation is `I -> -I`. Nodes are
positions 0..N-1 here, and labels only where a user sees them.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import sympy
from sympy import Expr

from symred.expressions.names import natural_order, node_tags


class Link(NamedTuple):
    """Adds `strength * exp(I*lag) * A_source` to G_target; diffusive, `A_source - A_target`."""

    source: int
    target: int
    strength: Expr
    lag: Expr
    diffusive: bool = False
    #: A_source is taken this long ago; A_target never is.
    delay: Expr = sympy.S.Zero


class Monomial(NamedTuple):
    """`coefficient * A_j**p * conj(A_j)**q * ...`, with one `(j, p, q)` per node, sorted."""

    coefficient: Expr
    powers: tuple[tuple[int, int, int], ...]


#: R = |Z| in a radial law. No parameter can have this name.
RADIUS = sympy.Symbol("|Z|")


class RadialLaw(NamedTuple):
    """dZ/dt = (growth + i · frequency) Z, both in `RADIUS`."""

    growth: Expr
    frequency: Expr


@dataclass(frozen=True)
class Network:
    """dA_k/dt = i ω_k A_k + μ_k (1 + i α_k)(1 − |A_k|²) A_k + ε G_k(A, Ā).

    Values are built from numbers, symbols, I, pi, powers, exp, sin and cos alone.
    """

    nodes: tuple[str, ...]
    omega: tuple[Expr, ...]
    alpha: tuple[Expr, ...]
    mu: tuple[Expr, ...]
    links: tuple[Link, ...] = ()
    #: The rest of G_k, by target node.
    coupling: Mapping[int, tuple[Monomial, ...]] = field(default_factory=dict)
    #: For the dimensional form, Z_k / A_k. Links and coupling then speak of Z.
    scale: tuple[Expr, ...] | None = None
    #: Numbers for symbols that were kept although the file gives them a value.
    defaults: Mapping[str, Expr] = field(default_factory=dict)
    #: Nodes with another law. Their `scale` is its stable radius R₀, and their ω, α and μ are
    #: those of the nearest Stuart-Landau oscillator: f(R₀), f′(R₀)/g′(R₀) and −R₀ g′(R₀)/2.
    radial: Mapping[int, RadialLaw] = field(default_factory=dict)
    #: (β, γ) of the nodes with dZ/dt = (μ + iω) Z − (β + iγ)|Z|² Z + ε G and μ < 0. They have no
    #: phase; their α is 0 and their `scale` 1.
    damped: Mapping[int, tuple[Expr, Expr]] = field(default_factory=dict)
    #: The last so many nodes stand for the frequencies of a periodic forcing.
    drives: int = 0
    #: What each name that was given a value stands for.
    bound: Mapping[str, Expr] = field(default_factory=dict, compare=False, repr=False)

    @cached_property
    def tags(self) -> tuple[str, ...]:
        """What stands for each node in the names of symbols."""
        return node_tags(self.nodes)

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        """The names of the symbols that are left."""
        values = {*self.omega, *self.alpha, *self.mu, *(self.scale or ())}
        written = (value for link in self.links for value in (link.strength, link.lag, link.delay))
        values.update(value for value in written if not value.is_Rational)
        values.update(term.coefficient for terms in self.coupling.values() for term in terms)
        values.update(v for law in (*self.radial.values(), *self.damped.values()) for v in law)
        names = {symbol.name for value in values for symbol in value.free_symbols}
        return natural_order(names - {RADIUS.name})

    def monomials(self, k: int) -> tuple[Monomial, ...]:
        """G_k in the dimensionless amplitudes A: links and coupling, like terms merged.

        What arrives with a delay is not among them, but in `delayed`.
        """
        merged: dict[tuple[tuple[int, int, int], ...], list[Expr]] = {}
        for coefficient, powers in self._written(k):
            if self.scale is not None:
                units = sympy.Mul(*(self.scale[j] ** (p + q) for j, p, q in powers))
                coefficient *= units / self.scale[k]
            merged.setdefault(powers, []).append(coefficient)
        terms = (Monomial(sympy.Add(*parts), powers) for powers, parts in sorted(merged.items()))
        return tuple(term for term in terms if term.coefficient != 0)

    def delayed(self, k: int) -> Iterator[tuple[Expr, int, Expr]]:
        """The rest of G_k: (coefficient, j, delay) for each coefficient · A_j(t − delay)."""
        for j, _, strength, lag, _, delay in self._links_into.get(k, ()):
            if delay != 0 and strength != 0:
                units = self.scale[j] / self.scale[k] if self.scale else 1
                yield strength * sympy.exp(sympy.I * lag) * units, j, delay

    def _written(self, k: int) -> Iterator[Monomial]:
        for link in self._links_into.get(k, ()):
            weight = link.strength * sympy.exp(sympy.I * link.lag)
            if link.delay == 0:
                yield Monomial(weight, ((link.source, 1, 0),))
            if link.diffusive:
                yield Monomial(-weight, ((k, 1, 0),))
        yield from self.coupling.get(k, ())

    @cached_property
    def _links_into(self) -> dict[int, list[Link]]:
        links: dict[int, list[Link]] = {}
        for link in self.links:
            links.setdefault(link.target, []).append(link)
        return links


@dataclass(frozen=True)
class GeneralNetwork:
    """dy_k/dt = f_k(y_k) + ε g_k(y_1, ..., y_N), for any limit-cycle oscillator."""

    nodes: tuple[str, ...]
    #: The names of one oscillator's variables, such as ("x", "v").
    variables: tuple[str, ...]
    #: f_k for each node, one expression per variable, in the symbols `x`, `v`.
    flow: tuple[tuple[Expr, ...], ...]
    #: g_k for each node, one expression per variable, in the symbols `x_<tag>`, `v_<tag>`.
    coupling: tuple[tuple[Expr, ...], ...]
    #: For each node, where to start looking for its cycle.
    initial: tuple[tuple[Expr, ...], ...] | None = None
    #: The last so many nodes stand for a forcing: their first two variables are cos νt and sin νt.
    drives: int = 0

    @cached_property
    def tags(self) -> tuple[str, ...]:
        """What stands for each node in the names of symbols."""
        return node_tags(self.nodes)

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        """The names of the symbols that are left, besides the variables."""
        rows = (*self.flow, *self.coupling, *(self.initial or ()))
        names = {symbol.name for row in rows for value in row for symbol in value.free_symbols}
        state = {f"{variable}_{tag}" for variable in self.variables for tag in self.tags}
        return natural_order(names - state - set(self.variables))
