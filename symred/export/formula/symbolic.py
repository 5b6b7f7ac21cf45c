"""The formula as SymPy expressions."""

from functools import lru_cache
from typing import Any

import sympy
from flint import fmpq
from sympy import Expr

from symred.export.formula.notation import summed
from symred.expressions.text import interpret, names_in
from symred.reduction.formula.derivation import FormulaDerivation
from symred.reduction.formula.terms import INDICES, resolvent_text
from symred.reduction.symbolic.products import Powers

#: Whether identical, whether a mean field, and the name of the matrix.
Variant = tuple[bool, bool, str]

_INDEX = {name: sympy.Symbol(name) for name in INDICES}
_FUNCTIONS = {"exp": sympy.exp, "conj": sympy.conjugate}


class im(sympy.im):  # type: ignore[misc]
    """The imaginary part, which waits for numbers: SymPy's own would multiply everything out."""

    @classmethod
    def eval(cls, argument: Expr) -> Expr | None:
        if not argument.is_number:
            return None
        return sympy.im(argument.evalf() if argument.has(sympy.Float) else argument)

    def _eval_derivative(self, variable: Expr) -> Expr | None:
        is_complex = str(getattr(variable, "base", variable)) in ("K", "L", "Z")
        return None if is_complex else im(self.args[0].diff(variable))


class Sum(sympy.Sum):  # type: ignore[misc]
    """A sum over nodes, done term by term: SymPy's own would first try partial fractions."""

    def doit(self, **hints: Any) -> Expr:
        if not all(first.is_Integer and last.is_Integer for _, first, last in self.limits):
            return self
        total = self.function
        for index, first, last in self.limits:
            nodes = map(sympy.Integer, range(first, last + 1))
            total = sympy.Add(*(total.xreplace({index: node}) for node in nodes))
        return total


def symbols(derivation: FormulaDerivation) -> dict[str, Any]:
    """What the expressions are made of, by name."""
    return dict(_symbols(derivation.identical, derivation.mean_field, derivation.matrix))


def terms(derivation: FormulaDerivation, n: int) -> list[tuple[Expr, Expr]]:
    """The coefficient and the motif of each term of Ψ⁽ⁿ⁾."""
    variant = derivation.identical, derivation.mean_field, derivation.matrix
    return [
        (
            _product(t.coefficient.number, t.coefficient.powers(), variant),
            _product(fmpq(1), t.motif, variant),
        )
        for t in derivation.terms(n)
    ]


def psi(derivation: FormulaDerivation, n: int) -> Expr:
    """Ψ⁽ⁿ⁾"""
    total = sympy.Add(*(coefficient * motif for coefficient, motif in terms(derivation, n)))
    if derivation.mean_field:
        return im(total)
    last = symbols(derivation)["N"] - 1
    return im(Sum(total, *((_INDEX[index], 0, last) for index in summed(derivation, n))))


def equation(derivation: FormulaDerivation, order: int) -> Expr:
    """dφ_k/dt through this order."""
    named = symbols(derivation)
    omega = named["omega"] if derivation.identical else named["omega"][named["k"]]
    orders = range(1, order + 1)
    return sympy.Add(omega, *(named["epsilon"] ** n * psi(derivation, n) for n in orders))


@lru_cache
def _symbols(identical: bool, mean_field: bool, matrix: str) -> dict[str, Any]:
    named = {name: sympy.Symbol(name) for name in ("epsilon", "alpha", "omega")}
    named |= {"k": _INDEX["k"], "phi": sympy.IndexedBase("phi")}
    if mean_field:
        return named | {"K": sympy.Symbol("K"), "Z": sympy.IndexedBase("Z")}
    if not identical:
        named["omega"] = sympy.IndexedBase("omega")
    return named | {"N": sympy.Symbol("N"), matrix: sympy.IndexedBase(matrix)}


def _product(number: fmpq, factors: Powers, variant: Variant) -> Expr:
    scale = sympy.Rational(number.p, number.q)
    parts = [_factor(text, variant) ** n for text, n in factors]
    if scale != 1 and len(parts) == 1 and parts[0].is_Add:  # SymPy would multiply these two out
        return sympy.Mul(scale, parts[0], evaluate=False)
    return sympy.Mul(scale, *parts)


@lru_cache(maxsize=65536)
def _factor(text: str, variant: Variant) -> Expr:
    values = {name: _value(name, variant) for name in names_in(text) if name not in _FUNCTIONS}
    return interpret(text, values, _FUNCTIONS, sympy.Integer)


def _value(name: str, variant: Variant) -> Expr:
    named = _symbols(*variant)
    match name.split("_"):
        case ["I"]:
            return sympy.I
        case ["rho", _, _]:
            return _factor(resolvent_text(name), variant)
        case ["Z", m]:
            return named["Z"][int(m)]
        case [stem, indices]:
            return named[stem][tuple(_INDEX[index] for index in indices)]
    return named[name]
