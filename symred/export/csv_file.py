"""Results as CSV, in which no cell opens as a formula in a spreadsheet."""

import json
import re
from collections.abc import Callable, Iterable, Iterator

from symred.algebra.modes import Mode
from symred.export.classify import classify, hyperedges
from symred.export.options import Options
from symred.export.plain import chunks
from symred.export.selection import first_appearances, needed, quantities
from symred.results.expansion import Expansion, Value

_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]*)?([eE][-+]?[0-9]+)?")
_FORMULA_START = re.compile(r"[\t\r\n]|\s*[-+=@＝＋－＠]")
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')


def write(expansion: Expansion, options: Options) -> Iterator[str]:
    """The text of the file, in chunks."""
    lines = {"modes": _modes, "hypergraph": _hypergraph}.get(options.content, _coefficients)
    return chunks(lines(expansion, options))


def text_cell(text: str) -> str:
    """A label as a cell. Spreadsheets take a leading apostrophe to mean text."""
    if _FORMULA_START.match(text) and not _NUMBER.fullmatch(text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _value_cell(value: Value) -> str:
    """Brackets keep a formula's value, and hide its sign; they also keep 3/8 from being a date."""
    if not isinstance(value, str):
        return str(value)
    value = value.strip()
    return value if _NUMBER.fullmatch(value) or value[0] not in "+-0123456789" else f"({value})"


def _mode_cells(labels: Iterable[str]) -> Callable[[Mode], str]:
    """Modes as JSON objects, which no label can make ambiguous."""
    keys = [json.dumps(label, ensure_ascii=False).replace('"', '""') for label in labels]
    return lambda mode: '"{' + ", ".join([f"{keys[node]}: {index}" for node, index in mode]) + '}"'


def _coefficients(expansion: Expansion, options: Options) -> Iterator[str]:
    shown = quantities(expansion, options.content)
    parts = (part for terms in shown.values() for term in terms for part in (term.cos, term.sin))
    definitions = needed(expansion.definitions, (part for part in parts if isinstance(part, str)))
    columns = "quantity,node,order,mode,cos,sin" + ",kind" * options.classify
    yield columns + (",name,formula" if definitions else "")
    for name, formula in definitions:
        yield f"definition{',' * columns.count(',')},{name},{_value_cell(formula)}"
    labels = [text_cell(label) for label in expansion.nodes]
    mode_cell = _mode_cells(expansion.nodes)
    end = ",," if definitions else ""
    for quantity, terms in shown.items():
        for term in terms:
            node, order, mode, cos, sin, _ = term
            kind = ""
            if options.classify:
                kind = f",{classify(term, expansion)}" if quantity == "phase" else ","
            yield (
                f"{quantity},{labels[node]},{order},{mode_cell(mode)},"
                f"{_value_cell(cos)},{_value_cell(sin)}{kind}{end}"
            )


def _modes(expansion: Expansion, options: Options) -> Iterator[str]:
    yield "node,mode,orders" + ",kind" * options.classify
    mode_cell = _mode_cells(expansion.nodes)
    for term, orders in first_appearances(expansion.phase):
        kind = [classify(term, expansion)] if options.classify else []
        label = text_cell(expansion.nodes[term.node])
        yield ",".join([label, mode_cell(term.mode), text_cell(str(orders)), *kind])


def _hypergraph(expansion: Expansion, _: Options) -> Iterator[str]:
    yield "order,target,sources,kind,modes,weight"
    for order, target, sources, kind, modes, weight in hyperedges(expansion):
        labels = json.dumps([expansion.nodes[source] for source in sources], ensure_ascii=False)
        yield (
            f"{order},{text_cell(expansion.nodes[target])},{text_cell(labels)},"
            f"{kind},{len(modes)},{'' if weight is None else weight}"
        )
