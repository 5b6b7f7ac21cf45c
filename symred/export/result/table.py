"""Results for the terminal, at most 100 columns wide."""

import textwrap
from collections.abc import Iterator, Sequence
from itertools import groupby

from symred.export.options import Options
from symred.export.plain import (
    WIDTH,
    angle,
    chunks,
    columns,
    hanging,
    order_list,
    phase_names,
    superscript,
)
from symred.export.result import selection
from symred.export.result.classify import classify, hyperedges
from symred.expressions.names import node_tags
from symred.expressions.syntax import is_sum, parse
from symred.results.expansion import Expansion, FourierTerm, Value
from symred.support.messages import printable

_TITLES = {"phase": "Phase equations", "amplitude": "Amplitudes"}
_SERIES = {"phase": "dφ_k/dt = ω_k", "amplitude": "|A_k| = 1"}
_NUMBER_WIDTH = 19
_KIND_WIDTH = 25
_WIDEST_MODE_BESIDE_FORMULAS = 24


def write(expansion: Expansion, options: Options) -> Iterator[str]:
    """The text of the table, in chunks."""
    table = _Table(expansion, options)
    contents = {"equations": table.equations, "modes": table.modes, "hypergraph": table.hypergraph}
    return chunks(contents.get(options.content, table.coefficients)())


