"""The phase equations of one network, as users receive them."""

import os
from collections.abc import Mapping, Sequence
from functools import cached_property
from numbers import Integral
from typing import Any, NamedTuple

import sympy
from sympy import Expr

from symred.algebra.modes import Mode, is_listed, negate
from symred.api.exportable import Importable
from symred.export.latex.notebook import latex_display
from symred.export.options import LATEX
from symred.expressions.names import node_tags
from symred.plots.figures import check_plot_path, save_figure
from symred.reduction.request import position_of
from symred.results.as_sympy import Expressions
from symred.results.differences import differences
from symred.results.evaluate import evaluate
from symred.results.expansion import Expansion, FourierTerm
from symred.results.nodes import quantities_of
from symred.results.saved import load
from symred.support.errors import InputError

Label = str | int

_NOT_DERIVED = {
    "amplitude": "this result has no amplitudes; derive it with amplitudes=True",
    "shift": "this result has no shift; derive it with normal_form=True",
}
_OTHER_KIND = {
    "phase": "is damped, and has no phase; see state()",
    "shift": "is damped, and has no phase; see state()",
    "amplitude": "has no circular cycle, and so no |A|; see state()",
    "state": "has a circular cycle; see amplitude()",
}


class Term(NamedTuple):
    """ε^order · (cos · cos(l·φ) + sin · sin(l·φ)) in the equation of one node."""

    node: str
    order: int
    #: The pairs (label, index) of l whose index is not zero.
    mode: tuple[tuple[str, int], ...]
    cos: Expr
    sin: Expr


