"""The expansion in ε of dx_k/dt = f(x_k) + ε g_k(x), for any limit cycle γ.

We seek the invariant torus x_k = γ(θ_k) + y_k(θ), on which dθ/dt = ω + Σ εⁿ N⁽ⁿ⁾(θ). The true
phase is Θ(x_k) = θ_k + ξ_k(θ). With J = Df(γ) and Z = ∇Θ(γ), all that is nonlinear in y is

    F = f(γ + y) − f(γ) − J y            B = Θ(γ + y) − θ − Z·y

A normal form keeps only slow modes in N. If all are kept, ξ = 0 and N is the Ψ of the true phase.
Each method gives the coefficient of εⁿ in one quantity. It is computed when first asked for,
from lower orders, and kept.

The coupling g may be a polynomial in ε too. Its Taylor polynomial then takes ε for one more
component of y, whose series is just ε¹.
"""

from collections.abc import Callable, Iterator
from functools import cache

from symred.reduction.cycles.blocks import Blocks, dot
from symred.reduction.cycles.cost import Originals
from symred.reduction.cycles.polynomials import Orders
from symred.reduction.cycles.taylor import Powers
from symred.reduction.cycles.torus import EPSILON_NUMBER, CycleTorus

_CACHED_METHODS = ("N_and_xi", "y", "g")


