"""The paper's notation for one result: nodes, modes, coefficients and abbreviations."""

import re
from collections.abc import Iterator, Sequence

from symred.algebra.modes import Mode
from symred.export.latex import names
from symred.export.latex.breaks import BEST, FAIR, POOR, fits, unbroken
from symred.export.latex.formulas import brackets, factor, formula
from symred.export.plain import angle
from symred.export.result import selection
from symred.expressions.names import node_tags
from symred.results.expansion import Definition, Expansion, FourierTerm, Value

#: Up to this many nodes a mode is a vector, as in the paper; beyond, it is the angle l·φ.
_DENSE_NODES = 6
_LONGEST_TAG = 16
#: In the units of `breaks.width`: a cosine and a sine with a float each.
_SHORT_TERM = 70


class Notation:
    """Every method gives LaTeX for math mode."""

    def __init__(self, expansion: Expansion) -> None:
        self.expansion = expansion
        self.phasors = selection.has_phasors(expansion)
        self.dense = len(expansion.nodes) <= _DENSE_NODES
        self.tags = node_tags(expansion.nodes)
        if max(map(len, self.tags)) > _LONGEST_TAG:
            self.tags = tuple(str(node + 1) for node in range(len(self.tags)))
        self.indices = [names.index(tag) for tag in self.tags]
        self.phases = [rf"\varphi_{{{index}}}" for index in self.indices]
        self.symbols = names.symbols([*expansion.parameters, *dict(expansion.definitions)])

    def value(self, value: Value) -> str:
        """A number or a formula."""
        return formula(value, self.symbols)

    def angle(self, mode: Mode) -> str:
        """l·φ, written out."""
        tex = angle(mode, self.phases, f" {FAIR}")
        return unbroken(tex) if fits(tex, 24) else tex

    def mode(self, mode: Mode) -> str:
        """A mode on its own."""
        return f"({self._vector(mode)})" if self.dense else self.angle(mode)

    def coefficient(self, letter: str, term: FourierTerm) -> str:
        """The name of a coefficient, with its order, node and mode."""
        head = f"{letter}^{{({term.order})}}_{{{self.indices[term.node]}"
        if not term.mode:
            return head + ";0}"
        if self.dense:
            return f"{head};{self._vector(term.mode)}}}"
        return f"{head}}}[{self.angle(term.mode)}]"

    def coefficients(self, term: FourierTerm, letters: Sequence[str]) -> Iterator[tuple[str, str]]:
        """The name and the value of each part of a term that does not vanish."""
        values = selection.values_of(term, self.phasors)
        for letter, value in zip(letters[2 * self.phasors :], values, strict=False):
            if not selection.is_zero(value):
                yield self.coefficient(letter, term), self.value(value)

    def summands(self, term: FourierTerm) -> list[str]:
        """A term in an equation, with signs: one line if it is short, else one for each wave."""
        waves = [self._wave(wave) for wave in selection.waves(term, self.phasors)]
        line = f" {BEST}".join(waves)
        return [line] if fits(line, _SHORT_TERM) else waves

    def definitions(self, content: str) -> Iterator[tuple[str, str]]:
        """Each abbreviation and its value. C and D are given once for all their indices."""
        shown = selection.shown_definitions(self.expansion, content)
        if self.expansion.form == "real" and not {"m", "k"} & set(self.tags):
            shown = _condensed(shown, self.expansion.parameters)
        return ((self.value(name), self.value(text)) for name, text in shown)

    def _wave(self, wave: selection.Wave) -> str:
        if not wave.function:
            tex = self.value(wave.value)
            return f"- {tex[1:]}" if tex.startswith("-") else f"+ {tex}"
        argument = brackets(self.angle(wave.mode))
        function = f"\\{wave.function}{argument}"
        if wave.function == "exp" and fits(argument, 24):
            function = rf"\mathrm{{e}}^{{\mathrm{{i}}{argument}}}"
        elif wave.function == "exp":
            function = r"\exp" + brackets(r"\mathrm{i}" + argument)
        negative, tex = factor(wave.value, self.symbols)
        sign = "-" if negative != wave.negated else "+"
        return f"{sign} {function}" if tex == "1" else f"{sign} {tex} {POOR}{function}"

    def _vector(self, mode: Mode) -> str:
        indices = dict(mode)
        return ",".join(str(indices.get(node, 0)) for node in range(len(self.tags)))


def _condensed(definitions: list[Definition], parameters: Sequence[str]) -> list[Definition]:
    """Where all the definitions of a stem differ only by their two indices, one for them all."""
    if any({"m", "k"} & set(name.split("_")[1:]) for name in parameters):
        return definitions
    stems: dict[str, list[Definition]] = {}
    for definition in definitions:
        stems.setdefault(definition.name.split("_")[0], []).append(definition)
    general = {}
    for stem, family in stems.items():
        if len(family) > 1 and all(name.count("_") == 2 for name, _ in family):
            patterns = set(map(_pattern, family))
            if len(patterns) == 1:
                general[stem] = Definition(f"{stem}_m_k", patterns.pop())
    if len(general) == len(stems):
        return sorted(general.values())
    return list(dict.fromkeys(general.get(d.name.split("_")[0], d) for d in definitions))


def _pattern(definition: Definition) -> str:
    letters = dict(zip(definition.name.split("_")[1:], "mk", strict=True))
    return re.sub(r"(?<=_)[^\W_]+", lambda match: letters.get(match[0], match[0]), definition.text)
