"""A network as it was understood, for people and for programs."""

import json
import re
import textwrap
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import chain
from typing import Any

from sympy import Add, Expr, Symbol

from symred.export.options import Options
from symred.export.plain import WIDTH, columns
from symred.expressions.names import python_name
from symred.expressions.switches import Switch
from symred.expressions.text import sum_text, to_text
from symred.network.model import GeneralLink, GeneralNetwork, Monomial, Network, RadialLaw
from symred.support.messages import printable

_WIDEST_COLUMN = 30
_MODEL = "dA_k/dt = i omega_k A_k + mu_k (1 + i alpha_k)(1 - |A_k|^2) A_k + epsilon G_k"
_RADIAL = "dZ_k/dt = (growth_k + i frequency_k) Z_k + epsilon scale_k G_k, with R = |Z_k|"
_DAMPED = "dZ_k/dt = (mu_k + i omega_k) Z_k - (beta_k + i gamma_k) |Z_k|^2 Z_k + epsilon G_k"


def description_table(network: Network | GeneralNetwork, _: Options) -> Iterator[str]:
    """The lines of `symred show`."""
    parts = _stuart_landau(network) if isinstance(network, Network) else _general(network)
    for line in (*parts, "", f"Parameters: {', '.join(network.parameters) or 'none'}"):
        yield from _wrapped(line)
    if network.defaults:
        pairs = (f"{name} = {_text(value)}" for name, value in network.defaults.items())
        yield from _wrapped(f"Defaults: {', '.join(pairs)}")


def description_json(network: Network | GeneralNetwork, _: Options) -> Iterator[str]:
    """The lines of `symred show --format json`, with one for each link and each node."""
    content = {
        "format": _format_number(network),
        "nodes": network.nodes,
        "tags": network.tags,
        "parameters": [python_name(name) for name in network.parameters],
        **({"drives": network.nodes[-network.drives :]} if network.drives else {}),
        **(_network_data(network) if isinstance(network, Network) else _general_data(network)),
    }
    for place, (key, value) in enumerate(content.items()):
        yield f'{"," if place else "{"}\n "{key}": '
        if isinstance(value, list) and value and isinstance(value[0], dict):
            yield "[\n  " + ",\n  ".join(map(json.dumps, value)) + "\n ]"
        else:
            yield json.dumps(value)
    yield "\n}\n"


def _stuart_landau(network: Network) -> Iterator[str]:
    passive = len(network.damped) + network.drives
    noun = "oscillator" if network.radial else "Stuart-Landau oscillator"
    counts = {noun: len(network.nodes) - passive, "damped node": len(network.damped)}
    yield _counts({**counts, "drive": network.drives, "link": len(network.links)})
    yield ""
    yield f"  {_RADIAL if network.radial else _MODEL}"
    if network.epsilon is not None:
        yield f"  {network.epsilon} is epsilon; a frequency's part with it is listed as a coupling"
    if network.scale is not None:
        yield "  Z_k = scale_k A_k, and the input below is scale_k G_k"
    if network.radial:
        yield "  scale_k is the stable radius; omega, alpha and mu: the nearest Stuart-Landau law"
    if network.damped:
        yield f"  damped: {_DAMPED}"
    yield from _about_drives(network, f"{_letter(network)}_k = exp(I*omega_k*t)")
    yield ""
    yield from _nodes(network, _constants(network))
    yield ""
    for k, law in network.radial.items():
        growth, frequency = map(_text, law)
        yield f"  growth_{network.tags[k]} = {growth},  frequency_{network.tags[k]} = {frequency}"
    yield from [""] * bool(network.radial)
    letter = _letter(network)
    inputs: list[list[str]] = [[] for _ in network.nodes]
    for link in network.links:
        (source, target, strength, lag, diffusive), delay = link[:5], link.delay
        signal = f"{letter}_{network.tags[source]}"
        if delay != 0:
            signal += f"(t - ({_text(delay)}))" if delay.is_Add else f"(t - {_text(delay)})"
        if diffusive:
            signal = f"({signal} - {letter}_{network.tags[target]})"
        turn = "" if lag == 0 else f"exp({_product(lag, 'I', last=True)})*"
        inputs[target].append(_product(strength, turn + signal))
    for k, tag in enumerate(network.tags):
        terms = inputs[k] + [_monomial(term, network) for term in network.coupling.get(k, ())]
        scale = "" if network.scale is None else f"scale_{tag} "
        yield f"  {scale}G_{tag} = {sum_text(terms)}"


