"""The locked states of a network, as users receive them."""

import os
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import sympy
from numpy.typing import ArrayLike
from sympy import Expr

from symred.analysis.patterns import StateLike
from symred.analysis.questions import Question
from symred.analysis.ranges import Ranges
from symred.analysis.records import (
    Coefficients,
    Critical,
    Findings,
    LockedState,
    LockingRange,
    Sweep,
)
from symred.analysis.studies import Branches, series_of
from symred.api import states_options as options
from symred.api.exportable import Exportable
from symred.api.result import Result
from symred.export.options import LATEX, STATES_STYLE
from symred.export.states import data
from symred.export.states.latex import notebook
from symred.expressions.names import python_name
from symred.network.load import as_network, load_network
from symred.network.model import AnyNetwork
from symred.network.sources import NetworkLike, ParameterValues
from symred.numeric.checks import checked_integer, checked_number
from symred.plots.figures import AxesLike, check_plot_path, delivered
from symred.reduction.request import checked_order
from symred.reduction.resonance import SlowAnglesLike, slow_angles
from symred.results.as_sympy import Expressions
from symred.results.expansion import Expansion
from symred.support.errors import InputError
from symred.support.messages import listed
from symred.support.spelling import option, option_name
from symred.support.tables import data_frame, html_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

#: The lowest order that shows what first-order theory misses.
_DEFAULT_ORDER = 2


class SympyState(NamedTuple):
    """A state that is locked at every ε, with SymPy series in the symbol ``epsilon``.

    Attributes
    ----------
    phases : tuple of float
        One for each node with a phase.
    frequency : Expr
        The frequency of the first node.
    frequencies : tuple of Expr
        The frequency of each node with a phase.
    eigenvalues : tuple of Expr
        One for each slow angle. They may be complex.
    critical : tuple of Critical, or None
        The nearest change of stability on each side of ε = 0 that has one, with the attributes
        ``epsilon``, ``error`` and ``full``. None while there are symbols.

    Examples
    --------
    >>> import symred
    >>> pair = {"omega": "w", "c": 1, "beta": "b", "alpha": 0}
    >>> symred.states("chain:2", 1, at="sync", values=pair).states[0].frequency
    epsilon*sin(b) + w
    """

    phases: tuple[float, ...]
    frequency: Expr
    frequencies: tuple[Expr, ...]
    eigenvalues: tuple[Expr, ...]
    critical: tuple[Critical, ...] | None


