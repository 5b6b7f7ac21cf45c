"""The nodes that a request depends on: their cycles, and their inputs by the phases they need."""

import itertools
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from functools import cache, partial
from typing import NamedTuple, TypeAlias

import numpy as np
import sympy
from sympy import Expr

from symred.expressions.arithmetic import operands
from symred.expressions.powers import powers_of
from symred.network.model import GeneralNetwork
from symred.numeric.search.angles import check_periodic_coupling
from symred.reduction.cycles.blocks import Support
from symred.reduction.cycles.cycle import FourierCycle, find_cycle
from symred.reduction.cycles.smoothness import smooth_on_cycles
from symred.reduction.cycles.taylor import Variable, taylor
from symred.support.messages import at
from symred.support.parallel import spread
from symred.support.upstream import upstream_distances

#: With many different oscillators, this many cycles are found first, to estimate the work.
_TRIAL_CYCLES = 3
#: Up to this many different oscillators, finding all cycles takes hardly longer than that trial.
_FEW_CYCLES = 9
#: A polynomial is smooth anyway, so only one in this many of a cycle's probes is tried.
_POLYNOMIAL_STRIDE = 256

#: Stands for ε in the inputs of a network that depends on it. No file can use this name.
EPSILON = sympy.Symbol("the small parameter")

#: For each variable, the parts of its coupling, by the nodes that they depend on. It is empty for
#: a node so far upstream that only its cycle matters.
Inputs: TypeAlias = tuple[dict[Support, Expr], ...]


class Node(NamedTuple):
    """An oscillator in its network."""

    cycle: FourierCycle
    #: Its variables as couplings name them, such as `x_2` and `v_2`.
    symbols: tuple[Expr, ...]
    inputs: Inputs
    #: The largest value of any of those parts, in units of the variable. A part with εᵐ counts
    #: as the plain coupling whose order m + 1 would be as large.
    strength: float = 0


def neighbourhood(
    network: GeneralNetwork,
    wanted: Sequence[int],
    order: int,
    screen: Callable[[dict[int, Node]], None],
    executor: Executor | None,
) -> dict[int, Node]:
    """Return all nodes within `order` links upstream of the wanted ones. Equal ones share a cycle.

    Many cycles take long to find. So `screen` is first called on the nodes with one cycle standing
    in for all, and may raise InputError if even that would be too much work.
    """
    symbols = network.symbols
    owners = {symbol: k for k, row in enumerate(symbols) for symbol in row}

    @cache
    def inputs(k: int) -> Inputs:
        couplings = network.coupling[k]
        if network.epsilon is not None:
            couplings = tuple(g.xreplace({network.epsilon: EPSILON}) for g in couplings)
        return tuple(parts_by_support(g, owners) for g in couplings)

    orders = orders_needed(inputs, wanted, order)
    # Each node's representative is the first one with the same equations and initial state.
    firsts: dict[object, int] = {}
    representative = {
        k: firsts.setdefault((network.flow[k], network.initial and network.initial[k]), k)
        for k in sorted(orders)
    }
    distinct = list(firsts.values())

    def with_cycles(cycles: Mapping[int, FourierCycle]) -> dict[int, Node]:
        return {
            k: Node(cycles[first], symbols[k], inputs(k) if orders[k] else ())
            for k, first in representative.items()
        }

    if len(distinct) > _FEW_CYCLES:
        tried = (find_cycle(network, k) for k in distinct[:_TRIAL_CYCLES])
        smoothest = min(tried, key=lambda cycle: cycle.sharpness)
        screen(with_cycles(dict.fromkeys(distinct, smoothest)))
    found = spread(partial(find_cycle, network), distinct, executor, "finding cycles")
    nodes = with_cycles(dict(zip(distinct, found, strict=True)))
    windings = {k: node.cycle.orbit.winding for k, node in nodes.items()}
    check_periodic_coupling(network, [k for k in nodes if orders[k]], windings)
    for k, node in nodes.items():
        with at(f"[coupling], node {network.nodes[k]!r}"):
            nodes[k] = with_smooth_inputs(node, nodes)
    return nodes


def orders_needed(
    inputs: Callable[[int], Inputs], wanted: Iterable[int], order: int
) -> dict[int, int]:
    """Return the highest order of each node that enters the wanted ones: one less for each link."""
    distances = upstream_distances(lambda k: sources(inputs(k)), wanted, order)
    return {k: order - distance for k, distance in distances.items()}


def sources(inputs: Inputs) -> set[int]:
    """Return the nodes that appear in a coupling."""
    return {j for parts in inputs for support in parts for j in support}


def parts_by_support(coupling: Expr, owners: Mapping[sympy.Symbol, int]) -> dict[Support, Expr]:
    """Return a coupling as a sum of parts, by the nodes that each depends on.

    `owners` gives the node of each symbol. Products of many nodes are multiplied out, since each
    node of a part is an axis of a grid.
    """

    def support(part: Expr) -> Support:
        return tuple(sorted({owners[symbol] for symbol in part.atoms(sympy.Symbol) - {EPSILON}}))

    def summands(part: Expr) -> list[Expr]:
        count = len(support(part))
        if count > 1 and part.is_Add:
            return [term for argument in operands(part) for term in summands(argument)]
        if count > 2 and part.is_Mul:
            choices = itertools.product(*map(summands, operands(part)))
            return [sympy.Mul(*factors) for factors in choices]
        if count > 2 and isinstance(part, sympy.Pow) and part.exp.is_Integer and part.exp > 1:
            pairs = itertools.product(summands(part.base), summands(part / part.base))
            return list(sympy.Add.make_args(sympy.Add(*(a * b for a, b in pairs))))
        return [part] if part != 0 else []

    grouped: dict[Support, list[Expr]] = {}
    for term in summands(coupling):
        grouped.setdefault(support(term), []).append(term)
    return {nodes: sympy.Add(*terms) for nodes, terms in sorted(grouped.items())}


def with_smooth_inputs(node: Node, nodes: Mapping[int, Node]) -> Node:
    """Return the node with its strength, and with each switch replaced by the branch that holds.

    Each part of the coupling is tried at random phases, where it must be smooth.
    """
    random, strength = np.random.default_rng(0), 0.0
    inputs: list[dict[Support, Expr]] = []
    for parts, unit in zip(node.inputs, node.cycle.units, strict=False):
        inputs.append({})
        for support, part in parts.items():
            stride = _POLYNOMIAL_STRIDE if part.is_polynomial() else 1
            variables: dict[Expr, Variable] = {}
            for source in (nodes[j] for j in support):
                states = random.permutation(source.cycle.probes[::stride])
                variables |= source.cycle.variables(states, source.symbols, len(variables))
            terms = []
            for m, coefficient in powers_of(EPSILON, part).items():
                if (smooth := smooth_on_cycles(coefficient, variables)) != 0:
                    terms.append(smooth * EPSILON**m if m else smooth)
                    size = float(np.max(abs(taylor(smooth, variables, 0)[()])) / unit)
                    strength = max(strength, (size * node.cycle.omega**m) ** (1 / (m + 1)))
            if terms:
                inputs[-1][support] = sympy.Add(*terms)
    return node._replace(inputs=tuple(inputs), strength=strength)
