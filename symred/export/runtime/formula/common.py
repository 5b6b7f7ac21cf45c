"""What all modules for Stuart-Landau oscillators share: their tables, checks and amplitudes."""

from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from symred.export.runtime.checks import _number
from symred.support.arrays import ComplexArray, FloatArray

#: One line of a table: the words that name its motif, and its coefficient.
Term: TypeAlias = tuple[list[str], complex]

# Many points are evaluated in blocks of about this many bytes, to bound the memory.
_BLOCK_BYTES = 2**26


def _parsed_table(table: str, alpha: float, delay: float = 0.0) -> Iterator[Term]:
    """Yield the words of each motif in a table, and its coefficient at these values.

    A line is "words | numerator | denominator". The numerator lists the coefficients of a
    polynomial in i alpha. If there are several, divided by ";", they go with 1, delay, and so on.
    """
    for line in table.splitlines():
        motif, numerators, denominator = line.split("|")
        coefficient = 0j
        for p, polynomial in enumerate(numerators.split(";")):
            powers = enumerate(polynomial.split())
            coefficient += delay**p * sum(int(c) * (1j * alpha) ** n for n, c in powers)
        yield motif.split(), coefficient / int(denominator)


def _in_blocks(
    function: Callable[[FloatArray], NDArray[Any]], phi: FloatArray, column_bytes: float
) -> NDArray[Any]:
    """Apply a function to the phases as columns, a few at a time, and keep the shape of `phi`."""
    columns = phi.reshape(len(phi), -1)
    step = max(1, int(_BLOCK_BYTES // column_bytes))
    if columns.shape[1] <= step:
        return function(columns).reshape(phi.shape)
    starts = range(0, columns.shape[1], step)
    return np.hstack([function(columns[:, start : start + step]) for start in starts])


def _wave(phi: FloatArray) -> ComplexArray:
    """Return exp(i phi), faster than `np.exp` does."""
    exp_iphi = np.empty(phi.shape, dtype=complex)
    np.cos(phi, out=exp_iphi.real)
    np.sin(phi, out=exp_iphi.imag)
    return exp_iphi


def _amplitudes(phi: FloatArray, u: list[FloatArray], alpha: float) -> ComplexArray:
    """Return A from the orders 1, 2, ... of u = ln|A|, with |A| = exp(u) cut off at that order."""
    r = [np.ones_like(phi)]
    for n in range(1, len(u) + 1):
        r.append(np.sum([m / n * u[m - 1] * r[n - m] for m in range(1, n + 1)], axis=0))
    radius: FloatArray = np.sum(r, axis=0)
    if (radius <= 0).any():
        raise ValueError("epsilon is too large: the series gives |A| <= 0")
    return radius * _wave(phi + alpha * np.log(radius))


def _common_value(name: str, value: float) -> float:
    """Return a number that all oscillators share."""
    if np.ndim(value):
        raise ValueError(
            f"{name} must be a single number: this module is for identical oscillators"
        )
    return _number(name, value)


def _rate(mu: float) -> float:
    """Return mu, the rate at which the amplitudes relax."""
    if _number("mu", mu) <= 0:
        raise ValueError(f"mu must be positive for a stable limit cycle, not {mu!r}")
    return float(mu)


def _checked_delay(delay: float) -> float:
    """Return the delay, which cannot be negative."""
    if _number("delay", delay) < 0:
        raise ValueError(f"delay must not be negative, not {delay!r}")
    return float(delay)
