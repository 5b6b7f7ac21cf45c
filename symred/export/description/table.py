"""Describe a network as text, for `symred show`."""

import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain

from sympy import Expr, Symbol

from symred.export.description.terms import as_text, constants_of, monomial_text, product_text
from symred.export.options import Options
from symred.export.plain import WIDTH, columns
from symred.expressions.text import sum_text
from symred.network.model import AnyNetwork, GeneralLink, GeneralNetwork, Network
from symred.network.model.stuart_landau import amplitude_letter
from symred.support.messages import printable

#: A longer cell sticks out of its column, so that one formula does not widen every row.
_WIDEST_COLUMN = 30
_STUART_LANDAU_EQUATION = (
    "dA_k/dt = i omega_k A_k + mu_k (1 + i alpha_k)(1 - |A_k|^2) A_k + epsilon G_k"
)
_RADIAL_EQUATION = "dZ_k/dt = (growth_k + i frequency_k) Z_k + epsilon scale_k G_k, with R = |Z_k|"
_DAMPED_EQUATION = (
    "dZ_k/dt = (mu_k + i omega_k) Z_k - (beta_k + i gamma_k) |Z_k|^2 Z_k + epsilon G_k"
)


def write(network: AnyNetwork, _: Options) -> Iterator[str]:
    """Yield the lines of the description."""
    parts = _stuart_landau(network) if isinstance(network, Network) else _general(network)
    for line in (*parts, "", f"Parameters: {', '.join(network.parameters) or 'none'}"):
        yield from _wrapped(line)
    if network.defaults:
        pairs = (f"{name} = {as_text(value)}" for name, value in network.defaults.items())
        yield from _wrapped(f"Defaults: {', '.join(pairs)}")


def _stuart_landau(network: Network) -> Iterator[str]:
    """Yield the general equation, a table of the nodes, and the input of each."""
    oscillators = len(network.nodes) - len(network.damped) - network.drives
    noun = "oscillator" if network.radial else "Stuart-Landau oscillator"
    counts = {noun: oscillators, "damped node": len(network.damped)}
    yield _counts({**counts, "drive": network.drives, "link": len(network.links)})
    yield ""
    yield f"  {_RADIAL_EQUATION if network.radial else _STUART_LANDAU_EQUATION}"
    if network.epsilon is not None:
        yield f"  {network.epsilon} is epsilon; a frequency's part with it is listed as a coupling"
    if network.scale is not None:
        yield "  Z_k = scale_k A_k, and the input below is scale_k G_k"
    if network.radial:
        yield "  scale_k is the stable radius; omega, alpha and mu: the nearest Stuart-Landau law"
    if network.damped:
        yield f"  damped: {_DAMPED_EQUATION}"
    yield from _about_drives(network, f"{amplitude_letter(network)}_k = exp(I*omega_k*t)")
    yield ""
    yield from _nodes(network, constants_of(network))
    yield ""
    for k, law in network.radial.items():
        growth, frequency = map(as_text, law)
        yield f"  growth_{network.tags[k]} = {growth},  frequency_{network.tags[k]} = {frequency}"
    if network.radial:
        yield ""
    yield from _inputs(network)


def _inputs(network: Network) -> Iterator[str]:
    """Yield the input G_k of each node: its links, and then its other coupling terms."""
    letter = amplitude_letter(network)
    inputs: list[list[str]] = [[] for _ in network.nodes]
    for link in network.links:
        source, target, strength, lag, diffusive = link[:5]
        delay = link.delay
        signal = f"{letter}_{network.tags[source]}"
        if delay != 0:
            signal += f"(t - ({as_text(delay)}))" if delay.is_Add else f"(t - {as_text(delay)})"
        if diffusive:
            signal = f"({signal} - {letter}_{network.tags[target]})"
        phase_factor = "" if lag == 0 else f"exp({product_text(lag, 'I', last=True)})*"
        inputs[target].append(product_text(strength, phase_factor + signal))
    for k, tag in enumerate(network.tags):
        terms = inputs[k] + [monomial_text(term, network) for term in network.coupling.get(k, ())]
        scale = "" if network.scale is None else f"scale_{tag} "
        yield f"  {scale}G_{tag} = {sum_text(terms)}"


