"""The representation of functions of a few phases by their values on a grid."""

from collections.abc import Callable, Iterable, Mapping
from functools import cache, cached_property
from typing import Self

import numpy as np
from sympy import Expr, I, S

from symred.algebra.balls import vanishes
from symred.algebra.modes import Mode, in_span
from symred.reduction.equations import Equations
from symred.reduction.grid.arithmetic import (
    PRODUCTS_PER_REDUCTION,
    Arithmetic,
    BallArithmetic,
    GridArray,
)
from symred.reduction.representation import Representation
from symred.support.arrays import BoolArray

#: If a frequency exceeds μ by this factor, a sum of floats would lose two digits of a resolvent.
_LARGE_FREQUENCY = 100

#: The support of a series marks the modes that occur in it. Those of u and ξ, by (quantity, k, n).
Supports = Mapping[tuple[str, int, int], BoolArray]


class Samples:
    """A function, given by its values or by its spectrum. The other is computed on demand."""

    def __init__(
        self,
        arithmetic: Arithmetic,
        values: GridArray | None = None,
        spectrum: GridArray | None = None,
    ):
        self.arithmetic = arithmetic
        self.derivatives: dict[int, Samples] = {}
        if values is not None:
            self.values = arithmetic.reduce(values)
        if spectrum is not None:
            self.spectrum = arithmetic.reduce(spectrum)

    @cached_property
    def values(self) -> GridArray:
        """The values at the points of the grid."""
        return self.arithmetic.synthesise(self.spectrum)

    @cached_property
    def spectrum(self) -> GridArray:
        """The Fourier coefficients. The function must be real."""
        return self.arithmetic.analyse(self.values)

    def __add__(self, other: Self) -> Self:
        return type(self)(self.arithmetic, self.values + other.values)

    def __sub__(self, other: Self) -> Self:
        return type(self)(self.arithmetic, self.values - other.values)

    def __mul__(self, other: Self) -> Self:
        return type(self)(self.arithmetic, self.values * other.values)

    def real(self) -> Self:
        """Return the real part."""
        return type(self)(self.arithmetic, self.arithmetic.real(self.values))


