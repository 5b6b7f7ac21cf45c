"""The terms, tables and eigenvalues of a general formula for Stuart-Landau oscillators."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from flint import fmpq_poly
from sympy import Expr

from symred.expressions.products import Atom, Powers, Product, name, total
from symred.expressions.sympy_text import to_text
from symred.results.formula.variant import FormulaVariant

#: The coefficients of ε, ε², and so on. None stands for zero.
Orders = list[Product | None]


class MotifLink(NamedTuple):
    """A link of a motif, between two node indices."""

    source: str
    target: str
    conjugated: bool
    #: Whether it comes from the term −A_k of a delayed diffusive link. It then has no phases.
    is_loss: bool = False


class MotifTerm(NamedTuple):
    """ε^order · Σ coefficient · motif over the sources of the links; in complex form, Im of that.

    The motif is a product of links or of order parameters, and last a function of the phases.
    """

    order: int
    coefficient: Product
    motif: Powers
    #: The Fourier mode l, as pairs of a node index and an integer other than zero.
    mode: tuple[tuple[str, int], ...]
    links: tuple[MotifLink, ...] = ()


class TableRow(NamedTuple):
    """One line of a table in a generated module: a motif, and its coefficient."""

    #: The motif, in the notation that the comment above the module's table explains.
    words: tuple[str, ...]
    #: A polynomial in iα for each power of the delay, from 0.
    polynomials: tuple[fmpq_poly, ...]


class ModuleTables(NamedTuple):
    """The tables of a generated module: for its phase velocity, its `state`, and a delay."""

    velocity: list[TableRow]
    state: list[TableRow]
    past: list[TableRow]
    #: The highest order of `state`.
    state_order: int


@dataclass(frozen=True)
class GeneralFormula(FormulaVariant):
    """A variant with the parts that one output needs. A module needs no terms, only tables."""

    #: The terms of Ψ⁽ⁿ⁾, by n.
    phase: Mapping[int, tuple[MotifTerm, ...]] = field(default_factory=dict)
    tables: ModuleTables | None = None

    def terms(self, n: int) -> tuple[MotifTerm, ...]:
        """Return the terms of Ψ⁽ⁿ⁾."""
        return self.phase[n]

    def resolvents(self) -> dict[str, str]:
        """Return the formula of each resolvent that the terms name, simple ones first."""
        terms = (term for terms in self.phase.values() for term in terms)
        factors = {factor for term in terms for _, factor in term.coefficient.factors}
        names = {str(rho) for factor in factors for rho in factor.names() if rho.startswith("rho_")}
        in_order = sorted(names, key=lambda rho: (len(rho), rho))
        return {rho: resolvent_text(rho, self.constants.mu) for rho in in_order}


class StateSeries(NamedTuple):
    """One state of the mean field: its frequency minus ω, and its critical eigenvalue."""

    name: str
    frequency: Orders
    re: Orders
    im: Orders


class FieldStability(NamedTuple):
    """The linear stability of the mean field, to the order of its formula."""

    variant: FormulaVariant
    #: Synchrony and incoherence.
    states: tuple[StateSeries, StateSeries]

    @property
    def parameters(self) -> list[str]:
        """The names in the eigenvalues."""
        constants, delay = self.variant.constants, self.variant.delay
        values: Iterable[Expr] = constants.alpha, constants.mu, constants.cartesian
        if delay is not None:
            values = *values, constants.omega, delay
        return sorted({str(symbol) for value in values for symbol in value.free_symbols})


def resolvent_text(resolvent: str, mu: Expr) -> str:
    """Return the formula of a resolvent: rho_jj_kl is 1 / (2μ + i (2ω_j − ω_k − ω_l))."""
    _, added, subtracted = resolvent.split("_")
    mode = [*Counter(added).items(), *((j, -n) for j, n in Counter(subtracted).items())]
    return f"1/({to_text(2 * mu)} + I*({total(multiples(mode, 'omega')).bare_text()}))"


def multiples(mode: Iterable[tuple[str, int]], stem: str) -> list[Product]:
    """List the summands of l·φ, or of l times other names with this stem. Positive ones lead."""
    ordered = sorted(mode, key=lambda pair: pair[1] < 0)
    return [name(f"{stem}_{index}").scaled(n) for index, n in ordered if n]


@lru_cache(maxsize=4096)
def is_real(factor: Atom) -> bool:
    """Return whether a factor of a coefficient is free of i and of resolvents."""
    return not any(each == "I" or each.startswith("rho_") for each in factor.names())
