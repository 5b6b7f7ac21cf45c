"""How the past of an amplitude depends on the time s that has gone by.

A mode that turns at the rate λ₀ drives one that turns at λ₁, and so on. The last responds with
[λ₀, …, λ_r], the divided difference of exp(s z) at z = iλ₀, …, iλ_r. It stays finite where rates
coincide, and so do formulas that hold it whole.
"""

import math
from collections.abc import Iterator
from typing import Any, TypeAlias

import sympy
from sympy import Expr, I, S

from symred.algebra.fourier import FourierSeries
from symred.algebra.ring import C, Ring
from symred.algebra.tape import leans_negative

#: The rates λ₀, …, λ_r. Their order does not matter.
Path = tuple[Expr, ...]
#: D(s) = Σ [path] · series
History: TypeAlias = dict[Path, FourierSeries[C]]

_MEAN_COS, _MEAN_SIN = sympy.Function("meancos"), sympy.Function("meansin")


def extended(path: Path, rate: Expr, ring: Ring[Any]) -> Iterator[tuple[Path, Expr]]:
    """[path, rate] as Σ weight · [another path].

    Paths multiply from order to order. So with numbers, where a division is harmless, partial
    fractions leave only those with one rate.
    """
    if not path or ring.writes_formulas:
        yield (*path[:1], *sorted((*path[1:], rate), key=sympy.default_sort_key)), S.One
    elif ring.constant(rate - path[0]) is None:
        yield (*path, path[0]), S.One
    else:
        inverse = -I / (rate - path[0])
        yield (rate,), inverse ** len(path)
        for length in range(1, len(path) + 1):
            yield path[:length], -(inverse ** (len(path) + 1 - length))


def value_at(path: Path, s: Expr) -> Expr:
    """[λ₀, …, λ_r] = sʳ/r! · exp(iλ₀s) · (meancos + i meansin)(s(λ₁ − λ₀), …)"""
    first, *others = path
    value = s ** len(others) / math.factorial(len(others)) * sympy.exp(I * sympy.expand(first * s))
    angles = [s * (rate - first) for rate in others]
    if all(angle == 0 for angle in angles):
        return value
    # Of the angles and their negatives, whose means are conjugate, one set stands for both.
    sign, angles = min(
        (
            (sign, sorted((sympy.factor_terms(sign * a) for a in angles), key=str))
            for sign in (1, -1)
        ),
        key=lambda pair: (sum(leans_negative(a.expand()) for a in pair[1]), str(pair[1])),
    )
    return value * (_MEAN_COS(*angles) + sign * I * _MEAN_SIN(*angles))
