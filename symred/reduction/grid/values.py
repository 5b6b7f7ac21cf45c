"""The second run on the grid, which finds the coefficients' values in floats or in balls."""

import math
from collections.abc import Iterator

import numpy as np
from flint import acb

from symred.algebra.balls import precision
from symred.algebra.modes import Mode
from symred.reduction.grid.arithmetic import BallArithmetic, FloatArithmetic, GridArray
from symred.reduction.grid.layout import Layout
from symred.reduction.grid.pattern import Pattern, PresentModes, zero_pattern
from symred.reduction.grid.torus import Torus
from symred.reduction.quantities import requested_series
from symred.reduction.recursion import Recursion
from symred.reduction.request import Request, Tables
from symred.reduction.rounding import FLOAT_ACCURACY, beyond_floats, note_round_off, rounded_tables
from symred.results.expansion import FourierTerm

#: A part this many times the round-off is not zero, even if its residue is, by a chance of 1 in p.
_CLEARLY_NONZERO = 1e6
#: A coefficient below this many times the round-off has under three right digits, and gets a note.
_BARELY_RESOLVED = 1e3
#: The round-off is taken to be at least this fraction of a series' largest coefficient.
_LEAST_ROUND_OFF = 1e-16
#: If the largest coefficient is below this, its round-off would underflow.
_SMALLEST_COEFFICIENT = 1e-290


def grid_tables(layout: Layout, request: Request, digits: int | None) -> Tables:
    """Return the requested terms, as floats or with so many digits."""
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
    arithmetic = FloatArithmetic(layout.dimension, layout.size)
    torus = Torus(layout.equations, arithmetic, pattern.supports)
    # This factor turns the spectrum on the offset grid into that on the first grid.
    unshift = np.exp(
        -1j * arithmetic.SHIFT * sum(list(torus.indices.values())[: arithmetic.dimension])
    )
    tables: Tables = {name: [] for name in pattern.tables}
    rounding = _Rounding()
    with np.errstate(all="ignore"):
        series = requested_series(request, Recursion(layout.equations, torus, request.slow))
        for name, functions in series.items():
            for (k, n), f in functions.items():
                lanes = f.spectrum[0], f.spectrum[-1] * unshift
                tables[name] += rounding.terms(k, n, pattern.tables[name][k, n], *lanes)
    rounding.report()
    return tables


class _Rounding:
    """Turns spectra of floats into terms, and keeps track of their round-off."""

    def __init__(self) -> None:
        self._errors: dict[int, float] = {}
        self._unresolved_orders: set[int] = set()

    def terms(
        self, k: int, n: int, present: PresentModes, spectrum: GridArray, offset_spectrum: GridArray
    ) -> list[FourierTerm]:
        """Return the terms of node k at order n. The two spectra differ only by round-off."""
        modes, places, has_cos, has_sin = present
        if not (has_cos | has_sin).any():
            return []
        # A term is Re(phasor · exp(i l·φ)), which takes in the mode −l too unless l = 0.
        phasors, offset_phasors = (
            s.ravel()[places] * np.where(places, 2, 1) for s in (spectrum, offset_spectrum)
        )
        largest = np.abs(phasors).max()
        if not _SMALLEST_COEFFICIENT < largest < math.inf:
            raise beyond_floats(f"order {n}")
        round_off = max(np.abs(phasors - offset_phasors).max(), _LEAST_ROUND_OFF * largest)
        has_cos = has_cos | (np.abs(phasors.real) > _CLEARLY_NONZERO * round_off)
        has_sin = has_sin | (np.abs(phasors.imag) > _CLEARLY_NONZERO * round_off)
        occurs = has_cos | has_sin
        self._errors[n] = max(self._errors.get(n, 0.0), round_off / largest)
        if np.abs(phasors[occurs]).min() < _BARELY_RESOLVED * round_off:
            self._unresolved_orders.add(n)
        cos, sin = np.where(has_cos, phasors.real, 0.0), np.where(has_sin, -phasors.imag, 0.0)
        rows = zip(modes, cos.tolist(), sin.tolist(), occurs.tolist(), strict=True)
        return [FourierTerm(k, n, mode, a, b) for mode, a, b, is_listed in rows if is_listed]

    def report(self) -> None:
        """Tell the user if round-off has become noticeable."""
        inaccurate = [n for n, error in self._errors.items() if error > FLOAT_ACCURACY]
        if inaccurate or self._unresolved_orders:
            which = "floats" if inaccurate else "the smallest coefficients"
            first = min(inaccurate or self._unresolved_orders)
            note_round_off(
                f"{which} have lost accuracy from order {first} on: "
                f"round-off reaches {max(self._errors.values()):.0e} of an order's largest "
                "coefficient"
            )


def _balls(
    layout: Layout, request: Request, pattern: Pattern
) -> Iterator[tuple[str, int, int, Mode, acb]]:
    """Run the recursion in balls, and yield (quantity, node, order, mode, coefficient)."""
    torus = Torus(layout.equations, BallArithmetic(layout.dimension, layout.size), pattern.supports)
    recursion = Recursion(layout.equations, torus, request.slow)
    series = requested_series(request, recursion)
    recursion.forget()
    for table, functions in series.items():
        for (k, n), f in functions.items():
            modes, places, *_ = pattern.tables[table][k, n]
            for mode, ball in zip(modes, f.spectrum[0].ravel()[places], strict=True):
                yield table, k, n, mode, ball
