"""The recursion in ε, for oscillators with a rotational symmetry. docs/method.md derives it.

Node k has the complex amplitude A_k, and receives the coupling ε G_k. With u = ln|A|, H = G / A and
A = exp(iφ + u + iΦ(u)), where Φ describes the isochrons, a network is exactly

    du_k/dt = g_k(u_k) + ε Re H_k
    dφ_k/dt = ω_k + ε (Im H_k − Φ_k′(u_k) Re H_k)

A Stuart-Landau oscillator has g = μ (1 − E), with E = |A|², and Φ = αu. On the invariant torus,
φ = θ + ξ(θ) and dθ/dt = ω + Σ εⁿ Ψ⁽ⁿ⁾(θ). The shift ξ is zero unless a normal form is asked for.

Each method returns the coefficient of εⁿ in one quantity of node k, as a function of the phases.
It is computed from lower orders when it is first asked for, and then cached. The drift of a
quantity f is the part of df/dt that the coupling causes: Σ_m Σ_j Ψ_j⁽ᵐ⁾ ∂_j f⁽ⁿ⁻ᵐ⁾ at order n.
"""

from collections.abc import Callable
from functools import cache, lru_cache, partial
from typing import Generic

from sympy import Expr, I, Rational

from symred.algebra.modes import Mode
from symred.reduction.equations import Equations, Factor
from symred.reduction.representation import History, Representation, S

#: The methods whose results are cached.
_CACHED = "psi xi split u Z H G past product power weighted_u phase_correction E excess u_power"
#: What staged formulas call A, 1/A and |A|, by (degree, winding). Any other power is an F.
_POWER_NAMES = {(1, 1): "A", (-1, -1): "B", (1, 0): "r"}


