"""Results as LaTeX fragments and documents. The layout and the words are in `templates/`."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any

from symred._version import __version__
from symred.export.latex import names
from symred.export.latex.breaks import BEST, fits, source_lines, width
from symred.export.latex.notation import Notation
from symred.export.latex.pages import announce
from symred.export.options import Options
from symred.export.plain import order_list
from symred.export.result import selection
from symred.export.result.classify import classify, hyperedges
from symred.export.templates import render_template
from symred.results.expansion import Expansion, FourierTerm

Row = dict[str, Any]

#: Measured on the chain's closed and staged forms, in the standalone document.
_LINES_A_PAGE = 44
_CHARACTERS_A_LINE = 120


def write(expansion: Expansion, options: Options) -> list[str]:
    """The text of the fragment, or of the document."""
    shorter = "--node or a lower --order"
    if expansion.form in ("real", "complex") and expansion.order > 4:
        shorter = f"--form staged, {shorter}"
    announce(expected_pages(expansion, options.content), shorter)
    page = _Page(expansion, options)
    with_formulas = options.content in ("coefficients", "amplitudes", "equations")
    definitions = page.notation.definitions(options.content) if with_formulas else []
    context = {
        "result": expansion,
        "version": __version__,
        "command": names.comment(options.command) if options.command else None,
        "packages": names.PACKAGES,
        "content": options.content,
        "two_column": options.two_column,
        "phasors": page.notation.phasors,
        "dense": page.notation.dense,
        "floats": page.floats,
        "nodes": page.key(),
        "quantities": list(selection.quantities(expansion, options.content)),
        "definitions": [
            {"name": name, "value": source_lines(tex), "short": fits(f"{name} = {tex}")}
            for name, tex in definitions
        ],
        "sections": list(page.sections()),
        "latex": page.notation.value,
        "text": names.text,
    }
    template = "document.tex.j2" if options.standalone else "fragment.tex.j2"
    return [render_template(template, context, options.templates)]


def expected_pages(expansion: Expansion, content: str) -> float:
    """Roughly how long the document is, without typesetting it."""
    if content in ("modes", "hypergraph"):
        return len(expansion.phase) / (5 if content == "modes" else 1.5) / _LINES_A_PAGE
    terms = [
        term for series in selection.quantities(expansion, content).values() for term in series
    ]
    texts = [text for _, text in selection.shown_definitions(expansion, content)]
    texts += selection.formulas_of(terms, selection.has_phasors(expansion))
    lines = sum(len(text) // _CHARACTERS_A_LINE + 1 for text in texts) or len(terms)
    return (lines + 3 * len(expansion.model)) / _LINES_A_PAGE


class _Page:
    """Turns the result into headed sections of rows, all in LaTeX."""

    def __init__(self, expansion: Expansion, options: Options) -> None:
        self.expansion = expansion
        self.options = options
        self.notation = Notation(expansion)
        self.floats = expansion.form == "numbers" and expansion.digits is None

    def key(self) -> list[Row]:
        """The nodes that are mentioned, where their indices do not speak for themselves."""
        labels, tags = self.expansion.nodes, self.notation.tags
        if self.notation.dense:
            mentioned = set(range(len(labels)))
        else:
            terms = self.expansion.phase + (self.expansion.amplitude or ())
            mentioned = {*self.expansion.model, *(node for t in terms for node, _ in t.mode)}
        return [
            {"index": self.notation.indices[node], "label": names.text(labels[node])}
            | {"numbered": tags != labels}
            for node in sorted(mentioned)
        ]

    def sections(self) -> Iterator[Row]:
        content = self.options.content
        if content == "hypergraph":
            yield from self._hypergraph()
            return
        shown = selection.quantities(self.expansion, content)
        if content == "modes":
            shown = {"phase": self.expansion.phase}
        rows = {"equations": self._orders, "modes": self._modes}.get(content, self._coefficients)
        for quantity, series in shown.items():
            for node, terms in selection.by_node(self.expansion, series):
                model = self.expansion.model.get(node)
                listed = list(rows(terms, quantity))
                yield {
                    "quantity": quantity,
                    "label": names.text(self.expansion.nodes[node]),
                    "index": self.notation.indices[node],
                    "omega": source_lines(self.notation.value(model.omega)) if model else None,
                    "rows": listed,
                    "indent": _ems(row["name"] for row in listed),
                }

    def _kind(self, term: FourierTerm) -> str:
        return classify(term, self.expansion) if self.options.classify else ""

    def _coefficients(
        self, terms: list[FourierTerm], quantity: selection.Quantity
    ) -> Iterator[Row]:
        for term in terms:
            row = {"order": term.order, "kind": self._kind(term) if quantity == "phase" else ""}
            if self.floats:
                cos, sin = self.notation.value(term.cos), self.notation.value(term.sin)
                yield row | {"name": self.notation.mode(term.mode), "cos": cos, "sin": sin}
                continue
            for name, tex in self.notation.coefficients(term, selection.LETTERS[quantity]):
                yield row | {"name": name, "value": source_lines(tex)}

    def _orders(self, terms: list[FourierTerm], _: selection.Quantity) -> Iterator[Row]:
        for order, group in selection.by_order(terms):
            power = r"\varepsilon" + f"^{{{order}}}" * (order > 1)
            summands = [source_lines(tex) for term in group for tex in self.notation.summands(term)]
            yield {"order": order, "name": power, "terms": summands}

    def _modes(self, terms: list[FourierTerm], _: selection.Quantity) -> Iterator[Row]:
        for orders, kind, modes in selection.mode_groups(terms, self._kind):
            name = order_list(orders).replace("...", r"\dots").replace(" ", BEST)
            yield {"name": name, "kind": kind, "modes": list(map(self.notation.mode, modes))}

    def _hypergraph(self) -> Iterator[Row]:
        indices = self.notation.indices
        for order, edges in groupby(hyperedges(self.expansion), lambda edge: edge.order):
            rows: list[Row] = []
            for edge in edges:
                sources = f",{BEST}".join(indices[node] for node in edge.sources)
                arrow = rf"\{{{sources}\}} {BEST}\to {indices[edge.target]}"
                weight = None if edge.weight is None else self.notation.value(f"{edge.weight:.3g}")
                rows.append(
                    {"name": arrow, "kind": edge.kind, "modes": len(edge.modes), "weight": weight}
                )
            yield {"order": order, "rows": rows, "indent": _ems(row["name"] for row in rows)}


def _ems(cells: Iterable[str]) -> str:
    """The width of a column that holds these."""
    return f"{0.47 * max(map(width, cells), default=0) + 1:.1f}em"
