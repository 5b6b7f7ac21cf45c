"""Describe a network as JSON, for `symred show --format json`."""

import json
from collections.abc import Iterator
from itertools import chain

from sympy import Expr, Rational

from symred.export.description.terms import as_code, constants_of, monomial_text
from symred.export.options import Options
from symred.expressions.names import python_name
from symred.expressions.switches import Switch
from symred.expressions.text import sum_text
from symred.network.model import AnyNetwork, GeneralNetwork, Network, RadialLaw


def write(network: AnyNetwork, _: Options) -> Iterator[str]:
    """Yield the JSON in chunks, with a line for each link and each node."""
    content = {
        "format": _format_number(network),
        "nodes": network.nodes,
        "tags": network.tags,
        "parameters": [python_name(name) for name in network.parameters],
        **({"drives": network.nodes[-network.drives :]} if network.drives else {}),
        **(_network_data(network) if isinstance(network, Network) else _general_data(network)),
    }
    if network.epsilon is not None:
        content["epsilon"] = python_name(network.epsilon.name)
    for place, (key, value) in enumerate(content.items()):
        opening = "," if place else "{"
        yield f'{opening}\n "{key}": '
        if isinstance(value, list) and value and isinstance(value[0], dict):
            yield "[\n  " + ",\n  ".join(map(json.dumps, value)) + "\n ]"
        else:
            yield json.dumps(value)
    yield "\n}\n"


def _format_number(network: AnyNetwork) -> int:
    """Return the number of the oldest format that can describe the network."""
    if isinstance(network, GeneralNetwork):
        equations = chain(*set(network.flow), *network.written_coupling)
        has_new_key = network.has_interaction or network.angles or network.epsilon is not None
        if has_new_key or any(f.has(Switch) for f in equations):
            return 3
        return 2 if network.drives else 1
    if network.epsilon is not None:
        return 3
    return 2 if network.drives or network.radial or network.damped or network.has_delays else 1


def _network_data(network: Network) -> dict[str, object]:
    """Return the keys of the JSON that are particular to Stuart-Landau and radial networks."""
    nodes, values, delayed = network.nodes, constants_of(network), network.has_delays

    def oscillator(k: int) -> dict[str, object]:
        entry: dict[str, object] = {"node": nodes[k]}
        for name, column in values.items():
            if (value := column[k]) is not None:
                entry[name] = _datum(value)
        if k in network.damped:
            entry["damped"] = True
        if k in network.radial:
            entry.update(zip(RadialLaw._fields, map(_datum, network.radial[k]), strict=True))
        return entry

    data: dict[str, object] = {
        "oscillators": [oscillator(k) for k in range(len(nodes))],
        "links": [
            {
                "from": nodes[link.source],
                "to": nodes[link.target],
                "strength": _datum(link.strength),
                "lag": _datum(link.lag),
                "diffusive": link.diffusive,
            }
            | ({"delay": _datum(link.delay)} if delayed else {})
            for link in network.links
        ],
        "coupling": {
            nodes[k]: sum_text([monomial_text(term, network, as_code) for term in terms])
            for k, terms in network.coupling.items()
        },
        "defaults": {python_name(name): _datum(value) for name, value in network.defaults.items()},
    }
    return data


def _general_data(network: GeneralNetwork) -> dict[str, object]:
    """Return the keys of the JSON that are particular to a [model]."""
    variables, nodes = [python_name(variable) for variable in network.variables], network.nodes

    def by_variable(row: tuple[Expr, ...]) -> dict[str, float | str]:
        return dict(zip(variables, map(_datum, row), strict=True))

    tables = {
        "model": network.flow,
        "coupling": network.written_coupling,
        "initial": network.initial,
    }
    common = network.interaction
    return {
        "variables": variables,
        **({"angles": list(map(python_name, network.angles))} if network.angles else {}),
        "oscillators": [
            {"node": label}
            | {name: by_variable(rows[k]) for name, rows in tables.items() if rows is not None}
            for k, label in enumerate(nodes)
        ],
        **({"interaction": by_variable(common)} if common else {}),
        # A link has an interaction of its own only where that is not the common one.
        "links": [
            {"from": nodes[source], "to": nodes[target], "strength": _datum(strength)}
            | ({} if interaction == common else {"interaction": by_variable(interaction)})
            for source, target, strength, interaction in network.links
        ],
    }


def _datum(value: Expr) -> float | str:
    """Return a value for JSON: a float, or Python code if it has parameters."""
    if isinstance(value, Rational):
        return float(value.p / value.q)
    return float(value) if value.is_number else as_code(value)
