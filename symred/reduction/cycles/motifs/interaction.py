"""Recognise a network whose links all have one form: g_k = Σ_j K_jk g(x_k, x_j)."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from sympy import Add, Expr, S, Symbol

from symred.network.model import GeneralNetwork
from symred.network.model.general import SOURCE_SUFFIX
from symred.reduction.cycles.motifs.twins import Part, generic_symbols
from symred.reduction.cycles.neighbourhood import Node

#: A coupling as a sum of number · function(states). The key is the variable whose equation has the
#: summand, and the function; the value is the number.
_Summands = dict[tuple[int, Expr], Expr]


class LikeLinks(NamedTuple):
    """The one form of all links, and their weights."""

    #: g for each variable, in the `generic_symbols` of role 0 for the target and 1 for the source.
    interaction: tuple[Expr, ...]
    #: K_jk, as weights[k][j].
    weights: dict[int, dict[int, float]]


def like_links(
    network: GeneralNetwork, nodes: Mapping[int, Node], parts: Callable[[int], list[Part]]
) -> LikeLinks | None:
    """Return the form and the weights, or None if the nodes or their links are not all alike.

    A network that depends on ε also gives None, since a link may then add more than one order.
    """
    if network.epsilon is not None or len({node.cycle for node in nodes.values()}) > 1:
        return None
    if network.interaction is None or any(map(any, network.written_coupling)):
        targets = {k: parts(k) for k, node in nodes.items() if any(node.inputs)}
        return _from_written(targets, len(network.variables))
    weights: dict[int, dict[int, float]] = {k: {} for k in nodes}
    for source, target, strength, _ in network.links:
        if target in nodes:
            weights[target][source] = weights[target].get(source, 0.0) + float(strength)
    return LikeLinks(declared_interaction(network), weights)


def declared_interaction(network: GeneralNetwork) -> tuple[Expr, ...]:
    """Return a network's [interaction] in generic symbols."""
    assert network.interaction is not None
    renaming: dict[Expr, Expr] = {}
    for role, suffix in enumerate(("", SOURCE_SUFFIX)):
        names = (Symbol(name + suffix) for name in network.variables)
        renaming |= zip(names, generic_symbols(role, len(network.variables)), strict=True)
    return tuple(g.xreplace(renaming) for g in network.interaction)


def _from_written(targets: Mapping[int, list[Part]], variables: int) -> LikeLinks | None:
    """Read the form off couplings that were written out, node by node.

    What comes from each source must be a multiple of one function. What depends on the target
    alone, such as the −x_k of diffusive links, must be in proportion to the sum of those multiples.
    """
    links: dict[tuple[int, int], _Summands] = {}
    own: dict[int, _Summands] = {k: {} for k in targets}
    for k, parts in targets.items():
        for variable, expression, sources in parts:
            if len(sources) > 1:
                return None
            summands = links.setdefault((k, sources[0]), {}) if sources else own[k]
            for term in Add.make_args(expression):
                number, function = term.as_independent(Symbol, as_Add=False)
                summands[variable, function] = summands.get((variable, function), S.Zero) + number
    if not links:
        return None
    form = next(iter(links.values()))
    weights: dict[int, dict[int, float]] = {k: {} for k in targets}
    totals: dict[int, Expr] = dict.fromkeys(targets, S.Zero)
    for (k, j), summands in links.items():
        key = next(iter(form))
        weight = summands.get(key, S.Zero) / form[key]
        if summands != _times(weight, form):
            return None
        weights[k][j], totals[k] = float(weight), totals[k] + weight
    own_form = next((_times(1 / totals[k], own[k]) for k in targets if totals[k] != 0), {})
    if any(own[k] != _times(totals[k], own_form) for k in targets):
        return None
    terms = [(i, number * f) for each in (form, own_form) for (i, f), number in each.items()]
    interaction = (
        Add(*(term for i, term in terms if i == variable)) for variable in range(variables)
    )
    return LikeLinks(tuple(interaction), weights)


def _times(factor: Expr, summands: _Summands) -> _Summands:
    return {key: factor * number for key, number in summands.items()} if factor != 0 else {}
