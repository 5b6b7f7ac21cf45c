"""The phase equation that holds for every network: its public face."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from sympy import Expr

from symred.api.exportable import Exportable, Importable
from symred.export.formula import latex, stability
from symred.export.formula.notation import subject
from symred.export.formula.symbolic import MotifExpressions
from symred.export.latex.displays import aligned
from symred.export.options import LATEX
from symred.expressions.python_values import is_whole
from symred.reduction.formula.constants import constants
from symred.reduction.formula.derivation import FormulaDerivation
from symred.reduction.formula.limits import check_size
from symred.reduction.formula.stability import FieldStability
from symred.reduction.formula.terms import INDICES
from symred.reduction.request import checked_order
from symred.support.errors import InputError
from symred.support.messages import unknown


class Formula(Importable):
    """The phase equation of node k in every network, from `formula`.

    Each part is derived when it is first needed, and kept. Expressions are in `symbols`, so that
    `expression.subs({"alpha": 0.1})` works. Node indices run from 0 to N − 1.
    """

    _SUBJECT = "formula"
    _OPTIONS = (*LATEX, "motifs", "command")

    def __init__(self, derivation: FormulaDerivation) -> None:
        self._derivation = derivation
        self._expressions = MotifExpressions(derivation)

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
        The real form has `c` and `beta` in the place of K, and `R` and `Theta` in that of Z.
        """
        return dict(self._expressions.symbols)

    def terms(self, order: int) -> list[tuple[Expr, Expr]]:
        """The pairs (coefficient, motif) of Ψ⁽ⁿ⁾: their sum, or in complex form its Im."""
        return self._expressions.terms(self._checked(order))

    def psi(self, order: int) -> Expr:
        """Ψ⁽ⁿ⁾ for n = `order`. Once N is a number, `doit` carries out its sums over nodes."""
        return self._expressions.psi(self._checked(order))

    def equation(self, order: int | None = None) -> Expr:
        """dφ_k/dt through the given order."""
        last = self.order if order is None else self._checked(order)
        return self._expressions.equation(last)

    def stability(self) -> "Stability":
        """The eigenvalues of synchrony and of incoherence, for the mean field."""
        return Stability(FieldStability(self._derivation))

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
        if not is_whole(order, 1, self.order):
            raise InputError(f"order {order!r}: this formula has orders 1 to {self.order}")
        return int(order)


class Stability(Exportable):
    """The linear stability of synchrony and of incoherence, from `Formula.stability`."""

    _SUBJECT = "stability"
    _OPTIONS = (*LATEX, "command")

    def __init__(self, stability: FieldStability) -> None:
        self._stability = stability

    @property
    def eigenvalues(self) -> dict[str, tuple[Expr, Expr]]:
        """For "synchrony" and "incoherence", the real and the imaginary part, as series in ε.

        Their symbols are `epsilon`, `alpha`, and `K_r` and `K_i` of K = K_r + i K_i.
        """
        series = MotifExpressions(self._stability.derivation).series
        return {
            state.name: (series(state.re), series(state.im)) for state in self._stability.states
        }

    @property
    def _record(self) -> FieldStability:
        return self._stability

    def __repr__(self) -> str:
        derivation = self._stability.derivation
        return f"<symred.Stability: {subject(derivation)}, order {derivation.order}>"

    def _repr_latex_(self) -> str:
        return aligned(stability.equations(self._stability))


def formula(
    order: int = 2,
    *,
    identical: bool = False,
    mean_field: bool = False,
    diffusive: bool = False,
    force: bool = False,
    form: str = "complex",
    values: Mapping[str, Any] | None = None,
) -> Formula:
    """The phase equation for G_k = Σ_j K_jk A_j, with any matrix K and any N, through ε^order.

    The oscillators have one μ, one α, and frequencies of their own.

    identical: all have one frequency; the coefficients are then polynomials in α.
    mean_field: G_k = K · mean(A), in the Kuramoto-Daido order parameters; implies `identical`.
    diffusive: A_j − A_k takes the place of A_j.
    force: accept an order that takes minutes or more.
    form: "complex", or "real" for sines and cosines.
    values: for "alpha", "mu" (else 1) and a common lag "beta"; in the mean field also "c" or "K".
    """
    if form not in ("complex", "real"):
        raise unknown("form", str(form), ("complex", "real"))
    order, mean_field = checked_order(order), bool(mean_field)
    given = constants(values, mean_field, INDICES[: 1 if mean_field else order + 1])
    derivation = FormulaDerivation(
        order, bool(identical or mean_field), mean_field, bool(diffusive), form == "real", given
    )
    check_size(derivation, force)
    return Formula(derivation)
