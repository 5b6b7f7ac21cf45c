"""One uncoupled oscillator, as the search for its cycle sees it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from sympy import Expr, Symbol

from symred.numeric.field import VectorField, compiled, coordinates
from symred.numeric.removable import regular
from symred.numeric.smooth import smooth_branch
from symred.support.arrays import BoolArray, FloatArray

#: A variable is constant if it moves by less than this fraction of what the others could drive it
#: by. The errors of a simulation, which drive it too, are a thousand times smaller.
_LEAST_DRIVEN_RANGE = 1e-5
#: It is also constant if it moves by less than this fraction of its own value, which floats could
#: hardly resolve.
_LEAST_RELATIVE_RANGE = 1e-10
#: A constant variable is measured in at least this fraction of the largest value that it has had.
_CONSTANT_UNIT = 1e-3
#: The Jacobian is sampled at about this many states, to learn how the variables drive each other.
_JACOBIAN_SAMPLES = 200


@dataclass(frozen=True)
class Oscillator:
    """The equations dx/dt = flow(x). Equal oscillators compare equal, and so share one search."""

    variables: tuple[str, ...]
    #: In symbols with the names of the variables.
    flow: tuple[Expr, ...]
    #: Where the search starts, if the user said so.
    initial: tuple[float, ...] | None = None
    #: The variables that are taken modulo 2π.
    angles: tuple[str, ...] = ()
    #: The variable that fixes the origin of the phase. By default, the first that varies does.
    origin: str | None = None

    @cached_property
    def field(self) -> VectorField:
        """The equations, compiled."""
        return VectorField(tuple(map(self._compilable, self.flow)))

    @cached_property
    def is_angle(self) -> BoolArray:
        """For each variable, whether it is taken modulo 2π."""
        return np.array([name in self.angles for name in self.variables])

    def difference(self, first: FloatArray, second: FloatArray) -> FloatArray:
        """Return first − second, with angles reduced to [−π, π]."""
        difference = first - second
        return np.asarray(difference - 2 * np.pi * self.is_angle * np.rint(difference / 2 / np.pi))

    def check_switches(self, states: FloatArray) -> None:
        """Refuse a min, max, heav or conditional that switches along these states."""

        def values(expression: Expr) -> FloatArray:
            function = compiled((self._compilable(expression),), len(self.variables))
            return np.ravel(function(np.ascontiguousarray(states)))

        for rate in self.flow:
            smooth_branch(rate, values, allow_abs=True)

    def scales(
        self, times: FloatArray, states: FloatArray, largest: FloatArray, settling: BoolArray
    ) -> tuple[FloatArray, BoolArray]:
        """Return a unit for each variable along a solution, and whether that variable varies.

        The unit of a varying variable is its range, however small. Each rule compares a variable
        only with quantities of its own dimension, so the user's units do not matter.

        Parameters
        ----------
        times, states
            The solution, with a row for each time.
        largest
            The largest size that each variable has had.
        settling
            The variables that are known to move only because they are still settling.
        """
        ranges, sizes = np.ptp(states, axis=0), abs(states).max(axis=0)
        ranges = np.where(self.is_angle, np.minimum(ranges, 2 * np.pi), ranges)
        driven = self._driven_ranges(times, states, ranges)
        least = np.maximum(_LEAST_RELATIVE_RANGE * sizes, _LEAST_DRIVEN_RANGE * driven)
        varies = ~settling & (ranges > least)
        units = np.max([ranges, sizes, driven, _CONSTANT_UNIT * largest], axis=0)
        units = np.where(varies, ranges, units)
        return np.where(units > 0, units, _CONSTANT_UNIT * units.max() or 1.0), varies

    def _driven_ranges(
        self, times: FloatArray, states: FloatArray, ranges: FloatArray
    ) -> FloatArray:
        """Return how far the others would move each variable, if their effects never cancelled."""
        rows = np.unique(np.linspace(0, len(times) - 1, _JACOBIAN_SAMPLES).astype(int))
        slopes = np.nan_to_num(abs(self.field.jacobian(states[rows])), posinf=0)
        slopes *= np.gradient(times[rows])[:, None, None]
        relaxation = 1 + slopes.sum(axis=0).diagonal()
        gains = slopes * (1 - np.eye(len(ranges))) / relaxation[:, None]
        sizes = np.minimum(abs(states[rows]), ranges)
        for _ in self.variables:
            driven = np.einsum("tij,tj->i", gains, sizes)
            # A constant variable passes errors on as if it moved by as much as it is driven.
            sizes = np.where(ranges <= _LEAST_DRIVEN_RANGE * driven, driven, sizes)
        return np.asarray(driven)

    def _compilable(self, expression: Expr) -> Expr:
        names = map(Symbol, self.variables)
        renaming = dict(zip(names, coordinates(len(self.variables)), strict=True))
        return regular(expression.xreplace(renaming))
