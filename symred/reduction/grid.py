"""Coefficients as numbers, on a grid: a few nodes, at very high orders.

A transform spreads round-off over all modes, and true coefficients span many decades, so size
cannot tell which are zero. The recursion therefore runs twice: first exactly, modulo a prime,
for the modes that are there, and then for their values.
"""

import math
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np
import sympy
from flint import acb

from symred.algebra.balls import GUARD_BITS, precision, vanishes
from symred.algebra.fields import Array, BallField, FloatField
from symred.algebra.modes import Mode, complexity, is_listed
from symred.algebra.residues import ResidueField, angle_parts
from symred.reduction.equations import Equations, closure, coupling_modes
from symred.reduction.expansion import Term
from symred.reduction.numbers import ball_term, working_bits
from symred.reduction.recursion import Recursion
from symred.reduction.request import Request, Tables
from symred.reduction.torus import Supports, Torus
from symred.support.errors import InputError
from symred.support.feedback import note

#: By the number of angles: the order from which the grid beats sparse modes.
_FIRST_ORDER = {1: 13, 2: 9, 3: 7, 4: 7}
_MOST_BYTES = 4e9
#: Round-off, as a share of an order's largest coefficient, above which the user is told.
_ACCURACY = 1e-10


class _Layout(NamedTuple):
    equations: Equations
    dimension: int
    size: int


class _Pattern(NamedTuple):
    """The listed modes of one series, their places in a spectrum, and which parts they have."""

    modes: list[Mode]
    places: Array
    has_cos: Array
    has_sin: Array


_Patterns = list[dict[tuple[int, int], _Pattern]]


def grid_tables(
    equations: Equations, request: Request, digits: int | None, force: bool
) -> Tables | None:
    """The terms that were asked for, or None if sparse modes suit the request better."""
    layout = _layout(equations, request)
    if layout is None:
        return None
    if (needed := _bytes(layout, request.order, digits)) > _MOST_BYTES:
        if layout.dimension > 2:
            return None
        if not force:
            raise InputError(_refusal(layout, request.order, digits, needed))
    supports, patterns = _zero_pattern(layout, request)
    if digits is None:
        return _in_floats(layout, request, supports, patterns)
    return _in_balls(layout, request, supports, patterns, digits)


def _layout(equations: Equations, request: Request) -> _Layout | None:
    reach = closure(equations, request.nodes, most=max(_FIRST_ORDER) + 1)
    if reach is None:
        return None
    modes = coupling_modes(reach)
    dimension = max(1, len(reach) - all(sum(mode.values()) == 0 for mode in modes))
    widest = max((abs(index) for mode in modes for index in mode.values()), default=0)
    if request.order < _FIRST_ORDER.get(dimension, math.inf):
        return None
    return _Layout(reach, dimension, 2 * max(widest, 1) * request.order + 1)


def _bytes(layout: _Layout, order: int, digits: int | None) -> float:
    nodes = len(layout.equations)
    per_point = 26 if digits is None else 110 + (working_bits(digits) + 8 * order) / 5
    # In logarithms, since the order may be absurd. The last term is the transform's matrices.
    arrays = math.log(nodes * order * (12 + nodes)) + layout.dimension * math.log(layout.size)
    return math.exp(min(arrays, 200)) * per_point + 40 * min(layout.size, 1e40) ** 2


def _refusal(layout: _Layout, order: int, digits: int | None, needed: float) -> str:
    widest = layout.size // (2 * order)
    too_much = next(
        n
        for n in count(1)
        if _bytes(layout._replace(size=2 * widest * n + 1), n, digits) > _MOST_BYTES
    )
    return (
        f"order {order} is too large: it needs an estimated {needed / 1e9:.2g} GB, where the limit "
        f"is {_MOST_BYTES / 1e9:.0f} GB. Try --order {max(too_much - 1, 1)}; --force insists"
    )


def _fast_size(least: int) -> int:
    """The next size with small prime factors only."""
    return next(size for size in count(least) if pow(210, size.bit_length(), size) == 0)


def _zero_pattern(layout: _Layout, request: Request) -> tuple[Supports, _Patterns]:
    coefficients = (c for o in layout.equations.values() for d in o.drives for c, _ in d.inputs)
    phases = (angle_parts(wave) or [] for c in coefficients for wave in c.atoms(sympy.exp))
    denominator = math.lcm(*(share.denominator for parts in phases for share, _ in parts))
    for attempt in count():
        field = ResidueField(layout.dimension, _fast_size(layout.size), denominator, attempt)
        torus = Torus(layout.equations, field)
        recursion = Recursion(layout.equations, torus)
        try:
            tables = request.run(recursion)
            supports = {
                (k, n): _occupied(recursion.u(k, n).spectrum[0])
                for n in range(1, request.order + request.amplitudes)
                for k in layout.equations
            }
        except ZeroDivisionError:
            continue
        reader = _PatternReader(torus, field)
        patterns = [
            {key: reader.read(f.spectrum[0], key[0]) for key, f in t.items()} for t in tables
        ]
        return supports, patterns
    raise AssertionError


def _mirrored(spectrum: Array) -> Array:
    """The coefficient of −l at the place of l."""
    return np.roll(np.flip(spectrum), 1, axis=tuple(range(spectrum.ndim)))


