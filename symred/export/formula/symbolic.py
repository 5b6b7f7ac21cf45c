"""The formula as SymPy expressions."""

import re
from collections.abc import Iterable
from functools import cache, cmp_to_key, lru_cache
from typing import Any

import sympy
from sympy import Add, Basic, Expr, IndexedBase, Mul, Rational, S, Symbol

from symred.export.formula.notation import summed
from symred.expressions.text import interpret, names_in, to_text
from symred.reduction.formula.derivation import FormulaDerivation
from symred.reduction.formula.stability import Orders
from symred.reduction.formula.terms import INDICES, resolvent_text
from symred.reduction.symbolic.products import Powers, Product
from symred.support.memory import no_cycle_collection

_INDEX = {name: Symbol(name) for name in INDICES}
_FLAT_SUM = re.compile(r"\((?!.*\b[0-9]+\*\*)[\w *+-]*\)")
_SUMMAND = re.compile(r"(?:^\(| )([-+]?) ?([0-9]*)\*?([\w*]*)")
_CANONICAL = cmp_to_key(lru_cache(maxsize=65536)(Basic.compare))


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


_FUNCTIONS = {name: getattr(sympy, name) for name in ("exp", "sin", "cos", "sqrt")}
_FUNCTIONS |= {"conj": sympy.conjugate, "im": im, "re": lambda z: im(sympy.I * z)}


class MotifExpressions:
    """Converts the terms of one formula.

    They are collected and factored already, so sums and products are only put in SymPy's order:
    its search for like terms would take ten times as long as the derivation.
    """

    def __init__(self, derivation: FormulaDerivation) -> None:
        self._derivation = derivation
        self._factor, self._power = cache(self._read_factor), cache(self._read_power)
        self._summand = cache(self._read_summand)
        #: What the expressions are made of, by name.
        self.symbols = _symbols(derivation)

    @no_cycle_collection()
    def terms(self, n: int) -> list[tuple[Expr, Expr]]:
        """The coefficient and the motif of each term of Ψ⁽ⁿ⁾."""
        terms = self._derivation.terms(n)
        return [(self._product(t.coefficient), self._times(S.One, t.motif)) for t in terms]

    def psi(self, n: int) -> Expr:
        """Ψ⁽ⁿ⁾"""
        total = Add(*(coefficient * motif for coefficient, motif in self.terms(n)))
        if indices := summed(self._derivation, n):
            total = Sum(total, *((_INDEX[j], 0, self.symbols["N"] - 1) for j in indices))
        return total if self._derivation.is_real else im(total)

    def equation(self, order: int) -> Expr:
        """dφ_k/dt through this order."""
        omega, epsilon = self.symbols["omega"], self.symbols["epsilon"]
        own = omega if self._derivation.identical else omega[_INDEX["k"]]
        return Add(own, *(epsilon**n * self.psi(n) for n in range(1, order + 1)))

    def series(self, orders: Orders) -> Expr:
        """The sum over the powers of ε."""
        epsilon = self.symbols["epsilon"]
        return Add(*(epsilon**n * self._product(c) for n, c in enumerate(orders, start=1) if c))

    def _product(self, product: Product) -> Expr:
        return self._times(Rational(int(product.number.p), int(product.number.q)), product.powers())

    def _times(self, number: Expr, powers: Powers) -> Expr:
        return _ordered(Mul, number, [f for power in powers for f in self._power(power)])

    def _read_power(self, power: tuple[str, int]) -> tuple[Expr, ...]:
        text, n = power
        return Mul.make_args(self._factor(text) if n == 1 else self._factor(text) ** n)  # type: ignore[no-any-return]

    def _read_factor(self, text: str) -> Expr:
        if not _FLAT_SUM.fullmatch(text):
            values = {name: self._value(name) for name in names_in(text) if name not in _FUNCTIONS}
            return interpret(text, values, _FUNCTIONS, sympy.Integer)
        terms = [self._summand(*found) for found in _SUMMAND.findall(text)]
        return _ordered(Add, S.Zero, terms)

    def _read_summand(self, sign: str, digits: str, rest: str) -> Expr:
        number = sympy.Integer(int(sign + (digits or "1")))
        return _unchanged(Mul, number, self._power((rest, 1))) if rest else number

    def _value(self, name: str) -> Expr:
        match name.split("_"):
            case ["I" | "pi"]:
                return getattr(sympy, name)
            case ["rho", _, _]:
                return self._factor(resolvent_text(name, self._derivation.constants.mu))
            case ["Z" | "R" | "Theta" as stem, m]:
                return self.symbols[stem][int(m)]
            case [stem, nodes] if (
                isinstance(self.symbols.get(stem), IndexedBase) and nodes.isalpha()
            ):
                return self.symbols[stem][tuple(_INDEX[index] for index in nodes)]
        return Symbol(name)


def _ordered(operation: type[Expr], number: Expr, others: Iterable[Expr]) -> Expr:
    return _unchanged(operation, number, sorted(others, key=_CANONICAL))


def _unchanged(operation: type[Expr], number: Expr, others: Iterable[Expr]) -> Expr:
    """As `evaluate=False`, which takes four times as long."""
    return operation._from_args([*[number] * (number is not operation.identity), *others], True)


def _symbols(derivation: FormulaDerivation) -> dict[str, Any]:
    constants = derivation.constants
    is_polar = derivation.is_real or constants.is_polar
    names, arrays = ["epsilon", "k", *map(to_text, constants.symbols)], ["phi"]
    (names if derivation.identical else arrays).append("omega")
    if derivation.mean_field:
        arrays += ["R", "Theta"] if derivation.is_real else ["Z"]
        if constants.K is None:
            polar = (to_text(s) for value in constants.polar for s in value.free_symbols)
            names += polar if is_polar else ["K"]
    else:
        names.append("N")
        arrays += ["c", *["beta"] * (constants.beta is None)] if is_polar else [derivation.matrix]
    return {n: Symbol(n) for n in sorted(names)} | {n: IndexedBase(n) for n in arrays}
