"""The second run on the grid: values, in floats or in balls."""

import math
from collections.abc import Iterator

import numpy as np
from flint import acb

from symred.algebra.balls import precision
from symred.algebra.fields import Array, BallField, FloatField
from symred.algebra.modes import Mode
from symred.reduction.grid.layout import Layout
from symred.reduction.grid.pattern import Pattern, Present, zero_pattern
from symred.reduction.grid.torus import Torus
from symred.reduction.recursion import Recursion
from symred.reduction.request import Request, Tables
from symred.reduction.sparse.numbers import rounded_tables
from symred.results.expansion import FourierTerm
from symred.support.errors import InputError
from symred.support.feedback import note

#: Round-off, as a share of the largest coefficient of a series, that counts as lost accuracy.
_ACCURACY = 1e-10


def grid_tables(layout: Layout, request: Request, digits: int | None) -> Tables:
    """The terms that were asked for."""
    with precision(bits := layout.bits):
        pattern = zero_pattern(layout, request)
        if digits is None:
            return _in_floats(layout, request, pattern)
    while True:
        with precision(bits):
            tables = rounded_tables(_balls(layout, request, pattern), bits, digits)
        if tables is not None:
            return tables
        bits *= 2


def _in_floats(layout: Layout, request: Request, pattern: Pattern) -> Tables:
    field = FloatField(layout.dimension, layout.size)
    torus = Torus(layout.equations, field, pattern.supports)
    unshift = np.exp(-1j * field.SHIFT * sum(list(torus.indices.values())[: field.dimension]))
    tables: Tables = {name: [] for name in pattern.tables}
    rounding = _Rounding()
    with np.errstate(all="ignore"):
        series = request.run(Recursion(layout.equations, torus, request.slow))
        for name, functions in series.items():
            for (k, n), f in functions.items():
                lanes = f.spectrum[0], f.spectrum[-1] * unshift
                tables[name] += rounding.terms(k, n, pattern.tables[name][k, n], *lanes)
    rounding.report()
    return tables


class _Rounding:
    """Reads float spectra, and keeps track of the round-off in them."""

    def __init__(self) -> None:
        self._errors: dict[int, float] = {}
        self._drowned: set[int] = set()

    def terms(
        self, k: int, n: int, present: Present, spectrum: Array, twin: Array
    ) -> list[FourierTerm]:
        modes, places, has_cos, has_sin = present
        if not (has_cos | has_sin).any():
            return []
        phasors, again = (s.ravel()[places] * np.where(places, 2, 1) for s in (spectrum, twin))
        largest = np.abs(phasors).max()
        if not 1e-290 < largest < math.inf:
            raise InputError(f"order {n} is beyond the range of floats; use derive --digits")
        noise = max(np.abs(phasors - again).max(), 1e-16 * largest)
        # One residue vanishes by chance once in p times, so a zero must also be small.
        has_cos = has_cos | (np.abs(phasors.real) > 1e6 * noise)
        has_sin = has_sin | (np.abs(phasors.imag) > 1e6 * noise)
        there = has_cos | has_sin
        self._errors[n] = max(self._errors.get(n, 0.0), noise / largest)
        if np.abs(phasors[there]).min() < 1e3 * noise:
            self._drowned.add(n)
        cos, sin = np.where(has_cos, phasors.real, 0.0), np.where(has_sin, -phasors.imag, 0.0)
        rows = zip(modes, cos.tolist(), sin.tolist(), there.tolist(), strict=True)
        return [FourierTerm(k, n, mode, a, b) for mode, a, b, is_there in rows if is_there]

    def report(self) -> None:
        spoilt = [n for n, error in self._errors.items() if error > _ACCURACY]
        if spoilt or self._drowned:
            which = "floats" if spoilt else "the smallest coefficients"
            note(
                f"{which} have lost accuracy from order {min(spoilt or self._drowned)} on: "
                f"round-off reaches {max(self._errors.values()):.0e} of an order's largest "
                "coefficient; --digits 16 gets every digit right"
            )


def _balls(
    layout: Layout, request: Request, pattern: Pattern
) -> Iterator[tuple[str, int, int, Mode, acb]]:
    torus = Torus(layout.equations, BallField(layout.dimension, layout.size), pattern.supports)
    recursion = Recursion(layout.equations, torus, request.slow)
    series = request.run(recursion)
    recursion.forget()
    for table, functions in series.items():
        for (k, n), f in functions.items():
            modes, places, *_ = pattern.tables[table][k, n]
            for mode, ball in zip(modes, f.spectrum[0].ravel()[places], strict=True):
                yield table, k, n, mode, ball