class States(Exportable):
    """The answer of `states`: a state's series, the states at some ε, ranges, or a sweep.

    Printing it gives a table. It can also be plotted, saved, and turned into a `DataFrame`.

    Examples
    --------
    >>> import symred
    >>> pair = {"omega_1": 1, "omega_2": 1.1, "c": 1, "beta": 0, "alpha": 0}
    >>> symred.states("chain:2", epsilon=0.1, values=pair)
    <symred.States: order 2, states: 2>
    """

    _SUBJECT = "states"
    _OPTIONS = (*LATEX, *STATES_STYLE, "command")

    def __init__(self, findings: Findings, study: Branches | Ranges | None = None) -> None:
        self._findings, self._study = findings, study

    @property
    def nodes(self) -> tuple[str, ...]:
        """The labels of the nodes that have a phase, in the order of every list of phases."""
        return self._findings.nodes

    @property
    def order(self) -> int:
        """The highest power of ε."""
        return self._findings.expansion.order

    @property
    def epsilon(self) -> Expr:
        """The SymPy symbol of the coupling strength."""
        return sympy.Symbol("epsilon")

    @cached_property
    def states(self) -> tuple[SympyState | LockedState, ...]:
        """The one state of ``at`` as SymPy series, or with ``epsilon`` the states in numbers.

        Each has ``phases``, ``frequency``, ``frequencies`` and ``eigenvalues``. A series also has
        ``critical``. A state in numbers has ``epsilon``, ``stable`` and ``full``, which is None or
        has the ``frequency`` and the leading ``eigenvalue`` from the full equations.
        """
        if (series := self._findings.series) is None:
            return self._findings.states
        convert = Expressions(self._findings.expansion)

        def total(coefficients: Coefficients) -> Expr:
            return sympy.Add(*(convert(c) * self.epsilon**n for n, c in enumerate(coefficients)))

        frequencies = tuple(map(total, series.frequencies))
        eigenvalues = tuple(total(re) + sympy.I * total(im) for re, im, _ in series.eigenvalues)
        state = SympyState(series.phases, frequencies[0], frequencies, eigenvalues, series.critical)
        return (state,)

    @property
    def full_critical(self) -> tuple[float, ...]:
        """For a series, each ε at which the full equations were found to change its stability.

        It includes changes that the series does not show, such as those of the amplitudes.
        """
        return data.full_critical(self._findings)

    @property
    def ranges(self) -> tuple[LockingRange, ...]:
        """With ``range``, each range at each ε. It has ``epsilon``, ``low`` and ``high``."""
        return self._findings.ranges

    @property
    def searched(self) -> tuple[float, float] | None:
        """With ``range``, the interval of the parameter that was searched."""
        return self._findings.searched if self._findings.parameter else None

    @property
    def sweep(self) -> Sweep | None:
        """With ``sweep``: its ``axes``, ``growth`` or ``stable``, ``full`` and ``converged``."""
        return self._findings.sweep

    def plot(self, path: str | os.PathLike[str] | None = None, *, ax: AxesLike = None) -> "Figure":
        r"""Draw the answer.

        A series gives its eigenvalues over ε, states give their branches, ranges give the Arnold
        tongue, and a sweep gives a stability or bifurcation diagram.

        Parameters
        ----------
        path : str or path, optional
            A file to write, in any format that matplotlib has.
        ax : matplotlib Axes, optional
            Where to draw. Branches have a second panel with the frequency; give two axes for both.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> import symred
        >>> pair = {"omega": 1, "c": 1, "beta": 1, "alpha": 2}
        >>> symred.states("chain:2", at="sync", values=pair).plot().axes[0].get_xlabel()
        '$\\varepsilon$'
        """
        from symred.plots.states import states_figure  # needs matplotlib

        check_plot_path(path)
        return delivered(states_figure(self._findings, self._at_many_epsilons, ax), path)

    def to_frame(self) -> "DataFrame":
        """Return the answer as a pandas `DataFrame`, with the columns of the CSV format.

        Returns
        -------
        pandas.DataFrame
            A row for each state, each range, or each point of a sweep. A series has a row for each
            power of ε. Columns of phases are named after the labels of their nodes.

        Examples
        --------
        >>> import symred
        >>> pair = {"omega": 1, "c": 1, "beta": 0, "alpha": 0}
        >>> symred.states("chain:2", 1, epsilon=0.1, values=pair).to_frame()["growth"].tolist()
        [-0.2, 0.2]
        """
        return data_frame(data.columns(self._findings))

    @cached_property
    def _at_many_epsilons(self) -> Findings:
        return self._findings if self._study is None else self._study.for_plot(self._findings)

    @property
    def _record(self) -> Findings:
        return self._findings

    def _repr_latex_(self) -> str | None:
        return notebook(self._findings)

    def _repr_html_(self) -> str | None:
        if self._repr_latex_() is not None:  # Jupyter would prefer the table to the formulas
            return None
        table = data.columns(self._findings)
        rows, count = zip(*table.values(), strict=True), max(map(len, table.values()))
        return html_table(list(table), rows, caption=data.caption(self._findings), total=count)

    def __repr__(self) -> str:
        """Return the order, and how much was found."""
        if self.sweep is not None:
            what = "sweep: " + " x ".join(f"{len(v)} {name}" for name, v in self.sweep.axes)
        elif self._findings.parameter:
            what = f"ranges: {len(self.ranges)}"
        else:
            what = f"states: {1 if self._findings.series else len(self._findings.states)}"
        return f"<symred.States: order {self.order}, {what}>"


