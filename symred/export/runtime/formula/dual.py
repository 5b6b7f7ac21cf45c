"""Automatic differentiation: the code for the phase velocity also gives its Jacobian."""

from typing import Any, TypeAlias

import numpy as np

from symred.export.runtime.formula.matrices import Matrix

#: A value for each node or link, as columns: an array, a `_Dual`, or one number for all.
Values: TypeAlias = Any


class _Dual:
    """A column of values with its derivatives by the phases, which are a dense or sparse matrix."""

    __array_ufunc__ = None  # so that numpy leaves the arithmetic to these methods

    def __init__(self, value: Values, slope: Matrix) -> None:
        self.value, self.slope = value, slope

    def __add__(self, other: Values) -> "_Dual":
        if isinstance(other, _Dual):
            return _Dual(self.value + other.value, self.slope + other.slope)
        return _Dual(self.value + other, self.slope)

    def __mul__(self, other: Values) -> "_Dual":
        if isinstance(other, _Dual):
            first, second = self.__mul__(other.value), other.__mul__(self.value)
            return _Dual(first.value, first.slope + second.slope)
        if np.ndim(other) and hasattr(self.slope, "tocsr"):
            return _Dual(self.value * other, self.slope.multiply(other).tocsr())
        return _Dual(self.value * other, self.slope * other)

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other: Values) -> "_Dual":
        return self.__add__(-1 * other)

    def __rmatmul__(self, matrix: Matrix) -> "_Dual":
        return _Dual(matrix @ self.value, matrix @ self.slope)

    def __getitem__(self, rows: Any) -> "_Dual":
        return _Dual(self.value[rows], self.slope[rows])

    def conj(self) -> "_Dual":
        """Return the complex conjugate."""
        return _Dual(self.value.conj(), self.slope.conj())

    @property
    def real(self) -> "_Dual":
        """The real part."""
        return _Dual(self.value.real, self.slope.real)
