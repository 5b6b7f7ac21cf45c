"""Functions of a few phases as their values on a grid, where a product is pointwise."""

from collections.abc import Callable, Iterable, Mapping
from functools import cache, cached_property
from typing import Self

import numpy as np
from sympy import Expr, I, S

from symred.algebra.fields import Array, Field
from symred.reduction.equations import Equations
from symred.reduction.representation import Representation

#: Which modes u_k⁽ⁿ⁾ has, by (k, n).
Supports = Mapping[tuple[int, int], Array]


class Samples:
    """A function, known by its values or by its spectrum. Each gives the other on demand."""

    def __init__(self, field: Field, values: Array | None = None, spectrum: Array | None = None):
        self.field = field
        self.slopes: dict[int, Samples] = {}
        if values is not None:
            self.values = field.reduce(values)
        if spectrum is not None:
            self.spectrum = field.reduce(spectrum)

    @cached_property
    def values(self) -> Array:
        """At the points of the grid."""
        return self.field.synthesise(self.spectrum)

    @cached_property
    def spectrum(self) -> Array:
        """The Fourier coefficients, for a real function."""
        return self.field.analyse(self.values)

    def __add__(self, other: Self) -> Self:
        return type(self)(self.field, self.values + other.values)

    def __sub__(self, other: Self) -> Self:
        return type(self)(self.field, self.values - other.values)

    def __mul__(self, other: Self) -> Self:
        return type(self)(self.field, self.values * other.values)

    def real(self) -> Self:
        """The real part."""
        return type(self)(self.field, self.field.real(self.values))


class Torus(Representation[Samples]):
    """The grid spans the phases of all nodes, or of all but the last, which is then held at 0.

    That is enough when every mode sums to zero. Round-off in modes that should be empty would
    grow from order to order, so each u⁽ⁿ⁾ is cut back to its support.
    """

    def __init__(self, equations: Equations, field: Field, supports: Supports | None = None):
        self._equations = equations
        self._field = field
        self._supports = supports
        self._axes = dict(zip(equations, range(field.dimension), strict=False))
        size = field.size
        along = (np.arange(size) + size // 2) % size - size // 2
        grids = np.meshgrid(*[along] * field.dimension, indexing="ij")
        #: For each node, its index in the mode at each place of a spectrum.
        self.indices = dict(zip(equations, [*grids, -sum(grids)], strict=False))
        self._held = [k for k in equations if k not in self._axes]
        self._relative = cache(_relative)
        self._constant = cache(self._new_constant)
        self._resolvent = cache(self._new_resolvent)
        self._derivative = cache(self._new_derivative)

    def constant(self, value: Expr) -> Samples:
        return self._constant(value)

    def wave(self, k: int, winding: int) -> Samples:
        if k not in self._axes or winding == 0:
            return self.constant(S.One)
        shape = [-1] + [1] * self._field.dimension
        shape[1 + self._axes[k]] = self._field.size
        return Samples(self._field, self._field.wave(winding).reshape(shape))

    def dot(self, pairs: Iterable[tuple[Samples, Samples]]) -> Samples:
        total = None
        for count, (f, g) in enumerate(pairs, start=1):
            product = f.values * g.values
            total = product if total is None else total + product
            if count % 1000 == 0:
                total = self._field.reduce(total)
        return self.constant(S.Zero) if total is None else Samples(self._field, total)

    def transport(self, pairs: Iterable[tuple[Callable[[int], Samples], Samples]]) -> Samples:
        return self.dot(
            (self._relative(velocity(j), *map(velocity, self._held)), self._slope(f, j))
            for velocity, f in pairs
            for j in self._axes
        )

    def solve(self, k: int, forcing: Samples) -> Samples:
        resolvent = self._resolvent(self._equations[k].mu)
        return Samples(self._field, spectrum=forcing.spectrum * resolvent)

    def keep(self, series: Samples, quantity: str, k: int, n: int) -> Samples:
        if quantity != "u" or self._supports is None:
            return series
        return Samples(self._field, spectrum=series.spectrum * self._supports[k, n])

    def _slope(self, f: Samples, j: int) -> Samples:
        if j not in f.slopes:
            spectrum = self._field.reduce(f.spectrum * self._derivative(j))
            f.slopes[j] = Samples(self._field, self._field.synthesise(spectrum))
        return f.slopes[j]

    def _new_constant(self, value: Expr) -> Samples:
        shape = [-1] + [1] * self._field.dimension
        return Samples(self._field, self._field.number(value).reshape(shape))

    def _new_derivative(self, j: int) -> Array:
        """i l_j. It multiplies spectra, whose lanes are not conjugates of each other."""
        return self._field.reduce(self.constant(I).values[:1] * self.indices[j])

    def _new_resolvent(self, mu: Expr) -> Array:
        total = self.constant(2 * mu).values[:1]
        for j, oscillator in self._equations.items():
            total = total + self.constant(oscillator.omega).values[:1] * self._derivative(j)
        return self._field.reciprocal(self._field.reduce(total))


def _relative(velocity: Samples, frame: Samples | None = None) -> Samples:
    """A phase velocity as seen from the node that is held at 0, if there is one."""
    return velocity if frame is None else velocity - frame
