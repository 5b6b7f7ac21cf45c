"""All that a Fourier series asks of its coefficients."""

from collections.abc import Sequence
from typing import Protocol, TypeVar

from sympy import Expr

C = TypeVar("C")


class Ring(Protocol[C]):
    """Complex coefficients. Zero is not among them: it is `None`, and so is never stored."""

    #: Whether values are put in later, so that a form must suit all of them.
    writes_formulas: bool = False

    def constant(self, value: Expr) -> C | None:
        """A number, or an expression in real symbols."""

    def resolvent(self, damping: Expr, frequencies: Sequence[tuple[int, Expr]]) -> C:
        """1 / (damping + i Σ index · frequency), whose denominator is not zero."""

    def dot(self, pairs: Sequence[tuple[C, C]]) -> C | None:
        """Σ a · b."""

    def conj(self, a: C) -> C:
        """The complex conjugate."""

    def times_i(self, a: C, index: int) -> C:
        """i · index · a: what a derivative does to a coefficient."""

    def label(self, a: C, name: str) -> None:
        """Offer a name for a coefficient. Only a ring that writes formulas has a use for it."""
        return
