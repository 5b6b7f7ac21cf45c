"""Run the full equations of a network beside its phase equations."""

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from symred.analysis.patterns import StateLike, named_phases
from symred.api.exportable import Exportable
from symred.export.simulation import frequency_table, series_columns
from symred.network.load import as_network
from symred.network.sources import NetworkLike, ParameterValues
from symred.numeric.checks import checked_integer, checked_number
from symred.plots.figures import AxesLike, delivered
from symred.simulation import simulate as simulation
from symred.simulation.record import Run
from symred.support.arrays import FloatArray, InexactArray
from symred.support.errors import InputError
from symred.support.tables import data_frame, html_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


class Simulation(Exportable):
    """The phases of N nodes at M times, as `simulate` returns them.

    All phases are true phases φ in radians, and are unwrapped: they keep growing past 2π. Printing
    a simulation gives a table of frequencies and errors. `save` writes all the samples as .json,
    .csv or .npz.

    Examples
    --------
    >>> import symred
    >>> values = {"omega": [1, 1.1], "alpha": 1, "c": 1, "beta": 0}
    >>> run = symred.simulate("chain:2", 0.1, 50, order=[1, 2], values=values)
    >>> run.t.shape, run.full.shape, run.orders[2].shape
    ((1001,), (2, 1001), (2, 1001))
    """

    _SUBJECT = "simulation"
    _OPTIONS = ()

    def __init__(self, run: Run) -> None:
        self._run = run

    @property
    def nodes(self) -> tuple[str, ...]:
        """The labels of the N nodes that have a phase. A forcing's drives come last."""
        return self._run.nodes

    @property
    def epsilon(self) -> float:
        """The coupling strength ε."""
        return self._run.epsilon

    @property
    def t(self) -> FloatArray:
        """The evenly spaced times, in the shape (M,)."""
        return self._run.times

    @property
    def full(self) -> FloatArray:
        """The phases of the full equations, in the shape (N, M)."""
        return self._run.full

    @property
    def orders(self) -> dict[int, FloatArray]:
        """For each order, the phases of its phase equations, in the shape (N, M)."""
        return dict(self._run.orders)

    @property
    def states(self) -> InexactArray:
        """The states of the full equations, in the layout that `phases` takes.

        For Stuart-Landau oscillators these are complex amplitudes of the shape (nodes, M), with the
        damped nodes too. For a ``[model]`` with D variables the shape is (nodes, D, M).
        """
        return self._run.states

    @property
    def frequencies(self) -> dict[str | int, FloatArray]:
        """The mean of dφ/dt over the second half of the run, in the shape (N,).

        The keys are "full" and the orders.
        """
        phases: dict[str | int, FloatArray] = {"full": self.full}
        phases.update(self._run.orders.items())
        return {name: self._run.frequencies(each) for name, each in phases.items()}

    @property
    def errors(self) -> dict[int, float]:
        """For each order, the largest difference from `full`, over all nodes and times."""
        return {n: self._run.phase_error(n) for n in self._run.orders}

    def to_frame(self) -> "DataFrame":
        """Return the phases as a pandas table, with a row for each time.

        Returns
        -------
        pandas.DataFrame
            Indexed by t, with a column such as full_1 or order2_1 for each series of each node.

        Examples
        --------
        >>> import symred
        >>> values = {"omega": [1, 1.1], "alpha": 1, "c": 1, "beta": 0}
        >>> list(symred.simulate("chain:2", 0.1, 10, values=values).to_frame())
        ['full_1', 'full_2', 'order2_1', 'order2_2']
        """
        return data_frame(series_columns(self._run), index="t")

    def plot(self, path: str | os.PathLike[str] | None = None, *, ax: AxesLike = None) -> "Figure":
        """Draw the full equations beside each order, against time.

        For up to five oscillators the curves are phase differences: from the drive if there is a
        forcing, and else from the first node of the largest group that stays together. For more,
        they are the Kuramoto order parameter.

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
        >>> values = {"omega": [1, 1.1], "alpha": 1, "c": 1, "beta": 0}
        >>> figure = symred.simulate("chain:2", 0.1, 50, order=[1, 2], values=values).plot()
        """
        from symred.plots.simulation import simulation_figure

        return delivered(simulation_figure(self._run, ax), path)

    @property
    def _record(self) -> Run:
        return self._run

    def __repr__(self) -> str:
        """Return what was simulated, in one line."""
        orders = ", ".join(map(str, self._run.orders))
        return (
            f"<Simulation of {len(self.nodes):,} phases to t = {self.t[-1]:g} "
            f"at ε = {self.epsilon:g}, orders {orders}>"
        )

    def _repr_html_(self) -> str:
        headings, frequencies = frequency_table(self._run)
        rows = [(label, *row) for label, row in zip(self.nodes, frequencies, strict=True)]
        errors = ", ".join(f"{error:.1e} at order {n}" for n, error in self.errors.items())
        caption = f"Mean frequencies at ε = {self.epsilon:g}. Largest error of a phase: {errors}."
        return html_table(headings, rows, caption=caption, total=len(rows))


