"""Functions for `_reduce`, which computes a module's coefficients from its parameters."""

import functools
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from symred.support.arrays import FloatArray

_Key = TypeVar("_Key")
_Outcome = TypeVar("_Outcome")
_Values = Mapping[str, FloatArray]


def _finite(reduce: Callable[[_Values], _Outcome]) -> Callable[[_Values], _Outcome]:
    """Refuse parameters that divide by zero, overflow, or need the root of a negative number."""

    @functools.wraps(reduce)
    def checked(values: _Values) -> _Outcome:
        faults: set[str] = set()
        with np.errstate(all="call", under="ignore", call=lambda fault, _: faults.add(fault)):
            result = reduce(values)
        if faults:
            raise ValueError(f"no finite real value at these parameters: {min(faults)}")
        return result

    return checked


def _require(holds: ArrayLike, message: str) -> None:
    """Refuse the parameters unless a condition holds for all their values."""
    if not np.all(holds):
        raise ValueError(message)


def _apart(*parts: Any) -> Any:
    """Return whether their sum, a divisor of the normal form, is more than round-off."""
    return abs(sum(parts)) > 4 * np.finfo(float).eps * sum(map(abs, parts))


def _mean_exp(*angles: Any) -> Any:
    """Return the mean of exp(i t.angles) over the simplex t >= 0, sum(t) <= 1.

    By Opitz's formula it is the corner of the exponential of a bidiagonal matrix. That divides
    by nothing, and so stays accurate where angles coincide.
    """
    x = np.stack(np.broadcast_arrays(0.0, *map(np.real, angles)), axis=-1)
    identity = np.eye(len(angles) + 1)
    # Scale the matrix until the angles are below 1, where 18 more Taylor terms reach round-off.
    halvings = max(0, np.frexp(abs(x).max(initial=0))[1])
    step = (1j * x[..., None] * identity + np.diag(1 + np.arange(len(angles)), 1)) / 2.0**halvings
    power: Any = identity
    for n in range(18 + len(angles), 0, -1):
        power = identity + step @ power / n
    for _ in range(halvings):
        power = power @ power
    return power[..., 0, -1][()]


def _parts(phasors: Mapping[_Key, Any]) -> dict[_Key, tuple[Any, Any]]:
    """Return (cos, sin) for each term Re[z exp(i l.phi)]."""
    return {key: (np.real(z), -np.imag(z)) for key, z in phasors.items()}