def _general(network: GeneralNetwork) -> Iterator[str]:
    counts = {"oscillator": len(network.nodes) - network.drives, "drive": network.drives}
    links = f"; {_counts({'link': len(network.links)})}" if network.has_interaction else ""
    yield f"{_counts(counts)} in {', '.join(network.variables)}{links}"
    if network.angles:
        yield f"  modulo 2 pi: {', '.join(network.angles)}"
        yield from _about_drives(network, f"{network.angles[0]} is the forcing's phase")
    else:
        yield from _about_drives(
            network, "the first two variables are cos and sin of the forcing's phase"
        )
    starts = zip(*network.initial, strict=True) if network.initial else ()
    values = {f"initial {v}": column for v, column in zip(network.variables, starts, strict=False)}
    if values or network.tags != network.nodes:
        yield ""
        yield from _nodes(network, values)
    yield from _linked_equations(network) if network.has_interaction else _equations(network)


def _equations(network: GeneralNetwork) -> Iterator[str]:
    """Yield the whole equations of each node."""
    for symbols, flow, coupling in zip(
        network.symbols, network.flow, network.coupling, strict=True
    ):
        yield ""
        own = dict(zip(map(Symbol, network.variables), symbols, strict=True))
        for symbol, f, g in zip(symbols, flow, coupling, strict=True):
            coupled = "" if g == 0 else f" + epsilon*({_text(g)})"
            yield f"  d{symbol}/dt = {_text(f.xreplace(own))}{coupled}"


def _linked_equations(network: GeneralNetwork) -> Iterator[str]:
    """Yield the equations once for like nodes, and the interaction once for like links."""
    like_nodes: dict[tuple[Expr, ...], list[str]] = {}
    for label, flow in zip(network.nodes, network.flow, strict=True):
        like_nodes.setdefault(flow, []).append(printable(label))
    for flow, labels in like_nodes.items():
        yield ""
        yield f"Node{'s' if len(labels) > 1 else ''} {', '.join(labels)}:"
        yield from (f"  d{x}/dt = {_text(f)}" for x, f in zip(network.variables, flow, strict=True))
    like_links: dict[tuple[Expr, ...], list[GeneralLink]] = {}
    for link in network.links:
        like_links.setdefault(link.interaction, []).append(link)
    if not like_links and network.interaction:
        like_links[network.interaction] = []
    for interaction, links in like_links.items():
        yield ""
        yield f"{'Each of these links adds' if links else 'A link would add'} to its target:"
        for variable, term in zip(network.variables, interaction, strict=True):
            if term != 0:
                yield f"  d{variable}/dt += epsilon*strength*({_text(term)})"
        if links:
            labels = [printable(label) for label in network.nodes]
            rows = [(labels[x.source], labels[x.target], _text(x.strength)) for x in links]
            yield ""
            yield from columns([("from", "to", "strength"), *rows], "<<<", _WIDEST_COLUMN)
    terms = zip(chain(*network.symbols), chain(*network.written_coupling), strict=True)
    if further := [f"  d{x}/dt += epsilon*({_text(g)})" for x, g in terms if g != 0]:
        yield from ("", "Further coupling:", *further)


def _about_drives(network: Network | GeneralNetwork, meaning: str) -> Iterator[str]:
    if network.drives:
        yield f"  {', '.join(network.nodes[-network.drives :])}: {meaning}"


def _format_number(network: Network | GeneralNetwork) -> int:
    """Return the number of the oldest format that can describe the network."""
    if isinstance(network, GeneralNetwork):
        equations = chain(*set(network.flow), *network.written_coupling)
        if network.has_interaction or network.angles or any(f.has(Switch) for f in equations):
            return 3
        return 2 if network.drives else 1
    return 2 if network.drives or network.radial or network.damped or network.has_delays else 1


