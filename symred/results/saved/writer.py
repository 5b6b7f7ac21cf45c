"""Write a result as JSON, with one term on each line."""

import math
from collections.abc import Callable, Iterable, Iterator
from itertools import repeat

from symred.expressions.text import has_switch, names_in
from symred.results.expansion import Expansion, FourierTerm, Value
from symred.results.nodes import CycleNode, NodeModel, StuartLandauNode, kind_of
from symred.results.terms import TermList, Terms
from symred.support.json_text import dumps, json_chunks

#: A function that names the kind of a term, such as "higher harmonic".
Kind = Callable[[FourierTerm], str]


def format_number(expansion: Expansion) -> int:
    """Return the number of the oldest format that can store this result."""
    if any(map(_needs_format_3, expansion.model.values())):
        return 3
    others = (not isinstance(node, StuartLandauNode) for node in expansion.model.values())
    return 2 if _additions(expansion) or any(others) else 1


def _needs_format_3(node: NodeModel) -> bool:
    """Return whether a node has what format 2 lacks: ε, a switch, a variable I or a new field."""
    if not isinstance(node, CycleNode):
        return _has_epsilon(node.coupling)
    if any(map(_has_epsilon, node.coupling.values())):
        return True
    equations = (*node.flow.values(), *node.coupling.values())
    has_new_field = bool(node.winding or node.floquet)
    return has_new_field or "I" in node.flow or any(map(has_switch, equations))


def _has_epsilon(formula: str) -> bool:
    # The search for a substring is much quicker, and nearly always settles it.
    return "epsilon" in formula and "epsilon" in names_in(formula)


def header(expansion: Expansion) -> dict[str, object]:
    """Return the keys on the first line of every JSON file about this result."""
    return {"format": format_number(expansion), "nodes": expansion.nodes, "order": expansion.order}


def dump(expansion: Expansion, kind: Kind | None = None) -> Iterator[str]:
    """Return the text of the file, in chunks. `kind` adds a name to each phase term."""
    labels = expansion.nodes
    body = {
        "form": expansion.form,
        "digits": expansion.digits,
        "has_amplitude": expansion.amplitude is not None,
        "parameters": expansion.parameters,
        "defaults": dict(expansion.defaults),
        "model": models(expansion),
        "definitions": iter(expansion.definitions),
        "phase": term_lines(expansion.phase, labels, kind),
        "amplitude": term_lines(expansion.amplitude or TermList(), labels),
    }
    return json_chunks(header(expansion), body | _additions(expansion))


def models(expansion: Expansion) -> Iterator[dict[str, object]]:
    """Yield the entries of `model`, one for each derived node."""
    labels, has_kinds = expansion.nodes, format_number(expansion) > 1
    for k, node in sorted(expansion.model.items()):
        kind = {"kind": kind_of(node)} if has_kinds else {}
        sources = [labels[j] for j in node.sources]
        # A field that has a default is new in format 3, and is written only where it is used.
        fields = {
            key: value
            for key, value in node._asdict().items()
            if value or key not in node._field_defaults
        }
        if isinstance(node, CycleNode) and node.floquet:  # for readers; it follows from omega
            fields["period"] = float(f"{math.tau / node.omega:.13g}")
        yield {"node": labels[k], **kind, **fields, "sources": sources}


def term_lines(terms: Terms, nodes: Iterable[str], kind: Kind | None = None) -> Iterator[str]:
    """Yield a JSON object for each term. Formatting it here is far quicker than `json.dumps`."""
    labels = [dumps(label) for label in nodes]
    kinds = (f', "kind": "{kind(term)}"' for term in terms) if kind else repeat("")
    for (node, order, mode, cos, sin, phasor), end in zip(
        terms.as_text(labels, _value), kinds, strict=False
    ):
        rest = "" if phasor is None else f', "phasor": {dumps(phasor)}'
        yield (
            f'{{"node": {labels[node]}, "order": {order}, "mode": {{{mode}}}, '
            f'"cos": {cos}, "sin": {sin}{rest}{end}}}'
        )


def _additions(expansion: Expansion) -> dict[str, object]:
    """Return those keys beyond format 1 that this result needs."""
    labels, shift = expansion.nodes, expansion.shift
    delays = ({"from": labels[j], "to": labels[k], "delay": d} for j, k, d in expansion.delays)
    cycles = (node for node in expansion.model.values() if isinstance(node, CycleNode))
    additions = {
        "variables": next((list(node.flow) for node in cycles), None),
        "delays": expansion.delays and delays,
        "drives": expansion.drives,
        "damped": [labels[k] for k in expansion.damped],
        "errors": expansion.errors,
        "slow": [{labels[j]: index for j, index in mode} for mode in expansion.slow],
        "shift": shift is not None and term_lines(shift, labels),
        "state": {name: term_lines(terms, labels) for name, terms in expansion.state.items()},
    }
    return {key: value for key, value in additions.items() if value}


def _value(value: Value) -> str:
    return dumps(value) if isinstance(value, str) else str(value)
