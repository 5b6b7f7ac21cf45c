"""How an amplitude depends on the time offset s, which is what a delayed link needs.

A Fourier mode with the frequency λ₀ = l·ω evolves as exp(iλ₀s). Through the coupling it drives a
mode with the frequency λ₁, that one drives a third, and so on. We call the list of frequencies a
path. The last mode of a path responds with [λ₀, …, λ_r], the divided difference of exp(s z) at
z = iλ₀, …, iλ_r. This stays finite where frequencies coincide, so formulas keep it in one piece.
"""

import math
from collections.abc import Iterator
from typing import TypeAlias

import sympy
from sympy import Expr, I, S

from symred.algebra.fourier import FourierSeries
from symred.algebra.ring import C, Ring
from symred.algebra.tape import leans_negative

#: The frequencies λ₀, …, λ_r. Their order does not matter.
Path = tuple[Expr, ...]
#: The function D(s) = Σ [path] · series.
History: TypeAlias = dict[Path, FourierSeries[C]]

#: The real and the imaginary part of `algebra.balls.mean_exp`, as formulas write them.
_MEAN_COS, _MEAN_SIN = sympy.Function("meancos"), sympy.Function("meansin")


def extended(path: Path, frequency: Expr, ring: Ring[C]) -> Iterator[tuple[Path, Expr]]:
    """Yield pairs (path, weight) whose weighted sum is the path extended by one more frequency.

    The number of paths grows quickly with the order. With numbers a division is harmless, so
    partial fractions reduce every path to paths that repeat a single frequency.
    """
    if not path or ring.writes_formulas:
        yield (*path[:1], *sorted((*path[1:], frequency), key=sympy.default_sort_key)), S.One
    elif ring.constant(frequency - path[0]) is None:  # the same frequency again
        yield (*path, path[0]), S.One
    else:
        inverse = -I / (frequency - path[0])
        yield (frequency,), inverse ** len(path)
        for length in range(1, len(path) + 1):
            yield path[:length], -(inverse ** (len(path) + 1 - length))


def value_at(path: Path, s: Expr) -> Expr:
    """Return the divided difference [λ₀, …, λ_r] of a path at the time offset s.

    It is sʳ/r! · exp(iλ₀s) · (meancos + i meansin)(s(λ₁ − λ₀), …, s(λ_r − λ₀)).
    """
    first, *others = path
    value: Expr = (
        s ** len(others) / math.factorial(len(others)) * sympy.exp(I * sympy.expand(first * s))
    )
    angles = [s * (frequency - first) for frequency in others]
    if all(angle == 0 for angle in angles):
        return value
    # Negated angles give the conjugate mean, so both are written with the set that reads better.
    signed = {
        sign: sorted((sympy.factor_terms(sign * angle) for angle in angles), key=str)
        for sign in (1, -1)
    }
    sign = min(signed, key=lambda sign: _awkwardness(signed[sign]))
    mean = _MEAN_COS(*signed[sign]) + sign * I * _MEAN_SIN(*signed[sign])
    with_mean: Expr = value * mean
    return with_mean


def _awkwardness(angles: list[Expr]) -> tuple[int, str]:
    """Return a sort key that prefers angles with few minus signs."""
    return sum(leans_negative(angle.expand()) for angle in angles), str(angles)
