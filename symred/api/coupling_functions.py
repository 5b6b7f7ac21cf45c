"""`coupling_functions`: the phase equation of any one oscillator, for every graph."""

import os
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from symred.api.exportable import Importable
from symred.export.coupling_functions import data, latex
from symred.export.options import LATEX, SYMBOLS
from symred.network.load import as_network
from symred.network.sources import NetworkLike, ParameterValues
from symred.plots.coupling_functions import coupling_figure
from symred.plots.figures import AxesLike, check_plot_path, delivered
from symred.reduction.cycles.motifs.formula import derive_formula
from symred.reduction.request import checked_order
from symred.results.formula.coupling_functions import ModelFormula
from symred.results.fourier import FourierSeries
from symred.support.arrays import FloatArray
from symred.support.errors import InputError
from symred.support.messages import unknown
from symred.support.tables import data_frame

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

#: `evaluate` makes arrays with an entry for each term and point. This many take 64 MB.
_ENTRIES_AT_ONCE = 2**22


class CouplingFunctions(Importable):
    """The averaged phase equation of like oscillators with like links, on any graph.

    `coupling_functions` returns it. With the weight K_jk of the link from j to k, the equation is::

        dθ_k/dt = ω + ε Σ_j K_jk H(θ_k, θ_j)
                + ε² Σ_jl K_jk K_lj P(θ_k, θ_j, θ_l) + ε² Σ_jl K_jk K_lk C(θ_k, θ_j, θ_l) + …

    Order n has one function for each *motif*, a tree of n links that leads to k. `render` and
    `save` write the functions, `plot` draws them, and `module` gives ``vector_field(epsilon, K)``
    and ``jacobian(epsilon, K)`` for a matrix ``K[source, target]``.

    Examples
    --------
    >>> import symred
    >>> cell = {"model": {"x": "x - y - x*(x^2 + y^2)", "y": "x + y - y*(x^2 + y^2)"}}
    >>> functions = symred.coupling_functions(cell | {"interaction": {"x": "x_from"}}, order=1)
    >>> f = functions.module().vector_field(0.1, [[0, 1], [1, 0]])
    >>> f(0, [0, np.pi / 2]).round(9)
    array([1.05, 0.95])
    """

    _SUBJECT = "coupling functions"
    _OPTIONS = (*LATEX, *SYMBOLS, "round", "end", "remainder", "command")

    def __init__(self, formula: ModelFormula) -> None:
        self._formula = formula

    @property
    def order(self) -> int:
        """The highest power of ε."""
        return self._formula.order

    @property
    def omega(self) -> float:
        """The frequency of one oscillator alone, 2π over its period."""
        return self._formula.omega

    @property
    def errors(self) -> dict[str, float]:
        """An estimate of how far each function may be off at any phases, by its name."""
        return {function.name: function.error for function in self._formula.functions}

    @property
    def motifs(self) -> dict[str, list[tuple[str, str]]]:
        """The links of each function's tree, as pairs of a source and a target, by its name.

        "H" has the link ("j", "k"). "P" and "C" are the path and the fork of order 2, and "F3_1"
        to "F3_4" the trees of order 3.
        """
        return {f.name: [link[:2] for link in f.links] for f in self._formula.functions}

    def evaluate(self, name: str, *phases: ArrayLike) -> FloatArray:
        """Return the values of one coupling function.

        Parameters
        ----------
        name : str
            One of `motifs`, such as "H".
        *phases : float or array
            The phases θ_k, θ_j, θ_l and so on: one more than the function has links. Arrays are
            broadcast against each other.

        Returns
        -------
        numpy.ndarray
            The values, in the shape of the broadcast phases.

        Examples
        --------
        >>> import symred
        >>> cell = {"model": {"x": "x - y - x*(x^2 + y^2)", "y": "x + y - y*(x^2 + y^2)"}}
        >>> functions = symred.coupling_functions(cell | {"interaction": {"x": "x_from"}}, order=1)
        >>> functions.evaluate("H", 0, [np.pi / 6, np.pi / 2]).round(9)  # sin(θ_j − θ_k) / 2
        array([0.25, 0.5 ])
        """
        functions = {function.name: function for function in self._formula.functions}
        if name not in functions:
            raise unknown("function", str(name), functions)
        function = functions[name]
        if len(phases) != function.order + 1:
            raise InputError(f"{name} takes {function.order + 1} phases, not {len(phases)}")
        angles = np.array(np.broadcast_arrays(*phases), dtype=float)
        points = angles.reshape(len(angles), -1)
        series = FourierSeries(function.phasors(), function.modes)
        count = 1 + len(function.modes) * points.shape[1] // _ENTRIES_AT_ONCE
        values = [series(block) for block in np.array_split(points, count, axis=1)]
        return np.concatenate(values).reshape(angles.shape[1:])

    def plot(self, path: str | os.PathLike[str] | None = None, *, ax: AxesLike = None) -> "Figure":
        """Draw H as a curve and, from order 2 on, the three-body functions P and C as images.

        Parameters
        ----------
        path : str or path, optional
            A file to save the figure to, in the format of its suffix.
        ax : matplotlib Axes or sequence of Axes, optional
            Where to draw: one Axes at order 1, and otherwise three. The default is a new figure.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> import symred
        >>> cell = {"model": {"x": "x - y - x*(x^2 + y^2)", "y": "x + y - y*(x^2 + y^2)"}}
        >>> functions = symred.coupling_functions(cell | {"interaction": {"x": "x_from"}}, order=1)
        >>> functions.plot().axes[0].get_ylabel()
        '$H$'
        """
        check_plot_path(path)
        return delivered(coupling_figure(self._formula, ax), path)

    def to_frame(self) -> "DataFrame":
        """Return the Fourier terms of all functions as a table. This needs pandas.

        Returns
        -------
        pandas.DataFrame
            One row for each term ``cos * cos(x) + sin * sin(x)``, where x is
            ``mode_k * θ_k + mode_j * θ_j + …``. The other columns are `function`, `order` and
            `links`.

        Examples
        --------
        >>> import symred
        >>> cell = {"model": {"x": "x - y - x*(x^2 + y^2)", "y": "x + y - y*(x^2 + y^2)"}}
        >>> functions = symred.coupling_functions(cell | {"interaction": {"x": "x_from"}}, order=1)
        >>> functions.to_frame()
          function  order links  mode_k  mode_j  cos  sin
        0        H      1    jk      -1       1  0.0  0.5
        """
        return data_frame(data.columns(self._formula))

    @property
    def _record(self) -> ModelFormula:
        return self._formula

    def __repr__(self) -> str:
        """Name the functions and the order."""
        return f"<symred.CouplingFunctions: {', '.join(self.motifs)}; order {self.order}>"

    def _repr_latex_(self) -> str:
        return latex.display(self._formula)


