"""Reconstruct phase equations from simulations alone."""

import os
from collections.abc import Sequence
from concurrent.futures import Executor
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from symred.api.fit import Fit, ModeLike
from symred.network.load import as_network
from symred.network.sources import NetworkLike, ParameterValues
from symred.numeric import reconstruct as fitting
from symred.numeric.checks import checked_array, checked_integer
from symred.numeric.reconstruct import PROTOCOLS, FitSweep
from symred.plots.figures import AxesLike, delivered
from symred.support.arrays import FloatArray, IntArray
from symred.support.errors import InputError
from symred.support.messages import suggestion
from symred.support.tables import data_frame

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


class Reconstruction:
    """Phase equations fitted to simulations at E values of ε, as `reconstruct` returns them.

    Below, N is the number of nodes that have a phase, and L the number of fitted modes.

    Examples
    --------
    >>> import symred
    >>> values = {"omega": [1, 1.5], "alpha": 0, "c": 1, "beta": 0}
    >>> result = symred.reconstruct("chain:2", [0.01, 0.02], values=values)
    >>> result.amplitudes.shape
    (2, 2, 5)
    """

    def __init__(self, record: FitSweep) -> None:
        self._record = record

    @property
    def nodes(self) -> tuple[str, ...]:
        """The labels of the N nodes, in the order of the arrays' node axis and a mode's indices."""
        return self._record.nodes

    @property
    def epsilons(self) -> tuple[float, ...]:
        """The coupling strengths that were simulated."""
        return self._record.epsilons

    @cached_property
    def fits(self) -> tuple[Fit, ...]:
        """The `Fit` at each of `epsilons`."""
        return tuple(Fit(self.nodes, *fit) for fit in self._record.fits)

    @property
    def frequencies(self) -> FloatArray:
        """The natural frequencies of the nodes, in the shape (N,)."""
        return self._record.frequencies

    @property
    def modes(self) -> IntArray:
        """The indices of the fitted modes, in the shape (L, N). The first is the constant."""
        return self._record.modes

    @property
    def amplitudes(self) -> FloatArray:
        """The size √(cos² + sin²) of each mode, in the shape (E, N, L).

        For the constant it is the size of the shift of the frequency.
        """
        return self._record.amplitudes

    @property
    def powers(self) -> FloatArray:
        """The power of ε with which each amplitude grows, in the shape (N, L).

        It is NaN for a mode below the noise, and for all modes if there is only one ε.
        """
        return self._record.powers

    def power(self, node: str | int, mode: ModeLike) -> float | None:
        """Return the power of ε with which one mode grows in one node's equation.

        Parameters
        ----------
        node : str or int
            The label of the node.
        mode : sequence of int, or dict
            The mode, with either sign: all N indices, or the non-zero ones by label.

        Returns
        -------
        float or None
            The slope of the amplitude on logarithmic axes, or None if it is below the noise.

        Examples
        --------
        >>> import symred
        >>> values = {"omega": [1, 1.5], "alpha": 0, "c": 1, "beta": 0}
        >>> result = symred.reconstruct("chain:2", [0.01, 0.02], values=values)
        >>> round(result.power(1, (-1, 1)), 2)
        1.0
        """
        if not self._record.has_powers:
            raise InputError("a power needs two or more values of ε, different in size and not 0")
        k, place, _ = self.fits[0]._locate(node, mode)
        power = float(self.powers[k, place])
        return None if np.isnan(power) else power

    def to_frame(self) -> "DataFrame":
        """Return the fits as a pandas table, with a row for each mode of each node at each ε.

        Returns
        -------
        pandas.DataFrame
            The columns of the command's CSV file: epsilon, node, mode, cos, sin, noise, residual,
            condition and, with several values of ε, power.

        Examples
        --------
        >>> import symred
        >>> values = {"omega": [1, 1.5], "alpha": 0, "c": 1, "beta": 0}
        >>> symred.reconstruct("chain:2", 0.01, values=values).to_frame().shape
        (10, 8)
        """
        from symred.export.reconstruction import frame_columns

        return data_frame(frame_columns(self._record))

    def plot(self, path: str | os.PathLike[str] | None = None, *, ax: AxesLike = None) -> "Figure":
        """Draw the amplitudes of the fitted modes, and name the largest ones of each order.

        With several values of ε the axes are logarithmic, so that a slope is a power of ε. With one
        value, the largest modes are ranked by their size.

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
        >>> values = {"omega": [1, 1.5], "alpha": 0, "c": 1, "beta": 0}
        >>> figure = symred.reconstruct("chain:2", [0.01, 0.02], values=values).plot()
        """
        from symred.plots.reconstruction import reconstruction_figure

        return delivered(reconstruction_figure(self._record, ax), path)

    def __repr__(self) -> str:
        """Return the size of the fits, and the values of ε."""
        values = ", ".join(f"{epsilon:g}" for epsilon in self.epsilons)
        return f"<Reconstruction of {len(self.nodes)} nodes, {len(self.modes)} modes, ε = {values}>"


