"""One oscillator of a ``[model]`` alone: its period, Floquet exponents and phase response."""

import os
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, cast

import numpy as np
from numpy.typing import ArrayLike
from sympy import S

from symred.api.exportable import Exportable
from symred.export.options import Options
from symred.network.load import as_network
from symred.network.model import GeneralNetwork
from symred.network.sources import NetworkLike, ParameterValues
from symred.numeric.checks import checked_array
from symred.plots.figures import AxesLike, check_plot_path, delivered
from symred.reduction.derive import derive
from symred.reduction.request import position_of
from symred.results.curves import responses_at, states_at
from symred.results.expansion import Expansion
from symred.results.nodes import CycleNode
from symred.support.arrays import ComplexArray, FloatArray
from symred.support.errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class LimitCycle(Exportable):
    """The stable limit cycle of one uncoupled oscillator. `limit_cycle` makes it.

    The phase φ grows by 2π in a period. It is 0 where the first variable that is not constant is
    largest or, if that is an angle that rotates, where it passes 0. Printing the object gives a
    table, and ``save("cycle.json")`` the harmonics of the cycle and of its phase response.

    Examples
    --------
    >>> import symred
    >>> cycle = symred.limit_cycle({"model": {"x": "v", "v": "(1 - x^2)*v - x"}})
    >>> cycle.variables, round(cycle.period, 6)
    (('x', 'v'), 6.663287)
    """

    _SUBJECT = "result"
    _OPTIONS = ("round",)

    def __init__(self, expansion: Expansion) -> None:
        self._expansion, self._node = expansion, cast("CycleNode", expansion.model[0])

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the variables, in the order of the rows of `state` and `response`."""
        return tuple(self._node.cycle)

    @property
    def omega(self) -> float:
        """The angular frequency ω."""
        return self._node.omega

    @property
    def period(self) -> float:
        """The period, 2π/ω."""
        return 2 * np.pi / self.omega

    @property
    def floquet_exponents(self) -> ComplexArray:
        """The growth rates of disturbances per unit of time, from 0 on by decreasing real part.

        The shape is (variables,). Those of a very stiff cycle that decay too fast to be resolved
        are NaN.
        """
        known = [complex(*pair) for pair in self._node.floquet]
        return np.array(known + [np.nan] * (len(self.variables) - len(known)), dtype=complex)

    def state(self, phases: ArrayLike) -> FloatArray:
        """Return the points of the cycle that have these phases.

        Parameters
        ----------
        phases : float or array_like
            In radians.

        Returns
        -------
        ndarray of shape (variables, *phases.shape)

        Examples
        --------
        >>> import symred
        >>> cycle = symred.limit_cycle({"model": {"x": "v", "v": "(1 - x^2)*v - x"}})
        >>> cycle.state([0, 1]).round(3)[0]
        array([2.009, 1.47 ])
        """
        return self._at(states_at, phases)

    def response(self, phases: ArrayLike) -> FloatArray:
        """Return the infinitesimal phase response ∂φ/∂x of each variable x, at these phases.

        A small kick δx advances the phase by ∂φ/∂x · δx radians. Divide by `omega` for the advance
        in time.

        Parameters
        ----------
        phases : float or array_like
            In radians.

        Returns
        -------
        ndarray of shape (variables, *phases.shape)

        Examples
        --------
        >>> import symred
        >>> rotor = symred.limit_cycle({"angles": ["a"], "model": {"a": "5 - 3*cos(a)"}})
        >>> rotor.omega, rotor.response(0).round(6)
        (4.0, array([2.]))
        """
        return self._at(responses_at, phases)

    def plot(self, path: str | os.PathLike[str] | None = None, *, ax: AxesLike = None) -> "Figure":
        """Draw the cycle and its phase response.

        Parameters
        ----------
        path : str or path, optional
            Save the figure there too, in the format of the suffix.
        ax : matplotlib.axes.Axes or a sequence of them, optional
            One for each panel, or a single one for the phase response of the first variable. The
            default is a new figure.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> import symred
        >>> rotor = symred.limit_cycle({"angles": ["a"], "model": {"a": "5 - 3*cos(a)"}})
        >>> len(rotor.plot().axes)
        2
        """
        from symred.plots.cycles import cycle_figure  # needs matplotlib

        check_plot_path(path)
        return delivered(cycle_figure(self._expansion, ax), path)

    def __repr__(self) -> str:
        """Give the variables and the period."""
        return f"<LimitCycle of {', '.join(self.variables)}, with the period {self.period:.6g}>"

    @property
    def _record(self) -> Expansion:
        return self._expansion

    def _record_for(self, format: str, options: Options) -> Expansion:
        """Refuse the formats that hold only phase equations, which one oscillator does not have."""
        if format not in ("table", "json"):
            raise InputError(f"a limit cycle comes as table and json, but not as {format}")
        return self._expansion

    def _at(
        self, curves: Callable[[CycleNode, FloatArray], FloatArray], phases: ArrayLike
    ) -> FloatArray:
        points = checked_array("phases", phases)
        return curves(self._node, points.ravel()).reshape(len(self.variables), *points.shape)


def limit_cycle(
    network: NetworkLike, node: str | int | None = None, *, values: ParameterValues | None = None
) -> LimitCycle:
    """Find the limit cycle of one oscillator of a ``[model]``, without its coupling.

    Parameters
    ----------
    network : network or source
        A network from `load_network`, or anything that it reads, such as an XPPAUT file.
    node : str or int, optional
        The label of the node. The default is the first.
    values : dict, optional
        Values for parameters. Every parameter of this oscillator needs one.

    Returns
    -------
    LimitCycle
        Its period, Floquet exponents and phase response.

    Raises
    ------
    InputError
        If there is no stable cycle, or the equations are not smooth on it. The message says why.

    Examples
    --------
    >>> import symred
    >>> cell = {"model": {"x": "v", "v": "mu*(1 - x^2)*v - x"}}
    >>> cycle = symred.limit_cycle(cell, values={"mu": 1})
    >>> round(cycle.period, 6), cycle.floquet_exponents.real.round(4)
    (6.663287, array([ 0.    , -1.0594]))
    """
    loaded = as_network(network, values)
    if not isinstance(loaded, GeneralNetwork):
        raise InputError("limit_cycle is for a [model]; a Stuart-Landau cycle is the unit circle")
    k = 0 if node is None else position_of(node, {label: j for j, label in enumerate(loaded.nodes)})
    alone = replace(
        loaded,
        nodes=loaded.nodes[k : k + 1],
        flow=loaded.flow[k : k + 1],
        initial=loaded.initial and loaded.initial[k : k + 1],
        written_coupling=((S.Zero,) * len(loaded.variables),),
        links=(),
        has_interaction=False,
        interaction=None,
        drive_frequencies=(),
        drives=0,
    )
    return LimitCycle(derive(alone, 1))
