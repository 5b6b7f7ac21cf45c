"""The expansion in ε of dx_k/dt = f(x_k) + ε g_k(x), for any limit cycle γ.

We seek the invariant torus x_k = γ(θ_k) + y_k(θ), on which dθ/dt = ω + Σ εⁿ N⁽ⁿ⁾(θ). The true
phase is Θ(x_k) = θ_k + ξ_k(θ). With J = Df(γ) and Z = ∇Θ(γ), all that is nonlinear in y is

    F = f(γ + y) − f(γ) − J y            B = Θ(γ + y) − θ − Z·y

A normal form keeps only slow modes in N. If all are kept, ξ = 0 and N is the Ψ of the true phase.
Each method gives the coefficient of εⁿ in one quantity. It is computed when first asked for,
from lower orders, and kept.
"""

from collections.abc import Callable
from functools import cache

from symred.reduction.cycles.blocks import Blocks, dot
from symred.reduction.cycles.taylor import Polynomial, Powers
from symred.reduction.cycles.torus import CycleTorus

_KEPT = ("N_and_xi", "y", "g", "monomial")


class CycleRecursion:
    """N⁽ⁿ⁾, ξ⁽ⁿ⁾ and y⁽ⁿ⁾ of any node, on one grid."""

    def __init__(self, torus: CycleTorus) -> None:
        self.torus = torus
        self.F, self.B = cache(torus.F), cache(torus.B)
        self.gradient, self.coupling = cache(torus.gradient), cache(torus.coupling)
        # Caches of the instance, not of the class, so that the arrays are freed with it.
        for quantity in _KEPT:
            setattr(self, quantity, cache(getattr(self, quantity)))

    def velocity(self, k: int, n: int) -> Blocks:
        """N⁽ⁿ⁾ + ω·∂ξ⁽ⁿ⁾ = [∇Θ·g]⁽ⁿ⁻¹⁾ − Σ_m Σ_j N_j⁽ᵐ⁾ ∂_j ξ⁽ⁿ⁻ᵐ⁾"""
        push = dot(
            (self.order(self.gradient(k, i), m), g)
            for i in self.torus.variables
            for m in range(n)
            if (g := self.g(k, i, n - 1 - m))
        )
        return push - self.transport(lambda m: self.N_and_xi(k, m)[1], n)

    def N_and_xi(self, k: int, n: int) -> tuple[Blocks, Blocks]:
        """N⁽ⁿ⁾ is the slow modes of the velocity, and ξ⁽ⁿ⁾ the others over i l·ω."""
        return self.torus.split(self.velocity(k, n))

    def y(self, k: int, n: int) -> list[Blocks]:
        """(ω·∂ − J) y⁽ⁿ⁾ = F⁽ⁿ⁾ + g⁽ⁿ⁻¹⁾ − γ′N⁽ⁿ⁾ − Σ_m Σ_j N_j⁽ᵐ⁾ ∂_j y⁽ⁿ⁻ᵐ⁾

        with Z·y⁽ⁿ⁾ = ξ⁽ⁿ⁾ − B⁽ⁿ⁾
        """
        if not any(self.torus.nodes[k].inputs):
            return [Blocks() for _ in self.torus.variables]
        N, xi = self.N_and_xi(k, n)

        def forcing(i: int) -> Blocks:
            drift = self.torus.tangent(k, i) * N + self.transport(lambda m: self.y(k, m)[i], n)
            return self.order(self.F(k, i), n) + self.g(k, i, n - 1) - drift

        along = xi - self.order(self.B(k), n)
        return self.torus.solve(k, [forcing(i) for i in self.torus.variables], along)

    def g(self, k: int, i: int, n: int) -> Blocks:
        """g⁽ⁿ⁾, in the equation of variable i"""
        return self.order(self.coupling(k, i), n)

    def transport(self, series: Callable[[int], Blocks], n: int) -> Blocks:
        """Σ_m Σ_j N_j⁽ᵐ⁾ ∂_j series⁽ⁿ⁻ᵐ⁾"""
        return dot(
            (N, series(n - m).slope(j))
            for m in range(1, n)
            for j in series(n - m).phases()
            if (N := self.N_and_xi(j, m)[0])
        )

    def order(self, polynomial: Polynomial, n: int) -> Blocks:
        """Order n of a polynomial in y"""
        if n == 0:
            constant: Blocks = polynomial.get((), Blocks())
            return constant
        return dot((c, self.monomial(p, n)) for p, c in polynomial.items() if 0 < len(p) <= n)

    def monomial(self, powers: Powers, n: int) -> Blocks:
        """Order n of a product of components of y"""
        first, rest = powers[:1], powers[1:]
        if not rest:
            k, i = divmod(first[0], len(self.torus.variables))
            return self.y(k, n)[i]
        orders = range(1, n - len(rest) + 1)
        return dot((self.monomial(first, m), self.monomial(rest, n - m)) for m in orders)

    def forget(self) -> None:
        """Free all arrays now, rather than at Python's next search for cycles."""
        vars(self).clear()
