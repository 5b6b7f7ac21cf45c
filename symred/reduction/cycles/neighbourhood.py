"""The nodes that a request depends on: their cycles, and their inputs by the phases they need."""

import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from functools import cache, partial
from typing import NamedTuple

import numpy as np
import sympy
from sympy import Expr, Symbol

from symred.network.model import GeneralNetwork
from symred.reduction.cycles.blocks import Support
from symred.reduction.cycles.cycle import FourierCycle, find_cycle
from symred.reduction.cycles.smoothness import refuse_kinks
from symred.reduction.cycles.taylor import Variable, taylor
from symred.support.messages import at
from symred.support.parallel import spread

_SAMPLES, _TRIED = 2**14, 3

#: For each variable, the parts of its coupling, by the nodes that they depend on.
Inputs = tuple[dict[Support, Expr], ...]


class Node(NamedTuple):
    """An oscillator in its network."""

    cycle: FourierCycle
    #: What couplings call its variables.
    symbols: tuple[Symbol, ...]
    inputs: Inputs
    #: The largest value of any of those parts, in units of the variable.
    strength: float = 0


def neighbourhood(
    network: GeneralNetwork,
    wanted: Sequence[int],
    order: int,
    screen: Callable[[dict[int, Node]], None],
    executor: Executor | None,
) -> dict[int, Node]:
    """All nodes within `order` steps of the wanted ones. Equal oscillators share a cycle.

    Many cycles take long to find. So `screen` may first refuse the nodes with a stand-in for all.
    """
    symbols = network.symbols
    owners = {symbol: k for k, row in enumerate(symbols) for symbol in row}
    inputs = cache(lambda k: tuple(_parts(g, owners) for g in network.coupling[k]))
    orders = orders_needed(inputs, wanted, order)
    kinds = {k: (network.flow[k], network.initial and network.initial[k]) for k in sorted(orders)}
    first = {kind: k for k, kind in reversed(kinds.items())}
    places = sorted(first.values())

    def with_cycles(cycle_of: Callable[[int], FourierCycle]) -> dict[int, Node]:
        return {k: Node(cycle_of(k), symbols[k], inputs(k) if orders[k] else ()) for k in kinds}

    if len(places) > 3 * _TRIED:
        tried = (find_cycle(network, k) for k in places[:_TRIED])
        smoothest = min(tried, key=lambda cycle: len(cycle.harmonics))
        screen(with_cycles(lambda _: smoothest))
    found = spread(partial(find_cycle, network), places, executor, "finding cycles")
    cycles = dict(zip(places, found, strict=True))
    nodes = with_cycles(lambda k: cycles[first[kinds[k]]])
    for k, node in nodes.items():
        with at(f"[coupling], node {network.nodes[k]!r}"):
            nodes[k] = node._replace(strength=max(_strengths(nodes, node), default=0))
    return nodes


def orders_needed(
    inputs: Callable[[int], Inputs], wanted: Iterable[int], order: int
) -> dict[int, int]:
    """The highest order of each node that enters the wanted ones: one less for each step."""
    orders = dict.fromkeys(wanted, order)
    rim = list(orders)
    while rim and (order := order - 1) >= 0:
        rim = sorted({j for k in rim for j in sources(inputs(k)) if j not in orders})
        orders |= dict.fromkeys(rim, order)
    return orders


def sources(inputs: Inputs) -> set[int]:
    """The nodes that appear in a coupling."""
    return {j for parts in inputs for support in parts for j in support}


def _parts(coupling: Expr, owners: Mapping[Expr, int]) -> dict[Support, Expr]:
    def support(part: Expr) -> Support:
        return tuple(sorted({owners[symbol] for symbol in part.free_symbols}))

    def summands(part: Expr) -> list[Expr]:
        """Products of many nodes are multiplied out, since each node is an axis of a grid."""
        if part.is_Add and len(support(part)) > 1:
            return [term for argument in part.args for term in summands(argument)]
        if len(support(part)) > 2 and part.is_Mul:
            return [sympy.Mul(*terms) for terms in itertools.product(*map(summands, part.args))]
        if len(support(part)) > 2 and part.is_Pow and part.exp.is_Integer and part.exp > 1:
            choices = itertools.product(summands(part.base), summands(part / part.base))
            return list(sympy.Add.make_args(sympy.Add(*(a * b for a, b in choices))))
        return [part] if part != 0 else []

    grouped: dict[Support, list[Expr]] = {}
    for term in summands(coupling):
        grouped.setdefault(support(term), []).append(term)
    return {nodes: sympy.Add(*terms) for nodes, terms in sorted(grouped.items())}


def _strengths(nodes: Mapping[int, Node], node: Node) -> Iterator[float]:
    """Each part of the coupling is tried at random phases, where it must be smooth."""
    random = np.random.default_rng(0)
    for parts, unit in zip(node.inputs, node.cycle.units, strict=False):
        for support, part in parts.items():
            variables: dict[Expr, Variable] = {}
            for source in (nodes[j] for j in support):
                states = source.cycle.on_grid(64 if part.is_polynomial() else _SAMPLES)
                states = random.permutation(states)
                variables |= source.cycle.variables(states, source.symbols, len(variables))
            refuse_kinks([part], variables)
            yield float(np.max(abs(taylor(part, variables, 0)[()])) / unit)
