"""The paper's notation for one result: nodes, modes, coefficients and abbreviations."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain

from symred.algebra.modes import Mode
from symred.export.latex import names
from symred.export.latex.breaks import BEST, FAIR, WORST, fits, unbroken
from symred.export.latex.displays import Equation
from symred.export.latex.formulas import formula
from symred.export.plain import angle, order_list
from symred.export.result import selection
from symred.export.result.classify import Hyperedge
from symred.expressions.names import node_tags
from symred.results.differences import Differences
from symred.results.expansion import Definition, Expansion, FourierTerm, Value

#: Up to this many nodes a mode is a vector, as in the paper; beyond, it is the angle l·φ.
_DENSE_NODES = 6
_LONGEST_TAG = 16
_PHASES = {"phi": r"\varphi", "theta": r"\theta", "psi": r"\psi"}
_MEAN = re.compile(r"\bmean(?:cos|sin)\(")
_MEANS_OF_ONE = [
    Equation(r"\langle\cos\rangle(x)", r"\frac{\sin x}{x}"),
    Equation(r"\langle\sin\rangle(x)", r"\frac{1 - \cos x}{x}"),
]
_MEANS = [
    Equation(
        r"\langle f\rangle(x)", r"r! \int_{T_r} f(t_1 x_1 + \dots + t_r x_r) \,\mathrm{d}^r t"
    ),
    Equation("T_r", r"\{t \in [0,1]^r : t_1 + \dots + t_r \le 1\}"),
]


class Notation:
    """Every method gives LaTeX for math mode."""

    def __init__(self, expansion: Expansion) -> None:
        self.expansion = expansion
        self.phasors, self.floats = expansion.has_phasors, expansion.has_floats
        self.axes = expansion.phase_nodes
        self.dense = len(self.axes) <= _DENSE_NODES
        self.tags = node_tags(expansion.nodes)
        if max(map(len, self.tags)) > _LONGEST_TAG:
            self.tags = tuple(str(node + 1) for node in range(len(self.tags)))
        self.indices = [names.index(tag) for tag in self.tags]
        self.phase = _PHASES[expansion.letter]
        self.phases = [f"{self.phase}_{{{index}}}" for index in self.indices]
        #: The notation of the network's own nodes, where those of the result are slow angles.
        self.network = self
        if isinstance(expansion, Differences):
            self.network = Notation(expansion.origin)
            self.phases = self.phases if len(self.phases) > 1 else [self.phase]
        #: What heads a list of modes.
        self.modes = "l" if self.dense else rf"l\cdot{self.phase}"
        self.symbols = names.symbols([*expansion.parameters, *dict(expansion.definitions)])

    def value(self, value: Value) -> str:
        """A number or a formula."""
        return formula(value, self.symbols)

    def angle(self, mode: Mode) -> str:
        """l·φ, written out."""
        tex = angle(mode, self.phases, f" {WORST}")
        return unbroken(tex) if fits(tex) else tex

    def mode(self, mode: Mode) -> str:
        """A mode on its own."""
        return f"({self._vector(mode)})" if self.dense else self.angle(mode)

    def orders(self, orders: Sequence[int]) -> str:
        """The orders at which a mode appears."""
        return order_list(orders).replace("...", r"\dots").replace(" ", BEST)

    def hyperedge(self, edge: Hyperedge) -> str:
        """Who acts on whom."""
        sources = f",{BEST}".join(self.indices[node] for node in edge.sources)
        return rf"\{{{sources}\}} {BEST}\to {self.indices[edge.target]}"

    def sides(self, quantity: selection.Quantity, node: int | None = None) -> tuple[str, str]:
        """The left side of a node's equation, or of any node's, and its value without coupling."""
        index = "k" if node is None else self.indices[node]
        phase = f"{self.phase}_{{k}}" if node is None else self.phases[node]
        match quantity.split("_", 1):
            case ["amplitude"]:
                return f"|A_{{{index}}}|", "1"
            case ["shift"]:
                return rf"\varphi_{{{index}}}", phase
            case ["state", part] if self.expansion.damped:
                return rf"\operatorname{{{part.title()}}} Z_{{{index}}}", "0"
            case ["state", variable]:
                return f"{{{names.symbol(variable)}}}_{{{index}}}", "0"
        omega = None if node is None else self.expansion.omega(node)
        return rf"\dot{phase}", rf"\omega_{{{index}}}" if omega is None else self.value(omega)

    def convention(self, quantity: selection.Quantity) -> Equation:
        """The series whose coefficients are listed."""
        left, start = self.sides(quantity)
        indices = "^{(n)}_{k;l}" if self.dense else f"^{{(n)}}_{{k}}[{self.modes}]"
        a, b, z = (letter + indices for letter in selection.letters(quantity))
        x = rf"l\cdot{self.phase}"
        term = rf"\bigl[{a} \cos({x}) {FAIR}+ {b} \sin({x})\bigr]"
        if self.phasors:
            term = rf"\operatorname{{Re}}\bigl[{z} \mathrm{{e}}^{{\mathrm{{i}}{x}}}\bigr]"
        start = "" if start == "0" else f"{start} {BEST}+ "
        return Equation(left, rf"{start}\sum_{{n,l}} \varepsilon^n {term}")

    def coefficient(self, letter: str, term: FourierTerm) -> str:
        """The name of a coefficient, with its order, node and mode."""
        head = f"{letter}^{{({term.order})}}_{{{self.indices[term.node]}"
        if not term.mode:
            return head + ";0}"
        if self.dense:
            return f"{head};{self._vector(term.mode)}}}"
        return f"{head}}}[{self.angle(term.mode)}]"

    def coefficients(self, term: FourierTerm, quantity: str) -> Iterator[tuple[str, str]]:
        """The name and the value of each part of a term that does not vanish."""
        for letter, value in selection.lettered(term, quantity, self.phasors):
            yield self.coefficient(letter, term), self.value(value)

    def definitions(self, content: str) -> list[Equation]:
        """Each slow angle, abbreviation and mean. C and D are given once for all their indices."""
        if content in ("modes", "hypergraph"):
            return []
        expansion = self.expansion
        shown = selection.shown_definitions(expansion, content)
        terms = chain(*selection.quantities(expansion, content).values())
        texts = chain(dict(shown).values(), selection.formulas_of(terms, self.phasors))
        means = [] if self.floats else list(filter(_MEAN.search, texts))
        if expansion.form == "real" and not {"m", "k"} & set(self.network.tags):
            shown = _condensed(shown, expansion.parameters)
        pairs = [Equation(self.value(name), self.value(text)) for name, text in shown]
        if isinstance(expansion, Differences):
            pairs[:0] = map(Equation, self.phases, map(self.network.angle, expansion.angles))
        if means:
            pairs += _MEANS if any("," in text for text in means) else _MEANS_OF_ONE
        label = "definition" if content == "equations" else "table-definition"
        return [pair._replace(label=f"{label}-{n}") for n, pair in enumerate(pairs, start=1)]

    def _vector(self, mode: Mode) -> str:
        indices = dict(mode)
        return ",".join(str(indices.get(node, 0)) for node in self.axes)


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