def states(
    network: NetworkLike | Result,
    order: int | None = None,
    *,
    at: StateLike | None = None,
    epsilon: ArrayLike | None = None,
    range: str | None = None,
    near: float | None = None,
    within: Sequence[float | str] | None = None,
    sweep: Mapping[str, ArrayLike] | None = None,
    full: bool = False,
    values: ParameterValues | None = None,
    normal_form: bool = False,
    slow: SlowAnglesLike = (),
    seed: int = 0,
    force: bool = False,
    executor: Executor | None = None,
) -> States:
    """Find the locked states of a network and their stability, from its normal form.

    A state is locked if its *slow angles*, such as the phase differences, stand still. The options
    choose one of four questions:

    - `at` alone gives that state's frequency and eigenvalues as series in ε, and the ε at which its
      stability changes. Parameters may stay symbols.
    - `epsilon` gives all states at those values, or with `at` the one near that state.
    - `range` and `epsilon` give the values of a parameter for which a stable state exists.
    - `sweep` and `epsilon` give a stability diagram or a bifurcation diagram.

    Parameters
    ----------
    network : str, path, dict, graph, matrix, network or Result
        A family such as ``"chain:3"``, the path of a network file, or anything else that
        `load_network` reads or returns. It may also be a normal form from `derive`, which keeps its
        own slow angles, and cannot be compared with the full equations.
    order : int, optional
        The highest power of ε. The default is 2, or the order of a given normal form.
    at : str or sequence, optional
        A state: "sync", "splay", "twist:Q" for θ_k = 2πQ(k − 1)/N, or a phase for each node.
    epsilon : float, array_like or str, optional
        One or more coupling strengths. The text "A:B:N" means N values from A to B.
    range : str, optional
        The parameter whose locking ranges are sought. Without `at`, there must be one slow angle.
    near : float, optional
        Where the search for ranges starts. The default is the parameter's own value, or else 1.
    within : pair of float, optional
        The interval to search for ranges. By default it is chosen around the resonances.
    sweep : dict, optional
        The values of one or two parameters by name, each as an array or as "A:B:N". At most two
        quantities vary, and `epsilon` counts as one if it has several values.
    full : bool, default False
        In a sweep with `at`, also solve the full equations at every point.
    values : dict, optional
        Numbers or expressions for parameters, by name. A family has the frequencies "omega", the
        non-isochronicity "alpha", and the strengths "c" and lags "beta" of its links. Such a stem
        sets all of ``omega_1``, ``omega_2`` and so on. Only a series may keep symbols.
    normal_form : bool, default False
        Keep only the exact resonances as slow angles. By default, nodes whose frequencies differ
        are assumed to lock 1:1 if there is no exact resonance, or if the coupling can bridge them.
    slow : str or sequence of str, optional
        The angles that may lock besides the exact resonances, such as "2*phi_1 - phi_2".
    seed : int, default 0
        The seed of the random starts of a search.
    force : bool, default False
        Start even if the size of the work is beyond the limits.
    executor : concurrent.futures.Executor, optional
        Spreads a sweep's derivations and its solutions of the full equations over workers.

    Returns
    -------
    States
        It prints as a table, and has `plot`, `save` and `to_frame`. The answer is in:

        ``states``, for `at` alone
            One state, with ``phases``, and with ``frequency``, ``frequencies`` and ``eigenvalues``
            as SymPy series in ε. Its ``critical`` lists the ``epsilon`` and ``error`` of each
            change of stability.
        ``states``, for `epsilon`
            Each state at each ε, with ``epsilon``, ``phases`` and ``frequencies`` (one for each
            node with a phase), ``eigenvalues`` (one for each slow angle), and ``stable``. Its
            ``full`` is None, or has the ``frequency`` and ``eigenvalue`` of the full equations.
        ``ranges``, for `range`
            Each range at each ε, with ``epsilon``, ``low`` and ``high``. An end is None if the
            range goes on beyond the interval ``searched``.
        ``sweep``, for `sweep`
            With `at`, its ``growth`` is the largest real part of the eigenvalues, or NaN where the
            state does not exist, and ``full`` is the same from the full equations. Otherwise
            ``stable`` counts the stable states. ``converged`` says where the series can be trusted.
            The shape of each array follows ``axes``: the swept parameters in the order given, and
            then ε if it varies.

    Raises
    ------
    InputError
        If the input is faulty, or a state that was named is not locked.

    Examples
    --------
    The eigenvalue of synchrony in a pair, as a formula:

    >>> import symred
    >>> pair = {"omega": 1, "c": 1, "beta": "b", "alpha": 0}
    >>> symred.states("chain:2", 1, at="sync", values=pair).states[0].eigenvalues
    (-2*epsilon*cos(b),)

    Its stability for three lags and two coupling strengths:

    >>> found = symred.states(
    ...     "chain:2", at="sync", sweep={"b": [0, 1, 2]}, epsilon=[0.01, 0.02], values=pair
    ... )
    >>> (found.sweep.growth < 0).tolist()
    [[True, True], [True, True], [False, False]]

    The frequencies of the second node for which the pair locks:

    >>> found = symred.states("chain:2", range="omega_2", epsilon=0.1, values=pair | {"beta": 0})
    >>> [(round(each.low, 6), round(each.high, 6)) for each in found.ranges]
    [(0.8, 1.2)]
    """
    _check_combination(at, epsilon, range, near, within, sweep, full)
    if order is None:
        order = network.order if isinstance(network, Result) else _DEFAULT_ORDER
    order, seed = checked_order(order), checked_integer("seed", seed, 0)
    epsilons: tuple[float, ...] = ()
    if epsilon is not None:
        epsilons = options.checked_epsilons(epsilon, order, sweep is not None, force)
    axes = [] if sweep is None else options.checked_axes(sweep, len(epsilons))
    ends = None if within is None else options.interval(within)
    keyword = "sweep" if axes else "range"
    names = [axis.name for axis in axes] if range is None else [str(range)]

    subject, own_value = _subject(network, order, values, names, keyword, force)
    options.check_size(len(subject.nodes), force)
    if names:
        options.check_varied(subject.parameters, names, keyword)
    elif epsilons and subject.parameters:
        asked, missing = option_name("epsilon"), listed(subject.parameters)
        raise InputError(f"{asked} needs numbers; use {option('values')} for {missing}")
    named_angles = None
    if isinstance(subject, Expansion):
        if slow:
            raise InputError(
                "a derived normal form keeps its own slow angles; give slow= to derive"
            )
    elif slow or normal_form:
        named_angles = slow_angles(slow or (), subject)
    question = Question(subject, order, epsilons, at, named_angles, force, executor)

    if axes:
        return States(question.sweep(axes, seed, bool(full)))
    if range is not None:
        start = own_value if near is None else checked_number("near", near)
        return States(*question.ranges(names[0], start, ends))
    if not epsilons and at is not None:
        return States(series_of(question.equations(), at, force))
    branches = Branches(question.equations(), at, seed)
    return States(branches.at(epsilons), branches)


