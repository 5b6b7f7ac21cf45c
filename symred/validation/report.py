"""What a verification found: plain records, which the writers and the plots read."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from symred.numeric.reconstruct import FitSweep
from symred.support.arrays import FloatArray

#: An order helps if it widens the range of ε by this factor, which sampling noise does not.
_CLEAR_GAIN = 1.02
#: It cannot help much once the range ends above this fraction of the radius of convergence.
_NEAR_RADIUS = 0.9


class Mismatch(NamedTuple):
    """A term whose (cos, sin) differs from that of a fresh derivation."""

    quantity: str
    node: str
    order: int
    #: The pairs (label, index).
    mode: tuple[tuple[str, int], ...]
    found: tuple[float, float]
    expected: tuple[float, float]


class FitComparison(NamedTuple):
    """Fourier coefficients fitted to simulations at several ε, compared with the series."""

    sweep: FitSweep
    #: The amplitude of fit − series, by ε, node and mode.
    difference: FloatArray
    #: The error of that difference, by ε.
    noise: FloatArray
    #: The power of ε with which the largest difference falls; None if it is within the noise.
    power: float | None


class Validity(NamedTuple):
    """How the error of the phase equations of orders 1..n grows with ε."""

    epsilons: FloatArray
    #: By ε and order: the largest error in dφ/dt that the omitted terms make, through order n + 1.
    estimated: FloatArray
    #: The same in simulations; NaN where there was none, and infinite where it failed.
    simulated: FloatArray
    #: By order: the ε at which the larger of the two first exceeds the tolerance; NaN if unknown.
    limits: tuple[float, ...]
    #: The ε beyond which the last known terms grow with their order.
    radius: float
    #: Whether a normal form's change of variables may stop being invertible where the range ends.
    folds: bool

    @property
    def is_simulated(self) -> bool:
        """Whether `limits` rests on simulations too, and not only on the omitted terms."""
        return not np.isnan(self.simulated).all()


@dataclass(frozen=True, eq=False)
class Report:
    """The outcome of all checks. `symred.Verification` is its public face."""

    #: The labels of the nodes whose equations were checked.
    nodes: tuple[str, ...]
    #: The highest order that was checked.
    order: int
    #: The seeded values of the symbols that had none.
    drawn: Mapping[str, float]
    #: The relative residual of the original equations at orders 1..n.
    residuals: tuple[float, ...]
    #: The largest residual that passes.
    allowed_residual: float
    mismatches: tuple[Mismatch, ...]
    #: None if no coefficients were fitted; `why_not_fitted` then gives the reason.
    fits: FitComparison | None
    why_not_fitted: str | None
    #: The error in dφ/dt that `limits` allows.
    tolerance: float
    validity: Validity

    @property
    def passed(self) -> bool:
        """Whether every check agrees with the result."""
        return self._fault is None

    @property
    def limits(self) -> dict[int, float]:
        """By order, the ε up to which dφ/dt is good enough, or NaN; empty after a failure."""
        return dict(enumerate(self.validity.limits, start=1)) if self.passed else {}

    @property
    def differences(self) -> list[tuple[float, float, float]]:
        """For each fit: ε, the largest difference from the series, and the noise."""
        if self.fits is None:
            return []
        largest, noise = self.fits.difference.max(axis=(1, 2)), self.fits.noise
        return list(zip(self.fits.sweep.epsilons, largest.tolist(), noise.tolist(), strict=True))

    @property
    def power(self) -> float | None:
        """The power of ε with which that difference falls, unless it is lost in the noise."""
        return None if self.fits is None else self.fits.power

    @property
    def higher_orders_help(self) -> bool:
        """Whether the range still grows with the order, and the terms still shrink at its end."""
        *earlier, last = self.validity.limits
        # The order just before is skipped, since a series may gain only at every second order.
        grows = last > _CLEAR_GAIN * max(earlier[:-1], default=0)
        return self.passed and grows and last < _NEAR_RADIUS * self.validity.radius < np.inf

    @property
    def verdict(self) -> str:
        """The outcome in one sentence."""
        if self._fault is not None:
            return f"FAILED: {self._fault}."
        also = "" if self.fits is None else " and agrees with simulation"
        return (
            f"PASSED: the result satisfies the original equations through order {self.order}{also}."
        )

    @property
    def _fault(self) -> str | None:
        residuals = enumerate(self.residuals, start=1)
        wrong_orders = [n for n, size in residuals if not size <= self.allowed_residual]
        wrong_orders += [mismatch.order for mismatch in self.mismatches]
        if wrong_orders:
            return f"the result is wrong at order {min(wrong_orders)}"
        if self.power is not None and self.power < self.order + 0.5:
            return f"the result misses simulation by ε^{self.power:.1f}, not by ε^{self.order + 1}"
        return None
