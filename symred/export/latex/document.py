"""A result as LaTeX: bare mathematics, a fragment with sentences, or a whole document.

The sentences and the layout are in `templates/`. This file makes the variables that they see, whose
names are a promise to users with templates of their own.
"""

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
from symred.export.result.classify import classifier, hyperedges
from symred.export.result.equations import equations_of
from symred.export.result.selection import Section
from symred.export.templates import check_knows, render_template
from symred.results.expansion import Expansion
from symred.support.spelling import option

Context = dict[str, Any]

#: These two were measured on the chain's closed and staged forms, in the standalone document.
_LINES_A_PAGE = 44
_CHARACTERS_A_LINE = 120
#: How many modes, or hyperedges, fit on a line of that document.
_TERMS_A_LINE = {"modes": 5, "hypergraph": 1.5}
#: In ems. Two definitions of this width fit side by side.
_SHORT_DEFINITION = 15


def write(expansion: Expansion, options: Options) -> list[str]:
    """Return the text of the file."""
    shorter = f"{option('nodes')} or a lower {option('order')}"
    if expansion.form in ("real", "complex") and expansion.order > 4:
        shorter = f"{option('form', 'staged')}, {shorter}"
    announce(_expected_pages(expansion, options), shorter)
    page = _Page(expansion, options)
    if options.bare:
        return [page.bare()]
    page.check_templates()
    template = "document.tex.j2" if options.standalone else "fragment.tex.j2"
    return [render_template(template, page.context(), options.templates)]


def _expected_pages(expansion: Expansion, options: Options) -> float:
    """Estimate the length of the document, without typesetting it."""
    terms = [term for section in selection.sections(expansion, options) for term in section.terms]
    if options.content in _TERMS_A_LINE:
        return len(terms) / _TERMS_A_LINE[options.content] / _LINES_A_PAGE
    texts = [text for _, text in selection.shown_definitions(expansion, options)]
    texts += selection.formulas_of(terms, expansion.has_phasors)
    lines = sum(len(text) // _CHARACTERS_A_LINE + 1 for text in texts) or len(terms)
    return (lines + 3 * len(expansion.model)) / _LINES_A_PAGE


class _Page:
    """Turns a result into headed sections of rows, all in LaTeX."""

    def __init__(self, expansion: Expansion, options: Options) -> None:
        self.expansion = expansion
        self.options = options
        self.content = "equations" if options.content == "differences" else options.content
        written = equations_of(expansion, options) if self.content == "equations" else None
        every = written.series if written else []
        self.series = {(each.section.quantity, each.section.node): each for each in every}
        self.notation = Notation(expansion, options, written)
        self.sections = list(selection.sections(expansion, options))
        self._kind = classifier(expansion, options)
        self.left_out = sum(section.left_out.total() for section in self.sections)

    def bare(self) -> str:
        """Return nothing but displays and tables. What needs words becomes a comment."""
        notation, options, packages = self.notation, self.options, names.PACKAGES
        blocks = [
            f"% {row['index']}: {row['label']}\n" for row in self._node_legend() if row["numbered"]
        ]
        if errors := ", ".join(f"{error:.1g}" for error in self.expansion.errors):
            blocks.append(f"% Terms left out: {self.left_out}. Errors by order: {errors}.\n")
        written = []
        if options.definitions != "only":
            written = [equations.equation(each, notation)[0] for each in self.series.values()]
            if self.content != "equations":
                blocks += tables(self.sections, notation, options)
                packages = names.TABLE_PACKAGES
        blocks += displays.displays([written, notation.definitions()], options)
        return displays.bare(blocks, packages, options)

    def check_templates(self) -> None:
        """Refuse a template that writes its own left sides, where those are not φ and |A|."""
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
        """Return the variables of the templates."""
        notation, options = self.notation, self.options
        quantities = list(selection.quantities(self.expansion, self.content, options.no_shift))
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
            "nodes": self._node_legend(),
            "slow": list(map(notation.angle, self.expansion.slow)),
            "left_out": self.left_out,
            "quantities": quantities,
            "conventions": list(map(notation.convention, quantities)),
            "definitions": [
                {"name": d.left, "value": source_lines(d.right), "equation": d}
                | {"short": fits(f"{d.left} = {d.right}", _SHORT_DEFINITION)}
                for d in notation.definitions()
            ],
            "sections": list(self._hypergraph() if self.content == "hypergraph" else sections),
            "latex": notation.value,
            "text": names.text,
            "display": lambda shown: displays.display(shown, options),
        }

    def _node_legend(self) -> list[Context]:
        """Return each node that is mentioned, with its index and its label."""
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
            fields["equation"], orders = equations.equation(
                self.series[quantity, node], self.notation
            )
            rows: list[Context] = [
                {
                    "order": o.power,
                    "name": o.head,
                    "terms": list(map(source_lines, o.signed_terms())),
                }
                for o in orders
            ]
        else:
            rows = list((self._modes if self.content == "modes" else self._coefficients)(section))
        return fields | {"rows": rows, "indent": _ems(row["name"] for row in rows)}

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
                weight = None if edge.weight is None else self.notation.weight(edge)
                rows.append(
                    {"name": arrow, "kind": edge.kind, "modes": len(edge.modes), "weight": weight}
                )
            yield {"order": order, "rows": rows, "indent": _ems(row["name"] for row in rows)}


def _ems(cells: Iterable[str]) -> str:
    """Return the width of a column for these cells, as a TeX dimension."""
    return f"{max(map(width, cells), default=0) + 1:.1f}em"