def _general(network: GeneralNetwork) -> Iterator[str]:
    """Yield the description of a network with a [model]."""
    counts = {"oscillator": len(network.nodes) - network.drives, "drive": network.drives}
    links = f"; {_counts({'link': len(network.links)})}" if network.has_interaction else ""
    yield f"{_counts(counts)} in {', '.join(network.variables)}{links}"
    if network.epsilon is not None:
        yield f"  {network.epsilon} is epsilon; an equation's part with it is listed as a coupling"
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
            coupled = "" if g == 0 else f" + epsilon*({as_text(g)})"
            yield f"  d{symbol}/dt = {as_text(f.xreplace(own))}{coupled}"


def _linked_equations(network: GeneralNetwork) -> Iterator[str]:
    """Yield each distinct set of equations with its nodes, and each interaction with its links."""
    like_nodes: dict[tuple[Expr, ...], list[str]] = {}
    for label, flow in zip(network.nodes, network.flow, strict=True):
        like_nodes.setdefault(flow, []).append(printable(label))
    for flow, labels in like_nodes.items():
        yield ""
        yield f"Node{'s' if len(labels) > 1 else ''} {', '.join(labels)}:"
        yield from (
            f"  d{x}/dt = {as_text(f)}" for x, f in zip(network.variables, flow, strict=True)
        )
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
                yield f"  d{variable}/dt += epsilon*strength*({as_text(term)})"
        if links:
            labels = [printable(label) for label in network.nodes]
            rows = [(labels[x.source], labels[x.target], as_text(x.strength)) for x in links]
            yield ""
            yield from columns([("from", "to", "strength"), *rows], "<<<", _WIDEST_COLUMN)
    terms = zip(chain(*network.symbols), chain(*network.written_coupling), strict=True)
    if further := [f"  d{x}/dt += epsilon*({as_text(g)})" for x, g in terms if g != 0]:
        yield from ("", "Further coupling:", *further)


def _about_drives(network: AnyNetwork, meaning: str) -> Iterator[str]:
    """Yield a line on what the drives are, which are the last nodes, if there are any."""
    if network.drives:
        yield f"  {', '.join(network.nodes[-network.drives :])}: {meaning}"


def _nodes(network: AnyNetwork, values: Mapping[str, Sequence[Expr | None]]) -> Iterator[str]:
    """Return a table with a row for each node, and a column for each of these `values`."""

    def cell(value: Expr) -> str:
        """Return a value as text. A long number that follows from a radial law is rounded."""
        text = as_text(value)
        is_long = isinstance(network, Network) and network.radial and len(text) > _WIDEST_COLUMN
        return f"{float(value):.10g}..." if is_long and value.is_number else text

    table = {"node": [printable(label) for label in network.nodes]}
    if network.tags != network.nodes:
        table["k"] = list(network.tags)
    for name, column in values.items():
        table[name] = ["" if value is None else cell(value) for value in column]
    if network.damped_nodes:
        table[""] = [
            "damped" if k in network.damped_nodes else "" for k in range(len(network.nodes))
        ]
    rows = [tuple(table), *zip(*table.values(), strict=True)]
    return columns(rows, "<" * len(table), _WIDEST_COLUMN)


def _counts(counts: Mapping[str, int]) -> str:
    """Return text such as "3 oscillators, 1 link". Of zero counts, only that of links is shown."""
    shown = ((noun, n) for noun, n in counts.items() if n or noun == "link")
    return ", ".join(f"{n:,} {noun}{'' if n == 1 else 's'}" for noun, n in shown)


def _wrapped(line: str) -> Iterator[str]:
    """Yield a line in pieces that fit, broken before a sign or after a comma wherever possible."""
    if len(line) <= WIDTH:
        yield line + "\n"
        return
    # A null character stands in for each space at which the line must not break.
    glued = re.sub(r"(?<=\S[ ][-+=]) ", "\0", line).replace(" =\0", "\0=\0")
    for part in textwrap.wrap(glued, WIDTH, subsequent_indent=" " * 6, break_on_hyphens=False):
        yield part.replace("\0", " ") + "\n"