def _occupied(spectrum: Array) -> Array:
    """Both c_l and c_−l vanish by chance only once in p² times. The constant is always kept."""
    occupied: Array = (spectrum != 0) | (_mirrored(spectrum) != 0)
    occupied.flat[0] = True
    return occupied


class _PatternReader:
    def __init__(self, torus: Torus, field: ResidueField) -> None:
        self._nodes = list(torus.indices)
        self._indices = np.stack([index.ravel() for index in torus.indices.values()], axis=1)
        self._prime = field.prime
        self._modes: dict[int, tuple[tuple[int, int, Mode], Mode]] = {}

    def read(self, spectrum: Array, k: int) -> _Pattern:
        found = np.flatnonzero(_occupied(spectrum)).tolist()
        for place in set(found) - self._modes.keys():
            pairs = zip(self._nodes, self._indices[place].tolist(), strict=True)
            mode = tuple((j, index) for j, index in pairs if index)
            self._modes[place] = complexity(mode), mode
        listed = [place for place in found if is_listed(self._modes[place][1], k)]
        listed.sort(key=self._modes.__getitem__)
        here, there = spectrum.ravel()[listed], _mirrored(spectrum).ravel()[listed]
        modes = [self._modes[place][1] for place in listed]
        return _Pattern(modes, np.array(listed), (here + there) % self._prime != 0, here != there)


def _in_floats(
    layout: _Layout, request: Request, supports: Supports, patterns: _Patterns
) -> Tables:
    field = FloatField(layout.dimension, _fast_size(layout.size))
    torus = Torus(layout.equations, field, supports)
    unshift = np.exp(-1j * field.SHIFT * sum(list(torus.indices.values())[: field.dimension]))
    tables, errors, drowned = Tables([], []), dict[int, float](), set[int]()
    with precision(GUARD_BITS), np.errstate(all="ignore"):
        series = request.run(Recursion(layout.equations, torus))
        for terms, functions, table in zip(tables, series, patterns, strict=True):
            for (k, n), f in functions.items():
                modes, places, has_cos, has_sin = table[k, n]
                double = np.where(places == 0, 1, 2)
                phasors = f.spectrum[0].ravel()[places] * double
                twins = (f.spectrum[-1] * unshift).ravel()[places] * double
                largest = np.abs(phasors).max()
                if not np.isfinite(largest) or (has_cos | has_sin).any() and largest < 1e-290:
                    raise InputError(f"order {n} is beyond the range of floats; use --digits")
                noise = max(np.abs(phasors - twins).max(), 1e-16 * largest)
                # One residue vanishes by chance once in p times, so a zero must also be small.
                visible = 1e4 * noise if (has_cos | has_sin).any() else math.inf
                cos = np.where(has_cos | (np.abs(phasors.real) > visible), phasors.real, 0.0)
                sin = np.where(has_sin | (np.abs(phasors.imag) > visible), -phasors.imag, 0.0)
                there = has_cos | has_sin | (cos != 0) | (sin != 0)
                rows = zip(modes, cos.tolist(), sin.tolist(), there.tolist(), strict=True)
                terms += [Term(k, n, mode, a, b) for mode, a, b, kept in rows if kept]
                if there.any():
                    errors[n] = max(errors.get(n, 0.0), noise / largest)
                    if np.abs(phasors[there]).min() < 1e3 * noise:
                        drowned.add(n)
    _report(errors, drowned)
    return tables


def _report(errors: dict[int, float], drowned: set[int]) -> None:
    worst = max(errors.values(), default=0.0)
    if worst > _ACCURACY:
        first = min(n for n, error in errors.items() if error > _ACCURACY)
        note(
            f"floats have lost accuracy from order {first} on: round-off reaches {worst:.0e} of "
            "an order's largest coefficient; --digits 16 gets every digit right"
        )
    elif drowned:
        note(
            f"from order {min(drowned)} on, the smallest coefficients have lost accuracy: round-off "
            f"reaches {worst:.0e} of an order's largest one; --digits 16 gets every digit right"
        )


def _in_balls(
    layout: _Layout, request: Request, supports: Supports, patterns: _Patterns, digits: int
) -> Tables:
    bits = working_bits(digits) + 8 * request.order  # radii grow faster than true errors do
    for doubling in count():
        with precision(bits << doubling):
            balls = list(_balls(layout, request, supports, patterns))
            parts = (part for *_, ball in balls for part in (ball.real, ball.imag))
            wanted = working_bits(digits) - GUARD_BITS + 10
            if all(vanishes(part) or part.rel_accuracy_bits() >= wanted for part in parts):
                tables = Tables([], [])
                for table, k, n, mode, ball in balls:
                    if not (vanishes(ball.real) and vanishes(ball.imag)):
                        tables[table].append(ball_term(k, n, mode, ball, digits))
                return tables
    raise AssertionError


def _balls(
    layout: _Layout, request: Request, supports: Supports, patterns: _Patterns
) -> Iterator[tuple[int, int, int, Mode, acb]]:
    field = BallField(layout.dimension, _fast_size(layout.size))
    series = request.run(Recursion(layout.equations, Torus(layout.equations, field, supports)))
    for table, functions in enumerate(series):
        for (k, n), f in functions.items():
            modes, places, *_ = patterns[table][k, n]
            for mode, ball in zip(modes, f.spectrum[0].ravel()[places], strict=True):
                yield table, k, n, mode, ball
