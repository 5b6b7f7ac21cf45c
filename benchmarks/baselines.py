"""symred's own recursion on the libraries and data structures that one would try first."""

from collections.abc import Sequence
from functools import cache
from types import ModuleType
from typing import Any

import sympy
from sympy import Expr

from symred.algebra.ring import Ring


class Expanding(Ring[Any]):
    """Polynomials that SymPy or symengine keeps expanded, in links, resolvents and α."""

    def __init__(self, library: ModuleType) -> None:
        self._library = library
        self.meanings: dict[Expr, Any] = {}
        self._conjugates = {sympy.I: -sympy.I} if library is sympy else {}

    def constant(self, value: Expr) -> Any:
        if value.has(sympy.exp):
            return self._symbol(value)
        return self._library.sympify(value) if value != 0 else None

    def resolvent(self, damping: Expr, frequencies: Sequence[tuple[int, Expr]]) -> Any:
        value = 1 / (damping + sympy.I * sum(index * omega for index, omega in frequencies))
        return self._symbol(value) if frequencies else self.constant(value)

    def dot(self, pairs: Sequence[tuple[Any, Any]]) -> Any:
        total = self._library.expand(self._library.Add(*(a * b for a, b in pairs)))
        return None if total == 0 else total

    def conj(self, a: Any) -> Any:
        if self._library is sympy:
            return a.xreplace(self._conjugates)
        # symengine holds i inside its numbers, where no substitution finds it.
        terms = self._library.expand(a).xreplace(self._conjugates).as_coefficients_dict()
        conjugate = self._library.conjugate
        if a.is_Number:
            return conjugate(a)
        return self._library.Add(*(conjugate(number) * rest for rest, number in terms.items()))

    def times_i(self, a: Any, index: int) -> Any:
        return self._library.I * index * a

    def _symbol(self, value: Expr) -> Any:
        value = value.expand() if value.has(sympy.exp) else 1 / (1 / value).expand()
        if value not in self.meanings:
            plain, bar = (self._library.Symbol(f"{s}{len(self.meanings)}") for s in "zZ")
            self.meanings |= {value: plain, value.xreplace({sympy.I: -sympy.I}): bar}
            self._conjugates |= {plain: bar, bar: plain}
        return self.meanings[value]


class ComplexNumbers(Ring[complex]):
    """With sparse modes: dictionaries of Python complex numbers, for any network."""

    def __init__(self) -> None:
        self._number = cache(complex)

    def constant(self, value: Expr) -> complex | None:
        return self._number(value) or None

    def resolvent(self, damping: Expr, frequencies: Sequence[tuple[int, Expr]]) -> complex:
        detuning = sum(index * self._number(omega) for index, omega in frequencies)
        return 1 / (self._number(damping) + 1j * detuning)

    def dot(self, pairs: Sequence[tuple[complex, complex]]) -> complex:
        return sum([a * b for a, b in pairs])

    def conj(self, a: complex) -> complex:
        return a.conjugate()

    def times_i(self, a: complex, index: int) -> complex:
        return 1j * index * a
