"""The formula as SymPy expressions."""

from collections.abc import Callable, Iterable
from functools import cache, cmp_to_key, lru_cache
from typing import Any

import sympy
from sympy import Add, Basic, Expr, IndexedBase, Mul, Rational, S, Symbol

from symred.expressions.products import Atom, Powers, Product
from symred.results.formula.terms import MotifTerm, Orders, resolvent_text
from symred.results.formula.variant import INDICES, FormulaVariant
from symred.support.memory import no_cycle_collection

_INDEX = {name: Symbol(name) for name in INDICES}
#: Sorts operands as SymPy would, so that equal expressions compare equal.
_CANONICAL = cmp_to_key(lru_cache(maxsize=65536)(Basic.compare))


class im(sympy.im):
    """The imaginary part, which waits for numbers: SymPy's own would multiply everything out."""

    @classmethod
    def eval(cls, argument: Expr) -> Expr | None:
        """Evaluate a number, and leave anything else as it is."""
        if not argument.is_number:
            return None
        value: Expr = sympy.im(argument.evalf() if argument.has(sympy.Float) else argument)
        return value

    def _eval_derivative(self, variable: Expr) -> Expr | None:
        is_complex = str(getattr(variable, "base", variable)) in ("K", "L", "Z")
        return None if is_complex else im(self.args[0].diff(variable))


class Sum(sympy.Sum):
    """A sum over nodes, done term by term: SymPy's own would first try partial fractions."""

    def doit(self, **hints: Any) -> Expr:
        """Carry out the sum, if its limits are integers."""
        if not all(first.is_Integer and last.is_Integer for _, first, last in self.limits):
            return self
        total: Expr = self.function
        for index, first, last in self.limits:
            nodes = map(sympy.Integer, range(int(first), int(last) + 1))
            total = sympy.Add(*(total.xreplace({index: node}) for node in nodes))
        return total


#: What each head of an `Atom` stands for.
_OPERATIONS: dict[str, Callable[..., Expr]] = {
    "+": Add,
    "^": sympy.Pow,
    "exp": sympy.exp,
    "sin": sympy.sin,
    "cos": sympy.cos,
    "sqrt": sympy.sqrt,
    "conj": sympy.conjugate,
    "im": im,
    "re": lambda z: im(sympy.I * z),
}


