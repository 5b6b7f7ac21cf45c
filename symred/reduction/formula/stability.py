"""Synchrony and incoherence in the mean field, from Ψ = Im Σ C · Π Z_m · exp(i · winding · φ_k).

A spread of the phases around synchrony leaves every Z_m at 1 to first order, so its eigenvalue
is Re Σ winding · C. Around incoherence, where every Z_m is 0, only the terms C Z_1 exp(−iφ_k) act,
and dZ_1/dt = Σ C Z_1 / 2 in the frame that turns with the phases.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from flint import fmpq, fmpq_poly
from sympy import I

from symred.expressions.text import to_text
from symred.reduction.formula.coefficients import real_parts
from symred.reduction.formula.derivation import FormulaDerivation
from symred.reduction.formula.mean_field import FieldProduct
from symred.reduction.symbolic.products import Product, monomial
from symred.support.errors import InputError

#: The coefficients of ε, ε², …; None is zero.
Orders = list[Product | None]


class Linearisation(NamedTuple):
    """One state: its frequency less ω, and the two parts of the eigenvalue that decides."""

    name: str
    frequency: Orders
    re: Orders
    im: Orders


@dataclass(frozen=True)
class FieldStability:
    """The linear stability of the mean field, to the order of its formula."""

    derivation: FormulaDerivation

    def __post_init__(self) -> None:
        if not self.derivation.mean_field:
            raise InputError("--stability needs --mean-field; for one network, use 'symred states'")

    @property
    def parameters(self) -> list[str]:
        """The names in the eigenvalues."""
        constants = self.derivation.constants
        values = constants.alpha, constants.mu, constants.cartesian
        return sorted({to_text(symbol) for value in values for symbol in value.free_symbols})

    @cached_property
    def states(self) -> tuple[Linearisation, Linearisation]:
        """Synchrony and incoherence."""
        slope, _ = self._sum(lambda a: a.winding)
        growth = self._sum(lambda a: fmpq(1, 2) * (a.fields == (1,)))
        return (
            Linearisation("synchrony", self._sum(lambda _: 1)[1], slope, [None] * len(slope)),
            Linearisation("incoherence", self._sum(lambda a: not a.fields)[1], *growth),
        )

    def _sum(self, weight: Callable[[FieldProduct], int | fmpq]) -> tuple[Orders, Orders]:
        """The real and the imaginary part of Σ weight · C."""
        constants = self.derivation.constants
        K, parts = constants.cartesian, []
        for n in range(1, self.derivation.order + 1):
            sums: dict[int, fmpq_poly] = defaultdict(fmpq_poly)
            for product, polynomial in self.derivation.phase_monomials(n).items():
                sums[product.conjugated] += polynomial * weight(product)
            summands = [(p, K ** (n - q) * K.xreplace({I: -I}) ** q) for q, p in sums.items()]
            scale = monomial(constants.mu ** (1 - n))
            parts.append([x and x.times(scale) for x in real_parts(summands, constants.alpha)])
        return [x for x, _ in parts], [y for _, y in parts]
