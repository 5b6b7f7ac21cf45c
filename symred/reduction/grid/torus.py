"""Functions of a few phases as their values on a grid, where a product is pointwise."""

from collections.abc import Callable, Iterable, Mapping
from functools import cache, cached_property
from typing import Self

import numpy as np
from sympy import Expr, I, S

from symred.algebra.balls import vanishes
from symred.algebra.fields import Array, BallField, Field
from symred.algebra.modes import Mode, in_span
from symred.reduction.equations import Equations
from symred.reduction.representation import Representation

_FAST = 100

#: Which modes u_k⁽ⁿ⁾ and ξ_k⁽ⁿ⁾ have, by (quantity, k, n).
Supports = Mapping[tuple[str, int, int], Array]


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
    grow from order to order, so each u⁽ⁿ⁾ and ξ⁽ⁿ⁾ is cut back to its support.
    """

    def __init__(self, equations: Equations, field: Field, supports: Supports | None = None):
        self._equations = equations
        self._field = field
        self._supports = supports
        self._axes = dict(zip(equations, range(field.dimension), strict=False))
        size = field.size
        along = (np.arange(size, dtype=np.int64) + size // 2) % size - size // 2
        grids = np.meshgrid(*[along] * field.dimension, indexing="ij")
        #: For each node, its index in the mode at each place of a spectrum.
        self.indices = dict(zip(equations, [*grids, -np.sum(grids, axis=0)], strict=False))
        self._held = [k for k in equations if k not in self._axes]
        #: Without supports: the series that need one.
        self.solved: dict[tuple[str, int, int], Samples] = {}
        self._divisors = cache(self._new_divisors)
        self._relative = cache(_relative)
        self._constant = cache(self._new_constant)
        self._resolvent = cache(self._new_resolvent)
        self._derivative = cache(self._new_derivative)

    def constant(self, value: Expr) -> Samples:
        return self._constant(value)

    def harmonic(self, k: int, winding: int) -> Samples:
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

    def split(self, rate: Samples, slow: tuple[Mode, ...]) -> tuple[Samples, Samples]:
        kept, inverse = self._divisors(slow)
        return (
            Samples(self._field, spectrum=rate.spectrum * kept),
            Samples(self._field, spectrum=rate.spectrum * inverse),
        )

    def keep(self, series: Samples, quantity: str, k: int, n: int) -> Samples:
        if quantity not in ("u", "xi"):
            return series
        if self._supports is None:
            return self.solved.setdefault((quantity, k, n), series)
        return Samples(self._field, spectrum=series.spectrum * self._supports[quantity, k, n])

    def mode(self, place: int) -> Mode:
        """The mode at a place of a flat spectrum."""
        pairs = ((j, int(indices.flat[place])) for j, indices in self.indices.items())
        return tuple(pair for pair in pairs if pair[1])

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
        # Large frequencies can have small differences, which a sum of floats would lose.
        is_fast = any(
            abs(float(node.omega)) > _FAST * float(mu) for node in self._equations.values()
        )
        total = self.constant(2 * mu).values[:1] + self._turning(round_last=is_fast)
        return self._field.reciprocal(self._field.reduce(total))

    def _new_divisors(self, slow: tuple[Mode, ...]) -> tuple[Array, Array]:
        """Which modes a normal form keeps, and 1/(i l·ω) for the others."""
        balls = BallField(self._field.dimension, self._field.size).detuning(self._frequencies())
        kept = np.reshape(
            [
                vanishes(x) or (bool(slow) and in_span(self.mode(p), slow))
                for p, x in enumerate(balls.flat)
            ],
            balls.shape,
        )
        one = self.constant(S.One).values[:1]
        return kept, self._field.reciprocal(
            np.where(kept, one, self._turning(round_last=True))
        ) * ~kept

    def _turning(self, round_last: bool) -> Array:
        """i l·ω"""
        detuning = self._field.detuning(self._frequencies(), round_last)
        return self._field.reduce(self.constant(I).values[:1] * detuning)

    def _frequencies(self) -> list[tuple[Array, Expr]]:
        return [(self.indices[j], node.omega) for j, node in self._equations.items()]


def _relative(velocity: Samples, frame: Samples | None = None) -> Samples:
    """A phase velocity as seen from the node that is held at 0, if there is one."""
    return velocity if frame is None else velocity - frame