def coupling_functions(
    network: NetworkLike,
    order: int = 2,
    *,
    values: ParameterValues | None = None,
    cutoff: float | None = None,
    force: bool = False,
) -> CouplingFunctions:
    """Derive the averaged pair, triplet and higher coupling functions of any oscillator.

    They give the normal form of every network of that oscillator, whatever its graph and its real
    weights. The cost is that of a few nodes. This is ``symred formula NETWORK``.

    Parameters
    ----------
    network : str, path, dict or network
        Anything that `load_network` takes, with a [model] and an [interaction]. All its nodes must
        be alike. Its links, if it has any, are ignored.
    order : int, default 2
        The highest power of ε. A smooth cycle reaches order 3, and a spiking cell 1 or 2.
    values : dict, optional
        Numbers or expressions for the network's parameters, by name.
    cutoff : float, default 1e-10
        Leave out the terms below this fraction of the largest of their order. If it is given,
        tables and LaTeX list all other terms; otherwise they list only the largest ones.
    force : bool, default False
        Start even if the estimated time or memory is too large.

    Returns
    -------
    CouplingFunctions
        The functions, ready to print, plot, save, or evaluate on a given matrix.

    Raises
    ------
    InputError
        If the nodes or the links are not alike, the model has no stable cycle, or the order is
        out of reach.

    Examples
    --------
    >>> import symred
    >>> cell = {"model": {"x": "x - y - x*(x^2 + y^2)", "y": "x + y - y*(x^2 + y^2)"}}
    >>> symred.coupling_functions(cell | {"interaction": {"x": "x_from - x"}}).motifs
    {'H': [('j', 'k')], 'P': [('j', 'k'), ('l', 'j')], 'C': [('j', 'k'), ('l', 'k')]}
    """
    order = checked_order(order)
    loaded = as_network(network, values)
    return CouplingFunctions(derive_formula(loaded, order, cutoff, bool(force)))
