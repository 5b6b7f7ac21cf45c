"""symred's own recursion on the libraries and data structures that one would try first."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from types import ModuleType
from typing import Any, Self

import sympy
from sympy import Expr

from symred.algebra.ring import Ring
from symred.reduction.equations import Equations
from symred.reduction.representation import Representation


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

    def turn(self, a: Any, index: int) -> Any:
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

    def turn(self, a: complex, index: int) -> complex:
        return 1j * index * a


class Terms(dict[tuple[int, int], complex]):
    """A series in φ₁ − φ₂ and φ₃ − φ₂, as a dictionary of Python complex numbers."""

    def __add__(self, other: Self) -> "Terms":
        return Terms({m: self.get(m, 0) + other.get(m, 0) for m in self.keys() | other.keys()})

    def __sub__(self, other: Self) -> "Terms":
        return Terms({m: self.get(m, 0) - other.get(m, 0) for m in self.keys() | other.keys()})

    def __mul__(self, other: Self) -> "Terms":
        return _dot([(self, other)])

    def real(self) -> "Terms":
        half = Terms({mode: a / 2 for mode, a in self.items()})
        return half + Terms({(-p, -q): a.conjugate() for (p, q), a in half.items()})


def _dot(pairs: Iterable[tuple[Terms, Terms]]) -> Terms:
    total: dict[tuple[int, int], complex] = defaultdict(complex)
    for f, g in pairs:
        for (p, q), a in f.items():
            for (r, s), b in g.items():
                total[p + r, q + s] += a * b
    return Terms(total)


class ChainDictionaries(Representation[Terms]):
    """Dictionaries tuned for three nodes: a mode is two integers, added in the inner loop."""

    def __init__(self, equations: Equations) -> None:
        omega = [float(equations[k].omega) for k in range(3)]
        self._detuning = omega[0] - omega[1], omega[2] - omega[1]

    def constant(self, value: Expr) -> Terms:
        return Terms({(0, 0): complex(value)})

    def wave(self, k: int, winding: int) -> Terms:
        return Terms({(winding * (k == 0), winding * (k == 2)): 1})

    def dot(self, pairs: Iterable[tuple[Terms, Terms]]) -> Terms:
        return _dot(pairs)

    def transport(self, pairs: Iterable[tuple[Callable[[int], Terms], Terms]]) -> Terms:
        return _dot(
            (v(2 * axis) - v(1), Terms({m: 1j * m[axis] * a for m, a in f.items() if m[axis]}))
            for v, f in pairs
            for axis in (0, 1)
        )

    def solve(self, k: int, forcing: Terms) -> Terms:
        x, y = self._detuning
        return Terms({(p, q): a / (2 + 1j * (p * x + q * y)) for (p, q), a in forcing.items()})
