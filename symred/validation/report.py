"""What a verification found."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from symred.validation.mismatches import Mismatch
from symred.validation.reach import Reach
from symred.validation.sweep import Sweep


@dataclass(frozen=True, eq=False)
class Report:
    """The outcome of `verify`. It is true when the result passed."""

    #: The labels of the nodes whose equations were checked.
    nodes: tuple[str, ...]
    #: The highest order that was checked.
    order: int
    #: The seeded values of the symbols that had none.
    drawn: Mapping[str, float]
    #: By order: the relative residual of the original equations.
    residuals: tuple[float, ...]
    #: The error in dφ/dt that `limits` allows.
    tolerance: float
    #: The largest residual that passes.
    allowed: float
    #: The terms that differ from a fresh derivation.
    mismatches: tuple[Mismatch, ...]
    #: Why no coefficients were fitted, if none were.
    skipped: str | None
    sweep: Sweep | None
    reach: Reach

    @property
    def passed(self) -> bool:
        """Whether every check agrees with the result."""
        return self._fault is None

    @property
    def limits(self) -> dict[int, float]:
        """By order, the ε up to which dφ/dt is good enough, or NaN; empty after a failure."""
        return dict(enumerate(self.reach.limits, start=1)) if self.passed else {}

    @property
    def simulated(self) -> bool:
        """Whether `limits` rests on simulations too, and not only on the omitted terms."""
        return not np.isnan(self.reach.simulated).all()

    @property
    def radius(self) -> float:
        """The ε beyond which the last known terms grow with their order."""
        return self.reach.radius

    @property
    def differences(self) -> list[tuple[float, float, float]]:
        """For each fit: ε, the largest difference from the series, and the noise."""
        if self.sweep is None:
            return []
        largest, noise = self.sweep.difference.max(axis=(1, 2)), self.sweep.noise
        epsilons = self.sweep.reconstruction.epsilons
        return list(zip(epsilons, largest.tolist(), noise.tolist(), strict=True))

    @property
    def power(self) -> float | None:
        """The power of ε with which that difference falls, unless it is lost in the noise."""
        return None if self.sweep is None else self.sweep.power

    @property
    def higher_orders_help(self) -> bool:
        """Whether the range still grows with the order, and the terms still shrink at its end."""
        *earlier, last = self.reach.limits
        grows = last > 1.02 * max(earlier[:-1], default=0)
        return self.passed and grows and last < 0.9 * self.radius < np.inf

    @property
    def verdict(self) -> str:
        """One sentence."""
        if self._fault is not None:
            return f"FAILED: {self._fault}."
        also = "" if self.sweep is None else " and agrees with simulation"
        return (
            f"PASSED: the result satisfies the original equations through order {self.order}{also}."
        )

    @property
    def _fault(self) -> str | None:
        orders = [n for n, size in enumerate(self.residuals, start=1) if not size <= self.allowed]
        orders += [mismatch.order for mismatch in self.mismatches]
        if orders:
            return f"the result is wrong at order {min(orders)}"
        if self.power is not None and self.power < self.order + 0.5:
            return f"the result misses simulation by ε^{self.power:.1f}, not by ε^{self.order + 1}"
        return None
