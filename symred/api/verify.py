"""Check a derivation against the original equations and against simulations."""

import os
from collections.abc import Mapping
from concurrent.futures import Executor
from typing import Any

from symred.validation import verify as validation
from symred.validation.report import Report


class Verification:
    """The outcome of `verify`. It is true when the result passed."""

    def __init__(self, record: Report) -> None:
        self._record = record

    @property
    def nodes(self) -> tuple[str, ...]:
        """The labels of the nodes whose equations were checked."""
        return self._record.nodes

    @property
    def order(self) -> int:
        """The highest order that was checked."""
        return self._record.order

    @property
    def drawn(self) -> Mapping[str, float]:
        """The seeded values of the symbols that had none."""
        return self._record.drawn

    @property
    def residuals(self) -> tuple[float, ...]:
        """The relative residual of the original equations at each order."""
        return self._record.residuals

    @property
    def tolerance(self) -> float:
        """The error in dφ/dt that `limits` allows."""
        return self._record.tolerance

    @property
    def passed(self) -> bool:
        """Whether every check agrees with the result."""
        return self._record.passed

    @property
    def limits(self) -> dict[int, float]:
        """By order, the ε up to which dφ/dt is good enough."""
        return self._record.limits

    @property
    def higher_orders_help(self) -> bool:
        """Whether a higher order would be valid up to a larger ε."""
        return self._record.higher_orders_help

    @property
    def verdict(self) -> str:
        """The outcome in one sentence."""
        return self._record.verdict

    def plot(self, path: str | os.PathLike[str]) -> None:
        """Write log-log plots of the checks."""
        from symred.plots.verification import plot_verification

        plot_verification(self._record.sweep, self._record.reach, self.tolerance, path)

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return f"<Verification {self.verdict}>"


def verify(
    network: Any,
    order: int | None = None,
    *,
    result: Any = None,
    normal_form: bool = False,
    slow: Any = (),
    tolerance: float = 1e-3,
    seed: int = 0,
    force: bool = False,
    executor: Executor | None = None,
) -> Verification:
    """Check the network's derivation, or a `result` from `derive` or `load_result`."""
    report = validation.verify(
        network,
        order,
        result=result,
        normal_form=normal_form,
        slow=slow,
        tolerance=tolerance,
        seed=seed,
        force=force,
        executor=executor,
    )
    return Verification(report)
