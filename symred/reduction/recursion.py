"""The expansion in ε. With u = ln|A|, H = G / A and A = exp(iφ + u + iΦ(u)), a network is exactly

    du_k/dt = g_k(u_k) + ε Re H_k
    dφ_k/dt = ω_k + ε (Im H_k − Φ_k′(u_k) Re H_k)

Stuart-Landau has g = μ (1 − E), with E = |A|², and Φ = αu. On the torus, φ = θ + ξ(θ) and
dθ/dt = ω + Σ εⁿ Ψ⁽ⁿ⁾(θ). Only a normal form has a ξ.

Each method gives the coefficient of εⁿ in one quantity. It is computed when first asked for,
from lower orders, and kept.
"""

from collections.abc import Callable
from functools import cache, lru_cache, partial
from typing import Any, Generic

from sympy import Expr, I, Rational

from symred.algebra.modes import Mode
from symred.reduction.equations import Equations, Factor
from symred.reduction.representation import Representation, S

_KEPT = "psi xi split u Z H G past product power du bend E excess u_to"
#: In staged formulas, by (degree, winding): A itself, 1/A and |A|.
_POWER_NAMES = {(1, 1): "A", (-1, -1): "B", (1, 0): "r"}


class Recursion(Generic[S]):
    """Ψ⁽ⁿ⁾ and the torus of any node. With `slow` angles, even none, it is the normal form."""

    def __init__(
        self, equations: Equations, space: Representation[S], slow: tuple[Mode, ...] | None = None
    ) -> None:
        self.equations, self.space, self.slow = equations, space, slow
        # Caches of the instance, not of the class, so that the series are freed with it.
        for quantity in _KEPT.split():
            setattr(self, quantity, cache(getattr(self, quantity)))

    # The equations of motion

    def rate(self, k: int, n: int) -> S:
        """Order n of ε (Im H − Φ′(u) Re H). Where Φ′ = α, that is Re[−(i + α) H⁽ⁿ⁻¹⁾]."""
        node = self.equations[k]
        if node.is_damped:
            return self._number(0)
        rate = (self.space.constant(-I - node.alpha) * self.H(k, n - 1)).real()
        if node.law:
            shear = partial(self._taylor, k, node.law.shear, 1)
            rate -= self.space.dot((shear(m), self.H(k, n - 1 - m).real()) for m in range(1, n))
        return rate

    def split(self, k: int, n: int) -> tuple[S, S]:
        """Ψ⁽ⁿ⁾ + ω·∂ ξ⁽ⁿ⁾ = rate⁽ⁿ⁾ − Σ_m Σ_j Ψ_j⁽ᵐ⁾ ∂_j ξ⁽ⁿ⁻ᵐ⁾, where Ψ takes the slow modes"""
        return self.space.split(self.rate(k, n) - self._drift(self.xi, k, n), self.slow or ())

    def psi(self, k: int, n: int) -> S:
        """Ψ⁽ⁿ⁾"""
        series = self.rate(k, n) if self.slow is None else self.split(k, n)[0]
        return self.space.keep(series, "psi", k, n)

    def xi(self, k: int, n: int) -> S:
        """ξ⁽ⁿ⁾"""
        return self.space.keep(self.split(k, n)[1], "xi", k, n)

    def u(self, k: int, n: int) -> S:
        """(2μ + ω·∂) u⁽ⁿ⁾ = Re H⁽ⁿ⁻¹⁾ + (g + 2μu)⁽ⁿ⁾ − Σ_m Σ_j Ψ_j⁽ᵐ⁾ ∂_j u⁽ⁿ⁻ᵐ⁾"""
        node = self.equations[k]
        mu, drift = self.space.constant(node.mu), self._drift(self.u, k, n)
        if node.law:
            forcing = self.H(k, n - 1).real() + self._taylor(k, node.law.growth, 2, n)
        else:
            forcing = self.H(k, n - 1).real() - mu * self.excess(k, n)
        return self.space.keep(self.space.solve(k, forcing - drift), "u", k, n)

    def Z(self, k: int, n: int) -> S:
        """Damped: (ω·∂ − μ − iν) Z⁽ⁿ⁾ = G⁽ⁿ⁻¹⁾ − (β + iγ)(|Z|²Z)⁽ⁿ⁾ − Σ_m Σ_j Ψ_j⁽ᵐ⁾ ∂_j Z⁽ⁿ⁻ᵐ⁾"""
        saturation = self.space.constant(self.equations[k].saturation)
        cubic = saturation * self.power(Factor(k, 3, 1, is_damped=True), n)
        forcing = self.H(k, n - 1) - cubic - self._drift(self.Z, k, n)
        return self.space.keep(self.space.solve(k, forcing), "Z", k, n)

    def r(self, k: int, n: int) -> S:
        """r⁽ⁿ⁾, of |A| = eᵘ"""
        return self.power(Factor(k, 1, 0), n)

    # The coupling

    def H(self, k: int, n: int) -> S:
        """H⁽ⁿ⁾, of H = Σ own · G over the node's bundles"""
        series = self.space.dot(
            (self.power(bundle.own, m), self.G(k, place, n - m))
            for place, bundle in enumerate(self.equations[k].bundles)
            for m in range(n + 1)
        )
        return self.space.keep(series, "H", k, n)

    def G(self, k: int, place: int, n: int) -> S:
        """G⁽ⁿ⁾, of the sum over the sources in one bundle"""
        bundle = self.equations[k].bundles[place]
        series = self.space.couple((c, self.product(factors, n)) for c, factors in bundle.inputs)
        if bundle.delayed:
            series += self.space.recall((c, self.past(A, n), tau) for c, A, tau in bundle.delayed)
        return self.space.keep(series, "G", k, n)

    def past(self, amplitude: Factor, n: int) -> Any:
        """D⁽ⁿ⁾, of D(s) = A(t + s): ∂_s D⁽ⁿ⁾ = ω·∂ D⁽ⁿ⁾ + Σ_m Σ_j Ψ_j⁽ᵐ⁾ ∂_j D⁽ⁿ⁻ᵐ⁾"""
        drift = [(self._velocity(m), self.past(amplitude, n - m)) for m in range(1, n + 1)]
        return self.space.flow(self.power(amplitude, n), drift)

    def product(self, factors: tuple[Factor, ...], n: int) -> S:
        """Order n of a product of factors of different nodes"""
        if len(factors) <= 1:
            return self.power(factors[0], n) if factors else self._number(n == 0)
        first, rest = factors[0], factors[1:]
        return self.space.dot(
            (self.power(first, m), self.product(rest, n - m)) for m in range(n + 1)
        )

    # Functions of u

    def power(self, factor: Factor, n: int) -> S:
        """n F⁽ⁿ⁾ = Σ_m m (p u + i·winding·bend)⁽ᵐ⁾ F⁽ⁿ⁻ᵐ⁾, with p = degree + i·winding·α"""
        k, degree, winding, is_damped = factor
        if degree == winding == 0:
            return self._number(n == 0)
        if is_damped:
            return self._damped_power(factor, n)
        if n == 0:
            return self.space.harmonic(k, winding)
        node, earlier = self.equations[k], range(1, n + 1)
        p = self.space.constant(_exponent(degree, winding, node.alpha))
        total = self.space.dot((self.du(k, m), self.power(factor, n - m)) for m in earlier)
        series = p * self._number(1, n) * total
        if winding and (node.law or self.slow is not None):
            total = self.space.dot((self.bend(k, m), self.power(factor, n - m)) for m in earlier)
            series += self.space.constant(I) * self._number(winding, n) * total
        return self.space.keep(series, _POWER_NAMES.get((degree, winding), "F"), k, n)

    def du(self, k: int, n: int) -> S:
        """n u⁽ⁿ⁾"""
        return self._number(n) * self.u(k, n)

    def bend(self, k: int, n: int) -> S:
        """n (ξ + Φ(u) − αu)⁽ⁿ⁾: what arg A has beyond θ + αu"""
        angle = self._number(0) if self.slow is None else self.xi(k, n)
        if law := self.equations[k].law:
            angle += self._taylor(k, law.isochron, 2, n)
        return self._number(n) * angle

    def E(self, k: int, n: int) -> S:
        """E⁽ⁿ⁾ for n ≥ 1"""
        return self.space.keep(self._number(2) * self.u(k, n) + self.excess(k, n), "E", k, n)

    def excess(self, k: int, n: int) -> S:
        """E⁽ⁿ⁾ − 2u⁽ⁿ⁾: the sum of `power` for p = 2, without the one term that needs u⁽ⁿ⁾"""
        total = self.space.dot((self.du(k, m), self.E(k, n - m)) for m in range(1, n))
        return self.space.keep(self._number(2, n) * total, "X", k, n)

    def u_to(self, k: int, j: int, n: int) -> S:
        """(uʲ)⁽ⁿ⁾"""
        pairs = ((self.u(k, m), self.u_to(k, j - 1, n - m)) for m in range(1, n - j + 2))
        return self.u(k, n) if j == 1 else self.space.dot(pairs)

    def forget(self) -> None:
        """Free all series now, rather than at Python's next search for cycles."""
        for quantity in _KEPT.split():
            getattr(self, quantity).cache_clear()

    def _taylor(self, k: int, coefficient: Callable[[int], Expr], first: int, n: int) -> S:
        """Order n of Σ coefficient(j) · uʲ, from j = `first` on"""
        powers = range(first, n + 1)
        return self.space.dot(
            (self.space.constant(coefficient(j)), self.u_to(k, j, n)) for j in powers
        )

    def _damped_power(self, factor: Factor, n: int) -> S:
        """Order n of ZᵖZ̄^q. Each factor starts at order 1."""
        k, degree, winding, _ = factor
        if n < degree:
            return self._number(0)
        if degree == 1:
            return self.Z(k, n) if winding > 0 else self.space.conj(self.Z(k, n))
        first = Factor(k, 1, 1 if winding > 0 else -1, True)
        rest = Factor(k, degree - 1, winding - first.winding, True)
        return self.space.dot(
            (self.power(first, m), self.power(rest, n - m)) for m in range(1, n - degree + 2)
        )

    def _drift(self, quantity: Callable[[int, int], S], k: int, n: int) -> S:
        return self.space.transport((self._velocity(m), quantity(k, n - m)) for m in range(1, n))

    def _velocity(self, m: int) -> Callable[[int], S]:
        return lambda j: self.psi(j, m)

    def _number(self, numerator: int, denominator: int = 1) -> S:
        return self.space.constant(Rational(int(numerator), denominator))


@lru_cache(maxsize=256)  # SymPy's arithmetic is slow beside that of a small series
def _exponent(degree: int, winding: int, alpha: Expr) -> Expr:
    return degree + I * winding * alpha
