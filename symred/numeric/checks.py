"""Checks of what callers pass to the public functions."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from symred.expressions.python_values import is_whole
from symred.numeric.field import Array
from symred.support.errors import InputError


def whole(name: str, value: Any, least: int) -> int:
    """The value, if it is a whole number and large enough."""
    if not is_whole(value, least):
        raise InputError(f"{name} must be a whole number, {least} or more, not {value!r}")
    return int(value)


def finite(name: str, values: ArrayLike, kind: type = float) -> Array:
    """The values as an array of finite numbers of this kind."""
    try:
        array: Array = np.asarray(values).astype(kind, casting="same_kind", copy=False)
    except (TypeError, ValueError):
        what = "real numbers" if kind is float else "numbers"
        raise InputError(f"{name} must be {what}") from None
    if not np.isfinite(array).all():
        raise InputError(f"{name} must be finite, but there is a NaN or an infinity")
    return array


def number(name: str, value: ArrayLike, above: float = -np.inf) -> float:
    """The value, if it is one finite number above the bound."""
    array = finite(name, value)
    if array.ndim or array <= above:
        bound = f" above {above:g}" if np.isfinite(above) else ""
        raise InputError(f"{name} must be one number{bound}, not {value!r}")
    return float(array)