class Recursion(Generic[S]):
    """The phase equation Ψ⁽ⁿ⁾ and the torus of any node, at any order.

    Parameters
    ----------
    equations : Equations
        The constants and the coupling of each node.
    space : Representation
        How functions of the phases are stored.
    slow : tuple of Mode, optional
        If given, even empty, derive the normal form that keeps these angles.
    """

    def __init__(
        self, equations: Equations, space: Representation[S], slow: tuple[Mode, ...] | None = None
    ) -> None:
        self.equations, self.space, self.slow = equations, space, slow
        # Caches of the instance, not of the class, so that the series are freed with it.
        for quantity in _CACHED.split():
            setattr(self, quantity, cache(getattr(self, quantity)))

    # The equations of motion

    def rate(self, k: int, n: int) -> S:
        """Return order n of ε (Im H − Φ′(u) Re H). Where Φ′ = α, that is Re[−(i + α) H⁽ⁿ⁻¹⁾]."""
        node = self.equations[k]
        if node.is_damped:
            return self._number(0)
        rate = (self.space.constant(-I - node.alpha) * self.H(k, n - 1)).real()
        if node.law:
            shear = partial(self._taylor, k, node.law.shear, 1)
            rate -= self.space.dot((shear(m), self.H(k, n - 1 - m).real()) for m in range(1, n))
        return rate

    def split(self, k: int, n: int) -> tuple[S, S]:
        """Solve Ψ⁽ⁿ⁾ + ω·∂ ξ⁽ⁿ⁾ = rate⁽ⁿ⁾ − drift of ξ, where Ψ takes the slow modes."""
        return self.space.split(self.rate(k, n) - self._drift(self.xi, k, n), self.slow or ())

    def psi(self, k: int, n: int) -> S:
        """Return Ψ⁽ⁿ⁾, the phase equation's term of order n."""
        series = self.rate(k, n) if self.slow is None else self.split(k, n)[0]
        return self.space.store(series, "psi", k, n)

    def xi(self, k: int, n: int) -> S:
        """Return ξ⁽ⁿ⁾, the normal form's change of variables at order n."""
        return self.space.store(self.split(k, n)[1], "xi", k, n)

    def u(self, k: int, n: int) -> S:
        """Solve (2μ + ω·∂) u⁽ⁿ⁾ = Re H⁽ⁿ⁻¹⁾ + (g + 2μu)⁽ⁿ⁾ − drift of u."""
        node = self.equations[k]
        mu, drift = self.space.constant(node.mu), self._drift(self.u, k, n)
        if node.law:
            forcing = self.H(k, n - 1).real() + self._taylor(k, node.law.growth, 2, n)
        else:
            forcing = self.H(k, n - 1).real() - mu * self.excess(k, n)
        return self.space.store(self.space.solve(k, forcing - drift), "u", k, n)

    def Z(self, k: int, n: int) -> S:
        """Solve (ω·∂ − μ − iν) Z⁽ⁿ⁾ = G⁽ⁿ⁻¹⁾ − (β + iγ)(|Z|²Z)⁽ⁿ⁾ − drift of Z, if k is damped."""
        saturation = self.equations[k].saturation
        assert saturation is not None
        cubic = self.space.constant(saturation) * self.power(Factor(k, 3, 1, is_damped=True), n)
        forcing = self.H(k, n - 1) - cubic - self._drift(self.Z, k, n)
        return self.space.store(self.space.solve(k, forcing), "Z", k, n)

    def r(self, k: int, n: int) -> S:
        """Return r⁽ⁿ⁾, the term of order n in the radius |A| = eᵘ."""
        return self.power(Factor(k, 1, 0), n)

    # The coupling

    def H(self, k: int, n: int) -> S:
        """Return H⁽ⁿ⁾, where H is the sum of ε^power · own factor · G over the node's bundles."""
        series = self.space.dot(
            (self.power(bundle.own, m), self.G(k, place, n - bundle.epsilon_power - m))
            for place, bundle in enumerate(self.equations[k].bundles)
            for m in range(n - bundle.epsilon_power + 1)
        )
        return self.space.store(series, "H", k, n)

    def G(self, k: int, place: int, n: int) -> S:
        """Return G⁽ⁿ⁾, where G is the sum of the inputs in the node's bundle at `place`."""
        bundle = self.equations[k].bundles[place]
        series = self.space.couple((c, self.product(factors, n)) for c, factors in bundle.inputs)
        if bundle.delayed:
            pasts = ((c, self.past(source, n), delay) for c, source, delay in bundle.delayed)
            series += self.space.couple_delayed(pasts)
        return self.space.store(series, "G", k, n)

    def past(self, amplitude: Factor, n: int) -> History:
        """Return D⁽ⁿ⁾, where D(s) = A(t + s). It solves ∂_s D⁽ⁿ⁾ = ω·∂ D⁽ⁿ⁾ + drift of D."""
        drift = [(self._velocity(m), self.past(amplitude, n - m)) for m in range(1, n + 1)]
        return self.space.history(self.power(amplitude, n), drift)

    def product(self, factors: tuple[Factor, ...], n: int) -> S:
        """Return order n of a product of factors that belong to different nodes."""
        if len(factors) <= 1:
            return self.power(factors[0], n) if factors else self._number(n == 0)
        first, rest = factors[0], factors[1:]
        return self.space.dot(
            (self.power(first, m), self.product(rest, n - m)) for m in range(n + 1)
        )

    # Functions of u

    def power(self, factor: Factor, n: int) -> S:
        """Return F⁽ⁿ⁾, where F = |A|^degree · exp(i · winding · arg A).

        F is an exponential, so n F⁽ⁿ⁾ = Σ_m m (p u + i · winding · χ)⁽ᵐ⁾ F⁽ⁿ⁻ᵐ⁾. Here
        p = degree + i · winding · α, and χ is the `phase_correction`.
        """
        k, degree, winding, is_damped = factor
        if degree == winding == 0:
            return self._number(n == 0)
        if is_damped:
            return self._damped_power(factor, n)
        if n == 0:
            return self.space.harmonic(k, winding)
        node, earlier = self.equations[k], range(1, n + 1)
        p = self.space.constant(_exponent(degree, winding, node.alpha))
        total = self.space.dot((self.weighted_u(k, m), self.power(factor, n - m)) for m in earlier)
        series = p * self._number(1, n) * total
        if winding and (node.law or self.slow is not None):
            total = self.space.dot(
                (self.phase_correction(k, m), self.power(factor, n - m)) for m in earlier
            )
            series += self.space.constant(I) * self._number(winding, n) * total
        return self.space.store(series, _POWER_NAMES.get((degree, winding), "F"), k, n)

    def weighted_u(self, k: int, n: int) -> S:
        """Return n u⁽ⁿ⁾, as it appears in the recurrence for an exponential."""
        return self._number(n) * self.u(k, n)

    def phase_correction(self, k: int, n: int) -> S:
        """Return n χ⁽ⁿ⁾, where χ = ξ + Φ(u) − αu is the difference between arg A and θ + αu."""
        angle = self._number(0) if self.slow is None else self.xi(k, n)
        if law := self.equations[k].law:
            angle += self._taylor(k, law.isochron, 2, n)
        return self._number(n) * angle

    def E(self, k: int, n: int) -> S:
        """Return E⁽ⁿ⁾, where E = |A|² and n ≥ 1."""
        return self.space.store(self._number(2) * self.u(k, n) + self.excess(k, n), "E", k, n)

    def excess(self, k: int, n: int) -> S:
        """Return E⁽ⁿ⁾ − 2u⁽ⁿ⁾, the part of E⁽ⁿ⁾ that is known before u⁽ⁿ⁾ is."""
        total = self.space.dot((self.weighted_u(k, m), self.E(k, n - m)) for m in range(1, n))
        return self.space.store(self._number(2, n) * total, "X", k, n)

    def u_power(self, k: int, j: int, n: int) -> S:
        """Return order n of uʲ."""
        pairs = ((self.u(k, m), self.u_power(k, j - 1, n - m)) for m in range(1, n - j + 2))
        return self.u(k, n) if j == 1 else self.space.dot(pairs)

    def forget(self) -> None:
        """Free all series now, without waiting for Python's garbage collector."""
        for quantity in _CACHED.split():
            getattr(self, quantity).cache_clear()

    def _taylor(self, k: int, coefficient: Callable[[int], Expr], first: int, n: int) -> S:
        """Return order n of Σ coefficient(j) · uʲ, summed from j = `first`."""
        powers = range(first, n + 1)
        return self.space.dot(
            (self.space.constant(coefficient(j)), self.u_power(k, j, n)) for j in powers
        )

    def _damped_power(self, factor: Factor, n: int) -> S:
        """Return order n of a product of Z and its conjugate, each of which starts at order 1."""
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
        """Return order n of a quantity's drift: Σ_m Σ_j Ψ_j⁽ᵐ⁾ ∂_j quantity⁽ⁿ⁻ᵐ⁾."""
        return self.space.transport((self._velocity(m), quantity(k, n - m)) for m in range(1, n))

    def _velocity(self, m: int) -> Callable[[int], S]:
        return lambda j: self.psi(j, m)

    def _number(self, numerator: int, denominator: int = 1) -> S:
        """Return a constant fraction. `_number(n == 0)` is the term of order n in 1."""
        return self.space.constant(Rational(int(numerator), denominator))


@lru_cache(maxsize=256)  # SymPy's arithmetic is slow compared with that of a small series
def _exponent(degree: int, winding: int, alpha: Expr) -> Expr:
    exponent: Expr = degree + I * winding * alpha
    return exponent