def reconstruct(
    network: NetworkLike,
    epsilon: float | Sequence[float] | FloatArray,
    *,
    values: ParameterValues | None = None,
    harmonics: int = 4,
    samples: int | None = None,
    protocol: str = "ensemble",
    all_modes: bool = False,
    seed: int = 0,
    executor: Executor | None = None,
) -> Reconstruction:
    """Simulate a network, and fit a Fourier series to the velocities of its true phases.

    No derivation is involved, so the fit contains every order of ε at once.

    Parameters
    ----------
    network : network or source
        A network from `load_network`, or anything that it reads. Every parameter needs a value.
    epsilon : float or sequence of float
        The coupling strengths. With several, each mode also gets its power of ε.
    values : dict, optional
        Values of parameters by name, as for `load_network`.
    harmonics : int, default 4
        The fit has the modes l whose indices obey ``|l_j| <= harmonics``.
    samples : int, optional
        The most samples at each ε. The default suits `harmonics`; for a trajectory it is 100,000.
    protocol : {"ensemble", "trajectory"}, default "ensemble"
        An ensemble of short runs from a grid of phases works for any network. One long trajectory
        needs a network that has no delays and does not synchronise.
    all_modes : bool, default False
        Where a common shift of all phases is a symmetry, only modes whose indices sum to zero can
        occur, and only those are fitted. Set this to fit the others too.
    seed : int, default 0
        The seed of the starting phases.
    executor : concurrent.futures.Executor, optional
        Spreads the simulations over its workers. The result is the same without it.

    Returns
    -------
    Reconstruction
        One `Fit` for each ε.

    Examples
    --------
    At small ε, the fit finds the Kuramoto term ε sin(φ₂ − φ₁):

    >>> import symred
    >>> values = {"omega": [1, 1.5], "alpha": 0, "c": 1, "beta": 0}
    >>> result = symred.reconstruct("chain:2", 0.01, values=values)
    >>> cos, sin = result.fits[0].coefficient(1, (-1, 1))
    >>> round(sin, 5)
    0.01
    """
    epsilons = checked_array("epsilon", epsilon).ravel().tolist()
    if not epsilons:
        raise InputError("epsilon needs at least one value")
    if protocol not in PROTOCOLS:
        hint = suggestion(str(protocol), PROTOCOLS)
        raise InputError(f"protocol must be 'ensemble' or 'trajectory', not {protocol!r}{hint}")
    harmonics, seed = checked_integer("harmonics", harmonics, 1), checked_integer("seed", seed, 0)
    samples = None if samples is None else checked_integer("samples", samples, 1)
    record = fitting.reconstruct(
        as_network(network, values),
        epsilons,
        harmonics=harmonics,
        samples=samples,
        protocol=protocol,
        all_modes=all_modes,
        seed=seed,
        executor=executor,
    )
    return Reconstruction(record)
