"""The phase equations of one network, as users receive them."""

import os
from collections.abc import Mapping, Sequence
from functools import cached_property
from numbers import Integral
from typing import TYPE_CHECKING, Any, NamedTuple

import sympy
from sympy import Expr

from symred.algebra.modes import Mode, is_listed, negate
from symred.api.exportable import Importable
from symred.api.recipe import Recipe
from symred.export.latex.notebook import latex_display
from symred.export.options import LATEX, RESULT_STYLE, Options
from symred.export.result.frame import terms_frame
from symred.expressions.names import node_tags, python_name
from symred.expressions.python_values import described
from symred.network.sources import ParameterValues
from symred.network.specification import Specification
from symred.network.substitute import matched_values
from symred.network.vocabulary import Vocabulary
from symred.plots.figures import AxesLike, check_plot_path, delivered
from symred.reduction.request import position_of
from symred.reduction.resonance import averaged_angle, averaged_angle_message
from symred.results.as_sympy import Expressions
from symred.results.differences import differences
from symred.results.evaluate import evaluate
from symred.results.expansion import Expansion, FourierTerm
from symred.results.nodes import CycleNode, quantities_of
from symred.results.saved import load
from symred.results.small_divisors import small_divisor_of
from symred.results.substitute import substitute
from symred.support.errors import InputError
from symred.support.feedback import note
from symred.support.spelling import option_name

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

Label = str | int

#: Why a result lacks a quantity.
_NOT_DERIVED = {
    "amplitude": "this result has no amplitudes; derive it with amplitudes=True",
    "shift": "this result has no shift; derive it with normal_form=True",
}
#: Why a node lacks a quantity that nodes of another kind have.
_OTHER_KIND = {
    "phase": "is damped, and has no phase; see state()",
    "shift": "is damped, and has no phase; see state()",
    "amplitude": "has no circular cycle, and so no |A|; see state()",
    "state": "has a circular cycle; see amplitude()",
}


class Term(NamedTuple):
    """One term, ε^order · (cos · cos(l·φ) + sin · sin(l·φ)), in the equation of one node.

    Attributes
    ----------
    node : str
        The label of the node whose equation contains the term.
    order : int
        The power of ε.
    mode : tuple of (str, int)
        The Fourier mode l, as the pairs (label, index) whose index is not zero. The empty tuple
        stands for the constant. Of l and −l, the one listed has the node's own index negative or,
        where that is zero, its first index positive.
    cos, sin : sympy.Expr
        The two coefficients.

    Examples
    --------
    >>> import symred
    >>> pair = symred.derive("chain:2", 1, values={"c": 1, "beta": 0, "alpha": 0})
    >>> pair.terms(node=1)[0]
    Term(node='1', order=1, mode=(('1', -1), ('2', 1)), cos=0, sin=1)
    """

    node: str
    order: int
    mode: tuple[tuple[str, int], ...]
    cos: Expr
    sin: Expr


