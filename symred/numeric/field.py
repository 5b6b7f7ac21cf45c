"""Vector fields, compiled to machine code."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import symengine
import sympy
from numpy.typing import NDArray

Array = NDArray[Any]

EPSILON = sympy.Symbol("epsilon", real=True)


def coordinates(count: int, start: int = 0) -> tuple[sympy.Symbol, ...]:
    """The symbols in which every field is written."""
    return tuple(sympy.Symbol(f"y{i}", real=True) for i in range(start, start + count))


@dataclass(frozen=True)
class VectorField:
    """dy/dt = rates(y). States have the shape (..., dimension)."""

    rates: tuple[sympy.Expr, ...]

    def __call__(self, states: Array) -> Array:
        return np.reshape(compiled(self.rates)(states), states.shape)

    @cached_property
    def tangent(self) -> "VectorField":
        """The field of a state and a tangent vector, side by side."""
        y, v = coordinates(len(self.rates)), coordinates(len(self.rates), len(self.rates))
        pushed = sympy.Matrix(self.rates).jacobian(y) * sympy.Matrix(v)
        return VectorField((*self.rates, *pushed))

    def jacobian(self, state: Array) -> Array:
        """∂f_i/∂y_j at one state."""
        size = len(state)
        pairs = np.eye(size, 2 * size, size)
        pairs[:, :size] = state
        return self.tangent(pairs)[:, size:].T

    def for_scipy(self) -> Callable[[float, Array], Array]:
        """The field as a function of time and state."""
        rates = compiled(self.rates)
        return lambda _, state: rates(state)


@lru_cache(maxsize=64)
def compiled(outputs: tuple[sympy.Expr, ...], inputs: int | None = None) -> Any:
    """A function of so many coordinates, by default as many as it has outputs."""
    return symengine.Lambdify(coordinates(inputs or len(outputs)), list(outputs), cse=True)
