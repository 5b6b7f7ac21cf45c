"""`formula`: the phase equation that holds for every network."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from sympy import Expr, IndexedBase, Symbol

from symred.api.exportable import Exportable, Importable
from symred.export.formula import data, latex, stability
from symred.export.formula.notation import subject
from symred.export.formula.symbolic import MotifExpressions
from symred.export.options import FORMULA_STYLE, LATEX, Options
from symred.expressions.python_values import is_integer
from symred.reduction.formula.constants import checked_constants
from symred.reduction.formula.derivation import FormulaDerivation
from symred.reduction.formula.limits import check_size
from symred.reduction.formula.stability import field_stability
from symred.reduction.formula.tables import module_tables
from symred.reduction.request import checked_order
from symred.results.formula.terms import FieldStability, GeneralFormula
from symred.results.formula.variant import INDICES, FormulaVariant
from symred.support.errors import InputError
from symred.support.messages import unknown
from symred.support.spelling import option
from symred.support.tables import data_frame

if TYPE_CHECKING:
    from pandas import DataFrame

_FORMS = ("complex", "real")


class Formula(Importable):
    """The phase equation of node k in every network of Stuart-Landau oscillators.

    `formula` returns it. The equation is dφ_k/dt = ω_k + Σ εⁿ Ψ_k⁽ⁿ⁾. Each Ψ⁽ⁿ⁾ is a sum of terms,
    and each term is a coefficient times a *motif*: a product of n links that lead to node k, with
    a function of their phases. Each order is derived when it is first needed, and kept.

    `render` and `save` write the formula, `module` gives it as numpy functions, and `psi`,
    `equation` and `terms` as SymPy expressions. Jupyter typesets it.

    Examples
    --------
    >>> import symred
    >>> result = symred.formula(2, identical=True)
    >>> result
    <symred.Formula: any network of identical Stuart-Landau oscillators, order 2>
    >>> f = result.module().vector_field(0.1, [[0, 1], [1, 0]], omega=1.0, alpha=0.0)
    >>> f(0, [0.0, 0.0])
    array([1., 1.])
    """

    _SUBJECT = "formula"
    _OPTIONS = (*LATEX, *FORMULA_STYLE, "motifs", "command")

    def __init__(self, variant: FormulaVariant) -> None:
        self._variant = variant
        self._derivation = FormulaDerivation(variant)
        self._expressions = MotifExpressions(variant)

    @property
    def order(self) -> int:
        """The highest power of ε."""
        return self._variant.order

    @property
    def symbols(self) -> dict[str, Symbol | IndexedBase]:
        """The symbols and arrays of the SymPy expressions, by name.

        All variants have `epsilon`, `alpha`, `omega`, `k` and the array `phi`. With a coupling
        matrix there are `N` and `K[source, target]`, or the diffusive `L`; `omega` is an array
        unless the oscillators are identical. The mean field has the number `K` and the array `Z`.
        The real form has `c` and `beta` in the place of K, and `R` and `Theta` in that of Z.
        Node indices run from 0 to N − 1.
        """
        return dict(self._expressions.symbols)

    def terms(self, order: int) -> list[tuple[Expr, Expr]]:
        """Return the terms of one order.

        Parameters
        ----------
        order : int
            The n of Ψ⁽ⁿ⁾, from 1 to `order`.

        Returns
        -------
        list of (sympy.Expr, sympy.Expr)
            The coefficient and the motif of each term. Ψ⁽ⁿ⁾ is the sum of their products, over
            all nodes for every index but k. In complex form it is the imaginary part of that sum.

        Examples
        --------
        >>> import symred
        >>> symred.formula(2, identical=True).terms(2)[0]
        ((alpha**2 + 1)/4, exp(I*(-phi[k] + phi[l]))*K[j, k]*K[l, j])
        """
        return self._expressions.pairs(self._derivation.terms(self._checked(order)))

    def psi(self, order: int) -> Expr:
        """Return Ψ⁽ⁿ⁾, the coefficient of εⁿ in dφ_k/dt.

        Parameters
        ----------
        order : int
            The n of Ψ⁽ⁿ⁾, from 1 to `order`.

        Returns
        -------
        sympy.Expr
            An expression in `symbols`. Once N is a number, `doit` carries out its sums over nodes.

        Examples
        --------
        >>> import symred
        >>> symred.formula(1, mean_field=True, form="real").psi(1).subs({"alpha": 0})
        c*sin(beta + Theta[1] - phi[k])*R[1]
        """
        n = self._checked(order)
        return self._expressions.psi(n, self._derivation.terms(n))

    def equation(self, order: int | None = None) -> Expr:
        """Return the right-hand side of the phase equation, ω_k + Σ εⁿ Ψ_k⁽ⁿ⁾.

        Parameters
        ----------
        order : int, optional
            The highest power of ε. The default is the formula's `order`.

        Returns
        -------
        sympy.Expr
            An expression in `symbols`.

        Examples
        --------
        >>> import symred
        >>> symred.formula(1, mean_field=True, form="real", values={"alpha": 0}).equation()
        c*epsilon*sin(beta + Theta[1] - phi[k])*R[1] + omega
        """
        last = self.order if order is None else self._checked(order)
        return self._expressions.equation(map(self.psi, range(1, last + 1)))

    def stability(self) -> "Stability":
        """Return the eigenvalues of synchrony and of incoherence in the mean field.

        Returns
        -------
        Stability
            Both eigenvalues as series in ε, to the order of this formula.

        Raises
        ------
        InputError
            If this is the formula for a coupling matrix. Use `states` on one network instead.

        Examples
        --------
        >>> import symred
        >>> field = symred.formula(1, mean_field=True, values={"K": 1})
        >>> field.stability().eigenvalues["synchrony"]
        (-epsilon, 0)
        """
        return Stability(field_stability(self._derivation))

    def to_frame(self) -> "DataFrame":
        """Return the terms as a table. This needs pandas.

        Returns
        -------
        pandas.DataFrame
            One row for each term, with the columns of the CSV: `order`, `sum` (the indices that
            are summed over), and `coefficient` and `motif` as Python expressions. The formulas of
            any resolvents are in ``attrs["definitions"]``.

        Examples
        --------
        >>> import symred
        >>> symred.formula(2, mean_field=True).to_frame()["coefficient"][0]
        '(1 - I*alpha)'
        """
        frame = data_frame(data.columns(self._record))
        frame.attrs["definitions"] = self._record.resolvents()
        return frame

    @property
    def _record(self) -> GeneralFormula:
        return self._derivation.record()

    def _record_for(self, format: str, options: Options) -> GeneralFormula:
        if format != "numpy":
            return self._record
        if self._variant.constants.given:
            raise InputError(
                f"{option('values')} is not for a module, whose functions take the values as "
                "arguments"
            )
        # The built-in templates need no terms, which are many more than the rows of the tables.
        record = (
            self._record if options.templates else GeneralFormula(**self._variant.as_keywords())
        )
        return replace(record, tables=module_tables(self._derivation))

    def __eq__(self, other: object) -> bool:
        """Return whether both were asked for with the same options."""
        return isinstance(other, Formula) and self._variant == other._variant

    def __hash__(self) -> int:
        """Return the hash of the options."""
        return hash(self._variant)

    def __reduce__(self) -> tuple[type["Formula"], tuple[FormulaVariant]]:
        """Pickle the options alone, since the terms are derived again on demand."""
        return Formula, (self._variant,)

    def __repr__(self) -> str:
        """Name the networks and the order."""
        return f"<symred.Formula: {subject(self._variant)}, order {self.order}>"

    def _repr_latex_(self) -> str:
        return latex.display(self._derivation.record(enough_terms=latex.NOTEBOOK_TERMS))

    def _checked(self, order: int) -> int:
        if not is_integer(order, 1, self.order):
            raise InputError(f"order {order!r}: this formula has orders 1 to {self.order}")
        return int(order)


class Stability(Exportable):
    """The linear stability of synchrony and of incoherence in the mean field.

    `Formula.stability` returns it. `render` and `save` write it as a table, JSON, CSV or LaTeX, and
    Jupyter typesets it.

    Examples
    --------
    >>> import symred
    >>> symred.formula(2, mean_field=True).stability()
    <symred.Stability: Stuart-Landau oscillators in a mean field, order 2>
    """

    _SUBJECT = "stability"
    _OPTIONS = (*LATEX, *FORMULA_STYLE, "command")

    def __init__(self, stability: FieldStability) -> None:
        self._stability = stability

    @property
    def eigenvalues(self) -> dict[str, tuple[Expr, Expr]]:
        """For "synchrony" and "incoherence", the real and the imaginary part as series in ε.

        Their symbols are `epsilon`, `alpha`, and `K_r` and `K_i` of K = K_r + i K_i, unless the
        formula has values for them. A state is stable where the real part is negative.
        """
        series = MotifExpressions(self._stability.variant).series
        return {
            state.name: (series(state.re), series(state.im)) for state in self._stability.states
        }

    def to_frame(self) -> "DataFrame":
        """Return the coefficients of all series as a table. This needs pandas.

        Returns
        -------
        pandas.DataFrame
            One row for each coefficient that is not zero, with the columns of the CSV: `state`,
            `quantity` ("frequency", "re" or "im"), `order`, and `coefficient` as a Python
            expression.

        Examples
        --------
        >>> import symred
        >>> list(symred.formula(1, mean_field=True).stability().to_frame()["quantity"])
        ['frequency', 're', 're', 'im']
        """
        return data_frame(stability.columns(self._stability))

    @property
    def _record(self) -> FieldStability:
        return self._stability

    def __repr__(self) -> str:
        """Name the networks and the order."""
        variant = self._stability.variant
        return f"<symred.Stability: {subject(variant)}, order {variant.order}>"

    def _repr_latex_(self) -> str:
        return stability.display(self._stability)


def formula(
    order: int = 2,
    *,
    identical: bool = False,
    mean_field: bool = False,
    diffusive: bool = False,
    force: bool = False,
    form: str = "complex",
    values: Mapping[str, str | float | Expr] | None = None,
    delay: str | float | Expr | None = None,
) -> Formula:
    """Derive the phase equation of Stuart-Landau oscillators on every network at once.

    The oscillators obey::

        dA_k/dt = iω_k A_k + μ(1 + iα)(1 − |A_k|²)A_k + ε G_k,    G_k = Σ_j K_jk A_j

    The result holds for any complex matrix K and any number of nodes. For one particular network
    use `derive`, and for any other oscillator `coupling_functions`.

    Parameters
    ----------
    order : int, default 2
        The highest power of ε. Without `force` it is at most 5, or 8 with `identical`, or 10 with
        `mean_field`. A delay lowers these limits.
    identical : bool, default False
        Give all oscillators one frequency. The coefficients are then polynomials in α.
    mean_field : bool, default False
        Couple all to all, G_k = K · mean(A), and write the result in the Kuramoto-Daido order
        parameters Z_m = mean(exp(imφ)). This implies `identical`.
    diffusive : bool, default False
        Couple through A_j − A_k in the place of A_j.
    force : bool, default False
        Accept an order that takes minutes or more.
    form : {"complex", "real"}, default "complex"
        Write the terms with exponentials, or with sines and cosines.
    values : dict, optional
        Numbers or expressions for "alpha", "mu" (otherwise 1) and a common lag "beta". The mean
        field also takes its strength "c", or "K" itself, and a delay the frequency "omega".
    delay : str or float, optional
        One delay τ for all links, such as "tau" or 0.5, so that a link brings A_j(t − τ). The A_k
        of a diffusive link is not delayed. It needs `identical` or `mean_field`.

    Returns
    -------
    Formula
        The equation, ready to print, to save, or to evaluate on a given matrix.

    Raises
    ------
    InputError
        If an option is invalid, or the order too high.

    Examples
    --------
    >>> import symred
    >>> print(symred.formula(1, identical=True, delay="tau").render().splitlines()[-1])
      + (1 - iα)   K_jk exp(i(φ_j - φ_k - ω τ))
    """
    if form not in _FORMS:
        raise unknown("form", str(form), _FORMS)
    order, mean_field, identical = checked_order(order), bool(mean_field), bool(identical)
    if delay is not None and not (identical or mean_field):
        raise InputError(
            f"{option('delay')} needs {option('identical', True)} or {option('mean_field', True)}; "
            "for unequal frequencies, use 'symred derive' on one network"
        )
    indices = INDICES[:1] if mean_field else INDICES[: order + 1]
    constants, checked_delay = checked_constants(values, delay, mean_field, indices)
    variant = FormulaVariant(
        order,
        identical=identical or mean_field,
        mean_field=mean_field,
        diffusive=bool(diffusive),
        is_real=form == "real",
        constants=constants,
        delay=checked_delay,
    )
    check_size(variant, force)
    return Formula(variant)