class Result(Importable):
    """The phase equations of a network, from `derive` or `load_result`.

    The equation of node k is dφ_k/dt = ω_k + ε Ψ_k⁽¹⁾(φ) + ε² Ψ_k⁽²⁾(φ) + …. A result prints as a
    table, shows as typeset mathematics in Jupyter, and can be pickled. It never changes: `subs` and
    `evaluate` return new results.

    Its SymPy expressions are real, and use plain symbols with the names in `parameters`, so that
    ``expression.subs({"alpha": 0.1})`` works. In a normal form they are functions of the averaged
    phases θ instead of φ.

    Examples
    --------
    >>> import symred
    >>> pair = symred.derive("chain:2", 2, values={"c": 1, "beta": 0})
    >>> pair.parameters
    ('alpha', 'omega_1', 'omega_2')
    >>> pair.coefficient(node=1, order=1, mode={1: -1, 2: 1})
    (-alpha, 1)
    >>> f = pair.module().vector_field(0.1, alpha=0, omega_1=1, omega_2=1)
    >>> f(0, [0, 0])
    array([1., 1.])
    """

    _SUBJECT = "result"
    _OPTIONS = ("content", "classify", *LATEX, *RESULT_STYLE, "command")

    def __init__(self, expansion: Expansion, recipe: Recipe | None = None) -> None:
        self._expansion = expansion
        #: How it was derived. A result that was loaded or evaluated does not know.
        self._recipe = recipe
        #: By form, the second derivations that outputs have needed.
        self._with_amplitudes: dict[str, Expansion] = {}

    @property
    def nodes(self) -> tuple[str, ...]:
        """The labels of all nodes of the network."""
        return self._expansion.nodes

    @property
    def order(self) -> int:
        """The highest power of ε."""
        return self._expansion.order

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names of the parameters that have no value yet."""
        return self._expansion.parameters

    @property
    def epsilon(self) -> Expr:
        """The symbol of the coupling strength."""
        return sympy.Symbol("epsilon")

    @property
    def errors(self) -> tuple[float, ...]:
        """For a ``[model]``, the estimated absolute error of each order's coefficients."""
        return self._expansion.errors

    @cached_property
    def phases(self) -> tuple[Expr, ...]:
        """The symbols ``phi_1``, … (``theta_1``, … in a normal form), one for each of `nodes`."""
        stem = self._expansion.letter
        return self._symbols(stem, [f"_{tag}" for tag in node_tags(self.nodes)])

    def coefficient(
        self,
        node: Label,
        order: int,
        mode: Mapping[Any, int] | Sequence[Any] = (),
        *,
        amplitude: bool = False,
        shift: bool = False,
    ) -> tuple[Expr, Expr]:
        """Return the coefficients a and b of one term, a cos(l·φ) + b sin(l·φ), of Ψ⁽ⁿ⁾.

        Parameters
        ----------
        node : str or int
            The node's label.
        order : int
            The power n of ε.
        mode : dict or sequence, optional
            The Fourier mode l, with either sign: ``{label: index}``, pairs (label, index), or one
            index for each node. The default is the constant term.
        amplitude : bool, default False
            Use the amplitude correction r⁽ⁿ⁾ instead of Ψ⁽ⁿ⁾, if ``amplitudes`` were derived.
        shift : bool, default False
            Use the change of variables ξ⁽ⁿ⁾ of a normal form instead of Ψ⁽ⁿ⁾.

        Returns
        -------
        a, b : sympy.Expr
            Both are 0 for a mode that does not occur.

        Examples
        --------
        >>> import symred
        >>> pair = symred.derive("chain:2", 1, values={"c": 1, "beta": 0})
        >>> pair.coefficient(1, 1, {1: -1, 2: 1}), pair.coefficient(1, 1, (1, -1))
        ((-alpha, 1), (-alpha, -1))
        """
        k, wanted = self._position(node), self._mode(mode)
        listed = wanted if is_listed(wanted, k) else negate(wanted)
        for term in self._stored(_quantity(amplitude, shift), k, order):
            if term.mode == listed:
                sign = 1 if listed == wanted else -1
                return self._expression(term.cos), sign * self._expression(term.sin)
        return sympy.S.Zero, sympy.S.Zero

    def terms(
        self,
        node: Label | None = None,
        order: int | None = None,
        *,
        amplitude: bool = False,
        shift: bool = False,
    ) -> list[Term]:
        """List the terms of the phase equations.

        Parameters
        ----------
        node : str or int, optional
            List only the terms of the node with this label.
        order : int, optional
            List only the terms with this power of ε.
        amplitude : bool, default False
            Use the amplitude correction r⁽ⁿ⁾ instead of Ψ⁽ⁿ⁾, if ``amplitudes`` were derived.
        shift : bool, default False
            Use the change of variables ξ⁽ⁿ⁾ of a normal form instead of Ψ⁽ⁿ⁾.

        Returns
        -------
        list of Term
            Sorted by node, then by order, then from simple modes to complicated ones.

        Examples
        --------
        >>> import symred
        >>> pair = symred.derive("chain:2", 2)
        >>> [term.mode for term in pair.terms(node=1, order=2)]
        [(), (('1', -2), ('2', 2))]
        """
        k = None if node is None else self._position(node)
        labels, convert = self.nodes, self._expression
        return [
            Term(labels[j], n, tuple((labels[m], i) for m, i in mode), convert(cos), convert(sin))
            for j, n, mode, cos, sin, _ in self._stored(_quantity(amplitude, shift), k, order)
        ]

    def equation(self, node: Label, order: int | None = None) -> Expr:
        """Return the right-hand side of a node's equation, dφ/dt.

        Parameters
        ----------
        node : str or int
            The node's label.
        order : int, optional
            The highest power of ε to include. The default is all that were derived.

        Returns
        -------
        sympy.Expr
            An expression in `epsilon`, `phases` and the parameters.

        Examples
        --------
        >>> import symred
        >>> pair = symred.derive("chain:2", 2, values={"c": 1, "beta": 0, "alpha": 0})
        >>> pair.equation(2, order=1)
        epsilon*sin(phi_1 - phi_2) + omega_2
        """
        series = self._series("phase", node, order)
        if (omega := self._expansion.omega(self._position(node))) is None:
            raise InputError("this result does not give the frequencies; derive it again")
        return sympy.Add(self._expression(omega), series)

    def amplitude(self, node: Label, order: int | None = None) -> Expr:
        """Return the amplitude ``|A|`` of a node on the torus.

        The result must have been derived with ``amplitudes=True``.

        Parameters
        ----------
        node : str or int
            The node's label.
        order : int, optional
            The highest power of ε to include. The default is all that were derived.

        Returns
        -------
        sympy.Expr
            An expression in `epsilon`, `phases` and the parameters.

        Examples
        --------
        >>> import symred
        >>> values = {"c": 1, "beta": 0, "alpha": 0, "omega": "w"}
        >>> symred.derive("chain:2", 1, amplitudes=True, values=values).amplitude(1)
        epsilon*cos(phi_1 - phi_2)/2 + 1
        """
        return sympy.Add(1, self._series("amplitude", node, order))

    def shift(self, node: Label, order: int | None = None) -> Expr:
        """Return a normal form's change of variables for one node, ξ = φ − θ.

        Parameters
        ----------
        node : str or int
            The node's label.
        order : int, optional
            The highest power of ε to include. The default is all that were derived.

        Returns
        -------
        sympy.Expr
            An expression in `epsilon`, `phases` and the parameters.

        Examples
        --------
        >>> import symred
        >>> values = {"c": 1, "beta": 0, "alpha": 0, "omega": [0, "w"]}
        >>> symred.derive("chain:2", 1, normal_form=True, values=values).shift(1)
        -epsilon*cos(theta_1 - theta_2)/w
        """
        return self._series("shift", node, order)

    def state(self, node: Label, order: int | None = None) -> dict[str, Expr]:
        """Return the state on the torus of a damped node, or of a node of a ``[model]``.

        The result must have been derived with ``amplitudes=True``.

        Parameters
        ----------
        node : str or int
            The node's label.
        order : int, optional
            The highest power of ε to include. The default is all that were derived.

        Returns
        -------
        dict of str to sympy.Expr
            Each variable of the model, or "re" and "im" of a damped node's amplitude Z.

        Examples
        --------
        >>> import symred
        >>> nodes = {"mu": [1, -1], "nu": 1, "beta": 1, "gamma": 0}
        >>> network = {"nodes": 2, "dimensional": nodes, "coupling": {"2": "g*Z_1"}}
        >>> symred.derive(network, 1, amplitudes=True).state(2)
        {'re': epsilon*g*cos(phi_1), 'im': epsilon*g*sin(phi_1)}
        """
        names = self._expansion.state or ("re", "im")
        state = {name: self._series(f"state_{name}", node, order) for name in names}
        k = self._position(node)
        if isinstance(oscillator := self._expansion.model.get(k), CycleNode):
            for name, turns in oscillator.winding.items():
                state[name] += turns * self.phases[k]
        return state

    def differences(self, order: int | None = None) -> dict[Expr, Expr]:
        """Return the closed equations of the phase differences, or of the slow angles.

        The angles ψ are those that were named in ``slow``, numbered from 1. If none were named,
        they are the differences φ_k − φ_1, named after node k.

        Parameters
        ----------
        order : int, optional
            The highest power of ε to include. The default is all that were derived.

        Returns
        -------
        dict of sympy.Symbol to sympy.Expr
            dψ/dt for each angle. Its symbol is ``psi`` if it is the only one, else ``psi_2`` etc.

        Examples
        --------
        >>> import symred
        >>> pair = symred.derive("chain:2", 1, values={"c": 1, "beta": 0, "alpha": 0})
        >>> pair.differences()
        {psi: -2*epsilon*sin(psi) - omega_1 + omega_2}
        """
        record = differences(self._expansion)
        tags = dict(zip(self.nodes, node_tags(self.nodes), strict=True))
        ends = [f"_{label if self._expansion.slow else tags[label]}" for label in record.nodes]
        inner = Result(record)
        inner.phases = self._symbols("psi", ends if len(ends) > 1 else [""])
        pairs = zip(inner.phases, record.nodes, strict=True)
        return {psi: inner.equation(label, order) for psi, label in pairs}

    def evaluate(self, /, **parameters: float) -> "Result":
        """Put in a number for every parameter, and return the same terms as floats.

        Each float is right to its last digit. If the values bring a normal form close to a
        resonance, the logger "symred" warns of it, as in a fresh derivation.

        Parameters
        ----------
        **parameters : float
            The values by name. Those that are left out come from the network file, if it has them.

        Returns
        -------
        Result

        Raises
        ------
        InputError
            If a value is missing, or the formulas are not valid at these values.

        Examples
        --------
        >>> import symred
        >>> pair = symred.derive("chain:2", 1, values={"c": 1, "beta": 0, "omega": 1})
        >>> pair.evaluate(alpha=0.5).coefficient(1, 1, (-1, 1))
        (-0.500000000000000, 1.00000000000000)
        """
        return self._with_values(evaluate(self._expansion, parameters))

    def subs(self, values: ParameterValues) -> "Result":
        """Put in values for some of the parameters, and keep the others as symbols.

        Terms that vanish at these values are dropped. Nothing is derived again, so the formulas
        may be longer than those that `derive` gives with the same ``values``.

        Parameters
        ----------
        values : dict
            Numbers or expressions by name or by SymPy symbol, as ``values`` in `derive` takes
            them. An expression may bring new parameters.

        Returns
        -------
        Result
            If no parameter is left, its coefficients are floats, as from `evaluate`.

        Raises
        ------
        InputError
            If a name is unknown, or the formulas are not valid at these values.

        Examples
        --------
        >>> import symred
        >>> pair = symred.derive("chain:2", 1).subs({"c": "g", "beta": 0, "omega_2": "omega_1 + D"})
        >>> pair.parameters
        ('D', 'alpha', 'g', 'omega_1')
        >>> pair.coefficient(1, 1, (-1, 1))
        (-alpha*g, g)
        """
        if not isinstance(values, Mapping):
            raise InputError(f"values: expected a dictionary by name, not {described(values)}")
        expansion = self._expansion
        labels = self.nodes[: len(self.nodes) - expansion.drives]
        # A result spells the parameter `lambda` as `lambda_`; the caller may use either.
        spelled = {name: name for name in self.parameters}
        for key in values:
            if python_name(str(key)) in spelled:
                spelled[str(key)] = spelled.pop(python_name(str(key)))
        exact = matched_values(values, Specification(labels, Vocabulary()), list(spelled))
        if not exact:
            return self
        expansion = substitute(expansion, {spelled[name]: value for name, value in exact.items()})
        return self._with_values(expansion if expansion.parameters else evaluate(expansion, {}))

    def to_frame(self) -> "DataFrame":
        """Return the terms as a table. This needs pandas.

        Returns
        -------
        pandas.DataFrame
            One row for each term, with the columns of the CSV format. ``quantity`` is "phase",
            "shift", "amplitude" or a name such as "state_x". ``node``, ``order``, ``mode``,
            ``cos`` and ``sin`` are as in `Term`, but a coefficient that is a number is a float.

        Examples
        --------
        >>> import symred
        >>> values = {"c": 1, "beta": 0, "omega": 1, "alpha": 0.5}
        >>> symred.derive("chain:2", 1, values=values).to_frame()[["node", "order", "cos", "sin"]]
          node  order  cos  sin
        0    1      1 -0.5  1.0
        1    2      1 -0.5  1.0
        """
        return terms_frame(self._expansion)

    def plot(self, path: str | os.PathLike[str] | None = None, *, ax: AxesLike = None) -> "Figure":
        """Draw the cycle of a ``[model]``, its phase response, and a pair's coupling functions.

        Parameters
        ----------
        path : str or path, optional
            Save the figure there too, in the format of the suffix.
        ax : sequence of matplotlib.axes.Axes, optional
            One for each panel. The default is a new figure.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> import symred
        >>> model = {"x": "v", "v": "(1 - x^2)*v/2 - x"}
        >>> network = {"nodes": 2, "model": model, "coupling": {"1": {"v": "x_2"}}}
        >>> figure = symred.derive(network, 1, normal_form=True).plot()
        """
        check_plottable(self._expansion.is_of_model)
        check_plot_path(path)
        from symred.plots.cycles import cycle_figure  # needs matplotlib

        return delivered(cycle_figure(self._expansion, ax), path)

    def __eq__(self, other: object) -> bool:
        """Return whether two results have the same terms, written in the same way."""
        return isinstance(other, Result) and self._expansion == other._expansion

    def __reduce__(self) -> tuple[type["Result"], tuple[Expansion, Recipe | None]]:
        """Pickle the result without its caches."""
        return Result, (self._expansion, self._recipe)

    def __repr__(self) -> str:
        """Return a one-line summary."""
        count = len(self._expansion.phase)
        return f"<symred.Result: {len(self.nodes)} nodes, order {self.order}, {count} phase terms>"

    def _repr_latex_(self) -> str | None:
        return latex_display(self._expansion)

    @property
    def _record(self) -> Expansion:
        return self._expansion

    def _record_for(self, format: str, options: Options) -> Expansion:
        """Return the expansion, derived again if this output needs amplitudes or another form."""
        own = self._expansion
        if self._recipe is None or (format != "numpy" and options.content != "amplitudes"):
            return own
        wanted = self._recipe.for_output(format, options.content)
        has_amplitudes = bool(wanted.amplitudes) == bool(self._recipe.amplitudes)
        if has_amplitudes and wanted.form in (self._recipe.form, own.form):
            return own
        if wanted.form not in self._with_amplitudes:
            try:
                self._with_amplitudes[wanted.form] = wanted.run()
            except InputError as error:  # with the amplitudes, it may be beyond a limit
                if format != "numpy":
                    raise
                note(f"the module has only what was derived already, because {error}")
                return own
        return self._with_amplitudes[wanted.form]

    def _with_values(self, expansion: Expansion) -> "Result":
        """Return a result that has values put in, with the warnings of a fresh derivation."""
        if self.parameters and not expansion.parameters and expansion.shift:
            if small_divisor := small_divisor_of(expansion):
                note(str(small_divisor))
            if averaged := averaged_angle(expansion):
                note(averaged_angle_message(expansion, averaged))
        return Result(expansion)

    @cached_property
    def _expression(self) -> Expressions:
        return Expressions(self._expansion)

    @cached_property
    def _places(self) -> dict[str, int]:
        return {label: k for k, label in enumerate(self.nodes)}

    def _position(self, node: Label) -> int:
        k = position_of(node, self._places)
        if self._expansion.model and k not in self._expansion.model:
            raise InputError(f"node {str(node)!r} was not among the nodes that were derived")
        return k

    def _mode(self, mode: Mapping[Any, int] | Sequence[Any]) -> Mode:
        """Convert any of the spellings that `coefficient` accepts to a mode."""
        pairs = list(mode.items() if isinstance(mode, Mapping) else mode)
        if pairs and not all(isinstance(pair, tuple | list) for pair in pairs):
            if len(pairs) != len(self.nodes):
                raise InputError(
                    f"mode {mode!r}: needs an index for each of {len(self.nodes)} nodes"
                )
            pairs = list(zip(self.nodes, pairs, strict=True))
        if not all(isinstance(index, Integral) for _, index in pairs):
            raise InputError(f"mode {mode!r}: indices must be integers")
        indices = {position_of(label, self._places): int(index) for label, index in pairs}
        return tuple(sorted(pair for pair in indices.items() if pair[1]))

    def _check_order(self, order: int | None) -> None:
        if order is not None and order not in range(1, self.order + 1):
            raise InputError(f"order {order!r}: this result has orders 1 to {self.order}")

    def _symbols(self, stem: str, ends: Sequence[str]) -> tuple[Expr, ...]:
        """Return a symbol for each ending, with a longer stem if a parameter has such a name."""
        while not {stem + end for end in ends}.isdisjoint(self.parameters):
            stem += "x"
        return tuple(sympy.Symbol(stem + end) for end in ends)

    def _stored(self, quantity: str, k: int | None, order: int | None) -> Sequence[FourierTerm]:
        """Return the terms of one quantity, or explain why there are none."""
        stem, series = quantity.partition("_")[0], self._expansion.series()
        model = self._expansion.model
        if k is not None and k in model and stem not in quantities_of(model[k]):
            raise InputError(f"node {self.nodes[k]!r} {_OTHER_KIND[stem]}")
        if quantity not in series:
            raise InputError(_NOT_DERIVED.get(quantity, _NOT_DERIVED["amplitude"]))
        self._check_order(order)
        return series[quantity].select(k, order)

    def _series(self, quantity: str, node: Label, order: int | None) -> Expr:
        """Return one quantity of one node as a SymPy expression, up to this order."""
        self._check_order(order)
        by_order: dict[int, list[Expr]] = {}
        for term in self._stored(quantity, self._position(node), None):
            if order is None or term.order <= order:
                angle = sympy.Add(*(index * self.phases[j] for j, index in term.mode))
                cos, sin = self._expression(term.cos), self._expression(term.sin)
                parts = by_order.setdefault(term.order, [])
                parts += cos * sympy.cos(angle), sin * sympy.sin(angle)
        return sympy.Add(*(self.epsilon**n * sympy.Add(*parts) for n, parts in by_order.items()))


def _quantity(amplitude: bool, shift: bool) -> str:
    if amplitude and shift:
        raise InputError("amplitude and shift: choose one")
    return "amplitude" if amplitude else "shift" if shift else "phase"


def check_plottable(is_of_model: bool) -> None:
    """Refuse to plot a result that is not of a [model]."""
    if not is_of_model:
        raise InputError(
            f"{option_name('plot()', flag='--plot')} draws the cycle of a [model]; "
            "for plots of this network, use simulate, states or verify"
        )


def load_result(path: str | os.PathLike[str]) -> Result:
    """Load a result that was saved as JSON, by this release or an earlier one.

    Parameters
    ----------
    path : str or path
        A file from ``Result.save("name.json")`` or ``symred derive -o name.json``. Its formulas are
        checked as they are read, and never executed.

    Returns
    -------
    Result

    Raises
    ------
    InputError
        If the file cannot be read, or is not such a result.

    Examples
    --------
    >>> import pathlib, tempfile, symred
    >>> result = symred.derive("chain:2")
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "pair.json")
    ...     result.save(path)
    ...     symred.load_result(path) == result
    True
    """
    return Result(load(path))
