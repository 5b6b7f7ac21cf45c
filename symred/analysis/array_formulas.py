"""Evaluate the formulas of a result at many values of its parameters at once, in floats."""

from collections.abc import Mapping, Sequence

import numpy as np

from symred.expressions.products import tree_of
from symred.expressions.syntax import OPERATORS, Operations, Tree, is_numeral, walk
from symred.expressions.text import needed
from symred.results.expansion import Definition, Value
from symred.support.arrays import ComplexArray, FloatArray

#: The most intermediate values that are held at once, which is 160 MB.
_MAX_VALUES_HELD = 10_000_000
#: Terms of the Taylor series of a matrix exponential, for entries up to 1/2: 0.5¹⁵/15! < 1e-16.
_TAYLOR_TERMS = 15


class ArrayFormulas:
    """Some formulas with the abbreviations that they use, parsed once."""

    def __init__(self, formulas: Sequence[Value], definitions: Sequence[Definition] = ()) -> None:
        texts = [formula for formula in formulas if isinstance(formula, str)]
        self._steps = [(name, tree_of(text)) for name, text in needed(definitions, texts)]
        self._outputs = [tree_of(f) if isinstance(f, str) else float(f) for f in formulas]

    def __call__(self, values: Mapping[str, FloatArray]) -> ComplexArray:
        """Return each formula at each point, in the shape (points, formulas).

        `values` has a one-dimensional array for each parameter. A formula without a finite value
        gives NaN or an infinity.
        """
        count = max(map(len, values.values()))
        results = np.empty((count, len(self._outputs)), dtype=complex)
        size = max(1, _MAX_VALUES_HELD // (1 + len(self._steps)))
        for start in range(0, count, size):
            part = slice(start, start + size)
            names = {name: array[part].astype(complex) for name, array in values.items()}
            with np.errstate(all="ignore"):
                self._evaluate(names, results[part])
        return results

    def _evaluate(self, names: dict[str, ComplexArray], results: ComplexArray) -> None:
        names |= {"I": np.array(1j), "pi": np.array(np.pi + 0j)}

        def leaf(word: str) -> ComplexArray:
            if word not in names and is_numeral(word):
                names[word] = np.array(float(word) + 0j)
            return names[word]

        def value(tree: Tree) -> ComplexArray:
            return walk(tree, leaf, _OPERATIONS)

        for name, tree in self._steps:
            names[name] = value(tree)
        for column, output in enumerate(self._outputs):
            results[:, column] = output if isinstance(output, float) else value(output)


def _mean_exp(*angles: ComplexArray) -> ComplexArray:
    """Return the mean of exp(i Σ t_j x_j) over t_j ≥ 0 with Σ t_j ≤ 1, for the angles x_j.

    By Opitz's formula it is the corner of the exponential of a bidiagonal matrix. That divides by
    nothing, so it stays accurate where angles coincide. The points are the last axis throughout.
    """
    x = np.stack(np.broadcast_arrays(np.zeros(1), *map(np.real, angles)))
    size = len(x)
    halvings = max(0, 1 + np.frexp(abs(x[np.isfinite(x)]).max())[1])
    diagonal = 1j * x[:, None] / 2.0**halvings
    above = np.arange(1, size)[:, None, None] / 2.0**halvings
    identity = np.eye(size, dtype=complex)[:, :, None]
    power = identity
    for n in range(_TAYLOR_TERMS + size, 0, -1):
        product = diagonal * power
        product[:-1] += above * power[1:]
        power = identity + product / n
    for _ in range(halvings):
        power = np.einsum("ijp,jkp->ikp", power, power)
    return np.asarray(power[0, -1])


_OPERATIONS: Operations = {
    **OPERATORS,
    **{name: getattr(np, name) for name in ("sqrt", "exp", "log", "sin", "cos", "tan")},
    **{name: getattr(np, name) for name in ("sinh", "cosh", "tanh")},
    **{name: getattr(np, f"arc{name[1:]}") for name in ("asin", "acos", "atan")},
    "abs": lambda z: abs(z) + 0j,
    "re": lambda z: z.real + 0j,
    "im": lambda z: z.imag + 0j,
    "conj": np.conj,
    "meancos": lambda *angles: _mean_exp(*angles).real + 0j,
    "meansin": lambda *angles: _mean_exp(*angles).imag + 0j,
}