def _nodes(
    network: Network | GeneralNetwork, values: Mapping[str, Sequence[Expr | None]]
) -> Iterator[str]:
    def cell(value: Expr) -> str:
        """What follows from a radial law may be a long formula, which nobody typed."""
        text = _text(value)
        is_long = isinstance(network, Network) and network.radial and len(text) > _WIDEST_COLUMN
        return f"{float(value):.10g}..." if is_long and value.is_number else text

    table = {"node": [printable(label) for label in network.nodes]}
    if network.tags != network.nodes:
        table["k"] = list(network.tags)
    for name, column in values.items():
        table[name] = ["" if value is None else cell(value) for value in column]
    if isinstance(network, Network) and network.damped:
        table[""] = ["damped" * (k in network.damped) for k in range(len(network.nodes))]
    rows = [tuple(table), *zip(*table.values(), strict=True)]
    return columns(rows, "<" * len(table), _WIDEST_COLUMN)


def _constants(network: Network) -> dict[str, Sequence[Expr | None]]:
    values: dict[str, Sequence[Expr | None]]
    values = {"omega": network.omega, "alpha": network.alpha, "mu": network.mu}
    if network.scale:
        values["scale"] = network.scale
    for place, name in enumerate(("beta", "gamma") if network.damped else ()):
        pairs = (network.damped.get(k) for k in range(len(network.nodes)))
        values[name] = [pair and pair[place] for pair in pairs]
    return values


def _network_data(network: Network) -> dict[str, Any]:
    nodes, values, delayed = network.nodes, _constants(network), network.has_delays
    return {
        "oscillators": [
            {"node": label}
            | {name: _datum(row[k]) for name, row in values.items() if row[k] is not None}
            | ({"damped": True} if k in network.damped else {})
            | dict(zip(RadialLaw._fields, map(_datum, network.radial.get(k, ())), strict=False))
            for k, label in enumerate(nodes)
        ],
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
            nodes[k]: sum_text([_monomial(term, network, _code) for term in terms])
            for k, terms in network.coupling.items()
        },
        "defaults": {python_name(name): _datum(value) for name, value in network.defaults.items()},
    } | ({} if network.epsilon is None else {"epsilon": python_name(network.epsilon.name)})


def _general_data(network: GeneralNetwork) -> dict[str, Any]:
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


def _text(value: Expr) -> str:
    return to_text(value, decimals=True, python=False)


def _code(value: Expr) -> str:
    return to_text(value, decimals=True)


def _datum(value: Expr) -> float | str:
    if value.is_Rational:
        return float(value.p / value.q)
    return float(value) if value.is_number else _code(value)


def _product(
    value: Expr, rest: str, write: Callable[[Expr], str] = _text, last: bool = False
) -> str:
    """value*rest or, if `last`, rest*value, with brackets only where they are needed."""
    text = write(value)
    if text in ("1", "-1"):
        return text[:-1] + rest
    if isinstance(value, Add) or (last and text.startswith("-")):
        text = f"({text})"
    return f"{rest}*{text}" if last else f"{text}*{rest}"


def _monomial(term: Monomial, network: Network, write: Callable[[Expr], str] = _text) -> str:
    factors = "*".join(
        term.factors(_letter(network), network.tags, "^" if write is _text else "**")
    )
    return _product(term.coefficient, factors, write) if factors else write(term.coefficient)


def _letter(network: Network) -> str:
    return "A" if network.scale is None else "Z"


def _counts(counts: Mapping[str, int]) -> str:
    shown = ((noun, n) for noun, n in counts.items() if n or noun == "link")
    return ", ".join(f"{n:,} {noun}{'' if n == 1 else 's'}" for noun, n in shown)


def _wrapped(line: str) -> Iterator[str]:
    """Lines that fit, broken before a sign or after a comma wherever possible."""
    if len(line) <= WIDTH:
        yield line + "\n"
        return
    glued = re.sub(r"(?<=\S[ ][-+=]) ", "\0", line).replace(" =\0", "\0=\0")
    for part in textwrap.wrap(glued, WIDTH, subsequent_indent=" " * 6, break_on_hyphens=False):
        yield part.replace("\0", " ") + "\n"