class CycleRecursion:
    """N⁽ⁿ⁾, ξ⁽ⁿ⁾ and y⁽ⁿ⁾ of any node k, on one grid.

    Those that `originals` names are not derived, but are renumbered views of another node's.
    """

    def __init__(self, torus: CycleTorus, originals: Originals) -> None:
        self._originals = originals
        self.torus, self.variables = torus, torus.variables
        self.F, self.B = cache(torus.F), cache(torus.B)
        self.gradient, self.coupling = cache(torus.gradient), cache(torus.coupling)
        # Caches of the instance, not of the class, so that the arrays are freed with it.
        for method in _CACHED_METHODS:
            setattr(self, method, cache(getattr(self, method)))
        self._orders = Orders(self._component)
        #: Velocities that were asked for, until a higher order splits them.
        self._unsplit: dict[tuple[int, int], Blocks] = {}

    def velocity(self, k: int, n: int) -> Blocks:
        """Return N⁽ⁿ⁾ + ω·∂ξ⁽ⁿ⁾ = [∇Θ·g]⁽ⁿ⁻¹⁾ − Σ_m Σ_j N_j⁽ᵐ⁾ ∂_j ξ⁽ⁿ⁻ᵐ⁾."""

        def response(orders: Orders) -> list[Blocks]:
            pairs = (
                (orders.of(self.gradient(k, i), m), orders.here(g))
                for m in range(n)
                for i, g in enumerate(self.g(k, n - 1 - m))
                if g
            )
            return [dot(pairs)]

        (gradient_times_g,) = self._pointwise(response, k, n)
        velocity = gradient_times_g - self.transport(lambda m: self.N_and_xi(k, m)[1], n)
        if n < self.torus.order:
            self._unsplit[k, n] = velocity
        return velocity

    def velocity_factors(self, k: int, n: int) -> Iterator[tuple[Blocks, Blocks]]:
        """Yield pairs whose products sum to [∇Θ·g]⁽ⁿ⁻¹⁾, each with fewer phases than that has.

        For like oscillators, the slow modes of this sum are N⁽ⁿ⁾, since the transport has none.
        """
        order_of = self._orders.of
        # Each term of g_i is a cofactor times its last component of y. That component is the second
        # factor of a pair, and the rest joins ∇Θ in the first. The keys are its number, and i.
        cofactors: dict[int, dict[int, dict[Powers, Blocks]]] = {}
        for i in self.variables:
            if constant := order_of(self.coupling(k, i), 0):
                yield order_of(self.gradient(k, i), n - 1), constant
            for powers, coefficient in self.coupling(k, i).items():
                if powers:
                    terms = cofactors.setdefault(powers[-1], {}).setdefault(i, {})
                    terms[powers[:-1]] = coefficient
        for number, by_variable in cofactors.items():
            for last in range(1, n):
                if y := self._component(number, last):
                    pairs = (
                        (order_of(self.gradient(k, i), m), order_of(cofactor, n - 1 - last - m))
                        for i, cofactor in by_variable.items()
                        for m in range(n - last)
                    )
                    yield dot(pairs), y

    def N_and_xi(self, k: int, n: int) -> tuple[Blocks, Blocks]:
        """Return N⁽ⁿ⁾, the slow modes of the velocity, and ξ⁽ⁿ⁾, the others divided by i l·ω."""
        if (k, n) in self._originals:
            original, numbers = self._originals[k, n]
            N, xi = self.N_and_xi(original, n)
            return N.renumbered(numbers), xi.renumbered(numbers)
        velocity = self._unsplit.get((k, n)) or self.velocity(k, n)
        self._unsplit.pop((k, n), None)
        return self.torus.split(velocity)

    def y(self, k: int, n: int) -> list[Blocks]:
        """Return y⁽ⁿ⁾, by variable. It solves these two equations.

        (ω·∂ − J) y⁽ⁿ⁾ = F⁽ⁿ⁾ + g⁽ⁿ⁻¹⁾ − γ′N⁽ⁿ⁾ − Σ_m Σ_j N_j⁽ᵐ⁾ ∂_j y⁽ⁿ⁻ᵐ⁾

        Z·y⁽ⁿ⁾ = ξ⁽ⁿ⁾ − B⁽ⁿ⁾
        """
        if not any(self.torus.nodes[k].inputs):
            return [Blocks() for _ in self.variables]
        if (k, n) in self._originals:
            original, numbers = self._originals[k, n]
            return [component.renumbered(numbers) for component in self.y(original, n)]
        N, xi = self.N_and_xi(k, n)

        def nonlinear(orders: Orders) -> list[Blocks]:
            polynomials = *(self.F(k, i) for i in self.variables), self.B(k)
            return [orders.of(polynomial, n) for polynomial in polynomials]

        def y_component(i: int) -> Callable[[int], Blocks]:
            return lambda m: self.y(k, m)[i]

        *forcing, B = self._pointwise(nonlinear, k, n)
        for i, g in enumerate(self.g(k, n - 1)):
            drift = self.torus.tangent(k, i) * N + self.transport(y_component(i), n)
            forcing[i] += g - drift
        return self.torus.solve(k, forcing, xi - B)

    def g(self, k: int, n: int) -> list[Blocks]:
        """Return g⁽ⁿ⁾, by variable."""
        return self._pointwise(
            lambda orders: [orders.of(self.coupling(k, i), n) for i in self.variables], k, n + 1
        )

    def transport(self, series: Callable[[int], Blocks], n: int) -> Blocks:
        """Return Σ_m Σ_j N_j⁽ᵐ⁾ ∂_j series⁽ⁿ⁻ᵐ⁾."""
        return dot(
            (N, series(n - m).derivative(j))
            for m in range(1, n)
            for j in series(n - m).phases()
            if (N := self.N_and_xi(j, m)[0])
        )

    def forget(self) -> None:
        """Free all arrays now, rather than at the next run of Python's garbage collector."""
        vars(self).clear()

    def _pointwise(self, formula: Callable[[Orders], list[Blocks]], k: int, n: int) -> list[Blocks]:
        """Evaluate a formula in the orders of y below n, for the equation of node k."""
        return self._orders.evaluate(formula, self.y(k, n - 1) if n > 1 else [])

    def _component(self, number: int, n: int) -> Blocks:
        """Return order n of the component of y with this number."""
        if number == EPSILON_NUMBER:
            return Blocks.of((), 1.0) if n == 1 else Blocks()
        k, i = divmod(number, len(self.variables))
        return self.y(k, n)[i]
