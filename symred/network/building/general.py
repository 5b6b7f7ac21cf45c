"""Puts the values into the spec of a [model], which can describe any oscillator."""

from collections.abc import Callable, Iterable

from sympy import Abs, Expr, S, Symbol

from symred.expressions.exact import Evaluator, real
from symred.expressions.syntax import Tree
from symred.network.binding.values import Values, constant_evaluator
from symred.network.building.forcing import Forcing
from symred.network.model import GeneralNetwork
from symred.network.specification import Entry, Specification
from symred.support.errors import InputError
from symred.support.messages import at

_Compute = Callable[[Tree], Expr]
_ZERO = Entry(S.Zero, "")


def build_general(spec: Specification, values: Values) -> GeneralNetwork:
    """The network, with each node's own parameters put in."""

    def in_flow(name: str) -> Expr:
        if name in spec.model:
            return Symbol(name)
        if name == spec.time:
            raise InputError(f"{spec.misplaced(name)}; an oscillator itself must be autonomous")
        if spec.is_variable(name):
            raise InputError(f"{name} belongs in [coupling]; here, variables have no node's tag")
        return values(name)

    def in_coupling(name: str) -> Expr:
        if name in spec.model:
            raise InputError(f"say whose {name} is meant, as in {name}_{spec.tags[0]}")
        if spec.is_variable(name):
            return Symbol(name)
        head, _, tag = name.rpartition("_")
        if head in spec.model and tag.isdecimal() and values.entry(name) is None:
            raise spec.unknown_variable(name)
        return values(name)

    def circle(tag: str, _: int) -> tuple[Expr, Expr]:
        if len(spec.state) < 2:
            raise InputError("a limit cycle needs two variables or more")
        return Symbol(f"{spec.state[0]}_{tag}"), Symbol(f"{spec.state[1]}_{tag}")

    def row(entries: Iterable[Entry], k: int | None, compute: _Compute) -> tuple[Expr, ...]:
        expressions = []
        for tree, place in entries:
            with at(place):
                expressions.append(real(compute(tree if k is None else spec.at_node(tree, k))))
        return tuple(expressions)

    constant, forcing = constant_evaluator(spec, values), Forcing(spec, values, circle)
    own, coupled = (
        Evaluator(in_flow, dialect=spec.dialect),
        Evaluator(in_coupling, dialect=spec.dialect),
    )
    flow, coupling, initial = [], [], []
    for k in range(len(spec.nodes)):
        row((column[k] for column in spec.oscillators.values()), None, constant)
        flow.append(row((column[k] for column in spec.model.values()), k, own))
        inputs = (spec.coupling.get((k, variable), _ZERO) for variable in spec.model)
        coupling.append(row(inputs, k, lambda tree: coupled(forcing.autonomous(tree))))
        starts = (spec.initial[v][k] if v in spec.initial else _ZERO for v in spec.model)
        initial.append(row(starts, k, constant))
    for frequency in forcing.frequencies:
        flow.append(_drive(frequency, *map(Symbol, spec.state)))
        coupling.append((S.Zero,) * len(spec.state))
        initial.append((S.One, *coupling[-1][1:]))
    nodes, start = (*spec.nodes, *forcing.labels), tuple(initial) if spec.initial else None
    drives = len(forcing.labels)
    return GeneralNetwork(nodes, spec.state, tuple(flow), tuple(coupling), start, drives)


def _drive(frequency: Expr, cos: Expr, sin: Expr, *others: Expr) -> tuple[Expr, ...]:
    """An oscillator on the unit circle. Other variables follow the first, so that none is still."""
    rate = abs(frequency) if frequency.is_number else Abs(frequency, evaluate=False)
    growth = rate * (1 - cos**2 - sin**2)
    turning = growth * cos - frequency * sin, growth * sin + frequency * cos
    return *turning, *(rate * (cos - other) for other in others)
