"""A result as text for the terminal, at most 100 columns wide."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from symred.export.formula_lines import as_factor, definition_lines, sum_lines
from symred.export.options import Options
from symred.export.orders import Order
from symred.export.plain import GREEK, WIDTH, angle, chunks, hanging, phase_names, superscript
from symred.export.result import selection
from symred.export.result.classify import KIND_WIDTH, classify
from symred.export.result.equations import Equations, ListedSet, as_tuple, equations_of, member_list
from symred.export.result.overview import hypergraph_table, modes_table
from symred.export.result.selection import Section
from symred.export.style import TEXT_DIGITS, Style
from symred.expressions.names import node_tags
from symred.expressions.products import ONE
from symred.results.differences import Differences
from symred.results.expansion import Expansion, FourierTerm
from symred.results.nodes import CycleNode
from symred.simplify.node_sums import phase
from symred.support.messages import listed, printable
from symred.support.spelling import option

_TITLES = {"phi": "Phase equations", "theta": "Normal form", "psi": "Slow angles"}


class _Words(NamedTuple):
    """How the table speaks of one quantity."""

    title: str
    #: What stands before the label of each node.
    heading: str
    #: The start of an equation, in which `{k}` becomes a subscript such as `_2`.
    start: str


_WORDS = {
    "shift": _Words("Change of variables", "Shift of node", "φ{k} = θ{k}"),
    "amplitude": _Words("Amplitudes", "Amplitude of node", "|A{k}| = 1"),
    "state_re": _Words("Damped nodes", "Re Z of node", "Re Z{k} = 0"),
    "state_im": _Words("Damped nodes", "Im Z of node", "Im Z{k} = 0"),
}
#: What a float needs beside its digits: a sign, a point, and an exponent such as e-100.
_NUMBER_MARGIN = 7
#: Beside a wider mode, a formula would have too little room.
_WIDEST_MODE_BESIDE_FORMULAS = 24


def write(expansion: Expansion, options: Options) -> Iterator[str]:
    """Return the text of the table, in chunks."""
    if options.content == "hypergraph":
        return chunks(hypergraph_table(expansion, options))
    if options.content == "modes":
        return chunks(modes_table(expansion, options))
    if options.content in ("equations", "differences"):
        equations = equations_of(expansion, options)
        return chunks(_Table(expansion, options, equations).equations())
    node = expansion.model.get(0)
    if isinstance(node, CycleNode) and node.floquet:  # only a single oscillator has those
        from symred.export.result.oscillator import oscillator_lines  # needs numpy

        return chunks(oscillator_lines(expansion.nodes[0], node, options.round))
    definitions = selection.shown_definitions(expansion, options)
    return chunks(_Table(expansion, options, Equations([], dict(definitions), {})).coefficients())


class _Table:
    """Writes lines of text. For a table of coefficients, the `Equations` are only definitions."""

    def __init__(self, expansion: Expansion, options: Options, equations: Equations) -> None:
        self._expansion, self._options, self._equations = expansion, options, equations
        of_angles = isinstance(expansion, Differences)
        own_names = [*equations.own_names, *(["psi"] if of_angles else [])]
        self._style = Style(
            options, expansion.parameters, own_names, TEXT_DIGITS, expansion.has_floats
        )
        self._letter = GREEK[expansion.letter]
        if of_angles:
            stem, joint, tag = self._style.name("psi").partition("_")
            self._letter = (self._letter if stem == "psi" else stem) + joint + tag
        self._phases = phase_names(expansion.nodes, self._letter)
        if of_angles and len(self._phases) == 1:
            self._phases = [self._letter]
        #: Each label as it stands after a letter: `2`, or `[left eye]`.
        self._labels = [text.removeprefix("_") for text in phase_names(expansion.nodes, "")]

    def coefficients(self) -> Iterator[str]:
        """Yield the lines of the table that lists each term."""
        expansion, options, x = self._expansion, self._options, f"l·{self._letter}"
        for quantity in selection.quantities(expansion, options.content, options.no_shift):
            a, b, z = selection.letters(quantity)
            term = f"[{a} cos({x}) + {b} sin({x})]"
            if expansion.has_phasors:
                term = f"Re[{z} exp(i {x})], with {z} = {a} - i {b}"
            title, _, start = self._words(quantity)
            series = f"{start.format(k='_k')} + Σ εⁿ {term}".replace(" = 0 + ", " = ")
            yield f"{title} to order {expansion.order}:  {series}"
        yield from self._preface()
        rows = self._number_rows if expansion.has_floats else self._formula_rows
        is_numbered = expansion.parameters and node_tags(expansion.nodes) != expansion.nodes
        for section in selection.sections(expansion, options):
            quantity, node, terms, _ = section
            name = printable(expansion.nodes[node])
            if is_numbered:
                name += f" ({node + 1} in symbols)"
            if quantity == "phase" and (omega := expansion.omega(node)) is not None:
                name += f", ω = {self._style.text(omega)}"
            yield ""
            yield from hanging(f"{self._words(quantity).heading} ", name)
            has_kinds = options.classify and quantity == "phase"
            yield from rows(terms, quantity, has_kinds) if terms else ["  no terms"]
            yield from _left_out_remark(section)

    def equations(self) -> Iterator[str]:
        """Yield the lines of the equations."""
        expansion, placeholders = self._expansion, self._placeholders()
        yield f"{_TITLES[expansion.letter]} to order {expansion.order}"
        yield from self._preface()
        for section, orders in self._equations.series:
            quantity, node, *_ = section
            yield ""
            if quantity == "phase":
                left = f"d{self._phases[node]}/dt"
                start = self._style.text(selection.frequency(expansion, node) or 0)
            else:
                opening = self._words(quantity).start.format(k=self._phases[node][1:])
                left, _, start = opening.partition(" = ")
            omits_start = start == "0" and bool(orders)
            yield from hanging("", f"{left} =") if omits_start else hanging(f"{left} = ", start)
            for place, order in enumerate(orders):
                yield from self._order(order, placeholders, is_first=omits_start and place == 0)
            if self._options.remainder:
                yield f"  + O(ε{superscript(expansion.order + 1)})"
            yield from _left_out_remark(section)

    def _words(self, quantity: str) -> _Words:
        if quantity == "phase":
            return _Words(_TITLES[self._expansion.letter], "Node", f"d{self._letter}_k/dt = ω_k")
        variable = quantity.removeprefix("state_")
        if variable == quantity or self._expansion.damped:
            return _WORDS[quantity]
        return _Words("Torus", f"{variable} of node", f"{variable}{{k}} = 0")

    def _placeholders(self) -> dict[str, str]:
        """Spell each phase, and what stands under each sum."""
        spelled = {phase(node): text for node, text in enumerate(self._phases)}
        for key, nodes in self._equations.sets.items():
            spelled |= {phase(index): f"{self._letter}_{index}" for index in nodes.indices}
            spelled[key] = self._range(nodes)
        return spelled

    def _range(self, nodes: ListedSet) -> str:
        indices = nodes.relation.join(nodes.indices) if nodes.relation else as_tuple(nodes.indices)
        if nodes.name:
            return f"{indices} in {self._style.name(nodes.name)}"
        members = member_list(nodes, self._labels, "...")
        return f"{indices} in {{{members}}}" if nodes.relation else f"{indices}={members}"

    def _preface(self) -> Iterator[str]:
        """Yield what stands under the title: slow angles, damped nodes, errors and definitions."""
        expansion, style = self._expansion, self._style
        if isinstance(expansion, Differences) and style.defines("psi"):
            phases = phase_names(expansion.origin.nodes, GREEK[expansion.origin.letter])
            for name, mode in zip(self._phases, expansion.angles, strict=True):
                yield from hanging(f"  {name} = ", angle(mode, phases))
        if expansion.slow:
            angles = ",  ".join(angle(mode, self._phases) for mode in expansion.slow)
            yield from hanging("Kept as slow: ", angles)
        if expansion.damped:
            labels = listed(expansion.nodes[k] for k in expansion.damped)
            hint = "" if expansion.state else f"; {option('amplitudes', True)} gives their Z"
            yield from hanging("Damped nodes, which have no phase: ", labels + hint)
        if expansion.errors:
            errors = ", ".join(f"{error:.0e}" for error in expansion.errors)
            yield from hanging("Estimated error of the coefficients, by order: ", errors)
        sets = {name: self._set(nodes) for name, nodes in self._equations.named_sets.items()}
        yield from definition_lines(self._equations.definitions, style, sets)

    def _set(self, nodes: ListedSet) -> str:
        members = "{" + member_list(nodes, self._labels, "...", ", ") + "}"
        if nodes.inequalities is None:
            return members
        conditions = ", ".join([f"distinct in {members}", *nodes.inequalities])
        return f"{{{as_tuple(nodes.indices)} : {conditions}}}"

    def _number_rows(
        self, terms: Sequence[FourierTerm], quantity: str, has_kinds: bool
    ) -> Iterator[str]:
        digits = self._options.round or TEXT_DIGITS
        size = digits + _NUMBER_MARGIN
        angles = [angle(term.mode, self._phases) for term in terms]
        room = WIDTH - len("   n    ") - 1 - 2 * size - (KIND_WIDTH + 2 if has_kinds else 0)
        width = max(3, min(max(map(len, angles)), room))
        a, b, _ = selection.letters(quantity)
        yield f"   n  {'l·' + self._letter:{width}}   {a:{size}} {b}"
        for term, mode in zip(terms, angles, strict=True):
            head = f"{term.order:4}  {mode:{width}}"
            if len(mode) > width:
                yield from hanging(head[:6], mode)
                head = " " * (6 + width)
            row = (
                f"{head}  {float(term.cos):< {size}.{digits}g} {float(term.sin):< {size}.{digits}g}"
            )
            yield f"{row}  {classify(term, self._expansion)}" if has_kinds else row.rstrip()

    def _formula_rows(
        self, terms: Sequence[FourierTerm], quantity: str, has_kinds: bool
    ) -> Iterator[str]:
        angles = [angle(term.mode, self._phases) for term in terms]
        width = max(3, *map(len, angles))
        is_beside = width <= _WIDEST_MODE_BESIDE_FORMULAS and not has_kinds
        yield f"   n  l·{self._letter}"
        for term, mode in zip(terms, angles, strict=True):
            head = f"{term.order:4}  {mode:{width}}  "
            if not is_beside:
                kind = f"  ({classify(term, self._expansion)})" if has_kinds else ""
                yield from hanging(head[:6], mode + kind)
                head = " " * 8
            for letter, value in selection.lettered(term, quantity, self._expansion.has_phasors):
                yield from hanging(f"{head}{letter} = ", self._style.text(value))
                head = " " * len(head)

    def _order(
        self, order: Order, placeholders: Mapping[str, str], is_first: bool
    ) -> Iterator[str]:
        """Yield one order of an equation, with a line for each term. The first needs no plus."""
        text = partial(self._style.text, placeholders=placeholders)
        sign = "-" if order.head.number < 0 else " " if is_first else "+"
        head = ""
        if order.power:
            head += f"ε{superscript(order.power)} " if order.power > 1 else "ε "
        if (factor := order.head.scaled(-1) if order.head.number < 0 else order.head) != ONE:
            written = as_factor(factor, text)
            head = head[:-1] + written[1:] if head and written.startswith("1/") else head + written
            head += " * "
        head += "Re[" if self._expansion.has_phasors else "["
        yield from sum_lines(f"  {sign} ", head, order.terms, " ]", text)


def _left_out_remark(section: Section) -> Iterator[str]:
    if count := section.left_out.total():
        yield f"  smaller terms left out: {count:,}; JSON and CSV have them all"
