"""The notation of one result in LaTeX: its nodes, modes, coefficients and definitions."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from symred.algebra.modes import Mode
from symred.export.latex import names
from symred.export.latex.breaks import BEST, FAIR, WORST, fits, unbroken
from symred.export.latex.displays import Equation
from symred.export.latex.formulas import formula
from symred.export.options import Options
from symred.export.plain import angle, order_list
from symred.export.result import selection
from symred.export.result.classify import Hyperedge
from symred.export.result.equations import Equations, ListedSet, as_tuple, member_list
from symred.export.style import LATEX_DIGITS, Printable, Style
from symred.expressions.names import MEANS, node_tags
from symred.expressions.products import Product, product_of
from symred.expressions.syntax import Tree, with_leaves
from symred.results.differences import Differences
from symred.results.expansion import Expansion, FourierTerm
from symred.simplify.node_sums import phase
from symred.simplify.vocabulary import atoms_in

#: Up to this many nodes a mode is a vector, as in the source paper. A longer vector is mostly
#: zeros, so the mode is then written as its angle l·φ.
_DENSE_NODES = 6
#: With a longer label than this, a subscript would not fit a column, so the nodes are numbered.
_LONGEST_TAG = 16
_PHASES = {"phi": r"\varphi", "theta": r"\theta", "psi": r"\psi"}
#: The definitions of the means that delays bring in, with one argument and with several.
_MEANS_OF_ONE = [
    Equation(r"\langle\cos\rangle(x)", r"\frac{\sin x}{x}"),
    Equation(r"\langle\sin\rangle(x)", r"\frac{1 - \cos x}{x}"),
]
_MEANS_OF_SEVERAL = [
    Equation(
        r"\langle f\rangle(x)", r"r! \int_{T_r} f(t_1 x_1 + \dots + t_r x_r) \,\mathrm{d}^r t"
    ),
    Equation("T_r", r"\{t \in [0,1]^r : t_1 + \dots + t_r \le 1\}"),
]


class Notation:
    """The symbols of one result. Every method returns LaTeX for math mode.

    `equations` are given if the result is written as equations, which have definitions of their
    own. Otherwise the definitions are those of the coefficients.
    """

    def __init__(
        self, expansion: Expansion, options: Options, equations: Equations | None = None
    ) -> None:
        self.expansion, self.options = expansion, options
        self.phasors, self.floats = expansion.has_phasors, expansion.has_floats
        if equations is None:
            equations = Equations([], dict(selection.shown_definitions(expansion, options)), {})
        self._equations = equations
        of_angles = isinstance(expansion, Differences)
        own_names = [*equations.own_names, *(["psi"] if of_angles else [])]
        self.style = Style(options, expansion.parameters, own_names, LATEX_DIGITS, self.floats)
        self.axes = expansion.phase_nodes
        #: Whether modes are written as vectors over the `axes`, and not as angles.
        self.dense = len(self.axes) <= _DENSE_NODES
        self.tags = node_tags(expansion.nodes)
        if max(map(len, self.tags)) > _LONGEST_TAG:
            self.tags = tuple(str(node + 1) for node in range(len(self.tags)))
        self.indices = [names.index(tag) for tag in self.tags]
        self.phase = _PHASES[expansion.letter]
        self.phases = [self._phase(tag) for tag in self.tags]
        #: The notation of the network's own nodes, where those of the result are slow angles.
        self.network = self
        if isinstance(expansion, Differences):
            self.network = Notation(expansion.origin, Options(), Equations([], {}, {}))
            if len(self.phases) == 1:
                self.phases = [names.symbol(self.style.name("psi"))]
        #: What heads a list of modes.
        self.modes = "l" if self.dense else rf"l\cdot{self.phase}"
        shown = map(self.style.name, [*expansion.parameters, *equations.own_names])
        self.symbols = names.symbols(shown, reserved={*self.phases, *self.network.phases})
        self.symbols |= self._placeholders()

    def value(self, value: Printable) -> str:
        """Print a number or a formula."""
        return formula(self.style.tree(value), self.symbols)

    def angle(self, mode: Mode) -> str:
        """Write out the angle l·φ."""
        tex = angle(mode, self.phases, f" {WORST}")
        return unbroken(tex) if fits(tex) else tex

    def mode(self, mode: Mode) -> str:
        """Print a mode that stands on its own."""
        return f"({self._vector(mode)})" if self.dense else self.angle(mode)

    def orders(self, orders: Sequence[int]) -> str:
        """List the orders at which a mode appears."""
        return order_list(orders).replace("...", r"\dots").replace(" ", BEST)

    def hyperedge(self, edge: Hyperedge) -> str:
        """Print an arrow from the sources of a hyperedge to its target."""
        sources = f",{BEST}".join(self.indices[node] for node in edge.sources)
        return rf"\{{{sources}\}} {BEST}\to {self.indices[edge.target]}"

    def weight(self, edge: Hyperedge) -> str:
        """Print the weight of a hyperedge, for which three digits are usually enough."""
        return formula(f"{edge.weight or 0:.{self.options.round or 3}g}")

    def sides(self, quantity: selection.Quantity, node: int | None = None) -> tuple[str, str]:
        """Return the left side of an equation and its value at ε = 0, for a node or for any k."""
        index = "k" if node is None else self.indices[node]
        own = self._phase("k") if node is None else self.phases[node]
        match quantity.split("_", 1):
            case ["amplitude"]:
                return f"|A_{{{index}}}|", "1"
            case ["shift"]:
                return rf"\varphi_{{{index}}}", own
            case ["state", part] if self.expansion.damped:
                return rf"\operatorname{{{part.title()}}} Z_{{{index}}}", "0"
            case ["state", variable]:
                return f"{{{names.symbol(variable)}}}_{{{index}}}", "0"
        omega = None if node is None else selection.frequency(self.expansion, node)
        return names.dotted(own), rf"\omega_{{{index}}}" if omega is None else self.value(omega)

    def convention(self, quantity: selection.Quantity) -> Equation:
        """Return the series whose coefficients a table lists."""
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
        """Print the name of a coefficient, with its order, node and mode."""
        head = f"{letter}^{{({term.order})}}_{{{self.indices[term.node]}"
        if not term.mode:
            return head + ";0}"
        if self.dense:
            return f"{head};{self._vector(term.mode)}}}"
        return f"{head}}}[{self.angle(term.mode)}]"

    def coefficients(self, term: FourierTerm, quantity: str) -> Iterator[tuple[str, str]]:
        """Yield the name and the value of each part of a term that does not vanish."""
        for letter, value in selection.lettered(term, quantity, self.phasors):
            yield self.coefficient(letter, term), self.value(value)

    def definitions(self) -> list[Equation]:
        """Return the definition of each slow angle, abbreviation, set of nodes and mean."""
        if self.options.content in ("modes", "hypergraph"):
            return []
        expansion, style = self.expansion, self.style
        found: list[Equation] = []
        if isinstance(expansion, Differences) and style.defines("psi"):
            found += map(Equation, self.phases, map(self.network.angle, expansion.angles))
        trees = {
            style.name(word): style.tree(value)
            for word, value in self._equations.definitions.items()
            if style.defines(word)
        }
        if expansion.form == "real" and not {"m", "k"} & set(self.network.tags):
            trees = _condensed(trees, map(style.name, expansion.parameters), self.network.tags)
        for word, tree in trees.items():
            found.append(Equation(formula(word, self.symbols), formula(tree, self.symbols)))
        for word, nodes in self._equations.named_sets.items():
            if style.defines(word):
                found.append(Equation(self.symbols[style.name(word)], self._set(nodes)))
        if self.network.expansion.delays and not self.floats:
            found += mean_definitions(self._formulas(), style)
        label = "definition" if self._equations.series else "table-definition"
        return [each._replace(label=f"{label}-{n}") for n, each in enumerate(found, start=1)]

    def _formulas(self) -> Iterator[Printable]:
        """Yield every formula that is printed."""
        yield from self._equations.definitions.values()
        for _, orders in self._equations.series:
            yield from (order.coefficient() for order in orders)
        if not self._equations.series:
            for section in selection.sections(self.expansion, self.options):
                yield from selection.formulas_of(section.terms, self.phasors)

    def _phase(self, tag: str) -> str:
        if isinstance(self.expansion, Differences):
            return names.symbol(f"{self.style.name('psi')}_{tag}")
        return f"{self.phase}_{{{names.index(tag)}}}"

    def _placeholders(self) -> dict[str, str]:
        """Spell each phase, and what stands under each sum."""
        if not self._equations.series:
            return {}
        spelled = {phase(node): tex for node, tex in enumerate(self.phases)}
        for key, nodes in self._equations.sets.items():
            spelled |= {phase(index): self._phase(index) for index in nodes.indices}
            spelled[key] = self._range(nodes)
        return spelled

    def _set(self, nodes: ListedSet) -> str:
        members = r"\{" + member_list(nodes, self.indices, r"\dots", f",{BEST}") + r"\}"
        if nodes.inequalities is None:
            return members
        conditions = rf",{BEST}\,".join([rf"\text{{distinct in }}{members}", *nodes.inequalities])
        return rf"\{{{as_tuple(nodes.indices)} : {conditions}\}}"

    def _range(self, nodes: ListedSet) -> str:
        relation = {"<": "<", "≠": r"\ne "}.get(nodes.relation)
        indices = relation.join(nodes.indices) if relation else as_tuple(nodes.indices)
        if nodes.name:
            return rf"{indices}\in {self.symbols[self.style.name(nodes.name)]}"
        members = member_list(nodes, self.indices, r"\dots")
        return rf"{indices}\in\{{{members}\}}" if relation else f"{indices}={members}"

    def _vector(self, mode: Mode) -> str:
        indices = dict(mode)
        return ",".join(str(indices.get(node, 0)) for node in self.axes)


def mean_definitions(formulas: Iterable[Printable], style: Style) -> list[Equation]:
    """Return the definitions of ⟨cos⟩ and ⟨sin⟩, if the formulas have such means of delays."""
    if not all(map(style.defines, MEANS)):
        return []
    products = (each if isinstance(each, Product) else product_of(each) for each in formulas)
    counts = {len(atom.parts) for p in products for atom in atoms_in(p) if atom.head in MEANS}
    return [] if not counts else _MEANS_OF_ONE if counts == {1} else _MEANS_OF_SEVERAL


def _condensed(
    definitions: Mapping[str, Tree], parameters: Iterable[str], tags: Sequence[str]
) -> dict[str, Tree]:
    """Replace `C_1_2`, `C_2_3` and so on by one `C_m_k`, if they differ only in their nodes."""
    if any({"m", "k"} & set(word.split("_")[1:]) for word in parameters):
        return dict(definitions)
    families: dict[str, dict[str, Tree]] = {}
    known_tags = set(tags)
    for word, tree in definitions.items():
        stem, *nodes = word.rsplit("_", 2)
        if len(nodes) == 2 and known_tags.issuperset(nodes):
            families.setdefault(stem, {})[word] = _for_any_link(tree, nodes)
    general = {
        word: (f"{stem}_m_k", pattern)
        for stem, family in families.items()
        if len(family) > 1 and len(set(family.values())) == 1
        for word, pattern in family.items()
    }
    return dict(general.get(word, (word, tree)) for word, tree in definitions.items())


def _for_any_link(tree: Tree, nodes: Sequence[str]) -> Tree:
    """Replace the indices of the link's source and target by m and k."""
    letters = dict(zip(nodes, "mk", strict=True))

    def leaf(word: str) -> str:
        stem, *indices = word.split("_")
        return "_".join([stem, *(letters.get(index, index) for index in indices)])

    return with_leaves(tree, leaf)
