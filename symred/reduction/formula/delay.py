"""One delay τ on all links of identical oscillators, for trees and for the mean field alike.

With equal frequencies, each order of the past amplitude is D(s) = exp(iωs) Σ_p sᵖ D_p: a rotation
times a polynomial in the time s. The recursion's equation for the past then gives D_(p+1) from the
D_p of lower orders. At s = −τ the rotation is one more lag on the link, and the coefficients of
the phase equation become polynomials in τ.
"""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Sequence

from sympy import Expr, Rational

from symred.reduction.representation import Representation, S


class CommonDelay(Representation[S]):
    """The two operations for delays. A past amplitude is the list of its D_p."""

    @abstractmethod
    def minus_delay(self) -> S:
        """Return the constant −τ."""

    @abstractmethod
    def amplitude_drift(self, velocity: S, amplitude: S) -> S:
        """Return Σ_j velocity_j ∂_j amplitude, for a real velocity and a complex amplitude."""

    @abstractmethod
    def delayed_input(self, amplitude: S) -> S:
        """Return Σ_j K_jk exp(−iωτ) amplitude_j."""

    def history(self, start: S, drift: Sequence[tuple[Callable[[int], S], list[S]]]) -> list[S]:
        """Integrate the drift of lower orders over s, power by power."""
        past = [start]
        for p in range(len(drift)):
            # One generic node stands for all, so each has the velocity of node 0.
            rates = (self.amplitude_drift(v(0), lower[p]) for v, lower in drift if p < len(lower))
            factor = self.constant(Rational(1, p + 1))
            past.append(self.dot((factor, rate) for rate in rates))
        return past

    def couple_delayed(self, inputs: Iterable[tuple[Expr, list[S], Expr]]) -> S:
        """Return what arrives over the delayed links. The generic node has one such input."""
        ((_, past, _),) = inputs
        return self.delayed_input(self.one_delay_ago(past))

    def one_delay_ago(self, past: list[S]) -> S:
        """Return Σ_p (−τ)ᵖ D_p, which is D(−τ) without its rotation."""
        total = past[-1]
        for coefficient in reversed(past[:-1]):
            total = coefficient + self.minus_delay() * total
        return total
