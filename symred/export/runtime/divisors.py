"""Warn when a normal form is used close to a resonance that it has averaged away.

The rule is that of `symred.results.small_divisors`, for values that only the module gets to see.
"""

import math
import warnings
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

#: The order, the ε at which the change of variables reaches a radian, the angle, and its speed.
_SmallDivisor: TypeAlias = tuple[int, float, str, float]


def _small_divisor(
    reduced: Mapping[str, Any], tags: Sequence[str], fraction: float, early_epsilon: float
) -> _SmallDivisor | None:
    """Return (order, limit, angle, speed) for the first small divisor l.omega, or None.

    A divisor is small if it is at most `fraction` of the network's own rates, and its term of the
    change of variables reaches a radian at a `limit` of epsilon below `early_epsilon`.
    """
    # Each row is omega, alpha, mu and the radius, which is 0 for a damped node.
    rows = [[np.real(value) for value in row[:4]] for row in reduced["oscillators"]]
    frequencies = np.broadcast_arrays(*(omega for omega, _, _, scale in rows if np.any(scale)))
    damping = 2 * np.min(np.broadcast_arrays(*(abs(mu) for _, _, mu, _ in rows)), axis=0)
    threshold = fraction * np.maximum(damping, np.ptp(frequencies, axis=0))
    found = []
    for (_, order, mode), (cos, sin) in reduced["shift"].items():
        divisor = abs(sum(index * rows[j][0] for j, index in mode))
        sizes = np.hypot(np.real(cos), np.real(sin)) * (divisor <= threshold)
        if sizes.max(initial=0) > early_epsilon**-order:
            worst = np.broadcast_to(divisor, sizes.shape).flat[sizes.argmax()]
            found.append((order, float(sizes.max()) ** (-1 / order), mode, float(worst)))
    if not found:
        return None
    order, limit, mode, divisor = min(found)
    factor = math.gcd(*(index for _, index in mode)) * (1 if mode[0][1] > 0 else -1)
    angle = " + ".join(f"{index // factor}*phi_{tags[j]}" for j, index in mode)
    angle = f" {angle}".replace("+ -", "- ").replace(" 1*", " ").strip()
    return order, limit, angle, divisor / abs(factor)


def _warn_of(found: _SmallDivisor | None, epsilon: float | None = None) -> None:
    """Warn of a small divisor, unless epsilon is so far below its limit that it does no harm."""
    if found is None:
        return
    order, limit, angle, speed = found
    if epsilon is None or abs(epsilon) > limit / 10:
        warnings.warn(
            f"small divisor at order {order}: {angle} turns at only {speed:.2g}, so this normal "
            f'form needs epsilon well below {limit:.1g}; deriving with --slow "{angle}" '
            "(slow= in Python) keeps that angle",
            RuntimeWarning,
            stacklevel=2,
        )
