"""Results as JSON, one entry a line. `load` gives back what `write` was given."""

import json
from collections.abc import Iterable, Iterator
from itertools import islice

from symred.export.classify import classify, hyperedges
from symred.export.options import Options
from symred.export.selection import first_appearances
from symred.results.expansion import Expansion, FourierTerm, Value
from symred.results.saved import FORMAT, load

__all__ = ["load", "write"]

_dumps = json.JSONEncoder(ensure_ascii=False).encode


def write(expansion: Expansion, options: Options | None = None) -> Iterator[str]:
    """The text of the file, in chunks."""
    options = options or Options()
    yield f'{{"format": {FORMAT}, "nodes": {_dumps(expansion.nodes)}, "order": {expansion.order}'
    if options.content == "hypergraph":
        yield from _list("hyperedges", _hyperedges(expansion))
    elif options.content == "modes":
        yield from _list("modes", _modes(expansion, options.classify))
    else:
        yield from _result(expansion, options.classify)
    yield "}\n"


def _result(expansion: Expansion, kinds: bool) -> Iterator[str]:
    header = {
        "form": expansion.form,
        "digits": expansion.digits,
        "has_amplitude": expansion.amplitude is not None,
        "parameters": expansion.parameters,
        "defaults": dict(expansion.defaults),
    }
    yield "".join(f',\n "{key}": {_dumps(value)}' for key, value in header.items())
    yield from _list("model", _oscillators(expansion))
    yield from _list("definitions", map(_dumps, expansion.definitions))
    yield from _list("phase", _terms(expansion.phase, expansion, kinds))
    yield from _list("amplitude", _terms(expansion.amplitude or (), expansion, kinds=False))


def _list(key: str, entries: Iterator[str]) -> Iterator[str]:
    yield f',\n "{key}": ['
    separator = "\n  "
    while batch := list(islice(entries, 1000)):
        yield separator + ",\n  ".join(batch)
        separator = ",\n  "
    yield "]"


def _oscillators(expansion: Expansion) -> Iterator[str]:
    for node, model in sorted(expansion.model.items()):
        sources = [expansion.nodes[source] for source in model.sources]
        yield _dumps({"node": expansion.nodes[node], **model._asdict(), "sources": sources})


def _terms(terms: Iterable[FourierTerm], expansion: Expansion, kinds: bool) -> Iterator[str]:
    """Written by hand, which is several times as fast as `json.dumps` term by term."""
    labels = [_dumps(label) for label in expansion.nodes]
    for term in terms:
        node, order, mode, cos, sin, phasor = term
        indices = ", ".join([f"{labels[axis]}: {index}" for axis, index in mode])
        rest = "" if phasor is None else f', "phasor": {_dumps(phasor)}'
        if kinds:
            rest += f', "kind": "{classify(term, expansion)}"'
        yield (
            f'{{"node": {labels[node]}, "order": {order}, "mode": {{{indices}}}, '
            f'"cos": {_value(cos)}, "sin": {_value(sin)}{rest}}}'
        )


def _value(value: Value) -> str:
    return _dumps(value) if isinstance(value, str) else str(value)


def _modes(expansion: Expansion, kinds: bool) -> Iterator[str]:
    for term, orders in first_appearances(expansion.phase):
        mode = {expansion.nodes[node]: index for node, index in term.mode}
        kind = {"kind": classify(term, expansion)} if kinds else {}
        yield _dumps({"node": expansion.nodes[term.node], "mode": mode, "orders": orders, **kind})


def _hyperedges(expansion: Expansion) -> Iterator[str]:
    labels = expansion.nodes
    for edge in hyperedges(expansion):
        yield _dumps(
            edge._asdict()
            | {
                "target": labels[edge.target],
                "sources": [labels[source] for source in edge.sources],
                "modes": [{labels[node]: index for node, index in mode} for mode in edge.modes],
            }
        )
