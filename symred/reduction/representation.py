"""The operations that the recursion needs on functions of the phases."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, Protocol, Self, TypeAlias, TypeVar

from sympy import Expr

from symred.algebra.modes import Mode


class PhaseFunction(Protocol):
    """A function of the phases."""

    def __add__(self, other: Self, /) -> Self: ...

    def __sub__(self, other: Self, /) -> Self: ...

    def __mul__(self, other: Self, /) -> Self: ...

    def real(self) -> Self:
        """Return the real part."""


#: A series: a function of the phases, as one representation stores it.
S = TypeVar("S", bound=PhaseFunction)
#: A function of the phases and of a time offset s. Only the representation that made one reads it.
History: TypeAlias = Any


class Representation(Protocol[S]):
    """A way to store functions of the phases: sparse modes, a grid, rooted trees, and so on."""

    def constant(self, value: Expr) -> S:
        """Return the constant function for a number, or for an expression in real parameters."""

    def harmonic(self, k: int, winding: int) -> S:
        """Return exp(i · winding · φ_k)."""

    def dot(self, pairs: Iterable[tuple[S, S]]) -> S:
        """Return the sum of f · g over the pairs (f, g), which is zero if there are none."""

    def couple(self, inputs: Iterable[tuple[Expr, S]]) -> S:
        """Return Σ coefficient · f, which is what a node receives from its sources."""
        return self.dot((self.constant(coefficient), f) for coefficient, f in inputs)

    def transport(self, pairs: Iterable[tuple[Callable[[int], S], S]]) -> S:
        """Return the sum of Σ_j velocity(j) · ∂f/∂φ_j over real pairs (velocity, f)."""

    def solve(self, k: int, forcing: S) -> S:
        """Solve (2μ_k + ω·∂) u = forcing for a real u.

        For a damped node, solve (ω·∂ − μ_k − iν_k) Z = forcing for a complex Z.
        """

    def store(self, series: S, quantity: str, k: int, n: int) -> S:
        """Return the series in the form in which the recursion should cache it.

        The series is the term of order n in a quantity of node k, which is named as in
        `recursion.py`: "psi", "xi", "u", "Z", "H", "G", "E", "X" for the excess, or a power of A.
        """
        return series

    # The rest is optional. `choice.py` never picks a representation for work that it cannot do.

    def split(self, rate: S, slow: tuple[Mode, ...]) -> tuple[S, S]:
        """Solve N + ω·∂ ξ = rate for (N, ξ), where N has the modes that a normal form keeps."""
        raise self._unsuited()

    def conj(self, f: S) -> S:
        """Return the complex conjugate. Only damped nodes need it."""
        raise self._unsuited()

    def history(self, start: S, drift: Sequence[tuple[Callable[[int], S], History]]) -> History:
        """Solve ∂_s D = ω·∂ D + drift for D(s), with D(0) = start. Only delays need it.

        The drift is the `transport` of pairs (velocity, lower order of D).
        """
        raise self._unsuited()

    def couple_delayed(self, inputs: Iterable[tuple[Expr, History, Expr]]) -> S:
        """Return Σ coefficient · D(−delay) over triples (coefficient, D, delay)."""
        raise self._unsuited()

    def _unsuited(self) -> Exception:
        return NotImplementedError(f"{type(self).__name__} was chosen for work that it cannot do")
