"""The checks that every generated module makes of its arguments."""

import difflib
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from symred.support.arrays import FloatArray


def _real(name: str, value: ArrayLike) -> FloatArray:
    """Return a copy of finite real numbers as floats: a numpy scalar, or an array."""
    if np.iscomplexobj(value):
        raise TypeError(f"{name} must be real")
    try:
        array = np.array(value, dtype=float)
    except (TypeError, ValueError):
        raise TypeError(f"{name} must be a number, not {value!r}") from None
    if not np.isfinite(array).all():
        raise ValueError(f"{name} must be finite")
    return array[()]  # a scalar if the array has no axes


def _number(name: str, value: ArrayLike, hint: str = "") -> float:
    """Return one finite real number as a float. `hint` ends the message if it is an array."""
    if np.ndim(value):
        raise ValueError(f"{name} must be a single number{hint}")
    return float(_real(name, value))


def _checked_order(order: int, highest: int) -> int:
    """Return the order, which must be an integer from 0 to `highest`."""
    if np.ndim(order) or order not in range(highest + 1):
        raise ValueError(f"order must be an integer from 0 to {highest}, not {order!r}")
    return int(order)


def _checked_phases(phi: ArrayLike, size: int | None = None, name: str = "phi") -> FloatArray:
    """Return phases as floats of shape (N,) or (N, M), where N is `size` if that is given."""
    phases: Any = np.asarray(phi)
    if phases.dtype.kind == "c":
        raise TypeError(f"{name} must be real: it contains phases, not complex amplitudes")
    if phases.ndim not in (1, 2) or not len(phases) or size not in (None, len(phases)):
        rows = "" if size is None else f", N = {size}"
        raise ValueError(f"{name} must have shape (N,) or (N, M){rows}, not {phases.shape}")
    return np.asarray(phases, dtype=float)


def _checked_parameters(
    given: Mapping[str, ArrayLike], names: Sequence[str], defaults: Mapping[str, float]
) -> dict[str, FloatArray]:
    """Return the value of every parameter in `names`, as a float or an array of floats."""
    for name in sorted(given.keys() - set(names)):
        nearest = difflib.get_close_matches(name, names, n=1)
        hint = f"; did you mean {nearest[0]!r}?" if nearest else ""
        raise TypeError(f"unknown parameter {name!r}{hint}")
    values = {**defaults, **given}
    missing = [name for name in names if name not in values]
    if missing:
        raise TypeError(f"missing parameters: {', '.join(map(repr, missing))}")
    return {name: _real(name, values[name]) for name in names}
