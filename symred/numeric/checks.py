"""Check the numbers that callers pass to the public functions."""

from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from symred.expressions.python_values import is_integer
from symred.support.arrays import ComplexArray, FloatArray
from symred.support.errors import InputError

_Float = TypeVar("_Float", np.float64, np.complex128)


def checked_integer(name: str, value: object, least: int) -> int:
    """Return the argument `name` as an integer, or refuse it unless it is at least `least`."""
    if not is_integer(value, least):
        raise InputError(f"{name} must be an integer, {least} or more, not {value!r}")
    return int(np.asarray(value))


def checked_number(name: str, value: ArrayLike, above: float = -np.inf) -> float:
    """Return the argument `name` as a float, or refuse it unless it is finite and above a bound."""
    array = checked_array(name, value)
    if array.ndim or array <= above:
        bound = f" above {above:g}" if np.isfinite(above) else ""
        raise InputError(f"{name} must be one number{bound}, not {value!r}")
    return float(array)


def checked_array(name: str, values: ArrayLike) -> FloatArray:
    """Return the argument `name` as an array, or refuse it unless it is real and finite."""
    return _finite_array(name, values, np.float64, "real numbers")


def checked_complex_array(name: str, values: ArrayLike) -> ComplexArray:
    """Return the argument `name` as a complex array, or refuse it unless it is finite."""
    return _finite_array(name, values, np.complex128, "numbers")


def _finite_array(name: str, values: ArrayLike, kind: type[_Float], wanted: str) -> NDArray[_Float]:
    try:
        array = np.asarray(values).astype(kind, casting="same_kind", copy=False)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be {wanted}") from None
    if not np.isfinite(array).all():
        raise InputError(f"{name} must be finite, but there is a NaN or an infinity")
    return array
