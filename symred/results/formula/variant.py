"""Which formula is meant: its order, its kind of coupling, and the values of its constants."""

from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

from sympy import Add, Expr, I, S, Symbol, cos, sin

ALPHA, BETA, STRENGTH, OMEGA = map(Symbol, ("alpha", "beta", "c", "omega"))
#: The names of a tree's vertices: the root, and then the source of each link in turn.
INDICES = "kjlmpqsvwxyz"


class Constants(NamedTuple):
    """The values that all nodes or all links share."""

    alpha: Expr = ALPHA
    mu: Expr = S.One
    #: The common lag. None leaves each link its own.
    beta: Expr | None = None
    #: These two belong to the mean field, whose K is c · exp(iβ). None means no value was given.
    c: Expr | None = None
    K: Expr | None = None
    #: The common frequency. It enters the terms only through a delay.
    omega: Expr = OMEGA

    @property
    def given(self) -> dict[str, Expr]:
        """The constants that differ from their defaults, by name."""
        return {k: v for k, v in self._asdict().items() if v != self._field_defaults[k]}

    @property
    def is_polar(self) -> bool:
        """Whether a value calls for c and β in the place of K."""
        return self.beta is not None or self.c is not None

    @property
    def polar(self) -> tuple[Expr, Expr]:
        """The mean field's c and β."""
        return STRENGTH if self.c is None else self.c, BETA if self.beta is None else self.beta

    @property
    def cartesian(self) -> Expr:
        """The mean field's K as x + iy."""
        if self.is_polar:
            c, beta = self.polar
            return Add(c * cos(beta), I * c * sin(beta))
        return Symbol("K_r") + I * Symbol("K_i") if self.K is None else self.K


@dataclass(frozen=True)
class FormulaVariant:
    """The options of `symred.formula`, checked. Templates see these fields in `result`."""

    order: int
    identical: bool = False
    mean_field: bool = False
    diffusive: bool = False
    #: Whether the terms have sines and cosines in the place of exponentials.
    is_real: bool = False
    constants: Constants = field(default_factory=Constants)
    #: The delay of all links, if they have one.
    delay: Expr | None = None

    @property
    def has_self_links(self) -> bool:
        """Whether the terms treat diffusive coupling as one more link from each node to itself.

        That fails with a delay, since the term −A_k of a diffusive link is not delayed.
        """
        return self.diffusive and not self.mean_field and self.delay is None

    @property
    def matrix(self) -> str:
        """The name of the matrix in the terms: K, or L if it includes those self-links."""
        return "L" if self.has_self_links else "K"

    @property
    def parameters(self) -> set[str]:
        """The names of the symbols in the constants and in the delay."""
        values = [value for value in (*self.constants, self.delay) if value is not None]
        return {str(symbol) for value in values for symbol in value.free_symbols}

    def summed_indices(self, n: int) -> list[str]:
        """List the node indices over which every term of order n is summed."""
        return [] if self.mean_field else list(INDICES[1 : n + 1])

    def as_keywords(self) -> dict[str, Any]:
        """Return these fields by name, to start a record that extends them."""
        return {each.name: getattr(self, each.name) for each in fields(FormulaVariant)}
