"""Networks of any other oscillator: the tables [model], [oscillators] and [initial]."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from sympy import Expr, S, Symbol

from symred.expressions.exact import Evaluator, real
from symred.expressions.names import check_name
from symred.expressions.syntax import Tree, names_of, replace
from symred.network.draft import Draft, Written
from symred.network.entries import per_node, table
from symred.network.model import GeneralNetwork
from symred.network.values import Values, constant_evaluator
from symred.support.errors import InputError
from symred.support.messages import at, located, unknown

_ZERO = Written(S.Zero, "")


def read_model(draft: Draft, tables: Mapping[str, Any], prefix: str) -> None:
    """Fill in the draft. Here [oscillators] defines names that the equations use."""
    columns = {"model": draft.model, "oscillators": draft.oscillators, "initial": draft.initial}
    for name, column in columns.items():
        place = f"{prefix}[{name}]"
        with at(place):
            entries = {check_name(str(k)): v for k, v in table(tables.get(name, {})).items()}
        for key, value in entries.items():
            column[key] = per_node(value, len(draft.nodes), f"{place} {key}")
    if not draft.model:
        raise located(f"{prefix}[model]", "give one equation for each variable")
    for variable in draft.model:
        head, _, tag = variable.rpartition("_")
        if head in draft.model and tag in draft.tag_positions:
            raise located(f"{prefix}[model]", f"{variable} also means {head} of a node; rename it")
    for variable in draft.initial:
        if variable not in draft.model:
            raise located(f"{prefix}[initial]", unknown("variable", variable, draft.model))
    draft.settable = tuple(draft.oscillators)


def check_model_parameters(draft: Draft) -> None:
    """Refuse an entry of [oscillators] that no equation uses: it is likely misspelt."""
    columns = (*draft.model.values(), *draft.initial.values(), draft.coupling.values())
    trees = dict.fromkeys(entry.tree for column in columns for entry in column)
    used = dict.fromkeys(n for tree in trees for n in names_of(tree) if not draft.is_variable(n))
    for key, column in draft.oscillators.items():
        if key not in used:
            raise located(column[0].place, unknown("parameter", key, used))


def build_general(draft: Draft, values: Values) -> GeneralNetwork:
    """The network, with each node's own parameters put in."""

    def in_flow(name: str) -> Expr:
        if name in draft.model:
            return Symbol(name)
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

    constant = constant_evaluator(draft, values, real)
    flow, coupling, initial = [], [], []
    for k in range(len(draft.nodes)):
        _row((column[k] for column in draft.oscillators.values()), {}, constant)
        own = {key: column[k].tree for key, column in draft.oscillators.items()}
        equations = (column[k] for column in draft.model.values())
        flow.append(_row(equations, own, Evaluator(in_flow, model=True)))
        inputs = (draft.coupling.get((k, variable), _ZERO) for variable in draft.model)
        coupling.append(_row(inputs, own, Evaluator(in_coupling, model=True)))
        starts = (draft.initial[v][k] if v in draft.initial else _ZERO for v in draft.model)
        initial.append(_row(starts, own, constant))
    start = tuple(initial) if draft.initial else None
    return GeneralNetwork(draft.nodes, draft.state, tuple(flow), tuple(coupling), start)


def _row(
    entries: Iterable[Written], own: Mapping[str, Tree], compute: Callable[[Tree], Expr]
) -> tuple[Expr, ...]:
    expressions = []
    for tree, place in entries:
        with at(place):
            expressions.append(real(compute(replace(tree, own))))
    return tuple(expressions)