class Torus(Representation[Samples]):
    """A grid over the phases of all nodes, or of all but the last, whose phase is then held at 0.

    The smaller grid is enough when only phase differences matter. Round-off in modes that should be
    empty would grow from order to order, so each u⁽ⁿ⁾ and ξ⁽ⁿ⁾ is cut back to its support.
    """

    def __init__(
        self, equations: Equations, arithmetic: Arithmetic, supports: Supports | None = None
    ):
        self._equations = equations
        self._arithmetic = arithmetic
        self._supports = supports
        self._axes = dict(zip(equations, range(arithmetic.dimension), strict=False))
        size = arithmetic.size
        along = (np.arange(size, dtype=np.int64) + size // 2) % size - size // 2  # 0, 1, …, −1
        grids = np.meshgrid(*[along] * arithmetic.dimension, indexing="ij")
        #: For each node, its index in the mode at each place of a spectrum. The indices of a mode
        #: add up to zero if a node is held, which gives that node's index.
        self.indices = dict(zip(equations, [*grids, -np.sum(grids, axis=0)], strict=False))
        #: The node whose phase is held at 0, or none.
        self._held = [k for k in equations if k not in self._axes]
        #: In the run that has no supports yet: the series whose supports are wanted.
        self.solved: dict[tuple[str, int, int], Samples] = {}
        self._divisors = cache(self._new_divisors)
        self._relative = cache(_relative)
        self._constant = cache(self._new_constant)
        self._resolvent = cache(self._new_resolvent)
        self._derivative_factor = cache(self._new_derivative_factor)

    def constant(self, value: Expr) -> Samples:
        """Return the constant function with this value."""
        return self._constant(value)

    def harmonic(self, k: int, winding: int) -> Samples:
        """Return exp(i · winding · φ_k)."""
        if k not in self._axes or winding == 0:
            return self.constant(S.One)
        shape = [-1] + [1] * self._arithmetic.dimension
        shape[1 + self._axes[k]] = self._arithmetic.size
        return Samples(self._arithmetic, self._arithmetic.harmonic(winding).reshape(shape))

    def dot(self, pairs: Iterable[tuple[Samples, Samples]]) -> Samples:
        """Return the sum of f · g over the pairs (f, g)."""
        total = None
        for count, (f, g) in enumerate(pairs, start=1):
            product = f.values * g.values
            total = product if total is None else total + product
            if count % PRODUCTS_PER_REDUCTION == 0:
                total = self._arithmetic.reduce(total)
        return self.constant(S.Zero) if total is None else Samples(self._arithmetic, total)

    def transport(self, pairs: Iterable[tuple[Callable[[int], Samples], Samples]]) -> Samples:
        """Return the sum of Σ_j velocity(j) · ∂f/∂φ_j over the pairs (velocity, f)."""
        return self.dot(
            (self._relative(velocity(j), *map(velocity, self._held)), self._differentiated(f, j))
            for velocity, f in pairs
            for j in self._axes
        )

    def solve(self, k: int, forcing: Samples) -> Samples:
        """Multiply each mode of the forcing by its resolvent at node k."""
        resolvent = self._resolvent(self._equations[k].mu)
        return Samples(self._arithmetic, spectrum=forcing.spectrum * resolvent)

    def split(self, rate: Samples, slow: tuple[Mode, ...]) -> tuple[Samples, Samples]:
        """Return the modes that a normal form keeps, and the others divided by i l·ω."""
        kept, inverse = self._divisors(slow)
        return (
            Samples(self._arithmetic, spectrum=rate.spectrum * kept),
            Samples(self._arithmetic, spectrum=rate.spectrum * inverse),
        )

    def store(self, series: Samples, quantity: str, k: int, n: int) -> Samples:
        """Cut u and ξ back to their supports or, if those are not known yet, remember them."""
        if quantity not in ("u", "xi"):
            return series
        if self._supports is None:
            return self.solved.setdefault((quantity, k, n), series)
        return Samples(self._arithmetic, spectrum=series.spectrum * self._supports[quantity, k, n])

    def mode(self, place: int) -> Mode:
        """Return the mode at a place of a flattened spectrum."""
        pairs = ((j, int(indices.flat[place])) for j, indices in self.indices.items())
        return tuple(pair for pair in pairs if pair[1])

    def _differentiated(self, f: Samples, j: int) -> Samples:
        if j not in f.derivatives:
            spectrum = self._arithmetic.reduce(f.spectrum * self._derivative_factor(j))
            f.derivatives[j] = Samples(self._arithmetic, self._arithmetic.synthesise(spectrum))
        return f.derivatives[j]

    def _new_constant(self, value: Expr) -> Samples:
        shape = [-1] + [1] * self._arithmetic.dimension
        return Samples(self._arithmetic, self._arithmetic.number(value).reshape(shape))

    def _new_derivative_factor(self, j: int) -> GridArray:
        """Return i l_j for every mode, in one lane: the lanes of spectra are not conjugate."""
        return self._arithmetic.reduce(self.constant(I).values[:1] * self.indices[j])

    def _new_resolvent(self, mu: Expr) -> GridArray:
        # Large frequencies can have small differences, which a sum of floats would lose.
        has_large_frequency = any(
            abs(float(node.omega)) > _LARGE_FREQUENCY * float(mu)
            for node in self._equations.values()
        )
        total = self.constant(2 * mu).values[:1] + self._time_derivative(
            exactly=has_large_frequency
        )
        return self._arithmetic.reciprocal(self._arithmetic.reduce(total))

    def _new_divisors(self, slow: tuple[Mode, ...]) -> tuple[GridArray, GridArray]:
        """Return which modes a normal form keeps, and 1/(i l·ω) for the others."""
        balls = BallArithmetic(self._arithmetic.dimension, self._arithmetic.size).detuning(
            self._frequencies()
        )
        is_kept = [
            vanishes(detuning) or (bool(slow) and in_span(self.mode(place), slow))
            for place, detuning in enumerate(balls.flat)
        ]
        kept = np.reshape(is_kept, balls.shape)
        one = self.constant(S.One).values[:1]
        divisors = np.where(kept, one, self._time_derivative(exactly=True))
        return kept, self._arithmetic.reciprocal(divisors) * ~kept

    def _time_derivative(self, exactly: bool) -> GridArray:
        """Return i l·ω for every mode, which is what ω·∂ multiplies it by."""
        detuning = self._arithmetic.detuning(self._frequencies(), exactly)
        return self._arithmetic.reduce(self.constant(I).values[:1] * detuning)

    def _frequencies(self) -> list[tuple[GridArray, Expr]]:
        return [(self.indices[j], node.omega) for j, node in self._equations.items()]


def _relative(velocity: Samples, frame: Samples | None = None) -> Samples:
    """Return a phase velocity relative to that of the node that is held at 0, if there is one."""
    return velocity if frame is None else velocity - frame
