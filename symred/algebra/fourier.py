"""Finite Fourier series in any number of angles, over any coefficient ring."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import Generic, Self, TypeVar

from sympy import Expr, I, S

from symred.algebra.modes import Mode, add, is_listed, negate
from symred.algebra.ring import C, Ring

Key = TypeVar("Key")


class FourierSeries(Generic[C]):
    """The sum Σ terms[l] · exp(i l·φ). It is immutable, and contains no term that is zero.

    If the series is known to be real, only one of the modes l and −l is computed. The coefficient
    of the other is its conjugate.
    """

    def __init__(self, ring: Ring[C], terms: Mapping[Mode, C], is_real: bool = False) -> None:
        self.ring = ring
        self.terms = terms
        self.is_real = is_real

    @classmethod
    def monomial(cls, ring: Ring[C], value: Expr, mode: Mode = ()) -> Self:
        """Return the series value · exp(i mode·φ)."""
        coefficient = ring.constant(value)
        terms = {} if coefficient is None else {mode: coefficient}
        return cls(ring, terms, is_real=not mode and not value.has(I))

    @classmethod
    def dot(cls, ring: Ring[C], pairs: Iterable[tuple[Self, Self]]) -> Self:
        """Return the sum of f · g over the pairs (f, g).

        All products that belong to one mode reach the ring as one sum.
        """
        products: dict[Mode, list[tuple[C, C]]] = defaultdict(list)
        is_real = True
        for f, g in pairs:
            if f.terms and g.terms:
                is_real = is_real and f.is_real and g.is_real
                for first, a in f.terms.items():
                    for second, b in g.terms.items():
                        products[add(first, second)].append((a, b))
        return cls._collect(ring, products, is_real)

    def __add__(self, other: Self) -> Self:
        one = self._number(S.One)
        return self.dot(self.ring, ((one, self), (one, other)))

    def __sub__(self, other: Self) -> Self:
        pairs = (self._number(S.One), self), (self._number(S.NegativeOne), other)
        return self.dot(self.ring, pairs)

    def __mul__(self, other: Self) -> Self:
        is_constant = len(self.terms) == 1 and () in self.terms
        if not is_constant or (self.is_real and other.is_real):
            return self.dot(self.ring, ((self, other),))
        # A constant factor changes no mode, so there are no like terms to collect.
        factor, dot = self.terms[()], self.ring.dot
        products = ((mode, dot([(factor, a)])) for mode, a in other.terms.items())
        return type(self)(self.ring, {mode: a for mode, a in products if a is not None})

    def conj(self) -> Self:
        """Return the complex conjugate."""
        terms = {negate(mode): self.ring.conj(a) for mode, a in self.terms.items()}
        return type(self)(self.ring, terms, self.is_real)

    def real(self) -> Self:
        """Return the real part."""
        if self.is_real:
            return self
        half = self._number(S.Half).terms[()]
        halves: dict[Mode, list[tuple[C, C]]] = defaultdict(list)
        for mode, a in self.terms.items():
            listed = is_listed(mode)
            if listed:
                halves[mode].append((half, a))
            if not listed or not mode:
                halves[negate(mode)].append((half, self.ring.conj(a)))
        return self._collect(self.ring, halves, is_real=True)

    @cached_property
    def gradient(self) -> dict[int, Self]:
        """The derivative ∂/∂φ_axis, for each axis on which the series depends."""
        parts: dict[int, dict[Mode, C]] = defaultdict(dict)
        for mode, a in self.terms.items():
            for axis, index in mode:
                parts[axis][mode] = self.ring.times_i(a, index)
        return {axis: type(self)(self.ring, parts[axis], self.is_real) for axis in sorted(parts)}

    def solve(self, damping: Expr, frequencies: Mapping[int, Expr], shift: Expr = S.Zero) -> Self:
        """Solve (damping − i · shift + Σ_axis frequencies[axis] · ∂_axis) u = self for u."""
        offset = [(-1, shift)] if shift != 0 else []
        is_real, resolvent = self.is_real and not offset, self.ring.resolvent
        products = {
            mode: [(resolvent(damping, [(i, frequencies[j]) for j, i in mode] + offset), a)]
            for mode, a in self.terms.items()
            if not is_real or is_listed(mode)
        }
        return self._collect(self.ring, products, is_real)

    def grouped_by(self, key: Callable[[Mode], Key]) -> dict[Key, Self]:
        """Split the series into parts whose modes have the same key. The parts count as complex."""
        parts: dict[Key, dict[Mode, C]] = defaultdict(dict)
        for mode, a in self.terms.items():
            parts[key(mode)][mode] = a
        return {name: type(self)(self.ring, terms) for name, terms in parts.items()}

    def where(self, is_kept: Callable[[Mode], bool]) -> Self:
        """Return the terms whose modes pass a test, which must treat l and −l alike."""
        terms = {mode: a for mode, a in self.terms.items() if is_kept(mode)}
        return type(self)(self.ring, terms, self.is_real)

    def _number(self, value: Expr) -> Self:
        return self.monomial(self.ring, value)

    @classmethod
    def _collect(
        cls, ring: Ring[C], products: Mapping[Mode, list[tuple[C, C]]], is_real: bool
    ) -> Self:
        """Build a series from the products that belong to each mode."""
        terms = {}
        for mode, pairs in products.items():
            if is_real and not is_listed(mode):
                continue
            if (total := ring.dot(pairs)) is not None:
                terms[mode] = total
                if is_real and mode:
                    terms[negate(mode)] = ring.conj(total)
        return cls(ring, terms, is_real)
