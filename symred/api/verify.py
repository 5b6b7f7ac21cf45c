"""Check a derivation against the original equations and against simulations."""

import os
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from typing import TYPE_CHECKING

from symred.network.load import as_network, load_network
from symred.network.model import AnyNetwork
from symred.network.sources import NetworkLike, ParameterValues
from symred.numeric.checks import checked_integer, checked_number
from symred.plots.figures import AxesLike, delivered
from symred.results.expansion import Expansion
from symred.support.errors import InputError
from symred.support.tables import data_frame
from symred.validation import verify as validation
from symred.validation.report import Report
from symred.validation.values import fixed_in

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

    from symred.api.result import Result  # slow to import, and often not needed


class Verification:
    """The outcome of `verify`. It is true if the result passed every check.

    Examples
    --------
    >>> import symred
    >>> report = symred.verify("chain:2", values={"omega": [1, 2], "alpha": 1, "c": 1, "beta": 0})
    >>> bool(report), sorted(report.limits)
    (True, [1, 2])
    """

    def __init__(self, record: Report) -> None:
        self._record = record

    @property
    def passed(self) -> bool:
        """Whether every check agrees with the result."""
        return self._record.passed

    @property
    def verdict(self) -> str:
        """The outcome in one sentence, which starts with PASSED or FAILED."""
        return self._record.verdict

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
        """The seeded random values that were given to parameters without a value."""
        return self._record.drawn

    @property
    def residuals(self) -> tuple[float, ...]:
        """The residual of the original equations at orders 1, 2, and so on.

        Each is relative to the size of the terms that should cancel.
        """
        return self._record.residuals

    @property
    def tolerance(self) -> float:
        """The largest error in dφ/dt that `limits` allows."""
        return self._record.tolerance

    @property
    def limits(self) -> dict[int, float]:
        """For each order, the ε up to which its error in dφ/dt stays within `tolerance`.

        A limit is infinite if no ε was too large, and NaN if it is not known. After a failure the
        dictionary is empty.
        """
        return self._record.limits

    @property
    def higher_orders_help(self) -> bool:
        """Whether a higher order is likely to hold up to a larger ε."""
        return self._record.higher_orders_help

    def to_frame(self) -> "DataFrame":
        """Return a pandas table with a row for each order.

        Returns
        -------
        pandas.DataFrame
            Indexed by the order, with the columns residual and limit; see `residuals` and `limits`.

        Examples
        --------
        >>> import symred
        >>> values = {"omega": [1, 2], "alpha": 1, "c": 1, "beta": 0}
        >>> list(symred.verify("chain:2", values=values).to_frame())
        ['residual', 'limit']
        """
        orders = range(1, self.order + 1)
        limits = [self.limits.get(n, float("nan")) for n in orders]
        return data_frame({"order": orders, "residual": self.residuals, "limit": limits}, "order")

    def plot(self, path: str | os.PathLike[str] | None = None, *, ax: AxesLike = None) -> "Figure":
        """Draw the largest error in dφ/dt against ε, for each order.

        Lines show the terms that an order omits, and dots show simulations.

        Parameters
        ----------
        path : str or path, optional
            Also save the figure here, in the format that the suffix names.
        ax : matplotlib.axes.Axes, optional
            Draw into these axes instead of a new figure.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> import symred
        >>> values = {"omega": [1, 2], "alpha": 1, "c": 1, "beta": 0}
        >>> figure = symred.verify("chain:2", values=values).plot()
        """
        from symred.plots.verification import verification_figure

        return delivered(verification_figure(self._record, ax), path)

    def __bool__(self) -> bool:
        """Return whether the result passed."""
        return self.passed

    def __repr__(self) -> str:
        """Return the verdict."""
        return f"<Verification {self.verdict}>"


def verify(
    network: NetworkLike,
    order: int | None = None,
    *,
    values: ParameterValues | None = None,
    result: "Result | None" = None,
    normal_form: bool = False,
    slow: str | Iterable[str] = (),
    tolerance: float = 1e-3,
    seed: int = 0,
    force: bool = False,
    executor: Executor | None = None,
) -> Verification:
    """Check a network's phase equations, and find up to which ε each order is accurate.

    The series is put into the original equations, order by order. A small network is also
    simulated. Parameters that have no value get seeded random ones.

    Parameters
    ----------
    network : network or source
        A network from `load_network`, or anything that it reads.
    order : int, optional
        The highest power of ε. The default is the order of `result`, or else 2.
    values : dict, optional
        Values of parameters by name, as for `load_network`.
    result : Result, optional
        Check this result of `derive` or `load_result`, instead of a new derivation.
    normal_form : bool, default False
        Check the normal form. A `result` knows whether it is one.
    slow : str or sequence of str, optional
        Angles that the normal form keeps, such as ``"phi_1 - phi_2"``; they imply `normal_form`.
    tolerance : float, default 0.001
        The absolute error in dφ/dt up to which an order counts as accurate.
    seed : int, default 0
        The seed of the random phases, and of the values for parameters that have none.
    force : bool, default False
        Derive even if the estimated size is beyond the limits.
    executor : concurrent.futures.Executor, optional
        Spreads the work over its workers. The outcome is the same without it.

    Returns
    -------
    Verification
        The verdict, and the range of ε for each order. A wrong result raises no exception.

    Examples
    --------
    >>> import symred
    >>> report = symred.verify("chain:2", values={"omega": [1, 2], "alpha": 1, "c": 1, "beta": 1})
    >>> report.passed, report.limits[1] < report.limits[2]
    (True, True)
    """
    tolerance = checked_number("tolerance", tolerance, above=0)
    seed = checked_integer("seed", seed, 0)
    expansion = None if result is None else _expansion_of(result)
    default_order = 2 if expansion is None else expansion.order
    order = checked_integer("order", default_order if order is None else order, 1)
    if isinstance(network, AnyNetwork):
        loaded = as_network(network, values)
    else:
        loaded = network_for(result, lambda keep: load_network(network, values, symbolic=keep))
    report = validation.verify(
        loaded,
        order,
        expansion,
        normal_form=normal_form,
        slow=slow,
        tolerance=tolerance,
        seed=seed,
        force=force,
        executor=executor,
    )
    return Verification(report)


def network_for(
    result: "Result | None", load: Callable[[bool], AnyNetwork], symbolic: bool = False
) -> AnyNetwork:
    """Load the network that a result is checked with, keeping its symbols if the result has any.

    `load` takes the `symbolic` of `load_network`.
    """
    if result is None:
        return load(symbolic)
    expansion = _expansion_of(result)
    symbolic = symbolic or bool(expansion.parameters)
    network = load(symbolic)
    # A file's [values] may tie one symbol to another, and the result then lacks the first.
    return load(False) if symbolic and fixed_in(expansion, network) else network


def _expansion_of(result: object) -> Expansion:
    expansion = getattr(result, "_expansion", result)
    if not isinstance(expansion, Expansion):
        raise InputError(f"result must come from derive or load_result, not be {result!r:.40}")
    return expansion
