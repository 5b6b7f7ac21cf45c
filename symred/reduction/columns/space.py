"""The representation in which a generic node's series contains those of all nodes of its kind."""

import operator
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import reduce

import numpy as np
from sympy import Basic, Expr, I, S

from symred.algebra.modes import Mode, in_span
from symred.reduction.columns import modes
from symred.reduction.columns.history import Path, divided_difference
from symred.reduction.columns.numbers import Numbers, number
from symred.reduction.columns.series import ColumnSeries
from symred.reduction.columns.subnetwork import DAMPED, MU, OSCILLATING, Links, Subnetwork
from symred.reduction.representation import Representation
from symred.support.arrays import IntArray

#: Gives the phase velocities of one order, for a generic node.
Velocity = Callable[[int], ColumnSeries]


class Columns(Representation[ColumnSeries]):
    """Series as tables of rows, with one axis for each node of the subnetwork."""

    def __init__(self, subnetwork: Subnetwork) -> None:
        self._subnetwork = subnetwork
        self._nodes = np.arange(len(subnetwork.nodes), dtype=np.int32)
        self._zero = self._constant_series(
            self._nodes[:0], Numbers.of_integers(self._nodes[:0])
        ).real()
        self._constants: dict[Expr, ColumnSeries] = {S.Zero: self._zero}

    def constant(self, value: Expr) -> ColumnSeries:
        """Return a constant that may differ from node to node, such as α or μ."""
        if value not in self._constants:
            f = self._constant_series(self._nodes, self._evaluate(value))
            self._constants[value] = f.real() if value.is_real else f
        return self._constants[value]

    def harmonic(self, k: int, winding: int) -> ColumnSeries:
        """Return exp(i · winding · φ) of each node's own phase."""
        one = self.constant(S.One)
        return replace(one, modes=modes.single(self._nodes, winding), is_real=not winding)

    def dot(self, pairs: Iterable[tuple[ColumnSeries, ColumnSeries]]) -> ColumnSeries:
        """Return the sum of f · g over the pairs (f, g)."""
        return self._zero.plus(f * g for f, g in pairs)

    def couple(self, inputs: Iterable[tuple[Expr, ColumnSeries]]) -> ColumnSeries:
        """Sum the inputs over the real links. Each pair is (kind of link, sources' series)."""
        parts = ((*self._links(kind), f) for kind, f in inputs)
        return self._zero.plus(weights.times(f, at=links.source) for weights, links, f in parts)

    def transport(self, pairs: Iterable[tuple[Velocity, ColumnSeries]]) -> ColumnSeries:
        """Return the sum of Σ_j velocity(j) · ∂f/∂φ_j over the pairs (velocity, f)."""
        parts = ((velocity(OSCILLATING), *f.collected.gradient()) for velocity, f in pairs)
        return self._zero.plus(derivatives.times(v, at=axis) for v, derivatives, axis, _ in parts)

    def solve(self, k: int, forcing: ColumnSeries) -> ColumnSeries:
        """Multiply each mode of the forcing by its resolvent at node k."""
        f, mu = forcing.collected, self._subnetwork.constants[MU]
        if k == DAMPED:  # the resolvent has l·ω − ν, as if the mode had one more −φ_k
            damping, detuned = -mu, modes.add(f.modes, modes.single(f.node, -1))
        else:
            damping, detuned = mu + mu, f.modes
        rates = self._subnetwork.omega.rates(detuned)
        return f.scaled((damping[f.node] + number(I) * rates).inverse())

    def store(self, series: ColumnSeries, quantity: str, k: int, n: int) -> ColumnSeries:
        """Merge like terms, where that pays."""
        # At low orders few terms are alike, and these three only enter sums that are merged later.
        return series if quantity in ("G", "H", "X") and n <= 2 else series.collected

    def split(
        self, rate: ColumnSeries, slow: tuple[Mode, ...]
    ) -> tuple[ColumnSeries, ColumnSeries]:
        """Return the modes that a normal form keeps, and the others divided by i l·ω."""
        f = rate.collected
        rates = self._subnetwork.omega.rates(f.modes)
        is_kept = rates.vanish()
        axis, index = self._subnetwork.nodes[modes.axes(f.modes)], modes.indices(f.modes)
        # The exact test is slow, so it is kept for modes whose nodes all occur in slow angles.
        named = np.isin(axis, [j for angle in slow for j, _ in angle])
        for row in np.flatnonzero((named | (index == 0)).all(axis=0) & ~is_kept):
            pairs = zip(axis[:, row].tolist(), index[:, row].tolist(), strict=True)
            is_kept[row] = in_span(tuple(pair for pair in pairs if pair[1]), slow)
        fast = np.flatnonzero(~is_kept)
        shift = f.take(fast).scaled((number(I) * rates[fast]).inverse())
        return f.take(np.flatnonzero(is_kept)).as_collected(), shift.as_collected()

    def conj(self, f: ColumnSeries) -> ColumnSeries:
        """Return the complex conjugate."""
        return f.conj()

    def history(
        self, start: ColumnSeries, drift: Sequence[tuple[Velocity, list[Path]]]
    ) -> list[Path]:
        """Return the D(s) that starts from `start` and has this drift, path by path."""
        paths = [Path(start.with_conjugates, ())]
        for velocity, history in drift:
            v = velocity(OSCILLATING).with_conjugates
            for f, earlier in history:
                derivatives, axis, rows = f.gradient()
                left, right = derivatives.pairs(v, at=axis)
                steps = tuple(step.take(rows[left], axis=1) for step in (*earlier, f.modes))
                paths.append(Path(derivatives.products(v, left, right), steps))
        return paths

    def couple_delayed(self, inputs: Iterable[tuple[Expr, list[Path], Expr]]) -> ColumnSeries:
        """Sum the delayed inputs over the real links, each with its own delay."""
        parts, omega = [], self._subnetwork.omega
        for kind, history, _ in inputs:
            weights, links = self._links(kind)
            for f, earlier in history:
                left, right = weights.pairs(f, at=links.source)
                rates = [
                    (omega.rates(m)[right], omega.angles(m)[right]) for m in (*earlier, f.modes)
                ]
                factors = divided_difference(rates, -links.delay[left], -links.delay_angle[left])
                parts.append(weights.products(f, left, right).scaled(factors))
        return self._zero.plus(parts)

    def _constant_series(
        self, nodes: IntArray, coefficients: Numbers, order: int = 0
    ) -> ColumnSeries:
        return ColumnSeries(
            nodes, modes.single(nodes, 0), coefficients, self._subnetwork.remaining_order, order
        )

    def _links(self, kind: Expr) -> tuple[ColumnSeries, Links]:
        """Return the links of one kind, as the series of their coefficients and as arrays."""
        links = self._subnetwork.links.take(
            np.flatnonzero(self._subnetwork.links.kind == int(kind))
        )
        order = 1 + self._subnetwork.link_kinds[int(kind)].epsilon_power
        return self._constant_series(links.target, links.coefficient, order), links

    def _evaluate(self, value: Basic) -> Numbers:
        """Evaluate a polynomial in the generic nodes' constants at each real node."""
        assert isinstance(value, Expr)
        if value.is_number:
            return number(value)[np.zeros_like(self._nodes)]
        if value.is_Symbol:
            return self._subnetwork.constants[value]
        return reduce(
            operator.add if value.is_Add else operator.mul, map(self._evaluate, value.args)
        )