def _check_combination(
    at: object,
    epsilon: object,
    range: object,
    near: object,
    within: object,
    sweep: object,
    full: bool,
) -> None:
    """Refuse options that do not make up one of the four questions."""
    if range is not None and sweep is not None:
        both = " and ".join(map(option_name, ("range", "sweep")))
        raise InputError(f"{both} are different questions; choose one")
    if epsilon is None and (range is not None or sweep is not None):
        question = option_name("sweep" if range is None else "range")
        raise InputError(f"{question} needs {option('epsilon')}")
    if epsilon is None and at is None:
        raise InputError(f"name a state with {option('at')}, or give {option('epsilon')}")
    if range is None and near is not None:
        raise InputError("near is where the search of a range starts, so it needs range")
    if range is None and within is not None:
        raise InputError("within is where ranges are searched, so it needs range")
    if full and (sweep is None or at is None):
        raise InputError(
            f"{option('full', True)} follows one state through a sweep, so it needs "
            f"{option('sweep')} and {option('at')}; other answers include the full equations anyway"
        )


def _subject(
    source: NetworkLike | Result,
    order: int,
    values: ParameterValues | None,
    names: Sequence[str],
    keyword: str,
    force: bool,
) -> tuple[AnyNetwork | Expansion, float | None]:
    """Return what is to be analysed, and the value that the first of `names` would have had.

    `names` are the parameters that the option `keyword` varies. They are kept as symbols.
    """
    if values is not None and not isinstance(values, Mapping):
        raise InputError(f"values: expected a dictionary by name, not {type(values).__name__}")
    given = dict(values or {})
    others = {name: value for name, value in given.items() if name not in names}
    subject: AnyNetwork | Expansion
    if isinstance(source, Result):
        if order > source.order:
            raise InputError(f"order {order}: this result has orders 1 to {source.order}")
        subject = (source.subs(others) if others else source)._record.up_to(order)
    elif isinstance(source, AnyNetwork):
        subject = as_network(source, others or None)
    else:

        def load(values: ParameterValues, symbolic: bool) -> AnyNetwork:
            return load_network(source, values, symbolic=symbolic)

        subject = options.load_varying(load, given, names, keyword, force)
        has_range = keyword == "range" and names
        return subject, options.own_value(load, given, names[0]) if has_range else None
    if not names:
        return subject, None
    defaults = {python_name(name): float(value) for name, value in subject.defaults.items()}
    own = given.get(names[0], defaults.get(python_name(names[0])))
    return subject, options.number_or_none(own)
