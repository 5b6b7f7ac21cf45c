"""Results as LaTeX: bare, as fragments and as documents. The words are in `templates/`."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any

from symred._version import __version__
from symred.export.latex import displays, equations, names
from symred.export.latex.breaks import fits, source_lines
from symred.export.latex.notation import Notation
from symred.export.latex.pages import announce
from symred.export.latex.tables import tables
from symred.export.latex.widths import width
from symred.export.options import Options
from symred.export.result import selection
from symred.export.result.classify import classify, hyperedges
from symred.export.result.selection import Section
from symred.export.templates import check_knows, render_template
from symred.results.expansion import Expansion, FourierTerm

Context = dict[str, Any]

#: Measured on the chain's closed and staged forms, in the standalone document.
_LINES_A_PAGE = 44
_CHARACTERS_A_LINE = 120


def write(expansion: Expansion, options: Options) -> list[str]:
    """The text of the file."""
    page = _Page(expansion, options)
    shorter = "--node or a lower --order"
    if expansion.form in ("real", "complex") and expansion.order > 4:
        shorter = f"--form staged, {shorter}"
    announce(page.length(), shorter)
    if options.bare:
        return [page.bare()]
    page.check_templates()
    template = "document.tex.j2" if options.standalone else "fragment.tex.j2"
    return [render_template(template, page.context(), options.templates)]


class _Page:
    """Turns the result into headed sections of rows, all in LaTeX."""

    def __init__(self, expansion: Expansion, options: Options) -> None:
        self.expansion = expansion
        self.options = options
        self.content = "equations" if options.content == "differences" else options.content
        self.notation = Notation(expansion)
        self.sections = list(selection.sections(expansion, self.content))
        self.left_out = sum(section.left_out.total() for section in self.sections)

    def length(self) -> float:
        """Roughly how many pages the document has, without typesetting it."""
        terms = [term for section in self.sections for term in section.terms]
        if self.content in ("modes", "hypergraph"):
            return len(terms) / (5 if self.content == "modes" else 1.5) / _LINES_A_PAGE
        texts = [text for _, text in selection.shown_definitions(self.expansion, self.content)]
        texts += selection.formulas_of(terms, self.notation.phasors)
        lines = sum(len(text) // _CHARACTERS_A_LINE + 1 for text in texts) or len(terms)
        return (lines + 3 * len(self.expansion.model)) / _LINES_A_PAGE

    def bare(self) -> str:
        """Nothing but displays and tables. What needs words is a comment."""
        notation, options, packages = self.notation, self.options, names.PACKAGES
        blocks = [f"% {row['index']}: {row['label']}\n" for row in self._key() if row["numbered"]]
        if errors := ", ".join(f"{error:.1g}" for error in self.expansion.errors):
            blocks.append(f"% Terms left out: {self.left_out}. Errors by order: {errors}.\n")
        if self.content == "equations":
            written = (equations.equation(section, notation)[0] for section in self.sections)
            blocks.append(displays.display(written, options))
        else:
            blocks += tables(self.sections, notation, options)
            packages = names.TABLE_PACKAGES
        blocks.append(displays.display(notation.definitions(self.content), options))
        return displays.bare(blocks, packages, options)

    def check_templates(self) -> None:
        """A template that writes its own left sides knows only φ and |A|."""
        features = {
            "slow angles": self.options.content == "differences",
            "a normal form": self.expansion.shift is not None,
            "variables on the torus": bool(self.expansion.state),
        }
        feature = next(filter(features.get, features), None)
        if feature and self.content not in ("modes", "hypergraph"):
            name = "equations.tex.j2" if self.content == "equations" else "coefficients.tex.j2"
            check_knows(self.options.templates, name, feature, "display", "conventions")

    def context(self) -> Context:
        """The variables of the templates."""
        notation, options = self.notation, self.options
        quantities = list(selection.quantities(self.expansion, self.content))
        sections = map(self._section, self.sections)
        return {
            "result": self.expansion,
            "version": __version__,
            "command": names.comment(options.command) if options.command else None,
            "packages": names.PACKAGES,
            "header": displays.header(options, names.PACKAGES),
            "content": self.content,
            "two_column": options.two_column,
            "phase": notation.phase,
            "phasors": notation.phasors,
            "dense": notation.dense,
            "floats": notation.floats,
            "nodes": self._key(),
            "slow": list(map(notation.angle, self.expansion.slow)),
            "left_out": self.left_out,
            "quantities": quantities,
            "conventions": list(map(notation.convention, quantities)),
            "definitions": [
                {"name": d.left, "value": source_lines(d.right), "equation": d}
                | {"short": fits(f"{d.left} = {d.right}", 15)}
                for d in notation.definitions(self.content)
            ],
            "sections": list(self._hypergraph() if self.content == "hypergraph" else sections),
            "latex": notation.value,
            "text": names.text,
            "display": lambda shown: displays.display(shown, options),
        }

    def _key(self) -> list[Context]:
        """The nodes that are mentioned, and whether their indices need a key."""
        notation = self.notation.network
        labels, mentioned = notation.expansion.nodes, set(notation.axes)
        if not notation.dense and notation is self.notation:
            mentioned = {k for section in self.sections for t in section.terms for k, _ in t.mode}
        return [
            {"index": notation.indices[node], "label": names.text(labels[node])}
            | {"numbered": notation.tags != labels, "damped": node in notation.expansion.damped}
            for node in sorted(mentioned.union(notation.expansion.model))
        ]

    def _section(self, section: Section) -> Context:
        quantity, node, *_ = section
        omega = self.expansion.omega(node)
        fields: Context = {
            "quantity": quantity,
            "left": self.notation.sides(quantity, node)[0],
            "letters": selection.letters(quantity),
            "label": names.text(self.expansion.nodes[node]),
            "index": self.notation.indices[node],
            "omega": None if omega is None else source_lines(self.notation.value(omega)),
        }
        if self.content == "equations":
            fields["equation"], orders = equations.equation(section, self.notation)
            rows: list[Context] = [
                {"order": order, "name": head, "terms": list(map(source_lines, terms))}
                for order, head, terms in orders
            ]
        else:
            rows = list((self._modes if self.content == "modes" else self._coefficients)(section))
        return fields | {"rows": rows, "indent": _ems(row["name"] for row in rows)}

    def _kind(self, term: FourierTerm) -> str:
        return classify(term, self.expansion) if self.options.classify else ""

    def _coefficients(self, section: Section) -> Iterator[Context]:
        notation = self.notation
        for term in section.terms:
            kind = self._kind(term) if section.quantity == "phase" else ""
            row = {"order": term.order, "kind": kind}
            if notation.floats:
                cos, sin = notation.value(term.cos), notation.value(term.sin)
                yield row | {"name": notation.mode(term.mode), "cos": cos, "sin": sin}
                continue
            for name, tex in notation.coefficients(term, section.quantity):
                yield row | {"name": name, "value": source_lines(tex)}

    def _modes(self, section: Section) -> Iterator[Context]:
        for orders, kind, modes in selection.mode_groups(section.terms, self._kind):
            name = self.notation.orders(orders)
            yield {"name": name, "kind": kind, "modes": list(map(self.notation.mode, modes))}

    def _hypergraph(self) -> Iterator[Context]:
        for order, edges in groupby(hyperedges(self.expansion), lambda edge: edge.order):
            rows: list[Context] = []
            for edge in edges:
                arrow = self.notation.hyperedge(edge)
                weight = None if edge.weight is None else self.notation.value(f"{edge.weight:.3g}")
                rows.append(
                    {"name": arrow, "kind": edge.kind, "modes": len(edge.modes), "weight": weight}
                )
            yield {"order": order, "rows": rows, "indent": _ems(row["name"] for row in rows)}


def _ems(cells: Iterable[str]) -> str:
    """The width of a column that holds these."""
    return f"{max(map(width, cells), default=0) + 1:.1f}em"
