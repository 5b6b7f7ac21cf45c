"""Results for the terminal, at most 100 columns wide."""

from collections.abc import Iterator, Sequence

from symred.export.options import Options
from symred.export.plain import GREEK, WIDTH, angle, chunks, hanging, phase_names, superscript
from symred.export.result import selection
from symred.export.result.classify import classify
from symred.export.result.overview import hypergraph_table, modes_table
from symred.expressions.names import node_tags
from symred.expressions.syntax import is_sum, parse
from symred.results.differences import Differences
from symred.results.expansion import Expansion, FourierTerm, Value
from symred.support.messages import listed, printable

_TITLES = {"phi": "Phase equations", "theta": "Normal form", "psi": "Slow angles"}
#: The title of a quantity, the heading of a node, and the start of the equation of node `_k`.
_WORDS = {
    "shift": ("Change of variables", "Shift of node", "φ{k} = θ{k}"),
    "amplitude": ("Amplitudes", "Amplitude of node", "|A{k}| = 1"),
    "state_re": ("Damped nodes", "Re Z of node", "Re Z{k} = 0"),
    "state_im": ("Damped nodes", "Im Z of node", "Im Z{k} = 0"),
}
_NUMBER_WIDTH = 19
_KIND_WIDTH = 25
_WIDEST_MODE_BESIDE_FORMULAS = 24


def write(expansion: Expansion, options: Options) -> Iterator[str]:
    """The text of the table, in chunks."""
    table = _Table(expansion, options)
    if options.content == "hypergraph":
        return chunks(hypergraph_table(expansion))
    if options.content == "modes":
        return chunks(modes_table(expansion, table.kind))
    as_equations = options.content in ("equations", "differences")
    return chunks(table.equations() if as_equations else table.coefficients())


