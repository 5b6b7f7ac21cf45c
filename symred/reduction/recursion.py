"""The expansion in ε. With u = ln|A|, E = |A|² and H = G / A, the network is exactly

    du_k/dt = μ_k (1 − E_k) + ε Re H_k
    dφ_k/dt = ω_k + ε (Im H_k − α_k Re H_k)

Each method gives the coefficient of εⁿ in one quantity. It is computed when first asked for,
from lower orders, and kept.
"""

from collections.abc import Callable
from functools import cache, lru_cache
from typing import Generic

from sympy import Expr, I, Rational

from symred.reduction.equations import Equations, Factor
from symred.reduction.representation import Representation, S

_KEPT = ("psi", "u", "H", "G", "E", "excess", "power", "product", "du")
#: In staged formulas, by (degree, winding): A itself, 1/A and |A|.
_POWER_NAMES = {(1, 1): "A", (-1, -1): "B", (1, 0): "r"}


class Recursion(Generic[S]):
    """Ψ⁽ⁿ⁾ and r⁽ⁿ⁾ of any node, in the given representation."""

    def __init__(self, equations: Equations, space: Representation[S]) -> None:
        self.equations = equations
        self.space = space
        # Caches of the instance, not of the class, so that the series are freed with it.
        for quantity in _KEPT:
            setattr(self, quantity, cache(getattr(self, quantity)))

    def psi(self, k: int, n: int) -> S:
        """Ψ⁽ⁿ⁾ = Im H⁽ⁿ⁻¹⁾ − α Re H⁽ⁿ⁻¹⁾ = Re[−(i + α) H⁽ⁿ⁻¹⁾]"""
        projection = self.space.constant(-I - self.equations[k].alpha)
        return self.space.keep((projection * self.H(k, n - 1)).real(), "psi", k, n)

    def u(self, k: int, n: int) -> S:
        """(2μ + ω·∂) u⁽ⁿ⁾ = Re H⁽ⁿ⁻¹⁾ − μ (E⁽ⁿ⁾ − 2u⁽ⁿ⁾) − Σ_m Σ_j Ψ_j⁽ᵐ⁾ ∂_j u⁽ⁿ⁻ᵐ⁾"""
        mu = self.space.constant(self.equations[k].mu)
        drift = self.space.transport((self._velocity(m), self.u(k, n - m)) for m in range(1, n))
        forcing = self.H(k, n - 1).real() - mu * self.excess(k, n) - drift
        return self.space.keep(self.space.solve(k, forcing), "u", k, n)

    def r(self, k: int, n: int) -> S:
        """r⁽ⁿ⁾, of |A| = eᵘ"""
        return self.power(Factor(k, 1, 0), n)

    def H(self, k: int, n: int) -> S:
        """H⁽ⁿ⁾, of H = Σ own · G over the node's drives"""
        series = self.space.dot(
            (self.power(drive.own, m), self.G(k, place, n - m))
            for place, drive in enumerate(self.equations[k].drives)
            for m in range(n + 1)
        )
        return self.space.keep(series, "H", k, n)

    def G(self, k: int, place: int, n: int) -> S:
        """G⁽ⁿ⁾, of the sum over the sources in one drive"""
        drive = self.equations[k].drives[place]
        series = self.space.couple((c, self.product(factors, n)) for c, factors in drive.inputs)
        return self.space.keep(series, "G", k, n)

    def product(self, factors: tuple[Factor, ...], n: int) -> S:
        """Order n of a product of factors of different nodes"""
        if len(factors) <= 1:
            return self.power(factors[0], n) if factors else self._number(n == 0)
        first, rest = factors[0], factors[1:]
        return self.space.dot(
            (self.power(first, m), self.product(rest, n - m)) for m in range(n + 1)
        )

    def power(self, factor: Factor, n: int) -> S:
        """n F⁽ⁿ⁾ = p Σ_m m u⁽ᵐ⁾ F⁽ⁿ⁻ᵐ⁾, of F = exp(i·winding·φ + p u), p = degree + i·winding·α"""
        k, degree, winding = factor
        if n == 0:
            return self.space.wave(k, winding)
        if degree == winding == 0:
            return self._number(0)
        p = self.space.constant(_exponent(degree, winding, self.equations[k].alpha))
        total = self.space.dot((self.du(k, m), self.power(factor, n - m)) for m in range(1, n + 1))
        name = _POWER_NAMES.get((degree, winding), "F")
        return self.space.keep(p * self._number(1, n) * total, name, k, n)

    def E(self, k: int, n: int) -> S:
        """E⁽ⁿ⁾ for n ≥ 1"""
        return self.space.keep(self._number(2) * self.u(k, n) + self.excess(k, n), "E", k, n)

    def excess(self, k: int, n: int) -> S:
        """E⁽ⁿ⁾ − 2u⁽ⁿ⁾: the sum of `power` for p = 2, without the one term that needs u⁽ⁿ⁾"""
        total = self.space.dot((self.du(k, m), self.E(k, n - m)) for m in range(1, n))
        return self.space.keep(self._number(2, n) * total, "X", k, n)

    def du(self, k: int, n: int) -> S:
        """n u⁽ⁿ⁾"""
        return self._number(n) * self.u(k, n)

    def forget(self) -> None:
        """Free all series now, rather than at Python's next search for cycles."""
        for quantity in _KEPT:
            getattr(self, quantity).cache_clear()

    def _velocity(self, m: int) -> Callable[[int], S]:
        return lambda j: self.psi(j, m)

    def _number(self, numerator: int, denominator: int = 1) -> S:
        return self.space.constant(Rational(int(numerator), denominator))


@lru_cache(maxsize=256)  # SymPy's arithmetic is slow beside that of a small series
def _exponent(degree: int, winding: int, alpha: Expr) -> Expr:
    return degree + I * winding * alpha
