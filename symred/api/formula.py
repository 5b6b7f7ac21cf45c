"""The phase equation that holds for every network: its public face."""

from dataclasses import replace
from typing import Any

from sympy import Expr

from symred.api.exportable import Exportable
from symred.export.formula import latex, symbolic
from symred.export.formula.notation import subject
from symred.reduction.formula.derivation import FormulaDerivation
from symred.reduction.formula.limits import check_size
from symred.reduction.request import checked_order, is_count
from symred.support.errors import InputError


class Formula(Exportable):
    """The phase equation of node k in every network, from `formula`.

    Each part is derived when it is first needed, and kept. Expressions are in `symbols`, so that
    `expression.subs({"alpha": 0.1})` works. Node indices run from 0 to N − 1.
    """

    _SUBJECT = "formula"
    _OPTIONS = ("motifs", "standalone", "two_column", "templates", "command")

    def __init__(self, derivation: FormulaDerivation) -> None:
        self._derivation = derivation

    @property
    def order(self) -> int:
        """The highest power of ε."""
        return self._derivation.order

    @property
    def symbols(self) -> dict[str, Any]:
        """The symbols and arrays of the expressions, by name.

        All variants have `epsilon`, `alpha`, `omega`, `k` and the array `phi`. With a coupling
        matrix there are `N` and `K[source, target]`, or the diffusive `L`; `omega` is an array
        unless the oscillators are identical. The mean field has the number `K` and the array `Z`.
        """
        return symbolic.symbols(self._derivation)

    def terms(self, order: int) -> list[tuple[Expr, Expr]]:
        """The pairs (coefficient, motif) of Ψ⁽ⁿ⁾ = Im Σ coefficient · motif, for n = `order`."""
        return symbolic.terms(self._derivation, self._checked(order))

    def psi(self, order: int) -> Expr:
        """Ψ⁽ⁿ⁾ for n = `order`. Once N is a number, `doit` carries out its sums over nodes."""
        return symbolic.psi(self._derivation, self._checked(order))

    def equation(self, order: int | None = None) -> Expr:
        """dφ_k/dt through the given order."""
        last = self.order if order is None else self._checked(order)
        return symbolic.equation(self._derivation, last)

    @property
    def _record(self) -> FormulaDerivation:
        return self._derivation

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Formula) and self._derivation == other._derivation

    def __hash__(self) -> int:
        return hash(self._derivation)

    def __reduce__(self) -> tuple[type["Formula"], tuple[FormulaDerivation]]:
        return Formula, (replace(self._derivation),)

    def __repr__(self) -> str:
        return f"<symred.Formula: {subject(self._derivation)}, order {self.order}>"

    def _repr_latex_(self) -> str:
        return latex.display(self._derivation)

    def _checked(self, order: int) -> int:
        if not is_count(order) or order > self.order:
            raise InputError(f"order {order!r}: this formula has orders 1 to {self.order}")
        return int(order)


def formula(
    order: int = 2,
    *,
    identical: bool = False,
    mean_field: bool = False,
    diffusive: bool = False,
    force: bool = False,
) -> Formula:
    """The phase equation for G_k = Σ_j K_jk A_j, with any matrix K and any N, through ε^order.

    The oscillators have μ = 1, one α, and frequencies of their own.

    identical: all have one frequency; the coefficients are then polynomials in α.
    mean_field: G_k = K · mean(A), in the Kuramoto-Daido order parameters; implies `identical`.
    diffusive: A_j − A_k takes the place of A_j.
    force: accept an order that takes minutes or more.
    """
    identical = bool(identical or mean_field)
    derivation = FormulaDerivation(
        checked_order(order), identical, bool(mean_field), bool(diffusive)
    )
    check_size(derivation, force)
    return Formula(derivation)
