"""Writing a result, one term a line."""

from collections.abc import Callable, Iterable, Iterator

from symred.results.expansion import Expansion, FourierTerm, Value
from symred.support.json_text import dumps, json_chunks

Kind = Callable[[FourierTerm], str]


def header(expansion: Expansion) -> dict[str, object]:
    """The first line of every JSON file about this result."""
    return {"format": 1, "nodes": expansion.nodes, "order": expansion.order}


def dump(expansion: Expansion, kind: Kind | None = None) -> Iterator[str]:
    """The text of the file, in chunks. `kind` names each phase term, for readers."""
    labels = expansion.nodes
    body = {
        "form": expansion.form,
        "digits": expansion.digits,
        "has_amplitude": expansion.amplitude is not None,
        "parameters": expansion.parameters,
        "defaults": dict(expansion.defaults),
        "model": (
            {"node": labels[k], **node._asdict(), "sources": [labels[j] for j in node.sources]}
            for k, node in sorted(expansion.model.items())
        ),
        "definitions": iter(expansion.definitions),
        "phase": _terms(expansion.phase, labels, kind),
        "amplitude": _terms(expansion.amplitude or (), labels),
    }
    return json_chunks(header(expansion), body)


def _terms(
    terms: Iterable[FourierTerm], nodes: Iterable[str], kind: Kind | None = None
) -> Iterator[str]:
    """Written by hand, which is several times as fast as `json.dumps` term by term."""
    labels = [dumps(label) for label in nodes]
    for term in terms:
        node, order, mode, cos, sin, phasor = term
        indices = ", ".join([f"{labels[axis]}: {index}" for axis, index in mode])
        rest = "" if phasor is None else f', "phasor": {dumps(phasor)}'
        if kind:
            rest += f', "kind": "{kind(term)}"'
        yield (
            f'{{"node": {labels[node]}, "order": {order}, "mode": {{{indices}}}, '
            f'"cos": {_value(cos)}, "sin": {_value(sin)}{rest}}}'
        )


def _value(value: Value) -> str:
    return dumps(value) if isinstance(value, str) else str(value)