class _Table:
    def __init__(self, expansion: Expansion, options: Options) -> None:
        self.expansion = expansion
        self.options = options
        self.phasors = selection.has_phasors(expansion)
        self.labels = [printable(label) for label in expansion.nodes]
        self.phases = phase_names(expansion.nodes)
        self.numbered = bool(expansion.parameters) and node_tags(expansion.nodes) != expansion.nodes

    def coefficients(self) -> Iterator[str]:
        shown = selection.quantities(self.expansion, self.options.content)
        for quantity in shown:
            a, b, z = selection.LETTERS[quantity]
            term = f"[{a} cos(l·φ) + {b} sin(l·φ)]"
            if self.phasors:
                term = f"Re[{z} exp(i l·φ)], with {z} = {a} - i {b}"
            title = f"{_TITLES[quantity]} to order {self.expansion.order}"
            yield f"{title}:  {_SERIES[quantity]} + Σ εⁿ {term}"
        yield from self._definitions()
        floats = self.expansion.form == "numbers" and self.expansion.digits is None
        rows = self._number_rows if floats else self._formula_rows
        for quantity, series in shown.items():
            kinds = self.options.classify and quantity == "phase"
            for node, terms in selection.by_node(self.expansion, series):
                yield ""
                yield from self._heading(node, quantity)
                letters = selection.LETTERS[quantity]
                yield from rows(terms, letters, kinds) if terms else ["  no terms"]

    def equations(self) -> Iterator[str]:
        yield f"Phase equations to order {self.expansion.order}"
        yield from self._definitions()
        for quantity, series in selection.quantities(self.expansion, "equations").items():
            for node, terms in selection.by_node(self.expansion, series):
                yield ""
                if quantity == "phase":
                    omega = _text(self.expansion.model[node].omega)
                    yield from hanging(f"d{self.phases[node]}/dt = ", omega)
                else:
                    yield from hanging("", f"|A{self.phases[node][1:]}| = 1")
                for order, group in selection.by_order(terms):
                    yield from self._bracket(order, group)

    def modes(self) -> Iterator[str]:
        yield f"Modes l·φ to order {self.expansion.order}, after the orders at which they appear"
        for node, terms in selection.by_node(self.expansion, self.expansion.phase):
            yield ""
            yield from hanging("Node ", self.labels[node])
            if not terms:
                yield "  no terms"
            groups = list(selection.mode_groups(terms, self._kind))
            width = min(max((len(order_list(group[0])) for group in groups), default=0), 30)
            for orders, kind, modes in groups:
                # No-break spaces keep each mode on one line.
                listed = ",  ".join(angle(mode, self.phases).replace(" ", "\xa0") for mode in modes)
                text = f"{kind}: {listed}" if kind else listed
                head = f"  {order_list(orders):{width}}  "
                indent = " " * (width + 4)
                for line in textwrap.wrap(
                    text, WIDTH, initial_indent=head, subsequent_indent=indent
                ):
                    yield line.replace("\xa0", " ")

    def hypergraph(self) -> Iterator[str]:
        yield f"Effective hypergraph to order {self.expansion.order}: whose phases act on whom"
        for order, edges in groupby(hyperedges(self.expansion), lambda edge: edge.order):
            yield f"\nOrder {order}"
            rows = [
                (
                    ", ".join(self.labels[j] for j in sources) + " → " + self.labels[target],
                    f"{kind:23} {len(modes):3} mode{'s' if len(modes) > 1 else ' '}",
                    "" if weight is None else f"weight {weight:.6g}",
                )
                for _, target, sources, kind, modes, weight in edges
            ]
            for line in columns(rows, "<<<", widest=50):
                yield from hanging("  ", line[2:])

    def _kind(self, term: FourierTerm) -> str:
        return classify(term, self.expansion) if self.options.classify else ""

    def _definitions(self) -> Iterator[str]:
        definitions = selection.shown_definitions(self.expansion, self.options.content)
        if definitions:
            yield "\nAbbreviations"
        for name, formula in definitions:
            yield from hanging(f"  {name} = ", formula)

    def _heading(self, node: int, quantity: str) -> Iterator[str]:
        name = self.labels[node] + (f" ({node + 1} in symbols)" if self.numbered else "")
        if quantity == "amplitude":
            return hanging("Amplitude of node ", name)
        model = self.expansion.model.get(node)
        return hanging("Node ", f"{name}, ω = {_text(model.omega)}" if model else name)

    def _number_rows(
        self, terms: Sequence[FourierTerm], letters: Sequence[str], kinds: bool
    ) -> Iterator[str]:
        angles = [angle(term.mode, self.phases) for term in terms]
        room = WIDTH - 9 - 2 * _NUMBER_WIDTH - kinds * _KIND_WIDTH
        width = min(max(3, *map(len, angles)), room)
        yield f"   n  {'l·φ':{width}}   {letters[0]:{_NUMBER_WIDTH}} {letters[1]}"
        for term, mode in zip(terms, angles, strict=True):
            head = f"{term.order:4}  {mode:{width}}"
            if len(mode) > width:
                yield from hanging(head[:6], mode)
                head = " " * (6 + width)
            row = f"{head}  {float(term.cos):< 19.12g} {float(term.sin): .12g}"
            yield f"{row:{width + 47}}  {self._kind(term)}" if kinds else row

    def _formula_rows(
        self, terms: Sequence[FourierTerm], letters: Sequence[str], kinds: bool
    ) -> Iterator[str]:
        angles = [angle(term.mode, self.phases) for term in terms]
        width = max(3, *map(len, angles))
        beside = width <= _WIDEST_MODE_BESIDE_FORMULAS and not kinds
        yield "   n  l·φ"
        for term, mode in zip(terms, angles, strict=True):
            head = f"{term.order:4}  {mode:{width}}  "
            if not beside:
                yield from hanging(head[:6], f"{mode}  ({self._kind(term)})" if kinds else mode)
                head = " " * 8
            values = selection.values_of(term, self.phasors)
            for letter, value in zip(letters[2 * self.phasors :], values, strict=False):
                if not selection.is_zero(value):
                    yield from hanging(f"{head}{letter} = ", _text(value))
                    head = " " * len(head)

    def _bracket(self, order: int, terms: Sequence[FourierTerm]) -> Iterator[str]:
        """One order of an equation, a line to each wave."""
        parts = []
        for term in terms:
            for negated, value, function, mode in selection.waves(term, self.phasors):
                negative, factor = _factor(value)
                argument = angle(mode, self.phases)
                argument = f"I*({argument})" if function == "exp" else argument
                factors = [factor, f"{function}({argument})"] if function else [factor]
                sign = "-" if negative != negated else "+"
                parts.append((sign, "*".join(factors).removeprefix("1*")))
        power = superscript(order) * (order > 1)
        head = f"  + ε{power} {'Re' * self.phasors}["
        for place, (sign, part) in enumerate(parts):
            start = " " * len(head) + sign if place else head + sign.replace("+", " ")
            yield from hanging(f"{start} ", part + " ]" * (place == len(parts) - 1))


def _text(value: Value) -> str:
    return value if isinstance(value, str) else f"{value:.12g}"


def _factor(value: Value) -> tuple[bool, str]:
    """Whether there is a minus sign, and text that can be followed by another factor."""
    text = _text(value).strip()
    if isinstance(value, str) and is_sum(parse(text)):
        return False, f"({text})"
    return text.startswith("-"), text.removeprefix("-")
