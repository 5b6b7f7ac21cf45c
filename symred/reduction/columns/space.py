"""The representation. A series of a generic node holds the series of all nodes of its kind."""

import operator
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import reduce

import numpy as np
from sympy import Expr, I, S

from symred.algebra.modes import Mode, in_span
from symred.reduction.columns import modes
from symred.reduction.columns.history import Path, divided_difference
from symred.reduction.columns.numbers import Numbers, number
from symred.reduction.columns.series import ColumnSeries
from symred.reduction.columns.wiring import DAMPED, MU, OSCILLATING, Links, Wiring
from symred.reduction.representation import Representation
from symred.results.columns import Array

Velocity = Callable[[int], ColumnSeries]


class Columns(Representation[ColumnSeries]):
    """The axes of the torus are the nodes of the wiring."""

    def __init__(self, wiring: Wiring) -> None:
        self._wiring = wiring
        self._nodes = np.arange(len(wiring.nodes), dtype=np.int32)
        self._zero = self._numbers(self._nodes[:0], Numbers.whole(self._nodes[:0])).real()
        self._constants = {S.Zero: self._zero}

    def constant(self, value: Expr) -> ColumnSeries:
        if value not in self._constants:
            f = self._numbers(self._nodes, self._evaluate(value))
            self._constants[value] = f.real() if value.is_real else f
        return self._constants[value]

    def harmonic(self, k: int, winding: int) -> ColumnSeries:
        one = self.constant(S.One)
        return replace(one, modes=modes.single(self._nodes, winding), is_real=not winding)

    def dot(self, pairs: Iterable[tuple[ColumnSeries, ColumnSeries]]) -> ColumnSeries:
        return self._zero.plus(f * g for f, g in pairs)

    def couple(self, inputs: Iterable[tuple[Expr, ColumnSeries]]) -> ColumnSeries:
        parts = ((*self._links(shape), f) for shape, f in inputs)
        return self._zero.plus(weights.times(f, at=links.source) for weights, links, f in parts)

    def transport(self, pairs: Iterable[tuple[Velocity, ColumnSeries]]) -> ColumnSeries:
        parts = ((velocity(OSCILLATING), *f.collected.gradient()) for velocity, f in pairs)
        return self._zero.plus(slopes.times(v, at=axis) for v, slopes, axis, _ in parts)

    def solve(self, k: int, forcing: ColumnSeries) -> ColumnSeries:
        f, mu = forcing.collected, self._wiring.constants[MU]
        if k == DAMPED:  # its frequency enters as a phase of its own would
            damping, turning = -mu, modes.add(f.modes, modes.single(f.node, -1))
        else:
            damping, turning = mu + mu, f.modes
        rates = self._wiring.omega.rates(turning)
        return f.scaled((damping[f.node] + number(I) * rates).inverse())

    def keep(self, series: ColumnSeries, quantity: str, k: int, n: int) -> ColumnSeries:
        # At low orders few terms are alike, and these three only enter sums that merge them anyway.
        return series if quantity in ("G", "H", "X") and n <= 2 else series.collected

    def split(
        self, rate: ColumnSeries, slow: tuple[Mode, ...]
    ) -> tuple[ColumnSeries, ColumnSeries]:
        f = rate.collected
        rates = self._wiring.omega.rates(f.modes)
        is_kept = rates.vanish()
        axis, index = self._wiring.nodes[modes.axes(f.modes)], modes.indices(f.modes)
        named = np.isin(axis, [j for angle in slow for j, _ in angle])
        for row in np.flatnonzero((named | (index == 0)).all(axis=0) & ~is_kept):
            pairs = zip(axis[:, row].tolist(), index[:, row].tolist(), strict=True)
            is_kept[row] = in_span(tuple(pair for pair in pairs if pair[1]), slow)
        fast = np.flatnonzero(~is_kept)
        shift = f.take(fast).scaled((number(I) * rates[fast]).inverse())
        return f.take(np.flatnonzero(is_kept)).as_collected(), shift.as_collected()

    def conj(self, f: ColumnSeries) -> ColumnSeries:
        return f.conj()

    def flow(self, start: ColumnSeries, drift: Sequence[tuple[Velocity, list[Path]]]) -> list[Path]:
        paths = [Path(start.in_full, ())]
        for velocity, history in drift:
            v = velocity(OSCILLATING).in_full
            for f, earlier in history:
                slopes, axis, rows = f.gradient()
                left, right = slopes.pairs(v, at=axis)
                steps = tuple(step.take(rows[left], axis=1) for step in (*earlier, f.modes))
                paths.append(Path(slopes.products(v, left, right), steps))
        return paths

    def recall(self, inputs: Iterable[tuple[Expr, list[Path], Expr]]) -> ColumnSeries:
        parts, omega = [], self._wiring.omega
        for shape, history, _ in inputs:
            weights, links = self._links(shape)
            for f, earlier in history:
                left, right = weights.pairs(f, at=links.source)
                rates = [
                    (omega.rates(m)[right], omega.angles(m)[right]) for m in (*earlier, f.modes)
                ]
                factors = divided_difference(rates, -links.delay[left], -links.delay_angle[left])
                parts.append(weights.products(f, left, right).scaled(factors))
        return self._zero.plus(parts)

    def _numbers(self, nodes: Array, coefficients: Numbers, order: int = 0) -> ColumnSeries:
        return ColumnSeries(nodes, modes.single(nodes, 0), coefficients, self._wiring.reach, order)

    def _links(self, shape: Expr) -> tuple[ColumnSeries, Links]:
        """The coefficients of the links of one shape, which bring one power of ε; and the links."""
        links = self._wiring.links.take(np.flatnonzero(self._wiring.links.shape == int(shape)))
        return self._numbers(links.target, links.coefficient, order=1), links

    def _evaluate(self, value: Expr) -> Numbers:
        """A polynomial in the constants of the generic nodes, for each node."""
        if value.is_number:
            return number(value)[np.zeros_like(self._nodes)]
        if value.is_Symbol:
            return self._wiring.constants[value]
        return reduce(
            operator.add if value.is_Add else operator.mul, map(self._evaluate, value.args)
        )
