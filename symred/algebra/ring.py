"""The operations that a Fourier series needs from its coefficients."""

from collections.abc import Sequence
from typing import Protocol, TypeVar

from sympy import Expr

#: A coefficient.
C = TypeVar("C")


class Ring(Protocol[C]):
    """Arithmetic on complex coefficients. Zero is written `None`, so it is never stored."""

    #: Whether the coefficients are formulas. A formula must hold for all values of its symbols, so
    #: it may not divide by a difference that could be zero.
    writes_formulas: bool = False

    def constant(self, value: Expr) -> C | None:
        """Return the coefficient for a number, or for an expression in real symbols."""

    def resolvent(self, damping: Expr, frequencies: Sequence[tuple[int, Expr]]) -> C:
        """Return 1 / (damping + i Σ index · frequency). The denominator must not be zero."""

    def dot(self, pairs: Sequence[tuple[C, C]]) -> C | None:
        """Return the sum of the products a · b over the pairs (a, b)."""

    def conj(self, a: C) -> C:
        """Return the complex conjugate."""

    def times_i(self, a: C, index: int) -> C:
        """Return i · index · a, which is what a derivative does to a Fourier coefficient."""

    def label(self, a: C, name: str) -> None:
        """Suggest a name for a coefficient. Only a ring that writes formulas uses it."""
        return
