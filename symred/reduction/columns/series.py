"""One Fourier series for each node of a network, as the rows of a table."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from sympy import I, S

from symred.reduction.columns import modes
from symred.reduction.columns.numbers import Numbers, number
from symred.results.columns import Array


@dataclass
class ColumnSeries:
    """For each node, Σ coefficient · exp(i mode·φ) over its rows. Like terms merge on demand."""

    node: Array
    modes: Array
    coefficients: Numbers
    #: For each node, how many more powers of ε can follow before the result has no use for it.
    reach: Array
    #: The power of ε at which the series stands. At 0 it is a constant or a wave: a row a node.
    order: int = 0
    #: The series is only the real part of that sum, which halves its rows.
    is_real: bool = False
    _is_collected: bool = field(default=False, init=False)

    def __add__(self, other: "ColumnSeries") -> "ColumnSeries":
        return self.plus([other])

    def __sub__(self, other: "ColumnSeries") -> "ColumnSeries":
        return self + replace(other, coefficients=-other.coefficients)

    def __mul__(self, other: "ColumnSeries") -> "ColumnSeries":
        low, high = sorted((self, other), key=lambda f: f.order)
        if not low or not high:
            return high if low else low
        f = high.in_full if high.is_real and not low.is_real else high
        if low.order:
            return f.collected.times(low, at=f.collected.node)
        if not low.coefficients.are_one():
            f = f.scaled(low.coefficients[f.node])
        if len(low.modes):
            f = replace(f, modes=modes.add(f.modes, low.modes.take(f.node, axis=1)))
        return f

    def __len__(self) -> int:
        return len(self.node)

    def real(self) -> "ColumnSeries":
        """The real part."""
        return self if self.is_real else replace(self, is_real=True)

    def conj(self, where: Array | bool = True) -> "ColumnSeries":
        """The complex conjugate, of all rows or of some."""
        conjugates = self.coefficients.conj(where)
        return replace(self, modes=modes.negate(self.modes, where), coefficients=conjugates)

    def scaled(self, factors: Numbers) -> "ColumnSeries":
        """Each row times its factor."""
        f = replace(self, coefficients=self.coefficients * factors)
        return f.as_collected() if self._is_collected else f

    def take(self, rows: Array) -> "ColumnSeries":
        """These rows."""
        node, taken = self.node.take(rows), self.modes.take(rows, axis=1)
        return replace(self, node=node, modes=taken, coefficients=self.coefficients[rows])

    def of_nodes(self, is_wanted: Array) -> "ColumnSeries":
        """The rows of some nodes."""
        rows = is_wanted.take(self.node)
        return self if rows.all() else self.take(np.flatnonzero(rows))

    def plus(self, others: Iterable["ColumnSeries"]) -> "ColumnSeries":
        """The sum with all the others."""
        parts = [f for f in (self, *others) if f]
        if len(parts) <= 1:
            return parts[0] if parts else self
        is_real = all(f.is_real for f in parts)
        parts = [f.in_full if f.is_real and not is_real else f for f in parts]
        return ColumnSeries(
            np.concatenate([f.node for f in parts]),
            modes.joined([f.modes for f in parts]),
            Numbers.joined([f.coefficients for f in parts]),
            self.reach,
            parts[0].order,
            is_real,
        )

    def times(self, other: "ColumnSeries", at: Array) -> "ColumnSeries":
        """Each row times the other's series of the node `at`."""
        return self.products(other.in_full, *self.pairs(other.in_full, at))

    def pairs(self, other: "ColumnSeries", at: Array) -> tuple[Array, Array]:
        """Each row that is still of use with each row of the node `at`, in a series by node."""
        sizes = np.bincount(other.node, minlength=len(self.reach))
        counts = sizes.take(at) * (self.reach >= self.order + other.order).take(self.node)
        left = np.repeat(np.arange(len(self)), counts)
        return left, np.arange(len(left)) + (sizes.cumsum().take(at) - counts.cumsum()).take(left)

    def products(self, other: "ColumnSeries", left: Array, right: Array) -> "ColumnSeries":
        """Of our rows `left` with the other's rows `right`."""
        f = self.take(left).scaled(other.coefficients[right])
        sums = modes.add(f.modes, other.modes.take(right, axis=1))
        return replace(f, modes=sums, order=self.order + other.order)

    def gradient(self) -> tuple["ColumnSeries", Array, Array]:
        """The rows of all ∂/∂φ_j, each with its j and with the row that it came from."""
        index = modes.indices(self.modes)
        rows, place = np.nonzero(index.T)
        slopes = self.take(rows).scaled(number(I) * Numbers.whole(index[place, rows]))
        return slopes, modes.axes(self.modes[place, rows]), rows

    @property
    def collected(self) -> "ColumnSeries":
        """Like terms merged, no zeros, and by node. If real, the listed modes in their order."""
        return self if self._is_collected or not self.order else self._collected

    @cached_property
    def _collected(self) -> "ColumnSeries":
        f = self.conj(~modes.is_listed(self.modes, self.node)) if self.is_real else self
        groups, first = modes.grouped(f.node, f.modes)
        node, distinct = f.node.take(first), f.modes.take(first, axis=1)
        sums = f.coefficients.sums(groups, len(first))
        if self.is_real:
            constant = np.flatnonzero(~modes.indices(distinct[:1]).any(axis=0))
            real = (sums[constant] + sums[constant].conj()) * number(S.Half)
            sums.value[constant], sums.images[:, constant] = real.value, real.images
        f = replace(f, node=node, modes=distinct, coefficients=sums)
        zero = sums.vanish()
        return (f.take(np.flatnonzero(~zero)) if zero.any() else f).as_collected()

    def as_collected(self) -> "ColumnSeries":
        """The same series, for one that is known to need no collecting."""
        self._is_collected = True
        return self

    @cached_property
    def in_full(self) -> "ColumnSeries":
        """Collected, and the sum itself: a real series gains the conjugates of its rows."""
        f = self.collected
        if not f.is_real or not len(f.modes):
            return replace(f, is_real=False).as_collected()
        has_twin = modes.indices(f.modes[0]) != 0
        rows = np.repeat(np.arange(len(f)), 1 + has_twin)
        f = f.scaled(Numbers.joined([number(S.One), number(S.Half)])[has_twin.astype(np.intp)])
        twins = f.take(rows).conj(np.diff(rows, prepend=-1) == 0)
        return replace(twins, is_real=False).as_collected()
