"""Puts the values into the draft of a [model], which can describe any oscillator."""

from collections.abc import Callable, Iterable

from sympy import Abs, Expr, S, Symbol

from symred.expressions.exact import Evaluator, real
from symred.expressions.syntax import Tree
from symred.network.draft import Draft, Written
from symred.network.forcing import Forcing
from symred.network.model import GeneralNetwork
from symred.network.values import Values, constant_evaluator
from symred.support.errors import InputError
from symred.support.messages import at

_Compute = Callable[[Tree], Expr]
_ZERO = Written(S.Zero, "")


def build_general(draft: Draft, values: Values) -> GeneralNetwork:
    """The network, with each node's own parameters put in."""

    def in_flow(name: str) -> Expr:
        if name in draft.model:
            return Symbol(name)
        if name == draft.time:
            raise InputError(f"{draft.misplaced(name)}; an oscillator itself must be autonomous")
        if draft.is_variable(name):
            raise InputError(f"{name} belongs in [coupling]; here, variables have no node's tag")
        return values(name)

    def in_coupling(name: str) -> Expr:
        if name in draft.model:
            raise InputError(f"say whose {name} is meant, as in {name}_{draft.tags[0]}")
        if draft.is_variable(name):
            return Symbol(name)
        head, _, tag = name.rpartition("_")
        if head in draft.model and tag.isdecimal() and values.entry(name) is None:
            raise draft.unknown_variable(name)
        return values(name)

    def circle(tag: str, _: int) -> tuple[Expr, Expr]:
        if len(draft.state) < 2:
            raise InputError("a limit cycle needs two variables or more")
        return Symbol(f"{draft.state[0]}_{tag}"), Symbol(f"{draft.state[1]}_{tag}")

    def row(entries: Iterable[Written], k: int | None, compute: _Compute) -> tuple[Expr, ...]:
        expressions = []
        for tree, place in entries:
            with at(place):
                expressions.append(real(compute(tree if k is None else draft.at_node(tree, k))))
        return tuple(expressions)

    constant, forcing = constant_evaluator(draft, values), Forcing(draft, values, circle)
    own, coupled = Evaluator(in_flow, model=True), Evaluator(in_coupling, model=True)
    flow, coupling, initial = [], [], []
    for k in range(len(draft.nodes)):
        row((column[k] for column in draft.oscillators.values()), None, constant)
        flow.append(row((column[k] for column in draft.model.values()), k, own))
        inputs = (draft.coupling.get((k, variable), _ZERO) for variable in draft.model)
        coupling.append(row(inputs, k, lambda tree: coupled(forcing.autonomous(tree))))
        starts = (draft.initial[v][k] if v in draft.initial else _ZERO for v in draft.model)
        initial.append(row(starts, k, constant))
    for frequency in forcing.frequencies:
        flow.append(_drive(frequency, *map(Symbol, draft.state)))
        coupling.append((S.Zero,) * len(draft.state))
        initial.append((S.One, *coupling[-1][1:]))
    nodes, start = (*draft.nodes, *forcing.labels), tuple(initial) if draft.initial else None
    drives = len(forcing.labels)
    return GeneralNetwork(nodes, draft.state, tuple(flow), tuple(coupling), start, drives)


def _drive(frequency: Expr, cos: Expr, sin: Expr, *others: Expr) -> tuple[Expr, ...]:
    """An oscillator on the unit circle. Other variables follow the first, so that none is still."""
    rate = abs(frequency) if frequency.is_number else Abs(frequency, evaluate=False)
    growth = rate * (1 - cos**2 - sin**2)
    turning = growth * cos - frequency * sin, growth * sin + frequency * cos
    return *turning, *(rate * (cos - other) for other in others)