def simulate(
    network: NetworkLike,
    epsilon: float,
    time: float,
    order: int | Iterable[int] = 2,
    *,
    values: ParameterValues | None = None,
    start: StateLike | None = None,
    samples: int = 1001,
    normal_form: bool = False,
    slow: str | Iterable[str] = (),
    cutoff: float | None = None,
    seed: int = 0,
    force: bool = False,
) -> Simulation:
    """Integrate a network's full equations, and its phase equations of one or more orders.

    All runs start from the same true phases. The full equations start on the invariant torus of the
    highest order, so that they have almost no transient. With delays, their past comes from the
    phase equations of that order.

    Parameters
    ----------
    network : network or source
        A network from `load_network`, or anything that it reads. Every parameter needs a value.
    epsilon : float
        The coupling strength ε.
    time : float
        The runs go from t = 0 to this time.
    order : int or sequence of int, default 2
        The highest power of ε in the phase equations. Give several to compare them.
    values : dict, optional
        Values of parameters by name, as for `load_network`.
    start : str or sequence of float, optional
        The true phases at t = 0: "sync", "splay", "twist:Q", or one phase for each oscillator. The
        default is random phases.
    samples : int, default 1001
        The number M of evenly spaced times. It does not affect the accuracy.
    normal_form : bool, default False
        Integrate the normal form. Its angles are converted back to true phases.
    slow : str or sequence of str, optional
        Angles that the normal form keeps, such as ``"phi_1 - phi_2"``; they imply `normal_form`.
    cutoff : float, optional
        For a ``[model]``, leave out modes below this fraction of the largest of their order, as
        `derive` does. A value such as 1e-4 makes spiking cells much quicker.
    seed : int, default 0
        The seed of the random starting phases.
    force : bool, default False
        Derive even if the estimated size is beyond the limits.

    Returns
    -------
    Simulation
        The times `t` of shape (M,), the phases `full` and ``orders[n]`` of shape (N, M) for the N
        nodes that have a phase, and the `states` of the full equations.

    Raises
    ------
    InputError
        If the input is faulty, or if the full equations blow up or lose their oscillation.

    Examples
    --------
    Two detuned oscillators lock, and the second order follows them more closely than the first:

    >>> import symred
    >>> values = {"omega": [1, 1.1], "alpha": 1, "c": 1, "beta": 0.5}
    >>> run = symred.simulate("chain:2", 0.1, 200, order=[1, 2], start="sync", values=values)
    >>> run.frequencies["full"].round(3)
    array([1.014, 1.014])
    >>> run.errors[2] < run.errors[1]
    True
    """
    epsilon, time = checked_number("epsilon", epsilon), checked_number("time", time, above=0)
    samples, seed = checked_integer("samples", samples, 2), checked_integer("seed", seed, 0)
    orders = _checked_orders(order)
    network = as_network(network, values)
    if start is None:
        phases = simulation.random_phases(network, seed)
    else:
        phases = np.array(named_phases(start, network, "start"), dtype=float)
    run = simulation.simulate(
        network,
        epsilon,
        time,
        orders,
        phases,
        samples=samples,
        normal_form=normal_form,
        slow=slow,
        cutoff=cutoff,
        force=force,
    )
    return Simulation(run)


def _checked_orders(order: int | Iterable[int]) -> list[int]:
    """Return the distinct orders, in ascending order."""
    given = order if isinstance(order, Iterable) and not isinstance(order, str) else [order]
    orders = sorted({checked_integer("order", each, 1) for each in given})
    if not orders:
        raise InputError("order needs at least one value")
    return orders