class MotifExpressions:
    """Converts the terms of one formula.

    They are collected and factored already, so sums and products are only put in SymPy's order:
    its search for like terms would take ten times as long as the derivation.
    """

    def __init__(self, variant: FormulaVariant) -> None:
        self._variant = variant
        self._atom, self._factors = cache(self._new_atom), cache(self._combined_factors)
        #: What the expressions are made of, by name.
        self.symbols = _symbols(variant)

    @no_cycle_collection()
    def pairs(self, terms: Iterable[MotifTerm]) -> list[tuple[Expr, Expr]]:
        """Return the coefficient and the motif of each term."""
        return [(self._product(t.coefficient), self._as_written(S.One, t.motif)) for t in terms]

    def psi(self, n: int, terms: Iterable[MotifTerm]) -> Expr:
        """Return Ψ⁽ⁿ⁾, from its terms."""
        total = Add(*(coefficient * motif for coefficient, motif in self.pairs(terms)))
        if indices := self._variant.summed_indices(n):
            limits = ((_INDEX[j], 0, self.symbols["N"] - 1) for j in indices)
            total = Sum(total, *limits)  # type: ignore[no-untyped-call]
        return total if self._variant.is_real else im(total)

    def equation(self, psi: Iterable[Expr]) -> Expr:
        """Return dφ_k/dt, from Ψ⁽¹⁾, Ψ⁽²⁾ and so on."""
        variant, epsilon = self._variant, self.symbols["epsilon"]
        omega = variant.constants.omega if variant.identical else self.symbols["omega"][_INDEX["k"]]
        return Add(omega, *(epsilon**n * each for n, each in enumerate(psi, start=1)))

    def series(self, orders: Orders) -> Expr:
        """Return the sum over the powers of ε."""
        epsilon = self.symbols["epsilon"]
        return Add(*(epsilon**n * self._product(c) for n, c in enumerate(orders, start=1) if c))

    def _product(self, product: Product) -> Expr:
        return self._as_written(_number_of(product), product.powers())

    def _as_written(self, number: Expr, powers: Powers) -> Expr:
        """Return a product whose factors are sorted, but not combined."""
        factors = [f for power in powers for f in self._factors((power,))]
        return _unevaluated(Mul, number, sorted(factors, key=_CANONICAL))

    def _combined_factors(self, powers: Powers) -> tuple[Expr, ...]:
        """Return the factors that SymPy itself makes of a product."""
        product = Mul(*(self._atom(atom) ** n for atom, n in powers))
        return Mul.make_args(product) if powers else ()

    def _new_atom(self, atom: Atom) -> Expr:
        """Convert a name, a call, or a sum in brackets."""
        if not atom.head:
            return self._value(atom)
        if atom.head == "+" and all(map(_is_monomial, atom.parts)):
            terms = [
                _unevaluated(Mul, _number_of(t), self._factors(t.powers())) for t in atom.parts
            ]
            return _unevaluated(Add, S.Zero, sorted(terms, key=_CANONICAL))
        operands = (Mul(_number_of(part), *self._factors(part.powers())) for part in atom.parts)
        return _OPERATIONS[atom.head](*operands)

    def _value(self, name: str) -> Expr:
        """Return what a name stands for: a constant, a resolvent, an array's entry or a symbol."""
        value: Expr
        match name.split("_"):
            case ["I"]:
                value = sympy.I
            case ["pi"]:
                value = sympy.pi
            case ["rho", _, _]:
                value = self._atom(Atom(f"({resolvent_text(name, self._variant.constants.mu)})"))
            case ["Z" | "R" | "Theta" as stem, m]:
                value = self.symbols[stem][int(m)]
            case [stem, nodes] if (
                isinstance(self.symbols.get(stem), IndexedBase) and nodes.isalpha()
            ):
                value = self.symbols[stem][tuple(_INDEX[index] for index in nodes)]
            case _:
                value = Symbol(str(name))
        return value


def _number_of(product: Product) -> Expr:
    number: Expr = Rational(int(product.number.p), int(product.number.q))
    return number


def _is_monomial(term: Product) -> bool:
    """Return whether a term has only plain names, so that no other term of its sum is like it."""
    return all(not atom.head and not atom.startswith("rho_") for _, atom in term.factors)


def _unevaluated(operation: type[Add] | type[Mul], number: Expr, others: Iterable[Expr]) -> Expr:
    """Return the sum or the product of a number and these operands, exactly as they are."""
    operands = list(others) if number is operation.identity else [number, *others]
    return operation(*operands, evaluate=False)


def _symbols(variant: FormulaVariant) -> dict[str, Any]:
    """Return the symbols and the arrays that the expressions of this variant contain, by name."""
    constants = variant.constants
    is_polar = variant.is_real or constants.is_polar
    names, arrays = ["epsilon", "k", *variant.parameters], ["phi"]
    if not variant.identical:
        names.remove("omega")
        arrays.append("omega")
    if variant.mean_field:
        arrays += ["R", "Theta"] if variant.is_real else ["Z"]
        if constants.K is None:
            polar = (str(s) for value in constants.polar for s in value.free_symbols)
            names += polar if is_polar else ["K"]
    else:
        names.append("N")
        arrays += ["c"] if is_polar else [variant.matrix]
        if is_polar and constants.beta is None:
            arrays.append("beta")
    return {n: Symbol(n) for n in sorted(names)} | {n: IndexedBase(n) for n in arrays}
