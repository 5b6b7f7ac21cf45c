"""The phase equations of one network, as users receive them."""

import os
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from numbers import Integral
from typing import Any, NamedTuple

import sympy
from sympy import Expr

from symred.algebra.modes import Mode, is_listed, negate
from symred.api.exportable import Exportable
from symred.export.notebook import latex_display
from symred.export.options import LATEX
from symred.expressions.names import node_tags
from symred.reduction.request import position_of
from symred.results.as_sympy import Expressions
from symred.results.evaluate import evaluate
from symred.results.expansion import Expansion, FourierTerm
from symred.results.saved import load
from symred.support.errors import InputError

Label = str | int


class Term(NamedTuple):
    """ε^order · (cos · cos(l·φ) + sin · sin(l·φ)) in the equation of one node."""

    node: str
    order: int
    #: The pairs (label, index) of l whose index is not zero.
    mode: tuple[tuple[str, int], ...]
    cos: Expr
    sin: Expr


class Result(Exportable):
    """The phase equations of a network, from `derive` or `load_result`.

    Expressions are in plain SymPy symbols named like `parameters`, so that
    `expression.subs({"alpha": 0.1})` works.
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

    @cached_property
    def phases(self) -> tuple[Expr, ...]:
        """The symbols of the phases, `phi_1` and so on, in the order of `nodes`."""
        stem, tags = "phi", node_tags(self.nodes)
        while not {f"{stem}_{tag}" for tag in tags}.isdisjoint(self.parameters):
            stem += "x"
        return tuple(sympy.Symbol(f"{stem}_{tag}") for tag in tags)

    def coefficient(
        self,
        node: Label,
        order: int,
        mode: Mapping[Any, int] | Sequence[Any] = (),
        *,
        amplitude: bool = False,
    ) -> tuple[Expr, Expr]:
        """The a and b of `a cos(l·φ) + b sin(l·φ)` in Ψ⁽ⁿ⁾, or in r⁽ⁿ⁾ with `amplitude`.

        The mode l is `{label: index}`, pairs of them, or one index for each node, with either
        sign. A mode that does not occur has the coefficients 0.
        """
        k, wanted = self._position(node), self._mode(mode)
        listed = wanted if is_listed(wanted, k) else negate(wanted)
        for term in self._stored(k, order, amplitude):
            if term.mode == listed:
                sign = 1 if listed == wanted else -1
                return self._expression(term.cos), sign * self._expression(term.sin)
        return sympy.S.Zero, sympy.S.Zero

    def terms(
        self, node: Label | None = None, order: int | None = None, *, amplitude: bool = False
    ) -> list[Term]:
        """The terms of Ψ, or of r with `amplitude`: all, or those of one node or one order."""
        k = None if node is None else self._position(node)
        labels, convert = self.nodes, self._expression
        return [
            Term(labels[j], n, tuple((labels[m], i) for m, i in mode), convert(cos), convert(sin))
            for j, n, mode, cos, sin, _ in self._stored(k, order, amplitude)
        ]

    def equation(self, node: Label, order: int | None = None) -> Expr:
        """dφ/dt of a node through the given order, in `epsilon` and `phases`."""
        k = self._position(node)
        if k not in self._expansion.model:
            raise InputError("this result does not give the frequencies; derive it again")
        return self._expression(self._expansion.model[k].omega) + self._series(k, order, False)

    def amplitude(self, node: Label, order: int | None = None) -> Expr:
        """|A| of a node through the given order, in `epsilon` and `phases`."""
        return 1 + self._series(self._position(node), order, True)

    def evaluate(self, /, **parameters: float) -> "Result":
        """The same terms as floats. Values from the network file fill in for missing ones."""
        return Result(evaluate(self._expansion, parameters))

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

    def _stored(self, k: int | None, order: int | None, amplitude: bool) -> Iterator[FourierTerm]:
        terms = self._expansion.amplitude if amplitude else self._expansion.phase
        if terms is None:
            raise InputError("this result has no amplitudes; derive it with amplitudes=True")
        self._check(order)
        return (term for term in terms if k in (None, term.node) and order in (None, term.order))

    def _series(self, k: int, order: int | None, amplitude: bool) -> Expr:
        self._check(order)
        by_order: dict[int, list[Expr]] = {}
        for term in self._stored(k, None, amplitude):
            if order is None or term.order <= order:
                angle = sympy.Add(*(index * self.phases[j] for j, index in term.mode))
                cos, sin = self._expression(term.cos), self._expression(term.sin)
                parts = by_order.setdefault(term.order, [])
                parts += cos * sympy.cos(angle), sin * sympy.sin(angle)
        return sympy.Add(*(self.epsilon**n * sympy.Add(*parts) for n, parts in by_order.items()))


def load_result(path: str | os.PathLike[str]) -> Result:
    """A result that was saved as JSON, by this release or an earlier one."""
    return Result(load(path))
