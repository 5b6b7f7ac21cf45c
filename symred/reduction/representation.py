"""All that the recursion asks of the algebra beneath it."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, Protocol, Self, TypeVar

from sympy import Expr

from symred.algebra.modes import Mode


class PhaseFunction(Protocol):
    """A function of the phases."""

    def __add__(self, other: Self, /) -> Self: ...

    def __sub__(self, other: Self, /) -> Self: ...

    def __mul__(self, other: Self, /) -> Self: ...

    def real(self) -> Self:
        """The real part."""


S = TypeVar("S", bound=PhaseFunction)


class Representation(Protocol[S]):
    """A way to hold functions of the phases: sparse modes, a grid, rooted trees, and so on."""

    def constant(self, value: Expr) -> S:
        """A number, or an expression in real parameters."""

    def harmonic(self, k: int, winding: int) -> S:
        """exp(i · winding · φ_k)."""

    def dot(self, pairs: Iterable[tuple[S, S]]) -> S:
        """Σ f · g, which is zero for no pairs."""

    def couple(self, inputs: Iterable[tuple[Expr, S]]) -> S:
        """Σ coefficient · f: what a node receives from its sources."""
        return self.dot((self.constant(coefficient), f) for coefficient, f in inputs)

    def transport(self, pairs: Iterable[tuple[Callable[[int], S], S]]) -> S:
        """Σ Σ_j velocity(j) · ∂f/∂φ_j over pairs (velocity, f) of real functions."""

    def solve(self, k: int, forcing: S) -> S:
        """The u with (2μ_k + ω·∂) u = forcing, which is real; for a damped node, its Z."""

    def keep(self, series: S, quantity: str, k: int, n: int) -> S:
        """Called on each series that the recursion stores, with the name that it has there."""
        return series

    # A representation that lacks one of the following is not chosen for the work that needs it.

    def split(self, rate: S, slow: tuple[Mode, ...]) -> tuple[S, S]:
        """For a normal form: the N and ξ with N + ω·∂ ξ = rate, where N has the kept modes."""
        raise self._unsuited()

    def conj(self, f: S) -> S:
        """For damped nodes: the complex conjugate."""
        raise self._unsuited()

    def flow(self, start: S, drift: Sequence[tuple[Callable[[int], S], Any]]) -> Any:
        """For delays: the D(s) with D(0) = start and ∂_s D = ω·∂ D + `transport` of earlier D."""
        raise self._unsuited()

    def recall(self, inputs: Iterable[tuple[Expr, Any, Expr]]) -> S:
        """For delays: Σ coefficient · D(−delay) over triples (coefficient, D, delay)."""
        raise self._unsuited()

    def _unsuited(self) -> Exception:
        return NotImplementedError(f"{type(self).__name__} was chosen for work that it cannot do")
