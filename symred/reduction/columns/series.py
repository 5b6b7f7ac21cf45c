"""One Fourier series for each node of a network, stored as the rows of one table."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from sympy import I, S

from symred.reduction.columns import modes
from symred.reduction.columns.numbers import Numbers, number
from symred.support.arrays import BoolArray, IntArray


@dataclass
class ColumnSeries:
    """A table in which a row adds coefficient · exp(i mode·φ) to the series of its node.

    Sums and products only append rows. Like terms are merged when `collected` is asked for.
    """

    node: IntArray
    modes: IntArray
    coefficients: Numbers
    #: For each node, the highest power of ε that the request needs of it. Higher ones are skipped.
    remaining_order: IntArray
    #: The power of ε that the series multiplies. At 0 it has exactly one row for each node.
    order: int = 0
    #: Whether the series is the real part of the sum of its rows, so that half of them suffice.
    is_real: bool = False
    _is_collected: bool = field(default=False, init=False)

    def __add__(self, other: "ColumnSeries") -> "ColumnSeries":
        return self.plus([other])

    def __sub__(self, other: "ColumnSeries") -> "ColumnSeries":
        return self + replace(other, coefficients=-other.coefficients)

    def __mul__(self, other: "ColumnSeries") -> "ColumnSeries":
        """Multiply the two series of each node."""
        low, high = sorted((self, other), key=lambda f: f.order)
        if not low or not high:
            return high if low else low
        f = high.with_conjugates if high.is_real and not low.is_real else high
        if low.order:
            return f.collected.times(low, at=f.collected.node)
        # At order 0 each node has one row, so no rows need to be paired.
        if not low.coefficients.are_one():
            f = f.scaled(low.coefficients[f.node])
        if len(low.modes):
            f = replace(f, modes=modes.add(f.modes, low.modes.take(f.node, axis=1)))
        return f

    def __len__(self) -> int:
        return len(self.node)

    def real(self) -> "ColumnSeries":
        """Return the real part."""
        return self if self.is_real else replace(self, is_real=True)

    def conj(self, where: BoolArray | bool = True) -> "ColumnSeries":
        """Conjugate all rows, or the marked ones."""
        conjugates = self.coefficients.conj(where)
        return replace(self, modes=modes.negate(self.modes, where), coefficients=conjugates)

    def scaled(self, factors: Numbers) -> "ColumnSeries":
        """Multiply each row by its factor."""
        f = replace(self, coefficients=self.coefficients * factors)
        return f.as_collected() if self._is_collected else f

    def take(self, rows: IntArray) -> "ColumnSeries":
        """Return the rows at these places."""
        node, taken = self.node.take(rows), self.modes.take(rows, axis=1)
        return replace(self, node=node, modes=taken, coefficients=self.coefficients[rows])

    def of_nodes(self, is_wanted: BoolArray) -> "ColumnSeries":
        """Return the rows of the marked nodes."""
        rows = is_wanted.take(self.node)
        return self if rows.all() else self.take(np.flatnonzero(rows))

    def plus(self, others: Iterable["ColumnSeries"]) -> "ColumnSeries":
        """Return the sum of this series and all the others."""
        parts = [f for f in (self, *others) if f]
        if len(parts) <= 1:
            return parts[0] if parts else self
        is_real = all(f.is_real for f in parts)
        parts = [f.with_conjugates if f.is_real and not is_real else f for f in parts]
        return ColumnSeries(
            np.concatenate([f.node for f in parts]),
            modes.joined([f.modes for f in parts]),
            Numbers.joined([f.coefficients for f in parts]),
            self.remaining_order,
            parts[0].order,
            is_real,
        )

    def times(self, other: "ColumnSeries", at: IntArray) -> "ColumnSeries":
        """Multiply each row by the other's series of one node, which `at` gives for each row."""
        return self.products(other.with_conjugates, *self.pairs(other.with_conjugates, at))

    def pairs(self, other: "ColumnSeries", at: IntArray) -> tuple[IntArray, IntArray]:
        """Return the places of all pairs of rows that `times` multiplies: ours, and the other's.

        The other series must be sorted by node. Products beyond the remaining order are skipped.
        """
        sizes = np.bincount(other.node, minlength=len(self.remaining_order))
        counts = sizes.take(at) * (self.remaining_order >= self.order + other.order).take(self.node)
        left = np.repeat(np.arange(len(self)), counts)
        # Our row's run of pairs matches the run of the other's rows at its node: align their ends.
        offsets = sizes.cumsum().take(at) - counts.cumsum()
        return left, np.arange(len(left)) + offsets.take(left)

    def products(self, other: "ColumnSeries", left: IntArray, right: IntArray) -> "ColumnSeries":
        """Multiply our rows at the places `left` by the other's rows at the places `right`."""
        f = self.take(left).scaled(other.coefficients[right])
        sums = modes.add(f.modes, other.modes.take(right, axis=1))
        return replace(f, modes=sums, order=self.order + other.order)

    def gradient(self) -> tuple["ColumnSeries", IntArray, IntArray]:
        """Return the rows of all derivatives ∂/∂φ_j, each with its j and its original row."""
        index = modes.indices(self.modes)
        rows, place = np.nonzero(index.T)
        derivatives = self.take(rows).scaled(number(I) * Numbers.of_integers(index[place, rows]))
        return derivatives, modes.axes(self.modes[place, rows]), rows

    @property
    def collected(self) -> "ColumnSeries":
        """The series with like terms merged and zeros dropped, sorted by node.

        A real series then has exactly the modes that tables list, in their order.
        """
        return self if self._is_collected or not self.order else self._collected

    @cached_property
    def _collected(self) -> "ColumnSeries":
        f = self.conj(~modes.is_listed(self.modes, self.node)) if self.is_real else self
        groups, first = modes.grouped(f.node, f.modes)
        node, distinct = f.node.take(first), f.modes.take(first, axis=1)
        sums = f.coefficients.sums(groups, len(first))
        if self.is_real:  # the constant mode is its own conjugate, so only its real part counts
            constant = np.flatnonzero(~modes.indices(distinct[:1]).any(axis=0))
            real = (sums[constant] + sums[constant].conj()) * number(S.Half)
            sums.value[constant], sums.residues[:, constant] = real.value, real.residues
        f = replace(f, node=node, modes=distinct, coefficients=sums)
        zero = sums.vanish()
        return (f.take(np.flatnonzero(~zero)) if zero.any() else f).as_collected()

    def as_collected(self) -> "ColumnSeries":
        """Mark the series as one that needs no collecting, and return it."""
        self._is_collected = True
        return self

    @cached_property
    def with_conjugates(self) -> "ColumnSeries":
        """The collected series as a plain sum of its rows: a real one gains their conjugates."""
        f = self.collected
        if not f.is_real or not len(f.modes):
            return replace(f, is_real=False).as_collected()
        # Re(c·exp(i l·φ)) becomes two rows with c/2, the second one conjugated, unless l = 0.
        is_doubled = modes.indices(f.modes[0]) != 0
        rows = np.repeat(np.arange(len(f)), 1 + is_doubled)
        f = f.scaled(Numbers.joined([number(S.One), number(S.Half)])[is_doubled.astype(np.intp)])
        doubled = f.take(rows).conj(np.diff(rows, prepend=-1) == 0)
        return replace(doubled, is_real=False).as_collected()
