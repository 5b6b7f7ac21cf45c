"""Write a result for other programs, as JSON or CSV."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from symred.export.csv_file import csv_chunks, text_cell, value_cell
from symred.export.options import Options
from symred.export.result.classify import classify, hyperedges
from symred.export.result.selection import first_appearances, quantities
from symred.expressions.text import needed
from symred.results.differences import Differences
from symred.results.expansion import Expansion
from symred.results.saved.writer import dump, header, term_lines
from symred.support.json_text import dumps, json_chunks


def json(expansion: Expansion, options: Options) -> Iterator[str]:
    """Return the saved form, or a list of modes, of hyperedges or of the terms of slow angles."""
    if isinstance(expansion, Differences):
        return _differences(expansion)
    if options.content == "hypergraph":
        return json_chunks(header(expansion), {"hyperedges": _hyperedges(expansion)})
    if options.content == "modes":
        return json_chunks(header(expansion), {"modes": _modes(expansion, options.classify)})
    return dump(expansion, partial(classify, expansion=expansion) if options.classify else None)


def csv(expansion: Expansion, options: Options) -> Iterator[str]:
    """Return a table with a row for each term, mode or hyperedge."""
    kind = ",kind" if options.classify else ""
    if options.content == "hypergraph":
        edges = (edge | {"modes": len(edge["modes"])} for edge in _hyperedges(expansion))
        columns = "order,target,sources,kind,modes,weight"
        return csv_chunks(columns, (map(text_cell, edge.values()) for edge in edges))
    if options.content == "modes":
        modes = _modes(expansion, options.classify)
        return csv_chunks(
            f"node,mode,orders{kind}", (map(text_cell, mode.values()) for mode in modes)
        )
    shown = quantities(expansion, options.content, options.no_shift)
    formulas = (formula for terms in shown.values() for formula in terms.formulas())
    definitions = needed(expansion.definitions, formulas)
    columns = f"quantity,node,order,mode,cos,sin{kind}"
    return csv_chunks(columns, _coefficients(expansion, options), definitions)


def _coefficients(expansion: Expansion, options: Options) -> Iterator[list[str]]:
    """Yield the cells of each row. Differences start with rows that define their angles."""
    nodes, shown = expansion.nodes, quantities(expansion, options.content, options.no_shift)
    if isinstance(expansion, Differences):
        nodes, shown = expansion.names, {"difference": expansion.phase}
        for angle in _angles(expansion):
            name, cell = text_cell(angle["node"]), text_cell(angle["mode"])
            yield ["angle", name, "", cell, "", ""]
            yield ["difference", name, "0", '"{}"', value_cell(angle["omega"]), "0"]
    labels = [text_cell(label) for label in nodes]
    keys = [dumps(label).replace('"', '""') for label in nodes]
    for quantity, terms in shown.items():
        rows = (
            [quantity, labels[k], str(n), f'"{{{mode}}}"', cos, sin]
            for k, n, mode, cos, sin, _ in terms.as_text(keys, value_cell)
        )
        if options.classify:
            kinds = (classify(term, expansion) if quantity == "phase" else "" for term in terms)
            rows = ([*row, kind] for row, kind in zip(rows, kinds, strict=True))
        yield from rows


def _differences(record: Differences) -> Iterator[str]:
    parts = (part for term in record.phase for part in (term.cos, term.sin, term.phasor))
    formulas = (part for part in parts if isinstance(part, str))
    body = {
        "form": record.form,
        "digits": record.digits,
        "parameters": record.parameters,
        **({"errors": record.errors} if record.errors else {}),
        "angles": _angles(record),
        "definitions": iter(needed(record.definitions, formulas)),
        "differences": term_lines(record.phase, record.names),
    }
    return json_chunks(header(record.origin) | {"format": 2}, body)


def _angles(record: Differences) -> Iterator[dict[str, Any]]:
    for name, angle, omega in zip(record.names, record.angles, record.detunings, strict=True):
        mode = {record.origin.nodes[node]: index for node, index in angle}
        yield {"node": name, "mode": mode, "omega": omega}


def _modes(expansion: Expansion, kinds: bool) -> Iterator[dict[str, Any]]:
    for term, orders in first_appearances(expansion.phase):
        mode = {expansion.nodes[node]: index for node, index in term.mode}
        kind = {"kind": classify(term, expansion)} if kinds else {}
        yield {"node": expansion.nodes[term.node], "mode": mode, "orders": orders, **kind}


def _hyperedges(expansion: Expansion) -> Iterator[dict[str, Any]]:
    labels = expansion.nodes
    for edge in hyperedges(expansion):
        yield edge._asdict() | {
            "target": labels[edge.target],
            "sources": [labels[source] for source in edge.sources],
            "modes": [{labels[node]: index for node, index in mode} for mode in edge.modes],
        }
