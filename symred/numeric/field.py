"""Vector fields written in SymPy and compiled to machine code.

Every field is written in the symbols y0, y1, ... of `coordinates`, whatever the user called the
variables. Equal oscillators therefore have equal fields, and are compiled only once.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import symengine
import sympy

from symred.expressions.switches import compilable
from symred.support.arrays import FloatArray

#: The coupling strength, in the field of a coupled network.
EPSILON = sympy.Symbol("epsilon", real=True)


def coordinates(count: int, start: int = 0) -> tuple[sympy.Symbol, ...]:
    """Return the symbols of `count` variables, numbered from `start`."""
    return tuple(sympy.Symbol(f"y{i}", real=True) for i in range(start, start + count))


@dataclass(frozen=True)
class VectorField:
    """The equations dy/dt = rates(y), which may also depend on `EPSILON`.

    States have the shape (..., dimension).
    """

    rates: tuple[sympy.Expr, ...]

    def __call__(self, states: FloatArray) -> FloatArray:
        """Return dy/dt at each state, for a field that does not depend on ε."""
        return np.reshape(compiled(self.rates)(states), states.shape)

    def at(self, states: FloatArray, epsilon: float) -> FloatArray:
        """Return dy/dt at each state, for a field that depends on ε."""
        arguments = np.empty((*states.shape[:-1], len(self.rates) + 1))
        arguments[..., :-1], arguments[..., -1] = states, epsilon
        return np.reshape(compiled(self.rates, with_epsilon=True)(arguments), states.shape)

    @cached_property
    def tangent(self) -> "VectorField":
        """The field of twice the dimension that moves a state y and a tangent vector v together."""
        size = len(self.rates)
        state, vector = coordinates(size), coordinates(size, start=size)
        linearised = sympy.Matrix(self.rates).jacobian(state) * sympy.Matrix(vector)
        return VectorField((*self.rates, *linearised))

    def jacobian(self, states: FloatArray) -> FloatArray:
        """Return the matrix ∂f_i/∂y_j at each state, along two last axes."""
        values = _compiled_jacobian(self.rates)(np.ascontiguousarray(states))
        return np.reshape(values, (*states.shape, len(self.rates)))

    def for_scipy(self) -> Callable[[float, FloatArray], FloatArray]:
        """Return the field as a function of time and one state, as SciPy's solvers take it."""
        function = compiled(self.rates)
        return lambda _, state: function(state)

    def for_lsoda(self, epsilon: float = 0) -> Callable[[float, FloatArray], FloatArray]:
        """Return the same at one ε, for a solver that copies the result before it calls again.

        The function reuses its arrays, which makes a call several times faster.
        """
        function = compiled(self.rates, with_epsilon=True).unsafe_real
        arguments, values = np.full(len(self.rates) + 1, float(epsilon)), np.empty(len(self.rates))

        def rates(_: float, state: FloatArray) -> FloatArray:
            arguments[:-1] = state
            function(arguments, values)
            return values

        return rates


@lru_cache(maxsize=64)
def compiled(
    outputs: tuple[sympy.Expr, ...], inputs: int | None = None, with_epsilon: bool = False
) -> symengine.Lambdify:
    """Compile expressions to a function of the first `inputs` coordinates, and then perhaps ε.

    By default there are as many coordinates as outputs.
    """
    arguments = coordinates(inputs or len(outputs)) + ((EPSILON,) if with_epsilon else ())
    return symengine.Lambdify(arguments, list(map(compilable, outputs)), cse=True)


@lru_cache(maxsize=64)
def _compiled_jacobian(rates: tuple[sympy.Expr, ...]) -> Callable[[FloatArray], FloatArray]:
    """Compile the Jacobian, row by row. SymEngine differentiates far faster than SymPy."""
    variables = [symengine.sympify(symbol) for symbol in coordinates(len(rates))]
    slopes = [rate.diff(y) for rate in map(compilable, rates) for y in variables]
    function: Callable[[FloatArray], FloatArray] = symengine.Lambdify(variables, slopes, cse=True)
    return function