class _Table:
    def __init__(self, expansion: Expansion, options: Options) -> None:
        self.expansion = expansion
        self.options = options
        self.content = options.content
        self.phasors = expansion.has_phasors
        self.letter = GREEK[expansion.letter]
        self.wave = f"l·{self.letter}"
        self.phases = phase_names(expansion.nodes, self.letter)
        if isinstance(expansion, Differences) and len(self.phases) == 1:
            self.phases = [self.letter]
        self.numbered = bool(expansion.parameters) and node_tags(expansion.nodes) != expansion.nodes

    def coefficients(self) -> Iterator[str]:
        for quantity in selection.quantities(self.expansion, self.content):
            a, b, z = selection.letters(quantity)
            term = f"[{a} cos({self.wave}) + {b} sin({self.wave})]"
            if self.phasors:
                term = f"Re[{z} exp(i {self.wave})], with {z} = {a} - i {b}"
            title, _, start = self._words(quantity)
            series = f"{start.format(k='_k')} + Σ εⁿ {term}".replace(" = 0 + ", " = ")
            yield f"{title} to order {self.expansion.order}:  {series}"
        yield from self._preface()
        rows = self._number_rows if self.expansion.has_floats else self._formula_rows
        for quantity, node, terms, left_out in selection.sections(self.expansion, self.content):
            name = printable(self.expansion.nodes[node])
            name += f" ({node + 1} in symbols)" * self.numbered
            if quantity == "phase" and (omega := self.expansion.omega(node)) is not None:
                name += f", ω = {_text(omega)}"
            yield ""
            yield from hanging(f"{self._words(quantity)[1]} ", name)
            kinds = self.options.classify and quantity == "phase"
            yield from rows(terms, quantity, kinds) if terms else ["  no terms"]
            yield from _remark(left_out.total())

    def equations(self) -> Iterator[str]:
        yield f"{_TITLES[self.expansion.letter]} to order {self.expansion.order}"
        yield from self._preface()
        for quantity, node, terms, left_out in selection.sections(self.expansion, self.content):
            yield ""
            if quantity == "phase":
                omega = self.expansion.omega(node) or 0
                yield from hanging(f"d{self.phases[node]}/dt = ", _text(omega))
            else:
                yield from hanging("", self._words(quantity)[2].format(k=self.phases[node][1:]))
            for order, group in selection.by_order(terms):
                yield from self._bracket(order, group)
            yield from _remark(left_out.total())

    def kind(self, term: FourierTerm) -> str:
        return classify(term, self.expansion) if self.options.classify else ""

    def _words(self, quantity: str) -> tuple[str, str, str]:
        if quantity == "phase":
            return _TITLES[self.expansion.letter], "Node", f"d{self.letter}_k/dt = ω_k"
        variable = quantity.removeprefix("state_")
        if variable == quantity or self.expansion.damped:
            return _WORDS[quantity]
        return "Torus", f"{variable} of node", f"{variable}{{k}} = 0"

    def _preface(self) -> Iterator[str]:
        expansion = self.expansion
        if isinstance(expansion, Differences):
            phases = phase_names(expansion.origin.nodes, GREEK[expansion.origin.letter])
            for name, mode in zip(self.phases, expansion.angles, strict=True):
                yield from hanging(f"  {name} = ", angle(mode, phases))
        if expansion.slow:
            angles = ",  ".join(angle(mode, self.phases) for mode in expansion.slow)
            yield from hanging("Kept as slow: ", angles)
        if expansion.damped:
            labels = listed(expansion.nodes[k] for k in expansion.damped)
            hint = "" if expansion.state else "; --amplitudes gives their Z"
            yield from hanging("Damped nodes, which have no phase: ", labels + hint)
        if expansion.errors:
            errors = ", ".join(f"{error:.0e}" for error in expansion.errors)
            yield from hanging("Estimated error of the coefficients, by order: ", errors)
        definitions = selection.shown_definitions(expansion, self.content)
        if definitions:
            yield "\nAbbreviations"
        for name, formula in definitions:
            yield from hanging(f"  {name} = ", formula)

    def _number_rows(
        self, terms: Sequence[FourierTerm], quantity: str, kinds: bool
    ) -> Iterator[str]:
        angles = [angle(term.mode, self.phases) for term in terms]
        room = WIDTH - 9 - 2 * _NUMBER_WIDTH - kinds * _KIND_WIDTH
        width = min(max(3, *map(len, angles)), room)
        a, b, _ = selection.letters(quantity)
        yield f"   n  {self.wave:{width}}   {a:{_NUMBER_WIDTH}} {b}"
        for term, mode in zip(terms, angles, strict=True):
            head = f"{term.order:4}  {mode:{width}}"
            if len(mode) > width:
                yield from hanging(head[:6], mode)
                head = " " * (6 + width)
            row = f"{head}  {float(term.cos):< 19.12g} {float(term.sin): .12g}"
            yield f"{row:{width + 47}}  {self.kind(term)}" if kinds else row

    def _formula_rows(
        self, terms: Sequence[FourierTerm], quantity: str, kinds: bool
    ) -> Iterator[str]:
        angles = [angle(term.mode, self.phases) for term in terms]
        width = max(3, *map(len, angles))
        beside = width <= _WIDEST_MODE_BESIDE_FORMULAS and not kinds
        yield f"   n  {self.wave}"
        for term, mode in zip(terms, angles, strict=True):
            head = f"{term.order:4}  {mode:{width}}  "
            if not beside:
                yield from hanging(head[:6], f"{mode}  ({self.kind(term)})" if kinds else mode)
                head = " " * 8
            for letter, value in selection.lettered(term, quantity, self.phasors):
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
        power = f"ε{superscript(order) * (order > 1)} " * (order > 0)
        head = f"  + {power}{'Re' * self.phasors}["
        for place, (sign, part) in enumerate(parts):
            start = " " * len(head) + sign if place else head + sign.replace("+", " ")
            yield from hanging(f"{start} ", part + " ]" * (place == len(parts) - 1))


def _remark(left_out: int) -> Iterator[str]:
    if left_out:
        yield f"  smaller terms left out: {left_out:,}; JSON and CSV have them all"


def _text(value: Value) -> str:
    return value if isinstance(value, str) else f"{value:.12g}"


def _factor(value: Value) -> tuple[bool, str]:
    """Whether there is a minus sign, and text that can be followed by another factor."""
    text = _text(value).strip()
    if isinstance(value, str) and is_sum(parse(text)):
        return False, f"({text})"
    return text.startswith("-"), text.removeprefix("-")