class Result(Importable):
    """The phase equations of a network, from `derive` or `load_result`.

    Expressions are in plain SymPy symbols named like `parameters`, so that
    `expression.subs({"alpha": 0.1})` works. In a normal form, all are functions of θ.
    """

    _SUBJECT = "result"
    _OPTIONS = ("content", "classify", *LATEX, "command")

    def __init__(self, expansion: Expansion) -> None:
        self._expansion = expansion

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
        """The names of the symbols that are left."""
        return self._expansion.parameters

    @property
    def epsilon(self) -> Expr:
        """The symbol of the coupling strength."""
        return sympy.Symbol("epsilon")

    @property
    def errors(self) -> tuple[float, ...]:
        """For a [model], the estimated absolute error of the coefficients of orders 1, 2, ..."""
        return self._expansion.errors

    @cached_property
    def phases(self) -> tuple[Expr, ...]:
        """The symbols `phi_1` and so on, or `theta_1` in a normal form, in the order of `nodes`."""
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
        """The a and b of `a cos(l·φ) + b sin(l·φ)` in Ψ⁽ⁿ⁾, in r⁽ⁿ⁾ or in the shift ξ⁽ⁿ⁾.

        The mode l is `{label: index}`, pairs of them, or one index for each node, with either
        sign. A mode that does not occur has the coefficients 0.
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
        """The terms of Ψ, of r or of the shift ξ: all, or those of one node or one order."""
        k = None if node is None else self._position(node)
        labels, convert = self.nodes, self._expression
        return [
            Term(labels[j], n, tuple((labels[m], i) for m, i in mode), convert(cos), convert(sin))
            for j, n, mode, cos, sin, _ in self._stored(_quantity(amplitude, shift), k, order)
        ]

    def equation(self, node: Label, order: int | None = None) -> Expr:
        """dφ/dt of a node through the given order, in `epsilon` and `phases`."""
        series = self._series("phase", node, order)
        if (omega := self._expansion.omega(self._position(node))) is None:
            raise InputError("this result does not give the frequencies; derive it again")
        return self._expression(omega) + series

    def amplitude(self, node: Label, order: int | None = None) -> Expr:
        """|A| of a node through the given order, in `epsilon` and `phases`."""
        return 1 + self._series("amplitude", node, order)

    def shift(self, node: Label, order: int | None = None) -> Expr:
        """ξ = φ − θ of a node of a normal form, through the given order."""
        return self._series("shift", node, order)

    def state(self, node: Label, order: int | None = None) -> dict[str, Expr]:
        """On the torus, the variables of a node of a [model], or "re" and "im" of a damped Z."""
        names = self._expansion.state or ("re", "im")
        return {name: self._series(f"state_{name}", node, order) for name in names}

    def differences(self, order: int | None = None) -> dict[Expr, Expr]:
        """dψ/dt for each slow angle ψ, by its symbol: `psi` if it is alone, else `psi_2` and so on.

        The angles are those of `slow`, numbered from 1, or else φ_k − φ_1, named after k.
        """
        record = differences(self._expansion)
        tags = dict(zip(self.nodes, node_tags(self.nodes), strict=True))
        ends = [f"_{label if self._expansion.slow else tags[label]}" for label in record.nodes]
        inner = Result(record)
        inner.phases = self._symbols("psi", ends if len(ends) > 1 else [""])
        pairs = zip(inner.phases, record.nodes, strict=True)
        return {psi: inner.equation(label, order) for psi, label in pairs}

    def evaluate(self, /, **parameters: float) -> "Result":
        """The same terms as floats. Values from the network file fill in for missing ones."""
        return Result(evaluate(self._expansion, parameters))

    def plot(self, path: str | os.PathLike[str]) -> None:
        """For a [model], draw the cycle, its response and a pair's coupling functions."""
        from symred.plots.cycles import cycle_figure  # needs matplotlib

        if not self._expansion.is_of_model:
            raise InputError("plot() draws the cycle of a [model]; for these, use verify or states")
        check_plot_path(path)
        save_figure(cycle_figure(self._expansion), path)

    @property
    def _record(self) -> Expansion:
        return self._expansion

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Result) and self._expansion == other._expansion

    def __reduce__(self) -> tuple[type["Result"], tuple[Expansion]]:
        return Result, (self._expansion,)

    def __repr__(self) -> str:
        count = len(self._expansion.phase)
        return f"<symred.Result: {len(self.nodes)} nodes, order {self.order}, {count} phase terms>"

    def _repr_latex_(self) -> str | None:
        return latex_display(self._expansion)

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
        pairs = list(mode.items() if isinstance(mode, Mapping) else mode)
        if pairs and not all(isinstance(pair, tuple | list) for pair in pairs):
            if len(pairs) != len(self.nodes):
                raise InputError(
                    f"mode {mode!r}: needs an index for each of {len(self.nodes)} nodes"
                )
            pairs = list(zip(self.nodes, pairs, strict=True))
        if not all(isinstance(index, Integral) for _, index in pairs):
            raise InputError(f"mode {mode!r}: indices must be whole numbers")
        indices = {position_of(label, self._places): int(index) for label, index in pairs}
        return tuple(sorted(pair for pair in indices.items() if pair[1]))

    def _check(self, order: int | None) -> None:
        if order is not None and order not in range(1, self.order + 1):
            raise InputError(f"order {order!r}: this result has orders 1 to {self.order}")

    def _symbols(self, stem: str, ends: Sequence[str]) -> tuple[Expr, ...]:
        while not {stem + end for end in ends}.isdisjoint(self.parameters):
            stem += "x"
        return tuple(sympy.Symbol(stem + end) for end in ends)

    def _stored(self, quantity: str, k: int | None, order: int | None) -> Sequence[FourierTerm]:
        stem, series = quantity.partition("_")[0], self._expansion.series()
        model = self._expansion.model
        if k is not None and k in model and stem not in quantities_of(model[k]):
            raise InputError(f"node {self.nodes[k]!r} {_OTHER_KIND[stem]}")
        if quantity not in series:
            raise InputError(_NOT_DERIVED.get(quantity, _NOT_DERIVED["amplitude"]))
        self._check(order)
        return series[quantity].select(k, order)

    def _series(self, quantity: str, node: Label, order: int | None) -> Expr:
        self._check(order)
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


def load_result(path: str | os.PathLike[str]) -> Result:
    """A result that was saved as JSON, by this release or an earlier one."""
    return Result(load(path))
